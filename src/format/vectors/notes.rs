//! Telling words from values: a column of notes from a misspelt output, and a comment from a row whose id starts with `#`.

use super::header::Header;
use super::records::{self, Record, Separator};
use super::values;
use crate::diagnostic::words;
use crate::number::literal::{self, Radix};

/// Words that may stand for an output's bit.
const LEVELS: [&str; 20] = [
    "yes", "no", "y", "n", "high", "low", "hi", "lo", "h", "l", "on", "off", "t", "f", "z", "zero", "one", "wahr",
    "falsch", "<float>",
];

/// Whether `cell` is written as a value is, whether or not any port could take it.
fn is_like_value(cell: &str) -> bool {
    let tidied = values::tidy(cell);
    let is_decimal = cell.contains(|c: char| c.is_ascii_digit()) && tidied.replace(',', ".").parse::<f64>().is_ok();
    is_decimal || literal::is_value(&tidied) || records::is_formula_error(cell)
}

/// What the cells of a column that names no port have been.
#[derive(Clone, Default)]
pub(super) struct Tally {
    values: u64,
    /// Words such as `high` or `FF`, which might be values after all.
    doubtful: u64,
    words: u64,
}

impl Tally {
    pub fn count(&mut self, cell: &str, widest_output: usize) {
        // A blank or a dash is at home in either kind of column.
        if !cell.contains(char::is_alphanumeric) {
            return;
        }
        let is_hex = cell.len() <= widest_output.div_ceil(4) && cell.chars().all(|c| c.is_ascii_hexdigit());
        if is_like_value(cell) {
            self.values += 1;
        } else if is_hex || LEVELS.contains(&&*cell.to_lowercase()) {
            self.doubtful += 1;
        } else {
            self.words += 1;
        }
    }

    /// Whether the column called `name` is a note. While an output lacks a column, any doubt says that it is not.
    pub fn is_note(&self, name: &str, header: &Header, radix: Option<Radix>) -> bool {
        if words::nearest(name, header.unchecked.iter().chain(&header.missing).copied()).is_some() {
            return false;
        }
        let is_wary = !header.unchecked.is_empty() || radix == Some(Radix::Hex);
        if is_wary && self.words == 0 {
            self.values + self.doubtful == 0
        } else {
            self.values == 0 || self.words + self.doubtful > self.values
        }
    }
}

/// Whether a line that starts as a comment does is a row, with an id such as `#2` in a first column that is not read.
pub(super) fn is_row_with_id(record: &Record, header: &Header) -> bool {
    let (Some(id), Some(None)) = (record.cell(0).strip_prefix('#'), header.columns.first()) else { return false };
    let ports =
        || header.columns.iter().enumerate().filter_map(|(at, column)| Some((record.cell(at), column.as_ref()?)));
    let is_spaced = record.separator == Some(Separator::Spaces);
    if id.is_empty() && is_spaced && record.cells().len() != header.columns.len() {
        return false;
    }
    // Prose has a space after its `#`, so such a line must prove itself in every column.
    if id.starts_with(char::is_whitespace) || (id.is_empty() && is_spaced) {
        let radices = [None, Some(Radix::Binary), Some(Radix::Hex)];
        return ports().all(|(cell, column)| radices.iter().any(|&radix| values::parse(column, cell, radix).is_ok()));
    }
    // A row with a slip in it is still a row, and the slip is reported.
    let is_hex = |cell: &str| !cell.is_empty() && cell.chars().all(|c| c.is_ascii_hexdigit());
    let like_values =
        ports().filter(|(cell, column)| is_like_value(cell) || (is_hex(cell) && *cell != column.port.name())).count();
    let is_unfinished = record.open_quote.is_some_and(|open| open > 0 && open < header.last_port());
    2 * like_values > header.matches() || is_unfinished
}

/// Whether `record` has a value under each port of `header`.
pub(super) fn is_full_row(record: &Record, header: &Header) -> bool {
    let mut columns = header.columns.iter().enumerate();
    columns.all(|(at, column)| column.is_none() || is_like_value(record.cell(at)))
}
