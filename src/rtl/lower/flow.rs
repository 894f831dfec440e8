//! The state of a procedure as it is followed: each bit's value so far, and when it has one.
//!
//! Every arm of a branch is followed from the same state, then undone; the arms are merged with multiplexers.

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};

use super::Lowering;
use super::call::Calls;
use super::leave::Exit;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::logic::sat::{Answer, Patience, Sat};
use crate::logic::{Lit, Logic, Rail};
use crate::netlist::Net;
use crate::rtl::{Lifetime, Storage, Update, VariableId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot {
    pub value: Net,
    /// 1 for the inputs on which `value` has been assigned.
    pub assigned: Net,
}

impl Slot {
    pub const EMPTY: Slot = Slot { value: Net::X, assigned: Net::ZERO };

    pub fn of(value: Net) -> Slot {
        Slot { value, assigned: Net::ONE }
    }
}

/// The slots that an arm changed, as it left them.
pub(super) type Changes = IndexMap<u32, Slot, foldhash::fast::RandomState>;

/// An arm of a branch that has been followed.
pub(super) struct Followed {
    pub condition: Net,
    pub span: Span,
    pub changes: Changes,
}

/// Where a variable was first read.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub variable: VariableId,
    pub span: Span,
}

pub(super) struct Flow {
    /// Two per bit of a variable, one for each kind of [`Update`].
    pub slots: Vec<Slot>,
    /// For each open arm, the slots that it has changed, as they were before.
    arms: Vec<Changes>,
    /// 1 for the inputs that reach the present statement.
    pub path: Net,
    /// Inside a process: the nets that it has read.
    pub reads: Option<IndexMap<Net, Read>>,
    /// The signals that the process has assigned.
    pub written: Vec<VariableId>,
    pub calls: Calls,
    /// The statements around this one that can be left, innermost last.
    pub exits: Vec<Exit>,
    certain: HashMap<Net, bool>,
}

impl Default for Flow {
    fn default() -> Flow {
        Flow {
            slots: Vec::new(),
            arms: Vec::new(),
            path: Net::ONE,
            reads: None,
            written: Vec::new(),
            calls: Calls::default(),
            exits: Vec::new(),
            certain: HashMap::default(),
        }
    }
}

impl Flow {
    pub fn is_running(&self) -> bool {
        self.reads.is_some() || !self.calls.is_idle()
    }

    #[inline]
    pub fn note_read(&mut self, net: Net, variable: VariableId, span: Span) {
        if let Some(reads) = &mut self.reads {
            reads.entry(net).or_insert(Read { variable, span });
        }
    }

    pub fn set(&mut self, index: u32, slot: Slot) {
        let before = std::mem::replace(&mut self.slots[index as usize], slot);
        if let Some(arm) = self.arms.last_mut() {
            arm.entry(index).or_insert(before);
        }
    }

    /// The first of `count` new slots.
    pub fn allocate(&mut self, count: usize) -> u32 {
        let first = self.slots.len();
        self.slots.resize(first + count, Slot::EMPTY);
        first as u32
    }
}

