//! Ones' complement and sign-magnitude, which have two zeros.

use super::addition::carries;
use super::{
    Addend, Addition, FlagKind, Formula, Makings, Word, bit, both, braced, cut, either, equal, number, unequal,
};
use crate::recognise::intent::Operation;
use crate::rtl::{Comparison, Reduction};
use crate::verilog::Operand;

/// Which zero an adder with an end-around carry gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Zeros {
    /// The carry goes around only if the sum has one.
    Natural,
    /// It is taken to, unless something stops it.
    Subtractive,
    /// As `Subtractive`, and two minus zeros give zero too.
    Positive,
}

impl Zeros {
    pub const ALL: [Zeros; 3] = [Zeros::Natural, Zeros::Subtractive, Zeros::Positive];

    /// How `x` compares with the complement of `y` when a carry goes around.
    pub fn comparison(self) -> Comparison {
        if self == Zeros::Natural { Comparison::Greater } else { Comparison::AtLeast }
    }

    pub fn description(self) -> &'static str {
        match self {
            Zeros::Natural => "Either zero is right. This one gives minus zero for x - x.",
            Zeros::Subtractive => "Either zero is right. This one gives minus zero only from two minus zeros.",
            Zeros::Positive => "Either zero is right. This one never gives minus zero.",
        }
    }
}

/// The operands of an operation, in the order in which it takes them.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub x: Word<'a>,
    pub y: Word<'a>,
    pub operation: Operation,
    pub is_reversed: bool,
}

impl Task<'_> {
    pub fn subtracts(self) -> bool {
        self.operation == Operation::Subtract
    }

    pub fn formula(self, value: Operand) -> Formula {
        Formula { is_reversed: self.is_reversed, ..Formula::new(self.operation, value) }
    }
}

impl<'a> Makings<'a> {
    /// `a + b`, `a - b` and `b - a`, if the operands are two of one width.
    pub(super) fn tasks(&self) -> Vec<Task<'a>> {
        let Some([a, b]) = self.pair().filter(|[a, _]| a.width() > 1) else { return Vec::new() };
        let add = Task { x: a, y: b, operation: Operation::Add, is_reversed: false };
        let subtract = Task { operation: Operation::Subtract, ..add };
        vec![add, subtract, Task { x: b, y: a, is_reversed: true, ..subtract }]
    }

    pub(super) fn ones_complement(&self) -> Vec<Formula> {
        let width = self.inputs.width();
        if self.inputs.carry_in.is_some() || self.result.len() != width {
            return Vec::new();
        }
        let formula = |task: Task, zeros: Zeros| {
            let [x, y] = [task.x, task.y].map(|word| Addend::of(word, width, false));
            let (y, complement) = if task.subtracts() { (y.inverted(), task.y.whole()) } else { (y, !task.y.whole()) };
            let around = x.word.clone().compared(zeros.comparison(), complement);
            let mut value = x.word.clone() + y.word.clone() + around.clone();
            if zeros == Zeros::Positive {
                let are_minus_zeros = Operand::concatenation([x.word.clone(), y.word.clone()]).reduced(Reduction::All);
                value = are_minus_zeros.chooses(number(0), value);
            }
            let result = || self.output(0..width);
            let is_zero = either(equal(result(), number(0)), result().reduced(Reduction::All));
            let addition = Addition { x, y, carry: Some(around), subtracts: task.subtracts() };
            let overflow = addition.overflow(addition.sum_sign());
            let flags = vec![FlagKind::Zero.of(is_zero), FlagKind::SignedOverflow.of(overflow)];
            Formula { addition: Some(addition), flags, zeros: Some(zeros.description()), ..task.formula(value) }
        };
        self.tasks().into_iter().flat_map(|task| Zeros::ALL.map(|zeros| formula(task, zeros))).collect()
    }

    /// The result has the operands' width, or one more bit of magnitude. The sign of a zero is x: either will do.
    pub(super) fn sign_magnitude(&self) -> Vec<Formula> {
        let (width, wide) = (self.inputs.width(), self.result.len());
        if self.inputs.carry_in.is_some() || !(width..=width + 1).contains(&wide) {
            return Vec::new();
        }
        let formula = |task: Task| {
            let (x, y) = (|| task.x.slice(0..width - 1), || task.y.slice(0..width - 1));
            let agree = || {
                if task.subtracts() {
                    unequal(task.x.sign(), task.y.sign())
                } else {
                    equal(task.x.sign(), task.y.sign())
                }
            };
            let x_is_larger = || x().compared(Comparison::Greater, y());
            let magnitude = agree().chooses(x() + y(), x_is_larger().chooses(x() - y(), y() - x()));
            let y_sign = if task.subtracts() { super::not(task.y.sign()) } else { task.y.sign() };
            let is_zero = agree().chooses(equal(Operand::concatenation([x(), y()]), number(0)), equal(x(), y()));
            let sign = braced(is_zero.chooses(Operand::unknown(), x_is_larger().chooses(task.x.sign(), y_sign)));

            let sum_carry = || bit(x() + y(), width - 1);
            let mut flags = carries(agree().chooses(sum_carry(), x().compared(Comparison::AtLeast, y())), false);
            let overflow = || both(agree(), sum_carry());
            flags.extend([
                FlagKind::SignedOverflow.of(overflow()),
                FlagKind::UnsignedUp.of(overflow()),
                FlagKind::Carry.of(agree().chooses(sum_carry(), x().compared(Comparison::AtMost, y()))),
                FlagKind::Carry.of(agree().chooses(sum_carry(), x().compared(Comparison::Less, y()))),
                FlagKind::Zero.of(equal(self.output(0..wide - 1), number(0))),
            ]);
            Formula { flags, ..task.formula(Operand::concatenation([sign, cut(magnitude, wide - 1)])) }
        };
        self.tasks().into_iter().map(formula).collect()
    }
}
