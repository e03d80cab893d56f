//! The loops that take all the coefficients of a polynomial from one form to another. The coefficients are integers
//! mod a large P, and their *residues* are their remainders modulo the word-sized primes of a [`Basis`].
//!
//! | From | To | The mathematics is in |
//! | --- | --- | --- |
//! | The residues of a product | Its residues after a reduction mod P | [`super::halves`] |
//! | The residues of a product | Its digits mod P | [`super::crt`] |
//! | Digits | Residues | [`super::crt`] |
//!
//! The first primes of the basis have the product N, and the others, the *lower half*, have the product M. The
//! multiplications of the basis leave a coefficient c *weighted*: modulo a prime m it is held as c/(MN/m), or as
//! c/(MP/m) if m is in the lower half.
//!
//! A *digit* is a piece of [`Lanes::DIGIT_BITS`] bits of a long integer. The Chinese remainder theorem gives the digits
//! of c mod P as a linear combination of some *terms*: one for each prime, and [`EXTRA_TERMS`] corrections.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. Each lane has a number
//! of its own. `S::Words` has plain integers in its lanes, and `S::Vector` has them in the form that the back end
//! multiplies, which may be doubles. The `view` of a [`Buffer`] casts it to a slice of either. Each inner function `run`
//! is inlined by `on_lanes!` where vector instructions are enabled.

use super::basis::Basis;
use super::crt::{EXTRA_TERMS, RESIDUE_BOUND};
use super::residues::Residues;
use crate::simd::{Buffer, Lanes, MAX_WIDTH, kernel, on_lanes};
use std::cell::RefCell;
use std::ops::Range;

/// Numbers that are converted together: enough to hide the latency of each stage, and few enough
/// for the first-level cache.
const BATCH: usize = 8 * MAX_WIDTH;

thread_local! {
    static SCRATCH: RefCell<[Buffer; 2]> = RefCell::default();
}

/// Some consecutive numbers that are converted together, with the memory for that.
pub(super) struct Batch<'a> {
    /// Their places among all the numbers that are being converted. It is not empty, and starts at a multiple of
    /// [`BATCH`], which is a whole number of vectors.
    pub numbers: Range<usize>,
    /// If a number has d digits, vector `v * d + j` has digit j of the batch's v-th vector of numbers.
    pub digits: &'a mut Buffer,
    /// Scratch memory with a word for each term of each number. [`super::limbs`] borrows it for their 64-bit words.
    pub spare: &'a mut Buffer,
}

impl Basis {
    /// Cuts the numbers 0 … `len` − 1 into batches, and runs `work` on each.
    pub(super) fn in_batches(&self, len: usize, mut work: impl FnMut(&mut Batch<'_>)) {
        SCRATCH.with_borrow_mut(|[digits, spare]| {
            digits.reserve(BATCH * self.conversions.digits);
            spare.reserve(BATCH * (self.primes.len() + EXTRA_TERMS));
            for start in (0..len).step_by(BATCH) {
                work(&mut Batch { numbers: start..len.min(start + BATCH), digits, spare });
            }
        });
    }

    /// For each number c at the places `range` of a weighted x, finds an integer between −P and P that is congruent to
    /// c/M mod P. `out` becomes the residues of these `range.len()` integers. They are no longer weighted, and so can
    /// be multiplied again.
    pub(in crate::ntt) fn reduce(&self, x: &Residues, range: Range<usize>, out: &mut Residues) {
        // `extended` is set if the coefficients are polynomials themselves, as in an extension field. It takes them
        // apart into integers, and reduces those with a second basis.
        if let Some(extended) = &self.extended {
            return extended.reduce(x, range, out);
        }
        let halves = self.halves();
        out.reshape(self.primes.len(), range.len());
        SCRATCH.with_borrow_mut(|[terms, _]| {
            on_lanes!(self.backend, kernel::Reduction, s => halves.reduce(s, x, range, out, terms));
        });
    }

    /// [`Self::reduce`] for all of x.
    pub(in crate::ntt) fn reduced(&self, x: &Residues) -> Residues {
        let mut out = Residues::default();
        self.reduce(x, 0..x.len(), &mut out);
        out
    }

    /// Fills `batch.digits` from the weighted product x. Place k in `batch.numbers` is number `start + k` of x.
    ///
    /// A number c gives the digits of an integer from 0 to 2P − 1 that is congruent to c/R mod P. R is 1, unless the
    /// owner of the basis holds each a as aR mod P (Montgomery's form).
    pub(super) fn residues_to_digits(&self, x: &Residues, start: usize, batch: &mut Batch<'_>) {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, x: &Residues, start: usize, batch: &mut Batch<'_>) {
            let conversions = &basis.conversions;
            let primes = basis.primes.len();
            let term_count = primes + EXTRA_TERMS;
            let vectors = batch.numbers.len().div_ceil(S::WIDTH);
            let digits = conversions.digits;
            debug_assert!(basis.primes.iter().enumerate().all(|(i, m)| {
                let words = &x.words(i)[start..][batch.numbers.clone()];
                words.iter().all(|&y| S::integer(y).unsigned_abs() <= RESIDUE_BOUND * m.value)
            }));

            // First the terms of every number.
            let all_terms: &mut [S::Vector] = batch.spare.view_mut();
            for v in 0..vectors {
                let terms = &mut all_terms[v * term_count..][..term_count];
                let mut sum = s.splat(0);
                // The residues of these numbers modulo prime i start at word `i * x.stride()` of this slice.
                let residues = x.across(start + batch.numbers.start + v * S::WIDTH);
                for (i, term) in terms[..primes].iter_mut().enumerate() {
                    *term = conversions.term(s, i, s.read(residues, i * x.stride()));
                    sum = s.add(sum, *term);
                }
                // This writes the corrections to the last places of `terms`.
                conversions.complete_terms(s, sum, terms);
            }

            // Then their digits, from the lowest up. `next_digits::<S, N>` writes N digits in one pass over the terms,
            // and returns N. It usually takes four, but the last five go together and the last six as 3 + 3, so that
            // no small group is left over.
            for v in 0..vectors {
                let terms = &all_terms[v * term_count..][..term_count];
                let out = &mut batch.digits.view_mut()[v * digits..][..digits];
                let carry = &mut s.repeat(0);
                let mut done = 0;
                while done < digits {
                    done += match digits - done {
                        1 => conversions.next_digits::<S, 1>(s, terms, done, out, carry),
                        2 => conversions.next_digits::<S, 2>(s, terms, done, out, carry),
                        3 | 6 => conversions.next_digits::<S, 3>(s, terms, done, out, carry),
                        5 => conversions.next_digits::<S, 5>(s, terms, done, out, carry),
                        _ => conversions.next_digits::<S, 4>(s, terms, done, out, carry),
                    };
                }
            }
        }
        on_lanes!(self.backend, kernel::ToDigits, s => run(s, self, x, start, batch));
    }

