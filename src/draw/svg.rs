//! A diagram as SVG.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::figure::{Point, Shape, Symbol};
use super::ink::{self, Anchor, text, title};
use super::scene::label;
use super::{Diagram, Marks, Picture};
use crate::diagnostic::{Place, words};
use crate::netlist::Net;
use crate::number::Trit;
use crate::report::escape::{plain, xml};

const MARGIN: i32 = 20;
/// How far a wire goes on under a gate, to meet a curved back or a short body.
const LEAD: i32 = 14;
/// The room before a gate's output, which a bubble fills.
const BUBBLE: i32 = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Medium {
    #[default]
    File,
    /// A page with no script, which brings the style.
    Embedded,
    /// The live page, which brings its own style and makes blocks buttons.
    Interactive,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Look<'a> {
    /// The value of every net.
    pub values: Option<&'a [Trit]>,
    /// The nets along a path to mark.
    pub path: &'a [Net],
    pub marks: Option<&'a Marks>,
    pub medium: Medium,
}

/// The strokes of one net.
#[derive(Default)]
struct Wiring {
    path: String,
    dots: String,
}

struct Pen<'a> {
    diagram: &'a Diagram<'a>,
    look: Look<'a>,
    /// The blocks that the marked path goes through.
    on_path: HashSet<u32>,
    /// The blocks that are suspects or hold one.
    suspects: HashSet<u32>,
    /// The labels of the output bits that are wrong.
    wrong: HashSet<String>,
}

impl Diagram<'_> {
    pub fn svg(&self, look: Look) -> String {
        let gates = look.path.iter().filter_map(|&net| self.netlist.driver(net));
        let on_path = gates.flat_map(|gate| self.netlist.enclosing(gate.stamp().block)).collect();
        let mut pen = Pen { diagram: self, look, on_path, suspects: HashSet::default(), wrong: HashSet::default() };
        if let Some(marks) = look.marks {
            if marks.has_suspect() {
                pen.suspects.extend(marks.blocks.iter().copied().chain(self.netlist.enclosing(marks.home)));
            }
            pen.wrong = self.wrong_labels(marks, look.values.unwrap_or_default());
        }
        pen.svg()
    }

    /// With the `values` of all nets, if there are any.
    pub fn picture(&self, values: Option<&[Trit]>, marks: &Marks) -> Picture {
        let svg = self.svg(Look { values, path: &[], marks: Some(marks), medium: Medium::Embedded });
        let (across, along) = self.figure.size;
        Picture { svg, width: 2 * MARGIN + if self.turned { along } else { across } }
    }

    fn wrong_labels(&self, marks: &Marks, values: &[Trit]) -> HashSet<String> {
        let mut labels = HashSet::default();
        for port in self.netlist.outputs().filter(|_| self.root == 0 && !values.is_empty()) {
            for (offset, net) in port.nets().iter().enumerate() {
                if marks.instead_of(values[net.index()], port.name(), offset).is_some() {
                    labels.insert(label(&port.bit_name(offset)));
                }
            }
        }
        labels
    }
}

/// The class, with a space before it, of a part that stands out.
fn mark(is_suspect: bool, is_on_path: bool) -> &'static str {
    if is_suspect {
        " suspect"
    } else if is_on_path {
        " critical"
    } else {
        ""
    }
}

