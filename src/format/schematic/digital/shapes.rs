//! Where the pins of a box or a subcircuit lie.

use std::collections::BTreeSet;

use super::super::canvas::{Pin, Point, Rect};
use super::super::xml::Element;
use super::{Placed, Settings, elements, position, scale};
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
    dual_in_line: Vec<Pin>,
    minimized: Vec<Pin>,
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
        let numbers: Vec<Option<i32>> = ports()
            .map(|port| port.settings.number("pinNumber", 0, 10_000).ok().filter(|&number| number > 0))
            .collect();
        let least_pins = own.number("pinCount", 0, 10_000).unwrap_or(0);
        let places = ports().map(|port| position(port.element, "pos")).collect::<Result<Vec<_>>>()?;
        Ok(Shapes {
            dual_in_line: moved(package(&numbers, least_pins, size[0])),
            minimized: moved(minimized(&places, scale(root))),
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
            "DIL" => Ok(self.dual_in_line.clone()),
            "MINIMIZED" => Ok(self.minimized.clone()),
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

/// Where a pin lies on a package with so many: down the left side from 1, and then up the right.
pub(super) fn dual_in_line(number: i32, count: i32, width: i32) -> Point {
    if number <= count / 2 {
        Point::new(0, 2 * STEP * (number - 1))
    } else {
        Point::new(STEP * (width + 1), 2 * STEP * (count - number))
    }
}

/// Ports on a package, by their numbers. One that has no number of its own takes the lowest that is free.
fn package(numbers: &[Option<i32>], least_pins: i32, width: i32) -> Vec<Point> {
    let mut taken = BTreeSet::new();
    let own: Vec<Option<i32>> = numbers.iter().map(|number| number.filter(|&number| taken.insert(number))).collect();
    let mut free = (1..).filter(|number| !taken.contains(number));
    let numbers: Vec<i32> = own.into_iter().filter_map(|number| number.or_else(|| free.next())).collect();
    let count = numbers.iter().copied().fold(least_pins, i32::max);
    numbers.into_iter().map(|number| dual_in_line(number, count + count % 2, width)).collect()
}

/// Ports where they are on the canvas, at half the size and on the grid.
fn minimized(places: &[Point], scale: i32) -> Vec<Point> {
    let Some(hull) = Rect::around(places.iter().copied()) else { return Vec::new() };
    let shrunk = |length: i32| (scale * length / 2 + STEP / 2) / STEP * STEP;
    places
        .iter()
        .map(|&place| place - hull.least)
        .map(|offset| Point::new(shrunk(offset.x), shrunk(offset.y)))
        .collect()
}

/// The outline of a built-in part, where its pins do not tell.
pub(super) fn body(kind: &str) -> Option<Rect> {
    matches!(kind, "Seven-Seg" | "Seven-Seg-Hex").then(|| Rect::between(Point::new(-10, 0), Point::new(70, 7 * STEP)))
}
