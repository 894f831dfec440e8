//! The operators, and how tightly each binds.

use crate::rtl::{Comparison, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Logic(Operator),
    Relation(Comparison),
    /// `?=` and its like, which give a bit, and for which `-` matches anything.
    Matching(Comparison),
    Shift(Shift),
    Concatenate,
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    Left,
    Right,
    LeftArithmetic,
    RightArithmetic,
    RotateLeft,
    RotateRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Remainder,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prefix {
    Plus,
    Minus,
    Abs,
    Not,
    /// `??`
    Condition,
    /// A logical operator over all the bits of a vector.
    Reduce(Operator),
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Logic,
    Relation,
    Shift,
    Sum,
    Product,
    Power,
}

const INFIX: [(&str, Infix); 32] = [
    ("and", Infix::Logic(Operator::And)),
    ("or", Infix::Logic(Operator::Or)),
    ("xor", Infix::Logic(Operator::Xor)),
    ("nand", Infix::Logic(Operator::Nand)),
    ("nor", Infix::Logic(Operator::Nor)),
    ("xnor", Infix::Logic(Operator::Xnor)),
    ("=", Infix::Relation(Comparison::Equal)),
    ("/=", Infix::Relation(Comparison::Unequal)),
    ("<", Infix::Relation(Comparison::Less)),
    ("<=", Infix::Relation(Comparison::AtMost)),
    (">", Infix::Relation(Comparison::Greater)),
    (">=", Infix::Relation(Comparison::AtLeast)),
    ("?=", Infix::Matching(Comparison::Equal)),
    ("?/=", Infix::Matching(Comparison::Unequal)),
    ("?<", Infix::Matching(Comparison::Less)),
    ("?<=", Infix::Matching(Comparison::AtMost)),
    ("?>", Infix::Matching(Comparison::Greater)),
    ("?>=", Infix::Matching(Comparison::AtLeast)),
    ("sll", Infix::Shift(Shift::Left)),
    ("srl", Infix::Shift(Shift::Right)),
    ("sla", Infix::Shift(Shift::LeftArithmetic)),
    ("sra", Infix::Shift(Shift::RightArithmetic)),
    ("rol", Infix::Shift(Shift::RotateLeft)),
    ("ror", Infix::Shift(Shift::RotateRight)),
    ("&", Infix::Concatenate),
    ("+", Infix::Arithmetic(Arithmetic::Add)),
    ("-", Infix::Arithmetic(Arithmetic::Subtract)),
    ("*", Infix::Arithmetic(Arithmetic::Multiply)),
    ("/", Infix::Arithmetic(Arithmetic::Divide)),
    ("mod", Infix::Arithmetic(Arithmetic::Modulo)),
    ("rem", Infix::Arithmetic(Arithmetic::Remainder)),
    ("**", Infix::Arithmetic(Arithmetic::Power)),
];

impl Infix {
    pub fn spelled(text: &str) -> Option<Infix> {
        INFIX.iter().find(|(spelling, _)| *spelling == text).map(|&(_, operator)| operator)
    }

    pub fn spelling(self) -> &'static str {
        INFIX.iter().find(|(_, operator)| *operator == self).map_or("", |(spelling, _)| spelling)
    }

    pub fn level(self) -> Level {
        match self {
            Infix::Logic(_) => Level::Logic,
            Infix::Relation(_) | Infix::Matching(_) => Level::Relation,
            Infix::Shift(_) => Level::Shift,
            Infix::Concatenate | Infix::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Level::Sum,
            Infix::Arithmetic(Arithmetic::Power) => Level::Power,
            Infix::Arithmetic(_) => Level::Product,
        }
    }
}

impl Prefix {
    pub fn spelling(self) -> &'static str {
        match self {
            Prefix::Plus => "+",
            Prefix::Minus => "-",
            Prefix::Abs => "abs",
            Prefix::Not => "not",
            Prefix::Condition => "??",
            Prefix::Reduce(operator) => Infix::Logic(operator).spelling(),
        }
    }
}

impl Shift {
    /// What a negative count makes of it.
    pub fn opposite(self) -> Shift {
        match self {
            Shift::Left => Shift::Right,
            Shift::Right => Shift::Left,
            Shift::LeftArithmetic => Shift::RightArithmetic,
            Shift::RightArithmetic => Shift::LeftArithmetic,
            Shift::RotateLeft => Shift::RotateRight,
            Shift::RotateRight => Shift::RotateLeft,
        }
    }
}
