//! Expressions and literals.
//!
//! A `hint` is the type that the place of an expression calls for. It settles what a literal or an aggregate means,
//! and is no promise: whoever needs that type checks for it.

use super::super::ast::{Expr, Form};
use super::super::operators::{Infix, Level};
use super::super::range::Range;
use super::super::types::{Family, Type};
use super::super::value::{self, Value};
use super::name::literal_of;
use super::{Resolver, require_width};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{Digit, Operator, Step};

/// A step that changes the width puts what came before it one level deeper.
const MIXED_STEPS: usize = 2_000;

fn digit(character: char) -> Option<Digit> {
    match character {
        '0' | 'L' => Some(Digit::Zero),
        '1' | 'H' => Some(Digit::One),
        'U' | 'X' | 'W' | '-' => Some(Digit::X),
        'Z' => Some(Digit::Z),
        _ => None,
    }
}

fn character(character: char, hint: Option<&Type>, span: Span) -> Value {
    let hint = hint.map(|hint| hint.as_array().map_or(hint, |array| &array.element));
    if let Some(literal) = hint.and_then(|hint| literal_of(hint, &format!("'{character}'"), span)) {
        return literal;
    }
    match digit(character).filter(|_| hint != Some(&Type::Character)) {
        Some(digit) => {
            let expr = rtl::Expr { form: rtl::Form::Digits([digit].into()), ty: rtl::Type::BIT, span };
            Value { expr, ty: if hint == Some(&Type::Bit) { Type::Bit } else { Type::Logic } }
        }
        None => Value::scalar(character as i64, Type::Character, span),
    }
}

