//! Words beside parts. They are set last, each on the first of its sides where it covers nothing.

use super::super::ink::Anchor;
use super::{Sheet, text_area};
use crate::netlist::plan::{Facing, Point, Rect};

/// Those that matter more are set first, and so get the better places.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Authors,
    Finding,
    MadeUp,
}

pub(super) struct Label {
    pub text: String,
    pub class: &'static str,
    pub size: i32,
    pub rank: Rank,
    /// What it stands beside.
    pub body: Rect,
    /// The best side first.
    pub sides: Vec<Facing>,
}

#[derive(Clone, Copy)]
struct Place {
    at: Point,
    anchor: Anchor,
}

impl Label {
    /// On `side`, and then so many lines further from the part.
    fn place(&self, side: Facing, lines: i32) -> Place {
        let Label { body, size, .. } = self;
        let middle = body.middle();
        let shift = lines * (size + 3);
        let (at, anchor) = match side {
            Facing::East => (Point::new(body.most.x + 4, middle.y + shift), Anchor::Start),
            Facing::West => (Point::new(body.least.x - 4, middle.y + shift), Anchor::End),
            Facing::North => (Point::new(middle.x, body.least.y - 3 - size / 2 - shift), Anchor::Middle),
            Facing::South => (Point::new(middle.x, body.most.y + 3 + size / 2 + shift), Anchor::Middle),
        };
        Place { at, anchor }
    }

    fn area(&self, place: Place) -> Rect {
        text_area(&self.text, self.size, place.at, place.anchor)
    }
}

/// The area that both cover.
fn overlap(a: Rect, b: Rect) -> i64 {
    let width = a.most.x.min(b.most.x) - a.least.x.max(b.least.x);
    let height = a.most.y.min(b.most.y) - a.least.y.max(b.least.y);
    i64::from(width.max(0)) * i64::from(height.max(0))
}

impl Sheet<'_> {
    pub(super) fn set_labels(&mut self) {
        let mut labels = std::mem::take(&mut self.labels);
        labels.retain(|label| !label.text.is_empty());
        labels.sort_by_key(|label| label.rank);
        for label in labels {
            let covered = |place: &Place| -> i64 {
                let area = label.area(*place);
                self.solids.iter().map(|&solid| overlap(area, solid)).sum()
            };
            let places = (0..3).flat_map(|lines| label.sides.iter().map(move |&side| (side, lines)));
            let places = places.map(|(side, lines)| label.place(side, lines));
            let Some(place) = places.clone().find(|place| covered(place) == 0).or_else(|| places.min_by_key(covered))
            else {
                continue;
            };
            self.solids.push(label.area(place));
            let svg = self.text(&format!("lifted {}", label.class), label.size, place.at, place.anchor, &label.text);
            self.texts += &svg;
        }
    }
}
