//! Attributes of arrays, types and signals.

use super::super::ast::{Expr, Name};
use super::super::range::Range;
use super::super::types::Type;
use super::super::value::{self, Value};
use super::name::Meant;
use super::{Resolver, clocked};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl::Operator;

impl<'a> Resolver<'_, '_, 'a, '_> {
    /// The type that `prefix` names or has.
    fn type_of(&mut self, prefix: &'a Expr) -> Result<Type> {
        match self.meant(prefix, None)? {
            Meant::Type(ty) => Ok(ty),
            meant => self.typed(meant, prefix.span).map(|(_, ty)| ty),
        }
    }

    /// The indices of one `dimension` of an array, or the values of a scalar type, and the type of those.
    pub(super) fn range_of(&mut self, prefix: &'a Expr, dimension: Option<&'a Expr>) -> Result<(Range, Type)> {
        let whole = self.type_of(prefix)?;
        let outer = dimension.map_or(Ok(1), |dimension| self.integer(dimension))? - 1;
        let mut inner = std::iter::successors(Some(&whole), |ty| ty.as_array().map(|array| &array.element));
        let found = match inner.nth(outer as usize) {
            Some(Type::Array(array)) => array.range.map(|range| (range, Type::Integer(range))),
            Some(ty) if outer == 0 => ty.values().map(|values| (values, ty.clone())),
            _ => None,
        };
        found.ok_or_else(|| Diagnostic::at(prefix.span, format!("this is {whole}, which has no such range")))
    }

    pub(super) fn attribute(
        &mut self,
        prefix: &'a Expr,
        name: &'a Name,
        argument: Option<&'a Expr>,
        span: Span,
    ) -> Result<Meant<'a>> {
        let value = match (&*name.key, argument) {
            ("event" | "stable", _) => return Err(clocked(span, &format!("'{}", name.key))),
            ("subtype" | "base", None) => return self.type_of(prefix).map(Meant::Type),
            ("element", None) => match self.type_of(prefix)? {
                Type::Array(array) => return Ok(Meant::Type(array.element.clone())),
                other => return Err(Diagnostic::at(prefix.span, format!("this is {other}, which has no elements"))),
            },
            ("length", _) => Value::integer(self.range_of(prefix, argument)?.0.length() as i64, span),
            ("ascending", _) => {
                Value::scalar(self.range_of(prefix, argument)?.0.is_rising().into(), Type::Boolean, span)
            }
            ("left", _) => self.end_of(prefix, argument, |range| range.left, span)?,
            ("right", _) => self.end_of(prefix, argument, |range| range.right, span)?,
            ("low", _) => self.end_of(prefix, argument, Range::low, span)?,
            ("high", _) => self.end_of(prefix, argument, Range::high, span)?,
            ("pos", Some(argument)) => {
                let ty = self.type_of(prefix)?;
                let value = self.expression(argument, Some(&ty))?;
                match ty {
                    // '0' and '1' come after 'U' and 'X'.
                    Type::Logic => moved(Value { ty: Type::Bit, ..value }, 2, Type::INTEGER, span)?,
                    _ => moved(value, 0, Type::INTEGER, span)?,
                }
            }
            ("val" | "succ" | "pred", Some(argument)) => {
                let (_, ty) = self.range_of(prefix, None)?;
                let step = i64::from(*name.key == *"succ") - i64::from(*name.key == *"pred");
                let value = self.expression(argument, Some(&ty))?;
                moved(value, step, if ty.is_integer() { Type::INTEGER } else { ty }, span)?
            }
            ("range" | "reverse_range", _) => {
                return Err(Diagnostic::at(span, "this is a range, where a value is needed"));
            }
            _ => {
                let message = format!("the attribute `{}` is not supported", self.text(name));
                return Err(Diagnostic::unsupported(name.span, message));
            }
        };
        Ok(Meant::Value(value))
    }

    fn end_of(
        &mut self,
        of: &'a Expr,
        dimension: Option<&'a Expr>,
        end: fn(Range) -> i64,
        span: Span,
    ) -> Result<Value> {
        let (range, ty) = self.range_of(of, dimension)?;
        Ok(Value::scalar(end(range), ty, span))
    }
}

/// The value of `ty` whose position is `step` past that of `value`.
fn moved(value: Value, step: i64, ty: Type, span: Span) -> Result<Value> {
    Ok(Value::new(value::binary(value.position()?, Operator::Add, span, value::integer(step, span)), ty))
}
