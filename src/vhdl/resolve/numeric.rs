//! Arithmetic on integers, real numbers and vectors, with the lengths that `numeric_std` and `std_logic_arith` give.

use super::super::operators::{Arithmetic, Infix, Prefix};
use super::super::standard::VectorArithmetic;
use super::super::types::{Family, Type};
use super::super::value::{self, Value, binary, compare, converted, either, top_bit, with_sign};
use super::Resolver;
use super::expression::rounded;
use super::operator::undefined;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{Comparison, Expr, Operator, Unary};

/// The operands of an operator, of which at least one is a vector, each with the sign that it is read with.
pub(super) struct Numbers {
    pub a: Expr,
    pub b: Expr,
    pub family: Family,
    /// Whether any vector has a sign.
    pub signed: bool,
}

impl Numbers {
    /// The bits that `operand` needs beside a signed one, if there is one.
    pub fn room(operand: &Expr, signed: bool) -> usize {
        operand.ty.width + usize::from(signed && !operand.ty.signed)
    }
}

fn is_natural(ty: &Type) -> bool {
    matches!(ty, Type::Integer(range) if range.low() >= 0)
}

impl Resolver<'_, '_, '_, '_> {
    /// Whether vectors of this family have a sign, if they are numbers at all.
    pub(super) fn has_sign(&self, family: Family, span: Span) -> Result<Option<bool>> {
        Ok(match (family, self.here().vector_arithmetic) {
            (Family::Unsigned, _) => Some(false),
            (Family::Signed, _) => Some(true),
            (Family::Declared(_), _) | (_, VectorArithmetic::None) => None,
            (_, VectorArithmetic::Unsigned) => Some(false),
            (_, VectorArithmetic::Signed) => Some(true),
            (_, VectorArithmetic::Both) => {
                let message = "this is ambiguous, since both `std_logic_unsigned` and `std_logic_signed` are in use";
                return Err(Diagnostic::at(span, message));
            }
        })
    }

    /// None unless one is a vector that is a number, and the other a vector, a bit or an integer.
    pub(super) fn numbers(&self, a: &Value, b: &Value, hint: Option<&Type>, span: Span) -> Result<Option<[bool; 2]>> {
        let is_operand = |ty: &Type| ty.as_vector().is_some() || ty.is_bit() || ty.is_integer();
        if !is_operand(&a.ty) || !is_operand(&b.ty) || (a.ty.as_vector().is_none() && b.ty.as_vector().is_none()) {
            return Ok(None);
        }
        let shared = family_of(a, b, hint);
        let sign = |operand: &Value| match operand.ty.as_vector() {
            Some(array) if shared == Family::Plain || array.family == Family::Open => self.has_sign(shared, span),
            Some(array) => self.has_sign(array.family, span),
            None => Ok(Some(operand.ty.is_integer())),
        };
        Ok(sign(a)?.zip(sign(b)?).map(<[bool; 2]>::from))
    }

    pub(super) fn arithmetic(
        &mut self,
        a: Value,
        operator: Arithmetic,
        span: Span,
        b: Value,
        hint: Option<&Type>,
    ) -> Result<Value> {
        if a.ty.is_real() || b.ty.is_real() {
            return self.real_arithmetic(a, operator, span, b);
        } else if a.ty.is_integer() && b.ty.is_integer() {
            return self.integer_arithmetic(a, operator, span, b);
        }
        let Some(signs) = self.numbers(&a, &b, hint, span)?.filter(|_| operator != Arithmetic::Power) else {
            let error = undefined(Infix::Arithmetic(operator).spelling(), span, &[&a, &b]);
            let is_plain = |value: &Value| value.ty.as_vector().is_some_and(|array| array.family == Family::Plain);
            let advice = "convert it with `unsigned(...)` or `signed(...)`, or use `ieee.std_logic_unsigned`";
            return Err(if is_plain(&a) || is_plain(&b) { error.help(advice) } else { error });
        };
        let is_vector = [&a, &b].map(|operand| operand.ty.is_composite());
        let Numbers { a, b, family, signed } = read_as(a, b, signs, hint);
        // An integer or a bit counts as a vector like the other operand.
        let [left, right] = match (is_vector, [&a, &b].map(|operand| Numbers::room(operand, signed))) {
            ([true, true], lengths) => lengths,
            ([true, false], [length, _]) | (_, [_, length]) => [length; 2],
        };
        let length = match operator {
            Arithmetic::Multiply => left + right,
            Arithmetic::Divide => left,
            Arithmetic::Modulo | Arithmetic::Remainder => right,
            _ => left.max(right),
        };
        let is_division = matches!(operator, Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::Remainder);
        let width = if is_division { a.ty.width.max(b.ty.width).max(length) } else { length };
        let [a, b] = [(a, left), (b, right)].map(|(operand, own)| {
            let is_cut = operator == Arithmetic::Multiply && operand.ty.width > own;
            let operand = if is_cut { operand.cast(rtl::Type { width: own, signed }) } else { operand };
            converted(operand, rtl::Type { width, signed })
        });
        Ok(Value::new(self.worked_out(a, operator, span, b), Type::vector(family, length)))
    }

    /// Of two operands of one type.
    fn worked_out(&mut self, a: Expr, operator: Arithmetic, span: Span, b: Expr) -> Expr {
        let operator = match operator {
            Arithmetic::Add => Operator::Add,
            Arithmetic::Subtract => Operator::Subtract,
            Arithmetic::Multiply => Operator::Multiply,
            Arithmetic::Divide => Operator::Divide,
            Arithmetic::Power => Operator::Power,
            Arithmetic::Modulo if a.ty.signed && a.ty.width > 0 => return self.modulo(a, span, b),
            Arithmetic::Modulo | Arithmetic::Remainder => Operator::Remainder,
        };
        binary(a, operator, span, b)
    }

