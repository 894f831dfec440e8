//! Calls of functions and tasks, whose bodies are followed in place.

use super::flow::Slot;
use super::{Front, Lowering};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::netlist::Net;
use crate::rtl::{Argument, Expr, Lifetime, RoutineId, Update, VariableId, Word, resized};

/// The calls that are open, innermost last.
#[derive(Default)]
pub(super) struct Calls {
    open: Vec<Call>,
    /// How many more are having their arguments worked out.
    being_passed: usize,
    /// Each local variable that was given slots, to be handed back its earlier ones.
    renewed: Vec<Renewed>,
}

struct Call {
    routine: RoutineId,
    /// The slots before this one are the callers'.
    first_slot: u32,
    /// The innermost function so far, whether it is this call or one around it.
    function: Option<Returned>,
}

/// What a function's `return` has given.
#[derive(Clone, Copy)]
struct Returned {
    result: VariableId,
    /// The first of its slots, one for each bit.
    first_slot: u32,
}

struct Renewed {
    variable: VariableId,
    before: Option<u32>,
}

impl Calls {
    fn function(&self) -> Option<Returned> {
        self.open.last()?.function
    }

    pub fn is_in_function(&self) -> bool {
        self.function().is_some()
    }

    pub fn is_idle(&self) -> bool {
        self.open.is_empty() && self.being_passed == 0
    }

    pub fn first_slot(&self) -> u32 {
        self.open.last().map_or(0, |call| call.first_slot)
    }

    pub fn remember(&mut self, variable: VariableId, before: Option<u32>) {
        self.renewed.push(Renewed { variable, before });
    }
}

