//! Logisim's comparator, multiplier, divider and shifter. Each is a square with its operands on the left.

use super::super::canvas::{Incoming, Kind, Operator, Pin, Point, Shift};
use super::attributes::Attributes;
use super::parts::Shape;
use super::plexers::index_width;
use crate::diagnostic::Result;

fn operands(upper_width: usize, lower_width: usize) -> Vec<Pin> {
    vec![Pin::input(Point::new(-40, -10), upper_width), Pin::input(Point::new(-40, 10), lower_width)]
}

/// Two operands and a carry, then a result and a carry.
pub(super) fn with_carries(width: usize, carry_width: usize) -> Vec<Pin> {
    let mut pins = operands(width, width);
    pins.push(Pin::input(Point::new(-20, -20), carry_width));
    pins.push(Pin::output(Point::ORIGIN, width));
    pins.push(Pin::output(Point::new(-20, 20), carry_width));
    pins
}

fn is_signed(attributes: Attributes, default: bool) -> Result<bool> {
    attributes.choice("mode", default, &[("twosComplement", true), ("unsigned", false)])
}

pub(super) fn comparator(attributes: Attributes) -> Result<Shape> {
    let width = attributes.width("width", 8)?;
    let mut pins = operands(width, width);
    pins.extend([-10, 0, 10].map(|y| Pin::output(Point::new(0, y), 1)));
    Ok(Shape { kind: Kind::Operator(Operator::Comparator { is_signed: is_signed(attributes, true)? }), pins })
}

pub(super) fn multiplier(attributes: Attributes) -> Result<Shape> {
    let width = attributes.width("width", 8)?;
    let is_signed = is_signed(attributes, attributes.version.multiplies_signed(width))?;
    Ok(Shape { kind: Kind::Operator(Operator::Multiplier { is_signed }), pins: with_carries(width, width) })
}

/// At their full width, the two halves of the dividend make one of Java's long integers, which has a sign.
pub(super) fn divider(attributes: Attributes) -> Result<Shape> {
    let width = attributes.number("width", 8, 1..=32)? as usize;
    Ok(Shape {
        kind: Kind::Operator(Operator::Divider { has_signed_dividend: width == 32 }),
        pins: with_carries(width, width),
    })
}

pub(super) fn shifter(attributes: Attributes) -> Result<Shape> {
    let width = attributes.width("width", 8)?;
    let left = |incoming: Incoming| Shift { goes_left: true, incoming, is_reversible: false };
    let right = |incoming: Incoming| Shift { goes_left: false, ..left(incoming) };
    let shifts = [
        ("ll", left(Incoming::Zeros)),
        ("lr", right(Incoming::Zeros)),
        ("ar", right(Incoming::Sign)),
        ("rl", left(Incoming::Rotated)),
        ("rr", right(Incoming::Rotated)),
    ];
    let shift = attributes.choice("shift", left(Incoming::Zeros), &shifts)?;
    let mut pins = operands(width, index_width(width));
    pins.push(Pin::output(Point::ORIGIN, width));
    Ok(Shape { kind: Kind::Operator(Operator::Shifter(shift)), pins })
}
