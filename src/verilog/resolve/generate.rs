//! Unrolling `for`, `if` and `case` among a module's items.

use super::super::ast::{Assignment, Choice, Class, Form, Generated, Item, Loop, Name};
use super::Resolver;
use super::scope::{Defparam, Entity, Key};
use super::statement::Heads;
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl::{ITERATIONS, Shape, Storage, Type, VariableId, endless};

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn generate(&mut self, items: &'a [Item]) -> Result<()> {
        // A block with no label is called after the number of its construct.
        let mut number = 0;
        for item in items {
            number += usize::from(matches!(item, Item::For(_) | Item::Choice(_)));
            match item {
                Item::For(header) => self.generate_loop(header, number)?,
                Item::Choice(choice) => self.generate_choice(choice, number)?,
                Item::Block(block) if block.name.is_none() => self.declare_block(&block.items, &[])?,
                Item::Block(block) => self.generate_block(block, number)?,
                Item::Override(assignment) => self.note_defparam(assignment)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn note_defparam(&mut self, Assignment { target, value }: &'a Assignment) -> Result<()> {
        let Form::Member(member) = &target.form else {
            return Err(Diagnostic::at(target.span, "`defparam` needs an instance and its parameter, as in `adder.N`"));
        };
        let Form::Name(instance) = member.block.form else {
            return Err(Diagnostic::unsupported(
                member.block.span,
                "`defparam` through several levels is not supported",
            ));
        };
        let scopes = &mut self.front.scopes;
        scopes.defparams.entry(scopes.key(instance)).or_default().push(Defparam { name: member.name, value });
        Ok(())
    }

    fn block_label(&self, block: &Generated, number: usize) -> String {
        block.name.map_or_else(|| format!("genblk{number}"), |name| self.text(name.symbol).into())
    }

    fn generate_block(&mut self, block: &'a Generated, number: usize) -> Result<()> {
        let label = self.block_label(block, number);
        let scopes = &mut self.front.scopes;
        let outer = scopes.enter(scopes.current, Some(&label));
        if let Some(name) = block.name {
            scopes.names.entry(Key { scope: outer, symbol: name.symbol }).or_insert(Entity::Block(scopes.current));
        }
        self.declare_block(&block.items, &[])?;
        self.front.scopes.current = outer;
        Ok(())
    }

    fn generate_choice(&mut self, choice: &'a Choice<Generated>, number: usize) -> Result<()> {
        let Heads { case, labels } = self.heads(choice)?;
        for (arm, labels) in choice.arms.iter().zip(labels) {
            match self.rtl.applies(self.front, case.as_ref(), &labels)? {
                Some(false) => {}
                Some(true) => return self.generate_block(&arm.body, number),
                None => return Err(Diagnostic::at(labels[0].span, "outside `always`, a condition must be constant")),
            }
        }
        choice.otherwise.as_ref().map_or(Ok(()), |block| self.generate_block(block, number))
    }

    fn generate_loop(&mut self, header: &'a Loop<Generated>, number: usize) -> Result<()> {
        let ([start], [step]) = (&header.starts[..], &header.steps[..]) else {
            return Err(Diagnostic::at(header.condition.span, "a generate loop has one genvar"));
        };
        let name = self.genvar(start, step, !header.declared.is_empty())?;
        let block = &header.body;
        // The rounds are counted first, so that an endless loop is refused before it builds anything.
        let mut value = self.integer(&start.value)? as i32;
        let outer = self.front.scopes.enter(self.front.scopes.current, None);
        let counting = self.front.scopes.current;
        let counter = self.add_genvar(name, value);
        let mut values = Vec::new();
        loop {
            let condition = self.alone(&header.condition)?;
            if !self.rtl.holds(self.front, &condition)? {
                break;
            }
            if values.len() == ITERATIONS {
                return Err(endless(header.condition.span));
            }
            values.push(value);
            value = self.integer(&step.value)? as i32;
            self.rtl.module[counter].storage = Storage::Integer(value);
        }
        if let Some(label) = block.name {
            let key = Key { scope: outer, symbol: label.symbol };
            self.front.scopes.names.entry(key).or_insert(Entity::Rounds(counting));
        }
        let label = self.block_label(block, number);
        let cost = 600 + 4 * (label.len() + self.front.scopes.prefix(outer).len()) + 50 * block.items.len();
        self.spend(values.len().saturating_mul(cost), header.condition.span)?;
        for value in values {
            let scopes = &mut self.front.scopes;
            scopes.enter(outer, Some(&format!("{label}[{value}]")));
            scopes.rounds.insert((counting, value.into()), scopes.current);
            self.add_genvar(name, value);
            self.declare_block(&block.items, &[])?;
        }
        self.front.scopes.current = outer;
        Ok(())
    }

    /// The name that a generate loop counts with.
    fn genvar(&self, start: &Assignment, step: &Assignment, is_declared_here: bool) -> Result<Name> {
        let name = match (&start.target.form, &step.target.form) {
            (&Form::Name(symbol), &Form::Name(stepped)) if symbol == stepped => {
                Name { symbol, span: start.target.span }
            }
            _ => {
                return Err(Diagnostic::at(step.target.span, "a generate loop must start and step the same genvar"));
            }
        };
        if !is_declared_here && !matches!(self.front.scopes.get(name.symbol), Some(Entity::Genvar)) {
            let message = format!("`{}` is not a genvar, or a loop around this one has it", self.text(name.symbol));
            return Err(Diagnostic::at(name.span, message)
                .help("a loop outside `always` counts with a name declared by `genvar`"));
        }
        Ok(name)
    }

    fn add_genvar(&mut self, name: Name, value: i32) -> VariableId {
        self.add_variable(name, Class::Genvar, Shape::integer(Type::INTEGER).into(), Storage::Integer(value))
    }
}
