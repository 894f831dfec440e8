//! The inner loops of a program.

use super::register::{Kernel, Register};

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
    let mut result = 0;
    let mut row = 0;
    while row < 8 {
        let former = (row & 1) << order[0] | (row >> 1 & 1) << order[1] | (row >> 2) << order[2];
        result |= (table >> former & 1) << row;
        row += 1;
    }
    result
}

/// Up to the order of its operands and a complemented result, every function of three bits is one of these.
pub(super) const FORMS: [u8; 40] = {
    let mut forms = [0; 40];
    let mut found = 0;
    let mut table = 0;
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
fn binary<R: Register>(table: u8, a: R, b: R) -> R {
    let plain = match if table & 1 == 1 { !table & 15 } else { table } {
        0b0000 => R::splat(0),
        0b0010 => a.and(b.not()),
        0b0100 => a.not().and(b),
        0b0110 => a.xor(b),
        0b1000 => a.and(b),
        0b1010 => a,
        0b1100 => b,
        _ => a.or(b),
    };
    if table & 1 == 1 { plain.not() } else { plain }
}

/// The compiler reduces this to a few instructions for each table, and to one with AVX-512.
#[inline(always)]
fn ternary<R: Register, const TABLE: u8>(slots: &mut [Block], step: &Step) {
    let [a, b, c] = step.operands.map(|slot| slot as usize);
    let result = step.result as usize;
    let without_c = TABLE & 15;
    let flipped_by_c = (TABLE ^ TABLE >> 4) & 15;
    assert!(a < slots.len() && b < slots.len() && c < slots.len() && result < slots.len());
    for at in 0..WORDS / R::WORDS {
        let at = at * R::WORDS;
        let a = R::load(&slots[a].0[at..]);
        let b = R::load(&slots[b].0[at..]);
        let c = R::load(&slots[c].0[at..]);
        binary(without_c, a, b).xor(c.and(binary(flipped_by_c, a, b))).store(&mut slots[result].0[at..]);
    }
}

pub(super) struct Execute<'a>(pub &'a [Step], pub &'a mut [Block]);

impl Kernel for Execute<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Register>(self) {
        let Execute(steps, slots) = self;
        macro_rules! perform {
            ($step:ident, $($form:literal)*) => {
                match $step.form {
                    $($form => ternary::<R, { FORMS[$form] }>(slots, $step),)*
                    _ => ternary::<R, { FORMS[0] }>(slots, $step),
                }
            };
        }
        for step in steps {
            perform!(step, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33
                34 35 36 37 38 39);
        }
    }
}

/// A count of ones, kept in as many parts as a register has words.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Tally([u64; REGISTER]);

impl Tally {
    #[inline(always)]
    pub fn add<R: Register>(&mut self, block: &Block) {
        R::load(&self.0).add(R::ones(&block.0)).store(&mut self.0);
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }
}

/// Adds to each tally the ones in the first `lanes` lanes of its slot, as the slot holds them.
pub(super) struct Count<'a> {
    pub results: &'a [Held],
    pub slots: &'a [Block],
    pub lanes: usize,
    pub tallies: &'a mut [Tally],
}

impl Kernel for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Register>(self) {
        let partial = (self.lanes < LANES).then(|| Block::first(self.lanes));
        for (tally, &Held { slot, .. }) in self.tallies.iter_mut().zip(self.results) {
            match &partial {
                Some(mask) => tally.add::<R>(&self.slots[slot as usize].and(mask)),
                None => tally.add::<R>(&self.slots[slot as usize]),
            }
        }
    }
}

/// Where a value is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Held {
    pub slot: u32,
    /// Whether the slot holds its complement.
    pub inverted: bool,
}
