//! From residues to the digits of a number mod P, and from digits to residues.
//!
//! An integer 0 ≤ x < 3M/4 with weighted residues yᵢ is Σ yᵢ M/mᵢ − αM, where α = ⌊Σ yᵢ/mᵢ⌋. With
//! Cᵢ = M/mᵢ and C_α = −M reduced mod P,
//!
//! ```text
//! x ≡ Σ yᵢ Cᵢ + α C_α − qP (mod P),    q ≈ Σ yᵢ Cᵢ/P + α C_α/P,
//! ```
//!
//! and the right side is small. It is linear in the terms (yᵢ, α, q), so one matrix gives its
//! digits (Bernstein and Sorenson, "Modular exponentiation via the explicit Chinese remainder
//! theorem"), and another the residues of those.

use super::basis::Basis;
use super::primes::Prime;
use super::residues::Residues;
use crate::integer::{shifted_limb, word};
use crate::simd::{Buffer, Lanes, MAX_WIDTH, MODULUS_BITS, on_lanes};
use num_bigint::BigUint;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// Numbers that are converted together: enough to hide the latency of each stage, and few enough
/// for the first-level cache.
const BATCH: usize = 8 * MAX_WIDTH;

/// A reduced value is at most this many times mᵢ in size, in every back end.
const RESIDUE_BOUND: u64 = 2;

/// Signed columns and q, all below 2^60 in size, are moved up by 2^`OFFSET_BITS`. Then a carry is
/// a plain shift.
const OFFSET_BITS: usize = 62;

/// q is rounded down from 2^−`SHORTFALL_BITS` below its estimate, which is far closer than that.
/// So the digits give a number from 0 to barely above P.
const SHORTFALL_BITS: usize = 20;

thread_local! {
    static SCRATCH: RefCell<[Buffer; 2]> = RefCell::default();
}

pub(super) struct Conversions {
    /// The digits that hold 2P, and the limbs that hold P.
    pub digits: usize,
    pub limbs: usize,
    /// The digits of −P.
    pub complement: Vec<u64>,
    /// The most by which Σ yᵢ can fall short of 2^49 Σ yᵢ/mᵢ. It stays below 2^49/8.
    slack: u64,
    /// The second digit after the point of each Cᵢ/P and of C_α/P, and then the first.
    fractions: Vec<u64>,
    /// For each digit, its value in each Cᵢ, in C_α, and in −P for the two digits of q.
    places: Vec<u64>,
    /// Where each column starts: at the offset, less what the offsets of q and of the carry bring.
    starts: Vec<u64>,
    /// For each prime, the residue of each digit's place.
    powers: Vec<u64>,
}

impl Conversions {
    pub fn new<S: Lanes>(primes: &[Arc<Prime>], p: &BigUint, factor: &BigUint) -> Self {
        let (bits, digits) = (S::DIGIT_BITS, (p.bits() as usize + 1).div_ceil(S::DIGIT_BITS));
        let digit =
            |limbs: &[u64], j: usize| shifted_limb(limbs, (j * bits) as isize, 0) % (1 << bits);
        let matrix = |numbers: &[BigUint], rows: usize| -> Vec<u64> {
            let numbers: Vec<Vec<u64>> = numbers.iter().map(BigUint::to_u64_digits).collect();
            let entry =
                |i: usize| S::word(digit(&numbers[i % numbers.len()], i / numbers.len()) as i64);
            (0..rows * numbers.len()).map(entry).collect()
        };
        let product: BigUint = primes.iter().map(|m| m.value).product();
        let mut places: Vec<BigUint> =
            primes.iter().map(|m| &product / m.value * factor % p).collect();
        places.push((p - &product % p) * factor % p);
        let fractions: Vec<BigUint> =
            places.iter().map(|place| (place << (2 * bits)) / p).collect();
        let (minus_p, offset) = ((BigUint::from(1u8) << (bits * digits)) - p, p << OFFSET_BITS);
        places.extend([minus_p.clone(), &minus_p << bits]);
        let [minus_p, offset] = [minus_p, offset].map(|n| n.to_u64_digits());
        let carried = |j: usize| u64::from(j > 0) << (OFFSET_BITS - bits);
        let powers = |m: &Arc<Prime>| -> Vec<u64> {
            let powers =
                std::iter::successors(Some(1), |&power| Some(word::mul(power, 1 << bits, m.value)));
            powers.take(digits).map(|power| m.constant::<S>(power)).collect()
        };
        let shortfall: u64 = primes.iter().map(|m| (1 << MODULUS_BITS) - m.value).sum();
        Self {
            digits,
            limbs: p.iter_u64_digits().len(),
            complement: (0..digits).map(|j| digit(&minus_p, j)).collect(),
            slack: S::word((RESIDUE_BOUND * shortfall) as i64),
            fractions: matrix(&fractions, 2),
            places: matrix(&places, digits),
            starts: (0..digits)
                .map(|j| digit(&offset, j) + (1 << OFFSET_BITS) - carried(j))
                .collect(),
            powers: primes.iter().flat_map(powers).collect(),
        }
    }

