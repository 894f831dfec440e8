//! What the front ends of hardware languages share, and the small ones.

pub(crate) mod files;
pub(crate) mod namesake;
pub(crate) mod nand2tetris;
mod options;
mod outline;
pub(crate) mod search;
pub(crate) mod yosys;

pub(crate) use files::Files;
pub(crate) use options::{Named, Options};
pub(crate) use outline::Outline;
