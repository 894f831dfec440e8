//! Loading and export: choosing a reader or a writer, and those for netlists, drawings, vectors and waveforms.

mod export;
mod identifiers;
mod load;
mod netlist;
pub(crate) mod schematic;
pub(crate) mod vcd;
pub(crate) mod vectors;

pub use export::{ExportFormat, export};
pub use load::{Loader, load};
pub(crate) use load::{has_circuit_name, is_circuit_file};
