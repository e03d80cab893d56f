//! The coefficients of [`super::eta`], for fields where its rows mod p would take too much memory.
//!
//! Row k is the series ∏(1 − qⁿ)^2k, and the modular equation of a prime l needs every l-th
//! coefficient of the rows k ≤ l + 1. Those coefficients are integers. So we compute them modulo one
//! word prime m after another, each in little memory and on a thread of its own.
//!
//! The Chinese remainder theorem puts a coefficient c together. Let M be the product of enough word
//! primes, and for each of them let y = c · (M/m)⁻¹ mod m. Then
//!
//! ```text
//! c = Σ y · M/m − αM,    where α is the integer nearest to Σ y/m.
//! ```
//!
//! We want only c mod p. So the first sum is kept with M/m reduced mod p, and the second in floating
//! point. The long integer c is never written out.
//!
//! A *word prime* is a prime that fits a vector lane, and a *limb* is one 64-bit word of a large number. A [`Place`]
//! names one coefficient, by its row and its exponent. The *cut* of a row is the list of the terms that l reads.

use super::eta::Place;
use crate::integer::{euler_product, from_limbs, limbs, word};
use crate::ntt::{CLASSES_AT_ONCE, Cut, Sections, WordPrimes};
use crate::parallel::{self, lock};
use crate::simd::{Backend, MODULUS_BITS};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::Mutex;

/// A sum of products y · (M/m mod p) has room for this many limbs more than p has.
const EXTRA_LIMBS: usize = 2;

/// The coefficients that one prime l needs.
pub(super) struct Wanted {
    pub l: usize,
    /// Their places, in the order of their rows.
    pub places: Vec<Place>,
}

/// The number of word primes that fix the coefficients of row k, as far as the exponent kl/12.
///
/// Dedekind's η satisfies |η(x + iy)|² √y < 0.5965 everywhere. Cauchy's bound at y = 3/πl then gives
/// |c| < (1.02 l)^(k/2).
pub(super) fn word_primes(l: usize, k: usize) -> usize {
    /// For the sign of c, and so that α is rounded safely.
    const SPARE_BITS: f64 = 3.0;
    /// A word prime lies a little below 2^`MODULUS_BITS`.
    const SHORTFALL_BITS: f64 = 0.01;
    let bits = k as f64 / 2.0 * (1.02 * l as f64).log2() + SPARE_BITS;
    (bits / (f64::from(MODULUS_BITS) - SHORTFALL_BITS)).ceil() as usize
}

/// The terms that l needs of row k: those whose exponent n ≤ (l² − 1)/12 has 12n + k ≡ 0 mod l.
pub(super) fn cut(l: usize) -> Cut {
    let minus_one_twelfth = l - word::inverse(12, l as u64) as usize;
    Cut { l, slope: minus_one_twelfth, len: (l * l - 1) / 12 + 1 }
}

/// The memory that each thread takes, for the work modulo its word prime.
pub(super) fn thread_bytes(l: usize) -> u64 {
    /// Twiddles and transforms take as much as so many rows.
    const OTHER_ROWS: usize = 24;
    let cut = cut(l);
    let rows = 2 * Sections::babies(l) + OTHER_ROWS;
    let short_transforms = l + CLASSES_AT_ONCE * rows;
    let words = rows * cut.len + short_transforms * cut.cycle();
    8 * words as u64
}

/// The memory that the sums for one prime l take.
pub(super) fn prime_bytes(p: &BigUint, l: usize) -> u64 {
    /// What a coefficient takes beside the bytes of p: its extra limbs, index, fraction and place.
    const OVERHEAD: u64 = 48;
    let coefficients = (l * l / 24) as u64;
    coefficients * (p.bits() / 8 + OVERHEAD)
}

/// How many primes near l are computed together, so that they share the long products of rows.
pub(super) fn group_size(p: &BigUint, l: usize) -> usize {
    const MOST_PRIMES: u64 = 6;
    let allowed_bytes = 24 * p.bits().max(1024).pow(2);
    (allowed_bytes / prime_bytes(p, l).max(1)).clamp(1, MOST_PRIMES) as usize
}

