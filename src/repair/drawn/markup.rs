//! The XML of a drawn circuit: where its parts and wires are written, and how each editor writes new ones.

use std::ops::Range;

use roxmltree::Node;

use super::super::change::Splice;
use crate::netlist::GateKind;
use crate::netlist::plan::Point;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Editor {
    Logisim,
    Digital,
}

pub(super) struct Wire {
    pub ends: [Point; 2],
    pub range: Range<usize>,
}

/// One canvas in its file.
pub(super) struct Markup<'a> {
    pub editor: Editor,
    text: &'a str,
    parts: Vec<Node<'a, 'a>>,
    pub wires: Vec<Wire>,
    /// The element that holds the wires.
    wiring: Node<'a, 'a>,
    /// What Logisim's file calls the library that has the tunnel.
    wiring_library: Option<&'a str>,
}

fn child<'a>(node: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn ends(wire: Node, editor: Editor) -> Option<[Point; 2]> {
    let point = |x: &str, y: &str| Some(Point::new(x.trim().parse().ok()?, y.trim().parse().ok()?));
    let end = |[attribute, element]: [&str; 2]| match editor {
        Editor::Logisim => {
            let (x, y) = wire.attribute(attribute)?.trim_matches(['(', ')']).split_once(',')?;
            point(x, y)
        }
        Editor::Digital => {
            let end = wire.children().find(|child| child.has_tag_name(element))?;
            point(end.attribute("x")?, end.attribute("y")?)
        }
    };
    Some([end(["from", "p1"])?, end(["to", "p2"])?])
}

