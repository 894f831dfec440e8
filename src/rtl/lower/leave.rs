//! Leaving a loop, or one round of it, early.
//!
//! Each statement that can be left has a slot that says when it has been. What follows runs only for the other inputs.

use super::flow::{Changes, Followed, Slot};
use super::{Front, Lowering};
use crate::diagnostic::Result;
use crate::netlist::Net;
use crate::rtl::{Label, Statement, Word};

/// A [`Statement::Leavable`] that is running.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    label: Label,
    slot: u32,
}

impl Lowering<'_> {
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
