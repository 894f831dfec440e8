//! Adding up errors input by input, as the bit-parallel engine gives them.

use std::time::Instant;

use super::Figure;
use crate::sim::batch::{Block, Machine, Program, Stimulus, WORDS, grain_for, in_parallel};

/// Sums of the error, its square and its fourth power, and of the relative error and its square.
const POWERS: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub tried: u64,
    /// The inputs that met the assumptions.
    pub counted: u64,
    wrong: u64,
    worst: f64,
    powers: [f64; POWERS],
}

/// Turns 64 bits of each of 64 lanes the other way round: row `n` then holds lane `n` of each word as a number.
#[inline(always)]
fn transpose(rows: &mut [Block; 64]) {
    let mut mask = u64::from(u32::MAX);
    for shift in [32, 16, 8, 4, 2, 1] {
        for pair in rows.chunks_exact_mut(2 * shift) {
            let (lows, highs) = pair.split_at_mut(shift);
            for (low, high) in lows.iter_mut().zip(highs) {
                let swapped = Block::from_fn(|at| (low.0[at] >> shift ^ high.0[at]) & mask);
                (*low, *high) = (
                    Block::from_fn(|at| low.0[at] ^ swapped.0[at] << shift),
                    Block::from_fn(|at| high.0[at] ^ swapped.0[at]),
                );
            }
        }
        mask ^= mask << (shift / 2);
    }
}

/// Sums that are kept apart for each word of a block, so that they vectorise.
struct Partial {
    worst: [f64; WORDS],
    powers: [[f64; WORDS]; POWERS],
    rows: Box<[Block; 64]>,
    /// The error and the right result in each lane, from their bits above the low 32.
    high: Vec<[[f64; WORDS]; 2]>,
}

impl Partial {
    /// Puts 32 bits of the error, from bit `first` on, into the low half of each number, and of the result into the high.
    #[inline(always)]
    fn load(&mut self, machine: &Machine, width: usize, first: usize, used: &Block) {
        for (row, block) in self.rows.iter_mut().enumerate() {
            let bit = first + row % 32;
            *block = if bit < width { machine.result(row / 32 * width + bit).and(used) } else { Block::ZERO };
        }
        transpose(&mut self.rows);
    }

    #[inline(always)]
    fn add(&mut self, machine: &Machine, width: usize, used: &Block) {
        if width > 32 {
            self.high.fill([[0.0; WORDS]; 2]);
        }
        for first in (32..width).step_by(32) {
            self.load(machine, width, first, used);
            for ([error, right], row) in self.high.iter_mut().zip(self.rows.iter()) {
                for at in 0..WORDS {
                    error[at] += f64::from(row.0[at] as u32) * (first as f64).exp2();
                    right[at] += (row.0[at] >> 32) as f64 * (first as f64).exp2();
                }
            }
        }
        self.load(machine, width, 0, used);
        let (mut worst, mut powers) = (self.worst, self.powers);
        for ([error, right], row) in self.high.iter().zip(self.rows.iter()) {
            for at in 0..WORDS {
                let (error, right) =
                    (error[at] + f64::from(row.0[at] as u32), right[at] + f64::from((row.0[at] >> 32) as u32));
                let (square, relative) = (error * error, if right > 0.0 { error / right } else { 0.0 });
                worst[at] = if error > worst[at] { error } else { worst[at] };
                for (sums, term) in
                    powers.iter_mut().zip([error, square, square * square, relative, relative * relative])
                {
                    sums[at] += term;
                }
            }
        }
        (self.worst, self.powers) = (worst, powers);
    }
}

impl Sums {
    /// `program` gives the error and the right result, `width` bits each, then whether the two differ and whether
    /// the input counts. Inputs that the deadline leaves no time for are not `tried`.
    pub fn over(program: &Program, width: usize, stimulus: &Stimulus, deadline: Instant) -> Sums {
        let work = |blocks: std::ops::Range<u64>| {
            let mut sums = Sums::default();
            if blocks.start > 0 && Instant::now() >= deadline {
                return sums;
            }
            let mut partial = Partial {
                worst: [0.0; WORDS],
                powers: [[0.0; WORDS]; POWERS],
                rows: Box::new([Block::ZERO; 64]),
                high: vec![[[0.0; WORDS]; 2]; 64],
            };
            let mut machine = program.machine();
            for block in blocks {
                let lanes = machine.run_on(stimulus, block);
                sums.tried += lanes as u64;
                program.instructions.run(
                    #[inline(always)]
                    || {
                        let used = Block::first(lanes);
                        let wrong = machine.result(2 * width).and(&used).ones();
                        (sums.wrong, sums.counted) =
                            (sums.wrong + wrong, sums.counted + machine.result(2 * width + 1).and(&used).ones());
                        if wrong > 0 {
                            partial.add(&machine, width, &used);
                        }
                    },
                );
            }
            Sums {
                worst: partial.worst.into_iter().fold(0.0, f64::max),
                powers: partial.powers.map(|parts| parts.iter().sum()),
                ..sums
            }
        };
        in_parallel(stimulus.blocks(), grain_for(program.steps() + 500), work, Sums::merge)
    }

    fn merge(self, other: Sums) -> Sums {
        let (tried, counted, wrong) =
            (self.tried + other.tried, self.counted + other.counted, self.wrong + other.wrong);
        Sums {
            tried,
            counted,
            wrong,
            worst: self.worst.max(other.worst),
            powers: std::array::from_fn(|at| self.powers[at] + other.powers[at]),
        }
    }

    /// The metrics in their order, as estimates: Wilson's interval for the rate and the normal one for the means.
    pub fn figures(&self, width: usize) -> [Figure; 5] {
        const Z: f64 = 1.96;
        let (count, greatest) = (self.counted as f64, (width as f64).exp2() - 1.0);
        let rate = self.wrong as f64 / count;
        let reach = Z * (rate * (1.0 - rate) * count + Z * Z / 4.0).sqrt();
        let rates =
            [-reach, reach].map(|reach| ((self.wrong as f64 + Z * Z / 2.0 + reach) / (count + Z * Z)).clamp(0.0, 1.0));
        let mean = |sum: f64, squares: f64, most: f64| {
            let value = sum / count;
            let reach = Z * ((squares / count - value * value).max(0.0) / count).sqrt();
            // A sample with no error in it says nothing of how large errors are.
            Figure {
                value,
                interval: Some(if self.wrong == 0 {
                    [0.0, rates[1] * most]
                } else {
                    [(value - reach).max(0.0), value + reach]
                }),
            }
        };
        let [error, square, fourth, relative, relative_square] = self.powers;
        [
            Figure { value: rate, interval: Some(rates) },
            mean(error, square, greatest),
            Figure { value: self.worst, interval: Some([self.worst, greatest]) },
            mean(square, fourth, greatest * greatest),
            mean(relative, relative_square, greatest),
        ]
    }
}
