//! The parts of a canvas that have one pin.

use super::super::ink::Anchor;
use super::labels::{Label, Rank};
use super::parts::Drawn;
use super::wires::{spelled, value_class};
use super::{Sheet, clipped, polygon, rect, text_width};
use crate::netlist::plan::{Part, Point, Rect, Symbol};
use crate::number::{Bits, Trit};

const VALUE_FONT: i32 = 12;
/// A wider value is written in hexadecimal.
const BINARY_BITS: usize = 8;

/// A body of this size behind the part's pin.
fn body_behind(part: &Part, size: Point) -> Rect {
    let facing = part.pose.facing;
    let length = facing.back_of(size).abs();
    let half = facing.across_of(size) / 2;
    Rect::between(part.at + facing.behind(0, -half), part.at + facing.behind(length, half))
}

impl Sheet<'_> {
    /// What an output of the whole circuit should show, if it shows something else.
    fn expected(&self, part: &Part) -> Option<Bits> {
        let values = self.values.filter(|_| self.placed.block == 0 && !matches!(part.symbol, Symbol::Input))?;
        let port = self.placed.port(part)?;
        let actual: Vec<Trit> = port.nets.iter().map(|net| values[net.index()]).collect();
        let right = |(at, &bit): (usize, &Trit)| self.marks.instead_of(bit, port.name, port.offset + at).unwrap_or(bit);
        let expected: Bits = actual.iter().enumerate().map(right).collect();
        (expected[..] != actual[..]).then_some(expected)
    }

    /// An input is square, and whatever only shows a value is round.
    pub(super) fn port(&mut self, part: &Part) -> Drawn {
        let bundle = part.pins[0].bundle;
        let bits = self.bits(bundle);
        let width = self.placed.plan.bundles[bundle].nodes.len();
        let value = match &bits {
            Some(bits) => spelled(bits, BINARY_BITS),
            None if width > 1 => format!("×{width}"),
            None => String::new(),
        };
        let body = body_behind(part, Point::new((text_width(&value, VALUE_FONT) + 10).max(20), 20));
        let mut svg = rect("body", body, if matches!(part.symbol, Symbol::Input) { 2 } else { 10 });
        svg += &self.text(
            if bits.is_some() { "value" } else { "faint" },
            VALUE_FONT,
            body.middle(),
            Anchor::Middle,
            &value,
        );

        // The side of the pin has the wire.
        let facing = part.pose.facing;
        let sides = vec![facing.turned(2), facing.turned(1), facing.turned(3)];
        let mut class = format!("pin{}", value_class(bits.as_ref()));
        let small = self.font() - 2;
        if let Some(expected) = self.expected(part) {
            class += " wrong";
            let text = format!("should be {}", spelled(&expected, BINARY_BITS));
            self.labels.push(Label {
                text,
                class: "should",
                size: small,
                rank: Rank::Finding,
                body,
                sides: sides.clone(),
            });
        }
        if !part.label.trim().is_empty() {
            let sides = part.pose.label_side.filter(|&side| side != facing).into_iter().chain(sides).collect();
            let text = clipped(&part.label, 32);
            self.labels.push(Label { text, class: "", size: self.font(), rank: Rank::Authors, body, sides });
        } else if let Some(port) = self.placed.port(part) {
            // The rest of the page calls it so.
            self.labels.push(Label {
                text: port.name.into(),
                class: "faint",
                size: small - 1,
                rank: Rank::MadeUp,
                body,
                sides,
            });
        }
        Drawn { class, svg, body }
    }

    pub(super) fn constant(&mut self, part: &Part, value: u64) -> Drawn {
        let width = self.placed.plan.bundles[part.pins[0].bundle].nodes.len();
        let bits: Bits = (0..width as u32).map(|bit| Trit::from(value.unbounded_shr(bit) & 1 == 1)).collect();
        let value = spelled(&bits, 4);
        let body = body_behind(part, Point::new(text_width(&value, VALUE_FONT) + 6, 16));
        Drawn {
            class: "constant".into(),
            svg: self.text("value", VALUE_FONT, body.middle(), Anchor::Middle, &value),
            body,
        }
    }

    /// A resistor, with the level that it pulls to at its far end.
    pub(super) fn pull(&mut self, part: &Part, level: Option<bool>) -> Drawn {
        let behind = |back: i32, across: i32| part.at + part.pose.facing.behind(back, across);
        let level = level.map_or(Trit::X, Trit::from).to_string();
        let mut svg = rect("body", Rect::between(behind(0, -4), behind(24, 4)), 0);
        svg += &self.text("value", VALUE_FONT, behind(33, 0), Anchor::Middle, &level);
        Drawn { class: "block tint0".into(), svg, body: Rect::between(behind(0, -6), behind(40, 6)) }
    }

    /// A tag with the label in it, which points at the pin.
    pub(super) fn tunnel(&mut self, part: &Part) -> Drawn {
        const TIP: i32 = 5;
        let facing = part.pose.facing;
        let font = self.font() - 2;
        let label = clipped(&part.label, 32);
        let size = Point::new(text_width(&label, font).max(6) + 8, font + 4);
        let body = body_behind(part, size).map(|corner| corner + facing.behind(TIP, 0));
        let length = TIP + facing.back_of(size).abs();
        let half = facing.across_of(size) / 2;
        let neck = if facing.is_horizontal() { half } else { TIP.min(half) };
        let side = |sign: i32| [(TIP, sign * neck), (TIP, sign * half), (length, sign * half)];
        let corners = [(0, 0)].into_iter().chain(side(-1)).chain(side(1).into_iter().rev());
        let corners: Vec<Point> = corners.map(|(back, across)| part.at + facing.behind(back, across)).collect();
        let svg = polygon(&corners) + &self.text("", font, body.middle(), Anchor::Middle, &label);
        Drawn { class: format!("pin{}", value_class(self.bits(part.pins[0].bundle).as_ref())), svg, body }
    }
}
