//! The `.dig` files of Digital, and the test cases in them.

mod bench;
mod formula;
mod operators;
mod parts;
mod script;
mod shapes;
mod testing;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;

use super::canvas::{Canvas, Facing, Kind, Note, Part, Pin, Point, Pose, REACH, Rules, Subcircuit, unsupported};
use super::xml::Element;
use crate::diagnostic::{Diagnostic, Result, Sources, words};
use crate::lang::Files;
use crate::netlist::Builder;
use crate::netlist::nesting::Nesting;
use shapes::Shapes;

pub(crate) use testing::TestCases;

/// How many entries of the folders below a circuit are looked through for the files that it uses.
const SEARCHED: usize = 20_000;

/// A list of `<entry>` elements, each a key and a value.
#[derive(Clone, Copy)]
struct Settings<'a>(Option<&'a Element>);

impl<'a> Settings<'a> {
    fn get(self, key: &str) -> Option<&'a Element> {
        self.0?
            .all("entry")
            .find(|entry| entry.children.first().is_some_and(|first| first.text == key))?
            .children
            .get(1)
    }

    fn text(self, key: &str) -> Option<&'a str> {
        self.get(key).map(|value| value.text.trim())
    }

    fn is_set(self, key: &str) -> bool {
        self.text(key) == Some("true")
    }

    fn number(self, key: &str, default: i32, most: i32) -> Result<i32> {
        self.get(key).map_or(Ok(default), |value| {
            value.number(&value.text, 1..=most).map_err(|error| error.about(format!("`{key}`")))
        })
    }

    /// A value of up to 64 bits, which Java writes with a sign.
    fn bits(self, key: &str, default: i64) -> Result<u64> {
        let value = self.get(key).map_or(Ok(default), |value| value.number(&value.text, i64::MIN..=i64::MAX))?;
        Ok(value.cast_unsigned())
    }

    /// What the setting stands for among `options`, of which the first is the default.
    fn choice<T: Copy>(self, key: &str, options: &[(&str, T)]) -> Result<T> {
        let Some(value) = self.get(key) else { return Ok(options[0].1) };
        let text = value.text.trim();
        options.iter().find(|(option, _)| *option == text).map(|&(_, meaning)| meaning).ok_or_else(|| {
            let options = words::list(options.iter().map(|(option, _)| option));
            value.fault(format!("`{key}` is `{}`, and not one of {options}", words::clip(text)))
        })
    }

    /// Quarter turns against the clock.
    fn turns(self) -> Result<i32> {
        self.get("rotation").map_or(Ok(0), |value| value.number(value.get("rotation").unwrap_or_default(), 0..=3))
    }
}

fn position(parent: &Element, name: &str) -> Result<Point> {
    let element = parent.child(name).ok_or_else(|| parent.fault(format!("this lacks its `<{name}>`")))?;
    Ok(Point::new(
        element.number(element.get("x").unwrap_or("0"), REACH)?,
        element.number(element.get("y").unwrap_or("0"), REACH)?,
    ))
}

/// An element on the canvas.
#[derive(Clone, Copy)]
struct Placed<'a> {
    element: &'a Element,
    /// A built-in part's name, or a file's.
    kind: &'a str,
    settings: Settings<'a>,
}

/// The way from a part's body to its output or its only pin, before it is turned.
fn unturned_facing(kind: &str) -> Facing {
    match kind {
        "Out" | "LED" | "Tunnel" | "Probe" => Facing::West,
        "Ground" | "PullDown" => Facing::North,
        "VDD" | "PullUp" => Facing::South,
        _ => Facing::East,
    }
}

impl Placed<'_> {
    /// What it says, if it is a text that hangs from `at`.
    fn note(self, at: Point) -> Option<Note> {
        let text = self.settings.text("Description").filter(|_| self.kind == "Text")?;
        let size = self.settings.number("textFontSize", 24, 200).ok()? * 3 / 4;
        Some(Note { text: text.into(), at: at + Point::new(0, size), is_centred: false, size })
    }

    /// Whether it is a probe that counts edges, and so shows nothing that the circuit computes.
    fn is_counter(self) -> bool {
        self.kind == "Probe" && self.settings.text("probeMode").is_some_and(|mode| mode != "VALUE")
    }

    /// What it is set to do that would change the circuit and is not read. `is_generic` is its circuit's setting.
    fn unread_setting(self, is_generic: bool) -> Option<String> {
        let kind = words::clip(self.kind);
        let is_gate = matches!(self.kind, "And" | "Or" | "XOr" | "NAnd" | "NOr" | "XNOr");
        if is_generic && self.settings.text("generic").is_some_and(|code| !code.is_empty()) {
            Some(format!("the generic code of the `{kind}`"))
        } else if !is_gate && self.settings.get("inverterConfig").is_some_and(|list| !list.children.is_empty()) {
            Some(format!("the inverted input of the `{kind}`"))
        } else {
            None
        }
    }
}

fn elements(root: &Element) -> impl Iterator<Item = Placed<'_>> {
    let all = root.child("visualElements").into_iter().flat_map(|list| list.all("visualElement"));
    all.map(|element| Placed {
        element,
        kind: element.child("elementName").map_or("", |name| name.text.trim()),
        settings: Settings(element.child("elementAttributes")),
    })
}

/// The first files, which have no version, used a grid half as wide.
fn scale(root: &Element) -> i32 {
    if root.child("version").is_none_or(|version| version.text.trim() == "0") { 2 } else { 1 }
}

