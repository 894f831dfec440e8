//! Where a subcircuit's pins lie: as its author drew them, or on one of the boxes that Logisim makes.

use foldhash::{HashMap, HashSet};

use super::super::canvas::{Facing, Pin, Point, REACH, Rect};
use super::super::xml::Element;
use super::attributes::{self, Attributes, point};
use super::version::Style;
use crate::diagnostic::Result;

/// The width of an evolution box of fixed size, and of a custom shape that was never edited.
const FIXED_WIDTH: i32 = 220;

/// A pin inside the subcircuit.
pub(super) struct Port {
    pub at: Point,
    pub facing: Facing,
    pub label: String,
    pub width: usize,
    pub is_output: bool,
}

pub(super) struct Appearance {
    /// The inputs and then the outputs, each in the canvas's order, from the anchor.
    pins: Vec<Pin>,
    /// Its outline from the anchor, unless it is a box with pins down both sides.
    body: Option<Rect>,
    /// The way that it faces as it was drawn.
    pub facing: Facing,
}

impl Appearance {
    /// `ports` go from top to bottom.
    pub fn of(circuit: Attributes, name: &str, ports: &[Port]) -> Result<Appearance> {
        let drawing = circuit.element.child("appear").filter(|drawing| !drawing.children.is_empty());
        let mut facing = Facing::East;
        let mut body = None;
        let offsets = match (style(circuit, name, drawing.is_some())?, drawing) {
            (Style::Custom, Some(drawing)) => {
                let anchor = Anchor::of(drawing)?;
                facing = anchor.facing;
                body = outline(drawing).map(|outline| outline.map(|corner| corner - anchor.at));
                drawn(drawing, name, ports, anchor.at)?
            }
            (Style::Custom, None) => two_sided(ports, FIXED_WIDTH, 10),
            (Style::Evolution, _) if circuit.flag("circuitnamedboxfixedsize", false)? => {
                two_sided(ports, FIXED_WIDTH, 20)
            }
            (Style::Evolution, _) => {
                let text = (label_widths(ports, monospaced_width) + 35).max(monospaced_width(name) + 15);
                two_sided(ports, text / 10 * 10 + 20, 20)
            }
            (Style::HolyCross, _) => {
                let width = (label_widths(ports, holy_cross_width) + 34) / 10 * 10;
                two_sided(ports, width.max(100), 10)
            }
            (Style::Classic, _) => {
                let (offsets, outline) = classic(ports);
                body = Some(outline);
                offsets
            }
        };
        let pin = |(port, offset): (&Port, Point)| Pin { offset, width: port.width, drives: port.is_output };
        let mut pins: Vec<Pin> = ports.iter().zip(offsets).map(pin).collect();
        pins.sort_by_key(|pin| pin.drives);
        Ok(Appearance { pins, body, facing })
    }

    pub fn body(&self, facing: Facing) -> Option<Rect> {
        Some(self.body?.map(|corner| corner.turned(facing.turns_from(self.facing))))
    }

    pub fn pins(&self, facing: Facing) -> Vec<Pin> {
        let turns = facing.turns_from(self.facing);
        self.pins.iter().map(|pin| Pin { offset: pin.offset.turned(turns), ..*pin }).collect()
    }
}

fn style(circuit: Attributes, name: &str, is_drawn: bool) -> Result<Style> {
    let version = circuit.version;
    let is_named_box = circuit.flag("circuitnamedbox", version.sizes_boxes_by_font())?;
    let implied = if is_drawn {
        Style::Custom
    } else if is_named_box && version.sizes_boxes_by_font() {
        let message = format!("the box of circuit `{name}` was sized by the fonts of the computer that saved it");
        let help = "draw its appearance, or reconnect it in a later Logisim-evolution and save it again";
        return Err(circuit.element.fault(message).help(help));
    } else if is_named_box {
        Style::Evolution
    } else {
        version.style()
    };
    let styles = [
        ("classic", Style::Classic),
        ("evolution", Style::HolyCross),
        ("logisim_evolution", Style::Evolution),
        ("custom", Style::Custom),
    ];
    let stated = circuit.choice("appearance", implied, &styles)?;
    Ok(if version.keeps_spare_drawing() {
        stated
    } else if is_drawn {
        Style::Custom
    } else if stated == Style::Custom {
        version.undrawn_style()
    } else {
        stated
    })
}

