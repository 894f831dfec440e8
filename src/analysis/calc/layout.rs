//! Fixed-point numbers in an encoding.

use num_bigint::BigInt;

use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::number::{Bits, Encoding, Signed, Trit};

/// An encoding with a point in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub encoding: Encoding,
    pub integer: usize,
    pub fraction: usize,
}

impl Layout {
    pub(super) fn places(self) -> usize {
        self.integer + self.fraction
    }

    pub(super) fn holds(self, value: &BigInt) -> bool {
        let (least, greatest) = self.encoding.range(self.places());
        least <= *value && *value <= greatest
    }

    /// The fewest integer places that hold all of `values`, of those that the encoding can hold at all.
    pub(super) fn fitted_to(self, values: &[BigInt]) -> Layout {
        let values = || values.iter().filter(|value| self.encoding != Encoding::Unsigned || **value >= BigInt::ZERO);
        let bits = values().map(BigInt::bits).max().unwrap_or(0) as usize;
        let at_least = if self.encoding.is_decimal() { bits.saturating_sub(1) * 3 / 10 } else { bits };
        let mut layout = Layout { integer: at_least.saturating_sub(self.fraction).max(1), ..self };
        while !values().all(|value| layout.holds(value)) {
            layout.integer += 1;
        }
        layout
    }

    /// A number of the smallest places, in decimal with its point.
    pub(super) fn decimal(self, value: &Signed) -> String {
        let scale = if self.encoding.is_decimal() { 1u8 } else { 5 };
        let digits = (&value.magnitude * num_bigint::BigUint::from(scale).pow(self.fraction as u32)).to_string();
        let digits = "0".repeat((self.fraction + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - self.fraction);
        let fraction = fraction.trim_end_matches('0');
        let sign = if value.negative { "-" } else { "" };
        if fraction.is_empty() { format!("{sign}{whole}") } else { format!("{sign}{whole}.{fraction}") }
    }

    pub(super) fn meaning(self, bits: &[Trit]) -> String {
        self.encoding.decode(bits).map_or_else(|| "x".into(), |value| self.decimal(&value))
    }

    pub(super) fn pattern(self, bits: &Bits) -> String {
        let mut text = bits.to_string();
        if self.fraction > 0 {
            text.insert(text.len() - self.fraction * self.encoding.place_bits(), '.');
        }
        text
    }

    pub(super) fn size(self) -> String {
        let kind = if self.fraction > 0 { "integer " } else { "" };
        words::count(self.integer, &format!("{kind}{}", self.encoding.place_name()))
    }

    pub(super) fn range(self) -> String {
        let (least, greatest) = self.encoding.range(self.places());
        format!("{} to {}", words::clip(&self.decimal(&least.into())), words::clip(&self.decimal(&greatest.into())))
    }

    pub(super) fn encode(self, value: &Signed) -> Result<Bits> {
        self.encoding.encode(value, self.places()).ok_or_else(|| {
            let shown = words::clip(&self.decimal(value));
            let title = self.encoding.title();
            let error = format!("{shown} does not fit in {} of {title}, whose range is {}", self.size(), self.range());
            Diagnostic::new(error).help(match self.fitted_to(&[value.integer()]) {
                wider if wider.holds(&value.integer()) => Advice::Widen { width: wider.integer },
                _ => Advice::UseSignedEncoding,
            })
        })
    }
}
