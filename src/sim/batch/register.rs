//! What kernels need of a vector register, and a portable one.

/// Some 64-bit words side by side. Every method is `#[inline(always)]`, and so must be all that calls one.
pub(crate) trait Register: Copy {
    const WORDS: usize;

    /// From the start of `words`.
    fn load(words: &[u64]) -> Self;
    fn store(self, words: &mut [u64]);
    fn splat(word: u64) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn add(self, other: Self) -> Self;
    fn left(self, places: u32) -> Self;
    fn right(self, places: u32) -> Self;
    /// Numbers that add up to the count of ones in `words`, which are a block's.
    fn ones(words: &[u64]) -> Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.xor(Self::splat(u64::MAX))
    }
}

/// Work that is compiled once for each kind of register.
pub(crate) trait Kernel {
    type Output;
    fn run<R: Register>(self) -> Self::Output;
}

/// Two plain words, which compilers map to SSE2 or NEON.
#[derive(Clone, Copy)]
pub(super) struct Pair([u64; 2]);

macro_rules! on_each_word {
    ($($method:ident($other:ident: $kind:ty) |$at:ident, $word:ident| $value:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, $other: $kind) -> Pair {
            Pair(std::array::from_fn(|$at| {
                let $word = self.0[$at];
                $value
            }))
        }
    )*};
}

impl Register for Pair {
    const WORDS: usize = 2;

    #[inline(always)]
    fn load(words: &[u64]) -> Pair {
        Pair([words[0], words[1]])
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[..2].copy_from_slice(&self.0);
    }

    #[inline(always)]
    fn splat(word: u64) -> Pair {
        Pair([word; 2])
    }

    #[inline(always)]
    fn ones(words: &[u64]) -> Pair {
        Pair([words.iter().map(|word| u64::from(word.count_ones())).sum(), 0])
    }

    on_each_word! {
        and(other: Pair) |at, word| word & other.0[at];
        or(other: Pair) |at, word| word | other.0[at];
        xor(other: Pair) |at, word| word ^ other.0[at];
        add(other: Pair) |at, word| word.wrapping_add(other.0[at]);
        left(places: u32) |at, word| word << places;
        right(places: u32) |at, word| word >> places;
    }
}
