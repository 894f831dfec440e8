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
    /// Whether there is a space in or before its subscript.
    pub is_spaced: bool,
    pub span: Span,
}

impl Slice<'_> {
    pub fn constant(&self) -> Option<bool> {
        self.name.parse().ok()
    }
}

/// `pin=wire`, where the pin is the part's own.
pub(super) struct Connection<'a> {
    pub pin: Slice<'a>,
    pub wire: Slice<'a>,
}

pub(super) struct Part<'a> {
    pub chip: &'a str,
    pub connections: Vec<Connection<'a>>,
    pub trailing_comma: Option<Span>,
    pub span: Span,
}

pub(super) struct Pin<'a> {
    pub name: &'a str,
    pub width: usize,
}

pub(super) struct Chip<'a> {
    pub name: &'a str,
    pub inputs: Vec<Pin<'a>>,
    pub outputs: Vec<Pin<'a>>,
    pub parts: Vec<Part<'a>>,
    /// The built-in chip that it stands for, in place of parts.
    pub built_in: Option<&'a str>,
    /// `PARTS :`, if it is written so.
    pub split_keyword: Option<Span>,
}

struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a, Token>,
    token: &'a str,
    previous: &'a str,
}

pub(super) fn chip(source: &Source) -> Result<Chip<'_>> {
    let mut parser = Parser { source, lexer: Token::lexer(&source.text), token: "", previous: "" };
    parser.take();
    parser.expect("CHIP")?;
    let name = parser.name()?;
    parser.expect("{")?;
    let inputs = parser.pins("IN")?;
    let outputs = parser.pins("OUT")?;
    let mut chip = Chip { name, inputs, outputs, parts: Vec::new(), built_in: None, split_keyword: None };
    if parser.eat("BUILTIN") {
        chip.built_in = Some(if parser.token == ";" { name } else { parser.name()? });
        parser.expect(";")?;
    } else {
        parser.expect("PARTS")?;
        if !parser.is_adjacent() {
            chip.split_keyword = Some(source.span_of(parser.previous).to(source.span_of(parser.token)));
        }
        parser.expect(":")?;
    }
    while !parser.eat("}") {
        chip.parts.push(parser.part()?);
    }
    if parser.token.is_empty() { Ok(chip) } else { Err(parser.expected("the end of the file")) }
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> &'a str {
        let text = &self.source.text;
        let at_end = || &text[text.trim_end().len()..][..0];
        self.previous = self.token;
        self.token = if self.lexer.next().is_some() { self.lexer.slice() } else { at_end() };
        self.previous
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_there = self.token == token;
        if is_there {
            self.take();
        }
        is_there
    }

    /// Whether the token follows the one before with nothing between them.
    fn is_adjacent(&self) -> bool {
        self.source.span_of(self.token).follows(self.source.span_of(self.previous))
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

    /// Items with commas between them, up to `close`, which is left.
    fn list<T>(&mut self, close: &str, parse: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        while self.token != close {
            all.push(parse(self)?);
            if !self.eat(",") && self.token != close {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(all)
    }

    fn pins(&mut self, keyword: &str) -> Result<Vec<Pin<'a>>> {
        if !self.eat(keyword) {
            return Ok(Vec::new());
        }
        let pins = self.list(";", Self::pin)?;
        self.expect(";")?;
        Ok(pins)
    }

    fn pin(&mut self) -> Result<Pin<'a>> {
        let mut pin = Pin { name: self.name()?, width: 1 };
        if self.eat("[") {
            pin.width = self.number(1)?;
            self.expect("]")?;
        }
        Ok(pin)
    }

    fn part(&mut self) -> Result<Part<'a>> {
        let start = self.source.span_of(self.token);
        if self.token == "CLOCKED" {
            return Err(Diagnostic::unsupported(
                start,
                "this chip is clocked, and only combinational circuits are supported",
            ));
        }
        let chip = self.name()?;
        self.expect("(")?;
        let connections = self.list(")", Self::connection)?;
        let trailing_comma = (self.previous == ",").then(|| self.source.span_of(self.previous));
        self.expect(")")?;
        let span = start.to(self.source.span_of(self.token));
        self.expect(";")?;
        Ok(Part { chip, connections, trailing_comma, span })
    }

    fn connection(&mut self) -> Result<Connection<'a>> {
        let pin = self.slice()?;
        self.expect("=")?;
        Ok(Connection { pin, wire: self.slice()? })
    }

    fn slice(&mut self) -> Result<Slice<'a>> {
        let name = self.name()?;
        let mut slice = Slice { name, bits: None, is_spaced: false, span: self.source.span_of(name) };
        let start = self.lexer.span().start;
        let is_apart = !self.is_adjacent();
        if self.eat("[") {
            let low = self.number(0)?;
            let high = if self.eat("..") { self.number(low)? } else { low };
            let end = self.lexer.span().end;
            slice.span = slice.span.to(self.source.span_of(self.token));
            self.expect("]")?;
            slice.bits = Some(low..high + 1);
            slice.is_spaced = is_apart || self.source.text[start..end].contains(char::is_whitespace);
        }
        Ok(slice)
    }
}
