//! Choosing circuits that can fairly be set side by side.

use crate::arith::{Kind, Network, Recipe};
use crate::number::Encoding;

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
