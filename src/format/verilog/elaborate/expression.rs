//! Expressions to nets. The width and sign of the context pass down to the operands, as the standard has it.

use smallvec::smallvec;

use super::super::ast::{Choice, Digit, Expr, Form, Literal, Name};
use super::constant::{self, from_i64, resized};
use super::types::is_measure;
use super::{Elaborator, Word};
use crate::arith::operators;
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Net;

/// What a `case` looks at, at the size of all its labels.
pub(super) struct Subject {
    bits: Word,
    signed: bool,
    keyword: &'static str,
}

/// A literal's digits in a context of this size.
fn digits(literal: &Literal, width: usize, signed: bool) -> impl Iterator<Item = Digit> {
    let pad = literal.digits.last().copied().filter(|top| matches!(top, Digit::X | Digit::Z)).unwrap_or(Digit::Zero);
    let digit = move |at: usize| literal.digits.get(at).copied().unwrap_or(pad);
    let extension = if signed || literal.fills { digit(literal.width - 1) } else { Digit::Zero };
    (0..width).map(move |at| if at < literal.width { digit(at) } else { extension })
}

fn net_of(digit: Digit) -> Option<Net> {
    [Some(Net::ZERO), Some(Net::ONE), Some(Net::X), None][digit as usize]
}

impl Elaborator<'_, '_> {
    /// `expr` at its own width, and whether it is signed.
    pub(super) fn alone(&mut self, expr: &Expr) -> Result<(Word, bool)> {
        let size = self.size(expr)?;
        Ok((self.value(expr, size.width, size.signed)?, size.signed))
    }

    /// Whether `expr` is other than zero.
    pub(super) fn truth(&mut self, expr: &Expr) -> Result<Net> {
        let (bits, _) = self.alone(expr)?;
        self.at(expr.span);
        Ok(self.g.any(&bits))
    }

    /// `expr` in a context that is at least as wide as its [`size`](Self::size).
    pub(super) fn value(&mut self, expr: &Expr, width: usize, signed: bool) -> Result<Word> {
        self.design.spend(30 + 4 * width, expr.span)?;
        let bits = self.deeper(expr.span, |this| this.unextended(expr, width, signed))?;
        self.g.builder.check()?;
        Ok(if bits.len() == width { bits } else { resized(bits, width, signed) })
    }

    fn unextended(&mut self, expr: &Expr, width: usize, signed: bool) -> Result<Word> {
        match &expr.form {
            &Form::Small(value) => Ok(from_i64(value.into(), width)),
            Form::Literal(literal) => {
                if literal.digits.iter().skip(literal.width).any(|&digit| digit == Digit::One) {
                    self.design.warn(expr.span, || {
                        Diagnostic::new("this number does not fit its own size, so its high bits are lost")
                    });
                }
                let tri_state = || Diagnostic::at(expr.span, "`z` makes a tri-state, and those are not supported");
                digits(literal, width, signed).map(|digit| net_of(digit).ok_or_else(tri_state)).collect()
            }
            Form::Real(_) | Form::Name(_) | Form::Member(_) | Form::Index(_) | Form::Part(..) => self.read(expr),
            Form::Unary(unary) => self.unary(unary.0, &unary.1, expr.span, width, signed),
            Form::Chain(chain) => self.chain(chain, width, signed),
            Form::Conditional(parts) => self.conditional(&parts.0, &parts.1, width, signed),
            Form::Concatenation(parts) => parts.iter().rev().try_fold(Word::new(), |mut bits, part| {
                if matches!(part.form, Form::Small(_)) {
                    self.design.warn(part.span, || {
                        Diagnostic::new("a number with no size takes 32 bits in a concatenation")
                            .help("give it one, as in `1'b0`")
                    });
                }
                bits.extend(self.alone(part)?.0);
                Ok(bits)
            }),
            Form::Replication(parts) => Ok(match self.count(&parts[0])? {
                0 => Word::new(),
                count => self.alone(&parts[1])?.0.repeat(count).into(),
            }),
            Form::Call(call) => self.call(call.0, &call.1),
            Form::Cast(parts) => {
                let (width, size) = (self.cast_width(&parts[0])?, self.size(&parts[1])?);
                Ok(resized(self.value(&parts[1], width.max(size.width), size.signed)?, width, false))
            }
        }
    }

