//! Functions and tasks, each resolved when it is first called.

use std::rc::Rc;

use indexmap::IndexSet;

use super::super::ast::{Call, Class, Connection, Declared, Expr, Name};
use super::super::operand::Operand;
use super::Resolver;
use super::aggregate::require_same_array;
use super::late::{Position, Timing};
use super::layout::Layout;
use super::scope::{Callee, Entity, Key, ScopeId};
use super::select::Arrays;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::rtl;
use crate::rtl::{Argument, Routine, RoutineId, Statement, Storage, VariableId};

/// A function or a task that has been resolved.
pub(super) struct Function {
    /// Among the scopes' functions.
    index: usize,
    routine: RoutineId,
    /// A task's says nothing.
    pub result: Layout,
}

/// What a call gives for a formal, or else its default, and the scope in which that is written.
#[derive(Clone, Copy)]
struct Passed<'a> {
    formal: VariableId,
    value: &'a Expr,
    scope: ScopeId,
}

impl<'a> Resolver<'_, 'a, '_> {
    /// Inside a function, its name is also a variable, which does not hide it.
    fn routine_named(&self, name: Name, noun: &str) -> Result<usize> {
        let scopes = &self.front.scopes;
        let in_scopes =
            scopes.visible().filter_map(|scope| scopes.names.get(&Key { scope, symbol: name.symbol }).copied());
        let imported = scopes.import(scopes.root_key(name.symbol));
        for entity in in_scopes.chain(scopes.get(name.symbol)).chain(imported) {
            if let Entity::Function(index) = self.sound(entity, name)? {
                return Ok(index as usize);
            }
        }
        let known = scopes.functions.iter().map(|callee| self.text(callee.syntax.name.symbol));
        let text = self.text(name.symbol);
        Err(self
            .with_unread_items(Diagnostic::at(name.span, format!("there is no {noun} `{text}`")).suggest(text, known)))
    }

    fn routine(&mut self, name: Name, noun: &str) -> Result<Function> {
        let index = self.routine_named(name, noun)?;
        let Callee { syntax, home, routine } = self.front.scopes.functions[index];
        let routine = match routine {
            Some(routine) => routine,
            None => {
                let lifetime = syntax.lifetime.unwrap_or(self.front.module_lifetime);
                let position = Position { scope: home, timing: Timing::Now, routine: None, lifetime };
                self.spend(1_000, name.span)?;
                self.rtl.context.deeper(name.span, || self.at(position, |this| this.define(index)))?
            }
        };
        let result = self.rtl.module[routine].result.map(|result| self.layout_of_variable(result));
        Ok(Function { index, routine, result: result.unwrap_or_default() })
    }

    fn define(&mut self, index: usize) -> Result<RoutineId> {
        let Callee { syntax, home, .. } = self.front.scopes.functions[index];
        let statements = syntax.body.as_ref().map_err(Diagnostic::clone)?;
        let lifetime = self.front.lifetime;
        let layout = syntax.result.as_ref().map(|of| self.layout(syntax.name.span, Some(of), &[])).transpose()?;
        self.front.scopes.enter(home, None);
        let result =
            layout.map(|layout| self.add_variable(syntax.name, Class::Variable, layout, Storage::Local(lifetime)));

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
        let function = self.routine(name, "function")?;
        match self.rtl.module[function.routine].result {
            Some(_) => Ok(function),
            None => Err(Diagnostic::at(name.span, "this is a task, which gives no value")),
        }
    }

