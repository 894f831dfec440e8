//! Expressions.

use super::super::ast::{Chain, Expr, Form, Name, Part};
use super::super::lexer::Kind;
use super::{Parser, literal, unsupported};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::limits;

fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "," | ")" | ";" | "]" => return None,
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" | "~^" | "^~" => 4,
        "&" => 5,
        "==" | "!=" | "===" | "!==" => 6,
        "<" | "<=" | ">" | ">=" => 7,
        "<<" | ">>" | "<<<" | ">>>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        "**" => 11,
        _ => return None,
    })
}

impl Parser<'_, '_> {
    fn ending_here(&self, start: Span, form: Form) -> Expr {
        Expr { form, span: start.to(self.previous) }
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        let (start, mut arms) = (self.token.span, Vec::new());
        let mut last = self.operators(1)?;
        while self.eat("?") {
            let value = self.nested(Self::expression)?;
            self.expect(":")?;
            arms.push([std::mem::replace(&mut last, self.operators(1)?), value]);
        }
        Ok(if arms.is_empty() { last } else { self.ending_here(start, Form::Conditional(Box::new((arms, last)))) })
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
        while let Some(level) = precedence(self.fixed()).filter(|&level| level >= lowest) {
            let mut rest = Vec::with_capacity(1);
            while precedence(self.fixed()) == Some(level) {
                rest.push((self.fixed(), self.advance().span, self.operators(level + 1)?));
            }
            first = self.ending_here(start, Form::Chain(Box::new(Chain { first, rest })));
        }
        Ok(first)
    }

    fn unary(&mut self) -> Result<Expr> {
        let operator @ ("~" | "!" | "-" | "+" | "&" | "|" | "^" | "~&" | "~|" | "~^" | "^~") = self.fixed() else {
            return self.primary();
        };
        let start = self.advance().span;
        let operand = self.nested(Self::unary)?;
        Ok(self.ending_here(start, Form::Unary(Box::new((operator, operand)))))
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
        self.suffixes(self.ending_here(name.span, Form::Call(Box::new((name, arguments)))))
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
                let first = self.nested(Self::expression)?;
                let form = match [(":", Part::Range), ("+:", Part::Up), ("-:", Part::Down)]
                    .into_iter()
                    .find(|(mark, _)| self.eat(mark))
                {
                    Some((_, part)) => Form::Part(part, Box::new([base, first, self.nested(Self::expression)?])),
                    None => Form::Index(Box::new([base, first])),
                };
                self.expect("]").map(|()| form)?
            } else if self.eat(".") {
                Form::Member(Box::new((base, self.name()?)))
            } else if self.eat("'") {
                return self.parenthesised().map(|value| self.ending_here(start, Form::Cast(Box::new([base, value]))));
            } else {
                return Ok(base);
            };
            base = self.ending_here(start, form);
        }
        Err(Diagnostic::at(base.span, format!("this is nested more than {} deep", limits::NESTING)))
    }

    fn braces(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        if matches!(self.fixed(), "<<" | ">>") {
            return Err(unsupported(self.token.span, "streaming operators are"));
        }
        let first = self.expression()?;
        let form = if self.fixed() == "{" {
            let repeated = self.nested(Self::braces)?;
            self.expect("}").map(|()| Form::Replication(Box::new([first, repeated])))?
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

    /// `#2` or `#(1, 2)`, if there is one. Of `min:typ:max` the typical one counts.
    pub(super) fn delays(&mut self) -> Result<Box<[Expr]>> {
        if !self.eat("#") {
            return Ok(Box::new([]));
        }
        if self.eat("(") {
            return Ok(self.list(")", Self::typical)?.into());
        }
        let value = match self.token.kind {
            Kind::Name(symbol) => Expr { form: Form::Name(symbol), span: self.advance().span },
            _ => self.primary()?,
        };
        if matches!(value.form, Form::Part(..)) {
            return Err(Diagnostic::at(value.span, "the range goes before the delay"));
        }
        if self.token.span.follows(value.span) && ["s", "ms", "us", "ns", "ps", "fs"].contains(&self.word()) {
            return Err(unsupported(value.span.to(self.token.span), "delays with a unit are")
                .help("set the unit with `timescale"));
        }
        Ok(Box::new([value]))
    }

    pub(super) fn typical(&mut self) -> Result<Expr> {
        let least = self.expression()?;
        if !self.eat(":") {
            return Ok(least);
        }
        let typical = self.expression()?;
        self.expect(":")?;
        self.expression().map(|_| typical)
    }
}
