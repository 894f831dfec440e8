//! The parts of a canvas. Each is fitted to its pins, so that one rule serves every editor and size.

use super::super::ink::{self, Anchor};
use super::labels::{Label, Rank};
use super::{Sheet, circle, clipped, grown, polygon, rect, text_width, xy};
use crate::netlist::GateKind;
use crate::netlist::plan::{Facing, Part, Pin, Point, Rect, Symbol};

/// How far a wire goes on under a part, to meet a curved or slanted edge.
const LEAD: i32 = 14;
const SMALLEST_FONT: i32 = 7;

pub(super) struct Drawn {
    pub class: String,
    pub svg: String,
    pub body: Rect,
}

/// A part's own directions, from some point of it.
#[derive(Clone, Copy)]
struct Axes {
    origin: Point,
    facing: Facing,
}

impl Axes {
    /// From the part's last pin, which is an output if it has any.
    fn of(part: &Part) -> Axes {
        Axes { origin: part.pins.last().map_or(part.at, |pin| pin.at), facing: part.pose.facing }
    }

    fn point(self, back: i32, across: i32) -> Point {
        self.origin + self.facing.behind(back, across)
    }

    /// Where a pin lies: x behind the origin, and y across.
    fn local(self, pin: &Pin) -> Point {
        let offset = pin.at - self.origin;
        Point::new(self.facing.back_of(offset), self.facing.across_of(offset))
    }

    fn hull(self, pins: &[Pin]) -> Rect {
        Rect::around(pins.iter().map(|pin| self.local(pin))).unwrap_or(Rect::between(Point::ORIGIN, Point::ORIGIN))
    }

    fn on_canvas(self, local: Rect) -> Rect {
        local.map(|corner| self.point(corner.x, corner.y))
    }
}

/// A box whose edges go through the pins, with room beyond the first and the last pin of its front and back.
fn box_through_pins(part: &Part) -> Rect {
    let axes = Axes::of(part);
    let mut hull = axes.hull(&part.pins);
    let is_flank = |across: i32| {
        let pins = part.pins.iter().map(|pin| axes.local(pin));
        pins.filter(|pin| pin.y == across).any(|pin| hull.least.x < pin.x && pin.x < hull.most.x)
    };
    let [above, below] = [hull.least.y, hull.most.y].map(|across| if is_flank(across) { 0 } else { 10 });
    hull.least.y -= above;
    hull.most.y += below;
    if hull.size().x == 0 {
        hull.most.x += 30;
    }
    axes.on_canvas(hull)
}

/// Which bits of `whole` are `part`, as in `0-3`.
fn bit_range(part: &[usize], whole: &[usize]) -> Option<String> {
    let places: Option<Vec<usize>> = part.iter().map(|node| whole.iter().position(|other| other == node)).collect();
    match places?[..] {
        [] => None,
        [only] => Some(only.to_string()),
        [first, .., last] => Some(format!("{first}{}{last}", if first + part.len() == last + 1 { "-" } else { "…" })),
    }
}

