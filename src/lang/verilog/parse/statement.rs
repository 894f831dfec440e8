//! Procedural statements, and the `if`, `case` and `for` that generate blocks share with them.

use super::super::ast::{
    Arm, Assignment, Block, Call, Case, Chain, Choice, Class, Expr, Form, Loop, Name, Procedural, Repetition,
    Statement, SystemTask, Timed,
};
use super::super::lexer::{Kind, Symbol};
use super::super::operators::Infix;
use super::{Parser, unsupported};
use crate::diagnostic::Result;
use crate::rtl::{Matching, Operator, Step, Update};

impl Parser<'_, '_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        self.nested(Self::plain_statement)
    }

    fn plain_statement(&mut self) -> Result<Statement> {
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
            ";" | "assert" => {
                self.skip_through(";")?;
                Statement::Block(Block::default())
            }
            "begin" => Statement::Block(self.block()?),
            "if" | "case" | "casez" | "casex" => Statement::Choice(Box::new(self.choice(Self::statement)?)),
            "for" => Statement::For(Box::new(self.for_loop(Self::statement)?)),
            "while" => Statement::While(self.repetition()?),
            "repeat" => Statement::Repeat(self.repetition()?),
            "forever" => {
                let head = Expr { form: Form::Small(1), span: self.advance().span };
                Statement::Forever(Box::new(Repetition { head, body: self.statement()? }))
            }
            "return" if self.in_task => return Err(unsupported(start, "`return` in a task is")),
            "return" => {
                self.advance();
                let value = self.expression()?;
                self.expect(";")?;
                Statement::Return(value)
            }
            word @ ("assign" | "deassign" | "force" | "release" | "disable" | "break" | "continue") => {
                let refusal = unsupported(start, &format!("`{word}` inside a block is"));
                self.skip_through(";")?;
                Statement::Refused(refusal)
            }
            word @ ("fork" | "do" | "foreach") => return Err(unsupported(start, &format!("`{word}` is"))),
            word @ ("typedef" | "enum" | "struct") => {
                return Err(unsupported(start, &format!("`{word}` inside a block is")));
            }
            _ if self.at_name() && matches!(self.following.kind, Kind::Fixed("(" | ";")) => {
                let name = self.name()?;
                let arguments = if self.fixed() == "(" { self.arguments()? } else { Vec::new() };
                self.expect(";")?;
                Statement::Call(Box::new(Call { name, arguments }))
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

    fn block(&mut self) -> Result<Block> {
        self.advance();
        self.end_label()?;
        let mut block = Block::default();
        while self.at_declaration() {
            block.declarations.push(self.declaration()?);
        }
        while !self.eat("end") {
            block.statements.push(self.statement()?);
        }
        self.end_label()?;
        Ok(block)
    }

    fn repetition(&mut self) -> Result<Box<Repetition>> {
        self.advance();
        Ok(Box::new(Repetition { head: self.parenthesised()?, body: self.statement()? }))
    }

    fn system_task(&mut self, symbol: Symbol) -> Result<Statement> {
        let name = Name { symbol, span: self.advance().span };
        // A real number that is only printed says nothing about the unit of time.
        let has_reals = self.traits.has_reals;
        let argument = |p: &mut Self| if matches!(p.fixed(), "," | ")") { Ok(None) } else { p.expression().map(Some) };
        let arguments = if self.eat("(") { self.list(")", argument) } else { Ok(Vec::new()) };
        self.traits.has_reals = has_reals;
        self.skip_through(";")?;
        Ok(Statement::System(Box::new(SystemTask { name, arguments })))
    }

    /// `a = b`, `a <= b`, `a += b`, `a++` or `++a`.
    fn procedural_assignment(&mut self) -> Result<Procedural> {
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
        Ok(Procedural { assignment: Assignment { target, value }, update, control })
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

    /// A `for` whose body `body` parses.
    pub(super) fn for_loop<T>(&mut self, body: fn(&mut Self) -> Result<T>) -> Result<Loop<T>> {
        self.advance();
        self.expect("(")?;
        let (declared, start) = if self.at_declaration() {
            let mut declaration = self.declaration_of(Class::Variable)?;
            let [declared] = &mut declaration.names[..] else {
                return Err(unsupported(self.previous, "a loop with several variables is"));
            };
            let value = declared.detail.take().and_then(|detail| detail.value).ok_or_else(|| self.expected("`=`"))?;
            let start = Assignment { target: declared.name.into(), value };
            (Some(declaration), start)
        } else {
            (None, self.procedural_assignment()?.assignment)
        };
        self.expect(";")?;
        let condition = self.expression()?;
        self.expect(";")?;
        let step = self.procedural_assignment()?.assignment;
        self.expect(")")?;
        Ok(Loop { declared, start, condition, step, body: body(self)? })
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
        choice.case = Some(Case { subject: self.parenthesised()?, matching });
        if self.word() == "inside" {
            return Err(unsupported(self.token.span, "`case inside` is"));
        }
        while !self.eat("endcase") {
            if choice.otherwise.is_none() && self.eat("default") {
                self.eat(":");
                choice.otherwise = Some(body(self)?);
            } else {
                choice.arms.push(Arm { labels: self.list(":", Self::expression)?, body: body(self)? });
            }
        }
        Ok(choice)
    }
}
