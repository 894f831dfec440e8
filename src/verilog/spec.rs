//! Specs and assumptions as people write them: parsed once, and then resolved for each circuit.

use std::path::Path;

use indexmap::IndexMap;

use super::ast;
use super::glance::SYNTAX;
use super::lexer::{self, Kind, Symbols};
use super::preprocess::Preprocessor;
use super::resolve::{self, Resolved};
use super::{parse, print};
use crate::diagnostic::{ASSUMPTIONS_FILE, Advice, Diagnostic, Result, SPECS_FILE, Sources, words};
use crate::lang::Options;
use crate::lang::search::Search;
use crate::netlist::Side;
use crate::number::literal::plain_minus;
use crate::rtl::Frame;

/// Texts that have been parsed. Messages count each text as a line of a file.
pub(crate) struct Written {
    pub sources: Sources,
    symbols: Symbols,
    specs: Vec<ast::Assignment>,
    conditions: Vec<ast::Expr>,
}

/// A name that written texts use.
pub(crate) struct Named {
    pub text: String,
    pub side: Side,
}

impl Written {
    pub fn parse(specs: &[String], conditions: &[String]) -> Result<Written> {
        specs.iter().try_for_each(|spec| require_assignment(spec))?;
        let mut sources = Sources::default();
        let options = Options::default();
        let mut stream = Preprocessor::new(&mut sources, Search::new(&SYNTAX, Path::new(""), &options));
        let parsed = each(&mut stream, SPECS_FILE, specs, parse::lone_assignments).and_then(|specs| {
            Ok((specs.concat(), each(&mut stream, ASSUMPTIONS_FILE, conditions, parse::lone_expression)?))
        });
        let symbols = stream.symbols;
        let (specs, conditions) = parsed.map_err(|error| error.located(&sources))?;
        Ok(Written { sources, symbols, specs, conditions })
    }

    /// The names in the texts, each once. Those left of a spec's `=` are outputs.
    pub fn names(&self) -> Vec<Named> {
        let (mut symbols, mut sides) = (self.symbols.clone(), IndexMap::new());
        for source in self.sources.files() {
            let mut side = if source.name == SPECS_FILE { Side::Output } else { Side::Input };
            let mut offset = 0;
            while let Ok(token) = lexer::next(source, &mut offset, source.text.len(), &mut symbols) {
                let is_type = source.text[offset..].trim_start().starts_with(['\'', '(']);
                match token.kind {
                    Kind::End => break,
                    Kind::Fixed("=") => side = Side::Input,
                    Kind::Name(symbol) if side == Side::Output => _ = sides.insert(symbol, side),
                    Kind::Name(symbol) if !is_type => _ = sides.entry(symbol).or_insert(side),
                    _ => {}
                }
            }
        }
        sides.into_iter().map(|(symbol, side)| Named { text: symbols[symbol].into(), side }).collect()
    }

    /// Whether a spec calls `port` by this `name`.
    pub fn calls(port: &str, name: &str) -> bool {
        print::name_in_specs(port) == name
    }

    /// Whether any of the texts has this port's name in it.
    pub fn mentions(&self, port: &str) -> bool {
        self.symbols.has(&print::name_in_specs(port))
    }

    pub fn resolve(&self, frame: &Frame) -> Result<Resolved> {
        let mut symbols = self.symbols.clone();
        let names: Vec<_> = frame.terms().map(|(_, term)| symbols.intern(&print::name_in_specs(&term.name))).collect();
        let mut resolved = resolve::specs(&symbols, frame, &names, &self.specs, &self.conditions)
            .map_err(|error| error.located(&self.sources))?;
        resolved.warnings = resolved.warnings.into_iter().map(|warning| warning.located(&self.sources)).collect();
        Ok(resolved)
    }
}

fn each<T>(
    stream: &mut Preprocessor,
    file: &str,
    texts: &[String],
    parse: fn(&mut Preprocessor) -> Result<T>,
) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for (line, text) in (1..).zip(texts) {
        stream.open_line(file, line, plain_minus(text).replace(['\n', '\r'], " "))?;
        all.push(parse(stream)?);
    }
    Ok(all)
}

/// The usual slip is to write a comparison, for which a syntax error would be no help.
fn require_assignment(spec: &str) -> Result<()> {
    let text = spec.trim().trim_end_matches(';');
    let sides = text.split_once('=');
    if sides.is_some_and(|(left, right)| !left.ends_with(['<', '>', '!']) && !right.starts_with('='))
        && !text.contains(';')
    {
        return Ok(());
    }
    Err(Diagnostic::new(format!("the spec `{}` does not have the form `outputs = expression`", words::clip(spec)))
        .help(Advice::SpecForm))
}
