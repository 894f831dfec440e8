//! The figure of each kind of symbol.

use super::figure::{Figure, GRID, Pin, Point, Shape, Symbol, round_up, text_width};
use crate::netlist::{Gate, Net};

/// Font sizes: of ports and titles, and of pins and captions.
pub(super) const LARGE: i32 = 14;
pub(super) const SMALL: i32 = 11;
const LINE: i32 = 20;

/// Whether the schematic will be turned. Text stays level, so it then takes its room the other way.
#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub turned: bool,
}

pub(super) struct NamedNet {
    pub net: Net,
    pub name: String,
}

impl NamedNet {
    fn at(&self, at: Point) -> Pin {
        Pin { net: self.net, at, name: self.name.clone() }
    }
}

fn widest(pins: &[NamedNet]) -> i32 {
    pins.iter().map(|pin| text_width(&pin.name, SMALL)).max().unwrap_or(0)
}

/// A block's pins.
pub(super) struct Pins {
    pub inputs: Vec<NamedNet>,
    pub outputs: Vec<NamedNet>,
    pub carry_in: Option<NamedNet>,
    pub carry_out: Option<NamedNet>,
}

fn alone(shape: Shape, size: Point, label: &str, pins: Vec<Pin>) -> Figure {
    let edge = |y: i32| pins.iter().filter(|pin| pin.at.1 == y).map(|pin| (pin.net, pin.at.0)).collect();
    Figure {
        size,
        tops: edge(0),
        bottoms: edge(size.1),
        symbols: vec![Symbol { shape, at: (0, 0), size, label: label.into(), pins }],
        ..Figure::default()
    }
}

impl Parts {
    fn text(self, width: i32, height: i32) -> Point {
        if self.turned { (height, width) } else { (width, height) }
    }

    /// A port's bit, with room for its value, or a constant.
    pub fn end(self, shape: Shape, label: &str, net: Net) -> Figure {
        let width = round_up(text_width(label, LARGE), 2 * GRID);
        let size = match (&shape, self.turned) {
            (Shape::Fixed, _) => self.text(width, LINE),
            (_, true) => (LINE, width + LINE + GRID),
            (_, false) => (width, 2 * LINE),
        };
        let at = (size.0 / 2, if shape == Shape::Output { 0 } else { size.1 });
        alone(shape, size, label, vec![Pin { net, at, name: String::new() }])
    }

    /// A gate, with the `name` of its output beside that wire.
    pub fn gate(self, gate: Gate, name: Option<&str>) -> Figure {
        let count = gate.inputs().len() as i32;
        let width = round_up(GRID * (count + 1), 2 * GRID).max(if gate.kind().is_unary() { 20 } else { 40 });
        let length = if gate.kind().is_unary() { 30 } else { 50 };
        let offset = |pin: i32| pin - count / 2 + i32::from(count % 2 == 0 && pin >= count / 2);
        let inputs = gate.inputs().iter().zip(0..).map(|(&net, pin)| (net, (width / 2 + GRID * offset(pin), 0)));
        let pins =
            inputs.chain([(gate.output(), (width / 2, length))]).map(|(net, at)| Pin { net, at, name: String::new() });
        let mut figure = alone(Shape::Gate(gate.index()), (width, length), "", pins.collect());
        if let Some(name) = name {
            let size = self.text(text_width(name, SMALL) + 4, 14);
            figure.caption(name, (width / 2 + 2, length), size);
            figure.size = (width.max(round_up(width / 2 + size.0, GRID)), length + round_up(size.1 - 4, GRID));
            figure.wire(gate.output(), &[(width / 2, length), (width / 2, figure.size.1)]);
        }
        figure
    }

    /// The least distance between the pins of one edge.
    fn pitch(self, pins: &[NamedNet]) -> i32 {
        if self.turned { 2 * GRID } else { widest(pins).max(2 * GRID) }
    }

