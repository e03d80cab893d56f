//! The way into residues and out of them, for numbers mod a large P.
//!
//! Outside, a number lies on *limbs*, the 64-bit words of a long integer. Inside, it is held as its *residues* modulo
//! the word-sized primes of a [`Basis`]. Vector instructions cannot multiply whole limbs, so on the way a number is
//! cut into *digits* of [`Lanes::DIGIT_BITS`] bits. This file goes between limbs and digits, and [`super::convert`]
//! between digits and residues. Both take a *batch* of consecutive numbers at a time.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. Each lane has a number
//! of its own, and `S::Words` is a vector of plain 64-bit integers. `s.shift_up` and `s.shift_down` shift each lane
//! left and right, and give zero for a shift of 64 or more. `s.split_at(a, k)` is (a mod 2^k, ⌊a/2^k⌋).
//!
//! # Layouts
//!
//! Limbs and digits go from the least significant up. In the caller's slice each number takes `self.stride`
//! consecutive limbs. Only the first `limbs` of them are read or written, which is as many as P has. A number has
//! `digits` digits, which are enough for 2P.
//!
//! A batch is the range `batch.numbers`, taken as `vectors` groups of `S::WIDTH` numbers. It has two scratch buffers,
//! which `view` and `view_mut` show as single words or as vectors, whichever the type asks for:
//!
//! - `batch.spare` has a *row* for each limb. Vector `k * vectors + v` is limb k of the numbers of group v.
//! - `batch.digits` goes group by group. Vector `v * digits + j` is digit j of the numbers of group v.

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
        // `extended` is set if each number is really a polynomial with several integers mod P as its coefficients,
        // as in an extension field. It passes those integers to a second basis, in which `extended` is `None`.
        if let Some(extended) = &self.extended {
            return extended.load(numbers, out);
        }
        out.reshape(self.primes.len(), numbers.len() / self.stride);
        self.in_batches(out.len(), |batch| {
            on_lanes!(self.backend, kernel::Limbs, s => self.limbs_to_digits(s, numbers, batch));
            self.digits_to_residues(batch, out);
        });
    }

    /// For each integer c at the places `range` of x, writes c/R mod P, from 0 to P − 1, to `out`. The one at
    /// `range.start` goes to the start of `out`.
    ///
    /// R is fixed when the basis is made. A caller that uses Montgomery's form holds a as aR mod P, so its product
    /// aR · bR is stored as abR. For any other caller R is 1.
    ///
    /// x must come from one of this basis's multiplications, not straight from [`Self::load`]. Those leave c
    /// *weighted* for the Chinese remainder theorem: modulo a prime m, x holds c/(MN/m) if m divides N, and c/(MP/m) if
    /// m divides M. Here N is the product of the first primes of the basis, and M is that of the others.
    pub(in crate::ntt) fn store(&self, x: &Residues, range: Range<usize>, out: &mut [u64]) {
        // As in `load_into`, polynomials are taken apart into integers first. That way also zeroes any unused limbs.
        if let Some(extended) = &self.extended {
            return extended.store(x, range, out);
        }
        self.in_batches(range.len(), |batch| {
            // This leaves in `batch.digits` a number below 2P that is congruent to c/R.
            self.residues_to_digits(x, range.start, batch);
            on_lanes!(self.backend, kernel::Limbs, s => self.digits_to_limbs(s, batch, out));
        });
    }

    /// Cuts the batch's part of `numbers` into digits, in `batch.digits`. The lanes past the batch's last number get
    /// arbitrary digits, which `digits_to_residues` clears.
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
            // Digit j starts at bit `shift` of this limb, and may reach into the next. Limbs past the last row are zero.
            let limb = j * S::DIGIT_BITS / LIMB_BITS;
            let shift = j * S::DIGIT_BITS % LIMB_BITS;
            for v in 0..vectors {
                let low = *rows.get(limb * vectors + v).unwrap_or(&zero);
                let high = *rows.get((limb + 1) * vectors + v).unwrap_or(&zero);
                // If `shift` is 0, `high` is shifted by 64 and adds nothing.
                let bits = s.plus(s.shift_down(low, shift), s.shift_up(high, LIMB_BITS - shift));
                let (digit, _) = s.split_at(bits, S::DIGIT_BITS);
                out[v * digits + j] = digit;
            }
        }
    }

    /// Writes the numbers in `batch.digits`, which are below 2P, to the places `batch.numbers` of `out`, reduced mod P.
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

/// Subtracts P in those lanes where the number is at least P. `minus_p` has the digits of −P in two's complement,
/// which is 2^b − P if all the digits together have b bits.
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

/// Limb number `limb` of the numbers that have these digits. It starts at bit `shift` of digit `first`.
#[inline(always)]
fn limb_of<S: Lanes>(s: S, digits: &[S::Words], limb: usize) -> S::Words {
    let zero = s.repeat(0);
    let first = LIMB_BITS * limb / S::DIGIT_BITS;
    let shift = LIMB_BITS * limb % S::DIGIT_BITS;
    let mut word = s.shift_down(digits[first], shift);
    for k in 1..DIGITS_IN_A_LIMB {
        let digit = *digits.get(first + k).unwrap_or(&zero);
        // A digit that lies wholly above the limb is shifted by 64 or more, and adds nothing.
        word = s.plus(word, s.shift_up(digit, k * S::DIGIT_BITS - shift));
    }
    word
}
