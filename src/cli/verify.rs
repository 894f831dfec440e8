//! `carrychain verify`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::arguments::{Sources, seconds};
use super::failure::{Failure, Outcome, Status, warn};
use super::files::NewFile;
use super::junit::{self, Case};
use super::output::{Format, FormatArg, Out};
use super::sheet::Sheet;
use super::verdict;
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::Netlist;
use crate::verify::{Check, Method, Verdict, Verification};

/// Prove circuits right, or show the input that breaks them and the gate to fix
///
/// With neither --against nor --spec, what each circuit is meant to be is worked out from its ports and behaviour.
#[derive(Args)]
#[command(after_help = "Examples:\n  carrychain verify circuits/twos8.v\n  \
    carrychain verify adder:64:kogge-stone --spec \"{cout, s} = a + b + cin\"\n  \
    carrychain verify circuits/ones4.v --against ones:4")]
pub(super) struct Verify {
    /// Files or recipes; each gets its own verdict
    #[arg(required = true, value_name = "CIRCUIT")]
    circuits: Vec<PathBuf>,
    #[command(flatten)]
    sources: Sources,
    /// A file or recipe that each circuit must equal
    #[arg(long, value_name = "CIRCUIT", conflicts_with = "spec")]
    against: Option<PathBuf>,
    /// The module or circuit to take from that file [default: its top, or else the one that --top names]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_top: Option<String>,
    /// Pair the bits of the two circuits in declared order, not by name
    #[arg(long, requires = "against", conflicts_with = "map")]
    by_position: bool,
    /// Pair ports by hand: x=a for the circuit's x and the other's a, cin=0 to tie an input, v= to drop an output
    #[arg(long, value_name = "PORT=OTHER,...", value_delimiter = ',', value_parser = pair, requires = "against")]
    map: Vec<(String, String)>,
    /// What outputs must be, as a Verilog assignment; may be repeated
    #[arg(long, value_name = "OUTPUTS = EXPR")]
    spec: Vec<String>,
    /// Count only the inputs on which this Verilog expression holds; may be repeated
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Measure the error of an approximate circuit
    #[arg(long)]
    metrics: bool,
    /// Give up on a circuit after this many seconds
    #[arg(long, value_name = "S", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Prove by one method alone
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// Also write the verdicts to this file as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Auto,
    Simulation,
    Bdd,
    Sat,
}

fn pair(text: &str) -> Result<(String, String), String> {
    text.split_once('=')
        .map(|(own, other)| (own.trim().into(), other.trim().into()))
        .ok_or_else(|| "write it like `x=a`".into())
}

#[derive(Serialize)]
struct Report {
    circuit: String,
    #[serde(flatten)]
    found: Found,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Found {
    Checked {
        #[serde(flatten)]
        verification: Box<Verification>,
        /// The command that shows the failure.
        reproduce: Option<String>,
    },
    Error {
        verdict: &'static str,
        error: String,
    },
}

/// `text` as one word of a POSIX shell.
pub(super) fn quoted(text: &str) -> String {
    match text.chars().all(|c| c.is_alphanumeric() || "_-./:=,+".contains(c)) {
        true => text.into(),
        false if text.contains(['$', '!', '`', '"', '\\']) => format!("'{}'", text.replace('\'', r"'\''")),
        false => format!("\"{text}\""),
    }
}

impl Report {
    fn case(&self) -> Case<'_> {
        let (status, summary, details) = match &self.found {
            Found::Error { error, .. } => (Status::BadInput, error.clone(), String::new()),
            Found::Checked { verification, reproduce } => {
                let status = [Status::Fine, Status::Failed, Status::Unknown][verification.verdict as usize];
                (status, verdict::summary(verification), reproduce.clone().unwrap_or_default())
            }
        };
        Case { name: &self.circuit, status, summary, details }
    }
}