    /// `words` is the room for its title, and `sides` that for the name of a carry.
    fn block_size(self, words: i32, sides: i32, pins: &Pins) -> Point {
        let (least_width, height) = if self.turned {
            (60, widest(&pins.inputs) + words + widest(&pins.outputs) + 3 * GRID)
        } else {
            (words + 2 * sides + GRID + sides.min(GRID), if sides > 0 { 80 } else { 70 })
        };
        let row = |pins: &[NamedNet]| self.pitch(pins) * pins.len() as i32 + GRID;
        let width = row(&pins.inputs).max(row(&pins.outputs)).max(least_width);
        (round_up(width, 2 * GRID), height)
    }

    pub fn block(self, block: u32, title: &str, name: &str, pins: &Pins) -> Figure {
        let sides = widest(pins.carry_in.as_slice()).max(widest(pins.carry_out.as_slice()));
        let words = text_width(title, LARGE).max(text_width(name, SMALL));
        let (width, height) = self.block_size(words, sides, pins);
        let mut all: Vec<Pin> = Vec::new();
        for (pins, y) in [(&pins.inputs, 0), (&pins.outputs, height)] {
            let count = pins.len() as i32;
            let roomy = if sides > 0 { (width / (count + 1) / GRID * GRID).min(6 * GRID) } else { 0 };
            let pitch = self.pitch(pins).max(roomy);
            let first = round_up((width - pitch * (count - 1)) / 2, GRID);
            // Outputs stand under the inputs that they continue, as `g` does `gh`, if each has one.
            let under = |output: &NamedNet| Some(all.iter().find(|pin| pin.name.starts_with(&output.name))?.at.0);
            let places = match pins.iter().map(under).collect::<Option<Vec<i32>>>() {
                Some(places) if places.is_sorted_by(|a, b| a + pitch <= *b) => places,
                _ => (0..count).map(|at| first + at * pitch).collect(),
            };
            all.extend(pins.iter().zip(places).map(|(pin, x)| pin.at((x, y))));
        }
        all.extend(pins.carry_in.iter().map(|pin| pin.at((width, height / 2))));
        all.extend(pins.carry_out.iter().map(|pin| pin.at((0, height / 2))));
        let side = |pin: &Option<NamedNet>| pin.as_ref().map(|pin| (pin.net, height / 2));
        Figure {
            right: side(&pins.carry_in),
            left: side(&pins.carry_out),
            ..alone(Shape::Block(block), (width, height), title, all)
        }
    }

    /// An outline around `inner`, whose carries are led to the sides. The title stands to the left of all wires.
    pub fn frame(self, block: u32, title: &str, inner: &Figure, pins: &Pins) -> Figure {
        let room = self.text(text_width(title, SMALL) + GRID, LINE);
        let first = inner.tops.iter().map(|&(_, x)| x).min().unwrap_or(inner.size.0);
        let corner = ((room.0 - first + GRID).max(2 * GRID), room.1);
        let size = (corner.0 + inner.size.0 + 2 * GRID, corner.1 + inner.size.1 + 2 * GRID);
        let mut figure = alone(Shape::Frame(block), size, title, Vec::new());
        figure.caption(title, (4, 2), (room.0 - 4, room.1 - 4));
        figure.place(inner, corner);
        let is = |pin: &Option<NamedNet>, net: Net| pin.as_ref().is_some_and(|pin| pin.net == net);
        for (net, x) in inner.tops.iter().map(|&(net, x)| (net, x + corner.0)) {
            if is(&pins.carry_in, net) {
                figure.wire(net, &[(size.0, corner.1 - GRID), (x, corner.1 - GRID), (x, corner.1)]);
                figure.right = Some((net, corner.1 - GRID));
            } else {
                figure.wire(net, &[(x, 0), (x, corner.1)]);
                figure.tops.push((net, x));
            }
        }
        for (net, x) in inner.bottoms.iter().map(|&(net, x)| (net, x + corner.0)) {
            let end = corner.1 + inner.size.1;
            let turn = size.1 - GRID;
            if is(&pins.carry_out, net) {
                figure.wire(net, &[(x, end), (x, turn), (0, turn)]);
                figure.left = Some((net, turn));
            } else {
                figure.wire(net, &[(x, end), (x, size.1)]);
                figure.bottoms.push((net, x));
            }
        }
        figure
    }
}
