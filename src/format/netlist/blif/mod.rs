//! The Berkeley Logic Interchange Format.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
