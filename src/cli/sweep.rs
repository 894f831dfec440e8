//! `carrychain sweep`.

use std::io;

use clap::Args;
use indexmap::IndexMap;
use serde::Serialize;

use super::arguments::{Circuit, Vectors};
use super::failure::{Outcome, Status};
use super::output::{BOLD, Format, FormatArg, Out, Progress};
use super::sheet::Sheet;
use crate::analysis::sweep::{self, Counts};
use crate::diagnostic::{Diagnostic, Result, words};
use crate::netlist::Netlist;
use crate::number::Trit;
use crate::sim::batch::{InstructionSet, LANES, Listed, Outputs, Stimulus};

/// Run every input, or many, and count the ones at each output
#[derive(Args)]
#[command(
    after_help = "Examples:\n  carrychain sweep twos:8\n  carrychain sweep adder:64:kogge-stone --random 1e6 --seed 7"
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
        let mut counts = Counts::default();
        self.stimuli(&netlist, |stimulus, progress| {
            counts = sweep::count(&outputs, stimulus, &|vectors| progress.advance(vectors))
                .merge(std::mem::take(&mut counts));
        })?;
        self.print(&netlist, &counts, out)?;
        Ok(Status::Fine)
    }

    /// Hands over the vectors that were asked for; those of a file, a portion at a time.
    fn stimuli(&self, netlist: &Netlist, mut run: impl FnMut(&Stimulus, &Progress)) -> Result<()> {
        let Some(source) = self.vectors.source()? else {
            let random = self.random.map(|count| Stimulus::Random { count, seed: self.seed });
            let stimulus = random.map_or_else(|| sweep::every_input(netlist), Ok)?;
            run(&stimulus, &Progress::new(stimulus.count()));
            return Ok(());
        };
        let file = self.vectors.open(&source, netlist, &[])?;
        let (progress, mut listed, mut left) = (Progress::new(file.rows), Listed::default(), file.rows);
        let portion = LANES * (4096 / (netlist.input_bits() + 1)).clamp(1, 32);
        file.for_each(|row| {
            if row.inputs.contains(&Trit::X) {
                return Err(file.fault(row.line, "`sweep` takes only 0 and 1 as inputs").help("`sim` takes x"));
            }
            listed.push(row.inputs.iter().map(|&bit| bit == Trit::One));
            left -= 1;
            if listed.count() == portion || left == 0 {
                run(&Stimulus::Listed(std::mem::take(&mut listed)), &progress);
            }
            Ok(true)
        })
    }

    fn print(&self, netlist: &Netlist, counts: &Counts, out: &mut Out) -> io::Result<()> {
        let (format, any_unknown) = (self.format.format, counts.unknown.iter().any(|&count| count > 0));
        if format == Format::Json {
            let [ones, unknown] = [&counts.ones[..], &counts.unknown[..]].map(|mut bits| {
                netlist.outputs().filter_map(|port| Some((port.name(), bits.split_off(..port.width())?))).collect()
            });
            return out.json(&Report { vectors: counts.vectors, ones, unknown: any_unknown.then_some(unknown) });
        }
        let number = |count: u64| if format == Format::Text { words::grouped(count) } else { count.to_string() };
        let mut sheet = Sheet::new(["output", "ones", "share", "unknown", "vectors"]);
        let names = netlist.outputs().flat_map(|port| (0..port.width()).map(|offset| port.bit_name(offset)));
        for ((name, &ones), &unknown) in names.zip(&counts.ones).zip(&counts.unknown) {
            let share = format!("{:.6}", ones as f64 / counts.vectors as f64);
            let [unknown, vectors] = [(any_unknown, unknown), (format != Format::Text, counts.vectors)]
                .map(|(shown, count)| if shown { number(count) } else { String::new() });
            sheet.row([name, number(ones), share, unknown, vectors]);
        }
        if format == Format::Text {
            out.line(out.paint(BOLD, words::count(counts.vectors, "vector")))?;
            out.line("")?;
        }
        sheet.without_empty_columns().print(format, out)
    }
}
