//! A small table of text, shown aligned, as CSV or as Markdown.

use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};

use super::output::{BOLD, Format, Out};
use crate::analysis::table::RowFormat;
use crate::report::escape;

#[derive(Default)]
pub(super) struct Sheet {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Sheet {
    pub fn new<T: ToString>(header: impl IntoIterator<Item = T>) -> Sheet {
        Sheet { header: header.into_iter().map(|name| name.to_string()).collect(), rows: Vec::new() }
    }

    pub fn row<T: ToString>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// Drops the columns in which every cell is empty.
    pub fn without_empty_columns(mut self) -> Sheet {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.rows.iter_mut().chain([&mut self.header]).for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    fn is_numeric(&self, column: usize) -> bool {
        let numeric = |cell: &String| cell.chars().all(|c| c.is_ascii_digit() || "-.,%".contains(c));
        self.rows.iter().all(|row| row.get(column).is_none_or(numeric))
    }

    /// Anything but CSV and Markdown is aligned text.
    pub fn print(&self, format: Format, out: &mut Out) -> io::Result<()> {
        match format {
            Format::Csv => [&self.header]
                .into_iter()
                .chain(&self.rows)
                .try_for_each(|row| out.write_all(escape::csv_line(row).as_bytes())),
            Format::Markdown => {
                let rule: String =
                    (0..self.header.len()).map(|at| if self.is_numeric(at) { "|--:" } else { "|---" }).collect();
                writeln!(out, "{}{rule}|", escape::markdown_line(&self.header))?;
                self.rows.iter().try_for_each(|row| out.write_all(escape::markdown_line(row).as_bytes()))
            }
            Format::Text | Format::Json => {
                let mut table = Table::new();
                table.load_style(presets::NOTHING);
                let rows = [&self.header].into_iter().filter(|header| !header.is_empty()).chain(&self.rows);
                table.add_rows(rows.map(|row| row.iter().map(|text| escape::plain(text)).collect::<Vec<_>>()));
                for (at, column) in table.column_iter_mut().enumerate() {
                    column.set_padding((0, 1));
                    if self.is_numeric(at) {
                        column.set_cell_alignment(CellAlignment::Right);
                    }
                }
                table.lines().enumerate().try_for_each(|(at, line)| match at == 0 && !self.header.is_empty() {
                    true => out.line(out.paint(BOLD, line.trim_end())),
                    false => out.line(line.trim_end()),
                })
            }
        }
    }
}

/// The header, and the text around each row's cells, for rows of bits that are streamed as CSV or Markdown.
pub(super) fn streamed<'a>(format: Format, names: impl Iterator<Item = &'a str>) -> (String, RowFormat) {
    let names: Vec<&str> = names.collect();
    let (header, [first, between, last]) = match format {
        Format::Markdown => {
            (format!("{}{}|\n", escape::markdown_line(&names), "|---".repeat(names.len())), ["| ", " | ", " |\n"])
        }
        _ => (escape::csv_line(&names), ["", ",", "\n"]),
    };
    let around = [first].into_iter().chain(std::iter::repeat_n(between, names.len() - 1)).chain([last]);
    (header, RowFormat { around: around.map(Into::into).collect(), decimal: false })
}
