//! The text of a chip.

use std::ops::Range;

use logos::{FilterResult, Lexer, Logos};

use crate::diagnostic::{Diagnostic, Result, Source, Span, words};
use crate::limits;

fn comment(lexer: &mut Lexer<Token>, end: &str) -> FilterResult<(), ()> {
    let length = lexer.remainder().find(end).map(|at| at + end.len());
    lexer.bump(length.unwrap_or(lexer.remainder().len()));
    if length.is_some() || end == "\n" { FilterResult::Skip } else { FilterResult::Error(()) }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[token("//", |lexer| comment(lexer, "\n"))]
    #[token("/*", |lexer| comment(lexer, "*/"))]
    #[regex(r"[\w-]+|\.\.|[{}()\[\];:,=]")]
    Any,
}

/// A pin or a wire, or some bits of one.
pub(super) struct Slice<'a> {
    pub name: &'a str,
    pub bits: Option<Range<usize>>,
    pub span: Span,
}

pub(super) struct Part<'a> {
    pub chip: &'a str,
    /// The part's own pin, and what it is wired to.
    pub connections: Vec<[Slice<'a>; 2]>,
    pub span: Span,
}

pub(super) struct Chip<'a> {
    pub name: &'a str,
    /// Each with its width.
    pub inputs: Vec<(&'a str, usize)>,
    pub outputs: Vec<(&'a str, usize)>,
    pub parts: Vec<Part<'a>>,
    /// The built-in chip that it stands for, in place of parts.
    pub built_in: Option<&'a str>,
}

struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a, Token>,
    token: &'a str,
}

pub(super) fn chip(source: &Source) -> Result<Chip<'_>> {
    let mut parser = Parser { source, lexer: Token::lexer(&source.text), token: "" };
    parser.take();
    parser.expect("CHIP")?;
    let name = parser.name()?;
    parser.expect("{")?;
    let mut chip =
        Chip { name, inputs: parser.pins("IN")?, outputs: parser.pins("OUT")?, parts: Vec::new(), built_in: None };
    if parser.eat("BUILTIN") {
        chip.built_in = Some(if parser.token == ";" { name } else { parser.name()? });
        parser.expect(";")?;
    } else {
        parser.expect("PARTS")?;
        parser.expect(":")?;
    }
    while !parser.eat("}") {
        if parser.token == "CLOCKED" {
            return Err(Diagnostic::at(
                source.span_of(parser.token),
                "this chip is clocked, and only combinational circuits are supported",
            ));
        }
        let name = parser.name()?;
        parser.expect("(")?;
        let connections =
            parser.list(")", |parser| Ok([parser.slice()?, parser.expect("=").and_then(|()| parser.slice())?]))?;
        chip.parts.push(Part { chip: name, connections, span: source.span_of(name).to(source.span_of(parser.token)) });
        parser.expect(";")?;
    }
    if parser.token.is_empty() { Ok(chip) } else { Err(parser.expected("the end of the file")) }
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> &'a str {
        let next = self
            .lexer
            .next()
            .map_or(&self.source.text[self.source.text.trim_end().len()..][..0], |_| self.lexer.slice());
        std::mem::replace(&mut self.token, next)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.token == token && !self.take().is_empty()
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found =
            if self.token.is_empty() { "the end of the file".into() } else { format!("`{}`", words::clip(self.token)) };
        Diagnostic::at(self.source.span_of(self.token), format!("expected {what}, but found {found}"))
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn name(&mut self) -> Result<&'a str> {
        if self.token.starts_with(|c: char| c.is_alphanumeric() || c == '_') {
            Ok(self.take())
        } else {
            Err(self.expected("a name"))
        }
    }

    fn number(&mut self, least: usize) -> Result<usize> {
        let number = self.token.parse().ok().filter(|number| (least..=limits::BUS_BITS).contains(number));
        let number = number
            .ok_or_else(|| self.expected(&format!("a number from {least} to {}", words::grouped(limits::BUS_BITS))))?;
        self.take();
        Ok(number)
    }

    fn list<T>(&mut self, close: &str, parse: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        while !self.eat(close) {
            all.push(parse(self)?);
            if !self.eat(",") && self.token != close {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(all)
    }

    fn pins(&mut self, keyword: &str) -> Result<Vec<(&'a str, usize)>> {
        let pin = |parser: &mut Self| {
            Ok((parser.name()?, if parser.eat("[") { (parser.number(1)?, parser.expect("]")?).0 } else { 1 }))
        };
        if self.eat(keyword) { self.list(";", pin) } else { Ok(Vec::new()) }
    }

    fn slice(&mut self) -> Result<Slice<'a>> {
        let name = self.name()?;
        let mut slice = Slice { name, bits: None, span: self.source.span_of(name) };
        if self.eat("[") {
            let low = self.number(0)?;
            slice.bits = Some(low..1 + if self.eat("..") { self.number(low)? } else { low });
            slice.span = slice.span.to(self.source.span_of(self.token));
            self.expect("]")?;
        }
        Ok(slice)
    }
}
