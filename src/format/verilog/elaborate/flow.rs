//! The state of a procedure as it is followed: each bit's value so far, and when it has one.
//!
//! Every arm of a branch is followed from the same state, then undone; the arms are merged with multiplexers.

use foldhash::HashMap;
use indexmap::IndexMap;

use super::Elaborator;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Net;
use crate::netlist::logic::{Lit, Logic, Rail};
use crate::netlist::sat::{Answer, Patience, Sat};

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

pub(super) struct Flow {
    /// Two per bit: for `=` and for `<=`.
    pub slots: Vec<Slot>,
    /// For each open arm, the slots that it has changed, as they were before.
    arms: Vec<Changes>,
    /// 1 for the inputs that reach the present statement.
    pub path: Net,
    /// Inside an `always`: the nets that it has read, each with its variable and the first place.
    pub reads: Option<IndexMap<Net, (u32, Span)>>,
    /// The variables that the `always` has assigned.
    pub written: Vec<u32>,
    /// For each open call of a function, its first variable, which holds what `return` gives.
    pub calls: Vec<u32>,
    pub open_tasks: usize,
    certain: HashMap<Net, bool>,
}

impl Flow {
    pub fn new() -> Flow {
        Flow {
            slots: Vec::new(),
            arms: Vec::new(),
            path: Net::ONE,
            reads: None,
            written: Vec::new(),
            calls: Vec::new(),
            open_tasks: 0,
            certain: HashMap::default(),
        }
    }

    pub fn is_running(&self) -> bool {
        self.reads.is_some() || !self.calls.is_empty()
    }

    #[inline]
    pub fn note_read(&mut self, net: Net, variable: u32, span: Span) {
        if let Some(reads) = &mut self.reads {
            reads.entry(net).or_insert((variable, span));
        }
    }

    pub fn set(&mut self, index: u32, slot: Slot) {
        let before = std::mem::replace(&mut self.slots[index as usize], slot);
        if let Some(arm) = self.arms.last_mut() {
            arm.entry(index).or_insert(before);
        }
    }
}

impl Elaborator<'_, '_> {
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
    pub(super) fn merge(&mut self, arms: Vec<(Net, Span, Changes)>, mut merged: Changes) -> Result<()> {
        for (condition, span, changes) in arms.into_iter().rev() {
            changes.keys().for_each(|&index| _ = merged.entry(index).or_insert(self.flow.slots[index as usize]));
            self.design.spend(50 * merged.len(), span)?;
            self.at(span);
            for (&index, slot) in &mut merged {
                *slot = self.either(
                    condition,
                    changes.get(&index).copied().unwrap_or(self.flow.slots[index as usize]),
                    *slot,
                );
            }
        }
        merged.into_iter().for_each(|(index, slot)| self.flow.set(index, slot));
        self.g.builder.check()
    }

    /// The slot of a variable's bit.
    pub(super) fn slot(&mut self, index: u32, bit: usize, blocking: bool) -> u32 {
        let (variable, flow) = (&mut self.scopes[index], &mut self.flow);
        let first = *variable.slots.get_or_insert_with(|| {
            let first = flow.slots.len();
            flow.slots.resize(first + 2 * variable.shape.bits(0), Slot::EMPTY);
            flow.written.push(index);
            first as u32
        });
        first + 2 * bit as u32 + u32::from(!blocking)
    }

    /// What the running procedure has given this bit with `=`, if anything.
    #[inline]
    pub(super) fn assigned_value(&mut self, variable: u32, bit: usize, span: Span) -> Result<Option<Net>> {
        let Some(first) = self.scopes[variable].slots else { return Ok(None) };
        let slot = self.flow.slots[first as usize + 2 * bit];
        if slot.assigned > Net::ONE {
            let elsewhere = self.g.not(self.flow.path);
            let covered = self.g.or(elsewhere, slot.assigned);
            if !self.is_certain(covered, span)? {
                return Err(self.latch(variable, span));
            }
        }
        Ok((slot.assigned != Net::ZERO).then_some(slot.value))
    }

    pub(super) fn latch(&self, variable: u32, span: Span) -> Diagnostic {
        let name = self.text(self.scopes[variable].name.symbol);
        Diagnostic::at(
            span,
            format!("`{name}` keeps its old value for some inputs, which makes a latch; those are not supported"),
        )
        .help(format!("give `{name}` a value at the start, or add the missing `else` or `default`"))
    }

    /// Whether `condition` is 1 whatever the nets that it is made from.
    pub(super) fn is_certain(&mut self, condition: Net, span: Span) -> Result<bool> {
        if let Some(&known) =
            condition.constant().map(|_| condition == Net::ONE).as_ref().or(self.flow.certain.get(&condition))
        {
            return Ok(known);
        }
        let builder = &*self.g.builder;
        let mut cone = indexmap::IndexSet::from([condition]);
        let mut next = 0;
        while let Some(&net) = cone.get_index(next) {
            cone.extend(builder.gate_at(net).map_or(&[][..], |(_, inputs)| inputs));
            next += 1;
        }
        self.design.spend(5_000 + 1_000 * cone.len(), span)?;
        // A gate's net is made after the nets that it reads.
        cone.sort_unstable();
        let (mut logic, mut rails) = (Logic::new(cone.len()), Vec::<Rail>::new());
        for (index, &net) in cone.iter().enumerate() {
            rails.push(match builder.gate_at(net) {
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
                    .help("add an `else` or a `default`"));
            }
            answer => answer == Answer::Impossible,
        };
        self.flow.certain.insert(condition, certain);
        Ok(certain)
    }
}
