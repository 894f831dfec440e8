//! Concurrent statements, each of which is lowered at once.

use super::super::ast::{self, Action, Class, Expr, Item, Name, Region, Sensitivity, Wait};
use super::super::types::Type;
use super::super::value::Value;
use super::Resolver;
use super::constant::Constant;
use super::scope::Meaning;
use super::statement::several_delays;
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Delay;
use crate::rtl;
use crate::rtl::{Assign, Assignment, Conditional, Event, Form, Guarded, ITERATIONS, Process, Trigger, endless};

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn region(&mut self, region: &'a Region) -> Result<()> {
        self.declare(&region.declarations)?;
        region.items.iter().try_for_each(|item| self.item(item))
    }

    fn item(&mut self, item: &'a Item) -> Result<()> {
        match item {
            Item::Statement(statement) => self.concurrent_statement(statement),
            Item::Process(process) => {
                let scope = self.open_scope(self.front.scope, process.span)?;
                self.within(scope, |this| this.process(process))
            }
            Item::Instance(instance) => self.instance(instance),
            Item::Block(label, region) => self.inner_region(label, "", |this| this.region(region)),
            Item::ForGenerate { label, counter, range: syntax, body } => {
                let (range, ty) = self.typed_range(syntax)?;
                if range.length() > ITERATIONS {
                    return Err(endless(syntax.span));
                }
                range.values().try_for_each(|value| {
                    self.inner_region(label, &format!("[{value}]"), |this| {
                        this.bind(counter, Meaning::Constant(Constant::scalar(value, ty.clone())));
                        this.region(body)
                    })
                })
            }
            Item::IfGenerate { label, arms, otherwise } => {
                for arm in arms {
                    let condition = Value { expr: self.condition(&arm.condition)?, ty: Type::Boolean };
                    if self.known_position(condition)? == 1 {
                        return self.inner_region(label, "", |this| this.region(&arm.value));
                    }
                }
                self.inner_region(label, "", |this| this.region(otherwise))
            }
            Item::CaseGenerate(label, case) => {
                let region = self.chosen_arm(case)?;
                self.inner_region(label, "", |this| this.region(region))
            }
        }
    }

    /// Does `work` in a scope whose names the circuit has after `label` and `index`.
    fn inner_region(&mut self, label: &Name, index: &str, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let path = format!("{}{index}.", self.qualified(label));
        self.spend(10 * path.len(), label.span)?;
        let scope = self.open_scope(self.front.scope, label.span)?;
        self.scopes().get_mut(scope).path = path.into();
        self.rtl.context.deeper(label.span, || self.within(scope, work))
    }

    /// An assignment that always gives a value is drawn as it is written. Anything else stands for a process.
    fn concurrent_statement(&mut self, statement: &'a ast::Statement) -> Result<()> {
        if let Action::Assign(assignment) = &statement.action
            && assignment.sources.iter().all(|source| source.value.is_some())
            && assignment.sources.last().is_some_and(|last| last.condition.is_none())
            && let Some(assign) = self.continuous(assignment)?
        {
            return self.lower(&rtl::Item::Assign(assign));
        }
        let body = self.statement(statement)?;
        self.lower(&rtl::Item::Process(Process { trigger: Trigger::AnyChange, body, span: statement.span }))
    }

    fn continuous(&mut self, assignment: &'a ast::Assignment) -> Result<Option<Assign>> {
        if assignment.class != Class::Signal {
            return Err(Diagnostic::at(
                assignment.target.span,
                "outside a process, an assignment is written with `<=`",
            ));
        }
        let (target, ty) = self.assigned(&assignment.target, Class::Signal)?;
        let (mut arms, mut delays) = (Vec::new(), Vec::new());
        for (condition, source) in self.live_sources(&assignment.sources)? {
            let Some(value) = &source.value else { break };
            let value = self.stored(value, &ty)?;
            delays.push(source.delay.as_ref().map(|delay| self.delay(delay)).transpose()?);
            let Some(condition) = condition else {
                let value = conditional(arms, value);
                return Ok(Some(Assign {
                    delay: self.one_delay(&delays, &target),
                    assignment: Assignment { target, value },
                }));
            };
            arms.push(Guarded { condition, value });
        }
        Ok(None)
    }

    fn one_delay(&self, delays: &[Option<Delay>], target: &rtl::Target) -> Option<Delay> {
        if delays.iter().any(|delay| *delay != delays[0]) {
            self.warn(target.span, several_delays);
        }
        delays.iter().flatten().copied().max_by_key(|delay| delay.rise)
    }

    fn process(&mut self, process: &'a ast::Process) -> Result<()> {
        let mut statements = &process.body.statements[..];
        let trigger = match (&process.sensitivity, statements) {
            (Sensitivity::All, _) => Trigger::AnyChange,
            (Sensitivity::List(signals), _) => self.events(signals)?,
            (Sensitivity::None, [rest @ .., last] | [last, rest @ ..])
                if let Action::Wait(Wait::On(signals)) = &last.action =>
            {
                statements = rest;
                self.events(signals)?
            }
            (Sensitivity::None, _) if statements.iter().any(|each| matches!(each.action, Action::Wait(_))) => {
                Trigger::AnyChange
            }
            (Sensitivity::None, _) => {
                let advice =
                    "it is built as if it said `process (all)`, as synthesis does; a simulator would never leave it";
                self.warn(process.span, || Diagnostic::new("this process has no sensitivity list").help(advice));
                Trigger::AnyChange
            }
        };
        self.declare_in_process(&process.body)?;
        let body = self.statements(statements)?;
        self.lower(&rtl::Item::Process(Process { trigger, body, span: process.span }))
    }

    fn events(&mut self, signals: &'a [Expr]) -> Result<Trigger> {
        let each = signals
            .iter()
            .map(|signal| Ok(Event { edge: None, value: self.expression(signal, None)?.expr, span: signal.span }));
        each.collect::<Result<_>>().map(Trigger::Events)
    }
}

fn conditional(arms: Vec<Guarded>, otherwise: rtl::Expr) -> rtl::Expr {
    let Some(first) = arms.first() else { return otherwise };
    let (ty, span) = (otherwise.ty, first.value.span.to(otherwise.span));
    rtl::Expr { form: Form::Conditional(Box::new(Conditional { arms, otherwise })), ty, span }
}
