//! Arithmetic modulo primes of up to 49 bits on vector lanes: one interface, four back ends.
//!
//! A vector has from one to eight *lanes* of 64 bits, and each operation works on all of them at once. A *back end*
//! provides the operations for one kind of processor: `portable`, `avx2` and `neon` (both through `doubles`), and
//! `avx512` (through `ifma`). Code is written once, generic over [`Lanes`], and [`on_lanes`] runs it on the back end
//! that was chosen at run time.
//!
//! There are two kinds of modulus. The *transform primes*, modulo which polynomials are multiplied, lie less than
//! 2^38 below 2^49. The primes of small curves, which are counted one to a lane, lie anywhere from 2^11 to 2^48.
//!
//! A `u64` has one of two meanings here. In [`WordLanes`] and its `Words`, it is a plain integer, a *word*. Elsewhere it
//! is the *bits of a lane* of a [`Lanes::Vector`], which on AVX2 and NEON are those of a double. Despite their names,
//! [`Lanes::word`] and [`Lanes::tight_word`] return such bits, and `splat`, `read` and `write` work on them.
//!
//! This is the only module with `unsafe` code or intrinsics. A back end is a *token*: a value of no size that can
//! be had only on a processor that runs it. So everything built on [`Lanes`] is safe code. The token is usually
//! named `s`, as in `s.mul(a, b, m)`.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod buffer;
mod carryless;
#[cfg(test)]
mod checked;
mod digits;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod doubles;
mod groups;
#[cfg(target_arch = "x86_64")]
mod ifma;
pub(crate) mod kernel;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(all(test, target_arch = "x86_64"))]
mod twin;

#[cfg(all(test, target_arch = "x86_64"))]
pub(crate) use backend::TWIN_LANES;
pub(crate) use backend::{Backend, Family, Token, on_lanes, with_lanes};
pub use backend::{BackendError, backend};
pub(crate) use buffer::{Buffer, prefetch};
pub(crate) use carryless::Carryless;
pub(crate) use digits::{DigitLanes, DigitWork};
pub(crate) use groups::{MARGIN, TILE};
pub(crate) use kernel::Kernel;
#[cfg(test)]
pub(crate) use {backend::kernels_checked, backend::with_checked_lanes, checked::Checked};

use bytemuck::Pod;

/// Every lane modulus m is less than 2^`MODULUS_BITS`. IFMA, the integer multiply-add of AVX-512, takes factors
/// of 52 bits, so that leaves three to spare. It also keeps the quotients of the back ends on doubles below 2^51.
pub(crate) const MODULUS_BITS: u32 = 49;

/// The most lanes that a back end has. Every width divides it.
pub(crate) const MAX_WIDTH: usize = 8;

/// Integer arithmetic on [`WordLanes::WIDTH`] words at once, mod 2^64.
pub(crate) trait WordLanes: Copy + Send + Sync + 'static {
    /// The number of lanes.
    const WIDTH: usize;
    /// A plain 64-bit integer in each lane.
    type Words: Pod + Send + Sync;

    /// Runs `body` with this back end's instructions enabled. Only code that is inlined gets them, so `body` and the
    /// vector code that it calls must be `#[inline(always)]`. `kernel` only names that code in a profile.
    fn enter<K: Kernel, T>(self, kernel: K, body: impl FnOnce() -> T) -> T;

    /// The same word in every lane.
    fn repeat(self, word: u64) -> Self::Words;
    fn plus(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn minus(self, a: Self::Words, b: Self::Words) -> Self::Words;
    fn and(self, a: Self::Words, b: Self::Words) -> Self::Words;
    /// Both shifts fill with zeros, and may be by 64 bits or more.
    fn shift_up(self, a: Self::Words, bits: usize) -> Self::Words;
    fn shift_down(self, a: Self::Words, bits: usize) -> Self::Words;

    /// (a mod 2^`bits`, ⌊a/2^`bits`⌋). Unlike the shifts, it needs `bits` < 64.
    #[inline(always)]
    fn split_at(self, a: Self::Words, bits: usize) -> (Self::Words, Self::Words) {
        (self.and(a, self.repeat((1 << bits) - 1)), self.shift_down(a, bits))
    }
}

/// A modulus m for each lane. With `V` = `u64` it is the bits of a single lane.
#[derive(Clone, Copy)]
pub(crate) struct Moduli<V> {
    pub value: V,
    /// See [`Lanes::reciprocal`].
    pub reciprocal: V,
}

impl Moduli<u64> {
    /// This modulus in every lane.
    #[inline(always)]
    pub fn in_lanes<S: Lanes>(self, s: S) -> Moduli<S::Vector> {
        Moduli { value: s.splat(self.value), reciprocal: s.splat(self.reciprocal) }
    }
}

