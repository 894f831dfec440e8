//! Values on a few hundred inputs at once, and the choice of those inputs.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use indexmap::IndexSet;

use crate::limits::Deadline;
use crate::logic::{Lit, Logic, spread};
use crate::netlist::{GateKind, Op};
use crate::number::Random;
use crate::verify::{Goal, Miter};

const WORDS: usize = 8;
pub(super) const LANES: usize = 64 * WORDS;

/// A net's value on each input.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Lanes([u64; WORDS]);

impl Lanes {
    pub const NONE: Lanes = Lanes([0; WORDS]);

    pub fn random(random: &mut Random) -> Lanes {
        Lanes(std::array::from_fn(|_| random.word()))
    }

    /// Each input bit's value on each of [`LANES`] inputs.
    pub fn of_inputs(inputs: &[Vec<bool>]) -> Vec<Lanes> {
        let mut all = vec![Lanes::NONE; inputs[0].len()];
        for (lane, input) in inputs.iter().enumerate() {
            for (lanes, &bit) in all.iter_mut().zip(input) {
                lanes.0[lane / 64] |= u64::from(bit) << (lane % 64);
            }
        }
        all
    }

    /// The input bits of the numbers from [`LANES`] times `round` on.
    pub fn counting(inputs: usize, round: usize) -> Vec<Lanes> {
        let words: [Vec<u64>; WORDS] = std::array::from_fn(|at| counting(inputs, round * WORDS + at));
        (0..inputs).map(|bit| Lanes(std::array::from_fn(|at| words[at][bit]))).collect()
    }

    /// Just the first so many.
    pub fn first(count: usize) -> Lanes {
        Lanes(std::array::from_fn(|at| {
            u64::MAX.checked_shr(64 - count.saturating_sub(64 * at).min(64) as u32).unwrap_or(0)
        }))
    }

    pub fn get(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn any(self) -> bool {
        self != Lanes::NONE
    }

    #[inline]
    pub fn with(self, other: Lanes, operator: impl Fn(u64, u64) -> u64) -> Lanes {
        let mut words = self.0;
        for (word, other) in words.iter_mut().zip(other.0) {
            *word = operator(*word, other);
        }
        Lanes(words)
    }

    pub fn inverted(self) -> Lanes {
        Lanes(self.0.map(|word| !word))
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline]
    pub fn of_gate(kind: GateKind, inputs: impl Iterator<Item = Lanes>) -> Lanes {
        let (op, inverted) = kind.meaning();
        let value = inputs.reduce(|a, b| match op {
            Op::And => a.with(b, |a, b| a & b),
            Op::Or => a.with(b, |a, b| a | b),
            Op::Xor => a.with(b, |a, b| a ^ b),
        });
        if inverted { value.unwrap_or_default().inverted() } else { value.unwrap_or_default() }
    }
}

impl BitAnd for Lanes {
    type Output = Lanes;

    fn bitand(self, other: Lanes) -> Lanes {
        self.with(other, |a, b| a & b)
    }
}

impl BitOr for Lanes {
    type Output = Lanes;

    fn bitor(self, other: Lanes) -> Lanes {
        self.with(other, |a, b| a | b)
    }
}

impl BitXor for Lanes {
    type Output = Lanes;

    fn bitxor(self, other: Lanes) -> Lanes {
        self.with(other, |a, b| a ^ b)
    }
}

impl Not for Lanes {
    type Output = Lanes;

    fn not(self) -> Lanes {
        self.inverted()
    }
}

/// The value of every node of some logic.
pub(super) struct Simulated([Vec<u64>; WORDS]);

impl Simulated {
    pub fn new(logic: &Logic, inputs: &[Lanes]) -> Simulated {
        let word = |at: usize| logic.simulate(&inputs.iter().map(|lanes| lanes.0[at]).collect::<Vec<u64>>());
        Simulated(std::array::from_fn(word))
    }

    pub fn lanes(&self, lit: Lit) -> Lanes {
        Lanes(std::array::from_fn(|at| lit.word(&self.0[at])))
    }
}

/// Failing and passing inputs: random ones, and near neighbours of those that fail, which a rare fault needs.
pub(super) fn gather(goal: &Goal, miter: &Miter, first: &[bool]) -> Vec<Vec<bool>> {
    let mut random = Random::new(3);
    let mut found: [IndexSet<Vec<bool>>; 2] = [IndexSet::new(), IndexSet::from([first.to_vec()])];
    // A small circuit has too few inputs to fill the lanes, and they are all soon seen.
    let most = if first.len() <= 9 { 40 } else { 400 };
    for round in 0..(50_000_000 / (miter.logic.nodes.len() + 64 * first.len())).clamp(8, most) {
        let mut inputs = spread(&found[1][random.below(found[1].len())]);
        for word in &mut inputs {
            *word ^= (0..[1, 1, 2, 1, 3, 1, 4, 6][round % 8]).fold(u64::MAX, |mask, _| mask & random.word());
        }
        let values = miter.logic.simulate(&inputs);
        let fails = miter.fails.word(&values);
        for (set, lanes) in found.iter_mut().zip([goal.assumed.word(&values) & !fails, fails]) {
            let lanes = (0..64).filter(|lane| lanes >> lane & 1 == 1).take(16.min(LANES / 2 - set.len()));
            set.extend(lanes.map(|lane| inputs.iter().map(|word| word >> lane & 1 == 1).collect()));
        }
        if found.iter().all(|set| set.len() == LANES / 2) || Deadline::current().has_passed() {
            break;
        }
    }
    found.iter().flatten().cycle().take(LANES).cloned().collect()
}

/// The input bits of the 64 numbers from 64 times `word` on.
pub(super) fn counting(inputs: usize, word: usize) -> Vec<u64> {
    const LOW: [u64; 6] = [
        0xAAAA_AAAA_AAAA_AAAA,
        0xCCCC_CCCC_CCCC_CCCC,
        0xF0F0_F0F0_F0F0_F0F0,
        0xFF00_FF00_FF00_FF00,
        0xFFFF_0000_FFFF_0000,
        0xFFFF_FFFF_0000_0000,
    ];
    let high = |bit: usize| if word >> (bit - LOW.len()) & 1 == 1 { u64::MAX } else { 0 };
    (0..inputs).map(|bit| LOW.get(bit).copied().unwrap_or_else(|| high(bit))).collect()
}
