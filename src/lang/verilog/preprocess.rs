//! Directives and macros, applied to the stream of tokens.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::lexer::{self, Kind, Symbol, Symbols, Token};
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, MACROS_FILE, Result, Source, Sources, Span, words};
use crate::lang::Named;
use crate::lang::files::folder_of;
use crate::lang::search::{Search, Wanted};
use crate::limits;

/// Macros and includes can multiply each other without end, so what they add up to is bounded.
const EXPANDED_TOKENS: usize = 20_000_000;
const INCLUDES: usize = 10_000;

/// Directives that say nothing about the logic. The rest of their line goes with them.
const IGNORED: [&str; 15] = [
    "celldefine",
    "endcelldefine",
    "line",
    "pragma",
    "begin_keywords",
    "end_keywords",
    "nounconnected_drive",
    "delay_mode_distributed",
    "delay_mode_path",
    "default_decay_time",
    "suppress_faults",
    "nosuppress_faults",
    "enable_portfaults",
    "disable_portfaults",
    "accelerate",
];

struct Macro {
    parameters: Option<Vec<Symbol>>,
    body: Vec<Token>,
}

enum Frame {
    File { source: Arc<Source>, offset: usize },
    Expansion(std::vec::IntoIter<Token>),
}

/// The time unit and its precision, as powers of ten of a second.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timescale {
    pub unit: i8,
    pub precision: i8,
}

/// What directives have set, and a module takes on where it starts.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    pub timescale: Option<Timescale>,
    pub no_implicit_nets: bool,
}

pub(super) struct Preprocessor<'a> {
    pub symbols: Symbols,
    pub sources: &'a mut Sources,
    pub search: Search<'a>,
    /// Where parts were found, and slips that change nothing.
    pub notes: Vec<Diagnostic>,
    pub settings: Settings,
    macros: HashMap<Symbol, Rc<Macro>>,
    frames: Vec<Frame>,
    /// Where each open `` `ifdef `` stands.
    conditions: Vec<Span>,
    end: Span,
    expanded: usize,
    includes: usize,
    included_bytes: u64,
}

