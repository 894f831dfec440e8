//! And-inverter graphs in AIGER, binary and ASCII.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
