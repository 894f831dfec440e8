//! Printing `sim`'s vectors, each as it ends.

use std::io::{self, Write};

use serde::Serialize;

use super::output::{Format, Out};
use super::trace;
use crate::analysis::run::Event;
use crate::diagnostic::words;
use crate::netlist::{Netlist, Port};
use crate::number::Trit;
use crate::report::{RowFormat, Sheet, delimited_line};
use crate::verify::rows::{Values, by_port};

/// One vector, and what came of it.
pub(super) struct Applied<'a> {
    /// All input bits.
    pub inputs: &'a [Trit],
    /// All output bits.
    pub outputs: &'a [Trit],
    pub settled_after: Option<u64>,
    pub trace: Option<Vec<Event>>,
}

#[derive(Serialize)]
struct Record {
    inputs: Values,
    outputs: Values,
    settled_after: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<Event>>,
}

pub(super) struct Printer<'a> {
    netlist: &'a Netlist,
    format: Format,
    /// How a vector reads as one row, where it does.
    row: Option<RowFormat>,
    /// Room for that row.
    text: Vec<u8>,
    printed: u64,
}

impl<'a> Printer<'a> {
    /// In text, a vector takes one row if there are `many`, and otherwise a line per port.
    pub fn new(
        netlist: &'a Netlist,
        format: Format,
        trace: bool,
        many: bool,
        out: &mut Out,
    ) -> io::Result<Printer<'a>> {
        let row = match format {
            Format::Json => {
                out.write_all(b"[")?;
                None
            }
            Format::Text if trace || !many => None,
            Format::Text => {
                let columns = netlist.ports().map(|port| (port.name(), port.width())).chain([("settled_after", 1)]);
                Some(RowFormat::new(format, columns, netlist.inputs().len()))
            }
            Format::Csv | Format::Markdown if trace => {
                let names = ["vector", "time", "net", "value", "glitch"];
                out.write_all(RowFormat::delimited(format, names.into_iter()).header.as_bytes())?;
                None
            }
            Format::Csv | Format::Markdown => Some(RowFormat::delimited(format, netlist.ports().map(Port::name))),
        };
        if let Some(row) = &row {
            out.write_all(row.header.as_bytes())?;
        }
        Ok(Printer { netlist, format, row, text: Vec::new(), printed: 0 })
    }

    pub fn print(&mut self, applied: Applied, out: &mut Out) -> io::Result<()> {
        let index = self.printed;
        self.printed += 1;
        if let Some(row) = &self.row {
            self.text.clear();
            write_row(self.netlist, row, &applied, &mut self.text)?;
            return out.write_all(&self.text);
        }
        let record = Record {
            inputs: by_port(self.netlist.inputs(), applied.inputs),
            outputs: by_port(self.netlist.outputs(), applied.outputs),
            settled_after: applied.settled_after,
            trace: applied.trace,
        };
        match self.format {
            Format::Json => write!(out, "{}\n  {}", if index == 0 { "" } else { "," }, serde_json::to_string(&record)?),
            Format::Text => {
                if index > 0 {
                    out.line("")?;
                }
                self.list(&record, out)
            }
            Format::Csv | Format::Markdown => {
                for Event { time, net, value, glitch, .. } in record.trace.into_iter().flatten() {
                    let cells = [index.to_string(), time.to_string(), net, value.to_string(), glitch.to_string()];
                    out.write_all(delimited_line(self.format, cells).as_bytes())?;
                }
                Ok(())
            }
        }
    }

    pub fn finish(self, out: &mut Out) -> io::Result<()> {
        if self.format == Format::Json {
            out.line("\n]")?;
        }
        out.flush()
    }

    /// The trace, and then one port per line, with what its bits mean.
    fn list(&self, record: &Record, out: &mut Out) -> io::Result<()> {
        if let Some(events) = &record.trace {
            trace::print(events, out)?;
        }
        let inputs = record.inputs.values().map(|bits| ("in", bits));
        let outputs = record.outputs.values().map(|bits| ("out", bits));
        let mut sheet = Sheet::default();
        for (port, (side, bits)) in self.netlist.ports().zip(inputs.chain(outputs)) {
            let meaning = port.number(bits).filter(|_| port.width() > 1);
            sheet.row([side, port.name(), &bits.to_string(), &meaning.unwrap_or_default()]);
        }
        sheet.print(Format::Text, out)?;
        match record.settled_after {
            Some(time) => out.line(format!("settled after {}", words::count(time, "time unit"))),
            None => out.line("not settled"),
        }
    }
}

/// A cell for each port, and one for the settle time if `row` has a column left.
fn write_row(netlist: &Netlist, row: &RowFormat, applied: &Applied, text: &mut Vec<u8>) -> io::Result<()> {
    let mut gaps = row.before.iter();
    let mut inputs = applied.inputs;
    let mut outputs = applied.outputs;
    for (port, gap) in netlist.ports().zip(&mut gaps) {
        let side = if inputs.is_empty() { &mut outputs } else { &mut inputs };
        let bits = side.split_off(..port.width()).unwrap_or_default();
        text.extend(gap.bytes());
        if row.decimal && port.is_decimal() {
            text.extend(port.show(&bits.into()).bytes());
        } else {
            text.extend(bits.iter().rev().map(|bit| bit.ascii()));
        }
    }
    if let Some(gap) = gaps.next() {
        text.extend(gap.bytes());
        match applied.settled_after {
            Some(time) => write!(text, "{time}")?,
            None => text.push(b'-'),
        }
    }
    text.extend(row.end.bytes());
    Ok(())
}
