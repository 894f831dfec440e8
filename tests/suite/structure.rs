//! The shape of the source, as docs/architecture.md states it.

use std::collections::{BTreeMap, BTreeSet};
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
    let exempt = ["cli/"];
    let mut found = Vec::new();
    for file in source_files().iter().filter(|file| !exempt.iter().any(|start| file.path.starts_with(start))) {
        let lines = file.text.lines().filter(|line| names_a_flag(line));
        found.extend(lines.map(|line| format!("{}: {}", file.path, line.trim())));
    }
    assert!(found.is_empty(), "give these an `Advice` or a `Setting`: {found:#?}");
}

/// From the top. A folder may import from the rows below its own, and from its own row if that makes no circle.
const ROWS: [&[&str]; 13] = [
    &["cli"],
    &["view", "grade"],
    &["repair", "feedback", "optimize"],
    &["verify", "draw"],
    &["recognise", "analysis"],
    &["format"],
    &["verilog", "vhdl"],
    &["lang", "cells"],
    &["rtl"],
    &["sim", "arith"],
    &["logic"],
    &["netlist", "number", "report", "text"],
    &["diagnostic", "limits"],
];

type Imports = BTreeMap<String, BTreeSet<String>>;

impl File {
    /// None for the crate's roots.
    fn folder(&self) -> Option<&str> {
        let folder = self.path.split(['/', '.']).next()?;
        (!matches!(folder, "lib" | "main")).then_some(folder)
    }

    /// The first name of each path from the crate's root. Comments and unit tests may name anything.
    fn imports(&self) -> BTreeSet<String> {
        if self.path.ends_with("/tests.rs") {
            return BTreeSet::new();
        }
        let code = self.text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: String =
            code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
        let depth = self.path.trim_end_matches("/mod.rs").split('/').count();
        let roots = ["crate::".to_owned(), "super::".repeat(depth)];
        roots.iter().flat_map(|root| code.split(root).skip(1)).flat_map(first_names).collect()
    }
}

/// `a` of `a::b`, and `a` and `d` of `{a::{b, c}, d}`.
fn first_names(path: &str) -> Vec<String> {
    let name = |text: &str| text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    if !path.starts_with('{') {
        return vec![name(path)];
    }
    let mut names: Vec<String> = Vec::new();
    let mut depth = 0;
    for (at, mark) in path.match_indices(['{', '}', ',']) {
        depth += i32::from(mark == "{") - i32::from(mark == "}");
        if depth == 0 {
            break;
        } else if depth == 1 && mark != "}" {
            names.push(name(&path[at + 1..]));
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

fn faults_of_layering(files: &[File]) -> Vec<String> {
    let row = |folder: &str| ROWS.iter().position(|row| row.contains(&folder));
    let mut faults = Vec::new();
    let mut within_rows = Imports::new();
    for file in files {
        let Some(folder) = file.folder() else { continue };
        let own = row(folder).unwrap_or_else(|| panic!("`{folder}` has no row"));
        for used in file.imports().into_iter().filter(|used| used != folder) {
            match row(&used) {
                None => faults.push(format!("{} takes `{used}` from the root, and not from its folder", file.path)),
                Some(other) if other < own => faults.push(format!("{} imports `{used}`, which is above it", file.path)),
                Some(other) if other == own => _ = within_rows.entry(folder.into()).or_default().insert(used),
                Some(_) => {}
            }
        }
    }
    let circular = within_rows.keys().filter(|folder| leads_back_to(folder, &within_rows));
    faults.extend(circular.map(|folder| format!("`{folder}` is in a circle")));
    faults
}

fn leads_back_to(start: &str, imports: &Imports) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![start];
    while let Some(folder) = pending.pop() {
        pending.extend(imports.get(folder).into_iter().flatten().map(String::as_str).filter(|&used| seen.insert(used)));
    }
    seen.contains(start)
}

#[test]
fn a_folder_imports_neither_from_above_nor_in_a_circle() {
    assert_eq!(faults_of_layering(&source_files()), [""; 0]);
}

#[test]
fn each_way_to_break_the_layers_is_seen() {
    let file = |path: &str, text: &str| File { path: path.into(), text: text.into() };
    let files = [
        file("sim/mod.rs", "use crate::{arith::{Gates, Recipe}, logic};"),
        file("arith/deep/gates.rs", "use super::super::super::sim::Delays; use super::super::verify;"),
        file("text.rs", "// crate::cli\nfn read() { crate::format::load() }"),
        file("logic/sat.rs", "use crate::Check;"),
    ];
    let expected = [
        "text.rs imports `format`, which is above it",
        "logic/sat.rs takes `Check` from the root, and not from its folder",
        "`arith` is in a circle",
        "`sim` is in a circle",
    ];
    assert_eq!(faults_of_layering(&files), expected);
}

#[test]
fn no_folder_holds_more_than_a_quarter_of_the_source() {
    let files = source_files();
    let mut lines: BTreeMap<&str, usize> = BTreeMap::new();
    for file in &files {
        *lines.entry(file.folder().unwrap_or("")).or_default() += file.text.lines().count();
    }
    let total: usize = lines.values().sum();
    for (folder, own) in lines {
        assert!(4 * own <= total, "`{folder}` has {own} of {total} lines");
    }
}
