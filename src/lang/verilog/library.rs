//! The modules at hand: which is the top, and where to find those that are missing.

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

use super::ast::{Module, Name};
use super::lexer::{Symbol, Symbols};
use super::parse;
use super::preprocess::Preprocessor;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Sources, words};
use crate::netlist::GateKind;
use crate::text;
use crate::text::extension;

/// A larger file beside the circuit is not searched.
const NEIGHBOUR_BYTES: u64 = 64 << 20;

pub(super) struct Library<'a> {
    pub stream: Preprocessor<'a>,
    pub modules: IndexMap<Symbol, Module>,
    pub notes: Vec<Diagnostic>,
    path: &'a Path,
    /// The other Verilog files of the folder, each with the modules that it seems to define.
    neighbours: Option<Vec<(PathBuf, Vec<String>)>>,
}

/// The word after each `module` or `primitive`, at a glance.
fn defined_names(text: &str) -> Vec<String> {
    let code = text.lines().map(|line| line.split("//").next().unwrap_or_default());
    let mut words = code
        .flat_map(|line| line.split(|c: char| c.is_whitespace() || "(#;".contains(c)))
        .filter(|word| !word.is_empty());
    let mut names = Vec::new();
    while words.any(|word| matches!(word, "module" | "macromodule" | "primitive")) {
        names.extend(words.next().map(|name| name.trim_start_matches('\\').to_owned()));
    }
    names
}

