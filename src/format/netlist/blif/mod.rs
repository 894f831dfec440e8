//! The Berkeley Logic Interchange Format.

mod cover;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
