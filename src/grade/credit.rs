//! Partial credit, which only an output that follows its inputs can earn.
//!
//! Each output bit earns the share of its 1s that it gets right, plus that of its 0s, less one, and no less than
//! nothing. A constant or a guess so earns nothing, however rare the 1s are. The credit is the mean over the bits.

use crate::limits::Deadline;
use crate::number::Random;
use crate::verify::{Failure, Verification};

/// So that a rare fault still costs something.
const MOST: f64 = 0.9;
/// Up to so many input bits, every input is tried. Otherwise as many random ones are.
const EXHAUSTIVE_BITS: usize = 14;
const WORD_BITS: usize = 6;

/// For one output bit, by the value that it should have had.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    asked: [u64; 2],
    right: [u64; 2],
}

impl Tally {
    pub fn add(&mut self, expected: bool, asked: u32, right: u32) {
        self.asked[usize::from(expected)] += u64::from(asked);
        self.right[usize::from(expected)] += u64::from(right);
    }

    /// A bit that should never change has no say.
    fn credit(&self) -> Option<f64> {
        let share = |value: usize| self.right[value] as f64 / self.asked[value] as f64;
        (!self.asked.contains(&0)).then(|| (share(0) + share(1) - 1.0).max(0.0))
    }
}

/// From 0 to 1.
pub(super) fn of(tallies: &[Tally]) -> f64 {
    let credits: Vec<f64> = tallies.iter().filter_map(Tally::credit).collect();
    if credits.is_empty() { 0.0 } else { credits.iter().sum::<f64>() / credits.len() as f64 }
}

/// The score of a wrong circuit, in hundredths.
pub(super) fn score(credit: f64) -> f64 {
    (100.0 * MOST * credit).round() / 100.0
}

/// Simulates a refuted circuit beside its goal, 64 inputs at a time.
pub(super) fn measure(failure: Failure, found: &mut Verification, _so_far: &dyn Fn(Verification)) {
    let Failure { goal, miter, .. } = failure;
    let bits = miter.logic.inputs;
    let mut random = Random::new(1);
    let mut tallies = vec![Tally::default(); goal.expected.len()];
    let rounds = 1 << (bits.clamp(WORD_BITS, EXHAUSTIVE_BITS) - WORD_BITS);
    for round in (0..rounds).take_while(|_| !Deadline::current().has_passed()) {
        let input = |bit| if bits <= EXHAUSTIVE_BITS { counting(round, bit) } else { random.word() };
        let values = miter.logic.simulate(&(0..bits).map(input).collect::<Vec<_>>());
        for ((tally, expected), wrong) in tallies.iter_mut().zip(&goal.expected).zip(&miter.wrong) {
            let Some(expected) = expected else { continue };
            let counts = goal.assumed.word(&values) & !expected.unknown.word(&values);
            let ones = expected.value.word(&values);
            for (value, asked) in [(true, counts & ones), (false, counts & !ones)] {
                tally.add(value, asked.count_ones(), (asked & !wrong.word(&values)).count_ones());
            }
        }
    }
    found.credit = of(&tallies);
}

/// One bit of each of the 64 numbers from `64 * round` on.
fn counting(round: u64, bit: usize) -> u64 {
    (0..64).fold(0, |word, lane| word | ((64 * round + lane) >> bit & 1) << lane)
}
