//! Sequential statements. Each is resolved when lowering reaches it, so what is never reached is never looked at.

use super::super::ast::{self, Action, Class, Expr, Form, Guarded, Jump, Loop, Name, Scheme, Source, Wait};
use super::super::types::{Family, Type};
use super::super::value::Value;
use super::constant::Constant;
use super::scope::{Meaning, Owner, ScopeId};
use super::{Front, Resolver, clocked};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{Arm, Assignment, Choice, ITERATIONS, Late, Lowering, Statement, Target, Update, endless};

#[derive(Clone)]
pub(super) struct Postponed<'a> {
    syntax: Syntax<'a>,
    scope: ScopeId,
}

#[derive(Clone)]
enum Syntax<'a> {
    Statement(&'a ast::Statement),
    Condition(&'a Expr),
    /// Gives the counter of a loop its next value.
    Count(&'a Name, i64, Type),
}

fn only_if(condition: rtl::Expr, body: Statement) -> Statement {
    Statement::Choice(Box::new(Choice {
        case: None,
        arms: vec![Arm { labels: vec![condition], body }],
        otherwise: None,
    }))
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    fn postpone(&mut self, syntax: Syntax<'a>, span: Span) -> Result<Late> {
        self.spend(400, span)?;
        self.front.postponed.push(Postponed { syntax, scope: self.front.scope });
        Ok(Late(self.front.postponed.len() - 1))
    }

    pub(super) fn statements(&mut self, statements: &'a [ast::Statement]) -> Result<Statement> {
        let each = statements.iter().map(|each| self.postpone(Syntax::Statement(each), each.span).map(Statement::Late));
        each.collect::<Result<_>>().map(Statement::sequence)
    }

    pub(super) fn statement(&mut self, statement: &'a ast::Statement) -> Result<Statement> {
        let span = statement.span;
        match &statement.action {
            Action::Assign(assignment) => self.assignment(assignment),
            Action::If(arms, otherwise) => self.if_statement(arms, otherwise),
            Action::Case(case) => self.case_statement(case),
            Action::Loop(repeated) => self.loop_statement(repeated, span),
            Action::Jump { kind, label, condition } => {
                let scope = self.enclosing_loop(label.as_ref(), span)?;
                let jump = Statement::Leave(if *kind == Jump::Exit { scope.whole() } else { scope.round() });
                let Some(condition) = condition else { return Ok(jump) };
                Ok(only_if(self.condition(condition)?, jump))
            }
            Action::Return(value) => self.return_statement(value.as_ref(), span),
            Action::Call(call) => self.call_procedure(call),
            Action::Wait(Wait::Until) => Err(clocked(span, "wait until")),
            Action::Wait(_) => {
                Err(Diagnostic::unsupported(span, "this `wait` has no meaning as gates, and is not supported")
                    .help("list the signals that it reads after `process`"))
            }
        }
    }

    /// What is assigned, and its type. An aggregate of bits and vectors is one long vector.
    pub(super) fn assigned(&mut self, target: &'a Expr, class: Class) -> Result<(Target, Type)> {
        let Form::Aggregate(parts) = &target.form else {
            let place = self.assignable(target, class)?;
            let ty = place.ty.clone();
            return Ok((self.target(vec![place], target.span)?, ty));
        };
        let mut places = Vec::new();
        for part in parts {
            let place = self.assignable(&part.value, class)?;
            if !part.choices.is_empty() || !(place.ty.is_bit() || place.ty.as_vector().is_some()) {
                let message = "an aggregate that is assigned may only list bits and vectors, by position";
                return Err(Diagnostic::unsupported(part.value.span, message));
            }
            places.push(place);
        }
        let target = self.target(places, target.span)?;
        let ty = Type::vector(Family::Open, target.width);
        Ok((target, ty))
    }

    /// The sources that are not ruled out by a constant, each with its condition. Only the last may have none.
    pub(super) fn live_sources(&mut self, sources: &'a [Source]) -> Result<Vec<(Option<rtl::Expr>, &'a Source)>> {
        let mut live = Vec::new();
        for source in sources {
            let condition = source.condition.as_ref().map(|condition| self.condition(condition)).transpose()?;
            match condition.as_ref().map_or(Some(1), |condition| self.fixed(condition)) {
                Some(0) => {}
                Some(_) => {
                    live.push((None, source));
                    break;
                }
                None => live.push((condition, source)),
            }
        }
        Ok(live)
    }

    fn assignment(&mut self, assignment: &'a ast::Assignment) -> Result<Statement> {
        let update = if assignment.class == Class::Signal { Update::AtEnd } else { Update::AtOnce };
        let mut choice = Choice { case: None, arms: Vec::new(), otherwise: None };
        for (condition, source) in self.live_sources(&assignment.sources)? {
            let (target, ty) = self.assigned(&assignment.target, assignment.class)?;
            if let Some(delay) = &source.delay {
                self.delay_in_process(&target, delay)?;
            }
            let body = match &source.value {
                Some(value) => {
                    Statement::Assign(Box::new(Assignment { target, value: self.stored(value, &ty)? }), update)
                }
                None => Statement::sequence(Vec::new()),
            };
            match condition {
                Some(condition) => choice.arms.push(Arm { labels: vec![condition], body }),
                None if choice.arms.is_empty() => return Ok(body),
                None => choice.otherwise = Some(body),
            }
        }
        Ok(Statement::Choice(Box::new(choice)))
    }

    fn delay_in_process(&mut self, target: &Target, syntax: &'a Expr) -> Result<()> {
        let delay = self.delay(syntax)?;
        for part in &target.parts {
            let known = self.rtl.module.process_delays.entry(part.variable).or_insert(delay);
            if *known != delay {
                *known = if known.rise > delay.rise { *known } else { delay };
                self.warn(syntax.span, several_delays);
            }
        }
        Ok(())
    }

    fn if_statement(
        &mut self,
        arms: &'a [Guarded<Expr, Vec<ast::Statement>>],
        mut otherwise: &'a [ast::Statement],
    ) -> Result<Statement> {
        let mut live = Vec::new();
        for arm in arms {
            let condition = self.condition(&arm.condition)?;
            match self.fixed(&condition) {
                Some(0) => {}
                Some(_) => {
                    otherwise = &arm.value;
                    break;
                }
                None => live.push(Arm { labels: vec![condition], body: self.statements(&arm.value)? }),
            }
        }
        Ok(Statement::Choice(Box::new(Choice { case: None, arms: live, otherwise: Some(self.statements(otherwise)?) })))
    }

    /// The arms of an `if` that no constant rules out.
    pub(super) fn possible_arms(
        &mut self,
        arms: &'a [Guarded<Expr, Vec<ast::Statement>>],
        otherwise: &'a [ast::Statement],
    ) -> Vec<&'a [ast::Statement]> {
        let mut possible = Vec::new();
        for arm in arms {
            let holds = self.condition(&arm.condition).ok().and_then(|condition| self.fixed(&condition));
            possible.extend((holds != Some(0)).then_some(&arm.value[..]));
            if holds == Some(1) {
                return possible;
            }
        }
        possible.push(otherwise);
        possible
    }

    fn loop_statement(&mut self, Loop { label, scheme, body }: &'a Loop, span: Span) -> Result<Statement> {
        let outer = self.front.scope;
        let scope = self.open_scope(outer, span)?;
        self.scopes().get_mut(scope).owner = Owner::Loop(label.as_ref().map(|label| label.key.clone()));
        let round = self.within(scope, |this| this.statements(body))?;
        let round = Statement::Leavable(scope.round(), Box::new(round));
        let whole = match scheme {
            Scheme::For(counter, syntax) => {
                let (range, ty) = self.typed_range(syntax)?;
                if range.length() > ITERATIONS {
                    return Err(endless(syntax.span));
                }
                self.spend((50 * body.len()).saturating_mul(range.length()), span)?;
                let mut rounds = Vec::new();
                for value in range.values() {
                    let count =
                        self.within(scope, |this| this.postpone(Syntax::Count(counter, value, ty.clone()), span))?;
                    rounds.extend([Statement::Late(count), round.clone()]);
                }
                Statement::sequence(rounds)
            }
            Scheme::While(syntax) => {
                let form = rtl::Form::Late(self.postpone(Syntax::Condition(syntax), span)?);
                let condition = Box::new(rtl::Expr { form, ty: rtl::Type::BIT, span: syntax.span });
                Statement::While { condition, body: Box::new(round) }
            }
            Scheme::Forever => Statement::While {
                condition: Box::new(Value::scalar(1, Type::Boolean, span).expr),
                body: Box::new(round),
            },
        };
        Ok(Statement::Leavable(scope.whole(), Box::new(whole)))
    }

    fn enclosing_loop(&self, label: Option<&Name>, span: Span) -> Result<ScopeId> {
        let scopes = self.scopes();
        for scope in scopes.around(self.front.scope) {
            match &scopes.get(scope).owner {
                Owner::Loop(own) if label.is_none_or(|label| Some(&label.key) == own.as_ref()) => return Ok(scope),
                Owner::Loop(_) => {}
                _ => break,
            }
        }
        Err(Diagnostic::at(span, "there is no such loop around this"))
    }

    fn return_statement(&mut self, value: Option<&'a Expr>, span: Span) -> Result<Statement> {
        let scopes = self.scopes();
        let mut owners = scopes.around(self.front.scope).map(|scope| (scope, scopes.get(scope).owner.clone()));
        match (owners.find(|(_, owner)| !matches!(owner, Owner::Loop(_))), value) {
            (Some((_, Owner::Function(ty))), Some(value)) => Ok(Statement::Return(Box::new(self.stored(value, &ty)?))),
            (Some((scope, Owner::Procedure)), None) => Ok(Statement::Leave(scope.whole())),
            _ => Err(Diagnostic::at(span, "a function returns a value, a procedure none, and a process never returns")),
        }
    }
}

pub(super) fn several_delays() -> Diagnostic {
    Diagnostic::new("this signal is given different delays, and the longest is taken for all")
}

impl<'d, 'a> Front<'d, 'a> {
    /// Does `work` where something was postponed. Its variables now hold their values.
    fn resume<T>(
        &mut self,
        late: Late,
        rtl: &mut Lowering,
        work: impl FnOnce(&mut Resolver<'_, 'd, 'a, '_>, Syntax<'a>) -> Result<T>,
    ) -> Result<T> {
        let Postponed { syntax, scope } = self.postponed[late.0].clone();
        let was_ahead = std::mem::replace(&mut self.is_ahead, false);
        let result = Resolver { front: self, rtl }.within(scope, |resolver| work(resolver, syntax));
        self.is_ahead = was_ahead;
        result
    }
}

fn misplaced() -> Diagnostic {
    Diagnostic::new("a statement and an expression were confused; this is a fault in carrychain")
}

impl rtl::Front for Front<'_, '_> {
    fn late_expression(&mut self, late: Late, rtl: &mut Lowering) -> Result<rtl::Expr> {
        self.resume(late, rtl, |resolver, syntax| match syntax {
            Syntax::Condition(condition) => resolver.condition(condition),
            Syntax::Statement(_) | Syntax::Count(..) => Err(misplaced()),
        })
    }

    fn late_statement(&mut self, late: Late, rtl: &mut Lowering) -> Result<Statement> {
        self.resume(late, rtl, |resolver, syntax| match syntax {
            Syntax::Statement(statement) => resolver.statement(statement),
            Syntax::Count(counter, value, ty) => {
                resolver.bind(counter, Meaning::Constant(Constant::scalar(value, ty)));
                Ok(Statement::sequence(Vec::new()))
            }
            Syntax::Condition(_) => Err(misplaced()),
        })
    }
}
