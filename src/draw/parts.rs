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

/// A block's pins, each with its name.
pub(super) struct Pins {
    pub inputs: Vec<(Net, String)>,
    pub outputs: Vec<(Net, String)>,
    pub carry_in: Option<(Net, String)>,
    pub carry_out: Option<(Net, String)>,
}

fn alone(shape: Shape, size: Point, label: &str, pins: Vec<Pin>) -> Figure {
    let edge = |y: i32| pins.iter().filter(|pin| pin.at.1 == y).map(|pin| (pin.net, pin.at.0)).collect();
    let (tops, bottoms) = (edge(0), edge(size.1));
    Figure {
        size,
        tops,
        bottoms,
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

    pub fn block(self, block: u32, title: &str, name: &str, pins: &Pins) -> Figure {
        let widest = |pins: &[(Net, String)]| pins.iter().map(|(_, name)| text_width(name, SMALL)).max().unwrap_or(0);
        let sides = widest(pins.carry_in.as_slice()).max(widest(pins.carry_out.as_slice()));
        let words = text_width(title, LARGE).max(text_width(name, SMALL));
        let pitch = |pins: &[(Net, String)]| if self.turned { 2 * GRID } else { widest(pins).max(2 * GRID) };
        let row = |pins: &[(Net, String)]| pitch(pins) * pins.len() as i32 + GRID;
        let width = round_up(
            row(&pins.inputs).max(row(&pins.outputs)).max(if self.turned {
                60
            } else {
                words + 2 * sides + GRID + sides.min(GRID)
            }),
            2 * GRID,
        );
        let height = if self.turned {
            widest(&pins.inputs) + words + widest(&pins.outputs) + 3 * GRID
        } else if sides > 0 {
            80
        } else {
            70
        };
        let mut all = Vec::new();
        for (pins, y) in [(&pins.inputs, 0), (&pins.outputs, height)] {
            let count = pins.len() as i32;
            let roomy = if sides > 0 { (width / (count + 1) / GRID * GRID).min(6 * GRID) } else { 0 };
            let pitch = pitch(pins).max(roomy);
            let first = round_up((width - pitch * (count - 1)) / 2, GRID);
            // Outputs stand under the inputs that they continue, as `g` does `gh`, if each has one.
            let under = |(_, name): &(Net, String)| {
                all.iter().find(|pin: &&Pin| pin.name.starts_with(name)).map(|pin| pin.at.0)
            };
            let under: Option<Vec<i32>> = pins.iter().map(under).collect();
            let places = under
                .filter(|places| places.is_sorted_by(|a, b| a + pitch <= *b))
                .unwrap_or_else(|| (0..count).map(|at| first + at * pitch).collect());
            all.extend(pins.iter().zip(places).map(|((net, name), x)| Pin {
                net: *net,
                at: (x, y),
                name: name.clone(),
            }));
        }
        for (pin, x) in [(&pins.carry_in, width), (&pins.carry_out, 0)] {
            all.extend(pin.iter().map(|(net, name)| Pin { net: *net, at: (x, height / 2), name: name.clone() }));
        }
        let side = |pin: &Option<(Net, String)>| pin.as_ref().map(|&(net, _)| (net, height / 2));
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
        let is = |pin: &Option<(Net, String)>, net: Net| pin.as_ref().is_some_and(|pin| pin.0 == net);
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
            let (end, turn) = (corner.1 + inner.size.1, size.1 - GRID);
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
