//! Arithmetic modulo 49-bit primes on vector lanes: one interface, three back ends.
//!
//! This is the only module with `unsafe` code or intrinsics. A back end is a token type that can
//! be had only on a processor that runs it, so everything built on [`Lanes`] is safe code.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod backend;
mod buffer;
mod carryless;
mod digits;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod pairs;
mod portable;

pub use backend::Backend;
pub(crate) use backend::{Token, with_lanes};
pub(crate) use buffer::Buffer;
pub(crate) use carryless::Carryless;
pub(crate) use digits::{DigitLanes, DigitWork, NUMBERS};
pub(crate) use pairs::TILE;

use bytemuck::Pod;

/// Every lane modulus m lies just below 2^`MODULUS_BITS`. That leaves three spare bits in the 52
/// that IFMA multiplies, and keeps the quotients of the AVX2 back end below 2^51.
pub(crate) const MODULUS_BITS: u32 = 49;

/// One modulus for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Moduli<V> {
    pub value: V,
    /// See [`Lanes::reciprocal`].
    pub reciprocal: V,
}

/// Lazy modular arithmetic on [`Lanes::WIDTH`] residues at once.
///
/// A lane holds an integer that stands for its class mod m. How large it may be has a name:
///
/// | Name    | AVX2      | IFMA     | Meaning                                |
/// |---------|-----------|----------|----------------------------------------|
/// | tight   | ± m/2     | 0 … m    | a constant                             |
/// | reduced | ± 2m/3    | 0 … 2m   | what `mul`, `shrink` and `fold` return |
/// | loose   | ± 2m      | 0 … 6m   | three reduced values, added            |
///
/// The portable back end has 14 bits to spare, and lets sums grow.
///
/// Products come out divided by R = 2^[`Lanes::RADIX_BITS`], so constants are stored times R.
pub(crate) trait Lanes: Copy {
    const WIDTH: usize;
    const RADIX_BITS: u32;
    /// A [`Lanes::Sum`] holds this many products of reduced values.
    const SUM_TERMS: usize;
    type Vector: Pod;
    /// An exact sum of products.
    type Sum: Copy;

    /// Runs `body` with this back end's instructions enabled. It must be `#[inline(always)]`.
    fn enter<T>(self, body: impl FnOnce() -> T) -> T;

    /// The bits of a lane that holds `value`, which has at most 51 bits.
    fn word(value: i64) -> u64;
    /// Undoes [`Lanes::word`].
    fn integer(word: u64) -> i64;
    /// The bits of a lane that holds `residue` < m in tight form.
    fn tight_word(residue: u64, m: u64) -> u64;
    /// The bits of whatever this back end wants to know about 1/m.
    fn reciprocal(m: u64) -> u64;

    fn splat(self, word: u64) -> Self::Vector;

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a − b for a reduced b, as large as a + b could be.
    fn sub(self, a: Self::Vector, b: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// ab/R. Reduced if b is tight and a is a sum of up to four reduced values; loose if both are.
    fn mul(self, a: Self::Vector, b: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// Reduces a sum of up to four reduced values.
    fn shrink(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// Makes a reduced value tight.
    fn tighten(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;

    fn empty_sum(self) -> Self::Sum;
    /// sum + ab, for reduced a and b.
    fn mul_add(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum;
    /// A congruent sum that counts as a single product.
    fn carry_over(self, sum: Self::Sum, m: Moduli<Self::Vector>) -> Self::Sum;
    /// sum/R, reduced.
    fn fold(self, sum: Self::Sum, m: Moduli<Self::Vector>) -> Self::Vector;
}

/// 1/m mod 2^64 for an odd m. Each Newton step doubles the three bits that m itself gets right.
pub(crate) fn inverse_mod_word(m: u64) -> u64 {
    (0..5).fold(m, |x, _| x.wrapping_mul(2u64.wrapping_sub(m.wrapping_mul(x))))
}
