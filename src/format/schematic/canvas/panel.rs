//! What people press and read: switches and digit displays, which are ports only in the top circuit.

use super::behaviour;
use super::build::Sheet;
use super::nodes::{Node, WiredPart};
use crate::arith::{Gates, operators};
use crate::netlist::Net;

/// A row of buttons or switches, with a pin each. Each is an input that is 1 when it is pressed or on.
#[derive(Clone, Copy, Default)]
pub(in crate::format) struct Switches {
    pub is_active_low: bool,
    /// How it stands in a subcircuit, where nobody touches it.
    pub starts_on: bool,
}

/// A digit. Its pins are the value or the segments from a to g, then any point, then any common pin.
#[derive(Clone, Copy)]
pub(in crate::format) struct Display {
    pub has_segments: bool,
    pub is_active_low: bool,
    /// Whether it is dark unless its last pin is at the level that a dark segment has.
    pub has_common: bool,
}

/// What a display shows. A segment is 1 when it is lit.
pub(super) struct Reading {
    pub digit: Vec<Net>,
    pub point: Option<Net>,
}

impl Switches {
    /// The levels on its pins, given which switches are on.
    pub(super) fn levels(self, g: &mut Gates, wired: WiredPart, on: Vec<Net>) -> Vec<Net> {
        if !self.is_active_low {
            return on;
        }
        g.inferred(&behaviour::name(wired.part, "button"), "button", |g| on.iter().map(|&net| g.not(net)).collect())
    }
}

/// What a switch in a wire gives: its input while it is `closed`, and else what its output is pulled to.
pub(super) fn contact(g: &mut Gates, sheet: &Sheet, wired: WiredPart, closed: Net) -> Vec<Net> {
    let input = sheet.nets(&wired.pins[0]);
    let open = sheet.released(&wired.pins[1]);
    g.inferred(&behaviour::name(wired.part, "switch"), "switch", |g| operators::select(g, closed, &input, &open))
}

impl Display {
    pub const HEX: Display = Display { has_segments: false, is_active_low: false, has_common: false };

    /// Nothing if no driver reaches the digit, or if its wires are of the wrong width.
    pub(super) fn reading(self, g: &mut Gates, sheet: &Sheet, wired: WiredPart) -> Option<Reading> {
        let (digit_pins, rest) = wired.pins.split_at(if self.has_segments { 7 } else { 1 });
        let (point_pins, common_pins) = rest.split_at(rest.len() - usize::from(self.has_common));
        let is_driven = |node: &Node| !sheet.is_undriven(*node);
        let fits = |nodes: &Vec<Node>| if self.has_segments { nodes.len() <= 1 } else { nodes.len() == 4 };
        if !digit_pins.iter().all(fits) || !digit_pins.iter().flatten().any(is_driven) {
            return None;
        }
        let level = |nodes: &[Node]| match nodes {
            [node] if is_driven(node) => Some(sheet.nets(nodes)[0]),
            _ => None,
        };
        let point = point_pins.first().and_then(|nodes| level(nodes));
        if !self.has_segments {
            return Some(Reading { digit: sheet.nets(&digit_pins[0]), point });
        }
        let dark = Net::from(self.is_active_low);
        let common = common_pins.first().map_or(Some(dark), |nodes| level(nodes))?;
        Some(g.inferred(&behaviour::name(wired.part, "display"), "display", |g| {
            let mut lit = |segment: Net| match self.is_active_low {
                true => g.and_not(common, segment),
                false => g.and_not(segment, common),
            };
            let digit = digit_pins.iter().map(|nodes| level(nodes).map_or(Net::ZERO, &mut lit)).collect();
            Reading { digit, point: point.map(lit) }
        }))
    }
}
