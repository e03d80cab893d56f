//! Coefficients in `(Z/P)[z]/(f)`, where f has degree n, held as their values at the points z = 0, 1, …, 2n − 2.
//!
//! Such a coefficient is a polynomial in z, with n *coordinates* that are integers mod a large P. A product of two
//! has degree at most 2n − 2, so it is fixed by its values at the 2n − 1 points. The values are held as residues
//! modulo several word-sized primes. Each pair of a point and a prime gets a *plane*, which has that residue of every
//! coefficient, and products work on the planes without knowing of z.
//!
//! Between two products, one matrix takes the values to the coordinates of the remainder mod f, and another takes
//! coordinates back to values.
//!
//! The coordinates of many coefficients have one plane for each prime, which is n *runs*, one after another. Run c has
//! coordinate c of every coefficient, and is padded to a multiple of [`MAX_WIDTH`] words.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*, and the width divides
//! `MAX_WIDTH`. Each lane works on a coefficient of its own. Each inner function `run` is inlined by `on_lanes!` where
//! vector instructions are enabled.

use super::residues::Residues;
use crate::integer::{log2, word};
use crate::ntt::transform::primes::Prime;
use crate::simd::{Backend, Buffer, Lanes, MAX_WIDTH, kernel, on_lanes};
use num_bigint::{BigInt, BigUint};
use std::ops::Range;
use std::sync::Arc;

/// The rows of a matrix that share one pass over the input.
const ROWS_AT_ONCE: usize = 4;

/// How a product is reduced mod f. Row k has the coordinates of z^(n+k) mod f, as integers near zero, for k < n − 1.
/// For f = z² + 1 the only row is `[-1, 0]`.
pub(crate) struct Folding(pub Vec<Vec<BigInt>>);

impl Folding {
    /// n, the degree of f.
    pub(in crate::ntt) fn degree(&self) -> usize {
        self.0.len() + 1
    }

    /// By so many bits a coordinate of a product may exceed P², after it is reduced mod f and before it is reduced
    /// mod P.
    pub(in crate::ntt) fn growth_bits(&self) -> f64 {
        let n = self.degree();
        // Before the reduction mod f, z^i has i + 1 products of coordinates, and z^(n+k) has n − 1 − k. The reduction
        // adds the latter to coordinate i, times entry i of row k.
        let growth = |i: usize| -> BigUint {
            let folded = self.0.iter().enumerate().map(|(k, row)| row[i].magnitude() * (n - 1 - k));
            folded.sum::<BigUint>() + (i + 1)
        };
        (0..n).map(|i| log2(&growth(i))).fold(0.0, f64::max)
    }
}

/// A matrix of constants modulo one prime.
struct Matrix {
    rows: usize,
    columns: usize,
    /// In blocks of [`ROWS_AT_ONCE`] rows, and within a block column by column. The last block is padded with zeros.
    /// Each entry has been converted by `prime.constant` to the form in which the back end multiplies by it.
    entries: Vec<u64>,
}

impl Matrix {
    /// From its columns, each of which has `rows` residues.
    fn new<S: Lanes>(prime: &Prime, rows: usize, columns: &[Vec<u64>]) -> Self {
        let mut entries = Vec::with_capacity(rows.next_multiple_of(ROWS_AT_ONCE) * columns.len());
        for first_row in (0..rows).step_by(ROWS_AT_ONCE) {
            for column in columns {
                for row in first_row..first_row + ROWS_AT_ONCE {
                    entries.push(column.get(row).map_or(0, |&c| prime.constant::<S>(c)));
                }
            }
        }
        Self { rows, columns: columns.len(), entries }
    }

    /// The matrix from n coordinates to the values at the points. Column c has the c-th power of each point.
    fn for_evaluation<S: Lanes>(prime: &Prime, n: usize) -> Self {
        let points = 2 * n - 1;
        let mut columns: Vec<Vec<u64>> = vec![vec![1; points]];
        for c in 1..n {
            let powers = columns[c - 1].iter().zip(0..).map(|(power, z)| power * z % prime.value);
            columns.push(powers.collect());
        }
        Self::new::<S>(prime, points, &columns)
    }

