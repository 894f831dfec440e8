//! The `.dig` files of Digital, and the test cases in them.

mod parts;
mod script;
mod shapes;
mod testing;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::canvas::{Canvas, Kind, Part, Pin, Point, REACH, Rules, Subcircuit, unsupported};
use super::nesting::Nesting;
use super::text;
use super::xml::Element;
use crate::diagnostic::{Diagnostic, Result, Sources, words};
use crate::netlist::Builder;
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

/// Each element on the canvas, with its kind and its settings.
fn elements(root: &Element) -> impl Iterator<Item = (&Element, &str, Settings<'_>)> {
    let all = root.child("visualElements").into_iter().flat_map(|list| list.all("visualElement"));
    all.map(|element| {
        (
            element,
            element.child("elementName").map_or("", |name| name.text.trim()),
            Settings(element.child("elementAttributes")),
        )
    })
}

fn parse(path: &Path, text: String, sources: &mut Sources) -> Result<Element> {
    Element::parse(&*sources.add(&path.display().to_string(), text)?, "circuit", "Digital")
}

struct Reader<'a> {
    sources: &'a mut Sources,
    folder: &'a Path,
    built: Nesting<(Rc<Subcircuit>, Shapes)>,
}

pub(super) fn read(path: &Path, text: String, sources: &mut Sources) -> Result<Builder> {
    let root = parse(path, text, sources)?;
    let mut reader = Reader { sources, folder: path.parent().unwrap_or(Path::new("")), built: Nesting::new() };
    reader.canvas(&path.file_stem().unwrap_or_default().to_string_lossy(), &root)?.build()
}

impl Reader<'_> {
    fn canvas(&mut self, name: &str, root: &Element) -> Result<Canvas> {
        // The first files, which have no version, used a grid half as wide.
        let scale = if root.child("version").is_none_or(|version| version.text.trim() == "0") { 2 } else { 1 };
        let scaled =
            |parent: &Element, name: &str| position(parent, name).map(|at| Point::new(scale * at.x, scale * at.y));
        let mut all = Vec::new();
        for (element, kind, settings) in elements(root).filter(|(_, kind, _)| !parts::is_decoration(kind)) {
            let (at, span) = (scaled(element, "pos")?, element.child("elementName").unwrap_or(element).span);
            let shape = if kind.ends_with(".dig") {
                self.instance(element, kind, settings)?
            } else {
                parts::built_in(kind, settings)?
            };
            let (kind, mut pins) = shape.map_err(|what| unsupported(span, &what, name, at))?;
            let (turns, flip) = (settings.turns()?, if settings.is_set("mirror") { -1 } else { 1 });
            pins.iter_mut().for_each(|pin| pin.offset = Point::new(pin.offset.x, flip * pin.offset.y).turned(turns));
            let label = settings
                .text(if matches!(kind, Kind::Tunnel) { "NetName" } else { "Label" })
                .unwrap_or_default()
                .into();
            all.push(Part { kind, label, at, pins, span });
        }
        let wires = root.child("wires").into_iter().flat_map(|list| list.all("wire"));
        let wires = wires.map(|wire| Ok([scaled(wire, "p1")?, scaled(wire, "p2")?])).collect::<Result<_>>()?;
        Ok(Canvas { name: name.into(), parts: all, wires, rules: Rules::STRICT })
    }

    fn instance(
        &mut self,
        element: &Element,
        file: &str,
        settings: Settings,
    ) -> Result<Result<(Kind, Vec<Pin>), String>> {
        let name = file.trim_end_matches(".dig");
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
                let root = parse(&path, text::read_neighbour(&path)?, self.sources)?;
                let subcircuit = Subcircuit::new(self.canvas(name, &root)?)?;
                self.built.finish(file, (Rc::new(subcircuit), Shapes::of(&root)?))
            }
        };
        let pins = used.1.pins(settings).map_err(|shape| format!("the {shape} shape of `{name}`"));
        Ok(pins.map(|pins| (Kind::Instance(used.0.clone()), pins)))
    }

    /// The nearest file of this name.
    fn find(&self, file: &str) -> Option<PathBuf> {
        let (mut folders, mut next, mut left) = (vec![self.folder.to_owned()], 0, SEARCHED);
        while let Some(folder) = folders.get(next).cloned().filter(|_| !file.contains(['/', '\\'])) {
            if folder.join(file).is_file() {
                return Some(folder.join(file));
            }
            let entries =
                std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten().take(left).inspect(|_| left -= 1);
            let mut inner: Vec<PathBuf> = entries
                .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
                .map(|entry| folder.join(entry.file_name()))
                .collect();
            inner.sort();
            folders.extend(inner);
            next += 1;
        }
        None
    }
}
