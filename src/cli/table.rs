//! `carrychain table`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::Circuit;
use super::failure::{Failure, Outcome, Status, note};
use super::files::NewFile;
use super::output::{BAD, Format, GOOD, Out};
use super::test::mismatches;
use crate::analysis::TruthTable;
use crate::diagnostic::{Diagnostic, words};
use crate::format::vectors::{Options, VectorFile};
use crate::netlist::Netlist;
use crate::text;
use crate::verify::snapshot;

/// Print the truth table, or compare it with a saved one
#[derive(Args)]
#[command(
    after_help = "Examples:\n  carrychain table full-adder\n  carrychain table twos:4 --snapshot twos4.csv --update"
)]
pub(super) struct Table {
    #[command(flatten)]
    circuit: Circuit,
    /// Print only how the table differs from the one in this file, and exit 1 if it does
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// Write the table to the snapshot file
    #[arg(long, requires = "snapshot")]
    update: bool,
    /// How to print the result [default: text; for --update, what the file's extension names]
    #[arg(long, value_enum)]
    format: Option<Format>,
}

impl Table {
    pub fn run(self, out: &mut Out) -> Outcome {
        let updated = self.snapshot.as_deref().filter(|_| self.update);
        let file = updated.map(|path| NewFile::create(path, self.circuit.files())).transpose()?;
        let netlist = self.circuit.load()?;
        file.iter().try_for_each(|file| file.spare(&netlist))?;
        let table = TruthTable::new(&netlist)?;
        match (&self.snapshot, file) {
            (None, _) => table.write(self.format.unwrap_or_default(), out, |out| !out.is_closed())?,
            (Some(path), Some(mut file)) => {
                let named = match path.extension().and_then(|extension| extension.to_str()) {
                    Some("csv") => Format::Csv,
                    Some("md") => Format::Markdown,
                    Some("json") => Format::Json,
                    _ => Format::Text,
                };
                table.write(self.format.unwrap_or(named), &mut file, |_| true)?;
                file.commit()?;
                note(format!("wrote {} to {}", words::count(table.count(), "row"), path.display()));
            }
            (Some(path), None) => return self.compare(&netlist, &table, path, out),
        }
        Ok(Status::Fine)
    }

    fn compare(&self, netlist: &Netlist, table: &TruthTable, path: &Path, out: &mut Out) -> Outcome {
        let name = path.display().to_string();
        text::require_file(path).map_err(|error| error.help("`--update` writes the snapshot"))?;
        let compared = VectorFile::open(path, netlist, &Options { name: &name, radix: None, given: &[] })
            .and_then(|saved| snapshot::compare(netlist, table, &saved));
        let differs = |error: Diagnostic| {
            Failure(
                Status::Failed,
                error.about("the snapshot is not this circuit's table").help("`--update` rewrites it"),
            )
        };
        let (outcome, missing) = compared.map_err(differs)?;
        let same = outcome.failed == 0 && missing == 0;
        match self.format.unwrap_or_default() {
            Format::Json => out.json(&serde_json::json!({
                "snapshot": name, "matches": same, "rows": table.count(), "changed": outcome.failed, "missing": missing,
                "differences": outcome.failures,
            }))?,
            Format::Text if same => out.line(format!(
                "{} all {} match {name}",
                out.paint(GOOD, "same:"),
                words::count(table.count(), "row")
            ))?,
            Format::Text => {
                if outcome.failed > 0 {
                    mismatches(netlist, &outcome.failures, ["saved", "now"], true).print(Format::Text, out)?;
                }
                let (changed, missing) = (words::count(outcome.failed, "row"), words::grouped(missing));
                out.line(format!(
                    "{} {changed} changed and {missing} missing in {name}; `--update` rewrites it",
                    out.paint(BAD, "differs:")
                ))?;
            }
            format => mismatches(netlist, &outcome.failures, ["saved", "now"], false).print(format, out)?,
        }
        Ok(if same { Status::Fine } else { Status::Failed })
    }
}
