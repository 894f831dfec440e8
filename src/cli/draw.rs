//! `carrychain draw`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::arguments::{Circuit, assignments};
use super::failure::{Failure, Outcome, Status, note};
use super::files::{NewFile, require_svg};
use super::sim::listed_vectors;
use crate::draw::Schematic;
use crate::sim::Simulator;

/// Draw a schematic as SVG
#[derive(Args)]
#[command(after_help = "Examples:\n  carrychain draw twos:4 a=3 b=5 sub=1 -o twos4.svg\n  \
    carrychain draw adder:8:sklansky --depth 1 --critical-path -o tree.svg")]
pub(super) struct Draw {
    #[command(flatten)]
    circuit: Circuit,
    /// Input values, such as a=5, for the wires to show
    #[arg(value_name = "INPUT=VALUE")]
    inputs: Vec<String>,
    /// The file to write
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
    /// How many levels of blocks to open
    #[arg(long, value_name = "N", default_value_t = 0)]
    depth: u32,
    /// Mark a longest path from an input to an output
    #[arg(long)]
    critical_path: bool,
}

impl Draw {
    pub fn run(self) -> Outcome {
        let mut file = NewFile::create(require_svg(&self.output)?, self.circuit.files())?;
        let netlist = self.circuit.load()?;
        file.spare(&netlist)?;
        let given = assignments(&netlist, &self.inputs)?;
        let mut schematic = Schematic::new(&netlist, self.depth)?;
        if let Some(wanted) = schematic.refused_depth() {
            let depth = schematic.depth();
            note(format!(
                "at depth {wanted} the schematic would be too large to read, so it is drawn at depth {depth}"
            ));
        }
        if !given.is_empty() {
            let mut simulator = Simulator::new(&netlist);
            for vector in listed_vectors(&netlist, &given) {
                simulator.set_all(&vector);
                simulator.settle().map_err(|error| Failure(Status::Failed, error))?;
            }
            schematic = schematic.with_values(&simulator);
        }
        if self.critical_path {
            schematic = schematic.with_critical_path();
        }
        write!(file, "{schematic}")?;
        file.commit()?;
        Ok(Status::Fine)
    }
}
