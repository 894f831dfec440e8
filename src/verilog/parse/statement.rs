//! Procedural statements, and the `if` and `case` that generate blocks share with them.

use super::super::ast::{
    Arm, Assignment, Block, Case, Chain, Choice, Exit, Expr, Form, Inside, Name, Procedural, Repetition, Statement,
    SystemTask, Timed,
};
use super::super::lexer::{Kind, Symbol};
use super::super::operators::Infix;
use super::{Parser, unsupported};
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl::{Matching, Operator, Step, Update};

impl Parser<'_, '_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        self.nested(Self::plain_statement)
    }

    fn plain_statement(&mut self) -> Result<Statement> {
        let mut label = None;
        if self.at_name() && self.following.kind == Kind::Fixed(":") {
            label = Some(self.name()?);
            self.advance();
        }
        if self.at_assertion() {
            self.skip_assertion()?;
            return Ok(Statement::Block(Block::default()));
        }
        if self.at_name() && matches!(self.following.kind, Kind::Name(_)) && self.at_declaration() {
            return Err(Diagnostic::at(self.token.span, "a declaration must come before the statements of its block"));
        }
        if let Some(control) = self.control()? {
            return Ok(Statement::Timed(Box::new(Timed { control, body: self.statement()? })));
        }
        if let Kind::System(symbol) = self.token.kind {
            return self.system_task(symbol);
        }
        let start = self.token.span;
        if matches!(self.following.kind, Kind::Fixed("if" | "case" | "casez" | "casex"))
            && matches!(self.word(), "unique" | "unique0" | "priority")
        {
            self.advance();
        }
        let is_keyword = !self.at_name() || !matches!(self.following.kind, Kind::Fixed("=" | "<=" | "["));
        Ok(match if is_keyword { self.word() } else { "" } {
            ";" => {
                self.advance();
                Statement::Block(Block::default())
            }
            "begin" => self.block(label)?,
            "if" | "case" | "casez" | "casex" => Statement::Choice(Box::new(self.choice(Self::statement)?)),
            "for" | "while" | "repeat" | "foreach" | "do" => self.loop_statement()?,
            "break" | "continue" | "disable" => self.leave()?,
            "forever" => {
                let head = Expr { form: Form::Small(1), span: self.advance().span };
                Statement::Forever(Box::new(Repetition { head, body: self.statement()? }))
            }
            "return" if self.task.is_some() => self.leave()?,
            "return" => {
                self.advance();
                let value = self.expression()?;
                self.expect(";")?;
                Statement::Return(value)
            }
            "assign" => {
                self.advance();
                self.continuous.get_or_insert(start);
                let assignment = self.assignment()?;
                self.expect(";")?;
                Statement::Assign(Box::new(Procedural {
                    assignment,
                    update: Update::AtOnce,
                    continuous: Some(start),
                    control: None,
                }))
            }
            word @ ("deassign" | "force" | "release") => {
                let refusal = unsupported(start, &format!("`{word}` inside a block is"));
                self.skip_through(";")?;
                Statement::Refused(refusal)
            }
            "fork" => return Err(unsupported(start, "`fork` is")),
            _ if self.at_name() && matches!(self.following.kind, Kind::Fixed("(" | ";")) => {
                let name = self.name()?;
                let call = self.arguments(name)?;
                self.expect(";")?;
                Statement::Call(Box::new(call))
            }
            _ if self.at_name() && matches!(self.following.kind, Kind::Name(_)) => {
                return Err(unsupported(start, "an instance inside a procedural block is")
                    .help("instances stand outside `always`"));
            }
            _ if !self.at_name() && !matches!(self.fixed(), "{" | "++" | "--") => {
                return Err(self.expected("a statement"));
            }
            _ => {
                let assignment = self.procedural_assignment()?;
                self.expect(";")?;
                Statement::Assign(Box::new(assignment))
            }
        })
    }

    fn block(&mut self, label: Option<Name>) -> Result<Statement> {
        self.advance();
        let name = self.end_label()?.or(label);
        let contents = |p: &mut Self| {
            let mut block = Block::default();
            p.local_declarations(&mut block.declarations)?;
            while !p.eat("end") {
                block.statements.push(p.statement()?);
            }
            p.end_label()?;
            Ok(Statement::Block(block))
        };
        match name {
            Some(name) => self.leavable(Exit::Named(name.symbol), contents),
            None => contents(self),
        }
    }

    fn system_task(&mut self, symbol: Symbol) -> Result<Statement> {
        let name = Name { symbol, span: self.advance().span };
        let writes = self.stream.symbols[symbol].starts_with("$readmem");
        // A real number that is only printed says nothing about the unit of time.
        let has_reals = self.traits.has_reals;
        let argument = |p: &mut Self| if matches!(p.fixed(), "," | ")") { Ok(None) } else { p.expression().map(Some) };
        let arguments = if self.eat("(") { self.list(")", argument) } else { Ok(Vec::new()) };
        self.traits.has_reals = has_reals;
        self.skip_through(";")?;
        Ok(Statement::System(Box::new(SystemTask { name, writes, arguments })))
    }

    /// `a = b`, `a <= b`, `a += b`, `a++` or `++a`.
    pub(super) fn procedural_assignment(&mut self) -> Result<Procedural> {
        let counts_first = self.counting();
        let target = self.primary()?;
        let mut update = Update::AtOnce;
        let mut control = None;
        let step = match counts_first.or_else(|| self.counting()) {
            Some(step) => step,
            None if matches!(self.fixed(), "=" | "<=") => {
                if self.advance().kind == Kind::Fixed("<=") {
                    update = Update::AtEnd;
                }
                control = self.control()?;
                return Ok(Procedural {
                    assignment: Assignment { target, value: self.expression()? },
                    update,
                    continuous: None,
                    control,
                });
            }
            None => {
                let operator = self.fixed().strip_suffix('=').and_then(Infix::spelled);
                let Some(operator @ Infix::Word(_)) = operator else { return Err(self.expected("`=`")) };
                let span = self.advance().span;
                control = self.control()?;
                Step { operator, span, operand: self.expression()? }
            }
        };
        let chain = Chain { first: target.clone(), steps: vec![step] };
        let value = Expr { form: Form::Chain(Box::new(chain)), span: target.span.to(self.previous) };
        Ok(Procedural { assignment: Assignment { target, value }, update, continuous: None, control })
    }

    /// The `++` or `--` that stands here, as a step by 1.
    fn counting(&mut self) -> Option<Step<Infix, Expr>> {
        let operator = match self.fixed() {
            "++" => Operator::Add,
            "--" => Operator::Subtract,
            _ => return None,
        };
        let span = self.advance().span;
        Some(Step { operator: Infix::Word(operator), span, operand: Expr { form: Form::Small(1), span } })
    }

    /// An `if` or a `case` whose arms `body` parses.
    pub(super) fn choice<T>(&mut self, body: fn(&mut Self) -> Result<T>) -> Result<Choice<T>> {
        let mut choice = Choice { case: None, arms: Vec::new(), otherwise: None };
        let matching = match self.fixed() {
            "case" => Matching::Exact,
            "casez" => Matching::IgnoringZ,
            "casex" => Matching::IgnoringXAndZ,
            _ => {
                while self.eat("if") {
                    choice.arms.push(Arm { labels: vec![self.parenthesised()?], body: body(self)? });
                    if !self.eat("else") {
                        return Ok(choice);
                    }
                }
                return Ok(Choice { otherwise: Some(body(self)?), ..choice });
            }
        };
        self.advance();
        let subject = self.parenthesised()?;
        let is_inside = self.eat_word("inside");
        while !self.eat("endcase") {
            if choice.otherwise.is_none() && self.eat("default") {
                self.eat(":");
                choice.otherwise = Some(body(self)?);
            } else if is_inside {
                // Each arm is then an `else if`.
                let start = self.token.span;
                let inside = Inside { subject: subject.clone(), members: self.list(":", Self::set_member)? };
                let condition = self.ending_here(start, Form::Inside(Box::new(inside)));
                choice.arms.push(Arm { labels: vec![condition], body: body(self)? });
            } else {
                choice.arms.push(Arm { labels: self.list(":", Self::expression)?, body: body(self)? });
            }
        }
        choice.case = (!is_inside).then_some(Case { subject, matching });
        Ok(choice)
    }
}
