//! A formula's value on many samples at once. This only picks the formula to prove: it is never a verdict.

use super::lanes::{Bit, Lanes};
use crate::netlist::Side;
use crate::rtl::{Comparison, Connective, Digit, Expr, Extension, Form, Frame, Operator, Place, Reduction, Unary};

/// What the ports hold.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub frame: &'a Frame<'a>,
    pub inputs: &'a [Lanes],
    pub outputs: &'a [Bit],
}

/// A value that is x in all of its bits or in none, lane by lane, as the result of arithmetic is.
struct Number {
    bits: Vec<Lanes>,
    unknown: Lanes,
}

impl Number {
    fn spread(self) -> Vec<Bit> {
        self.bits.into_iter().map(|value| Bit { value, unknown: self.unknown }).collect()
    }
}

impl Values<'_> {
    pub fn of(&self, expr: &Expr) -> Vec<Bit> {
        let width = expr.ty.width;
        match &expr.form {
            Form::Integer(value) => (0..width).map(|at| Lanes::all(value >> at.min(63) & 1 == 1).into()).collect(),
            Form::Digits(digits) => {
                let bit =
                    |&digit: &Digit| if digit == Digit::X { Bit::X } else { Lanes::all(digit == Digit::One).into() };
                digits.iter().map(bit).collect()
            }
            Form::Read(place) => self.read(place),
            Form::Extend(extension, value) => {
                let mut bits = self.of(value);
                let sign = bits.last().copied().filter(|_| *extension == Extension::Sign);
                bits.resize(width, sign.unwrap_or(Lanes::NONE.into()));
                bits
            }
            Form::Cast(value) => self.of(value).into_iter().take(width).collect(),
            Form::Concatenation(parts) => parts.iter().flat_map(|part| self.of(part)).collect(),
            Form::Repeat(value) => self.of(value).into_iter().cycle().take(width).collect(),
            Form::Conditional(conditional) => {
                let mut result = self.of(&conditional.otherwise);
                for arm in conditional.arms.iter().rev() {
                    let holds = any(&self.number(&arm.condition).bits);
                    for (bit, chosen) in result.iter_mut().zip(self.of(&arm.value)) {
                        bit.value = holds.picks(chosen.value, bit.value);
                        bit.unknown = holds.picks(chosen.unknown, bit.unknown);
                    }
                }
                result
            }
            Form::Unary(..) | Form::Reduce(..) | Form::Chain(_) | Form::Compare(_) | Form::Logical(_) => {
                self.number(expr).spread()
            }
            Form::Call(..) | Form::Late(_) => vec![Bit::X; width],
        }
    }

    fn read(&self, place: &Place) -> Vec<Bit> {
        let term = self.frame.term(place.variable);
        let mut bits = &term.bits[..];
        if let (Some(select), Some(bounds)) = (place.selects.first(), term.bounds) {
            let named = bounds.offset(select.index.plain_integer().unwrap_or(bounds.lsb).into()) as usize;
            bits = &bits[named - select.below..][..select.length];
        }
        let value = |&bit: &usize| if term.side == Side::Input { self.inputs[bit].into() } else { self.outputs[bit] };
        bits.iter().map(value).collect()
    }

    fn number(&self, expr: &Expr) -> Number {
        match &expr.form {
            Form::Unary(operator, value) => {
                let Number { bits, unknown } = self.number(value);
                let bits = match operator {
                    Unary::Not => inverted(&bits),
                    Unary::Negate => subtract(&vec![Lanes::NONE; bits.len()], &bits).bits,
                    _ => bits,
                };
                Number { bits, unknown }
            }
            Form::Reduce(reduction, value) => {
                let Number { bits, unknown } = self.number(value);
                Number { bits: vec![reduce(*reduction, &bits)], unknown }
            }
            Form::Chain(chain) => chain.steps.iter().fold(self.number(&chain.first), |total, step| {
                let operand = self.number(&step.operand);
                let is_undefined = matches!(step.operator, Operator::Divide | Operator::Remainder);
                let undefined = if is_undefined { !any(&operand.bits) } else { Lanes::NONE };
                let bits = binary(step.operator, &total.bits, &operand.bits, chain.first.ty.signed);
                Number { bits, unknown: total.unknown | operand.unknown | undefined }
            }),
            Form::Compare(compare) => {
                let (a, b) = (self.number(&compare.first), self.number(&compare.step.operand));
                let unknown = a.unknown | b.unknown;
                Number { bits: vec![compared(compare.step.operator, a.bits, b.bits, compare.first.ty.signed)], unknown }
            }
            Form::Logical(logical) => logical.steps.iter().fold(self.number(&logical.first), |so_far, step| {
                let next = self.number(&step.operand);
                let (a, b) = (any(&so_far.bits), any(&next.bits));
                let holds = if step.operator == Connective::And { a & b } else { a | b };
                Number { bits: vec![holds], unknown: so_far.unknown | next.unknown }
            }),
            _ => {
                let bits = self.of(expr);
                let unknown = bits.iter().fold(Lanes::NONE, |unknown, bit| unknown | bit.unknown);
                Number { bits: bits.iter().map(|bit| bit.value).collect(), unknown }
            }
        }
    }
}

fn any(bits: &[Lanes]) -> Lanes {
    bits.iter().fold(Lanes::NONE, |any, &bit| any | bit)
}

