//! What a caller chooses about reading a circuit, in any language.

use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub top: Option<String>,
    /// Files that are read whole, and folders that are searched before any other.
    pub with: Vec<PathBuf>,
    /// Values for the top's parameters or generics, each written in the circuit's language. The last of a name counts.
    pub parameters: Vec<Named>,
    pub macros: Vec<Named>,
    pub include_folders: Vec<PathBuf>,
    /// With a folder here, no file is read but those in it and those that the other options name.
    pub confined_to: Option<PathBuf>,
    /// When a circuit is read again: the files that its parts were found in, which spares the search.
    pub known: Option<Vec<PathBuf>>,
}

/// `name=value`.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: String,
    pub value: String,
}

impl Options {
    /// What `with` names that is no folder.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.with.iter().filter(|path| !path.is_dir())
    }

    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.with.iter().filter(|path| path.is_dir())
    }
}