struct Anchor {
    at: Point,
    facing: Facing,
}

impl Anchor {
    fn of(drawing: &Element) -> Result<Anchor> {
        let is_anchor = |shape: &&Element| matches!(&shape.name[..], "circ-anchor" | "circ-origin");
        let Some(anchor) = drawing.children.iter().rfind(is_anchor) else {
            return Err(drawing.fault("this appearance has no `<circ-anchor>`, so its pins cannot be placed"));
        };
        Ok(Anchor { at: middle(anchor)?, facing: attributes::facing(anchor, anchor.get("facing").unwrap_or("east"))? })
    }
}

fn middle(shape: &Element) -> Result<Point> {
    let reach = f64::from(*REACH.end());
    let length = |name: &str| shape.number(shape.get(name).unwrap_or("0"), -reach..=reach);
    // Java rounds a half upwards, also below zero.
    let rounded = |value: f64| (value + 0.5).floor() as i32;
    Ok(Point::new(rounded(length("x")? + length("width")? / 2.0), rounded(length("y")? + length("height")? / 2.0)))
}

/// The rectangle around a drawing's boxes, polygons and ports.
fn outline(drawing: &Element) -> Option<Rect> {
    let number = |text: &str| text.parse::<f64>().ok().map(|value| value as i32).filter(|value| REACH.contains(value));
    let pair = |x: &str, y: &str| Some(Point::new(number(x)?, number(y)?));
    let mut corners = Vec::new();
    for shape in &drawing.children {
        let attributes = |x: &str, y: &str| pair(shape.get(x)?, shape.get(y)?);
        match &shape.name[..] {
            "circ-port" => corners.extend(middle(shape).ok()),
            "rect" if let Some((at, size)) = attributes("x", "y").zip(attributes("width", "height")) => {
                corners.extend([at, at + size]);
            }
            "polygon" | "polyline" => {
                let points = shape.get("points").unwrap_or_default().split_whitespace();
                corners.extend(points.filter_map(|point| point.split_once(',')).filter_map(|(x, y)| pair(x, y)));
            }
            _ => {}
        }
    }
    Rect::around(corners).filter(|outline| outline.size().x.min(outline.size().y) >= 20)
}

/// The offset of each port in a drawing, whose marks name a port by its place on the canvas.
fn drawn(drawing: &Element, name: &str, ports: &[Port], anchor: Point) -> Result<Vec<Point>> {
    let mut marks: HashMap<Point, Vec<&Element>> = HashMap::default();
    for mark in drawing.all("circ-port") {
        marks.entry(point(mark, "pin")?).or_default().push(mark);
    }
    // An input and an output may stand at one place. Before `dir`, only a mark's size told them apart.
    let marks_output = |mark: &Element| mark.get("dir") == Some("out") || mark.get("width") == Some("10");
    let mut offsets = Vec::new();
    let mut taken = HashSet::default();
    for port in ports {
        let candidates = marks.get(&port.at).map_or(&[][..], Vec::as_slice);
        let Some(mark) = candidates.iter().find(|mark| marks_output(mark) == port.is_output).or(candidates.first())
        else {
            return Err(drawing.fault(format!("the appearance of `{name}` lacks the pin at {}", port.at)));
        };
        let at = middle(mark)?;
        if !taken.insert(at) {
            return Err(mark.fault(format!("the appearance of `{name}` has two pins at {at}")));
        }
        offsets.push(at - anchor);
    }
    Ok(offsets)
}

