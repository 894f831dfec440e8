//! Sums, differences and their kin in plain binary and two's complement.

use super::{
    Addend, Addition, CarryUse, FlagKind, Formula, Makings, Top, Variety, Word, and, bit, braced, cut, not, number,
    ones, or, plus,
};
use crate::netlist::Side;
use crate::recognise::intent::Operation;
use crate::rtl::{Comparison, Unary};
use crate::verilog::Operand;

/// With more operands than this, they are only tried as all added.
const SIGNED_OPERANDS: usize = 4;

/// A one-bit term of a sum whose operands may be signed. By itself it would make the whole sum unsigned.
fn term(bit: Operand, signed: bool) -> Operand {
    if signed { Operand::concatenation([Operand::bits([false]), bit]).with_sign(true) } else { bit }
}

fn top(signed: bool, unsigned: Top) -> Top {
    if signed { Top::Sign } else { unsigned }
}

impl Makings<'_> {
    pub(super) fn binary(&self) -> Vec<Formula> {
        let mut formulas = Vec::new();
        for signed in self.extensions() {
            match self.operands()[..] {
                [a] => formulas.extend(self.unary(a, signed)),
                [a, b] => {
                    formulas.extend(self.sums(a, b, signed));
                    formulas.extend(self.differences(a, b, signed));
                    formulas.extend(self.differences(b, a, signed).into_iter().map(Formula::reversed));
                }
                _ => formulas.extend(self.of_many(signed)),
            }
        }
        formulas.extend(self.wrapped(&formulas));
        if let Some([a, b]) = self.pair().filter(|[a, _]| a.width() > 1) {
            formulas.extend(self.saturating(a, b));
            formulas.extend(self.magnitudes(a, b));
        }
        formulas.extend(self.carry_save());
        formulas
    }

    /// Whether narrow operands may be extended with zeros, with their signs, or either.
    fn extensions(&self) -> Vec<bool> {
        let operands = &self.inputs.operands;
        let are_signed = operands.iter().all(|bits| self.pins.is_signed(Side::Input, bits));
        let differ = operands.iter().any(|bits| bits.len() < self.inputs.width());
        if self.inputs.width() == 1 || (!differ && self.result.len() <= self.inputs.width()) {
            vec![false]
        } else if are_signed && (differ || self.pins.is_signed(Side::Output, self.result)) {
            vec![true]
        } else {
            vec![false, true]
        }
    }

    fn addition(&self, x: Word, y: Word, signed: bool, carry: Option<Operand>, subtracts: bool) -> Option<Addition> {
        let [x, y] = [x, y].map(|word| Addend::of(word, self.inputs.width(), signed));
        Some(Addition { x, y: if subtracts { y.inverted() } else { y }, carry, subtracts })
    }

    fn sums(&self, a: Word, b: Word, signed: bool) -> Vec<Formula> {
        let sum = |carry: CarryUse, bit: Option<Operand>| Formula {
            carry,
            top: top(signed, Top::Plain),
            addition: self.addition(a, b, signed, bit.clone(), false),
            ..Formula::new(Operation::Add, plus(a.read(signed) + b.read(signed), bit.map(|bit| term(bit, signed))))
        };
        let with_carry =
            self.carry_in().map(|c| [sum(CarryUse::Carry, Some(c.clone())), sum(CarryUse::ActiveLow, Some(not(c)))]);
        with_carry.into_iter().flatten().chain([sum(CarryUse::Ignored, None)]).collect()
    }

    fn differences(&self, x: Word, y: Word, signed: bool) -> Vec<Formula> {
        let difference = || x.read(signed) - y.read(signed);
        // How the carry-in is used, what is borrowed, and what the adder takes in for that.
        let mut ways = Vec::new();
        if let Some(c) = self.carry_in() {
            ways.push((CarryUse::Borrow, Some(c.clone()), not(c.clone())));
            ways.push((CarryUse::Carry, Some(not(c.clone())), c));
        }
        ways.push((CarryUse::Ignored, None, number(1)));
        let shows_top = !signed && x.width() == y.width() && self.result.len() > x.width();
        let mut formulas = Vec::new();
        for (carry, borrowed, taken_in) in ways {
            let formula = |top: Top, value: Operand| Formula {
                carry,
                top,
                addition: self.addition(x, y, signed, Some(taken_in.clone()), true),
                ..Formula::new(Operation::Subtract, value)
            };
            let value = borrowed.into_iter().fold(difference(), |value, bit| value - term(bit, signed));
            formulas.push(formula(top(signed, Top::Borrow), value));
            if shows_top {
                formulas.push(formula(Top::NoBorrow, x.whole() + braced(!y.whole()) + taken_in.clone()));
            }
            if shows_top && carry == CarryUse::Ignored && x.width() > 1 {
                formulas.push(formula(Top::NegatedCarry, x.whole() + braced(y.whole().unary(Unary::Negate))));
            }
        }
        if let Some(c) = self.carry_in().filter(|_| x.width() > 1) {
            let value = difference() + term(c, signed);
            formulas.push(Formula {
                carry: CarryUse::OnTop,
                top: top(signed, Top::Borrow),
                ..Formula::new(Operation::Subtract, value)
            });
        }
        formulas
    }

    /// A result that is much wider than its operands may hold a narrower one, with zeros or its sign above it.
    fn wrapped(&self, formulas: &[Formula]) -> Vec<Formula> {
        let (width, wide) = (self.inputs.width(), self.result.len());
        let widths = [(width + 1, wide >= width + 2), (width, wide >= 2 * width && width > 1)];
        let widths = widths.into_iter().filter(|&(_, applies)| applies && self.inputs.operands.len() <= 2);
        let wrap = |width: usize| {
            formulas.iter().map(move |formula| Formula { value: cut(formula.value.clone(), width), ..formula.clone() })
        };
        let extended = formulas
            .iter()
            .filter(|formula| wide > width && width > 2 && formula.operation.is_binary() && formula.top != Top::Sign);
        let extended = extended.map(|formula| Formula {
            value: cut(formula.value.clone(), width).with_sign(true),
            top: Top::Plain,
            variety: Variety::SignExtended,
            ..formula.clone()
        });
        widths.flat_map(|(width, _)| wrap(width)).chain(extended).collect()
    }

    fn unary(&self, a: Word, signed: bool) -> Vec<Formula> {
        let width = a.width();
        let formula = |operation: Operation, value: Operand, x: Addend, y: Addend, carry: Option<Operand>| Formula {
            top: top(signed, Top::Plain),
            addition: Some(Addition { x, y, carry, subtracts: operation != Operation::Increment }),
            ..Formula::new(operation, value)
        };
        let (own, zeros) = (|| Addend::of(a, width, signed), || Addend::constant(false, width));
        let mut formulas = Vec::new();
        let steps = self.carry_in().map(|c| (CarryUse::Carry, c)).into_iter().chain([(CarryUse::Ignored, number(1))]);
        for (carry, step) in steps {
            let by = || if carry == CarryUse::Carry { term(step.clone(), signed) } else { step.clone() };
            let mut stepped = vec![
                formula(Operation::Increment, a.read(signed) + by(), own(), zeros(), Some(step.clone())),
                formula(
                    Operation::Decrement,
                    a.read(signed) - by(),
                    own(),
                    zeros().inverted(),
                    Some(not(step.clone())),
                ),
            ];
            let negation =
                |value: Operand| formula(Operation::Negate, value, zeros(), own().inverted(), Some(step.clone()));
            if carry == CarryUse::Ignored {
                stepped.push(negation(a.read(signed).unary(Unary::Negate)));
            }
            stepped.push(negation(braced(!a.whole()) + step.clone()));
            formulas.extend(stepped.into_iter().map(|formula| Formula { carry, ..formula }));
        }
        formulas.push(Formula::new(Operation::Complement, !a.read(signed)));
        if signed || self.result.len() == width {
            let magnitude = a.sign().chooses(braced(a.whole().unary(Unary::Negate)), a.whole());
            formulas.push(Formula::of(Variety::Magnitude, Operation::Negate, magnitude));
        }
        formulas
    }

    /// The only operand plus a constant, given low bit first.
    pub fn offset(&self, constant: &[bool]) -> Option<Formula> {
        let [a] = self.operands()[..] else { return None };
        let is_small = constant.iter().skip(16).all(|&bit| !bit);
        let value = constant.iter().take(16).rev().fold(0, |high, &bit| 2 * high + i32::from(bit));
        let constant = if is_small { number(value) } else { Operand::bits(constant.iter().copied()) };
        (a.width() > 2 && (value > 1 || !is_small))
            .then(|| Formula::of(Variety::Offset, Operation::Increment, a.whole() + constant))
    }

    fn of_many(&self, signed: bool) -> Vec<Formula> {
        let operands = self.operands();
        let patterns =
            if operands.len() <= SIGNED_OPERANDS && self.inputs.width() > 1 { (1 << operands.len()) - 1 } else { 1 };
        let formula = |subtracted: usize| {
            let is_subtracted = |index: usize| index < SIGNED_OPERANDS && subtracted >> index & 1 == 1;
            let (minus, plus_): (Vec<usize>, Vec<usize>) = (0..operands.len()).partition(|&index| is_subtracted(index));
            let added = plus_.into_iter().map(|index| operands[index].read(signed)).reduce(|sum, next| sum + next)?;
            let sum = minus.into_iter().fold(added, |sum, index| sum - operands[index].read(signed));
            Some(Formula {
                carry: if self.inputs.carry_in.is_some() { CarryUse::Carry } else { CarryUse::Ignored },
                top: top(signed, Top::Plain),
                ..Formula::new(
                    if subtracted == 0 { Operation::Add } else { Operation::Subtract },
                    plus(sum, self.carry_in().map(|c| term(c, signed))),
                )
            })
        };
        (0..patterns).filter_map(formula).collect()
    }

    fn saturating(&self, a: Word, b: Word) -> Vec<Formula> {
        let width = a.width();
        if self.result.len() != width {
            return Vec::new();
        }
        let nearest_signed = |a: Word| Operand::concatenation([a.sign(), not(a.sign()).repeated(width - 1)]);
        let mut formulas = Vec::new();
        for plain in [self.sums(a, b, false), self.differences(a, b, false)].into_iter().flatten() {
            let Some(addition) = &plain.addition else { continue };
            let limit = if addition.subtracts { number(0) } else { ones(width) };
            let unsigned = bit(plain.value.clone(), width).chooses(limit, plain.value.clone());
            let signed = addition.overflow(addition.sum_sign()).chooses(nearest_signed(a), plain.value.clone());
            let is_signed = self.pins.is_signed(Side::Input, a.bits);
            let values = if is_signed { vec![signed] } else { vec![unsigned, signed] };
            formulas.extend(values.into_iter().map(|value| Formula {
                value,
                variety: Variety::Saturating,
                ..plain.clone()
            }));
        }
        formulas
    }

    /// `|a - b|`, alone or below its sign.
    fn magnitudes(&self, a: Word, b: Word) -> Vec<Formula> {
        let is_less = || a.whole().compared(Comparison::Less, b.whole());
        let magnitude = || is_less().chooses(b.whole() - a.whole(), a.whole() - b.whole());
        let formula = |top: Top, value: Operand| Formula {
            top,
            addition: self.addition(a, b, false, Some(number(1)), true),
            flags: vec![FlagKind::Negative.of(is_less())],
            ..Formula::of(Variety::Magnitude, Operation::Subtract, value)
        };
        let mut formulas = vec![formula(Top::Plain, magnitude())];
        if self.result.len() == a.width() + 1 {
            formulas.push(formula(Top::Borrow, Operand::concatenation([is_less(), magnitude()])));
            formulas.push(formula(Top::NoBorrow, Operand::concatenation([not(is_less()), magnitude()])));
        }
        formulas
    }

    /// The two words that three operands are reduced to. The carries may stand in their own places, one to the left.
    pub fn carry_save(&self) -> Vec<Formula> {
        let [a, b, c] = self.operands()[..] else { return Vec::new() };
        let most = || or(or(and(a.whole(), b.whole()), and(a.whole(), c.whole())), and(b.whole(), c.whole()));
        let lowest = self.carry_in().unwrap_or(Operand::bits([false]));
        let carries = [most(), Operand::concatenation([most(), lowest])];
        let sum = Formula::of(Variety::SavedSum, Operation::Add, a.whole() ^ b.whole() ^ c.whole());
        let carries = carries.map(|value| Formula::of(Variety::SavedCarries, Operation::Other, value));
        if a.width() > 1 { std::iter::once(sum).chain(carries).collect() } else { Vec::new() }
    }
}

impl Formula {
    pub(super) fn reversed(self) -> Formula {
        Formula { is_reversed: true, ..self }
    }
}
