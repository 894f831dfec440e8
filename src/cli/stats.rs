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

/// Counts a circuit, with a warning where its depth needs one.
pub(super) fn count(netlist: &Netlist) -> analysis::Stats {
    if let Err(error) = netlist.require_loop_free() {
        warn(&Diagnostic::new(format!("{}; its depth goes round the loop once", error.message())));
    }
    analysis::Stats::of(netlist)
}

impl Stats {
    pub fn run(self, out: &mut Out) -> Outcome {
        let netlist = self.circuit.load()?;
        let stats = count(&netlist);
        match self.format.format {
            Format::Json => out.json(&stats)?,
            Format::Text => describe(&netlist, &stats, out)?,
            format => {
                let mut sheet = Sheet::new(["measure", "name", "value"]);
                let totals = [
                    ("gates", stats.gates),
                    ("inferred", stats.inferred),
                    ("depth", stats.depth),
                    ("transistors", stats.transistors),
                ];
                totals.iter().for_each(|(measure, value)| sheet.row([measure, "", &value.to_string()]));
                stats.by_kind.iter().for_each(|(kind, gates)| sheet.row(["by_kind", kind, &gates.to_string()]));
                stats.by_role.iter().for_each(|(role, gates)| sheet.row(["by_role", role, &gates.to_string()]));
                stats.by_block.iter().for_each(|(block, gates)| sheet.row(["by_block", block, &gates.to_string()]));
                stats
                    .critical_path
                    .iter()
                    .enumerate()
                    .for_each(|(step, net)| sheet.row(["critical_path", net, &step.to_string()]));
                sheet.print(format, out)?;
            }
        }
        Ok(Status::Fine)
    }
}

fn describe(netlist: &Netlist, stats: &analysis::Stats, out: &mut Out) -> io::Result<()> {
    let (gates, transistors) = (words::count(stats.gates, "gate"), words::count(stats.transistors, "transistor"));
    out.line(out.paint(
        BOLD,
        format!("{}: {gates}, depth {}, {transistors}", escape::plain(netlist.name()), words::grouped(stats.depth)),
    ))?;
    if stats.inferred > 0 {
        out.line(format!("{} of the gates were inferred from behaviour, not drawn.", words::grouped(stats.inferred)))?;
    }
    let listed = |title: &str, counts: &mut dyn Iterator<Item = (&str, usize)>| {
        let mut sheet = Sheet::new([title, "gates"]);
        counts.for_each(|(name, gates)| sheet.row([name, &words::grouped(gates)]));
        sheet
    };
    let mut sheets = vec![listed("kind", &mut stats.by_kind.iter().copied())];
    if stats.by_role.iter().filter(|(_, gates)| *gates > 0).count() > 1 {
        sheets.push(listed("role", &mut stats.by_role.iter().copied().filter(|&(_, gates)| gates > 0)));
    }
    if stats.by_block.len() > SHOWN {
        let mut sheet = Sheet::new(["module", "blocks", "gates"]);
        for (module, (blocks, gates)) in analysis::Stats::by_module(netlist) {
            sheet.row([module, &words::grouped(blocks), &words::grouped(gates)]);
        }
        sheets.push(sheet);
    } else if netlist.blocks.len() > 1 {
        sheets.push(listed("block", &mut stats.by_block.iter().map(|(block, gates)| (&block[..], *gates))));
    }
    for sheet in sheets {
        out.line("")?;
        sheet.print(Format::Text, out)?;
    }
    let mut path = stats.critical_path.clone();
    if let Some(hidden) = path.len().checked_sub(SHOWN).filter(|&hidden| hidden > 1) {
        path.splice(SHOWN / 2..SHOWN / 2 + hidden, [format!("({} more)", words::grouped(hidden))]);
    }
    out.line(format!("\n{}", out.paint(BOLD, "critical path")))?;
    let lines: Vec<String> = path.chunks(8).map(|nets| escape::plain(&nets.join(" -> ")).into()).collect();
    out.line(lines.join(" ->\n"))
}
