//! Functions and tasks, each resolved when it is first called.

use std::rc::Rc;

use super::super::ast::{Call, Class, Expr, Name};
use super::super::operand::Operand;
use super::Resolver;
use super::late::{Position, Timing};
use super::scope::{Callee, Entity, Key};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::rtl::{self, Argument, Routine, RoutineId, Shape, Statement, Storage, VariableId};

pub(super) struct Function {
    routine: RoutineId,
    pub result: Shape,
}

impl<'a> Resolver<'_, 'a, '_> {
    /// The routine of this name. Inside a function, that name is also a variable, which does not hide it.
    fn routine(&mut self, name: Name, noun: &str) -> Result<RoutineId> {
        let scopes = &self.front.scopes;
        let found = scopes.visible().find_map(|scope| match scopes.names.get(&Key { scope, symbol: name.symbol }) {
            Some(&Entity::Function(index)) => Some(index as usize),
            _ => None,
        });
        let Some(index) = found else {
            let known = scopes.functions.iter().map(|callee| self.text(callee.syntax.name.symbol));
            let text = self.text(name.symbol);
            return Err(Diagnostic::at(name.span, format!("there is no {noun} `{text}`")).suggest(text, known));
        };
        let Callee { syntax, home, routine } = scopes.functions[index];
        if let Some(routine) = routine {
            return Ok(routine);
        }
        let lifetime = syntax.lifetime.unwrap_or(self.front.module_lifetime);
        let position = Position { scope: home, timing: Timing::Now, routine: None, lifetime };
        self.spend(1_000, name.span)?;
        self.rtl.context.deeper(name.span, || self.at(position, |this| this.define(index)))
    }

    fn define(&mut self, index: usize) -> Result<RoutineId> {
        let Callee { syntax, home, .. } = self.front.scopes.functions[index];
        let statements = syntax.body.as_ref().map_err(Diagnostic::clone)?;
        let lifetime = self.front.lifetime;
        let shape = syntax.result.as_ref().map(|of| self.shape(syntax.name, Some(of), &[])).transpose()?;
        self.front.scopes.enter(home, None);
        let result =
            shape.map(|shape| self.add_variable(syntax.name, Class::Variable, shape, Storage::Local(lifetime)));

        self.front.timing = Timing::Later;
        let mut body = self.declare_locals(&syntax.declarations, lifetime)?;
        let mut formals = Vec::new();
        for declaration in &syntax.declarations {
            match declaration.class {
                Class::Output | Class::Inout if result.is_some() => {
                    let error = Diagnostic::unsupported(
                        declaration.names[0].name.span,
                        "outputs of functions are not supported",
                    );
                    return Err(error.help("return a concatenation, or make it a task"));
                }
                Class::Input | Class::Output | Class::Inout => {}
                _ => continue,
            }
            for declared in &declaration.names {
                formals.push(self.variable_named(declared.name)?);
            }
        }
        // `input [3:0] a; reg [3:0] a;` declares one variable, whose value comes from the call.
        body.fresh.retain(|variable| !formals.contains(variable));

        // It is known before its body is, which may call it.
        let name = self.text(syntax.name.symbol).into();
        let empty = Rc::new(Statement::Refused(Diagnostic::at(syntax.name.span, "this function needs its own result")));
        let routine = self.rtl.module.define(Routine { name, lifetime, formals, result, body: empty });
        self.front.scopes.functions[index].routine = Some(routine);
        self.front.routine = Some(routine);
        for statement in statements {
            body.statements.push(self.statement(statement)?);
        }
        self.rtl.module[routine].body = Rc::new(Statement::Block(body));
        Ok(routine)
    }

    pub(super) fn function(&mut self, name: Name) -> Result<Function> {
        let routine = self.routine(name, "function")?;
        let result = self.rtl.module[routine].result;
        let result = result.ok_or_else(|| Diagnostic::at(name.span, "this is a task, which gives no value"))?;
        Ok(Function { routine, result: self.rtl.module[result].shape.clone() })
    }

    /// Each formal of `routine` with what `call` gives for it.
    fn paired(&self, routine: RoutineId, call: &'a Call) -> Result<Vec<(VariableId, &'a Expr)>> {
        let formals = &self.rtl.module[routine].formals;
        if formals.len() != call.arguments.len() {
            let name = self.text(call.name.symbol);
            let takes = words::count(formals.len(), "argument");
            return Err(Diagnostic::at(
                call.name.span,
                format!("`{name}` takes {takes}, not {}", call.arguments.len()),
            ));
        }
        Ok(formals.iter().copied().zip(&call.arguments).collect())
    }

    fn passed(&mut self, formal: VariableId, argument: &'a Expr) -> Result<rtl::Expr> {
        self.fitted(argument, self.rtl.module[formal].shape.bits(0), || "the argument".into())
    }

    pub(super) fn call_function(&mut self, call: &'a Call) -> Result<Operand> {
        let Function { routine, result } = self.function(call.name)?;
        let arguments = self.paired(routine, call)?.into_iter().map(|(formal, argument)| self.passed(formal, argument));
        let form = rtl::Form::Call(routine, arguments.collect::<Result<_>>()?);
        let value = rtl::Expr { form, ty: result.ty(), span: call.name.span };
        Ok(if result.is_integer { Operand::loose(value) } else { Operand::sized(value) })
    }

    pub(super) fn call_task(&mut self, call: &'a Call) -> Result<Statement> {
        let routine = self.routine(call.name, "task")?;
        if self.rtl.module[routine].result.is_some() {
            return Err(Diagnostic::at(call.name.span, "this is a function, so its result must be used"));
        }
        let mut arguments = Vec::new();
        for (formal, argument) in self.paired(routine, call)? {
            let class = self.front.scopes[formal].class;
            let given = if class == Class::Output { None } else { Some(self.passed(formal, argument)?) };
            let taken = if class == Class::Input { None } else { Some(self.target(argument)?) };
            let shape = &self.rtl.module[formal].shape;
            if let Some(target) = taken.as_ref().filter(|target| target.width != shape.bits(0) && !shape.is_integer) {
                self.mismatch(argument.span, "the task's output", shape.bits(0), target.width);
            }
            arguments.push(Argument { given, taken });
        }
        Ok(Statement::Call { routine, arguments, span: call.name.span })
    }

    pub(super) fn return_value(&mut self, value: &'a Expr) -> Result<Statement> {
        let result = self.front.routine.and_then(|routine| self.rtl.module[routine].result);
        let result = result.ok_or_else(|| Diagnostic::at(value.span, "`return` belongs in a function"))?;
        let width = self.rtl.module[result].shape.bits(0);
        Ok(Statement::Return(Box::new(self.fitted(value, width, || "the function".into())?)))
    }
}
