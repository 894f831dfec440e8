//! Expressions.

use super::super::ast::{Call, Cast, Chain, Conditional, Connection, Expr, Form, Inside, Member, Name, Part, Select};
use super::super::lexer::Kind;
use super::super::operators::{Infix, Prefix};
use super::{Parser, literal};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;
use crate::rtl::{Guarded, Step};

impl Parser<'_, '_> {
    pub(super) fn ending_here(&self, start: Span, form: Form) -> Expr {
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
        let first = self.unary()?;
        self.operators_after(start, first, lowest)
    }

    #[inline]
    fn operators_after(&mut self, start: Span, mut first: Expr, lowest: u8) -> Result<Expr> {
        loop {
            if lowest <= Infix::RELATIONAL && self.following.kind == Kind::Fixed("{") && self.eat_word("inside") {
                // The set is read in here, so that a run of them counts as nesting.
                return self.nested(|p| p.inside(first, lowest));
            }
            match Infix::spelled(self.fixed()).map(Infix::precedence) {
                Some(level) if level >= lowest => first = self.run(start, first, level)?,
                _ => return Ok(first),
            }
        }
    }

    /// `first`, and the operators of one precedence that follow it.
    fn run(&mut self, start: Span, first: Expr, level: u8) -> Result<Expr> {
        let mut steps = Vec::with_capacity(1);
        while let Some(operator) = Infix::spelled(self.fixed()).filter(|operator| operator.precedence() == level) {
            steps.push(Step { operator, span: self.advance().span, operand: self.operators(level + 1)? });
        }
        Ok(self.ending_here(start, Form::Chain(Box::new(Chain { first, steps }))))
    }

    /// From the `{` after `inside`, with any operators that follow the set.
    fn inside(&mut self, subject: Expr, lowest: u8) -> Result<Expr> {
        let start = subject.span;
        self.advance();
        let members = self.list("}", Self::set_member)?;
        let first = self.ending_here(start, Form::Inside(Box::new(Inside { subject, members })));
        self.operators_after(start, first, lowest)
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
            (Kind::Name(symbol), Kind::Fixed("'")) if self.peek(2) == Kind::Fixed("{") => {
                self.advance();
                return self.nested(|p| p.pattern(Some(Name { symbol, span: start })));
            }
            (Kind::Name(_), Kind::Fixed("signed" | "unsigned")) if self.at_declaration() => {
                return self.type_as_value();
            }
            (Kind::Name(_), Kind::Name(_) | Kind::Fixed("{")) if self.word() == "struct" => {
                return self.type_as_value();
            }
            (Kind::Fixed("reg" | "integer"), Kind::Fixed("[" | ")" | "," | ";" | "signed" | "unsigned")) => {
                return self.type_as_value();
            }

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
            (Kind::Fixed("{"), _) => return self.nested(Self::braces).and_then(|inner| self.suffixes(inner)),
            (Kind::Fixed("'"), Kind::Fixed("{")) => return self.nested(|p| p.pattern(None)),
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        self.suffixes(self.ending_here(start, form))
    }

    fn type_as_value(&mut self) -> Result<Expr> {
        let start = self.token.span;
        let of = self.nested(Self::lone_type)?;
        Ok(self.ending_here(start, Form::Type(Box::new(of))))
    }

    fn call(&mut self, name: Name) -> Result<Expr> {
        self.advance();
        let call = self.arguments(name)?;
        self.suffixes(self.ending_here(name.span, Form::Call(Box::new(call))))
    }

    /// What follows the name of a routine: nothing, or arguments by position and then by name.
    pub(super) fn arguments(&mut self, name: Name) -> Result<Call> {
        let mut call = Call { name, arguments: Vec::new(), named: Vec::new() };
        if !self.eat("(") || self.eat(")") {
            return Ok(call);
        }
        let argument = |p: &mut Self| {
            if call.named.is_empty() && p.fixed() != "." {
                call.arguments.push(p.expression()?);
                return Ok(());
            }
            p.expect(".")?;
            let name = p.name()?;
            p.expect("(")?;
            let value = if p.fixed() == ")" { None } else { Some(p.expression()?) };
            call.named.push(Connection { name, value });
            p.expect(")")
        };
        self.nested(|p| p.list(")", argument))?;
        Ok(call)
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
}
