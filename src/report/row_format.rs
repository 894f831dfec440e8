//! The shape of rows of bits. Their cells need no escaping and never change width, so it is worked out once.

use unicode_width::UnicodeWidthStr;

use super::table::{Column, Format, Table};

/// A header, and the text around each row's cells.
pub(crate) struct RowFormat {
    pub header: String,
    /// What stands before each cell.
    pub before: Vec<String>,
    /// What follows the last cell of a row.
    pub end: &'static str,
    /// What follows it in the last row.
    pub last_end: &'static str,
    /// Whether BCD values read as decimal.
    pub decimal: bool,
}

impl RowFormat {
    /// For columns of these names and widths. In text, a bar follows the first so many `inputs`.
    pub fn new<'a>(format: Format, columns: impl Iterator<Item = (&'a str, usize)>, inputs: usize) -> RowFormat {
        match format {
            Format::Text => RowFormat::text(columns, inputs),
            Format::Json => RowFormat::json(columns.map(|(name, _)| name)),
            Format::Csv | Format::Markdown => RowFormat::delimited(format, columns.map(|(name, _)| name)),
        }
    }

    fn text<'a>(columns: impl Iterator<Item = (&'a str, usize)>, inputs: usize) -> RowFormat {
        let mut header = String::new();
        let mut before = Vec::new();
        let mut after_name = 0;
        let mut after_cell = 0;
        for (index, (name, width)) in columns.enumerate() {
            // A saved table is read back by its spaces.
            let name = name.replace(|c: char| c.is_whitespace() || c.is_control(), "_");
            let gap = match index {
                0 => "",
                _ if index == inputs => " | ",
                _ => " ",
            };
            header += &format!("{}{gap}{name}", " ".repeat(after_name));
            before.push(format!("{}{gap}", " ".repeat(after_cell)));
            after_name = width.saturating_sub(name.width());
            after_cell = name.width().saturating_sub(width);
        }
        RowFormat { header: header + "\n", before, end: "\n", last_end: "\n", decimal: true }
    }

    /// Markdown, or else CSV.
    pub fn delimited<'a>(format: Format, names: impl Iterator<Item = &'a str>) -> RowFormat {
        let table = Table { format, columns: names.map(Column::words).collect() };
        let [first, between, end] = if format == Format::Markdown { ["| ", " | ", " |\n"] } else { ["", ",", "\n"] };
        let before = (0..table.columns.len()).map(|at| if at == 0 { first } else { between }.into()).collect();
        RowFormat { header: table.header(), before, end, last_end: end, decimal: false }
    }

    fn json<'a>(names: impl Iterator<Item = &'a str>) -> RowFormat {
        let key = |(at, name): (usize, &str)| {
            let lead = if at == 0 { "  {" } else { "\", " };
            format!("{lead}{}: \"", serde_json::Value::from(name))
        };
        let before = names.enumerate().map(key).collect();
        RowFormat { header: "[\n".into(), before, end: "\"},\n", last_end: "\"}\n]\n", decimal: false }
    }

    pub fn row(&self, cells: impl Iterator<Item = String>) -> String {
        let text: String = self.before.iter().zip(cells).map(|(before, cell)| format!("{before}{cell}")).collect();
        format!("{}{}", text.trim_end(), self.end)
    }
}