impl<'a> Markup<'a> {
    /// The canvas that has a part written at `offset`.
    pub fn around(document: &'a roxmltree::Document<'a>, offset: usize) -> Option<Markup<'a>> {
        let root = document.root_element();
        let (editor, holder, wiring) = if root.has_tag_name("project") {
            let circuit = root.children().find(|child| child.range().contains(&offset))?;
            (Editor::Logisim, circuit, circuit)
        } else {
            // The first files have no version, and other coordinates than those that parts are known by.
            child(root, "version").filter(|version| version.text() != Some("0"))?;
            (Editor::Digital, child(root, "visualElements")?, child(root, "wires")?)
        };
        let wires = wiring.children().filter(|child| child.has_tag_name("wire"));
        let library = root.children().find(|child| matches!(child.attribute("desc"), Some("#Wiring")));
        Some(Markup {
            editor,
            text: document.input_text(),
            parts: holder.children().filter(Node::is_element).collect(),
            wires: wires.filter_map(|wire| Some(Wire { ends: ends(wire, editor)?, range: wire.range() })).collect(),
            wiring,
            wiring_library: library.and_then(|library| library.attribute("name")),
        })
    }

    /// The element of the part that is written at `offset`.
    pub fn part(&self, offset: usize) -> Option<Node<'a, 'a>> {
        self.parts.get(self.parts.partition_point(|part| part.range().end <= offset)).copied()
    }

    /// Takes out an element, with the line that it had to itself.
    pub fn removed(&self, range: &Range<usize>) -> Splice {
        let before = self.text[..range.start].trim_end_matches([' ', '\t']);
        let is_alone = before.ends_with('\n') && self.text[range.end..].starts_with('\n');
        Splice::remove(if is_alone { before.len()..range.end + 1 } else { range.clone() })
    }

    /// Adds `element` as the last in `parent`.
    fn added(&self, parent: Node, element: &str) -> Splice {
        let range = parent.range();
        if self.text[range.clone()].ends_with("/>") {
            return Splice::new(&(range.end - 2..range.end), format!(">{element}</{}>", parent.tag_name().name()));
        }
        let close = self.text[..range.end].rfind('<').unwrap_or(range.end);
        let before = self.text[..close].trim_end_matches([' ', '\t']);
        match before.ends_with('\n') {
            true => Splice::insert(before.len(), format!("{}  {element}\n", &self.text[before.len()..close])),
            false => Splice::insert(close, element),
        }
    }

    /// A straight wire; nothing if the editor has none that slants.
    pub fn wire(&self, from: Point, to: Point) -> Option<Splice> {
        let element = match self.editor {
            Editor::Logisim if from.x != to.x && from.y != to.y => return None,
            Editor::Logisim => format!(r#"<wire from="{from}" to="{to}"/>"#),
            Editor::Digital => {
                format!(r#"<wire><p1 x="{}" y="{}"/><p2 x="{}" y="{}"/></wire>"#, from.x, from.y, to.x, to.y)
            }
        };
        Some(self.added(self.wiring, &element))
    }

    /// Joins two points and nothing that lies between them. In Logisim that takes a pair of tunnels.
    pub fn link(&self, from: Point, to: Point, width: usize) -> Option<Vec<Splice>> {
        if self.editor == Editor::Digital {
            return Some(vec![self.wire(from, to)?]);
        }
        let (library, label) = (self.wiring_library?, format!("to_{}_{}", to.x, to.y).replace('-', "m"));
        let attributes = format!(r#"<a name="width" val="{width}"/><a name="label" val="{label}"/>"#);
        let tunnel = |at: Point| format!(r#"<comp lib="{library}" loc="{at}" name="Tunnel">{attributes}</comp>"#);
        Some([from, to].map(|at| self.added(self.wiring, &tunnel(at))).into())
    }

    /// Makes a gate one of another kind.
    pub fn renamed(&self, gate: Node<'a, 'a>, kind: GateKind) -> Option<Splice> {
        Some(match self.editor {
            Editor::Logisim => {
                Splice::new(&gate.attribute_node("name")?.range_value(), format!("{} Gate", kind.name().to_uppercase()))
            }
            Editor::Digital => {
                let name = ["And", "Or", "XOr", "NAnd", "NOr", "XNOr"];
                let name = name.into_iter().find(|name| name.eq_ignore_ascii_case(kind.name()))?;
                Splice::new(&child(gate, "elementName")?.first_child()?.range(), name)
            }
        })
    }

    /// The value of a part's setting, and where that is written.
    pub fn setting(&self, part: Node<'a, 'a>, name: &str) -> Option<(&'a str, Range<usize>)> {
        let range = match self.editor {
            Editor::Logisim => part
                .children()
                .find(|child| child.attribute("name") == Some(name))?
                .attribute_node("val")?
                .range_value(),
            Editor::Digital => {
                let is_named = |entry: &Node| entry.first_element_child().is_some_and(|key| key.text() == Some(name));
                child(part, "elementAttributes")?
                    .children()
                    .find(is_named)?
                    .last_element_child()?
                    .first_child()?
                    .range()
            }
        };
        Some((&self.text[range.clone()], range))
    }

    /// Gives settings of a part these values. Digital's new ones are taken to be numbers.
    pub fn set(&self, part: Node<'a, 'a>, settings: &[(String, String)]) -> Option<Vec<Splice>> {
        let (mut splices, mut new) = (Vec::new(), String::new());
        for (name, value) in settings {
            match (self.setting(part, name), self.editor) {
                (Some((_, range)), _) => splices.push(Splice::new(&range, value)),
                (None, Editor::Logisim) => new += &format!(r#"<a name="{name}" val="{value}"/>"#),
                (None, Editor::Digital) => {
                    new += &format!("<entry><string>{name}</string><long>{value}</long></entry>")
                }
            }
        }
        if !new.is_empty() {
            let parent = if self.editor == Editor::Logisim { part } else { child(part, "elementAttributes")? };
            splices.push(self.added(parent, &new));
        }
        Some(splices)
    }

    /// Turns round a splitter that gives each of `bits` bits an end of its own.
    pub fn reversed_splitter(&self, splitter: Node<'a, 'a>, bits: usize) -> Option<Vec<Splice>> {
        if self.editor == Editor::Logisim {
            let mirrored = |bit: usize| {
                let name = format!("bit{bit}");
                let end = self.setting(splitter, &name).map_or(Some(bit), |(end, _)| end.parse().ok())?;
                Some((name, (bits - 1).checked_sub(end)?.to_string()))
            };
            return self.set(splitter, &(0..bits).map(mirrored).collect::<Option<Vec<_>>>()?);
        }
        let sides = ["Input Splitting", "Output Splitting"].into_iter().filter_map(|side| self.setting(splitter, side));
        let (list, range) = sides.into_iter().find(|(list, _)| list.contains([',', '*']))?;
        let ends: Vec<String> = match list.contains('-') {
            true => list.rsplit(',').map(|end| end.trim().into()).collect(),
            false => (0..bits).rev().map(|bit| format!("{bit}-{bit}")).collect(),
        };
        Some(vec![Splice::new(&range, ends.join(","))])
    }
}