    /// What `call` gives for each formal of a routine, in order.
    fn paired(&self, function: &Function, call: &'a Call) -> Result<Vec<Passed<'a>>> {
        let Callee { syntax, home, .. } = self.front.scopes.functions[function.index];
        let takes_argument = |class: Class| matches!(class, Class::Input | Class::Output | Class::Inout);
        let declarations = syntax.declarations.iter().filter(|declaration| takes_argument(declaration.class));
        let formals: Vec<&Declared> = declarations.flat_map(|declaration| &declaration.names).collect();
        let name = self.text(call.name.symbol);
        let miscounted = || {
            let takes = words::count(formals.len(), "argument");
            let given = call.arguments.len() + call.named.len();
            Diagnostic::at(call.name.span, format!("`{name}` takes {takes}, not {given}"))
        };
        if call.arguments.len() > formals.len() {
            return Err(miscounted());
        }
        let mut given: Vec<Option<&'a Expr>> = call.arguments.iter().map(Some).collect();
        given.resize(formals.len(), None);
        for Connection { name, value } in &call.named {
            let names = formals.iter().map(|formal| formal.name.symbol).collect::<IndexSet<_>>();
            let index = names.get_index_of(&name.symbol);
            let index = index.ok_or_else(|| self.no_such(*name, &names, call.name, "argument"))?;
            if std::mem::replace(&mut given[index], value.as_ref()).is_some() {
                return Err(Diagnostic::at(name.span, format!("argument `{}` is given twice", self.text(name.symbol))));
            }
        }
        let mut passed = Vec::new();
        for (index, &formal) in self.rtl.module[function.routine].formals.iter().enumerate() {
            passed.push(match given[index] {
                Some(value) => Passed { formal, value, scope: self.front.scopes.current },
                None => Passed { formal, value: formals[index].value().ok_or_else(miscounted)?, scope: home },
            });
        }
        Ok(passed)
    }

    fn given(&mut self, Passed { formal, value, scope }: Passed<'a>) -> Result<rtl::Expr> {
        let layout = self.layout_of_variable(formal);
        self.at(Position { scope, ..self.position() }, |this| this.fitted_to(value, &layout, || "the argument".into()))
    }

    pub(super) fn call_function(&mut self, call: &'a Call) -> Result<Operand> {
        let function = self.function(call.name)?;
        let arguments = self.paired(&function, call)?.into_iter().map(|passed| self.given(passed));
        let form = rtl::Form::Call(function.routine, arguments.collect::<Result<_>>()?);
        let value = rtl::Expr { form, ty: function.result.ty(), span: call.name.span };
        Ok(if function.result.shape.is_integer { Operand::loose(value) } else { Operand::sized(value) })
    }

    pub(super) fn call_task(&mut self, call: &'a Call) -> Result<Statement> {
        let task = self.routine(call.name, "task")?;
        if self.rtl.module[task.routine].result.is_some() {
            return Err(Diagnostic::at(call.name.span, "this is a function, so its result must be used"));
        }
        let mut arguments = Vec::new();
        for passed in self.paired(&task, call)? {
            let class = self.front.scopes[passed.formal].class;
            let given = if class == Class::Output { None } else { Some(self.given(passed)?) };
            let taken = if class == Class::Input { None } else { Some(self.taken(passed)?) };
            arguments.push(Argument { given, taken });
        }
        Ok(Statement::Call { routine: task.routine, arguments, span: call.name.span })
    }

    /// Where a task's output goes.
    fn taken(&mut self, Passed { formal, value, scope }: Passed<'a>) -> Result<rtl::Target> {
        let layout = self.layout_of_variable(formal);
        self.at(Position { scope, ..self.position() }, |this| {
            if layout.is_array() {
                require_same_array(this.array_layout(value).as_ref(), &layout, value.span)?;
                return this.target_with(value, Arrays::Flattened);
            }
            let target = this.target(value)?;
            if target.width != layout.bits() && !layout.shape.is_integer {
                this.mismatch(value.span, "the task's output", layout.bits(), target.width);
            }
            Ok(target)
        })
    }

    pub(super) fn return_value(&mut self, value: &'a Expr) -> Result<Statement> {
        let result = self.front.routine.and_then(|routine| self.rtl.module[routine].result);
        let result = result.ok_or_else(|| Diagnostic::at(value.span, "`return` belongs in a function"))?;
        let layout = self.layout_of_variable(result);
        Ok(Statement::Return(Box::new(self.fitted_to(value, &layout, || "the function".into())?)))
    }
}
