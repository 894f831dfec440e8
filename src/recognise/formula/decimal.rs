//! BCD, in ten's or nines' complement. The formulas hold only for valid digits.

use super::addition::carries;
use super::signed::{Task, Zeros};
use super::{
    CarryUse, FlagKind, Formula, Makings, Top, Variety, Word, and, both, braced, cut, either, equal, not, number, plus,
    unequal,
};
use crate::number::Encoding;
use crate::recognise::intent::Operation;
use crate::rtl::{Comparison, Operator};
use crate::verilog::Operand;

/// `digit` in each of the digits of `width` bits, with a 0 above them if it is to be `padded`.
fn repeated(digit: u8, width: usize, padded: bool) -> Operand {
    Operand::bits((0..width).map(|at| digit >> (at % 4) & 1 == 1).chain(padded.then_some(false)))
}

/// `x + y + carry`, digit by digit.
#[derive(Clone)]
struct DecimalSum {
    x: Operand,
    y: Operand,
    carry: Option<Operand>,
    width: usize,
}

impl DecimalSum {
    fn binary(&self) -> Operand {
        plus(self.x.clone() + self.y.clone(), self.carry.clone())
    }

    /// With 6 added to each digit, a decimal carry is a binary one.
    fn excess(&self) -> Operand {
        self.binary() + repeated(6, self.width, true)
    }

    fn carry_out(&self) -> Operand {
        match self.width {
            4 => self.binary().compared(Comparison::Greater, number(9)),
            _ => self.excess().compared(Comparison::Greater, repeated(15, self.width, true)),
        }
    }

    /// The digits, with the carry above them: each digit that carries gets 6 more.
    fn with_carry(&self) -> Operand {
        if self.width == 4 {
            return self.binary() + self.carry_out().chooses(number(6), number(0));
        }
        let carried_in = self.excess() ^ (self.x.clone() + repeated(6, self.width, true)) ^ self.y.clone();
        let carries = and(carried_in >> number(4), repeated(1, self.width, false));
        self.binary() + carries.apply(Operator::Multiply, number(6))
    }

    fn digits(&self) -> Operand {
        if self.width == 4 { self.binary() % number(10) } else { cut(self.with_carry(), self.width) }
    }
}

fn nines_complement(word: Word) -> Operand {
    let nines = if word.width() == 4 { number(9) } else { repeated(9, word.width(), false) };
    nines - word.whole()
}

impl Word<'_> {
    /// A leading digit of 5 to 9 is negative.
    fn is_negative(self) -> Operand {
        self.slice(self.width() - 4..self.width()).compared(Comparison::Greater, number(4))
    }

    /// That each of its digits is below 10.
    pub fn has_valid_digits(self) -> Option<Operand> {
        let digits = (0..self.width() / 4).map(|at| self.slice(4 * at..4 * at + 4));
        digits.map(|digit| digit.compared(Comparison::Less, number(10))).reduce(both)
    }
}

