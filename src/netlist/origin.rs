//! Which files a circuit's modules came from.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::{Direction, Netlist};
use crate::diagnostic::{Result, StandIn};

/// How a circuit was read, so that it can be read again in just that way from edited text.
pub(crate) trait Reading: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// The first file, as it was saved.
    fn bytes(&self) -> &[u8];

    fn again(&self, texts: Vec<StandIn>) -> Result<Netlist>;

    /// Likewise, but seeks parts only in the files that `texts` stand for.
    fn quickly(&self, texts: Vec<StandIn>) -> Result<Netlist>;
}

/// Modules that were taken from one file other than the circuit's own.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Borrowed {
    pub file: String,
    pub modules: Vec<String>,
}

impl Netlist {
    /// The modules in use whose ports are declared in another file than the one that was read first.
    pub(crate) fn borrowed(&self) -> Vec<Borrowed> {
        let mut files = self.sources.files();
        let (Some(own), Some(_)) = (files.next(), files.next()) else { return Vec::new() };
        let mut by_file: IndexMap<&str, IndexSet<&str>> = IndexMap::new();
        for port in self.signals.iter().filter(|signal| signal.direction != Direction::Internal) {
            if let Some(source) = self.sources.file(port.span).filter(|source| source.name != own.name) {
                let module = &self.names[self.blocks[port.block as usize].module];
                by_file.entry(&source.name).or_default().insert(module);
            }
        }
        let borrowed = by_file.into_iter().map(|(file, modules)| Borrowed {
            file: file.into(),
            modules: modules.into_iter().map(String::from).collect(),
        });
        borrowed.collect()
    }
}