/// The ranges that [`Lanes`] names, in units of m.
#[cfg(test)]
pub(crate) struct Bounds {
    pub tight: std::ops::Range<f64>,
    pub reduced: std::ops::Range<f64>,
    pub loose: std::ops::Range<f64>,
    /// The most that `shrink` takes, or `mul` beside a tight factor.
    pub widest: std::ops::Range<f64>,
}

/// Arithmetic mod m on [`WordLanes::WIDTH`] residues at once. It is lazy: values are reduced only as far as the next
/// operation needs.
///
/// A lane holds an integer that stands for its class mod m, and 0 is all zero bits. Three ranges of that integer
/// have names. The column "Doubles" is for AVX2 and NEON, and "IFMA" is for AVX-512:
///
/// | Name    | Doubles   | IFMA     | Where it arises                                |
/// |---------|-----------|----------|------------------------------------------------|
/// | tight   | ± m/2     | 0 … m    | stored constants, and what `tighten` returns   |
/// | reduced | ± 2m/3    | 0 … 2m   | what `mul`, `shrink` and `fold` return         |
/// | loose   | ± 2m      | 0 … 6m   | three reduced values, added                    |
///
/// So a tight value is reduced as far as the back end goes. That lets the other factor of [`Lanes::mul`] be larger.
///
/// The portable back end has 14 bits to spare. Its tight and reduced values are within ± 1.2m, and its loose ones
/// within ± 256m, so they may grow through a whole transform. In tests, `checked.rs` asserts all these bounds.
///
/// `shrink`, `ease`, `sum_from` and `fold` need m to be a transform prime, just below 2^49. `sub`, `mul`, `settle`
/// and `key` take any odd m below 2^49.
///
/// Products come out divided by the *radix* R = 2^[`Lanes::RADIX_BITS`], as in Montgomery's method. So constants are
/// stored times R.
pub(crate) trait Lanes: WordLanes {
    /// log₂ R. It is 0 for the back ends on doubles.
    const RADIX_BITS: u32;
    /// The bits of a *digit*, which is a piece of a long integer. A digit may be a factor in a [`Lanes::Sum`], where
    /// otherwise only reduced values are allowed.
    const DIGIT_BITS: usize;
    /// A [`Lanes::Sum`] holds this many products.
    ///
    /// The portable back end has a lower limit if each product is a digit times a reduced value, and the sum goes to
    /// [`Lanes::fold`]. Its digits are below R/256, so each product adds up to 1.2m/256 to the result. To stay reduced,
    /// that has room for 0.7m, which is 149 such products.
    const SUM_TERMS: usize;
    /// Each step of a sum waits for the step before. It takes this many independent sums to keep the multipliers busy.
    const CHAINS: usize;
    /// The most sums that the registers hold beside their operands.
    const MOST_SUMS: usize;
    #[cfg(test)]
    const BOUNDS: Bounds;
    /// An integer in each lane, in the back end's own form, which may be a double.
    type Vector: Pod;
    /// In each lane, an exact sum of products.
    type Sum: Copy;

    /// The *bits of a lane* that holds `value`, which is a digit or a number of at most 51 bits. On AVX2 and NEON
    /// they are the bits of a double. Constants are stored as such bits, and [`Lanes::splat`] makes vectors of them.
    fn word(value: i64) -> u64;
    /// Undoes [`Lanes::word`].
    fn integer(word: u64) -> i64;
    /// The bits of a lane that holds `residue` < m in tight form.
    fn tight_word(residue: u64, m: u64) -> u64;
    /// The bits of 1/m in the form that this back end reduces with: a double, or the inverse of m mod R.
    fn reciprocal(m: u64) -> u64;

    /// The vector that has these bits in every lane.
    fn splat(self, word: u64) -> Self::Vector;
    /// The vector that holds these signed words, each of which [`Lanes::word`] could take.
    fn lanes(self, a: Self::Words) -> Self::Vector;
    /// Undoes [`Lanes::lanes`].
    fn integers(self, a: Self::Vector) -> Self::Words;
    /// The vector that holds these digits.
    #[inline(always)]
    fn digits(self, a: Self::Words) -> Self::Vector {
        self.expect_within(a, 0..1 << Self::DIGIT_BITS);
        self.lanes(a)
    }

    /// States that these signed words lie in a range. Only the checking back end of the tests acts on it.
    #[inline(always)]
    fn expect_within(self, _: Self::Words, _: std::ops::Range<i64>) {}

