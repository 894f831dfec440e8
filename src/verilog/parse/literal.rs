//! Number and string literals.

use super::super::ast::{Form, Literal};
use crate::diagnostic::words;
use crate::limits;
use crate::number::{Trit, literal};
use crate::rtl::Digit;

fn decimal_digits(text: &str) -> Option<Vec<Digit>> {
    let bits = literal::digit_bits(text, 10).filter(|bits| !bits.contains(&Trit::X))?;
    Some(bits.into_iter().map(|bit| Digit::from(bit == Trit::One)).collect())
}

pub(super) fn decimal(text: &str) -> Result<Form, String> {
    if let Ok(small) = text.parse().or_else(|_| text.replace('_', "").parse()) {
        return Ok(Form::Small(small));
    }
    let digits =
        decimal_digits(text).filter(|digits| digits.len() < limits::BUS_BITS).ok_or("this number is too long")?;
    Ok(Form::Literal(Box::new(Literal { width: digits.len() + 1, digits, signed: true, sized: false, fills: false })))
}

/// `'hFF`, `'sd3` or `'1`, after its size if it has one.
pub(super) fn based(size: Option<&str>, text: &str) -> Result<Form, String> {
    let text = text[1..].to_lowercase().replace([' ', '\t', '_'], "");
    let (signed, text) = text.strip_prefix('s').map_or((false, &text[..]), |rest| (true, rest));
    let radix = text.chars().next().and_then(literal::radix_of);
    let written = if radix.is_some() { &text[1..] } else { text };
    let digit = |c: char, at: u32| match c {
        'x' => Some(Digit::X),
        'z' | '?' => Some(Digit::Z),
        _ => Some(Digit::from(c.to_digit(radix.unwrap_or(2))? >> at & 1 == 1)),
    };
    let digits = match radix {
        Some(10) if !matches!(written, "x" | "z" | "?") => decimal_digits(written),
        _ => written.chars().rev().flat_map(|c| (0..radix.unwrap_or(2).ilog2()).map(move |at| digit(c, at))).collect(),
    };
    let digits: Vec<Digit> =
        digits.filter(|digits| !digits.is_empty()).ok_or("this number has a digit that its base does not")?;
    let width = match (size, radix) {
        (Some(_), None) => return Err("this number lacks its base, as in `1'b0`".into()),
        (Some(size), _) => size.replace('_', "").parse().unwrap_or(usize::MAX),
        (None, None) => 1,
        (None, _) => digits.len().max(32),
    };
    if !(1..=limits::BUS_BITS).contains(&width) {
        return Err(format!("a number has 1 to {} bits", words::grouped(limits::BUS_BITS)));
    }
    let fills = size.is_none() && (radix.is_none() || matches!(digits.last(), Some(Digit::X | Digit::Z)));
    Ok(Form::Literal(Box::new(Literal { digits, width, signed, sized: size.is_some(), fills })))
}

/// The bytes of a string, with its escapes worked out.
fn unescaped(text: &str) -> Vec<u8> {
    /// Takes up to `most` digits from the start of `rest`.
    fn number(rest: &mut &[u8], radix: u32, most: usize) -> u8 {
        let digits: Vec<u32> = rest.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix)).collect();
        *rest = &rest[digits.len()..];
        digits.iter().fold(0, |value, digit| value * radix + digit) as u8
    }
    let mut rest = text.as_bytes();
    let mut bytes = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        bytes.push(match (byte, rest) {
            (b'\\', [b'0'..=b'7', ..]) => number(&mut rest, 8, 3),
            (b'\\', [b'x', digit, ..]) if digit.is_ascii_hexdigit() => {
                rest = &rest[1..];
                number(&mut rest, 16, 2)
            }
            (b'\\', [letter, after @ ..]) => {
                rest = after;
                match letter {
                    b'a' => 0x07,
                    b't' => b'\t',
                    b'n' => b'\n',
                    b'v' => 0x0b,
                    b'f' => 0x0c,
                    &itself => itself,
                }
            }
            _ => byte,
        });
    }
    bytes
}

/// Eight bits per character.
pub(super) fn string(text: &str) -> Form {
    let bytes = unescaped(text);
    let digits = bytes.iter().rev().flat_map(|byte| (0..8).map(move |at| Digit::from(byte >> at & 1 == 1))).collect();
    Form::Literal(Box::new(Literal { digits, width: 8 * bytes.len().max(1), signed: false, sized: true, fills: false }))
}
