//! Choosing circuits that can fairly be set side by side.

use crate::arith::{Kind, Network, Recipe};
use crate::diagnostic::Result;
use crate::netlist::Netlist;
use crate::number::Encoding;
use crate::sim::Delays;
use crate::sim::batch::timed::{Activity, Timed};
use crate::sim::batch::{InstructionSet, Stimulus};

/// The fewest decimal digits whose range covers that of `bits` bits of two's complement.
pub(crate) fn digits_covering(encoding: Encoding, bits: usize) -> usize {
    let (least, greatest) = Encoding::Twos.range(bits);
    let covers = |digits: &usize| {
        let (low, high) = encoding.range(*digits);
        low <= least && greatest <= high
    };
    // A digit is worth less than 10/3 bits.
    ((bits * 3 / 10).max(1)..).find(covers).unwrap_or(bits)
}

/// An adder-subtractor with its zero test in each encoding, two's complement first.
pub(crate) fn encodings(bits: usize, network: Network) -> impl Iterator<Item = Recipe> {
    Encoding::ALL.iter().map(move |&encoding| {
        let width = if encoding.is_decimal() { digits_covering(encoding, bits) } else { bits };
        Recipe { zero: true, network, ..Recipe::adder_subtractor_for(encoding, width) }
    })
}

/// A plain adder with each carry network, ripple first.
pub(crate) fn networks(bits: usize) -> impl Iterator<Item = Recipe> {
    Network::ALL.iter().map(move |&network| Recipe::of(Kind::Adder, bits).with_network(network))
}

/// What a circuit does for one operation, on average and at worst.
#[derive(serde::Serialize)]
pub(crate) struct PerOperation {
    pub operations: u64,
    pub settle_mean: f64,
    pub settle_max: u64,
    pub transitions: f64,
    pub glitches: f64,
}

/// Measures random operations on valid operands, each from the settled state of the one before.
pub(crate) fn activity(netlist: &Netlist, delays: &Delays, operations: u64, seed: u64) -> Result<PerOperation> {
    netlist.require_loop_free()?;
    let mut timed = Timed::new(netlist, delays, InstructionSet::best());
    timed.run(&Stimulus::random(netlist, operations + 1, seed), &|_| {});
    let Activity { transitions, glitches, settle } = timed.activity;
    let [transitions, glitches] = [transitions, glitches].map(|count| settle.per_vector(count));
    Ok(PerOperation { operations, settle_mean: settle.mean(), settle_max: settle.max(), transitions, glitches })
}
