//! The files that a page must not quote or draw.

use std::path::{Path, PathBuf};

use crate::lang::files::identity;
use crate::netlist::Netlist;

pub(super) struct Withheld(Vec<PathBuf>);

impl Withheld {
    /// The files of the `references`, but for the one that `circuit` itself was opened from.
    pub fn new(references: &[&Netlist], circuit: Option<&Netlist>) -> Withheld {
        let files = references.iter().flat_map(|reference| reference.sources.files());
        let mut paths: Vec<PathBuf> = files.map(|file| identity(Path::new(&file.name))).collect();
        if let Some(own) = circuit.and_then(|circuit| circuit.sources.files().next()) {
            let own = identity(Path::new(&own.name));
            paths.retain(|path| *path != own);
        }
        Withheld(paths)
    }

    pub fn has(&self, file: &str) -> bool {
        !self.0.is_empty() && self.0.contains(&identity(Path::new(file)))
    }

    pub fn has_any(&self, file: &Option<String>) -> bool {
        file.as_ref().is_some_and(|file| self.has(file))
    }
}
