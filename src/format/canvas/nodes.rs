//! Which bits of which pins are one wire.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;

use super::{Canvas, Kind, Point};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::limits;

pub(super) struct Nodes {
    /// For each pin of each part, a number for each bit. Bits that are wired together have the same.
    pub bits: Vec<Vec<Vec<usize>>>,
    pub count: usize,
    /// The points where a pin has a wire or another pin.
    pub touched: HashSet<Point>,
}

/// Joins each wire along one axis to every point on it. `key` gives a point's line, then its place along that.
fn join_taps(
    canvas: &Canvas,
    points: &IndexSet<Point>,
    joined: &mut UnionFind<usize>,
    touched: &mut HashSet<Point>,
    key: fn(Point) -> Point,
) {
    // How many wires start or end at each point, in order along the lines.
    let mut opened: BTreeMap<Point, (i32, usize)> =
        points.iter().enumerate().map(|(index, &point)| (key(point), (0, index))).collect();
    for [a, b] in canvas.wires.iter().map(|ends| ends.map(key)).filter(|[a, b]| a.0 == b.0) {
        [(a.min(b), 1), (a.max(b), -1)]
            .into_iter()
            .for_each(|(end, step)| _ = opened.entry(end).and_modify(|point| point.0 += step));
    }
    let (mut open, mut previous) = (0, 0);
    for (step, index) in opened.into_values() {
        if open > 0 {
            joined.union(previous, index);
            touched.insert(points[index]);
        }
        (open, previous) = (open + step, index);
    }
}

impl Nodes {
    pub fn new(canvas: &Canvas) -> Result<Nodes> {
        let pins = || canvas.parts.iter().flat_map(|part| (0..part.pins.len()).map(move |pin| (part, pin)));
        let mut points: IndexSet<Point> = canvas.wires.iter().flatten().copied().collect();
        let mut touched: HashSet<Point> = points.iter().copied().collect();
        touched.extend(pins().map(|(part, pin)| part.point(pin)).filter(|&point| !points.insert(point)));
        let (mut joined, index) =
            (UnionFind::new(points.len()), |point: Point| points.get_index_of(&point).unwrap_or(0));
        canvas.wires.iter().for_each(|&[a, b]| _ = joined.union(index(a), index(b)));
        if canvas.is_forgiving {
            join_taps(canvas, &points, &mut joined, &mut touched, |point| point);
            join_taps(canvas, &points, &mut joined, &mut touched, |(x, y)| (y, x));
        }
        let mut tunnels: HashMap<&str, usize> = HashMap::default();
        for tunnel in canvas.parts.iter().filter(|part| matches!(part.kind, Kind::Tunnel) && !part.label.is_empty()) {
            joined.union(*tunnels.entry(&tunnel.label).or_insert(index(tunnel.at)), index(tunnel.at));
        }

        // Each wire's first bit, and the pin that gave it its width.
        let (mut wires, mut count, mut pin_bits) = (HashMap::default(), 0, 0);
        for (part, pin) in pins().filter(|(part, pin)| part.pins[*pin].width > 0) {
            let (width, (x, y)) = (part.pins[pin].width, part.point(pin));
            let &mut (_, first, first_pin) = wires.entry(joined.find_mut(index((x, y)))).or_insert_with(|| {
                count += width;
                (count - width, part, pin)
            });
            pin_bits += width;
            if first.pins[first_pin].width != width {
                let (other, (other_x, other_y)) = (first.pins[first_pin].width, first.point(first_pin));
                let message = format!(
                    "in circuit `{}`, one wire has {} at ({x},{y}) and {other} at ({other_x},{other_y})",
                    canvas.name,
                    words::count(width, "bit")
                );
                return Err(Diagnostic::at(part.span, message).label(first.span, "the other end"));
            } else if pin_bits > limits::GATES {
                return Err(Diagnostic::at(
                    part.span,
                    format!("the pins have more than {} bits, which is the limit", words::grouped(limits::GATES)),
                ));
            }
        }
        let range = |point: Point| {
            wires
                .get(&joined.find(index(point)))
                .map_or(0..0, |&(start, part, pin)| start..start + part.pins[pin].width)
        };
        let mut same = UnionFind::new(count);
        for part in &canvas.parts {
            if let Kind::Splitter(pairs) = &part.kind {
                pairs
                    .iter()
                    .map(|pair| pair.map(|(pin, bit)| range(part.point(pin)).start + bit))
                    .for_each(|[a, b]| _ = same.union(a, b));
            }
        }
        let same = same.into_labeling();
        let bits = canvas
            .parts
            .iter()
            .map(|part| (0..part.pins.len()).map(|pin| same[range(part.point(pin))].to_vec()).collect());
        Ok(Nodes { bits: bits.collect(), count, touched })
    }
}
