//! Expressions.

use super::super::ast::{Call, Cast, Chain, Conditional, Expr, Form, Member, Name, Part, Replication, Select};
use super::super::lexer::Kind;
use super::super::operators::{Infix, Prefix};
use super::{Parser, literal, unsupported};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::rtl::{Guarded, Step};

impl Parser<'_, '_> {
    fn ending_here(&self, start: Span, form: Form) -> Expr {
        Expr { form, span: start.to(self.previous) }
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        let start = self.token.span;
        let mut arms = Vec::new();
        let mut last = self.operators(1)?;
        while self.eat("?") {
            let value = self.nested(Self::expression)?;
            self.expect(":")?;
            arms.push(Guarded { condition: std::mem::replace(&mut last, self.operators(1)?), value });
        }
        if arms.is_empty() {
            return Ok(last);
        }
        Ok(self.ending_here(start, Form::Conditional(Box::new(Conditional { arms, otherwise: last }))))
    }

    pub(super) fn parenthesised(&mut self) -> Result<Expr> {
        self.expect("(")?;
        let inner = self.nested(Self::expression)?;
        self.expect(")").map(|()| inner)
    }

    /// Operands joined by operators that bind at least as tightly as `lowest`.
    fn operators(&mut self, lowest: u8) -> Result<Expr> {
        let start = self.token.span;
        let mut first = self.unary()?;
        while let Some(level) = Infix::spelled(self.fixed()).map(Infix::precedence).filter(|&level| level >= lowest) {
            let mut steps = Vec::with_capacity(1);
            while let Some(operator) = Infix::spelled(self.fixed()).filter(|operator| operator.precedence() == level) {
                steps.push(Step { operator, span: self.advance().span, operand: self.operators(level + 1)? });
            }
            first = self.ending_here(start, Form::Chain(Box::new(Chain { first, steps })));
        }
        Ok(first)
    }

    fn unary(&mut self) -> Result<Expr> {
        let Some(operator) = Prefix::spelled(self.fixed()) else { return self.primary() };
        let start = self.advance().span;
        let operand = self.nested(Self::unary)?;
        Ok(self.ending_here(start, Form::Unary(operator, Box::new(operand))))
    }

    pub(super) fn primary(&mut self) -> Result<Expr> {
        let start = self.token.span;
        let number =
            |form: Result<Form, String>, end: Span| form.map_err(|message| Diagnostic::at(start.to(end), message));
        let form = match (self.token.kind, self.following.kind) {
            (Kind::Name(symbol) | Kind::System(symbol), Kind::Fixed("(")) => {
                return self.call(Name { symbol, span: start });
            }
            (Kind::Fixed(sign @ ("signed" | "unsigned")), Kind::Fixed("'")) => {
                self.advance();
                let symbol = self.stream.symbols.intern(&format!("${sign}"));
                return self.call(Name { symbol, span: start });
            }
            (Kind::Fixed(word @ "integer"), Kind::Fixed("'")) => Form::Name(self.stream.symbols.intern(word)),
            (Kind::Name(symbol) | Kind::System(symbol), _) => Form::Name(symbol),
            (Kind::Digits(size), Kind::Based(digits)) => {
                self.advance();
                number(literal::based(Some(&self.stream.symbols[size]), &self.stream.symbols[digits]), self.token.span)?
            }
            (Kind::Digits(_), _) => number(literal::decimal(self.word()), start)?,
            (Kind::Based(_), _) => number(literal::based(None, self.word()), start)?,
            (Kind::Real(_), _) => {
                self.traits.has_reals = true;
                Form::Real(self.word().replace('_', "").parse().unwrap_or(f64::INFINITY))
            }
            (Kind::Text(text), _) => literal::string(&self.stream.symbols[text]),
            (Kind::Fixed("("), _) => return self.parenthesised().and_then(|inner| self.suffixes(inner)),
            (Kind::Fixed("{"), _) => return self.nested(Self::braces),
            (Kind::Fixed("'"), Kind::Fixed("{")) => return Err(unsupported(start, "assignment patterns are")),
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        self.suffixes(self.ending_here(start, form))
    }

    fn call(&mut self, name: Name) -> Result<Expr> {
        self.advance();
        let arguments = self.arguments()?;
        self.suffixes(self.ending_here(name.span, Form::Call(Box::new(Call { name, arguments }))))
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.expect("(")?;
        if self.fixed() == "." {
            return Err(unsupported(self.token.span, "passing arguments by name is"));
        }
        if self.eat(")") { Ok(Vec::new()) } else { self.nested(|p| p.list(")", Self::expression)) }
    }

    /// Selects, members and casts.
    fn suffixes(&mut self, mut base: Expr) -> Result<Expr> {
        for _ in 0..limits::NESTING {
            let start = base.span;
            let form = if self.eat("[") {
                let index = self.nested(Self::expression)?;
                let part = self.part()?.map(Box::new);
                self.expect("]")?;
                Form::Select(Box::new(Select { base, index, part }))
            } else if self.eat(".") {
                Form::Member(Box::new(Member { block: base, name: self.name()? }))
            } else if self.eat("'") {
                let value = self.parenthesised()?;
                return Ok(self.ending_here(start, Form::Cast(Box::new(Cast { to: base, value }))));
            } else {
                return Ok(base);
            };
            base = self.ending_here(start, form);
        }
        Err(Diagnostic::past_limit(base.span, format!("this is nested more than {} deep", limits::NESTING)))
    }

    fn part(&mut self) -> Result<Option<Part>> {
        let part = match self.fixed() {
            ":" => Part::To,
            "+:" => Part::Up,
            "-:" => Part::Down,
            _ => return Ok(None),
        };
        self.advance();
        Ok(Some(part(self.nested(Self::expression)?)))
    }

    fn braces(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        if matches!(self.fixed(), "<<" | ">>") {
            return Err(unsupported(self.token.span, "streaming operators are"));
        }
        let first = self.expression()?;
        let form = if self.fixed() == "{" {
            let repeated = self.nested(Self::braces)?;
            self.expect("}").map(|()| Form::Replication(Box::new(Replication { count: first, value: repeated })))?
        } else {
            let rest = if self.eat(",") {
                self.list("}", Self::expression)?
            } else {
                self.expect("}").map(|()| Vec::new())?
            };
            Form::Concatenation([first].into_iter().chain(rest).collect())
        };
        Ok(self.ending_here(start, form))
    }
}
