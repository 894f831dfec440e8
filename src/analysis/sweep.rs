//! Running many vectors and counting the ones at each output.

use indexmap::IndexMap;
use serde::Serialize;

use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, words};
use crate::format::vectors::VectorFile;
use crate::limits;
use crate::netlist::Netlist;
use crate::number::Trit;
use crate::sim::Delays;
use crate::sim::batch::timed::{self, Timed};
use crate::sim::batch::{InstructionSet, LANES, Listed, Outputs, Stimulus, grain_for, in_parallel};

/// Counts of more vectors than this could overflow.
pub(crate) const MOST_VECTORS: u64 = 1 << 56;

/// Runs every input of a loop-free circuit, or many, and counts the ones at each output, as the `sweep` command does.
///
/// ```
/// use carrychain::{Delays, Recipe, Sweep};
///
/// let netlist = "adder:4:no-cin".parse::<Recipe>()?.build()?;
/// let swept = Sweep::new().run(&netlist)?;
/// // Of the 256 sums of two numbers below 16, 1 + 2 + ... + 15 reach 16.
/// assert_eq!((swept.vectors, swept.ones("cout")), (256, Some(&[120][..])));
///
/// let timed = Sweep::new().random(1_001).seed(7).timed(Delays::Unit).run(&netlist)?;
/// assert_eq!(timed.settle_times().map(|(_, vectors)| vectors).sum::<u64>(), 1_000);
/// # Ok::<(), carrychain::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    random: Option<u64>,
    seed: u64,
    delays: Option<Delays>,
    instructions: Option<InstructionSet>,
}

/// What a [`Sweep`] counted. It serialises as the command's JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Swept {
    /// How many vectors were run.
    pub vectors: u64,
    ones: ByPort,
    /// None if no bit ever was x.
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown: Option<ByPort>,
    #[serde(flatten)]
    pub(crate) totals: Option<timed::Activity>,
}

/// A count for each bit of each output, low bit first.
type ByPort = IndexMap<String, Vec<u64>>;

/// What a circuit does for one operation, on average and at worst. Each starts from the settled state of the last.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Activity {
    /// How many operations were measured.
    pub operations: u64,
    /// The mean time that it took to settle.
    pub settle_mean: f64,
    /// The longest.
    pub settle_max: u64,
    /// The mean number of changes at the outputs of gates.
    pub transitions: f64,
    /// Those of them beyond the one, or none, that a net needed.
    pub glitches: f64,
}

impl Activity {
    pub(super) fn of(totals: &timed::Activity) -> Activity {
        let timed::Activity { transitions, glitches, settle } = totals;
        Activity {
            operations: settle.0.values().sum(),
            settle_mean: settle.mean(),
            settle_max: settle.max(),
            transitions: settle.per_vector(*transitions),
            glitches: settle.per_vector(*glitches),
        }
    }
}

impl Swept {
    /// How often each bit of an output was 1, low bit first, if there is an output of this name.
    pub fn ones(&self, output: &str) -> Option<&[u64]> {
        self.ones.get(output).map(Vec::as_slice)
    }

    /// The same for x. There is nothing to give if no output ever was x.
    pub fn unknown(&self, output: &str) -> Option<&[u64]> {
        self.unknown.as_ref()?.get(output).map(Vec::as_slice)
    }

    /// What the gates did from the second vector on, if the sweep was timed.
    pub fn activity(&self) -> Option<Activity> {
        self.totals.as_ref().map(Activity::of)
    }

    /// Each time that a timed sweep took to settle, shortest first, and for how many vectors.
    pub fn settle_times(&self) -> impl Iterator<Item = (u64, u64)> {
        self.totals.iter().flat_map(|totals| &totals.settle.0).map(|(&time, &vectors)| (time, vectors))
    }
}

/// Is told how many more vectors are done, and how many there are in all.
pub(crate) type OnProgress<'a> = &'a (dyn Fn(u64, u64) + Sync);

impl Sweep {
    /// Every input, with no regard to time.
    pub fn new() -> Sweep {
        Sweep::default()
    }

    /// Runs this many random vectors, in which a decimal port holds only valid digits.
    pub fn random(self, vectors: u64) -> Sweep {
        Sweep { random: Some(vectors), ..self }
    }

    /// The same seed gives the same random vectors on any machine and any number of threads.
    pub fn seed(self, seed: u64) -> Sweep {
        Sweep { seed, ..self }
    }

    /// Also simulates in time, for settle times, transitions and glitches.
    pub fn timed(self, delays: Delays) -> Sweep {
        Sweep { delays: Some(delays), ..self }
    }

    pub(crate) fn instructions(self, instructions: InstructionSet) -> Sweep {
        Sweep { instructions: Some(instructions), ..self }
    }

    /// Runs on all of rayon's threads.
    pub fn run(&self, netlist: &Netlist) -> Result<Swept> {
        self.run_telling(netlist, &|_, _| {})
    }

    pub(crate) fn run_telling(&self, netlist: &Netlist, progress: OnProgress) -> Result<Swept> {
        let mut tally = Tally::new(self, netlist)?;
        let stimulus = match self.random {
            Some(count) => random_inputs(netlist, count, self.seed)?,
            None => every_input(netlist)?,
        };
        tally.run(&stimulus, &|more| progress(more, stimulus.count()));
        Ok(tally.finish(netlist))
    }

