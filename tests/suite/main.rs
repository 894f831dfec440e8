//! The product as its users meet it: through the library's public surface and through the command.
//!
//! Tests that need another tool or the public corpus are ignored by default; `.ci/run` runs them.

#[cfg(feature = "view")]
mod browser;
mod builder;
mod calc;
mod chips;
mod commands;
mod constructs;
mod corpus;
mod deadlines;
mod digital;
mod digital_parts;
mod feedback;
mod formats;
mod generators;
mod grading;
mod limits;
mod logisim;
mod logisim_parts;
mod logisim_versions;
mod logisim_wiring;
mod manual;
mod mutation;
mod nand2tetris;
mod oracle;
mod outputs;
#[cfg(feature = "view")]
mod page;
mod peers;
mod pictures;
mod proofs;
mod random;
mod recognition;
mod repairs;
mod roles;
mod search;
mod semantics;
mod simulation;
mod structure;
mod support;
mod suspects;
mod system_verilog;
mod timed;
mod tool_output;
mod tops;
mod vectors;
mod verify;
mod verilog;
mod vhdl;
mod workers;
