//! The `.circ` files of Logisim 2.7 and Logisim-evolution.

mod appearance;
mod arithmetic;
mod attributes;
mod bench;
mod parts;
mod plexers;
mod pose;
mod project;
mod version;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::canvas::{Canvas, Facing, Kind, Part, Pose, Rules, Subcircuit, unsupported};
use super::xml::Element;
use crate::diagnostic::{Advice, Diagnostic, Result, Sources, Span, words};
use crate::lang::Outline;
use crate::lang::files::{Files, folder_of, identity};
use crate::netlist::Loaded;
use crate::netlist::nesting::Nesting;
use appearance::{Appearance, Port};
use attributes::{Attributes, point};
use parts::{BuiltIn, Shape};
use project::{Library, Project};

/// The first three choose its box. The rest are for the editor, the clock and FPGA tools.
const CIRCUIT_ATTRIBUTES: [&str; 10] = [
    "appearance",
    "circuitnamedbox",
    "circuitnamedboxfixedsize",
    "circuit",
    "circuitvhdl",
    "circuitvhdlpath",
    "libVisible",
    "simulationFrequency",
    "downloadFrequency",
    "downloadBoard",
];

/// An instance may repeat the attributes of its circuit, whose own are the ones that count.
const INSTANCE_ATTRIBUTES: [&str; 7] = [
    "facing",
    "circuit",
    "appearance",
    "circuitnamedbox",
    "circuitnamedboxfixedsize",
    "circuitvhdl",
    "circuitvhdlpath",
];

/// A circuit as it is drawn.
struct Drawing {
    canvas: Canvas,
    /// From top to bottom.
    ports: Vec<Port>,
}

/// A circuit as others see it.
struct Symbol {
    subcircuit: Rc<Subcircuit>,
    appearance: Appearance,
}

struct Reader<'a> {
    sources: &'a mut Sources,
    files: &'a Files,
    /// Those of the file that was opened, which hold in its libraries too.
    rules: Rules,
    projects: HashMap<PathBuf, Rc<Project>>,
    symbols: Nesting<Symbol>,
}

pub(crate) fn read(
    path: &Path,
    text: String,
    top: Option<&str>,
    files: &Files,
    sources: &mut Sources,
) -> Result<Loaded> {
    let project = Project::parse(path, text, sources)?;
    let mut reader =
        Reader { sources, files, rules: project.rules()?, projects: HashMap::default(), symbols: Nesting::new() };
    let project = reader.remember(project);
    let stand_in = project.stand_in().filter(|_| top.is_none());
    let circuit = project.circuit(top.or(stand_in).unwrap_or(project.main_name()), Span::NONE)?;
    let built = reader.drawing(&project, circuit)?.canvas.build()?;
    if built.outputs.is_empty() && project.circuit_names().len() > 1 {
        let error = circuit.fault(format!("circuit `{}` has no outputs", built.module_name()));
        let circuits = project.circuit_names().map(String::from).collect();
        return Err(error.help(Advice::PickAnotherTop { circuits }));
    }
    let mut loaded = Loaded::from(built);
    if let Some(name) = stand_in {
        let message =
            format!("circuit `{}` is empty, so `{}` is read", words::clip(project.main_name()), words::clip(name));
        loaded.warnings.push(Diagnostic::at(circuit.span, message));
    }
    Ok(loaded)
}

/// The circuits of a file that have anything on their canvas.
pub(crate) fn outlines(path: &Path, text: String, sources: &mut Sources) -> Result<Vec<Outline>> {
    let project = Project::parse(path, text, sources)?;
    let mut outlines = Vec::new();
    for name in project.circuit_names() {
        let parts: Vec<&Element> = project.circuit(name, Span::NONE)?.all("comp").collect();
        if !parts.is_empty() {
            let drawn = parts.into_iter().filter(|part| !matches!(project.library_of(part), Ok(Library::BuiltIn)));
            let uses = drawn.filter_map(|part| part.get("name")).map(String::from).collect();
            outlines.push(Outline { name: name.into(), uses });
        }
    }
    Ok(outlines)
}

