//! Unrolling `for`, `if` and `case` among a module's items.

use super::super::ast::{Choice, Class, Form, Generated, Item, Loop, Name};
use super::scope::{Entity, Shape, Storage};
use super::{Elaborator, ITERATIONS, endless};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Net;

impl<'a> Elaborator<'a, '_> {
    pub(super) fn generate(&mut self, items: &'a [Item]) -> Result<()> {
        let mut number = 0;
        for item in items {
            number += usize::from(matches!(item, Item::For(_) | Item::Choice(_)));
            match item {
                Item::For(parts) => self.generate_loop(&parts.0, &parts.1, number)?,
                Item::Choice(choice) => self.generate_choice(choice, number)?,
                Item::Block(block) if block.name.is_none() => self.declare_block(&block.items, &[])?,
                Item::Block(block) => self.generate_block(block, number)?,
                Item::Override(assignment) => {
                    let Form::Member(member) = &assignment.target.form else {
                        return Err(Diagnostic::at(
                            assignment.target.span,
                            "`defparam` needs an instance and its parameter, as in `adder.N`",
                        ));
                    };
                    let Form::Name(instance) = member.0.form else {
                        return Err(Diagnostic::at(
                            member.0.span,
                            "`defparam` through several levels is not supported",
                        ));
                    };
                    let value = self.constant(&assignment.value, 1)?;
                    self.scopes.overrides.entry((self.scopes.current, instance)).or_default().push((member.1, value));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn block_label(&self, block: &Generated, number: usize) -> String {
        block.name.map_or_else(|| format!("genblk{number}"), |name| self.text(name.symbol).into())
    }

    fn generate_block(&mut self, block: &'a Generated, number: usize) -> Result<()> {
        let outer = self.scopes.enter(self.scopes.current, Some(&self.block_label(block, number)));
        if let Some(name) = block.name {
            self.scopes.names.entry((outer, name.symbol)).or_insert(Entity::Block(self.scopes.current));
        }
        self.declare_block(&block.items, &[])?;
        self.scopes.current = outer;
        Ok(())
    }

    fn generate_choice(&mut self, choice: &'a Choice<Generated>, number: usize) -> Result<()> {
        let subject = self.subject(choice)?;
        for (labels, block) in &choice.arms {
            match self.matches(subject.as_ref(), labels)? {
                Net::ZERO => {}
                Net::ONE => return self.generate_block(block, number),
                _ => return Err(Diagnostic::at(labels[0].span, "outside `always`, a condition must be constant")),
            }
        }
        choice.otherwise.as_ref().map_or(Ok(()), |block| self.generate_block(block, number))
    }

    fn generate_loop(&mut self, header: &Loop, block: &'a Generated, number: usize) -> Result<()> {
        let name = match (&header.start.target.form, &header.step.target.form) {
            (&Form::Name(symbol), &Form::Name(stepped)) if symbol == stepped => {
                Name { symbol, span: header.start.target.span }
            }
            _ => {
                return Err(Diagnostic::at(
                    header.step.target.span,
                    "a generate loop must start and step the same genvar",
                ));
            }
        };
        if header.declared.is_none() && !matches!(self.scopes.get(name.symbol), Some(Entity::Genvar)) {
            let error = Diagnostic::at(
                name.span,
                format!("`{}` is not a genvar, or a loop around this one has it", self.text(name.symbol)),
            );
            return Err(error.help("a loop outside `always` counts with a name declared by `genvar`"));
        }
        // The rounds are counted first, so that an endless loop is refused before it builds anything.
        let mut value = self.integer(&header.start.value)? as i32;
        let outer = self.scopes.enter(self.scopes.current, None);
        let (counting, counter) =
            (self.scopes.current, self.scopes.add(name, Class::Genvar, Shape::integer(), Storage::Integer(value)));
        let mut values = Vec::new();
        while self.holds(&header.condition)? {
            if values.len() == ITERATIONS {
                return Err(endless(header.condition.span));
            }
            values.push(value);
            value = self.integer(&header.step.value)? as i32;
            self.scopes[counter].storage = Storage::Integer(value);
        }
        if let Some(name) = block.name {
            self.scopes.names.entry((outer, name.symbol)).or_insert(Entity::Rounds(counting));
        }
        let label = self.block_label(block, number);
        let cost = 600 + 4 * (label.len() + self.scopes.all[outer as usize].prefix.len()) + 50 * block.items.len();
        self.design.spend(values.len().saturating_mul(cost), header.condition.span)?;
        for value in values {
            self.scopes.enter(outer, Some(&format!("{label}[{value}]")));
            self.scopes.rounds.insert((counting, value.into()), self.scopes.current);
            self.scopes.add(name, Class::Genvar, Shape::integer(), Storage::Integer(value));
            self.declare_block(&block.items, &[])?;
        }
        self.scopes.current = outer;
        Ok(())
    }
}
