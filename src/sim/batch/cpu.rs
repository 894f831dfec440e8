//! Vector instructions, chosen at run time. This is the crate's only `unsafe` code.
//!
//! A kernel is safe code, inlined into a function that is compiled for one instruction set. Calling that function,
//! and the intrinsics behind a [`Register`], is sound if the processor has those instructions. The only way to get an
//! [`InstructionSet`] is to ask the processor, and the only way to name a register type is to be handed it by one.

#![allow(unsafe_code)]

use super::register::{Kernel, Pair, Register};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct InstructionSet(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

impl InstructionSet {
    /// All that this processor has, the fastest first.
    pub fn available() -> Vec<InstructionSet> {
        let mut levels = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("popcnt");
            let avx512 = has!("avx512f") && has!("avx512dq") && has!("avx512vl") && has!("avx512vpopcntdq");
            levels.extend((avx2 && avx512 && has!("fma") && has!("f16c")).then_some(Level::Avx512));
            levels.extend(avx2.then_some(Level::Avx2));
        }
        #[cfg(target_arch = "aarch64")]
        levels.extend(std::arch::is_aarch64_feature_detected!("neon").then_some(Level::Neon));
        levels.push(Level::Portable);
        levels.into_iter().map(InstructionSet).collect()
    }

    pub fn best() -> InstructionSet {
        Self::available()[0]
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon => "neon",
            Level::Portable => "portable",
        }
    }

    /// Runs `kernel` on this set's registers.
    #[inline]
    pub fn apply<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: `available` makes this level only after detecting every feature that the function enables.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::with_avx512(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::with_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "aarch64")]
            Level::Neon => unsafe { with_neon(kernel) },
            Level::Portable => kernel.run::<Pair>(),
        }
    }

    /// Runs plain loops, which the compiler vectorises. They must be `#[inline(always)]`, with all that they call.
    #[inline]
    pub fn run<T>(self, loops: impl FnOnce() -> T) -> T {
        struct Plain<F>(F);
        impl<T, F: FnOnce() -> T> Kernel for Plain<F> {
            type Output = T;
            #[inline(always)]
            fn run<R: Register>(self) -> T {
                self.0()
            }
        }
        self.apply(Plain(loops))
    }
}

#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon")]
fn with_neon<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Pair>()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Kernel, Register};

    #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512vpopcntdq,popcnt")]
    pub fn with_avx512<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx512>()
    }

    #[target_feature(enable = "avx2,popcnt")]
    pub fn with_avx2<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }

    /// SAFETY of each block: the type exists only under the function above that enables its instructions, and a
    /// load or a store is of a slice that has just been cut to the register's length.
    macro_rules! register {
        ($name:ident($raw:ty), $words:literal, $load:ident, $store:ident, $splat:ident, $left:ident, $right:ident,
         [$($method:ident $intrinsic:ident),*], |$value:ident| $ones:expr) => {
            #[derive(Clone, Copy)]
            struct $name($raw);

            impl Register for $name {
                const WORDS: usize = $words;

                #[inline(always)]
                fn load(words: &[u64]) -> Self {
                    Self(unsafe { $load(words[..$words].as_ptr().cast()) })
                }
                #[inline(always)]
                fn store(self, words: &mut [u64]) {
                    unsafe { $store(words[..$words].as_mut_ptr().cast(), self.0) }
                }
                #[inline(always)]
                fn splat(word: u64) -> Self {
                    Self(unsafe { $splat(word as i64) })
                }
                #[inline(always)]
                fn left(self, places: u32) -> Self {
                    Self(unsafe { $left(self.0, Self::splat(places.into()).0) })
                }
                #[inline(always)]
                fn right(self, places: u32) -> Self {
                    Self(unsafe { $right(self.0, Self::splat(places.into()).0) })
                }
                $(#[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(unsafe { $intrinsic(self.0, other.0) })
                })*
                #[inline(always)]
                fn ones($value: &[u64]) -> Self {
                    $ones
                }
            }
        };
    }

    register!(
        Avx512(__m512i), 8, _mm512_loadu_si512, _mm512_storeu_si512, _mm512_set1_epi64, _mm512_sllv_epi64, _mm512_srlv_epi64,
        [and _mm512_and_si512, or _mm512_or_si512, xor _mm512_xor_si512, add _mm512_add_epi64],
        |words| {
            let mut total = Self::splat(0);
            for words in words.chunks_exact(8) {
                total = total.add(Self(unsafe { _mm512_popcnt_epi64(Self::load(words).0) }));
            }
            total
        }
    );

    register!(
        Avx2(__m256i), 4, _mm256_loadu_si256, _mm256_storeu_si256, _mm256_set1_epi64x, _mm256_sllv_epi64, _mm256_srlv_epi64,
        [and _mm256_and_si256, or _mm256_or_si256, xor _mm256_xor_si256, add _mm256_add_epi64],
        // AVX2 counts no bits, so each half of a byte is looked up. A byte's sum stays below 256 for 124 words.
        |words| {
            const COUNTS: [u64; 2] = [0x0302_0201_0201_0100, 0x0403_0302_0302_0201];
            let table = Self::load([COUNTS; 2].as_flattened());
            let low = Self::splat(0x0F0F_0F0F_0F0F_0F0F);
            let mut bytes = Self::splat(0);
            for words in words.chunks_exact(4) {
                for halves in [Self::load(words), Self::load(words).right(4)] {
                    bytes = bytes.add(Self(unsafe { _mm256_shuffle_epi8(table.0, halves.and(low).0) }));
                }
            }
            Self(unsafe { _mm256_sad_epu8(bytes.0, Self::splat(0).0) })
        }
    );
}
