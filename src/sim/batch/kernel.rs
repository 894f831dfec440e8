//! The inner loops: plain code over arrays of words, shaped so that the compiler vectorises it.

use super::InstructionSet;

/// A block is four AVX-512 registers: enough to hide the cost of choosing a step, and a hundred fit in a 32 KiB cache.
pub(crate) const WORDS: usize = 32;
pub(crate) const LANES: usize = WORDS * 64;
/// Words in the widest register.
pub(super) const REGISTER: usize = 8;

/// One net's value in each of [`LANES`] vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(align(64))]
pub(crate) struct Block(pub [u64; WORDS]);

impl Block {
    pub const ZERO: Block = Block([0; WORDS]);

    #[inline(always)]
    pub fn from_fn(mut word: impl FnMut(usize) -> u64) -> Block {
        let mut block = Block::ZERO;
        for at in 0..WORDS {
            block.0[at] = word(at);
        }
        block
    }

    #[inline(always)]
    pub fn and(&self, other: &Block) -> Block {
        Block::from_fn(|at| self.0[at] & other.0[at])
    }

    #[inline(always)]
    pub fn ones(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    pub fn first_one(&self) -> Option<usize> {
        let at = self.0.iter().position(|&word| word != 0)?;
        Some(64 * at + self.0[at].trailing_zeros() as usize)
    }

    /// Ones in the first `lanes` lanes.
    #[inline(always)]
    pub fn first(lanes: usize) -> Block {
        Block::from_fn(|word| !u64::MAX.unbounded_shl(lanes.saturating_sub(word * 64).min(64) as u32))
    }

    #[inline(always)]
    pub fn invert_if(&self, invert: bool) -> Block {
        let mask = 0u64.wrapping_sub(invert.into());
        Block::from_fn(|at| self.0[at] ^ mask)
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }
}

/// A function of three slots, as an index into [`FORMS`], and the slot that takes it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub form: u8,
    pub operands: [u32; 3],
    pub result: u32,
}

pub(super) const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// The truth table of the same function once operand `i` is the former operand `order[i]`.
pub(super) const fn reordered(table: u8, order: [usize; 3]) -> u8 {
    let (mut result, mut row) = (0, 0);
    while row < 8 {
        let former = (row & 1) << order[0] | (row >> 1 & 1) << order[1] | (row >> 2) << order[2];
        result |= (table >> former & 1) << row;
        row += 1;
    }
    result
}

/// Up to the order of its operands and a complemented result, every function of three bits is one of these.
pub(super) const FORMS: [u8; 40] = {
    let (mut forms, mut found, mut table) = ([0; 40], 0, 0);
    while found < forms.len() {
        let mut order = 0;
        while order < ORDERS.len() && reordered(table, ORDERS[order]) >= table {
            order += 1;
        }
        if order == ORDERS.len() {
            forms[found] = table;
            found += 1;
        }
        table = table.wrapping_add(2);
    }
    forms
};

#[inline(always)]
fn binary(table: u8, a: u64, b: u64) -> u64 {
    let plain = match if table & 1 == 1 { !table & 15 } else { table } {
        0b0000 => 0,
        0b0010 => a & !b,
        0b0100 => !a & b,
        0b0110 => a ^ b,
        0b1000 => a & b,
        0b1010 => a,
        0b1100 => b,
        _ => a | b,
    };
    if table & 1 == 1 { !plain } else { plain }
}

#[inline(always)]
fn ternary<const TABLE: u8>(slots: &mut [Block], step: &Step) {
    let [a, b, c] = step.operands;
    let (a, b, c) = (&slots[a as usize].0, &slots[b as usize].0, &slots[c as usize].0);
    let (without_c, flipped_by_c) = (TABLE & 15, (TABLE ^ TABLE >> 4) & 15);
    let result = Block::from_fn(|at| binary(without_c, a[at], b[at]) ^ (c[at] & binary(flipped_by_c, a[at], b[at])));
    slots[step.result as usize] = result;
}

pub(super) fn execute(instructions: InstructionSet, steps: &[Step], slots: &mut [Block]) {
    macro_rules! perform {
        ($step:ident, $($form:literal)*) => {
            match $step.form {
                $($form => ternary::<{ FORMS[$form] }>(slots, $step),)*
                _ => ternary::<{ FORMS[0] }>(slots, $step),
            }
        };
    }
    instructions.run(
        #[inline(always)]
        || {
            for step in steps {
                perform!(step, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32
                    33 34 35 36 37 38 39);
            }
        },
    );
}

/// A count of ones, kept in as many parts as a register has words.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Tally([u64; REGISTER]);

impl Tally {
    #[inline(always)]
    pub fn add(&mut self, block: &Block) {
        let mut parts = self.0;
        for words in block.0.as_chunks::<REGISTER>().0 {
            for (part, word) in parts.iter_mut().zip(words) {
                *part += u64::from(word.count_ones());
            }
        }
        self.0 = parts;
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }
}

pub(super) fn tally(
    instructions: InstructionSet,
    results: &[(u32, bool)],
    slots: &[Block],
    lanes: usize,
    tallies: &mut [Tally],
) {
    let partial = (lanes < LANES).then(|| Block::first(lanes));
    instructions.run(
        #[inline(always)]
        || {
            for (tally, &(slot, inverted)) in tallies.iter_mut().zip(results) {
                let block = slots[slot as usize].invert_if(inverted);
                match &partial {
                    Some(mask) => tally.add(&block.and(mask)),
                    None => tally.add(&block),
                }
            }
        },
    );
}
