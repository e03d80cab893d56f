//! Coefficients in (Z/P)[z]/(M), where M has degree n, as their values at 2n − 1 points z.
//!
//! A product of two such coefficients is fixed by its values there. So there is a plane for each point and
//! each prime, and products know nothing of z. Only the changes of base do: one matrix takes the values
//! to the coordinates mod M, and another takes coordinates to values.

use super::residues::Residues;
use crate::integer::{log2, word};
use crate::ntt::transform::primes::Prime;
use crate::simd::{Backend, Buffer, Lanes, MAX_WIDTH, kernel, on_lanes};
use num_bigint::{BigInt, BigUint};
use std::ops::Range;
use std::sync::Arc;

/// The rows of a matrix that share one pass over the input.
const ROWS: usize = 4;

/// The coordinates of z^n … z^(2n−2) mod M, as integers near zero.
pub(crate) struct Folding(pub Vec<Vec<BigInt>>);

impl Folding {
    pub(in crate::ntt) fn degree(&self) -> usize {
        self.0.len() + 1
    }

    /// By so many bits a coordinate of a product, before it is reduced mod P, may exceed P².
    pub(in crate::ntt) fn growth_bits(&self) -> f64 {
        let n = self.degree();
        // z^(n+k) has n − 1 − k terms, and z^i has i + 1.
        let terms = |i: usize| -> BigUint {
            let folded = self.0.iter().enumerate().map(|(k, row)| row[i].magnitude() * (n - 1 - k));
            folded.sum::<BigUint>() + (i + 1)
        };
        (0..n).map(|i| log2(&terms(i))).fold(0.0, f64::max)
    }
}

/// Constants mod one prime, [`ROWS`] rows at a time and then column by column.
struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<u64>,
}

impl Matrix {
    fn new<S: Lanes>(prime: &Prime, rows: usize, columns: &[Vec<u64>]) -> Self {
        let entry = |k: usize| {
            let (block, column) = (k / ROWS / columns.len(), k / ROWS % columns.len());
            columns[column].get(block * ROWS + k % ROWS).map_or(0, |&c| prime.constant::<S>(c))
        };
        let entries = (0..rows.next_multiple_of(ROWS) * columns.len()).map(entry).collect();
        Self { rows, columns: columns.len(), entries }
    }

    /// Hands each entry of the product with `input` to `put`, after its number.
    #[inline(always)]
    fn apply<S: Lanes>(
        &self,
        s: S,
        prime: &Prime,
        input: &[S::Vector],
        mut put: impl FnMut(usize, S::Vector),
    ) {
        let m = prime.moduli(s);
        for (block, entries) in self.entries.as_chunks::<ROWS>().0.chunks(self.columns).enumerate()
        {
            let mut totals = [s.splat(0); ROWS];
            let parts = entries.chunks(S::SUM_TERMS).zip(input.chunks(S::SUM_TERMS));
            for (part, (entries, input)) in parts.enumerate() {
                let mut sums = [s.empty_sum(); ROWS];
                for (column, &value) in entries.iter().zip(input) {
                    for r in 0..ROWS {
                        sums[r] = s.mul_add(sums[r], value, s.splat(column[r]));
                    }
                }
                for r in 0..ROWS {
                    let sum = s.fold(sums[r], m);
                    totals[r] = if part == 0 { sum } else { s.shrink(s.add(totals[r], sum), m) };
                }
            }
            for (r, &total) in totals.iter().enumerate() {
                if block * ROWS + r < self.rows {
                    put(block * ROWS + r, total);
                }
            }
        }
    }
}

/// The planes of prime i are those from i · (2n − 1) on.
pub(in crate::ntt) struct Points {
    backend: Backend,
    primes: Vec<Arc<Prime>>,
    pub degree: usize,
    /// For each prime.
    to_values: Vec<Matrix>,
    to_coordinates: Vec<Matrix>,
}

/// For each of the points 0, 1, 2, …, the polynomial mod m that is 1 there and 0 at the others.
fn lagrange_polynomials(points: u64, m: u64) -> Vec<Vec<u64>> {
    let mut whole = vec![1];
    for z in 0..points {
        whole.insert(0, 0);
        (1..whole.len()).for_each(|k| whole[k - 1] = (whole[k - 1] + (m - whole[k]) * z) % m);
    }
    let without = |z: u64| {
        let mut quotient = whole[1..].to_vec();
        (1..quotient.len())
            .rev()
            .for_each(|k| quotient[k - 1] = (quotient[k - 1] + quotient[k] * z) % m);
        let scale = word::inverse(quotient.iter().rev().fold(0, |value, c| (value * z + c) % m), m);
        quotient.iter().map(|&c| word::mul(c, scale, m)).collect()
    };
    (0..points).map(without).collect()
}