impl<'a> Preprocessor<'a> {
    pub fn new(sources: &'a mut Sources, search: Search<'a>) -> Preprocessor<'a> {
        Preprocessor {
            symbols: Symbols::new(),
            sources,
            search,
            notes: Vec::new(),
            settings: Settings::default(),
            macros: HashMap::default(),
            frames: Vec::new(),
            conditions: Vec::new(),
            end: Span::NONE,
            expanded: 0,
            includes: 0,
            included_bytes: 0,
        }
    }

    /// Defines the macros that the caller gave.
    pub fn predefine(&mut self, macros: &[Named]) -> Result<()> {
        for (line, Named { name, value }) in (1..).zip(macros) {
            let text = format!("`define {name} {value}").replace(['\n', '\r'], " ");
            self.open_line(MACROS_FILE, line, text)?;
            self.next()?;
        }
        Ok(())
    }

    /// Starts on a file. Macros and settings carry over from the one before.
    pub fn open(&mut self, path: &Path, text: String) -> Result<()> {
        self.open_line(&path.display().to_string(), 1, text)
    }

    /// Starts on a text that messages place at this line of the file `name`.
    pub fn open_line(&mut self, name: &str, line: usize, text: String) -> Result<()> {
        let source = self.sources.add_from_line(name, line, text)?;
        self.start(source);
        Ok(())
    }

    pub fn start(&mut self, source: Arc<Source>) {
        let last = source.text.trim_end().len();
        self.end = source.span(last..last);
        self.conditions.clear();
        self.frames = vec![Frame::File { source, offset: 0 }];
    }

    pub fn next(&mut self) -> Result<Token> {
        loop {
            let token = self.raw()?;
            match token.kind {
                Kind::Directive(name) => self.directive(name, token.span)?,
                Kind::End if !self.conditions.is_empty() => {
                    return Err(Diagnostic::at(self.conditions[0], "this has no `endif"));
                }
                _ => return Ok(token),
            }
        }
    }

    fn raw(&mut self) -> Result<Token> {
        while let Some(frame) = self.frames.last_mut() {
            let token = match frame {
                Frame::File { source, offset } => {
                    Some(lexer::next(source, offset, source.text.len(), &mut self.symbols)?)
                }
                Frame::Expansion(tokens) => tokens.next(),
            };
            match token {
                Some(token) if token.kind != Kind::End => return Ok(token),
                _ => self.frames.pop(),
            };
        }
        Ok(Token { kind: Kind::End, span: self.end })
    }

    /// The tokens up to the end of a line that does not end in a backslash.
    fn rest_of_line(&mut self, at: Span) -> Result<Vec<Token>> {
        let Some(Frame::File { source, offset }) = self.frames.last_mut() else {
            return Err(Diagnostic::unsupported(at, "this directive is not supported inside a macro"));
        };
        let mut tokens = Vec::new();
        loop {
            let rest = &source.text[*offset..];
            let mut line = rest.split('\n').next().unwrap_or_default();
            if let Some(comment) =
                line.rfind("/*").filter(|&at| !line[at..].contains("*/") && !line[..at].contains("//"))
            {
                line = &line[..comment];
            }
            let continued = line.trim_end().strip_suffix('\\');
            let end = *offset + continued.unwrap_or(line).len();
            let next_line = (*offset + line.len() + 1).min(source.text.len());
            while *offset < end {
                tokens.extend(
                    Some(lexer::next(source, offset, end, &mut self.symbols)?).filter(|token| token.kind != Kind::End),
                );
            }
            match continued {
                Some(_) => *offset = next_line,
                None => return Ok(tokens),
            }
        }
    }

    fn macro_name(&mut self, at: Span) -> Result<(Symbol, Span)> {
        match self.raw()? {
            Token { kind: Kind::Name(name), span } => Ok((name, span)),
            _ => Err(Diagnostic::at(at, "expected the name of a macro after this")),
        }
    }

    fn directive(&mut self, name: Symbol, at: Span) -> Result<()> {
        if let Some(definition) = self.macros.get(&name) {
            return self.expand(&definition.clone(), at);
        }
        let word = self.symbols[name].to_owned();
        match &word[..] {
            "define" => self.define(at)?,
            "undef" => _ = self.macro_name(at).map(|(name, _)| self.macros.remove(&name))?,
            "ifdef" | "ifndef" => {
                self.conditions.push(at);
                let (name, _) = self.macro_name(at)?;
                if self.macros.contains_key(&name) != (word == "ifdef") {
                    self.skip_branches(true)?;
                }
            }
            "else" | "elsif" | "endif" if self.conditions.is_empty() => {
                return Err(Diagnostic::at(at, "this has no `ifdef"));
            }
            "else" | "elsif" => self.skip_branches(false)?,
            "endif" => _ = self.conditions.pop(),
            "include" => self.include(at)?,
            "timescale" => self.settings.timescale = Some(self.timescale(at)?),
            "resetall" => self.settings = Settings::default(),
            "default_nettype" => {
                self.settings.no_implicit_nets = match self.raw()?.kind {
                    Kind::Fixed("wire" | "tri" | "uwire") => false,
                    Kind::Name(name) if &self.symbols[name] == "none" => true,
                    _ => {
                        return Err(Diagnostic::at(at, "only `wire` and `none` are supported as the default net type"));
                    }
                }
            }
            _ if IGNORED.contains(&&word[..]) => _ = self.rest_of_line(at)?,
            _ => {
                let error =
                    Diagnostic::at(at, format!("`{word}` is neither a defined macro nor a supported directive"));
                return Err(error.suggest(&word, self.macros.keys().map(|&name| &self.symbols[name])));
            }
        }
        Ok(())
    }

    /// Skips to the `` `endif ``, or if `seeking` to an earlier branch that applies.
    fn skip_branches(&mut self, seeking: bool) -> Result<()> {
        let mut depth = 0usize;
        loop {
            let Token { kind, span } = self.raw()?;
            let Kind::Directive(name) = kind else { if kind == Kind::End { return Ok(()) } else { continue } };
            match (&self.symbols[name], depth) {
                ("ifdef" | "ifndef", _) => depth += 1,
                ("endif", 0) => return Ok(_ = self.conditions.pop()),
                ("endif", _) => depth -= 1,
                ("else", 0) if seeking => return Ok(()),
                ("elsif", 0) if seeking => {
                    let (name, _) = self.macro_name(span)?;
                    if self.macros.contains_key(&name) {
                        return Ok(());
                    }
                }
                _ => {}
            }
        }
    }

    fn define(&mut self, at: Span) -> Result<()> {
        let (name, _) = self.macro_name(at)?;
        let takes_arguments = matches!(self.frames.last(), Some(Frame::File { source, offset }) if source.text[*offset..].starts_with('('));
        let mut body = self.rest_of_line(at)?;
        let mut parameters = None;
        if takes_arguments {
            let malformed =
                || Diagnostic::at(at, "expected the macro's parameters: names with commas between, then `)`");
            let close = body.iter().position(|token| token.kind == Kind::Fixed(")")).ok_or_else(malformed)?;
            let names = body.drain(..=close).filter_map(|token| match token.kind {
                Kind::Name(name) => Some(Ok(name)),
                Kind::Fixed("(" | "," | ")") => None,
                _ => Some(Err(malformed())),
            });
            parameters = Some(names.collect::<Result<_>>()?);
        }
        self.macros.insert(name, Rc::new(Macro { parameters, body }));
        Ok(())
    }

    fn arguments(&mut self, count: usize, at: Span) -> Result<Vec<Vec<Token>>> {
        let wrong =
            || Diagnostic::at(at, format!("this macro takes {} in parentheses", words::count(count, "argument")));
        let mut arguments = Vec::new();
        let mut current = Vec::new();
        let mut depth = 0usize;
        if self.raw()?.kind != Kind::Fixed("(") {
            return Err(wrong());
        }
        loop {
            let token = self.raw()?;
            match (token.kind, depth) {
                (Kind::End, _) => return Err(wrong()),
                (Kind::Fixed(mark @ ("," | ")")), 0) => {
                    arguments.push(std::mem::take(&mut current));
                    if mark == ")" {
                        return if arguments.len() == count.max(1) { Ok(arguments) } else { Err(wrong()) };
                    }
                    continue;
                }
                (Kind::Fixed("(" | "[" | "{"), _) => depth += 1,
                (Kind::Fixed(")" | "]" | "}"), _) => depth = depth.saturating_sub(1),
                _ => {}
            }
            current.push(token);
        }
    }

    fn expand(&mut self, definition: &Macro, at: Span) -> Result<()> {
        let parameters = definition.parameters.as_deref();
        let arguments = parameters.map_or(Ok(Vec::new()), |parameters| self.arguments(parameters.len(), at))?;
        let mut tokens = Vec::new();
        self.expanded += 1;
        for &Token { kind, .. } in &definition.body {
            match parameters.and_then(|parameters| parameters.iter().position(|&name| kind == Kind::Name(name))) {
                Some(index) => tokens.extend(&arguments[index]),
                None => tokens.push(Token { kind, span: at }),
            }
            if self.expanded + tokens.len() > EXPANDED_TOKENS {
                let limit = words::grouped(EXPANDED_TOKENS);
                return Err(Diagnostic::past_limit(
                    at,
                    format!("macros expand to more than {limit} tokens, which is the limit"),
                ));
            }
        }
        self.expanded += tokens.len();
        self.push(Frame::Expansion(tokens.into_iter()), "macros", at)
    }

    fn push(&mut self, frame: Frame, what: &str, at: Span) -> Result<()> {
        if self.frames.len() > limits::NESTING {
            return Err(Diagnostic::past_limit(at, format!("{what} are nested more than {} deep", limits::NESTING))
                .help("does one refer to itself?"));
        }
        self.frames.push(frame);
        Ok(())
    }

    fn include(&mut self, at: Span) -> Result<()> {
        let Token { kind: Kind::Text(name), span } = self.next_expanded()? else {
            return Err(Diagnostic::at(at, "expected a file name in double quotes after this"));
        };
        let name = self.symbols[name].replace("\\\\", "/").replace('\\', "/");
        let path = self.find_include(&name, span)?;
        let text = self.search.files.read(&path).map_err(|error| error.or_at(span))?;
        self.includes += 1;
        self.included_bytes += text.len() as u64;
        if self.includes > INCLUDES || self.included_bytes > limits::FILE_BYTES {
            let message = format!("the includes pass the limit of {} files or 1 GiB", words::grouped(INCLUDES));
            return Err(Diagnostic::past_limit(span, message));
        }
        let source = self.sources.add(&path.display().to_string(), text)?;
        self.push(Frame::File { source, offset: 0 }, "includes", span)
    }

    fn find_include(&mut self, name: &str, span: Span) -> Result<PathBuf> {
        let user = self.file_at(span);
        let folder = folder_of(&user);
        let mut places = vec![folder.join(name)];
        places.extend(self.search.options.include_folders.iter().map(|folder| folder.join(name)));
        // A path from the author's machine often still names a file that lies beside this one.
        places.extend([name.into(), folder.join(name.rsplit('/').next().unwrap_or_default())]);
        if let Some(path) = places.iter().find(|path| self.search.files.has(path)) {
            return Ok(path.clone());
        }
        let Some(found) = self.search.file(Wanted { noun: "include", name, user: &user, used_at: span })? else {
            let error = Diagnostic::at(span, format!("there is no file {} to include", places[0].display()));
            let error = error.of_kind(DiagnosticKind::MissingPart { name: name.into() }).help(Advice::AddIncludeFolder);
            return Err(self.search.shortfall().into_iter().fold(error, Diagnostic::help));
        };
        if !self.notes.contains(&found.note) {
            self.notes.push(found.note);
        }
        Ok(found.path)
    }

    /// The path of the file that `span` is in.
    pub fn file_at(&self, span: Span) -> PathBuf {
        self.sources.file(span).map(|source| PathBuf::from(&source.name)).unwrap_or_default()
    }

    /// The next token that is not a macro.
    fn next_expanded(&mut self) -> Result<Token> {
        loop {
            let token = self.raw()?;
            match token.kind {
                Kind::Directive(name) if self.macros.contains_key(&name) => self.directive(name, token.span)?,
                _ => return Ok(token),
            }
        }
    }

    fn timescale(&mut self, at: Span) -> Result<Timescale> {
        let kinds: Vec<Kind> = self.rest_of_line(at)?.iter().map(|token| token.kind).collect();
        let power = |digits: Symbol, unit: Symbol| {
            let magnitude = ["1", "10", "100"].iter().position(|&known| known == &self.symbols[digits])?;
            Some(
                magnitude as i8
                    - 3 * ["s", "ms", "us", "ns", "ps", "fs"].iter().position(|&known| known == &self.symbols[unit])?
                        as i8,
            )
        };
        let scale = match kinds[..] {
            [Kind::Digits(a), Kind::Name(b), Kind::Fixed("/"), Kind::Digits(c), Kind::Name(d), ..] => {
                power(a, b).zip(power(c, d)).map(|(unit, precision)| Timescale { unit, precision })
            }
            _ => None,
        };
        scale
            .filter(|scale| scale.precision <= scale.unit)
            .ok_or_else(|| Diagnostic::at(at, "expected a unit and a finer precision, as in `1ns / 1ps`"))
    }
}
