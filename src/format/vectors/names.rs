//! The names that a vector file's header has, for a circuit whose ports have others.

use std::path::Path;

use super::header::is_ignored;
use super::records::{Record, Separator};
use super::source::Source;
use crate::diagnostic::Result;

/// So many lines are looked at for a header.
const LINES: usize = 100;

fn is_name(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !cell.chars().all(|c| matches!(c, 'x' | 'X' | '0' | '1'))
        || cell.eq_ignore_ascii_case("x")
}

/// The names on the line that has most of them, among those above the first row.
pub(crate) fn column_names(path: &Path) -> Result<Vec<String>> {
    let source = Source { path, name: &path.display().to_string() };
    let (mut records, mut record) = (source.records()?, Record::default());
    if records.is_json {
        let fields = source.check(records.next_object(&mut record))?.unwrap_or_default();
        return Ok(gathered(fields.iter().map(|field| &field.name[..])));
    }
    let mut header = Vec::new();
    for _ in 0..LINES {
        if !source.check(records.next_line(&mut record))? {
            break;
        }
        let mut cells: Vec<String> = Vec::new();
        for separator in Separator::ALL {
            record.split(separator);
            let own: Vec<String> = record.cells().filter(|cell| !cell.is_empty()).map(String::from).collect();
            // Spaces part the words of a heading too, so they count only where nothing else does.
            if own.len() > cells.len() && (cells.len() < 3 || separator != Separator::Spaces) {
                cells = own;
            }
        }
        let names = cells.iter().filter(|cell| is_name(cell)).count();
        if cells.len() > 1 && 2 * names > cells.len() && !record.starts_like_comment() {
            header = cells;
        } else if !header.is_empty() && !record.is_decoration() && !record.starts_like_comment() {
            break;
        }
    }
    Ok(gathered(header.iter().map(String::as_str)))
}

/// The ports that `cells` name: `a[3]`, `a[7:4]` and a run such as `a0` and `a1` all name `a`.
fn gathered<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<&str> = cells
        .filter(|cell| is_name(cell) && !is_ignored(cell))
        .map(|cell| cell.split('[').next().unwrap_or(cell).trim())
        .collect();
    let stem = |name: &'a str| name.trim_end_matches(|c: char| c.is_ascii_digit());
    let port = |&name: &&'a str| {
        let is_run = names.iter().any(|&other| other != name && stem(other) == stem(name) && other != stem(other));
        let has_low_bit = names.iter().any(|&other| other.strip_prefix(stem(name)) == Some("0"));
        if is_run && has_low_bit { stem(name).to_owned() } else { name.to_owned() }
    };
    names.iter().map(port).collect::<indexmap::IndexSet<String>>().into_iter().collect()
}
