//! Values as people write them: decimal, bare bits, and digits that say their base.

use std::borrow::Cow;

use num_bigint::BigUint;

use super::numeral::Numeral;
pub(crate) use super::numeral::radix_of;
use super::{Bits, Encoding, Signed, Trit};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;

/// How to read digits that do not say their base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// Base 2.
    Binary,
    /// Base 10.
    Decimal,
    /// Base 16.
    Hex,
}

/// Replaces the dashes that word processors put for a minus.
pub(crate) fn plain_minus(text: &str) -> Cow<'_, str> {
    const DASHES: [char; 7] = ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{ff0d}'];
    if text.is_ascii() { text.into() } else { text.replace(DASHES, "-").into() }
}

/// The bits of `digits` in a radix up to 36, low first. In the powers of two a digit may be `x`.
pub(crate) fn digit_bits(digits: &str, radix: u32) -> Option<Vec<Trit>> {
    let digits = digits.replace('_', "");
    if digits.is_empty() || digits.len() > limits::BUS_BITS {
        return None;
    }
    if !radix.is_power_of_two() && !digits.eq_ignore_ascii_case("x") {
        if !digits.chars().all(|digit| digit.is_digit(radix)) {
            return None;
        }
        let value = BigUint::parse_bytes(digits.as_bytes(), radix)?;
        return Some(Bits::from_unsigned(&value, value.bits().max(1) as usize).to_vec());
    }
    let mut bits = Vec::new();
    for digit in digits.chars().rev() {
        let value = if digit.eq_ignore_ascii_case(&'x') { None } else { Some(digit.to_digit(radix)?) };
        bits.extend((0..radix.ilog2()).map(|at| value.map_or(Trit::X, |value| Trit::from(value >> at & 1 == 1))));
    }
    Some(bits)
}

/// Pads or trims `bits` to `width`; only leading zeros and x's may go. A leading x pads with x.
pub(crate) fn fit(mut bits: Vec<Trit>, width: usize) -> Option<Bits> {
    if bits.iter().skip(width).any(|&bit| bit == Trit::One) {
        return None;
    }
    let fill = if bits.last() == Some(&Trit::X) { Trit::X } else { Trit::Zero };
    bits.resize(width, fill);
    Some(bits.into_iter().collect())
}

/// The digits of `unsigned` and their base, which is `radix` or ten if they do not say.
fn numeral(unsigned: &str, radix: Option<Radix>) -> Numeral {
    let is_made_of = |base: u32| unsigned.chars().all(|c| c == '_' || c.is_digit(base));
    let bare = |base: u32| Numeral { radix: base, digits: unsigned.replace('_', ""), size: None, is_signed: false };
    match radix {
        // `0b1` and `1d` are numbers in a file of hexadecimal ones.
        Some(Radix::Hex) if is_made_of(16) => bare(16),
        Some(Radix::Hex) => Numeral::parse(unsigned).unwrap_or_else(|| bare(16)),
        Some(Radix::Binary) if is_made_of(2) => bare(2),
        Some(Radix::Binary) => Numeral::parse(unsigned).unwrap_or_else(|| bare(2)),
        _ if unsigned.bytes().all(|byte| byte.is_ascii_digit()) => bare(10),
        _ => Numeral::parse(unsigned).unwrap_or_else(|| bare(10)),
    }
}

/// Whether a wide enough port would take `text`.
pub(crate) fn is_value(text: &str) -> bool {
    let numeral = numeral(text.strip_prefix(['-', '+']).unwrap_or(text), None);
    // Words such as `each` and `bad` end in a letter that names a base.
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let is_pattern = !text.is_empty() && text.bytes().all(|byte| Trit::from_ascii(byte).is_some());
    is_pattern || (has_digit && digit_bits(&numeral.digits, numeral.radix).is_some())
}

/// Whether [`parse`] takes `text` as decimal on a port of `width` bits, though it looks binary.
pub(crate) fn looks_binary(text: &str, width: usize) -> bool {
    let digits = text.trim().replace('_', "");
    let is_zeros_and_ones = digits.bytes().all(|byte| matches!(byte, b'0' | b'1'));
    // `10` and `11` are too ordinary to remark on, and `001` is one either way.
    let is_telling = digits.len() > 2 && digits.trim_start_matches('0').len() > 1;
    is_zeros_and_ones && is_telling && digits.len() != width && Numeral::parse(text).is_none()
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
    let negative = text.starts_with('-');
    let Numeral { radix: base, digits, size, .. } = numeral(text.strip_prefix(['-', '+']).unwrap_or(&text), radix);
    let mut bits = digit_bits(&digits, base).ok_or_else(malformed)?;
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
    let least = words::clip(&least.to_string());
    let greatest = words::clip(&greatest.to_string());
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
        for text in ["1010_2", "1010₂", "(1010)_2", "1010b", "0Ah", "A_16", "12_8", "101_3", "-110_2"] {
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