/// Inputs down the left and outputs down the right. The anchor is the first output, or failing that the first input.
fn two_sided(ports: &[Port], width: i32, pitch: i32) -> Vec<Point> {
    let has_outputs = ports.iter().any(|port| port.is_output);
    let mut next_input = Point::new(if has_outputs { -width } else { 0 }, 0);
    let mut next_output = Point::ORIGIN;
    let mut offsets = Vec::new();
    for port in ports {
        let next = if port.is_output { &mut next_output } else { &mut next_input };
        offsets.push(*next);
        next.y += pitch;
    }
    offsets
}

/// The widest label on the left and the widest on the right, together.
fn label_widths(ports: &[Port], width: fn(&str) -> i32) -> i32 {
    let widest = |is_output: bool| {
        ports.iter().filter(|port| port.is_output == is_output).map(|port| width(&port.label)).max().unwrap_or(0)
    };
    widest(false) + widest(true)
}

/// Java counts a label in UTF-16. Cutting it keeps the sums far from overflow.
fn characters(label: &str) -> impl Iterator<Item = u16> {
    label.encode_utf16().take(10_000)
}

fn monospaced_width(label: &str) -> i32 {
    8 * characters(label).count() as i32
}

fn holy_cross_width(label: &str) -> i32 {
    // In hexadecimal, the pixels of each ASCII character from the space on.
    const WIDTHS: &str =
        "34586a93445834336666666666338885b77887688337698878775879676434855665664662252a6666454668665636";
    let width = |code: u16| WIDTHS.chars().nth(usize::from(code).checked_sub(32)?)?.to_digit(16);
    characters(label).map(|code| width(code).unwrap_or(8) as i32).sum()
}

/// A pair of opposite edges of a classic box.
struct Edges {
    /// The pins on the fuller of the two.
    most: i32,
    length: i32,
    /// From the corner to the first pin of the fuller edge.
    margin: i32,
}

impl Edges {
    fn new(most: i32, others_have_pins: bool) -> Edges {
        let length = match most {
            ..3 => 30,
            _ if others_have_pins => 10 * most + 10,
            _ => 10 * most,
        };
        let margin = match most {
            _ if others_have_pins => 10,
            0 | 1 => 15,
            2 => 10,
            _ => 5,
        };
        Edges { most, length, margin }
    }

    /// From the corner to the first pin of an edge that has `count`.
    fn first(&self, count: usize) -> i32 {
        self.margin + 10 * ((self.most - count as i32) / 2)
    }
}

/// Each pin lies on the edge that it faces away from. The outline comes with the offsets.
fn classic(ports: &[Port]) -> (Vec<Point>, Rect) {
    let count = |facing: Facing| ports.iter().filter(|port| port.facing == facing).count() as i32;
    let most_on_sides = count(Facing::East).max(count(Facing::West));
    let most_on_ends = count(Facing::North).max(count(Facing::South));
    let sides = Edges::new(most_on_sides, most_on_ends > 0);
    let ends = Edges::new(most_on_ends, most_on_sides > 0);

    let mut places = vec![Point::ORIGIN; ports.len()];
    let mut anchor = None;
    // The anchor is the first pin of the right, top, left or bottom edge, in this order.
    for facing in [Facing::West, Facing::South, Facing::East, Facing::North] {
        let mut members: Vec<usize> = (0..ports.len()).filter(|&port| ports[port].facing == facing).collect();
        if !facing.is_horizontal() {
            members.sort_by_key(|&port| ports[port].at.column_order());
        }
        let edges = if facing.is_horizontal() { &sides } else { &ends };
        for (&port, along) in members.iter().zip((edges.first(members.len())..).step_by(10)) {
            places[port] = match facing {
                Facing::East => Point::new(0, along),
                Facing::West => Point::new(ends.length, along),
                Facing::South => Point::new(along, 0),
                Facing::North => Point::new(along, sides.length),
            };
            anchor.get_or_insert(places[port]);
        }
    }
    let anchor = anchor.unwrap_or(Point::ORIGIN);
    let outline = Rect::between(Point::ORIGIN, Point::new(ends.length, sides.length)).map(|corner| corner - anchor);
    (places.into_iter().map(|place| place - anchor).collect(), outline)
}
