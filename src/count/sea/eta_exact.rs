//! The coefficients of [`super::eta`] for a few primes l, where rows mod p would take too much memory.
//!
//! They are integers. So we compute them modulo one word prime after another, each in little memory and
//! on a thread of its own, and reduce mod p as the Chinese remainder theorem puts them together.

use crate::integer::{euler_product, from_limbs, limbs, word};
use crate::ntt::{Cut, Sections, WordPrimes};
use crate::parallel::{self, lock};
use crate::simd::{Backend, MODULUS_BITS};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::Mutex;

/// The word primes that fix the coefficients of row k.
///
/// Everywhere |η|²√y < 0.5965. Cauchy's bound at y = 3/πl then gives |c| < (1.02 l)^(k/2), as far as kl/12.
pub(super) fn word_primes(l: usize, k: usize) -> usize {
    /// For the sign and the rounding, and for what a prime lacks of its bits.
    const SPARE_BITS: f64 = 3.0;
    const SHORTFALL_BITS: f64 = 0.01;
    let bits = k as f64 / 2.0 * (1.02 * l as f64).log2() + SPARE_BITS;
    (bits / (f64::from(MODULUS_BITS) - SHORTFALL_BITS)).ceil() as usize
}

/// The places of l have 12n + k ≡ 0 mod l.
pub(super) fn cut(l: usize) -> Cut {
    Cut { l, slope: l - word::inverse(12, l as u64) as usize, len: (l * l - 1) / 12 + 1 }
}

/// The memory that each thread takes.
pub(super) fn thread_bytes(l: usize) -> u64 {
    /// Twiddles and transforms take as much as so many rows.
    const OTHER_ROWS: usize = 24;
    let rows = 2 * Sections::babies(l) + OTHER_ROWS;
    8 * (rows * cut(l).len + (l + 32 * rows) * cut(l).cycle()) as u64
}

/// The memory that each prime takes.
pub(super) fn prime_bytes(p: &BigUint, l: usize) -> u64 {
    (l * l / 24) as u64 * (p.bits() / 8 + 48)
}

/// The primes near l that share their long products.
pub(super) fn group_size(p: &BigUint, l: usize) -> usize {
    const MOST: u64 = 6;
    (24 * p.bits().max(1024).pow(2) / prime_bytes(p, l).max(1)).clamp(1, MOST) as usize
}

/// With M the product of a row's primes, a coefficient is Σ y M/m − αM, where α is the integer nearest to Σ y/m.
struct Row {
    /// Where each coefficient lies in the section.
    indices: Vec<usize>,
    /// Σ y (M/m mod p), on two limbs more than p has.
    sums: Vec<u64>,
    fractions: Vec<f64>,
}

/// A prime l, and its places in the order of their rows.
pub(super) type Wanted = (usize, Vec<(usize, usize)>);

/// For each prime, what [`super::eta::EtaRows::coefficients`] gives.
pub(super) fn coefficients(
    p: &BigUint,
    wanted: &[Wanted],
    threads: usize,
    watch: &dyn Watch,
) -> Result<Vec<Vec<u64>>, Cancelled> {
    let (stride, backend) = (p.iter_u64_digits().len(), Backend::current());
    let rows: Vec<Vec<Mutex<Row>>> =
        wanted.iter().map(|wanted| empty_rows(wanted, stride)).collect();
    let (cuts, last): (Vec<Cut>, _) = (
        wanted.iter().map(|&(l, _)| cut(l)).collect(),
        wanted.iter().map(|&(l, _)| l).max().unwrap_or(5),
    );
    let (primes, series) =
        (WordPrimes::new(backend, word_primes(last, last + 1)), euler_squared(cut(last).len));
    let (sections, moduli) = (Sections { backend, series: &series, cuts: &cuts }, primes.values());
    parallel::for_each(threads, moduli.len(), &|i| {
        let (first, cofactors) =
            ((1..).find(|&k| word_primes(last, k) > i).unwrap_or(1), cofactors(p, &moduli, i));
        sections.residues((&primes, i), first, watch, &mut |cut, k, residues| {
            lock(&rows[cut][k]).add(moduli[i], &cofactors[word_primes(last, k) - 1], residues);
        })
    })?;
    // −M mod p, for the first 0, 1, 2, … primes.
    let mut minus_products = vec![p - 1u8];
    moduli.iter().enumerate().for_each(|(i, m)| minus_products.push(&minus_products[i] * m % p));
    let reduced = |(rows, (_, places)): (Vec<Mutex<Row>>, &Wanted)| {
        let mut out = Vec::with_capacity(places.len() * stride);
        for (k, row) in rows.into_iter().enumerate() {
            let (row, minus_product) = (&*lock(&row), &minus_products[word_primes(last, k)]);
            for (sum, fraction) in row.sums.chunks(stride + 2).zip(&row.fractions) {
                out.extend(
                    limbs(&((from_limbs(sum) + minus_product * fraction.round() as u64) % p))
                        .take(stride),
                );
            }
        }
        out
    };
    Ok(rows.into_iter().zip(wanted).map(reduced).collect())
}

fn empty_rows((l, places): &Wanted, stride: usize) -> Vec<Mutex<Row>> {
    let mut indices = vec![Vec::new(); l + 2];
    places.iter().for_each(|&(k, n)| indices[k].push(n / l));
    let row = |indices: Vec<usize>| Row {
        sums: vec![0; indices.len() * (stride + 2)],
        fractions: vec![0.0; indices.len()],
        indices,
    };
    indices.into_iter().map(row).map(Mutex::new).collect()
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
