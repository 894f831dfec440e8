//! Expressions to nets.

use smallvec::{SmallVec, smallvec};

use super::{Front, Lowering};
use crate::arith::operators;
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Net;
use crate::rtl::constant::from_i64;
use crate::rtl::{Case, Conditional, Expr, Extension, Form, Matching, Word, resized};

/// A label's bits, with none where it has a z.
type Pattern = SmallVec<[Option<Net>; 8]>;

/// What a `case` looks at.
pub(super) struct Subject {
    bits: Word,
    matching: Matching,
}

impl Lowering<'_> {
    pub(super) fn value(&mut self, front: &mut dyn Front, expr: &Expr) -> Result<Word> {
        self.spend(30 + 4 * expr.ty.width, expr.span)?;
        let bits = self.context.deeper(expr.span, || self.form(front, expr))?;
        self.g.builder.check()?;
        Ok(bits)
    }

    /// Whether `expr` is other than zero.
    pub(super) fn truth(&mut self, front: &mut dyn Front, expr: &Expr) -> Result<Net> {
        if let Some(holds) = expr.plain_truth() {
            return Ok(holds.into());
        }
        let bits = self.value(front, expr)?;
        self.at(expr.span);
        Ok(self.g.any(&bits))
    }

    fn form(&mut self, front: &mut dyn Front, expr: &Expr) -> Result<Word> {
        let width = expr.ty.width;
        Ok(match &expr.form {
            &Form::Integer(value) => from_i64(value, width),
            Form::Digits(digits) => {
                let z = self.language.floating();
                let tri_state = || {
                    Diagnostic::unsupported(expr.span, format!("`{z}` makes a tri-state, and those are not supported"))
                };
                digits.iter().map(|digit| digit.net().ok_or_else(tri_state)).collect::<Result<_>>()?
            }
            Form::Read(place) => self.read(front, place, expr.span)?,
            Form::Extend(extension, value) => resized(self.value(front, value)?, width, *extension == Extension::Sign),
            Form::Cast(value) => resized(self.value(front, value)?, width, false),
            Form::Unary(operator, value) => {
                let bits = self.value(front, value)?;
                self.at(expr.span);
                self.unary(*operator, &bits)
            }
            Form::Reduce(reduction, value) => {
                let bits = self.value(front, value)?;
                self.at(expr.span);
                smallvec![self.reduce(*reduction, &bits)]
            }
            Form::Chain(chain) => self.chain(front, chain)?,
            Form::Compare(compare) => smallvec![self.compare(front, compare)?],
            Form::Logical(logical) => smallvec![self.logical(front, logical)?],
            Form::Conditional(conditional) => self.conditional(front, conditional)?,
            Form::Concatenation(parts) => {
                let mut bits = Word::with_capacity(width);
                for part in parts {
                    bits.extend(self.value(front, part)?);
                }
                bits
            }
            Form::Repeat(_) if width == 0 => Word::new(),
            Form::Repeat(value) => self.value(front, value)?.iter().copied().cycle().take(width).collect(),
            Form::Call(routine, arguments) => self.call_function(front, *routine, arguments, expr.span)?,
            &Form::Late(late) => {
                let resolved = front.late_expression(late, self)?;
                self.value(front, &resolved)?
            }
        })
    }

    /// A value behind a constant condition that fails is never built, so that a recursion can end.
    fn conditional(&mut self, front: &mut dyn Front, conditional: &Conditional) -> Result<Word> {
        let mut otherwise = &conditional.otherwise;
        let mut open = Vec::new();
        for arm in &conditional.arms {
            match self.truth(front, &arm.condition)? {
                Net::ZERO => {}
                Net::ONE => {
                    otherwise = &arm.value;
                    break;
                }
                truth => open.push((truth, arm.condition.span, self.value(front, &arm.value)?)),
            }
        }
        let mut result = self.value(front, otherwise)?;
        for (truth, span, value) in open.into_iter().rev() {
            self.at(span);
            result = operators::select(&mut self.g, truth, &value, &result).into();
        }
        Ok(result)
    }

    /// Whether an arm with these labels applies, if that is a constant.
    pub fn applies(&mut self, front: &mut dyn Front, case: Option<&Case>, labels: &[Expr]) -> Result<Option<bool>> {
        self.as_constant(|this| {
            let subject = this.subject(front, case)?;
            Ok(this.matches(front, subject.as_ref(), labels)?.constant().and_then(|value| value.known()))
        })
    }

    pub(super) fn subject(&mut self, front: &mut dyn Front, case: Option<&Case>) -> Result<Option<Subject>> {
        let Some(case) = case else { return Ok(None) };
        Ok(Some(Subject { bits: self.value(front, &case.subject)?, matching: case.matching }))
    }

    /// When an arm with these labels applies. With no subject, the one label is a condition.
    pub(super) fn matches(&mut self, front: &mut dyn Front, subject: Option<&Subject>, labels: &[Expr]) -> Result<Net> {
        let Some(subject) = subject else {
            let truth = self.truth(front, &labels[0])?;
            return Ok(if truth == Net::X { Net::ZERO } else { truth });
        };
        let mut hits = Word::new();
        for label in labels {
            let (mut bits, mut wanted) = (Word::new(), Word::new());
            let mut can_match = true;
            for (&bit, digit) in subject.bits.iter().zip(self.pattern(front, label)?) {
                match digit {
                    None => can_match &= subject.matching != Matching::Exact,
                    Some(digit) if subject.matching == Matching::IgnoringXAndZ && [bit, digit].contains(&Net::X) => {}
                    Some(digit) => {
                        bits.push(bit);
                        wanted.push(digit);
                    }
                }
            }
            self.at(label.span);
            hits.push(match can_match {
                true if wanted.contains(&Net::X) => self.exactly_identical(&bits, &wanted, label.span),
                true => self.identical(&bits, &wanted),
                false => Net::ZERO,
            });
        }
        Ok(self.g.any(&hits))
    }

    fn pattern(&mut self, front: &mut dyn Front, label: &Expr) -> Result<Pattern> {
        let width = label.ty.width;
        self.spend(40 * width, label.span)?;
        Ok(match &label.form {
            Form::Digits(digits) => digits.iter().map(|digit| digit.net()).collect(),
            Form::Extend(extension, value) => {
                let mut bits = self.pattern(front, value)?;
                let sign = bits.last().copied().filter(|_| *extension == Extension::Sign);
                bits.resize(width, sign.unwrap_or(Some(Net::ZERO)));
                bits
            }
            Form::Concatenation(parts) => {
                let mut bits = Pattern::new();
                for part in parts {
                    bits.extend(self.pattern(front, part)?);
                }
                bits
            }
            Form::Repeat(value) if width > 0 => {
                self.pattern(front, value)?.iter().copied().cycle().take(width).collect()
            }
            _ => self.value(front, label)?.into_iter().map(Some).collect(),
        })
    }
}
