//! Values that are known while the circuit is built.

use std::rc::Rc;

use super::super::ast::Expr;
use super::super::types::Type;
use super::super::value::Value;
use super::Resolver;
use super::name::Meant;
use super::place::{Place, Role};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::netlist::{Delay, Net};
use crate::rtl;
use crate::rtl::{Form, Lowering, Storage, Word, to_i64};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Constant {
    pub ty: Type,
    /// As many as the type is [worked](Type::worked) on in.
    pub bits: Rc<Word>,
}

impl Constant {
    /// The integer, or the literal at this position of its type.
    pub fn scalar(position: i64, ty: Type) -> Rc<Constant> {
        let bits = (0..ty.worked().width).map(|at| Net::from(position >> at & 1 == 1)).collect();
        Rc::new(Constant { ty, bits: Rc::new(bits) })
    }

    pub fn value(&self, span: Span) -> Value {
        match to_i64(&self.bits, true).filter(|_| self.ty.is_integer()) {
            Some(value) => Value::scalar(value, self.ty.clone(), span),
            None => Value { expr: rtl::Expr::constant(&self.bits, self.ty.worked().signed, span), ty: self.ty.clone() },
        }
    }
}

fn not_constant(span: Span) -> Diagnostic {
    Diagnostic::at(span, "a constant is needed here, and this depends on a signal")
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    /// A composite constant is kept in a variable, so that choosing from it does not copy it.
    pub(super) fn named_constant(&mut self, constant: Rc<Constant>, name: &str, span: Span) -> Meant<'a> {
        if !constant.ty.is_composite() {
            return Meant::Value(constant.value(span));
        }
        let (variable, _) = self.front.tables.entry(Rc::as_ptr(&constant)).or_insert_with(|| {
            let storage = Storage::Constant(constant.bits.clone());
            (self.rtl.module.declare(name, span, constant.ty.shape(), storage), constant.clone())
        });
        Meant::Place(Place::whole(*variable, constant.ty.clone(), Role::Constant, span))
    }

    /// A variable can stand for a constant only at the moment when its value is known.
    fn bits(&mut self, expr: &rtl::Expr) -> Result<Word> {
        if self.front.is_ahead && !self.rtl.module.is_constant(expr) {
            return Err(not_constant(expr.span));
        }
        let reworded = |error| if error == Lowering::not_constant(expr.span) { not_constant(expr.span) } else { error };
        self.rtl.constant(self.front, expr).map_err(reworded)
    }

    /// `value` as a constant of type `ty`, which gives it whatever ranges it has.
    pub(super) fn constant(&mut self, value: Value, ty: &Type) -> Result<Rc<Constant>> {
        let (ty, span) = (ty.completed(&value.ty), value.span());
        // An integer is worked out first, so that it can be held to its range.
        let value = if ty.is_integer() && value.ty.is_integer() {
            Value::integer(self.known_position(value)?, span)
        } else {
            value
        };
        let expr = Value::new(value.stored_as(&ty)?, ty.clone()).expr;
        Ok(Rc::new(Constant { ty, bits: Rc::new(self.bits(&expr)?) }))
    }

    /// The value of a scalar that is the same wherever it stands.
    pub(super) fn fixed(&mut self, expr: &rtl::Expr) -> Option<i64> {
        match expr.plain_integer() {
            Some(value) => Some(value.into()),
            None if expr.ty.width > 32 || !self.rtl.module.is_constant(expr) => None,
            None => to_i64(&self.bits(expr).ok()?, expr.ty.signed),
        }
    }

    /// Whether `value` is sure to be a constant just now. Integer variables often are, and give others their lengths.
    pub(super) fn is_known(&mut self, value: &Value) -> bool {
        let module = &self.rtl.module;
        let is_elsewhere = |expr: &rtl::Expr| match &expr.form {
            Form::Read(place) => matches!(module[place.variable].storage, Storage::Nets(_) | Storage::Alias(_)),
            form => matches!(form, Form::Call(..)),
        };
        let may_be = module.is_constant(&value.expr) || (value.ty.is_integer() && !value.expr.any(&is_elsewhere));
        may_be && self.bits(&value.expr).is_ok()
    }

    /// The position of a value that must be known.
    pub(super) fn known_position(&mut self, value: Value) -> Result<i64> {
        let expr = value.position()?;
        match expr.plain_integer() {
            Some(value) => Ok(value.into()),
            None => to_i64(&self.bits(&expr)?, true).ok_or_else(|| not_constant(expr.span)),
        }
    }

    pub(super) fn integer(&mut self, expr: &'a Expr) -> Result<i64> {
        let value = self.expression(expr, None)?;
        self.known_position(value)
    }

    /// A real number, a time or an integer that must be known.
    pub(super) fn real(&mut self, value: Value) -> Result<f64> {
        if !value.ty.is_real() {
            return self.known_position(value).map(|integer| integer as f64);
        }
        let bits = self.bits(&value.expr)?;
        Ok(f64::from_bits(bits.iter().rev().fold(0, |all, &bit| all << 1 | u64::from(bit == Net::ONE))))
    }

    /// In the circuit's time unit.
    pub(super) fn delay(&mut self, expr: &'a Expr) -> Result<Delay> {
        let value = self.expression(expr, Some(&Type::Time))?;
        if value.ty != Type::Time {
            return Err(value.mismatch(Type::Time));
        }
        let unit = self.front.design.library.time_unit.unwrap_or(-9);
        let ticks = self.real(value)? / 10f64.powi(i32::from(unit) + 15);
        if !(0.0..=u32::MAX.into()).contains(&ticks) {
            return Err(Diagnostic::at(expr.span, format!("a delay is 0 to {} time units", words::grouped(u32::MAX))));
        }
        if (ticks - ticks.round()).abs() > 1e-6 {
            let advice = "time is counted in the finest unit that the design writes";
            self.warn(expr.span, || Diagnostic::new("this delay is rounded").help(advice));
        }
        Ok(Delay::both(ticks.round() as u32))
    }
}
