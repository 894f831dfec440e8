//! Declarations, which give names their meaning.

use super::super::ast::{Class, Declaration, Declared, Item, Name, Primitive};
use super::super::keywords::RESOLVING;
use super::Resolver;
use super::layout::{Inner, Layout};
use super::parameter::Override;
use super::scope::{Body, Callee, Entity};
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl::{Shape, Storage, VariableId};

pub(super) fn is_port(class: Class) -> bool {
    matches!(class, Class::Input | Class::Output)
}

fn is_parameter(class: Class) -> bool {
    matches!(class, Class::Parameter | Class::LocalParameter)
}

/// What becomes of a declaration that fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Faults {
    Raised,
    /// It is an error only where its name is used.
    Kept,
}

/// The name of a gate or an instance.
fn label(item: &Item) -> Option<Name> {
    match item {
        Item::Gate(_, Primitive { label, .. }) => label.as_ref()?.name,
        Item::Instance(instance) => instance.label.name,
        _ => None,
    }
}

impl<'a> Resolver<'_, 'a, '_> {
    /// Declares what `items` name in the current scope, and unrolls their generate constructs.
    pub(super) fn declare_block(&mut self, items: &'a [Item], overrides: &[Override]) -> Result<()> {
        self.front.scopes.bodies.push(Body { scope: self.front.scopes.current, items });
        self.declare_items(items, overrides, Faults::Raised)?;
        self.warn_of_shared_names(items);
        self.generate(items)
    }

