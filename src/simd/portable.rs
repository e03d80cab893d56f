//! The back end for any processor: a single lane, which is a signed word.
//!
//! Products mod m take Montgomery's method with R = 2^64: subtract the multiple of m that makes the low word zero,
//! and keep the high word. A modulus has only 49 bits, so a word has room for long sums, and several of the
//! reductions that [`Lanes`] asks for do nothing here. With one lane, the shuffles do nothing either.
//!
//! The modulus m is just below 2^49. Values are only partly reduced, and may be negative. [`Lanes`] says what each
//! method must do, and `BOUNDS` has the sizes that it allows here, in units of m.

use super::{Kernel, Lanes, MODULUS_BITS, Moduli, WordLanes, inverse_mod_word};

/// The token of this back end. It needs no proof, since every processor runs it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl WordLanes for Portable {
    const WIDTH: usize = 1;
    type Words = u64;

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
    const RADIX_BITS: u32 = 64;
    const DIGIT_BITS: usize = 56;
    const SUM_TERMS: usize = 1 << 10;
    const CHAINS: usize = 1;
    const MOST_SUMS: usize = 1;
    #[cfg(test)]
    const BOUNDS: super::Bounds = super::Bounds {
        tight: -1.2..1.2,
        reduced: -1.2..1.2,
        loose: -256.0..256.0,
        widest: -256.0..256.0,
    };
    type Vector = i64;
    type Sum = i128;

    #[inline(always)]
    fn word(value: i64) -> u64 {
        value as u64
    }

    #[inline(always)]
    fn integer(word: u64) -> i64 {
        word as i64
    }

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

    #[inline(always)]
    fn mul(self, a: i64, b: i64, m: Moduli<i64>) -> i64 {
        self.fold(i128::from(a) * i128::from(b), m)
    }

    /// m is so close to 2^49 that ⌊a/2^49⌋ serves as the quotient.
    #[inline(always)]
    fn shrink(self, a: i64, m: Moduli<i64>) -> i64 {
        a - self.top(a) * m.value
    }

    /// A word has room for all the growth in a transform, so nothing is reduced between its levels.
    #[inline(always)]
    fn ease(self, a: i64, _: Moduli<i64>) -> i64 {
        a
    }

    /// Here a reduced value is already small enough to be a constant factor.
    #[inline(always)]
    fn tighten(self, a: i64, _: Moduli<i64>) -> i64 {
        a
    }

    /// `shrink` needs an m close to 2^49, so for any other m this takes the full reduction of `key`.
    #[inline(always)]
    fn settle(self, a: i64, m: Moduli<i64>) -> i64 {
        self.key(a, m) as i64
    }

    /// Takes an a within ±8m to 0 … m − 1. It adds 8m, and then subtracts each of 8m, 4m, 2m and m where that fits.
    #[inline(always)]
    fn key(self, a: i64, m: Moduli<i64>) -> u64 {
        let mut rest = (a + 8 * m.value) as u64;
        for multiple in [8, 4, 2, 1] {
            // If the multiple does not fit, the difference wraps around and is the larger.
            rest = rest.min(rest.wrapping_sub(multiple * m.value as u64));
        }
        rest
    }

    #[inline(always)]
    fn top(self, a: i64) -> i64 {
        a >> MODULUS_BITS
    }

    #[inline(always)]
    fn empty_sum(self) -> i128 {
        0
    }

    /// `fold` will add up to m/2 to the size of a. So a is first brought within about m/2 of zero, and the result of
    /// the fold is still reduced.
    #[inline(always)]
    fn sum_from(self, a: i64, m: Moduli<i64>) -> i128 {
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

    /// The result is at most m/2 + |sum|/2^64 in size: barely above m/2.
    #[inline(always)]
    fn fold(self, sum: i128, m: Moduli<i64>) -> i64 {
        // With q = sum/m mod R, the low words of the sum and of qm are equal.
        let q = (sum as i64).wrapping_mul(m.reciprocal);
        let qm = i128::from(q) * i128::from(m.value);
        (sum >> 64) as i64 - (qm >> 64) as i64
    }

    #[inline(always)]
    fn split_sum(self, sum: i128) -> (u64, u64) {
        (sum as u64 % (1 << Self::DIGIT_BITS), (sum >> Self::DIGIT_BITS) as u64)
    }

    #[inline(always)]
    fn window(self, _: i64, high: i64, _: usize) -> i64 {
        high
    }

    #[inline(always)]
    fn zip(self, even: i64, odd: i64) -> [i64; 2] {
        [even, odd]
    }

    #[inline(always)]
    fn unzip(self, low: i64, high: i64) -> [i64; 2] {
        [low, high]
    }

    #[inline(always)]
    fn deal(self, runs: [i64; 8]) -> [i64; 8] {
        runs
    }

    #[inline(always)]
    fn collect(self, hands: [i64; 8]) -> [i64; 8] {
        hands
    }
}
