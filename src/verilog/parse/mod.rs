//! A recursive-descent parser. A module that it cannot read is set aside with its error, and the rest go on.

mod assertion;
mod braces;
mod continuous;
mod declaration;
mod expression;
mod item;
mod literal;
mod loops;
mod package;
mod statement;
mod timing;
mod types;

use std::collections::VecDeque;

use foldhash::HashSet;

use super::ast::{Assignment, Connection, Declaration, Expr, Module, Name, Traits, Unit};
use super::keywords;
use super::lexer::{Kind, Symbol, Token};
use super::preprocess::Preprocessor;
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;
use crate::rtl::Lifetime;

struct Parser<'p, 's> {
    stream: &'p mut Preprocessor<'s>,
    token: Token,
    following: Token,
    /// What has been looked at beyond that.
    ahead: VecDeque<Token>,
    previous: Span,
    /// An error of the preprocessor, after which the file seems to end.
    fatal: Option<Diagnostic>,
    depth: usize,
    traits: Traits,
    /// The members of the enumerations in the declaration that is being read, which are declared before it.
    enumerated: Vec<Declaration>,
    /// The names of the functions and tasks so far.
    routines: HashSet<Symbol>,
    /// The task that is being read.
    task: Option<Symbol>,
    enclosing: Vec<loops::Enclosing>,
    /// How many have been skipped.
    assertions: usize,
    /// The first `assign` inside the process or routine that is being read.
    continuous: Option<Span>,
}

/// What `parse` makes of the file that `stream` has just opened.
fn whole<T>(stream: &mut Preprocessor, parse: impl FnOnce(&mut Parser) -> Result<T>) -> Result<T> {
    let end = Token { kind: Kind::End, span: Span::NONE };
    let mut parser = Parser {
        stream,
        token: end,
        following: end,
        previous: Span::NONE,
        fatal: None,
        depth: 0,
        traits: Traits::default(),
        ahead: VecDeque::new(),
        enumerated: Vec::new(),
        routines: HashSet::default(),
        task: None,
        enclosing: Vec::new(),
        assertions: 0,
        continuous: None,
    };
    parser.advance();
    parser.advance();
    let parsed = parse(&mut parser);
    parser.fatal.map_or(parsed, Err)
}

/// The modules, primitives and packages of a file.
pub(super) fn modules(stream: &mut Preprocessor) -> Result<Vec<Module>> {
    whole(stream, |parser| parser.file())
}

/// A text that is one expression.
pub(super) fn lone_expression(stream: &mut Preprocessor) -> Result<Expr> {
    whole(stream, |parser| {
        let expr = parser.expression()?;
        parser.expect_end().map(|()| expr)
    })
}

/// A text that is `name=value`. The names from packages in it are added to the traits of its `user`.
pub(super) fn lone_parameter(stream: &mut Preprocessor, user: &mut Traits) -> Result<Connection> {
    whole(stream, |parser| {
        let name = parser.name()?;
        parser.expect("=")?;
        let value = Some(parser.expression()?);
        parser.expect_end()?;
        user.scoped.extend(&parser.traits.scoped);
        Ok(Connection { name, value })
    })
}

/// A text that is what follows `assign`, with or without that word and the `;`.
pub(super) fn lone_assignments(stream: &mut Preprocessor) -> Result<Vec<Assignment>> {
    whole(stream, |parser| {
        parser.eat("assign");
        let mut all = vec![parser.assignment()?];
        while parser.eat(",") {
            all.push(parser.assignment()?);
        }
        while parser.eat(";") {}
        parser.expect_end().map(|()| all)
    })
}

fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::unsupported(span, format!("{what} not supported"))
}

