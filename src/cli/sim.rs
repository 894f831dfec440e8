//! `carrychain sim`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{Circuit, DelaysArg, Vectors, assignments};
use super::failure::{Failure, Outcome, Status, warn};
use super::files::NewFile;
use super::output::{FormatArg, Out};
use super::printer::Printer;
use super::trace;
use crate::diagnostic::{Diagnostic, words};
use crate::format::vcd::Waveforms;
use crate::format::vectors::VectorFile;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Trit};
use crate::sim::stream::Stream;
use crate::sim::{Change, Simulator};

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

/// The vectors that `a=1 b=2 a=3` stands for.
pub(super) fn listed_vectors(netlist: &Netlist, given: &[(&Port, Bits)]) -> Vec<Vec<Trit>> {
    let (mut vectors, mut vector) = (Vec::new(), vec![Trit::X; netlist.input_bits()]);
    let mut named: Vec<&str> = Vec::new();
    for (port, bits) in given {
        if named.contains(&port.name()) {
            vectors.push(vector.clone());
            named.clear();
        }
        named.push(port.name());
        vector[netlist.input_range(port)].copy_from_slice(bits);
    }
    let unset: Vec<&str> =
        netlist.inputs().map(Port::name).filter(|&name| given.iter().all(|(port, _)| port.name() != name)).collect();
    if let [first, ..] = unset[..] {
        let warning = Diagnostic::new(format!("an input with no value stays x: {}", words::list(&unset)));
        warn(&warning.help(format!("give one as in `{first}=0`")));
    }
    vectors.push(vector);
    vectors
}

impl Sim {
    pub fn run(self, out: &mut Out) -> Outcome {
        let mut file = self
            .vcd
            .as_deref()
            .map(|path| NewFile::create(path, self.circuit.files().chain(&self.vectors.vectors)))
            .transpose()?;
        let netlist = self.circuit.load()?;
        let (given, source) = (assignments(&netlist, &self.inputs)?, self.vectors.source()?);
        let rows = source.as_ref().map(|source| self.vectors.open(source, &netlist, &given)).transpose()?;
        let listed = if rows.is_none() { listed_vectors(&netlist, &given) } else { Vec::new() };

        let delays = self.delays.of(&netlist);
        let unit = netlist.time_unit.filter(|_| delays.are_own(&netlist)).unwrap_or(-9);
        let mut waveforms = file.as_mut().map(|file| Waveforms::new(&netlist, unit, file)).transpose()?;
        let mut printer = Printer::new(&netlist, self.format.format, self.trace, rows.is_some(), out)?;
        if let Some(rows) = rows.as_ref().filter(|_| !self.trace && self.period.is_none() && waveforms.is_none())
            && let Some(stream) = Stream::new(&netlist, &delays, rows.rows)
        {
            return run_stream(stream, rows, printer, out);
        }
        let (mut simulator, mut outputs) = (Simulator::with_delays(&netlist, &delays), Vec::new());
        let (mut left, mut unsettled) = (rows.as_ref().map_or(listed.len() as u64, |rows| rows.rows), 0);
        let (mut changes, mut oscillation) = (Vec::new(), None);
        let mut step = |inputs: &[Trit]| -> Outcome<bool> {
            left -= 1;
            simulator.set_all(inputs);
            let (period, mut written) = (self.period.filter(|_| left > 0), Ok(()));
            changes.clear();
            let settled = if self.trace || waveforms.is_some() {
                advance(&mut simulator, period, |change| {
                    changes.extend(self.trace.then_some(change));
                    if let (Some(waveforms), Ok(())) = (&mut waveforms, &written) {
                        written = waveforms.record(change);
                    }
                })
            } else {
                advance(&mut simulator, period, |_| {})
            };
            written?;
            let settled = settled.map_err(|error| oscillation = Some(error)).ok().flatten();
            unsettled += u64::from(settled.is_none());
            outputs.clear();
            outputs.extend(netlist.output_nets().map(|net| simulator.value(net)));
            printer.print(
                [inputs, &outputs],
                settled,
                self.trace.then(|| trace::events(&netlist, &mut changes)),
                out,
            )?;
            Ok(oscillation.is_none() && (!out.is_closed() || waveforms.is_some()))
        };
        match &rows {
            Some(rows) => rows.for_each(|row| step(&row.inputs))?,
            None => _ = listed.iter().map(|inputs| step(inputs)).find(|more| !matches!(more, Ok(true))).transpose()?,
        }
        printer.finish(out)?;
        waveforms.map_or(Ok(()), |waveforms| waveforms.finish(simulator.time()))?;
        file.map_or(Ok(()), NewFile::commit)?;
        if let Some(error) = oscillation {
            return Err(Failure(Status::Failed, error));
        }
        if unsettled > 0 {
            warn(&Diagnostic::new(format!(
                "{} had not settled when the next was applied",
                words::count(unsettled, "vector")
            )));
        }
        Ok(Status::Fine)
    }
}

fn advance(
    simulator: &mut Simulator,
    period: Option<u64>,
    observe: impl FnMut(Change),
) -> Result<Option<u64>, Diagnostic> {
    match period {
        Some(period) => simulator.run_for(period, observe),
        None => simulator.settle_with(observe).map(Some),
    }
}

fn run_stream(mut stream: Stream, rows: &VectorFile, mut printer: Printer, out: &mut Out) -> Outcome {
    rows.for_each::<Failure>(|row| {
        stream
            .push(&row.inputs, &mut |inputs, outputs, time| printer.print([inputs, outputs], Some(time), None, out))?;
        Ok(!out.is_closed())
    })?;
    stream.flush(&mut |inputs, outputs, time| printer.print([inputs, outputs], Some(time), None, out))?;
    printer.finish(out)?;
    Ok(Status::Fine)
}
