//! A small table that is printed whole, so that its columns fit their cells.

use std::io;

use super::table::{Column, Format, Sink, Table};

/// One with no header has only its rows.
#[derive(Default)]
pub(crate) struct Sheet {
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
                self.header.remove(column);
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
        self
    }

    fn column(&self, at: usize) -> Column {
        let name = self.header.get(at).map_or("", String::as_str);
        let is_number = |cell: &String| cell.chars().all(|c| c.is_ascii_digit() || "-.,%".contains(c));
        let is_numeric = self.rows.iter().all(|row| row.get(at).is_none_or(is_number));
        if is_numeric { Column::numbers(name) } else { Column::words(name) }
    }

    pub fn print(&self, format: Format, out: &mut dyn Sink) -> io::Result<()> {
        let count = self.rows.iter().map(Vec::len).fold(self.header.len(), usize::max);
        let mut table = Table { format, columns: (0..count).map(|at| self.column(at)).collect() };
        for row in &self.rows {
            table.fit(row);
        }
        if !self.header.is_empty() {
            table.write_header(out)?;
        }
        table.write_rows(&self.rows, out)
    }
}
