//! The parts that Logisim takes from the lab bench: buttons, switches, digit displays and chips.

use super::super::canvas::{Chip, Display, Facing, Kind, Pin, Point, Rect, Switches};
use super::attributes::Attributes;
use super::parts::Shape;
use crate::diagnostic::Result;

/// From a to g, and then the point.
const SEGMENTS: [[i32; 2]; 8] = [[20, 0], [30, 0], [20, 60], [10, 60], [0, 60], [10, 0], [0, 0], [30, 60]];

pub(super) fn button(attributes: Attributes) -> Result<Shape> {
    let is_active_low = attributes.choice("press", false, &[("active", false), ("passive", true)])?;
    let kind = Kind::Switches(Switches { is_active_low, starts_on: false });
    Ok(Shape { kind, pins: vec![Pin::output(Point::ORIGIN, 1)] })
}

pub(super) fn contact(attributes: Attributes) -> Result<Shape> {
    let width = attributes.width("width", 1)?;
    let input = attributes.facing(Facing::East)?.behind(20, 0);
    Ok(Shape { kind: Kind::Contact, pins: vec![Pin::input(input, width), Pin::output(Point::ORIGIN, width)] })
}

pub(super) fn dip_facing(attributes: Attributes) -> Result<Facing> {
    attributes.facing(if attributes.version.has_wide_dip_switch() { Facing::East } else { Facing::North })
}

pub(super) fn dip_switch(attributes: Attributes) -> Result<Shape> {
    let facing = dip_facing(attributes)?;
    let is_wide = attributes.version.has_wide_dip_switch();
    let count =
        if is_wide { attributes.number("NSwitches", 4, 1..=32)? } else { attributes.number("number", 8, 1..=32)? };
    let across = |switch: i32| match facing {
        _ if is_wide => 20 * switch - 10,
        Facing::North | Facing::East => 10 * switch,
        Facing::West => -10 * switch,
        Facing::South => 10 * (switch - count - 1),
    };
    let pins = (1..=count).map(|switch| Pin::output(facing.behind(0, across(switch)), 1)).collect();
    Ok(Shape { kind: Kind::Switches(Switches::default()), pins })
}

/// A display's pins take the width of their wires, so that one that is badly wired spoils nothing.
pub(super) fn hex_digit(attributes: Attributes) -> Result<Shape> {
    let mut pins = vec![Pin::input(Point::ORIGIN, 0)];
    if attributes.flag("decimalPoint", true)?
        && let Some(x) = attributes.version.hex_digit_point()
    {
        pins.push(Pin::input(Point::new(x, 0), 0));
    }
    Ok(Shape { kind: Kind::Display(Display::HEX), pins })
}

pub(super) fn seven_segments(attributes: Attributes) -> Result<Shape> {
    let count = if attributes.flag("decimalPoint", true)? { 8 } else { 7 };
    let pins = SEGMENTS[..count].iter().map(|&[x, y]| Pin::input(Point::new(x, y), 0)).collect();
    let display = Display { has_segments: true, is_active_low: !attributes.flag("active", true)?, has_common: false };
    Ok(Shape { kind: Kind::Display(display), pins })
}

/// How far below its notch a chip that faces east has pin 1. The other row is always 30 above.
fn lower_row(chip: Chip) -> i32 {
    if chip.number == "74153" { 50 } else { 30 }
}

pub(super) fn chip(attributes: Attributes, chip: Chip) -> Result<Shape> {
    let turns = attributes.facing(Facing::East)? as i32;
    let count = i32::from(chip.pin_count);
    let place = |number: i32| {
        if number <= count / 2 {
            Point::new(20 * number - 10, lower_row(chip))
        } else {
            Point::new(20 * (count - number) + 10, -30)
        }
    };
    let (kind, pins) = chip.part(attributes.flag("VccGndPorts", false)?, |number| place(number).turned(turns));
    Ok(Shape { kind, pins })
}

pub(super) fn chip_body(chip: Chip, facing: Facing) -> Rect {
    let unturned = Rect::between(Point::new(0, -30), Point::new(10 * i32::from(chip.pin_count), lower_row(chip)));
    unturned.map(|corner| corner.turned(facing as i32))
}
