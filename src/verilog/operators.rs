//! How Verilog spells its operators, and how tightly they bind.

use crate::rtl::{Comparison, Connective, Operator, Reduction, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Word(Operator),
    Compare(Comparison),
    Logical(Connective),
    /// `==?` or `!=?`, for which an x or a z on the right matches anything.
    Wildcard(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prefix {
    Plus,
    Word(Unary),
    Reduce(Reduction),
}

/// Where an operator has two spellings, the first is the one that is printed.
const INFIXES: [(&str, Infix); 27] = [
    ("&", Infix::Word(Operator::And)),
    ("|", Infix::Word(Operator::Or)),
    ("^", Infix::Word(Operator::Xor)),
    ("~^", Infix::Word(Operator::Xnor)),
    ("^~", Infix::Word(Operator::Xnor)),
    ("+", Infix::Word(Operator::Add)),
    ("-", Infix::Word(Operator::Subtract)),
    ("*", Infix::Word(Operator::Multiply)),
    ("/", Infix::Word(Operator::Divide)),
    ("%", Infix::Word(Operator::Remainder)),
    ("**", Infix::Word(Operator::Power)),
    ("<<", Infix::Word(Operator::ShiftLeft)),
    ("<<<", Infix::Word(Operator::ShiftLeft)),
    (">>", Infix::Word(Operator::ShiftRight)),
    (">>>", Infix::Word(Operator::ShiftRightArithmetic)),
    ("==", Infix::Compare(Comparison::Equal)),
    ("!=", Infix::Compare(Comparison::Unequal)),
    ("===", Infix::Compare(Comparison::Identical)),
    ("!==", Infix::Compare(Comparison::NotIdentical)),
    ("==?", Infix::Wildcard(Comparison::Equal)),
    ("!=?", Infix::Wildcard(Comparison::Unequal)),
    ("<", Infix::Compare(Comparison::Less)),
    ("<=", Infix::Compare(Comparison::AtMost)),
    (">", Infix::Compare(Comparison::Greater)),
    (">=", Infix::Compare(Comparison::AtLeast)),
    ("&&", Infix::Logical(Connective::And)),
    ("||", Infix::Logical(Connective::Or)),
];

const PREFIXES: [(&str, Prefix); 11] = [
    ("~", Prefix::Word(Unary::Not)),
    ("-", Prefix::Word(Unary::Negate)),
    ("+", Prefix::Plus),
    ("!", Prefix::Reduce(Reduction::IsZero)),
    ("&", Prefix::Reduce(Reduction::All)),
    ("~&", Prefix::Reduce(Reduction::NotAll)),
    ("|", Prefix::Reduce(Reduction::Any)),
    ("~|", Prefix::Reduce(Reduction::NotAny)),
    ("^", Prefix::Reduce(Reduction::Parity)),
    ("~^", Prefix::Reduce(Reduction::NotParity)),
    ("^~", Prefix::Reduce(Reduction::NotParity)),
];

#[inline]
fn spelled<T: Copy>(table: &[(&str, T)], text: &str) -> Option<T> {
    // Nearly every token of a flat netlist is one of these, so they skip the search.
    if matches!(text, "" | "," | ")" | ";" | "]") {
        return None;
    }
    table.iter().find(|(spelling, _)| *spelling == text).map(|&(_, operator)| operator)
}

fn spelling<T: PartialEq>(table: &[(&'static str, T)], wanted: T) -> &'static str {
    table.iter().find(|(_, operator)| *operator == wanted).map_or("", |&(spelling, _)| spelling)
}

impl Infix {
    /// Above the precedence of every infix operator.
    pub const TIGHTEST: u8 = 12;
    /// That of `<` and its kin, and of `inside`.
    pub const RELATIONAL: u8 = 7;

    pub fn spelled(text: &str) -> Option<Infix> {
        spelled(&INFIXES, text)
    }

    pub fn spelling(self) -> &'static str {
        spelling(&INFIXES, self)
    }

    /// From 1 up. The higher binds more tightly.
    pub fn precedence(self) -> u8 {
        use Comparison::{Equal, Identical, NotIdentical, Unequal};
        match self {
            Infix::Logical(Connective::Or) => 1,
            Infix::Logical(Connective::And) => 2,
            Infix::Word(Operator::Or | Operator::Nor) => 3,
            Infix::Word(Operator::Xor | Operator::Xnor) => 4,
            Infix::Word(Operator::And | Operator::Nand) => 5,
            Infix::Compare(Equal | Unequal | Identical | NotIdentical) | Infix::Wildcard(_) => 6,
            Infix::Compare(_) => Infix::RELATIONAL,
            Infix::Word(Operator::ShiftLeft | Operator::ShiftRight | Operator::ShiftRightArithmetic) => 8,
            Infix::Word(Operator::Add | Operator::Subtract) => 9,
            Infix::Word(Operator::Multiply | Operator::Divide | Operator::Remainder) => 10,
            Infix::Word(Operator::Power) => 11,
        }
    }
}

impl Prefix {
    pub fn spelled(text: &str) -> Option<Prefix> {
        spelled(&PREFIXES, text)
    }

    pub fn spelling(self) -> &'static str {
        spelling(&PREFIXES, self)
    }
}