impl Parser<'_, '_> {
    fn file(&mut self) -> Result<Vec<Module>> {
        let mut modules = Vec::new();
        let mut shared = Vec::new();
        while self.token.kind != Kind::End {
            // What has been imported outside any module holds in all that follow.
            let imports = self.traits.scoped.clone();
            let is_shared = self.at_import() || self.at_declaration();
            match self.word() {
                "module" | "macromodule" | "primitive" => {
                    let mut module = self.module()?;
                    module.items.splice(..0, shared.iter().cloned());
                    modules.push(module);
                    self.traits.scoped = imports;
                }
                "package" => {
                    modules.push(self.package()?);
                    self.traits.scoped = imports;
                }
                ";" | "virtual" => _ = self.advance(),
                "timeunit" | "timeprecision" | "bind" => self.skip_through(";")?,
                word @ ("interface" | "class" | "program" | "checker") => {
                    let end = format!("end{word}");
                    self.skip_through(&end)?;
                    self.end_label()?;
                    self.traits.scoped = imports;
                }
                "function" | "task" => self.shared_item(&mut shared)?,
                "parameter" | "localparam" | "typedef" | "const" | "import" if is_shared => {
                    self.shared_item(&mut shared)?
                }
                _ => {
                    return Err(modules.pop().and_then(|last| last.error).unwrap_or_else(|| self.expected("`module`")));
                }
            }
        }
        Ok(modules)
    }

    fn module(&mut self) -> Result<Module> {
        let settings = self.stream.settings;
        let keyword = self.advance();
        let is_primitive = keyword.kind == Kind::Fixed("primitive");
        let end = if is_primitive { "endprimitive" } else { "endmodule" };
        let mut module = Module {
            unit: Unit::Module,
            lifetime: self.lifetime().unwrap_or_default(),
            name: self.name()?,
            span: keyword.span,
            ports: Vec::new(),
            items: Vec::new(),
            table: is_primitive.then(Vec::new),
            settings,
            traits: Traits::default(),
            error: None,
        };
        self.depth = 0;
        self.enumerated.clear();
        module.error = self.module_body(&mut module, end).err();
        if module.error.is_some() {
            self.recover(end);
        }
        self.end_label()?;
        module.span = keyword.span.to(self.previous);
        module.traits = std::mem::take(&mut self.traits);
        module.items.shrink_to_fit();
        Ok(module)
    }

