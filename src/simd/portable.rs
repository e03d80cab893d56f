//! The back end for any processor: one signed word, Montgomery multiplication with R = 2^64.

use super::{Lanes, Moduli, inverse_mod_word};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Lanes for Portable {
    const WIDTH: usize = 1;
    const RADIX_BITS: u32 = 64;
    const SUM_TERMS: usize = 1 << 10;
    type Vector = i64;
    type Sum = i128;

    #[inline(always)]
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }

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

    fn reciprocal(m: u64) -> u64 {
        inverse_mod_word(m)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> i64 {
        word as i64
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

    #[inline(always)]
    fn shrink(self, a: i64, _: Moduli<i64>) -> i64 {
        a
    }

    #[inline(always)]
    fn tighten(self, a: i64, _: Moduli<i64>) -> i64 {
        a
    }

    #[inline(always)]
    fn empty_sum(self) -> i128 {
        0
    }

    #[inline(always)]
    fn mul_add(self, sum: i128, a: i64, b: i64) -> i128 {
        sum.wrapping_add(i128::from(a) * i128::from(b))
    }

    #[inline(always)]
    fn carry_over(self, sum: i128, m: Moduli<i64>) -> i128 {
        i128::from(self.fold(sum, m)) << 64
    }

    /// The result is at most m/2 + |sum|/2^64 in size: barely above m/2.
    #[inline(always)]
    fn fold(self, sum: i128, m: Moduli<i64>) -> i64 {
        let quotient = (sum as i64).wrapping_mul(m.reciprocal);
        (sum >> 64) as i64 - ((i128::from(quotient) * i128::from(m.value)) >> 64) as i64
    }
}