    /// Appends α and the two digits of q to the yᵢ, in the last three places of `terms`.
    #[inline(always)]
    fn complete<S: Lanes>(&self, s: S, total: S::Vector, terms: &mut [S::Vector]) {
        let (count, bits) = (terms.len() - 3, S::DIGIT_BITS);
        terms[count] = s.top(s.add(total, s.splat(self.slack)));
        let [(_, fine), (coarse, whole)] = columns(s, &terms[..=count], &self.fractions);
        let start = s.repeat((1 << OFFSET_BITS) - (1 << (bits - SHORTFALL_BITS)));
        let carry = s.shift_down(s.plus(s.plus(start, fine), coarse), bits);
        let offset = s.repeat((1 << OFFSET_BITS) - (1 << (OFFSET_BITS - bits)));
        let (low, high) = s.split_at(s.plus(s.plus(whole, offset), carry), bits);
        (terms[count + 1], terms[count + 2]) = (s.digits(low), s.digits(high));
    }

    /// The N digits from number `first` on. Returns how many that is.
    #[inline(always)]
    fn some_digits<S: Lanes, const N: usize>(
        &self,
        s: S,
        terms: &[S::Vector],
        first: usize,
        (out, carry): (&mut [S::Words], &mut S::Words),
    ) -> usize {
        let sums = columns::<S, N>(s, terms, &self.places[first * terms.len()..]);
        let (out, starts) = (&mut out[first..][..N], &self.starts[first..][..N]);
        for (j, (low, high)) in sums.into_iter().enumerate() {
            let column = s.plus(s.plus(low, s.repeat(starts[j])), *carry);
            let (digit, excess) = s.split_at(column, S::DIGIT_BITS);
            (out[j], *carry) = (digit, s.plus(high, excess));
        }
        N
    }
}

/// The low and high parts of Σ terms[i] · row[i], for the first N rows of a matrix.
#[inline(always)]
fn columns<S: Lanes, const N: usize>(
    s: S,
    terms: &[S::Vector],
    matrix: &[u64],
) -> [(S::Words, S::Words); N] {
    let mut totals = [(s.repeat(0), s.repeat(0)); N];
    for (part, some) in terms.chunks(S::SUM_TERMS).enumerate() {
        let rows: [&[u64]; N] =
            std::array::from_fn(|j| &matrix[j * terms.len() + part * S::SUM_TERMS..][..some.len()]);
        let mut sums = [s.empty_sum(); N];
        for (i, &term) in some.iter().enumerate() {
            for j in 0..N {
                sums[j] = s.mul_add(sums[j], term, s.splat(rows[j][i]));
            }
        }
        for j in 0..N {
            let (low, high) = s.split_sum(sums[j]);
            totals[j] = (s.plus(totals[j].0, low), s.plus(totals[j].1, high));
        }
    }
    totals
}

/// Some consecutive numbers, with room for their digits and for as much again.
pub(super) struct Batch<'a> {
    pub numbers: Range<usize>,
    /// For each vector of numbers, a vector for each digit.
    pub digits: &'a mut Buffer,
    pub spare: &'a mut Buffer,
}

