//! The top that is named like its file.

use std::path::Path;

use crate::diagnostic::Diagnostic;

/// The place among `tops` of the only one that is named like `file`, with a note that says so.
pub(crate) fn among<'a>(tops: impl Iterator<Item = &'a str>, file: &Path) -> Option<(usize, Diagnostic)> {
    let stem = bare(&file.file_stem()?.to_string_lossy());
    let alike: Vec<(usize, &str)> = tops.enumerate().filter(|(_, name)| bare(name) == stem).collect();
    let [(place, name)] = alike[..] else { return None };
    Some((place, Diagnostic::note(format!("taking `{name}`, which is named like the file, as the top"))))
}

fn bare(name: &str) -> String {
    name.replace(['_', '-'], "").to_lowercase()
}
