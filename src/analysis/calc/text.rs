//! The columns of a sum as lines of text.

use super::working::{Line, RESULT, Working};

/// With more places than this, digits stand close together.
const SPACED_PLACES: usize = 33;

/// How much a line should stand out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Weight {
    Minor,
    Plain,
    Result,
}

/// The room that each part of a line takes.
struct Grid {
    places: usize,
    fraction: usize,
    cell_width: usize,
    gap: &'static str,
}

impl Grid {
    fn digits(&self, line: &Line) -> String {
        let Grid { places, fraction, cell_width, gap } = *self;
        let has_point = !line.minor && line.cells.len() >= fraction.max(2);
        let mut text = String::new();
        for place in (0..places).rev() {
            text += &format!("{gap}{:>cell_width$}", line.cells.get(place).map_or("", String::as_str));
            if place == fraction && fraction > 0 {
                text += gap;
                text.push(if has_point { '.' } else { ' ' });
            }
        }
        text
    }
}

impl Working {
    pub fn text(&self) -> Vec<(String, Weight)> {
        let widest = |size: fn(&Line) -> usize| self.lines.iter().map(size).max().unwrap_or(0);
        let places = widest(|line| line.cells.len());
        let label_width = widest(|line| line.label.len());
        let cell_width = widest(|line| line.cells.iter().map(String::len).max().unwrap_or(0));
        let gap = if places > SPACED_PLACES && cell_width == 1 { "" } else { " " };
        let grid = Grid { places, fraction: self.fraction, cell_width, gap };

        let mut lines = Vec::new();
        for line in &self.lines {
            let digits = grid.digits(line);
            if line.ruled {
                lines.push((format!("  {:label_width$}  {}", "", "-".repeat(digits.len() + 1)), Weight::Plain));
            }
            let weight = if line.minor {
                Weight::Minor
            } else if line.label == RESULT {
                Weight::Result
            } else {
                Weight::Plain
            };
            let text = format!("  {:label_width$}  {:1}{digits}   {}", line.label, line.sign, line.note);
            lines.push((text.trim_end().into(), weight));
        }
        lines
    }
}
