//! Parameters, and the values that instances give them. Each is sized like an assignment to the parameter.

use std::rc::Rc;

use indexmap::IndexSet;

use super::super::ast::{Class, Connection, Connections, Declaration, Declared, Expr, Instance, Module};
use super::super::lexer::Symbol;
use super::Resolver;
use super::instance::Given;
use super::scope::Entity;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Span, words};
use crate::netlist::{Bounds, Net};
use crate::rtl::{Shape, Storage, Type, Word, resized, to_i64};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Constant {
    Bits {
        bits: Word,
        signed: bool,
    },
    /// The bits of an `f64`.
    Real(u64),
}

/// A parameter's value in one instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Override {
    pub name: Symbol,
    value: Constant,
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The value for a parameter of at least this width.
    fn constant(&mut self, expr: &'a Expr, width: usize) -> Result<Constant> {
        if self.is_real(expr) {
            return Ok(Constant::Real(self.real(expr)?.to_bits()));
        }
        let operand = self.operand(expr)?;
        let ty = Type { width: operand.ty().width.max(width), ..operand.ty() };
        Ok(Constant::Bits { bits: self.evaluate(&operand.settled(ty))?, signed: ty.signed })
    }

    pub(super) fn declare_parameter(
        &mut self,
        declaration: &Declaration,
        declared: &'a Declared,
        mut shape: Shape,
        overrides: &[Override],
    ) -> Result<()> {
        let name = declared.name;
        let of = declaration.of.as_deref();
        if shape.unpacked > 0 {
            return Err(Diagnostic::unsupported(name.span, "parameter arrays are not supported"));
        }
        if shape.dimensions.is_empty() && of.is_some_and(|of| of.named.is_some()) {
            shape.dimensions = Box::new([Bounds::of(1)]);
        }
        let has_range = !shape.dimensions.is_empty();
        let value = match (overrides.iter().find(|given| given.name == name.symbol), declared.value()) {
            (Some(given), _) => given.value.clone(),
            (None, Some(default)) => self.constant(default, shape.bits(0))?,
            (None, None) => {
                return Err(Diagnostic::at(name.span, format!("parameter `{}` has no value", self.text(name.symbol))));
            }
        };
        let mut bits = match value {
            Constant::Real(_) if has_range => {
                return Err(Diagnostic::at(name.span, "real numbers are supported only in delays"));
            }
            Constant::Real(bits) => return Ok(self.declare_real(name.symbol, f64::from_bits(bits))),
            Constant::Bits { bits, signed } if of.is_some_and(|of| of.is_real) => {
                return Ok(self.declare_real(name.symbol, to_i64(&bits, signed).unwrap_or(0) as f64));
            }
            Constant::Bits { bits, signed } if has_range => resized(bits, shape.bits(0), signed),
            Constant::Bits { bits, signed } => {
                shape.dimensions = Box::new([Bounds::of(bits.len())]);
                shape.signed |= signed;
                bits
            }
        };
        bits.iter_mut().filter(|bit| shape.two_state && **bit == Net::X).for_each(|bit| *bit = Net::ZERO);
        let storage = match to_i64(&bits, true) {
            Some(value) if shape.ty() == Type::INTEGER => Storage::Integer(value as i32),
            _ => Storage::Constant(Rc::new(bits)),
        };
        self.add_variable(name, Class::LocalParameter, shape, storage);
        Ok(())
    }

    fn declare_real(&mut self, symbol: Symbol, value: f64) {
        let scopes = &mut self.front.scopes;
        scopes.set(symbol, Entity::Real(scopes.reals.len() as u32));
        scopes.reals.push(value);
    }

    pub(super) fn parameter_width(&self, name: Symbol) -> Option<usize> {
        let Entity::Variable(variable) = self.front.scopes.get(name)? else { return None };
        Some(self.rtl.module[variable].shape.bits(0))
    }

    /// What `instance` gives the parameters of its `module`, in their order.
    pub(super) fn overrides(&mut self, instance: &'a Instance, module: &Module) -> Result<Vec<Override>> {
        let given = self.given_parameters(instance, module)?;
        self.evaluate_overrides(&given, module, instance.span)
    }

    /// What the caller gives the parameters of the top. All that have no default must be among them.
    pub(super) fn top_overrides(&mut self, module: &Module, parameters: &'a [Connection]) -> Result<Vec<Override>> {
        if let Some(error) = &module.error {
            return Err(error.clone());
        }
        let names: IndexSet<Symbol> = module.parameters().map(|declared| declared.name.symbol).collect();
        let mut given = Vec::new();
        for Connection { name, value } in parameters {
            if !names.contains(&name.symbol) {
                return Err(self.no_such(*name, &names, module.name, "parameter"));
            }
            given.extend(value.as_ref().map(|value| (name.symbol, value)));
        }
        let is_given = |declared: &Declared| given.iter().any(|&(name, _)| name == declared.name.symbol);
        let unset: Vec<&Declared> =
            module.parameters().filter(|each| each.value().is_none() && !is_given(each)).collect();
        if let Some(first) = unset.first() {
            let names: Vec<String> = unset.iter().map(|declared| self.text(declared.name.symbol).into()).collect();
            let message = match &names[..] {
                [name] => format!("parameter `{name}` has no value"),
                _ => format!("parameters {} have no value", words::list(&names)),
            };
            let advice = Advice::SetParameters { names: names.clone() };
            let error = Diagnostic::at(first.name.span, message).of_kind(DiagnosticKind::MissingParameters { names });
            return Err(error.help(advice));
        }
        self.evaluate_overrides(&given, module, module.name.span)
    }

    fn evaluate_overrides(
        &mut self,
        given: &[(Symbol, &'a Expr)],
        module: &Module,
        span: Span,
    ) -> Result<Vec<Override>> {
        let mut overrides = Vec::new();
        let mut follows_width = false;
        for &(name, expr) in given {
            let value = self.constant(expr, 1)?;
            follows_width |= !self.is_real(expr) && self.operand(expr)?.follows_context();
            overrides.push(Override { name, value });
        }
        // One parameter can give the width of the next, so each round may settle only one more.
        for _ in (0..given.len()).filter(|_| follows_width) {
            self.spend(20_000 + 50 * module.items.len(), span)?;
            let widths = self.front.design.parameter_widths(module, &overrides);
            let before = overrides.clone();
            for ((given, &(_, expr)), width) in overrides.iter_mut().zip(given).zip(widths) {
                given.value = self.constant(expr, width.unwrap_or(1))?;
            }
            if overrides == before {
                break;
            }
        }
        Ok(overrides)
    }

    /// Each parameter that `instance` or a `defparam` sets, with what is written for it.
    fn given_parameters(&mut self, instance: &'a Instance, module: &Module) -> Result<Vec<(Symbol, &'a Expr)>> {
        let scopes = &mut self.front.scopes;
        let defparams = instance.label.name.and_then(|name| scopes.defparams.swap_remove(&scopes.key(name.symbol)));
        if defparams.is_none() && matches!(&instance.parameters, Connections::Ordered(values) if values.is_empty()) {
            return Ok(Vec::new());
        }
        if let Some(error) = &module.error {
            return Err(error.clone());
        }
        self.spend(10 * module.items.len(), instance.span)?;
        let names = module.parameters().map(|declared| declared.name.symbol).collect();
        let mut values = self.arranged(&instance.parameters, &names, instance.module, "parameter")?;
        for defparam in defparams.into_iter().flatten() {
            let position = names.get_index_of(&defparam.name.symbol);
            let position = position.ok_or_else(|| self.no_such(defparam.name, &names, instance.module, "parameter"))?;
            values[position] = Given::Value(defparam.value);
        }
        let written = |(name, value)| if let Given::Value(expr) = value { Some((name, expr)) } else { None };
        Ok(names.into_iter().zip(values).filter_map(written).collect())
    }
}
