//! What stands in braces: concatenations, streams, assignment patterns and the sets of `inside`.

use super::super::ast::{Entry, Expr, Form, Key, Name, Pattern, Range, Replication, Stream};
use super::Parser;
use crate::diagnostic::Result;

impl Parser<'_, '_> {
    pub(super) fn braces(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        let form = if matches!(self.fixed(), "<<" | ">>") { self.stream()? } else { self.concatenation()? };
        Ok(self.ending_here(start, form))
    }

    fn concatenation(&mut self) -> Result<Form> {
        let first = self.expression()?;
        if self.fixed() == "{" {
            let value = self.nested(Self::braces)?;
            self.expect("}")?;
            return Ok(Form::Replication(Box::new(Replication { count: first, value })));
        }
        let mut parts = vec![first];
        while self.eat(",") {
            parts.push(self.expression()?);
        }
        self.expect("}")?;
        Ok(Form::Concatenation(parts.into()))
    }

    fn stream(&mut self) -> Result<Form> {
        let reverses = self.fixed() == "<<";
        self.advance();
        let slice = if self.fixed() == "{" { None } else { Some(self.expression()?) };
        self.expect("{")?;
        let parts = self.list("}", Self::expression)?;
        self.expect("}")?;
        Ok(Form::Stream(Box::new(Stream { reverses, slice, parts })))
    }

    /// From the `'` of `'{...}`. `of` is the type before it.
    pub(super) fn pattern(&mut self, of: Option<Name>) -> Result<Expr> {
        let mark = self.advance().span;
        self.expect("{")?;
        let mut pattern = Pattern { of, count: None, entries: vec![self.entry()?] };
        if matches!(pattern.entries[0].key, Key::Position) && self.eat("{") {
            pattern.count = pattern.entries.pop().map(|count| count.value);
            pattern.entries = self.list("}", |p| Ok(Entry { key: Key::Position, value: p.expression()? }))?;
        }
        while pattern.count.is_none() && self.eat(",") {
            pattern.entries.push(self.entry()?);
        }
        self.expect("}")?;
        Ok(self.ending_here(of.map_or(mark, |name| name.span), Form::Pattern(Box::new(pattern))))
    }

    fn entry(&mut self) -> Result<Entry> {
        if self.eat("default") {
            self.expect(":")?;
            return Ok(Entry { key: Key::Default, value: self.expression()? });
        }
        let first = self.expression()?;
        if self.eat(":") {
            Ok(Entry { key: Key::Written(first), value: self.expression()? })
        } else {
            Ok(Entry { key: Key::Position, value: first })
        }
    }

    /// A value, or `[low:high]`.
    pub(super) fn set_member(&mut self) -> Result<Range> {
        if !self.eat("[") {
            return Ok(Range { first: self.expression()?, second: None });
        }
        let first = self.expression()?;
        self.expect(":")?;
        let second = Some(self.expression()?);
        self.expect("]")?;
        Ok(Range { first, second })
    }
}
