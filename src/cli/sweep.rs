//! `carrychain sweep`.

use std::io;

use clap::Args;
use indexmap::IndexMap;
use serde::Serialize;

use super::arguments::{Circuit, DelaysArg, Vectors};
use super::failure::{Outcome, Status};
use super::output::{BOLD, Format, FormatArg, Out, Progress};
use crate::analysis::sweep::{self, Counts};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::Netlist;
use crate::number::Trit;
use crate::report::Sheet;
use crate::sim::batch::timed::{Activity, Timed};
use crate::sim::batch::{InstructionSet, LANES, Listed, Outputs, Stimulus};

/// Run every input, or many, and count the ones at each output
#[derive(Args)]
#[command(
    after_help = "Examples:\n  carrychain sweep twos:8\n  carrychain sweep adder:64:kogge-stone --random 1e6 --seed 7 --timed"
)]
pub(super) struct Sweep {
    #[command(flatten)]
    circuit: Circuit,
    /// Run this many random vectors, such as 1000000 or 1e6
    #[arg(long, value_name = "N", value_parser = amount, conflicts_with = "vectors")]
    random: Option<u64>,
    /// The same seed gives the same vectors on any machine and any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    vectors: Vectors,
    /// Simulate in time, and report settle times, transitions and glitches
    #[arg(long)]
    timed: bool,
    #[command(flatten)]
    delays: DelaysArg,
    /// How many threads to use [default: one per processor]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    format: FormatArg,
}

/// A count of vectors: `1000000`, `1,000,000` or `1e6`.
pub(super) fn amount(text: &str) -> Result<u64, String> {
    let plain = text.replace(['_', ','], "").to_lowercase();
    let (digits, power) = plain.split_once('e').unwrap_or((&plain, "0"));
    let count = || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(power.parse().ok()?)?);
    count().filter(|count| (1..=1 << 56).contains(count)).ok_or_else(|| "expected a whole number from 1 to 2^56".into())
}

/// The instruction set that `CARRYCHAIN_SIMD` names, or else the fastest.
fn instructions() -> Result<InstructionSet> {
    let Some(wanted) = std::env::var_os("CARRYCHAIN_SIMD") else { return Ok(InstructionSet::best()) };
    let available = InstructionSet::available();
    available.iter().copied().find(|set| wanted == set.name()).ok_or_else(|| {
        Diagnostic::new(format!("CARRYCHAIN_SIMD is `{}`, which this processor does not have", wanted.display()))
            .help(format!("it has {}", words::list(available.iter().map(|set| set.name()))))
    })
}

#[derive(Serialize)]
struct Report<'a> {
    vectors: u64,
    ones: IndexMap<&'a str, &'a [u64]>,
    /// How often each bit was x, if any ever was.
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown: Option<IndexMap<&'a str, &'a [u64]>>,
    #[serde(flatten)]
    activity: Option<&'a Activity>,
}

