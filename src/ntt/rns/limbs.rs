//! The way in and out: between numbers on 64-bit limbs, and their digits in vector lanes.

use super::basis::Basis;
use super::convert::Batch;
use super::crt::Conversions;
use super::residues::Residues;
use crate::simd::{Lanes, kernel, on_lanes};
use std::ops::Range;

impl Basis {
    /// The residues of numbers below P.
    pub fn load(&self, numbers: &[u64]) -> Residues {
        let mut out = Residues::default();
        self.load_into(numbers, &mut out);
        out
    }

    pub(in crate::ntt) fn load_into(&self, numbers: &[u64], out: &mut Residues) {
        if let Some(extended) = &self.extended {
            return extended.load(numbers, out);
        }
        out.reshape(self.primes.len(), numbers.len() / self.stride);
        self.in_batches(out.len(), |batch| {
            on_lanes!(self.backend, kernel::Limbs, s => self.split(s, numbers, batch));
            self.residues_of(batch, out);
        });
    }

    /// From the weighted residues of each x in `range` to the limbs of x · factor mod P. Any further
    /// limbs of the stride are left as they are.
    pub(in crate::ntt) fn store(&self, x: &Residues, range: Range<usize>, out: &mut [u64]) {
        if let Some(extended) = &self.extended {
            return extended.store(x, range, out);
        }
        self.in_batches(range.len(), |batch| {
            self.digits_of(x, range.start, batch);
            on_lanes!(self.backend, kernel::Limbs, s => self.assemble(s, batch, out));
        });
    }

    #[inline(always)]
    fn split<S: Lanes>(&self, s: S, numbers: &[u64], batch: &mut Batch<'_>) {
        let Conversions { digits, limbs, .. } = self.conversions;
        let numbers = &numbers[batch.numbers.start * self.stride..batch.numbers.end * self.stride];
        let (len, vectors) = (batch.numbers.len(), batch.numbers.len().div_ceil(S::WIDTH));
        // A plane for each limb.
        for limb in 0..limbs {
            let plane: &mut [u64] = &mut batch.spare.view_mut()[limb * vectors * S::WIDTH..][..len];
            if self.stride == 1 {
                plane.copy_from_slice(numbers);
            } else {
                plane
                    .iter_mut()
                    .enumerate()
                    .for_each(|(i, word)| *word = numbers[i * self.stride + limb]);
            }
        }
        let (planes, out): (&[S::Words], &mut [S::Words]) =
            (&batch.spare.view()[..limbs * vectors], batch.digits.view_mut());
        for j in 0..digits {
            let (limb, shift, zero) = (j * S::DIGIT_BITS / 64, j * S::DIGIT_BITS % 64, s.repeat(0));
            for v in 0..vectors {
                let low = s.shift_down(*planes.get(limb * vectors + v).unwrap_or(&zero), shift);
                let high =
                    s.shift_up(*planes.get((limb + 1) * vectors + v).unwrap_or(&zero), 64 - shift);
                out[v * digits + j] = s.split_at(s.plus(low, high), S::DIGIT_BITS).0;
            }
        }
    }

    #[inline(always)]
    fn assemble<S: Lanes>(&self, s: S, batch: &mut Batch<'_>, out: &mut [u64]) {
        let Conversions { digits, limbs, ref complement, .. } = self.conversions;
        let (len, vectors, zero) =
            (batch.numbers.len(), batch.numbers.len().div_ceil(S::WIDTH), s.repeat(0));
        let planes: &mut [S::Words] = batch.spare.view_mut();
        for v in 0..vectors {
            let number = &mut batch.digits.view_mut::<S::Words>()[v * digits..][..digits];
            // Adding −P carries out of the top exactly if P is to be taken away.
            let mut carry = zero;
            for (&digit, &c) in number.iter().zip(complement) {
                carry = s.shift_down(s.plus(s.plus(digit, s.repeat(c)), carry), S::DIGIT_BITS);
            }
            let mask = s.minus(zero, std::mem::replace(&mut carry, zero));
            for (digit, &c) in number.iter_mut().zip(complement) {
                (*digit, carry) = s.split_at(
                    s.plus(s.plus(*digit, s.and(s.repeat(c), mask)), carry),
                    S::DIGIT_BITS,
                );
            }
            for limb in 0..limbs {
                let (first, shift) = (64 * limb / S::DIGIT_BITS, 64 * limb % S::DIGIT_BITS);
                let mut word = s.shift_down(number[first], shift);
                for k in 1..3 {
                    let digit = *number.get(first + k).unwrap_or(&zero);
                    word = s.plus(word, s.shift_up(digit, k * S::DIGIT_BITS - shift));
                }
                planes[limb * vectors + v] = word;
            }
        }
        let out = &mut out[batch.numbers.start * self.stride..batch.numbers.end * self.stride];
        for limb in 0..limbs {
            let plane: &[u64] = &batch.spare.view()[limb * vectors * S::WIDTH..][..len];
            if self.stride == 1 {
                out.copy_from_slice(plane);
            } else {
                plane.iter().enumerate().for_each(|(i, &word)| out[i * self.stride + limb] = word);
            }
        }
    }
}
