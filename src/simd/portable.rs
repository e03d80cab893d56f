//! Arithmetic modulo an odd m < 2^49 for any processor. Other back ends of [`Lanes`] work on a vector of several
//! numbers, its *lanes*. Here a vector has a single lane, which is a signed word.
//!
//! Products take Montgomery's method with R = 2^64: subtract the multiple of m that makes the low word zero, and
//! keep the high word. So a product ab comes out as ab/R mod m.
//!
//! Values are only partly reduced, and may be negative. A *reduced* value is at most 1.2m in size, and a *loose* one
//! at most 256m. A *tight* value is fit to be stored as a constant factor. Here every reduced value is tight.
//!
//! Callers bring two kinds of modulus:
//!
//! - The primes of the number-theoretic transforms lie less than 2^38 below 2^49. Every method takes those.
//! - The primes of small curves lie anywhere from 2^11 to 2^48. They reach only `sub`, `mul`, `settle` and `key`, and
//!   the conversions. In particular they never reach `shrink` or `sum_from`, which need m ≈ 2^49.

use super::{Kernel, Lanes, MODULUS_BITS, Moduli, WordLanes, inverse_mod_word};

/// The value on which the operations are called. Anyone may make one, since every processor runs this back end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl WordLanes for Portable {
    const WIDTH: usize = 1;
    type Words = u64;

    /// Other back ends enable their vector instructions around `body`. This one has none to enable.
    #[inline(always)]
    fn enter<K: Kernel, T>(self, _: K, body: impl FnOnce() -> T) -> T {
        body()
    }

    #[inline(always)]
    fn repeat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn plus(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn minus(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn shift_up(self, a: u64, bits: usize) -> u64 {
        a.unbounded_shl(bits as u32)
    }

    #[inline(always)]
    fn shift_down(self, a: u64, bits: usize) -> u64 {
        a.unbounded_shr(bits as u32)
    }
}

impl Lanes for Portable {
    /// log₂ R.
    const RADIX_BITS: u32 = 64;
    /// The bits of a *digit*, a piece of a long integer. A digit may be a factor in a sum of products.
    const DIGIT_BITS: usize = 56;
    /// The most products that a caller may add to one `Sum`.
    const SUM_TERMS: usize = 1 << 10;
    /// The number of independent sums over which a caller should spread a long sum, to keep the multiplier busy.
    const CHAINS: usize = 1;
    /// The most sums that a loop should keep at once, so that they stay in registers.
    const MOST_SUMS: usize = 1;
    /// The sizes that tests assert, in units of m. `widest` is the most that `shrink` and `mul` take.
    #[cfg(test)]
    const BOUNDS: super::Bounds = super::Bounds {
        tight: -1.2..1.2,
        reduced: -1.2..1.2,
        loose: -256.0..256.0,
        widest: -256.0..256.0,
    };
    type Vector = i64;
    /// An exact sum of products. `mul_add` adds to it, and `fold` or `split_sum` ends it.
    type Sum = i128;

    /// The bits of a lane that holds `value`. Some back ends hold doubles, but here this conversion is a cast, as
    /// are `integer`, `splat`, `lanes` and `integers`.
    #[inline(always)]
    fn word(value: i64) -> u64 {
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

    /// 1/m mod R.
    fn reciprocal(m: u64) -> u64 {
        inverse_mod_word(m)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> i64 {
        word as i64
    }

    #[inline(always)]
    fn lanes(self, a: u64) -> i64 {
        a as i64
    }

    #[inline(always)]
    fn integers(self, a: i64) -> u64 {
        a as u64
    }

    #[inline(always)]
    fn add(self, a: i64, b: i64) -> i64 {
        a + b
    }

    #[inline(always)]
    fn sub(self, a: i64, b: i64, _: Moduli<i64>) -> i64 {
        a - b
    }

    /// ab/R mod m, for loose a and b. It is reduced if a or b is, and loose otherwise.
    #[inline(always)]
    fn mul(self, a: i64, b: i64, m: Moduli<i64>) -> i64 {
        self.fold(i128::from(a) * i128::from(b), m)
    }

    /// Reduces a loose value, for m ≈ 2^49. Then t = ⌊a/2^49⌋ serves as the quotient: a − tm is
    /// (a mod 2^49) + t(2^49 − m), and the second term is at most about m/8 in size.
    #[inline(always)]
    fn shrink(self, a: i64, m: Moduli<i64>) -> i64 {
        a - self.top(a) * m.value
    }

    /// The reduction between the levels of a transform. It does nothing, since values stay loose through all levels.
    #[inline(always)]
    fn ease(self, a: i64, _: Moduli<i64>) -> i64 {
        a
    }

    /// Makes a reduced value tight, which here it already is.
    #[inline(always)]
    fn tighten(self, a: i64, _: Moduli<i64>) -> i64 {
        a
    }

    /// Reduces a, for an m of any size. It needs −8m ≤ a < 8m, as `key` does, so it does not take every loose value.
    /// Callers pass a sum of at most four reduced values, which is within ±4.8m.
    #[inline(always)]
    fn settle(self, a: i64, m: Moduli<i64>) -> i64 {
        self.key(a, m) as i64
    }

    /// A word that depends only on a mod m, so that callers can compare or hash residues. Here it is the residue in
    /// 0 … m − 1. m may have any size, and −8m ≤ a < 8m.
    ///
    /// It adds 8m, and then subtracts each of 8m, 4m, 2m and m where that fits.
    #[inline(always)]
    fn key(self, a: i64, m: Moduli<i64>) -> u64 {
        let mut rest = (a + 8 * m.value) as u64;
        for multiple in [8, 4, 2, 1] {
            // If the multiple does not fit, the difference wraps around and is the larger.
            rest = rest.min(rest.wrapping_sub(multiple * m.value as u64));
        }
        rest
    }

    /// ⌊a/2^49⌋.
    #[inline(always)]
    fn top(self, a: i64) -> i64 {
        a >> MODULUS_BITS
    }

    #[inline(always)]
    fn empty_sum(self) -> i128 {
        0
    }

    /// A sum that is aR mod m, for a reduced a and m ≈ 2^49. `fold` divides by R, so it gives back a plus whatever
    /// products were added. That lets a caller go on with a sum that has more than `SUM_TERMS` products.
    ///
    /// `fold` may add m/2 to the size, and 1.2m + m/2 would not be reduced. So a is first brought within about m/2 of
    /// zero, by subtracting the nearest multiple of m.
    #[inline(always)]
    fn sum_from(self, a: i64, m: Moduli<i64>) -> i128 {
        // Adding 2^48 makes `top` round a/2^49 to the nearest integer.
        let centred = a - self.top(a + (1 << (MODULUS_BITS - 1))) * m.value;
        i128::from(centred) << Self::RADIX_BITS
    }

    #[inline(always)]
    fn mul_add(self, sum: i128, a: i64, b: i64) -> i128 {
        sum.wrapping_add(i128::from(a) * i128::from(b))
    }

    #[inline(always)]
    fn join(self, a: i128, b: i128) -> i128 {
        a + b
    }

    /// sum/R mod m. It is computed as (sum − qm)/R with |q| ≤ R/2, so its size is at most m/2 + |sum|/R.
    ///
    /// The result is therefore reduced if |sum|/R ≤ 0.7m. To that, `SUM_TERMS` products of reduced values contribute
    /// less than 0.05m together, and a start from `sum_from` about m/2. Each product of a digit and a reduced value
    /// contributes up to 1.2m/256, so a sum that is folded has room for only 149 of those.
    #[inline(always)]
    fn fold(self, sum: i128, m: Moduli<i64>) -> i64 {
        // With q = sum/m mod R, the low words of the sum and of qm are equal.
        let q = (sum as i64).wrapping_mul(m.reciprocal);
        let qm = i128::from(q) * i128::from(m.value);
        (sum >> 64) as i64 - (qm >> 64) as i64
    }

    /// The sum itself, not mod m, as (low, high) with sum = low + high · 2^56. `high` is to be read as signed. Callers
    /// build the digits of a long integer from them.
    #[inline(always)]
    fn split_sum(self, sum: i128) -> (u64, u64) {
        (sum as u64 % (1 << Self::DIGIT_BITS), (sum >> Self::DIGIT_BITS) as u64)
    }

    /// With the lanes of `low` and `high` in one row, the vector that starts some lanes before `high`. That shift is
    /// less than the number of lanes, so here it is 0.
    #[inline(always)]
    fn window(self, _: i64, high: i64, _: usize) -> i64 {
        high
    }

    /// Interleaves the lanes of two vectors, and `unzip` undoes that. With one lane, nothing moves.
    #[inline(always)]
    fn zip(self, even: i64, odd: i64) -> [i64; 2] {
        [even, odd]
    }

    #[inline(always)]
    fn unzip(self, low: i64, high: i64) -> [i64; 2] {
        [low, high]
    }

    /// Transposes eight vectors so that each lane gets eight consecutive values, and `collect` undoes that. A single
    /// lane has them already.
    #[inline(always)]
    fn deal(self, runs: [i64; 8]) -> [i64; 8] {
        runs
    }

    #[inline(always)]
    fn collect(self, hands: [i64; 8]) -> [i64; 8] {
        hands
    }
}
