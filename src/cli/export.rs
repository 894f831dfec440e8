//! `carrychain export`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::Circuit;
use super::failure::{Outcome, Status};
use super::files::NewFile;
use crate::format::{ExportFormat, export};

/// Write a circuit as Verilog, .bench, BLIF, AIGER or DOT
#[derive(Args)]
#[command(after_help = "Example:\n  carrychain export twos:8:sklansky -o addsub.v")]
pub(super) struct Export {
    #[command(flatten)]
    circuit: Circuit,
    /// The file to write: .v, .vhd, .bench, .blif, .aig, .aag or .dot
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Export {
    pub fn run(self) -> Outcome {
        let format = ExportFormat::of(&self.output)?;
        let mut file = NewFile::create_circuit(&self.output, self.circuit.files())?;
        let netlist = self.circuit.load()?;
        file.spare(&netlist)?;
        export(&netlist, format, &mut file)?;
        file.commit()?;
        Ok(Status::Fine)
    }
}
