//! Expressions of the word-level form with their VHDL types, and the steps that they are built from.

use super::types::Type;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{
    Chain, Compare, Comparison, Conditional, Connective, Digit, Expr, Form, Guarded, Logical, Operator, Step, Unary,
};

#[derive(Clone, Debug)]
pub(super) struct Value {
    /// It has the [worked](Type::worked) width of `ty`.
    pub expr: Expr,
    /// Constrained.
    pub ty: Type,
}

impl Value {
    /// `expr`, which has the right width, with the sign of `ty`.
    pub fn new(expr: Expr, ty: Type) -> Value {
        Value { expr: converted(expr, ty.worked()), ty }
    }

    /// The integer, or the literal at this position of its type.
    pub fn scalar(position: i64, ty: Type, span: Span) -> Value {
        Value { expr: Expr::integer(position, ty.worked(), span), ty }
    }

    pub fn integer(value: i64, span: Span) -> Value {
        Value::scalar(value, Type::INTEGER, span)
    }

    pub fn real(value: f64, ty: Type, span: Span) -> Value {
        Value::scalar(value.to_bits() as i64, ty, span)
    }

    pub fn span(&self) -> Span {
        self.expr.span
    }

    pub fn width(&self) -> usize {
        self.expr.ty.width
    }

    /// Whether it is a literal with a digit such as 'X', which no wire carries.
    pub fn has_metavalue(&self) -> bool {
        matches!(&self.expr.form, Form::Digits(digits) if digits.iter().any(|d| matches!(d, Digit::X | Digit::Z)))
    }

    pub fn mismatch(&self, wanted: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::at(self.span(), format!("this is {}, where {wanted} is needed", self.ty))
    }

    /// As an object of type `ty` holds it.
    pub fn stored_as(self, ty: &Type) -> Result<Expr> {
        if !self.ty.is_like(ty) || !self.ty.has_lengths_of(ty) {
            return Err(self.mismatch(ty));
        }
        if let (Type::Integer(range), Some(value)) = (ty, self.expr.plain_integer())
            && !range.contains(value.into())
        {
            return Err(Diagnostic::at(self.span(), format!("{value} is outside the range {range}")));
        }
        Ok(converted(self.expr, ty.stored()))
    }

    /// Its place among the values of its type, as an integer.
    pub fn position(self) -> Result<Expr> {
        match self.ty.values() {
            Some(_) => Ok(converted(self.expr, rtl::Type::INTEGER)),
            None => Err(self.mismatch("an integer")),
        }
    }
}

/// Cut to `ty`, or extended as its own sign says.
pub(super) fn converted(expr: Expr, ty: rtl::Type) -> Expr {
    if expr.ty == ty {
        expr
    } else if expr.ty.width >= ty.width {
        expr.cast(ty)
    } else {
        let extension = if expr.ty.signed { rtl::Extension::Sign } else { rtl::Extension::Zero };
        Expr { span: expr.span, form: Form::Extend(extension, Box::new(expr)), ty }
    }
}

/// The same bits, read with or without a sign.
pub(super) fn with_sign(expr: Expr, signed: bool) -> Expr {
    let width = expr.ty.width;
    converted(expr, rtl::Type { width, signed })
}

pub(super) fn integer(value: i64, span: Span) -> Expr {
    Expr::integer(value, rtl::Type::INTEGER, span)
}

/// `span` is the operator's. The result has the type of `first`.
pub(super) fn binary(mut first: Expr, operator: Operator, span: Span, operand: Expr) -> Expr {
    let whole = first.span.to(operand.span);
    let step = Step { operator, span, operand };
    if let Form::Chain(chain) = &mut first.form {
        chain.steps.push(step);
        return Expr { span: whole, ..first };
    }
    Expr { ty: first.ty, span: whole, form: Form::Chain(Box::new(Chain { first, steps: vec![step] })) }
}

/// Like [`binary`], but `operand` is built only if it can matter.
pub(super) fn logical(mut first: Expr, operator: Connective, span: Span, operand: Expr) -> Expr {
    let whole = first.span.to(operand.span);
    let step = Step { operator, span, operand };
    if let Form::Logical(chain) = &mut first.form {
        chain.steps.push(step);
        return Expr { span: whole, ..first };
    }
    Expr { ty: rtl::Type::BIT, span: whole, form: Form::Logical(Box::new(Logical { first, steps: vec![step] })) }
}

pub(super) fn compare(first: Expr, operator: Comparison, span: Span, operand: Expr) -> Expr {
    let whole = first.span.to(operand.span);
    let form = Form::Compare(Box::new(Compare { first, step: Step { operator, span, operand } }));
    Expr { form, ty: rtl::Type::BIT, span: whole }
}

pub(super) fn unary(operator: Unary, span: Span, operand: Expr) -> Expr {
    Expr { ty: operand.ty, span: span.to(operand.span), form: Form::Unary(operator, Box::new(operand)) }
}

pub(super) fn either(condition: Expr, value: Expr, otherwise: Expr) -> Expr {
    let (ty, span) = (value.ty, value.span);
    let arms = vec![Guarded { condition, value }];
    Expr { form: Form::Conditional(Box::new(Conditional { arms, otherwise })), ty, span }
}

/// The leftmost of `parts` first.
pub(super) fn joined(mut parts: Vec<Expr>, span: Span) -> Expr {
    parts.reverse();
    let ty = rtl::Type::unsigned(parts.iter().map(|part| part.ty.width).sum());
    Expr { form: Form::Concatenation(parts.into()), ty, span }
}

pub(super) fn repeated(part: Expr, count: usize) -> Expr {
    if count == 1 {
        return part;
    }
    Expr { ty: rtl::Type::unsigned(part.ty.width * count), span: part.span, form: Form::Repeat(Box::new(part)) }
}

/// The `width` bits that are `offset` above the low end.
pub(super) fn bits_of(whole: Expr, offset: Expr, width: usize) -> Expr {
    let span = whole.span;
    Expr { span, ..binary(whole, Operator::ShiftRight, span, offset).cast(rtl::Type::unsigned(width)) }
}

pub(super) fn top_bit(whole: Expr) -> Expr {
    let offset = integer(whole.ty.width as i64 - 1, whole.span);
    bits_of(whole, offset, 1)
}

/// What an object holds if nothing says otherwise: the leftmost value of its type, which for `std_logic` is unknown.
pub(super) fn default_of(ty: &Type, span: Span) -> Expr {
    match ty {
        _ if ty.width() == 0 => joined(Vec::new(), span),
        Type::Logic => Expr { form: Form::Digits([Digit::X].into()), ty: rtl::Type::BIT, span },
        Type::Integer(range) => Expr::integer(range.left, ty.stored(), span),
        Type::Array(array) => repeated(default_of(&array.element, span), array.length()),
        Type::Record(record) => joined(record.fields.iter().map(|field| default_of(&field.ty, span)).collect(), span),
        _ => Expr::integer(0, ty.stored(), span),
    }
}
