//! Formats that list gates.

pub(super) mod aiger;
pub(super) mod bench;
pub(super) mod blif;
pub(super) mod dot;
mod net_table;
pub(super) mod verilog;
