//! A download from a course system, sorted into submissions.

mod archive;
pub(super) mod names;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, Result, words};
use crate::lang::files::identity;
use crate::{limits, text};
pub(super) use archive::Archive;

const LINK: &str = "it is a symbolic link";

/// The submissions in a folder or a zip, in the order of their students' names. See [`Assignment`](super::Assignment).
#[derive(Clone, Debug)]
pub struct Class {
    submissions: Vec<Submission>,
    passed_over: Vec<String>,
}

/// What one student handed in.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    student: String,
    pub(super) pieces: Vec<Piece>,
    pub(super) is_late: bool,
    pub(super) numbers_copies: bool,
}

/// A file or a folder, and the steps that lead to it within its submission.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub path: Vec<String>,
    pub contents: Contents,
}

#[derive(Clone, Debug)]
pub(super) enum Contents {
    File {
        path: PathBuf,
        bytes: u64,
    },
    /// A folder on disk, which has not been looked into.
    Tree(PathBuf),
    /// A folder in an archive, whose files are pieces of their own.
    Folder,
    /// With the size that the archive claims.
    Packed {
        archive: Archive,
        index: usize,
        bytes: u64,
    },
    /// Why it is never read.
    Refused(&'static str),
}

impl Piece {
    /// What lies directly in `folder`, but for junk. It stops at one more than `most`.
    pub fn in_folder(folder: &Path, most: usize) -> std::io::Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for entry in std::fs::read_dir(folder)?.take(most + 1) {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let contents = match entry.metadata() {
                Ok(found) if found.is_dir() => Contents::Tree(entry.path()),
                Ok(found) if found.is_file() => Contents::File { path: entry.path(), bytes: found.len() },
                Ok(found) if found.is_symlink() => Contents::Refused(LINK),
                _ => Contents::Refused("it is not a plain file"),
            };
            if !names::is_junk(&name) {
                pieces.push(Piece { path: vec![name], contents });
            }
        }
        pieces.sort_by(|one, other| one.path.cmp(&other.path));
        Ok(pieces)
    }

    /// Whether its first step is a folder.
    fn starts_with_folder(&self) -> bool {
        self.path.len() > 1 || matches!(self.contents, Contents::Tree(_) | Contents::Folder)
    }
}

impl Submission {
    /// The student's name, which no other in the class has.
    pub fn student(&self) -> &str {
        &self.student
    }
}

/// Whose a piece is.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Owner {
    name: String,
    /// For where another student has the same.
    full_name: String,
}

impl Class {
    /// Lists a folder or a zip, each of whose children is a student's file, folder or zip.
    pub fn open(path: impl AsRef<Path>) -> Result<Class> {
        Class::open_without(path.as_ref(), &[])
    }

    /// The teacher's own files may lie among the students'.
    pub(crate) fn open_without(path: &Path, teachers: &[&Path]) -> Result<Class> {
        let mut pieces = if path.is_dir() {
            Piece::in_folder(path, usize::MAX - 1).map_err(|error| text::unreadable(path, &error))?
        } else if path.exists() && (!path.is_file() || crate::format::has_circuit_name(path)) {
            return Err(Diagnostic::new(format!("{} is neither a folder nor a zip", path.display())));
        } else {
            unwrapped(Archive::pieces(path, &path.display().to_string(), limits::CLASS_ENTRIES)?)
        };
        let (home, teachers) = (identity(path), teachers.iter().map(|path| identity(path)).collect::<Vec<_>>());
        let is_stray = |piece: &mut Piece| {
            let name = &piece.path[0];
            let is_loose = !piece.starts_with_folder() && names::labelled(name).is_none();
            (is_loose && names::is_stray(name)) || teachers.contains(&home.join(name))
        };
        let passed_over = pieces.extract_if(.., is_stray).map(|piece| piece.path.join("/")).collect();
        let submissions = by_student(pieces);
        if submissions.is_empty() {
            return Err(Diagnostic::new(format!("{} holds no submissions", path.display())));
        }
        Ok(Class { submissions, passed_over })
    }

    /// A submission for each student.
    pub fn submissions(&self) -> &[Submission] {
        &self.submissions
    }

    /// Says which children, other than junk, were taken for nobody's submission.
    pub(crate) fn note(&self) -> Option<Diagnostic> {
        let names = words::list(&self.passed_over);
        (!self.passed_over.is_empty()).then(|| Diagnostic::note(format!("taken for no student's: {names}")))
    }
}

/// Zipping a folder puts all of the class in one.
fn unwrapped(mut pieces: Vec<Piece>) -> Vec<Piece> {
    let Some(first) = pieces.first().map(|piece| piece.path[0].clone()) else { return pieces };
    if names::labelled(&first).is_none() && pieces.iter().all(|it| it.starts_with_folder() && it.path[0] == first) {
        pieces.iter_mut().for_each(|piece| _ = piece.path.remove(0));
        pieces.retain(|piece| !piece.path.is_empty());
    }
    pieces
}

fn by_student(pieces: Vec<Piece>) -> Vec<Submission> {
    let mut by_owner: BTreeMap<Owner, Submission> = BTreeMap::new();
    for mut piece in pieces {
        let is_folder = piece.starts_with_folder();
        let child = piece.path.remove(0);
        let label = names::labelled(&child);
        let owner = match &label {
            Some(label) => Owner { name: label.student.into(), full_name: format!("{} ({})", label.student, label.id) },
            None => {
                let stem = child.rsplit_once('.').filter(|_| !is_folder).map_or(&child[..], |(stem, _)| stem);
                Owner { name: stem.into(), full_name: child.clone() }
            }
        };
        if !is_folder {
            let own_name = label.as_ref().map(|label| label.file).filter(|name| !name.is_empty());
            piece.path.push(own_name.unwrap_or(&child).into());
        }
        let submission = by_owner.entry(owner).or_default();
        if let Some(label) = label {
            submission.is_late |= label.is_late;
            submission.numbers_copies |= label.numbers_copies;
        }
        submission.pieces.push(piece);
    }

    let mut bearers: HashMap<String, usize> = HashMap::default();
    by_owner.keys().for_each(|owner| *bearers.entry(owner.name.clone()).or_default() += 1);
    let mut taken = HashSet::default();
    let mut submissions = Vec::new();
    for (Owner { name, full_name }, submission) in by_owner {
        let mut student = if bearers[&name] > 1 { full_name } else { name };
        while !taken.insert(student.clone()) {
            student.push('+');
        }
        submissions.push(Submission { student, ..submission });
    }
    submissions.sort_by_cached_key(|submission| submission.student.to_lowercase());
    submissions
}
