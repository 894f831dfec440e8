//! The ways in which a pattern of bits stands for a number.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::{Bits, Trit};
use crate::diagnostic::{Diagnostic, Result, words};

/// How bits stand for a number. A *place* is a bit in the binary encodings and a BCD digit in the decimal ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Two's complement.
    #[default]
    Twos,
    /// Ones' complement, which has two zeros.
    Ones,
    /// A sign bit above a magnitude, which has two zeros.
    SignMagnitude,
    /// No negative numbers.
    Unsigned,
    /// BCD nines' complement, which has two zeros. A leading digit of 5 to 9 is negative.
    Nines,
    /// BCD ten's complement. A leading digit of 5 to 9 is negative.
    Tens,
}

/// An integer whose zero can be negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signed {
    pub negative: bool,
    pub magnitude: BigUint,
}

impl Signed {
    pub fn integer(&self) -> BigInt {
        BigInt::from_biguint(if self.negative { Sign::Minus } else { Sign::Plus }, self.magnitude.clone())
    }
}

impl From<BigInt> for Signed {
    fn from(value: BigInt) -> Signed {
        let (sign, magnitude) = value.into_parts();
        Signed { negative: sign == Sign::Minus, magnitude }
    }
}

impl fmt::Display for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.negative { "-" } else { "" }, self.magnitude)
    }
}

impl Encoding {
    /// Every encoding, two's complement first.
    pub const ALL: &[Encoding] =
        &[Self::Twos, Self::Ones, Self::SignMagnitude, Self::Unsigned, Self::Nines, Self::Tens];

    /// The name in recipes and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Twos => "twos",
            Self::Ones => "ones",
            Self::SignMagnitude => "sign-magnitude",
            Self::Unsigned => "unsigned",
            Self::Nines => "nines",
            Self::Tens => "tens",
        }
    }

    /// The name in prose.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Twos => "two's complement",
            Self::Ones => "ones' complement",
            Self::SignMagnitude => "sign-magnitude",
            Self::Unsigned => "unsigned binary",
            Self::Nines => "nines' complement",
            Self::Tens => "ten's complement",
        }
    }

    pub(crate) fn is_decimal(self) -> bool {
        matches!(self, Self::Nines | Self::Tens)
    }

    pub(crate) fn radix(self) -> u32 {
        if self.is_decimal() { 10 } else { 2 }
    }

    pub(crate) fn place_bits(self) -> usize {
        if self.is_decimal() { 4 } else { 1 }
    }

    pub(crate) fn place_name(self) -> &'static str {
        if self.is_decimal() { "digit" } else { "bit" }
    }

    /// How many patterns stand for zero.
    pub(crate) fn zeros(self) -> u32 {
        if matches!(self, Self::Ones | Self::SignMagnitude | Self::Nines) { 2 } else { 1 }
    }

    fn patterns(self, places: usize) -> BigUint {
        BigUint::from(self.radix()).pow(places as u32)
    }

    /// The least and the greatest value in `places` places.
    pub(crate) fn range(self, places: usize) -> (BigInt, BigInt) {
        let patterns = BigInt::from(self.patterns(places));
        if self == Self::Unsigned {
            return (BigInt::ZERO, patterns - 1);
        }
        let greatest: BigInt = patterns / 2 - 1;
        (-&greatest - (2 - self.zeros()), greatest)
    }

    /// The pattern for `value`, if it is in range. Where there is one zero, −0 is 0.
    pub(crate) fn encode(self, value: &Signed, places: usize) -> Option<Bits> {
        let (least, greatest) = self.range(places);
        if !(least..=greatest).contains(&value.integer()) {
            return None;
        }
        let patterns = self.patterns(places);
        let pattern = match self {
            _ if !value.negative || (value.magnitude.is_zero() && self.zeros() == 1) => value.magnitude.clone(),
            Self::SignMagnitude => patterns / 2u8 + &value.magnitude,
            Self::Ones | Self::Nines => patterns - 1u8 - &value.magnitude,
            Self::Twos | Self::Tens | Self::Unsigned => patterns - &value.magnitude,
        };
        self.spell(&pattern, places)
    }

    /// Writes `pattern` place by place, with no regard to sign, if it fits.
    pub(crate) fn spell(self, pattern: &BigUint, places: usize) -> Option<Bits> {
        let mut digits = pattern.to_radix_le(self.radix());
        if digits.len() > places {
            return None;
        }
        digits.resize(places, 0);
        let bits_of = |digit: u8| (0..self.place_bits()).map(move |at| Trit::from(digit >> at & 1 == 1));
        Some(digits.into_iter().flat_map(bits_of).collect())
    }

    /// The places of `bits`, low first; `None` for an x or a BCD digit above 9.
    pub(crate) fn places(self, bits: &[Trit]) -> Option<Vec<u8>> {
        let place = |bits: &[Trit]| {
            let digit = bits.iter().rev().try_fold(0, |high, bit| Some(high * 2 + u8::from(bit.known()?)))?;
            (digit < 10).then_some(digit)
        };
        bits.chunks(self.place_bits()).map(place).collect()
    }

    pub(crate) fn decode(self, bits: &[Trit]) -> Option<Signed> {
        let places = self.places(bits)?;
        let pattern = BigUint::from_radix_le(&places, self.radix())?;
        let negative = self != Self::Unsigned && u32::from(*places.last()?) >= self.radix() / 2;
        let magnitude = match self {
            _ if !negative => pattern,
            Self::SignMagnitude => pattern - self.patterns(places.len()) / 2u8,
            Self::Ones | Self::Nines => self.patterns(places.len()) - 1u8 - pattern,
            Self::Twos | Self::Tens | Self::Unsigned => self.patterns(places.len()) - pattern,
        };
        Some(Signed { negative, magnitude })
    }

    /// What `bits` mean, in decimal (`-0` where it is one). `None` for an x or a BCD digit above 9.
    pub fn decimal(self, bits: &[Trit]) -> Option<String> {
        self.decode(bits).map(|value| value.to_string())
    }
}

impl FromStr for Encoding {
    type Err = Diagnostic;
    fn from_str(name: &str) -> Result<Encoding> {
        Self::ALL.iter().copied().find(|encoding| encoding.name() == name).ok_or_else(|| {
            let known = words::list(Self::ALL);
            Diagnostic::new(format!("`{name}` is not an encoding")).help(format!("the encodings are {known}"))
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
