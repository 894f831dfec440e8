//! `carrychain stats`.

use std::io;

use clap::Args;

use super::arguments::Circuit;
use super::failure::{Outcome, Status, warn};
use super::output::{BOLD, Format, FormatArg, Out};
use crate::analysis;
use crate::diagnostic::{Diagnostic, words};
use crate::netlist::Netlist;
use crate::report::{Sheet, escape};

/// Text shows this many blocks, or nets of the critical path, before it summarises.
const SHOWN: usize = 40;

/// Count gates and transistors, and find the critical path
#[derive(Args)]
#[command(after_help = "Example:\n  carrychain stats twos:8")]
pub(super) struct Stats {
    #[command(flatten)]
    circuit: Circuit,
    #[command(flatten)]
    format: FormatArg,
}

/// The depth of a circuit with a loop needs a word.
pub(super) fn warn_of_loop(netlist: &Netlist) {
    if let Err(error) = netlist.require_loop_free() {
        warn(&Diagnostic::new(format!("{}; its depth goes round the loop once", error.message())));
    }
}

impl Stats {
    pub fn run(self, out: &mut Out) -> Outcome {
        let netlist = self.circuit.load()?;
        warn_of_loop(&netlist);
        let stats = analysis::Stats::of(&netlist);
        match self.format.format {
            Format::Json => out.json(&stats)?,
            Format::Text => describe(&netlist, &stats, out)?,
            format => measures(&stats).print(format, out)?,
        }
        Ok(Status::Fine)
    }
}

/// Everything as one table.
fn measures(stats: &analysis::Stats) -> Sheet {
    let mut sheet = Sheet::new(["measure", "name", "value"]);
    let mut row = |measure: &str, name: &str, value: usize| sheet.row([measure, name, &value.to_string()]);
    row("gates", "", stats.gates);
    row("inferred", "", stats.inferred);
    row("depth", "", stats.depth);
    row("transistors", "", stats.transistors);
    for &(kind, gates) in &stats.by_kind {
        row("by_kind", kind, gates);
    }
    for &(role, gates) in &stats.by_role {
        row("by_role", role, gates);
    }
    for (block, gates) in &stats.by_block {
        row("by_block", block, *gates);
    }
    for (step, net) in stats.critical_path.iter().enumerate() {
        row("critical_path", net, step);
    }
    sheet
}

fn gates_by<'a>(title: &str, counts: impl Iterator<Item = (&'a str, usize)>) -> Sheet {
    let mut sheet = Sheet::new([title, "gates"]);
    for (name, gates) in counts {
        sheet.row([name, &words::grouped(gates)]);
    }
    sheet
}

fn breakdowns(netlist: &Netlist, stats: &analysis::Stats) -> Vec<Sheet> {
    let mut sheets = vec![gates_by("kind", stats.by_kind.iter().copied())];
    if stats.roles_in_use().count() > 1 {
        sheets.push(gates_by("role", stats.roles_in_use()));
    }
    if stats.by_block.len() > SHOWN {
        let mut sheet = Sheet::new(["module", "blocks", "gates"]);
        for (module, count) in analysis::Stats::by_module(netlist) {
            sheet.row([module, &words::grouped(count.blocks), &words::grouped(count.gates)]);
        }
        sheets.push(sheet);
    } else if netlist.blocks.len() > 1 {
        sheets.push(gates_by("block", stats.by_block.iter().map(|(block, gates)| (&block[..], *gates))));
    }
    sheets
}

fn describe(netlist: &Netlist, stats: &analysis::Stats, out: &mut Out) -> io::Result<()> {
    let name = escape::plain(netlist.name());
    let gates = words::count(stats.gates, "gate");
    let transistors = words::count(stats.transistors, "transistor");
    out.line(out.paint(BOLD, format!("{name}: {gates}, depth {}, {transistors}", words::grouped(stats.depth))))?;
    if stats.inferred > 0 {
        out.line(format!("{} of the gates were inferred from behaviour, not drawn.", words::grouped(stats.inferred)))?;
    }
    for sheet in breakdowns(netlist, stats) {
        out.line("")?;
        sheet.print(Format::Text, out)?;
    }
    let mut path = stats.critical_path.clone();
    let hidden = path.len().saturating_sub(SHOWN);
    if hidden > 1 {
        path.splice(SHOWN / 2..SHOWN / 2 + hidden, [format!("({} more)", words::grouped(hidden))]);
    }
    out.line(format!("\n{}", out.paint(BOLD, "critical path")))?;
    let lines: Vec<String> = path.chunks(8).map(|nets| escape::plain(&nets.join(" -> ")).into()).collect();
    out.line(lines.join(" ->\n"))
}