fn text(text: &str, hint: Option<&Type>, span: Span) -> Result<Value> {
    let hint = hint.and_then(Type::as_array);
    let element = hint.map(|array| &array.element);
    let digits: Option<Box<[Digit]>> = text.chars().rev().map(digit).collect();
    let (expr, element) = match (digits, element) {
        (Some(digits), None | Some(Type::Logic | Type::Bit | Type::Array(_))) => {
            let expr = rtl::Expr { ty: rtl::Type::unsigned(digits.len()), form: rtl::Form::Digits(digits), span };
            (expr, element.filter(|element| element.is_bit()).cloned().unwrap_or(Type::Logic))
        }
        (None, Some(Type::Logic | Type::Bit)) => {
            return Err(
                Diagnostic::at(span, "this has a digit that is no bit").help("hexadecimal is written `x\"1F\"`")
            );
        }
        (_, element) => {
            let element = element.filter(|ty| matches!(ty, Type::Enumeration(_))).cloned().unwrap_or(Type::Character);
            let each = text.chars().map(|each| character(each, Some(&element), span).stored_as(&element));
            (value::joined(each.collect::<Result<_>>()?, span), element)
        }
    };
    let first = if element == Type::Character { Range::POSITIVE } else { Range::NATURAL };
    let range = hint.map_or(first, |array| array.indices).first(text.chars().count());
    Ok(Value { expr, ty: Type::array(Family::Open, element, Some(range)) })
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn expression(&mut self, expr: &'a Expr, hint: Option<&Type>) -> Result<Value> {
        self.spend(300, expr.span)?;
        let mut value = self.rtl.context.deeper(expr.span, || self.form(expr, hint))?;
        require_width(value.width(), expr.span)?;
        if !matches!(expr.form, Form::Parenthesised(_)) {
            value.expr.span = expr.span;
        }
        Ok(value)
    }

    /// As an object of type `ty` holds it.
    pub(super) fn stored(&mut self, expr: &'a Expr, ty: &Type) -> Result<rtl::Expr> {
        self.expression(expr, Some(ty))?.stored_as(ty)
    }

    /// A boolean, or as VHDL-2008 allows, a bit.
    pub(super) fn condition(&mut self, expr: &'a Expr) -> Result<rtl::Expr> {
        let value = self.expression(expr, None)?;
        if value.ty != Type::Boolean && !value.ty.is_bit() {
            return Err(value.mismatch(Type::Boolean));
        }
        Ok(value.expr)
    }

    fn form(&mut self, expr: &'a Expr, hint: Option<&Type>) -> Result<Value> {
        let span = expr.span;
        match &expr.form {
            // One past the greatest is let through, for the sign that may stand before it.
            &Form::Integer(value) if value > 1 << 31 => Err(Diagnostic::at(span, "an integer has at most 32 bits")),
            &Form::Integer(value) => Ok(Value::integer((value as i32).into(), span)),
            &Form::Real(value) => Ok(Value::real(value, Type::Real, span)),
            &Form::Time(value) => Ok(Value::real(value, Type::Time, span)),
            &Form::Character(value) => Ok(character(value, hint, span)),
            Form::Text(value) => {
                self.spend(20 * value.len(), span)?;
                text(value, hint, span)
            }
            Form::Parenthesised(inner) => self.expression(inner, hint),
            Form::Name(_) | Form::Selected(..) | Form::Apply(..) | Form::Attribute(..) => {
                let meant = self.meant(expr, hint)?;
                self.value_of(meant, hint, span)
            }
            Form::Qualified(mark, inner) => {
                let ty = self.subtype(mark)?;
                let value = self.expression(inner, Some(&ty))?;
                retyped(value, &ty)
            }
            Form::Aggregate(elements) => self.aggregate(elements, hint, span),
            Form::Unary(operator, at, operand) => {
                let operand = self.expression(operand, hint.map(Type::unconstrained).as_ref())?;
                self.prefix(*operator, *at, operand)
            }
            Form::Chain(first, steps) => self.chain(first, steps, hint.map(Type::unconstrained).as_ref()),
            Form::Access => Err(Diagnostic::unsupported(span, "access types are not supported")),
            Form::Range(..) | Form::Constrained(..) | Form::Others | Form::Open => {
                Err(Diagnostic::at(span, "a value is needed here"))
            }
        }
    }

    fn chain(&mut self, first: &'a Expr, steps: &'a [Step<Infix, Expr>], hint: Option<&Type>) -> Result<Value> {
        if let [step] = steps
            && step.operator.level() == Level::Relation
        {
            return self.compared(first, step);
        }
        let mut total = self.expression(first, hint)?;
        let runs = steps.chunk_by(|a, b| a.operator == Infix::Concatenate && b.operator == Infix::Concatenate);
        let mut mixed = 0;
        for run in runs {
            let step = &run[0];
            if self.is_decided(&total, step.operator) {
                let is_inverted = matches!(step.operator, Infix::Logic(Operator::Nand | Operator::Nor));
                let expr = if is_inverted { value::unary(rtl::Unary::Not, step.span, total.expr) } else { total.expr };
                return Ok(Value { expr, ty: Type::Boolean });
            }
            let is_joined = step.operator == Infix::Concatenate;
            let near = if is_joined { hint.cloned() } else { Some(total.ty.unconstrained()) };
            let mut operands = vec![total];
            for step in run {
                operands.push(self.expression(&step.operand, near.as_ref())?);
            }
            total = match <[Value; 2]>::try_from(operands) {
                Ok([a, b]) => self.infix(a, step.operator, step.span, b, hint)?,
                Err(operands) => self.concatenation(operands, hint)?,
            };
            require_width(total.width(), step.span)?;
            mixed += match &total.expr.form {
                rtl::Form::Chain(chain) if chain.steps.len() > 1 => 0,
                rtl::Form::Logical(_) => 0,
                _ => 1,
            };
            if mixed > MIXED_STEPS {
                return Err(Diagnostic::past_limit(step.span, "this expression is too long"));
            }
        }
        Ok(total)
    }

    /// What follows a boolean that decides is never looked at, as in `i > 0 and c(i - 1) = '1'`.
    fn is_decided(&mut self, first: &Value, operator: Infix) -> bool {
        let deciding = match operator {
            Infix::Logic(Operator::And | Operator::Nand) => 0,
            Infix::Logic(Operator::Or | Operator::Nor) => 1,
            _ => return false,
        };
        first.ty == Type::Boolean && self.fixed(&first.expr) == Some(deciding)
    }

    /// Each side tells what a literal on the other means.
    fn compared(&mut self, first: &'a Expr, step: &'a Step<Infix, Expr>) -> Result<Value> {
        let is_swapped = first.needs_context();
        let [plain, other] = if is_swapped { [&step.operand, first] } else { [first, &step.operand] };
        let plain = self.expression(plain, None)?;
        let other = self.expression(other, Some(&plain.ty.unconstrained()))?;
        let [a, b] = if is_swapped { [other, plain] } else { [plain, other] };
        self.infix(a, step.operator, step.span, b, None)
    }

    /// `ty(operand)`
    pub(super) fn conversion(&mut self, ty: &Type, operand: &'a Expr, span: Span) -> Result<Value> {
        let value = self.expression(operand, Some(&ty.unconstrained()))?;
        match (ty, &value.ty) {
            (Type::Real, Type::Integer(_)) => Ok(Value::real(self.real(value)?, Type::Real, span)),
            (Type::Integer(_), Type::Real) => rounded(self.real(value)?, span),
            _ => retyped(value, ty),
        }
    }
}

pub(super) fn rounded(value: f64, span: Span) -> Result<Value> {
    if !(i32::MIN.into()..=i32::MAX.into()).contains(&value) {
        return Err(Diagnostic::at(span, format!("{value} does not fit in an integer")));
    }
    Ok(Value::integer(value.round() as i64, span))
}

/// The same bits as a value of `ty`, which takes from `value` whatever ranges it lacks.
pub(super) fn retyped(value: Value, ty: &Type) -> Result<Value> {
    let ty = ty.completed(&value.ty);
    Ok(Value::new(value.stored_as(&ty)?, ty))
}
