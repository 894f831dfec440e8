//! Loading and export: choosing a reader or a writer, and those for netlists, drawings, vectors and waveforms.

mod export;
mod identifiers;
mod load;
mod netlist;
pub(crate) mod schematic;
pub(crate) mod vcd;
pub(crate) mod vectors;

pub use export::{ExportFormat, export};
pub(crate) use load::is_circuit_file;
pub use load::{Loader, load};