impl Points {
    pub fn new<S: Lanes>(backend: Backend, primes: &[Arc<Prime>], folding: &Folding) -> Self {
        let (n, points) = (folding.degree(), 2 * folding.degree() as u64 - 1);
        let to_values = |prime: &Prime| {
            let next = |powers: &Vec<u64>| {
                Some(powers.iter().zip(0..).map(|(power, z)| power * z % prime.value).collect())
            };
            let columns: Vec<Vec<u64>> =
                std::iter::successors(Some(vec![1; 2 * n - 1]), next).take(n).collect();
            Matrix::new::<S>(prime, 2 * n - 1, &columns)
        };
        let to_coordinates = |prime: &Prime| {
            let m = prime.value;
            let reduced =
                |row: &Vec<BigInt>| row.iter().map(|c| word::reduce_signed(c, m)).collect();
            let rows: Vec<Vec<u64>> = folding.0.iter().map(reduced).collect();
            let folded = |a: &Vec<u64>| -> Vec<u64> {
                let high = |i: usize| {
                    rows.iter()
                        .zip(&a[n..])
                        .map(|(row, &c)| u128::from(row[i]) * u128::from(c))
                        .sum::<u128>()
                };
                (0..n).map(|i| ((high(i) + u128::from(a[i])) % u128::from(m)) as u64).collect()
            };
            Matrix::new::<S>(
                prime,
                n,
                &lagrange_polynomials(points, m).iter().map(folded).collect::<Vec<_>>(),
            )
        };
        Self {
            degree: n,
            to_values: primes.iter().map(|prime| to_values(prime)).collect(),
            to_coordinates: primes.iter().map(|prime| to_coordinates(prime)).collect(),
            backend,
            primes: primes.to_vec(),
        }
    }

    fn count(&self) -> usize {
        2 * self.degree - 1
    }

    /// From values to coordinates. Coordinate c of all the coefficients becomes one run of numbers.
    pub fn interpolate(
        &self,
        x: &Residues,
        range: Range<usize>,
        column: &mut Buffer,
        out: &mut Residues,
    ) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            points: &Points,
            x: &Residues,
            start: usize,
            column: &mut Buffer,
            out: &mut Residues,
        ) {
            let (count, run) = (points.count(), out.len() / points.degree / S::WIDTH);
            let column = &mut column.view_mut::<S::Vector>()[..count];
            for (i, (prime, matrix)) in points.primes.iter().zip(&points.to_coordinates).enumerate()
            {
                let out = out.vectors_mut::<S>(i);
                for v in 0..run {
                    let values = x.across(start + v * S::WIDTH);
                    for (j, value) in column.iter_mut().enumerate() {
                        *value = s.read(values, (i * count + j) * x.stride());
                    }
                    matrix.apply(
                        s,
                        prime,
                        column,
                        #[inline(always)]
                        |c, coordinate| out[c * run + v] = coordinate,
                    );
                }
            }
        }
        column.reserve(self.count() * MAX_WIDTH);
        out.reshape(self.primes.len(), self.degree * range.len().next_multiple_of(MAX_WIDTH));
        on_lanes!(self.backend, kernel::Interpolation, s => run(s, self, x, range.start, column, out));
    }

    /// From such runs to values. `column` is room for one vector from each plane.
    pub fn evaluate(
        &self,
        coordinates: &Residues,
        len: usize,
        column: &mut Buffer,
        out: &mut Residues,
    ) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            points: &Points,
            coordinates: &Residues,
            column: &mut Buffer,
            out: &mut Residues,
        ) {
            let (count, run) = (points.count(), coordinates.len() / points.degree / S::WIDTH);
            let (len, stride) = (out.len(), out.stride() / S::WIDTH);
            let column = &mut column.view_mut::<S::Vector>()[..points.degree];
            for (i, (prime, matrix)) in points.primes.iter().zip(&points.to_values).enumerate() {
                let (coordinates, planes) =
                    (coordinates.vectors::<S>(i), out.planes_from::<S>(i * count));
                for v in 0..len.div_ceil(S::WIDTH) {
                    for (c, coordinate) in column.iter_mut().enumerate() {
                        *coordinate = coordinates[c * run + v];
                        if (v + 1) * S::WIDTH > len {
                            *coordinate = bytemuck::cast(
                                s.and(bytemuck::cast(*coordinate), s.first_lanes(len % S::WIDTH)),
                            );
                        }
                    }
                    matrix.apply(
                        s,
                        prime,
                        column,
                        #[inline(always)]
                        |j, value| planes[j * stride + v] = value,
                    );
                }
            }
        }
        column.reserve(self.degree * MAX_WIDTH);
        out.reshape(self.primes.len() * self.count(), len);
        if len > 0 {
            on_lanes!(self.backend, kernel::Evaluation, s => run(s, self, coordinates, column, out));
        }
    }
}
