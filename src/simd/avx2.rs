//! The AVX2 back end: four lanes, each a signed integer held in a double.
//!
//! This file has only the instructions. [`super::doubles`] builds the arithmetic mod m on them, and its trait
//! [`Doubles`] says what each method must do. A value of [`Avx2`] can be had only on a processor that has the
//! instructions, which is what makes each `unsafe` block sound.

use super::doubles::Doubles;
use super::{Kernel, WordLanes};
use std::arch::x86_64::*;

/// For `_mm256_permute2f128_pd(a, b)`: the low 128 bits of a, and then those of b.
const LOW_HALVES: i32 = 0x20;
/// The high 128 bits of a, and then those of b.
const HIGH_HALVES: i32 = 0x31;
/// The high 128 bits of a, and then the low 128 bits of b.
const MIDDLE_HALVES: i32 = 0x21;

/// For `_mm256_shuffle_pd(a, b)`: the lanes a₁, b₀, a₃, b₂.
const ODD_THEN_EVEN: i32 = 0b0101;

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

    /// Transposes a 4 × 4 matrix: vector t of the result is aₜ, bₜ, cₜ, dₜ.
    #[inline(always)]
    fn transposed(self, [a, b, c, d]: [__m256d; 4]) -> [__m256d; 4] {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // a₀, b₀, a₂, b₂, and so on.
            let ab_even = _mm256_unpacklo_pd(a, b);
            let ab_odd = _mm256_unpackhi_pd(a, b);
            let cd_even = _mm256_unpacklo_pd(c, d);
            let cd_odd = _mm256_unpackhi_pd(c, d);
            [
                _mm256_permute2f128_pd::<LOW_HALVES>(ab_even, cd_even),
                _mm256_permute2f128_pd::<LOW_HALVES>(ab_odd, cd_odd),
                _mm256_permute2f128_pd::<HIGH_HALVES>(ab_even, cd_even),
                _mm256_permute2f128_pd::<HIGH_HALVES>(ab_odd, cd_odd),
            ]
        }
    }
}

impl WordLanes for Avx2 {
    const WIDTH: usize = 4;
    type Words = __m256i;

    /// Runs `body` inside a function that is compiled with the three features. `K` names that function in a profile.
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

    /// Both shifts fill with zeros, and give zero for 64 bits or more.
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

    /// The lanes of `even` and `odd` in turn: even₀, odd₀, even₁, odd₁, ….
    #[inline(always)]
    fn interleave(self, even: __m256d, odd: __m256d) -> [__m256d; 2] {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            // Pair t is lane t of `even`, and lane t of `odd`.
            let pairs_0_2 = _mm256_unpacklo_pd(even, odd);
            let pairs_1_3 = _mm256_unpackhi_pd(even, odd);
            [
                _mm256_permute2f128_pd::<LOW_HALVES>(pairs_0_2, pairs_1_3),
                _mm256_permute2f128_pd::<HIGH_HALVES>(pairs_0_2, pairs_1_3),
            ]
        }
    }

    /// Undoes `interleave`.
    #[inline(always)]
    fn deinterleave(self, low: __m256d, high: __m256d) -> [__m256d; 2] {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            // `low` has the pairs 0 and 1, and `high` the pairs 2 and 3.
            let pairs_0_2 = _mm256_permute2f128_pd::<LOW_HALVES>(low, high);
            let pairs_1_3 = _mm256_permute2f128_pd::<HIGH_HALVES>(low, high);
            [_mm256_unpacklo_pd(pairs_0_2, pairs_1_3), _mm256_unpackhi_pd(pairs_0_2, pairs_1_3)]
        }
    }

    /// The four lanes that start `shift` < 4 lanes before `high`, in the row low₀ … low₃, high₀ … high₃.
    #[inline(always)]
    fn slide(self, low: __m256d, high: __m256d, shift: usize) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe {
            // low₂, low₃, high₀, high₁.
            let middle = _mm256_permute2f128_pd::<MIDDLE_HALVES>(low, high);
            match shift {
                0 => high,
                1 => _mm256_shuffle_pd::<ODD_THEN_EVEN>(middle, high),
                2 => middle,
                _ => _mm256_shuffle_pd::<ODD_THEN_EVEN>(low, middle),
            }
        }
    }

    /// The input is four *runs* of eight values, and vector t of the result has value t of each run. A run fills two
    /// vectors, so the even vectors have the first halves of the runs, and the odd vectors the second halves.
    #[inline(always)]
    fn runs_to_lanes(self, v: [__m256d; 8]) -> [__m256d; 8] {
        let [a, b, c, d] = self.transposed([v[0], v[2], v[4], v[6]]);
        let [e, f, g, h] = self.transposed([v[1], v[3], v[5], v[7]]);
        [a, b, c, d, e, f, g, h]
    }

    /// Undoes `runs_to_lanes`.
    #[inline(always)]
    fn lanes_to_runs(self, v: [__m256d; 8]) -> [__m256d; 8] {
        let [a, c, e, g] = self.transposed([v[0], v[1], v[2], v[3]]);
        let [b, d, f, h] = self.transposed([v[4], v[5], v[6], v[7]]);
        [a, b, c, d, e, f, g, h]
    }
}
