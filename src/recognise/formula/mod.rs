//! The formulas that a result may follow, each built directly as a spec's right side.

mod addition;
mod alu;
mod binary;
mod decimal;
mod signed;

use std::ops::Range;

use super::intent::Operation;
use super::layout::Inputs;
use super::pins::Pins;
use crate::netlist::Side;
use crate::number::Encoding;
use crate::rtl::{Comparison, Connective, Operator, Reduction, Type};
use crate::verilog::Operand;

pub(super) use addition::{Addend, Addition, Flag, FlagKind};

/// What a formula does with the carry-in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum CarryUse {
    #[default]
    Ignored,
    /// A 1 adds one; in a subtraction it means that nothing was borrowed.
    Carry,
    /// A 1 takes one away.
    Borrow,
    /// A 0 adds one.
    ActiveLow,
    /// A 1 adds one to a difference that is already complete.
    OnTop,
}

/// What a formula gives in the bit above its operands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Top {
    /// The carry of a sum; or nothing special.
    #[default]
    Plain,
    Borrow,
    /// The raw carry of a subtraction, which is 1 when nothing is borrowed.
    NoBorrow,
    /// The carry of `a + (-b)`.
    NegatedCarry,
    /// The sign of the exact result of signed operands.
    Sign,
}

/// How a formula differs from the plainest one for its operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Variety {
    #[default]
    Plain,
    Saturating,
    /// The difference without its sign.
    Magnitude,
    /// The sum bits of a carry-save adder, or its carries.
    SavedSum,
    SavedCarries,
    /// Cut to the width of its operands, and then extended with its own top bit.
    SignExtended,
    /// An operand plus a constant.
    Offset,
    /// An idle result that is x.
    Unspecified,
    /// An idle result that is an operand.
    Passing,
    /// `a + ~b`, which is the usual slip for a subtraction.
    OneShort,
}

#[derive(Clone)]
pub(super) struct Formula {
    pub operation: Operation,
    pub value: Operand,
    pub carry: CarryUse,
    pub top: Top,
    pub variety: Variety,
    /// Whether it takes the first operand from the second.
    pub is_reversed: bool,
    /// The addition that it comes to, which gives its flags.
    pub addition: Option<Addition>,
    /// Flags that no plain addition gives.
    pub flags: Vec<Flag>,
    /// Which zero it gives, where there are two.
    pub zeros: Option<&'static str>,
}

impl Formula {
    fn new(operation: Operation, value: Operand) -> Formula {
        Formula {
            operation,
            value,
            carry: CarryUse::Ignored,
            top: Top::Plain,
            variety: Variety::Plain,
            is_reversed: false,
            addition: None,
            flags: Vec::new(),
            zeros: None,
        }
    }

    fn of(variety: Variety, operation: Operation, value: Operand) -> Formula {
        Formula { variety, ..Formula::new(operation, value) }
    }
}

/// An operand of the circuit.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pins: &'a Pins<'a>,
    bits: &'a [usize],
}

impl Word<'_> {
    fn width(self) -> usize {
        self.bits.len()
    }

    pub fn whole(self) -> Operand {
        self.pins.operand(Side::Input, self.bits)
    }

    fn slice(self, offsets: Range<usize>) -> Operand {
        self.pins.operand(Side::Input, &self.bits[offsets])
    }

    fn sign(self) -> Operand {
        self.slice(self.width() - 1..self.width())
    }

    /// `$signed(a)`, or plain `a`.
    fn read(self, signed: bool) -> Operand {
        if signed { self.whole().with_sign(true) } else { self.whole() }
    }
}

/// What formulas are made from.
pub(super) struct Makings<'a> {
    pins: &'a Pins<'a>,
    inputs: &'a Inputs,
    /// The output bits that the formulas are for.
    result: &'a [usize],
}

impl<'a> Makings<'a> {
    pub fn new(pins: &'a Pins<'a>, inputs: &'a Inputs, result: &'a [usize]) -> Makings<'a> {
        Makings { pins, inputs, result }
    }

    /// What adders, subtractors and their kin compute in this encoding, the likeliest first.
    pub fn usual(&self, encoding: Encoding) -> Vec<Formula> {
        let mut formulas = match encoding {
            Encoding::Twos | Encoding::Unsigned => self.binary(),
            Encoding::Ones => self.ones_complement(),
            Encoding::SignMagnitude => self.sign_magnitude(),
            Encoding::Tens | Encoding::Nines => self.decimal(encoding),
        };
        if !formulas.is_empty() {
            formulas.extend(self.idle());
        }
        formulas
    }

    fn idle(&self) -> Vec<Formula> {
        let constants = [number(0), ones(self.result.len())].map(|value| Formula::new(Operation::Idle, value));
        let passed =
            self.operands().into_iter().map(|word| Formula::of(Variety::Passing, Operation::Idle, word.whole()));
        constants.into_iter().chain(passed).collect()
    }

    /// A constant, low bit first.
    pub fn constant(bits: Vec<bool>) -> Formula {
        Formula::new(Operation::Idle, Operand::bits(bits))
    }

    /// For a result that is x throughout.
    pub fn unspecified() -> Formula {
        Formula::of(Variety::Unspecified, Operation::Idle, Operand::unknown())
    }

    pub fn operands(&self) -> Vec<Word<'a>> {
        self.inputs.operands.iter().map(|bits| Word { pins: self.pins, bits }).collect()
    }

    /// The two operands, if there are just two of one width.
    fn pair(&self) -> Option<[Word<'a>; 2]> {
        <[Word; 2]>::try_from(self.operands()).ok().filter(|[a, b]| a.width() == b.width())
    }

    fn carry_in(&self) -> Option<Operand> {
        self.inputs.carry_in.map(|bit| self.pins.operand(Side::Input, &[bit]))
    }

    /// The bits of the result at these offsets.
    fn output(&self, offsets: Range<usize>) -> Operand {
        self.pins.operand(Side::Output, &self.result[offsets])
    }
}

pub(super) fn number(value: i32) -> Operand {
    Operand::number(value)
}

fn ones(width: usize) -> Operand {
    Operand::bits(std::iter::repeat_n(true, width))
}

/// `{value}`, which is worked at its own width whatever stands around it.
fn braced(value: Operand) -> Operand {
    Operand::concatenation([value])
}

/// `width'(value)`, as an unsigned number.
pub(super) fn cut(value: Operand, width: usize) -> Operand {
    value.cast(Type::unsigned(width))
}

/// `!value`.
pub(super) fn not(value: Operand) -> Operand {
    value.reduced(Reduction::IsZero)
}

pub(super) fn equal(a: Operand, b: Operand) -> Operand {
    a.compared(Comparison::Equal, b)
}

fn unequal(a: Operand, b: Operand) -> Operand {
    a.compared(Comparison::Unequal, b)
}

fn both(a: Operand, b: Operand) -> Operand {
    a.joined(Connective::And, b)
}

fn either(a: Operand, b: Operand) -> Operand {
    a.joined(Connective::Or, b)
}

fn and(a: Operand, b: Operand) -> Operand {
    a.apply(Operator::And, b)
}

fn or(a: Operand, b: Operand) -> Operand {
    a.apply(Operator::Or, b)
}

/// Bit `at` of `value`.
fn bit(value: Operand, at: usize) -> Operand {
    (cut(value, at + 1) >> number(at as i32)).reduced(Reduction::Any)
}

/// `sum + term`, if there is a term.
fn plus(sum: Operand, term: Option<Operand>) -> Operand {
    term.into_iter().fold(sum, |sum, term| sum + term)
}
