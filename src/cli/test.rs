//! `carrychain test`.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use super::arguments::{Sources, Vectors};
use super::batch::{self, Batch, Context, Examiner, Remarks, Report};
use super::failure::{Outcome, Status};
use super::files::Rereadable;
use super::junit::Case;
use super::output::{BAD, Format, GOOD, Out};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::{Netlist, Port};
use crate::report::{Column, Sheet, escape};
use crate::text::extension;
use crate::verify;
use crate::verify::rows::{self, Mismatch, Values};

/// Check circuits against rows of inputs and expected outputs
///
/// With no --vectors, a Digital file is checked against its own test cases.
#[derive(Args)]
#[command(after_help = "Example:\n  carrychain test circuits/full_adder.v --vectors circuits/full_adder.csv")]
pub(super) struct Test {
    /// Files or recipes; each gets its own result
    #[arg(required = true, value_name = "CIRCUIT")]
    circuits: Vec<PathBuf>,
    #[command(flatten)]
    sources: Sources,
    #[command(flatten)]
    vectors: Vectors,
    #[command(flatten)]
    options: batch::Options,
}

#[derive(Serialize)]
struct Record<'a> {
    circuit: &'a str,
    #[serde(flatten)]
    outcome: &'a rows::Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(flatten)]
    remarks: &'a Remarks,
}

/// A row per wrong output.
pub(super) fn mismatches(netlist: &Netlist, failures: &[Mismatch], [wanted, got]: [&str; 2], as_text: bool) -> Sheet {
    // The names are the columns', and need not be ports': some are paired by role, and some are probes.
    let inputs: Vec<&str> = match failures.first() {
        Some(failure) => failure.inputs.keys().map(String::as_str).collect(),
        None => netlist.inputs().map(Port::name).collect(),
    };
    let mut sheet = Sheet::new(["line"].into_iter().chain(inputs.iter().copied()).chain(["output", wanted, got]));
    let show = |name: &str, values: &Values| {
        let bits = &values[name];
        match netlist.ports().find(|port| as_text && port.name() == name && port.width() == bits.len()) {
            Some(port) => port.show(bits),
            None => bits.to_string(),
        }
    };
    for failure in failures {
        let start =
            || [failure.line.to_string()].into_iter().chain(inputs.iter().map(|name| show(name, &failure.inputs)));
        match &failure.oscillation {
            Some(_) => sheet.row(start().chain(["", "", "never settles"].map(String::from))),
            None => {
                for name in failure.wrong_outputs() {
                    sheet.row(start().chain([name.into(), show(name, &failure.expected), show(name, &failure.actual)]));
                }
            }
        }
    }
    sheet
}

fn describe(failure: &Mismatch) -> String {
    let list =
        |values: &Values| values.iter().map(|(name, bits)| format!("{name}={bits}")).collect::<Vec<_>>().join(" ");
    let fault = failure
        .oscillation
        .clone()
        .unwrap_or_else(|| format!("expected {}, got {}", list(&failure.expected), list(&failure.actual)));
    format!("line {}: {}: {fault}", failure.line, list(&failure.inputs))
}

fn counted(outcome: &rows::Outcome) -> String {
    let rows::Outcome { passed, failed, timed_out, .. } = outcome;
    let cut = if *timed_out { " before time ran out" } else { "" };
    format!("{} of {} failed{cut}", words::grouped(failed), words::count(passed + failed, "row"))
}

/// The error or the count of rows; nothing if the remarks say why no row was reached.
fn summary(report: &Report<Test>) -> String {
    let outcome = &report.finding;
    match &report.error {
        Some(error) => super::wording::line(error),
        None if outcome.passed + outcome.failed == 0 && report.remarks.cut_short.is_some() => String::new(),
        None => counted(outcome),
    }
}

