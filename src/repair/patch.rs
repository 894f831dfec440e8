//! A proved draft as lines before and after, and as a unified diff.

use std::ops::Range;
use std::path::Path;

use similar::{Algorithm, DiffOp, DiffTag};

use super::change::Draft;
use super::saved;
use super::search::Task;
use crate::diagnostic::StandIn;
use crate::text;
use crate::verify::Edit;

const CONTEXT_LINES: usize = 3;

/// The lines that differ between two texts of a file.
pub(super) fn edits(before: &StandIn, after: &StandIn) -> Vec<Edit> {
    let [old, new] = [before, after].map(|file| file.text.lines().collect::<Vec<&str>>());
    let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    let edit = |operation: &DiffOp| Edit {
        file: before.name.clone(),
        line: operation.old_range().start + 1,
        before: old[operation.old_range()].join("\n"),
        after: new[operation.new_range()].join("\n"),
    };
    operations.iter().filter(|operation| operation.tag() != DiffTag::Equal).map(edit).collect()
}

/// The diff of the files' texts, to read.
pub(super) fn readable(before: &[StandIn], after: &[StandIn]) -> String {
    let diffs = before.iter().zip(after).map(|(old, new)| unified(&old.name, old.text.as_bytes(), new.text.as_bytes()));
    String::from_utf8_lossy(&diffs.collect::<Vec<_>>().concat()).into_owned()
}

/// The diff of the files as they were saved, or why there is none.
pub(super) fn applicable(task: &Task, draft: &Draft, after: &[StandIn]) -> Result<Vec<u8>, String> {
    let mut diff = Vec::new();
    for (index, (old, new)) in task.files.iter().zip(after).enumerate().filter(|(_, (old, new))| old.text != new.text) {
        let bytes = match index {
            0 => task.reading.bytes().to_vec(),
            _ => text::read_bytes(Path::new(&old.name)).map_err(|error| error.to_string())?,
        };
        let edited = saved::spliced(&bytes, &old.text, &draft.splices(index), &new.text)
            .ok_or_else(|| format!("{} has changed since it was read, or has bytes that are no text", old.name))?;
        diff.extend(unified(&old.name, &bytes, &edited));
    }
    Ok(diff)
}

/// Lines end at the byte 10 whatever the encoding, since that is how `patch` finds them.
fn unified(name: &str, before: &[u8], after: &[u8]) -> Vec<u8> {
    if before == after {
        return Vec::new();
    }
    let [old, new] = [before, after].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<&[u8]>>());
    let name = header_name(name);
    let mut diff = format!("--- {name}\n+++ {name}\n").into_bytes();
    let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    for hunk in similar::group_diff_ops(operations, CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let old_lines = extent(first.old_range().start..last.old_range().end);
        let new_lines = extent(first.new_range().start..last.new_range().end);
        diff.extend(format!("@@ -{old_lines} +{new_lines} @@\n").as_bytes());
        for operation in &hunk {
            if operation.tag() == DiffTag::Equal {
                write_lines(&mut diff, b' ', &old[operation.old_range()]);
            } else {
                write_lines(&mut diff, b'-', &old[operation.old_range()]);
                write_lines(&mut diff, b'+', &new[operation.new_range()]);
            }
        }
    }
    diff
}

/// `patch` takes a name to end at its first space unless a tab follows it, and reads C's escapes between quotes.
fn header_name(name: &str) -> String {
    if name.contains(|c: char| c.is_ascii_control() || c == '"') {
        let escape = |c: char| match c {
            '"' | '\\' => format!("\\{c}"),
            _ if c.is_ascii_control() => format!("\\{:03o}", u32::from(c)),
            _ => c.into(),
        };
        format!("\"{}\"", name.chars().map(escape).collect::<String>())
    } else if name.contains(' ') {
        format!("{name}\t")
    } else {
        name.into()
    }
}

fn extent(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

fn write_lines(diff: &mut Vec<u8>, mark: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(mark);
        diff.extend(*line);
        if !line.ends_with(b"\n") {
            diff.extend(b"\n\\ No newline at end of file\n");
        }
    }
}
