//! The AVX-512 IFMA back end: unsigned lanes, Montgomery multiplication with R = 2^52.
//!
//! It uses the 256-bit forms. A lane is a prime, and fields need 3 to 22 of them, so eight lanes
//! would often run half empty.
//!
//! The three instructions beyond AVX2 sit behind [`Instructions`], so that tests can run the same
//! arithmetic on a model of them where the processor lacks them.

use super::{Lanes, Moduli, inverse_mod_word};
use std::arch::x86_64::*;

/// A value of such a type proves that the processor has AVX2.
pub(crate) trait Instructions: Copy + Send + Sync + 'static {
    fn enter<T>(self, body: impl FnOnce() -> T) -> T;
    /// sum + the low 52 bits of ab, where only the low 52 bits of a and b count.
    fn add_low(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i;
    /// sum + the high 52 bits of the same product.
    fn add_high(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i;
    /// The unsigned minimum.
    fn min(self, a: __m256i, b: __m256i) -> __m256i;
}

/// Proof that the processor has AVX-512 F, VL and IFMA, and what [`super::avx2`] needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hardware(());

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ifma<I>(pub(super) I);

impl Ifma<Hardware> {
    pub(super) fn detect() -> Option<Self> {
        let present = super::avx2::Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512ifma");
        present.then_some(Self(Hardware(())))
    }
}

impl Instructions for Hardware {
    #[inline(always)]
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi2,avx512f,avx512vl,avx512ifma")]
        #[inline(never)]
        fn enabled<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        // SAFETY: `self` proves the six features.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    fn add_low(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves IFMA and VL.
        unsafe { _mm256_madd52lo_epu64(sum, a, b) }
    }

    #[inline(always)]
    fn add_high(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves IFMA and VL.
        unsafe { _mm256_madd52hi_epu64(sum, a, b) }
    }

    #[inline(always)]
    fn min(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX-512 F and VL.
        unsafe { _mm256_min_epu64(a, b) }
    }
}

impl<I: Instructions> Ifma<I> {
    #[inline(always)]
    fn minus(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `I` proves AVX2.
        unsafe { _mm256_sub_epi64(a, b) }
    }

    #[inline(always)]
    fn twice(self, a: __m256i) -> __m256i {
        self.add(a, a)
    }

    /// What lies above the low 52 bits.
    #[inline(always)]
    pub(super) fn carry(self, a: __m256i) -> __m256i {
        // SAFETY: `I` proves AVX2.
        unsafe { _mm256_srli_epi64::<52>(a) }
    }

    /// From a < 2·bound to a < bound. Where the difference wraps around, a is the smaller.
    #[inline(always)]
    fn below(self, a: __m256i, bound: __m256i) -> __m256i {
        self.0.min(a, self.minus(a, bound))
    }
}

impl<I: Instructions> Lanes for Ifma<I> {
    const WIDTH: usize = 4;
    const RADIX_BITS: u32 = 52;
    const SUM_TERMS: usize = 16;
    type Vector = __m256i;
    type Sum = (__m256i, __m256i);

    #[inline(always)]
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        self.0.enter(body)
    }

    #[inline(always)]
    fn word(value: i64) -> u64 {
        debug_assert!(value >= 0);
        value as u64
    }

    #[inline(always)]
    fn integer(word: u64) -> i64 {
        word as i64
    }

    fn tight_word(residue: u64, _: u64) -> u64 {
        residue
    }

    fn reciprocal(m: u64) -> u64 {
        inverse_mod_word(m)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256i {
        // SAFETY: `I` proves AVX2.
        unsafe { _mm256_set1_epi64x(word as i64) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `I` proves AVX2.
        unsafe { _mm256_add_epi64(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m256i, b: __m256i, m: Moduli<__m256i>) -> __m256i {
        self.minus(self.add(a, self.twice(m.value)), b)
    }

    /// With q = ab/m mod R, the low halves of ab and qm cancel. The result is at most m + ab/R,
    /// and R > 8m: below 2m for a < 8m and a tight b, below 5.5m for loose a and b.
    #[inline(always)]
    fn mul(self, a: __m256i, b: __m256i, m: Moduli<__m256i>) -> __m256i {
        let (i, zero) = (self.0, self.splat(0));
        let q = i.add_low(zero, a, i.add_low(zero, b, m.reciprocal));
        self.minus(i.add_high(m.value, a, b), i.add_high(zero, q, m.value))
    }

    #[inline(always)]
    fn shrink(self, a: __m256i, m: Moduli<__m256i>) -> __m256i {
        let two_m = self.twice(m.value);
        self.below(self.below(a, self.twice(two_m)), two_m)
    }

    #[inline(always)]
    fn tighten(self, a: __m256i, m: Moduli<__m256i>) -> __m256i {
        self.below(a, m.value)
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        (self.splat(0), self.splat(0))
    }

    #[inline(always)]
    fn mul_add(self, (high, low): Self::Sum, a: __m256i, b: __m256i) -> Self::Sum {
        (self.0.add_high(high, a, b), self.0.add_low(low, a, b))
    }

    #[inline(always)]
    fn carry_over(self, sum: Self::Sum, m: Moduli<__m256i>) -> Self::Sum {
        (self.fold(sum, m), self.splat(0))
    }

    /// Sixteen products of reduced values, over R, are below 8m. A carry adds up to 2m, and the
    /// reduction up to m.
    #[inline(always)]
    fn fold(self, (high, low): Self::Sum, m: Moduli<__m256i>) -> __m256i {
        let (i, zero) = (self.0, self.splat(0));
        let q = i.add_low(zero, low, m.reciprocal);
        let high = self.add(self.add(high, self.carry(low)), m.value);
        let value = self.minus(high, i.add_high(zero, q, m.value));
        let eight_m = self.twice(self.twice(self.twice(m.value)));
        self.shrink(self.below(value, eight_m), m)
    }
}

#[cfg(test)]
pub(super) mod model {
    use super::*;
    use crate::simd::avx2::Avx2;
    use bytemuck::cast;

    /// The instructions as Intel's manual defines them, lane by lane.
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Model(Avx2);

    impl Ifma<Model> {
        pub(in crate::simd) fn modelled() -> Option<Self> {
            Avx2::detect().map(|avx2| Self(Model(avx2)))
        }
    }

    const MASK: u64 = (1 << 52) - 1;

    fn multiply_add(sum: __m256i, a: __m256i, b: __m256i, shift: u32) -> __m256i {
        let [sum, a, b]: [[u64; 4]; 3] = cast([sum, a, b]);
        cast(std::array::from_fn::<u64, 4, _>(|i| {
            let product = u128::from(a[i] & MASK) * u128::from(b[i] & MASK);
            sum[i].wrapping_add((product >> shift) as u64 & MASK)
        }))
    }

    impl Instructions for Model {
        fn enter<T>(self, body: impl FnOnce() -> T) -> T {
            self.0.enter(body)
        }

        fn add_low(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
            multiply_add(sum, a, b, 0)
        }

        fn add_high(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
            multiply_add(sum, a, b, 52)
        }

        fn min(self, a: __m256i, b: __m256i) -> __m256i {
            let [a, b]: [[u64; 4]; 2] = cast([a, b]);
            cast(std::array::from_fn::<u64, 4, _>(|i| a[i].min(b[i])))
        }
    }
}
