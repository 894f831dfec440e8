//! Input vectors, a block at a time. Any block can be made on its own, so threads need no order among them.

use crate::netlist::Netlist;
use crate::number::random::{GOLDEN, mix};

use super::kernel::REGISTER;
use super::{Block, InstructionSet, LANES};

pub(crate) enum Stimulus {
    /// Vector `n` gives input `i` the bit `weights[i]` of `n`.
    Every {
        weights: Vec<u32>,
    },
    Random {
        count: u64,
        seed: u64,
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
    pub fn push(&mut self, bits: impl ExactSizeIterator<Item = bool>) {
        let (block, lane) = (self.count / LANES, self.count % LANES);
        if lane == 0 {
            self.blocks.push(vec![Block::ZERO; bits.len()]);
        }
        for (input, bit) in self.blocks[block].iter_mut().zip(bits) {
            input.0[lane / 64] |= u64::from(bit) << (lane % 64);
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
            Stimulus::Random { seed, .. } => instructions.run(
                #[inline(always)]
                || randomise(*seed, index, inputs),
            ),
            Stimulus::Listed(listed) => inputs.copy_from_slice(&listed.blocks[index as usize]),
        }
    }
}

const LANE_BITS: usize = LANES.ilog2() as usize;

/// Each bit of the lane's own number.
static COUNTING: [Block; LANE_BITS] = {
    let (mut blocks, mut at) = ([Block::ZERO; LANE_BITS], 0);
    while at < LANE_BITS * LANES {
        let (bit, lane) = (at / LANES, at % LANES);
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

/// Eight xoshiro256++ generators side by side, seeded afresh for each block.
#[inline(always)]
fn randomise(seed: u64, index: u64, inputs: &mut [Block]) {
    let mut state = [[0u64; REGISTER]; 4];
    let first =
        mix(seed.wrapping_add(GOLDEN)).wrapping_add(index.wrapping_mul(4 * REGISTER as u64).wrapping_mul(GOLDEN));
    for (at, word) in state.as_flattened_mut().iter_mut().enumerate() {
        *word = mix(first.wrapping_add(GOLDEN.wrapping_mul(at as u64)));
    }
    let [mut a, mut b, mut c, mut d] = state;
    for input in inputs {
        for words in input.0.as_chunks_mut::<REGISTER>().0 {
            for at in 0..REGISTER {
                words[at] = a[at].wrapping_add(d[at]).rotate_left(23).wrapping_add(a[at]);
                let (ca, db) = (c[at] ^ a[at], d[at] ^ b[at]);
                (a[at], b[at], c[at], d[at]) = (a[at] ^ db, b[at] ^ ca, ca ^ b[at] << 17, db.rotate_left(45));
            }
        }
    }
}
