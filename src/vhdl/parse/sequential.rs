//! The statements of processes and subprograms.

use std::rc::Rc;

use super::super::ast::{
    Action, Assignment, Case, Class, Expr, Form, Guarded, Jump, Loop, Name, Scheme, Source, Statement, Wait,
};
use super::Parser;
use crate::diagnostic::Result;

impl Parser {
    /// Those that do nothing in a circuit are left out.
    pub(super) fn statements(&mut self) -> Result<Vec<Statement>> {
        let mut all = Vec::new();
        while !self.is_any(&["end", "else", "elsif", "when"]) {
            let label = self.label();
            if self.is_any(&["assert", "report"]) {
                self.skip_past(";")?;
            } else if self.eat("null") {
                self.expect(";")?;
            } else {
                let start = self.peek().span;
                let action = self.nested(|this| this.action(label))?;
                all.push(Statement { action, span: self.since(start) });
            }
        }
        Ok(all)
    }

    fn action(&mut self, label: Option<Name>) -> Result<Action> {
        if self.is("if") {
            return self.if_statement();
        } else if self.is("case") {
            return self.case_statement();
        } else if self.is_any(&["for", "while", "loop"]) {
            return self.loop_statement(label);
        }
        let action = if self.is_any(&["exit", "next"]) {
            let kind = if self.next().is("exit") { Jump::Exit } else { Jump::Next };
            Action::Jump { kind, label: self.name().ok(), condition: self.after("when", Self::expression)? }
        } else if self.eat("return") {
            Action::Return((!self.is(";")).then(|| self.expression()).transpose()?)
        } else if self.eat("wait") {
            Action::Wait(self.wait()?)
        } else {
            self.assignment_or_call()?
        };
        self.expect(";")?;
        Ok(action)
    }

    fn if_statement(&mut self) -> Result<Action> {
        self.next();
        let arms = self.list("elsif", |this| {
            let condition = this.expression()?;
            this.expect("then")?;
            Ok(Guarded { condition, value: this.statements()? })
        })?;
        let otherwise = self.after("else", Self::statements)?.unwrap_or_default();
        self.end(&["if"])?;
        Ok(Action::If(arms, otherwise))
    }

    fn case_statement(&mut self) -> Result<Action> {
        self.next();
        let has_wildcards = self.eat("?");
        let subject = self.expression()?;
        self.expect("is")?;
        self.expect("when")?;
        let arms = self.list("when", |this| {
            let choices = this.choices()?;
            this.expect("=>")?;
            Ok(Guarded { condition: choices, value: this.statements()? })
        })?;
        self.end(if has_wildcards { &["case", "?"] } else { &["case"] })?;
        Ok(Action::Case(Case { subject, has_wildcards, arms }))
    }

    fn loop_statement(&mut self, label: Option<Name>) -> Result<Action> {
        let scheme = if self.eat("for") {
            let counter = self.name()?;
            self.expect("in")?;
            Scheme::For(counter, self.range()?)
        } else {
            self.after("while", Self::expression)?.map_or(Scheme::Forever, Scheme::While)
        };
        self.expect("loop")?;
        let body = self.statements()?;
        self.end(&["loop"])?;
        Ok(Action::Loop(Loop { label, scheme, body }))
    }

    fn wait(&mut self) -> Result<Wait> {
        let signals = self.after("on", |this| this.list(",", Self::long_name))?;
        let condition = self.after("until", Self::expression)?;
        let time = self.after("for", Self::expression)?;
        Ok(match (signals, condition, time) {
            (_, Some(_), _) => Wait::Until,
            (_, _, Some(_)) => Wait::ForTime,
            (Some(signals), ..) => Wait::On(signals),
            _ => Wait::Forever,
        })
    }

    /// Up to its `;`.
    pub(super) fn assignment_or_call(&mut self) -> Result<Action> {
        if self.eat("with") {
            return self.selected_assignment();
        } else if !self.peek().is_name() && !self.is("(") {
            return Err(self.expected("a statement"));
        }
        let target = self.target()?;
        if self.is(";") {
            return Ok(Action::Call(target));
        }
        let class = self.assignment_sign()?;
        let mut sources = Vec::new();
        loop {
            let source = self.source()?;
            let condition = self.after("when", Self::expression)?;
            let goes_on = condition.is_some() && self.eat("else");
            sources.push(Source { condition, ..source });
            if !goes_on {
                return Ok(Action::Assign(Assignment { target: Rc::new(target), class, sources }));
            }
        }
    }

    /// It means the same as a `case` with an assignment in each arm.
    fn selected_assignment(&mut self) -> Result<Action> {
        let subject = self.expression()?;
        self.expect("select")?;
        let has_wildcards = self.eat("?");
        let target = Rc::new(self.target()?);
        let class = self.assignment_sign()?;
        let arms = self.list(",", |this| {
            let start = this.peek().span;
            let action = Action::Assign(Assignment { target: target.clone(), class, sources: vec![this.source()?] });
            let statement = Statement { action, span: this.since(start) };
            this.expect("when")?;
            Ok(Guarded { condition: this.choices()?, value: vec![statement] })
        })?;
        Ok(Action::Case(Case { subject, has_wildcards, arms }))
    }

    /// What is assigned, or else a call, whose arguments may be.
    fn target(&mut self) -> Result<Expr> {
        let target = if self.is("(") { self.parenthesised()? } else { self.long_name()? };
        let parts = match &target.form {
            Form::Aggregate(parts) => &parts[..],
            Form::Apply(_, arguments) if self.is(";") => arguments,
            _ => &[],
        };
        let roots = parts.iter().map(|part| &part.value).chain([&target]).filter_map(Expr::root);
        self.assigned.extend(roots.map(|root| root.key.clone()));
        Ok(target)
    }

    fn assignment_sign(&mut self) -> Result<Class> {
        if self.eat(":=") {
            return Ok(Class::Variable);
        } else if !self.eat("<=") {
            return Err(self.expected("`<=` or `:=`"));
        } else if self.is("guarded") {
            return Err(self.unsupported("guarded assignments"));
        }
        self.after("reject", Self::expression)?;
        if self.is_any(&["transport", "inertial"]) {
            self.next();
        }
        Ok(Class::Signal)
    }

    /// With no condition.
    fn source(&mut self) -> Result<Source> {
        let value = (!self.eat("unaffected")).then(|| self.expression()).transpose()?;
        let delay = self.after("after", Self::expression)?;
        if self.is(",") {
            return Err(self.unsupported("waveforms of several values"));
        }
        Ok(Source { value, delay, condition: None })
    }
}
