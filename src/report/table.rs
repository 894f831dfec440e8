//! How a header and a row read in each format.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::escape;

/// Where a table has no JSON of its own, it is aligned text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Text,
    Csv,
    Markdown,
    Json,
}

/// Where a table is written.
pub(crate) trait Sink: io::Write {
    /// `text` as this place shows a heading.
    fn heading(&self, text: &str) -> String;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Always,
    /// Text and Markdown leave it out if it is known in time that no row uses it.
    IfUsed,
    /// Only CSV has it.
    Unused,
}

pub(crate) struct Column {
    pub name: String,
    pub presence: Presence,
    pub is_numeric: bool,
    /// The room that text leaves for its cells.
    pub width: usize,
}

impl Column {
    pub fn words(name: &str) -> Column {
        let width = escape::plain(name).width().max(1);
        Column { name: name.into(), presence: Presence::Always, is_numeric: false, width }
    }

    pub fn numbers(name: &str) -> Column {
        Column { is_numeric: true, ..Column::words(name) }
    }

    fn is_shown(&self) -> bool {
        self.presence != Presence::Unused
    }

    fn padded(&self, text: &str) -> String {
        let text = escape::plain(text);
        let padding = " ".repeat(self.width.saturating_sub(text.width()));
        if self.is_numeric { format!("{padding}{text}") } else { format!("{text}{padding}") }
    }
}

pub(super) struct Table {
    pub format: Format,
    pub columns: Vec<Column>,
}

impl Table {
    /// Widens the columns to hold `row`.
    pub fn fit(&mut self, row: &[String]) {
        for (column, text) in self.columns.iter_mut().zip(row) {
            column.width = column.width.max(escape::plain(text).width());
        }
    }

    /// The names of the columns, with Markdown's rule under them.
    pub fn header(&self) -> String {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        let mut header = self.line(&names);
        if self.format == Format::Markdown {
            for column in self.columns.iter().filter(|column| column.is_shown()) {
                header += if column.is_numeric { "|--:" } else { "|---" };
            }
            header += "|\n";
        }
        header
    }

    pub fn write_header(&self, out: &mut dyn Sink) -> io::Result<()> {
        match self.format {
            Format::Csv | Format::Markdown => out.write_all(self.header().as_bytes()),
            Format::Text | Format::Json => {
                let heading = out.heading(self.header().trim_end());
                writeln!(out, "{heading}")
            }
        }
    }

    pub fn write_rows(&self, rows: &[Vec<String>], out: &mut dyn Sink) -> io::Result<()> {
        rows.iter().try_for_each(|row| out.write_all(self.line(row).as_bytes()))
    }

    fn line<T: AsRef<str>>(&self, cells: &[T]) -> String {
        let shown = self.columns.iter().zip(cells).filter(|(column, _)| column.is_shown());
        match self.format {
            Format::Csv => escape::csv_line(cells),
            Format::Markdown => escape::markdown_line(shown.map(|(_, text)| text)),
            Format::Text | Format::Json => {
                let padded: Vec<String> = shown.map(|(column, text)| column.padded(text.as_ref())).collect();
                format!("{}\n", padded.join(" ").trim_end())
            }
        }
    }
}

/// A row of Markdown, or else of CSV. Neither needs to know of the other rows.
pub(crate) fn delimited_line<T: AsRef<str>>(format: Format, cells: impl IntoIterator<Item = T>) -> String {
    if format == Format::Markdown { escape::markdown_line(cells) } else { escape::csv_line(cells) }
}
