//! Calls of the author's own subprograms. Each call has its own copy, with the lengths and constants that it passes.

use std::rc::Rc;

use super::super::ast::{self, Action, Association, Class, Expr, Mode, Name, Object, Statement};
use super::super::standard;
use super::super::types::Type;
use super::super::value::Value;
use super::Resolver;
use super::declare::start_with;
use super::name::Meant;
use super::overload::{Actual, Chosen};
use super::scope::{Callee, Meaning, Owner, ScopeId};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::rtl;
use crate::rtl::{Block, Form, Lifetime, Routine, Storage, VariableId};

/// A parameter whose value is not a constant.
struct Passed {
    formal: VariableId,
    value: rtl::Expr,
}

impl<'a> Resolver<'_, '_, 'a, '_> {
    pub(super) fn call_function(
        &mut self,
        name: &'a Name,
        callees: &[Callee<'a>],
        arguments: &'a [Association],
        hint: Option<&Type>,
        span: Span,
    ) -> Result<Value> {
        let actuals = self.actuals(arguments)?;
        let functions: Vec<Callee> = callees.iter().copied().filter(|callee| callee.syntax.result.is_some()).collect();
        let Some(function) = standard::function_named(&name.key) else {
            let chosen = self.choose(name, &functions, actuals, hint)?;
            return self.function_call(chosen, span);
        };
        if let Some(callee) = self.exact_overload(&functions, &actuals, hint)? {
            return self.function_call(self.paired(name.span, callee, actuals)?, span);
        }
        let mut values = Vec::new();
        for actual in actuals {
            if let Some(formal) = actual.formal {
                return Err(Diagnostic::unsupported(
                    formal.span,
                    "a standard function's arguments go by position here",
                ));
            }
            values.push(self.actual_value(actual, None)?);
        }
        self.standard_function(function, name, values, span)
    }

    pub(super) fn call_operator(&mut self, callee: Callee<'a>, operands: Vec<Value>, span: Span) -> Result<Value> {
        let chosen = self.paired(span, callee, operands.into_iter().map(Actual::from).collect())?;
        self.function_call(chosen, span)
    }

    /// Does `work` in a subprogram's `scope`, before its variables have values.
    fn ahead<T>(&mut self, scope: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.front.is_ahead, true);
        let result = self.within(scope, work);
        self.front.is_ahead = outer;
        result
    }

    /// Declares the parameters in `scope`.
    fn pass(&mut self, Chosen { callee, actuals }: Chosen<'a>, scope: ScopeId) -> Result<Vec<Passed>> {
        let mut passed = Vec::new();
        for (formal, actual) in callee.syntax.parameters.iter().zip(actuals) {
            let ty = self.within(callee.home, |this| this.subtype(&formal.subtype))?;
            let value = match (actual, &formal.initial) {
                (Some(Actual { syntax: Some(syntax), .. }), _) if formal.mode != Mode::In => {
                    self.pass_back(formal, &ty, syntax, scope)?;
                    continue;
                }
                (Some(actual), _) => self.actual_value(actual, Some(&ty))?,
                (None, Some(default)) => self.within(callee.home, |this| this.expression(default, Some(&ty)))?,
                (None, None) => return Err(Diagnostic::at(formal.name.span, "this parameter is given no value")),
            };
            if self.is_known(&value) {
                let constant = self.constant(value, &ty)?;
                self.scopes().bind(scope, &formal.name, Meaning::Constant(constant));
            } else {
                let ty = ty.completed(&value.ty);
                let value = value.stored_as(&ty)?;
                let formal = self.within(scope, |this| this.add_variable(&formal.name, ty, Lifetime::Automatic))?;
                passed.push(Passed { formal, value });
            }
        }
        Ok(passed)
    }

    /// A parameter that a procedure assigns is another name for what was given.
    fn pass_back(&mut self, formal: &'a Object, ty: &Type, actual: &'a Expr, scope: ScopeId) -> Result<()> {
        let class = if formal.class == Class::Signal { Class::Signal } else { Class::Variable };
        let place = self.assignable(actual, class)?.seen_as(ty)?;
        self.scopes().bind(scope, &formal.name, Meaning::Object(Rc::new(place)));
        Ok(())
    }

    fn function_call(&mut self, chosen: Chosen<'a>, span: Span) -> Result<Value> {
        let Callee { syntax, home } = chosen.callee;
        let scope = self.open_scope(home, span)?;
        self.scopes().get_mut(scope).frame = Some(scope);
        let passed = self.pass(chosen, scope)?;
        let (mut body, ty) = self.ahead(scope, |this| {
            let declared = syntax.result.as_ref().map(|result| this.within(home, |this| this.subtype(result)));
            let declared = declared.transpose()?.unwrap_or(Type::Logic);
            let body = this.declare_locals(&syntax.body)?;
            let ty = match declared.is_constrained() {
                true => declared,
                false => this
                    .result_type(&syntax.body.statements, &declared)
                    .unwrap_or_else(|| Err(Diagnostic::at(syntax.name.span, "this function never returns a value")))?,
            };
            this.here().owner = Owner::Function(ty.clone());
            Ok::<_, Diagnostic>((body, ty))
        })?;
        body.statements.push(self.within(scope, |this| this.statements(&syntax.body.statements))?);

        let name = self.text(&syntax.name);
        let result =
            Some(self.rtl.module.declare(name, syntax.name.span, ty.shape(), Storage::Local(Lifetime::Automatic)));
        let is_constant = passed.is_empty() && syntax.is_pure && !self.front.is_ahead;
        let (formals, values): (Vec<_>, Vec<_>) = passed.into_iter().map(|each| (each.formal, each.value)).unzip();
        let body = Rc::new(rtl::Statement::Block(body));
        let routine = Routine { name: name.into(), lifetime: Lifetime::Automatic, formals, result, body };
        let call =
            rtl::Expr { form: Form::Call(self.rtl.module.define(routine), values.into()), ty: ty.stored(), span };
        let value = Value::new(call, ty.clone());
        // Worked out once here, and not each time that something asks whether it is a constant.
        if is_constant { Ok(self.constant(value, &ty)?.value(span)) } else { Ok(value) }
    }

    /// The type of the first `return` that can be reached and resolved, or else the first fault.
    fn result_type(&mut self, statements: &'a [Statement], declared: &Type) -> Option<Result<Type>> {
        let mut fault = None;
        for statement in statements {
            if let Err(error) = self.spend(200, statement.span) {
                return Some(Err(error));
            }
            let inner: Vec<&'a [Statement]> = match &statement.action {
                Action::Return(Some(value)) => {
                    let found = self.expression(value, Some(declared)).map(|value| declared.completed(&value.ty));
                    return Some(found.map_err(|error| fault.unwrap_or(error)));
                }
                Action::If(arms, otherwise) => self.possible_arms(arms, otherwise),
                Action::Case(case) => case.arms.iter().map(|arm| &arm.value[..]).collect(),
                Action::Loop(repeated) => vec![&repeated.body],
                _ => continue,
            };
            for statements in inner {
                match self.result_type(statements, declared) {
                    Some(Err(error)) => _ = fault.get_or_insert(error),
                    Some(found) => return Some(found),
                    None => {}
                }
            }
        }
        fault.map(Err)
    }

    /// A procedure's body stands in the place of its call, so it reaches the variables around it.
    pub(super) fn call_procedure(&mut self, call: &'a Expr) -> Result<rtl::Statement> {
        let (name, arguments) = match &call.form {
            ast::Form::Apply(name, arguments) => (&**name, &arguments[..]),
            _ => (call, &[][..]),
        };
        if name.last_name().is_some_and(|name| standard::only_prints(&name.key) && self.lookup(&name.key).is_none()) {
            return Ok(rtl::Statement::sequence(Vec::new()));
        }
        let Meant::Callable(name, mut callees) = self.meant(name, None)? else {
            return Err(Diagnostic::at(name.span, "this is no procedure"));
        };
        callees.retain(|callee| callee.syntax.result.is_none());
        let actuals = self.actuals(arguments)?;
        let chosen = self.choose(name, &callees, actuals, None)?;
        let Callee { syntax, home } = chosen.callee;
        let scope = self.open_scope(home, call.span)?;
        let frame = self.here().frame;
        self.scopes().get_mut(scope).frame = frame;
        self.scopes().get_mut(scope).owner = Owner::Procedure;

        let mut block = Block { fresh: Vec::new(), statements: Vec::new() };
        for Passed { formal, value } in self.pass(chosen, scope)? {
            start_with(&mut block, formal, value);
        }
        block.statements.push(rtl::Statement::Block(self.ahead(scope, |this| this.declare_locals(&syntax.body))?));
        let body = self.within(scope, |this| this.statements(&syntax.body.statements))?;
        block.statements.push(rtl::Statement::Leavable(scope.whole(), Box::new(body)));
        Ok(rtl::Statement::Block(block))
    }
}
