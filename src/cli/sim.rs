//! `carrychain sim`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Circuit, DelaysArg, Vectors, assignments};
use super::failure::{Failure, Outcome, Status, warn};
use super::files::NewFile;
use super::output::{FormatArg, Out};
use super::printer::{Applied, Printer};
use crate::analysis::run::{self, Run, Stimuli};
use crate::format::vcd::Waveforms;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::sim::stream::Stream;

/// Run a circuit event by event, vector after vector
#[derive(Args)]
#[command(after_help = "Examples:\n  carrychain sim twos:8 a=5 b=-3 sub=0\n  \
    carrychain sim adder:4 a=0 b=15 cin=0 a=1 --trace")]
pub(super) struct Sim {
    #[command(flatten)]
    circuit: Circuit,
    /// Input values, such as a=5. Naming an input again starts the next vector, in which the others keep theirs
    #[arg(value_name = "INPUT=VALUE")]
    inputs: Vec<String>,
    #[command(flatten)]
    vectors: Vectors,
    /// Apply vector k at time k*T, settled or not [default: each after the one before has settled]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u64).range(1..))]
    period: Option<u64>,
    #[command(flatten)]
    delays: DelaysArg,
    /// Show every change, with its time and whether it is a glitch
    #[arg(long)]
    trace: bool,
    /// Write the waveforms to this file
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

/// The vectors that the arguments stand for, with a warning of any input that they leave out.
pub(super) fn listed_vectors(netlist: &Netlist, given: &[(&Port, Bits)]) -> Vec<Vec<Trit>> {
    run::unset_inputs(netlist, given).iter().for_each(warn);
    run::listed_vectors(netlist, given)
}

impl Sim {
    pub fn run(self, out: &mut Out) -> Outcome {
        let mut file = self
            .vcd
            .as_deref()
            .map(|path| NewFile::create(path, self.circuit.files().chain(&self.vectors.vectors)))
            .transpose()?;
        let netlist = self.circuit.load()?;
        file.iter().try_for_each(|file| file.spare(&netlist))?;
        let given = assignments(&netlist, &self.inputs)?;
        let source = self.vectors.source()?;
        let vectors = source.as_ref().map(|source| self.vectors.of(source));
        let stimuli = match &vectors {
            Some(vectors) => Stimuli::File(Box::new(vectors.table(&netlist, &given)?)),
            None => Stimuli::Listed(listed_vectors(&netlist, &given)),
        };

        let delays = self.delays.of(&netlist);
        let unit = netlist.time_unit.filter(|_| delays.are_own(&netlist)).unwrap_or(-9);
        let mut waveforms = file.as_mut().map(|file| Waveforms::new(&netlist, unit, file)).transpose()?;
        let mut printer = Printer::new(&netlist, self.format.format, self.trace, source.is_some(), out)?;
        let needs_changes = self.trace || waveforms.is_some();
        if !needs_changes
            && self.period.is_none()
            && let Some(stream) = stimuli.stream(&netlist, &delays)
        {
            return run_stream(stream, &stimuli, printer, out);
        }

        let mut run = Run::new(&netlist, &delays, self.period, stimuli.count());
        stimuli.for_each::<Failure>(|inputs| {
            let mut changes = Vec::new();
            let mut written = Ok(());
            let settled = if needs_changes {
                run.apply(inputs, |change| {
                    if self.trace {
                        changes.push(change);
                    }
                    if let (Some(waveforms), Ok(())) = (&mut waveforms, &written) {
                        written = waveforms.record(change);
                    }
                })
            } else {
                run.apply(inputs, |_| {})
            };
            written?;
            let trace = self.trace.then(|| run::events(&netlist, changes));
            printer.print(Applied { inputs, outputs: run.outputs(), settled_after: settled, trace }, out)?;
            Ok(run.can_go_on() && (!out.is_closed() || waveforms.is_some()))
        })?;
        printer.finish(out)?;
        if let Some(waveforms) = waveforms {
            waveforms.finish(run.time())?;
        }
        if let Some(file) = file {
            file.commit()?;
        }
        let warning = run.finish().map_err(|oscillation| Failure(Status::Failed, oscillation))?;
        warning.iter().for_each(warn);
        Ok(Status::Fine)
    }
}

fn settled<'a>(inputs: &'a [Trit], outputs: &'a [Trit], time: u64) -> Applied<'a> {
    Applied { inputs, outputs, settled_after: Some(time), trace: None }
}

fn run_stream(mut stream: Stream, stimuli: &Stimuli, mut printer: Printer, out: &mut Out) -> Outcome {
    stimuli.for_each::<Failure>(|inputs| {
        stream.push(inputs, &mut |inputs, outputs, time| printer.print(settled(inputs, outputs, time), out))?;
        Ok(!out.is_closed())
    })?;
    stream.flush(&mut |inputs, outputs, time| printer.print(settled(inputs, outputs, time), out))?;
    printer.finish(out)?;
    Ok(Status::Fine)
}
