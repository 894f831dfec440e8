//! The ISCAS `.bench` format.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
