//! Static local variables, which keep their values from one run of their block to the next.
//!
//! One that is read before it is assigned gives what the last run left. That is harmless if the value goes nowhere,
//! as when every bit is shifted out, or if no run assigns that bit. Otherwise the circuit has a memory.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::Lowering;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Net;
use crate::rtl::{Lifetime, Storage, VariableId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bit {
    variable: VariableId,
    offset: usize,
}

/// What a bit was taken to hold when it was read too early.
struct Kept {
    /// A net of its own, or its starting value where no statement seemed to assign it.
    net: Net,
    span: Span,
}

#[derive(Default)]
pub(super) struct Memory {
    /// While a constant is worked out, every call starts from fresh variables.
    pub wants_constant: bool,
    kept: IndexMap<Bit, Kept>,
    assigned: HashSet<Bit>,
    /// The values that have left their expression or procedure since a bit was first read too early.
    used: Vec<Net>,
}

impl Memory {
    #[inline]
    pub fn note_uses(&mut self, values: &[Net]) {
        if !self.kept.is_empty() {
            self.used.extend(values);
        }
    }
}

impl Lowering<'_> {
    /// Does `work` to find a constant.
    pub(super) fn as_constant<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.memory.wants_constant, true);
        let result = work(self);
        self.memory.wants_constant = outer;
        result
    }

    fn starting_value(&self, bit: Bit) -> Net {
        let blank = self.module[bit.variable].shape.blank();
        let given = self.module.starts.get(&bit.variable).map(|bits| bits[bit.offset]);
        given.filter(|&value| value != Net::X).unwrap_or(blank)
    }

    /// What a bit of a local variable holds before the running procedure assigns it.
    pub(super) fn unassigned_local(&mut self, variable: VariableId, offset: usize, life: Lifetime, span: Span) -> Net {
        let bit = Bit { variable, offset };
        let start = self.starting_value(bit);
        if life == Lifetime::Automatic || (self.memory.wants_constant && self.flow.calls.is_in_function()) {
            return start;
        }
        let may_change = self.module[variable].is_assigned;
        let kept = || Kept { net: if may_change { self.g.builder.open() } else { start }, span };
        self.memory.kept.entry(bit).or_insert_with(kept).net
    }

    pub(super) fn note_assignment(&mut self, variable: VariableId, offset: usize) {
        if matches!(self.module[variable].storage, Storage::Local(Lifetime::Static)) && !self.memory.wants_constant {
            self.memory.assigned.insert(Bit { variable, offset });
        }
    }

    pub(super) fn refuse_memory(&mut self) -> Result<()> {
        let memory = std::mem::take(&mut self.memory);
        let used = self.cone(memory.used);
        for (bit, kept) in memory.kept {
            let is_assigned = memory.assigned.contains(&bit);
            let has_own_net = kept.net.constant().is_none();
            if is_assigned && (!has_own_net || used.contains(&kept.net)) {
                return Err(self.remembers(bit.variable, kept.span));
            }
            if has_own_net {
                let value = if is_assigned { Net::X } else { self.starting_value(bit) };
                self.g.builder.connect(kept.net, value);
            }
        }
        Ok(())
    }

    fn remembers(&self, variable: VariableId, read_at: Span) -> Diagnostic {
        let name = self.module.name(variable);
        let message = format!(
            "`{name}` is read before it is assigned, so it keeps its value from the last run, like a latch; \
             those are not supported"
        );
        let [cause, remedy] = self.language.static_variable();
        Diagnostic::unsupported(read_at, message)
            .label(self.module[variable].span, cause)
            .help(format!("assign `{name}` first{remedy}"))
    }
}
