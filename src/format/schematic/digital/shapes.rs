//! Where the pins of a box or a subcircuit lie.

use super::super::canvas::{Pin, Point};
use super::super::xml::Element;
use super::{Placed, Settings, elements, position};
use crate::diagnostic::Result;

/// The grid.
pub(super) const STEP: i32 = 20;

/// Pins of these widths down the left and the right of a box. A lone output has its inputs evenly about it.
pub(super) fn boxed(inputs: &[usize], outputs: &[usize], steps_wide: i32) -> Vec<Pin> {
    let (count, is_centred) = (inputs.len() as i32, outputs.len() == 1);
    let row = |input: i32| input + i32::from(is_centred && count % 2 == 0 && input >= count / 2);
    let left = inputs.iter().zip(0..).map(|(&width, input)| Pin::input(Point::new(0, STEP * row(input)), width));
    let right = outputs
        .iter()
        .zip(if is_centred { count / 2 } else { 0 }..)
        .map(|(&width, row)| Pin::output(Point::new(STEP * steps_wide, STEP * row), width));
    left.chain(right).collect()
}

/// The shapes that a subcircuit can take, each with its inputs and then its outputs.
pub(super) struct Shapes {
    usual: String,
    simple: Vec<Pin>,
    layout: Vec<Pin>,
    custom: Option<Vec<Pin>>,
}

impl Shapes {
    pub fn of(root: &Element) -> Result<Shapes> {
        let own = Settings(root.child("attributes"));
        let side = |wanted: &'static str| elements(root).filter(move |placed| placed.kind == wanted);
        let widths = |wanted: &'static str| {
            side(wanted)
                .map(|port| port.settings.number("Bits", 1, 64).map(|bits| bits as usize))
                .collect::<Result<Vec<_>>>()
        };
        let size = [own.number("Width", 3, 10_000)?, own.number("Height", 3, 10_000)?];
        let (simple, ports) = (boxed(&widths("In")?, &widths("Out")?, size[0]), || side("In").chain(side("Out")));
        let moved = |places: Vec<Point>| {
            simple.iter().zip(places).map(|(pin, offset)| Pin { offset, ..*pin }).collect::<Vec<Pin>>()
        };
        let drawn = Settings(own.get("customShape").and_then(|shape| shape.child("pins")));
        let custom: Option<Vec<Point>> =
            ports().map(|port| position(drawn.get(port.settings.text("Label")?)?, "pos").ok()).collect();
        let edges = ports().map(|Placed { element, kind, settings }| {
            Ok(((settings.turns()? + if kind == "Out" { 2 } else { 0 }) as usize % 4, position(element, "pos")?))
        });
        let layout = moved(layout(&edges.collect::<Result<Vec<_>>>()?, size));
        Ok(Shapes {
            usual: own.text("shapeType").unwrap_or("DEFAULT").into(),
            layout,
            custom: custom.map(moved),
            simple,
        })
    }

    /// The pins of an instance with these settings, or else the name of a shape that is not supported.
    pub fn pins(&self, instance: Settings) -> Result<Vec<Pin>, String> {
        match instance.text("shapeType").filter(|&shape| shape != "DEFAULT").unwrap_or(&self.usual) {
            "DEFAULT" | "SIMPLE" => Ok(self.simple.clone()),
            "LAYOUT" => Ok(self.layout.clone()),
            "CUSTOM" => Ok(self.custom.as_ref().unwrap_or(&self.simple).clone()),
            other => Err(crate::diagnostic::words::clip(other)),
        }
    }
}

/// Ports spread along the left, bottom, right or top edge, in the order that they have on the canvas.
fn layout(ports: &[(usize, Point)], [width, height]: [i32; 2]) -> Vec<Point> {
    let mut edges: [Vec<usize>; 4] = Default::default();
    ports.iter().enumerate().for_each(|(port, &(edge, _))| edges[edge].push(port));
    let lengths = [(0, height), (1, width)]
        .map(|(axis, least)| least.max(edges[axis].len().max(edges[axis + 2].len()) as i32 + 1));
    let mut places = vec![Point::ORIGIN; ports.len()];
    for (edge, members) in edges.iter_mut().enumerate() {
        members.sort_by_key(|&port| if edge % 2 == 0 { ports[port].1.y } else { ports[port].1.x });
        let (length, count) = (lengths[edge % 2], members.len() as i32);
        let pitch = (length + 2) / (count + 1);
        for (&port, at) in members.iter().zip(0..) {
            let along = STEP * ((length - pitch * (count - 1)) / 2 + pitch * at);
            places[port] = match edge {
                0 => Point::new(0, along),
                1 => Point::new(along, STEP * lengths[0]),
                2 => Point::new(STEP * lengths[1], along),
                _ => Point::new(along, 0),
            };
        }
    }
    places
}
