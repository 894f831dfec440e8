//! Values that are known while the circuit is built: indices, parameters and delays.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use super::super::ast::{Expr, Form};
use super::scope::{Entity, Storage};
use super::{Elaborator, Word};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::netlist::{Delay, Net};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    /// Bits, and whether they are signed.
    Bits(Word, bool),
    /// The bits of an `f64`.
    Real(u64),
}

pub(super) fn is_constant(bits: &[Net]) -> bool {
    bits.iter().all(|bit| bit.constant().is_some())
}

pub(super) fn resized(mut bits: Word, width: usize, signed: bool) -> Word {
    let fill = bits.last().copied().filter(|_| signed).unwrap_or(Net::ZERO);
    bits.resize(width, fill);
    bits
}

pub(super) fn from_i64(value: i64, width: usize) -> Word {
    (0..width).map(|at| Net::from(value >> at.min(63) & 1 == 1)).collect()
}

/// The value of bits that are all 0 or 1. One that does not fit comes out as the nearest that does.
pub(super) fn to_i64(bits: &[Net], signed: bool) -> Option<i64> {
    let start = if signed && bits.last() == Some(&Net::ONE) { -1 } else { 0 };
    let step = |value: i64, &bit: &Net| (bit <= Net::ONE).then(|| value.saturating_mul(2).saturating_add(bit.0.into()));
    bits.iter().rev().try_fold(start, step).map(|value| value.clamp(-(1 << 60), 1 << 60))
}

fn to_big(bits: &[Net], signed: bool) -> BigInt {
    let digits: Vec<u8> = bits.iter().map(|bit| bit.0 as u8).collect();
    let value = BigInt::from_radix_le(Sign::Plus, &digits, 2).unwrap_or_default();
    if signed && bits.last() == Some(&Net::ONE) { value - (BigInt::one() << bits.len()) } else { value }
}

/// `a * b`, `a / b`, `a % b` or `a ** b` of bits that are all 0 or 1, as wide as `a`.
pub(super) fn arithmetic(operator: &str, (a, a_signed): (&[Net], bool), (b, b_signed): (&[Net], bool)) -> Word {
    let (width, a, b) = (a.len(), to_big(a, a_signed), to_big(b, b_signed));
    let modulus = BigInt::one() << width;
    let value = match operator {
        "*" => Some(a * b),
        "/" => (!b.is_zero()).then(|| a / b),
        "%" => (!b.is_zero()).then(|| a % b),
        _ if !b.is_negative() || a.abs().is_one() => Some(a.modpow(&b.abs(), &modulus)),
        _ => (!a.is_zero()).then(BigInt::zero),
    };
    let value = value.map(|value| if value.is_negative() { value % &modulus + modulus } else { value });
    (0..width as u64).map(|at| value.as_ref().map_or(Net::X, |value| value.bit(at).into())).collect()
}

pub(super) fn clog2(bits: &[Net]) -> Word {
    let value: BigInt = to_big(bits, false) - 1;
    from_i64(if value.is_negative() { 0 } else { value.bits() as i64 }, 32)
}

pub(super) fn not_constant(span: Span) -> Diagnostic {
    Diagnostic::at(span, "this must be a constant, with no x in it")
}

