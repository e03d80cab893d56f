//! Signed integers held in doubles: the arithmetic of the AVX2 and NEON back ends.
//!
//! A double holds integers up to 2^53 exactly, but a product of two residues mod m < 2^49 has 98 bits. A fused
//! multiply-add returns the exact rounding error of that product, so two doubles hold all of it (van der Hoeven,
//! Lecerf and Quintin, "Modular SIMD arithmetic in Mathemagix"). To reduce a mod m, we round a · (1/m) to an integer
//! q, and take a − qm. So values lie on both sides of zero, and there is no Montgomery radix.
//!
//! Values are only partly reduced. In size, a *tight* value (a constant factor) is at most m/2, a *reduced* one (a
//! result) at most 2m/3, and a *loose* one (three results, added) at most 2m. m is odd, and may be far below 2^49.
//!
//! A vector has several *lanes*, each with a number of its own. `Words` has a 64-bit integer in each lane, and
//! `repeat`, `plus`, `minus` and `shift_up` work on those. `cast` keeps the bits, and changes only the type.

use super::{Lanes, MODULUS_BITS, Moduli, WordLanes};
use bytemuck::{Pod, cast};

/// Around this value, doubles are 1 apart. So adding it to a number below 2^51 in size rounds that number to an
/// integer, and the bits of the result are the bits of `ROUND` plus that integer.
const ROUND: f64 = (3u64 << 51) as f64;

/// The high half of a sum starts at this value, around which doubles are 2^50 apart. So each product that is added is
/// rounded to a multiple of 2^50, and the low half takes the rounding error.
///
/// The spacing stays the same for 2^101 on either side, and sixteen products of reduced values come to only 16
/// (2m/3)² < 2^100.9. Their sixteen rounding errors come to at most 2^53, so the low half is exact.
const SUM_BIAS: f64 = (3u128 << 101) as f64;

/// Around [`SUM_BIAS`], doubles are 2^`SUM_SPACING_BITS` apart.
const SUM_SPACING_BITS: usize = 50;

/// An exact sum of products, whose value is `high` − [`SUM_BIAS`] + `low`.
#[derive(Clone, Copy)]
pub(crate) struct ExactSum<F> {
    /// The bias plus the sum, rounded.
    high: F,
    /// The sum of the rounding errors.
    low: F,
}

/// The instructions that the arithmetic needs. A back end that has them gets all of [`Lanes`].
pub(crate) trait Doubles: WordLanes {
    /// A double in each lane.
    type Floats: Pod;

