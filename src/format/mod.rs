//! One reader or writer per file format.

mod aiger;
mod bench;
mod blif;
mod canvas;
pub(crate) mod cell;
pub(crate) mod digital;
mod dot;
mod export;
mod hdl;
mod load;
mod logisim;
mod named;
mod naming;
mod nesting;
pub(crate) mod text;
pub(crate) mod vcd;
pub(crate) mod vectors;
mod verilog;
mod xml;

pub use export::{ExportFormat, export};
pub(crate) use load::{Loaded, extension, is_circuit_file, with_deep_stack};
pub use load::{Loader, load};
