//! Linear algebra on numbers mod a large P: dot products, multiples, and linear combinations of rows.
//!
//! The numbers come and go as *limbs*, the 64-bit words of a long integer. In between they are held as their
//! *residues* modulo the word-sized primes of a [`Basis`]. Residues are *plain* if they are those of the number on
//! the limbs, with no further factor. The work is done one *plane* at a time: modulo each prime in turn.
//!
//! [`Basis::reduce`] and [`Basis::store`] reduce a sum of products mod P. They expect it *weighted*: multiplied in each
//! plane by that plane's *weight*, a constant of the Chinese remainder theorem that [`super::basis`] derives.
//! `plane.weighted` must be applied exactly once on the way: to one factor of each product, or to the finished sum.
//!
//! [`Basis::store`] also divides by R, if the caller holds each a as aR mod P (Montgomery's form). So results on limbs
//! are in the same form as the inputs.
//!
//! Each inner function `run` is inlined where vector instructions are enabled. `s` is the vector back end. A *vector*
//! is a SIMD register of `S::WIDTH` words, its *lanes*. `a.vectors(i)` is plane i of a as vectors, with consecutive
//! numbers in the lanes, and `a.words(i)` is the same memory as single words, followed by some spare ones.

use super::basis::Basis;
use super::residues::Residues;
use crate::simd::{Buffer, Lanes, MAX_WIDTH, kernel, on_lanes};

/// Asks for a single coefficient of a product of polynomials ab, which is a dot product of a with b reversed.
pub(crate) struct Pick<'a> {
    pub a: &'a Residues,
    /// b, from its last coefficient down. The spare words after each plane must be zero, as they are in newly
    /// allocated residues.
    pub reversed: &'a Residues,
    /// The exponent of the wanted coefficient. It is below the lengths of both factors.
    pub place: usize,
}

impl Basis {
    /// Writes the picked coefficients to limbs, one after another. All the factors are plain.
    pub fn coefficients(&self, picks: &[Pick<'_>], out: &mut [u64]) {
        self.store(&self.dot_products(picks), 0..picks.len(), out);
    }

    /// The picked coefficients, weighted. The outer loop is over the primes, since the picks may share factors,
    /// whose planes then stay in the cache.
    fn dot_products(&self, picks: &[Pick<'_>]) -> Residues {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, picks: &[Pick<'_>], out: &mut Residues) {
            for (i, plane) in basis.planes(s) {
                for (out, picks) in out.vectors_mut::<S>(i).iter_mut().zip(picks.chunks(S::WIDTH)) {
                    // Each pick gives a vector whose lanes add up to its coefficient. `lane_sums` then packs those
                    // sums into one vector, with a lane for each pick.
                    let mut dots = [s.splat(0); MAX_WIDTH];
                    for (dot, &Pick { a, reversed, place }) in dots.iter_mut().zip(picks) {
                        // a is read in whole vectors, so perhaps beyond `place`. Those lanes meet the zeros that
                        // follow b's constant term, and add nothing.
                        let a_up_to_place = &a.vectors::<S>(i)[..=place / S::WIDTH];
                        let b_down_from_place = &reversed.words(i)[reversed.len() - 1 - place..];
                        *dot = plane.dot(a_up_to_place, b_down_from_place);
                    }
                    *out = plane.weighted(plane.lane_sums(dots));
                }
            }
        }
        let mut out = self.zeroed(picks.len());
        on_lanes!(self.backend, kernel::DotProducts, s => run(s, self, picks, &mut out));
        out
    }

