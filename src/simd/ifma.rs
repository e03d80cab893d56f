//! The AVX-512 back end: eight lanes, each an unsigned integer.
//!
//! The IFMA instructions multiply two numbers of 52 bits, and add either the low or the high 52 bits of the product
//! to a word. Products mod m take Montgomery's method with R = 2^52: subtract the multiple of m that makes the low
//! half zero, and keep the high half. No value may be negative, so a multiple of m is added before each subtraction.
//!
//! Values are only partly reduced. A *tight* value is at most m, a *reduced* one at most 2m, and a *loose* one at
//! most 6m. The modulus m is just below 2^49, and [`Lanes`] says what each operation takes and returns.

use super::avx512::Avx512;
use super::{Kernel, Lanes, MODULUS_BITS, Moduli, WordLanes, inverse_mod_word};
use std::arch::x86_64::__m512i;

/// This back end. A value of it proves that the instructions can run. `I` provides them: the processor's own, or in
/// tests an imitation in plain Rust.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ifma<I>(pub(super) I);

/// An exact sum of products, whose value is `high` · 2^52 + `low`. Each word adds up one half of every product.
#[derive(Clone, Copy)]
pub(crate) struct ExactSum {
    high: __m512i,
    low: __m512i,
}

impl<I: Avx512> Ifma<I> {
    /// a mod `bound`, for a < 2 · `bound`. If a is below the bound, the difference wraps around, and a is the smaller.
    #[inline(always)]
    fn below(self, a: __m512i, bound: __m512i) -> __m512i {
        self.0.least(a, self.minus(a, bound))
    }

    /// Lane i is lane `places[i]` of a and b together, where those of b are numbered 8 to 15.
    #[inline(always)]
    fn lanes_at(self, a: __m512i, b: __m512i, places: [u64; 8]) -> __m512i {
        self.0.select(a, b, bytemuck::cast(places))
    }
}

impl<I: Avx512> WordLanes for Ifma<I> {
    const WIDTH: usize = 8;
    type Words = __m512i;

    #[inline(always)]
    fn enter<K: Kernel, T>(self, _: K, body: impl FnOnce() -> T) -> T {
        self.0.enter::<K, T>(body)
    }

    #[inline(always)]
    fn repeat(self, word: u64) -> __m512i {
        self.0.broadcast(word)
    }

    #[inline(always)]
    fn plus(self, a: __m512i, b: __m512i) -> __m512i {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn minus(self, a: __m512i, b: __m512i) -> __m512i {
        self.0.subtract(a, b)
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        self.0.and(a, b)
    }

    #[inline(always)]
    fn shift_up(self, a: __m512i, bits: usize) -> __m512i {
        self.0.shift_left(a, self.repeat(bits as u64))
    }

    #[inline(always)]
    fn shift_down(self, a: __m512i, bits: usize) -> __m512i {
        self.0.shift_right(a, self.repeat(bits as u64))
    }
}

impl<I: Avx512> Lanes for Ifma<I> {
    const RADIX_BITS: u32 = 52;
    const DIGIT_BITS: usize = 52;
    const SUM_TERMS: usize = 256;
    const CHAINS: usize = 4;
    const MOST_SUMS: usize = 7;
    #[cfg(test)]
    const BOUNDS: super::Bounds =
        super::Bounds { tight: 0.0..1.0, reduced: 0.0..2.0, loose: 0.0..6.0, widest: 0.0..8.0 };
    type Vector = __m512i;
    type Sum = ExactSum;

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

    /// 1/m mod 2^64, and so mod R.
    fn reciprocal(m: u64) -> u64 {
        inverse_mod_word(m)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        self.repeat(word)
    }

    #[inline(always)]
    fn lanes(self, a: __m512i) -> __m512i {
        a
    }

