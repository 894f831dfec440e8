//! The modules of a circuit, each built once per set of parameters.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::super::ast::{Connection, Module, Name, Unit};
use super::super::lexer::{Symbol, Symbols};
use super::super::library::Library;
use super::declare::Faults;
use super::layout::Layout;
use super::parameter::Override;
use super::{Front, Resolver};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::lang::yosys;
use crate::limits;
use crate::netlist::Builder;
use crate::netlist::Loaded;
use crate::rtl;
use crate::rtl::{Context, Lowering, PortShape, Word};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Variant {
    module: Symbol,
    overrides: Vec<Override>,
}

/// A module as its instances see it.
pub(super) struct Built {
    pub rtl: rtl::Built,
    pub port_names: IndexSet<Symbol>,
    pub port_layouts: Vec<Layout>,
    /// What inputs take when an instance does not name them.
    pub defaults: HashMap<Symbol, Word>,
}

/// A module that has just been lowered.
struct Lowered {
    builder: Builder,
    ports: Vec<PortShape>,
    port_layouts: Vec<Layout>,
    defaults: HashMap<Symbol, Word>,
}

pub(super) struct Design<'a> {
    /// Specs have none.
    library: Option<&'a Library<'a>>,
    pub symbols: &'a Symbols,
    pub context: &'a Context,
    pub time_unit: Option<i8>,
    /// None while the module is being built.
    built: RefCell<HashMap<Variant, Option<Rc<Built>>>>,
    open_modules: Cell<usize>,
}

/// Builds `top`, where `used` are the modules below it.
pub(in super::super) fn design(
    library: Library,
    top: Symbol,
    parameters: &[Connection],
    used: &[Symbol],
) -> Result<Loaded> {
    let used = || used.iter().map(|name| &library.modules[name]);
    let has_reals = used().any(|module| module.traits.has_reals);
    let scales = used().filter_map(|module| module.settings.timescale);
    let time_unit = scales.map(|scale| if has_reals { scale.precision } else { scale.unit }).min();
    let bytes = used().map(|module| library.stream.sources.text(module.span).map_or(0, str::len)).sum();
    let mut built_modules = HashSet::default();
    let (builder, context) = Context::circuit(bytes, |context| {
        let design = Design::new(Some(&library), &library.stream.symbols, context, time_unit);
        let builder = design.top(&library.modules[&top], parameters)?;
        built_modules = design.built.borrow().keys().map(|variant| variant.module).collect();
        Ok(builder)
    })?;
    let mut warnings = library.stream.notes;
    // A module in a branch that is never taken was sought, but is no part of the circuit.
    let origins =
        library.origins.into_iter().filter(|(key, _)| key.unit == Unit::Package || built_modules.contains(&key.symbol));
    warnings.extend(origins.map(|(_, note)| note));
    warnings.extend(context.take_warnings());
    Ok(Loaded { builder, warnings, time_unit })
}

impl<'a> Design<'a> {
    pub fn new(
        library: Option<&'a Library<'a>>,
        symbols: &'a Symbols,
        context: &'a Context,
        time_unit: Option<i8>,
    ) -> Design<'a> {
        Design { library, symbols, context, time_unit, built: RefCell::default(), open_modules: Cell::new(0) }
    }

    pub fn unit(&self, unit: Unit, name: Name) -> Result<&'a Module> {
        self.library.ok_or_else(|| Diagnostic::at(name.span, "a spec has no modules or packages"))?.get(unit, name)
    }

    /// The gate cell of Yosys's that has this name, unless a source defines it.
    pub fn cell(&self, name: Name) -> Option<yosys::Cell> {
        let cell = yosys::Cell::named(&self.symbols[name.symbol])?;
        (!self.library?.modules.contains_key(&name.symbol)).then_some(cell)
    }

    fn top(&self, module: &Module, parameters: &[Connection]) -> Result<Builder> {
        let mut builder = Builder::new("");
        let mut rtl = Lowering::new(self.context, &mut builder);
        let mut resolver = Resolver { front: &mut Front::new(self, None), rtl: &mut rtl };
        let overrides = resolver.top_overrides(module, parameters)?;
        self.built.borrow_mut().insert(Variant { module: module.name.symbol, overrides: overrides.clone() }, None);
        Ok(self.lower(module, &overrides)?.builder)
    }

    pub fn variant(&self, name: Name, overrides: Vec<Override>) -> Result<Rc<Built>> {
        let key = Variant { module: name.symbol, overrides };
        let refuse = |why: &str| Diagnostic::at(name.span, format!("module `{}` {why}", &self.symbols[name.symbol]));
        match self.built.borrow().get(&key) {
            Some(Some(built)) => return Ok(built.clone()),
            Some(None) => return Err(refuse("contains itself")),
            None if self.open_modules.get() > limits::NESTING => {
                return Err(
                    refuse(&format!("is nested more than {} deep", limits::NESTING)).of_kind(DiagnosticKind::PastLimit)
                );
            }
            None => {}
        }
        self.built.borrow_mut().insert(key.clone(), None);
        let module = self.unit(Unit::Module, name)?;
        self.context.spend(20_000 + 50 * module.items.len(), name.span)?;
        let Lowered { builder, ports, port_layouts, defaults } = self.lower(module, &key.overrides)?;
        let port_names = module.ports.iter().map(|port| port.symbol).collect();
        let built = Rc::new(Built {
            rtl: rtl::Built { builder: Arc::new(builder), ports },
            port_names,
            port_layouts,
            defaults,
        });
        self.built.borrow_mut().insert(key, Some(built.clone()));
        Ok(built)
    }

    fn lower(&self, module: &Module, overrides: &[Override]) -> Result<Lowered> {
        if let Some(error) = &module.error {
            return Err(error.clone());
        }
        self.open_modules.set(self.open_modules.get() + 1);
        let mut builder = Builder::new(&self.symbols[module.name.symbol]);
        let mut rtl = Lowering::new(self.context, &mut builder);
        let mut resolver = Resolver { front: &mut Front::new(self, Some(module)), rtl: &mut rtl };
        resolver.use_packages(module)?;
        resolver.declare_block(&module.items, overrides)?;
        let ports = resolver.make_nets(module)?;
        let port_layouts = resolver.port_layouts(module)?;
        let defaults = resolver.port_defaults(&module.items)?;
        match &module.table {
            Some(rows) => resolver.table(module.name, rows, &ports)?,
            None => resolver.items()?,
        }
        rtl.finish()?;
        self.open_modules.set(self.open_modules.get() - 1);
        Ok(Lowered { builder, ports, port_layouts, defaults })
    }

    /// The layouts of the parameters of `module` that have a type, as far as they follow from `overrides`.
    pub fn parameter_layouts(&self, module: &Module, overrides: &[Override]) -> HashMap<Symbol, Layout> {
        let mut builder = Builder::new("");
        let mut rtl = Lowering::new(self.context, &mut builder);
        let mut front = Front::new(self, Some(module));
        let mut resolver = Resolver { front: &mut front, rtl: &mut rtl };
        // Whatever is wrong with the declarations is found again when the module is built.
        _ = resolver.use_packages(module);
        _ = resolver.declare_items(&module.items, overrides, Faults::Kept);
        front.parameter_layouts
    }
}
