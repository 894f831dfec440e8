//! Input vectors, a block at a time. Any block can be made on its own, so threads need no order among them.

use crate::netlist::Netlist;
use crate::number::Trit;
use crate::number::random::{GOLDEN, Random, mix};

use super::kernel::REGISTER;
use super::register::{Kernel, Register};
use super::{Block, InstructionSet, LANES, WORDS};

pub(crate) enum Stimulus {
    /// Vector `n` gives input `i` the bit `weights[i]` of `n`.
    Every {
        weights: Vec<u32>,
    },
    /// Each of `digits` is the lowest of four inputs that hold a decimal digit.
    Random {
        count: u64,
        seed: u64,
        digits: Vec<usize>,
    },
    Listed(Listed),
}

/// Vectors held in memory.
#[derive(Clone, Default)]
pub(crate) struct Listed {
    count: usize,
    blocks: Vec<Vec<Block>>,
}

impl Listed {
    pub fn push(&mut self, bits: &[Trit]) {
        let block = self.count / LANES;
        let lane = self.count % LANES;
        if lane == 0 {
            self.blocks.push(vec![Block::ZERO; bits.len()]);
        }
        for (input, &bit) in self.blocks[block].iter_mut().zip(bits) {
            input.0[lane / 64] |= u64::from(bit == Trit::One) << (lane % 64);
        }
        self.count += 1;
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

impl Stimulus {
    /// Every input of a circuit with fewer than 64 input bits, counting upward with the first port highest.
    pub fn every(netlist: &Netlist) -> Stimulus {
        let weights = netlist.inputs().flat_map(|port| {
            let lowest = netlist.input_bits() - netlist.input_range(port).end;
            lowest as u32..(lowest + port.width()) as u32
        });
        Stimulus::Every { weights: weights.collect() }
    }

    /// Every vector of so many inputs, the first being the lowest bit.
    pub fn counting(inputs: usize) -> Stimulus {
        Stimulus::Every { weights: (0..inputs as u32).collect() }
    }

    /// Random vectors in which a decimal port holds only valid digits.
    pub fn random(netlist: &Netlist, count: u64, seed: u64) -> Stimulus {
        let digits =
            netlist.inputs().filter(|port| port.is_decimal()).flat_map(|port| netlist.input_range(port).step_by(4));
        Stimulus::Random { count, seed, digits: digits.collect() }
    }

    pub fn count(&self) -> u64 {
        match self {
            Stimulus::Every { weights } => 1 << weights.len(),
            Stimulus::Random { count, .. } => *count,
            Stimulus::Listed(listed) => listed.count as u64,
        }
    }

    pub fn blocks(&self) -> u64 {
        self.count().div_ceil(LANES as u64)
    }

    /// How many lanes of block `index` hold a vector.
    pub fn lanes(&self, index: u64) -> usize {
        (self.count() - index * LANES as u64).min(LANES as u64) as usize
    }

    pub fn fill(&self, instructions: InstructionSet, index: u64, inputs: &mut [Block]) {
        match self {
            Stimulus::Every { weights } => instructions.run(
                #[inline(always)]
                || count_up(weights, index, inputs),
            ),
            Stimulus::Random { seed, digits, .. } => {
                let seed = mix(mix(*seed) ^ index.wrapping_mul(GOLDEN));
                instructions.apply(Randomise { seed, inputs });
                let mut random = Random::new(!seed);
                digits.iter().for_each(|&low| make_decimal(&mut inputs[low..low + 4], &mut random));
            }
            Stimulus::Listed(listed) => inputs.copy_from_slice(&listed.blocks[index as usize]),
        }
    }
}

const LANE_BITS: usize = LANES.ilog2() as usize;

/// Each bit of the lane's own number.
static COUNTING: [Block; LANE_BITS] = {
    let mut blocks = [Block::ZERO; LANE_BITS];
    let mut at = 0;
    while at < LANE_BITS * LANES {
        let bit = at / LANES;
        let lane = at % LANES;
        blocks[bit].0[lane / 64] |= ((lane >> bit & 1) as u64) << (lane % 64);
        at += 1;
    }
    blocks
};

#[inline(always)]
fn count_up(weights: &[u32], index: u64, inputs: &mut [Block]) {
    for (input, &weight) in inputs.iter_mut().zip(weights) {
        *input = match (weight as usize).checked_sub(LANE_BITS) {
            Some(above) => Block::ZERO.invert_if(index >> above & 1 == 1),
            None => COUNTING[weight as usize],
        };
    }
}

/// Eight SFC64 generators side by side, seeded afresh for each block. Word `n` of a block is from generator `n % 8`.
struct Randomise<'a> {
    seed: u64,
    inputs: &'a mut [Block],
}

impl Kernel for Randomise<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Register>(self) {
        let mut random = Random::new(self.seed);
        let seeds: [[u64; REGISTER]; 3] = std::array::from_fn(|_| std::array::from_fn(|_| random.word()));
        // Room for the narrowest registers; with wider ones the rest is never touched.
        let mut states = [[R::splat(0); 3]; REGISTER / 2];
        for (at, state) in states.iter_mut().take(REGISTER / R::WORDS).enumerate() {
            *state = [
                R::load(&seeds[0][at * R::WORDS..]),
                R::load(&seeds[1][at * R::WORDS..]),
                R::load(&seeds[2][at * R::WORDS..]),
            ];
        }
        let mut counter = R::splat(0);
        for input in self.inputs {
            for words in input.0.as_chunks_mut::<REGISTER>().0 {
                counter = counter.add(R::splat(1));
                for (at, state) in states.iter_mut().take(REGISTER / R::WORDS).enumerate() {
                    let [a, b, c] = *state;
                    let result = a.add(counter).add(b);
                    *state = [b.xor(b.right(11)), c.add(c.left(3)), c.left(24).or(c.right(40)).add(result)];
                    result.store(&mut words[at * R::WORDS..]);
                }
            }
        }
    }
}

/// Draws a BCD digit again in the lanes where it is above 9, until there are none.
fn make_decimal(digit: &mut [Block], random: &mut Random) {
    for at in 0..WORDS {
        while let invalid @ 1.. = digit[3].0[at] & (digit[2].0[at] | digit[1].0[at]) {
            digit.iter_mut().for_each(|bit| bit.0[at] ^= random.word() & invalid);
        }
    }
}
