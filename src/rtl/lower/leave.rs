//! Leaving a loop, or one round of it, early.
//!
//! Each statement that can be left has a slot that says when it has been. What follows runs only for the other inputs.

use super::flow::{Changes, Followed, Slot};
use super::{Front, Lowering};
use crate::arith::operators;
use crate::diagnostic::Result;
use crate::netlist::Net;
use crate::rtl::{Label, Statement, Target, Update, Word};

/// A [`Statement::Leavable`] that is running.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    label: Label,
    slot: u32,
}

/// What a loop steps, with its value for each input: as it was where the loop was left, and else as it is now.
pub(super) struct Counter<'s> {
    target: &'s Target,
    value: Word,
}

impl Lowering<'_> {
    /// Takes the `steps` of a loop for all inputs, though it has been `left` for some.
    pub(super) fn step_regardless<'s>(
        &mut self,
        front: &mut dyn Front,
        steps: &'s [Statement],
        left: Net,
        counters: &mut Vec<Counter<'s>>,
    ) -> Result<()> {
        if counters.is_empty() {
            for step in steps {
                if let Statement::Assign(assignment, _) = step {
                    let target = &assignment.target;
                    counters.push(Counter { target, value: self.target_nets(front, target)? });
                }
            }
        }
        for step in steps {
            // A step that is not resolved yet names no counter to restore, so it is taken like any statement.
            let exits = if matches!(step, Statement::Assign(..)) { Vec::new() } else { self.flow.exits.clone() };
            let outer = std::mem::replace(&mut self.flow.exits, exits);
            let outcome = self.execute(front, step);
            self.flow.exits = outer;
            outcome?;
        }
        for counter in counters {
            let now = self.target_nets(front, counter.target)?;
            counter.value = operators::select(&mut self.g, left, &counter.value, &now).into();
        }
        Ok(())
    }

    pub(super) fn restore_counters(&mut self, front: &mut dyn Front, counters: Vec<Counter>) -> Result<()> {
        for Counter { target, value } in counters {
            let selections = self.selections(front, target)?;
            self.write(target, selections, value, Update::AtOnce)?;
        }
        Ok(())
    }

    pub(super) fn leavable(&mut self, front: &mut dyn Front, label: Label, body: &Statement) -> Result<()> {
        let slot = self.flow.allocate(1);
        self.flow.set(slot, Slot::of(Net::ZERO));
        self.flow.exits.push(Exit { label, slot });
        let outcome = self.execute(front, body);
        self.flow.exits.pop();
        self.flow.set(slot, Slot::EMPTY);
        outcome
    }

    pub(super) fn leave_early(&mut self, label: Label) {
        if let Some(&Exit { slot, .. }) = self.flow.exits.iter().rfind(|exit| exit.label == label) {
            self.flow.set(slot, Slot::of(Net::ONE));
        }
    }

    /// For which inputs some statement around this one has been left.
    pub(super) fn left_when(&mut self) -> Net {
        if self.flow.exits.is_empty() {
            return Net::ZERO;
        }
        let flags = self.flow.exits.iter().map(|exit| self.flow.slots[exit.slot as usize].value);
        let flags: Word = flags.filter(|&flag| flag != Net::ZERO).collect();
        self.g.any(&flags)
    }

    /// Follows `statement` for the inputs on which nothing has been `left`.
    pub(super) fn unless_left(&mut self, front: &mut dyn Front, left: Net, statement: &Statement) -> Result<()> {
        let (condition, span) = (self.g.not(left), self.g.builder.stamp.span);
        let path = self.g.and(self.flow.path, condition);
        let ((), changes) = self.arm(path, |this| {
            for Exit { slot, .. } in this.flow.exits.clone() {
                this.flow.set(slot, Slot::of(Net::ZERO));
            }
            this.execute(front, statement)
        })?;
        self.merge(vec![Followed { condition, span, changes }], Changes::default())
    }
}
