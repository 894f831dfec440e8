//! The design units at hand, and finding those that are missing. All of the author's libraries are taken for one.

use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::ast::{Key, Name, Unit, UnitKind};
use super::parse;
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Sources, Span, words};
use crate::lang::Options;
use crate::lang::search::{Definition, Search, Syntax, Wanted, fingerprint};

const SYNTAX: Syntax = Syntax { extensions: &["vhd", "vhdl", "vho"], ignores_case: true, definitions };

/// What a unit is sought by. That of an architecture has its entity's name, and a context counts as a package.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Heading {
    kind: UnitKind,
    key: Key,
}

impl Heading {
    fn new(kind: UnitKind, name: &Name) -> Heading {
        Heading { kind, key: name.key.clone() }
    }

    fn of(unit: &Unit) -> Heading {
        match (unit.kind, &unit.of) {
            (UnitKind::Architecture, Some(entity)) => Heading::new(unit.kind, entity),
            (UnitKind::Context, _) => Heading::new(UnitKind::Package, &unit.name),
            _ => Heading::new(unit.kind, &unit.name),
        }
    }

    fn noun(&self) -> &'static str {
        match self.kind {
            UnitKind::Entity => "entity",
            UnitKind::Architecture => "architecture of",
            UnitKind::Package | UnitKind::Context => "package",
            UnitKind::PackageBody => "package body",
            UnitKind::Configuration => "configuration",
        }
    }
}

struct File {
    path: PathBuf,
    /// In the order that they are written.
    units: HashMap<Heading, Vec<Unit>>,
}

pub(super) struct Library<'a> {
    pub sources: &'a mut Sources,
    pub search: Search<'a>,
    /// The circuit's own, the others that were given, and then those that were found.
    files: Vec<File>,
    given: usize,
    /// The file that each unit is taken from, once it has been sought.
    homes: HashMap<Heading, Result<Option<usize>>>,
    pub notes: Vec<Diagnostic>,
    /// The text of the units that are used.
    pub bytes: usize,
    pub time_unit: Option<i8>,
    /// Whether any unit that is used gives an operator a meaning of its own.
    pub has_own_operators: bool,
}

/// An entity's fingerprint takes in its architectures, and a package's its body.
fn definitions(text: &str) -> Vec<Definition> {
    let parsed = Sources::default().add("", text.into()).and_then(|source| parse::file(&source));
    let units = parsed.map(|file| file.units).unwrap_or_default();
    let mut prints: HashMap<Key, Vec<u64>> = HashMap::default();
    units.iter().for_each(|unit| prints.entry(Heading::of(unit).key).or_default().push(unit.fingerprint));
    let prints: HashMap<Key, u64> = prints.into_iter().map(|(key, all)| (key, fingerprint(all))).collect();
    let definition = |heading: Heading| Definition {
        noun: heading.noun(),
        name: heading.key.to_string(),
        fingerprint: prints[&heading.key],
    };
    units.iter().map(Heading::of).map(definition).collect()
}