impl Lowering<'_> {
    /// Follows `work` on this path, and undoes what it did.
    pub(super) fn arm<T>(&mut self, path: Net, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Changes)> {
        let outer = std::mem::replace(&mut self.flow.path, path);
        self.flow.arms.push(Changes::default());
        let result = work(self);
        let mut changes = self.flow.arms.pop().unwrap_or_default();
        changes.iter_mut().for_each(|(&index, slot)| std::mem::swap(slot, &mut self.flow.slots[index as usize]));
        self.flow.path = outer;
        Ok((result?, changes))
    }

    /// `chosen` where `condition` holds, and otherwise `other`. A value that was never assigned is never chosen.
    pub(super) fn either(&mut self, condition: Net, chosen: Slot, other: Slot) -> Slot {
        let value = match (chosen.assigned, other.assigned) {
            (Net::ZERO, _) => other.value,
            (_, Net::ZERO) => chosen.value,
            _ => self.g.mux(condition, chosen.value, other.value),
        };
        Slot { value, assigned: self.g.mux(condition, chosen.assigned, other.assigned) }
    }

    /// Applies the first of `arms` whose condition holds, or else `merged`.
    pub(super) fn merge(&mut self, arms: Vec<Followed>, mut merged: Changes) -> Result<()> {
        for arm in arms.into_iter().rev() {
            for &index in arm.changes.keys() {
                merged.entry(index).or_insert(self.flow.slots[index as usize]);
            }
            self.spend(50 * merged.len(), arm.span)?;
            self.at(arm.span);
            for (&index, slot) in &mut merged {
                let chosen = arm.changes.get(&index).copied().unwrap_or(self.flow.slots[index as usize]);
                *slot = self.either(arm.condition, chosen, *slot);
            }
        }
        merged.into_iter().for_each(|(index, slot)| self.flow.set(index, slot));
        self.g.builder.check()
    }

    /// The first of a variable's slots. A local variable has its own in each call.
    #[inline]
    fn first_slot(&self, id: VariableId) -> Option<u32> {
        let variable = &self.module[id];
        let first = variable.slots?;
        (!matches!(variable.storage, Storage::Local(_)) || first >= self.flow.calls.first_slot()).then_some(first)
    }

    /// The slot of a variable's bit.
    pub(super) fn slot(&mut self, id: VariableId, bit: usize, update: Update) -> u32 {
        let first = self.first_slot(id).unwrap_or_else(|| self.renew(id));
        first + 2 * bit as u32 + u32::from(update == Update::AtEnd)
    }

    /// Gives a variable new slots, and the first of them.
    pub(super) fn renew(&mut self, id: VariableId) -> u32 {
        let variable = &mut self.module[id];
        let first = self.flow.allocate(2 * variable.shape.bits(0));
        let before = variable.slots.replace(first);
        match variable.storage {
            Storage::Local(lifetime) => {
                self.flow.calls.remember(id, before);
                if lifetime == Lifetime::Automatic && variable.shape.two_state {
                    self.flow.slots[first as usize..].fill(Slot::of(Net::ZERO));
                }
            }
            _ => self.flow.written.push(id),
        }
        first
    }

    /// What the running procedure has given this bit so far, if anything.
    #[inline]
    pub(super) fn assigned_value(&mut self, id: VariableId, bit: usize, span: Span) -> Result<Option<Net>> {
        let Some(first) = self.first_slot(id) else { return Ok(None) };
        let slot = self.flow.slots[first as usize + 2 * bit];
        if slot.assigned > Net::ONE {
            let elsewhere = self.g.not(self.flow.path);
            let covered = self.g.or(elsewhere, slot.assigned);
            if !self.is_certain(covered, span)? {
                return Err(self.latch(id, span));
            }
        }
        Ok((slot.assigned != Net::ZERO).then_some(slot.value))
    }

    pub(super) fn latch(&self, id: VariableId, span: Span) -> Diagnostic {
        let name = self.module.name(id);
        let message =
            format!("`{name}` keeps its old value for some inputs, which makes a latch; those are not supported");
        Diagnostic::unsupported(span, message).help(format!(
            "give `{name}` a value at the start, or add the missing `else` or `{}`",
            self.language.last_arm()
        ))
    }

    /// `roots`, and the nets that the module's own gates make them from.
    pub(super) fn cone(&self, roots: impl IntoIterator<Item = Net>) -> IndexSet<Net> {
        let mut cone: IndexSet<Net> = roots.into_iter().collect();
        let mut next = 0;
        while let Some(&net) = cone.get_index(next) {
            if let Some((_, inputs)) = self.g.builder.gate_at(net) {
                cone.extend(inputs);
            }
            next += 1;
        }
        cone
    }

    /// Whether `condition` is 1 whatever the nets that it is made from.
    pub(super) fn is_certain(&mut self, condition: Net, span: Span) -> Result<bool> {
        if condition.constant().is_some() {
            return Ok(condition == Net::ONE);
        }
        if let Some(&known) = self.flow.certain.get(&condition) {
            return Ok(known);
        }
        let mut cone = self.cone([condition]);
        self.spend(5_000 + 1_000 * cone.len(), span)?;
        // A gate's net is made after the nets that it reads.
        cone.sort_unstable();
        let mut logic = Logic::new(cone.len());
        let mut rails: Vec<Rail> = Vec::new();
        for (index, &net) in cone.iter().enumerate() {
            rails.push(match self.g.builder.gate_at(net) {
                Some((kind, inputs)) => {
                    logic.gate(kind, inputs.iter().filter_map(|input| cone.get_index_of(input)).map(|at| rails[at]))
                }
                None if net <= Net::ONE => Lit::FALSE.invert_if(net == Net::ONE).into(),
                None => Logic::input(index).into(),
            });
        }
        let fails = !rails[rails.len() - 1].value;
        let certain = match Sat::default().solve(&logic, &[fails], Patience { conflicts: 100_000, deadline: None }) {
            Answer::GaveUp => {
                return Err(Diagnostic::at(span, "it is too hard to tell whether these conditions cover every input")
                    .help(format!("add an `else` or a `{}`", self.language.last_arm())));
            }
            answer => answer == Answer::Impossible,
        };
        self.flow.certain.insert(condition, certain);
        Ok(certain)
    }
}
