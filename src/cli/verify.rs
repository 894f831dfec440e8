//! `carrychain verify`.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::arguments::Sources;
use super::batch::{self, Batch, Context, Examiner, Remarks, Report};
use super::failure::{Outcome, Status};
use super::files::NewFile;
use super::junit::Case;
use super::output::Out;
use super::repair::PatchArg;
use super::report::ReportArg;
use super::verdict;
use crate::diagnostic::{Result, words};
use crate::netlist::Netlist;
use crate::report::escape::shell as quoted;
use crate::report::{Column, Presence};
use crate::verify::{Check, Method, Verdict, Verification};

const METRICS: [&str; 5] =
    ["error_rate", "mean_absolute_error", "worst_case_error", "mean_squared_error", "mean_relative_error"];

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
    /// With neither --against nor --spec, the encoding that each circuit is meant to work in [default: any]
    #[arg(long, value_parser = super::arguments::encodings(), conflicts_with_all = ["against", "spec"])]
    encoding: Option<crate::number::Encoding>,
    /// Measure the error of an approximate circuit
    #[arg(long)]
    metrics: bool,
    /// Prove by one method alone
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    #[command(flatten)]
    report: ReportArg,
    #[command(flatten)]
    patch: PatchArg,
    #[command(flatten)]
    options: batch::Options,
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
struct Record<'a> {
    circuit: &'a str,
    #[serde(flatten)]
    found: Found<'a>,
    #[serde(flatten)]
    remarks: &'a Remarks,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Found<'a> {
    Checked {
        #[serde(flatten)]
        verification: &'a Verification,
        /// The command that shows the failure.
        reproduce: Option<String>,
    },
    Error {
        verdict: &'static str,
        error: String,
    },
}

fn summary(report: &Report<Verify>) -> String {
    let result = match &report.error {
        Some(error) => super::wording::line(error),
        None if report.finding.tried.is_empty() && report.remarks.cut_short.is_some() => String::new(),
        None => verdict::summary(&report.finding),
    };
    report.remarks.after(&result)
}

impl Verify {
    pub fn run(self, out: &mut Out) -> Outcome {
        self.report.require_fit_for(&self.circuits)?;
        let reference_without_top = self.against.iter().filter(|_| self.against_top.is_none());
        self.sources.require_use_for_top(self.circuits.iter().chain(reference_without_top))?;
        self.reference_sources().require_use_for_top(&self.against).map_err(|error| error.about("`--against`"))?;
        self.patch.require_fit_for(self.circuits.len(), self.circuits.iter().chain(&self.against))?;
        let (circuits, sources, options) = (self.circuits.clone(), self.sources.clone(), self.options.clone());
        Batch { circuits, sources, options, examiner: self }.run(out)
    }

    fn reference_sources(&self) -> Sources {
        self.sources.for_reference(self.against_top.clone())
    }

    fn check<'a>(&self, reference: Option<&'a Netlist>) -> Check<'a> {
        let method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Simulation => Method::Simulation,
            MethodName::Bdd => Method::Bdd,
            MethodName::Sat => Method::Sat,
        };
        let mut check = Check::new().timeout(self.options.timeout).method(method);
        check = self.encoding.into_iter().fold(check, Check::encoding);
        check = reference.into_iter().fold(check, Check::against);
        check = self.spec.iter().fold(check, |check, spec| check.spec(spec));
        check = self.assume.iter().fold(check, |check, condition| check.assume(condition));
        check = self.map.iter().fold(check, |check, (own, other)| check.map(own, other));
        check = if self.by_position { check.by_position() } else { check };
        if self.metrics { check.with_metrics() } else { check }
    }

    /// The command that shows the failure, if there is one.
    fn reproduce(&self, report: &Report<Verify>) -> Option<String> {
        if report.finding.verdict != Verdict::Refuted {
            return None;
        }
        let mut words = vec!["carrychain sim".into(), quoted(&report.circuit)];
        words.extend(report.remarks.top.iter().map(|top| format!("--top {}", quoted(top))));
        words.extend(self.sources.words(quoted));
        words.extend(report.finding.counterexample().map(|(name, bits)| quoted(&format!("{name}={bits}"))));
        Some(words.join(" "))
    }
}

impl Examiner for Verify {
    const NAME: &'static str = "verify";
    const TAKES_EACH_TOP: bool = true;
    type Standard = Option<Netlist>;
    type Finding = Verification;

    fn standard_file(&self) -> Option<&Path> {
        self.against.as_deref()
    }