    /// A value behind a constant condition that fails is never built, so that a recursion can end.
    fn conditional<'e>(
        &mut self,
        arms: &'e [[Expr; 2]],
        mut otherwise: &'e Expr,
        width: usize,
        signed: bool,
    ) -> Result<Word> {
        let mut open = Vec::new();
        for [condition, value] in arms {
            match self.truth(condition)? {
                Net::ZERO => {}
                Net::ONE => {
                    otherwise = value;
                    break;
                }
                truth => open.push((truth, condition.span, self.value(value, width, signed)?)),
            }
        }
        let mut result = self.value(otherwise, width, signed)?;
        for (truth, span, value) in open.into_iter().rev() {
            self.at(span);
            result = operators::select(&mut self.g, truth, &value, &result).into();
        }
        Ok(result)
    }

    fn call(&mut self, name: Name, arguments: &[Expr]) -> Result<Word> {
        match (self.text(name.symbol), arguments) {
            ("$signed" | "$unsigned", [value]) => Ok(self.alone(value)?.0),
            (function, [value]) if is_measure(function) => Ok(from_i64(self.measure(function, value)?, 32)),
            ("$clog2", [value]) => match self.alone(value)?.0 {
                bits if bits.iter().all(|&bit| bit <= Net::ONE) => Ok(constant::clog2(&bits)),
                _ => Err(constant::not_constant(value.span)),
            },
            _ => self.call_function(name, arguments),
        }
    }

    pub(super) fn subject<T>(&mut self, choice: &Choice<T>) -> Result<Option<Subject>> {
        let Some((expr, keyword)) = &choice.subject else { return Ok(None) };
        let mut labels = choice.arms.iter().flat_map(|(labels, _)| labels);
        let size = labels.try_fold(self.size(expr)?, |size, label| self.size(label).map(|next| size.with(next)))?;
        Ok(Some(Subject { bits: self.value(expr, size.width, size.signed)?, signed: size.signed, keyword }))
    }

    /// Whether an arm with these labels applies. With no subject, the one label is the condition of an `if`.
    pub(super) fn matches(&mut self, subject: Option<&Subject>, labels: &[Expr]) -> Result<Net> {
        let Some(subject) = subject else {
            return self.truth(&labels[0]).map(|truth| if truth == Net::X { Net::ZERO } else { truth });
        };
        let mut hits = Word::new();
        for label in labels {
            let pattern = self.pattern(label, subject.bits.len(), subject.signed)?;
            let cared_for = |(&bit, wanted): (&Net, Option<Net>)| match (subject.keyword, wanted) {
                ("casez" | "casex", None) | ("casex", Some(Net::X)) => None,
                _ => Some((bit, wanted.unwrap_or(Net::X))),
            };
            let (bits, wanted): (Word, Word) = subject.bits.iter().zip(pattern).filter_map(cared_for).unzip();
            self.at(label.span);
            hits.push(self.identical(&bits, &wanted));
        }
        Ok(self.g.any(&hits))
    }

    /// A label's bits, with none where it has a `z` or a `?`.
    fn pattern(&mut self, label: &Expr, width: usize, signed: bool) -> Result<smallvec::SmallVec<[Option<Net>; 8]>> {
        self.design.spend(40 * width, label.span)?;
        match &label.form {
            Form::Literal(literal) => Ok(digits(literal, width, signed).map(net_of).collect()),
            Form::Concatenation(parts) => {
                let mut bits = smallvec![];
                for part in parts.iter().rev() {
                    let size = self.size(part)?;
                    bits.extend(self.pattern(part, size.width, size.signed)?);
                }
                bits.resize(width, Some(Net::ZERO));
                Ok(bits)
            }
            _ => Ok(self.value(label, width, signed)?.into_iter().map(Some).collect()),
        }
    }
}
