//! Seeded random bits that are the same on every machine and in every release.

/// SplitMix64.
pub(crate) struct Random(u64);

pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// The output function of SplitMix64.
#[inline(always)]
pub(crate) fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ word >> 31
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(seed)
    }

    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN);
        mix(self.0)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    /// Even bits in most rounds; in the others nearly all zeros or all ones, where corner cases lie.
    pub fn biased(&mut self, round: usize) -> u64 {
        match round % 4 {
            2 => self.word() & self.word() & self.word() & self.word(),
            3 => self.word() | self.word() | self.word() | self.word(),
            _ => self.word(),
        }
    }
}
