//! Reading `41 - 27`.

use std::fmt;

use num_bigint::BigInt;

use super::operand::{Number, Pattern};
use super::{Calc, Layout};
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Phrase, Result, Setting, words};
use crate::limits;
use crate::number::numeral::could_be_binary;
use crate::number::{Encoding, Signed, literal};

pub(super) struct Expression {
    left: String,
    right: String,
    pub subtract: bool,
}

/// Two values, in units of the layout's smallest place.
pub(super) struct Operands {
    /// It has no integer places if any number will do.
    pub layout: Layout,
    pub a: Signed,
    pub b: Signed,
    /// How they were read, where that may be a surprise.
    pub note: Option<Diagnostic>,
}

/// One number and its sign, without the brackets around both.
fn operand(text: &str) -> Option<String> {
    let text = text.trim();
    let inner = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
    // The brackets of `(1010)_(2)` are two pairs.
    let text = inner.filter(|inner| inner.find('(') <= inner.find(')') || !inner.contains(')')).unwrap_or(text).trim();
    // A base may follow the brackets, as in `(-1010)₂`.
    let text = text.strip_prefix("(-").map_or_else(|| text.into(), |rest| format!("-({rest}"));
    let digits = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let sign = &text[..text.len() - digits.len()];
    let is_single = !digits.trim().is_empty() && !digits.contains(['+', '-']);
    is_single.then(|| format!("{sign}{}", digits.trim()))
}

impl Expression {
    pub fn parse(text: &str) -> Result<Expression> {
        let text = literal::plain_minus(text.trim());
        let malformed = |advice: &str| {
            let shown = words::clip(&text);
            Diagnostic::new(format!("`{shown}` is not a sum or a difference of two numbers")).help(advice)
        };
        let (sum, answer) = text.split_once('=').unwrap_or((&text, ""));
        if !answer.chars().all(|c| c.is_whitespace() || "?_.".contains(c)) {
            return Err(malformed("write nothing after the `=`"));
        }
        Expression::split(sum).ok_or_else(|| malformed("write one like \"41 - 27\""))
    }

    fn split(sum: &str) -> Option<Expression> {
        let start = sum.find(|c: char| !matches!(c, '-' | '+' | '(') && !c.is_whitespace())?;
        let at = start + sum[start..].find(['+', '-'])?;
        let subtract = sum[at..].starts_with('-');
        Some(Expression { left: operand(&sum[..at])?, right: operand(&sum[at + 1..])?, subtract })
    }

    pub fn exact(&self, Operands { a, b, .. }: &Operands) -> BigInt {
        if self.subtract { a.integer() - b.integer() } else { a.integer() + b.integer() }
    }

    pub fn operands(&self, calc: &Calc) -> Result<Operands> {
        if calc.width.is_some_and(|width| !(1..=limits::RECIPE_WIDTH).contains(&width)) {
            let limit = words::grouped(limits::RECIPE_WIDTH);
            return Err(
                Diagnostic::new(format!("the width must be from 1 to {limit}")).of_kind(DiagnosticKind::PastLimit)
            );
        }
        if calc.takes_patterns { self.patterns(calc) } else { self.values(calc) }
    }

    fn values(&self, &Calc { encoding, width, .. }: &Calc) -> Result<Operands> {
        let left = Number::parse(&self.left)?;
        let right = Number::parse(&self.right)?;
        let note = self.binary_note(&left, &right, encoding);
        let fraction = left.places_in(encoding).max(right.places_in(encoding));
        let scale = |number: &Number, text: &str| {
            number.scaled(encoding, fraction).ok_or_else(|| {
                let error = Diagnostic::new(format!("{} has no exact binary form", words::clip(text)));
                advised(error.help(Advice::UseDecimalEncoding), note.as_ref())
            })
        };
        let a = scale(&left, &self.left)?;
        let b = scale(&right, &self.right)?;
        Ok(Operands { layout: Layout { encoding, integer: width.unwrap_or(0), fraction }, a, b, note })
    }

    /// Bare digits look binary if one has a leading zero, or if nothing in the sum is plainly not binary.
    fn binary_note(&self, left: &Number, right: &Number, encoding: Encoding) -> Option<Diagnostic> {
        let sides = [(left, &self.left), (right, &self.right)];
        let bare = sides.iter().filter(|(number, _)| number.is_bare);
        let bare: Vec<&str> = bare.map(|(_, text)| text.trim_start_matches(['-', '+'])).collect();
        let doubtful: Vec<&str> = bare.iter().copied().filter(|digits| could_be_binary(digits)).collect();
        let first = *doubtful.first()?;
        let is_padded = doubtful.iter().any(|digits| digits.starts_with("00") || digits.starts_with("01"));
        let is_all_binary = bare.iter().all(|digits| could_be_binary(digits) || matches!(*digits, "0" | "1"))
            && sides.iter().all(|(number, _)| number.is_bare || number.is_binary());
        // `10 + 1` is too ordinary to remark on.
        let is_slight = bare.len() == 2 && doubtful.len() == 1 && first.len() < 3;
        if encoding.is_decimal() || !(is_padded || (is_all_binary && !is_slight)) {
            return None;
        }
        let shown = words::list(doubtful.iter().map(|digits| words::clip(digits)));
        let note = Diagnostic::note(format!("digits with no base are decimal, even where they look binary: {shown}"));
        Some(note.help(Advice::MarkAsBinary { digits: words::clip(first) }))
    }

    fn patterns(&self, &Calc { encoding, width, .. }: &Calc) -> Result<Operands> {
        let left = Pattern::parse(&self.left, encoding)?;
        let right = Pattern::parse(&self.right, encoding)?;
        let layout = left.layout;
        if layout != right.layout {
            let shown = words::clip(&self.to_string());
            return Err(
                Diagnostic::new(format!("the two patterns of `{shown}` differ in length")).help(Advice::EqualPatterns)
            );
        }
        if let Some(width) = width.filter(|&width| width != layout.integer) {
            let length = words::count(layout.integer, encoding.place_name());
            let message = Phrase::from(format!("the patterns have {length}, which contradicts "));
            return Err(Diagnostic::phrased(message.then(Setting::Width(width))));
        }
        Ok(Operands { layout, a: left.value, b: right.value, note: None })
    }
}

/// Adds what `note` says to an error that it may explain.
pub(super) fn advised(error: Diagnostic, note: Option<&Diagnostic>) -> Diagnostic {
    match note {
        Some(note) => error.help(Advice::Because(note.clone())),
        None => error,
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, if self.subtract { '-' } else { '+' }, self.right)
    }
}
