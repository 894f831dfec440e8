//! Procedural blocks and their statements.

use string_interner::Symbol as _;

use super::super::ast::{
    Assignment, Choice, Class, Control, Declaration, Exit, Expr, Loop, Process, ProcessKind, Repetition, Statement,
    Wait,
};
use super::super::operand::{Operand, joint};
use super::Resolver;
use super::late::{Position, Timing};
use super::select::Arrays;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{Arm, Block, Case, Event, Label, Lifetime, Pause, Storage, Trigger, Update};

/// The heads of a choice: what it looks at, and each arm's labels.
pub(super) struct Heads {
    pub case: Option<Case>,
    pub labels: Vec<Vec<rtl::Expr>>,
}

fn pause(control: &Control) -> rtl::Statement {
    rtl::Statement::Pause(if matches!(control.wait, Wait::Time(_)) { Pause::Time } else { Pause::Event }, control.span)
}

fn label(exit: Exit) -> Label {
    Label(match exit {
        Exit::Loop => 0,
        Exit::Round => 1,
        Exit::Named(name) => 2 + name.to_usize(),
    })
}

fn refused(span: Span, what: &str) -> rtl::Statement {
    rtl::Statement::Refused(Diagnostic::unsupported(span, format!("{what} is not supported")))
}

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn process(&mut self, process: &'a Process) -> Result<rtl::Process> {
        let head = if let Statement::Timed(timed) = &process.body { Some(timed) } else { None };
        let (trigger, body) = match (process.kind, head.map(|timed| (&timed.control.wait, &timed.body))) {
            // Nothing is built of it, so what it holds can be no fault.
            (ProcessKind::Initial, _) => (Trigger::Start, None),
            (ProcessKind::Implicit, _) => (Trigger::AnyChange, Some(&process.body)),
            (ProcessKind::Always, Some((Wait::AnyChange, body))) => (Trigger::AnyChange, Some(body)),
            (ProcessKind::Always, Some((Wait::Events(events), body))) => {
                let event = |event: &'a Event<Expr>| {
                    Ok(Event { edge: event.edge, value: self.alone(&event.value)?, span: event.span })
                };
                (Trigger::Events(events.iter().map(event).collect::<Result<_>>()?), Some(body))
            }
            (ProcessKind::Always, _) => (Trigger::Always, Some(&process.body)),
        };
        let body = body.map(|body| self.statement(body)).transpose()?;
        Ok(rtl::Process { trigger, body: body.unwrap_or(rtl::Statement::sequence(Vec::new())), span: process.span })
    }

    /// What is inside `statement` is postponed if it fails, but not `statement` itself.
    pub(super) fn statement_now(&mut self, statement: &'a Statement) -> Result<rtl::Statement> {
        self.spend(50, Span::NONE)?;
        self.rtl.context.deeper(Span::NONE, || {
            Ok(match statement {
                Statement::Block(block) => self.scoped(&block.declarations, self.front.lifetime, |this| {
                    block.statements.iter().map(|next| this.statement(next)).collect()
                })?,
                Statement::Assign(assign) => {
                    let store = self.store(&assign.assignment, assign.update)?;
                    match &assign.control {
                        Some(control) => rtl::Statement::sequence(vec![pause(control), store]),
                        None => store,
                    }
                }
                Statement::Choice(choice) => self.choice(choice)?,
                Statement::For(header) => self.for_loop(header)?,
                Statement::While(repetition) => self.while_loop(repetition)?,
                Statement::DoWhile(repetition) => {
                    rtl::Statement::sequence(vec![self.statement(&repetition.body)?, self.while_loop(repetition)?])
                }
                Statement::Leavable(exit, body) => {
                    rtl::Statement::Leavable(label(*exit), Box::new(self.statement(body)?))
                }
                Statement::Leave(exit) => rtl::Statement::Leave(label(*exit)),
                Statement::Repeat(repetition) => rtl::Statement::Repeat {
                    count: Box::new(self.alone(&repetition.head)?),
                    body: Box::new(self.statement(&repetition.body)?),
                },
                Statement::Forever(repetition) => refused(repetition.head.span, "`forever`"),
                Statement::Return(value) => self.return_value(value)?,
                Statement::Call(call) => self.call_task(call)?,
                Statement::System(task) if task.writes => {
                    refused(task.name.span, &format!("`{}` inside a block", self.text(task.name.symbol)))
                }
                Statement::System(_) => rtl::Statement::sequence(Vec::new()),
                Statement::Timed(timed) => {
                    rtl::Statement::sequence(vec![pause(&timed.control), self.statement(&timed.body)?])
                }
                Statement::Refused(why) => rtl::Statement::Refused(why.clone()),
            })
        })
    }

    /// Does `work` on what is lowered only after other statements have run.
    fn ahead<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.at(Position { timing: Timing::Later, ..self.position() }, work)
    }

    pub(super) fn store(&mut self, assignment: &'a Assignment, update: Update) -> Result<rtl::Statement> {
        Ok(rtl::Statement::Assign(Box::new(self.assignment(&assignment.target, &assignment.value)?), update))
    }

    fn while_loop(&mut self, Repetition { head, body }: &'a Repetition) -> Result<rtl::Statement> {
        let condition = Box::new(self.ahead(|this| this.condition(head))?);
        Ok(rtl::Statement::While { condition, body: Box::new(self.statement(body)?) })
    }

    fn for_loop(&mut self, header: &'a Loop<Statement>) -> Result<rtl::Statement> {
        self.scoped(&header.declared, Lifetime::Automatic, |this| {
            this.ahead(|this| {
                let mut all = this.loop_assignments(&header.starts)?;
                let condition = Box::new(this.condition(&header.condition)?);
                let body = Box::new(this.statement(&header.body)?);
                all.push(rtl::Statement::For { condition, body, steps: this.loop_assignments(&header.steps)? });
                Ok(all)
            })
        })
    }

    fn loop_assignments(&mut self, assignments: &'a [Assignment]) -> Result<Vec<rtl::Statement>> {
        assignments.iter().map(|assignment| self.loop_assignment(assignment)).collect()
    }

    /// A block of the statements that `resolve` gives, in a scope with these declarations.
    fn scoped(
        &mut self,
        declarations: &'a [Declaration],
        lifetime: Lifetime,
        resolve: impl FnOnce(&mut Self) -> Result<Vec<rtl::Statement>>,
    ) -> Result<rtl::Statement> {
        self.at(self.position(), |this| {
            if !declarations.is_empty() {
                this.front.scopes.enter(this.front.scopes.current, None);
            }
            let mut block = this.declare_locals(declarations, lifetime)?;
            block.statements.extend(resolve(this)?);
            Ok(rtl::Statement::Block(block))
        })
    }

    /// Declares them in the current scope, and gives the block that sets up the automatic ones.
    pub(super) fn declare_locals(&mut self, declarations: &'a [Declaration], lifetime: Lifetime) -> Result<Block> {
        let mut block = Block { fresh: Vec::new(), statements: Vec::new() };
        for declaration in declarations {
            let lifetime = declaration.lifetime.unwrap_or(lifetime);
            for declared in &declaration.names {
                self.declare(declaration, declared, &[], Storage::Local(lifetime))?;
                if declaration.class != Class::Variable {
                    continue;
                }
                let variable = self.variable_named(declared.name)?;
                let layout = self.layout_of_variable(variable);
                let value = declared
                    .value()
                    .map(|value| self.fitted_to(value, &layout, || "the variable".into()))
                    .transpose()?;
                match (lifetime, value) {
                    (Lifetime::Automatic, value) => {
                        block.fresh.push(variable);
                        if let Some(value) = value {
                            let assignment =
                                rtl::Assignment { target: self.target_named(declared.name, Arrays::Flattened)?, value };
                            block.statements.push(rtl::Statement::Assign(Box::new(assignment), Update::AtOnce));
                        }
                    }
                    (Lifetime::Static, Some(value)) if self.rtl.module.is_constant(&value) => {
                        let start = self.evaluate(&value)?;
                        self.rtl.module.starts.insert(variable, start);
                    }
                    (Lifetime::Static, Some(value)) => {
                        let name = self.text(declared.name.symbol);
                        let message =
                            format!("`{name}` is static, so this sets it once, when time starts, and never again");
                        return Err(Diagnostic::at(value.span, message)
                            .help(format!("assign `{name}` in a statement, or declare it `automatic`")));
                    }
                    (Lifetime::Static, None) => {}
                }
            }
        }
        Ok(block)
    }

    /// A `case` compares its subject and all of its labels at one type.
    pub(super) fn heads<T>(&mut self, choice: &'a Choice<T>) -> Result<Heads> {
        let Some(case) = &choice.case else {
            let labels = choice.arms.iter().map(|arm| Ok(vec![self.condition(&arm.labels[0])?]));
            return Ok(Heads { case: None, labels: labels.collect::<Result<_>>()? });
        };
        let subject = self.operand(&case.subject)?;
        let mut operands: Vec<Vec<Operand>> = Vec::new();
        for arm in &choice.arms {
            operands.push(arm.labels.iter().map(|label| self.operand(label)).collect::<Result<_>>()?);
        }
        let ty = operands.iter().flatten().map(Operand::ty).fold(subject.ty(), joint);
        let settled = |labels: Vec<Operand>| labels.into_iter().map(|label| label.settled(ty)).collect();
        let case = Case { subject: subject.settled(ty), matching: case.matching };
        Ok(Heads { case: Some(case), labels: operands.into_iter().map(settled).collect() })
    }

    /// An arm that the parameters rule out is left out, and so earns no warning.
    fn choice(&mut self, choice: &'a Choice<Statement>) -> Result<rtl::Statement> {
        let Heads { case, labels } = self.heads(choice)?;
        let mut arms = Vec::new();
        let mut last = choice.otherwise.as_ref();
        for (arm, labels) in choice.arms.iter().zip(labels) {
            let is_fixed = labels
                .iter()
                .chain(case.iter().map(|case| &case.subject))
                .all(|expr| self.rtl.module.is_constant(expr));
            let applies = if is_fixed { self.rtl.applies(self.front, case.as_ref(), &labels)? } else { None };
            match applies {
                None => arms.push(Arm { labels, body: self.statement(&arm.body)? }),
                Some(false) => {}
                Some(true) => {
                    last = Some(&arm.body);
                    break;
                }
            }
        }
        let otherwise = last.map(|body| self.statement(body)).transpose()?;
        Ok(rtl::Statement::Choice(Box::new(rtl::Choice { case, arms, otherwise })))
    }
}