    /// Runs the rows of `file` in place of its own vectors, a portion at a time.
    pub(crate) fn run_file(&self, netlist: &Netlist, file: &VectorFile, progress: OnProgress) -> Result<Swept> {
        let mut tally = Tally::new(self, netlist)?;
        let portion = LANES * (4096 / (netlist.input_bits() + 1)).clamp(1, 32);
        let total = file.rows;
        let mut left = total;
        let mut listed = Listed::default();
        file.for_each(|row| {
            if row.inputs.contains(&Trit::X) {
                return Err(file.fault(row.line, "`sweep` takes only 0 and 1 as inputs").help("`sim` takes x"));
            }
            listed.push(&row.inputs);
            left -= 1;
            if listed.count() == portion || left == 0 {
                tally.run(&Stimulus::Listed(std::mem::take(&mut listed)), &|more| progress(more, total));
            }
            Ok(true)
        })?;
        Ok(tally.finish(netlist))
    }
}

/// A sweep under way.
struct Tally<'a> {
    outputs: Outputs,
    timed: Option<Timed<'a>>,
    counts: Counts,
}

impl<'a> Tally<'a> {
    fn new(sweep: &Sweep, netlist: &'a Netlist) -> Result<Tally<'a>> {
        let instructions = sweep.instructions.unwrap_or_else(InstructionSet::best);
        let mut outputs = Outputs::of(netlist)?;
        outputs.program.instructions = instructions;
        let timed = sweep.delays.as_ref().map(|delays| Timed::new(netlist, delays, instructions));
        Ok(Tally { outputs, timed, counts: Counts::default() })
    }

    fn run(&mut self, stimulus: &Stimulus, progress: &(dyn Fn(u64) + Sync)) {
        // Next to a timed run, counting takes no time.
        let more = match &mut self.timed {
            Some(timed) => {
                timed.run(stimulus, progress);
                count(&self.outputs, stimulus, &|_| {})
            }
            None => count(&self.outputs, stimulus, progress),
        };
        self.counts = more.merge(std::mem::take(&mut self.counts));
    }

    fn finish(self, netlist: &Netlist) -> Swept {
        let by_port = |mut bits: &[u64]| -> ByPort {
            let mut ports = ByPort::new();
            for port in netlist.outputs() {
                if let Some(counts) = bits.split_off(..port.width()) {
                    ports.insert(port.name().into(), counts.into());
                }
            }
            ports
        };
        let Counts { vectors, ones, unknown } = self.counts;
        let any_unknown = unknown.iter().any(|&count| count > 0);
        Swept {
            vectors,
            ones: by_port(&ones),
            unknown: any_unknown.then(|| by_port(&unknown)),
            totals: self.timed.map(|timed| timed.activity),
        }
    }
}

/// `count` random vectors, if that is a number that can be run.
pub(super) fn random_inputs(netlist: &Netlist, count: u64, seed: u64) -> Result<Stimulus> {
    if !(1..=MOST_VECTORS).contains(&count) {
        let error = Diagnostic::new("the number of random vectors must be from 1 to 2^56");
        return Err(error.of_kind(DiagnosticKind::PastLimit));
    }
    Ok(Stimulus::random(netlist, count, seed))
}

/// How often each output bit was 1, and how often x.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Counts {
    vectors: u64,
    ones: Vec<u64>,
    unknown: Vec<u64>,
}

impl Counts {
    fn merge(self, other: Counts) -> Counts {
        Counts {
            vectors: self.vectors + other.vectors,
            ones: sum(self.ones, other.ones),
            unknown: sum(self.unknown, other.unknown),
        }
    }
}

/// Adds two lists of counts, of which one may be shorter.
fn sum(a: Vec<u64>, b: Vec<u64>) -> Vec<u64> {
    let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    long.iter_mut().zip(short).for_each(|(total, count)| *total += count);
    long
}

/// Every input of `netlist`, if there are few enough.
fn every_input(netlist: &Netlist) -> Result<Stimulus> {
    let bits = netlist.input_bits();
    let limit = limits::SWEEP_INPUTS;
    if bits > limit {
        let message =
            format!("the circuit has {} input bits, and a full sweep takes at most {limit}", words::grouped(bits));
        return Err(Diagnostic::new(message).of_kind(DiagnosticKind::PastLimit).help(Advice::SampleOrProve));
    }
    Ok(Stimulus::every(netlist))
}

/// Tells `progress` of each batch of vectors as it is done.
fn count(outputs: &Outputs, stimulus: &Stimulus, progress: &(dyn Fn(u64) + Sync)) -> Counts {
    let bits = outputs.unknown.len();
    let work = |blocks: std::ops::Range<u64>| {
        let (vectors, ones) = outputs.program.machine().count(stimulus, blocks);
        progress(vectors);
        let unknown = outputs.unknown.iter().map(|result| result.map_or(0, |result| ones[result]));
        Counts { vectors, ones: ones[..bits].to_vec(), unknown: unknown.collect() }
    };
    in_parallel(stimulus.blocks(), grain_for(outputs.program.steps() + bits), work, Counts::merge)
}
