//! The modules at hand, and finding those that are missing.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};

use super::ast::{Module, Name};
use super::glance::{MODULE, SYNTAX};
use super::lexer::Symbol;
use super::parse;
use super::preprocess::Preprocessor;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Sources};
use crate::lang::files::identity;
use crate::lang::search::{Search, Wanted};
use crate::lang::{Options, yosys};
use crate::netlist::GateKind;

pub(super) struct Library<'a> {
    pub stream: Preprocessor<'a>,
    pub modules: IndexMap<Symbol, Module>,
    /// How many of them, from the first, are in the circuit's own file.
    pub own: usize,
    /// Where each module came from that no given file has.
    pub origins: IndexMap<Symbol, Diagnostic>,
    /// Why each module that was sought in vain cannot be had. That matters only if it is built.
    failures: HashMap<Symbol, Option<Diagnostic>>,
    /// The modules of each file that the search led to, until they are wanted.
    spare: IndexMap<PathBuf, Vec<Module>>,
}

impl<'a> Library<'a> {
    pub fn new(sources: &'a mut Sources, path: &'a Path, options: &'a Options) -> Library<'a> {
        Library {
            stream: Preprocessor::new(sources, Search::new(&SYNTAX, path, options)),
            modules: IndexMap::new(),
            own: 0,
            origins: IndexMap::new(),
            failures: HashMap::default(),
            spare: IndexMap::new(),
        }
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.stream.symbols[symbol]
    }

    /// Adds the circuit's own file, which is the first of the sources, though the caller's macros come before it.
    pub fn add_own(&mut self, text: String) -> Result<()> {
        let path = self.stream.search.origin;
        let options = self.stream.search.options;
        let source = self.stream.sources.add(&path.display().to_string(), text)?;
        self.stream.predefine(&options.macros)?;
        self.stream.start(source);
        self.add_open_file()?;
        self.own = self.modules.len();
        Ok(())
    }

    pub fn add(&mut self, path: &Path, text: String) -> Result<()> {
        self.stream.open(path, text)?;
        self.add_open_file()
    }

    /// A module that is there already must be the same, as when a file is included twice.
    fn add_open_file(&mut self) -> Result<()> {
        for module in parse::modules(&mut self.stream)? {
            let Some(first) = self.modules.get(&module.name.symbol) else {
                self.modules.insert(module.name.symbol, module);
                continue;
            };
            let text = |module: &Module| self.stream.sources.text(module.span);
            let is_same = text(first).is_some() && text(first) == text(&module);
            if !is_same && !module.is_test_bench() {
                let message = format!("module `{}` is defined twice", self.name(module.name.symbol));
                return Err(Diagnostic::at(module.name.span, message).label(first.name.span, "the first definition"));
            }
        }
        Ok(())
    }

    /// `top` and every module below it that can be found.
    pub fn gather(&mut self, top: Symbol) -> Vec<Symbol> {
        let mut found = IndexSet::from([top]);
        let mut next = 0;
        while let Some(user) = found.get_index(next) {
            for used in self.modules[user].uses() {
                if self.find(used) {
                    found.insert(used.symbol);
                }
            }
            next += 1;
        }
        found.into_iter().collect()
    }

    /// Whether there is such a module, once it has been sought. If not, [`missing`](Self::missing) says why.
    pub fn find(&mut self, module: Name) -> bool {
        if self.modules.contains_key(&module.symbol) {
            return true;
        }
        if self.failures.contains_key(&module.symbol) || self.is_built_in(module.symbol) {
            return false;
        }
        match self.seek(module) {
            Ok(Some(found)) => _ = self.modules.insert(module.symbol, found),
            outcome => _ = self.failures.insert(module.symbol, outcome.err()),
        }
        self.modules.contains_key(&module.symbol)
    }

    pub fn is_built_in(&self, module: Symbol) -> bool {
        yosys::Cell::named(self.name(module)).is_some()
    }

    fn seek(&mut self, module: Name) -> Result<Option<Module>> {
        let mut user = self.stream.file_at(module.span);
        if user.as_os_str().is_empty() {
            user = self.stream.search.origin.into();
        }
        if let Some(beside_its_user) = self.take_spare(&user, module.symbol) {
            return Ok(Some(beside_its_user));
        }
        let name = self.name(module.symbol).to_owned();
        let wanted = Wanted { noun: MODULE, name: &name, user: &user, used_at: module.span };
        let Some(found) = self.stream.search.part(wanted)? else { return Ok(self.take_any_spare(module.symbol)) };
        if !self.spare.contains_key(&identity(&found.path)) {
            let text = self.stream.search.files.read(&found.path)?;
            self.stream.open(&found.path, text)?;
            self.spare.insert(identity(&found.path), parse::modules(&mut self.stream)?);
        }
        self.origins.insert(module.symbol, found.note);
        Ok(self.take_spare(&found.path, module.symbol))
    }

    fn take_spare(&mut self, file: &Path, name: Symbol) -> Option<Module> {
        take(self.spare.get_mut(&identity(file))?, name)
    }

    /// For a module that a macro or an include defines, which the search cannot see.
    fn take_any_spare(&mut self, name: Symbol) -> Option<Module> {
        self.spare.values_mut().find_map(|modules| take(modules, name))
    }

    /// What went wrong in the search for a module, other than finding nothing.
    pub fn failure(&self, module: Symbol) -> Option<Diagnostic> {
        self.failures.get(&module)?.clone()
    }

    pub fn missing(&self, module: Name) -> Diagnostic {
        if let Some(failure) = self.failure(module.symbol) {
            return failure;
        }
        let name = self.name(module.symbol);
        if let Some(refusal) = yosys::refusal(name, module.span) {
            return refusal;
        }
        let known = self.modules.keys().map(|&known| self.name(known)).chain(GateKind::ALL.map(GateKind::name));
        let error = Diagnostic::at(module.span, format!("there is no module `{name}`, here or in the files nearby"))
            .of_kind(DiagnosticKind::MissingPart { name: name.into() })
            .suggest(name, known)
            .help(Advice::AddSource);
        self.stream.search.shortfall().into_iter().fold(error, Diagnostic::help)
    }
}

fn take(modules: &mut Vec<Module>, name: Symbol) -> Option<Module> {
    let index = modules.iter().position(|module| module.name.symbol == name)?;
    Some(modules.remove(index))
}
