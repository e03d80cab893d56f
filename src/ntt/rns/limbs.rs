//! The way into residues and out of them, for numbers mod a large P.
//!
//! Outside, a number lies on *limbs*, the 64-bit words of a long integer. Inside, it is held as its *residues* modulo
//! the word-sized primes of a [`Basis`]. Vector instructions cannot multiply whole limbs, so on the way a number is
//! cut into *digits* of [`Lanes::DIGIT_BITS`] bits. This file goes between limbs and digits, and [`super::convert`]
//! between digits and residues. Both take a *batch* of consecutive numbers at a time.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. Each lane has a number
//! of its own.

use super::basis::Basis;
use super::convert::Batch;
use super::crt::Conversions;
use super::residues::Residues;
use crate::simd::{Lanes, kernel, on_lanes};
use std::ops::Range;

const LIMB_BITS: usize = 64;

/// A digit has at least 48 bits, so a limb overlaps no more digits than this.
const DIGITS_IN_A_LIMB: usize = 3;

impl Basis {
    /// The residues of numbers below P, each of which takes `self.stride` limbs.
    pub fn load(&self, numbers: &[u64]) -> Residues {
        let mut out = Residues::default();
        self.load_into(numbers, &mut out);
        out
    }

    /// [`Self::load`] into the memory of `out`.
    pub(in crate::ntt) fn load_into(&self, numbers: &[u64], out: &mut Residues) {
        if let Some(extended) = &self.extended {
            return extended.load(numbers, out);
        }
        out.reshape(self.primes.len(), numbers.len() / self.stride);
        self.in_batches(out.len(), |batch| {
            on_lanes!(self.backend, kernel::Limbs, s => self.limbs_to_digits(s, numbers, batch));
            self.digits_to_residues(batch, out);
        });
    }

    /// Writes the numbers `range` of a product x to limbs. x must be *weighted*, as all products come out: each
    /// residue is multiplied by the constant that this conversion needs.
    ///
    /// Each number is multiplied by the modulus's `factor`, which divides by the ring's Montgomery radix, and is
    /// reduced mod P. If a number has room for more limbs than P has, the extra limbs are left as they are.
    pub(in crate::ntt) fn store(&self, x: &Residues, range: Range<usize>, out: &mut [u64]) {
        if let Some(extended) = &self.extended {
            return extended.store(x, range, out);
        }
        self.in_batches(range.len(), |batch| {
            self.residues_to_digits(x, range.start, batch);
            on_lanes!(self.backend, kernel::Limbs, s => self.digits_to_limbs(s, batch, out));
        });
    }

    /// Cuts the batch's part of `numbers` into digits.
    #[inline(always)]
    fn limbs_to_digits<S: Lanes>(&self, s: S, numbers: &[u64], batch: &mut Batch<'_>) {
        let Conversions { digits, limbs, .. } = self.conversions;
        let numbers = &numbers[batch.numbers.start * self.stride..batch.numbers.end * self.stride];
        let len = batch.numbers.len();
        let vectors = len.div_ceil(S::WIDTH);

        // Row k gets limb k of every number.
        for limb in 0..limbs {
            let row: &mut [u64] = &mut batch.spare.view_mut()[limb * vectors * S::WIDTH..][..len];
            if self.stride == 1 {
                row.copy_from_slice(numbers);
            } else {
                for (i, word) in row.iter_mut().enumerate() {
                    *word = numbers[i * self.stride + limb];
                }
            }
        }

        let rows: &[S::Words] = &batch.spare.view()[..limbs * vectors];
        let out: &mut [S::Words] = batch.digits.view_mut();
        let zero = s.repeat(0);
        for j in 0..digits {
            // Digit j starts in this limb, and may reach into the next.
            let limb = j * S::DIGIT_BITS / LIMB_BITS;
            let shift = j * S::DIGIT_BITS % LIMB_BITS;
            for v in 0..vectors {
                let low = *rows.get(limb * vectors + v).unwrap_or(&zero);
                let high = *rows.get((limb + 1) * vectors + v).unwrap_or(&zero);
                let bits = s.plus(s.shift_down(low, shift), s.shift_up(high, LIMB_BITS - shift));
                let (digit, _) = s.split_at(bits, S::DIGIT_BITS);
                out[v * digits + j] = digit;
            }
        }
    }

    /// Writes the batch's numbers, which are below 2P, to their places in `out`, reduced mod P.
    #[inline(always)]
    fn digits_to_limbs<S: Lanes>(&self, s: S, batch: &mut Batch<'_>, out: &mut [u64]) {
        let Conversions { digits, limbs, ref minus_p, .. } = self.conversions;
        let len = batch.numbers.len();
        let vectors = len.div_ceil(S::WIDTH);

        // Row k gets limb k of every number.
        let rows: &mut [S::Words] = batch.spare.view_mut();
        for v in 0..vectors {
            let number = &mut batch.digits.view_mut::<S::Words>()[v * digits..][..digits];
            reduce_once(s, number, minus_p);
            for limb in 0..limbs {
                rows[limb * vectors + v] = limb_of(s, number, limb);
            }
        }

        let out = &mut out[batch.numbers.start * self.stride..batch.numbers.end * self.stride];
        for limb in 0..limbs {
            let row: &[u64] = &batch.spare.view()[limb * vectors * S::WIDTH..][..len];
            if self.stride == 1 {
                out.copy_from_slice(row);
            } else {
                for (i, &word) in row.iter().enumerate() {
                    out[i * self.stride + limb] = word;
                }
            }
        }
    }
}

/// Subtracts P in those lanes where the number is at least P. `minus_p` has the digits of −P in two's complement.
#[inline(always)]
fn reduce_once<S: Lanes>(s: S, number: &mut [S::Words], minus_p: &[u64]) {
    let zero = s.repeat(0);
    // Adding −P carries out of the top digit exactly if the number is at least P.
    let mut carry = zero;
    for (&digit, &of_minus_p) in number.iter().zip(minus_p) {
        let sum = s.plus(s.plus(digit, s.repeat(of_minus_p)), carry);
        carry = s.shift_down(sum, S::DIGIT_BITS);
    }
    // The carry is 0 or 1, so its negative is a mask. The second pass adds −P only where that mask is set.
    let ones_where_too_large = s.minus(zero, carry);
    let mut carry = zero;
    for (digit, &of_minus_p) in number.iter_mut().zip(minus_p) {
        let addend = s.and(s.repeat(of_minus_p), ones_where_too_large);
        let sum = s.plus(s.plus(*digit, addend), carry);
        (*digit, carry) = s.split_at(sum, S::DIGIT_BITS);
    }
}

/// One limb of the numbers that have these digits.
#[inline(always)]
fn limb_of<S: Lanes>(s: S, digits: &[S::Words], limb: usize) -> S::Words {
    let zero = s.repeat(0);
    let first = LIMB_BITS * limb / S::DIGIT_BITS;
    let shift = LIMB_BITS * limb % S::DIGIT_BITS;
    let mut word = s.shift_down(digits[first], shift);
    for k in 1..DIGITS_IN_A_LIMB {
        let digit = *digits.get(first + k).unwrap_or(&zero);
        word = s.plus(word, s.shift_up(digit, k * S::DIGIT_BITS - shift));
    }
    word
}
