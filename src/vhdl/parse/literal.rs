//! The values of numbers, times and bit strings.

use num_bigint::BigUint;

use super::super::ast::Form;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;

/// Converting a decimal takes time that grows with the square of its length.
const DECIMAL_DIGITS: usize = 20_000;

pub(super) fn number(text: &str, span: Span) -> Result<Form> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let form = if text.contains('.') { text.parse().ok().map(Form::Real) } else { integer(&text).map(Form::Integer) };
    form.ok_or_else(|| Diagnostic::at(span, "this number is malformed or too large"))
}

fn integer(text: &str) -> Option<i64> {
    let (radix, digits, exponent) = match text.split('#').collect::<Vec<_>>()[..] {
        [radix, digits, exponent] => (radix.parse().ok()?, digits, exponent.trim_start_matches('e')),
        _ => text.split_once('e').map_or((10, text, ""), |(digits, exponent)| (10, digits, exponent)),
    };
    let radix = Some(radix).filter(|radix| (2..=16).contains(radix))?;
    let exponent = if exponent.is_empty() { 0 } else { exponent.parse().ok()? };
    i64::from_str_radix(digits, radix).ok()?.checked_mul(i64::from(radix).checked_pow(exponent)?)
}

/// The femtoseconds in a unit of time.
pub(super) fn time_unit(name: &str) -> Option<f64> {
    let units =
        [("fs", 1.0), ("ps", 1e3), ("ns", 1e6), ("us", 1e9), ("ms", 1e12), ("sec", 1e15), ("min", 6e16), ("hr", 36e17)];
    units.iter().find(|(unit, _)| *unit == name).map(|&(_, femtoseconds)| femtoseconds)
}

/// The greatest power of ten of a second, up to `unit`, that `time` is a whole number of. Both are in femtoseconds.
pub(super) fn resolution(time: f64, unit: f64) -> i8 {
    let divides = |&power: &i8| {
        let step = 10f64.powi(i32::from(power) + 15);
        step <= unit * 1.5 && (time / step - (time / step).round()).abs() < 1e-6
    };
    (-15..=0).rev().find(divides).unwrap_or(-15)
}

/// The digits, leftmost first, that a literal such as `x"F0"` or `6sb"10"` stands for.
pub(super) fn bit_string(text: &str, span: Span) -> Result<String> {
    let (prefix, digits) = text.trim_end_matches('"').split_once('"').unwrap_or((text.trim_end_matches('"'), ""));
    let (prefix, digits) = (prefix.to_ascii_lowercase(), digits.replace('_', ""));
    let base = prefix.trim_start_matches(|c: char| c.is_ascii_digit());
    let malformed = || Diagnostic::at(span, "this has a digit that its base does not");
    let bits = match base.chars().last() {
        Some('d') if digits.len() > DECIMAL_DIGITS => {
            return Err(Diagnostic::past_limit(span, "this decimal is too long; write it in hexadecimal"));
        }
        Some('d') => format!("{:b}", digits.parse::<BigUint>().map_err(|_| malformed())?),
        Some('x') => expanded(&digits, 4).ok_or_else(malformed)?,
        Some('o') => expanded(&digits, 3).ok_or_else(malformed)?,
        _ => expanded(&digits, 1).ok_or_else(malformed)?,
    };
    match &prefix[..prefix.len() - base.len()] {
        "" => Ok(bits),
        length => fitted(&bits, length.parse().unwrap_or(usize::MAX), base.starts_with('s'), span),
    }
}

fn expanded(digits: &str, bits: usize) -> Option<String> {
    let each = digits.chars().map(|digit| match digit.to_digit(1 << bits) {
        Some(value) => Some(format!("{value:0bits$b}")),
        None => "UXZWLH-".contains(digit).then(|| digit.to_string().repeat(bits)),
    });
    each.collect()
}

fn fitted(bits: &str, length: usize, is_signed: bool, span: Span) -> Result<String> {
    if length > limits::BUS_BITS {
        let limit = words::grouped(limits::BUS_BITS);
        return Err(Diagnostic::past_limit(span, format!("this is past the limit of {limit} bits in a bus")));
    }
    let (dropped, kept) = bits.split_at(bits.len().saturating_sub(length));
    let fill = kept.chars().next().filter(|_| is_signed).unwrap_or('0');
    if dropped.chars().any(|digit| digit != fill) {
        return Err(Diagnostic::at(span, format!("this value does not fit in {}", words::count(length, "bit"))));
    }
    Ok(fill.to_string().repeat(length - kept.len()) + kept)
}