    /// Writes the residues of the numbers in `batch.digits` to the places `batch.numbers` of `out`, which has its full
    /// length already. A residue is Σ digit · power, where each power is the place value of its digit modulo the prime
    /// m. Outside the lower half the powers are also divided by N/m, since the basis holds its numbers so.
    pub(super) fn digits_to_residues(&self, batch: &mut Batch<'_>, out: &mut Residues) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            digits: usize,
            batch: &mut Batch<'_>,
            out: &mut Residues,
        ) {
            let first_vector = batch.numbers.start / S::WIDTH;
            let len = batch.numbers.len();
            let vectors = len.div_ceil(S::WIDTH);
            let all_digits = &mut batch.digits.view_mut::<S::Words>()[..vectors * digits];

            // The last vector has from 1 to `S::WIDTH` numbers. Its other lanes become zero, since a multiplication of
            // polynomials reads whole vectors.
            let used_lanes = s.first_lanes((len - 1) % S::WIDTH + 1);
            for digit in &mut all_digits[(vectors - 1) * digits..] {
                *digit = s.and(*digit, used_lanes);
            }
            // Each digit goes from a plain word to the back end's form, in place.
            for digit in &mut *all_digits {
                *digit = bytemuck::cast(s.digits(*digit));
            }
            let all_digits: &[S::Vector] = bytemuck::cast_slice(all_digits);

            for (i, prime) in basis.primes.iter().enumerate() {
                let m = prime.moduli(s);
                let powers = &basis.conversions.powers[i * digits..][..digits];
                let residues = &mut out.vectors_mut::<S>(i)[first_vector..][..vectors];
                for (v, out) in residues.iter_mut().enumerate() {
                    let number = &all_digits[v * digits..][..digits];
                    // One exact sum holds only so many products, so a long number is taken in parts. `fold` reduces
                    // such a sum mod m, and `shrink` reduces the sum of two residues.
                    let parts = number.chunks(S::SUM_TERMS).zip(powers.chunks(S::SUM_TERMS));
                    for (part, (digits, powers)) in parts.enumerate() {
                        let mut sum = s.empty_sum();
                        for (&digit, &power) in digits.iter().zip(powers) {
                            sum = s.mul_add(sum, digit, s.splat(power));
                        }
                        let value = s.fold(sum, m);
                        *out = if part == 0 { value } else { s.shrink(s.add(*out, value), m) };
                    }
                }
            }
        }
        // Each usual number of digits gets a copy of the kernel in which it is a constant, so that the loops unroll.
        macro_rules! unrolled {
            ($($usual:literal)*) => {
                match self.conversions.digits {
                    $($usual => on_lanes!(self.backend, kernel::ToResidues, s => run(s, self, $usual, batch, out)),)*
                    digits => on_lanes!(self.backend, kernel::ToResidues, s => run(s, self, digits, batch, out)),
                }
            };
        }
        unrolled!(1 2 3 4 5 6 8 11);
    }
}
