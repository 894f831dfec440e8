//! Hardware languages, from their text to the word-level form of [`rtl`](crate::rtl).

pub(crate) mod nand2tetris;
pub(crate) mod verilog;