impl<'a> Library<'a> {
    pub fn new(sources: &'a mut Sources, path: &'a Path, options: &'a Options) -> Library<'a> {
        Library {
            sources,
            search: Search::new(&SYNTAX, path, options),
            files: Vec::new(),
            given: 0,
            homes: HashMap::default(),
            notes: Vec::new(),
            bytes: 0,
            time_unit: None,
            has_own_operators: false,
        }
    }

    pub fn text(&self, span: Span) -> &str {
        self.sources.text(span).unwrap_or_default()
    }

    /// Adds a file, and gives its first fault that lies outside any unit.
    fn add(&mut self, path: &Path, text: String) -> Result<Option<Diagnostic>> {
        let parsed = parse::file(&*self.sources.add(&path.display().to_string(), text)?)?;
        let mut units: HashMap<Heading, Vec<Unit>> = HashMap::default();
        for unit in parsed.units {
            units.entry(Heading::of(&unit)).or_default().push(unit);
        }
        self.files.push(File { path: path.into(), units });
        Ok(parsed.fault)
    }

    /// Stray text in a file that the caller gave may be what is left of a unit, so it is an error.
    pub fn add_given(&mut self, path: &Path, text: String) -> Result<()> {
        self.given += 1;
        self.add(path, text)?.map_or(Ok(()), Err)
    }

    /// Those of the circuit's own file, in order.
    pub fn own_units(&self) -> Vec<&Unit> {
        let mut units: Vec<&Unit> = self.files[0].units.values().flatten().collect();
        units.sort_by_key(|unit| unit.span);
        units
    }

    /// Finds `name` and all that it uses. What is missing is an error only where it turns out to be needed.
    pub fn gather(&mut self, kind: UnitKind, name: &Name) {
        let mut wanted = vec![(Heading::new(kind, name), name.span, 0)];
        while let Some((heading, used_at, user)) = wanted.pop() {
            if self.homes.contains_key(&heading) {
                continue;
            }
            let Some(file) = self.find(&heading, used_at, user) else { continue };
            for unit in &self.files[file].units[&heading] {
                let uses = unit.traits.uses.iter().map(|(kind, name)| (*kind, name));
                let has_announced = unit.contents.as_ref().is_ok_and(|contents| !contents.announced.is_empty());
                let partner = match unit.kind {
                    UnitKind::Entity => Some((UnitKind::Architecture, &unit.name)),
                    UnitKind::Package if has_announced => Some((UnitKind::PackageBody, &unit.name)),
                    UnitKind::Configuration => unit.of.as_ref().map(|entity| (UnitKind::Entity, entity)),
                    _ => None,
                };
                wanted
                    .extend(uses.chain(partner).rev().map(|(kind, name)| (Heading::new(kind, name), name.span, file)));
                self.bytes += self.sources.text(unit.span).map_or(0, str::len);
                self.time_unit = self.time_unit.into_iter().chain(unit.traits.time_unit).min();
                self.has_own_operators |= unit.traits.has_own_operators;
            }
        }
    }

    /// The file that has a unit. An architecture or a body is sought first where its entity or package is.
    fn find(&mut self, heading: &Heading, used_at: Span, user: usize) -> Option<usize> {
        let is_secondary = matches!(heading.kind, UnitKind::Architecture | UnitKind::PackageBody);
        let mut near = is_secondary.then_some(user).into_iter().chain(0..self.given).chain([user]);
        let home = match near.find(|&file| self.files[file].units.contains_key(heading)) {
            Some(file) => Ok(Some(file)),
            None => self.seek(heading, used_at, user),
        };
        self.homes.insert(heading.clone(), home.clone());
        home.ok().flatten()
    }

    fn seek(&mut self, heading: &Heading, used_at: Span, user: usize) -> Result<Option<usize>> {
        let name = self.sources.text(used_at).unwrap_or(&heading.key);
        let wanted = Wanted { noun: heading.noun(), name, user: &self.files[user].path, used_at };
        let Some(found) = self.search.part(wanted)? else { return Ok(None) };
        self.notes.push(found.note);
        let known = self.files.iter().position(|file| file.path == found.path);
        if known.is_none() {
            let text = self.search.files.read(&found.path)?;
            self.add(&found.path, text)?;
        }
        Ok(Some(known.unwrap_or(self.files.len() - 1)).filter(|&file| self.files[file].units.contains_key(heading)))
    }

    /// Those with one heading, of which a later one takes the place of an earlier, as it does in a compiler.
    fn units(&self, kind: UnitKind, name: &Name) -> Result<&[Unit]> {
        let heading = Heading::new(kind, name);
        if let Some(file) = self.homes.get(&heading).cloned().transpose()?.flatten() {
            return Ok(&self.files[file].units[&heading]);
        }
        let (noun, text) = (heading.noun(), self.sources.text(name.span).unwrap_or(&name.key));
        let known = self.files.iter().flat_map(|file| file.units.values().flatten()).filter(|unit| unit.kind == kind);
        let error = Diagnostic::at(name.span, format!("there is no {noun} `{text}`, here or in the files nearby"))
            .of_kind(DiagnosticKind::MissingPart { name: text.into() })
            .suggest(text, known.map(|unit| self.text(unit.name.span)))
            .help(Advice::AddSource);
        Err(self.search.shortfall().into_iter().fold(error, Diagnostic::help))
    }

    pub fn unit(&self, kind: UnitKind, name: &Name) -> Result<&Unit> {
        self.units(kind, name).map(|units| &units[units.len() - 1])
    }

    pub fn architectures(&self, entity: &Unit) -> Result<&[Unit]> {
        self.units(UnitKind::Architecture, &entity.name)
    }

    /// The one of this name, or else the last.
    pub fn architecture(&self, entity: &Unit, name: Option<&Name>) -> Result<&Unit> {
        let all = self.architectures(entity)?;
        let Some(name) = name else { return Ok(&all[all.len() - 1]) };
        all.iter().rfind(|unit| unit.name.key == name.key).ok_or_else(|| {
            let (entity, text) = (self.text(entity.name.span), self.sources.text(name.span).unwrap_or(&name.key));
            let names = words::list(all.iter().map(|unit| self.text(unit.name.span)));
            Diagnostic::at(name.span, format!("`{entity}` has no architecture `{text}`"))
                .help(format!("it has {names}"))
        })
    }

    pub fn has_package(&self, key: &str) -> bool {
        matches!(self.homes.get(&Heading { kind: UnitKind::Package, key: key.into() }), Some(Ok(Some(_))))
    }
}
