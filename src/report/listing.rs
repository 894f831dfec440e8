//! A table whose rows are printed as they come, in any format.

use std::io;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Sheet;
use super::table::{Column, Format, Presence, Sink, Table};

/// Text and Markdown rows are held back this long, so that the table of a quick run can be fitted to them all.
const HOLD: Duration = Duration::from_millis(500);

#[derive(Serialize, Deserialize)]
pub(crate) enum Entry {
    Cells(Vec<String>),
    Json(String),
}

pub(crate) struct Listing {
    table: Table,
    held: Vec<Vec<String>>,
    held_until: Option<Instant>,
    has_begun: bool,
    rows_to_come: usize,
}

impl Listing {
    pub fn new(format: Format, columns: Vec<Column>, rows: usize) -> Listing {
        let held_until = matches!(format, Format::Text | Format::Markdown).then(|| Instant::now() + HOLD);
        Listing { table: Table { format, columns }, held: Vec::new(), held_until, has_begun: false, rows_to_come: rows }
    }

    /// When to call [`release`](Listing::release), if rows are being held back.
    pub fn held_until(&self) -> Option<Instant> {
        self.held_until
    }

    /// Expects `rows` in place of the next one.
    pub fn split_next_row(&mut self, rows: usize) {
        self.rows_to_come = self.rows_to_come + rows - 1;
    }

    pub fn add(&mut self, entry: Entry, out: &mut dyn Sink) -> io::Result<()> {
        self.rows_to_come -= 1;
        match entry {
            Entry::Json(text) => {
                // Each row ends its line, so that a message on the same terminal starts one of its own.
                let before = if self.has_begun { "" } else { "[\n" };
                let after = if self.rows_to_come > 0 { "," } else { "\n]" };
                self.has_begun = true;
                writeln!(out, "{before}  {}{after}", text.replace('\n', "\n  "))?;
                out.flush()
            }
            Entry::Cells(cells) => {
                self.held.push(cells);
                if self.held_until.is_some_and(|end| Instant::now() < end) { Ok(()) } else { self.release(out) }
            }
        }
    }

    /// Prints the rows that are held back, and holds back no more.
    pub fn release(&mut self, out: &mut dyn Sink) -> io::Result<()> {
        self.held_until = None;
        let rows = std::mem::take(&mut self.held);
        for row in &rows {
            self.table.fit(row);
        }
        if !self.has_begun && !rows.is_empty() {
            self.has_begun = true;
            self.table.write_header(out)?;
        }
        self.table.write_rows(&rows, out)?;
        out.flush()
    }

    pub fn finish(self, out: &mut dyn Sink) -> io::Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        let Table { format, columns } = &self.table;
        let is_used = |at: usize| self.held.iter().any(|row| !row[at].is_empty());
        let shown: Vec<usize> =
            (0..columns.len()).filter(|&at| columns[at].presence == Presence::Always || is_used(at)).collect();
        let mut sheet = Sheet::new(shown.iter().map(|&at| &columns[at].name));
        for row in &self.held {
            sheet.row(shown.iter().map(|&at| &row[at]));
        }
        sheet.print(*format, out)
    }
}
