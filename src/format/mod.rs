//! One reader or writer per file format.

mod aiger;
mod bench;
mod blif;
pub(crate) mod cell;
mod dot;
mod export;
mod load;
mod named;
mod naming;
pub(crate) mod text;
pub(crate) mod vcd;
pub(crate) mod vectors;
pub(crate) mod verilog;

pub use export::{ExportFormat, export};
pub(crate) use load::with_deep_stack;
pub use load::{Loader, load};