    #[inline(always)]
    fn integers(self, a: __m512i) -> __m512i {
        a
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        self.plus(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i, m: Moduli<__m512i>) -> __m512i {
        let two_m = self.shift_up(m.value, 1);
        self.minus(self.plus(a, two_m), b)
    }

    /// With q = ab/m mod R, the low halves of ab and qm are equal, so (ab − qm)/R is the difference of the high
    /// halves. Adding m keeps it positive.
    ///
    /// The result is at most m + ab/R, and R > 8m. So it is below 2m if a and b are reduced, or if b is tight and
    /// a < 8m. It is below 5.5m if a and b are loose.
    #[inline(always)]
    fn mul(self, a: __m512i, b: __m512i, m: Moduli<__m512i>) -> __m512i {
        let zero = self.repeat(0);
        let b_over_m = self.0.add_low(zero, b, m.reciprocal);
        let q = self.0.add_low(zero, a, b_over_m);
        let m_plus_high_of_ab = self.0.add_high(m.value, a, b);
        let high_of_qm = self.0.add_high(zero, q, m.value);
        self.minus(m_plus_high_of_ab, high_of_qm)
    }

    /// Takes an a below 8m to below 4m, and then to below 2m.
    #[inline(always)]
    fn shrink(self, a: __m512i, m: Moduli<__m512i>) -> __m512i {
        let four_m = self.shift_up(m.value, 2);
        let two_m = self.shift_up(m.value, 1);
        self.below(self.below(a, four_m), two_m)
    }

    #[inline(always)]
    fn tighten(self, a: __m512i, m: Moduli<__m512i>) -> __m512i {
        self.below(a, m.value)
    }

    #[inline(always)]
    fn key(self, a: __m512i, m: Moduli<__m512i>) -> __m512i {
        self.tighten(self.shrink(a, m), m)
    }

    #[inline(always)]
    fn top(self, a: __m512i) -> __m512i {
        self.shift_down(a, MODULUS_BITS as usize)
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        ExactSum { high: self.repeat(0), low: self.repeat(0) }
    }

    #[inline(always)]
    fn sum_from(self, a: __m512i, _: Moduli<__m512i>) -> Self::Sum {
        ExactSum { high: a, low: self.repeat(0) }
    }

    #[inline(always)]
    fn mul_add(self, sum: Self::Sum, a: __m512i, b: __m512i) -> Self::Sum {
        ExactSum { high: self.0.add_high(sum.high, a, b), low: self.0.add_low(sum.low, a, b) }
    }

    #[inline(always)]
    fn join(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        ExactSum { high: self.plus(a.high, b.high), low: self.plus(a.low, b.low) }
    }

    /// First comes Montgomery's reduction of the whole sum. Each of up to 256 products, divided by R, is below 2m, so
    /// that leaves a `value` below 2^10 · 2^49. Then each 2^49 in the value is replaced with 2^49 − m, which is
    /// congruent to it and below 2^38. That leaves less than 2m.
    #[inline(always)]
    fn fold(self, ExactSum { high, low }: Self::Sum, m: Moduli<__m512i>) -> __m512i {
        let zero = self.repeat(0);
        let q = self.0.add_low(zero, low, m.reciprocal);
        let carry = self.shift_down(low, Self::RADIX_BITS as usize);
        let m_plus_high = self.plus(self.plus(high, m.value), carry);
        let value = self.minus(m_plus_high, self.0.add_high(zero, q, m.value));
        let (rest, units) = self.split_at(value, MODULUS_BITS as usize);
        let unit_mod_m = self.minus(self.repeat(1 << MODULUS_BITS), m.value);
        self.0.add_low(rest, units, unit_mod_m)
    }

    #[inline(always)]
    fn split_sum(self, sum: Self::Sum) -> (__m512i, __m512i) {
        (sum.low, sum.high)
    }

    #[inline(always)]
    fn window(self, low: __m512i, high: __m512i, shift: usize) -> __m512i {
        let places_of_high = bytemuck::cast([8u64, 9, 10, 11, 12, 13, 14, 15]);
        self.0.select(low, high, self.minus(places_of_high, self.repeat(shift as u64)))
    }

    #[inline(always)]
    fn zip(self, even: __m512i, odd: __m512i) -> [__m512i; 2] {
        [
            self.lanes_at(even, odd, [0, 8, 1, 9, 2, 10, 3, 11]),
            self.lanes_at(even, odd, [4, 12, 5, 13, 6, 14, 7, 15]),
        ]
    }

    #[inline(always)]
    fn unzip(self, low: __m512i, high: __m512i) -> [__m512i; 2] {
        [
            self.lanes_at(low, high, [0, 2, 4, 6, 8, 10, 12, 14]),
            self.lanes_at(low, high, [1, 3, 5, 7, 9, 11, 13, 15]),
        ]
    }

    /// Transposes the 8 × 8 matrix whose rows are the vectors. That takes three rounds of eight shuffles, between the
    /// rows that lie 1, 2 and 4 apart.
    #[inline(always)]
    fn deal(self, mut v: [__m512i; 8]) -> [__m512i; 8] {
        let cpu = self.0;
        for i in [0, 2, 4, 6] {
            (v[i], v[i + 1]) = (cpu.even_lanes(v[i], v[i + 1]), cpu.odd_lanes(v[i], v[i + 1]));
        }
        for i in [0, 1, 4, 5] {
            (v[i], v[i + 2]) =
                (cpu.even_quarters(v[i], v[i + 2]), cpu.odd_quarters(v[i], v[i + 2]));
        }
        for i in 0..4 {
            (v[i], v[i + 4]) =
                (cpu.even_quarters(v[i], v[i + 4]), cpu.odd_quarters(v[i], v[i + 4]));
        }
        v
    }

    /// A square transposition undoes itself.
    #[inline(always)]
    fn collect(self, hands: [__m512i; 8]) -> [__m512i; 8] {
        self.deal(hands)
    }
}
