//! Reading one cell, and deciding whether a file's bare digits are binary or decimal.

use std::borrow::Cow;

use super::header::Column;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::number::literal::{self, Radix};
use crate::number::{Bits, Trit};

/// Whether `cell` is exactly `width` bits, which is how every cell of a clean file is.
pub(super) fn is_pattern(cell: &str, width: usize) -> bool {
    cell.len() == width && cell.bytes().fold(true, |all, byte| all & (byte | 1 == b'1' || byte | 32 == b'x'))
}

/// Without what spreadsheets and typists add: `'0101`, `="0101"`, `5.0`, `1,234`, `0101 0011`, `TRUE`.
fn tidy(cell: &str) -> Cow<'_, str> {
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return cell.into();
    }
    let cell = cell.strip_prefix('=').map_or(cell, |quoted| quoted.trim_matches('"'));
    let cell = cell.strip_prefix('\'').filter(|rest| !rest.starts_with(['b', 'd', 'h', 'o', 's'])).unwrap_or(cell);
    let mut cell = literal::plain_minus(cell).replace(|c: char| c.is_whitespace() || c == '_', "");
    if let Some((whole, zeros)) = cell.rsplit_once(['.', ',']).filter(|(_, zeros)| matches!(*zeros, "0" | "00")) {
        cell = cell[..whole.len().min(cell.len() - zeros.len())].into();
    }
    let mut groups = cell.trim_start_matches('-').split(',');
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first))
        && groups.all(|g| g.len() == 3 && digits(g))
    {
        cell = cell.replace(',', "");
    }
    match &*cell.to_lowercase() {
        "true" => "1".into(),
        "false" => "0".into(),
        _ if !cell.is_empty() && cell.chars().all(|c| matches!(c, '-' | '*' | '?' | 'x' | 'X')) => "x".into(),
        _ => cell.into(),
    }
}

/// What a column's bare digits have shown.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    decimal: bool,
    /// A short cell is too large to be decimal.
    binary: bool,
    /// A cell has all the column's bits, with a leading 1 or a leading 0.
    full: [bool; 2],
    /// The first cell that reads differently in the two, and its line.
    pub doubt: Option<(usize, String)>,
}

impl Evidence {
    pub fn note_pattern(&mut self, cell: &str) {
        self.full[usize::from(cell.starts_with('0'))] |= cell.len() > 1 && !cell.starts_with(['x', 'X']);
    }

    pub fn note(&mut self, column: &Column, cell: &str, line: usize) {
        let cell = tidy(cell);
        let digits = cell.trim_start_matches(['-', '+']);
        if is_pattern(&cell, column.bits.len()) {
            self.note_pattern(&cell);
        } else if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        } else if digits.len() < cell.len() || digits.bytes().any(|byte| byte > b'1') {
            self.decimal = true;
        } else if digits.trim_start_matches('0').len() > 1 && !self.binary && !self.decimal {
            self.binary = parse(column, &cell, Some(Radix::Decimal)).is_err();
            self.doubt.get_or_insert_with(|| (line, cell.into()));
        }
    }

    /// A spreadsheet strips every leading zero or none, so a cell that kept one does not vouch for the short ones.
    pub fn verdict(&self) -> Option<Radix> {
        match self {
            Evidence { decimal: true, .. } => Some(Radix::Decimal),
            Evidence { binary: true, .. } | Evidence { full: [true, false], .. } => Some(Radix::Binary),
            _ => None,
        }
    }
}

/// With no `radix`, bare digits are bits if there are exactly enough, and otherwise decimal.
pub(super) fn parse(column: &Column, cell: &str, radix: Option<Radix>) -> Result<Bits> {
    let about = |error: Diagnostic| error.about(format!("column `{}`", column.port.name()));
    if cell.is_empty() {
        let error = about(Diagnostic::new("the value is missing"));
        return Err(if column.is_input { error } else { error.help("write x where the output does not matter") });
    }
    let tidied = tidy(cell);
    if tidied == "x" {
        return Ok(std::iter::repeat_n(Trit::X, column.bits.len()).collect());
    }
    let encoding = column.port.encoding().filter(|_| column.is_whole());
    literal::parse(&tidied, column.bits.len(), encoding, radix).map_err(|error| {
        if cell.to_lowercase().contains("e+") {
            let error =
                Diagnostic::new(format!("`{}` is a spreadsheet's rounding of a long number", words::clip(cell)));
            about(error).help("format the column as text, and enter its values again")
        } else if radix != Some(Radix::Hex)
            && cell.chars().all(|c| c.is_ascii_hexdigit())
            && cell.contains(char::is_alphabetic)
        {
            about(error).help("if the file is hexadecimal, give `--radix hex`")
        } else {
            about(error)
        }
    })
}
