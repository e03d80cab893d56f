//! Loading, reducing and storing coefficients that are polynomials themselves, such as the elements of F_p^n.
//!
//! Such a coefficient has n *coordinates*, each an integer mod a large P. It comes and goes as *limbs*, the 64-bit
//! words of its coordinates. In between it is held as its values at 2n − 1 points (see [`super::points`]), and each
//! value as its *residues* modulo several word-sized primes.
//!
//! Only coordinates can be reduced mod P or written to limbs. So each operation here converts between values and
//! coordinates, and leaves the work on the coordinates to `self.scalars`, the basis of primes for single integers.
//!
//! `self.points.evaluate` goes from coordinates to values. `self.points.interpolate` goes from the values of a product
//! to its n coordinates modulo the polynomial that defines the extension.
//!
//! On limbs, the coordinates of one coefficient lie together, and each takes `self.scalars.stride` limbs. The basis
//! takes them sorted into n *runs*, one after another: run c has coordinate c of every coefficient, and is padded to a
//! multiple of [`MAX_WIDTH`] numbers, so that it fills whole SIMD vectors.
//!
//! The multiplications of a basis leave each residue of a product *weighted*: multiplied by a constant that depends
//! only on its prime. `self.scalars` expects those constants, and interpolation is linear, so it keeps them.

use super::basis::Extended;
use super::residues::Residues;
use crate::simd::{Buffer, MAX_WIDTH};
use std::cell::RefCell;
use std::ops::Range;

#[derive(Default)]
struct Scratch {
    /// The runs of a product, before they are reduced mod P.
    weighted: Residues,
    /// Runs that are reduced mod P, or freshly loaded.
    reduced: Residues,
    /// Room for the input of one matrix product in `points`: a vector for each point.
    column: Buffer,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Extended {
    /// From the limbs of the coefficients to their residues.
    pub fn load(&self, numbers: &[u64], out: &mut Residues) {
        let n = self.points.degree;
        let limbs = self.scalars.stride;
        let len = numbers.len() / (n * limbs);
        let run_limbs = len.next_multiple_of(MAX_WIDTH) * limbs;
        // Coordinate c of coefficient k goes to place k of run c.
        let mut runs = vec![0; n * run_limbs];
        for (k, coefficient) in numbers.chunks_exact(n * limbs).enumerate() {
            for limb in 0..limbs {
                for c in 0..n {
                    runs[c * run_limbs + k * limbs + limb] = coefficient[c * limbs + limb];
                }
            }
        }
        SCRATCH.with_borrow_mut(|Scratch { reduced, column, .. }| {
            self.scalars.load_into(&runs, reduced);
            self.points.evaluate(reduced, len, column, out);
        });
    }

    /// Sets `out` to the coefficients `range` of a weighted product x, reduced mod P and held as values again. The
    /// reduction is Montgomery's: a coordinate c becomes c/M mod P, where M is the product of some of the primes.
    pub fn reduce(&self, x: &Residues, range: Range<usize>, out: &mut Residues) {
        SCRATCH.with_borrow_mut(|Scratch { weighted, reduced, column }| {
            self.points.interpolate(x, range.clone(), column, weighted);
            self.scalars.reduce(weighted, 0..weighted.len(), reduced);
            self.points.evaluate(reduced, range.len(), column, out);
        });
    }

    /// Writes the coefficients `range` of a weighted product x to limbs, from the start of `out` on. A coordinate c
    /// becomes c/R mod P. R is 1, unless the caller holds each a as aR mod P (Montgomery's form).
    pub fn store(&self, x: &Residues, range: Range<usize>, out: &mut [u64]) {
        let n = self.points.degree;
        let limbs = self.scalars.stride;
        let run_limbs = range.len().next_multiple_of(MAX_WIDTH) * limbs;
        let mut runs = vec![0; n * run_limbs];
        SCRATCH.with_borrow_mut(|Scratch { weighted, column, .. }| {
            self.points.interpolate(x, range.clone(), column, weighted);
            self.scalars.store(weighted, 0..weighted.len(), &mut runs);
        });
        // Place k of run c goes to coordinate c of coefficient k.
        let coefficients = out.chunks_exact_mut(n * limbs).take(range.len());
        for (k, coefficient) in coefficients.enumerate() {
            for limb in 0..limbs {
                for c in 0..n {
                    coefficient[c * limbs + limb] = runs[c * run_limbs + k * limbs + limb];
                }
            }
        }
    }
}
