//! Choosing among subprograms of one name, and pairing arguments with parameters.

use super::super::ast::{Association, Expr, Form, Name};
use super::super::types::{Family, Type};
use super::super::value::Value;
use super::Resolver;
use super::scope::Callee;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::rtl;

/// An argument of a call.
pub(super) struct Actual<'a> {
    pub formal: Option<&'a Name>,
    /// An operator's operands have none.
    pub syntax: Option<&'a Expr>,
    /// None for a literal or an aggregate, which waits for the type of its parameter.
    value: Option<Value>,
}

impl From<Value> for Actual<'_> {
    fn from(value: Value) -> Self {
        Actual { formal: None, syntax: None, value: Some(value) }
    }
}

pub(super) struct Chosen<'a> {
    pub callee: Callee<'a>,
    /// One for each parameter, with none where its default applies.
    pub actuals: Vec<Option<Actual<'a>>>,
}

/// Whether a value of type `actual` is one of `formal`, with no leniency between kinds of bit or vector.
fn is_of(actual: &Type, formal: &Type, is_literal: bool) -> bool {
    match (actual, formal) {
        (Type::Array(a), Type::Array(f)) if a.family == Family::Open => a.element.is_like(&f.element),
        (Type::Array(a), Type::Array(f)) => a.family == f.family && is_of(&a.element, &f.element, false),
        (Type::Logic | Type::Bit, _) if !is_literal => actual == formal,
        _ => actual.is_like(formal),
    }
}

fn is_value_of(value: &Value, formal: &Type) -> bool {
    is_of(&value.ty, formal, matches!(value.expr.form, rtl::Form::Digits(_)))
}

impl Actual<'_> {
    fn suits(&self, formal: &Type, is_exact: bool) -> bool {
        match (&self.value, self.syntax.map(|syntax| &syntax.without_parentheses().form)) {
            (Some(value), _) if is_exact => is_value_of(value, formal),
            (Some(value), _) => value.ty.is_like(formal),
            (_, Some(Form::Character(_))) => {
                formal.is_bit() || matches!(formal, Type::Character | Type::Enumeration(_))
            }
            _ => formal.is_composite(),
        }
    }
}

/// For each parameter, which of `actuals` it takes. None if some argument is left over or some parameter lacks one.
fn positions(callee: Callee, actuals: &[Actual]) -> Option<Vec<Option<usize>>> {
    let parameters = &callee.syntax.parameters;
    let mut taken = vec![None; parameters.len()];
    for (at, actual) in actuals.iter().enumerate() {
        let named = |name: &Name| parameters.iter().position(|parameter| parameter.name.key == name.key);
        let slot = taken.get_mut(actual.formal.map_or(Some(at), named)?)?;
        if slot.replace(at).is_some() {
            return None;
        }
    }
    parameters.iter().zip(&taken).all(|(parameter, at)| at.is_some() || parameter.initial.is_some()).then_some(taken)
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn actuals(&mut self, arguments: &'a [Association]) -> Result<Vec<Actual<'a>>> {
        let mut actuals = Vec::new();
        for Association { choices, value: syntax } in arguments {
            let formal = match &choices[..] {
                [] => None,
                [Expr { form: Form::Name(name), .. }] => Some(name),
                [first, ..] => return Err(Diagnostic::at(first.span, "the name of a parameter is needed here")),
            };
            let value = (!syntax.needs_context()).then(|| self.expression(syntax, None)).transpose()?;
            actuals.push(Actual { formal, syntax: Some(syntax), value });
        }
        Ok(actuals)
    }

    pub(super) fn actual_value(&mut self, actual: Actual<'a>, hint: Option<&Type>) -> Result<Value> {
        match (actual.value, actual.syntax) {
            (Some(value), _) => Ok(value),
            (None, Some(syntax)) => self.expression(syntax, hint),
            (None, None) => Err(Diagnostic::new("an argument was lost; this is a fault in carrychain")),
        }
    }

    fn takes(&mut self, callee: Callee<'a>, actuals: &[Actual], is_exact: bool) -> bool {
        let Some(positions) = positions(callee, actuals) else { return false };
        callee.syntax.parameters.iter().zip(positions).all(|(parameter, at)| {
            let ty = self.within(callee.home, |this| this.subtype(&parameter.subtype));
            at.is_none_or(|at| ty.is_ok_and(|ty| actuals[at].suits(&ty, is_exact)))
        })
    }

    fn gives(&mut self, callee: Callee<'a>, hint: Option<&Type>) -> bool {
        let (Some(result), Some(hint)) = (&callee.syntax.result, hint) else { return false };
        self.within(callee.home, |this| this.subtype(result)).is_ok_and(|ty| is_of(&ty, hint, false))
    }

    /// The nearest that takes just these types. Of several, one whose result suits `hint`.
    pub(super) fn exact_overload(
        &mut self,
        callees: &[Callee<'a>],
        actuals: &[Actual],
        hint: Option<&Type>,
    ) -> Result<Option<Callee<'a>>> {
        let mut fitting = Vec::new();
        for &callee in callees {
            self.spend(
                (20 * callee.syntax.parameters.len()).saturating_mul(actuals.len()) + 50,
                callee.syntax.name.span,
            )?;
            fitting.extend(self.takes(callee, actuals, true).then_some(callee));
        }
        Ok(fitting.iter().copied().find(|&callee| self.gives(callee, hint)).or(fitting.first().copied()))
    }

    /// The author's own meaning for an operator on these operands.
    pub(super) fn own_operator(
        &mut self,
        symbol: &str,
        of: &[&Value],
        hint: Option<&Type>,
    ) -> Result<Option<Callee<'a>>> {
        if !self.front.design.library.has_own_operators {
            return Ok(None);
        }
        let callees = self.overloads(&format!("\"{symbol}\""));
        // Only their types matter, and whether they are literals.
        let stand_in = |value: &&Value| match value.expr.form {
            rtl::Form::Digits(_) => Actual::from((*value).clone()),
            _ => Actual::from(Value::scalar(0, value.ty.clone(), value.span())),
        };
        self.exact_overload(&callees, &of.iter().map(stand_in).collect::<Vec<_>>(), hint)
    }

    pub(super) fn choose(
        &mut self,
        name: &Name,
        callees: &[Callee<'a>],
        actuals: Vec<Actual<'a>>,
        hint: Option<&Type>,
    ) -> Result<Chosen<'a>> {
        let callee = match callees {
            &[only] => Some(only),
            _ => match self.exact_overload(callees, &actuals, hint)? {
                None => callees.iter().copied().find(|&callee| self.takes(callee, &actuals, false)),
                exact => exact,
            },
        };
        let misfit = || Diagnostic::at(name.span, format!("no `{}` can be called like this", self.text(name)));
        self.paired(name.span, callee.ok_or_else(misfit)?, actuals)
    }

    pub(super) fn paired(&self, span: Span, callee: Callee<'a>, actuals: Vec<Actual<'a>>) -> Result<Chosen<'a>> {
        let Some(positions) = positions(callee, &actuals) else {
            let parameters = words::list(callee.syntax.parameters.iter().map(|parameter| self.text(&parameter.name)));
            let error =
                Diagnostic::at(span, format!("these arguments do not fit `{}`", self.text(&callee.syntax.name)));
            return Err(error.help(format!("its parameters are {parameters}")));
        };
        let mut actuals: Vec<Option<Actual>> = actuals.into_iter().map(Some).collect();
        Ok(Chosen { callee, actuals: positions.into_iter().map(|at| actuals[at?].take()).collect() })
    }
}