impl Sweep {
    pub fn run(self, out: &mut Out) -> Outcome {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread().build_global();
            pool.map_err(|error| Diagnostic::new(format!("cannot start {threads} threads: {error}")))?;
        }
        let netlist = self.circuit.load()?;
        let mut outputs = Outputs::of(&netlist)?;
        outputs.program.instructions = instructions()?;
        if !self.timed && self.delays.is_given() {
            return Err(Diagnostic::new("delays matter only with `--timed`").into());
        }
        let mut timed =
            self.timed.then(|| Timed::new(&netlist, &self.delays.of(&netlist), outputs.program.instructions));
        let mut counts = Counts::default();
        self.stimuli(&netlist, |stimulus, progress| {
            let advance = |vectors: u64| progress.advance(vectors);
            timed.iter_mut().for_each(|timed| timed.run(stimulus, &advance));
            let more = sweep::count(&outputs, stimulus, if self.timed { &|_| {} } else { &advance });
            counts = more.merge(std::mem::take(&mut counts));
        })?;
        self.print(&netlist, &counts, timed.as_ref().map(|timed| &timed.activity), out)?;
        Ok(Status::Fine)
    }

    /// Hands over the vectors that were asked for; those of a file, a portion at a time.
    fn stimuli(&self, netlist: &Netlist, mut run: impl FnMut(&Stimulus, &Progress)) -> Result<()> {
        let Some(source) = self.vectors.source()? else {
            let random = self.random.map(|count| Stimulus::random(netlist, count, self.seed));
            let stimulus = random.map_or_else(|| sweep::every_input(netlist), Ok)?;
            run(&stimulus, &Progress::new(stimulus.count()));
            return Ok(());
        };
        let vectors = self.vectors.of(&source);
        let file = vectors.table(netlist, &[])?;
        let (progress, mut listed, mut left) = (Progress::new(file.rows), Listed::default(), file.rows);
        let portion = LANES * (4096 / (netlist.input_bits() + 1)).clamp(1, 32);
        file.for_each(|row| {
            if row.inputs.contains(&Trit::X) {
                return Err(file.fault(row.line, "`sweep` takes only 0 and 1 as inputs").help("`sim` takes x"));
            }
            listed.push(&row.inputs);
            left -= 1;
            if listed.count() == portion || left == 0 {
                run(&Stimulus::Listed(std::mem::take(&mut listed)), &progress);
            }
            Ok(true)
        })
    }

    fn print(&self, netlist: &Netlist, counts: &Counts, activity: Option<&Activity>, out: &mut Out) -> io::Result<()> {
        let (format, any_unknown) = (self.format.format, counts.unknown.iter().any(|&count| count > 0));
        if format == Format::Json {
            let [ones, unknown] = [&counts.ones[..], &counts.unknown[..]].map(|mut bits| {
                netlist.outputs().filter_map(|port| Some((port.name(), bits.split_off(..port.width())?))).collect()
            });
            return out.json(&Report {
                vectors: counts.vectors,
                ones,
                unknown: any_unknown.then_some(unknown),
                activity,
            });
        }
        let number = |count: u64| if format == Format::Text { words::grouped(count) } else { count.to_string() };
        if let (Some(activity), Format::Csv | Format::Markdown) = (activity, format) {
            return measures(netlist, counts, activity).print(format, out);
        }
        let mut sheet = Sheet::new(["output", "ones", "share", "unknown", "vectors"]);
        for (name, ones, unknown) in by_bit(netlist, counts) {
            let share = format!("{:.6}", ones as f64 / counts.vectors as f64);
            let [unknown, vectors] = [(any_unknown, unknown), (format != Format::Text, counts.vectors)]
                .map(|(shown, count)| if shown { number(count) } else { String::new() });
            sheet.row([name, number(ones), share, unknown, vectors]);
        }
        if format == Format::Text {
            out.line(out.paint(BOLD, words::count(counts.vectors, "vector")))?;
            out.line("")?;
        }
        sheet.without_empty_columns().print(format, out)?;
        activity.map_or(Ok(()), |activity| describe(activity, out))
    }
}

/// Each output bit's name, and how often it was 1 and x.
fn by_bit(netlist: &Netlist, counts: &Counts) -> impl Iterator<Item = (String, u64, u64)> {
    let names = netlist.outputs().flat_map(|port| (0..port.width()).map(|offset| port.bit_name(offset)));
    names.zip(&counts.ones).zip(&counts.unknown).map(|((name, &ones), &unknown)| (name, ones, unknown))
}

/// A timed sweep as one table.
fn measures(netlist: &Netlist, counts: &Counts, activity: &Activity) -> Sheet {
    let mut sheet = Sheet::new(["measure", "name", "value"]);
    let mut row = |measure: &str, name: &str, value: &dyn ToString| sheet.row([measure, name, &value.to_string()]);
    row("vectors", "", &counts.vectors);
    row("transitions", "", &activity.transitions);
    row("glitches", "", &activity.glitches);
    row("settle", "mean", &activity.settle.mean());
    row("settle", "max", &activity.settle.max());
    activity.settle.0.iter().for_each(|(time, vectors)| row("histogram", &time.to_string(), vectors));
    for (name, ones, unknown) in by_bit(netlist, counts) {
        row("ones", &name, &ones);
        if unknown > 0 {
            row("unknown", &name, &unknown);
        }
    }
    sheet
}

fn describe(activity: &Activity, out: &mut Out) -> io::Result<()> {
    const BAR: u64 = 40;
    let Activity { transitions, glitches, settle } = activity;
    let each = |count: u64| format!("{} ({:.2} per vector)", words::grouped(count), settle.per_vector(count));
    out.line(format!(
        "\nFrom the second vector on:\ntransitions  {}\nglitches     {}",
        each(*transitions),
        each(*glitches)
    ))?;
    out.line(format!("settle time  {:.2} on average, {} at most\n", settle.mean(), settle.max()))?;
    let (mut sheet, most) =
        (Sheet::new(["settled after", "vectors", ""]), settle.0.values().copied().max().unwrap_or(1));
    for (&time, &vectors) in &settle.0 {
        sheet.row([words::grouped(time), words::grouped(vectors), "#".repeat((BAR * vectors).div_ceil(most) as usize)]);
    }
    sheet.print(Format::Text, out)
}
