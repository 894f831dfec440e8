//! Choosing a writer.

use std::io::{self, Write};
use std::path::Path;

use super::identifiers;
use super::netlist::{aiger, bench, blif, dot, verilog, vhdl};
use crate::diagnostic::{Diagnostic, Result};
use crate::netlist::Netlist;

/// A format that circuits are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Gate-level Verilog, `.v`, with a module for each block.
    Verilog,
    /// ISCAS `.bench`.
    Bench,
    /// `.blif`.
    Blif,
    /// Binary AIGER, `.aig`.
    Aiger,
    /// ASCII AIGER, `.aag`.
    AsciiAiger,
    /// Graphviz `.dot`.
    Dot,
    /// Gate-level VHDL, `.vhd`, with an entity for each block.
    Vhdl,
}

impl ExportFormat {
    /// The format that a file's extension names.
    pub fn of(path: impl AsRef<Path>) -> Result<ExportFormat> {
        Ok(match &crate::text::extension(path.as_ref())[..] {
            "v" | "sv" => Self::Verilog,
            "vhd" | "vhdl" => Self::Vhdl,
            "bench" => Self::Bench,
            "blif" => Self::Blif,
            "aig" => Self::Aiger,
            "aag" => Self::AsciiAiger,
            "dot" | "gv" => Self::Dot,
            _ => {
                return Err(Diagnostic::new(format!(
                    "the name {} does not say which format to write",
                    path.as_ref().display()
                ))
                .help("end it in .v, .vhd, .bench, .blif, .aig, .aag or .dot"));
            }
        })
    }
}

/// Writes `netlist`. Only Verilog, VHDL and DOT can hold an x, and AIGER cannot hold a loop.
pub fn export(netlist: &Netlist, format: ExportFormat, mut out: impl Write) -> Result<()> {
    use ExportFormat::*;
    match format {
        Verilog | Vhdl | Dot => {}
        Bench => identifiers::require_two_values(netlist, "`.bench`")?,
        Blif => identifiers::require_two_values(netlist, "BLIF")?,
        Aiger | AsciiAiger => {
            netlist.require_loop_free().and_then(|()| identifiers::require_two_values(netlist, "AIGER"))?
        }
    }
    let written: io::Result<()> = match format {
        Verilog => verilog::write(netlist, &mut out),
        Vhdl => vhdl::write(netlist, &mut out),
        Bench => bench::write(netlist, &mut out),
        Blif => blif::write(netlist, &mut out),
        Aiger | AsciiAiger => aiger::write(netlist, format == Aiger, &mut out),
        Dot => dot::write(netlist, &mut out),
    };
    written.map_err(|error| Diagnostic::new(format!("cannot write the circuit: {error}")))
}
