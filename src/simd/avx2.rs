//! The AVX2 back end: four signed integers held in doubles.
//!
//! A fused multiply-add returns the exact rounding error of a product, so two doubles hold all 98
//! bits of it (van der Hoeven, Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix").

use super::{Lanes, MODULUS_BITS, Moduli, WordLanes};
use std::arch::x86_64::*;

/// Proof that the processor has AVX2, FMA and BMI2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

/// Adding this to a number below 2^51 in size rounds it to an integer, in the low mantissa bits.
const ROUND: f64 = (3u64 << 51) as f64;

/// The high half of a sum starts here, where doubles are 2^50 apart. It may move by 2^101, and
/// sixteen products of reduced values come to 16 (2m/3)² < 2^100.9. The sixteen rounding errors
/// come to at most 2^53, so the low half is exact.
const SUM_BIAS: f64 = (3u128 << 101) as f64;

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi2");
        present.then_some(Self(()))
    }

    /// The integer nearest to a/m, for |a/m| < 2^51.
    #[inline(always)]
    fn quotient(self, a: __m256d, m: Moduli<__m256d>) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let round = _mm256_set1_pd(ROUND);
            _mm256_sub_pd(_mm256_fmadd_pd(a, m.reciprocal, round), round)
        }
    }

    /// a − qm, which is exact whenever it is below 2^53 in size.
    #[inline(always)]
    fn remainder(self, a: __m256d, q: __m256d, m: Moduli<__m256d>) -> __m256d {
        // SAFETY: `self` proves FMA.
        unsafe { _mm256_fnmadd_pd(q, m.value, a) }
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
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi2")]
        #[inline(never)]
        fn enabled<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        // SAFETY: `self` proves the three features.
        unsafe { enabled(body) }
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

impl Lanes for Avx2 {
    const RADIX_BITS: u32 = 0;
    const DIGIT_BITS: usize = 48;
    const SUM_TERMS: usize = 16;
    const CHAINS: usize = 4;
    type Vector = __m256d;
    type Sum = (__m256d, __m256d);

    #[inline(always)]
    fn word(value: i64) -> u64 {
        // Quicker than a conversion instruction, which waits for its target register.
        (f64::from_bits(ROUND.to_bits().wrapping_add_signed(value)) - ROUND).to_bits()
    }

    #[inline(always)]
    fn integer(word: u64) -> i64 {
        // SAFETY: every x86-64 processor has SSE2.
        unsafe { _mm_cvttsd_si64(_mm_set_sd(f64::from_bits(word))) }
    }

    fn tight_word(residue: u64, m: u64) -> u64 {
        Self::word(residue as i64 - if residue > m / 2 { m as i64 } else { 0 })
    }

    fn reciprocal(m: u64) -> u64 {
        (1.0 / m as f64).to_bits()
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_set1_pd(f64::from_bits(word)) }
    }

    #[inline(always)]
    fn digits(self, a: __m256i) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let rounded = _mm256_castsi256_pd(self.plus(a, self.repeat(ROUND.to_bits())));
            _mm256_sub_pd(rounded, _mm256_set1_pd(ROUND))
        }
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_add_pd(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d, _: Moduli<__m256d>) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_sub_pd(a, b) }
    }

    /// The quotient is off by at most 1/2 + 2^−52 |ab|/m, so the result is at most
    /// m/2 + |ab|/8m in size: 2m/3 for |a| ≤ 8m/3 and a tight b, and m for loose a and b.
    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d, m: Moduli<__m256d>) -> __m256d {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let high = _mm256_mul_pd(a, b);
            let low = _mm256_fmsub_pd(a, b, high);
            _mm256_add_pd(self.remainder(high, self.quotient(high, m), m), low)
        }
    }

    #[inline(always)]
    fn shrink(self, a: __m256d, m: Moduli<__m256d>) -> __m256d {
        self.remainder(a, self.quotient(a, m), m)
    }

    #[inline(always)]
    fn tighten(self, a: __m256d, m: Moduli<__m256d>) -> __m256d {
        self.shrink(a, m)
    }

    #[inline(always)]
    fn top(self, a: __m256d) -> __m256d {
        // SAFETY: `self` proves AVX2.
        unsafe {
            _mm256_floor_pd(_mm256_mul_pd(a, _mm256_set1_pd(1.0 / (1u64 << MODULUS_BITS) as f64)))
        }
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        (self.splat(SUM_BIAS.to_bits()), self.splat(0))
    }

    #[inline(always)]
    fn mul_add(self, (high, low): Self::Sum, a: __m256d, b: __m256d) -> Self::Sum {
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let next = _mm256_fmadd_pd(a, b, high);
            let error = _mm256_fmadd_pd(a, b, _mm256_sub_pd(high, next));
            (next, _mm256_add_pd(low, error))
        }
    }

    #[inline(always)]
    fn join(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        // SAFETY: `self` proves AVX2.
        unsafe { (self.add(a.0, _mm256_sub_pd(b.0, _mm256_set1_pd(SUM_BIAS))), self.add(a.1, b.1)) }
    }

    #[inline(always)]
    fn fold(self, (high, low): Self::Sum, m: Moduli<__m256d>) -> __m256d {
        const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        // SAFETY: `self` proves AVX2 and FMA.
        unsafe {
            let high = _mm256_sub_pd(high, _mm256_set1_pd(SUM_BIAS));
            // This quotient may reach 2^52, beyond what `quotient` rounds.
            let q = _mm256_round_pd::<NEAREST>(_mm256_mul_pd(high, m.reciprocal));
            let rest = self.remainder(high, q, m);
            // rest + low may pass 2^53, so it only chooses the quotient.
            let q = self.quotient(_mm256_add_pd(rest, low), m);
            _mm256_add_pd(self.remainder(low, q, m), rest)
        }
    }

    /// Once the low half is small, both halves are integers in the low mantissa bits of a double.
    #[inline(always)]
    fn split_sum(self, (high, low): Self::Sum) -> (__m256i, __m256i) {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let carried = self.add(high, low);
            let low = self.add(self.add(low, _mm256_sub_pd(high, carried)), _mm256_set1_pd(ROUND));
            let high = self.minus(_mm256_castpd_si256(carried), self.repeat(SUM_BIAS.to_bits()));
            (
                self.minus(_mm256_castpd_si256(low), self.repeat(ROUND.to_bits())),
                self.shift_up(high, 50 - Self::DIGIT_BITS),
            )
        }
    }

    #[inline(always)]
    fn window(self, low: __m256d, high: __m256d, shift: usize) -> __m256d {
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
    fn deal(self, v: [__m256d; 8]) -> [__m256d; 8] {
        let [a, b, c, d] = self.transposed([v[0], v[2], v[4], v[6]]);
        let [e, f, g, h] = self.transposed([v[1], v[3], v[5], v[7]]);
        [a, b, c, d, e, f, g, h]
    }

    #[inline(always)]
    fn collect(self, v: [__m256d; 8]) -> [__m256d; 8] {
        let [a, c, e, g] = self.transposed([v[0], v[1], v[2], v[3]]);
        let [b, d, f, h] = self.transposed([v[4], v[5], v[6], v[7]]);
        [a, b, c, d, e, f, g, h]
    }
}
