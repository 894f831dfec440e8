//! The SVG that every kind of schematic is made of.

use super::figure::Point;
use super::parts::{LARGE, SMALL};
use crate::netlist::{GateKind, Op};
use crate::report::escape::{plain, xml};

pub(super) const FILE_STYLE: &str = include_str!("schematic.css");
/// For a page, where a schematic may have marks or be its author's drawing.
pub(crate) const STYLE: &str = concat!(include_str!("schematic.css"), include_str!("marks.css"));

/// Which part of a text lies at its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// One line of text, whose middle is at the height `y`.
pub(super) fn text(class: &str, (x, y): Point, anchor: Anchor, content: &str) -> String {
    let font = if class.contains("large") { LARGE } else { SMALL };
    element(&format!("class=\"{class}\""), (x, y + font * 36 / 100), anchor, content)
}

/// The same in a font of any size.
pub(super) fn sized_text(class: &str, size: i32, (x, y): Point, anchor: Anchor, content: &str) -> String {
    element(&format!("class=\"{class}\" style=\"font-size:{size}px\""), (x, y + size * 36 / 100), anchor, content)
}

fn element(attributes: &str, (x, baseline): Point, anchor: Anchor, content: &str) -> String {
    let anchor = match anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    format!("<text {attributes} x=\"{x}\" y=\"{baseline}\" text-anchor=\"{anchor}\">{}</text>", xml(content))
}

/// What a browser shows while the pointer rests on the element around it.
pub(super) fn title(content: &str) -> String {
    format!("<title>{}</title>", xml(&plain(content)))
}

pub(super) fn body((x, y): Point, (width, height): Point) -> String {
    format!("<rect class=\"body\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"5\"/>")
}

pub(super) fn dot((x, y): Point) -> String {
    format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"3.5\"/>")
}

/// A straight piece of a path.
pub(super) fn stroke((x, y): Point, to: Point) -> String {
    match to {
        (same, end) if same == x => format!("M{x} {y}V{end}"),
        (end, same) if same == y => format!("M{x} {y}H{end}"),
        (end_x, end_y) => format!("M{x} {y}L{end_x} {end_y}"),
    }
}

/// The outline of a gate whose back is at x = 0, whose tip is at `(tip, 0)`, and which is `2 * half` across. The
/// bubble of an inverting gate lies beyond the tip.
pub(super) fn gate(kind: GateKind, tip: i32, half: i32) -> String {
    let (op, is_inverting) = kind.meaning();
    let outline = match op {
        _ if kind.is_unary() => format!("M0 -{half}L{tip} 0L0 {half}Z"),
        Op::And => {
            let straight = tip - 20;
            format!("M0 -{half}H{straight}A20 {half} 0 0 1 {straight} {half}H0Z")
        }
        Op::Or | Op::Xor => {
            let back = if op == Op::Xor { 6 } else { 0 };
            let hollow = back + 14;
            let shoulder = back + 18;
            let neck = tip - 8;
            let bulge = half * 3 / 4;
            let upper = format!("C{shoulder} -{half} {neck} -{bulge} {tip} 0");
            let lower = format!("C{neck} {bulge} {shoulder} {half} {back} {half}");
            format!("M{back} -{half}{upper}{lower}Q{hollow} 0 {back} -{half}Z")
        }
    };
    let mut svg = format!("<path class=\"body\" d=\"{outline}\"/>");
    if op == Op::Xor {
        svg += &format!("<path class=\"line\" d=\"M0 -{half}Q14 0 0 {half}\"/>");
    }
    if is_inverting {
        svg += &format!("<circle class=\"body\" cx=\"{}\" r=\"4\"/>", tip + 4);
    }
    svg
}
