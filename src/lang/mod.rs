//! Hardware languages, from their text to the word-level form of [`rtl`](crate::rtl).

pub(crate) mod files;
mod namesake;
pub(crate) mod nand2tetris;
mod options;
mod outline;
mod search;
pub(crate) mod verilog;
pub(crate) mod vhdl;
pub(crate) mod yosys;

pub(crate) use files::Files;
pub(crate) use options::{Named, Options};
pub(crate) use outline::Outline;
