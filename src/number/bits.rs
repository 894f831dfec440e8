//! Three-valued bits and patterns of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitXor, Deref, Not};
use std::str::FromStr;

use num_bigint::BigUint;

use crate::diagnostic::{Diagnostic, Result, words};

/// The value of a net: 0, 1 or unknown. An operator gives x only where the unknown operand matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Trit {
    /// Logic 0.
    Zero = 0,
    /// Logic 1.
    One = 1,
    /// Unknown.
    X = 2,
}

impl Trit {
    pub(crate) const ALL: [Trit; 3] = [Trit::Zero, Trit::One, Trit::X];

    /// The value as a `bool`, unless it is x.
    pub fn known(self) -> Option<bool> {
        (self != Trit::X).then_some(self == Trit::One)
    }

    pub(crate) fn ascii(self) -> u8 {
        if self == Trit::X { b'x' } else { b'0' + self as u8 }
    }

    pub(crate) fn from_ascii(byte: u8) -> Option<Trit> {
        match byte {
            b'0' => Some(Trit::Zero),
            b'1' => Some(Trit::One),
            b'x' | b'X' => Some(Trit::X),
            _ => None,
        }
    }
}

impl From<bool> for Trit {
    fn from(bit: bool) -> Trit {
        if bit { Trit::One } else { Trit::Zero }
    }
}

impl Not for Trit {
    type Output = Trit;
    fn not(self) -> Trit {
        self.known().map_or(Trit::X, |bit| Trit::from(!bit))
    }
}

impl BitAnd for Trit {
    type Output = Trit;
    fn bitand(self, other: Trit) -> Trit {
        match (self, other) {
            (Trit::Zero, _) | (_, Trit::Zero) => Trit::Zero,
            (Trit::One, Trit::One) => Trit::One,
            _ => Trit::X,
        }
    }
}

impl BitOr for Trit {
    type Output = Trit;
    fn bitor(self, other: Trit) -> Trit {
        !(!self & !other)
    }
}

impl BitXor for Trit {
    type Output = Trit;
    fn bitxor(self, other: Trit) -> Trit {
        self.known().zip(other.known()).map_or(Trit::X, |(a, b)| Trit::from(a != b))
    }
}

impl fmt::Display for Trit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", char::from(self.ascii()))
    }
}

/// A pattern of any width. It is indexed low bit first, and printed and parsed high bit first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(Vec<Trit>);

impl Bits {
    /// The low `width` bits of `value`.
    pub(crate) fn from_unsigned(value: &BigUint, width: usize) -> Bits {
        (0..width).map(|at| Trit::from(value.bit(at as u64))).collect()
    }

    /// The pattern as an unsigned number, unless it holds an x.
    pub(crate) fn unsigned(&self) -> Option<BigUint> {
        let digits: Vec<u8> = self.iter().map(|bit| bit.known().map(u8::from)).collect::<Option<_>>()?;
        BigUint::from_radix_le(&digits, 2)
    }

    /// The pattern as an unsigned number, if it holds no x and fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(self.unsigned()?).ok()
    }
}

impl Deref for Bits {
    type Target = [Trit];
    fn deref(&self) -> &[Trit] {
        &self.0
    }
}

impl From<&[Trit]> for Bits {
    fn from(bits: &[Trit]) -> Bits {
        Bits(bits.to_vec())
    }
}

impl FromIterator<Trit> for Bits {
    fn from_iter<I: IntoIterator<Item = Trit>>(low_first: I) -> Bits {
        Bits(low_first.into_iter().collect())
    }
}

impl FromStr for Bits {
    type Err = Diagnostic;
    fn from_str(text: &str) -> Result<Bits> {
        let bits: Option<Bits> = text.bytes().rev().map(Trit::from_ascii).collect();
        bits.ok_or_else(|| Diagnostic::new(format!("`{}` is not a pattern of 0, 1 and x", words::clip(text))))
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.iter().rev().map(|bit| char::from(bit.ascii())).collect::<String>())
    }
}

impl serde::Serialize for Bits {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
