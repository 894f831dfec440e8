//! `always` blocks: statements are followed once, with nets for values.

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::super::ast::{Always, Assignment, Choice, Class, Declaration, Expr, Form, Statement};
use super::flow::{Changes, Slot};
use super::scope::Storage;
use super::select::Selection;
use super::{Elaborator, ITERATIONS, endless};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::netlist::Net;

/// What an `always` leaves on one net of a variable.
pub(super) struct Driven {
    variable: u32,
    net: Net,
    slot: Slot,
    span: Span,
}

impl Elaborator<'_, '_> {
    pub(super) fn always(&mut self, always: &Always, driven: &mut Vec<Driven>) -> Result<()> {
        self.flow.reads = Some(IndexMap::new());
        always.sensitivity.iter().flatten().try_for_each(|event| self.alone(event).map(drop))?;
        let watched = self.flow.reads.replace(IndexMap::new()).unwrap_or_default();
        self.execute(&always.body)?;
        let reads = self.flow.reads.take().unwrap_or_default();
        self.at(always.span);
        for variable in std::mem::take(&mut self.flow.written) {
            let first = self.scopes[variable].slots.take().unwrap_or_default() as usize;
            for (bit, net) in self.nets_of(variable).into_iter().enumerate() {
                let (at_once, at_end) = (self.flow.slots[first + 2 * bit], self.flow.slots[first + 2 * bit + 1]);
                if let Some(&(_, span)) = reads.get(&net).filter(|_| at_once.assigned != Net::ZERO) {
                    let name = self.text(self.scopes[variable].name.symbol);
                    let error = Diagnostic::at(
                        span,
                        format!("`{name}` is read before this block assigns it, so it must remember, like a latch"),
                    );
                    return Err(error.help(format!("latches are not supported: assign `{name}` first")));
                }
                let slot = if at_end.assigned == Net::ZERO {
                    at_once
                } else {
                    self.either(at_end.assigned, Slot::of(at_end.value), at_once)
                };
                driven.extend((slot.assigned != Net::ZERO).then_some(Driven {
                    variable,
                    net,
                    slot,
                    span: always.span,
                }));
            }
        }
        self.flow.slots.clear();
        if let Some((_, &(variable, span))) =
            reads.iter().find(|(net, _)| always.sensitivity.is_some() && !watched.contains_key(*net))
        {
            let name = self.text(self.scopes[variable].name.symbol);
            self.design.warn(always.span, || {
                let warning = Diagnostic::at(always.span, format!("`{name}` is missing from this sensitivity list"))
                    .label(span, "read here");
                warning
                    .help("the block is built as if it said `@*`, as synthesis does; a simulator would keep old values")
            });
        }
        Ok(())
    }

    /// A variable that nothing reads from outside is scratch: it may be left unassigned, and blocks may share it.
    pub(super) fn drive_variables(&mut self, driven: Vec<Driven>) -> Result<()> {
        for Driven { variable, net, slot, span } in driven {
            self.at(span);
            match (self.scopes[variable].is_read, slot.assigned) {
                (false, assigned) if assigned != Net::ONE || !self.g.builder.is_open(net) => {}
                (_, assigned) if self.is_certain(assigned, span)? => self.g.builder.connect(net, slot.value),
                _ => return Err(self.latch(variable, span)),
            }
        }
        Ok(())
    }

    pub(super) fn execute(&mut self, statement: &Statement) -> Result<()> {
        if self.has_returned() {
            return Ok(());
        }
        self.design.spend(20, self.g.builder.stamp.span)?;
        self.deeper(self.g.builder.stamp.span, |this| match statement {
            Statement::Block(declarations, statements) => {
                this.scoped(declarations, |this| statements.iter().try_for_each(|next| this.execute(next)))
            }
            Statement::Assign { assignment, blocking } => this.store(assignment, *blocking),
            Statement::Choice(choice) => this.branch(choice),
            Statement::For(parts) => this.scoped(parts.0.declared.as_slice(), |this| {
                this.store(&parts.0.start, true)?;
                this.repeat_while(&parts.0.condition, |this| {
                    this.execute(&parts.1).and_then(|()| this.store(&parts.0.step, true))
                })
            }),
            Statement::While(parts) => this.repeat_while(&parts.0, |this| this.execute(&parts.1)),
            Statement::Repeat(parts) => match this.integer(&parts.0)? {
                rounds if rounds > ITERATIONS as i64 => Err(endless(parts.0.span)),
                rounds => (0..rounds).try_for_each(|_| this.execute(&parts.1)),
            },
            Statement::Return(value) => {
                let &result = this
                    .flow
                    .calls
                    .last()
                    .ok_or_else(|| Diagnostic::at(value.span, "`return` belongs in a function"))?;
                let bits = this.fitted(value, this.scopes[result].shape.bits(0), || "the function".into())?;
                this.give_back(result, &bits);
                Ok(())
            }
            Statement::Call(call) => this.call_task(call.0, &call.1),
            Statement::Delayed(span, statement) => {
                this.design.warn(*span, || Diagnostic::new("a delay inside a procedural block is ignored"));
                this.execute(statement)
            }
            Statement::Unsupported(why) => Err(why.clone()),
        })
    }

