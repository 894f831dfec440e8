//! A canvas as SVG, with each part and wire where its author put it.

mod labels;
mod parts;
mod terminals;
mod wires;

use super::ink::{self, Anchor};
use super::{Marks, Picture};
use crate::netlist::plan::{Facing, Note, Placed, Point, Rect};
use crate::number::{Bits, Trit};
use crate::report::escape::plain;
use labels::{Label, Rank};

const MARGIN: i32 = 16;
/// The longest label or line of a note, in characters.
const TEXT_LENGTH: usize = 80;
const NOTE_LINES: usize = 12;

/// The layers of a picture from the bottom up, and the room that they take.
struct Sheet<'a> {
    placed: &'a Placed<'a>,
    values: Option<&'a [Trit]>,
    marks: &'a Marks,
    glows: String,
    /// For each bundle, the strokes by which it goes on into its parts.
    leads: Vec<String>,
    bodies: String,
    texts: String,
    labels: Vec<Label>,
    /// What a label should not cover.
    solids: Vec<Rect>,
    bounds: Option<Rect>,
}

impl Placed<'_> {
    /// With the `values` of all nets, if there are any.
    pub fn picture(&self, values: Option<&[Trit]>, marks: &Marks) -> Picture {
        let mut sheet = Sheet {
            placed: self,
            values,
            marks,
            glows: String::new(),
            leads: vec![String::new(); self.plan.bundles.len()],
            bodies: String::new(),
            texts: String::new(),
            labels: Vec::new(),
            solids: Vec::new(),
            bounds: None,
        };
        for note in &self.plan.notes {
            sheet.note(note);
        }
        for part in &self.plan.parts {
            sheet.part(part);
        }
        let wires = sheet.wires();
        if self.block == marks.home {
            for &point in &marks.points {
                sheet.point(point);
            }
        }
        sheet.set_labels();
        sheet.finish(&wires)
    }
}

fn xy(point: Point) -> (i32, i32) {
    (point.x, point.y)
}

fn clipped(text: &str, length: usize) -> String {
    let text = plain(text.trim_end());
    if text.chars().count() <= length {
        return text.into();
    }
    text.chars().take(length.saturating_sub(1)).chain(['…']).collect()
}

/// The room that `text` takes in a font of this size.
fn text_width(text: &str, size: i32) -> i32 {
    unicode_width::UnicodeWidthStr::width(text) as i32 * size * 61 / 100
}

fn text_area(text: &str, size: i32, at: Point, anchor: Anchor) -> Rect {
    let width = text_width(text, size);
    let left = match anchor {
        Anchor::Start => 0,
        Anchor::Middle => -width / 2,
        Anchor::End => -width,
    };
    Rect::between(at + Point::new(left, -size / 2), at + Point::new(left + width, size / 2))
}

fn grown(rect: Rect, by: i32) -> Rect {
    Rect { least: rect.least - Point::new(by, by), most: rect.most + Point::new(by, by) }
}

fn rect(class: &str, area: Rect, radius: i32) -> String {
    let Point { x, y } = area.least;
    let Point { x: width, y: height } = area.size();
    format!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"/>")
}

fn polygon(corners: &[Point]) -> String {
    let corners: Vec<String> = corners.iter().map(|Point { x, y }| format!("{x},{y}")).collect();
    format!("<polygon class=\"body\" points=\"{}\"/>", corners.join(" "))
}

fn circle(class: &str, Point { x, y }: Point, radius: i32) -> String {
    format!("<circle class=\"{class}\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>")
}

impl Sheet<'_> {
    fn grid(&self) -> i32 {
        self.placed.plan.grid
    }

    /// The size of labels. A coarser grid leaves more room for them.
    fn font(&self) -> i32 {
        if self.grid() > 10 { 15 } else { 12 }
    }

    fn take(&mut self, area: Rect) {
        self.bounds = Some(self.bounds.unwrap_or(area).with(area.least).with(area.most));
    }

    /// What a bundle carries, where there are values. Bits that no part reads or drives are x.
    fn bits(&self, bundle: usize) -> Option<Bits> {
        let values = self.values?;
        let nodes = &self.placed.plan.bundles[bundle].nodes;
        let value = |&node: &usize| self.placed.net(node).map_or(Trit::X, |net| values[net.index()]);
        (!nodes.is_empty()).then(|| nodes.iter().map(value).collect())
    }

    /// A text, for which room is made.
    fn text(&mut self, class: &str, size: i32, at: Point, anchor: Anchor, content: &str) -> String {
        self.take(text_area(content, size, at, anchor));
        ink::sized_text(class, size, xy(at), anchor, content)
    }

    fn note(&mut self, note: &Note) {
        let size = note.size.clamp(6, 48);
        let anchor = if note.is_centred { Anchor::Middle } else { Anchor::Start };
        for (line, row) in note.text.lines().take(NOTE_LINES).zip(0..) {
            let at = note.at + Point::new(0, row * size * 5 / 4 - size / 3);
            let line = clipped(&line.replace('\t', " "), TEXT_LENGTH);
            self.solids.push(text_area(&line, size, at, anchor));
            let svg = self.text("note", size, at, anchor, &line);
            self.glows += &svg;
        }
    }

    /// Rings a point that the words beside the picture name, if a part or a wire has it.
    fn point(&mut self, at: Point) {
        let plan = self.placed.plan;
        let is_on_part = plan.parts.iter().any(|part| part.at == at || part.pins.iter().any(|pin| pin.at == at));
        let mut ends = plan.bundles.iter().flat_map(|bundle| bundle.wires.iter().flatten());
        if is_on_part || ends.any(|&end| end == at) {
            self.texts += &circle("point", at, 5);
            let body = grown(Rect::between(at, at), 6);
            let sides = vec![Facing::South, Facing::North, Facing::East, Facing::West];
            let size = self.font() - 2;
            self.labels.push(Label { text: at.to_string(), class: "position", size, rank: Rank::Finding, body, sides });
        }
    }

    fn finish(self, wires: &str) -> Picture {
        let bounds = grown(self.bounds.unwrap_or(Rect::between(Point::ORIGIN, Point::ORIGIN)), MARGIN);
        let Point { x, y } = bounds.least;
        let size = bounds.size();
        // Labels come out at about the size of the page's text.
        let zoom = |length: i32| (i64::from(length) * 15 / i64::from(self.font())) as i32;
        let width = zoom(size.x);
        let view = format!("viewBox=\"{x} {y} {} {}\" width=\"{width}\" height=\"{}\"", size.x, size.y, zoom(size.y));
        let Sheet { glows, bodies, texts, .. } = self;
        let tag = format!("<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"schematic drawn\" {view} role=\"img\">");
        Picture { svg: format!("{tag}\n{glows}{wires}{bodies}{texts}</svg>\n"), width }
    }
}
