//! The changes of base for coefficients that are polynomials: through their coordinates, each of which is an integer mod P.

use super::basis::Extended;
use super::residues::Residues;
use crate::simd::{Buffer, MAX_WIDTH};
use std::cell::RefCell;
use std::ops::Range;

thread_local! {
    /// The coordinates before and after they are reduced mod P, and one vector from each plane.
    static SCRATCH: RefCell<(Residues, Residues, Buffer)> = RefCell::default();
}

impl Extended {
    /// As `Basis::load_into`.
    pub fn load(&self, numbers: &[u64], out: &mut Residues) {
        let (limbs, len) =
            (self.scalars.stride, numbers.len() / (self.points.degree * self.scalars.stride));
        let run = len.next_multiple_of(MAX_WIDTH) * limbs;
        let mut runs = vec![0; self.points.degree * run];
        for (k, coefficient) in numbers.chunks_exact(self.points.degree * limbs).enumerate() {
            for limb in 0..limbs {
                (0..self.points.degree)
                    .for_each(|c| runs[c * run + k * limbs + limb] = coefficient[c * limbs + limb]);
            }
        }
        SCRATCH.with_borrow_mut(|(_, coordinates, column)| {
            self.scalars.load_into(&runs, coordinates);
            self.points.evaluate(coordinates, len, column, out);
        });
    }

    /// As `Basis::reduce`.
    pub fn reduce(&self, x: &Residues, range: Range<usize>, out: &mut Residues) {
        SCRATCH.with_borrow_mut(|(weighted, coordinates, column)| {
            self.points.interpolate(x, range.clone(), column, weighted);
            self.scalars.reduce(weighted, 0..weighted.len(), coordinates);
            self.points.evaluate(coordinates, range.len(), column, out);
        });
    }

    /// As `Basis::store`.
    pub fn store(&self, x: &Residues, range: Range<usize>, out: &mut [u64]) {
        let limbs = self.scalars.stride;
        let run = range.len().next_multiple_of(MAX_WIDTH) * limbs;
        let mut runs = vec![0; self.points.degree * run];
        SCRATCH.with_borrow_mut(|(weighted, _, column)| {
            self.points.interpolate(x, range.clone(), column, weighted);
            self.scalars.store(weighted, 0..weighted.len(), &mut runs);
        });
        for (k, coefficient) in
            out.chunks_exact_mut(self.points.degree * limbs).take(range.len()).enumerate()
        {
            for limb in 0..limbs {
                (0..self.points.degree)
                    .for_each(|c| coefficient[c * limbs + limb] = runs[c * run + k * limbs + limb]);
            }
        }
    }
}
