//! Copying a submission to a folder of its own, with archives unpacked and links left out.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::class::{Archive, Contents, Piece, Submission, names};
use crate::diagnostic::{Diagnostic, Result, Span, words};
use crate::format::has_circuit_name;
use crate::limits::{ARCHIVE_NESTING, Deadline, SUBMISSION_BYTES, SUBMISSION_ENTRIES};
use crate::text::{self, extension};

/// A file with no circuit's name may still be included, or be misnamed. A larger one is a report or a photograph.
const OTHER_FILE_BYTES: u64 = 256 << 10;

pub(super) struct Staged {
    root: PathBuf,
    /// All that were copied, in order.
    pub files: Vec<PathBuf>,
    /// The names of those that were not worth copying.
    pub others: Vec<String>,
    /// What was left out, and why.
    pub notes: Vec<String>,
    bytes_left: u64,
    entries_left: usize,
}

fn past_limit(limit: String) -> Diagnostic {
    Diagnostic::past_limit(Span::NONE, format!("the submission passes the limit of {limit}"))
}

fn too_large(name: &str) -> Diagnostic {
    past_limit(format!("{} MiB at {name}", SUBMISSION_BYTES >> 20))
}

/// Whether a step of a path stays in its folder, on this system.
fn is_plain(step: &str) -> bool {
    matches!(Path::new(step).components().collect::<Vec<_>>()[..], [Component::Normal(_)])
}

impl Staged {
    pub fn new(submission: &Submission, root: &Path) -> Result<Staged> {
        let mut staged = Staged {
            root: root.into(),
            files: Vec::new(),
            others: Vec::new(),
            notes: Vec::new(),
            bytes_left: SUBMISSION_BYTES,
            entries_left: SUBMISSION_ENTRIES,
        };
        staged.add_all(&submission.pieces, root, 0)?;
        if submission.numbers_copies {
            staged.restore_names();
        }
        staged.files.sort();
        Ok(staged)
    }

    /// A file's path as its student knows it.
    pub fn name(&self, file: &Path) -> String {
        file.strip_prefix(&self.root).unwrap_or(file).display().to_string()
    }

    fn add_all(&mut self, pieces: &[Piece], folder: &Path, nesting: usize) -> Result<()> {
        let too_many = || past_limit(format!("{} files and folders", words::grouped(SUBMISSION_ENTRIES)));
        self.entries_left = self.entries_left.checked_sub(pieces.len()).ok_or_else(too_many)?;
        for piece in pieces {
            Deadline::current().check()?;
            if !piece.path.iter().all(|step| is_plain(step)) {
                self.notes.push(format!("{} was left out: its name is no file's", piece.path.join("/")));
                continue;
            }
            let target = piece.path.iter().fold(folder.to_owned(), |path, step| path.join(step));
            let name = self.name(&target);
            match &piece.contents {
                Contents::Folder => {}
                Contents::Refused(why) => self.notes.push(format!("{name} was left out: {why}")),
                Contents::Tree(path) => {
                    let inner = Piece::in_folder(path, self.entries_left).map_err(|it| text::unreadable(path, &it))?;
                    self.add_all(&inner, &target, nesting)?;
                }
                Contents::File { path, .. } if extension(&target) == "zip" => self.unpack(path, &target, nesting)?,
                Contents::File { path, bytes } => self.add_file(target, *bytes, nesting, |most| {
                    read(path, most).map_err(|error| text::unreadable(Path::new(&name), &error))
                })?,
                Contents::Packed { archive, index, bytes } => {
                    self.add_file(target, *bytes, nesting, |most| archive.read(*index, most))?;
                }
            }
        }
        Ok(())
    }

    fn add_file(
        &mut self,
        target: PathBuf,
        claimed_bytes: u64,
        nesting: usize,
        read: impl FnOnce(u64) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let name = self.name(&target);
        let is_archive = extension(&target) == "zip";
        if !is_archive && !has_circuit_name(&target) && claimed_bytes > OTHER_FILE_BYTES {
            self.others.push(name);
            return Ok(());
        }
        if claimed_bytes > self.bytes_left {
            return Err(too_large(&name));
        }
        let bytes = read(self.bytes_left + 1)?;
        self.bytes_left = self.bytes_left.checked_sub(bytes.len() as u64).ok_or_else(|| too_large(&name))?;
        let unwritten = |error: io::Error| Diagnostic::new(format!("cannot make a copy of {name}: {}", error.kind()));
        if is_archive {
            let copy = tempfile::NamedTempFile::new_in(&self.root).map_err(unwritten)?;
            fs::write(&copy, bytes).map_err(unwritten)?;
            return self.unpack(copy.path(), &target, nesting);
        }
        if target.exists() {
            self.notes.push(format!("a second {name} was left out"));
            return Ok(());
        }
        fs::create_dir_all(target.parent().unwrap_or(&self.root)).map_err(unwritten)?;
        fs::write(&target, bytes).map_err(unwritten)?;
        self.files.push(target);
        Ok(())
    }

    /// Its files go in a folder of the archive's own name.
    fn unpack(&mut self, archive: &Path, target: &Path, nesting: usize) -> Result<()> {
        if nesting == ARCHIVE_NESTING {
            return Err(past_limit(format!("{ARCHIVE_NESTING} archives one in another")));
        }
        let pieces = Archive::pieces(archive, &self.name(target), SUBMISSION_ENTRIES)?;
        self.add_all(&pieces, target, nesting + 1)
    }

    /// Files that use `adder.v` must find it, though it was handed in again and became `adder-1.v`.
    fn restore_names(&mut self) {
        for at in 0..self.files.len() {
            let name = self.name(&self.files[at]);
            let Some(original) = names::without_copy_number(&name).map(|name| self.root.join(name)) else { continue };
            let is_loose = self.files[at].parent() == Some(&self.root);
            let is_in_use = || self.files.iter().any(|file| text::read(file).is_ok_and(|text| text.contains(&name)));
            if is_loose && !original.exists() && !is_in_use() && fs::rename(&self.files[at], &original).is_ok() {
                self.files[at] = original;
            }
        }
    }
}

fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
