//! Every circuit in a submission, and which of them are parts of which.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use glob::MatchOptions;

use super::assignment::{Assignment, bare};
use super::class::names::is_test_bench;
use super::staging::Staged;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Span, words};
use crate::format::{Loader, has_circuit_name, is_circuit_file};
use crate::lang::Outline;
use crate::limits::{Deadline, SUBMISSION_CIRCUITS};
use crate::netlist::Netlist;
use crate::text;

/// How plainly a circuit's name says that it is the one that was asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Naming {
    Other,
    /// Its file has the name, and nothing else in that file uses it.
    File,
    Own,
}

/// A circuit, or a file too broken to list its circuits.
pub(super) struct Candidate {
    pub path: PathBuf,
    pub name: String,
    pub naming: Naming,
    /// The names of its parts at any depth, in lower case.
    parts: HashSet<String>,
    loader: Result<Loader>,
}

impl Candidate {
    pub fn load(&self) -> Result<Netlist> {
        let mut loader = self.loader.clone()?;
        let loaded = loader.load(&self.path);
        if loaded.is_err() && !loader.options.parameters.is_empty() {
            // The teacher's parameters are for those who have them.
            loader.options.parameters.clear();
            return loader.load(&self.path).or(loaded);
        }
        loaded
    }

    pub fn is_listed(&self) -> bool {
        self.loader.is_ok()
    }

    pub fn is_named_like_file(&self) -> bool {
        bare(&self.name) == bare(&stem(&self.path))
    }

    pub fn is_whole_of(&self, part: &Candidate) -> bool {
        self.mentions(part) && (!part.mentions(self) || (!self.is_listed() && part.is_listed()))
    }

    fn mentions(&self, other: &Candidate) -> bool {
        self.parts.contains(&other.name.to_lowercase())
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// The circuits that the teacher's choices leave, with each whole before its parts.
pub(super) fn candidates(assignment: &Assignment, staged: &Staged, loader: &Loader) -> Result<Vec<Candidate>> {
    let files = circuit_files(assignment, staged)?;
    let mut all = Vec::new();
    for path in &files {
        Deadline::current().check()?;
        all.extend(in_file(path, loader));
        if all.len() > SUBMISSION_CIRCUITS {
            let message = format!("the submission passes the limit of {SUBMISSION_CIRCUITS} circuits");
            return Err(Diagnostic::past_limit(Span::NONE, message));
        }
    }
    if all.is_empty() {
        let names = words::list(files.iter().map(|file| staged.name(file)));
        let is_blank = |file: &&PathBuf| text::read(file).is_ok_and(|text| text.trim().is_empty());
        return Err(Diagnostic::new(match &files[..] {
            [only] if is_blank(only) => format!("{names} is empty"),
            _ => format!("there is no circuit with ports in {names}"),
        }));
    }
    add_parts_of_parts(&mut all)?;
    for at in 0..all.len() {
        let own = &all[at];
        let is_inner = all.iter().any(|other| other.path == own.path && other.is_whole_of(own));
        if assignment.is_asked_for(&own.name) {
            all[at].naming = Naming::Own;
        } else if assignment.is_asked_for(&stem(&own.path)) && !is_inner {
            all[at].naming = Naming::File;
        }
    }
    all.sort_by_key(|candidate| std::cmp::Reverse(candidate.parts.len()));
    match &assignment.top {
        Some(top) => only_called(top, all),
        None => Ok(all),
    }
}

fn circuit_files<'a>(assignment: &Assignment, staged: &'a Staged) -> Result<Vec<&'a PathBuf>> {
    let names = || words::list(staged.files.iter().map(|file| staged.name(file)).chain(staged.others.clone()));
    if staged.files.is_empty() && staged.others.is_empty() {
        return Err(Diagnostic::new("the submission has no files"));
    }
    let mut files: Vec<&PathBuf> = staged.files.iter().collect();
    if let Some(pattern) = &assignment.files {
        let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
        let fits = |tail: &Path| pattern.matches_path_with(tail, options);
        files.retain(|file| tails(Path::new(&staged.name(file))).any(fits));
        if files.is_empty() {
            return Err(Diagnostic::new(format!("no file fits `{pattern}`; the files are {}", names())));
        }
    }
    // Notes may quote a circuit, so only where no file is named as one does the text decide.
    let is_circuit = if files.iter().any(|file| has_circuit_name(file)) { has_circuit_name } else { is_circuit_file };
    files.retain(|file| is_circuit(file));
    if files.is_empty() {
        return Err(Diagnostic::new(format!("no file is a circuit in a known format; the files are {}", names())));
    }
    if assignment.files.is_none() && !files.iter().all(|file| is_test_bench(file)) {
        files.retain(|file| !is_test_bench(file));
    }
    Ok(files)
}

/// `a/b/c`, `b/c` and `c`.
fn tails(path: &Path) -> impl Iterator<Item = &Path> {
    path.ancestors().filter_map(|start| path.strip_prefix(start).ok())
}

fn in_file(path: &Path, loader: &Loader) -> Vec<Candidate> {
    let candidate = |name, parts, loader| Candidate { path: path.into(), name, naming: Naming::Other, parts, loader };
    match loader.outlines(path) {
        Ok(outlines) => outlines
            .into_iter()
            .map(|(outline, loader)| {
                candidate(outline.name, outline.uses.iter().map(|name| name.to_lowercase()).collect(), Ok(loader))
            })
            .collect(),
        Err(mut error) => {
            if matches!(error.kind(), DiagnosticKind::MissingPart { .. }) {
                error = error.help("a submission can use only its own files and the teacher's parts");
            }
            let mut words: HashSet<String> =
                Outline::words(&text::read(path).unwrap_or_default().to_lowercase()).collect();
            // A broken test bench uses the circuit, and is not the whole of it.
            if words.contains("initial") && !words.contains("input") {
                words.clear();
            }
            vec![candidate(stem(path), words, Err(error))]
        }
    }
}

/// Also drops the words that name no candidate, so that a whole has more parts than any of its parts has.
fn add_parts_of_parts(all: &mut [Candidate]) -> Result<()> {
    let names: HashSet<String> = all.iter().map(|candidate| candidate.name.to_lowercase()).collect();
    for candidate in all.iter_mut() {
        let own = candidate.name.to_lowercase();
        candidate.parts.retain(|name| names.contains(name) && *name != own);
    }
    for middle in 0..all.len() {
        Deadline::current().check()?;
        let (name, parts) = (all[middle].name.to_lowercase(), all[middle].parts.clone());
        for whole in all.iter_mut().filter(|whole| whole.parts.contains(&name)) {
            whole.parts.extend(parts.iter().cloned());
        }
    }
    Ok(())
}

/// A file that cannot be listed may hold the circuit, and then its error is the answer.
fn only_called(top: &str, all: Vec<Candidate>) -> Result<Vec<Candidate>> {
    let names = words::list(all.iter().map(|candidate| &candidate.name));
    let (called, mut others): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| bare(&it.name) == bare(top));
    others.retain(|candidate| !candidate.is_listed());
    let mut left = if called.is_empty() { others } else { called };
    if left.is_empty() {
        return Err(Diagnostic::new(format!("no circuit is called `{}`; there are {names}", words::clip(top))));
    }
    left.iter_mut().for_each(|candidate| candidate.naming = Naming::Own);
    Ok(left)
}
