//! `carrychain explain`.

use std::io;
use std::time::Duration;

use clap::Args;

use super::arguments::{Circuit, encodings, seconds};
use super::failure::{Outcome, Status};
use super::output::{Format, FormatArg, Out};
use crate::diagnostic::words;
use crate::number::Encoding;
use crate::recognise::Operations;
use crate::report::Sheet;
use crate::report::escape::{plain, shell};
use crate::verify::{self, Explanation};

/// A longer spec is left to `explain`, where a table says the same.
const READABLE: usize = 160;

/// Say what a circuit computes, in words and as specs that `verify` proves
///
/// Operands, bit order, encoding and flags are found from what the circuit does, whatever its ports are called.
#[derive(Args)]
#[command(after_help = "Example:\n  carrychain explain circuits/ones4.v")]
pub(super) struct Explain {
    #[command(flatten)]
    circuit: Circuit,
    /// The encoding that the circuit is meant to work in [default: any]
    #[arg(long, value_parser = encodings())]
    encoding: Option<Encoding>,
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    #[command(flatten)]
    format: FormatArg,
}

impl Explain {
    pub fn run(self, out: &mut Out) -> Outcome {
        let explain =
            self.encoding.into_iter().fold(verify::Explain::new().timeout(self.timeout), verify::Explain::encoding);
        let found = explain.run(&self.circuit.load()?)?;
        match self.format.format {
            Format::Json => out.json(&found)?,
            Format::Text => describe(&found, out)?,
            format => facts(&found).print(format, out)?,
        }
        Ok(Status::Fine)
    }
}

fn describe(found: &Explanation, out: &mut Out) -> io::Result<()> {
    out.line(plain(&found.summary))?;
    if !found.specs.is_empty() {
        out.line("")?;
        print_specs(&found.specs, &found.assumptions, out)?;
    }
    print_remarks(&found.operations, &found.notes, out)?;
    if !found.nearly.is_empty() {
        out.line("\nIt comes near to this, which `verify` would hold it to:")?;
        print_specs(&found.nearly, &[], out)?;
    }
    if !found.unexplained.is_empty() {
        out.line(format!("\nNot explained: {}", plain(&words::list(&found.unexplained))))?;
    }
    Ok(())
}

/// As options, ready to paste.
fn print_specs(specs: &[String], assumptions: &[String], out: &mut Out) -> io::Result<()> {
    specs.iter().try_for_each(|spec| out.line(format!("  --spec {}", plain(&shell(spec)))))?;
    assumptions.iter().try_for_each(|text| out.line(format!("  --assume {}", plain(&shell(text)))))
}

fn print_remarks(tables: &[Operations], notes: &[String], out: &mut Out) -> io::Result<()> {
    for table in tables {
        let mut sheet = Sheet::new([&table.controls, &table.result]);
        for (formula, values) in &table.rows {
            for (line, values) in values.chunks(4).enumerate() {
                sheet.row([&values.join(" ")[..], if line == 0 { formula } else { "" }]);
            }
        }
        out.line("")?;
        sheet.print(Format::Text, out)?;
    }
    if !tables.is_empty() && !notes.is_empty() {
        out.line("")?;
    }
    notes.iter().try_for_each(|note| out.line(plain(note)))
}

/// What `verify` took a circuit for.
pub(super) fn print_reading(found: &verify::Verification, out: &mut Out) -> io::Result<()> {
    let is_shown = |spec: &&String| found.operations.is_empty() || spec.len() <= READABLE;
    let shown: Vec<String> = found.specs.iter().filter(is_shown).cloned().collect();
    print_specs(&shown, &found.assumptions, out)?;
    if shown.len() < found.specs.len() {
        out.line("  (`carrychain explain` prints every spec)")?;
    }
    print_remarks(&found.operations, &found.notes, out)
}

fn facts(found: &Explanation) -> Sheet {
    let mut sheet = Sheet::new(["kind", "text"]);
    sheet.row(["summary", &found.summary]);
    let lists = [
        ("spec", &found.specs),
        ("assumption", &found.assumptions),
        ("note", &found.notes),
        ("nearly", &found.nearly),
        ("unexplained", &found.unexplained),
    ];
    for (kind, texts) in lists {
        texts.iter().for_each(|text| sheet.row([kind, text]));
    }
    sheet
}
