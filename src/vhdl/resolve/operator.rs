//! Choosing what an operator means, and the logical operators.

use std::rc::Rc;

use super::super::operators::{Infix, Prefix};
use super::super::range::Range;
use super::super::types::{Family, Type};
use super::super::value::{self, Value};
use super::Resolver;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl::{
    Connective, Expr, Form, Lifetime, Operator, Place, Reduction, Routine, Shape, Statement, Storage, Unary,
};

pub(super) fn undefined(operator: &str, span: Span, operands: &[&Value]) -> Diagnostic {
    let types: Vec<String> = operands.iter().map(|operand| operand.ty.to_string()).collect();
    Diagnostic::at(span, format!("there is no `{operator}` for {}", types.join(" and ")))
}

/// Whether logical operators apply.
fn is_logical(ty: &Type) -> bool {
    matches!(ty.as_array().map_or(ty, |array| &array.element), Type::Logic | Type::Bit | Type::Boolean)
}

/// The type of a logical operator's result, whose indices depend on the package that defines it.
fn logical_result(ty: &Type, other: &Type) -> Type {
    let Some(array) = ty.as_array() else { return ty.clone() };
    let family = other.as_array().filter(|_| array.family == Family::Open).map_or(array.family, |other| other.family);
    let range = match family {
        Family::Unsigned | Family::Signed => Some(Range::falling(array.length())),
        Family::Plain if array.element == Type::Logic => Some(Range::POSITIVE.first(array.length())),
        _ => array.range,
    };
    Type::array(family, array.element.clone(), range)
}

impl Resolver<'_, '_, '_, '_> {
    pub(super) fn infix(
        &mut self,
        a: Value,
        operator: Infix,
        span: Span,
        b: Value,
        hint: Option<&Type>,
    ) -> Result<Value> {
        if let Some(callee) = self.own_operator(operator.spelling(), &[&a, &b], hint)? {
            return self.call_operator(callee, vec![a, b], span);
        }
        match operator {
            Infix::Logic(operator) => logic(a, operator, span, b),
            Infix::Relation(comparison) => self.relation(a, comparison, span, b),
            Infix::Matching(comparison) => self.matching(a, comparison, span, b),
            Infix::Shift(shift) => self.shift(a, shift, span, b),
            Infix::Concatenate => self.concatenation(vec![a, b], hint),
            Infix::Arithmetic(operator) => self.arithmetic(a, operator, span, b, hint),
        }
    }

    pub(super) fn prefix(&mut self, operator: Prefix, span: Span, operand: Value) -> Result<Value> {
        if let Some(callee) = self.own_operator(operator.spelling(), &[&operand], None)? {
            return self.call_operator(callee, vec![operand], span);
        }
        match operator {
            Prefix::Not if is_logical(&operand.ty) => {
                let ty = logical_result(&operand.ty, &operand.ty);
                Ok(Value::new(value::unary(Unary::Not, span, operand.expr), ty))
            }
            Prefix::Condition if operand.ty.is_bit() => Ok(Value { ty: Type::Boolean, ..operand }),
            Prefix::Reduce(operator) => reduced(operator, span, operand),
            Prefix::Plus | Prefix::Minus | Prefix::Abs => self.signed(operator, span, operand),
            Prefix::Not | Prefix::Condition => Err(undefined(operator.spelling(), span, &[&operand])),
        }
    }

    /// What `build` makes of `values`, which are worked out once however often it copies what it is given.
    pub(super) fn shared<const N: usize>(
        &mut self,
        values: [Expr; N],
        build: impl FnOnce(&mut Self, [Expr; N]) -> Expr,
    ) -> Expr {
        let is_plain = |value: &Expr| match &value.form {
            Form::Read(place) => place.selects.is_empty(),
            form => matches!(form, Form::Integer(_)),
        };
        if values.iter().all(is_plain) {
            return build(self, values);
        }
        let formals = values.each_ref().map(|value| self.scratch(value));
        let reads = std::array::from_fn(|at| {
            let form = Form::Read(Place { variable: formals[at], selects: Box::default() });
            Expr { form, ty: values[at].ty, span: values[at].span }
        });
        let built = build(self, reads);
        let (ty, span, result) = (built.ty, built.span, Some(self.scratch(&built)));
        let body = Rc::new(Statement::Return(Box::new(built)));
        let routine =
            Routine { name: String::new(), lifetime: Lifetime::Automatic, formals: formals.into(), result, body };
        Expr { form: Form::Call(self.rtl.module.define(routine), values.into()), ty, span }
    }

    fn scratch(&mut self, like: &Expr) -> crate::rtl::VariableId {
        self.rtl.module.declare("", like.span, Shape::integer(like.ty), Storage::Local(Lifetime::Automatic))
    }
}

fn logic(a: Value, operator: Operator, span: Span, b: Value) -> Result<Value> {
    let fits = match (a.ty.as_array(), b.ty.as_array()) {
        (Some(array), None) => array.element.is_like(&b.ty),
        (None, Some(array)) => array.element.is_like(&a.ty),
        _ => a.ty.is_like(&b.ty) && a.width() == b.width(),
    };
    if !fits || !is_logical(&a.ty) {
        return Err(undefined(Infix::Logic(operator).spelling(), span, &[&a, &b]));
    }
    if a.ty == Type::Boolean && b.ty == Type::Boolean && matches!(operator, Operator::And | Operator::Or) {
        let connective = if operator == Operator::And { Connective::And } else { Connective::Or };
        return Ok(Value { expr: value::logical(a.expr, connective, span, b.expr), ty: Type::Boolean });
    }
    let ty = if a.ty.is_composite() { logical_result(&a.ty, &b.ty) } else { logical_result(&b.ty, &a.ty) };
    // VHDL-2008 applies a single bit to every bit of a vector.
    let [a, b] = [a, b].map(|operand| {
        let count = if operand.ty.is_composite() { 1 } else { ty.width() };
        value::converted(value::repeated(operand.expr, count), ty.worked())
    });
    Ok(Value { expr: value::binary(a, operator, span, b), ty })
}

pub(super) fn reduced(operator: Operator, span: Span, operand: Value) -> Result<Value> {
    let Some(array) = operand.ty.as_array().filter(|_| is_logical(&operand.ty)) else {
        return Err(undefined(Infix::Logic(operator).spelling(), span, &[&operand]));
    };
    let reduction = match operator {
        Operator::And => Reduction::All,
        Operator::Nand => Reduction::NotAll,
        Operator::Or => Reduction::Any,
        Operator::Nor => Reduction::NotAny,
        Operator::Xnor => Reduction::NotParity,
        _ => Reduction::Parity,
    };
    let ty = array.element.clone();
    Ok(Value { expr: Expr { form: Form::Reduce(reduction, Box::new(operand.expr)), ty: ty.worked(), span }, ty })
}
