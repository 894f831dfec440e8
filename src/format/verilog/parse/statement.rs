//! Procedural statements, and the `if`, `case` and `for` that generate blocks share with them.

use super::super::ast::{Assignment, Chain, Choice, Class, Expr, Form, Loop, Statement};
use super::super::lexer::Kind;
use super::{Parser, unsupported};
use crate::diagnostic::Result;

impl Parser<'_, '_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        self.nested(Self::plain_statement)
    }

    fn plain_statement(&mut self) -> Result<Statement> {
        let start = self.token.span;
        if matches!(self.following.kind, Kind::Fixed("if" | "case" | "casez" | "casex"))
            && matches!(self.word(), "unique" | "unique0" | "priority")
        {
            self.advance();
        }
        let is_keyword = !self.at_name() || !matches!(self.following.kind, Kind::Fixed("=" | "<=" | "["));
        Ok(match if is_keyword { self.word() } else { "" } {
            ";" => (self.advance(), Statement::Block(Vec::new(), Vec::new())).1,
            "begin" => {
                self.advance();
                self.end_label()?;
                let (mut declarations, mut statements) = (Vec::new(), Vec::new());
                while self.at_declaration() {
                    declarations.push(self.declaration()?);
                }
                while !self.eat("end") {
                    statements.push(self.statement()?);
                }
                self.end_label()?;
                Statement::Block(declarations, statements)
            }
            "if" | "case" | "casez" | "casex" => Statement::Choice(Box::new(self.choice(Self::statement)?)),
            "for" => Statement::For(Box::new((self.loop_header()?, self.statement()?))),
            "while" => (self.advance(), Statement::While(Box::new((self.parenthesised()?, self.statement()?)))).1,
            "repeat" => (self.advance(), Statement::Repeat(Box::new((self.parenthesised()?, self.statement()?)))).1,
            "return" if self.in_task => return Err(unsupported(start, "`return` in a task is")),
            "return" => {
                self.advance();
                let value = self.expression()?;
                self.expect(";").map(|()| Statement::Return(value))?
            }
            "#" => (self.delays()?, Statement::Delayed(start, Box::new(self.statement()?))).1,
            "@" => return Err(unsupported(start, "waiting for an event inside a block is")),
            word if word.starts_with('$') && !word.starts_with("$readmem") || word == "assert" => {
                self.skip_through(";").map(|()| Statement::Block(Vec::new(), Vec::new()))?
            }
            word @ ("assign" | "deassign" | "force" | "release" | "disable" | "break" | "continue" | "$readmemb"
            | "$readmemh") => {
                let refusal = unsupported(start, &format!("`{word}` inside a block is"));
                self.skip_through(";").map(|()| Statement::Unsupported(refusal))?
            }
            word @ ("forever" | "fork" | "wait" | "do" | "foreach") => {
                return Err(unsupported(start, &format!("`{word}` is")));
            }
            word @ ("typedef" | "enum" | "struct") => {
                return Err(unsupported(start, &format!("`{word}` inside a block is")));
            }
            _ if self.at_name() && matches!(self.following.kind, Kind::Fixed("(" | ";")) => {
                let name = self.name()?;
                let arguments = if self.fixed() == "(" { self.arguments()? } else { Vec::new() };
                self.expect(";").map(|()| Statement::Call(Box::new((name, arguments))))?
            }
            _ if self.at_name() && matches!(self.following.kind, Kind::Name(_)) => {
                return Err(unsupported(start, "an instance inside a procedural block is")
                    .help("instances stand outside `always`"));
            }
            _ if !self.at_name() && !matches!(self.fixed(), "{" | "++" | "--") => {
                return Err(self.expected("a statement"));
            }
            _ => {
                let (assignment, blocking, delayed) = self.procedural_assignment()?;
                let statement =
                    self.expect(";").map(|()| Statement::Assign { assignment: Box::new(assignment), blocking })?;
                if delayed { Statement::Delayed(start, Box::new(statement)) } else { statement }
            }
        })
    }

    /// `a = b`, `a <= b`, `a += b`, `a++` or `++a`; whether it blocks, and whether it has a delay.
    fn procedural_assignment(&mut self) -> Result<(Assignment, bool, bool)> {
        let prefix = matches!(self.fixed(), "++" | "--").then(|| self.advance());
        let target = self.primary()?;
        let (operator, span) = match prefix.unwrap_or(self.token) {
            token @ super::Token { kind: Kind::Fixed(text), .. }
                if text.ends_with('=') || matches!(text, "++" | "--") =>
            {
                (text, token.span)
            }
            _ => return Err(self.expected("`=`")),
        };
        if matches!(operator, "==" | "!=" | ">=" | "===" | "!==") {
            return Err(self.expected("`=`"));
        }
        if prefix.is_none() {
            self.advance();
        }
        let delayed = operator.ends_with('=') && !self.delays()?.is_empty();
        let mut value = if operator.ends_with('=') { self.expression()? } else { Expr { form: Form::Small(1), span } };
        if !matches!(operator, "=" | "<=") {
            let chain = Chain { first: target.clone(), rest: vec![(&operator[..operator.len() - 1], span, value)] };
            value = Expr { form: Form::Chain(Box::new(chain)), span: target.span.to(self.previous) };
        }
        Ok((Assignment { target, value }, operator != "<=", delayed))
    }

    pub(super) fn loop_header(&mut self) -> Result<Loop> {
        self.advance();
        self.expect("(")?;
        let (declared, start) = if self.at_declaration() {
            let mut declaration = self.declaration_of(Class::Variable)?;
            let [declared] = &mut declaration.names[..] else {
                return Err(unsupported(self.previous, "a loop with several variables is"));
            };
            let value = declared.detail.take().and_then(|detail| detail.value).ok_or_else(|| self.expected("`=`"))?;
            let target = Expr { form: Form::Name(declared.name.symbol), span: declared.name.span };
            (Some(declaration), Assignment { target, value })
        } else {
            (None, self.procedural_assignment()?.0)
        };
        self.expect(";")?;
        let condition = self.expression()?;
        self.expect(";")?;
        let step = self.procedural_assignment()?.0;
        self.expect(")").map(|()| Loop { declared, start, condition, step })
    }

    /// An `if` or a `case` whose arms `body` parses.
    pub(super) fn choice<T>(&mut self, body: fn(&mut Self) -> Result<T>) -> Result<Choice<T>> {
        let mut choice = Choice { subject: None, arms: Vec::new(), otherwise: None };
        if self.fixed() == "if" {
            while self.eat("if") {
                choice.arms.push((vec![self.parenthesised()?], body(self)?));
                if !self.eat("else") {
                    return Ok(choice);
                }
            }
            return Ok(Choice { otherwise: Some(body(self)?), ..choice });
        }
        let keyword = self.fixed();
        self.advance();
        choice.subject = Some((self.parenthesised()?, keyword));
        if self.word() == "inside" {
            return Err(unsupported(self.token.span, "`case inside` is"));
        }
        while !self.eat("endcase") {
            if choice.otherwise.is_none() && self.eat("default") {
                self.eat(":");
                choice.otherwise = Some(body(self)?);
            } else {
                choice.arms.push((self.list(":", Self::expression)?, body(self)?));
            }
        }
        Ok(choice)
    }
}