impl Reader<'_> {
    fn remember(&mut self, project: Project) -> Rc<Project> {
        let project = Rc::new(project);
        self.projects.insert(identity(&project.path), project.clone());
        project
    }

    /// A library that `user` names. One that has moved is looked for beside it.
    fn library(&mut self, user: &Project, name: &str, used_at: Span) -> Result<Rc<Project>> {
        let name = name.replace('\\', "/");
        let folder = user.path.parent().unwrap_or(Path::new(""));
        let mut path = folder.join(&name);
        if !self.files.has(&path) {
            path = folder.join(name.rsplit('/').next().unwrap_or_default());
        }
        let path = self.files.supplied(words::file_name(&name)).unwrap_or_else(|| self.in_any_case(path));
        if let Some(project) = self.projects.get(&identity(&path)) {
            return Ok(project.clone());
        }
        let text = self.files.read(&path).map_err(|error| error.or_at(used_at))?;
        let project = Project::parse(&path, text, self.sources)?;
        Ok(self.remember(project))
    }

    /// `path`, or else the one file beside it that Windows and macOS would take for it.
    fn in_any_case(&self, path: PathBuf) -> PathBuf {
        /// How many entries of the folder are looked through.
        const SEARCHED: usize = 20_000;
        let Some(name) = path.file_name().filter(|_| !self.files.has(&path)) else { return path };
        let mut alike = self.files.list(folder_of(&path), SEARCHED).files;
        alike.retain(|other| other.file_name().is_some_and(|other| other.eq_ignore_ascii_case(name)));
        if alike.len() == 1 { alike.remove(0) } else { path }
    }

    fn drawing(&mut self, project: &Rc<Project>, circuit: &Element) -> Result<Drawing> {
        let name = circuit.get("name").unwrap_or_default();
        if let Some(attribute) = project.attributes(circuit).unknown(&CIRCUIT_ATTRIBUTES) {
            return Err(circuit.fault(format!("the attribute `{attribute}` of circuit `{name}` is not supported")));
        }
        let mut parts = Vec::new();
        let mut ports = Vec::new();
        let mut computing = HashSet::default();
        for element in circuit.all("comp") {
            let attributes = project.attributes(element);
            let Some(part) = self.part(project, name, attributes)? else { continue };
            // A part that was pasted onto its twin cannot be seen, and the two never disagree.
            let is_port = matches!(part.kind, Kind::Input { .. } | Kind::Output | Kind::Switches(_) | Kind::Contact);
            if !is_port && part.pins.iter().any(|pin| pin.drives) && !computing.insert(attributes.likeness()) {
                continue;
            }
            if matches!(part.kind, Kind::Input { .. } | Kind::Output) {
                ports.push(Port {
                    at: part.at,
                    facing: attributes.facing(Facing::East)?,
                    label: part.label.clone(),
                    width: part.pins[0].width,
                    is_output: matches!(part.kind, Kind::Output),
                });
            }
            parts.push(part);
        }
        // The file's order changes from one save to the next, so ports go from top to bottom, as Logisim lists them.
        parts.sort_by_key(|part| part.at.row_order());
        ports.sort_by_key(|port| port.at.row_order());

        let mut wires = Vec::new();
        for wire in circuit.all("wire") {
            let ends = [point(wire, "from")?, point(wire, "to")?];
            // Logisim drops a wire of no length, so that does not attach anything to a gate's input.
            if ends[0] != ends[1] {
                wires.push(ends);
            }
        }
        let notes = circuit.all("comp").filter_map(|element| pose::note(project.attributes(element))).collect();
        Ok(Drawing { canvas: Canvas { name: name.into(), parts, wires, rules: self.rules, grid: 10, notes }, ports })
    }

    /// A component of the circuit called `circuit`, unless it is a decoration.
    fn part(&mut self, project: &Rc<Project>, circuit: &str, attributes: Attributes) -> Result<Option<Part>> {
        let element = attributes.element;
        let name = element.get("name").unwrap_or_default();
        let at = point(element, "loc")?;
        let the_part = format!("the `{}`", words::clip(name));
        let refusal = |what: &str| unsupported(element.span, what, circuit, at);
        let allow_only = |known: &[&str]| match attributes.unknown(known) {
            Some(attribute) => Err(refusal(&format!("the attribute `{attribute}` of {the_part}"))),
            None => Ok(()),
        };
        let (Shape { kind, pins }, pose) = match project.library_of(element)? {
            Library::Own => {
                allow_only(&INSTANCE_ATTRIBUTES)?;
                // Logisim places these before it has read their drawings, so it does not know their anchors yet.
                self.symbol(project, name, element.span)?.placed(attributes.facing(Facing::East)?, attributes)
            }
            Library::File(file) => {
                allow_only(&INSTANCE_ATTRIBUTES)?;
                let home = self.library(project, file, element.span)?;
                let symbol = self.symbol(&home, name, element.span)?;
                symbol.placed(attributes.facing(symbol.appearance.facing)?, attributes)
            }
            Library::BuiltIn if parts::is_decoration(name) => return Ok(None),
            Library::BuiltIn => {
                let built_in = BuiltIn::named(name, attributes.version).ok_or_else(|| refusal(&the_part))?;
                allow_only(built_in.attributes())?;
                if !attributes.choice("out", true, &[("01", true), ("0Z", false), ("Z1", false)])? {
                    return Err(refusal(&format!("the tri-state output of {the_part}")));
                }
                (built_in.shape(attributes)?, pose::of(name, attributes))
            }
            Library::Other(library) => return Err(refusal(&format!("{the_part} from `{}`", words::clip(library)))),
        };
        let mut label = attributes.text("label").unwrap_or_default();
        if matches!(kind, Kind::Tunnel) {
            // As Java trims: a no-break space still makes another label.
            label = label.trim_matches(|c| c <= ' ');
        }
        Ok(Some(Part { kind, label: label.into(), at, pose, pins, is_signed: false, span: element.span }))
    }

    fn symbol(&mut self, home: &Rc<Project>, name: &str, used_at: Span) -> Result<Rc<Symbol>> {
        let key = format!("{}#{name}", home.path.display());
        if let Some(symbol) = self.symbols.start(&key, name, used_at)? {
            return Ok(symbol);
        }
        let circuit = home.circuit(name, used_at)?;
        let Drawing { canvas, ports } = self.drawing(home, circuit)?;
        let appearance = Appearance::of(home.attributes(circuit), name, &ports)?;
        let subcircuit = Rc::new(Subcircuit::new(canvas)?);
        Ok(self.symbols.finish(&key, Symbol { subcircuit, appearance }))
    }
}

impl Symbol {
    fn placed(&self, facing: Facing, attributes: Attributes) -> (Shape, Pose) {
        let shape = Shape { kind: Kind::Instance(self.subcircuit.clone()), pins: self.appearance.pins(facing) };
        (shape, pose::with_body(facing, self.appearance.body(facing), attributes))
    }
}
