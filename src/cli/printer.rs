//! Printing `sim`'s vectors, each as it ends.

use std::io::{self, Write};

use serde::Serialize;

use super::output::{Format, Out};
use super::sheet::{self, Sheet};
use super::trace::{self, Event};
use crate::analysis::table::RowFormat;
use crate::diagnostic::words;
use crate::netlist::{Netlist, Port};
use crate::number::Trit;
use crate::report::escape;
use crate::verify::rows::{Values, by_port};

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
        let (header, row) = match format {
            Format::Json => ("[".into(), None),
            Format::Text if trace || !many => (String::new(), None),
            Format::Text => {
                let columns = netlist.ports().map(|port| (port.name(), port.width())).chain([("settled_after", 1)]);
                let (header, row) = RowFormat::text(columns, netlist.inputs().len());
                (header, Some(row))
            }
            _ if trace => (sheet::streamed(format, ["vector", "time", "net", "value", "glitch"].into_iter()).0, None),
            _ => {
                let (header, row) = sheet::streamed(format, netlist.ports().map(Port::name));
                (header, Some(row))
            }
        };
        out.write_all(header.as_bytes())?;
        Ok(Printer { netlist, format, row, text: Vec::new(), printed: 0 })
    }

    /// `sides` are all input bits and all output bits.
    pub fn print(
        &mut self,
        mut sides: [&[Trit]; 2],
        settled_after: Option<u64>,
        trace: Option<Vec<Event>>,
        out: &mut Out,
    ) -> io::Result<()> {
        let (netlist, first) = (self.netlist, self.printed == 0);
        self.printed += 1;
        if let Some(row) = &self.row {
            let text = &mut self.text;
            text.clear();
            for (port, before) in netlist.ports().zip(&row.around) {
                let bits = sides[usize::from(sides[0].is_empty())].split_off(..port.width()).unwrap_or_default();
                text.extend(before.bytes());
                match row.decimal && port.is_decimal() {
                    true => text.extend(port.show(&bits.into()).bytes()),
                    false => text.extend(bits.iter().rev().map(|bit| bit.ascii())),
                }
            }
            if let ([.., before, _], Format::Text) = (&row.around[..], self.format) {
                text.extend(before.bytes());
                match settled_after {
                    Some(time) => write!(text, "{time}")?,
                    None => text.push(b'-'),
                }
            }
            text.extend(row.around[row.around.len() - 1].bytes());
            return out.write_all(text);
        }
        let (inputs, outputs) = (by_port(netlist.inputs(), sides[0]), by_port(netlist.outputs(), sides[1]));
        match self.format {
            Format::Json => {
                let record = Record { inputs, outputs, settled_after, trace };
                write!(out, "{}\n  {}", if first { "" } else { "," }, serde_json::to_string(&record)?)
            }
            Format::Text => {
                if !first {
                    out.line("")?;
                }
                trace.map_or(Ok(()), |events| trace::print(&events, out))?;
                self.list([inputs, outputs], settled_after, out)
            }
            format => trace.into_iter().flatten().try_for_each(|Event { time, net, value, glitch, .. }| {
                let cells =
                    [(self.printed - 1).to_string(), time.to_string(), net, value.to_string(), glitch.to_string()];
                out.write_all(
                    if format == Format::Csv { escape::csv_line(cells) } else { escape::markdown_line(cells) }
                        .as_bytes(),
                )
            }),
        }
    }

    pub fn finish(self, out: &mut Out) -> io::Result<()> {
        if self.format == Format::Json {
            out.line("\n]")?;
        }
        out.flush()
    }

    /// One port per line, with what its bits mean.
    fn list(&self, sides: [Values; 2], settled_after: Option<u64>, out: &mut Out) -> io::Result<()> {
        let mut sheet = Sheet::default();
        let values = ["in", "out"]
            .into_iter()
            .zip(&sides)
            .flat_map(|(side, values)| values.values().map(move |bits| (side, bits)));
        for (port, (side, bits)) in self.netlist.ports().zip(values) {
            let meaning = port.number(bits).filter(|_| port.width() > 1);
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
