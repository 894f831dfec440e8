//! A table whose rows are printed as they come, in any format.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::output::{BOLD, Format, Out};
use super::sheet::Sheet;
use crate::report::escape;

/// Text and Markdown rows are held back this long, so that the table of a quick run can be fitted to them all.
const HOLD: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Presence {
    Always,
    /// Text and Markdown leave it out if it is known in time that no row uses it.
    IfUsed,
    /// Only CSV has it.
    Unused,
}

pub(super) struct Column {
    pub name: &'static str,
    pub presence: Presence,
    pub is_numeric: bool,
    /// The room that text leaves for cells which are yet to come.
    pub width: usize,
}

impl Column {
    pub fn words(name: &'static str) -> Column {
        Column { name, presence: Presence::Always, is_numeric: false, width: name.len() }
    }

    pub fn numbers(name: &'static str) -> Column {
        Column { is_numeric: true, ..Column::words(name) }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Entry {
    Cells(Vec<String>),
    Json(String),
}

pub(super) struct Listing {
    format: Format,
    columns: Vec<Column>,
    held: Vec<Vec<String>>,
    held_until: Option<Instant>,
    has_begun: bool,
    rows_to_come: usize,
}

impl Listing {
    pub fn new(format: Format, columns: Vec<Column>, rows: usize) -> Listing {
        let held_until = matches!(format, Format::Text | Format::Markdown).then(|| Instant::now() + HOLD);
        Listing { format, columns, held: Vec::new(), held_until, has_begun: false, rows_to_come: rows }
    }

    /// When to call [`release`](Listing::release), if rows are being held back.
    pub fn held_until(&self) -> Option<Instant> {
        self.held_until
    }

    pub fn add(&mut self, entry: Entry, out: &mut Out) -> io::Result<()> {
        match entry {
            Entry::Json(text) => {
                // Each row ends its line, so that a message on the same terminal starts one of its own.
                self.rows_to_come -= 1;
                let before = if self.has_begun { "" } else { "[\n" };
                let after = if self.rows_to_come > 0 { "," } else { "\n]" };
                self.has_begun = true;
                writeln!(out, "{before}  {}{after}", text.replace('\n', "\n  "))?;
                out.flush()
            }
            Entry::Cells(cells) => {
                self.rows_to_come -= 1;
                self.held.push(cells);
                if self.held_until.is_some_and(|end| Instant::now() < end) { Ok(()) } else { self.release(out) }
            }
        }
    }

    /// Prints the rows that are held back, and holds back no more.
    pub fn release(&mut self, out: &mut Out) -> io::Result<()> {
        self.held_until = None;
        let rows = std::mem::take(&mut self.held);
        for row in &rows {
            for (column, text) in self.columns.iter_mut().zip(row) {
                column.width = column.width.max(escape::plain(text).width());
            }
        }
        if !self.has_begun && !rows.is_empty() {
            self.has_begun = true;
            out.write_all(self.header(out).as_bytes())?;
        }
        for row in &rows {
            out.write_all(self.line(row).as_bytes())?;
        }
        out.flush()
    }

    pub fn finish(self, out: &mut Out) -> io::Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        let is_shown = |&at: &usize| {
            self.columns[at].presence == Presence::Always || self.held.iter().any(|row| !row[at].is_empty())
        };
        let shown: Vec<usize> = (0..self.columns.len()).filter(is_shown).collect();
        let mut sheet = Sheet::new(shown.iter().map(|&at| self.columns[at].name));
        for row in &self.held {
            sheet.row(shown.iter().map(|&at| &row[at]));
        }
        sheet.print(self.format, out)
    }

    fn header(&self, out: &Out) -> String {
        let names = self.line(&self.columns.iter().map(|column| column.name.into()).collect::<Vec<_>>());
        match self.format {
            Format::Csv => names,
            Format::Markdown => {
                let shown = self.columns.iter().filter(|column| column.presence != Presence::Unused);
                let rule: String = shown.map(|column| if column.is_numeric { "|--:" } else { "|---" }).collect();
                format!("{names}{rule}|\n")
            }
            Format::Text | Format::Json => out.paint(BOLD, names.trim_end()) + "\n",
        }
    }

    fn line(&self, cells: &[String]) -> String {
        let shown = self.columns.iter().zip(cells).filter(|(column, _)| column.presence != Presence::Unused);
        match self.format {
            Format::Csv => escape::csv_line(cells),
            Format::Markdown => escape::markdown_line(shown.map(|(_, text)| text)),
            Format::Text | Format::Json => {
                let padded = shown.map(|(column, text)| {
                    let text = escape::plain(text);
                    let padding = " ".repeat(column.width.saturating_sub(text.width()));
                    if column.is_numeric { format!("{padding}{text} ") } else { format!("{text}{padding} ") }
                });
                format!("{}\n", padded.collect::<String>().trim_end())
            }
        }
    }
}