impl Test {
    pub fn run(self, out: &mut Out) -> Outcome {
        self.sources.require_use_for_top(&self.circuits)?;
        Batch {
            circuits: self.circuits.clone(),
            sources: self.sources.clone(),
            options: self.options.clone(),
            examiner: self,
        }
        .run(out)
    }
}

impl Examiner for Test {
    const NAME: &'static str = "test";
    type Standard = Option<Rereadable>;
    type Finding = rows::Outcome;

    fn standard_file(&self) -> Option<&Path> {
        self.vectors.vectors.as_deref()
    }

    fn standard(&self, kept_at: Option<&Path>, _: &Context) -> Result<Option<Rereadable>> {
        match self.standard_file().zip(kept_at) {
            Some((given, copy)) => Ok(Some(Rereadable::kept_at(given, copy))),
            None => self.vectors.source(),
        }
    }

    fn examine(
        &self,
        netlist: &Netlist,
        source: &Option<Rereadable>,
        context: &Context,
        so_far: &dyn Fn(rows::Outcome),
    ) -> Result<rows::Outcome> {
        let circuit = context.circuit;
        let vectors = match source {
            Some(source) => self.vectors.of(source),
            None if extension(circuit) == "dig" => verify::Vectors::new(circuit),
            None => {
                let error = Diagnostic::new(format!("there is nothing to test {} against", circuit.display()));
                return Err(error.help("give `--vectors FILE`"));
            }
        };
        vectors.check_by(context.end, netlist, &mut |warning| context.warn(&warning), so_far)
    }

    fn nothing_found() -> rows::Outcome {
        rows::Outcome { timed_out: true, ..rows::Outcome::default() }
    }

    fn status(outcome: &rows::Outcome) -> Status {
        match outcome.failed {
            0 if outcome.timed_out => Status::Unknown,
            0 => Status::Fine,
            _ => Status::Failed,
        }
    }

    fn columns(&self) -> Vec<Column> {
        vec![Column::words("result"), Column::numbers("passed"), Column::numbers("failed"), Column::words("detail")]
    }

    fn cells(&self, report: &Report<Test>) -> Vec<String> {
        let outcome = &report.finding;
        let (result, detail) = match report.status() {
            Status::Fine => ("passed", String::new()),
            Status::Failed => ("failed", outcome.failures.first().map(describe).unwrap_or_default()),
            Status::BadInput => ("error", summary(report)),
            Status::Unknown => ("unknown", summary(report)),
        };
        vec![result.into(), outcome.passed.to_string(), outcome.failed.to_string(), report.remarks.after(&detail)]
    }

    fn json(&self, report: &Report<Test>) -> serde_json::Result<String> {
        let error = report.error.as_ref().map(super::wording::line);
        let outcome = if error.is_some() { &rows::Outcome::default() } else { &report.finding };
        serde_json::to_string_pretty(&Record { circuit: &report.circuit, outcome, error, remarks: &report.remarks })
    }

    fn case(&self, report: &Report<Test>) -> Case {
        Case {
            name: report.circuit.clone(),
            status: report.status(),
            summary: report.remarks.after(&summary(report)),
            details: report.finding.failures.iter().map(|failure| describe(failure) + "\n").collect(),
        }
    }

    fn print_in_full(&self, report: &Report<Test>, out: &mut Out) -> io::Result<()> {
        let name = escape::plain(&report.circuit);
        let outcome = &report.finding;
        if let Some(netlist) = report.netlist.as_ref().filter(|_| outcome.failed > 0) {
            mismatches(netlist, &outcome.failures, ["expected", "actual"], true).print(Format::Text, out)?;
        }
        let result = match report.status() {
            Status::BadInput => return Ok(()),
            Status::Fine => format!("{}, {}", out.paint(GOOD, "passed"), words::count(outcome.passed, "row")),
            Status::Failed => out.paint(BAD, counted(outcome)),
            Status::Unknown => out.paint(BAD, escape::plain(&report.remarks.after(&summary(report)))),
        };
        out.line(format!("{name}: {result}"))
    }
}
