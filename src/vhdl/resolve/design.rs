//! The entities and packages of a circuit. An entity is built once per set of generics, and a package once.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::super::ast::{Contents, Declaration, Key, Mode, Name, Object, Unit, UnitKind};
use super::super::library::Library;
use super::super::top::Top;
use super::super::types::Type;
use super::constant::Constant;
use super::declare::needs_range;
use super::place::Role;
use super::scope::{Callee, Meaning, ScopeId, Scopes};
use super::{Front, Resolver};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::netlist::{Builder, Loaded};
use crate::rtl;
use crate::rtl::{Context, Language, Lowering, PortShape, Side, Storage};

/// An entity with the architecture and the configuration that it is to be built by.
#[derive(Clone, Copy)]
pub(super) struct Bound<'a> {
    pub entity: &'a Unit,
    pub architecture: &'a Unit,
    pub configuration: Option<&'a Unit>,
}

/// What an instance settles about its entity.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Settings {
    /// None for a generic that has no value.
    pub generics: Vec<Option<Rc<Constant>>>,
    /// One for each port, constrained.
    pub ports: Vec<Type>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Variant {
    architecture: Span,
    configuration: Option<Span>,
    settings: Settings,
}

pub(super) struct Design<'a> {
    pub library: &'a Library<'a>,
    pub scopes: Scopes<'a>,
    context: &'a Context,
    /// None while it is being built.
    built: RefCell<HashMap<Variant, Option<Rc<rtl::Built>>>>,
    packages: RefCell<HashMap<Key, Result<ScopeId>>>,
    /// The scope of each entity's `use` clauses, by its place.
    surroundings: RefCell<HashMap<Span, ScopeId>>,
    depth: Cell<usize>,
}

pub(super) fn contents(unit: &Unit) -> Result<&Contents> {
    unit.contents.as_ref().map_err(Diagnostic::clone)
}

pub(in super::super) fn design(library: &Library, top: &Top) -> Result<Loaded> {
    let (builder, context) = Context::circuit(library.bytes, |context| {
        let design = Design {
            library,
            scopes: Scopes::default(),
            context,
            built: RefCell::default(),
            packages: RefCell::default(),
            surroundings: RefCell::default(),
            depth: Cell::new(0),
        };
        let bound = design.bind(&top.unit)?;
        let (scope, settings) =
            design.outside_modules(design.scopes.open(None), |resolver| resolver.settle_top(bound, top))?;
        Ok(design.lower(bound, scope, &settings)?.0)
    })?;
    Ok(Loaded {
        builder,
        warnings: [library.notes.clone(), context.take_warnings()].concat(),
        time_unit: library.time_unit,
    })
}

impl<'a> Design<'a> {
    /// Does `work` where there are only constants.
    fn outside_modules<T>(&self, scope: ScopeId, work: impl FnOnce(&mut Resolver<'_, '_, 'a, '_>) -> T) -> T {
        let mut builder = Builder::new("");
        let mut rtl = Lowering::new(self.context, &mut builder);
        rtl.language = Language::Vhdl;
        work(&mut Resolver { front: &mut Front { is_package: true, ..Front::new(self, scope) }, rtl: &mut rtl })
    }