impl Elaborator<'_, '_> {
    /// The quick way with plain integers, which nearly all indices are.
    pub(super) fn small(&mut self, expr: &Expr) -> Option<i32> {
        self.design.spend(10, expr.span).ok()?;
        match &expr.form {
            &Form::Small(value) => Some(value),
            &Form::Name(symbol) => match self.scopes.get(symbol)? {
                Entity::Variable(index) if let Storage::Integer(value) = self.scopes[index].storage => Some(value),
                _ => None,
            },
            Form::Chain(chain) => {
                chain.rest.iter().try_fold(self.small(&chain.first)?, |a, (operator, _, b)| match *operator {
                    "+" => a.checked_add(self.small(b)?),
                    "-" => a.checked_sub(self.small(b)?),
                    "*" => a.checked_mul(self.small(b)?),
                    "/" => a.checked_div(self.small(b)?),
                    "%" => a.checked_rem(self.small(b)?),
                    _ => None,
                })
            }
            _ => None,
        }
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Result<i64> {
        if let Some(value) = self.small(expr) {
            return Ok(value.into());
        }
        let (bits, signed) = self.alone(expr)?;
        to_i64(&bits, signed).ok_or_else(|| not_constant(expr.span))
    }

    /// Whether the condition of a loop holds.
    pub(super) fn holds(&mut self, condition: &Expr) -> Result<bool> {
        if let Form::Chain(chain) = &condition.form
            && let [(operator @ ("<" | "<=" | ">" | ">="), _, second)] = &chain.rest[..]
            && let Some((a, b)) = self.small(&chain.first).zip(self.small(second))
        {
            return Ok(if a == b { operator.ends_with('=') } else { (a < b) == operator.starts_with('<') });
        }
        match self.truth(condition)? {
            truth @ (Net::ZERO | Net::ONE) => Ok(truth == Net::ONE),
            _ => Err(Diagnostic::at(condition.span, "a loop is unrolled, so its condition cannot depend on a signal")),
        }
    }

    /// The value for a parameter of at least this width.
    pub(super) fn constant(&mut self, expr: &Expr, width: usize) -> Result<Constant> {
        if self.is_real(expr) {
            return self.real(expr).map(|value| Constant::Real(value.to_bits()));
        }
        let size = self.size(expr)?;
        let bits = self.value(expr, size.width.max(width), size.signed)?;
        if is_constant(&bits) { Ok(Constant::Bits(bits, size.signed)) } else { Err(not_constant(expr.span)) }
    }

    fn is_real(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Real(_) => true,
            &Form::Name(symbol) => matches!(self.scopes.get(symbol), Some(Entity::Real(_))),
            Form::Chain(chain) => {
                self.is_real(&chain.first) || chain.rest.iter().any(|(_, _, next)| self.is_real(next))
            }
            _ => false,
        }
    }

    fn real(&mut self, expr: &Expr) -> Result<f64> {
        match &expr.form {
            &Form::Real(value) => Ok(value),
            &Form::Name(symbol) if let Some(Entity::Real(index)) = self.scopes.get(symbol) => {
                Ok(self.scopes.reals[index as usize])
            }
            Form::Chain(chain) if self.is_real(expr) => {
                chain.rest.iter().try_fold(self.real(&chain.first)?, |a, (operator, span, b)| {
                    self.design.spend(100, *span)?;
                    match *operator {
                        "+" => Ok(a + self.real(b)?),
                        "-" => Ok(a - self.real(b)?),
                        "*" => Ok(a * self.real(b)?),
                        "/" => Ok(a / self.real(b)?),
                        _ => Err(Diagnostic::at(*span, format!("`{operator}` on real numbers is not supported"))),
                    }
                })
            }
            _ => self.integer(expr).map(|value| value as f64),
        }
    }

    /// Rise and fall in the circuit's time unit, if any are given. A third, to turn off, has no use here.
    pub(super) fn delay<'e>(&mut self, delays: impl IntoIterator<Item = &'e Expr>) -> Result<Option<Delay>> {
        let mut times = delays.into_iter().map(|expr| self.time(expr));
        let Some(rise) = times.next().transpose()? else { return Ok(None) };
        Ok(Some(Delay { rise, fall: times.next().transpose()?.unwrap_or(rise) }))
    }

    fn time(&mut self, expr: &Expr) -> Result<u32> {
        let tick = self.design.time_unit.unwrap_or(0);
        let (unit, precision) =
            self.module.settings.timescale.map_or((tick, tick), |(unit, precision)| (unit, precision.max(tick)));
        let steps = self.real(expr)? * 10f64.powi((unit - precision).into());
        if (steps - steps.round()).abs() > 1e-6 {
            self.design
                .warn(expr.span, || Diagnostic::new("this delay is rounded").help("a finer `timescale keeps it"));
        }
        let ticks = steps.round() * 10f64.powi((precision - tick).into());
        if !(0.0..=u32::MAX.into()).contains(&ticks) {
            return Err(Diagnostic::at(expr.span, format!("a delay is 0 to {} time units", words::grouped(u32::MAX))));
        }
        Ok(ticks.round() as u32)
    }
}
