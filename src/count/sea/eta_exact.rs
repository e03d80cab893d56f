//! The coefficients of [`super::eta`] for one prime l, where rows mod p would take too much memory.
//!
//! They are integers. So we compute them modulo one word prime after another, each in little memory and
//! on a thread of its own, and reduce mod p as the Chinese remainder theorem puts them together.

use crate::integer::{euler_product, from_limbs, limbs, word};
use crate::ntt::{Sections, WordPrimes};
use crate::parallel::{self, lock};
use crate::simd::{Backend, MODULUS_BITS};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::Mutex;

/// The word primes that fix the coefficients of row k.
///
/// Everywhere |η|²√y < 0.5965. Cauchy's bound at y = 3/πl then gives |c| < (1.02 l)^(k/2), as far as kl/12.
pub(in crate::count) fn word_primes(l: usize, k: usize) -> usize {
    /// For the sign and the rounding, and for what a prime lacks of its bits.
    const SPARE_BITS: f64 = 3.0;
    const SHORTFALL_BITS: f64 = 0.01;
    let bits = k as f64 / 2.0 * (1.02 * l as f64).log2() + SPARE_BITS;
    (bits / (f64::from(MODULUS_BITS) - SHORTFALL_BITS)).ceil() as usize
}

/// The terms of a row.
pub(in crate::count) fn row_length(l: usize) -> usize {
    (l * l - 1) / 12 + 1
}

/// The memory that each thread takes.
pub(super) fn thread_bytes(l: usize) -> u64 {
    /// Twiddles and transforms take as much as so many rows.
    const OTHER_ROWS: usize = 24;
    let (rows, cycle) = (2 * Sections::babies(l) + OTHER_ROWS, Sections::cycle(row_length(l), l));
    8 * (rows * row_length(l) + (l + 32 * rows) * cycle) as u64
}

/// With M the product of a row's primes, a coefficient is Σ y M/m − αM, where α is the integer nearest to Σ y/m.
struct Row {
    /// Where each coefficient lies in the section.
    indices: Vec<usize>,
    /// Σ y (M/m mod p), on two limbs more than p has.
    sums: Vec<u64>,
    fractions: Vec<f64>,
}

/// As [`super::eta::EtaRows::coefficients`], for the places of l in the order of their rows.
pub(super) fn coefficients(
    p: &BigUint,
    l: usize,
    places: &[(usize, usize)],
    watch: &dyn Watch,
) -> Result<Vec<u64>, Cancelled> {
    let (stride, backend) = (p.iter_u64_digits().len(), Backend::current());
    let mut rows: Vec<Row> = (0..=l + 1)
        .map(|_| Row { indices: Vec::new(), sums: Vec::new(), fractions: Vec::new() })
        .collect();
    places.iter().for_each(|&(k, n)| rows[k].indices.push(n / l));
    for Row { indices, sums, fractions } in &mut rows {
        (*sums, *fractions) = (vec![0; indices.len() * (stride + 2)], vec![0.0; indices.len()]);
    }
    let rows: Vec<Mutex<Row>> = rows.into_iter().map(Mutex::new).collect();
    let (primes, series) =
        (WordPrimes::new(backend, word_primes(l, l + 1)), euler_squared(row_length(l)));
    // The places have 12n + k ≡ 0 mod l.
    let sections =
        Sections { backend, series: &series, l, slope: l - word::inverse(12, l as u64) as usize };
    let moduli = primes.values();
    parallel::for_each(watch.threads(), moduli.len(), &|i| {
        let first = (1..).find(|&k| word_primes(l, k) > i).unwrap_or(1);
        let cofactors = cofactors(p, &moduli, i);
        sections.residues((&primes, i), first..l + 2, watch, &mut |k, residues| {
            lock(&rows[k]).add(moduli[i], &cofactors[word_primes(l, k) - 1], residues);
        })
    })?;
    let minus_products: Vec<BigUint> = moduli
        .iter()
        .scan(p - 1u8, |product, m| Some(std::mem::replace(product, &*product * m % p) * m % p))
        .collect();
    let mut out = Vec::with_capacity(places.len() * stride);
    for (k, row) in rows.into_iter().enumerate() {
        let (row, minus_product) = (&*lock(&row), &minus_products[word_primes(l, k) - 1]);
        for (sum, fraction) in row.sums.chunks(stride + 2).zip(&row.fractions) {
            out.extend(
                limbs(&((from_limbs(sum) + minus_product * fraction.round() as u64) % p))
                    .take(stride),
            );
        }
    }
    Ok(out)
}

/// M/m, as its limbs mod p and its inverse mod m.
struct Cofactor {
    limbs: Vec<u64>,
    inverse: u64,
}

/// For prime number i, and the M of the first one, two, three, … primes.
fn cofactors(p: &BigUint, moduli: &[u64], i: usize) -> Vec<Cofactor> {
    let (mut mod_p, mut mod_m, m) = (BigUint::from(1u8), 1, moduli[i]);
    let next = |&other: &u64| {
        if other != m {
            (mod_p, mod_m) = (&mod_p * other % p, word::mul(mod_m, other, m));
        }
        Cofactor {
            limbs: limbs(&mod_p).take(p.iter_u64_digits().len() + 2).collect(),
            inverse: word::inverse(mod_m, m),
        }
    };
    moduli.iter().map(next).collect()
}

impl Row {
    fn add(&mut self, m: u64, cofactor: &Cofactor, residues: &[u64]) {
        for ((&index, sum), fraction) in self
            .indices
            .iter()
            .zip(self.sums.chunks_mut(cofactor.limbs.len()))
            .zip(&mut self.fractions)
        {
            let (y, mut carry) = (word::mul(residues[index], cofactor.inverse, m), 0);
            for (sum, limb) in sum.iter_mut().zip(&cofactor.limbs) {
                (*sum, carry) = limb.carrying_mul_add(y, *sum, carry);
            }
            *fraction += y as f64 / m as f64;
        }
    }
}

fn euler_squared(len: usize) -> Vec<i32> {
    let terms: Vec<(usize, i8)> =
        euler_product(len).into_iter().enumerate().filter(|&(_, c)| c != 0).collect();
    let mut square = vec![0; len];
    for (i, a) in &terms {
        terms
            .iter()
            .take_while(|(j, _)| i + j < len)
            .for_each(|(j, b)| square[i + j] += i32::from(a * b));
    }
    square
}
