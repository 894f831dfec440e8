//! Digital's parts that compare, multiply, shift and route words.

use super::super::canvas::{Demultiplexer, Enable, Incoming, Kind, Operator, Pin, Point, Shift};
use super::Settings;
use super::shapes::{STEP, boxed};
use crate::diagnostic::Result;

pub(super) fn comparator(settings: Settings, bits: usize, box_width: i32) -> (Kind, Vec<Pin>) {
    let operator = Operator::Comparator { is_signed: settings.is_set("Signed") };
    (Kind::Operator(operator), boxed(&[bits, bits], &[1, 1, 1], box_width))
}

pub(super) fn multiplier(settings: Settings, box_width: i32) -> Result<(Kind, Vec<Pin>)> {
    let bits = settings.number("Bits", 1, 32)? as usize;
    let operator = Operator::Multiplier { is_signed: settings.is_set("Signed") };
    Ok((Kind::Operator(operator), boxed(&[bits, bits], &[2 * bits], box_width)))
}

pub(super) fn shifter(settings: Settings, bits: usize, box_width: i32) -> Result<(Kind, Vec<Pin>)> {
    let modes = [("logical", Incoming::Zeros), ("arithmetic", Incoming::Sign), ("rotate", Incoming::Rotated)];
    let shift = Shift {
        goes_left: settings.choice("direction", &[("left", true), ("right", false)])?,
        incoming: settings.choice("barrelShifterMode", &modes)?,
        is_reversible: settings.is_set("barrelSigned"),
    };
    // The distance can count up to the width itself.
    let distance = bits.ilog2() as usize + 1 + usize::from(shift.is_reversible);
    Ok((Kind::Operator(Operator::Shifter(shift)), boxed(&[bits, distance], &[bits], box_width)))
}

pub(super) fn bit_selector(settings: Settings) -> Result<(Kind, Vec<Pin>)> {
    let select = settings.number("Selector Bits", 1, 6)? as usize;
    let side = if settings.is_set("flipSelPos") { -STEP } else { STEP };
    let pins = vec![
        Pin::input(Point::ORIGIN, 1 << select),
        Pin::input(Point::new(STEP, side), select),
        Pin::output(Point::new(2 * STEP, 0), 1),
    ];
    Ok((Kind::Operator(Operator::BitSelector), pins))
}

/// A demultiplexer for data of so many bits, or with none a decoder.
pub(super) fn demultiplexer(settings: Settings, data: Option<usize>) -> Result<(Kind, Vec<Pin>)> {
    let select = settings.number("Selector Bits", 1, 8)? as usize;
    let count = 1 << select;
    let height = if data.is_some() || count == 2 { count } else { count - 1 };
    let select_row = if settings.is_set("flipSelPos") { 0 } else { height };
    let mut pins = vec![Pin::input(Point::new(STEP, STEP * select_row), select)];
    pins.extend(data.map(|bits| Pin::input(Point::new(0, STEP * count / 2), bits)));
    let pitch = if count == 2 { 2 * STEP } else { STEP };
    pins.extend((0..count).map(|line| Pin::output(Point::new(2 * STEP, pitch * line), data.unwrap_or(1))));
    let idle = if data.is_some() { settings.bits("Default", 0)? } else { 0 };
    Ok((
        Kind::Demultiplexer(Demultiplexer { has_data: data.is_some(), idle: Some(idle), enable: Enable::Absent }),
        pins,
    ))
}
