//! Reading one side of a sum: as a value, or as a raw pattern.

use num_bigint::BigUint;
use num_traits::Zero;

use super::Layout;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, words};
use crate::limits;
use crate::number::numeral::Numeral;
use crate::number::{Bits, Encoding, Signed, Trit, literal};

fn fault(text: &str, what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("`{}` {what}", words::clip(text)))
}

/// `1,010` is a thousand and ten in one country, and one and a hundredth in the next.
fn refuse_comma(text: &str) -> Result<()> {
    if !text.contains(',') {
        return Ok(());
    }
    let whole = words::clip(&text.replace(',', ""));
    let mut advice = format!("write `{whole}` if it groups digits");
    if text.matches([',', '.']).count() == 1 {
        advice += &format!(", or `{}` if a fraction follows it", words::clip(&text.replace(',', ".")));
    }
    Err(fault(text, "is ambiguous: a comma groups digits in some countries, and starts a fraction in others")
        .help(advice))
}

/// `digits / radix^fraction`, with its sign.
pub(super) struct Number {
    negative: bool,
    digits: BigUint,
    radix: u32,
    fraction: usize,
    /// Whether nothing said what base it is in.
    pub is_bare: bool,
}

impl Number {
    pub fn parse(text: &str) -> Result<Number> {
        refuse_comma(text)?;
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let marked = Numeral::parse(unsigned);
        let is_bare = marked.is_none();
        let numeral = marked.unwrap_or_else(|| Numeral::new(10, unsigned));
        let radix = numeral.radix;
        if numeral.digits.len() > limits::RECIPE_WIDTH + 1 {
            let limit = words::grouped(limits::RECIPE_WIDTH);
            return Err(
                Diagnostic::new(format!("an operand has more than {limit} digits")).of_kind(DiagnosticKind::PastLimit)
            );
        }
        let (whole, fraction) = numeral.digits.split_once('.').unwrap_or((&numeral.digits, ""));
        let all = format!("{whole}{fraction}");
        let malformed = || fault(text, "is not a number").help("write one like -17, 54.3, 0b1101.01, 1101_2 or 0x2A");
        match all.chars().find(|c| !c.is_digit(radix)) {
            Some(wrong) if !is_bare && wrong.is_ascii_alphanumeric() => {
                return Err(fault(text, format!("is not a number: base {radix} has no digit `{wrong}`")));
            }
            Some(' ') if all.chars().all(|c| "01 ".contains(c)) => {
                let advice = Advice::MarkSpacedAsBinary { digits: words::clip(text) };
                return Err(fault(text, "is not a number").help(advice));
            }
            Some(_) => return Err(malformed()),
            None => {}
        }
        if !fraction.is_empty() && radix != 10 && !radix.is_power_of_two() {
            return Err(fault(text, "has a fraction, which needs base ten or a power of two"));
        }
        let digits = BigUint::parse_bytes(all.as_bytes(), radix).ok_or_else(malformed)?;
        let number = Number { negative: text.starts_with('-'), digits, radix, fraction: fraction.len(), is_bare };
        match numeral.size {
            Some(_) if !fraction.is_empty() => Err(malformed()),
            Some(size) => number.sized(size, numeral.is_signed).ok_or_else(|| too_wide(text, size)),
            None => Ok(number),
        }
    }

    /// As Verilog reads it: `4'b1010` is 10, and `4'sb1010` is -6.
    fn sized(mut self, size: usize, is_signed: bool) -> Option<Number> {
        let bits = self.digits.bits() as usize;
        if bits > size || size == 0 {
            return None;
        }
        if is_signed && bits == size {
            self.digits = (BigUint::from(1u8) << size) - &self.digits;
            self.negative = !self.negative;
        }
        Some(self)
    }

    pub fn is_binary(&self) -> bool {
        self.radix == 2
    }

    /// The number in units of `places` fraction places, if that is exact.
    pub fn scaled(&self, encoding: Encoding, places: usize) -> Option<Signed> {
        let scaled = &self.digits * BigUint::from(encoding.radix()).pow(places as u32);
        let unit = BigUint::from(self.radix).pow(self.fraction as u32);
        (&scaled % &unit).is_zero().then(|| Signed { negative: self.negative, magnitude: scaled / unit })
    }

    /// The fraction places as written, or the fewest that do when the base changes between two and ten.
    pub fn places_in(&self, encoding: Encoding) -> usize {
        let written = self.fraction * if self.radix == 10 { 1 } else { self.radix.ilog2() as usize };
        let spare = self.digits.trailing_zeros().map_or(written, |zeros| zeros as usize);
        if (self.radix == 10) == encoding.is_decimal() { written } else { written.saturating_sub(spare) }
    }
}

fn too_wide(text: &str, size: usize) -> Diagnostic {
    fault(text, format!("does not fit in {}", words::count(size, "bit")))
}

/// Raw bits, whose length is the width.
pub(super) struct Pattern {
    pub layout: Layout,
    pub value: Signed,
}

impl Pattern {
    pub fn parse(text: &str, encoding: Encoding) -> Result<Pattern> {
        refuse_comma(text)?;
        let malformed = || fault(text, "is not a pattern of 0 and 1").help(Advice::GiveValues);
        // Among bits, the end of `1010_10` is two more of them.
        let marked = Numeral::parse(text).filter(|_| !text.chars().all(|c| "01._ ".contains(c)));
        let numeral = marked.unwrap_or_else(|| Numeral::new(2, &text.replace(' ', "")));
        let (whole, fraction) = numeral.digits.split_once('.').unwrap_or((&numeral.digits, ""));
        let has_length = numeral.radix.is_power_of_two() || numeral.size.is_some();
        if whole.is_empty() || !has_length || (numeral.size.is_some() && !fraction.is_empty()) {
            return Err(malformed());
        }
        let bits = literal::digit_bits(&format!("{whole}{fraction}"), numeral.radix);
        let bits = bits.filter(|bits| !bits.contains(&Trit::X)).ok_or_else(malformed)?;
        let bits = match numeral.size {
            Some(size) => literal::fit(bits, size).filter(|_| size > 0).ok_or_else(|| too_wide(text, size))?,
            None => Bits::from(&bits[..]),
        };
        let fraction_bits = fraction.len() * numeral.radix.ilog2() as usize;
        let per_place = encoding.place_bits();
        if bits.len() % per_place != 0 || !fraction_bits.is_multiple_of(per_place) {
            return Err(fault(text, "is not made of whole BCD digits of four bits"));
        }
        let value = encoding.decode(&bits).ok_or_else(|| fault(text, "holds a BCD digit above 9"))?;
        let integer = (bits.len() - fraction_bits) / per_place;
        Ok(Pattern { layout: Layout { encoding, integer, fraction: fraction_bits / per_place }, value })
    }
}