    /// a + b, with no reduction.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a − b mod m, for a reduced b. The result has the same bound as a + b.
    fn sub(self, a: Self::Vector, b: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// ab/R mod m. The result is reduced if b is tight and a is a sum of up to four reduced values, or if a and b are
    /// both reduced. It is loose if a and b are both loose.
    fn mul(self, a: Self::Vector, b: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// Reduces a sum of up to four reduced values. m must be just below 2^[`MODULUS_BITS`].
    fn shrink(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// [`Lanes::shrink`] for use between the levels of a transform. The portable back end has so many spare bits that
    /// it does nothing here.
    #[inline(always)]
    fn ease(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector {
        self.shrink(a, m)
    }
    /// Reduces a sum of up to four reduced values, for any odd m below 2^[`MODULUS_BITS`]. The default serves the
    /// back ends whose `shrink` happens to work for every such m, which is all but the portable one.
    #[inline(always)]
    fn settle(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector {
        self.shrink(a, m)
    }

    /// A key for comparing or hashing a mod m: a word that depends on the class alone, and whose lowest bits vary.
    /// It takes the same values and moduli as [`Lanes::settle`].
    fn key(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Words;

    /// Makes a reduced value tight.
    fn tighten(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Vector;
    /// ⌊a/2^[`MODULUS_BITS`]⌋, exactly, for any integer a that a lane holds, reduced or not. Every transform prime is
    /// close to 2^49. So for a sum of residues yᵢ modulo such primes mᵢ, this estimates Σ yᵢ/mᵢ, which the Chinese
    /// remainder theorem needs.
    fn top(self, a: Self::Vector) -> Self::Vector;

    /// The sum of no products.
    fn empty_sum(self) -> Self::Sum;
    /// A sum that is aR mod m, for a reduced a, so that [`Lanes::fold`] gives back a. It counts as one product.
    fn sum_from(self, a: Self::Vector, m: Moduli<Self::Vector>) -> Self::Sum;
    /// sum + ab, for reduced a and b.
    fn mul_add(self, sum: Self::Sum, a: Self::Vector, b: Self::Vector) -> Self::Sum;
    /// a + b, if one sum could hold all their products.
    fn join(self, a: Self::Sum, b: Self::Sum) -> Self::Sum;
    /// sum/R, reduced.
    fn fold(self, sum: Self::Sum, m: Moduli<Self::Vector>) -> Self::Vector;
    /// The sum itself, not mod m, as signed words (low, high) with sum = low + high · 2^[`Lanes::DIGIT_BITS`]. `low`
    /// may be negative or larger than a digit.
    fn split_sum(self, sum: Self::Sum) -> (Self::Words, Self::Words);

    /// With the lanes of `low` and then of `high` in one row, the vector that starts `shift` lanes before `high`.
    /// The shift is less than the width. With four lanes, a shift of 1 gives low₃, high₀, high₁, high₂.
    fn window(self, low: Self::Vector, high: Self::Vector, shift: usize) -> Self::Vector;
    /// The lanes of `even` and `odd` in turn: even₀, odd₀, even₁, odd₁, ….
    fn zip(self, even: Self::Vector, odd: Self::Vector) -> [Self::Vector; 2];
    /// Undoes [`Lanes::zip`].
    fn unzip(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];
    /// A transposition. It cuts the values of the eight vectors into *runs* of eight, one run for each lane. Vector t
    /// of the result has value t of each run.
    ///
    /// With two lanes, (a₀, a₁), (a₂, a₃), …, (a₁₄, a₁₅) becomes (a₀, a₈), (a₁, a₉), …, (a₇, a₁₅).
    fn deal(self, runs: [Self::Vector; 8]) -> [Self::Vector; 8];
    /// Undoes [`Lanes::deal`].
    fn collect(self, hands: [Self::Vector; 8]) -> [Self::Vector; 8];

    /// A mask of all ones in the first `count` lanes.
    #[inline(always)]
    fn first_lanes(self, count: usize) -> Self::Words {
        const MASKS: [[u64; MAX_WIDTH]; 2] = [[u64::MAX; MAX_WIDTH], [0; MAX_WIDTH]];
        // The vector that starts `count` words before the ones end.
        bytemuck::cast(self.read(MASKS.as_flattened(), MAX_WIDTH - count))
    }

    /// The vector whose lanes have the bits `words[at]`, `words[at + 1]`, …. They need not be aligned.
    #[inline(always)]
    fn read(self, words: &[u64], at: usize) -> Self::Vector {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[at..][..Self::WIDTH]))
    }

    /// Writes the bits of the lanes to `words[at]`, `words[at + 1]`, …. They need not be aligned.
    #[inline(always)]
    fn write(self, a: Self::Vector, words: &mut [u64], at: usize) {
        words[at..][..Self::WIDTH].copy_from_slice(bytemuck::cast_slice(&[a]));
    }
}

/// 1/m mod 2^64, for an odd m. Mod 8, m is its own inverse, and each of Newton's steps x ← x(2 − mx) doubles the
/// number of bits that are right.
pub(crate) fn inverse_mod_word(m: u64) -> u64 {
    (0..5).fold(m, |x, _| x.wrapping_mul(2u64.wrapping_sub(m.wrapping_mul(x))))
}
