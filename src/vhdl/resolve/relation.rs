//! Comparisons.

use super::super::operators::Infix;
use super::super::types::Type;
use super::super::value::{self, Value, binary, compare, converted};
use super::Resolver;
use super::numeric::{Numbers, read_as};
use super::operator::undefined;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Net;
use crate::rtl;
use crate::rtl::{Comparison, Expr, Operator};

fn boolean(holds: bool, span: Span) -> Value {
    Value::scalar(holds.into(), Type::Boolean, span)
}

impl Resolver<'_, '_, '_, '_> {
    pub(super) fn relation(&mut self, a: Value, comparison: Comparison, span: Span, b: Value) -> Result<Value> {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        // No wire carries an 'X' or a 'Z', so a test for one fails, as it does in synthesis.
        if a.has_metavalue() || b.has_metavalue() {
            return Ok(boolean(comparison == Comparison::Unequal, span));
        }
        let expr = if let Some(signs) = self.numbers(&a, &b, None, span)? {
            let Numbers { a, b, .. } = read_as(a, b, signs, None);
            let signed = a.ty.signed || b.ty.signed;
            let ty = rtl::Type { width: Numbers::room(&a, signed).max(Numbers::room(&b, signed)), signed };
            compare(converted(a, ty), comparison, span, converted(b, ty))
        } else if !a.ty.is_like(&b.ty) || (!is_equality && a.ty.depth() > 1) {
            return Err(undefined(Infix::Relation(comparison).spelling(), span, &[&a, &b]));
        } else if a.ty.is_real() {
            let order = self.real(a)?.partial_cmp(&self.real(b)?).map_or(0, |order| order as i64);
            compare(value::integer(order, span), comparison, span, value::integer(0, span))
        } else if a.width() == b.width() {
            compare(a.expr, comparison, span, b.expr)
        } else if is_equality {
            if a.ty.as_vector().is_some() {
                let message = format!("{} is never equal to {}", a.ty, b.ty);
                self.warn(span, || Diagnostic::new(message).help("as `unsigned` numbers they could be"));
            }
            return Ok(boolean(comparison == Comparison::Unequal, span));
        } else {
            let width = a.width().max(b.width());
            compare(from_left(a.expr, width), comparison, span, from_left(b.expr, width))
        };
        Ok(Value { expr, ty: Type::Boolean })
    }

    /// `?=` and its like. The unknown digits of a constant match anything.
    pub(super) fn matching(&mut self, a: Value, comparison: Comparison, span: Span, b: Value) -> Result<Value> {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let [value, pattern] = if is_equality && self.rtl.module.is_constant(&a.expr) { [b, a] } else { [a, b] };
        let is_pattern = is_equality && self.rtl.module.is_constant(&pattern.expr) && value.width() == pattern.width();
        let digits = if is_pattern { self.rtl.constant(self.front, &pattern.expr)? } else { Default::default() };
        if !digits.contains(&Net::X) {
            return Ok(Value { ty: Type::Logic, ..self.relation(value, comparison, span, pattern)? });
        }
        let constant = |bit: fn(Net) -> bool| {
            let bits: Vec<Net> = digits.iter().map(|&digit| bit(digit).into()).collect();
            Expr::constant(&bits, value.expr.ty.signed, pattern.span())
        };
        let (mask, wanted) = (constant(|digit| digit != Net::X), constant(|digit| digit == Net::ONE));
        let expr = compare(binary(value.expr, Operator::And, span, mask), comparison, span, wanted);
        Ok(Value { expr, ty: Type::Logic })
    }
}

/// Arrays that are no numbers are ordered like words: from the left, and a shorter one first.
fn from_left(array: Expr, width: usize) -> Expr {
    let span = array.span;
    let padding = Expr::integer(0, rtl::Type::unsigned(width - array.ty.width), span);
    let is_longer = Expr::integer((array.ty.width == width).into(), rtl::Type::BIT, span);
    value::joined(vec![array, padding, is_longer], span)
}