    /// The matrix from the values of a product to its n coordinates mod f. The column of each point is its Lagrange
    /// polynomial (1 at that point and 0 at the others), reduced mod f.
    fn for_interpolation<S: Lanes>(prime: &Prime, folding: &Folding) -> Self {
        let m = prime.value;
        let n = folding.degree();
        let row_mod_m = |row: &Vec<BigInt>| row.iter().map(|c| word::reduce_signed(c, m)).collect();
        let high_powers: Vec<Vec<u64>> = folding.0.iter().map(row_mod_m).collect();
        let coordinate_mod_f = |polynomial: &[u64], i: usize| {
            let mut sum = u128::from(polynomial[i]);
            for (power, &c) in high_powers.iter().zip(&polynomial[n..]) {
                sum += u128::from(power[i]) * u128::from(c);
            }
            (sum % u128::from(m)) as u64
        };
        let columns: Vec<Vec<u64>> = lagrange_polynomials(2 * n as u64 - 1, m)
            .iter()
            .map(|polynomial| (0..n).map(|i| coordinate_mod_f(polynomial, i)).collect())
            .collect();
        Self::new::<S>(prime, n, &columns)
    }

    /// Multiplies the matrix by the column `input`, and calls `put(r, entry)` for each entry r of the result.
    #[inline(always)]
    fn apply<S: Lanes>(
        &self,
        s: S,
        prime: &Prime,
        input: &[S::Vector],
        mut put: impl FnMut(usize, S::Vector),
    ) {
        let m = prime.moduli(s);
        let blocks = self.entries.as_chunks::<ROWS_AT_ONCE>().0.chunks(self.columns);
        for (block, columns) in blocks.enumerate() {
            let mut totals = [s.splat(0); ROWS_AT_ONCE];
            // One exact sum holds only so many products, so a long row is taken in parts. `fold` reduces such a sum
            // mod m, and `shrink` reduces the sum of two residues.
            let parts = columns.chunks(S::SUM_TERMS).zip(input.chunks(S::SUM_TERMS));
            for (part, (columns, input)) in parts.enumerate() {
                let mut sums = [s.empty_sum(); ROWS_AT_ONCE];
                for (column, &value) in columns.iter().zip(input) {
                    for r in 0..ROWS_AT_ONCE {
                        sums[r] = s.mul_add(sums[r], value, s.splat(column[r]));
                    }
                }
                for r in 0..ROWS_AT_ONCE {
                    let sum = s.fold(sums[r], m);
                    totals[r] = if part == 0 { sum } else { s.shrink(s.add(totals[r], sum), m) };
                }
            }
            for (r, &total) in totals.iter().enumerate() {
                let row = block * ROWS_AT_ONCE + r;
                // The rows that pad the last block are left out.
                if row < self.rows {
                    put(row, total);
                }
            }
        }
    }
}

/// For each of the points 0 … `points` − 1, the polynomial mod m that is 1 there and 0 at the others. Each has
/// `points` coefficients, the constant term first. As m < 2^49, a residue times a point below 2^15 fits a word.
fn lagrange_polynomials(points: u64, m: u64) -> Vec<Vec<u64>> {
    // The product of z − point over all the points.
    let mut vanishing = vec![1];
    for point in 0..points {
        // Multiply by z, and subtract `point` times the old polynomial.
        vanishing.insert(0, 0);
        for k in 1..vanishing.len() {
            vanishing[k - 1] = (vanishing[k - 1] + (m - vanishing[k]) * point) % m;
        }
    }
    let of_point = |point: u64| {
        // The quotient by z − point, found by synthetic division from the top down, vanishes at all the other points.
        let mut quotient = vanishing[1..].to_vec();
        for k in (1..quotient.len()).rev() {
            quotient[k - 1] = (quotient[k - 1] + quotient[k] * point) % m;
        }
        // Dividing the quotient by its value at the point makes it 1 there.
        let value = quotient.iter().rev().fold(0, |value, c| (value * point + c) % m);
        let scale = word::inverse(value, m);
        quotient.iter().map(|&c| word::mul(c, scale, m)).collect()
    };
    (0..points).map(of_point).collect()
}

