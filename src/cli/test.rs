//! `carrychain test`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use serde::Serialize;

use super::arguments::{Sources, Vectors, seconds};
use super::failure::{Failure, Outcome, Status, warn};
use super::files::{NewFile, Rereadable};
use super::junit::{self, Case};
use super::output::{BAD, Format, FormatArg, GOOD, Out};
use super::sheet::Sheet;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::format::digital::TestCases;
use crate::format::vectors::Row;
use crate::format::{cell, extension};
use crate::netlist::{Netlist, Port};
use crate::verify::rows::{self, Checker, Mismatch, Values};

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
    /// Give up on a circuit after this many seconds
    #[arg(long, value_name = "S", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Also write the results to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

#[derive(Serialize)]
struct Report {
    circuit: String,
    #[serde(flatten)]
    outcome: rows::Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

/// A row per wrong output.
pub(super) fn mismatches(netlist: &Netlist, failures: &[Mismatch], [wanted, got]: [&str; 2], as_text: bool) -> Sheet {
    let mut sheet =
        Sheet::new(["line"].into_iter().chain(netlist.inputs().map(Port::name)).chain(["output", wanted, got]));
    let show = |port: &Port, values: &Values| {
        if as_text { port.show(&values[port.name()]) } else { values[port.name()].to_string() }
    };
    for failure in failures {
        let start =
            || [failure.line.to_string()].into_iter().chain(netlist.inputs().map(|port| show(port, &failure.inputs)));
        match &failure.oscillation {
            Some(_) => sheet.row(start().chain(["", "", "never settles"].map(String::from))),
            None => netlist.outputs().filter(|port| failure.expected.contains_key(port.name())).for_each(|port| {
                sheet.row(start().chain([
                    port.name().into(),
                    show(port, &failure.expected),
                    show(port, &failure.actual),
                ]));
            }),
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

impl Report {
    fn status(&self) -> Status {
        match (&self.error, self.outcome.failed) {
            (Some(_), _) => Status::BadInput,
            (None, 0) if self.outcome.timed_out => Status::Unknown,
            (None, 0) => Status::Fine,
            (None, _) => Status::Failed,
        }
    }

    fn case(&self) -> Case<'_> {
        let rows::Outcome { passed, failed, failures, timed_out } = &self.outcome;
        let cut = if *timed_out { " before time ran out" } else { "" };
        let counted = || format!("{} of {} failed{cut}", words::grouped(failed), words::count(passed + failed, "row"));
        let details = failures.iter().map(|failure| describe(failure) + "\n").collect();
        Case {
            name: &self.circuit,
            status: self.status(),
            summary: self.error.clone().unwrap_or_else(counted),
            details,
        }
    }
}

impl Test {
    pub fn run(self, out: &mut Out) -> Outcome {
        let inputs = self.circuits.iter().chain(&self.sources.with).chain(&self.vectors.vectors);
        let junit = self.junit.as_deref().map(|path| NewFile::create(path, inputs)).transpose()?;
        let (source, format) = (self.vectors.source()?, self.format.format);
        let in_full = format == Format::Text && self.circuits.len() == 1;
        let mut reports = Vec::new();
        for path in &self.circuits {
            let circuit = path.display().to_string();
            reports.push(match self.check(path, source.as_ref()) {
                Ok((netlist, outcome)) => {
                    if in_full && outcome.failed > 0 {
                        mismatches(&netlist, &outcome.failures, ["expected", "actual"], true).print(format, out)?;
                    }
                    Report { circuit, outcome, error: None }
                }
                Err(error) => {
                    let message = error.to_string();
                    Failure::from(error).report();
                    Report { circuit, outcome: rows::Outcome::default(), error: Some(message) }
                }
            });
        }
        if let Some(mut file) = junit {
            junit::write("test", &reports.iter().map(Report::case).collect::<Vec<_>>(), &mut file)?;
            file.commit()?;
        }
        match (format, &reports[..]) {
            (Format::Json, _) => out.json(&reports)?,
            (Format::Text, [report]) => {
                let name = cell::plain(&report.circuit);
                match report.status() {
                    Status::Fine => out.line(format!(
                        "{name}: {}, {}",
                        out.paint(GOOD, "passed"),
                        words::count(report.outcome.passed, "row")
                    ))?,
                    Status::Failed | Status::Unknown => {
                        out.line(format!("{name}: {}", out.paint(BAD, report.case().summary)))?
                    }
                    _ => {}
                }
            }
            _ => {
                let mut sheet = Sheet::new(["circuit", "result", "passed", "failed", "detail"]);
                for report in &reports {
                    let Report { circuit, outcome, error } = report;
                    let detail = error.clone().or_else(|| outcome.failures.first().map(describe));
                    let detail =
                        detail.or_else(|| outcome.timed_out.then(|| report.case().summary)).unwrap_or_default();
                    let result = ["passed", "failed", "error", "unknown"][report.status() as usize];
                    sheet.row([circuit, result, &outcome.passed.to_string(), &outcome.failed.to_string(), &detail]);
                }
                sheet.print(format, out)?;
            }
        }
        Ok(Status::of_all(reports.iter().map(Report::status)))
    }

    fn check(&self, circuit: &Path, source: Option<&Rereadable>) -> Result<(Netlist, rows::Outcome)> {
        let (deadline, netlist) = (Instant::now() + self.timeout, self.sources.load(circuit)?);
        let mut checker = Checker::new(&netlist);
        let mut check = |row: &Row| {
            checker.outcome.timed_out = Instant::now() > deadline;
            !checker.outcome.timed_out && (checker.check(row), true).1
        };
        match source.map_or(circuit, |source| &source.path) {
            path if extension(path) == "dig" => {
                let cases = TestCases::read(path)?;
                require_outputs(&netlist, &path.display().to_string(), &cases.columns())
                    .or_else(|error| cases.for_each(&netlist, |_| false).and(Err(error)))?;
                cases.for_each(&netlist, check)?;
            }
            _ => {
                let source = source.ok_or_else(|| {
                    Diagnostic::new(format!("there is nothing to test {} against", circuit.display()))
                        .help("give `--vectors FILE`")
                })?;
                let file = self.vectors.open(source, &netlist, &[])?;
                require_outputs(&netlist, &source.name, &file.outputs().map(Port::name).collect())?;
                file.for_each::<Diagnostic>(|row| Ok(check(row)))?;
            }
        }
        let outcome = checker.outcome;
        if outcome.passed + outcome.failed == 0 && !outcome.timed_out {
            return Err(Diagnostic::new(format!("the tests of {} have no rows", circuit.display())));
        }
        Ok((netlist, outcome))
    }
}

/// Warns of the outputs that the file `name` does not check, and fails if that is all of them.
fn require_outputs(netlist: &Netlist, name: &str, checked: &foldhash::HashSet<&str>) -> Result<()> {
    let unchecked: Vec<&str> = netlist.outputs().map(Port::name).filter(|name| !checked.contains(name)).collect();
    if unchecked.len() == netlist.outputs().len() {
        let error = Diagnostic::new(format!("{name} has no column for an output, so it checks nothing"));
        return Err(error.help(format!("the outputs are {}", words::list(unchecked))));
    }
    if !unchecked.is_empty() {
        warn(&Diagnostic::new(format!("{name} does not check {}", words::list(unchecked))));
    }
    Ok(())
}
