//! The one door through which a reader reaches any file but those that its caller named.

use std::path::{Path, PathBuf};

use super::Options;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::text;

/// The files that one load may look at.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    /// If the load is confined, the real paths of the folders and files that it may read.
    allowed: Option<Vec<PathBuf>>,
    /// The files and folders that the caller added.
    supplied: Vec<PathBuf>,
    /// The real path of the folder that it is confined to.
    home: Option<PathBuf>,
}

/// What lies directly in a folder, by name.
#[derive(Default)]
pub(crate) struct Listing {
    pub files: Vec<PathBuf>,
    /// Links to folders are left out, since they can lead in a circle.
    pub folders: Vec<PathBuf>,
    /// How many entries were looked at.
    pub entries: usize,
}

/// The folder that holds `file`. It is empty for a bare name, so that paths joined to it stay as short as the user's.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// One name for a file or folder, however it was reached.
pub(crate) fn identity(path: &Path) -> PathBuf {
    real_path(path).unwrap_or_else(|| path.into())
}

fn real_path(path: &Path) -> Option<PathBuf> {
    Path::new(".").join(path).canonicalize().ok()
}

impl Files {
    pub fn new(options: &Options) -> Files {
        let allowed = options.confined_to.as_ref().map(|folder| {
            let named = options.with.iter().chain(&options.include_folders).chain([folder]);
            named.filter_map(|path| real_path(path)).collect()
        });
        Files { allowed, supplied: options.with.clone(), home: options.confined_to.as_deref().map(identity) }
    }

    /// Whether a search for parts goes up as far as the folder with this real path.
    pub fn is_project(&self, folder: &Path) -> bool {
        self.home.as_deref() == Some(folder) || folder.join(".git").exists()
    }

    /// The file of this name that the caller added, by itself or in a folder.
    pub fn supplied(&self, name: &str) -> Option<PathBuf> {
        let places = self.supplied.iter().map(|path| if path.is_dir() { path.join(name) } else { path.clone() });
        places.filter(|path| path.file_name().is_some_and(|own| own == name)).find(|path| self.has(path))
    }

    /// Links and `..` are followed first, so neither leads out of a confined load.
    pub fn allows(&self, path: &Path) -> bool {
        let Some(allowed) = &self.allowed else { return true };
        real_path(path).is_some_and(|path| allowed.iter().any(|place| path.starts_with(place)))
    }

    /// Whether `path` is a plain file that may be read.
    pub fn has(&self, path: &Path) -> bool {
        path.is_file() && self.allows(path)
    }

    /// Only a plain file will do, since a pipe or a device may never end.
    pub fn read(&self, path: &Path) -> Result<String> {
        let problem = if !self.allows(path) {
            "it is not among the files that this circuit may use"
        } else if path.metadata().is_ok_and(|file| !file.is_file()) {
            "it is not a plain file"
        } else {
            return text::read(path);
        };
        Err(Diagnostic::new(format!("cannot read {}: {problem}", path.display())).of_kind(DiagnosticKind::Unreadable))
    }

    /// Up to `most` entries of `folder`. One that cannot be read has none.
    pub fn list(&self, folder: &Path, most: usize) -> Listing {
        let mut listing = Listing::default();
        if !self.allows(folder) {
            return listing;
        }
        let Ok(entries) = std::fs::read_dir(Path::new(".").join(folder)) else { return listing };
        for entry in entries.flatten().take(most) {
            listing.entries += 1;
            let path = folder.join(entry.file_name());
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => listing.folders.push(path),
                Ok(kind) if kind.is_file() || self.has(&path) => listing.files.push(path),
                _ => {}
            }
        }
        listing.files.sort();
        listing.folders.sort();
        listing
    }
}