/// The way between coordinates and values, for each prime of a basis. The values at point j modulo prime i lie in
/// plane i · (2n − 1) + j.
pub(in crate::ntt) struct Points {
    backend: Backend,
    primes: Vec<Arc<Prime>>,
    /// n, the degree of f.
    pub degree: usize,
    /// [`Matrix::for_evaluation`] for each prime.
    to_values: Vec<Matrix>,
    /// [`Matrix::for_interpolation`] for each prime.
    to_coordinates: Vec<Matrix>,
}

impl Points {
    pub fn new<S: Lanes>(backend: Backend, primes: &[Arc<Prime>], folding: &Folding) -> Self {
        let degree = folding.degree();
        let to_values = primes.iter().map(|prime| Matrix::for_evaluation::<S>(prime, degree));
        let to_coordinates =
            primes.iter().map(|prime| Matrix::for_interpolation::<S>(prime, folding));
        Self {
            backend,
            degree,
            to_values: to_values.collect(),
            to_coordinates: to_coordinates.collect(),
            primes: primes.to_vec(),
        }
    }

    /// The number of points.
    fn count(&self) -> usize {
        2 * self.degree - 1
    }

    /// From the values of the coefficients `range` of x to the runs of their coordinates mod f, which are not yet
    /// reduced mod P. The padding of the runs gets arbitrary residues. `column` is scratch memory.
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
            let count = points.count();
            let run_vectors = out.len() / points.degree / S::WIDTH;
            let column = &mut column.view_mut::<S::Vector>()[..count];
            let matrices = points.primes.iter().zip(&points.to_coordinates);
            for (i, (prime, matrix)) in matrices.enumerate() {
                let runs = out.vectors_mut::<S>(i);
                for v in 0..run_vectors {
                    // Plane k of these coefficients starts at word `k * x.stride()` of this slice. The last vector may
                    // reach past the range, but every plane of x ends in a spare vector.
                    let values = x.across(start + v * S::WIDTH);
                    for (j, value) in column.iter_mut().enumerate() {
                        *value = s.read(values, (i * count + j) * x.stride());
                    }
                    matrix.apply(
                        s,
                        prime,
                        column,
                        #[inline(always)]
                        |c, coordinate| runs[c * run_vectors + v] = coordinate,
                    );
                }
            }
        }
        column.reserve(self.count() * MAX_WIDTH);
        out.reshape(self.primes.len(), self.degree * range.len().next_multiple_of(MAX_WIDTH));
        on_lanes!(self.backend, kernel::Interpolation, s => run(s, self, x, range.start, column, out));
    }

    /// From the runs of the coordinates of `len` coefficients to their values. `column` is scratch memory.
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
            let count = points.count();
            let run_vectors = coordinates.len() / points.degree / S::WIDTH;
            let len = out.len();
            let plane_vectors = out.stride() / S::WIDTH;
            let column = &mut column.view_mut::<S::Vector>()[..points.degree];
            for (i, (prime, matrix)) in points.primes.iter().zip(&points.to_values).enumerate() {
                let runs = coordinates.vectors::<S>(i);
                // The planes of prime i. That of point j starts at vector `j * plane_vectors`.
                let planes = out.planes_from::<S>(i * count);
                for v in 0..len.div_ceil(S::WIDTH) {
                    for (c, coordinate) in column.iter_mut().enumerate() {
                        *coordinate = runs[c * run_vectors + v];
                        // The lanes past the last coefficient become zero, since a multiplication reads whole vectors.
                        if (v + 1) * S::WIDTH > len {
                            let used_lanes = s.first_lanes(len % S::WIDTH);
                            let words = s.and(bytemuck::cast(*coordinate), used_lanes);
                            *coordinate = bytemuck::cast(words);
                        }
                    }
                    matrix.apply(
                        s,
                        prime,
                        column,
                        #[inline(always)]
                        |j, value| planes[j * plane_vectors + v] = value,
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
