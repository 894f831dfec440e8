//! The wires of a canvas, coloured by what they carry.

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::super::ink::{self, Anchor};
use super::{Sheet, text_width, xy};
use crate::netlist::plan::{Bundle, Point, Rect, Symbol};
use crate::number::{Bits, Trit};

const VALUE_FONT: i32 = 9;

/// A value in binary, or in hexadecimal if it has more than `most` bits.
pub(super) fn spelled(bits: &Bits, most: usize) -> String {
    if bits.len() <= most {
        return bits.to_string();
    }
    let digit = |bits: &[Trit]| Bits::from(bits).to_u128().map_or_else(|| "x".into(), |value| format!("{value:x}"));
    format!("0x{}", bits.chunks(4).rev().map(digit).collect::<String>())
}

/// The class, with a space before it, by which a value shows.
pub(super) fn value_class(bits: Option<&Bits>) -> String {
    match bits.map(|bits| &bits[..]) {
        Some([bit]) => format!(" v{bit}"),
        Some(bits) if bits.iter().all(|&bit| bit == Trit::X) => " vx".into(),
        _ => String::new(),
    }
}

/// The points where three or more ways meet. `pins` are those of the bundle.
fn junctions(bundle: &Bundle, pins: &[Point]) -> Vec<Point> {
    let mut ways: IndexMap<Point, usize> = IndexMap::new();
    for &point in bundle.wires.iter().flatten().chain(pins) {
        *ways.entry(point).or_default() += 1;
    }
    let is_passed = |point: Point| {
        let passes = |&[from, to]: &[Point; 2]| point != from && point != to && Rect::between(from, to).holds(point);
        bundle.wires.iter().filter(|[from, to]| from.x == to.x || from.y == to.y).any(passes)
    };
    ways.into_iter().filter(|&(point, ways)| ways > 2 || is_passed(point)).map(|(point, _)| point).collect()
}

impl Sheet<'_> {
    pub(super) fn wires(&mut self) -> String {
        let plan = self.placed.plan;
        let mut pins: HashMap<usize, Vec<Point>> = HashMap::default();
        let mut spelled_out: HashSet<usize> = HashSet::default();
        for part in &plan.parts {
            for pin in &part.pins {
                pins.entry(pin.bundle).or_default().push(pin.at);
            }
            if matches!(part.symbol, Symbol::Input | Symbol::Output | Symbol::Probe | Symbol::Constant(_)) {
                spelled_out.insert(part.pins[0].bundle);
            }
        }
        let mut svg = String::new();
        for (index, bundle) in plan.bundles.iter().enumerate() {
            let mut path = std::mem::take(&mut self.leads[index]);
            for &[from, to] in &bundle.wires {
                self.take(Rect::between(from, to));
                path += &ink::stroke(xy(from), xy(to));
            }
            if path.is_empty() {
                continue;
            }
            let mut nets = bundle.nodes.iter().filter_map(|&node| self.placed.net(node));
            if nets.any(|net| self.marks.nets.contains(&net)) {
                self.glows += &format!("<path class=\"halo suspect\" d=\"{path}\"/>\n");
            }
            let bits = self.bits(index);
            let is_bus = bundle.nodes.len() > 1;
            let class = format!("net{}{}", if is_bus { " bus" } else { "" }, value_class(bits.as_ref()));
            let title = bits.as_ref().map(|bits| ink::title(&bits.to_string())).unwrap_or_default();
            let dots = junctions(bundle, pins.get(&index).map_or(&[], Vec::as_slice));
            let dots: String = dots.into_iter().map(|at| ink::dot(xy(at))).collect();
            svg += &format!("<g class=\"{class}\">{title}<path d=\"{path}\"/>{dots}</g>\n");
            if let Some(bits) = bits.filter(|_| is_bus && !spelled_out.contains(&index)) {
                self.bus_value(bundle, &spelled(&bits, 8));
            }
        }
        svg
    }

    /// Writes a bus's value along its longest level wire that has room, or else beside its longest upright one.
    fn bus_value(&mut self, bundle: &Bundle, value: &str) {
        let wires = bundle.wires.iter().map(|&[from, to]| Rect::between(from, to));
        let level = wires.clone().filter(|wire| wire.size().x >= text_width(value, VALUE_FONT) + 4);
        let upright = wires.filter(|wire| wire.size().y >= 20);
        let svg = if let Some(wire) = level.max_by_key(|wire| wire.size().x) {
            self.text("lifted value", VALUE_FONT, wire.middle() - Point::new(0, 8), Anchor::Middle, value)
        } else if let Some(wire) = upright.max_by_key(|wire| wire.size().y) {
            self.text("lifted value", VALUE_FONT, wire.middle() + Point::new(5, 0), Anchor::Start, value)
        } else {
            return;
        };
        self.texts += &svg;
    }
}