impl Lowering<'_> {
    pub(super) fn call_function(
        &mut self,
        front: &mut dyn Front,
        routine: RoutineId,
        arguments: &[Expr],
        span: Span,
    ) -> Result<Word> {
        if !self.flow.is_running()
            && !self.memory.wants_constant
            && arguments.iter().all(|a| self.module.is_constant(a))
        {
            return self.as_constant(|this| this.call_function(front, routine, arguments, span));
        }
        // An argument is a part of the call, so its gates are inferred like those of the body.
        self.flow.calls.being_passed += 1;
        let values = arguments.iter().map(|argument| self.value(front, argument).map(Some)).collect::<Result<_>>();
        self.flow.calls.being_passed -= 1;
        let values: Vec<Option<Word>> = values?;
        let slots = self.flow.slots.len();
        let outcome =
            self.arm(self.flow.path, |this| this.call(front, routine, &values, span, |this| this.result(span)));
        self.flow.slots.truncate(slots);
        Ok(outcome?.0)
    }

    /// Unlike a function, a task may assign the module's variables, so what it does is kept.
    pub(super) fn call_task(
        &mut self,
        front: &mut dyn Front,
        routine: RoutineId,
        arguments: &[Argument],
        span: Span,
    ) -> Result<()> {
        let mut values = Vec::new();
        for argument in arguments {
            values.push(argument.given.as_ref().map(|given| self.value(front, given)).transpose()?);
        }
        let formals = self.module[routine].formals.clone();
        let taken = || formals.iter().zip(arguments).filter_map(|(&formal, a)| Some((formal, a.taken.as_ref()?)));
        let outputs: Vec<Word> = self.call(front, routine, &values, span, |this| {
            taken().map(|(formal, target)| this.read_whole(formal, target.span)).collect()
        })?;
        for ((formal, target), bits) in taken().zip(outputs) {
            let selections = self.selections(front, target)?;
            let bits = resized(bits, target.width, self.module[formal].shape.signed);
            self.write(target, selections, bits, Update::AtOnce)?;
        }
        Ok(())
    }

    /// Follows the body with these `values` in its formals, and has `collect` read what it left.
    fn call<T>(
        &mut self,
        front: &mut dyn Front,
        id: RoutineId,
        values: &[Option<Word>],
        span: Span,
        collect: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.flow.calls.open.len() == limits::NESTING {
            return Err(Diagnostic::past_limit(span, format!("calls are nested more than {} deep", limits::NESTING)));
        }
        self.warn_of_static_recursion(id, span);
        let routine = &self.module[id];
        let (formals, result, body) = (routine.formals.clone(), routine.result, routine.body.clone());
        let bits: usize = formals.iter().chain(&result).map(|&variable| self.module[variable].shape.bits(0)).sum();
        self.spend(1_000 + 20 * bits, span)?;

        let first_slot = self.flow.slots.len() as u32;
        let own =
            result.map(|result| Returned { result, first_slot: self.flow.allocate(self.module[result].shape.bits(0)) });
        let function = own.or(self.flow.calls.function());
        self.flow.calls.open.push(Call { routine: id, first_slot, function });
        let renewed = self.flow.calls.renewed.len();
        for (&formal, value) in formals.iter().zip(values) {
            let blank = self.module[formal].shape.blank();
            for (bit, &value) in value.iter().flatten().enumerate() {
                self.write_bit(formal, bit, Update::AtOnce, Net::ONE, if value == Net::X { blank } else { value });
            }
        }
        let outcome = self.execute(front, &body).and_then(|()| collect(self));
        self.forget_locals(renewed);
        self.flow.calls.open.pop();
        outcome
    }

    fn warn_of_static_recursion(&self, id: RoutineId, span: Span) {
        let routine = &self.module[id];
        let is_shared = routine.lifetime == Lifetime::Static && !self.memory.wants_constant;
        if is_shared && self.flow.calls.open.iter().any(|call| call.routine == id) {
            self.context.warn(span, || {
                Diagnostic::new(format!("`{}` calls itself, but is not `automatic`", routine.name))
                    .help("it is built as if it were, as synthesis does; in a simulator the calls share its variables")
            });
        }
    }

    /// Takes back the slots of all local variables but the first `kept` that were given any.
    pub(super) fn forget_locals(&mut self, kept: usize) {
        for Renewed { variable, before } in self.flow.calls.renewed.drain(kept..).rev() {
            self.module[variable].slots = before;
        }
    }

    fn read_whole(&mut self, variable: VariableId, span: Span) -> Result<Word> {
        (0..self.module[variable].shape.bits(0)).map(|bit| self.read_bit(variable, bit, span)).collect()
    }

    /// When the function that is running has returned.
    fn returned_when(&self) -> Net {
        self.flow.calls.function().map_or(Net::ZERO, |function| self.flow.slots[function.first_slot as usize].assigned)
    }

    pub(super) fn has_returned(&self) -> bool {
        self.returned_when() == Net::ONE
    }

    pub(super) fn give_back(&mut self, front: &mut dyn Front, value: &Expr) -> Result<()> {
        let bits = self.value(front, value)?;
        let function = self.flow.calls.function();
        self.set_returned(function.ok_or_else(|| Diagnostic::at(value.span, "`return` belongs in a function"))?, &bits);
        Ok(())
    }

    /// The first `return` on a path wins.
    fn set_returned(&mut self, function: Returned, bits: &[Net]) {
        let blank = self.module[function.result].shape.blank();
        for (index, &value) in (function.first_slot..).zip(bits) {
            let before = self.flow.slots[index as usize];
            let value = self.g.mux(before.assigned, before.value, if value == Net::X { blank } else { value });
            self.flow.set(index, Slot::of(value));
        }
    }

    /// What was returned, or else what was assigned to the function's own variable.
    fn result(&mut self, span: Span) -> Result<Word> {
        let function = self.flow.calls.function().ok_or_else(|| Diagnostic::at(span, "this gives no value"))?;
        let when = self.returned_when();
        if !self.is_certain(when, span)? {
            let running = self.g.not(when);
            self.flow.path = self.g.and(self.flow.path, running);
            let bits = self.read_whole(function.result, span)?;
            self.set_returned(function, &bits);
        }
        let slots = &self.flow.slots[function.first_slot as usize..];
        Ok(slots[..self.module[function.result].shape.bits(0)].iter().map(|slot| slot.value).collect())
    }
}
