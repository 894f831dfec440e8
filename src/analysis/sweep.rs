//! Running many vectors and counting the ones at each output.

use crate::diagnostic::{Advice, Diagnostic, DiagnosticKind, Result, words};
use crate::limits;
use crate::netlist::Netlist;
use crate::sim::batch::{Outputs, Stimulus, grain_for, in_parallel};

/// How often each output bit was 1, and how often x.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub vectors: u64,
    pub ones: Vec<u64>,
    pub unknown: Vec<u64>,
}

impl Counts {
    pub fn merge(self, other: Counts) -> Counts {
        Counts {
            vectors: self.vectors + other.vectors,
            ones: sum(self.ones, other.ones),
            unknown: sum(self.unknown, other.unknown),
        }
    }
}

/// Adds two lists of counts, of which one may be shorter.
pub(crate) fn sum(a: Vec<u64>, b: Vec<u64>) -> Vec<u64> {
    let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    long.iter_mut().zip(short).for_each(|(total, count)| *total += count);
    long
}

/// Every input of `netlist`, if there are few enough.
pub(crate) fn every_input(netlist: &Netlist) -> Result<Stimulus> {
    let (bits, limit) = (netlist.input_bits(), limits::SWEEP_INPUTS);
    if bits > limit {
        let message =
            format!("the circuit has {} input bits, and a full sweep takes at most {limit}", words::grouped(bits));
        return Err(Diagnostic::new(message).of_kind(DiagnosticKind::PastLimit).help(Advice::SampleOrProve));
    }
    Ok(Stimulus::every(netlist))
}

/// Tells `progress` of each batch of vectors as it is done.
pub(crate) fn count(outputs: &Outputs, stimulus: &Stimulus, progress: &(dyn Fn(u64) + Sync)) -> Counts {
    let bits = outputs.unknown.len();
    let work = |blocks: std::ops::Range<u64>| {
        let (vectors, ones) = outputs.program.machine().count(stimulus, blocks);
        progress(vectors);
        let unknown = outputs.unknown.iter().map(|result| result.map_or(0, |result| ones[result]));
        Counts { vectors, ones: ones[..bits].to_vec(), unknown: unknown.collect() }
    };
    in_parallel(stimulus.blocks(), grain_for(outputs.program.steps() + bits), work, Counts::merge)
}
