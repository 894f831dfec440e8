//! Values as people write them: decimal, `0b`, `0x`, Verilog literals and bare bits.

use std::borrow::Cow;

use num_bigint::BigUint;

use super::{Bits, Encoding, Signed, Trit};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;

/// How to read digits that carry no prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Radix {
    Binary,
    Decimal,
    Hex,
}

/// Replaces the dashes that word processors put for a minus.
pub(crate) fn plain_minus(text: &str) -> Cow<'_, str> {
    const DASHES: [char; 7] = ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{ff0d}'];
    if text.is_ascii() { text.into() } else { text.replace(DASHES, "-").into() }
}

/// The bits of `digits` in radix 2, 8, 10 or 16, low first. In the powers of two a digit may be `x`.
pub(crate) fn digit_bits(digits: &str, radix: u32) -> Option<Vec<Trit>> {
    let digits = digits.replace('_', "");
    if digits.is_empty() || digits.len() > limits::BUS_BITS {
        return None;
    }
    if radix == 10 && !digits.eq_ignore_ascii_case("x") {
        let value = decimal(&digits)?;
        return Some(Bits::from_unsigned(&value, value.bits().max(1) as usize).to_vec());
    }
    let mut bits = Vec::new();
    for digit in digits.chars().rev() {
        let value = if digit.eq_ignore_ascii_case(&'x') { None } else { Some(digit.to_digit(radix)?) };
        bits.extend((0..radix.ilog2()).map(|at| value.map_or(Trit::X, |value| Trit::from(value >> at & 1 == 1))));
    }
    Some(bits)
}

fn decimal(digits: &str) -> Option<BigUint> {
    let plain = digits.len() <= limits::BUS_BITS && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
    plain.then(|| BigUint::parse_bytes(digits.as_bytes(), 10))?
}

/// The radix that a letter names in `0b`, `0x` or `8'h`.
pub(crate) fn radix_of(letter: char) -> Option<u32> {
    match letter.to_ascii_lowercase() {
        'b' => Some(2),
        'o' => Some(8),
        'd' => Some(10),
        'h' => Some(16),
        _ => None,
    }
}

/// Pads or trims `bits` to `width`; only leading zeros and x's may go. A leading x pads with x.
fn fit(mut bits: Vec<Trit>, width: usize) -> Option<Bits> {
    if bits.iter().skip(width).any(|&bit| bit == Trit::One) {
        return None;
    }
    let fill = if bits.last() == Some(&Trit::X) { Trit::X } else { Trit::Zero };
    bits.resize(width, fill);
    Some(bits.into_iter().collect())
}

/// Splits `0x2A` or `8'h2A` into its size, if it has one, its radix and its digits.
fn prefixed(text: &str) -> Option<(Option<usize>, u32, &str)> {
    if let Some((size, rest)) = text.split_once('\'') {
        let rest = rest.strip_prefix(['s', 'S']).unwrap_or(rest);
        let size = if size.is_empty() { None } else { Some(size.parse().ok().filter(|&n| n <= limits::BUS_BITS)?) };
        return Some((size, radix_of(rest.chars().next()?)?, &rest[1..]));
    }
    let radix = match text.get(..2)? {
        "0b" | "0B" => 2,
        "0o" | "0O" => 8,
        "0x" | "0X" => 16,
        _ => return None,
    };
    (text.len() > 2).then(|| (None, radix, &text[2..]))
}

