//! Zip files, whose entries may lie about their names and their sizes.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use zip::ZipArchive;

use super::names::is_junk;
use super::{Contents, Piece};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Span, words};
use crate::text;

#[derive(Clone, Debug)]
pub(in crate::grade) struct Archive {
    zip: Arc<Mutex<ZipArchive<BufReader<File>>>>,
    name: Arc<str>,
}

fn unreadable(name: &str, error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("cannot unpack {name}: {error}")).of_kind(DiagnosticKind::Unreadable)
}

impl Archive {
    /// The files in the archive at `path`, which messages call `name`, if it has no more entries than `most`.
    pub fn pieces(path: &Path, name: &str, most: usize) -> Result<Vec<Piece>> {
        let file = File::open(path).map_err(|error| text::unreadable(Path::new(name), &error))?;
        let zip = ZipArchive::new(BufReader::new(file)).map_err(|error| unreadable(name, error))?;
        if zip.len() > most {
            let message = format!("{name} passes the limit of {} entries", words::grouped(most));
            return Err(Diagnostic::past_limit(Span::NONE, message));
        }
        let archive = Archive { zip: Arc::new(Mutex::new(zip)), name: name.into() };
        let mut zip = archive.zip.lock().unwrap_or_else(PoisonError::into_inner);
        let mut pieces = Vec::new();
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(|error| unreadable(name, error))?;
            let written = text::from_narrow(entry.name_raw()).into_owned();
            let steps = written.split(['/', '\\']).filter(|step| !matches!(*step, "" | "."));
            let mut path: Vec<String> = steps.map(String::from).collect();
            let contents = if let Some(up) = path.iter().position(|step| step == "..") {
                // It stays with the student in whose folder its name starts.
                path.truncate(up);
                path.push(words::file_name(&written).into());
                Contents::Refused("its name leads out of the archive")
            } else if written.ends_with(['/', '\\']) {
                Contents::Folder
            } else if entry.is_symlink() {
                Contents::Refused(super::LINK)
            } else {
                Contents::Packed { archive: archive.clone(), index, bytes: entry.size() }
            };
            if !path.is_empty() && !path.iter().any(|step| is_junk(step)) {
                pieces.push(Piece { path, contents });
            }
        }
        Ok(pieces)
    }

    /// No more than the first `most` bytes of an entry.
    pub fn read(&self, index: usize, most: u64) -> Result<Vec<u8>> {
        let mut zip = self.zip.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = zip.by_index(index).map_err(|error| unreadable(&self.name, error))?;
        let mut bytes = Vec::new();
        entry.take(most).read_to_end(&mut bytes).map_err(|error| unreadable(&self.name, error))?;
        Ok(bytes)
    }
}
