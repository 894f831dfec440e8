//! Where a subcircuit's pins lie: as its author drew them, or on one of the three boxes that Logisim makes.

use foldhash::HashMap;

use super::super::canvas::{Canvas, Kind, Part, Pin, Point, REACH, turned};
use super::super::xml::Element;
use super::attributes::{Attributes, point, turns};
use crate::diagnostic::Result;

pub(super) struct Appearance {
    /// The inputs and then the outputs, each in the canvas's order, from the anchor.
    pins: Vec<Pin>,
    facing: i32,
}

/// Where each port is on the box, by where it is on the canvas.
type Places = HashMap<Point, Point>;

impl Appearance {
    pub fn of(circuit: Attributes, canvas: &Canvas) -> Result<Appearance> {
        let side =
            |is_input: bool| -> Vec<&Part> {
                canvas
                    .parts
                    .iter()
                    .filter(|part| {
                        if is_input { matches!(part.kind, Kind::Input(_)) } else { matches!(part.kind, Kind::Output) }
                    })
                    .collect()
            };
        let (inputs, outputs, drawn) =
            (side(true), side(false), circuit.element.child("appear").filter(|drawn| !drawn.children.is_empty()));
        let widest =
            |parts: &[&Part], width: fn(&str) -> i32| parts.iter().map(|part| width(&part.label)).max().unwrap_or(0);
        let labels = |width: fn(&str) -> i32| widest(&inputs, width) + widest(&outputs, width);
        let older = match drawn {
            Some(_) => "custom",
            None if circuit.is("circuitnamedbox", "true") => "logisim_evolution",
            None if circuit.version.is_holy_cross => "evolution",
            None => "classic",
        };
        let (places, facing) = match (circuit.text("appearance").unwrap_or(older), drawn) {
            ("custom", Some(drawn)) => custom(drawn)?,
            ("logisim_evolution", _) => {
                let fitted = (labels(fixed_width) + 35).max(fixed_width(&canvas.name) + 15);
                let inner = if circuit.is("circuitnamedboxfixedsize", "true") { 200 } else { fitted };
                (two_sided(&inputs, &outputs, inner / 10 * 10 + 20, 20), 0)
            }
            ("evolution", _) => {
                (two_sided(&inputs, &outputs, ((labels(holy_cross_width) + 34) / 10 * 10).max(100), 10), 0)
            }
            ("classic", _) => (classic(circuit)?, 0),
            (other, _) => {
                return Err(circuit
                    .element
                    .fault(format!("the appearance `{other}` of circuit `{}` is not supported", canvas.name)));
            }
        };
        let pin = |part: &&Part| {
            let missing = || {
                circuit.element.fault(format!(
                    "the appearance of `{}` lacks the pin at ({},{})",
                    canvas.name, part.at.0, part.at.1
                ))
            };
            Ok(Pin { offset: *places.get(&part.at).ok_or_else(missing)?, drives: !part.pins[0].drives, ..part.pins[0] })
        };
        Ok(Appearance { pins: inputs.iter().chain(&outputs).map(pin).collect::<Result<_>>()?, facing })
    }

    pub fn pins(&self, facing: i32) -> Vec<Pin> {
        self.pins.iter().map(|pin| Pin { offset: turned(pin.offset, facing - self.facing), ..*pin }).collect()
    }
}

fn custom(drawn: &Element) -> Result<(Places, i32)> {
    let middle = |shape: &Element| -> Result<Point> {
        let reach = f64::from(*REACH.end());
        let length = |name: &str| shape.number(shape.get(name).unwrap_or("0"), -reach..=reach);
        Ok((
            (length("x")? + length("width")? / 2.0).round() as i32,
            (length("y")? + length("height")? / 2.0).round() as i32,
        ))
    };
    let anchor = drawn.child("circ-anchor");
    let (x, y) = anchor.map_or(Ok((100, 100)), middle)?;
    let places =
        drawn.all("circ-port").map(|port| Ok((point(port, "pin")?, middle(port).map(|at| (at.0 - x, at.1 - y))?)));
    Ok((places.collect::<Result<_>>()?, turns(drawn, anchor.and_then(|anchor| anchor.get("facing")))?))
}

/// Inputs down the left and outputs down the right. The anchor is the first output, or failing that the first input.
fn two_sided(inputs: &[&Part], outputs: &[&Part], width: i32, pitch: i32) -> Places {
    let sides = [(inputs, if outputs.is_empty() { 0 } else { -width }), (outputs, 0)];
    sides
        .into_iter()
        .flat_map(|(parts, x)| parts.iter().zip(0..).map(move |(part, row)| (part.at, (x, pitch * row))))
        .collect()
}

fn fixed_width(label: &str) -> i32 {
    8 * label.encode_utf16().take(10_000).count() as i32
}

fn holy_cross_width(label: &str) -> i32 {
    // In hexadecimal, the pixels of each ASCII character from the space on.
    const WIDTHS: &str =
        "34586a93445834336666666666338885b77887688337698878775879676434855665664662252a6666454668665636";
    let width = |c: char| WIDTHS.chars().nth((c as usize).checked_sub(32)?)?.to_digit(16);
    label.chars().take(10_000).map(|c| width(c).unwrap_or(8) as i32).sum()
}

/// Each pin lies on the edge that it faces away from.
fn classic(circuit: Attributes) -> Result<Places> {
    // West, south, east and north: behind a pin that faces east, north, west and south.
    let mut edges: [Vec<Point>; 4] = Default::default();
    for element in circuit.element.all("comp").filter(|element| element.get("name") == Some("Pin")) {
        edges[Attributes { element, ..circuit }.facing()? as usize].push(point(element, "loc")?);
    }
    let most = [0, 1].map(|axis| edges[axis].len().max(edges[axis + 2].len()) as i32);
    let length = |axis: usize| if most[axis] < 3 { 30 } else { 10 * most[axis] + 10 * i32::from(most[1 - axis] > 0) };
    let mut places: [Vec<(Point, Point)>; 4] = Default::default();
    for (edge, pins) in edges.iter_mut().enumerate() {
        let axis = edge % 2;
        let margin = match (most[axis], most[1 - axis]) {
            (0 | 1, 0) => 15,
            (3.., 0) => 5,
            _ => 10,
        };
        pins.sort_by_key(|&(x, y)| if axis == 0 { (y, x) } else { (x, y) });
        let along = (0..).map(|at| margin + 10 * ((most[axis] - pins.len() as i32) / 2 + at));
        let on_edge = |along: i32| [(0, along), (along, length(0)), (length(1), along), (along, 0)][edge];
        places[edge] = pins.iter().copied().zip(along.map(on_edge)).collect();
    }
    let (x, y) = [2, 3, 0, 1].iter().find_map(|&edge| places[edge].first()).map_or((0, 0), |first| first.1);
    Ok(places.into_iter().flatten().map(|(pin, at)| (pin, (at.0 - x, at.1 - y))).collect())
}
