//! Nets, gates and what a gate computes.

use std::fmt;

use crate::diagnostic::Span;
use crate::number::Trit;

use super::names::Name;

/// A one-bit wire. It belongs to the [`Builder`](crate::Builder) or the [`Netlist`](crate::Netlist) that gave it
/// out; finishing a builder numbers the nets anew. Only the three constants mean the same everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Net(pub(crate) u32);

impl Net {
    /// Constant 0.
    pub const ZERO: Net = Net(0);
    /// Constant 1.
    pub const ONE: Net = Net(1);
    /// Constant x.
    pub const X: Net = Net(2);
    pub(crate) const CONSTANTS: usize = 3;

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn constant(self) -> Option<Trit> {
        Trit::ALL.get(self.index()).copied()
    }
}

impl From<Trit> for Net {
    fn from(value: Trit) -> Net {
        Net(value as u32)
    }
}

impl From<bool> for Net {
    fn from(value: bool) -> Net {
        Net(value.into())
    }
}

/// What a gate computes. NOT and BUF take one input, the others any number; XOR of many is parity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum GateKind {
    And,
    Or,
    Xor,
    Not,
    Nand,
    Nor,
    Xnor,
    Buf,
}

/// The operator that a gate folds over its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    And,
    Or,
    Xor,
}

impl GateKind {
    pub(crate) const ALL: [GateKind; 8] =
        [Self::And, Self::Or, Self::Xor, Self::Not, Self::Nand, Self::Nor, Self::Xnor, Self::Buf];

    /// The lower-case name, which is also Verilog's.
    pub fn name(self) -> &'static str {
        ["and", "or", "xor", "not", "nand", "nor", "xnor", "buf"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<GateKind> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// A gate's whole meaning, for every engine: the operator over its inputs, and whether the result is inverted.
    pub(crate) fn meaning(self) -> (Op, bool) {
        match self {
            Self::And | Self::Buf => (Op::And, false),
            Self::Nand | Self::Not => (Op::And, true),
            Self::Or => (Op::Or, false),
            Self::Nor => (Op::Or, true),
            Self::Xor => (Op::Xor, false),
            Self::Xnor => (Op::Xor, true),
        }
    }

    pub(crate) fn is_unary(self) -> bool {
        matches!(self, Self::Not | Self::Buf)
    }

    /// The output for these inputs. A 0 decides an AND and a 1 an OR, whatever else is x; any x makes an XOR x.
    pub fn evaluate(self, inputs: impl IntoIterator<Item = Trit>) -> Trit {
        let (op, inverted) = self.meaning();
        let inputs = inputs.into_iter();
        let value = match op {
            Op::And => inputs.fold(Trit::One, |a, b| a & b),
            Op::Or => inputs.fold(Trit::Zero, |a, b| a | b),
            Op::Xor => inputs.fold(Trit::Zero, |a, b| a ^ b),
        };
        if inverted { !value } else { value }
    }

    /// Transistors in static CMOS. A wide XOR is a chain of two-input ones, and BUF is two inverters.
    pub(crate) fn transistors(self, inputs: usize) -> usize {
        match self {
            Self::Not | Self::Nand | Self::Nor => 2 * inputs,
            Self::Buf | Self::And | Self::Or => 2 * inputs + 2,
            Self::Xor if inputs == 1 => 4,
            Self::Xnor if inputs == 1 => 2,
            Self::Xor | Self::Xnor => 12 * (inputs - 1),
        }
    }
}

impl fmt::Display for GateKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How long a gate takes to drive its output to 1 and to 0. A change to x takes the shorter of the two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Delay {
    /// Time units to reach 1.
    pub rise: u32,
    /// Time units to reach 0.
    pub fall: u32,
}

impl Delay {
    /// The same delay both ways.
    pub const fn both(time: u32) -> Delay {
        Delay { rise: time, fall: time }
    }

    pub(crate) fn to(self, value: Trit) -> u32 {
        match value {
            Trit::Zero => self.fall,
            Trit::One => self.rise,
            Trit::X => self.rise.min(self.fall),
        }
    }
}

/// What a generated gate is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Role {
    Complement,
    Adder,
    Correction,
    Overflow,
    ZeroTest,
}

impl Role {
    pub const ALL: [Role; 5] = [Self::Complement, Self::Adder, Self::Correction, Self::Overflow, Self::ZeroTest];

    pub fn name(self) -> &'static str {
        ["complement", "adder", "correction", "overflow", "zero_test"][self as usize]
    }
}

/// What a builder stamps on each gate that it makes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stamp {
    pub block: u32,
    pub span: Span,
    pub delay: Delay,
    pub role: Option<Role>,
    /// Made from behaviour, such as `+` or `if`, and not drawn by the author.
    pub inferred: bool,
    /// Part of an adder that the author got ready-made, by an operator or as a built-in part.
    pub is_ready_made: bool,
}

/// A gate as stored. Its inputs are `pins` entries of a shared list, from `first_pin` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GateData {
    pub kind: GateKind,
    pub first_pin: u32,
    pub pins: u32,
    pub name: Name,
    pub stamp: Stamp,
}

impl GateData {
    pub fn inputs<'a>(&self, pins: &'a [Net]) -> &'a [Net] {
        &pins[self.first_pin as usize..][..self.pins as usize]
    }
}