    /// Unlike a remainder, it has the sign of `b`.
    pub(super) fn modulo(&mut self, a: Expr, span: Span, b: Expr) -> Expr {
        match (a.plain_integer().map(i64::from), b.plain_integer().map(i64::from)) {
            (Some(a), Some(b)) if b != 0 => return value::integer((a % b + b) % b, span),
            (_, Some(b)) if b.count_ones() == 1 => return binary(a, Operator::And, span, value::integer(b - 1, span)),
            _ => {}
        }
        self.shared([a, b], |this, [a, b]| {
            this.shared([binary(a, Operator::Remainder, span, b.clone()), b], |_, [rest, b]| {
                let signs_differ = binary(top_bit(rest.clone()), Operator::Xor, span, top_bit(b.clone()));
                let is_left = compare(rest.clone(), Comparison::Unequal, span, Expr::integer(0, rest.ty, span));
                let moved = binary(rest.clone(), Operator::Add, span, b);
                either(binary(signs_differ, Operator::And, span, is_left), moved, rest)
            })
        })
    }

    fn integer_arithmetic(&mut self, a: Value, operator: Arithmetic, span: Span, b: Value) -> Result<Value> {
        let divides = matches!(operator, Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::Remainder);
        if divides && b.expr.plain_integer() == Some(0) {
            return Err(Diagnostic::at(span, "this divides by zero"));
        }
        if let (Arithmetic::Power, Some(base), Some(exponent)) =
            (operator, a.expr.plain_integer(), b.expr.plain_integer())
        {
            // `2**31 - 1` is the greatest integer, though its first step does not fit.
            let power = u32::try_from(exponent).ok().and_then(|exponent| i64::from(base).checked_pow(exponent));
            let power = power.filter(|power| power.unsigned_abs() <= 1 << 31);
            let power =
                power.ok_or_else(|| Diagnostic::at(span, format!("{base} ** {exponent} is no 32-bit integer")))?;
            return Ok(Value::integer((power as i32).into(), span));
        }
        let is_natural = |value: &Value| is_natural(&value.ty) || value.expr.plain_integer().is_some_and(|n| n >= 0);
        let operator = match operator {
            Arithmetic::Modulo if is_natural(&a) && is_natural(&b) && self.rtl.module.is_constant(&a.expr) => {
                Arithmetic::Remainder
            }
            other => other,
        };
        Ok(Value { expr: self.worked_out(a.expr, operator, span, b.expr), ty: Type::INTEGER })
    }

    fn real_arithmetic(&mut self, a: Value, operator: Arithmetic, span: Span, b: Value) -> Result<Value> {
        let times = [&a, &b].iter().filter(|operand| operand.ty == Type::Time).count();
        let (a, b) = (self.real(a)?, self.real(b)?);
        let result = match operator {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide if times == 2 => return rounded((a / b).trunc(), span),
            Arithmetic::Divide => a / b,
            Arithmetic::Modulo => a - b * (a / b).floor(),
            Arithmetic::Remainder => a % b,
            Arithmetic::Power => a.powf(b),
        };
        Ok(Value::real(result, if times > 0 { Type::Time } else { Type::Real }, span))
    }

    /// `+`, `-` or `abs` before a number.
    pub(super) fn signed(&mut self, operator: Prefix, span: Span, operand: Value) -> Result<Value> {
        if operand.ty.is_real() {
            let (ty, value) = (operand.ty.clone(), self.real(operand)?);
            let is_negated = operator == Prefix::Minus || (operator == Prefix::Abs && value < 0.0);
            return Ok(Value::real(if is_negated { -value } else { value }, ty, span));
        }
        let (ty, signed) = match operand.ty.as_vector() {
            Some(array) => (Type::vector(array.family, array.length()), self.has_sign(array.family, span)?),
            None => (Type::INTEGER, operand.ty.is_integer().then_some(true)),
        };
        let expr = match (operator, signed) {
            (Prefix::Minus, Some(true)) => value::unary(Unary::Negate, span, operand.expr),
            (Prefix::Abs, Some(true)) if operand.width() > 0 => self.shared([operand.expr], |_, [value]| {
                either(top_bit(value.clone()), value::unary(Unary::Negate, span, value.clone()), value)
            }),
            (Prefix::Plus | Prefix::Abs, Some(_)) => operand.expr,
            _ => return Err(undefined(operator.spelling(), span, &[&operand])),
        };
        Ok(Value::new(expr, ty))
    }
}

/// `std_logic_arith` can give any sum as a plain vector, so one plain operand makes both plain.
fn family_of(a: &Value, b: &Value, hint: Option<&Type>) -> Family {
    let family = |ty: &Type| ty.as_vector().map_or(Family::Open, |array| array.family);
    match (family(&a.ty), family(&b.ty)) {
        (Family::Open, Family::Open) => {
            hint.map(family).filter(|&family| family != Family::Open).unwrap_or(Family::Plain)
        }
        (Family::Open, only) | (only, Family::Open) => only,
        (Family::Plain, _) | (_, Family::Plain) => Family::Plain,
        (Family::Signed, _) | (_, Family::Signed) => Family::Signed,
        (first, _) => first,
    }
}

/// `signs` are what [`Resolver::numbers`] found.
pub(super) fn read_as(a: Value, b: Value, signs: [bool; 2], hint: Option<&Type>) -> Numbers {
    let family = family_of(&a, &b, hint);
    let signed = (signs[0] && a.ty.is_composite()) || (signs[1] && b.ty.is_composite());
    Numbers { a: with_sign(a.expr, signs[0]), b: with_sign(b.expr, signs[1]), family, signed }
}
