//! Which bits of which pins are one wire. Each such set of bits is a node.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;

use super::{Canvas, Kind, Part, PinBit, Point};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::limits;

pub(super) type Node = usize;

pub(super) struct Nodes {
    /// For each pin of each part, the node of each bit.
    bits: Vec<Vec<Vec<Node>>>,
    /// For each wire of a canvas that can be shown, the node of each bit.
    pub wires: Vec<Vec<Node>>,
    pub count: usize,
    /// The points where a pin has a wire or another pin.
    pub touched: HashSet<Point>,
}

/// A part with the nodes on each of its pins.
#[derive(Clone, Copy)]
pub(super) struct WiredPart<'a> {
    pub part: &'a Part,
    pub pins: &'a [Vec<Node>],
}

impl<'a> WiredPart<'a> {
    pub fn inputs(self) -> &'a [Vec<Node>] {
        &self.pins[..self.part.input_count()]
    }

    /// The bits of its outputs, pin after pin.
    pub fn output_bits(self) -> impl Iterator<Item = Node> + 'a {
        self.pins[self.part.input_count()..].iter().flatten().copied()
    }
}

impl Nodes {
    pub fn new(canvas: &Canvas) -> Result<Nodes> {
        let points = Points::new(canvas);
        let buses = Buses::new(canvas, &points)?;
        let mut same = UnionFind::new(buses.bit_count);
        for part in &canvas.parts {
            let Kind::Splitter(pairs) = &part.kind else { continue };
            let number = |end: PinBit| buses.bits(points.group(part.point(end.pin))).start + end.bit;
            for &[first, second] in pairs {
                same.union(number(first), number(second));
            }
        }
        let nodes = same.into_labeling();
        let nodes_at = |point: Point| nodes[buses.bits(points.group(point))].to_vec();
        let bits = canvas.parts.iter().map(|part| pin_points(part).map(nodes_at).collect()).collect();
        let shown = if super::plan::can_show(canvas) { &canvas.wires[..] } else { &[] };
        let wires = shown.iter().map(|wire| nodes_at(wire[0])).collect();
        Ok(Nodes { bits, wires, count: buses.bit_count, touched: points.touched })
    }

    pub fn parts<'a>(&'a self, canvas: &'a Canvas) -> impl Iterator<Item = WiredPart<'a>> {
        canvas.parts.iter().zip(&self.bits).map(|(part, pins)| WiredPart { part, pins })
    }
}

fn pin_points(part: &Part) -> impl Iterator<Item = Point> {
    (0..part.pins.len()).map(|pin| part.point(pin))
}

/// The pins and the ends of wires, in the groups that wires and tunnels make of them.
struct Points {
    all: IndexSet<Point>,
    groups: UnionFind<usize>,
    touched: HashSet<Point>,
}

impl Points {
    fn new(canvas: &Canvas) -> Points {
        let mut all: IndexSet<Point> = canvas.wires.iter().flatten().copied().collect();
        let mut touched: HashSet<Point> = all.iter().copied().collect();
        for point in canvas.parts.iter().flat_map(pin_points) {
            let is_new = all.insert(point);
            if !is_new {
                touched.insert(point);
            }
        }
        let mut points = Points { groups: UnionFind::new(all.len()), all, touched };
        for &[from, to] in &canvas.wires {
            points.join(from, to);
        }
        if canvas.rules.joins_taps {
            points.join_taps(&canvas.wires, Point::row_order);
            points.join_taps(&canvas.wires, Point::column_order);
        }
        let mut first_tunnels: HashMap<&str, Point> = HashMap::default();
        for tunnel in canvas.parts.iter().filter(|part| matches!(part.kind, Kind::Tunnel) && !part.label.is_empty()) {
            let first = *first_tunnels.entry(&tunnel.label).or_insert(tunnel.at);
            points.join(first, tunnel.at);
        }
        points
    }

    fn group(&self, point: Point) -> usize {
        self.groups.find(self.all.get_index_of(&point).expect("every pin and every end of a wire is listed"))
    }

    fn join(&mut self, first: Point, second: Point) {
        self.groups.union(self.group(first), self.group(second));
    }

    /// Joins each wire along one axis to every point on it. `order` gives a point's line, then its place along that.
    fn join_taps(&mut self, wires: &[[Point; 2]], order: fn(Point) -> [i32; 2]) {
        struct Stop {
            point: Point,
            /// The wires that start here, less those that end here.
            opened: i32,
        }
        let mut stops: BTreeMap<[i32; 2], Stop> =
            self.all.iter().map(|&point| (order(point), Stop { point, opened: 0 })).collect();
        for wire in wires {
            let [from, to] = wire.map(order);
            if from[0] == to[0] {
                stops.entry(from.min(to)).and_modify(|stop| stop.opened += 1);
                stops.entry(from.max(to)).and_modify(|stop| stop.opened -= 1);
            }
        }
        let mut open_wires = 0;
        let mut previous = Point::ORIGIN;
        for stop in stops.into_values() {
            if open_wires > 0 {
                self.join(previous, stop.point);
                self.touched.insert(stop.point);
            }
            open_wires += stop.opened;
            previous = stop.point;
        }
    }
}

/// A number for each bit of each group of points that has a width.
struct Buses {
    by_group: HashMap<usize, Bus>,
    bit_count: usize,
}

struct Bus {
    bits: Range<usize>,
    /// The pin that gave it its width.
    at: Point,
    span: Span,
}

impl Buses {
    fn new(canvas: &Canvas, points: &Points) -> Result<Buses> {
        let mut buses = Buses { by_group: HashMap::default(), bit_count: 0 };
        let mut pin_bits = 0;
        for part in &canvas.parts {
            for pin in part.pins.iter().filter(|pin| pin.width > 0) {
                let at = part.at + pin.offset;
                let bus = buses.by_group.entry(points.group(at)).or_insert_with(|| {
                    let first = buses.bit_count;
                    buses.bit_count += pin.width;
                    Bus { bits: first..buses.bit_count, at, span: part.span }
                });
                if bus.bits.len() != pin.width {
                    let message = format!(
                        "in circuit `{}`, one wire has {} at {at} and {} at {}",
                        canvas.name,
                        words::count(pin.width, "bit"),
                        bus.bits.len(),
                        bus.at
                    );
                    return Err(Diagnostic::at(part.span, message).label(bus.span, "the other end"));
                }
                pin_bits += pin.width;
                if pin_bits > limits::GATES {
                    let limit = words::grouped(limits::GATES);
                    let message = format!("the pins have more than {limit} bits, which is the limit");
                    return Err(Diagnostic::past_limit(part.span, message));
                }
            }
        }
        Ok(buses)
    }

    fn bits(&self, group: usize) -> Range<usize> {
        self.by_group.get(&group).map_or(0..0, |bus| bus.bits.clone())
    }
}
