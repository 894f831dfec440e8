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
pub(crate) mod verilog;
mod xml;

pub use export::{ExportFormat, export};
pub use load::{Loader, load};
pub(crate) use load::{extension, is_circuit_file, with_deep_stack};
