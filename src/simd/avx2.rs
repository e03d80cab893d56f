//! The AVX2 back end: four signed integers held in doubles.

use super::doubles::Doubles;
use super::{Kernel, WordLanes};
use std::arch::x86_64::*;

/// Proof that the processor has AVX2, FMA and BMI2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi2");
        present.then_some(Self(()))
    }

    #[inline(always)]
    fn transposed(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let (ab_even, ab_odd) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
            let (cd_even, cd_odd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
            [
                _mm256_permute2f128_pd::<0x20>(ab_even, cd_even),
                _mm256_permute2f128_pd::<0x20>(ab_odd, cd_odd),
                _mm256_permute2f128_pd::<0x31>(ab_even, cd_even),
                _mm256_permute2f128_pd::<0x31>(ab_odd, cd_odd),
            ]
        }
    }
}

impl WordLanes for Avx2 {
    const WIDTH: usize = 4;
    type Words = __m256i;

    #[inline(always)]
    fn enter<K: Kernel, T>(self, _: K, body: impl FnOnce() -> T) -> T {
        // SAFETY: `self` proves the three features.
        unsafe { K::avx2(body) }
    }

    #[inline(always)]
    fn repeat(self, word: u64) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_set1_epi64x(word as i64) }
    }

    #[inline(always)]
    fn plus(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_add_epi64(a, b) }
    }

    #[inline(always)]
    fn minus(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_sub_epi64(a, b) }
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn shift_up(self, a: __m256i, bits: usize) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_sllv_epi64(a, self.repeat(bits as u64)) }
    }

    #[inline(always)]
    fn shift_down(self, a: __m256i, bits: usize) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_srlv_epi64(a, self.repeat(bits as u64)) }
    }
}

impl Doubles for Avx2 {
    type Floats = __m256d;

    #[inline(always)]
    fn constant(self, value: f64) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_set1_pd(value) }
    }

    #[inline(always)]
    fn sum(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_add_pd(a, b) }
    }

    #[inline(always)]
    fn difference(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_sub_pd(a, b) }
    }

    #[inline(always)]
    fn product(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_mul_pd(a, b) }
    }

    #[inline(always)]
    fn plus_product(self, c: __m256d, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_fmadd_pd(a, b, c) }
    }

    #[inline(always)]
    fn minus_product(self, c: __m256d, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_fnmadd_pd(a, b, c) }
    }

    #[inline(always)]
    fn floor(self, a: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_floor_pd(a) }
    }

    #[inline(always)]
    fn nearest(self, a: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe { _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(a) }
    }

    #[inline(always)]
    fn interleave(self, even: __m256d, odd: __m256d) -> [__m256d; 2] {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let (a, b) = (_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd));
            [_mm256_permute2f128_pd::<0x20>(a, b), _mm256_permute2f128_pd::<0x31>(a, b)]
        }
    }

    #[inline(always)]
    fn deinterleave(self, low: __m256d, high: __m256d) -> [__m256d; 2] {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let (a, b) = (
                _mm256_permute2f128_pd::<0x20>(low, high),
                _mm256_permute2f128_pd::<0x31>(low, high),
            );
            [_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)]
        }
    }

    #[inline(always)]
    fn slide(self, low: __m256d, high: __m256d, shift: usize) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let middle = _mm256_permute2f128_pd::<0x21>(low, high);
            match shift {
                0 => high,
                1 => _mm256_shuffle_pd::<0b0101>(middle, high),
                2 => middle,
                _ => _mm256_shuffle_pd::<0b0101>(low, middle),
            }
        }
    }

    #[inline(always)]
    fn runs_to_lanes(self, v: [__m256d; 8]) -> [__m256d; 8] {
        let [a, b, c, d] = self.transposed([v[0], v[2], v[4], v[6]]);
        let [e, f, g, h] = self.transposed([v[1], v[3], v[5], v[7]]);
        [a, b, c, d, e, f, g, h]
    }

    #[inline(always)]
    fn lanes_to_runs(self, v: [__m256d; 8]) -> [__m256d; 8] {
        let [a, c, e, g] = self.transposed([v[0], v[1], v[2], v[3]]);
        let [b, d, f, h] = self.transposed([v[4], v[5], v[6], v[7]]);
        [a, b, c, d, e, f, g, h]
    }
}