impl Sheet<'_> {
    pub(super) fn part(&mut self, part: &Part) {
        let Drawn { mut class, svg, body } = match &part.symbol {
            Symbol::Input | Symbol::Output | Symbol::Lamp | Symbol::Probe => self.port(part),
            Symbol::Constant(value) => self.constant(part, *value),
            Symbol::Pull(level) => self.pull(part, *level),
            Symbol::Tunnel => self.tunnel(part),
            Symbol::Splitter => self.splitter(part),
            Symbol::Gate { kind, negated } => self.gate(part, *kind, *negated),
            Symbol::Multiplexer { choices } => self.multiplexer(part, *choices),
            Symbol::Box { title, .. } => self.boxed(part, title),
        };
        self.take(body);
        self.solids.push(body);
        if self.is_suspect(part) {
            class += " suspect";
            self.glows += &rect("glow", grown(body, 12), 14);
            self.take(grown(body, 12));
        }
        let about = ink::title(format!("{} {}", clipped(&part.label, 32), part.at).trim_start());
        self.bodies += &format!("<g class=\"{class}\">{about}{svg}</g>\n");
        if !matches!(part.symbol, Symbol::Gate { .. } | Symbol::Multiplexer { .. } | Symbol::Box { .. }) {
            return;
        }
        for pin in part.pins.iter().filter(|pin| !pin.is_attached) {
            self.bodies += &circle("bare", pin.at, 2);
        }
        let sides = part.pose.label_side.into_iter().chain([Facing::North, Facing::South]).collect();
        let text = clipped(&part.label, 32);
        self.labels.push(Label { text, class: "", size: self.font() - 2, rank: Rank::Authors, body, sides });
    }

    /// Whether it is a suspect, or the instance that leads to one.
    fn is_suspect(&self, part: &Part) -> bool {
        let netlist = self.placed.netlist;
        if self.placed.block == self.marks.home {
            return self.marks.parts.contains(&part.span);
        }
        let mut holders = netlist.enclosing(self.marks.home).map(|block| &netlist.blocks[block as usize]);
        self.marks.has_suspect() && holders.any(|holder| holder.parent == self.placed.block && holder.span == part.span)
    }

    fn lead(&mut self, pin: &Pin, to: Point) {
        if pin.is_attached && pin.at != to {
            self.leads[pin.bundle] += &ink::stroke(xy(pin.at), xy(to));
        }
    }

    fn gate(&mut self, part: &Part, kind: GateKind, negated: u64) -> Drawn {
        let axes = Axes::of(part);
        let inputs = &part.pins[..part.pins.len() - 1];
        let is_negated = |input: usize| negated.unbounded_shr(input as u32) & 1 == 1;
        // A bubble moves its pin back by a step.
        let length = axes.local(&inputs[0]).x - if is_negated(0) { self.grid() } else { 0 };
        let spread = inputs.iter().map(|pin| axes.local(pin).y.abs()).max().unwrap_or(0);
        let half = if kind.is_unary() { length / 3 } else { (spread + self.grid() / 2).max(15) };
        let (_, is_inverting) = kind.meaning();
        let tip = if is_inverting { length - 8 } else { length };

        let Point { x, y } = axes.point(length, 0);
        let forward = axes.facing.behind(-1, 0);
        let across = axes.facing.behind(0, 1);
        let matrix = format!("{} {} {} {} {x} {y}", forward.x, forward.y, across.x, across.y);
        let mut svg = format!("<g transform=\"matrix({matrix})\">{}</g>", ink::gate(kind, tip, half));
        for (input, pin) in inputs.iter().enumerate() {
            let across = axes.local(pin).y;
            self.lead(pin, axes.point(length - LEAD.min(length / 3), across));
            if is_negated(input) {
                svg += &circle("body", axes.point(length + 4, across), 4);
            }
        }
        Drawn { class: "gate".into(), svg, body: Rect::between(axes.point(0, -half), axes.point(length, half)) }
    }

    fn multiplexer(&mut self, part: &Part, choices: usize) -> Drawn {
        let axes = Axes::of(part);
        let hull = axes.hull(&part.pins[1..=choices]);
        let length = hull.most.x;
        let [first, last] = [hull.least.y - 10, hull.most.y + 10];
        let corners = [(length, first), (0, first + 10), (0, last - 10), (length, last)];
        let corners = corners.map(|(back, across)| axes.point(back, across));
        let controls = part.pins[..1].iter().chain(&part.pins[choices + 1..part.pins.len() - 1]);
        for pin in controls {
            self.lead(pin, axes.point(axes.local(pin).x, 0));
        }
        let zero = self.text("faint", 9, axes.point(length - 7, hull.least.y + 2), Anchor::Middle, "0");
        let body = Rect::between(axes.point(0, first), axes.point(length, last));
        Drawn { class: "block tint1".into(), svg: polygon(&corners) + &zero, body }
    }

    /// A spine between the two sides, with a stub to each pin.
    fn splitter(&mut self, part: &Part) -> Drawn {
        let axes = Axes::of(part);
        let hull = axes.hull(&part.pins);
        let spine = hull.middle().x;
        let bundles = &self.placed.plan.bundles;
        let nodes = |pin: &Pin| &bundles[pin.bundle].nodes[..];
        let whole = part.pins.iter().map(nodes).max_by_key(|nodes| nodes.len()).unwrap_or_default();
        let path = ink::stroke(xy(axes.point(spine, hull.least.y)), xy(axes.point(spine, hull.most.y)));
        let mut svg = format!("<path class=\"spine\" d=\"{path}\"/>");
        for pin in &part.pins {
            let Point { x: back, y: across } = axes.local(pin);
            self.leads[pin.bundle] += &ink::stroke(xy(pin.at), xy(axes.point(spine, across)));
            let Some(range) = bit_range(nodes(pin), whole).filter(|_| nodes(pin).len() < whole.len()) else { continue };
            let at = axes.point(spine + 4 * (back - spine).signum(), across);
            svg += &match (axes.facing.is_horizontal(), pin.at.x < at.x) {
                (true, true) => self.text("faint", SMALLEST_FONT, at - Point::new(0, 5), Anchor::End, &range),
                (true, false) => self.text("faint", SMALLEST_FONT, at - Point::new(0, 5), Anchor::Start, &range),
                (false, _) => self.text("faint", SMALLEST_FONT, pin.at + Point::new(2, 0), Anchor::Start, &range),
            };
        }
        Drawn { class: "splitter".into(), svg, body: axes.on_canvas(hull) }
    }

    fn boxed(&mut self, part: &Part, title: &str) -> Drawn {
        let body = match part.pose.body {
            Some(body) => body.map(|corner| part.at + corner),
            None => box_through_pins(part),
        };
        let size = body.size();
        let mut svg = rect("body", body, 3);
        let title = clipped(title, 32);
        let font = (SMALLEST_FONT..=self.font()).rev().find(|&font| text_width(&title, font) <= size.x - 4);
        let has_pin_names = size.x >= 60;
        let is_clear = !has_pin_names || text_width(&title, self.font()) <= size.x / 3;
        match font.filter(|_| is_clear) {
            Some(font) => svg += &self.text("title", font, body.middle(), Anchor::Middle, &title),
            None => {
                let sides = vec![Facing::South, Facing::North];
                self.labels.push(Label {
                    text: title,
                    class: "title",
                    size: self.font() - 3,
                    rank: Rank::MadeUp,
                    body,
                    sides,
                });
            }
        }
        for pin in part.pins.iter().filter(|_| has_pin_names) {
            svg += &self.pin_name(pin, body);
        }
        Drawn { class: "block tint0".into(), svg, body }
    }

    /// The name of a pin, inside the nearest edge of `body`.
    fn pin_name(&mut self, pin: &Pin, body: Rect) -> String {
        let font = self.font() - 4;
        let Point { x, y } = pin.at;
        let to_left = x - body.least.x;
        let to_right = body.most.x - x;
        let to_top = y - body.least.y;
        let to_bottom = body.most.y - y;
        let is_on_side = to_left.min(to_right) <= to_top.min(to_bottom);
        let (at, anchor) = match is_on_side {
            true if to_left <= to_right => (Point::new(x + 4, y), Anchor::Start),
            true => (Point::new(x - 4, y), Anchor::End),
            false if to_top <= to_bottom => (Point::new(x, y + font), Anchor::Middle),
            false => (Point::new(x, y - font), Anchor::Middle),
        };
        let room = if is_on_side { body.size().x / 2 - 4 } else { 2 * self.grid() };
        let font =
            (SMALLEST_FONT..=font).rev().find(|&font| text_width(&pin.name, font) <= room).unwrap_or(SMALLEST_FONT);
        let length = ((room + 1) * 100 / (font * 61)).clamp(2, 32) as usize;
        self.text("faint", font, at, anchor, &clipped(&pin.name, length))
    }
}