impl Basis {
    /// Cuts the numbers 0 … `len` − 1 into batches.
    pub(super) fn in_batches(&self, len: usize, mut work: impl FnMut(&mut Batch<'_>)) {
        SCRATCH.with_borrow_mut(|[digits, spare]| {
            digits.reserve(BATCH * self.conversions.digits);
            spare.reserve(BATCH * (self.primes.len() + 3));
            for start in (0..len).step_by(BATCH) {
                work(&mut Batch { numbers: start..len.min(start + BATCH), digits, spare });
            }
        });
    }

    /// From the weighted residues of each x in `range` to plain residues of x · factor mod P.
    pub(super) fn reduce(&self, x: &Residues, range: Range<usize>, out: &mut Residues) {
        out.reshape(self.primes.len(), range.len());
        self.in_batches(range.len(), |batch| {
            self.digits_of(x, range.start, batch);
            self.residues_of(batch, out);
        });
    }

    /// The digits of x · factor mod P, for the batch's numbers counted from `start`.
    pub(super) fn digits_of(&self, x: &Residues, start: usize, batch: &mut Batch<'_>) {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, x: &Residues, start: usize, batch: &mut Batch<'_>) {
            let (conversions, count) = (&basis.conversions, basis.primes.len());
            let (vectors, digits) = (batch.numbers.len().div_ceil(S::WIDTH), conversions.digits);
            debug_assert!(basis.primes.iter().enumerate().all(|(i, m)| {
                let words = &x.words(i)[start..][batch.numbers.clone()];
                words.iter().all(|&y| S::integer(y).unsigned_abs() <= RESIDUE_BOUND * m.value)
            }));
            let terms: &mut [S::Vector] = batch.spare.view_mut();
            for v in 0..vectors {
                let (terms, mut total) = (&mut terms[v * (count + 3)..][..count + 3], s.splat(0));
                let column = x.across(start + batch.numbers.start + v * S::WIDTH);
                for (i, term) in terms[..count].iter_mut().enumerate() {
                    *term = s.read(column, i * x.stride());
                    total = s.add(total, *term);
                }
                conversions.complete(s, total, terms);
            }
            for v in 0..vectors {
                let terms = &terms[v * (count + 3)..][..count + 3];
                let out = &mut batch.digits.view_mut()[v * digits..][..digits];
                let (mut done, mut carry) = (0, s.repeat(0));
                while done < digits {
                    let state = (&mut *out, &mut carry);
                    done += match digits - done {
                        1 => conversions.some_digits::<S, 1>(s, terms, done, state),
                        2 => conversions.some_digits::<S, 2>(s, terms, done, state),
                        3 | 6 => conversions.some_digits::<S, 3>(s, terms, done, state),
                        5 => conversions.some_digits::<S, 5>(s, terms, done, state),
                        _ => conversions.some_digits::<S, 4>(s, terms, done, state),
                    };
                }
            }
        }
        on_lanes!(self.backend, s => run(s, self, x, start, batch));
    }

    /// Writes the residues of the batch's digits to the batch's places in `out`.
    pub(super) fn residues_of(&self, batch: &mut Batch<'_>, out: &mut Residues) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            digits: usize,
            batch: &mut Batch<'_>,
            out: &mut Residues,
        ) {
            let (first, len) = (batch.numbers.start / S::WIDTH, batch.numbers.len());
            let vectors = len.div_ceil(S::WIDTH);
            // Spare lanes become zero.
            const MASKS: [[u64; MAX_WIDTH]; 2] = [[u64::MAX; MAX_WIDTH], [0; MAX_WIDTH]];
            let mask =
                bytemuck::cast(s.read(MASKS.as_flattened(), MAX_WIDTH - 1 - (len - 1) % S::WIDTH));
            let all = &mut batch.digits.view_mut::<S::Words>()[..vectors * digits];
            for digit in &mut all[(vectors - 1) * digits..] {
                *digit = s.and(*digit, mask);
            }
            for digit in &mut *all {
                *digit = bytemuck::cast(s.digits(*digit));
            }
            let all: &[S::Vector] = bytemuck::cast_slice(all);
            for (i, prime) in basis.primes.iter().enumerate() {
                let (m, powers) =
                    (prime.moduli(s), &basis.conversions.powers[i * digits..][..digits]);
                for (v, out) in out.vectors_mut::<S>(i)[first..][..vectors].iter_mut().enumerate() {
                    let parts = all[v * digits..][..digits]
                        .chunks(S::SUM_TERMS)
                        .zip(powers.chunks(S::SUM_TERMS));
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
        // The usual sizes get loops of their own, which unroll.
        macro_rules! unrolled {
            ($($usual:literal)*) => {
                match self.conversions.digits {
                    $($usual => on_lanes!(self.backend, s => run(s, self, $usual, batch, out)),)*
                    digits => on_lanes!(self.backend, s => run(s, self, digits, batch, out)),
                }
            };
        }
        unrolled!(1 2 3 4 5 6 8 11);
    }
}