    pub(super) fn declare_items(&mut self, items: &'a [Item], overrides: &[Override], faults: Faults) -> Result<()> {
        let scopes = &mut self.front.scopes;
        let mut declarations = Vec::new();
        for item in items {
            match item {
                Item::Declaration(declaration) => declarations.push(declaration),
                Item::Function(function) => {
                    scopes.set(function.name.symbol, Entity::Function(scopes.functions.len() as u32));
                    scopes.functions.push(Callee { syntax: function, home: scopes.current, routine: None });
                }
                _ => {}
            }
        }
        scopes.names.reserve(declarations.len());
        // A port may use a parameter that is declared after it, so what fails is tried again at the end.
        let mut later = Vec::new();
        scopes.tentative = true;
        for declaration in declarations {
            for declared in &declaration.names {
                if self.declare(declaration, declared, overrides, Storage::Pending).is_err() {
                    later.push((declaration, declared));
                    self.spend(500, declared.name.span)?;
                }
            }
        }
        self.front.scopes.tentative = false;
        later.sort_by_key(|(declaration, _)| !is_parameter(declaration.class) && declaration.class != Class::Type);
        for (declaration, declared) in later {
            match self.declare(declaration, declared, overrides, Storage::Pending) {
                Err(error) if faults == Faults::Kept => {
                    let entity = self.front.scopes.faulty(error);
                    self.front.scopes.set(declared.name.symbol, entity);
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Gates, instances and nets share one set of names. A clash changes no gate, but other tools refuse the file.
    fn warn_of_shared_names(&mut self, items: &[Item]) {
        let mut labels: Vec<Name> = items.iter().filter_map(label).collect();
        labels.sort_by_key(|name| name.symbol);
        for (index, name) in labels.iter().enumerate() {
            let same_label = labels[..index].last().filter(|before| before.symbol == name.symbol);
            let other = match (same_label, self.front.scopes.names.get(&self.front.scopes.key(name.symbol))) {
                (Some(before), _) => before.span,
                (None, Some(&Entity::Variable(variable))) => self.rtl.module[variable].span,
                _ => continue,
            };
            self.warn(name.span, || {
                let message = format!("the name `{}` is used twice in this module", self.text(name.symbol));
                let warning = Diagnostic::at(name.span, message).label(other, "the other use");
                warning.help("other tools refuse this: give each gate, instance and net its own name")
            });
        }
    }

    /// `storage` is for a variable that is new.
    pub(super) fn declare(
        &mut self,
        declaration: &'a Declaration,
        declared: &'a Declared,
        overrides: &[Override],
        storage: Storage,
    ) -> Result<()> {
        let name = declared.name;
        let class = declaration.class;
        refuse_unsupported(declaration, name, &storage)?;
        if self.front.open_packages > 0 && matches!((class, &storage), (Class::Variable | Class::Net, Storage::Pending))
        {
            return Err(Diagnostic::unsupported(name.span, "variables in a package are not supported"));
        }
        let layout = self.layout(name.span, declaration.of.as_deref(), declared.unpacked())?;
        // With a value, the delay belongs to that assignment.
        let delay = if declared.value().is_none() { self.delay(declared.delays())? } else { None };
        let scopes = &mut self.front.scopes;
        let variable = match (scopes.names.get(&scopes.key(name.symbol)).copied(), class) {
            (None | Some(Entity::Genvar), Class::Genvar) => {
                scopes.set(name.symbol, Entity::Genvar);
                return Ok(());
            }
            (None, Class::Type) => {
                scopes.set(name.symbol, Entity::Type(scopes.types.len() as u32));
                scopes.types.push(layout);
                return Ok(());
            }
            (None, _) if is_parameter(class) => {
                return self.declare_parameter(declaration, declared, layout, overrides);
            }
            (None, _) => self.add_variable(name, class, layout, storage),
            (Some(first), _) => {
                let variable = self.declare_again(first, name, class, layout.shape)?;
                self.note_inner(variable, layout.inner);
                variable
            }
        };
        self.rtl.module[variable].holds_value |=
            class == Class::Variable || (class == Class::Output && declaration.is_variable);
        if let Some(delay) = delay {
            if self.front.scopes[variable].class == Class::Input {
                return Err(Diagnostic::unsupported(name.span, "a delay on an input is not supported"));
            }
            self.rtl.module.delays.insert(variable, delay);
        }
        Ok(())
    }

    /// Adds a variable to the current scope, over any other of its name.
    pub(super) fn add_variable(&mut self, name: Name, class: Class, layout: Layout, storage: Storage) -> VariableId {
        let text = self.text(name.symbol);
        let text = if matches!(storage, Storage::Pending) { self.front.scopes.qualified(text) } else { text.into() };
        let variable = self.rtl.module.declare(&text, name.span, layout.shape, storage);
        self.note_inner(variable, layout.inner);
        self.front.scopes.bind(name, class, variable);
        variable
    }

    fn note_inner(&mut self, variable: VariableId, inner: Inner) {
        if inner != Inner::default() {
            self.front.scopes.inners.insert(variable, inner);
        }
    }

    /// A port may be declared once with its direction and once as a net or variable.
    fn declare_again(&mut self, first: Entity, name: Name, class: Class, shape: Shape) -> Result<VariableId> {
        let text = self.text(name.symbol);
        let error = |problem: &str| Diagnostic::at(name.span, format!("`{text}` is declared {problem}"));
        let Entity::Variable(id) = first else { return Err(error("twice")) };
        let first_class = self.front.scopes[id].class;
        let first = &mut self.rtl.module[id];
        let is_net = |class: Class| matches!(class, Class::Net | Class::Variable | Class::Supply(_));
        if !(is_port(first_class) && is_net(class) || is_net(first_class) && is_port(class)) {
            return Err(error("twice").label(first.span, "the first time"));
        }
        let same = first.shape.dimensions == shape.dimensions;
        if !same && !shape.dimensions.is_empty() && !first.shape.dimensions.is_empty() {
            return Err(error("with two different ranges").label(first.span, "the other one"));
        }
        first.shape.signed |= shape.signed;
        first.shape.two_state |= shape.two_state;
        if first.shape.dimensions.is_empty() {
            first.shape = Shape { signed: first.shape.signed, two_state: first.shape.two_state, ..shape };
        }
        if is_port(class) {
            self.front.scopes[id].class = class;
        }
        if !same {
            self.warn(name.span, || error("once with a range and once without; the range counts"));
        }
        Ok(id)
    }
}

fn refuse_unsupported(declaration: &Declaration, name: Name, storage: &Storage) -> Result<()> {
    let is_real = declaration.of.as_ref().is_some_and(|of| of.is_real);
    let is_string = declaration.of.as_ref().is_some_and(|of| of.is_string);
    let what = match declaration.class {
        Class::Inout if matches!(storage, Storage::Pending) => "`inout` ports, which need tri-states,".into(),
        Class::Resolving(keyword) => format!("`{}` nets, which resolve several drivers,", RESOLVING[keyword as usize]),
        class if is_real && !is_parameter(class) => "real variables".into(),
        class if is_string && !is_parameter(class) => "`string` variables".into(),
        _ => return Ok(()),
    };
    Err(Diagnostic::unsupported(name.span, format!("{what} are not supported")))
}
