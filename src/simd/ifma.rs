//! The AVX-512 back end: eight lanes, each an unsigned integer.
//!
//! The IFMA instructions multiply two numbers of 52 bits, and add either the low or the high 52 bits of the product
//! to a word. Products mod m take Montgomery's method with R = 2^52: subtract the multiple of m that makes the low
//! half zero, and keep the high half. No value may be negative, so a multiple of m is added before each subtraction.
//!
//! Values are only partly reduced. A *tight* value (a constant factor) is at most m, a *reduced* one (a result) at
//! most 2m, and a *loose* one (three results, added) at most 6m. The modulus m is odd and below 2^49. Only `fold`
//! needs it to be close to 2^49.
//!
//! `add_low(c, a, b)` and `add_high(c, a, b)` are the two IFMA instructions: c plus the low or the high half of ab.
//! They read only the low 52 bits of a and b.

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

    /// Runs `body` with the instructions enabled. `K` only names that code in a profile.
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
    /// log₂ R.
    const RADIX_BITS: u32 = 52;
    /// The bits of a *digit*, a piece of a long integer. A digit may be a factor in a sum of products.
    const DIGIT_BITS: usize = 52;
    /// The most products in one sum. `fold` relies on this limit.
    const SUM_TERMS: usize = 256;
    /// So many independent sums keep the multipliers busy, since each step of a sum waits for the step before.
    const CHAINS: usize = 4;
    /// The most sums that a loop should keep at once, so that they stay in registers.
    const MOST_SUMS: usize = 7;
    /// The sizes that tests assert, in units of m. `widest` is four reduced values added, the most that `shrink` takes.
    #[cfg(test)]
    const BOUNDS: super::Bounds =
        super::Bounds { tight: 0.0..1.0, reduced: 0.0..2.0, loose: 0.0..6.0, widest: 0.0..8.0 };
    type Vector = __m512i;
    type Sum = ExactSum;

    /// The bits of a lane that holds `value`. Some back ends hold doubles, but here this conversion changes no bits,
    /// and nor do `integer`, `lanes` and `integers`.
    #[inline(always)]
    fn word(value: i64) -> u64 {
        debug_assert!(value >= 0);
        value as u64
    }

    #[inline(always)]
    fn integer(word: u64) -> i64 {
        word as i64
    }

    /// The bits of a lane that holds `residue` < m as a constant factor.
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

    /// a − b + 2m. b must be reduced, so that this is not negative.
    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i, m: Moduli<__m512i>) -> __m512i {
        let two_m = self.shift_up(m.value, 1);
        self.minus(self.plus(a, two_m), b)
    }

    /// ab/R mod m. With q = ab/m mod R, the low halves of ab and qm are equal, so (ab − qm)/R is the difference of
    /// the high halves. Adding m keeps it positive.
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

    /// Makes a reduced value tight.
    #[inline(always)]
    fn tighten(self, a: __m512i, m: Moduli<__m512i>) -> __m512i {
        self.below(a, m.value)
    }

    /// A word that depends only on a mod m, so that callers can compare or hash residues. For a < 8m, it is the
    /// residue in 0 … m − 1.
    #[inline(always)]
    fn key(self, a: __m512i, m: Moduli<__m512i>) -> __m512i {
        self.tighten(self.shrink(a, m), m)
    }

    /// ⌊a/2^49⌋.
    #[inline(always)]
    fn top(self, a: __m512i) -> __m512i {
        self.shift_down(a, MODULUS_BITS as usize)
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        ExactSum { high: self.repeat(0), low: self.repeat(0) }
    }

    /// The sum aR, for a reduced a. `fold` divides by R, so it gives back a plus whatever products were added.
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

    /// sum/R mod m, reduced, for an m that lies less than 2^38 below 2^49.
    ///
    /// First comes Montgomery's reduction of the whole sum, as in `mul`. Each of up to 256 products is at most a digit
    /// times a reduced value, and so below 2m once it is divided by R. That leaves a `value` below 2^10 · 2^49. Then
    /// each 2^49 in the value is replaced with 2^49 − m, which is congruent to it. That leaves less than 2m.
    #[inline(always)]
    fn fold(self, ExactSum { high, low }: Self::Sum, m: Moduli<__m512i>) -> __m512i {
        let zero = self.repeat(0);
        let q = self.0.add_low(zero, low, m.reciprocal);
        // `low` is a sum of many low halves, so it may have more than 52 bits.
        let carry = self.shift_down(low, Self::RADIX_BITS as usize);
        let m_plus_high = self.plus(self.plus(high, m.value), carry);
        let value = self.minus(m_plus_high, self.0.add_high(zero, q, m.value));
        let (rest, units) = self.split_at(value, MODULUS_BITS as usize);
        let unit_mod_m = self.minus(self.repeat(1 << MODULUS_BITS), m.value);
        self.0.add_low(rest, units, unit_mod_m)
    }

    /// The sum itself, not mod m, as (low, high) with sum = low + high · 2^`DIGIT_BITS`. Callers build the digits of a
    /// long integer from them. `low` may be larger than a digit.
    #[inline(always)]
    fn split_sum(self, sum: Self::Sum) -> (__m512i, __m512i) {
        (sum.low, sum.high)
    }

    /// The eight lanes that start `shift` < 8 lanes before `high`, in the row low₀ … low₇, high₀ … high₇.
    #[inline(always)]
    fn window(self, low: __m512i, high: __m512i, shift: usize) -> __m512i {
        let places_of_high = bytemuck::cast([8u64, 9, 10, 11, 12, 13, 14, 15]);
        self.0.select(low, high, self.minus(places_of_high, self.repeat(shift as u64)))
    }

    /// The lanes of `even` and `odd` in turn: even₀, odd₀, even₁, odd₁, …. `unzip` undoes it.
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
    ///
    /// `even_lanes(a, b)` is a₀, b₀, a₂, b₂, …. `even_quarters(a, b)` is a₀, a₁, a₄, a₅, b₀, b₁, b₄, b₅. The two
    /// `odd` shuffles take the other lanes in the same way.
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
