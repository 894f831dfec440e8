//! Finding what a source uses and no given file defines, in any language.
//!
//! The folders that the caller named come first. Then it is sought beside the file that uses it, below that, and
//! through its project. The nearest wins. Of several as near, a file that is named after the part wins; what is left
//! must say the same, or the search is refused.

mod rings;

use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::Options;
use super::files::{Files, folder_of, identity};
use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, Span, words};
use crate::limits::{self, Deadline};
use crate::text::extension;
use rings::Rings;

/// What a search needs to know of a language.
pub(crate) struct Syntax {
    /// In lower case.
    pub extensions: &'static [&'static str],
    pub ignores_case: bool,
    /// What a file seems to define, at a glance. The file may be damaged, or in another language.
    pub definitions: fn(&str) -> Vec<Definition>,
}

/// A module, an entity, a package or the like.
pub(crate) struct Definition {
    /// Which of those it is, as messages say it.
    pub noun: &'static str,
    pub name: String,
    /// The [`fingerprint`] of its words, without comments and spacing.
    pub fingerprint: u64,
}

pub(crate) fn fingerprint(content: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(content)
}

/// What is sought.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub noun: &'static str,
    pub name: &'a str,
    /// The file that uses it.
    pub user: &'a Path,
    pub used_at: Span,
}

pub(crate) struct Found {
    /// To be read with [`Search::files`].
    pub path: PathBuf,
    /// Says where the part came from.
    pub note: Diagnostic,
}

struct Candidate {
    path: PathBuf,
    fingerprint: u64,
    is_namesake: bool,
}

/// One of the walks, by its place in [`Search::walks`], and the distances in it to look at.
struct Stretch {
    walk: usize,
    distances: std::ops::Range<usize>,
}

/// The search of one load. It lists each folder and reads each file at most once.
pub(crate) struct Search<'a> {
    pub files: Files,
    syntax: &'a Syntax,
    pub options: &'a Options,
    /// The circuit's own file.
    pub origin: &'a Path,
    /// By the real path of the folder that each starts from, and whether it leaves that folder.
    walks: IndexMap<(PathBuf, bool), Rings>,
    definitions: HashMap<PathBuf, Vec<Definition>>,
    bytes_left: u64,
}

