//! Directives and macros, applied to the stream of tokens.

mod macros;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::glance::SYNTAX;
use super::lexer::{self, Kind, Symbol, Symbols, Token};
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, MACROS_FILE, Result, Source, Sources, Span, words};
use crate::lang::files::folder_of;
use crate::lang::search::{Search, Wanted};
use crate::lang::{Named, Options};
use crate::limits;

use macros::Macro;

/// Includes can multiply each other without end, so what they add up to is bounded.
const INCLUDES: usize = 10_000;
const NOTES: usize = 24;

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
    /// Those of the files that the caller added, once one has been missed.
    given_macros: Option<HashMap<Symbol, Rc<Macro>>>,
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
            given_macros: None,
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

    /// Inlined down to the lexer, since copying each token from call to call takes a twentieth of a large load.
    #[inline(always)]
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

    #[inline(always)]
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
                let token = lexer::next(source, offset, end, &mut self.symbols)?;
                if token.kind != Kind::End {
                    tokens.push(token);
                }
            }
            match continued {
                Some(_) => *offset = next_line,
                None => return Ok(tokens),
            }
        }
    }

    fn macro_name(&mut self, at: Span) -> Result<Symbol> {
        match self.raw()? {
            Token { kind: Kind::Name(name), .. } => Ok(name),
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
            "undef" => {
                let name = self.macro_name(at)?;
                self.macros.remove(&name);
            }
            "undefineall" => self.macros.clear(),
            "__FILE__" | "__LINE__" => {
                let Some(place) = self.sources.place(at) else { return Ok(()) };
                let kind = if word == "__FILE__" {
                    Kind::Text(self.symbols.intern(&place.file))
                } else {
                    Kind::Digits(self.symbols.intern(&place.line.to_string()))
                };
                self.push(Frame::Expansion(vec![Token { kind, span: at }].into_iter()), "macros", at)?;
            }
            "ifdef" | "ifndef" => {
                self.conditions.push(at);
                let name = self.macro_name(at)?;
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
            "default_nettype" => self.settings.no_implicit_nets = self.forbids_implicit_nets(at)?,
            _ if IGNORED.contains(&&word[..]) => _ = self.rest_of_line(at)?,
            _ if let Some(definition) = self.given_macro(name)? => self.expand(&definition, at)?,
            _ => {
                let error =
                    Diagnostic::at(at, format!("`{word}` is neither a defined macro nor a supported directive"));
                return Err(error.suggest(&word, self.macros.keys().map(|&name| &self.symbols[name])));
            }
        }
        Ok(())
    }

    /// A file may count on the macros of one that is compiled before it, but the circuit's own is read first here.
    fn given_macro(&mut self, name: Symbol) -> Result<Option<Rc<Macro>>> {
        if self.given_macros.is_none() {
            let options = self.search.options;
            let mut reader = Preprocessor::new(self.sources, Search::new(&SYNTAX, self.search.origin, options));
            std::mem::swap(&mut reader.symbols, &mut self.symbols);
            reader.given_macros = Some(HashMap::default());
            let outcome = reader.skim(options);
            self.symbols = reader.symbols;
            self.given_macros = Some(reader.macros);
            outcome?;
        }
        Ok(self.given_macros.as_ref().and_then(|macros| macros.get(&name).cloned()))
    }

    /// Follows the directives of the files that the caller added.
    fn skim(&mut self, options: &Options) -> Result<()> {
        self.predefine(&options.macros)?;
        for path in options.files() {
            self.open(path, self.search.files.read(path)?)?;
            while self.next()?.kind != Kind::End {}
        }
        Ok(())
    }

    /// What follows `` `default_nettype ``. Where it is no net type, allowing implicit nets changes no legal file.
    fn forbids_implicit_nets(&mut self, at: Span) -> Result<bool> {
        let Token { kind, span } = self.next_expanded()?;
        match kind {
            Kind::Fixed("wire" | "tri" | "uwire") => Ok(false),
            Kind::Name(name) if &self.symbols[name] == "none" => Ok(true),
            Kind::Name(_) | Kind::Fixed("reg") => {
                let warning = Diagnostic::at(span, "this is no default net type, so it is taken as `wire`");
                self.warn(warning.help("write `none` or `wire`; other tools refuse anything else"));
                Ok(false)
            }
            _ => Err(Diagnostic::unsupported(at, "only `wire` and `none` are supported as the default net type")),
        }
    }

    /// For a slip that changes nothing. Of many, only the first few are told.
    pub fn warn(&mut self, warning: Diagnostic) {
        if self.notes.len() < NOTES {
            self.notes.push(warning);
        }
    }

    /// Skips to the `` `endif ``, or if `seeking` to an earlier branch that applies.
    fn skip_branches(&mut self, seeking: bool) -> Result<()> {
        let mut depth = 0usize;
        loop {
            let Token { kind, span } = self.raw()?;
            let name = match kind {
                Kind::Directive(name) => name,
                Kind::End => return Ok(()),
                _ => continue,
            };
            match (&self.symbols[name], depth) {
                // What a macro holds is not for here, and may be half of a pair.
                ("define", _) if matches!(self.frames.last(), Some(Frame::File { .. })) => {
                    _ = self.rest_of_line(span)?
                }
                ("ifdef" | "ifndef", _) => depth += 1,
                ("endif", 0) => {
                    self.conditions.pop();
                    return Ok(());
                }
                ("endif", _) => depth -= 1,
                ("else", 0) if seeking => return Ok(()),
                ("elsif", 0) if seeking => {
                    let name = self.macro_name(span)?;
                    if self.macros.contains_key(&name) {
                        return Ok(());
                    }
                }
                _ => {}
            }
        }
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
            let thousandths =
                ["s", "ms", "us", "ns", "ps", "fs"].iter().position(|&known| known == &self.symbols[unit])?;
            Some(magnitude as i8 - 3 * thousandths as i8)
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
