//! Rigid pieces of a schematic. All sizes are in pixels, and pins lie on a grid.

use crate::netlist::Net;

pub(super) const GRID: i32 = 10;

pub(super) type Point = (i32, i32);

/// The next multiple of `step`.
pub(super) fn round_up(length: i32, step: i32) -> i32 {
    (length + step - 1).div_euclid(step) * step
}

/// Room for a label in a font of this size, rounded up to the grid.
pub(super) fn text_width(text: &str, font: i32) -> i32 {
    round_up(unicode_width::UnicodeWidthStr::width(text) as i32 * font * 62 / 100 + 3, GRID)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Gate(usize),
    /// A closed block.
    Block(u32),
    /// The outline of an opened block. Other symbols lie inside it.
    Frame(u32),
    Input,
    Output,
    /// A constant or an undriven net.
    Fixed,
    /// The name of a wire or of a frame.
    Caption,
}

#[derive(Clone, Debug)]
pub(super) struct Pin {
    pub net: Net,
    /// From the symbol's corner.
    pub at: Point,
    pub name: String,
}

#[derive(Clone, Debug)]
pub(super) struct Symbol {
    pub shape: Shape,
    pub at: Point,
    pub size: Point,
    pub label: String,
    pub pins: Vec<Pin>,
}

impl Symbol {
    pub fn point_of(&self, pin: &Pin) -> Point {
        (self.at.0 + pin.at.0, self.at.1 + pin.at.1)
    }
}

/// Where a net meets a figure's edge: how far along the top or the bottom, or how far down a side.
pub(super) type Terminal = (Net, i32);

#[derive(Clone, Debug, Default)]
pub(super) struct Figure {
    pub size: Point,
    pub symbols: Vec<Symbol>,
    /// Straight pieces, each level or upright.
    pub wires: Vec<(Net, [Point; 2])>,
    pub tops: Vec<Terminal>,
    pub bottoms: Vec<Terminal>,
    /// A carry comes in on the right and leaves on the left.
    pub right: Option<Terminal>,
    pub left: Option<Terminal>,
}

impl Figure {
    /// Draws a wire through these corners.
    pub fn wire(&mut self, net: Net, corners: &[Point]) {
        self.wires.extend(corners.windows(2).filter(|ends| ends[0] != ends[1]).map(|ends| (net, [ends[0], ends[1]])));
    }

    /// Takes in the symbols and wires of `other`, with its corner at `(x, y)`.
    pub fn place(&mut self, other: &Figure, (x, y): Point) {
        let moved = |point: Point| (point.0 + x, point.1 + y);
        self.symbols.extend(other.symbols.iter().map(|symbol| Symbol { at: moved(symbol.at), ..symbol.clone() }));
        self.wires.extend(other.wires.iter().map(|&(net, ends)| (net, ends.map(moved))));
    }

    pub fn caption(&mut self, label: &str, at: Point, size: Point) {
        self.symbols.push(Symbol { shape: Shape::Caption, at, size, label: label.into(), pins: Vec::new() });
    }

    /// The points where three or four ways of one net meet.
    pub fn junctions(&self) -> Vec<(Net, Point)> {
        let mut wires = self.wires.clone();
        wires.sort_unstable();
        let mut junctions = Vec::new();
        for wires in wires.chunk_by(|a, b| a.0 == b.0) {
            let covers = |(x, y): Point| {
                wires.iter().any(|(_, [a, b])| {
                    (a.0.min(b.0)..=a.0.max(b.0)).contains(&x) && (a.1.min(b.1)..=a.1.max(b.1)).contains(&y)
                })
            };
            let ways = |(x, y): Point| {
                [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].into_iter().filter(|&step| covers(step)).count()
            };
            junctions.extend(
                wires.iter().flat_map(|&(net, ends)| ends.map(|end| (net, end))).filter(|&(_, end)| ways(end) > 2),
            );
        }
        junctions.sort_unstable();
        junctions.dedup();
        junctions
    }
}