impl<'a> Search<'a> {
    pub fn new(syntax: &'a Syntax, origin: &'a Path, options: &'a Options) -> Search<'a> {
        Search {
            files: Files::new(options),
            syntax,
            options,
            origin,
            walks: IndexMap::new(),
            definitions: HashMap::default(),
            bytes_left: limits::SEARCHED_BYTES,
        }
    }

    /// The nearest file that defines a part. It is an error if two are as near, and differ.
    pub fn part(&mut self, wanted: Wanted) -> Result<Option<Found>> {
        self.nearest(wanted, |search, path| search.definition_in(path, wanted))
            .map_err(|error| advise(error, Advice::NameSource))
    }

    /// The nearest file that has the last part of `wanted.name` for its own name. One whose path ends in all of it wins.
    pub fn file(&mut self, wanted: Wanted) -> Result<Option<Found>> {
        let name = Path::new(wanted.name);
        self.nearest(wanted, |search, path| {
            // Files that were written on Windows are careless of case.
            if !path.file_name()?.eq_ignore_ascii_case(name.file_name()?) {
                return None;
            }
            let text = search.glance_at(path)?;
            let fingerprint = fingerprint(text.split_whitespace().collect::<Vec<_>>());
            Some(Candidate { path: path.into(), fingerprint, is_namesake: path.ends_with(name) })
        })
        .map_err(|error| advise(error, Advice::AddIncludeFolder))
    }

    /// Advice for a part that was not found, if the search met one of its bounds.
    pub fn shortfall(&self) -> Option<String> {
        if self.bytes_left == 0 {
            Some(format!("the search stopped at its limit of {} MiB of text", limits::SEARCHED_BYTES >> 20))
        } else if self.walks.values().any(|walk| walk.is_cut_short) {
            let entries = words::grouped(limits::SEARCHED_ENTRIES);
            Some(format!("the search stopped at its limit of {entries} files and folders"))
        } else {
            None
        }
    }

    fn nearest(
        &mut self,
        wanted: Wanted,
        examine: impl Fn(&mut Self, &Path) -> Option<Candidate>,
    ) -> Result<Option<Found>> {
        if let Some(known) = &self.options.known {
            let candidate = known.iter().find_map(|path| examine(self, path));
            return candidate.map(|only| choose(wanted, vec![only])).transpose();
        }
        for Stretch { walk, distances } in self.route(wanted.user) {
            for distance in distances {
                let Some(ring) = self.walks[walk].get(distance, &self.files) else { break };
                let ring = ring.to_vec();
                let mut candidates = Vec::new();
                for path in ring {
                    Deadline::current().check()?;
                    candidates.extend(examine(self, &path));
                }
                // Half a ring could hide a tie.
                if self.bytes_left == 0 {
                    return Ok(None);
                }
                if !candidates.is_empty() {
                    return choose(wanted, candidates).map(Some);
                }
            }
        }
        Deadline::current().check()?;
        Ok(None)
    }

    /// Where to look for what `user` needs, in order.
    fn route(&mut self, user: &Path) -> Vec<Stretch> {
        let options = self.options;
        let whole = |walk: usize| Stretch { walk, distances: 0..usize::MAX };
        let mut route: Vec<Stretch> = options.folders().map(|folder| whole(self.walk_from(folder, false))).collect();
        let mut starts = [user, self.origin].map(|file| self.walk_from(folder_of(file), true));
        // A file that the caller added is a part of the circuit, wherever it lies.
        if options.with.iter().any(|given| given == user) {
            starts.reverse();
        }
        route.extend(starts.map(|walk| Stretch { walk, distances: 0..1 }));
        route.extend(starts.map(|walk| Stretch { walk, distances: 1..usize::MAX }));
        route
    }

    fn walk_from(&mut self, folder: &Path, goes_up: bool) -> usize {
        let entry = self.walks.entry((identity(folder), goes_up));
        let index = entry.index();
        entry.or_insert_with(|| if goes_up { Rings::around(folder, &self.files) } else { Rings::below(folder) });
        index
    }

    fn definition_in(&mut self, path: &Path, wanted: Wanted) -> Option<Candidate> {
        let syntax = self.syntax;
        if !syntax.extensions.contains(&&extension(path)[..]) {
            return None;
        }
        if !self.definitions.contains_key(path) {
            // The circuit's own text is at hand, and may differ from what is saved.
            let is_origin = path.file_name() == self.origin.file_name() && identity(path) == identity(self.origin);
            let text = if is_origin { None } else { self.glance_at(path) };
            self.definitions.insert(path.into(), text.map(|text| (syntax.definitions)(&text)).unwrap_or_default());
        }
        let is_wanted =
            |name: &str| name == wanted.name || (syntax.ignores_case && name.eq_ignore_ascii_case(wanted.name));
        let definition =
            self.definitions[path].iter().find(|each| each.noun == wanted.noun && is_wanted(&each.name))?;
        let is_namesake = is_wanted(&path.file_stem().unwrap_or_default().to_string_lossy());
        Some(Candidate { path: path.into(), fingerprint: definition.fingerprint, is_namesake })
    }

    /// The text of a file, unless it cannot be read or is too large to search.
    fn glance_at(&mut self, path: &Path) -> Option<String> {
        let bytes = path.metadata().ok()?.len();
        if bytes > limits::SEARCHED_FILE_BYTES {
            return None;
        }
        self.bytes_left = self.bytes_left.saturating_sub(bytes);
        if self.bytes_left == 0 { None } else { self.files.read(path).ok() }
    }
}

/// Adds the way out of a tie.
fn advise(error: Diagnostic, advice: Advice) -> Diagnostic {
    if matches!(error.kind(), DiagnosticKind::SeveralSources { .. }) { error.help(advice) } else { error }
}

/// Picks among files that are equally near.
fn choose(wanted: Wanted, mut candidates: Vec<Candidate>) -> Result<Found> {
    let Wanted { noun, name, used_at, .. } = wanted;
    candidates.sort_by_key(|candidate| !candidate.is_namesake);
    let first = candidates.remove(0);
    let shown = |candidate: &Candidate| candidate.path.display().to_string();
    let mut rivals = vec![shown(&first)];
    for other in &candidates {
        if other.is_namesake == first.is_namesake && other.fingerprint != first.fingerprint {
            rivals.push(shown(other));
        }
    }
    if rivals.len() > 1 {
        let message = format!("{noun} `{name}` differs between files that are equally near: {}", words::list(&rivals));
        return Err(Diagnostic::at(used_at, message).of_kind(DiagnosticKind::SeveralSources { files: rivals }));
    }
    let kind = DiagnosticKind::TakenFromFile { name: name.into(), file: first.path.clone() };
    let mut note = Diagnostic::new(format!("{noun} `{name}` was taken from {}", shown(&first))).of_kind(kind);
    candidates.retain(|other| other.fingerprint != first.fingerprint);
    if !candidates.is_empty() {
        note = note.help(Advice::ChooseSource { others: candidates.iter().map(shown).collect() });
    }
    Ok(Found { path: first.path, note })
}
