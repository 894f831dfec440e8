//! `case` statements and selected assignments.

use foldhash::HashSet;

use super::super::ast::{Case, Expr, Form, Statement};
use super::super::range::Range;
use super::super::types::Type;
use super::super::value::{Value, binary, compare, converted, integer};
use super::Resolver;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Net;
use crate::rtl;
use crate::rtl::{Arm, Choice, Comparison, Matching, Operator, Word};

/// A range of more values than this is tested by its ends.
const LISTED: usize = 64;

enum Label {
    Value(rtl::Expr),
    Range(Range, Span),
}

/// The values that the choices so far stand for.
#[derive(Default)]
struct Coverage {
    vectors: HashSet<Word>,
    scalars: Vec<Range>,
}

impl Coverage {
    /// Whether that is every value of `ty` that wires can carry.
    fn is_whole(&mut self, ty: &Type) -> bool {
        let Some(values) = ty.values() else {
            return ty.width() < 32 && self.vectors.len() == 1 << ty.width();
        };
        self.scalars.sort_by_key(|range| range.low());
        let step = |next: i64, range: &Range| if range.low() <= next { next.max(range.high() + 1) } else { next };
        self.scalars.iter().fold(values.low(), step) > values.high()
    }
}

fn is_others(choices: &[Expr]) -> bool {
    choices.iter().any(|choice| matches!(choice.form, Form::Others))
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn case_statement(&mut self, case: &'a Case<Vec<Statement>>) -> Result<rtl::Statement> {
        let subject = self.expression(&case.subject, None)?;
        let (mut coverage, mut arms) = (Coverage::default(), Vec::new());
        let mut others = None;
        for arm in &case.arms {
            if others.is_some() {
                return Err(Diagnostic::at(arm.condition[0].span, "`others` must be the last choice"));
            } else if is_others(&arm.condition) {
                others = Some(&arm.value);
                continue;
            }
            let mut labels = Vec::new();
            for choice in &arm.condition {
                labels.extend(self.labels(choice, &subject.ty, case.has_wildcards, &mut coverage)?);
            }
            arms.extend((!labels.is_empty()).then_some((labels, &arm.value)));
        }

        // Where the choices leave nothing, `others` is there for 'X' and its like, and the last choice needs no test.
        // An integer's spare patterns still go to an `others` that does something.
        let has_spare_patterns = subject.ty.values().is_some_and(|all| all.length() < 1 << subject.ty.width());
        let keeps_others = subject.ty.is_integer() && has_spare_patterns && others.is_some_and(|body| !body.is_empty());
        if coverage.is_whole(&subject.ty) && !keeps_others {
            others = arms.pop().map(|(_, body)| body);
        } else if others.is_none() && !case.has_wildcards {
            let error = Diagnostic::at(case.subject.span, "the choices do not cover every value of this");
            return Err(error.help("add `when others`"));
        }

        let has_ranges = arms.iter().flat_map(|(labels, _)| labels).any(|label| matches!(label, Label::Range(..)));
        let mut choice =
            Choice { case: None, arms: Vec::new(), otherwise: others.map(|body| self.statements(body)).transpose()? };
        for (labels, body) in arms {
            let labels = if has_ranges { self.as_condition(labels, &subject)? } else { values(labels) };
            choice.arms.push(Arm { labels, body: self.statements(body)? });
        }
        let matching = if case.has_wildcards { Matching::IgnoringXAndZ } else { Matching::Exact };
        choice.case = (!has_ranges).then_some(rtl::Case { subject: subject.expr, matching });
        Ok(rtl::Statement::Choice(Box::new(choice)))
    }

    /// None for a choice such as "0X", which no wires can match.
    fn labels(
        &mut self,
        choice: &'a Expr,
        ty: &Type,
        has_wildcards: bool,
        coverage: &mut Coverage,
    ) -> Result<Vec<Label>> {
        if self.is_range(choice) && ty.values().is_some() {
            let range = self.range(choice)?;
            coverage.scalars.push(range);
            if range.length() > LISTED {
                return Ok(vec![Label::Range(range, choice.span)]);
            }
            return Ok(range
                .values()
                .map(|value| Label::Value(Value::scalar(value, ty.clone(), choice.span).expr))
                .collect());
        }
        let value = self.expression(choice, Some(ty))?;
        if value.has_metavalue() && !has_wildcards {
            if self.front.design.library.text(choice.span).contains('-') {
                self.warn(choice.span, || {
                    Diagnostic::new("this choice never matches").help("`-` matches anything only in `case?`")
                });
            }
            return Ok(Vec::new());
        }
        let constant = self.constant(value, if ty.is_integer() { &Type::INTEGER } else { ty })?;
        if constant.bits.contains(&Net::X) {
            return Ok(has_wildcards.then(|| Label::Value(constant.value(choice.span).expr)).into_iter().collect());
        }
        coverage.scalars.extend(rtl::to_i64(&constant.bits, ty.is_integer()).map(|value| Range::to(value, value)));
        if !coverage.vectors.insert((*constant.bits).clone()) {
            self.warn(choice.span, || Diagnostic::new("an earlier choice has this value, and is the one taken"));
        }
        Ok(vec![Label::Value(constant.value(choice.span).expr)])
    }

    /// One condition that holds where any of `labels` does.
    fn as_condition(&mut self, labels: Vec<Label>, subject: &Value) -> Result<Vec<rtl::Expr>> {
        let position = subject.clone().position()?;
        let mut tests = Vec::new();
        for label in labels {
            let test =
                |comparison, value, span| self.copy_of(&position).map(|own| compare(own, comparison, span, value));
            tests.push(match label {
                Label::Value(value) => {
                    let span = value.span;
                    test(Comparison::Equal, converted(value, rtl::Type::INTEGER), span)?
                }
                Label::Range(range, span) => {
                    let above = test(Comparison::AtLeast, integer(range.low(), span), span)?;
                    binary(above, Operator::And, span, test(Comparison::AtMost, integer(range.high(), span), span)?)
                }
            });
        }
        Ok(tests.into_iter().reduce(|any, test| binary(any, Operator::Or, test.span, test)).into_iter().collect())
    }

    /// The arm of a `case ... generate` that is taken.
    pub(super) fn chosen_arm<B>(&mut self, case: &'a Case<B>) -> Result<&'a B> {
        let subject = self.expression(&case.subject, None)?;
        let ty = if subject.ty.is_integer() { Type::INTEGER } else { subject.ty.clone() };
        let subject = self.constant(subject, &ty)?;
        for arm in &case.arms {
            for choice in &arm.condition {
                let applies = match rtl::to_i64(&subject.bits, ty.is_integer()) {
                    _ if is_others(&arm.condition) => true,
                    Some(position) if self.is_range(choice) => self.range(choice)?.contains(position),
                    _ => {
                        let value = self.expression(choice, Some(&ty))?;
                        value.width() == subject.bits.len() && self.constant(value, &ty)?.bits == subject.bits
                    }
                };
                if applies {
                    return Ok(&arm.value);
                }
            }
        }
        Err(Diagnostic::at(case.subject.span, "no choice has the value of this"))
    }
}

fn values(labels: Vec<Label>) -> Vec<rtl::Expr> {
    labels.into_iter().filter_map(|label| if let Label::Value(value) = label { Some(value) } else { None }).collect()
}
