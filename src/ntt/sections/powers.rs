//! The baby powers and the giant powers of a series, modulo one word prime.
//!
//! The B *babies* are the powers with the exponents 1 … B. The *giants* are powers whose exponents are B apart. So
//! each power in a range is one giant times one baby. For B = 4, the giants 8 and 12 serve the powers 9 … 16.
//!
//! `s` is the vector back end, which provides the SIMD code.

use crate::ntt::transform::plan::Plan;
use crate::ntt::transform::plane::{Plane, Scratch};
use crate::ntt::transform::primes::Prime;
use crate::simd::{Buffer, Lanes};
use crate::watch::{Cancelled, Watch};
use std::ops::Range;

/// [`super::cut`] multiplies each giant by so many babies at a time. B is a multiple of it.
pub(super) const BABIES_AT_ONCE: usize = 4;

/// B, for a range of so many exponents. It is a little above the square root of their number, which makes about as
/// many giants as babies, and so the fewest products.
pub(super) fn baby_count(exponents: usize) -> usize {
    (exponents.isqrt() + 1).next_multiple_of(BABIES_AT_ONCE)
}

/// A power of the series.
pub(super) struct Power {
    pub exponent: usize,
    /// Its coefficients modulo the prime, a word each, in the form that the back end computes with.
    pub terms: Buffer,
}

/// The babies and the giants, each by rising exponent.
pub(super) struct Steps {
    pub babies: Vec<Power>,
    pub giants: Vec<Power>,
}

/// Multiplies series modulo one prime.
pub(super) struct LongProducts<'a> {
    pub prime: &'a Prime,
    /// How to multiply two series. `plan.range` is 0..len, where len is the number of coefficients that every power
    /// keeps. `plan.cycle()` is the length of the transforms, or 0 if the schoolbook method is used.
    pub plan: Plan,
    pub watch: &'a dyn Watch,
}

impl LongProducts<'_> {
    /// The babies and giants of `series` that serve the given exponents. The range is not empty, and starts at 1 or
    /// above.
    #[inline(always)]
    pub fn steps<S: Lanes>(
        &self,
        s: S,
        series: &[i32],
        exponents: Range<usize>,
    ) -> Result<Steps, Cancelled> {
        let baby_count = baby_count(exponents.len());
        // The first baby is the series itself, and each of the other B − 1 is the one before it times the series.
        let mut babies = vec![self.load::<S>(1, series)];
        self.extend(s, &mut babies, Some(&self.load::<S>(1, series)), baby_count - 1)?;

        // A baby adds at least 1 to the exponent. So the first giant must lie below the range, and should be close to
        // it. We halve the exponent just below the range until it is less than B. The power with that exponent, the
        // seed, is 1 or a baby. Squaring it as many times gives the first giant. For B = 8 and a range from 46 on, 45
        // is halved three times to 5, and the first giant has the exponent 5 · 2³ = 40.
        let below_range = exponents.start - 1;
        let squarings = (below_range / baby_count).checked_ilog2().map_or(0, |log| log + 1);
        let seed = match below_range >> squarings {
            0 => self.load::<S>(0, &[1]),
            exponent => Power { exponent, terms: babies[exponent - 1].terms.clone() },
        };
        let mut giants = vec![seed];
        self.extend(s, &mut giants, None, squarings as usize)?;
        // Only the last square is a giant.
        giants.drain(..giants.len() - 1);

        // Each further giant is the one before it times the last baby, whose exponent is B. A giant is of use only if
        // its exponent is at most `last_exponent` − 1.
        let last_exponent = exponents.end - 1;
        let more_giants = (last_exponent - 1 - giants[0].exponent) / baby_count;
        self.extend(s, &mut giants, babies.last(), more_giants)?;
        Ok(Steps { babies, giants })
    }

    /// The power with this exponent, from its integer coefficients, which are padded with zeros to the plan's length.
    /// Nothing is raised to a power here: `exponent` is only recorded.
    fn load<S: Lanes>(&self, exponent: usize, coefficients: &[i32]) -> Power {
        let m = self.prime.value;
        let word = |i: usize| {
            let coefficient = i64::from(*coefficients.get(i).unwrap_or(&0));
            // This puts a residue below m into the form that the back end computes with.
            S::tight_word(coefficient.rem_euclid(m as i64) as u64, m)
        };
        Power { exponent, terms: Buffer::from_fn(self.plan.range.end, word) }
    }

    /// Appends `count` powers. Each is the one before it times `factor`, or squared if there is no factor.
    #[inline(always)]
    fn extend<S: Lanes>(
        &self,
        s: S,
        powers: &mut Vec<Power>,
        factor: Option<&Power>,
        count: usize,
    ) -> Result<(), Cancelled> {
        let plan = &self.plan;
        // The arithmetic modulo the prime. Unweighted means that its products come out with no extra factor.
        let plane = Plane::unweighted(s, self.prime);
        let mut scratch = Scratch::default();
        // A fixed factor is transformed only once, and not at all if the plan has no transforms or there is no product.
        let mut spectrum = Buffer::zeroed(plan.cycle());
        let mut spectrum_of_factor = None;
        if let Some(factor) = factor
            && plan.cycle() > 0
            && count > 0
        {
            plane.spectrum(factor.terms.view(), spectrum.view_mut());
            spectrum_of_factor = Some(spectrum.view());
        }
        for _ in 0..count {
            self.watch.check()?;
            let last = &powers[powers.len() - 1];
            let other = factor.unwrap_or(last);
            let mut terms = Buffer::zeroed(plan.range.end);
            plane.product(
                plan,
                last.terms.view(),
                other.terms.view(),
                spectrum_of_factor,
                terms.view_mut(),
                &mut scratch,
            );
            powers.push(Power { exponent: last.exponent + other.exponent, terms });
        }
        Ok(())
    }
}
