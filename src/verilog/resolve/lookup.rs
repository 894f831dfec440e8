//! Finding what a name stands for, and what it may be a slip for.

use super::super::ast::{Expr, Form, Name};
use super::Resolver;
use super::scope::{Entity, Key, ScopeId};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::{Bounds, bit_name};
use crate::rtl::VariableId;

impl<'a> Resolver<'_, 'a, '_> {
    fn entity(&mut self, expr: &'a Expr) -> Result<Entity> {
        match &expr.form {
            &Form::Name(symbol) => self.named(Name { symbol, span: expr.span }),
            Form::Member(member) => {
                let key = Key { scope: self.block(&member.block)?, symbol: member.name.symbol };
                let missing =
                    || Diagnostic::at(member.name.span, format!("that block has no `{}`", self.text(key.symbol)));
                self.front.scopes.names.get(&key).copied().ok_or_else(missing)
            }
            _ => Err(Diagnostic::at(expr.span, "expected the name of a net or a variable")),
        }
    }

    #[inline]
    fn named(&mut self, name: Name) -> Result<Entity> {
        match self.front.scopes.get(name.symbol) {
            Some(entity) => self.sound(entity, name),
            None if self.front.scopes.implicit_nets_due => {
                self.declare_implicit_nets()?;
                self.named(name)
            }
            None => Err(self.undeclared(name)),
        }
    }

    fn block(&mut self, expr: &'a Expr) -> Result<ScopeId> {
        let (base, index) = match &expr.form {
            Form::Select(select) if select.part.is_none() => (&select.base, Some(&select.index)),
            _ => (expr, None),
        };
        match (self.entity(base), index) {
            (Ok(Entity::Block(block)), None) => Ok(block),
            (Ok(Entity::Rounds(rounds)), Some(index)) => {
                let index = self.integer(index)?;
                let missing = || Diagnostic::at(expr.span, format!("the loop has no round {index}"));
                self.front.scopes.rounds.get(&(rounds, index)).copied().ok_or_else(missing)
            }
            (Err(error), _) if matches!(base.form, Form::Name(symbol) if self.front.scopes.get(symbol).is_some()) => {
                Err(error)
            }
            _ => Err(Diagnostic::unsupported(
                expr.span,
                "this is no generate block, and names inside instances are not supported",
            )),
        }
    }

    pub(super) fn variable(&mut self, expr: &'a Expr) -> Result<VariableId> {
        as_variable(self.entity(expr)?).map_err(|problem| Diagnostic::at(expr.span, problem))
    }

    pub(super) fn variable_named(&mut self, name: Name) -> Result<VariableId> {
        as_variable(self.named(name)?).map_err(|problem| Diagnostic::at(name.span, problem))
    }

    pub(super) fn undeclared(&self, name: Name) -> Diagnostic {
        let text = self.text(name.symbol);
        let scopes = &self.front.scopes;
        let error = Diagnostic::at(name.span, format!("`{text}` is not declared"));
        if scopes.tentative {
            return error;
        }
        let visible: Vec<ScopeId> = scopes.visible().collect();
        let variables =
            self.rtl.module.variables().filter(|&variable| {
                scopes.declared(variable).is_some_and(|declared| visible.contains(&declared.scope))
            });
        let near = variables.flat_map(|variable| {
            let name = self.text(scopes[variable].symbol);
            let bounds = self.rtl.module[variable].shape.dimensions.first().copied();
            let is_stem = text.len() > name.len() && text.to_lowercase().starts_with(&name.to_lowercase());
            let bits = 0..bounds.filter(|_| is_stem).map_or(0, Bounds::width);
            std::iter::once(name.to_owned()).chain(bits.map(move |offset| bit_name(name, bounds, offset)))
        });
        let near: Vec<String> = near.take(1 << 20).collect();
        self.with_unread_items(error.suggest(text, near.iter().map(String::as_str)))
    }
}

fn as_variable(entity: Entity) -> Result<VariableId, &'static str> {
    match entity {
        Entity::Variable(variable) => Ok(variable),
        Entity::Real(_) => Err("real numbers are supported only in delays"),
        Entity::Faulty(_) | Entity::Ambiguous | Entity::Own(_) => Err("this name has no value"),
        Entity::Genvar => Err("a genvar has a value only inside its generate loop"),
        Entity::Type(_) => Err("this is a type, which has no value"),
        Entity::Function(_) => Err("this is a function, which needs arguments"),
        Entity::Block(_) | Entity::Rounds(_) => Err("this is a generate block, which has no value"),
    }
}
