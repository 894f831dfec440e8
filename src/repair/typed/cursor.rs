//! Walking over tokens to make an outline. What is not understood is passed over, and so is never edited.

use std::ops::Range;

use foldhash::HashSet;

use super::dialect::Dialect;
use super::outline::{Bound, Expr, Form, Kind, Select, Slot, Statement, Unit};
use super::tokens::{self, Token};

/// Nobody types brackets deeper than this.
const DEPTH: usize = 40;

pub(super) struct Cursor<'a> {
    pub text: &'a str,
    dialect: &'a dyn Dialect,
    pub tokens: Vec<Token>,
    pub at: usize,
    depth: usize,
    /// Where calls and indices look alike: the names, in lower case, that can be indexed.
    pub objects: Option<HashSet<String>>,
    pub units: Vec<Unit>,
    pub is_procedural: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, dialect: &'a dyn Dialect) -> Cursor<'a> {
        let tokens = tokens::split(text, dialect);
        Cursor { text, dialect, tokens, at: 0, depth: 0, objects: None, units: Vec::new(), is_procedural: false }
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    /// The text of the token so far ahead; empty past the end.
    pub fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |token| &self.text[token.range.clone()])
    }

    pub fn is_name(&self, ahead: usize) -> bool {
        self.tokens.get(self.at + ahead).is_some_and(|token| token.kind == tokens::Kind::Name)
    }

    pub fn is(&self, word: &str) -> bool {
        self.dialect.same(self.peek(0), word)
    }

    /// Where the next token starts.
    pub fn start(&self) -> usize {
        self.tokens.get(self.at).map_or(self.text.len(), |token| token.range.start)
    }

    /// Where the last token ended.
    pub fn end(&self) -> usize {
        self.tokens[..self.at].last().map_or(0, |token| token.range.end)
    }

    pub fn take(&mut self) -> Range<usize> {
        let range = self.tokens.get(self.at).map_or(self.text.len()..self.text.len(), |token| token.range.clone());
        self.at = self.tokens.len().min(self.at + 1);
        range
    }

    pub fn eat(&mut self, word: &str) -> Option<Range<usize>> {
        self.is(word).then(|| self.take())
    }

    /// Passes one token, or all of a pair of brackets.
    pub fn skip(&mut self) {
        let mut open = 0;
        loop {
            match self.peek(0) {
                "(" | "[" | "{" => open += 1,
                ")" | "]" | "}" => open -= 1,
                _ => {}
            }
            self.take();
            if open <= 0 || self.is_at_end() {
                return;
            }
        }
    }

    /// Passes on to just after the next `word`.
    pub fn skip_past(&mut self, word: &str) {
        while !self.is_at_end() && self.eat(word).is_none() {
            self.take();
        }
    }

    pub fn begin_unit(&mut self, name: &str) {
        self.units.push(Unit { name: name.into(), ..Unit::default() });
    }

    /// Notes a statement that began at `start` and has just been passed.
    pub fn note(&mut self, start: usize, kind: Kind) {
        let statement = Statement { range: start..self.end().max(start), kind, is_procedural: self.is_procedural };
        if let Some(unit) = self.units.last_mut() {
            unit.statements.push(statement);
        }
    }

    /// Notes that a statement could be added before the next token.
    pub fn note_slot(&mut self, counter: Option<&str>) {
        let (after, is_procedural) = (self.end(), self.is_procedural);
        if let Some(unit) = self.units.last_mut() {
            let last = unit.statements.last().filter(|last| last.range.end == after);
            let like = last.map_or(after, |last| last.range.start);
            unit.slots.push(Slot { after, like, is_procedural, counter: counter.map(String::from) });
        }
    }

    pub fn expression(&mut self) -> Option<Expr> {
        let mut operands = vec![self.operand()?];
        let mut operators = Vec::new();
        let mut open_choices = 0;
        while self.dialect.precedence(self.peek(0)).is_some() && (!self.is(":") || open_choices > 0) {
            open_choices += i32::from(self.is("?")) - i32::from(self.is(":"));
            operators.push(self.take());
            operands.push(self.operand()?);
        }
        if operators.is_empty() {
            return operands.pop();
        }
        Some(Expr { range: operands[0].range.start..self.end(), form: Form::Chain { operands, operators } })
    }

    pub fn operand(&mut self) -> Option<Expr> {
        if self.depth == DEPTH {
            return None;
        }
        let start = self.start();
        self.depth += 1;
        let form = self.form();
        self.depth -= 1;
        Some(Expr { form: form?, range: start..self.end() })
    }

    fn form(&mut self) -> Option<Form> {
        if self.dialect.is_prefix(self.peek(0)) {
            return Some(Form::Prefixed { operator: self.take(), operand: Box::new(self.operand()?) });
        }
        if self.eat("(").is_some() {
            let mut parts = self.list(")")?;
            return Some(if parts.len() == 1 { Form::Bracketed(Box::new(parts.pop()?)) } else { Form::Call(parts) });
        }
        if self.eat("{").is_some() {
            return self.braces();
        }
        match self.tokens.get(self.at)?.kind {
            tokens::Kind::Literal => {
                self.take();
                Some(Form::Literal)
            }
            tokens::Kind::Name => self.named(),
            tokens::Kind::Keyword | tokens::Kind::Mark => None,
        }
    }

    fn braces(&mut self) -> Option<Form> {
        let first = self.expression()?;
        if self.is("{") {
            let value = self.operand()?;
            self.eat("}")?;
            return Some(Form::Replication { count: Box::new(first), value: Box::new(value) });
        }
        let mut parts = vec![first];
        self.eat(",");
        parts.extend(self.list("}")?);
        Some(Form::Concatenation(parts))
    }

    fn named(&mut self) -> Option<Form> {
        let name = self.take();
        let is_object =
            self.objects.as_ref().is_some_and(|known| known.contains(&self.text[name.clone()].to_lowercase()));
        if !is_object && self.eat("(").is_some() {
            return Some(Form::Call(self.list(")")?));
        }
        let mut selects = Vec::new();
        while self.is(self.dialect.brackets()[0]) {
            selects.push(self.select()?);
        }
        Some(Form::Name { name, selects })
    }

    /// Expressions with commas between them, and then `close`.
    pub fn list(&mut self, close: &str) -> Option<Vec<Expr>> {
        let mut parts = Vec::new();
        while self.eat(close).is_none() {
            parts.push(self.expression()?);
            self.eat(",");
        }
        Some(parts)
    }

    pub fn select(&mut self) -> Option<Select> {
        let [open, close] = self.dialect.brackets();
        let start = self.eat(open)?.start;
        let inner = self.bare_select()?;
        Some(Select { range: start..self.eat(close)?.end, ..inner })
    }

    /// An index or a range with no brackets around it.
    pub fn bare_select(&mut self) -> Option<Select> {
        let first = self.expression()?;
        let mut second = None;
        if [":", "+:", "-:", "..", "to", "downto"].iter().any(|separator| self.is(separator)) {
            second = Some(Bound { separator: self.take(), value: self.expression()? });
        }
        Some(Select { range: first.range.start..self.end(), first, second })
    }
}
