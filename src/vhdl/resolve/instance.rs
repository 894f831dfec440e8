//! Instances: which entity each stands for, and its generics.

use std::rc::Rc;

use foldhash::HashMap;

use super::super::ast::{Association, Expr, Form, Instance, Instantiated, Interface, Key, Name, Object, UnitKind};
use super::super::top::Top;
use super::super::types::Type;
use super::Resolver;
use super::constant::Constant;
use super::design::{Bound, Design, Settings, contents};
use super::scope::{Meaning, ScopeId};
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, words};
use crate::rtl;

/// A component or an entity, with the scope that holds the generics that an instance gives it.
#[derive(Clone, Copy)]
pub(super) struct Socket<'a> {
    pub name: &'a Name,
    pub interface: &'a Interface,
    pub scope: ScopeId,
}

/// What a generic is given.
enum Given<'a> {
    Written(&'a Expr),
    /// By the component that stands for the entity.
    Passed(Rc<Constant>, &'a Name),
}

type Generics<'a> = HashMap<Key, Given<'a>>;

impl<'a> Design<'a> {
    /// A component stands for the entity of its name, and an entity for its last architecture.
    pub fn bind(&self, unit: &Instantiated) -> Result<Bound<'a>> {
        let (name, architecture, configuration) = match unit {
            Instantiated::Component(name) => (name, None, None),
            Instantiated::Entity { name, architecture } => (name, architecture.as_ref(), None),
            Instantiated::Configuration(name) => {
                let unit = self.library.unit(UnitKind::Configuration, name)?;
                (unit.of.as_ref().unwrap_or(name), contents(unit)?.architecture.as_ref(), Some(unit))
            }
        };
        let entity = self.library.unit(UnitKind::Entity, name)?;
        contents(entity)?;
        Ok(Bound { entity, architecture: self.library.architecture(entity, architecture)?, configuration })
    }
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn instance(&mut self, instance: &'a Instance) -> Result<()> {
        let design = self.front.design;
        let (unit, component) = match &instance.unit {
            Instantiated::Component(name) => (self.configured(instance, name)?, Some(self.component(name)?)),
            unit => (unit, None),
        };
        let bound = design.bind(unit)?;
        let entity = self.socket(bound)?;
        let mut given = self.written_generics(component.unwrap_or(entity), &instance.generics)?;
        if let Some(component) = component {
            let values = self.settle(component, given)?;
            let passed =
                component.interface.generics.iter().zip(values).filter_map(|(generic, value)| {
                    Some((generic.name.key.clone(), Given::Passed(value?, &generic.name)))
                });
            given = passed.collect();
        }
        let generics = self.settle(entity, given)?;
        let (ports, connections) = self.connections(instance, component, entity)?;
        let module = design.variant(&instance.label, bound, entity.scope, &Settings { generics, ports })?;
        let (name, span) = (self.qualified(&instance.label).into(), instance.span);
        self.lower(&rtl::Item::Instance(rtl::Instance {
            module: &module,
            name,
            array: None,
            connections,
            delay: None,
            span,
        }))
    }

    /// The scope with the top's generics, and its settings.
    pub(super) fn settle_top(&mut self, bound: Bound<'a>, top: &'a Top) -> Result<(ScopeId, Settings)> {
        let entity = self.socket(bound)?;
        let given = self.written_generics(entity, &top.generics)?;
        let is_lacking = |generic: &&Object| generic.initial.is_none() && !given.contains_key(&generic.name.key);
        let lacking: Vec<&Name> =
            entity.interface.generics.iter().filter(is_lacking).map(|generic| &generic.name).collect();
        if let Some(first) = lacking.first() {
            let names: Vec<String> = lacking.iter().map(|name| self.text(name).into()).collect();
            let message = format!("`{}` has no default for {}", self.text(entity.name), words::list(&names));
            let kind = DiagnosticKind::MissingParameters { names: names.clone() };
            return Err(Diagnostic::at(first.span, message).of_kind(kind).help(Advice::SetParameters { names }));
        }
        let generics = self.settle(entity, given)?;
        let ports = entity.interface.ports.iter().map(|port| self.port_type(entity, port)).collect::<Result<_>>()?;
        Ok((entity.scope, Settings { generics, ports }))
    }

    pub(super) fn port_type(&mut self, socket: Socket<'a>, port: &'a Object) -> Result<Type> {
        self.within(socket.scope, |this| this.subtype(&port.subtype))
    }

    fn socket(&mut self, Bound { entity, .. }: Bound<'a>) -> Result<Socket<'a>> {
        let scope = self.open_scope(self.front.design.surroundings(entity)?, entity.name.span)?;
        Ok(Socket { name: &entity.name, interface: &contents(entity)?.interface, scope })
    }

    fn component(&mut self, name: &'a Name) -> Result<Socket<'a>> {
        match self.lookup(&name.key) {
            Some(Meaning::Component(interface, home)) => {
                Ok(Socket { name, interface, scope: self.open_scope(home, name.span)? })
            }
            _ => {
                let advice = format!("declare the component, or write `entity work.{}`", self.text(name));
                Err(self.undeclared(name).help(advice))
            }
        }
    }

    /// What a `for ... use` says that this instance of `component` is. One that names its label comes first.
    fn configured(&self, instance: &'a Instance, component: &Name) -> Result<&'a Instantiated> {
        let scopes = self.scopes();
        let mut bindings: Vec<_> =
            scopes.around(self.front.scope).flat_map(|id| scopes.get(id).bindings.clone()).collect();
        self.spend(20 * bindings.len(), component.span)?;
        bindings.retain(|binding| binding.component.key == component.key);
        let own = bindings.iter().find(|binding| binding.labels.iter().any(|label| label.key == instance.label.key));
        match own.or_else(|| bindings.iter().find(|binding| binding.labels.is_empty())) {
            Some(binding) => binding.unit.as_ref().map_err(Diagnostic::clone),
            None => Ok(&instance.unit),
        }
    }

    pub(super) fn no_such(&self, name: &Name, socket: Socket<'a>, known: &[Object], noun: &str) -> Diagnostic {
        let (text, names) = (self.text(name), known.iter().map(|object| self.text(&object.name)));
        Diagnostic::at(name.span, format!("`{}` has no {noun} `{text}`", self.text(socket.name)))
            .suggest(text, names.clone())
            .help(format!("its {noun}s are {}", words::list(names)))
    }

    pub(super) fn too_many(&self, extra: &Association, socket: Socket<'a>, count: usize, noun: &str) -> Diagnostic {
        let message = format!("`{}` has only {}", self.text(socket.name), words::count(count, noun));
        Diagnostic::at(extra.value.span, message)
    }

    fn written_generics(&self, socket: Socket<'a>, map: &'a [Association]) -> Result<Generics<'a>> {
        let (generics, mut given) = (&socket.interface.generics, Generics::default());
        self.spend((10 * generics.len()).saturating_mul(map.len()), socket.name.span)?;
        for (at, association) in map.iter().enumerate() {
            let generic = match &association.choices[..] {
                [] => generics.get(at).ok_or_else(|| self.too_many(association, socket, generics.len(), "generic"))?,
                [Expr { form: Form::Name(name), .. }] => {
                    let found = generics.iter().find(|generic| generic.name.key == name.key);
                    found.ok_or_else(|| self.no_such(name, socket, generics, "generic"))?
                }
                [first, ..] => return Err(Diagnostic::at(first.span, "the name of a generic is needed here")),
            };
            let value = &association.value;
            if !matches!(value.form, Form::Open)
                && given.insert(generic.name.key.clone(), Given::Written(value)).is_some()
            {
                return Err(Diagnostic::at(
                    value.span,
                    format!("generic `{}` is given twice", self.text(&generic.name)),
                ));
            }
        }
        Ok(given)
    }

    /// Declares each generic in the socket's scope, and gives their values. One with none is an error where it is used.
    fn settle(&mut self, socket: Socket<'a>, mut given: Generics<'a>) -> Result<Vec<Option<Rc<Constant>>>> {
        let mut values = Vec::new();
        for generic in &socket.interface.generics {
            let value = match given.remove(&generic.name.key) {
                Some(given) => Ok(self.given_generic(socket, generic, given)?),
                None => self.within(socket.scope, |this| this.default_generic(generic)),
            };
            self.scopes().bind(
                socket.scope,
                &generic.name,
                value.clone().map_or_else(Meaning::Failed, Meaning::Constant),
            );
            values.push(value.ok());
        }
        let passed =
            given.into_values().filter_map(|left| if let Given::Passed(_, name) = left { Some(name) } else { None });
        match passed.min_by_key(|name| name.span) {
            Some(name) => Err(self.no_such(name, socket, &socket.interface.generics, "generic")),
            None => Ok(values),
        }
    }

    fn given_generic(&mut self, socket: Socket<'a>, generic: &'a Object, given: Given<'a>) -> Result<Rc<Constant>> {
        let ty = self.port_type(socket, generic)?;
        let value = match given {
            Given::Written(expr) => self.expression(expr, Some(&ty))?,
            Given::Passed(constant, name) => constant.value(name.span),
        };
        self.constant(value, &ty)
    }

    fn default_generic(&mut self, generic: &'a Object) -> Result<Rc<Constant>> {
        let Some(default) = &generic.initial else {
            let name = self.text(&generic.name);
            return Err(Diagnostic::at(
                generic.name.span,
                format!("generic `{name}` has no default, and is given no value"),
            ));
        };
        let ty = self.subtype(&generic.subtype)?;
        let value = self.expression(default, Some(&ty))?;
        self.constant(value, &ty)
    }
}