impl Verify {
    pub fn run(self, out: &mut Out) -> Outcome {
        let inputs = self.circuits.iter().chain(&self.sources.with).chain(&self.against);
        let junit = self.junit.as_deref().map(|path| NewFile::create(path, inputs)).transpose()?;
        let reference = self.against.as_deref().map(|path| self.reference(path)).transpose()?;
        let method = [Method::Auto, Method::Simulation, Method::Bdd, Method::Sat][self.method as usize];
        let mut check = reference.iter().fold(Check::new().timeout(self.timeout).method(method), Check::against);
        check = self.spec.iter().fold(check, |check, spec| check.spec(spec));
        check = self.assume.iter().fold(check, |check, condition| check.assume(condition));
        check = self.map.iter().fold(check, |check, (own, other)| check.map(own, other));
        check = if self.by_position { check.by_position() } else { check };
        check = if self.metrics { check.with_metrics() } else { check };

        let in_full = self.format.format == Format::Text && self.circuits.len() == 1;
        let mut reports = Vec::new();
        for path in &self.circuits {
            let circuit = path.display().to_string();
            let found = match self.sources.load(path).and_then(|netlist| Ok((check.run(&netlist)?, netlist))) {
                Ok((verification, netlist)) => {
                    verification.warnings.iter().for_each(warn);
                    let reproduce =
                        (verification.verdict == Verdict::Refuted).then(|| self.reproduce(&circuit, &verification));
                    if in_full {
                        verdict::print(&circuit, &netlist, &verification, reproduce.as_deref(), out)?;
                    }
                    Found::Checked { verification: Box::new(verification), reproduce }
                }
                Err(error) => {
                    let found = Found::Error { verdict: "error", error: error.to_string() };
                    let is_anonymous = self.circuits.len() > 1 && !error.to_string().contains(&circuit);
                    Failure::from(if is_anonymous { error.about(&circuit) } else { error }).report();
                    found
                }
            };
            reports.push(Report { circuit, found });
        }
        let cases: Vec<Case> = reports.iter().map(Report::case).collect();
        if let Some(mut file) = junit {
            junit::write("verify", &cases, &mut file)?;
            file.commit()?;
        }
        match self.format.format {
            Format::Json => out.json(&reports)?,
            _ if in_full => {}
            format => self.list(&reports, format, out)?,
        }
        Ok(Status::of_all(cases.iter().map(|case| case.status)))
    }

    fn reference(&self, path: &Path) -> Result<Netlist> {
        let sources = |top: &Option<String>| Sources { top: top.clone(), with: Vec::new() };
        let loaded = sources(&self.against_top).load(path).or_else(|error| match self.against_top {
            None if self.sources.top.is_some() || !self.sources.with.is_empty() => self.sources.load(path),
            _ => Err(error),
        });
        loaded.map_err(|error: Diagnostic| error.about("`--against`"))
    }

    fn reproduce(&self, circuit: &str, verification: &Verification) -> String {
        let top = self.sources.top.iter().map(|top| format!("--top {}", quoted(top)));
        let with = self.sources.with.iter().map(|file| format!("--with {}", quoted(&file.display().to_string())));
        let inputs = verification.counterexample().map(|(name, bits)| quoted(&format!("{name}={bits}")));
        ["carrychain sim".into(), quoted(circuit)]
            .into_iter()
            .chain(top)
            .chain(with)
            .chain(inputs)
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn list(&self, reports: &[Report], format: Format, out: &mut Out) -> io::Result<()> {
        let metrics = [
            "error_rate",
            "mean_absolute_error",
            "worst_case_error",
            "mean_squared_error",
            "mean_relative_error",
            "sampled",
        ];
        let metrics = if self.metrics { &metrics[..] } else { &[] };
        let mut sheet =
            Sheet::new(["circuit", "verdict"].iter().chain(metrics).chain(&["detail", "unchecked", "assumed"]));
        for report in reports {
            let case = report.case();
            let found = if let Found::Checked { verification, .. } = &report.found { Some(verification) } else { None };
            let mut cells =
                vec![report.circuit.clone(), ["proved", "refuted", "error", "unknown"][case.status as usize].into()];
            if let Some(figures) = found.and_then(|found| found.metrics.as_ref()).map(|metrics| metrics.figures()) {
                cells.extend(figures.map(|(_, figure)| verdict::number(figure.value)));
                let sampled = figures
                    .iter()
                    .filter_map(|(name, figure)| Some(format!("{name} {}", verdict::interval(figure.interval?))));
                cells.push(sampled.collect::<Vec<_>>().join("; "));
            }
            cells.resize(2 + metrics.len(), String::new());
            let unchecked =
                found.filter(|found| !found.unchecked.is_empty()).map(|found| words::list(&found.unchecked));
            let assumed = found.filter(|found| found.inferred.is_some());
            let assumed = assumed.map(|found| {
                let conditions = found.assumptions.iter().map(|text| format!("if {text}"));
                found.specs.iter().cloned().chain(conditions).collect::<Vec<_>>().join("; ")
            });
            sheet.row(cells.into_iter().chain([
                case.summary,
                unchecked.unwrap_or_default(),
                assumed.unwrap_or_default(),
            ]));
        }
        if format == Format::Csv { sheet } else { sheet.without_empty_columns() }.print(format, out)
    }
}