fn parse(path: &Path, text: String, sources: &mut Sources) -> Result<Element> {
    Element::parse(&*sources.add(&path.display().to_string(), text)?, "circuit", "Digital")
}

/// A circuit that another one uses.
struct Neighbour {
    circuit: Rc<Subcircuit>,
    shapes: Shapes,
}

struct Reader<'a> {
    sources: &'a mut Sources,
    files: &'a Files,
    folder: &'a Path,
    built: Nesting<Neighbour>,
    /// Where each file that has been looked for is.
    found: HashMap<String, Option<PathBuf>>,
}

pub(crate) fn read(path: &Path, text: String, files: &Files, sources: &mut Sources) -> Result<Builder> {
    let root = parse(path, text, sources)?;
    let mut reader = Reader {
        sources,
        files,
        folder: path.parent().unwrap_or(Path::new("")),
        built: Nesting::new(),
        found: HashMap::default(),
    };
    reader.canvas(&path.file_stem().unwrap_or_default().to_string_lossy(), &root)?.build()
}

impl Reader<'_> {
    fn canvas(&mut self, name: &str, root: &Element) -> Result<Canvas> {
        let scale = scale(root);
        let scaled =
            |parent: &Element, name: &str| position(parent, name).map(|at| Point::new(scale * at.x, scale * at.y));
        let mut all = Vec::new();
        let is_generic = Settings(root.child("attributes")).is_set("isGeneric");
        for placed in elements(root).filter(|placed| !parts::is_decoration(placed.kind) && !placed.is_counter()) {
            let Placed { element, kind, settings } = placed;
            let at = scaled(element, "pos")?;
            let span = element.child("elementName").unwrap_or(element).span;
            let shape = if kind.ends_with(".dig") {
                self.instance(element, kind, settings)?
            } else {
                parts::built_in(kind, settings)?
            };
            let unturned = unturned_facing(kind);
            let (kind, mut pins) = shape.map_err(|what| unsupported(span, &what, name, at))?;
            if let Some(what) = placed.unread_setting(is_generic) {
                return Err(unsupported(span, &what, name, at));
            }
            let turns = settings.turns()?;
            let flip = if settings.is_set("mirror") { -1 } else { 1 };
            for pin in &mut pins {
                pin.offset = Point::new(pin.offset.x, flip * pin.offset.y).turned(turns);
            }
            let label = settings
                .text(if matches!(kind, Kind::Tunnel) { "NetName" } else { "Label" })
                .unwrap_or_default()
                .into();
            let body = shapes::body(placed.kind).map(|body| body.map(|corner| corner.turned(turns)));
            let pose = Pose { facing: unturned.turned(turns), body, label_side: None };
            let is_signed = matches!(settings.text("intFormat"), Some("decSigned" | "fixedSigned"));
            all.push(Part { kind, label, at, pose, pins, is_signed, span });
        }
        let wires = root.child("wires").into_iter().flat_map(|list| list.all("wire"));
        let wires = wires.map(|wire| Ok([scaled(wire, "p1")?, scaled(wire, "p2")?])).collect::<Result<_>>()?;
        let notes = elements(root).filter_map(|placed| placed.note(scaled(placed.element, "pos").ok()?)).collect();
        Ok(Canvas { name: name.into(), parts: all, wires, rules: Rules::STRICT, grid: shapes::STEP, notes })
    }

    fn instance(
        &mut self,
        element: &Element,
        file: &str,
        settings: Settings,
    ) -> Result<Result<(Kind, Vec<Pin>), String>> {
        // Old files hold a path, of which Digital too takes only the last name.
        let file = file.rsplit(['/', '\\']).next().unwrap_or(file);
        let name = file.trim_end_matches(".dig");
        if bench::is_chip_name(name) && self.find(file).is_none() {
            return Ok(bench::chip(name, settings));
        }
        let used = match self.built.start(file, name, element.span)? {
            Some(built) => built,
            None => {
                let missing = || {
                    Diagnostic::at(
                        element.span,
                        format!("there is no `{}` in the circuit's folder or below it", words::clip(file)),
                    )
                };
                let path = self.find(file).ok_or_else(missing)?;
                let root = parse(&path, self.files.read(&path)?, self.sources)?;
                let circuit = Rc::new(Subcircuit::new(self.canvas(name, &root)?)?);
                self.built.finish(file, Neighbour { circuit, shapes: Shapes::of(&root)? })
            }
        };
        let pins = used.shapes.pins(settings).map_err(|shape| format!("the {shape} shape of `{name}`"));
        Ok(pins.map(|pins| (Kind::Instance(used.circuit.clone()), pins)))
    }

    /// The nearest file of this name.
    fn find(&mut self, file: &str) -> Option<PathBuf> {
        if !self.found.contains_key(file) {
            self.found.insert(file.into(), self.search(file));
        }
        self.found[file].clone()
    }

    fn search(&self, file: &str) -> Option<PathBuf> {
        if let Some(supplied) = self.files.supplied(file) {
            return Some(supplied);
        }
        let mut folders = VecDeque::from([self.folder.to_owned()]);
        let mut left = SEARCHED;
        while let Some(folder) = folders.pop_front() {
            if self.files.has(&folder.join(file)) {
                return Some(folder.join(file));
            }
            let listing = self.files.list(&folder, left);
            left -= listing.entries;
            folders.extend(listing.folders);
        }
        None
    }
}
