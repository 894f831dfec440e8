//! How parts and texts look. None of it changes the circuit, so what cannot be read here is no error.

use super::super::canvas::{Chip, Facing, Note, Point, Pose, Rect};
use super::attributes::{self, Attributes, point};
use super::bench;

/// The pose of a built-in part.
pub(super) fn of(name: &str, attributes: Attributes) -> Pose {
    let facing = |default: Facing| attributes.facing(default).unwrap_or(default);
    let facing = match name {
        "Tunnel" | "LED" => facing(Facing::West),
        // These point away from their pin.
        "Power" => facing(Facing::North).turned(2),
        "Ground" => facing(Facing::South).turned(2),
        "Adder" | "Subtractor" | "Negator" | "Bit Extender" | "Comparator" | "Multiplier" | "Divider" | "Shifter" => {
            Facing::East
        }
        "Pull Resistor" => facing(Facing::South),
        "DipSwitch" => bench::dip_facing(attributes).unwrap_or(Facing::North),
        _ => facing(Facing::East),
    };
    let body = match name {
        "Hex Digit Display" => Some(Rect::between(Point::new(-15, -60), Point::new(25, 0))),
        "7-Segment Display" => Some(Rect::between(Point::new(-5, 0), Point::new(35, 60))),
        "BitSelector" => Some(Rect::between(facing.behind(0, -10), facing.behind(30, 10))),
        _ => Chip::numbered(name).map(|chip| bench::chip_body(chip, facing)),
    };
    let pose = with_body(facing, body, attributes);
    // A file says nothing where a pin's label is on the left.
    if name == "Pin" { Pose { label_side: pose.label_side.or(Some(Facing::West)), ..pose } } else { pose }
}

pub(super) fn with_body(facing: Facing, body: Option<Rect>, attributes: Attributes) -> Pose {
    let label_side = attributes.text("labelloc").and_then(|side| attributes::facing(attributes.element, side).ok());
    Pose { facing, body, label_side }
}

/// What a component says, if it is a text.
pub(super) fn note(attributes: Attributes) -> Option<Note> {
    let text = attributes.text("text").filter(|_| attributes.element.get("name") == Some("Text"))?;
    let size = attributes.text("font").and_then(|font| font.rsplit(' ').next()?.parse().ok());
    Some(Note {
        text: text.into(),
        at: point(attributes.element, "loc").ok()?,
        is_centred: attributes.text("halign") != Some("left"),
        size: size.unwrap_or(12),
    })
}
