//! The modules and packages at hand, and finding those that are missing.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};

use super::ast::{Module, Name, Unit};
use super::glance::SYNTAX;
use super::lexer::Symbol;
use super::parse;
use super::preprocess::Preprocessor;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Sources, Span};
use crate::lang::files::identity;
use crate::lang::search::{Search, Wanted};
use crate::lang::{Options, yosys};
use crate::netlist::GateKind;

/// Modules and packages have names of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub unit: Unit,
    pub symbol: Symbol,
}

pub(super) struct Library<'a> {
    pub stream: Preprocessor<'a>,
    pub modules: IndexMap<Symbol, Module>,
    packages: IndexMap<Symbol, Module>,
    /// How many of the modules, from the first, are in the circuit's own file.
    pub own: usize,
    /// Where each came from that no given file has.
    pub origins: IndexMap<Key, Diagnostic>,
    /// Those that were sought in vain, with any error on the way. That matters only if they are used.
    failures: HashMap<Key, Option<Diagnostic>>,
    /// What is in each file that the search led to, until it is wanted.
    spare: IndexMap<PathBuf, Vec<Module>>,
}

impl<'a> Library<'a> {
    pub fn new(sources: &'a mut Sources, path: &'a Path, options: &'a Options) -> Library<'a> {
        Library {
            stream: Preprocessor::new(sources, Search::new(&SYNTAX, path, options)),
            modules: IndexMap::new(),
            packages: IndexMap::new(),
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

    /// What is there already must be the same, as when a file is included twice.
    fn add_open_file(&mut self) -> Result<()> {
        for module in parse::modules(&mut self.stream)? {
            let Some(first) = self.shelf(module.unit).get(&module.name.symbol) else {
                self.shelve(module);
                continue;
            };
            let text = |module: &Module| self.stream.sources.text(module.span);
            let is_same = text(first).is_some() && text(first) == text(&module);
            if !is_same && !module.is_test_bench() {
                let message = format!("{} `{}` is defined twice", module.unit.noun(), self.name(module.name.symbol));
                return Err(Diagnostic::at(module.name.span, message).label(first.name.span, "the first definition"));
            }
        }
        Ok(())
    }

    fn shelf(&self, unit: Unit) -> &IndexMap<Symbol, Module> {
        match unit {
            Unit::Module => &self.modules,
            Unit::Package => &self.packages,
        }
    }

    fn shelve(&mut self, module: Module) {
        match module.unit {
            Unit::Module => self.modules.insert(module.name.symbol, module),
            Unit::Package => self.packages.insert(module.name.symbol, module),
        };
    }

    /// One that has been sought already.
    pub fn get(&self, unit: Unit, name: Name) -> Result<&Module> {
        self.shelf(unit).get(&name.symbol).ok_or_else(|| self.missing(unit, name))
    }

    /// Seeks all that `top` may need, and gives it with every module below it that was found.
    pub fn gather(&mut self, top: Symbol) -> Vec<Symbol> {
        let mut found = IndexSet::from([Key { unit: Unit::Module, symbol: top }]);
        // By hand, since a node's edges are known only once its file has been found and read.
        let mut next = 0;
        while let Some(&Key { unit, symbol }) = found.get_index(next) {
            let user = &self.shelf(unit)[&symbol];
            let packages = user.traits.scoped.values().map(|scoped| scoped.package).collect();
            for (unit, names) in [(Unit::Package, packages), (Unit::Module, user.uses())] {
                for name in names {
                    if self.find(unit, name) {
                        found.insert(Key { unit, symbol: name.symbol });
                    }
                }
            }
            next += 1;
        }
        found.into_iter().filter(|key| key.unit == Unit::Module).map(|key| key.symbol).collect()
    }

    /// Whether there is such a one, once it has been sought. If not, [`missing`](Self::missing) says why.
    pub fn find(&mut self, unit: Unit, name: Name) -> bool {
        let key = Key { unit, symbol: name.symbol };
        if self.shelf(unit).contains_key(&name.symbol) {
            return true;
        }
        if self.failures.contains_key(&key) || self.is_built_in(name.symbol) {
            return false;
        }
        match self.seek(key, name.span) {
            Ok(Some(found)) => {
                self.shelve(found);
                true
            }
            outcome => {
                self.failures.insert(key, outcome.err());
                false
            }
        }
    }

    pub fn is_built_in(&self, module: Symbol) -> bool {
        yosys::Cell::named(self.name(module)).is_some()
    }

    fn seek(&mut self, key: Key, used_at: Span) -> Result<Option<Module>> {
        let user = if used_at == Span::NONE { self.stream.search.origin.into() } else { self.stream.file_at(used_at) };
        if let Some(beside_its_user) = self.take_spare(&user, key) {
            return Ok(Some(beside_its_user));
        }
        let name = self.name(key.symbol).to_owned();
        let Some(found) =
            self.stream.search.part(Wanted { noun: key.unit.noun(), name: &name, user: &user, used_at })?
        else {
            // A macro may define it, which the search cannot see.
            return Ok(self.spare.values_mut().find_map(|modules| take(modules, key)));
        };
        if !self.spare.contains_key(&identity(&found.path)) {
            let text = self.stream.search.files.read(&found.path)?;
            self.stream.open(&found.path, text)?;
            self.spare.insert(identity(&found.path), parse::modules(&mut self.stream)?);
        }
        self.origins.insert(key, found.note);
        Ok(self.take_spare(&found.path, key))
    }

    fn take_spare(&mut self, file: &Path, key: Key) -> Option<Module> {
        take(self.spare.get_mut(&identity(file))?, key)
    }

    /// What went wrong in the search, other than finding nothing.
    pub fn failure(&self, unit: Unit, symbol: Symbol) -> Option<Diagnostic> {
        self.failures.get(&Key { unit, symbol })?.clone()
    }

    pub fn missing(&self, unit: Unit, Name { symbol, span }: Name) -> Diagnostic {
        let name = self.name(symbol);
        if let Some(error) = self.failure(unit, symbol).or_else(|| yosys::refusal(name, span)) {
            return error;
        }
        let gates = GateKind::ALL.map(GateKind::name).into_iter().filter(|_| unit == Unit::Module);
        let known = self.shelf(unit).keys().map(|&known| self.name(known)).chain(gates);
        let error = Diagnostic::at(span, format!("there is no {} `{name}`, here or in the files nearby", unit.noun()))
            .of_kind(DiagnosticKind::MissingPart { name: name.into() })
            .suggest(name, known)
            .help(Advice::AddSource);
        self.stream.search.shortfall().into_iter().fold(error, Diagnostic::help)
    }
}

fn take(modules: &mut Vec<Module>, key: Key) -> Option<Module> {
    let index = modules.iter().position(|module| module.unit == key.unit && module.name.symbol == key.symbol)?;
    Some(modules.remove(index))
}