impl Pen<'_> {
    /// A point or a size as it is on the page.
    fn turn(&self, (across, along): Point) -> Point {
        if self.diagram.turned { (along, across) } else { (across, along) }
    }

    fn middle(&self, symbol: &Symbol) -> Point {
        self.turn((symbol.at.0 + symbol.size.0 / 2, symbol.at.1 + symbol.size.1 / 2))
    }

    fn svg(&self) -> String {
        let figure = &self.diagram.figure;
        let path_gates = self.look.path.len().saturating_sub(1);
        let (mut width, mut height) = self.turn(figure.size);
        if path_gates > 0 {
            width = width.max(260);
            height += 30;
        }
        let mut svg = self.opening((width + 2 * MARGIN, height + 2 * MARGIN));
        let is_frame = |symbol: &&Symbol| matches!(symbol.shape, Shape::Frame(_));
        let (frames, others): (Vec<&Symbol>, Vec<&Symbol>) = figure.symbols.iter().partition(is_frame);
        svg.extend(frames.into_iter().map(|frame| self.symbol(frame)));
        svg += &self.wires();
        svg.extend(others.into_iter().map(|symbol| self.symbol(symbol)));
        if path_gates > 0 {
            let y = height - 5;
            let footer = format!("Critical path: {}", words::count(path_gates, "gate"));
            svg +=
                &format!("<path class=\"halo\" d=\"M5 {y}h25\"/>{}\n", text("large", (45, y), Anchor::Start, &footer));
        }
        svg + "</svg>\n"
    }

    fn opening(&self, (width, height): Point) -> String {
        let tag = "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"schematic\"";
        let view = format!("viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\"");
        let size = format!("width=\"{width}\" height=\"{height}\"");
        match self.look.medium {
            Medium::Interactive => format!("{tag} {view}>\n"),
            Medium::Embedded => format!("{tag} {view} {size} role=\"img\">\n"),
            Medium::File => {
                let name = title(self.diagram.netlist.name());
                let paper = format!("<rect class=\"paper\" x=\"-{MARGIN}\" y=\"-{MARGIN}\" {size}/>");
                format!("{tag} {view} {size}>\n{name}\n<style>\n{}</style>\n{paper}\n", ink::FILE_STYLE)
            }
        }
    }

    fn value(&self, net: Net) -> Option<Trit> {
        self.look.values.map(|values| values[net.index()])
    }

    fn is_marked(&self, test: impl Fn(&Marks) -> bool) -> bool {
        self.look.marks.is_some_and(test)
    }

    /// The class and the number by which a net's value shows.
    fn net_attributes(&self, class: &str, net: Net) -> String {
        let value = self.value(net).map(|value| format!(" v{value}")).unwrap_or_default();
        format!("class=\"{class}{value}\" data-net=\"{}\"", net.index())
    }

    fn wiring(&self) -> IndexMap<Net, Wiring> {
        let figure = &self.diagram.figure;
        let mut nets: IndexMap<Net, Wiring> = IndexMap::new();
        let mut stroke = |net: Net, [from, to]: [Point; 2]| {
            nets.entry(net).or_default().path += &ink::stroke(self.turn(from), self.turn(to));
        };
        for &(net, ends) in &figure.wires {
            stroke(net, ends);
        }
        for gate in figure.symbols.iter().filter(|symbol| matches!(symbol.shape, Shape::Gate(_))) {
            for pin in &gate.pins {
                let (x, y) = gate.point_of(pin);
                stroke(pin.net, [(x, y), (x, if pin.at.1 == 0 { y + LEAD } else { y - LEAD })]);
            }
        }
        for (net, at) in figure.junctions() {
            nets[&net].dots += &ink::dot(self.turn(at));
        }
        nets
    }

    fn wires(&self) -> String {
        let nets = self.wiring();
        let mut svg = String::new();
        for Wiring { path, .. } in self.look.path.iter().filter_map(|net| nets.get(net)) {
            svg += &format!("<path class=\"halo\" d=\"{path}\"/>\n");
        }
        for (_, Wiring { path, .. }) in nets.iter().filter(|(net, _)| self.is_marked(|marks| marks.nets.contains(net)))
        {
            svg += &format!("<path class=\"halo suspect\" d=\"{path}\"/>\n");
        }
        for (&net, Wiring { path, dots }) in &nets {
            let name = title(&self.diagram.netlist.net_name(net));
            svg += &format!("<g {}>{name}<path d=\"{path}\"/>{dots}</g>\n", self.net_attributes("net", net));
        }
        svg
    }

    fn symbol(&self, symbol: &Symbol) -> String {
        let middle = self.middle(symbol);
        let svg = match symbol.shape {
            Shape::Gate(index) => self.gate(symbol, index),
            Shape::Block(block) | Shape::Frame(block) => self.block(symbol, block),
            Shape::Caption => text("faint", (self.turn(symbol.at).0 + 2, middle.1), Anchor::Start, &symbol.label),
            Shape::Fixed => text("large", middle, Anchor::Middle, &symbol.label),
            Shape::Input | Shape::Output => self.port(symbol),
        };
        svg + "\n"
    }

    /// A page is handed on, and the folders are those of whoever made it.
    fn place(&self, place: &Place) -> String {
        let file = if self.look.medium == Medium::Embedded { words::file_name(&place.file) } else { &place.file };
        format!(" at {file}:{}", place.line)
    }

    fn gate(&self, symbol: &Symbol, index: usize) -> String {
        let gate = self.diagram.netlist.gate(index);
        let (x, y) = self.turn((symbol.at.0 + symbol.size.0 / 2, symbol.at.1));
        let axes = if self.diagram.turned { "1 0 0 1" } else { "0 1 1 0" };
        let place = gate.place().map(|place| self.place(&place)).unwrap_or_default();
        let about = title(&format!("{} {}{place}", gate.kind(), gate.name()));
        let mark = mark(self.is_marked(|marks| marks.gates.contains(&index)), self.look.path.contains(&gate.output()));
        let outline = ink::gate(gate.kind(), symbol.size.1 - BUBBLE, symbol.size.0 / 2);
        format!("<g class=\"gate{mark}\" transform=\"matrix({axes} {x} {y})\">{about}{outline}</g>")
    }

    fn block(&self, symbol: &Symbol, block: u32) -> String {
        let is_open = symbol.shape == Shape::Frame(block);
        let path = self.diagram.netlist.block_path(block);
        let mut attributes = if is_open {
            "class=\"frame\"".into()
        } else {
            let mark = mark(self.suspects.contains(&block), self.on_path.contains(&block));
            format!("class=\"block tint{}{mark}\"", self.tint(block))
        };
        if self.look.medium == Medium::Interactive {
            let action = format!("{} {}", if is_open { "Close" } else { "Open" }, xml(&plain(&path)));
            attributes += &format!(" data-block=\"{block}\" tabindex=\"0\" role=\"button\" aria-label=\"{action}\"");
        }
        let outline = ink::body(self.turn(symbol.at), self.turn(symbol.size));
        let labels = if is_open { String::new() } else { self.block_labels(symbol, block) };
        format!("<g {attributes}>{}{outline}{labels}</g>", title(&path))
    }

    /// The value stands next to the wire, and the name beyond it.
    fn port(&self, symbol: &Symbol) -> String {
        let net = symbol.pins[0].net;
        let (x, y) = self.turn(symbol.point_of(&symbol.pins[0]));
        let is_input = symbol.shape == Shape::Input;
        let outward = if is_input { -1 } else { 1 };
        let away = |steps: i32| {
            if self.diagram.turned { (x + outward * (6 + 18 * steps), y) } else { (x, y + outward * (11 + 18 * steps)) }
        };
        let anchor = match self.diagram.turned {
            false => Anchor::Middle,
            true if is_input => Anchor::End,
            true => Anchor::Start,
        };
        let value = self.value(net).map(|value| value.to_string());
        let labels = if value.is_some() || self.look.medium == Medium::Interactive {
            text("large", away(1), anchor, &symbol.label)
                + &text("large value", away(0), anchor, &value.unwrap_or_default())
        } else {
            text("large", away(0), anchor, &symbol.label)
        };
        if is_input || !self.wrong.contains(&symbol.label) {
            return format!("<g {}>{labels}</g>", self.net_attributes("port", net));
        }
        let (x, y) = away(0);
        let ring = format!(
            "<circle class=\"ring\" cx=\"{}\" cy=\"{y}\" r=\"10\"/>",
            if self.diagram.turned { x + 4 } else { x }
        );
        format!("<g {}>{ring}{labels}</g>", self.net_attributes("port wrong", net))
    }

    /// Blocks of one module share one of three tints.
    fn tint(&self, block: u32) -> usize {
        let netlist = self.diagram.netlist;
        let module = |block: u32| &netlist.names[netlist.blocks[block as usize].module];
        let modules = self.diagram.figure.symbols.iter().filter_map(|symbol| match symbol.shape {
            Shape::Block(block) => Some(module(block)),
            _ => None,
        });
        let earlier: HashSet<&str> = modules.take_while(|&other| other != module(block)).collect();
        earlier.len() % 3
    }

    fn block_labels(&self, symbol: &Symbol, block: u32) -> String {
        let netlist = self.diagram.netlist;
        let (x, y) = self.turn(symbol.at);
        let (width, height) = self.turn(symbol.size);
        let middle = self.middle(symbol);
        let name = label(&netlist.names[netlist.blocks[block as usize].name]);
        let mut svg = text("large title", (middle.0, middle.1 - 6), Anchor::Middle, &symbol.label);
        svg += &text("faint", (middle.0, middle.1 + 9), Anchor::Middle, &name);
        for pin in &symbol.pins {
            let (at, anchor) = match self.turn(pin.at) {
                (0, down) => ((x + 5, y + down), Anchor::Start),
                (along, down) if along == width => ((x + width - 5, y + down), Anchor::End),
                (along, 0) => ((x + along, y + 10), Anchor::Middle),
                (along, _) => ((x + along, y + height - 10), Anchor::Middle),
            };
            svg += &text("faint", at, anchor, &pin.name);
        }
        svg
    }
}
