//! The functions of the standard packages.

use super::super::ast::Name;
use super::super::range::Range;
use super::super::standard::Function;
use super::super::types::{Family, Type};
use super::super::value::{self, Value, converted, with_sign};
use super::operator::{reduced, undefined};
use super::{Resolver, clocked, require_width};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{Comparison, Expr};

impl Resolver<'_, '_, '_, '_> {
    pub(super) fn standard_function(
        &mut self,
        function: Function,
        name: &Name,
        arguments: Vec<Value>,
        span: Span,
    ) -> Result<Value> {
        let misfit = undefined(self.text(name), name.span, &arguments.iter().collect::<Vec<_>>());
        let mut arguments = arguments.into_iter();
        let (Some(first), second, None) = (arguments.next(), arguments.next(), arguments.next()) else {
            return Err(Diagnostic::at(name.span, format!("`{}` takes one argument or two", self.text(name))));
        };
        let result = match (function, second) {
            (Function::Edge, _) => return Err(clocked(span, &name.key)),
            (Function::Strip, _) => Some(first),
            (Function::IsX, None) => Some(Value::scalar(0, Type::Boolean, span)),
            (Function::ToInteger | Function::ConvInteger, None) => self.integer_of(first, function)?,
            (Function::ToBits { is_logic }, None) => to_bits(first, if is_logic { Type::Logic } else { Type::Bit }),
            (Function::ToBits { .. }, Some(fill)) if fill.ty.is_bit() => to_bits(first, Type::Bit),
            (Function::ToBits { .. }, Some(length)) => self.vector_of(first, Family::Plain, length)?,
            (Function::ToVector(family), Some(length)) => self.vector_of(first, family, length)?,
            (Function::Resize, Some(length)) => self.resize(first, length)?,
            (Function::Extend { signed }, Some(length)) if first.ty.as_vector().is_some() => {
                let ty = Type::vector(Family::Plain, self.length(length)?);
                Some(Value::new(with_sign(first.expr, signed), ty))
            }
            (Function::Shift(shift), Some(count)) => {
                let ty = first.ty.as_vector().map(|array| Type::vector(array.family, array.length()));
                let count = if count.ty.is_integer() { count.expr } else { with_sign(count.expr, false) };
                let both = self.number(first)?.zip(ty);
                both.map(|(bits, ty)| Value::new(self.shifted(bits, shift, name.span, count), ty))
            }
            (Function::Match, Some(second)) if first.width() != second.width() => {
                Some(Value::scalar(0, Type::Boolean, span))
            }
            (Function::Match, Some(second)) => {
                Some(Value { ty: Type::Boolean, ..self.matching(first, Comparison::Equal, name.span, second)? })
            }
            (Function::Reduce(operator), None) => Some(reduced(operator, name.span, first)?),
            (Function::Minimum, Some(second)) => Some(self.extreme(first, Comparison::Less, name.span, second)?),
            (Function::Maximum, Some(second)) => Some(self.extreme(first, Comparison::Greater, name.span, second)?),
            (Function::Real(apply), None) => Some(Value::real(apply(self.real(first)?), Type::Real, span)),
            _ => None,
        };
        result.ok_or(misfit)
    }

    /// An integer, a bit, or a vector that is a number, with its sign.
    fn number(&self, value: Value) -> Result<Option<Expr>> {
        let signed = match value.ty.as_vector() {
            Some(array) => self.has_sign(array.family, value.span())?,
            None => (value.ty.is_integer() || value.ty.is_bit()).then_some(value.ty.is_integer()),
        };
        Ok(signed.map(|signed| with_sign(value.expr, signed)))
    }

    /// A length, given as a number or by a vector that has it.
    fn length(&mut self, value: Value) -> Result<usize> {
        let span = value.span();
        let length = if value.ty.is_composite() { value.width() as i64 } else { self.known_position(value)? };
        let length = usize::try_from(length).map_err(|_| Diagnostic::at(span, "this length is negative"))?;
        require_width(length, span).map(|()| length)
    }

    fn integer_of(&self, value: Value, function: Function) -> Result<Option<Value>> {
        let Some(number) = self.number(value)? else { return Ok(None) };
        let is_natural = !number.ty.signed && matches!(function, Function::ToInteger);
        let rtl::Type { width, signed } = number.ty;
        let ty = Type::Integer(match width {
            32.. if is_natural => Range::NATURAL,
            32.. => Range::INTEGER,
            1.. if signed => Range::to(-1 << (width - 1), (1 << (width - 1)) - 1),
            _ => Range::to(0, (1 << width) - 1),
        });
        Ok(Some(Value::new(converted(number, ty.stored()), ty)))
    }

    fn vector_of(&mut self, value: Value, family: Family, length: Value) -> Result<Option<Value>> {
        let ty = Type::vector(family, self.length(length)?);
        Ok(self.number(value)?.map(|number| Value::new(number, ty)))
    }

    /// A signed number that is cut keeps its sign bit.
    fn resize(&mut self, value: Value, length: Value) -> Result<Option<Value>> {
        let Some(family) = value.ty.as_vector().map(|array| array.family) else { return Ok(None) };
        let length = self.length(length)?;
        let Some(mut number) = self.number(value)? else { return Ok(None) };
        if number.ty.signed && (1..number.ty.width).contains(&length) {
            number = self.shared([number], |_, [number]| {
                let span = number.span;
                value::joined(vec![value::top_bit(number.clone()), number.cast(rtl::Type::unsigned(length - 1))], span)
            });
        }
        Ok(Some(Value::new(number, Type::vector(family, length))))
    }

    /// `a` if it compares so with `b`, and otherwise `b`.
    fn extreme(&mut self, a: Value, comparison: Comparison, span: Span, b: Value) -> Result<Value> {
        if a.ty.is_real() {
            let (ty, a, b) = (a.ty.clone(), self.real(a)?, self.real(b)?);
            return Ok(Value::real(if comparison == Comparison::Less { a.min(b) } else { a.max(b) }, ty, span));
        }
        let ty = match (a.ty.as_vector(), b.ty.as_vector()) {
            (Some(x), Some(y)) if x.family == y.family => Type::vector(x.family, x.length().max(y.length())),
            (Some(only), None) | (None, Some(only)) => Type::vector(only.family, only.length()),
            _ if a.ty.is_integer() && b.ty.is_integer() => Type::INTEGER,
            _ if a.ty == b.ty => a.ty.clone(),
            _ => return Err(b.mismatch(&a.ty)),
        };
        let expr = self.shared([a.expr, b.expr].map(|operand| converted(operand, ty.worked())), |_, [a, b]| {
            value::either(value::compare(a.clone(), comparison, span, b.clone()), a, b)
        });
        Ok(Value { expr, ty })
    }
}

fn to_bits(value: Value, element: Type) -> Option<Value> {
    let ty = match value.ty.as_vector() {
        Some(array) => Type::array(Family::Plain, element, Some(Range::falling(array.length()))),
        None if value.ty.is_bit() => element,
        None => return None,
    };
    Some(Value::new(value.expr, ty))
}