    fn deeper<T>(&self, name: &Name, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if self.depth.get() > limits::NESTING {
            let message = format!("`{}` is nested more than {} deep", self.library.text(name.span), limits::NESTING);
            return Err(Diagnostic::past_limit(name.span, message));
        }
        self.depth.set(self.depth.get() + 1);
        let result = work();
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// The scope that holds the names of a package, or the clauses of a context.
    pub fn package(&self, name: &Name) -> Result<ScopeId> {
        if let Some(known) = self.packages.borrow().get(&name.key) {
            return known.clone();
        }
        let circular = Diagnostic::at(name.span, format!("package `{}` uses itself", self.library.text(name.span)));
        self.packages.borrow_mut().insert(name.key.clone(), Err(circular));
        let scope = self.deeper(name, || self.declare_package(name));
        self.packages.borrow_mut().insert(name.key.clone(), scope.clone());
        scope
    }

    fn declare_package(&self, name: &Name) -> Result<ScopeId> {
        let header = contents(self.library.unit(UnitKind::Package, name)?)?;
        let scope = self.scopes.open(None);
        self.packages.borrow_mut().insert(name.key.clone(), Ok(scope));
        self.outside_modules(scope, |resolver| resolver.declare(&header.context))?;
        let inside = self.scopes.open(Some(scope));
        let body = self.library.unit(UnitKind::PackageBody, name).and_then(contents);
        // The body's subprograms come first, since constants of the package itself may call them.
        if let Ok(body) = body {
            self.outside_modules(inside, |resolver| resolver.declare(&body.context))?;
            for declaration in &body.region.declarations {
                if let Declaration::Subprogram(syntax) = declaration {
                    self.scopes.bind(scope, &syntax.name, Meaning::Subprograms(vec![Callee { syntax, home: inside }]));
                }
            }
        }
        self.outside_modules(scope, |resolver| resolver.declare(&header.region.declarations))?;
        let body = match body {
            Ok(body) => body,
            Err(error) => {
                header.announced.iter().for_each(|name| self.scopes.bind(scope, name, Meaning::Failed(error.clone())));
                return Ok(scope);
            }
        };
        self.outside_modules(inside, |resolver| resolver.declare(&body.region.declarations))?;
        for name in header.announced.iter() {
            if let Some(constant @ (Meaning::Constant(_) | Meaning::Failed(_))) = self.scopes.own(inside, &name.key) {
                self.scopes.bind(scope, name, constant);
            }
        }
        Ok(scope)
    }

    /// The scope of the `use` clauses before an entity.
    pub fn surroundings(&self, entity: &'a Unit) -> Result<ScopeId> {
        if let Some(&scope) = self.surroundings.borrow().get(&entity.span) {
            return Ok(scope);
        }
        let (scope, context) = (self.scopes.open(None), &contents(entity)?.context);
        self.outside_modules(scope, |resolver| resolver.declare(context))?;
        self.surroundings.borrow_mut().insert(entity.span, scope);
        Ok(scope)
    }

    /// `scope` holds its generics, and `name` is where it is used.
    pub fn variant(
        &self,
        name: &Name,
        bound: Bound<'a>,
        scope: ScopeId,
        settings: &Settings,
    ) -> Result<Rc<rtl::Built>> {
        let configuration = bound.configuration.map(|unit| unit.span);
        let key = Variant { architecture: bound.architecture.span, configuration, settings: settings.clone() };
        match self.built.borrow().get(&key) {
            Some(Some(built)) => return Ok(built.clone()),
            Some(None) => {
                let entity = self.library.text(bound.entity.name.span);
                return Err(Diagnostic::at(name.span, format!("entity `{entity}` contains itself")));
            }
            None => {}
        }
        self.built.borrow_mut().insert(key.clone(), None);
        self.context.spend(20_000, name.span)?;
        let (builder, ports) = self.deeper(name, || self.lower(bound, scope, settings))?;
        let built = Rc::new(rtl::Built { builder: Arc::new(builder), ports });
        self.built.borrow_mut().insert(key, Some(built.clone()));
        Ok(built)
    }

    fn lower(&self, bound: Bound<'a>, scope: ScopeId, settings: &Settings) -> Result<(Builder, Vec<PortShape>)> {
        let (entity, architecture) = (contents(bound.entity)?, contents(bound.architecture)?);
        let mut builder = Builder::new(self.library.text(bound.entity.name.span).trim_matches('\\'));
        let mut rtl = Lowering::new(self.context, &mut builder);
        rtl.language = Language::Vhdl;
        let mut resolver = Resolver { front: &mut Front::new(self, scope), rtl: &mut rtl };
        let mut ports = Vec::new();
        for (port, ty) in entity.interface.ports.iter().zip(&settings.ports) {
            resolver.add_port(port, ty, &mut ports)?;
        }
        resolver.declare(&entity.region.declarations)?;
        resolver.declare(&architecture.context)?;
        if let Some(configuration) = bound.configuration {
            resolver.declare(&contents(configuration)?.region.declarations)?;
        }
        resolver.region(&architecture.region)?;
        rtl.finish()?;
        Ok((builder, ports))
    }
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    /// A port with no bits is left out of those that are `made`.
    fn add_port(&mut self, port: &'a Object, ty: &Type, made: &mut Vec<PortShape>) -> Result<()> {
        let (side, role) = match port.mode {
            Mode::In => (Side::Input, Role::Input),
            Mode::Out => (Side::Output, Role::Signal),
            Mode::Inout => {
                let message = format!("`{}` is an `inout` port, and those are not supported", self.text(&port.name));
                let advice = "for an output that is also read, write `buffer`, or in VHDL-2008 `out`";
                return Err(Diagnostic::unsupported(port.name.span, message).help(advice));
            }
        };
        if !ty.is_constrained() {
            return Err(needs_range(port));
        }
        self.require_new(&port.name)?;
        let variable = self.add_object(&port.name, ty.clone(), ty.shape(), Storage::Pending, role)?;
        if ty.width() > 0 {
            self.spend(20 * made.len(), port.name.span)?;
            made.push(self.rtl.add_port(variable, side, made)?);
            if side == Side::Output {
                self.start(variable, port, ty)?;
            }
        }
        Ok(())
    }
}
