//! A schematic as SVG.

use foldhash::HashSet;
use indexmap::IndexMap;

use super::Schematic;
use super::figure::{Point, Shape, Symbol};
use super::parts::{LARGE, SMALL};
use super::scene::label;
use crate::diagnostic::words;
use crate::netlist::{GateKind, Net, Op};
use crate::number::Trit;
use crate::report::escape::{plain, xml};

const MARGIN: i32 = 20;
/// How far a wire goes on under a gate, to meet a curved back or a short body.
const LEAD: i32 = 14;

#[derive(Clone, Copy, Default)]
pub(crate) struct Look<'a> {
    /// The value of every net.
    pub values: Option<&'a [Trit]>,
    /// The nets along a path to mark.
    pub path: &'a [Net],
    /// For a page, which brings its own style and makes blocks buttons.
    pub interactive: bool,
}

/// The outline of a gate whose inputs are at x = 0, whose output is at `(length, 0)`, and which is `2 * half` across.
fn outline(kind: GateKind, length: i32, half: i32) -> String {
    let (op, inverted) = kind.meaning();
    let (back, tip) = (if op == Op::Xor { 6 } else { 0 }, length - 8);
    let body = match op {
        _ if kind.is_unary() => format!("M0 -{half}L{tip} 0L0 {half}Z"),
        Op::And => format!("M0 -{half}H{}A20 {half} 0 0 1 {0} {half}H0Z", tip - 20),
        Op::Or | Op::Xor => {
            format!(
                "M{back} -{half}C{0} -{half} {1} -{2} {tip} 0C{1} {2} {0} {half} {back} {half}Q{3} 0 {back} -{half}Z",
                back + 18,
                tip - 8,
                half * 3 / 4,
                back + 14
            )
        }
    };
    let second_back =
        if op == Op::Xor { format!("<path class=\"line\" d=\"M0 -{half}Q14 0 0 {half}\"/>") } else { String::new() };
    let bubble = if inverted { format!("<circle class=\"body\" cx=\"{}\" r=\"4\"/>", tip + 4) } else { String::new() };
    format!("<path class=\"body\" d=\"{body}\"/>{second_back}{bubble}")
}

fn text(class: &str, (x, y): Point, anchor: &str, content: &str) -> String {
    let font = if class.contains("large") { LARGE } else { SMALL };
    format!(
        "<text class=\"{class}\" x=\"{x}\" y=\"{}\" text-anchor=\"{anchor}\">{}</text>",
        y + font * 36 / 100,
        xml(content)
    )
}

