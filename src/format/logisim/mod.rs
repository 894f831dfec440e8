//! The `.circ` files of Logisim 2.7 and Logisim-evolution.

mod appearance;
mod attributes;
mod parts;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::canvas::{Canvas, Kind, Part, Pin, unsupported};
use super::nesting::Nesting;
use super::text;
use super::xml::Element;
use crate::diagnostic::{Diagnostic, Result, Sources, Span, words};
use crate::netlist::Builder;
use appearance::Appearance;
use attributes::{Attributes, Version, point};

struct Project {
    path: PathBuf,
    root: Element,
    version: Version,
    /// Where each circuit stands among the root's children.
    circuits: indexmap::IndexMap<String, usize>,
}

/// A circuit as others see it.
struct Subcircuit {
    builder: Arc<Builder>,
    appearance: Appearance,
    pulls: Vec<Option<bool>>,
}

struct Reader<'a> {
    sources: &'a mut Sources,
    projects: HashMap<PathBuf, Rc<Project>>,
    built: Nesting<Subcircuit>,
}

pub(super) fn read(path: &Path, text: String, top: Option<&str>, sources: &mut Sources) -> Result<Builder> {
    let mut reader = Reader { sources, projects: HashMap::default(), built: Nesting::new() };
    let project = reader.add(path, text)?;
    let main = project.root.child("main").and_then(|main| main.get("name")).or(project
        .circuits
        .keys()
        .next()
        .map(String::as_str));
    let circuit = project.circuit(top.or(main).unwrap_or("main"), Span::NONE)?;
    let built = reader.canvas(&project, circuit)?.build(true)?;
    if built.outputs.is_empty() && project.circuits.len() > 1 {
        let error = circuit.fault(format!("circuit `{}` has no outputs", built.module_name()));
        return Err(error.help(format!("`--top NAME` picks another of {}", words::list(project.circuits.keys()))));
    }
    Ok(built)
}

impl Project {
    fn circuit(&self, name: &str, used_at: Span) -> Result<&Element> {
        self.circuits.get(name).map(|&index| &self.root.children[index]).ok_or_else(|| {
            Diagnostic::at(used_at, format!("{} has no circuit `{}`", self.path.display(), words::clip(name)))
                .suggest(name, self.circuits.keys().map(String::as_str))
                .help(format!("its circuits are {}", words::list(self.circuits.keys())))
        })
    }
}

impl Reader<'_> {
    fn add(&mut self, path: &Path, text: String) -> Result<Rc<Project>> {
        let root = Element::parse(&*self.sources.add(&path.display().to_string(), text)?, "project", "Logisim")?;
        let circuits = root.children.iter().enumerate().filter(|(_, child)| child.name == "circuit");
        let circuits =
            circuits.map(|(index, circuit)| (circuit.get("name").unwrap_or_default().into(), index)).collect();
        let project = Rc::new(Project {
            path: path.into(),
            version: Version::of(root.get("source").unwrap_or_default()),
            root,
            circuits,
        });
        self.projects.insert(path.canonicalize().unwrap_or_else(|_| path.into()), project.clone());
        Ok(project)
    }

    /// A library that `user` names. One that has moved is looked for beside it.
    fn library(&mut self, user: &Project, name: &str, used_at: Span) -> Result<Rc<Project>> {
        let (name, folder) = (name.replace('\\', "/"), user.path.parent().unwrap_or(Path::new("")));
        let path = Some(folder.join(&name))
            .filter(|path| path.is_file())
            .unwrap_or_else(|| folder.join(name.rsplit('/').next().unwrap_or_default()));
        match path.canonicalize().ok().and_then(|path| self.projects.get(&path)) {
            Some(project) => Ok(project.clone()),
            None => self.add(&path, text::read_neighbour(&path).map_err(|error| error.or_at(used_at))?),
        }
    }

    fn canvas(&mut self, project: &Rc<Project>, circuit: &Element) -> Result<Canvas> {
        let (name, mut parts) = (circuit.get("name").unwrap_or_default(), Vec::new());
        let libraries: HashMap<&str, &str> =
            project.root.all("lib").filter_map(|library| library.get("name").zip(library.get("desc"))).collect();
        for element in circuit.all("comp") {
            let (attributes, kind) =
                (Attributes { element, version: project.version }, element.get("name").unwrap_or_default());
            let (at, span) = (point(element, "loc")?, element.span);
            let library = element
                .get("lib")
                .map(|id| libraries.get(id).copied().ok_or_else(|| element.fault("the file lists no such library")))
                .transpose()?;
            let home = match library.map(|library| library.strip_prefix("file#")) {
                None => Some(project.clone()),
                Some(file) => file.map(|file| self.library(project, file, span)).transpose()?,
            };
            let (kind, pins) = match home {
                Some(home) => self.instance(&home, kind, attributes)?,
                None if parts::is_decoration(kind) => continue,
                None => parts::built_in(kind, attributes)?.map_err(|what| unsupported(span, &what, name, at))?,
            };
            parts.push(Part { kind, label: attributes.text("label").unwrap_or_default().into(), at, pins, span });
        }
        // The file's order changes from one save to the next, so ports go from top to bottom, as Logisim lists them.
        parts.sort_by_key(|part| (part.at.1, part.at.0));
        let wires =
            circuit.all("wire").map(|wire| Ok([point(wire, "from")?, point(wire, "to")?])).collect::<Result<_>>()?;
        Ok(Canvas { name: name.into(), parts, wires, is_forgiving: true })
    }

    fn instance(&mut self, home: &Rc<Project>, name: &str, attributes: Attributes) -> Result<(Kind, Vec<Pin>)> {
        let (key, span) = (format!("{}#{name}", home.path.display()), attributes.element.span);
        let used = match self.built.start(&key, name, span)? {
            Some(built) => built,
            None => {
                let circuit = home.circuit(name, span)?;
                let canvas = self.canvas(home, circuit)?;
                let pulls = canvas
                    .parts
                    .iter()
                    .filter_map(|part| if let Kind::Input(pull) = part.kind { Some(pull) } else { None })
                    .collect();
                let appearance = Appearance::of(Attributes { element: circuit, version: home.version }, &canvas)?;
                self.built.finish(&key, Subcircuit { builder: Arc::new(canvas.build(false)?), appearance, pulls })
            }
        };
        Ok((Kind::Instance(used.builder.clone(), used.pulls.clone()), used.appearance.pins(attributes.facing()?)))
    }
}
