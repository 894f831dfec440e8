//! What cannot be resolved until it is reached.
//!
//! A procedure is resolved before it runs, but synthesis tools let a width follow a loop's counter, as in `p[i:0]`. And
//! a branch that is never taken may hold what would be an error, such as `a[N-1:4]` where `N` is 4. So whatever fails
//! to resolve is postponed, and tried again each time that lowering comes to it. Only then is a failure an error.

use super::super::ast;
use super::scope::ScopeId;
use super::{Front, Resolver};
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl;
use crate::rtl::{Expr, Form, Late, Lifetime, Lowering, Reduction, RoutineId, Statement, Type};

/// When what is being resolved will be lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    /// Next, so variables hold now what they will hold then.
    Now,
    /// When its procedure comes to it, so nothing can be told from a variable.
    Later,
    /// After the front end is gone, so nothing can be postponed.
    Final,
}

#[derive(Clone, Copy)]
enum Syntax<'a> {
    Value(&'a ast::Expr),
    Condition(&'a ast::Expr),
    Statement(&'a ast::Statement),
    /// The start or the step of a loop.
    Assignment(&'a ast::Assignment),
}

/// Where in the module a resolver stands.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub scope: ScopeId,
    pub timing: Timing,
    pub routine: Option<RoutineId>,
    pub lifetime: Lifetime,
}

#[derive(Clone, Copy)]
pub(super) struct Postponed<'a> {
    syntax: Syntax<'a>,
    position: Position,
}

impl<'a> Resolver<'_, 'a, '_> {
    pub(super) fn position(&self) -> Position {
        let front = &self.front;
        Position { scope: front.scopes.current, timing: front.timing, routine: front.routine, lifetime: front.lifetime }
    }

    fn go_to(&mut self, position: Position) {
        self.front.scopes.current = position.scope;
        self.front.timing = position.timing;
        self.front.routine = position.routine;
        self.front.lifetime = position.lifetime;
    }

    /// Does `work` at `position`, and comes back whatever the outcome.
    pub(super) fn at<T>(&mut self, position: Position, work: impl FnOnce(&mut Self) -> T) -> T {
        let here = self.position();
        self.go_to(position);
        let result = work(self);
        self.go_to(here);
        result
    }

    fn postpone(&mut self, syntax: Syntax<'a>, error: Diagnostic) -> Result<Late> {
        if self.front.timing == Timing::Final || self.spend(2_000, error.span()).is_err() {
            return Err(error);
        }
        let position = Position { timing: Timing::Now, ..self.position() };
        self.front.postponed.push(Postponed { syntax, position });
        Ok(Late(self.front.postponed.len() - 1))
    }

    /// What stands in for a value that failed with `error`, but is known to have this type.
    pub(super) fn postpone_value(&mut self, expr: &'a ast::Expr, ty: Type, error: Diagnostic) -> Result<Expr> {
        Ok(Expr { form: Form::Late(self.postpone(Syntax::Value(expr), error)?), ty, span: expr.span })
    }

    pub(super) fn condition(&mut self, expr: &'a ast::Expr) -> Result<Expr> {
        self.alone(expr).or_else(|error| {
            Ok(Expr {
                form: Form::Late(self.postpone(Syntax::Condition(expr), error)?),
                ty: Type::BIT,
                span: expr.span,
            })
        })
    }

    pub(super) fn statement(&mut self, statement: &'a ast::Statement) -> Result<Statement> {
        let ahead = Position { timing: Timing::Later, ..self.position() };
        let resolved = self.at(ahead, |this| this.statement_now(statement));
        resolved.or_else(|error| self.postpone(Syntax::Statement(statement), error).map(Statement::Late))
    }

    pub(super) fn loop_assignment(&mut self, assignment: &'a ast::Assignment) -> Result<Statement> {
        let resolved = self.store(assignment, rtl::Update::AtOnce);
        resolved.or_else(|error| self.postpone(Syntax::Assignment(assignment), error).map(Statement::Late))
    }
}

fn misplaced() -> Diagnostic {
    Diagnostic::new("a statement and an expression were confused; this is a fault in carrychain")
}

impl rtl::Front for Front<'_> {
    fn late_expression(&mut self, late: Late, rtl: &mut Lowering) -> Result<Expr> {
        let Postponed { syntax, position } = self.postponed[late.0];
        Resolver { front: self, rtl }.at(position, |resolver| match syntax {
            Syntax::Value(expr) => Ok(resolver.operand_now(expr)?.alone()),
            Syntax::Condition(expr) => Ok(resolver.operand(expr)?.reduced(Reduction::Any).alone()),
            Syntax::Statement(_) | Syntax::Assignment(_) => Err(misplaced()),
        })
    }

    fn late_statement(&mut self, late: Late, rtl: &mut Lowering) -> Result<Statement> {
        let Postponed { syntax, position } = self.postponed[late.0];
        Resolver { front: self, rtl }.at(position, |resolver| match syntax {
            Syntax::Statement(statement) => resolver.statement_now(statement),
            Syntax::Assignment(assignment) => resolver.store(assignment, rtl::Update::AtOnce),
            Syntax::Value(_) | Syntax::Condition(_) => Err(misplaced()),
        })
    }
}
