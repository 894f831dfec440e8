//! The shape of the source, as docs/architecture.md states it.

use std::fs;
use std::path::{Path, PathBuf};

/// A Rust file under `src`.
struct File {
    /// From `src`, with `/` between folders.
    path: String,
    text: String,
}

fn source_files() -> Vec<File> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut files = Vec::new();
    let mut pending: Vec<PathBuf> = vec![root.clone()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let path = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
            files.push(File { path, text });
        }
    }
    assert!(files.len() > 100);
    files
}

fn names_a_flag(line: &str) -> bool {
    let long = line.match_indices("--").any(|(at, _)| {
        line[..at].ends_with(['`', '"', ' ']) && line[at + 2..].starts_with(|c: char| c.is_ascii_lowercase())
    });
    long || ["`-P", "`-D", "`-I", "`-o "].iter().any(|short| line.contains(short))
}

#[test]
fn only_the_command_line_names_flags() {
    assert!(names_a_flag("give `--radix hex`") && names_a_flag("`sim --vcd`") && !names_a_flag("a -- b"));
    let exempt =
        ["cli/", "verify/check.rs", "verify/spec.rs", "verify/matching.rs", "verify/ports.rs", "verify/infer/"];
    let mut found = Vec::new();
    for file in source_files().iter().filter(|file| !exempt.iter().any(|start| file.path.starts_with(start))) {
        let lines = file.text.lines().filter(|line| names_a_flag(line));
        found.extend(lines.map(|line| format!("{}: {}", file.path, line.trim())));
    }
    assert!(found.is_empty(), "give these an `Advice` or a `Setting`: {found:#?}");
}
