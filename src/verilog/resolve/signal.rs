//! A module's ports and nets, and the nets that use alone declares.

use foldhash::{HashMap, HashSet};

use super::super::ast::{Class, Connections, Expr, Form, Item, Module, Name};
use super::super::lexer::Symbol;
use super::Resolver;
use super::declare::is_port;
use super::layout::Layout;
use super::scope::Entity;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, words};
use crate::limits;
use crate::rtl::{PortShape, Side, Storage, Word};

impl<'a> Resolver<'_, 'a, '_> {
    /// Gives every declared signal its nets, the ports first and in their order.
    pub(super) fn make_nets(&mut self, module: &Module) -> Result<Vec<PortShape>> {
        let mut ports = Vec::new();
        let mut listed = HashSet::default();
        for &name in &module.ports {
            let text = self.text(name.symbol);
            let error = |problem: &str| Diagnostic::at(name.span, format!("port `{text}` {problem}"));
            let variable = match self.front.scopes.get(name.symbol) {
                Some(Entity::Variable(variable)) if is_port(self.front.scopes[variable].class) => variable,
                _ => return Err(error("is declared neither `input` nor `output`")),
            };
            if !listed.insert(name.symbol) {
                return Err(error("is listed twice"));
            }
            if self.rtl.module[variable].shape.bits(0) > limits::BUS_BITS {
                let problem = format!("has more than {} bits, which is the limit", words::grouped(limits::BUS_BITS));
                return Err(error(&problem).of_kind(DiagnosticKind::PastLimit));
            }
            let side = if self.front.scopes[variable].class == Class::Input { Side::Input } else { Side::Output };
            ports.push(self.rtl.add_port(variable, side, &ports)?);
        }
        for variable in self.rtl.module.variables() {
            if !matches!(self.rtl.module[variable].storage, Storage::Pending) {
                continue;
            }
            if is_port(self.front.scopes[variable].class) {
                let message = format!("`{}` is not in the module's list of ports", self.rtl.module.name(variable));
                return Err(Diagnostic::at(self.rtl.module[variable].span, message));
            }
            self.rtl.add_signal(variable)?;
        }
        self.front.scopes.implicit_nets_due = !module.settings.no_implicit_nets;
        Ok(ports)
    }

    pub(super) fn port_layouts(&mut self, module: &Module) -> Result<Vec<Layout>> {
        module.ports.iter().map(|&name| self.variable_named(name).map(|port| self.layout_of_variable(port))).collect()
    }

    /// What inputs take if they are left out: the constant that they are declared with, or 0 if they cannot be x.
    pub(super) fn port_defaults(&mut self, items: &'a [Item]) -> Result<HashMap<Symbol, Word>> {
        let mut defaults = HashMap::default();
        for item in items {
            let Item::Declaration(declaration) = item else { continue };
            for declared in declaration.names.iter().filter(|_| declaration.class == Class::Input) {
                let variable = self.variable_named(declared.name)?;
                let shape = &self.rtl.module[variable].shape;
                let value = match declared.value() {
                    Some(value) => self.fitted_to(value, &self.layout_of_variable(variable), || "the port".into())?,
                    None if shape.two_state => crate::rtl::Expr::integer(0, shape.ty(), declared.name.span),
                    None => continue,
                };
                defaults.insert(declared.name.symbol, self.evaluate(&value)?);
            }
        }
        Ok(defaults)
    }

    /// A name that is not declared is a one-bit net if it stands on a terminal, on a port or left of an `assign`.
    pub(super) fn declare_implicit_nets(&mut self) -> Result<()> {
        self.front.scopes.implicit_nets_due = false;
        let current = self.front.scopes.current;
        for body in self.front.scopes.bodies.clone() {
            self.front.scopes.current = body.scope;
            for item in body.items {
                match item {
                    Item::Gate(_, gate) => gate.terminals.iter().try_for_each(|expr| self.imply(expr))?,
                    Item::Assign(assign) => self.imply(&assign.assignment.target)?,
                    Item::Instance(instance) => match &instance.ports {
                        Connections::Ordered(all) => all.iter().flatten().try_for_each(|expr| self.imply(expr))?,
                        Connections::Named { given, .. } => {
                            given.iter().flat_map(|port| &port.value).try_for_each(|expr| self.imply(expr))?;
                        }
                    },
                    _ => {}
                }
            }
        }
        self.front.scopes.current = current;
        Ok(())
    }

    fn imply(&mut self, expr: &Expr) -> Result<()> {
        match &expr.form {
            &Form::Name(symbol) if self.front.scopes.get(symbol).is_none() => {
                let name = Name { symbol, span: expr.span };
                let variable = self.add_variable(name, Class::Net, Layout::default(), Storage::Pending);
                self.rtl.add_signal(variable)
            }
            Form::Concatenation(parts) => parts.iter().try_for_each(|part| self.imply(part)),
            Form::Unary(_, operand) => self.imply(operand),
            _ => Ok(()),
        }
    }
}