fn inverted(bits: &[Lanes]) -> Vec<Lanes> {
    bits.iter().map(|&bit| !bit).collect()
}

fn reduce(reduction: Reduction, bits: &[Lanes]) -> Lanes {
    let parity = || bits.iter().fold(Lanes::NONE, |parity, &bit| parity ^ bit);
    match reduction {
        Reduction::All => !any(&inverted(bits)),
        Reduction::NotAll => any(&inverted(bits)),
        Reduction::Any => any(bits),
        Reduction::NotAny | Reduction::IsZero => !any(bits),
        Reduction::Parity => parity(),
        Reduction::NotParity => !parity(),
    }
}

pub(super) struct Sum {
    pub bits: Vec<Lanes>,
    carry: Lanes,
}

fn add(a: &[Lanes], b: &[Lanes], mut carry: Lanes) -> Sum {
    let mut bits = Vec::with_capacity(a.len());
    for (&a, &b) in a.iter().zip(b) {
        bits.push(a ^ b ^ carry);
        carry = (a ^ b).picks(carry, a);
    }
    Sum { bits, carry }
}

/// Its carry is 1 where nothing is borrowed.
pub(super) fn subtract(a: &[Lanes], b: &[Lanes]) -> Sum {
    add(a, &inverted(b), Lanes::ALL)
}

fn compared(comparison: Comparison, mut a: Vec<Lanes>, mut b: Vec<Lanes>, signed: bool) -> Lanes {
    if let (true, Some(a_sign), Some(b_sign)) = (signed, a.last_mut(), b.last_mut()) {
        std::mem::swap(a_sign, b_sign);
    }
    let Sum { bits, carry: at_least } = subtract(&a, &b);
    let differs = any(&bits);
    match comparison {
        Comparison::Equal | Comparison::Identical => !differs,
        Comparison::Unequal | Comparison::NotIdentical => differs,
        Comparison::Less => !at_least,
        Comparison::AtMost => !(at_least & differs),
        Comparison::Greater => at_least & differs,
        Comparison::AtLeast => at_least,
    }
}

fn binary(operator: Operator, a: &[Lanes], b: &[Lanes], signed: bool) -> Vec<Lanes> {
    let each = |gate: fn(Lanes, Lanes) -> Lanes| a.iter().zip(b).map(|(&a, &b)| gate(a, b)).collect();
    match operator {
        Operator::And => each(|a, b| a & b),
        Operator::Or => each(|a, b| a | b),
        Operator::Xor => each(|a, b| a ^ b),
        Operator::Nand => each(|a, b| !(a & b)),
        Operator::Nor => each(|a, b| !(a | b)),
        Operator::Xnor => each(|a, b| !(a ^ b)),
        Operator::Add => add(a, b, Lanes::NONE).bits,
        Operator::Subtract => subtract(a, b).bits,
        Operator::Multiply => multiply(a, b),
        Operator::Divide => divide(a, b).quotient,
        Operator::Remainder => divide(a, b).remainder,
        Operator::ShiftLeft => {
            let mirrored: Vec<Lanes> = a.iter().rev().copied().collect();
            shift_right(mirrored, b, Lanes::NONE).into_iter().rev().collect()
        }
        Operator::ShiftRightArithmetic if signed => shift_right(a.to_vec(), b, a[a.len() - 1]),
        Operator::ShiftRight | Operator::ShiftRightArithmetic => shift_right(a.to_vec(), b, Lanes::NONE),
        // No formula has a power in it.
        Operator::Power => a.to_vec(),
    }
}

fn multiply(a: &[Lanes], b: &[Lanes]) -> Vec<Lanes> {
    let mut product = vec![Lanes::NONE; a.len()];
    for (shift, &bit) in b.iter().enumerate().filter(|&(_, &bit)| bit != Lanes::NONE) {
        let row: Vec<Lanes> = a.iter().map(|&a| a & bit).collect();
        let upper = add(&product[shift..], &row, Lanes::NONE).bits;
        product[shift..].copy_from_slice(&upper);
    }
    product
}

struct Division {
    quotient: Vec<Lanes>,
    remainder: Vec<Lanes>,
}

/// Of unsigned numbers.
fn divide(a: &[Lanes], b: &[Lanes]) -> Division {
    let divisor = [b, &[Lanes::NONE]].concat();
    let mut quotient = vec![Lanes::NONE; a.len()];
    let mut remainder = vec![Lanes::NONE; divisor.len()];
    for (at, &bit) in a.iter().enumerate().rev() {
        remainder.rotate_right(1);
        remainder[0] = bit;
        let Sum { bits, carry: fits } = subtract(&remainder, &divisor);
        quotient[at] = fits;
        remainder.iter_mut().zip(bits).for_each(|(old, new)| *old = fits.picks(new, *old));
    }
    remainder.pop();
    Division { quotient, remainder }
}

fn shift_right(mut bits: Vec<Lanes>, amount: &[Lanes], fill: Lanes) -> Vec<Lanes> {
    for (stage, &enable) in amount.iter().enumerate().filter(|&(_, &bit)| bit != Lanes::NONE) {
        let distance = 1usize << stage.min(30);
        for at in 0..bits.len() {
            bits[at] = enable.picks(bits.get(at + distance).copied().unwrap_or(fill), bits[at]);
        }
    }
    bits
}
