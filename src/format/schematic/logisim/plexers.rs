//! Logisim's parts that route one signal to many, or pick some bits of one.

use super::super::canvas::{Demultiplexer, Enable, Facing, Kind, Operator, Pin, Point};
use super::attributes::Attributes;
use super::parts::Shape;
use crate::diagnostic::Result;

/// Whether the select lies at the bottom or on the left, and not at the top or on the right.
pub(super) fn is_bottom_or_left(attributes: Attributes) -> Result<bool> {
    attributes.choice("selloc", true, &[("bl", true), ("tr", false)])
}

pub(super) fn enable(attributes: Attributes, is_usual: bool) -> Result<Enable> {
    let choices = [("0", Enable::ElseZero), ("Z", Enable::ElseFloating)];
    let enable = attributes.choice("disabled", attributes.version.disabled_multiplexer(), &choices)?;
    Ok(if attributes.flag("enable", is_usual)? { enable } else { Enable::Absent })
}

/// What the outputs that are not chosen give.
fn idle(attributes: Attributes) -> Result<Option<u64>> {
    Ok(if attributes.flag("tristate", false)? { None } else { Some(0) })
}

/// It stands at its select.
pub(super) fn decoder(attributes: Attributes) -> Result<Shape> {
    let facing = attributes.facing(Facing::East)?;
    let select_width = attributes.number("select", 1, 1..=8)? as usize;
    let count = 1 << select_width;
    let enable = enable(attributes, attributes.version.decoder_has_enable())?;
    let mut pins = vec![Pin::input(Point::ORIGIN, select_width)];
    if enable != Enable::Absent {
        pins.push(Pin::input(facing.behind(10, 0), 1));
    }
    let lies_before = is_bottom_or_left(attributes)? == facing.is_horizontal();
    let first = if lies_before { -(10 * count).max(40) } else { 0 };
    for line in 0..count {
        let place = match count {
            2 => facing.behind(-10, first + 10 + 20 * line),
            _ => facing.behind(-20, first + 10 * line),
        };
        pins.push(Pin::output(place, 1));
    }
    Ok(Shape { kind: Kind::Demultiplexer(Demultiplexer { has_data: false, idle: idle(attributes)?, enable }), pins })
}

/// It stands at its input.
pub(super) fn demultiplexer(attributes: Attributes) -> Result<Shape> {
    let facing = attributes.facing(Facing::East)?;
    let width = attributes.width("width", 1)?;
    let select_width = attributes.number("select", 1, 1..=8)? as usize;
    let count = 1 << select_width;
    let half_height = (5 * count).max(20);
    let side = if is_bottom_or_left(attributes)? == facing.is_horizontal() { half_height } else { -half_height };
    let enable = enable(attributes, attributes.version.multiplexer_has_enable())?;
    let mut pins = vec![Pin::input(facing.behind(-20, side), select_width), Pin::input(Point::ORIGIN, width)];
    if enable != Enable::Absent {
        pins.push(Pin::input(facing.behind(-10, side), 1));
    }
    for line in 0..count {
        let place = match count {
            2 => facing.behind(-30, 20 * line - 10),
            _ => facing.behind(-40, 10 * line - half_height),
        };
        pins.push(Pin::output(place, width));
    }
    Ok(Shape { kind: Kind::Demultiplexer(Demultiplexer { has_data: true, idle: idle(attributes)?, enable }), pins })
}

pub(super) fn priority_encoder(attributes: Attributes) -> Result<Shape> {
    let facing = attributes.facing(Facing::East)?;
    let width = attributes.number("select", 3, 1..=5)? as usize;
    let count = 1 << width;
    let first = 10 - 5 * count;
    let mut pins: Vec<Pin> = (0..count).map(|request| Pin::input(facing.behind(40, first + 10 * request), 1)).collect();
    pins.extend([
        Pin::input(facing.behind(20, first + 10 * count), 1),
        Pin::output(Point::ORIGIN, width),
        Pin::output(facing.behind(0, 10), 1),
        Pin::output(facing.behind(20, first - 10), 1),
    ]);
    Ok(Shape { kind: Kind::PriorityEncoder(enable(attributes, true)?), pins })
}

/// How many bits it takes to number so many things. There is always one.
pub(super) fn index_width(count: usize) -> usize {
    count.next_power_of_two().ilog2().max(1) as usize
}

pub(super) fn bit_selector(attributes: Attributes) -> Result<Shape> {
    let facing = attributes.facing(Facing::East)?;
    let width = attributes.width("width", 8)?;
    let group = attributes.width("group", 1)?;
    let is_flipped = facing == Facing::West && attributes.version.turns_select_of_bit_selector();
    let lies_after = (is_bottom_or_left(attributes)? == facing.is_horizontal()) != is_flipped;
    let pins = vec![
        Pin::input(facing.behind(30, 0), width),
        Pin::input(facing.behind(10, if lies_after { 10 } else { -10 }), index_width(width.div_ceil(group))),
        Pin::output(Point::ORIGIN, group),
    ];
    Ok(Shape { kind: Kind::Operator(Operator::BitSelector), pins })
}
