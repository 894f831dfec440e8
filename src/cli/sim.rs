//! `carrychain sim`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::arguments::{Circuit, DelaysArg, Vectors, assignments};
use super::failure::{Failure, Outcome, Status, warn};
use super::files::NewFile;
use super::output::{Format, FormatArg, Out};
use super::sheet::{self, Sheet};
use super::trace::{self, Event};
use crate::analysis::table::RowFormat;
use crate::diagnostic::{Diagnostic, words};
use crate::format::cell;
use crate::format::vcd::Waveforms;
use crate::netlist::{Netlist, Port};
use crate::number::{Bits, Encoding, Trit};
use crate::sim::{Change, Simulator};
use crate::verify::rows::Values;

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

#[derive(Serialize)]
struct Record {
    inputs: Values,
    outputs: Values,
    settled_after: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<Event>>,
}

/// Prints each vector as it ends.
struct Printer<'a> {
    netlist: &'a Netlist,
    format: Format,
    /// How a vector reads as one row, where it does.
    row: Option<RowFormat>,
    text: Vec<u8>,
    printed: u64,
}

impl<'a> Printer<'a> {
    fn new(netlist: &'a Netlist, command: &Sim, out: &mut Out) -> io::Result<Printer<'a>> {
        let format = command.format.format;
        let (header, row) = match format {
            Format::Json => ("[".into(), None),
            Format::Text if command.trace || command.vectors.vectors.is_none() => (String::new(), None),
            Format::Text => {
                let columns = netlist.ports().map(|port| (port.name(), port.width())).chain([("settled_after", 1)]);
                let (header, row) = RowFormat::text(columns, netlist.inputs().len());
                (header, Some(row))
            }
            _ if command.trace => {
                (sheet::streamed(format, ["vector", "time", "net", "value", "glitch"].into_iter()).0, None)
            }
            _ => {
                let (header, row) = sheet::streamed(format, netlist.ports().map(Port::name));
                (header, Some(row))
            }
        };
        out.write_all(header.as_bytes())?;
        Ok(Printer { netlist, format, row, text: Vec::new(), printed: 0 })
    }

    fn print(
        &mut self,
        simulator: &Simulator,
        settled_after: Option<u64>,
        trace: Option<Vec<Event>>,
        out: &mut Out,
    ) -> io::Result<()> {
        let (netlist, first) = (self.netlist, self.printed == 0);
        self.printed += 1;
        if let Some(row) = &self.row {
            let (text, values) = (&mut self.text, simulator.values());
            text.clear();
            for (port, before) in netlist.ports().zip(&row.around) {
                text.extend(before.bytes());
                match row.decimal && port.is_decimal() {
                    true => text.extend(port.show(&simulator.read(port.nets())).bytes()),
                    false => text.extend(port.nets().iter().rev().map(|net| values[net.index()].ascii())),
                }
            }
            if let [.., before, _] = &row.around[..]
                && self.format == Format::Text
            {
                text.extend(before.bytes());
                match settled_after {
                    Some(time) => write!(text, "{time}")?,
                    None => text.push(b'-'),
                }
            }
            text.extend(row.around[row.around.len() - 1].bytes());
            return out.write_all(text);
        }
        match self.format {
            Format::Json => {
                let values = |ports: &mut dyn Iterator<Item = &Port>| {
                    ports.map(|p| (p.name().into(), simulator.read(p.nets()))).collect()
                };
                let record = Record {
                    inputs: values(&mut netlist.inputs()),
                    outputs: values(&mut netlist.outputs()),
                    settled_after,
                    trace,
                };
                write!(out, "{}\n  {}", if first { "" } else { "," }, serde_json::to_string(&record)?)
            }
            Format::Text => {
                if !first {
                    out.line("")?;
                }
                trace.map_or(Ok(()), |events| trace::print(&events, out))?;
                self.list(simulator, settled_after, out)
            }
            format => trace.into_iter().flatten().try_for_each(|Event { time, net, value, glitch, .. }| {
                let cells =
                    [(self.printed - 1).to_string(), time.to_string(), net, value.to_string(), glitch.to_string()];
                out.write_all(
                    if format == Format::Csv { cell::csv_line(cells) } else { cell::markdown_line(cells) }.as_bytes(),
                )
            }),
        }
    }

    /// One port per line, with what its bits mean.
    fn list(&self, simulator: &Simulator, settled_after: Option<u64>, out: &mut Out) -> io::Result<()> {
        let mut sheet = Sheet::default();
        for (index, port) in self.netlist.ports().enumerate() {
            let bits = simulator.read(port.nets());
            let meaning = port.encoding().unwrap_or(Encoding::Unsigned).decimal(&bits).filter(|_| port.width() > 1);
            let side = if index < self.netlist.inputs().len() { "in" } else { "out" };
            sheet.row([side, port.name(), &bits.to_string(), &meaning.unwrap_or_default()]);
        }
        sheet.print(Format::Text, out)?;
        out.line(
            settled_after.map_or_else(
                || "not settled".into(),
                |time| format!("settled after {}", words::count(time, "time unit")),
            ),
        )
    }
}

/// The vectors that `a=1 b=2 a=3` stands for.
fn listed_vectors(netlist: &Netlist, given: &[(&Port, Bits)]) -> Vec<Vec<Trit>> {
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
        let mut simulator = Simulator::with_delays(&netlist, &delays);
        let mut printer = Printer::new(&netlist, &self, out)?;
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
            printer.print(&simulator, settled, self.trace.then(|| trace::events(&netlist, &mut changes)), out)?;
            Ok(oscillation.is_none() && (!out.is_closed() || waveforms.is_some()))
        };
        match &rows {
            Some(rows) => rows.for_each(|row| step(&row.inputs))?,
            None => _ = listed.iter().map(|inputs| step(inputs)).find(|more| !matches!(more, Ok(true))).transpose()?,
        }
        if self.format.format == Format::Json {
            out.line("\n]")?;
        }
        out.flush()?;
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