impl Makings<'_> {
    pub(super) fn decimal(&self, encoding: Encoding) -> Vec<Formula> {
        if !self.inputs.width().is_multiple_of(4) || self.result.len() < self.inputs.width() {
            return Vec::new();
        }
        match (&self.operands()[..], encoding) {
            (&[a], Encoding::Tens) => self.decimal_unary(a),
            (&[a], _) => vec![Formula::new(Operation::Complement, nines_complement(a))],
            (_, Encoding::Tens) => self.tasks().into_iter().flat_map(|task| self.tens_complement(task)).collect(),
            _ if self.inputs.carry_in.is_some() || self.result.len() > self.inputs.width() => Vec::new(),
            _ => {
                self.tasks().into_iter().flat_map(|task| Zeros::ALL.map(|zeros| self.end_around(task, zeros))).collect()
            }
        }
    }

    fn decimal_sum(task: Task, carry: Option<Operand>) -> DecimalSum {
        let y = if task.subtracts() { nines_complement(task.y) } else { task.y.whole() };
        DecimalSum { x: task.x.whole(), y, carry, width: task.x.width() }
    }

    /// The formula whose result is `value`, with the flags of `sum`.
    fn with_flags(&self, task: Task, sum: &DecimalSum, value: Operand) -> Formula {
        let width = sum.width;
        let is_negative = || self.output(width - 4..width).compared(Comparison::Greater, number(4));
        let y_is_negative = if task.subtracts() { not(task.y.is_negative()) } else { task.y.is_negative() };
        let overflow = both(equal(task.x.is_negative(), y_is_negative), unequal(is_negative(), task.x.is_negative()));
        let is_zero = || equal(self.output(0..width), number(0));
        let mut flags = carries(sum.carry_out(), task.subtracts());
        flags.extend([
            FlagKind::SignedOverflow.of(overflow),
            FlagKind::Negative.of(is_negative()),
            FlagKind::Zero.of(is_zero()),
            FlagKind::Zero.of(either(is_zero(), equal(self.output(0..width), repeated(9, width, false)))),
        ]);
        Formula { flags, ..task.formula(value) }
    }

    fn tens_complement(&self, task: Task) -> Vec<Formula> {
        let mut ways = Vec::new();
        if let Some(c) = self.carry_in() {
            if task.subtracts() {
                ways.push((CarryUse::Borrow, Some(not(c.clone()))));
            }
            ways.push((CarryUse::Carry, Some(c)));
        }
        ways.push((CarryUse::Ignored, task.subtracts().then(|| number(1))));
        let is_wider = self.result.len() > task.x.width();
        let mut formulas = Vec::new();
        for (carry, taken_in) in ways {
            let sum = Self::decimal_sum(task, taken_in);
            let formula = |top: Top, value: Operand| Formula { carry, top, ..self.with_flags(task, &sum, value) };
            match (is_wider, task.subtracts()) {
                (false, _) => formulas.push(formula(Top::Plain, sum.digits())),
                (true, false) => formulas.push(formula(Top::Plain, sum.with_carry())),
                (true, true) => formulas.extend([
                    formula(Top::Borrow, Operand::concatenation([not(sum.carry_out()), cut(sum.digits(), sum.width)])),
                    formula(Top::NoBorrow, sum.with_carry()),
                ]),
            }
        }
        if task.subtracts() && !task.is_reversed && !is_wider {
            formulas.push(self.decimal_magnitude(task));
        }
        formulas
    }

    /// The difference without its sign, which a flag then gives.
    fn decimal_magnitude(&self, task: Task) -> Formula {
        let [forward, backward] =
            [task, Task { x: task.y, y: task.x, ..task }].map(|task| Self::decimal_sum(task, Some(number(1))));
        let compared = |order: Comparison| task.x.whole().compared(order, task.y.whole());
        let mut formula =
            self.with_flags(task, &forward, compared(Comparison::Less).chooses(backward.digits(), forward.digits()));
        // By nines' complement, x - x comes out as minus zero.
        formula.flags.extend(carries(compared(Comparison::Greater), true));
        formula
            .flags
            .extend([Comparison::Less, Comparison::AtMost].map(|order| FlagKind::Negative.of(compared(order))));
        Formula { variety: Variety::Magnitude, ..formula }
    }

    fn end_around(&self, task: Task, zeros: Zeros) -> Formula {
        // Valid digits are in the same order as binary numbers.
        let complement = if task.subtracts() { task.y.whole() } else { nines_complement(task.y) };
        let sum = Self::decimal_sum(task, Some(task.x.whole().compared(zeros.comparison(), complement)));
        let mut value = sum.digits();
        if zeros == Zeros::Positive {
            let is_minus_zero = |word: &Operand| equal(word.clone(), repeated(9, sum.width, false));
            value = both(is_minus_zero(&sum.x), is_minus_zero(&sum.y)).chooses(number(0), value);
        }
        Formula { zeros: Some(zeros.description()), ..self.with_flags(task, &sum, value) }
    }

    fn decimal_unary(&self, a: Word) -> Vec<Formula> {
        let width = a.width();
        let carry = if self.inputs.carry_in.is_some() { CarryUse::Carry } else { CarryUse::Ignored };
        let step = self.carry_in().unwrap_or(number(1));
        let formula = |operation: Operation, x: Operand| {
            let sum = DecimalSum { x, y: braced(step.clone()), carry: None, width };
            let value = if self.result.len() > width { sum.with_carry() } else { sum.digits() };
            Formula { carry, flags: carries(sum.carry_out(), false), ..Formula::new(operation, value) }
        };
        vec![formula(Operation::Increment, a.whole()), formula(Operation::Negate, nines_complement(a))]
    }
}
