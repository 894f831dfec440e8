//! Calls of functions and tasks, whose bodies are followed in place.

use smallvec::SmallVec;

use super::super::ast::{Class, Expr, Function, Name, Statement};
use super::constant::resized;
use super::flow::Slot;
use super::scope::{Entity, Shape, Storage};
use super::{Elaborator, Word};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::netlist::Net;

impl<'a> Elaborator<'a, '_> {
    /// The function or task of this name, and the scope that defines it.
    fn callee(&self, name: Name, noun: &str) -> Result<(&'a Function, u32)> {
        let found = self.scopes.visible().find_map(|scope| match self.scopes.names.get(&(scope, name.symbol)) {
            Some(&Entity::Function(index)) => Some(self.scopes.functions[index as usize]),
            _ => None,
        });
        found.ok_or_else(|| {
            let (text, known) =
                (self.text(name.symbol), self.scopes.functions.iter().map(|(known, _)| self.text(known.name.symbol)));
            Diagnostic::at(name.span, format!("there is no {noun} `{text}`")).suggest(text, known)
        })
    }

    /// The function of this name, the scope that defines it, and the shape of its result.
    pub(super) fn function(&mut self, name: Name) -> Result<(&'a Function, u32, Shape)> {
        let (function, home) = self.callee(name, "function")?;
        let Some(result) = &function.result else {
            return Err(Diagnostic::at(name.span, "this is a task, which gives no value"));
        };
        let outer = std::mem::replace(&mut self.scopes.current, home);
        let shape = self.deeper(name.span, |this| this.shape(function.name, Some(result), &[]));
        self.scopes.current = outer;
        Ok((function, home, shape?))
    }

    pub(super) fn call_function(&mut self, name: Name, arguments: &[Expr]) -> Result<Word> {
        let (function, home, shape) = self.function(name)?;
        if let Some(output) = function.declarations.iter().find(|declaration| declaration.class == Class::Output) {
            let error = Diagnostic::at(output.names[0].name.span, "outputs of functions are not supported");
            return Err(error.help("return a concatenation, or make it a task"));
        }
        self.prepare_call(name)?;
        let marks = (self.scopes.all.len(), self.flow.slots.len(), self.flow.written.len());
        let caller = self.scopes.enter(home, None);
        let returned = self.scopes.add(function.name, Class::Variable, shape.clone(), Storage::Local);
        let named = self.scopes.add(function.name, Class::Variable, shape, Storage::Local);
        let calls = self.flow.calls.len();
        let result = self.arm(self.flow.path, |this| {
            this.flow.calls.push(returned);
            this.declare_locals(&function.declarations)?;
            this.pass(arguments, name, returned, caller)?;
            function.body.iter().try_for_each(|statement| this.execute(statement))?;
            this.result(returned, named, name.span)
        });
        self.flow.calls.truncate(calls);
        for variable in self.scopes.variables.drain(returned as usize..) {
            self.scopes.names.remove(&(variable.scope, variable.name.symbol));
        }
        self.scopes.current = caller;
        self.scopes.all.truncate(marks.0);
        self.flow.slots.truncate(marks.1);
        self.flow.written.truncate(marks.2);
        Ok(result?.0)
    }

    /// Unlike a function, a task may assign the module's variables, so what it does is kept.
    pub(super) fn call_task(&mut self, name: Name, arguments: &[Expr]) -> Result<()> {
        let (task, home) = self.callee(name, "task")?;
        if task.result.is_some() {
            return Err(Diagnostic::at(name.span, "this is a function, so its result must be used"));
        }
        if let [Statement::Unsupported(why)] = &task.body[..] {
            return Err(why.clone());
        }
        self.prepare_call(name)?;
        let (first, caller) = (self.scopes.variables.len() as u32, self.scopes.enter(home, None));
        self.flow.open_tasks += 1;
        self.declare_locals(&task.declarations)?;
        let formals = self.pass(arguments, name, first, caller)?;
        task.body.iter().try_for_each(|statement| self.execute(statement))?;
        self.flow.open_tasks -= 1;
        self.scopes.current = caller;
        for (formal, argument) in formals.into_iter().zip(arguments) {
            let (variable, mut targets) = (&self.scopes[formal], SmallVec::new());
            let (own, signed) = (variable.shape.bits(0), variable.shape.signed);
            if variable.class != Class::Input {
                let bits = (0..own).map(|bit| self.read_bit(formal, bit, argument.span)).collect::<Result<_>>()?;
                self.targets(argument, &mut targets)?;
                let width = targets.iter().map(|target| target.width).sum();
                if width != own && !self.scopes[formal].shape.is_integer {
                    self.mismatch(argument.span, "the task's output", own, width);
                }
                self.write(targets, &resized(bits, width, signed), argument.span, true)?;
            }
        }
        Ok(())
    }

    fn prepare_call(&mut self, name: Name) -> Result<()> {
        if self.flow.calls.len() + self.flow.open_tasks == limits::NESTING {
            return Err(Diagnostic::at(name.span, format!("calls are nested more than {} deep", limits::NESTING)));
        }
        // Nets are declared now or never, since all that a function declares is forgotten after it.
        if self.scopes.implicit_nets_due {
            self.declare_implicit_nets()?;
        }
        self.design.spend(1_000, name.span)
    }

    /// The arguments among the variables from `first` on. The inputs get their values, read in the scope `caller`.
    fn pass(&mut self, arguments: &[Expr], callee: Name, first: u32, caller: u32) -> Result<Vec<u32>> {
        let formals: Vec<u32> = (first..self.scopes.variables.len() as u32)
            .filter(|&index| matches!(self.scopes[index].class, Class::Input | Class::Output | Class::Inout))
            .collect();
        if formals.len() != arguments.len() {
            let (name, takes) = (self.text(callee.symbol), words::count(formals.len(), "argument"));
            return Err(Diagnostic::at(callee.span, format!("`{name}` takes {takes}, not {}", arguments.len())));
        }
        let own = std::mem::replace(&mut self.scopes.current, caller);
        for (&input, argument) in formals.iter().zip(arguments) {
            if self.scopes[input].class == Class::Output {
                continue;
            }
            let bits = self.fitted(argument, self.scopes[input].shape.bits(0), || "the argument".into())?;
            for (bit, value) in bits.into_iter().enumerate() {
                let index = self.slot(input, bit, true);
                self.flow.set(index, Slot::of(value));
            }
        }
        self.scopes.current = own;
        Ok(formals)
    }

    /// When the function that is running has returned.
    fn returned_when(&self) -> Net {
        let first = self.flow.calls.last().and_then(|&result| self.scopes[result].slots);
        first.map_or(Net::ZERO, |first| self.flow.slots[first as usize].assigned)
    }

    pub(super) fn has_returned(&self) -> bool {
        self.returned_when() == Net::ONE
    }

    /// The first `return` on a path wins.
    pub(super) fn give_back(&mut self, result: u32, bits: &[Net]) {
        for (bit, &value) in bits.iter().enumerate() {
            let index = self.slot(result, bit, true);
            let before = self.flow.slots[index as usize];
            let value = self.g.mux(before.assigned, before.value, value);
            self.flow.set(index, Slot::of(value));
        }
    }

    /// What was returned, or else what was assigned to the function's name.
    fn result(&mut self, returned: u32, named: u32, span: Span) -> Result<Word> {
        let (width, when) = (self.scopes[named].shape.bits(0), self.returned_when());
        if !self.is_certain(when, span)? {
            let running = self.g.not(when);
            self.flow.path = self.g.and(self.flow.path, running);
            let bits: Word = (0..width).map(|bit| self.read_bit(named, bit, span)).collect::<Result<_>>()?;
            self.give_back(returned, &bits);
        }
        let first = self.slot(returned, 0, true) as usize;
        Ok((0..width).map(|bit| self.flow.slots[first + 2 * bit].value).collect())
    }
}
