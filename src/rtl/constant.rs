//! Values that are known while the circuit is built.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use super::expr::{Comparison, Digit, Expr, Form, Operator, Type, Unary};
use crate::diagnostic::Span;
use crate::netlist::Net;

/// Nets, low bit first.
pub(crate) type Word = smallvec::SmallVec<[Net; 4]>;

/// Nets that stand for a number.
#[derive(Clone, Copy)]
pub(super) struct Number<'a> {
    pub bits: &'a [Net],
    pub signed: bool,
}

pub(super) fn is_constant(bits: &[Net]) -> bool {
    bits.iter().all(|bit| bit.constant().is_some())
}

pub(crate) fn resized(mut bits: Word, width: usize, signed: bool) -> Word {
    let fill = bits.last().copied().filter(|_| signed).unwrap_or(Net::ZERO);
    bits.resize(width, fill);
    bits
}

pub(super) fn from_i64(value: i64, width: usize) -> Word {
    (0..width).map(|at| Net::from(value >> at.min(63) & 1 == 1)).collect()
}

/// The value of bits that are all 0 or 1. One that does not fit comes out as the nearest that does.
pub(crate) fn to_i64(bits: &[Net], signed: bool) -> Option<i64> {
    let mut value: i64 = if signed && bits.last() == Some(&Net::ONE) { -1 } else { 0 };
    for bit in bits.iter().rev() {
        value = value.saturating_mul(2).saturating_add(bit.constant()?.known()?.into());
    }
    Some(value.clamp(-(1 << 60), 1 << 60))
}

impl Number<'_> {
    fn big(self) -> BigInt {
        let digits: Vec<u8> = self.bits.iter().map(|&bit| u8::from(bit == Net::ONE)).collect();
        let value = BigInt::from_radix_le(Sign::Plus, &digits, 2).unwrap_or_default();
        let is_negative = self.signed && self.bits.last() == Some(&Net::ONE);
        if is_negative { value - (BigInt::one() << self.bits.len()) } else { value }
    }
}

/// A product, quotient, remainder or power of bits that are all 0 or 1, as wide as `a`. It is x where it has no value.
pub(super) fn arithmetic(operator: Operator, a: Number, b: Number) -> Word {
    let width = a.bits.len();
    let (a, b) = (a.big(), b.big());
    let modulus = BigInt::one() << width;
    let value = match operator {
        Operator::Multiply => Some(a * b),
        Operator::Divide => (!b.is_zero()).then(|| a / b),
        Operator::Remainder => (!b.is_zero()).then(|| a % b),
        _ if !b.is_negative() || a.abs().is_one() => Some(a.modpow(&b.abs(), &modulus)),
        _ => (!a.is_zero()).then(BigInt::zero),
    };
    let value = value.map(|value| if value.is_negative() { value % &modulus + modulus } else { value });
    (0..width as u64).map(|at| value.as_ref().map_or(Net::X, |value| value.bit(at).into())).collect()
}

/// How many bits it takes to number `count` things, if `count` is all 0s and 1s.
pub(crate) fn clog2(count: &[Net]) -> Option<i64> {
    let greatest: BigInt = Number { bits: count, signed: false }.big() - 1;
    count.iter().all(|&bit| bit <= Net::ONE).then(|| if greatest.is_negative() { 0 } else { greatest.bits() as i64 })
}

impl Expr {
    /// The constant with these bits.
    pub fn constant(bits: &[Net], signed: bool, span: Span) -> Expr {
        let digit = |&bit: &Net| if bit == Net::X { Digit::X } else { Digit::from(bit == Net::ONE) };
        Expr { form: Form::Digits(bits.iter().map(digit).collect()), ty: Type { width: bits.len(), signed }, span }
    }

    /// Its value, if it is plain arithmetic on 32-bit integers that never overflows, as nearly all indices are.
    pub fn plain_integer(&self) -> Option<i32> {
        match &self.form {
            _ if self.ty != Type::INTEGER => None,
            &Form::Integer(value) => value.try_into().ok(),
            Form::Unary(Unary::Negate, value) => value.plain_integer()?.checked_neg(),
            Form::Chain(chain) => chain.steps.iter().try_fold(chain.first.plain_integer()?, |a, step| {
                let b = step.operand.plain_integer()?;
                match step.operator {
                    Operator::Add => a.checked_add(b),
                    Operator::Subtract => a.checked_sub(b),
                    Operator::Multiply => a.checked_mul(b),
                    Operator::Divide => a.checked_div(b),
                    Operator::Remainder => a.checked_rem(b),
                    _ => None,
                }
            }),
            _ => None,
        }
    }

    /// Whether it holds, if it compares [plain integers](Self::plain_integer).
    pub(super) fn plain_truth(&self) -> Option<bool> {
        let Form::Compare(compare) = &self.form else { return None };
        let order = compare.first.plain_integer()?.cmp(&compare.step.operand.plain_integer()?);
        Some(match compare.step.operator {
            Comparison::Equal | Comparison::Identical => order.is_eq(),
            Comparison::Unequal | Comparison::NotIdentical => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        })
    }
}
