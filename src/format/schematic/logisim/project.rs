//! One `.circ` file: its version, options, libraries and circuits.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::super::canvas::{BareInput, Rules};
use super::super::xml::Element;
use super::attributes::Attributes;
use super::version::Version;
use crate::diagnostic::{Diagnostic, Result, Sources, Span, words};

/// Where a part is defined.
pub(super) enum Library<'a> {
    /// It is one of the project's own circuits.
    Own,
    BuiltIn,
    File(&'a str),
    /// Java code, whose parts may have any names and do anything.
    Other(&'a str),
}

pub(super) struct Project {
    pub path: PathBuf,
    root: Element,
    version: Version,
    /// The description of each library, by the name that parts call it.
    libraries: HashMap<String, String>,
    /// Where each circuit stands among the root's children.
    circuits: IndexMap<String, usize>,
}

impl Project {
    pub fn parse(path: &Path, text: String, sources: &mut Sources) -> Result<Project> {
        let source = sources.add(&path.display().to_string(), text)?;
        let root = Element::parse(&source, "project", "Logisim")?;
        let before_libraries = source.text.split("<lib").next().unwrap_or_default();
        let version = Version::of(root.get("source").unwrap_or_default(), before_libraries);
        let mut libraries = HashMap::default();
        let mut circuits = IndexMap::new();
        for (index, child) in root.children.iter().enumerate() {
            let name = child.get("name").unwrap_or_default().to_owned();
            if child.name == "lib" {
                libraries.insert(name, child.get("desc").unwrap_or_default().to_owned());
            } else if child.name == "circuit" {
                circuits.insert(name, index);
            }
        }
        Ok(Project { path: path.into(), root, version, libraries, circuits })
    }

    pub fn attributes<'a>(&self, element: &'a Element) -> Attributes<'a> {
        Attributes { element, version: self.version }
    }

    /// What its options make of loose wiring.
    pub fn rules(&self) -> Result<Rules> {
        let mut bare_input = BareInput::Ignored;
        for options in self.root.all("options").map(|options| self.attributes(options)) {
            // The other three only pace the simulator.
            if let Some(name) = options.unknown(&["gateUndefined", "simlimit", "simrand", "tickmain"]) {
                return Err(options.element.fault(format!("the project's option `{name}` is not supported")));
            }
            let choices = [("ignore", BareInput::Ignored), ("error", BareInput::Error)];
            bare_input = options.choice("gateUndefined", bare_input, &choices)?;
        }
        Ok(Rules { joins_taps: true, has_floating: true, bare_input, tests_probes: false })
    }

    pub fn circuit_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.circuits.keys().map(String::as_str)
    }

    pub fn main_name(&self) -> &str {
        let marked = self.root.child("main").and_then(|main| main.get("name"));
        marked.or(self.circuit_names().next()).unwrap_or("main")
    }

    /// The circuit to read in place of a main one with no part in it: the only one with parts that no other uses.
    pub fn stand_in(&self) -> Option<&str> {
        let parts = |name: &str| {
            let circuit = self.circuits.get(name).map(|&index| &self.root.children[index]);
            circuit.into_iter().flat_map(|circuit| circuit.all("comp")).filter(|part| part.get("name") != Some("Text"))
        };
        if parts(self.main_name()).next().is_some() {
            return None;
        }
        let instances =
            self.circuit_names().flat_map(parts).filter(|part| matches!(self.library_of(part), Ok(Library::Own)));
        let used: HashSet<&str> = instances.filter_map(|part| part.get("name")).collect();
        let mut tops = self.circuit_names().filter(|name| !used.contains(name) && parts(name).next().is_some());
        let first = tops.next()?;
        tops.next().is_none().then_some(first)
    }

    pub fn circuit(&self, name: &str, used_at: Span) -> Result<&Element> {
        if let Some(&index) = self.circuits.get(name) {
            return Ok(&self.root.children[index]);
        }
        let clipped = words::clip(name);
        if self.root.all("vhdl").any(|entity| entity.get("name") == Some(name)) {
            return Err(Diagnostic::unsupported(
                used_at,
                format!("`{clipped}` is a VHDL entity, which is not supported"),
            ));
        }
        Err(Diagnostic::at(used_at, format!("{} has no circuit `{clipped}`", self.path.display()))
            .suggest(name, self.circuit_names())
            .help(format!("its circuits are {}", words::list(self.circuit_names()))))
    }

    /// Parts have moved between the built-in libraries, so those are not told apart.
    pub fn library_of(&self, part: &Element) -> Result<Library<'_>> {
        let Some(name) = part.get("lib").filter(|name| !name.is_empty()) else { return Ok(Library::Own) };
        let description = self.libraries.get(name).ok_or_else(|| part.fault("the file lists no such library"))?;
        Ok(if let Some(file) = description.strip_prefix("file#") {
            Library::File(file)
        } else if description.starts_with('#') {
            Library::BuiltIn
        } else {
            Library::Other(description)
        })
    }
}