impl Schematic<'_> {
    /// A point or a size as it is on the page.
    fn turn(&self, (across, along): Point) -> Point {
        if self.turned { (along, across) } else { (across, along) }
    }

    pub fn svg(&self, look: Look) -> String {
        let footer =
            (look.path.len() > 1).then(|| format!("Critical path: {}", words::count(look.path.len() - 1, "gate")));
        let (width, height) = self.turn(self.figure.size);
        let (width, height) = (
            width.max(if footer.is_some() { 260 } else { 0 }) + 2 * MARGIN,
            height + 2 * MARGIN + if footer.is_some() { 30 } else { 0 },
        );
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"schematic\" viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\""
        );
        svg += &match look.interactive {
            true => ">\n".into(),
            false => format!(
                " width=\"{width}\" height=\"{height}\">\n<title>{}</title>\n<style>\n{}</style>\n<rect class=\"paper\" x=\"-{MARGIN}\" y=\"-{MARGIN}\" width=\"{width}\" height=\"{height}\"/>\n",
                xml(&plain(self.netlist.name())),
                include_str!("schematic.css"),
            ),
        };
        let is_frame = |symbol: &&Symbol| matches!(symbol.shape, Shape::Frame(_));
        let on_path = look.path.iter().filter_map(|&net| self.netlist.driver(net));
        let marked: HashSet<u32> = on_path.flat_map(|gate| self.netlist.enclosing(gate.stamp().block)).collect();
        svg.extend(self.figure.symbols.iter().filter(is_frame).map(|frame| self.symbol(frame, look, &marked)));
        svg += &self.wires(look);
        svg.extend(
            self.figure
                .symbols
                .iter()
                .filter(|symbol| !is_frame(symbol))
                .map(|symbol| self.symbol(symbol, look, &marked)),
        );
        if let Some(footer) = footer {
            let y = height - 2 * MARGIN - 5;
            svg += &format!("<path class=\"halo\" d=\"M5 {y}h25\"/>{}\n", text("large", (45, y), "start", &footer));
        }
        svg + "</svg>\n"
    }

    /// The class and the number by which a net's value shows.
    fn net_attributes(&self, class: &str, net: Net, look: Look) -> String {
        let value = look.values.map(|values| format!(" v{}", values[net.index()])).unwrap_or_default();
        format!("class=\"{class}{value}\" data-net=\"{}\"", net.index())
    }

    fn wires(&self, look: Look) -> String {
        let gates = self.figure.symbols.iter().filter(|symbol| matches!(symbol.shape, Shape::Gate(_)));
        let leads = gates.flat_map(|gate| {
            gate.pins.iter().map(|pin| {
                let (x, y) = (gate.at.0 + pin.at.0, gate.at.1 + pin.at.1);
                (pin.net, [(x, y), (x, if pin.at.1 == 0 { y + LEAD } else { y - LEAD })])
            })
        });
        let mut nets: IndexMap<Net, [String; 2]> = IndexMap::new();
        for (net, ends) in self.figure.wires.iter().copied().chain(leads) {
            let [from, to] = ends.map(|end| self.turn(end));
            nets.entry(net).or_default()[0] += &format!(
                "M{} {}{}",
                from.0,
                from.1,
                if from.0 == to.0 { format!("V{}", to.1) } else { format!("H{}", to.0) }
            );
        }
        for (net, (x, y)) in self.figure.junctions().into_iter().map(|(net, at)| (net, self.turn(at))) {
            nets[&net][1] += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"3.5\"/>");
        }
        let halos = look
            .path
            .iter()
            .filter_map(|net| nets.get(net))
            .map(|[path, _]| format!("<path class=\"halo\" d=\"{path}\"/>\n"));
        let groups = nets.iter().map(|(&net, [path, dots])| {
            let name = xml(&plain(&self.netlist.net_name(net)));
            format!(
                "<g {}><title>{name}</title><path d=\"{path}\"/>{dots}</g>\n",
                self.net_attributes("net", net, look)
            )
        });
        halos.chain(groups).collect()
    }

    fn symbol(&self, symbol: &Symbol, look: Look, marked: &HashSet<u32>) -> String {
        let ((x, y), (width, height)) = (self.turn(symbol.at), self.turn(symbol.size));
        let middle = (x + width / 2, y + height / 2);
        let critical = |is: bool| if is { " critical" } else { "" };
        match symbol.shape {
            Shape::Gate(index) => {
                let gate = self.netlist.gate(index);
                let matrix =
                    if self.turned { format!("1 0 0 1 {x} {}", middle.1) } else { format!("0 1 1 0 {} {y}", middle.0) };
                let place = gate.place().map(|place| format!(" at {place}")).unwrap_or_default();
                let about = xml(&plain(&format!("{} {}{place}", gate.kind(), gate.name())));
                let (class, outline) = (
                    critical(look.path.contains(&gate.output())),
                    outline(gate.kind(), symbol.size.1, symbol.size.0 / 2),
                );
                format!("<g class=\"gate{class}\" transform=\"matrix({matrix})\"><title>{about}</title>{outline}</g>\n")
            }
            Shape::Block(block) | Shape::Frame(block) => {
                let is_frame = symbol.shape == Shape::Frame(block);
                let path = xml(&plain(&self.netlist.block_path(block)));
                let button = format!(
                    " data-block=\"{block}\" tabindex=\"0\" role=\"button\" aria-label=\"{} {path}\"",
                    if is_frame { "Close" } else { "Open" }
                );
                let class = if is_frame {
                    "frame".into()
                } else {
                    format!("block tint{}{}", self.tint(block), critical(marked.contains(&block)))
                };
                let outline = format!(
                    "<rect class=\"body\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"5\"/>"
                );
                let labels = if is_frame { String::new() } else { self.block_labels(symbol, block) };
                format!(
                    "<g class=\"{class}\"{}><title>{path}</title>{outline}{labels}</g>\n",
                    if look.interactive { &button[..] } else { "" }
                )
            }
            Shape::Caption => text("faint", (x + 2, middle.1), "start", &symbol.label) + "\n",
            Shape::Fixed => text("large", middle, "middle", &symbol.label) + "\n",
            Shape::Input | Shape::Output => {
                let (net, outward) = (symbol.pins[0].net, if symbol.shape == Shape::Input { -1 } else { 1 });
                let (pin, shown) = (
                    self.turn((symbol.at.0 + symbol.pins[0].at.0, symbol.at.1 + symbol.pins[0].at.1)),
                    look.values.map(|values| values[net.index()]),
                );
                // The value stands next to the wire, and the name beyond it.
                let has_value = shown.is_some() || look.interactive;
                let away = |steps: i32| {
                    if self.turned {
                        (pin.0 + outward * (6 + 18 * steps), pin.1)
                    } else {
                        (pin.0, pin.1 + outward * (11 + 18 * steps))
                    }
                };
                let anchor = if !self.turned {
                    "middle"
                } else if outward < 0 {
                    "end"
                } else {
                    "start"
                };
                let value = if has_value {
                    text("large value", away(0), anchor, &shown.map(|value| value.to_string()).unwrap_or_default())
                } else {
                    String::new()
                };
                format!(
                    "<g {}>{}{value}</g>\n",
                    self.net_attributes("port", net, look),
                    text("large", away(has_value.into()), anchor, &symbol.label)
                )
            }
        }
    }

    /// Blocks of one module share one of three tints.
    fn tint(&self, block: u32) -> usize {
        let module = |block: u32| &self.netlist.names[self.netlist.blocks[block as usize].module];
        let blocks = self
            .figure
            .symbols
            .iter()
            .filter_map(|symbol| if let Shape::Block(block) = symbol.shape { Some(module(block)) } else { None });
        blocks.take_while(|&other| other != module(block)).collect::<HashSet<&str>>().len() % 3
    }

    fn block_labels(&self, symbol: &Symbol, block: u32) -> String {
        let ((x, y), (width, height)) = (self.turn(symbol.at), self.turn(symbol.size));
        let name = label(&self.netlist.names[self.netlist.blocks[block as usize].name]);
        let middle = (x + width / 2, y + height / 2);
        let pins = symbol.pins.iter().map(|pin| match self.turn(pin.at) {
            (0, down) => text("faint", (x + 5, y + down), "start", &pin.name),
            (along, down) if along == width => text("faint", (x + width - 5, y + down), "end", &pin.name),
            (along, down) => {
                text("faint", (x + along, y + if down == 0 { 10 } else { height - 10 }), "middle", &pin.name)
            }
        });
        [
            text("large title", (middle.0, middle.1 - 6), "middle", &symbol.label),
            text("faint", (middle.0, middle.1 + 9), "middle", &name),
        ]
        .into_iter()
        .chain(pins)
        .collect()
    }
}
