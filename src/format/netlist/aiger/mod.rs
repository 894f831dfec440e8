//! And-inverter graphs in AIGER, binary and ASCII.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