/// Reads a value for a port of `width` bits.
///
/// With no `radix`, bare digits are bits if there are exactly `width` of them, and otherwise decimal. A negative
/// value is written in `encoding`, or two's complement; any other is the plain pattern, in BCD if `encoding` is.
pub(crate) fn parse(text: &str, width: usize, encoding: Option<Encoding>, radix: Option<Radix>) -> Result<Bits> {
    let text = plain_minus(text.trim());
    let bare = text.replace('_', "");
    if bare.len() == width
        && matches!(radix, None | Some(Radix::Binary))
        && let Ok(bits) = bare.parse()
    {
        return Ok(bits);
    }
    let shown = words::clip(&text);
    let malformed = || {
        let bits = words::count(width, "bit");
        Diagnostic::new(format!("`{shown}` is not a value"))
            .help(format!("write a decimal number, 0b..., 0x..., a Verilog literal or exactly {bits}"))
    };
    let too_wide = |bits: usize| Diagnostic::new(format!("{shown} does not fit in {}", words::count(bits, "bit")));
    let negative = bare.starts_with('-');
    let unsigned = bare.strip_prefix(['-', '+']).unwrap_or(&bare);
    let (size, base, digits) = match (prefixed(unsigned), radix) {
        // `0b1` is a number in a file of hexadecimal ones.
        (Some((None, 2, _)), Some(Radix::Hex)) if !unsigned.contains('\'') => (None, 16, unsigned),
        (Some(parts), _) => parts,
        (None, Some(Radix::Binary)) => (None, 2, unsigned),
        (None, Some(Radix::Hex)) => (None, 16, unsigned),
        (None, _) => (None, 10, unsigned),
    };
    let mut bits = digit_bits(digits, base).ok_or_else(malformed)?;
    if let Some(size) = size {
        bits = fit(bits, size).ok_or_else(|| too_wide(size))?.to_vec();
    }
    let encoding = encoding.unwrap_or_default();
    let places = width / encoding.place_bits();
    match Bits::from(&bits[..]).unsigned() {
        Some(magnitude) if negative => encoding
            .encode(&Signed { negative, magnitude }, places)
            .ok_or_else(|| out_of_range(&shown, encoding, places)),
        None if negative => Err(malformed()),
        Some(value) if base == 10 && encoding.is_decimal() => encoding
            .spell(&value, places)
            .ok_or_else(|| Diagnostic::new(format!("{shown} does not fit in {}", words::count(places, "digit")))),
        _ => fit(bits, width).ok_or_else(|| too_wide(width)),
    }
}

fn out_of_range(value: &str, encoding: Encoding, places: usize) -> Diagnostic {
    let (least, greatest) = encoding.range(places);
    let (least, greatest) = (words::clip(&least.to_string()), words::clip(&greatest.to_string()));
    let size = words::count(places, encoding.place_name());
    Diagnostic::new(format!(
        "{value} does not fit in {size} of {}, whose range is {least} to {greatest}",
        encoding.title()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, width: usize, encoding: Option<Encoding>) -> String {
        parse(text, width, encoding, None).map_or_else(|error| error.message().into(), |bits| bits.to_string())
    }

    #[test]
    fn every_notation_gives_the_same_bits() {
        for text in ["10", "1010", "10_10", "0b1010", "0xA", "0x0a", "4'b1010", "'d10", "8'h0A", "+10", "-6", "−6"] {
            assert_eq!(read(text, 4, None), "1010", "{text}");
        }
        assert_eq!(read("1x0X", 4, None), "1x0x");
        assert_eq!(read("0x10", 4, None), "0x10");
        assert_eq!(read("x", 4, None), "xxxx");
        assert_eq!(read("-1", 200, None), "1".repeat(200));
    }

    #[test]
    fn minus_one_follows_the_encoding() {
        assert_eq!(read("-1", 4, Some(Encoding::Twos)), "1111");
        assert_eq!(read("-1", 4, Some(Encoding::Ones)), "1110");
        assert_eq!(read("-1", 4, Some(Encoding::SignMagnitude)), "1001");
        assert_eq!(read("-1", 8, Some(Encoding::Nines)), "10011000");
        assert_eq!(read("-1", 8, Some(Encoding::Tens)), "10011001");
        assert_eq!(read("-0", 4, Some(Encoding::Ones)), "1111");
    }

    #[test]
    fn a_value_that_does_not_fit_is_never_cut() {
        for text in ["16", "-9", "0x1F", "0b10000", "2'd7", "101", "10101"] {
            assert!(read(text, 4, None).contains("does not fit"), "{text}");
        }
        assert!(read("-1", 4, Some(Encoding::Unsigned)).contains("0 to 15"));
        assert!(read("100", 8, Some(Encoding::Tens)).contains("2 digits"));
        for text in ["", "-", "0b", "0b12", "4'q1", "1.5", "--1", "-x", "é'é"] {
            assert!(read(text, 4, None).contains("not a value"), "{text}");
        }
    }
}