    /// Each number of a times the first number of c, weighted.
    pub(super) fn times(&self, a: &Residues, c: &Residues) -> Residues {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, a: &Residues, c: &Residues, out: &mut Residues) {
            for (i, plane) in basis.planes(s) {
                let m = plane.prime.moduli(s);
                // `tighten` brings a residue into the smallest range, which the back end uses for constants.
                let factor = s.tighten(plane.weighted(s.splat(c.words(i)[0])), m);
                for (out, &a) in out.vectors_mut::<S>(i).iter_mut().zip(a.vectors::<S>(i)) {
                    *out = s.mul(a, factor, m);
                }
            }
        }
        let mut out = self.zeroed(a.len());
        on_lanes!(self.backend, kernel::MatrixProduct, s => run(s, self, a, c, &mut out));
        out
    }

    /// Writes `row` to row number `index` of a matrix that has `height` rows. The row is multiplied by the weights,
    /// so that linear combinations of the rows come out weighted.
    ///
    /// The matrix lies in `columns`. In each plane, vector v of row r is vector `v * height + r`.
    pub(in crate::ntt) fn set_row(
        &self,
        columns: &mut Residues,
        height: usize,
        index: usize,
        row: &Residues,
    ) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            columns: &mut Residues,
            height: usize,
            index: usize,
            row: &Residues,
        ) {
            for (i, plane) in basis.planes(s) {
                let columns = columns.vectors_mut::<S>(i).chunks_exact_mut(height);
                for (column, &value) in columns.zip(row.vectors::<S>(i)) {
                    column[index] = plane.weighted(value);
                }
            }
        }
        on_lanes!(self.backend, kernel::MatrixProduct, s => run(s, self, columns, height, index, row));
    }

    /// Sets `out[k]` to Σ cᵢ · `rows[i]`, where the cᵢ are the numbers in `coefficients[k]`. The coefficients and the
    /// output are on limbs. There is at least one row, and the rows are plain and have one length. A list of
    /// coefficients may be shorter than the list of rows, but not longer.
    pub fn combine(&self, coefficients: &[&[u64]], rows: &[Residues], out: &mut [&mut [u64]]) {
        let coefficients: Vec<Residues> =
            coefficients.iter().map(|limbs| self.weighted(self.load(limbs))).collect();
        for (sum, out) in self.matrix_product(&coefficients, rows).iter().zip(out) {
            self.store(sum, 0..sum.len(), out);
        }
    }

    /// Multiplies a factor by the weights, so that the sums that it goes into come out weighted.
    fn weighted(&self, mut a: Residues) -> Residues {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, a: &mut Residues) {
            for (i, plane) in basis.planes(s) {
                for a in a.vectors_mut::<S>(i) {
                    *a = plane.weighted(*a);
                }
            }
        }
        on_lanes!(self.backend, kernel::MatrixProduct, s => run(s, self, &mut a));
        a
    }

    /// Σ `coefficients[k][i]` · `rows[i]` for each k. The coefficients come from [`Self::weighted`].
    fn matrix_product(&self, coefficients: &[Residues], rows: &[Residues]) -> Vec<Residues> {
        /// The rows may be far larger than the caches. So a strip of this many vectors is fetched from each row,
        /// and serves all the sums before the next strip is fetched.
        const STRIP: usize = 4;
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            coefficients: &[Residues],
            rows: &[Residues],
            sums: &mut [Residues],
        ) {
            // The coefficients are read in whole vectors, so the matrix is padded to match, with rows of zeros.
            let height = rows.len().next_multiple_of(S::WIDTH);
            let row_len = rows[0].len().div_ceil(S::WIDTH);
            // `columns[k * height + r]` is vector k of the strip of row r.
            let mut columns = Buffer::zeroed(STRIP * height * S::WIDTH);
            let columns = columns.view_mut::<S::Vector>();
            for (i, plane) in basis.planes(s) {
                for start in (0..row_len).step_by(STRIP) {
                    let strip = start..row_len.min(start + STRIP);
                    for (r, row) in rows.iter().enumerate() {
                        for (k, &value) in row.vectors::<S>(i)[strip.clone()].iter().enumerate() {
                            columns[k * height + r] = value;
                        }
                    }
                    for (coefficients, sum) in coefficients.iter().zip(&mut *sums) {
                        let out = &mut sum.vectors_mut::<S>(i)[strip.clone()];
                        for (k, out) in out.iter_mut().enumerate() {
                            // `combination` is Σ cᵢ · `column[i]`, and stops where the coefficients end.
                            let column = &columns[k * height..];
                            *out = plane.combination(coefficients.vectors::<S>(i), column);
                        }
                    }
                }
            }
        }
        let mut sums = vec![self.zeroed(rows[0].len()); coefficients.len()];
        on_lanes!(self.backend, kernel::MatrixProduct, s => run(s, self, coefficients, rows, &mut sums));
        sums
    }
}
