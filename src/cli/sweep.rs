//! `carrychain sweep`.

use std::io;

use clap::Args;

use super::arguments::{Circuit, DelaysArg, Vectors};
use super::failure::{Outcome, Status};
use super::output::{BOLD, Format, FormatArg, Out, Progress};
use crate::analysis::sweep::MOST_VECTORS;
use crate::analysis::{self, Swept};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::Netlist;
use crate::report::Sheet;
use crate::sim::batch::InstructionSet;
use crate::sim::batch::timed::Activity;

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
    count()
        .filter(|count| (1..=MOST_VECTORS).contains(count))
        .ok_or_else(|| "expected a whole number from 1 to 2^56".into())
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

impl Sweep {
    pub fn run(self, out: &mut Out) -> Outcome {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread().build_global();
            pool.map_err(|error| Diagnostic::new(format!("cannot start {threads} threads: {error}")))?;
        }
        let netlist = self.circuit.load()?;
        let swept = self.sweep(&netlist)?;
        match (self.format.format, &swept.totals) {
            (Format::Json, _) => out.json(&swept)?,
            (Format::Text, totals) => {
                out.line(out.paint(BOLD, words::count(swept.vectors, "vector")))?;
                out.line("")?;
                shares(&netlist, &swept, Format::Text).print(Format::Text, out)?;
                if let Some(totals) = totals {
                    describe(totals, out)?;
                }
            }
            (format, Some(totals)) => measures(&netlist, &swept, totals).print(format, out)?,
            (format, None) => shares(&netlist, &swept, format).print(format, out)?,
        }
        Ok(Status::Fine)
    }

    fn sweep(&self, netlist: &Netlist) -> Result<Swept> {
        let mut sweep = analysis::Sweep::new().seed(self.seed).instructions(instructions()?);
        if let Some(count) = self.random {
            sweep = sweep.random(count);
        }
        if self.timed {
            sweep = sweep.timed(self.delays.of(netlist));
        } else if self.delays.is_given() {
            return Err(Diagnostic::new("delays matter only with `--timed`"));
        }
        let progress = Progress::new();
        let advance = |more: u64, total: u64| progress.advance(more, total);
        match self.vectors.source()? {
            Some(source) => sweep.run_file(netlist, &self.vectors.of(&source).table(netlist, &[])?, &advance),
            None => sweep.run_telling(netlist, &advance),
        }
    }
}

/// How often one output bit was 1 and x.
struct BitCount {
    name: String,
    ones: u64,
    /// None if no bit ever was x.
    unknown: Option<u64>,
}

fn by_bit(netlist: &Netlist, swept: &Swept) -> Vec<BitCount> {
    let mut bits = Vec::new();
    for port in netlist.outputs() {
        let unknown = swept.unknown(port.name());
        for (offset, &ones) in swept.ones(port.name()).unwrap_or_default().iter().enumerate() {
            bits.push(BitCount { name: port.bit_name(offset), ones, unknown: unknown.map(|counts| counts[offset]) });
        }
    }
    bits
}

/// A row for each output bit.
fn shares(netlist: &Netlist, swept: &Swept, format: Format) -> Sheet {
    let number = |count: u64| if format == Format::Text { words::grouped(count) } else { count.to_string() };
    let vectors = if format == Format::Text { String::new() } else { number(swept.vectors) };
    let mut sheet = Sheet::new(["output", "ones", "share", "unknown", "vectors"]);
    for BitCount { name, ones, unknown } in by_bit(netlist, swept) {
        let share = format!("{:.6}", ones as f64 / swept.vectors as f64);
        sheet.row([name, number(ones), share, unknown.map(number).unwrap_or_default(), vectors.clone()]);
    }
    sheet.without_empty_columns()
}

/// A timed sweep as one table.
fn measures(netlist: &Netlist, swept: &Swept, totals: &Activity) -> Sheet {
    let mut sheet = Sheet::new(["measure", "name", "value"]);
    let mut row = |measure: &str, name: &str, value: &dyn ToString| sheet.row([measure, name, &value.to_string()]);
    row("vectors", "", &swept.vectors);
    row("transitions", "", &totals.transitions);
    row("glitches", "", &totals.glitches);
    row("settle", "mean", &totals.settle.mean());
    row("settle", "max", &totals.settle.max());
    for (time, vectors) in swept.settle_times() {
        row("histogram", &time.to_string(), &vectors);
    }
    for BitCount { name, ones, unknown } in by_bit(netlist, swept) {
        row("ones", &name, &ones);
        if let Some(unknown @ 1..) = unknown {
            row("unknown", &name, &unknown);
        }
    }
    sheet
}

fn describe(totals: &Activity, out: &mut Out) -> io::Result<()> {
    const BAR: u64 = 40;
    let Activity { transitions, glitches, settle } = totals;
    let each = |count: u64| format!("{} ({:.2} per vector)", words::grouped(count), settle.per_vector(count));
    out.line("\nFrom the second vector on:")?;
    out.line(format!("transitions  {}", each(*transitions)))?;
    out.line(format!("glitches     {}", each(*glitches)))?;
    out.line(format!("settle time  {:.2} on average, {} at most\n", settle.mean(), settle.max()))?;
    let most = settle.0.values().copied().max().unwrap_or(1);
    let mut sheet = Sheet::new(["settled after", "vectors", ""]);
    for (&time, &vectors) in &settle.0 {
        let bar = "#".repeat((BAR * vectors).div_ceil(most) as usize);
        sheet.row([words::grouped(time), words::grouped(vectors), bar]);
    }
    sheet.print(Format::Text, out)
}
