//! Processes: statements are followed once, with nets for values.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::flow::{Changes, Followed, Read, Slot};
use super::select::Selection;
use super::{Front, Lowering};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Net;
use crate::rtl::{
    Assignment, Choice, Edge, Event, Expr, ITERATIONS, Pause, Process, Statement, Storage, Target, Trigger, Update,
    VariableId, Word, endless,
};

/// What a process leaves on one net of a variable.
pub(super) struct Driven {
    variable: VariableId,
    net: Net,
    slot: Slot,
    span: Span,
}

type Selections = SmallVec<[Selection; 1]>;

fn sequential(span: Span, what: &str) -> Diagnostic {
    Diagnostic::unsupported(span, format!("{what}, and only combinational circuits are supported"))
}

impl Lowering<'_> {
    pub(super) fn process(&mut self, front: &mut dyn Front, process: &Process) -> Result<()> {
        let watched = match &process.trigger {
            Trigger::AnyChange => None,
            Trigger::Events(events) => Some(self.watched(front, events)?),
            Trigger::Always => {
                return Err(sequential(process.span, "an `always` with no `@` runs by itself, like a clock"));
            }
            Trigger::Start => {
                self.context.warn(process.span, || Diagnostic::new("this `initial` block is ignored"));
                return Ok(());
            }
        };
        self.flow.reads = Some(IndexMap::new());
        self.execute(front, &process.body)?;
        let reads = self.flow.reads.take().unwrap_or_default();
        self.at(process.span);
        for variable in std::mem::take(&mut self.flow.written) {
            self.leave(variable, &reads, process.span)?;
        }
        self.forget_locals(0);
        self.flow.slots.clear();

        let unwatched = watched.and_then(|watched| reads.iter().find(|(net, _)| !watched.contains_key(*net)));
        if let Some((_, read)) = unwatched {
            self.context.warn(process.span, || {
                let name = self.module.name(read.variable);
                let (block, all) = (self.language.process(), self.language.any_change());
                Diagnostic::at(process.span, format!("`{name}` is missing from this sensitivity list"))
                    .label(read.span, "read here")
                    .help(format!("the {block} is built as if it said `{all}`, as synthesis does; a simulator would keep old values"))
            });
        }
        Ok(())
    }

    /// The nets that `events` wait for.
    fn watched(&mut self, front: &mut dyn Front, events: &[Event]) -> Result<IndexMap<Net, Read>> {
        self.flow.reads = Some(IndexMap::new());
        for event in events {
            let edge = match event.edge {
                None => {
                    self.value(front, &event.value)?;
                    continue;
                }
                Some(Edge::Rising) => "posedge",
                Some(Edge::Falling) => "negedge",
                Some(Edge::Either) => "edge",
            };
            return Err(sequential(event.span, &format!("this is clocked: `{edge}` needs a clock")));
        }
        Ok(self.flow.reads.take().unwrap_or_default())
    }

    /// Notes what the process that has just run leaves on a variable.
    fn leave(&mut self, variable: VariableId, reads: &IndexMap<Net, Read>, span: Span) -> Result<()> {
        let first = self.module[variable].slots.take().unwrap_or_default() as usize;
        for (bit, net) in self.nets_of(variable).into_iter().enumerate() {
            let (at_once, at_end) = (self.flow.slots[first + 2 * bit], self.flow.slots[first + 2 * bit + 1]);
            if let Some(read) = reads.get(&net).filter(|_| at_once.assigned != Net::ZERO) {
                let name = self.module.name(variable);
                let message =
                    format!("`{name}` is read before this block assigns it, so it must remember, like a latch");
                let advice = format!("latches are not supported: assign `{name}` first");
                return Err(Diagnostic::unsupported(read.span, message).help(advice));
            }
            let slot = match at_end.assigned {
                Net::ZERO => at_once,
                when => self.either(when, Slot::of(at_end.value), at_once),
            };
            if slot.assigned != Net::ZERO {
                self.driven.push(Driven { variable, net, slot, span });
            }
        }
        Ok(())
    }

    /// A variable that nothing reads from outside is scratch: it may be left unassigned, and processes may share it.
    pub(super) fn drive_variables(&mut self) -> Result<()> {
        for Driven { variable, net, mut slot, span } in std::mem::take(&mut self.driven) {
            self.at(span);
            if let Some(&delay) = self.module.process_delays.get(&variable) {
                slot.value = self.g.builder.delayed(slot.value, delay, self.g.builder.next_net());
            }
            if !self.module[variable].is_read {
                if slot.assigned == Net::ONE && self.g.builder.is_open(net) {
                    self.g.builder.connect(net, slot.value);
                }
            } else if self.is_certain(slot.assigned, span)? {
                self.connect(net, slot.value);
            } else {
                return Err(self.latch(variable, span));
            }
        }
        Ok(())
    }

    pub(super) fn execute(&mut self, front: &mut dyn Front, statement: &Statement) -> Result<()> {
        if self.has_returned() {
            return Ok(());
        }
        match self.left_when() {
            Net::ZERO => {}
            Net::ONE => return Ok(()),
            left => return self.unless_left(front, left, statement),
        }
        let span = self.g.builder.stamp.span;
        self.spend(20, span)?;
        self.context.deeper(span, || match statement {
            Statement::Block(block) => {
                for &variable in &block.fresh {
                    self.spend(200 + 20 * self.module[variable].shape.bits(0), span)?;
                    self.renew(variable);
                }
                block.statements.iter().try_for_each(|next| self.execute(front, next))
            }
            Statement::Assign(assignment, update) => self.store(front, assignment, *update),
            Statement::Choice(choice) => self.branch(front, choice),
            Statement::While { condition, body } => self.repeat_while(front, condition, body, &[]),
            Statement::For { condition, body, steps } => self.repeat_while(front, condition, body, steps),
            Statement::Repeat { count, body } => match self.integer(front, count)? {
                rounds if rounds > ITERATIONS as i64 => Err(endless(count.span)),
                rounds => (0..rounds).try_for_each(|_| self.execute(front, body)),
            },
            Statement::Leavable(label, body) => self.leavable(front, *label, body),
            &Statement::Leave(label) => {
                self.leave_early(label);
                Ok(())
            }
            Statement::Return(value) => self.give_back(front, value),
            Statement::Call { routine, arguments, span } => self.call_task(front, *routine, arguments, *span),
            &Statement::Pause(Pause::Time, span) => {
                self.context.warn(span, || Diagnostic::new("a delay inside a procedural block is ignored"));
                Ok(())
            }
            &Statement::Pause(Pause::Event, span) => {
                Err(Diagnostic::unsupported(span, "waiting for an event inside a block is not supported"))
            }
            Statement::Refused(why) => Err(why.clone()),
            &Statement::Late(late) => {
                let resolved = front.late_statement(late, self)?;
                self.execute(front, &resolved)
            }
        })
    }

    /// Whether the condition of a loop holds.
    pub fn holds(&mut self, front: &mut dyn Front, condition: &Expr) -> Result<bool> {
        match self.truth(front, condition)? {
            truth @ (Net::ZERO | Net::ONE) => Ok(truth == Net::ONE),
            _ => Err(Diagnostic::at(condition.span, "a loop is unrolled, so its condition cannot depend on a signal")),
        }
    }

    fn repeat_while(
        &mut self,
        front: &mut dyn Front,
        condition: &Expr,
        body: &Statement,
        steps: &[Statement],
    ) -> Result<()> {
        let mut counters = Vec::new();
        for _ in 0..=ITERATIONS {
            if self.has_returned() || self.left_when() == Net::ONE || !self.holds(front, condition)? {
                return self.restore_counters(front, counters);
            }
            self.execute(front, body)?;
            match self.left_when() {
                Net::ZERO | Net::ONE => steps.iter().try_for_each(|step| self.execute(front, step))?,
                left => self.step_regardless(front, steps, left, &mut counters)?,
            }
        }
        Err(endless(condition.span))
    }

    fn store(&mut self, front: &mut dyn Front, assignment: &Assignment, update: Update) -> Result<()> {
        let selections = self.selections(front, &assignment.target)?;
        let bits = self.value(front, &assignment.value)?;
        self.write(&assignment.target, selections, bits, update)
    }

    pub(super) fn selections(&mut self, front: &mut dyn Front, target: &Target) -> Result<Selections> {
        target.parts.iter().map(|part| self.selection(front, part)).collect()
    }

    /// Assigns to the `selections` that were made of `target`.
    pub(super) fn write(&mut self, target: &Target, selections: Selections, bits: Word, update: Update) -> Result<()> {
        let bits = self.as_held(target, bits);
        let mut bits = &bits[..];
        self.at(target.span);
        for Selection { variable, width, spots, .. } in selections {
            let is_local = matches!(self.module[variable].storage, Storage::Local(_));
            if (!is_local && self.flow.calls.is_in_function()) || (is_local && update == Update::AtEnd) {
                return Err(Diagnostic::at(target.span, self.language.rule_for_functions()));
            }
            self.spend(spots.len().max(1).saturating_mul(30 * width), target.span)?;
            for spot in &spots {
                for (at, &value) in bits[..width].iter().enumerate() {
                    if let Some(bit) = spot.bit(at) {
                        self.write_bit(variable, bit, update, spot.when, value);
                    }
                }
            }
            bits = &bits[width..];
        }
        Ok(())
    }

    pub(super) fn write_bit(&mut self, variable: VariableId, bit: usize, update: Update, when: Net, value: Net) {
        self.note_assignment(variable, bit);
        let index = self.slot(variable, bit, update);
        let slot = match when {
            Net::ONE => Slot::of(value),
            _ => self.either(when, Slot::of(value), self.flow.slots[index as usize]),
        };
        self.flow.set(index, slot);
    }

    fn branch(&mut self, front: &mut dyn Front, choice: &Choice) -> Result<()> {
        let subject = self.subject(front, choice.case.as_ref())?;
        let mut followed = Vec::new();
        // The inputs that no arm so far applies to.
        let mut rest = self.flow.path;
        let mut last = choice.otherwise.as_ref();
        for arm in &choice.arms {
            match self.matches(front, subject.as_ref(), &arm.labels)? {
                Net::ZERO => {}
                Net::ONE => {
                    last = Some(&arm.body);
                    break;
                }
                condition => {
                    let (path, fails) = (self.g.and(rest, condition), self.g.not(condition));
                    let ((), changes) = self.arm(path, |this| this.execute(front, &arm.body))?;
                    followed.push(Followed { condition, span: arm.labels[0].span, changes });
                    rest = self.g.and(rest, fails);
                }
            }
        }
        let otherwise = match last {
            Some(body) if followed.is_empty() => return self.execute(front, body),
            Some(body) => self.arm(rest, |this| this.execute(front, body))?.1,
            None => Changes::default(),
        };
        self.merge(followed, otherwise)
    }
}