    /// The same value in every lane.
    fn constant(self, value: f64) -> Self::Floats;
    fn sum(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn difference(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn product(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    /// c + ab, rounded once.
    fn plus_product(self, c: Self::Floats, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    /// c − ab, rounded once.
    fn minus_product(self, c: Self::Floats, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn floor(self, a: Self::Floats) -> Self::Floats;
    /// The nearest integer.
    fn nearest(self, a: Self::Floats) -> Self::Floats;

    /// With the lanes of `low` and then of `high` in one row, the vector that starts `shift` lanes before `high`. The
    /// shift is less than the number of lanes.
    fn slide(self, low: Self::Floats, high: Self::Floats, shift: usize) -> Self::Floats;
    /// The lanes of `even` and `odd` in turn: even₀, odd₀, even₁, odd₁, ….
    fn interleave(self, even: Self::Floats, odd: Self::Floats) -> [Self::Floats; 2];
    /// Undoes `interleave`.
    fn deinterleave(self, low: Self::Floats, high: Self::Floats) -> [Self::Floats; 2];
    /// Cuts the values of the eight vectors into *runs* of eight, one run for each lane. Vector t of the result has
    /// value t of each run.
    fn runs_to_lanes(self, runs: [Self::Floats; 8]) -> [Self::Floats; 8];
    /// Undoes `runs_to_lanes`.
    fn lanes_to_runs(self, hands: [Self::Floats; 8]) -> [Self::Floats; 8];
}

/// a · (1/m), rounded to the nearest integer, for |a/m| < 2^51.
#[inline(always)]
fn quotient<D: Doubles>(d: D, a: D::Floats, m: Moduli<D::Floats>) -> D::Floats {
    let round = d.constant(ROUND);
    d.difference(d.plus_product(round, a, m.reciprocal), round)
}

impl<D: Doubles> Lanes for D {
    /// Other back ends divide each product by 2^`RADIX_BITS`. These do not divide.
    const RADIX_BITS: u32 = 0;
    /// The bits of a *digit*, a piece of a long integer. A digit may be a factor in a sum of products.
    const DIGIT_BITS: usize = 48;
    /// The most products in one sum. [`SUM_BIAS`] says why.
    const SUM_TERMS: usize = 16;
    /// So many independent sums keep the multipliers busy, since each step of a sum waits for the step before.
    const CHAINS: usize = 4;
    /// The most sums that a loop should keep at once, so that they stay in registers.
    const MOST_SUMS: usize = 5;
    /// The sizes that tests assert, in units of m. `widest` is four reduced values added, the most that callers reduce.
    #[cfg(test)]
    const BOUNDS: super::Bounds = super::Bounds {
        tight: -0.5001..0.5001,
        reduced: -2.0 / 3.0..2.0 / 3.0,
        loose: -2.0..2.0,
        widest: -8.0 / 3.0..8.0 / 3.0,
    };
    type Vector = D::Floats;
    type Sum = ExactSum<D::Floats>;

    /// The bits of the double that equals `value`, for |value| < 2^51. `integer` undoes it.
    #[inline(always)]
    fn word(value: i64) -> u64 {
        // Quicker than a conversion instruction, which waits for its target register.
        let round_plus_value = f64::from_bits(ROUND.to_bits().wrapping_add_signed(value));
        (round_plus_value - ROUND).to_bits()
    }

    #[inline(always)]
    fn integer(word: u64) -> i64 {
        f64::from_bits(word) as i64
    }

    /// The bits of the tight double that is congruent to `residue` < m.
    fn tight_word(residue: u64, m: u64) -> u64 {
        let centred = if residue > m / 2 { residue as i64 - m as i64 } else { residue as i64 };
        Self::word(centred)
    }

    fn reciprocal(m: u64) -> u64 {
        (1.0 / m as f64).to_bits()
    }

    #[inline(always)]
    fn splat(self, word: u64) -> D::Floats {
        self.constant(f64::from_bits(word))
    }

    /// From signed integers below 2^51 in size to doubles, by way of [`ROUND`]. `integers` undoes it.
    #[inline(always)]
    fn lanes(self, a: D::Words) -> D::Floats {
        let round_plus_a = cast(self.plus(a, self.repeat(ROUND.to_bits())));
        self.difference(round_plus_a, self.constant(ROUND))
    }

    #[inline(always)]
    fn integers(self, a: D::Floats) -> D::Words {
        let round_plus_a = self.sum(a, self.constant(ROUND));
        self.minus(cast(round_plus_a), self.repeat(ROUND.to_bits()))
    }

    #[inline(always)]
    fn add(self, a: D::Floats, b: D::Floats) -> D::Floats {
        self.sum(a, b)
    }

    #[inline(always)]
    fn sub(self, a: D::Floats, b: D::Floats, _: Moduli<D::Floats>) -> D::Floats {
        self.difference(a, b)
    }

    /// ab is exactly `rounded` − `excess`, so the result is `rounded` mod m, minus `excess`.
    ///
    /// The quotient by m is off by at most 1/2 + 2^−52 |ab|/m, so the result is at most m/2 + |ab|/8m in size. That
    /// is at most 2m/3 if a and b are reduced, or if b is tight and |a| ≤ 8m/3. It is at most m if a and b are loose.
    #[inline(always)]
    fn mul(self, a: D::Floats, b: D::Floats, m: Moduli<D::Floats>) -> D::Floats {
        let rounded = self.product(a, b);
        let excess = self.minus_product(rounded, a, b);
        self.difference(self.shrink(rounded, m), excess)
    }

    /// a − qm for q = `quotient(a)`, which is exact whenever it is below 2^53 in size. For a sum of up to four
    /// reduced values, the result is even tight.
    #[inline(always)]
    fn shrink(self, a: D::Floats, m: Moduli<D::Floats>) -> D::Floats {
        self.minus_product(a, quotient(self, a, m), m.value)
    }

    #[inline(always)]
    fn tighten(self, a: D::Floats, m: Moduli<D::Floats>) -> D::Floats {
        self.shrink(a, m)
    }

    /// A word that depends only on a mod m, so that callers can compare or hash residues. a is a sum of up to four
    /// reduced values.
    ///
    /// `shrink` gives the one member of the class that is nearest to zero: a/m is off by less than 2^−51 before it is
    /// rounded, and as m is odd, it is at least 1/(2m) > 2^−50 from a tie. Adding [`ROUND`] then moves that integer
    /// into the lowest bits of the word.
    #[inline(always)]
    fn key(self, a: D::Floats, m: Moduli<D::Floats>) -> D::Words {
        cast(self.sum(self.shrink(a, m), self.constant(ROUND)))
    }

    /// ⌊a/2^49⌋.
    #[inline(always)]
    fn top(self, a: D::Floats) -> D::Floats {
        self.floor(self.product(a, self.constant(1.0 / (1u64 << MODULUS_BITS) as f64)))
    }

    #[inline(always)]
    fn empty_sum(self) -> Self::Sum {
        ExactSum { high: self.constant(SUM_BIAS), low: self.constant(0.0) }
    }

    /// A sum that starts at the reduced value a. That is smaller than the rounding error of one product may be, so it
    /// goes into the low half, and counts as one product.
    #[inline(always)]
    fn sum_from(self, a: D::Floats, _: Moduli<D::Floats>) -> Self::Sum {
        ExactSum { high: self.constant(SUM_BIAS), low: a }
    }

    #[inline(always)]
    fn mul_add(self, sum: Self::Sum, a: D::Floats, b: D::Floats) -> Self::Sum {
        let high = self.plus_product(sum.high, a, b);
        // The part of ab that the high half has not taken.
        let error = self.plus_product(self.difference(sum.high, high), a, b);
        ExactSum { high, low: self.sum(sum.low, error) }
    }

    /// a + b, if they have at most `SUM_TERMS` products together.
    #[inline(always)]
    fn join(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        let b_unbiased = self.difference(b.high, self.constant(SUM_BIAS));
        ExactSum { high: self.sum(a.high, b_unbiased), low: self.sum(a.low, b.low) }
    }

    /// The sum mod m, reduced, for an m just below 2^49. It reduces the high half mod m, and then the sum of that
    /// remainder and the low half.
    #[inline(always)]
    fn fold(self, ExactSum { high, low }: Self::Sum, m: Moduli<D::Floats>) -> D::Floats {
        let high = self.difference(high, self.constant(SUM_BIAS));
        // This quotient may reach 2^52, beyond what `quotient` rounds.
        let q = self.nearest(self.product(high, m.reciprocal));
        let rest = self.minus_product(high, q, m.value);
        // rest + low may pass 2^53 and be rounded, so it only chooses the second quotient.
        let q = quotient(self, self.sum(rest, low), m);
        self.sum(self.minus_product(low, q, m.value), rest)
    }

    /// The sum itself, not mod m, as signed integers (low, high) with sum = low + high · 2^`DIGIT_BITS`. Callers build
    /// the digits of a long integer from them. `low` may be negative or larger than a digit.
    #[inline(always)]
    fn split_sum(self, ExactSum { high, low }: Self::Sum) -> (D::Words, D::Words) {
        // First the high half takes all that it can, which leaves the low half small enough for `integers`.
        let new_high = self.sum(high, low);
        let new_low = self.sum(low, self.difference(high, new_high));
        // The bits of a double near the bias count its distance from the bias, in units of the spacing.
        let spacings = self.minus(cast(new_high), self.repeat(SUM_BIAS.to_bits()));
        (self.integers(new_low), self.shift_up(spacings, SUM_SPACING_BITS - Self::DIGIT_BITS))
    }

    #[inline(always)]
    fn window(self, low: D::Floats, high: D::Floats, shift: usize) -> D::Floats {
        self.slide(low, high, shift)
    }

    #[inline(always)]
    fn zip(self, even: D::Floats, odd: D::Floats) -> [D::Floats; 2] {
        self.interleave(even, odd)
    }

    #[inline(always)]
    fn unzip(self, low: D::Floats, high: D::Floats) -> [D::Floats; 2] {
        self.deinterleave(low, high)
    }

    #[inline(always)]
    fn deal(self, runs: [D::Floats; 8]) -> [D::Floats; 8] {
        self.runs_to_lanes(runs)
    }

    #[inline(always)]
    fn collect(self, hands: [D::Floats; 8]) -> [D::Floats; 8] {
        self.lanes_to_runs(hands)
    }
}
