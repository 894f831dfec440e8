//! What the libraries `std` and `ieee` declare. Their names are known whether or not a `use` clause asks for them.

use super::operators::Shift;
use super::range::Range;
use super::types::{Family, Type};
use crate::rtl::Operator;

/// How a `use` clause has plain vectors read as numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum VectorArithmetic {
    #[default]
    None,
    Unsigned,
    Signed,
    /// Both at once, so that neither can be meant.
    Both,
}

impl VectorArithmetic {
    /// What this package of `ieee` brings.
    pub fn of(package: &str) -> VectorArithmetic {
        match package {
            "std_logic_unsigned" | "numeric_std_unsigned" | "numeric_bit_unsigned" => VectorArithmetic::Unsigned,
            "std_logic_signed" => VectorArithmetic::Signed,
            _ => VectorArithmetic::None,
        }
    }

    pub fn and(self, other: VectorArithmetic) -> VectorArithmetic {
        match (self, other) {
            (VectorArithmetic::None, only) | (only, VectorArithmetic::None) => only,
            _ if self == other => self,
            _ => VectorArithmetic::Both,
        }
    }
}

/// The packages whose types and functions are not known here.
pub(super) fn is_unsupported_package(name: &str) -> bool {
    matches!(name, "fixed_pkg" | "float_pkg" | "math_complex" | "vital_primitives")
}

/// The procedures of `textio` that are skipped, as reports are.
pub(super) fn only_prints(name: &str) -> bool {
    matches!(name, "write" | "hwrite" | "owrite" | "bwrite" | "swrite" | "writeline")
}

pub(super) const COMMON_TYPES: [&str; 8] =
    ["std_logic", "std_logic_vector", "unsigned", "signed", "bit", "bit_vector", "integer", "natural"];

pub(super) fn type_named(name: &str) -> Option<Type> {
    let array = |family: Family, element: Type| Type::array(family, element, None);
    Some(match name {
        "std_logic" | "std_ulogic" | "x01" | "x01z" | "ux01" | "ux01z" => Type::Logic,
        "bit" => Type::Bit,
        "boolean" => Type::Boolean,
        "character" => Type::Character,
        "integer" => Type::INTEGER,
        "natural" => Type::Integer(Range::NATURAL),
        "positive" => Type::Integer(Range::POSITIVE),
        "real" => Type::Real,
        "time" | "delay_length" => Type::Time,
        "std_logic_vector" | "std_ulogic_vector" => array(Family::Plain, Type::Logic),
        "unsigned" | "u_unsigned" | "unresolved_unsigned" => array(Family::Unsigned, Type::Logic),
        "signed" | "u_signed" | "unresolved_signed" => array(Family::Signed, Type::Logic),
        "bit_vector" => array(Family::Plain, Type::Bit),
        "boolean_vector" => array(Family::Plain, Type::Boolean),
        "integer_vector" => array(Family::Plain, Type::INTEGER),
        "string" => array(Family::Plain, Type::Character),
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Function {
    /// `to_integer`, of which an unsigned vector gives a natural.
    ToInteger,
    ConvInteger,
    /// A number to a vector of a given length, cut if it does not fit.
    ToVector(Family),
    /// Between `bit` and `std_logic`, or their vectors.
    ToBits {
        is_logic: bool,
    },
    /// It changes only values that no wire carries.
    Strip,
    Resize,
    Extend {
        signed: bool,
    },
    Shift(Shift),
    Match,
    Reduce(Operator),
    Minimum,
    Maximum,
    IsX,
    Edge,
    Real(fn(f64) -> f64),
}

pub(super) fn function_named(name: &str) -> Option<Function> {
    Some(match name {
        "to_integer" => Function::ToInteger,
        "conv_integer" => Function::ConvInteger,
        "to_unsigned" | "conv_unsigned" => Function::ToVector(Family::Unsigned),
        "to_signed" | "conv_signed" => Function::ToVector(Family::Signed),
        "conv_std_logic_vector" => Function::ToVector(Family::Plain),
        "to_stdlogicvector"
        | "to_stdulogicvector"
        | "to_std_logic_vector"
        | "to_std_ulogic_vector"
        | "to_slv"
        | "to_sulv"
        | "to_stdulogic" => Function::ToBits { is_logic: true },
        "to_bit" | "to_bitvector" | "to_bit_vector" | "to_bv" => Function::ToBits { is_logic: false },
        "to_01" | "to_x01" | "to_x01z" | "to_ux01" => Function::Strip,
        "resize" => Function::Resize,
        "ext" => Function::Extend { signed: false },
        "sxt" => Function::Extend { signed: true },
        "shift_left" | "shl" => Function::Shift(Shift::Left),
        "shift_right" | "shr" => Function::Shift(Shift::RightArithmetic),
        "rotate_left" => Function::Shift(Shift::RotateLeft),
        "rotate_right" => Function::Shift(Shift::RotateRight),
        "std_match" => Function::Match,
        "and_reduce" => Function::Reduce(Operator::And),
        "or_reduce" => Function::Reduce(Operator::Or),
        "xor_reduce" => Function::Reduce(Operator::Xor),
        "nand_reduce" => Function::Reduce(Operator::Nand),
        "nor_reduce" => Function::Reduce(Operator::Nor),
        "xnor_reduce" => Function::Reduce(Operator::Xnor),
        "minimum" | "realmin" => Function::Minimum,
        "maximum" | "realmax" => Function::Maximum,
        "is_x" => Function::IsX,
        "rising_edge" | "falling_edge" => Function::Edge,
        "ceil" => Function::Real(f64::ceil),
        "floor" => Function::Real(f64::floor),
        "round" => Function::Real(f64::round),
        "trunc" => Function::Real(f64::trunc),
        "sqrt" => Function::Real(f64::sqrt),
        "exp" => Function::Real(f64::exp),
        "log" => Function::Real(f64::ln),
        "log2" => Function::Real(f64::log2),
        "log10" => Function::Real(f64::log10),
        _ => return None,
    })
}
