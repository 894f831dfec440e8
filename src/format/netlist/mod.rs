//! Formats that list gates.

pub(super) mod aiger;
pub(super) mod bench;
pub(super) mod blif;
mod cover;
pub(super) mod dot;
mod net_table;
pub(super) mod verilog;
pub(super) mod vhdl;
