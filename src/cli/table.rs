//! `carrychain table`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::Circuit;
use super::failure::{Failure, Outcome, Status, note};
use super::files::NewFile;
use super::output::{BAD, Format, GOOD, Out};
use super::test::mismatches;
use crate::analysis::TruthTable;
use crate::diagnostic::words;
use crate::netlist::Netlist;
use crate::text;
use crate::verify::snapshot::{self, Differences};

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
                table.write(self.format.unwrap_or_else(|| format_named_by(path)), &mut file, |_| true)?;
                file.commit()?;
                note(format!("wrote {} to {}", words::count(table.count(), "row"), path.display()));
            }
            (Some(path), None) => return self.compare(&netlist, &table, path, out),
        }
        Ok(Status::Fine)
    }

    fn compare(&self, netlist: &Netlist, table: &TruthTable, path: &Path, out: &mut Out) -> Outcome {
        text::require_file(path).map_err(|error| error.help("`--update` writes the snapshot"))?;
        let differences = snapshot::compare(netlist, table, path).map_err(|error| {
            let error = error.about("the snapshot is not this circuit's table");
            Failure(Status::Failed, error.help("`--update` rewrites it"))
        })?;
        let Differences { changed, missing, rows } = &differences;
        let name = path.display().to_string();
        let is_same = differences.is_empty();
        match self.format.unwrap_or_default() {
            Format::Json => out.json(&serde_json::json!({
                "snapshot": name, "matches": is_same, "rows": table.count(), "changed": changed, "missing": missing,
                "differences": rows,
            }))?,
            Format::Text if is_same => {
                let all = words::count(table.count(), "row");
                out.line(format!("{} all {all} match {name}", out.paint(GOOD, "same:")))?;
            }
            Format::Text => {
                if *changed > 0 {
                    mismatches(netlist, rows, ["saved", "now"], true).print(Format::Text, out)?;
                }
                let counts =
                    format!("{} changed and {} missing", words::count(changed, "row"), words::grouped(missing));
                out.line(format!("{} {counts} in {name}; `--update` rewrites it", out.paint(BAD, "differs:")))?;
            }
            format => mismatches(netlist, rows, ["saved", "now"], false).print(format, out)?,
        }
        Ok(if is_same { Status::Fine } else { Status::Failed })
    }
}

fn format_named_by(path: &Path) -> Format {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("csv") => Format::Csv,
        Some("md") => Format::Markdown,
        Some("json") => Format::Json,
        _ => Format::Text,
    }
}
