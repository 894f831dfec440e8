//! Delays, and the events and conditions that a procedure waits for.

use super::super::ast::{Control, Expr, Form, Wait};
use super::super::lexer::Kind;
use super::{Parser, unsupported};
use crate::diagnostic::{Diagnostic, Result};
use crate::rtl::{Edge, Event};

impl Parser<'_, '_> {
    /// The `#`, `@` or `wait` that stands here, if one does.
    pub(super) fn control(&mut self) -> Result<Option<Control>> {
        let span = self.token.span;
        let wait = if self.fixed() == "#" {
            Wait::Time(self.delays()?)
        } else if self.eat("@") {
            self.events()?
        } else if self.eat("wait") {
            Wait::Until(self.parenthesised()?)
        } else {
            return Ok(None);
        };
        Ok(Some(Control { wait, span }))
    }

    /// What follows an `@`.
    fn events(&mut self) -> Result<Wait> {
        if self.eat("*") {
            return Ok(Wait::AnyChange);
        }
        if self.eat("(*") {
            return self.expect(")").map(|()| Wait::AnyChange);
        }
        if !self.eat("(") {
            let name = self.name()?;
            return Ok(Wait::Events(vec![Event { edge: None, value: name.into(), span: name.span }]));
        }
        if self.eat("*") {
            return self.expect(")").map(|()| Wait::AnyChange);
        }
        let mut events = vec![self.event()?];
        while self.eat(",") || self.eat("or") {
            events.push(self.event()?);
        }
        self.expect(")").map(|()| Wait::Events(events))
    }

    fn event(&mut self) -> Result<Event<Expr>> {
        let span = self.token.span;
        let edge = match self.fixed() {
            "posedge" => Some(Edge::Rising),
            "negedge" => Some(Edge::Falling),
            "edge" => Some(Edge::Either),
            _ => None,
        };
        if edge.is_some() {
            self.advance();
        }
        Ok(Event { edge, value: self.expression()?, span })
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
        if matches!(&value.form, Form::Select(select) if select.part.is_some()) {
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