    fn standard(&self, kept_at: Option<&Path>, context: &Context) -> Result<Option<Netlist>> {
        let Some(path) = &self.against else { return Ok(None) };
        let mut loaded = context.load(&self.reference_sources(), path, kept_at);
        let may_share_sources = self.sources.has_own_choices();
        if loaded.is_err() && self.against_top.is_none() && may_share_sources {
            loaded = context.load(&self.sources, path, kept_at);
        }
        loaded.map(Some).map_err(|error| error.about("`--against`"))
    }

    fn examine(
        &self,
        circuit: &Netlist,
        reference: &Option<Netlist>,
        context: &Context,
        so_far: &dyn Fn(Verification),
    ) -> Result<Verification> {
        let found = self.check(reference.as_ref()).run_until(circuit, context.end, so_far)?;
        found.warnings.iter().for_each(|warning| context.warn(warning));
        self.patch.write(&found, reference.iter().chain([circuit]))?.inspect(|warning| context.warn(warning));
        Ok(found)
    }

    fn nothing_found() -> Verification {
        Verification::unknown()
    }

    fn status(found: &Verification) -> Status {
        match found.verdict {
            Verdict::Proved => Status::Fine,
            Verdict::Refuted => Status::Failed,
            Verdict::Unknown => Status::Unknown,
        }
    }

    fn columns(&self) -> Vec<Column> {
        const USUAL_DETAIL: &str = "by exhaustive simulation";
        let if_used = |column: Column| Column { presence: Presence::IfUsed, ..column };
        let mut columns = vec![Column::words("verdict")];
        if self.metrics {
            columns.extend(METRICS.map(Column::numbers).map(if_used));
            columns.push(if_used(Column::words("sampled")));
        }
        columns.extend([
            Column { width: USUAL_DETAIL.len(), ..Column::words("detail") },
            if_used(Column::words("unchecked")),
            if_used(Column::words("assumed")),
        ]);
        columns
    }

    fn cells(&self, report: &Report<Verify>) -> Vec<String> {
        let found = &report.finding;
        let verdict = match report.status() {
            Status::Fine => "proved",
            Status::Failed => "refuted",
            Status::BadInput => "error",
            Status::Unknown => "unknown",
        };
        let mut cells = vec![verdict.to_owned()];
        if let Some(figures) = found.metrics.as_ref().map(|metrics| metrics.figures()) {
            cells.extend(figures.map(|(_, figure)| verdict::number(figure.value)));
            let sampled = figures
                .iter()
                .filter_map(|(name, figure)| Some(format!("{name} {}", verdict::interval(figure.interval?))));
            cells.push(sampled.collect::<Vec<_>>().join("; "));
        } else if self.metrics {
            cells.extend(vec![String::new(); METRICS.len() + 1]);
        }
        let unchecked = if found.unchecked.is_empty() { String::new() } else { words::list(&found.unchecked) };
        let mut assumed = Vec::new();
        if found.inferred.is_some() {
            assumed.extend(found.specs.iter().cloned());
            assumed.extend(found.assumptions.iter().map(|text| format!("if {text}")));
        }
        assumed.extend(found.pairing.iter().cloned());
        cells.extend([summary(report), unchecked, assumed.join("; ")]);
        cells
    }

    fn json(&self, report: &Report<Verify>) -> serde_json::Result<String> {
        let found = match &report.error {
            Some(error) => Found::Error { verdict: "error", error: super::wording::line(error) },
            None => Found::Checked { verification: &report.finding, reproduce: self.reproduce(report) },
        };
        serde_json::to_string_pretty(&Record { circuit: &report.circuit, found, remarks: &report.remarks })
    }

    fn case(&self, report: &Report<Verify>) -> Case {
        let details = self.reproduce(report).unwrap_or_default();
        Case { name: report.circuit.clone(), status: report.status(), summary: summary(report), details }
    }

    fn own_files(&self) -> Vec<&Path> {
        self.report.path().into_iter().collect()
    }

    fn write_files(
        &self,
        report: &Report<Verify>,
        reference: Option<&Option<Netlist>>,
        create: &dyn Fn(&Path) -> Result<NewFile>,
    ) -> Outcome<()> {
        match self.report.path() {
            Some(path) => super::report::write(report, reference.and_then(Option::as_ref), create(path)?),
            None => Ok(()),
        }
    }

    fn print_in_full(&self, report: &Report<Verify>, out: &mut Out) -> io::Result<()> {
        let Report { circuit, netlist, finding, error, remarks } = report;
        match (netlist, &remarks.cut_short) {
            _ if error.is_some() => Ok(()),
            (_, Some(why)) if finding.tried.is_empty() => verdict::print_cut_short(circuit, why, out),
            (Some(netlist), _) => verdict::print(circuit, netlist, finding, self.reproduce(report).as_deref(), out),
            (None, _) => Ok(()),
        }
    }
}
