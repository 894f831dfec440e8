//! The parts that Digital takes from the lab bench: digit displays, and the chips of its library.

use super::super::canvas::{Chip, Display, Kind, Pin, Point};
use super::Settings;
use super::shapes::{STEP, dual_in_line};
use crate::diagnostic::Result;

const DISPLAY_HEIGHT: i32 = 7 * STEP;

/// A display's pins take the width of their wires, so that one that is badly wired spoils nothing.
pub(super) fn hex_digit() -> (Kind, Vec<Pin>) {
    let pins = [2, 3].map(|column| Pin::input(Point::new(STEP * column, DISPLAY_HEIGHT), 0));
    (Kind::Display(Display::HEX), pins.to_vec())
}

pub(super) fn seven_segments(settings: Settings) -> Result<(Kind, Vec<Pin>)> {
    let has_common = settings.is_set("commonCathode");
    let is_anode = settings.choice("commonConnectionType", &[("cathode", false), ("anode", true)])?;
    let top = (0..4).map(|column| Point::new(STEP * column, 0));
    let bottom = (0..4 + i32::from(has_common)).map(|column| Point::new(STEP * column, DISPLAY_HEIGHT));
    let display = Display { has_segments: true, is_active_low: has_common && is_anode, has_common };
    Ok((Kind::Display(display), top.chain(bottom).map(|place| Pin::input(place, 0)).collect()))
}

/// Whether a circuit of this name would be one of the library's 74 series.
pub(super) fn is_chip_name(name: &str) -> bool {
    let number = name.trim_end_matches("Real").trim_end_matches("real");
    number.len() >= 4 && number.starts_with("74") && number.bytes().all(|byte| byte.is_ascii_digit())
}

/// The library's chip of this name, or else what to call it in a refusal.
pub(super) fn chip(name: &str, settings: Settings) -> Result<(Kind, Vec<Pin>), String> {
    let number = if name == "7483Real" { "7483" } else { name };
    let chip = Chip::numbered(number).ok_or_else(|| format!("the library's chip `{name}`"))?;
    if let Some(shape) = settings.text("shapeType").filter(|&shape| shape != "DEFAULT" && shape != "DIL") {
        return Err(format!("the {} shape of the library's chip `{name}`", crate::diagnostic::words::clip(shape)));
    }
    let width = if number == "74181" { 11 } else { 5 };
    Ok(chip.part(true, |pin| dual_in_line(pin, chip.pin_count.into(), width)))
}
