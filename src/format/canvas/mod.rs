//! Circuits that are drawn: parts with pins at points, and wires between points. Logisim and Digital both come here.

mod build;
mod nodes;

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::{Builder, GateKind};

pub(super) type Point = (i32, i32);

/// Far past any canvas, and far from overflow.
pub(super) const REACH: std::ops::RangeInclusive<i32> = -100_000_000..=100_000_000;

/// `(x, y)` after quarter turns against the clock.
pub(super) fn turned((x, y): Point, turns: i32) -> Point {
    [(x, y), (y, -x), (-x, -y), (-y, x)][turns.rem_euclid(4) as usize]
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pin {
    /// From the part's position.
    pub offset: Point,
    /// 0 takes the width of the wire.
    pub width: usize,
    pub drives: bool,
}

impl Pin {
    pub fn input(offset: Point, width: usize) -> Pin {
        Pin { offset, width, drives: false }
    }

    pub fn output(offset: Point, width: usize) -> Pin {
        Pin { offset, width, drives: true }
    }
}

/// A bit of one of a part's pins.
pub(super) type PinBit = (usize, usize);

/// What a part does, with the order of its pins. Inputs come before outputs.
pub(super) enum Kind {
    /// With the value that it takes in a subcircuit if nothing drives it.
    Input(Option<bool>),
    Output,
    /// An output of the top circuit, unless it shows a port.
    Lamp,
    Constant(u64),
    /// Joined to the others with its label.
    Tunnel,
    Splitter(Vec<[PinBit; 2]>),
    Gate {
        kind: GateKind,
        /// Bit `n` says whether input `n` is inverted.
        negated: u64,
        /// For XOR and XNOR: whether it looks for exactly one 1, and not for an odd number.
        exactly_one: bool,
    },
    /// Select, then the choices. With an enable after them, whether it gives 0 when disabled, or floats.
    Multiplexer(Option<bool>),
    /// The operands and a carry or borrow, then the result and a carry or borrow.
    Arithmetic {
        subtracts: bool,
    },
    Negator,
    /// The narrow value and, for `Fill::Input`, the bit to fill with.
    Extender(Fill),
    /// With each input's value if nothing drives it.
    Instance(Arc<Builder>, Vec<Option<bool>>),
}

#[derive(Clone, Copy)]
pub(super) enum Fill {
    With(bool),
    Sign,
    Input,
}

pub(super) struct Part {
    pub kind: Kind,
    pub label: String,
    pub at: Point,
    pub pins: Vec<Pin>,
    pub span: Span,
}

impl Part {
    fn point(&self, pin: usize) -> Point {
        (self.at.0 + self.pins[pin].offset.0, self.at.1 + self.pins[pin].offset.1)
    }
}

pub(super) struct Canvas {
    pub name: String,
    /// Ports take the order of their parts.
    pub parts: Vec<Part>,
    pub wires: Vec<[Point; 2]>,
    /// Logisim's rules: a wire can be tapped anywhere along it, a gate ignores a bare input, and a floating carry is 0.
    pub is_forgiving: bool,
}

impl Canvas {
    pub fn build(&self, is_top: bool) -> Result<Builder> {
        build::circuit(self, &nodes::Nodes::new(self)?, is_top)
    }
}

pub(super) fn unsupported(span: Span, part: &str, circuit: &str, (x, y): Point) -> Diagnostic {
    Diagnostic::at(span, format!("{part} at ({x},{y}) in circuit `{circuit}` is not supported"))
        .help("circuits are combinational: gates, pins, constants, splitters, tunnels, bit extenders, multiplexers, adders, subtractors and negators")
}
