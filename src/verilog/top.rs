//! Which module is the top, and what the caller gives its parameters.

use indexmap::{IndexMap, IndexSet};

use super::ast::{Connection, Module, Name, Unit};
use super::lexer::Symbol;
use super::library::Library;
use super::parse;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, PARAMETERS_FILE, Result, Span, words};
use crate::lang::{Named, Outline, namesake};

impl Library<'_> {
    /// The module called `wanted`, or else the one in the circuit's own file that no other uses.
    pub fn top(&mut self, wanted: Option<&str>) -> Result<Symbol> {
        if let Some(wanted) = wanted {
            return self.named_top(wanted);
        }
        let tops = self.unused_designs();
        let mut tested: Vec<Symbol> = self.used_by(Module::is_test_bench).into_iter().collect();
        tested.retain(|name| tops.is_empty() || tops.contains(name));
        let first_design = self.own_designs().next().map(|module| module.name.symbol);
        match (&tops[..], &tested[..], first_design) {
            (&[top], ..) => Ok(top),
            // Modules that use each other; elaborating any says so.
            ([], _, Some(first)) => Ok(first),
            (_, &[top], _) => self.tested_top(top),
            ([], ..) => {
                let none = || Diagnostic::new(format!("{} holds no module with ports", self.file()));
                Err(self.modules.values().find_map(|module| module.error.clone()).unwrap_or_else(none))
            }
            _ => {
                self.require_used_modules()?;
                let names = tops.iter().map(|&name| self.name(name));
                let (place, note) =
                    namesake::among(names, self.stream.search.origin).ok_or_else(|| self.several_tops(&tops))?;
                self.stream.notes.push(note);
                Ok(tops[place])
            }
        }
    }

    /// Those that an include brings are another file's.
    pub fn outlines(&self) -> Result<Vec<Outline>> {
        let own_file = self.file().to_string();
        let is_own = |module: &&Module| self.stream.sources.file(module.name.span).is_none_or(|it| it.name == own_file);
        let outline = |module: &Module| {
            let unparsed = module.error.as_ref().and_then(|_| self.stream.sources.text(module.span));
            let uses = module.uses().into_iter().map(|used| self.name(used.symbol).to_owned());
            let uses = uses.chain(Outline::words(unparsed.unwrap_or_default())).collect();
            Outline { name: self.name(module.name.symbol).into(), uses }
        };
        let outlines: Vec<Outline> = self.own_designs().filter(is_own).map(outline).collect();
        // A module that breaks off before its ports looks like a test bench.
        let fault = self.modules.values().find_map(|module| module.error.clone()).filter(|_| outlines.is_empty());
        fault.map_or(Ok(outlines), Err)
    }

    fn file(&self) -> std::path::Display<'_> {
        self.stream.search.origin.display()
    }

    fn own_designs(&self) -> impl Iterator<Item = &Module> {
        self.modules.values().take(self.own).filter(|module| !module.is_test_bench())
    }

    /// What the modules that `is_user` picks use, other than themselves.
    fn used_by(&self, is_user: impl Fn(&Module) -> bool) -> IndexSet<Symbol> {
        let mut used = IndexSet::new();
        for user in self.modules.values().filter(|module| is_user(module)) {
            used.extend(user.traits.uses.keys().filter(|&&name| name != user.name.symbol));
        }
        used
    }

    /// A primitive counts only where no module does.
    fn unused_designs(&self) -> Vec<Symbol> {
        let inner = self.used_by(|module| !module.is_test_bench());
        let mut unused: Vec<&Module> =
            self.own_designs().filter(|module| !inner.contains(&module.name.symbol)).collect();
        if unused.iter().any(|module| module.table.is_none()) {
            unused.retain(|module| module.table.is_none());
        }
        unused.iter().map(|module| module.name.symbol).collect()
    }

    fn named_top(&mut self, wanted: &str) -> Result<Symbol> {
        let symbol = self.stream.symbols.intern(wanted);
        if self.find(Unit::Module, Name { symbol, span: Span::NONE }) {
            return Ok(symbol);
        }
        Err(self.failure(Unit::Module, symbol).unwrap_or_else(|| {
            let names = || self.modules.keys().map(|&name| self.name(name));
            let error = Diagnostic::new(format!("{} has no module `{}`", self.file(), words::clip(wanted)));
            error.suggest(wanted, names()).help(format!("its modules are {}", words::list(names())))
        }))
    }

    fn tested_top(&mut self, top: Symbol) -> Result<Symbol> {
        let name = self.name(top).to_owned();
        self.stream.notes.push(Diagnostic::note(format!("taking `{name}`, which the test bench drives, as the top")));
        if self.find(Unit::Module, Name { symbol: top, span: Span::NONE }) {
            return Ok(top);
        }
        Err(self.failure(Unit::Module, top).unwrap_or_else(|| {
            Diagnostic::new(format!("{} holds only a test bench", self.file()))
                .help(format!("give the file that defines `{name}`"))
                .of_kind(DiagnosticKind::MissingPart { name })
        }))
    }

    fn several_tops(&self, tops: &[Symbol]) -> Diagnostic {
        let candidates: Vec<String> = tops.iter().map(|&name| self.name(name).into()).collect();
        let example = candidates[candidates.len() - 1].clone();
        Diagnostic::new(format!("several modules of {} could be the top: {}", self.file(), words::list(&candidates)))
            .of_kind(DiagnosticKind::SeveralTops { candidates })
            .help(Advice::PickTop { example })
    }

    /// A misspelt module leaves the one that was meant unused, and so makes a second top of it.
    fn require_used_modules(&mut self) -> Result<()> {
        let uses: Vec<Name> = self.own_designs().flat_map(Module::uses).collect();
        for used in uses {
            if !self.find(Unit::Module, used)
                && self.failure(Unit::Module, used.symbol).is_none()
                && !self.is_built_in(used.symbol)
            {
                return Err(self.missing(Unit::Module, used));
            }
        }
        Ok(())
    }

    /// The caller's values, as an instance of `top` would give them. A name may have the top's before it: `adder.N`.
    pub fn parameters(&mut self, top: Symbol, given: &[Named]) -> Result<Vec<Connection>> {
        let prefix = format!("{}.", self.name(top));
        let mut by_name = IndexMap::new();
        for (line, Named { name, value }) in (1..).zip(given) {
            let name = name.strip_prefix(&prefix).unwrap_or(name);
            self.stream.open_line(PARAMETERS_FILE, line, format!("{name}={value}").replace(['\n', '\r'], " "))?;
            let connection = parse::lone_parameter(&mut self.stream, &mut self.modules[&top].traits)?;
            by_name.insert(connection.name.symbol, connection);
        }
        Ok(by_name.into_values().collect())
    }
}
