//! Tokens to the syntax tree, by recursive descent.

mod concurrent;
mod declaration;
mod expression;
mod literal;
mod sequential;
mod unit;

use foldhash::HashSet;

use super::ast::{Expr, Key, Name, Traits, Unit};
use super::lexer::{self, Kind, Token};
use crate::diagnostic::{Diagnostic, Result, Source, Span, words};
use crate::limits;
use crate::limits::Deadline;

struct Parser {
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    /// Of the unit that is being read.
    traits: Traits,
    /// By the process or subprogram that is being read.
    assigned: HashSet<Key>,
    /// The subprograms that the unit has declared with no body.
    announced: Vec<Name>,
}

/// What a file holds.
pub(super) struct File {
    pub units: Vec<Unit>,
    /// The first fault that lies outside any unit.
    pub fault: Option<Diagnostic>,
}

pub(super) fn file(source: &Source) -> Result<File> {
    Parser::new(source)?.file()
}

/// `name=value`
pub(super) fn lone_generic(source: &Source) -> Result<(Name, Expr)> {
    let mut parser = Parser::new(source)?;
    let name = parser.name()?;
    parser.expect("=")?;
    let value = parser.expression()?;
    if parser.peek().kind == Kind::End { Ok((name, value)) } else { Err(parser.expected("the end of the value")) }
}

impl Parser {
    fn new(source: &Source) -> Result<Parser> {
        let tokens = lexer::tokens(source)?;
        Ok(Parser {
            tokens,
            at: 0,
            depth: 0,
            traits: Traits::default(),
            assigned: HashSet::default(),
            announced: Vec::new(),
        })
    }

    fn ahead(&self, count: usize) -> &Token {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn next(&mut self) -> Token {
        let token = self.peek().clone();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    fn is(&self, fixed: &str) -> bool {
        self.peek().is(fixed)
    }

    fn is_any(&self, fixed: &[&str]) -> bool {
        fixed.iter().any(|fixed| self.is(fixed))
    }

    fn eat(&mut self, fixed: &str) -> bool {
        let found = self.is(fixed);
        self.at += usize::from(found);
        found
    }

    /// Takes a word that only VHDL-2008 reserves.
    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek().kind == Kind::Identifier && *self.peek().text == *word;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, fixed: &str) -> Result<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let Token { kind, text, span } = self.peek();
        let found = match kind {
            Kind::End => "the end of the file".into(),
            Kind::Bad if text.starts_with("/*") => "a comment that is never closed".into(),
            Kind::Bad if text.starts_with('"') => "a string that is never closed".into(),
            _ => format!("`{}`", words::clip(text)),
        };
        let error = Diagnostic::at(*span, format!("expected {what}, and found {found}"));
        match self.at.checked_sub(1).filter(|_| what == "`;`") {
            Some(before) => error.label(self.tokens[before].span, "a `;` may be missing after this"),
            None => error,
        }
    }

    fn unsupported(&self, what: &str) -> Diagnostic {
        Diagnostic::unsupported(self.peek().span, format!("{what} are not supported"))
    }

    fn name(&mut self) -> Result<Name> {
        if !self.peek().is_name() {
            return Err(self.expected("a name"));
        }
        let Token { text, span, .. } = self.next();
        Ok(Name { key: text, span })
    }

    /// The `label :` before a statement.
    fn label(&mut self) -> Option<Name> {
        let name = self.ahead(1).is(":").then(|| self.name().ok()).flatten()?;
        self.next();
        Some(name)
    }

    fn list<T>(&mut self, separator: &str, mut each: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = vec![each(self)?];
        while self.eat(separator) {
            all.push(each(self)?);
        }
        Ok(all)
    }

    /// What `parse` reads, if `fixed` comes first.
    fn after<T>(&mut self, fixed: &str, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(fixed).then(|| parse(self)).transpose()
    }

    /// `end`, these words, perhaps a name, and `;`.
    fn end(&mut self, words: &[&str]) -> Result<()> {
        self.expect("end")?;
        words.iter().try_for_each(|word| self.expect(word))?;
        self.closing_name()
    }

    /// Like [`end`](Self::end), where the words may be left out.
    fn end_maybe(&mut self, words: &[&str]) -> Result<()> {
        self.expect("end")?;
        words.iter().for_each(|word| _ = self.eat(word));
        self.closing_name()
    }

    fn closing_name(&mut self) -> Result<()> {
        if self.peek().is_name() || self.peek().kind == Kind::Text {
            self.next();
        }
        self.expect(";")
    }

    /// Passes over everything up to and including `fixed`.
    fn skip_past(&mut self, fixed: &str) -> Result<()> {
        while !self.is(fixed) && !matches!(self.peek().kind, Kind::End | Kind::Bad) {
            self.next();
        }
        self.expect(fixed)
    }

    fn too_deep(&self) -> Diagnostic {
        Diagnostic::past_limit(self.peek().span, format!("this is nested more than {} deep", limits::NESTING))
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= limits::NESTING {
            return Err(self.too_deep());
        }
        if self.at.is_multiple_of(61) {
            Deadline::current().check()?;
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }
}