/// For each prime l, its coefficients mod p, one after another, each on as many limbs as p has.
pub(super) fn coefficients(
    p: &BigUint,
    wanted: &[Wanted],
    threads: usize,
    watch: &dyn Watch,
) -> Result<Vec<Vec<u64>>, Cancelled> {
    let stride = p.iter_u64_digits().len();
    let backend = Backend::current();
    // `sums[i][k]` is for row k of the i-th prime l.
    let sums: Vec<Vec<Mutex<RowSums>>> =
        wanted.iter().map(|wanted| empty_sums(wanted, stride)).collect();
    let cuts: Vec<Cut> = wanted.iter().map(|wanted| cut(wanted.l)).collect();
    let largest_l = wanted.iter().map(|wanted| wanted.l).max().unwrap_or(5);
    // The early rows have small coefficients, and use only the first few word primes.
    let primes_for_row = |k: usize| word_primes(largest_l, k);
    let primes = WordPrimes::new(backend, primes_for_row(largest_l + 1));
    let moduli = primes.values();
    let row_one = euler_squared(cut(largest_l).len);
    let sections = Sections { backend, series: &row_one, cuts: &cuts };

    parallel::for_each(threads, moduli.len(), &|index| {
        let first_row = (1..).find(|&k| primes_for_row(k) > index).unwrap_or(1);
        let cofactors = cofactors(p, &moduli, moduli[index]);
        sections.residues((&primes, index), first_row, watch, &mut |i, k, residues| {
            let cofactor = &cofactors[primes_for_row(k) - 1];
            lock(&sums[i][k]).add(moduli[index], cofactor, residues);
        })
    })?;

    // At index n is −M mod p, for the product M of the first n word primes.
    let mut minus_products = vec![p - 1u8];
    for (n, m) in moduli.iter().enumerate() {
        minus_products.push(&minus_products[n] * m % p);
    }
    let mut results = Vec::with_capacity(wanted.len());
    for (rows, wanted) in sums.into_iter().zip(wanted) {
        let mut out = Vec::with_capacity(wanted.places.len() * stride);
        for (k, row) in rows.into_iter().enumerate() {
            lock(&row).finish(p, &minus_products[primes_for_row(k)], &mut out);
        }
        results.push(out);
    }
    Ok(results)
}

/// The two sums of the Chinese remainder theorem, for each wanted coefficient of one row.
struct RowSums {
    /// Where each coefficient lies among the terms of the row's [`cut`].
    indices: Vec<usize>,
    /// Σ y · (M/m mod p) for each coefficient, on [`EXTRA_LIMBS`] more limbs than p has.
    sums: Vec<u64>,
    /// Σ y/m for each coefficient.
    fractions: Vec<f64>,
}

/// The sums for the rows 0 … l + 1, before any word prime is added.
fn empty_sums(&Wanted { l, ref places }: &Wanted, stride: usize) -> Vec<Mutex<RowSums>> {
    let mut indices_by_row = vec![Vec::new(); l + 2];
    for place in places {
        indices_by_row[place.row].push(place.exponent / l);
    }
    let empty_row = |indices: Vec<usize>| RowSums {
        sums: vec![0; indices.len() * (stride + EXTRA_LIMBS)],
        fractions: vec![0.0; indices.len()],
        indices,
    };
    indices_by_row.into_iter().map(empty_row).map(Mutex::new).collect()
}

impl RowSums {
    /// Adds the terms of the word prime m. `residues` are the terms of the row's cut, mod m.
    fn add(&mut self, m: u64, cofactor: &Cofactor, residues: &[u64]) {
        let sums = self.sums.chunks_mut(cofactor.mod_p.len());
        for ((&index, sum), fraction) in self.indices.iter().zip(sums).zip(&mut self.fractions) {
            let y = word::mul(residues[index], cofactor.inverse_mod_m, m);
            let mut carry = 0;
            for (limb, factor) in sum.iter_mut().zip(&cofactor.mod_p) {
                (*limb, carry) = factor.carrying_mul_add(y, *limb, carry);
            }
            *fraction += y as f64 / m as f64;
        }
    }

    /// Appends the limbs of each coefficient mod p to `out`. `minus_product` is −M mod p.
    fn finish(&self, p: &BigUint, minus_product: &BigUint, out: &mut Vec<u64>) {
        let stride = p.iter_u64_digits().len();
        for (sum, fraction) in self.sums.chunks(stride + EXTRA_LIMBS).zip(&self.fractions) {
            let alpha = fraction.round() as u64;
            let coefficient = (from_limbs(sum) + minus_product * alpha) % p;
            out.extend(limbs(&coefficient).take(stride));
        }
    }
}

/// M/m, for one word prime m.
struct Cofactor {
    /// On as many limbs as a sum has.
    mod_p: Vec<u64>,
    inverse_mod_m: u64,
}

/// The cofactors of m, where M is the product of the first one, two, three, … of the `moduli`. Those
/// whose M does not yet include m are never read.
fn cofactors(p: &BigUint, moduli: &[u64], m: u64) -> Vec<Cofactor> {
    let sum_limbs = p.iter_u64_digits().len() + EXTRA_LIMBS;
    let mut mod_p = BigUint::from(1u8);
    let mut mod_m = 1;
    let mut cofactors = Vec::with_capacity(moduli.len());
    for &other in moduli {
        if other != m {
            mod_p = &mod_p * other % p;
            mod_m = word::mul(mod_m, other, m);
        }
        cofactors.push(Cofactor {
            mod_p: limbs(&mod_p).take(sum_limbs).collect(),
            inverse_mod_m: word::inverse(mod_m, m),
        });
    }
    cofactors
}

/// The first `len` terms of ∏(1 − qⁿ)². Few terms of the product itself are not zero, so those are
/// multiplied pair by pair.
fn euler_squared(len: usize) -> Vec<i32> {
    let terms: Vec<(usize, i8)> =
        euler_product(len).into_iter().enumerate().filter(|&(_, c)| c != 0).collect();
    let mut square = vec![0; len];
    for (i, a) in &terms {
        for (j, b) in terms.iter().take_while(|(j, _)| i + j < len) {
            square[i + j] += i32::from(a * b);
        }
    }
    square
}