    /// Skips the rest of a module, noting what tells whether it is a test bench and what it may use.
    fn recover(&mut self, end: &str) {
        while !matches!(self.token.kind, Kind::End | Kind::Fixed("module")) && !self.eat(end) {
            match (self.advance().kind, self.token.kind) {
                (Kind::Name(module), Kind::Name(_) | Kind::Fixed("#")) => {
                    self.traits.uses.entry(module).or_insert(self.previous);
                }
                (Kind::Fixed("initial"), _) => self.traits.has_initial = true,
                (Kind::Fixed(word @ ("task" | "function")), _) => _ = self.skip_through(&format!("end{word}")),
                (Kind::Fixed("input"), _) => self.traits.has_inputs = true,
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn advance(&mut self) -> Token {
        let passed = self.token;
        self.previous = passed.span;
        self.token = self.following;
        self.following = self.fetch();
        if matches!(self.following.kind, Kind::Fixed("::")) {
            self.join_scoped_name();
        }
        passed
    }

    /// Takes the token after `following`.
    #[inline(always)]
    fn fetch(&mut self) -> Token {
        self.ahead.pop_front().unwrap_or_else(|| self.read_on())
    }

    #[inline(always)]
    fn read_on(&mut self) -> Token {
        if self.fatal.is_none() {
            match self.stream.next() {
                Ok(token) => return token,
                Err(error) => self.fatal = Some(error),
            }
        }
        Token { kind: Kind::End, span: Span::NONE }
    }

    /// The token so far past the present one, where `following` is 1.
    fn peek(&mut self, distance: usize) -> Kind {
        let Some(index) = distance.checked_sub(2) else { return self.following.kind };
        while self.ahead.len() <= index {
            let token = self.read_on();
            self.ahead.push_back(token);
        }
        self.ahead[index].kind
    }

    fn text_of(&self, token: Token) -> &str {
        match token.kind {
            Kind::Fixed(text) => text,
            Kind::Name(s) | Kind::System(s) | Kind::Directive(s) | Kind::Digits(s) | Kind::Based(s) | Kind::Real(s) => {
                &self.stream.symbols[s]
            }
            Kind::Text(_) => "\"",
            Kind::Stray(_) | Kind::End => "",
        }
    }

    /// The present token as written.
    fn word(&self) -> &str {
        self.text_of(self.token)
    }

    /// The present token if it is a keyword or punctuation, and otherwise nothing.
    #[inline]
    fn fixed(&self) -> &'static str {
        if let Kind::Fixed(text) = self.token.kind { text } else { "" }
    }

    #[inline]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.fixed() == text;
        if found {
            self.advance();
        }
        found
    }

    /// Like `eat`, for a keyword that Verilog allows as a name.
    fn eat_word(&mut self, text: &str) -> bool {
        let found = self.word() == text;
        if found {
            self.advance();
        }
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.token.kind {
            Kind::Name(_) if keywords::is_unsupported(self.word()) => {
                return unsupported(self.token.span, &format!("`{}` is", self.word()));
            }
            Kind::End => "the end of the file".into(),
            Kind::Stray(c) => format!("the character `{}`", c.escape_debug()),
            Kind::Text(_) => "a string".into(),
            _ => format!("`{}`", words::clip(self.word())),
        };
        Diagnostic::at(self.token.span, format!("expected {what}, but found {found}"))
    }

    #[inline]
    fn expect(&mut self, text: &str) -> Result<()> {
        match (self.eat(text), text) {
            (true, _) => Ok(()),
            (false, ";") if !keywords::is_unsupported(self.word()) => {
                Err(self.expected("`;`").label(self.previous, "it may belong after this"))
            }
            (false, _) => Err(self.expected(&format!("`{text}`"))),
        }
    }

    fn expect_end(&self) -> Result<()> {
        if self.token.kind == Kind::End { Ok(()) } else { Err(self.expected("an operator or the end")) }
    }

    /// Whether the present token is `static` or `automatic`, and not a Verilog name spelled the same.
    fn at_lifetime(&self) -> bool {
        let starts_type =
            matches!(self.following.kind, Kind::Name(_) | Kind::Fixed("reg" | "integer" | "time" | "signed"));
        self.fixed() == "automatic" || (starts_type && self.word() == "static")
    }

    fn lifetime(&mut self) -> Option<Lifetime> {
        if !self.at_lifetime() {
            return None;
        }
        Some(if self.advance().kind == Kind::Fixed("automatic") { Lifetime::Automatic } else { Lifetime::Static })
    }

    fn at_name(&self) -> bool {
        matches!(self.token.kind, Kind::Name(_))
    }

    fn name(&mut self) -> Result<Name> {
        let Kind::Name(symbol) = self.token.kind else { return Err(self.expected("a name")) };
        Ok(Name { symbol, span: self.advance().span })
    }

    /// The `: name` that may follow `begin` or any kind of `end`.
    fn end_label(&mut self) -> Result<Option<Name>> {
        if self.eat(":") { self.name().map(Some) } else { Ok(None) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::NESTING {
            return Err(Diagnostic::past_limit(
                self.token.span,
                format!("this is nested more than {} deep", limits::NESTING),
            ));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Things with commas between them, and then `close`.
    fn list<T>(&mut self, close: &str, mut parse: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::with_capacity(3);
        loop {
            all.push(parse(self)?);
            if !self.eat(",") {
                return self.expect(close).map(|()| all);
            }
        }
    }

    fn skip_through(&mut self, end: &str) -> Result<()> {
        while self.word() != end {
            if self.token.kind == Kind::End || (self.fixed() == "endmodule" && end == ";") {
                return Err(self.expected(&format!("`{end}`")));
            }
            self.advance();
        }
        self.advance();
        Ok(())
    }
}
