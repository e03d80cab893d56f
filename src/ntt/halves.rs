//! Montgomery's reduction mod P on residues alone (Kawamura, Koike, Sano and Shimbo, "Cox-Rower
//! architecture for fast parallel Montgomery multiplication").
//!
//! The primes fall into two halves, with products A and B. The first half gives a q ≡ −x/P mod A, the
//! second gives r = (x + qP)/A, and r then goes back to the first. Those two matrices are half as large as
//! the two of [`super::crt`]. But r is x/A mod P, so this serves only where a common factor does no harm.

use super::primes::Prime;
use super::residues::Residues;
use crate::integer::{log2, word};
use crate::simd::{Buffer, Lanes, MAX_WIDTH, MODULUS_BITS, Moduli};
use num_bigint::BigUint;
use std::sync::Arc;

/// The vectors of numbers that share one pass over a matrix.
const COLUMNS: usize = 4;

pub(super) struct Halves {
    /// The primes of the first half.
    first: usize,
    /// What [`Self::reduce`] wants the residues of x to be multiplied by.
    pub weights: Vec<u64>,
    /// A row for each prime of the second half, and for each of the first.
    forth: Vec<u64>,
    back: Vec<u64>,
    /// B/m mod m, for each prime m of the second half.
    cofactors: Vec<u64>,
    slack: u64,
}

impl Halves {
    /// The primes in each half, for sums of so many products of reduced numbers.
    ///
    /// With a primes in the first half, |q| ≤ 1.25aA. So r stays below V = (1.25a + 1)P if A ≥ terms · V²/P,
    /// and the rounding on the way back needs V < 3B/8.
    pub fn sizes(p: &BigUint, terms: usize) -> [usize; 2] {
        /// The product of the primes falls short of a power of two by less than this.
        const SHORTFALL_BITS: f64 = 0.1;
        let primes_for = |bits: f64| {
            ((log2(p) + bits + SHORTFALL_BITS) / f64::from(MODULUS_BITS)).ceil() as usize
        };
        let excess = |a: usize| (1.25 * a as f64 + 1.0).log2();
        let first =
            (1..).find(|&a| a >= primes_for((terms as f64).log2() + 2.0 * excess(a))).unwrap_or(0);
        [first, primes_for(excess(first) + (8.0f64 / 3.0).log2())]
    }

    pub fn new<S: Lanes>(primes: &[Arc<Prime>], first: usize, p: &BigUint) -> Self {
        let (of_a, of_b) = primes.split_at(first);
        let cofactors = |half: &[Arc<Prime>]| -> Vec<BigUint> {
            let product: BigUint = half.iter().map(|m| m.value).product();
            half.iter().map(|m| &product / m.value).chain([product.clone()]).collect()
        };
        // A/m for each m, and then A. The same for B.
        let (parts_of_a, parts_of_b) = (cofactors(of_a), cofactors(of_b));
        let over = |a: &BigUint, b: &BigUint, m: u64| {
            word::inverse(word::mul(word::reduce(a, m), word::reduce(b, m), m), m)
        };
        let (mut weights, mut forth, mut back) = (Vec::new(), Vec::new(), Vec::new());
        for (m, part) in of_a.iter().zip(&parts_of_a) {
            weights.push(m.constant::<S>(m.times_radix::<S>(m.value - over(p, part, m.value))));
            back.extend(
                parts_of_b[..of_b.len()]
                    .iter()
                    .map(|part| m.constant::<S>(word::reduce(part, m.value))),
            );
            back.push(m.constant::<S>(m.value - word::reduce(&parts_of_b[of_b.len()], m.value)));
        }
        for (m, part) in of_b.iter().zip(&parts_of_b) {
            let weight = over(&parts_of_a[first], part, m.value);
            let scale = word::mul(weight, word::reduce(p, m.value), m.value);
            weights.push(m.constant::<S>(m.times_radix::<S>(weight)));
            let entry = |part: &BigUint| {
                m.constant::<S>(word::mul(scale, word::reduce(part, m.value), m.value))
            };
            forth.extend(parts_of_a[..first].iter().map(entry));
        }
        let own = |(m, part): (&Arc<Prime>, &BigUint)| m.constant::<S>(word::reduce(part, m.value));
        Self {
            first,
            weights,
            forth,
            back,
            cofactors: of_b.iter().zip(&parts_of_b).map(own).collect(),
            slack: super::crt::slack::<S>(of_b),
        }
    }

    /// Replaces the weighted residues of each x by the plain ones of a small r ≡ x/A mod P.
    #[inline(always)]
    pub fn reduce<S: Lanes>(
        &self,
        s: S,
        primes: &[Arc<Prime>],
        x: &mut Residues,
        scratch: &mut Buffer,
    ) {
        let (a, b, len) = (self.first, primes.len() - self.first, x.len());
        scratch.reserve((a + b + 1) * COLUMNS * MAX_WIDTH);
        let (of_q, of_r) =
            scratch.view_mut::<S::Vector>().as_chunks_mut::<COLUMNS>().0[..=a + b].split_at_mut(a);
        let (vectors, stride) = (len.div_ceil(S::WIDTH), x.stride() / S::WIDTH);
        let planes = x.planes_from::<S>(0);
        for start in (0..vectors).step_by(COLUMNS) {
            // The last pass may take its last vector more than once.
            let mut places = [0; COLUMNS];
            for (c, place) in places.iter_mut().enumerate() {
                *place = (start + c).min(vectors - 1);
            }
            for (i, terms) in of_q.iter_mut().enumerate() {
                for c in 0..COLUMNS {
                    terms[c] = s.tighten(planes[i * stride + places[c]], primes[i].moduli(s));
                }
            }
            let mut total = [s.splat(self.slack); COLUMNS];
            for (j, row) in self.forth.chunks_exact(a).enumerate() {
                let (m, plane) = (primes[a + j].moduli(s), &mut planes[(a + j) * stride..]);
                let sums = combination(s, m, row, of_q);
                for c in 0..COLUMNS {
                    of_r[j][c] = s.shrink(s.add(sums[c], plane[places[c]]), m);
                    total[c] = s.add(total[c], of_r[j][c]);
                }
                for c in 0..COLUMNS {
                    plane[places[c]] = s.mul(of_r[j][c], s.splat(self.cofactors[j]), m);
                }
            }
            for c in 0..COLUMNS {
                of_r[b][c] = s.top(total[c]);
            }
            for (i, row) in self.back.chunks_exact(b + 1).enumerate() {
                let sums = combination(s, primes[i].moduli(s), row, of_r);
                for c in 0..COLUMNS {
                    planes[i * stride + places[c]] = sums[c];
                }
            }
        }
        for plane in 0..a + b {
            x.words_mut(plane)[len..].fill(0);
        }
    }
}

/// Σ row[i] · terms[i], in each column.
#[inline(always)]
fn combination<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    row: &[u64],
    terms: &[[S::Vector; COLUMNS]],
) -> [S::Vector; COLUMNS] {
    let mut totals = [s.splat(0); COLUMNS];
    for (part, (row, terms)) in row.chunks(S::SUM_TERMS).zip(terms.chunks(S::SUM_TERMS)).enumerate()
    {
        let mut sums = [s.empty_sum(); COLUMNS];
        for (&entry, terms) in row.iter().zip(terms) {
            for c in 0..COLUMNS {
                sums[c] = s.mul_add(sums[c], terms[c], s.splat(entry));
            }
        }
        for c in 0..COLUMNS {
            let sum = s.fold(sums[c], m);
            totals[c] = if part == 0 { sum } else { s.shrink(s.add(totals[c], sum), m) };
        }
    }
    totals
}
