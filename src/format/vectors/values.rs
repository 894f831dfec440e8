//! Reading one cell, and deciding whether a file's bare digits are binary or decimal.

use std::borrow::Cow;

use super::row::Column;
use crate::diagnostic::{Advice, Diagnostic, Result, words};
use crate::netlist::Side;
use crate::number::literal::{self, Radix};
use crate::number::{Bits, Trit};

/// Whether `cell` is exactly `width` bits, which is how every cell of a clean file is.
pub(super) fn is_pattern(cell: &str, width: usize) -> bool {
    cell.len() == width && cell.bytes().fold(true, |all, byte| all & matches!(byte, b'0' | b'1' | b'x' | b'X'))
}

/// Without what spreadsheets and typists add: `'0101`, `="0101"`, `5.0`, `1,234`, `0101 0011`, `TRUE`.
pub(super) fn tidy(cell: &str) -> Cow<'_, str> {
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return cell.into();
    }
    let cell = cell.strip_prefix('=').map_or(cell, |quoted| quoted.trim_matches('"'));
    let cell = cell.strip_prefix('\'').filter(|rest| !rest.starts_with(['b', 'd', 'h', 'o', 's'])).unwrap_or(cell);
    let mut cell = literal::plain_minus(cell).replace(char::is_whitespace, "");
    // Any other underscore only groups digits.
    let is_base_two = cell.strip_suffix("_2").is_some_and(|digits| digits.chars().all(|c| "-+01_".contains(c)));
    if !is_base_two {
        cell = cell.replace('_', "");
    }
    if let Some((whole, "0" | "00")) = cell.rsplit_once(['.', ',']) {
        cell.truncate(whole.len());
    }
    let mut groups = cell.trim_start_matches('-').split(',');
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first))
        && groups.all(|g| g.len() == 3 && digits(g))
    {
        cell = cell.replace(',', "");
    }
    match &*cell.to_lowercase() {
        "<dc>" => "x".into(),
        "true" => "1".into(),
        "false" => "0".into(),
        _ if !cell.is_empty() && cell.chars().all(|c| matches!(c, '-' | '*' | '?' | 'x' | 'X')) => "x".into(),
        _ => cell.into(),
    }
}

/// A cell that reads differently in binary and in decimal.
#[derive(Clone, Debug)]
pub(super) struct Doubt {
    pub line: usize,
    pub cell: String,
}

/// What a column's bare digits have shown.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    decimal: bool,
    /// A short cell is too large to be decimal.
    binary: bool,
    /// A cell has all the column's bits, and starts with 1.
    full_from_one: bool,
    /// A cell has all the column's bits, and starts with 0.
    full_from_zero: bool,
    /// A cell of zeros and ones starts with 0, and is not as long as the column has bits.
    padded: bool,
    /// The first.
    pub doubt: Option<Doubt>,
}

impl Evidence {
    pub fn note_pattern(&mut self, cell: &str) {
        if let [first, _, ..] = cell.as_bytes() {
            self.full_from_one |= *first == b'1';
            self.full_from_zero |= *first == b'0';
        }
    }

    pub fn note(&mut self, column: &Column, cell: &str, line: usize) {
        let cell = tidy(cell);
        if is_pattern(&cell, column.bits.len()) {
            return self.note_pattern(&cell);
        }
        let digits = cell.trim_start_matches(['-', '+']);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return;
        }
        if digits.len() < cell.len() || digits.bytes().any(|byte| byte > b'1') {
            self.decimal = true;
            return;
        }
        self.padded |= digits.len() > 1 && digits.starts_with('0');
        if digits.trim_start_matches('0').len() > 1 && !self.binary && !self.decimal {
            self.binary = parse(column, &cell, Some(Radix::Decimal)).is_err();
            self.doubt.get_or_insert_with(|| Doubt { line, cell: cell.into() });
        }
    }

    /// A spreadsheet strips every leading zero or none, so a cell that kept one does not vouch for the short ones.
    pub fn verdict(&self) -> Option<Radix> {
        if self.decimal {
            Some(Radix::Decimal)
        } else if self.binary || (self.full_from_one && !self.full_from_zero) {
            Some(Radix::Binary)
        } else {
            None
        }
    }

    /// nand2tetris pads binary with zeros to the column's width, whatever the pin's, and never pads decimal.
    pub fn verdict_in_compare_file(&self) -> Radix {
        if self.padded && !self.decimal { Radix::Binary } else { Radix::Decimal }
    }
}

/// With no `radix`, bare digits are bits if there are exactly enough, and otherwise decimal.
pub(super) fn parse(column: &Column, cell: &str, radix: Option<Radix>) -> Result<Bits> {
    let about = |error: Diagnostic| error.about(format!("column `{}`", column.port.name()));
    if cell.is_empty() {
        let error = about(Diagnostic::new("the value is missing"));
        return Err(if column.side == Side::Input {
            error
        } else {
            error.help("write x where the output does not matter")
        });
    }
    if cell.eq_ignore_ascii_case("<float>") {
        let error = about(Diagnostic::new("`<float>` is not supported, because no value here floats"));
        return Err(error.help("write `<DC>` where an output does not matter, and 0 or 1 for an input"));
    }
    let tidied = tidy(cell);
    if tidied == "x" {
        return Ok(std::iter::repeat_n(Trit::X, column.bits.len()).collect());
    }
    let encoding = column.port.encoding().filter(|_| column.is_whole());
    let is_bare_hex =
        radix != Some(Radix::Hex) && cell.chars().all(|c| c.is_ascii_hexdigit()) && cell.contains(char::is_alphabetic);
    let hex_advice = |error: Diagnostic| about(error).help(Advice::ReadAsHex);
    // The last letter of `1b` or `10d` is more likely a digit than a base, unless a full pattern stands before it.
    if is_bare_hex
        && let Some(digits) = cell.strip_suffix(['b', 'B', 'd', 'D'])
        && !is_pattern(digits, column.bits.len())
    {
        return Err(hex_advice(Diagnostic::new(format!("`{}` is not a value", words::clip(cell)))));
    }
    literal::parse(&tidied, column.bits.len(), encoding, radix).map_err(|error| {
        if cell.to_lowercase().contains("e+") {
            let error =
                Diagnostic::new(format!("`{}` is a spreadsheet's rounding of a long number", words::clip(cell)));
            about(error).help("format the column as text, and enter its values again")
        } else if is_bare_hex {
            hex_advice(error)
        } else {
            about(error)
        }
    })
}