impl<'a> Library<'a> {
    pub fn new(sources: &'a mut Sources, path: &'a Path) -> Library<'a> {
        Library {
            stream: Preprocessor::new(sources),
            modules: IndexMap::new(),
            notes: Vec::new(),
            path,
            neighbours: None,
        }
    }

    fn name(&self, module: Symbol) -> &str {
        &self.stream.symbols[module]
    }

    fn parse(&mut self, path: &Path, text: String) -> Result<Vec<Module>> {
        self.stream.open(path, text)?;
        parse::modules(&mut self.stream)
    }

    /// Adds a file's modules. One that is there already must be the same, as when a file is included twice.
    pub fn add(&mut self, path: &Path, text: String) -> Result<()> {
        for module in self.parse(path, text)? {
            let text = |module: &Module| self.stream.sources.text(module.span);
            match self.modules.get(&module.name.symbol) {
                Some(first) if text(first).is_some() && text(first) == text(&module) || module.is_test_bench() => {}
                Some(first) => {
                    let error = Diagnostic::at(
                        module.name.span,
                        format!("module `{}` is defined twice", self.name(module.name.symbol)),
                    );
                    return Err(error.label(first.name.span, "the first definition"));
                }
                None => _ = self.modules.insert(module.name.symbol, module),
            }
        }
        Ok(())
    }

    /// The module called `wanted`, or else the one among the first `own` that no other uses.
    pub fn top(&mut self, wanted: Option<&str>, own: usize) -> Result<Symbol> {
        if let Some(wanted) = wanted {
            let symbol = self.stream.symbols.intern(wanted);
            return self.find(symbol)?.then_some(symbol).ok_or_else(|| {
                let names = || self.modules.keys().map(|&name| self.name(name));
                let error = Diagnostic::new(format!("{} has no module `{}`", self.path.display(), words::clip(wanted)));
                error.suggest(wanted, names()).help(format!("its modules are {}", words::list(names())))
            });
        }
        let used_by = |benches: bool| -> IndexSet<Symbol> {
            let users = self.modules.values().filter(|module| module.is_test_bench() == benches);
            users.flat_map(|user| user.traits.uses.keys().copied().filter(|&used| used != user.name.symbol)).collect()
        };
        let (inner, tested) = (used_by(false), used_by(true));
        let designs = self.modules.values().take(own).filter(|module| !module.is_test_bench());
        let mut tops: Vec<&Module> = designs.clone().filter(|module| !inner.contains(&module.name.symbol)).collect();
        if tops.iter().any(|module| module.table.is_none()) {
            tops.retain(|module| module.table.is_none());
        }
        let tops: Vec<Symbol> = tops.iter().map(|module| module.name.symbol).collect();
        let tested: Vec<Symbol> = tested.into_iter().filter(|name| tops.is_empty() || tops.contains(name)).collect();
        match (&tops[..], &tested[..], designs.clone().next()) {
            ([top], ..) => Ok(*top),
            // Modules that use each other; elaborating any says so.
            ([], _, Some(first)) => Ok(first.name.symbol),
            (_, &[top], _) => {
                self.notes.push(Diagnostic::note(format!(
                    "taking `{}`, which the test bench drives, as the top",
                    self.name(top)
                )));
                let missing = || Diagnostic::new(format!("{} holds only a test bench", self.path.display()));
                let error = missing().help(format!("give the file that defines `{}`", self.name(top)));
                self.find(top)?.then_some(top).ok_or(error)
            }
            ([], ..) => Err(self
                .modules
                .values()
                .find_map(|module| module.error.clone())
                .unwrap_or_else(|| Diagnostic::new(format!("{} holds no module with ports", self.path.display())))),
            _ => {
                self.require_used_modules(own)?;
                let candidates: Vec<String> = tops.iter().map(|&name| self.name(name).into()).collect();
                let names = words::list(&candidates);
                let example = self.name(tops[tops.len() - 1]).into();
                let error =
                    Diagnostic::new(format!("several modules of {} could be the top: {names}", self.path.display()));
                Err(error.of_kind(DiagnosticKind::SeveralTops { candidates }).help(Advice::PickTop { example }))
            }
        }
    }

    /// A misspelt module leaves the one that was meant unused, and so makes a second top of it.
    fn require_used_modules(&mut self, own: usize) -> Result<()> {
        let designs =
            self.modules.values().take(own).filter(|module| !module.is_test_bench() && module.error.is_none());
        let uses = designs.flat_map(|module| &module.traits.uses).map(|(&symbol, &span)| Name { symbol, span });
        for used in uses.collect::<Vec<Name>>() {
            if !self.find(used.symbol)? {
                return Err(missing(used, &self.modules, &self.stream.symbols));
            }
        }
        Ok(())
    }

    /// `top` and every module below it that can be found.
    pub fn gather(&mut self, top: Symbol) -> Result<Vec<Symbol>> {
        let (mut wanted, mut found) = (IndexSet::from([top]), Vec::new());
        let mut index = 0;
        while let Some(&name) = wanted.get_index(index) {
            if self.find(name)? {
                let module = &self.modules[&name];
                wanted.extend(module.traits.uses.keys().filter(|_| module.error.is_none()));
                found.push(name);
            }
            index += 1;
        }
        Ok(found)
    }

    /// Whether there is such a module, once the folder has been searched for it.
    fn find(&mut self, module: Symbol) -> Result<bool> {
        if self.modules.contains_key(&module) {
            return Ok(true);
        }
        let name = self.name(module).to_owned();
        let neighbours = self.neighbours.get_or_insert_with(|| neighbours(self.path));
        let mut files: Vec<PathBuf> =
            neighbours.iter().filter(|(_, names)| names.contains(&name)).map(|(path, _)| path.clone()).collect();
        files.sort_by_key(|path| path.file_stem().is_none_or(|stem| stem != &name[..]));
        for (index, path) in files.iter().enumerate() {
            for found in self.parse(path, text::read(path)?)? {
                self.modules.entry(found.name.symbol).or_insert(found);
            }
            if self.modules.contains_key(&module) {
                let note = Diagnostic::new(format!("module `{name}` was taken from {}", path.display()))
                    .of_kind(DiagnosticKind::TakenFromFile { name, file: path.clone() });
                self.notes.push(match &files[index + 1..] {
                    [] => note,
                    others => note.help(Advice::ChooseSource {
                        others: others.iter().map(|path| path.display().to_string()).collect(),
                    }),
                });
                return Ok(true);
            }
        }
        Ok(false)
    }
}

pub(super) fn missing(module: Name, modules: &IndexMap<Symbol, Module>, symbols: &Symbols) -> Diagnostic {
    let name = &symbols[module.symbol];
    let known = modules.keys().map(|&known| &symbols[known]).chain(GateKind::ALL.map(GateKind::name));
    Diagnostic::at(module.span, format!("there is no module `{name}`, here or in the Verilog files of this folder"))
        .of_kind(DiagnosticKind::MissingPart { name: name.into() })
        .suggest(name, known)
        .help(Advice::AddSource)
}

fn neighbours(path: &Path) -> Vec<(PathBuf, Vec<String>)> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let entries = std::fs::read_dir(if folder == Path::new("") { Path::new(".") } else { folder })
        .into_iter()
        .flatten()
        .flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| folder.join(entry.file_name())).collect();
    files.retain(|file| {
        let small = || file.metadata().is_ok_and(|file| file.is_file() && file.len() <= NEIGHBOUR_BYTES);
        matches!(&extension(file)[..], "v" | "sv") && file.file_name() != path.file_name() && small()
    });
    files.sort();
    files.into_iter().filter_map(|file| text::read(&file).ok().map(|text| (file, defined_names(&text)))).collect()
}
