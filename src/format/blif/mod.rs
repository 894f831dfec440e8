//! The Berkeley Logic Interchange Format.

mod cover;
mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