    fn repeat_while(&mut self, condition: &Expr, round: impl Fn(&mut Self) -> Result<()>) -> Result<()> {
        for _ in 0..=ITERATIONS {
            if self.has_returned() || !self.holds(condition)? {
                return Ok(());
            }
            round(self)?;
        }
        Err(endless(condition.span))
    }

    fn scoped(&mut self, declarations: &[Declaration], work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if declarations.is_empty() {
            return work(self);
        }
        let outer = self.scopes.enter(self.scopes.current, None);
        let result = self.declare_locals(declarations).and_then(|()| work(self));
        self.scopes.current = outer;
        result
    }

    pub(super) fn declare_locals(&mut self, declarations: &[Declaration]) -> Result<()> {
        for declaration in declarations {
            for declared in &declaration.names {
                self.declare(declaration, declared, &[], Storage::Local)?;
                if let Some(value) = declared
                    .detail
                    .as_ref()
                    .and_then(|detail| detail.value.clone())
                    .filter(|_| declaration.class == Class::Variable)
                {
                    self.store(
                        &Assignment {
                            target: Expr { form: Form::Name(declared.name.symbol), span: declared.name.span },
                            value,
                        },
                        true,
                    )?;
                }
            }
        }
        Ok(())
    }

    fn store(&mut self, Assignment { target, value }: &Assignment, blocking: bool) -> Result<()> {
        let mut targets = SmallVec::new();
        self.targets(target, &mut targets)?;
        let bits = self.fitted(value, targets.iter().map(|target| target.width).sum(), || "the left side".into())?;
        self.write(targets, &bits, target.span, blocking)
    }

    pub(super) fn write(
        &mut self,
        targets: SmallVec<[Selection; 1]>,
        mut bits: &[Net],
        span: Span,
        blocking: bool,
    ) -> Result<()> {
        let first_local = self.flow.calls.last().copied();
        self.at(span);
        for selection in targets {
            let is_local = matches!(self.scopes[selection.variable].storage, Storage::Local);
            if first_local.is_some_and(|first| selection.variable < first) || (is_local && !blocking) {
                return Err(Diagnostic::at(
                    span,
                    "a function may assign only its own variables, and a local variable takes only `=`",
                ));
            }
            self.design.spend(selection.spots.len().saturating_mul(20 * selection.width), span)?;
            for (spot, at) in selection.spots.iter().flat_map(|spot| (0..selection.width).map(move |at| (spot, at))) {
                let Some(bit) = spot.bit(at) else { continue };
                let (index, new) = (self.slot(selection.variable, bit, blocking), Slot::of(bits[at]));
                let new = if spot.when == Net::ONE {
                    new
                } else {
                    self.either(spot.when, new, self.flow.slots[index as usize])
                };
                self.flow.set(index, new);
            }
            bits = &bits[selection.width..];
        }
        Ok(())
    }

    fn branch(&mut self, choice: &Choice<Statement>) -> Result<()> {
        let subject = self.subject(choice)?;
        let (mut arms, mut rest, mut last) = (Vec::new(), self.flow.path, choice.otherwise.as_ref());
        for (labels, body) in &choice.arms {
            match self.matches(subject.as_ref(), labels)? {
                Net::ZERO => {}
                Net::ONE => {
                    last = Some(body);
                    break;
                }
                condition => {
                    let (path, fails) = (self.g.and(rest, condition), self.g.not(condition));
                    arms.push((condition, labels[0].span, self.arm(path, |this| this.execute(body))?.1));
                    rest = self.g.and(rest, fails);
                }
            }
        }
        let otherwise = match last {
            Some(body) if arms.is_empty() => return self.execute(body),
            Some(body) => self.arm(rest, |this| this.execute(body))?.1,
            None => Changes::default(),
        };
        self.merge(arms, otherwise)
    }
}
