//! The ISCAS `.bench` format.

mod lut;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
