//! Parameters, and the values that instances give them. Each is sized like an assignment to the parameter.

use std::rc::Rc;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::super::ast::{Class, Connection, Connections, Declaration, Declared, Expr, Instance, Module};
use super::super::lexer::Symbol;
use super::Resolver;
use super::instance::Given;
use super::layout::Layout;
use super::scope::{Entity, ScopeId};
use super::wildcard::extended;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Span, words};
use crate::netlist::{Bounds, Net};
use crate::rtl::{Digit, Storage, Type, Word, to_i64};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Constant {
    Bits {
        digits: Vec<Digit>,
        signed: bool,
    },
    /// The bits of an `f64`.
    Real(u64),
    Type(Layout),
}

/// A parameter's value in one instance.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Override {
    name: Symbol,
    value: Constant,
}

/// What is written for a parameter.
#[derive(Clone, Copy)]
struct Setting<'a> {
    name: Symbol,
    value: &'a Expr,
}

/// With x for z.
fn nets(digits: &[Digit]) -> Word {
    digits.iter().map(|digit| digit.net().unwrap_or(Net::X)).collect()
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The value for a parameter, which has this layout if it is declared with one.
    fn constant(&mut self, expr: &'a Expr, layout: Option<&Layout>) -> Result<Constant> {
        if self.is_real(expr) {
            return Ok(Constant::Real(self.real(expr)?.to_bits()));
        }
        if let Some(layout) = self.as_type(expr)? {
            return Ok(Constant::Type(layout));
        }
        let value = match layout {
            Some(layout) if layout.is_array() || expr.is_pattern() => {
                self.fitted_to(expr, layout, || "the parameter".into())?
            }
            _ => {
                let operand = self.flattened(expr)?;
                let ty = Type { width: operand.ty().width.max(layout.map_or(1, Layout::bits)), ..operand.ty() };
                operand.settled(ty)
            }
        };
        Ok(Constant::Bits { digits: self.digits(&value)?, signed: value.ty.signed })
    }

    pub(super) fn declare_parameter(
        &mut self,
        declaration: &Declaration,
        declared: &'a Declared,
        mut layout: Layout,
        overrides: &[Override],
    ) -> Result<()> {
        let name = declared.name;
        let text = self.text(name.symbol);
        let of = declaration.of.as_deref();
        if layout.shape.dimensions.is_empty() && of.is_some_and(|of| of.named.is_some()) {
            layout.shape.dimensions = Box::new([Bounds::of(1)]);
        }
        if layout.is_array() && layout.shape.dimensions.len() == usize::from(layout.shape.unpacked) {
            return Err(Diagnostic::unsupported(
                name.span,
                "a parameter array with no type for its elements is not supported",
            ));
        }
        let has_range = !layout.shape.dimensions.is_empty();
        if has_range && self.front.scopes.current == ScopeId::MODULE {
            self.front.parameter_layouts.insert(name.symbol, layout.clone());
        }
        let value = match (overrides.iter().find(|given| given.name == name.symbol), declared.value()) {
            (Some(given), _) => given.value.clone(),
            (None, Some(default)) => self.constant(default, has_range.then_some(&layout))?,
            (None, None) => return Err(Diagnostic::at(name.span, format!("parameter `{text}` has no value"))),
        };
        let takes_type = of.is_some_and(|of| of.is_type);
        if takes_type != matches!(value, Constant::Type(_)) {
            let wanted = if takes_type { "a type, and not a value" } else { "a value, and not a type" };
            return Err(Diagnostic::at(name.span, format!("parameter `{text}` takes {wanted}")));
        }
        match value {
            Constant::Type(layout) => {
                let scopes = &mut self.front.scopes;
                scopes.set(name.symbol, Entity::Type(scopes.types.len() as u32));
                scopes.types.push(layout);
            }
            Constant::Real(_) if has_range => {
                return Err(Diagnostic::unsupported(name.span, "real numbers are supported only in delays"));
            }
            Constant::Real(bits) => self.declare_real(name.symbol, f64::from_bits(bits)),
            Constant::Bits { digits, signed } if of.is_some_and(|of| of.is_real) => {
                self.declare_real(name.symbol, to_i64(&nets(&digits), signed).unwrap_or(0) as f64);
            }
            Constant::Bits { digits, signed } if has_range => {
                self.declare_bits(declared, extended(digits, layout.bits(), signed), layout);
            }
            Constant::Bits { digits, signed } => {
                layout.shape.dimensions = Box::new([Bounds::of(digits.len())]);
                layout.shape.signed |= signed;
                self.declare_bits(declared, digits, layout);
            }
        }
        Ok(())
    }

    fn declare_bits(&mut self, declared: &Declared, mut digits: Vec<Digit>, layout: Layout) {
        if layout.shape.two_state {
            digits.iter_mut().for_each(|digit| *digit = Digit::from(*digit == Digit::One));
        }
        let bits = nets(&digits);
        let storage = match to_i64(&bits, true) {
            Some(value) if layout.ty() == Type::INTEGER => Storage::Integer(value as i32),
            _ => Storage::Constant(Rc::new(bits)),
        };
        let marks = self.mark_z(&digits, &layout.shape, declared.name.span);
        let variable = self.add_variable(declared.name, Class::LocalParameter, layout, storage);
        self.front.scopes.z_marks.extend(marks.map(|marks| (variable, marks)));
    }

    fn declare_real(&mut self, symbol: Symbol, value: f64) {
        let scopes = &mut self.front.scopes;
        scopes.set(symbol, Entity::Real(scopes.reals.len() as u32));
        scopes.reals.push(value);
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
            given.extend(value.as_ref().map(|value| Setting { name: name.symbol, value }));
        }
        let is_given = |declared: &Declared| given.iter().any(|setting| setting.name == declared.name.symbol);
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
        if !given.is_empty() {
            self.use_packages(module)?;
            self.open_packages(module);
        }
        self.evaluate_overrides(&given, module, module.name.span)
    }

    fn evaluate_overrides(&mut self, given: &[Setting<'a>], module: &Module, span: Span) -> Result<Vec<Override>> {
        let mut layouts = HashMap::default();
        let mut overrides = self.overrides_in(given, &layouts)?;
        if !given.iter().any(|setting| self.follows_its_parameter(setting.value)) {
            return Ok(overrides);
        }
        // One parameter can give the type of the next, so each round may settle only one more.
        for _ in given {
            self.spend(20_000 + 50 * module.items.len(), span)?;
            layouts = self.front.design.parameter_layouts(module, &overrides);
            let before = std::mem::replace(&mut overrides, self.overrides_in(given, &layouts)?);
            if overrides == before {
                break;
            }
        }
        // A pattern for a parameter that has no type fails here.
        for setting in given.iter().filter(|setting| setting.value.is_pattern() && !layouts.contains_key(&setting.name))
        {
            self.constant(setting.value, None)?;
        }
        Ok(overrides)
    }

    /// A pattern is left out until the layout of its parameter is known.
    fn overrides_in(&mut self, given: &[Setting<'a>], layouts: &HashMap<Symbol, Layout>) -> Result<Vec<Override>> {
        let mut overrides = Vec::new();
        for &Setting { name, value } in given {
            if layouts.contains_key(&name) || !value.is_pattern() {
                overrides.push(Override { name, value: self.constant(value, layouts.get(&name))? });
            }
        }
        Ok(overrides)
    }

    /// Whether its value, or whether it is allowed, can depend on the type that it lands in.
    fn follows_its_parameter(&mut self, expr: &'a Expr) -> bool {
        self.array_layout(expr).is_some()
            || expr.is_pattern()
            || self.operand_now(expr).is_ok_and(|operand| operand.follows_context())
    }

    /// Each parameter that `instance` or a `defparam` sets, with what is written for it.
    fn given_parameters(&mut self, instance: &'a Instance, module: &Module) -> Result<Vec<Setting<'a>>> {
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
        let written =
            |(name, value)| if let Given::Value(value) = value { Some(Setting { name, value }) } else { None };
        Ok(names.into_iter().zip(values).filter_map(written).collect())
    }
}
