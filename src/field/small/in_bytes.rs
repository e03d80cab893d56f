//! The ring `(Z/m)[z]/(M)` for m ≤ 16 and a monic M of degree n, with a byte for each coefficient.
//!
//! A product ab is a sum of rows from a table of [`Multiples`] of b. `fill(m, b, uses)` makes the table. A larger table
//! takes longer to make and is quicker to use, so `uses` says how many coefficients of first factors it will serve.
//! `add_product(a, range, out)` then adds the coefficients `range` of ab to `out` mod m, the first of them to `out[0]`.
//! It works in whole *tiles* of [`TILE`] bytes, so it rounds the length of the range up to a multiple of that, and `out`
//! must have room for the longer range. It reads a in pieces of [`WORD`] bytes, so the slice `a` must end with that many
//! zeros after the coefficients.
//!
//! The remainder mod M takes two more such products (Barrett's method): by the *reciprocal* ⌊z^(2n−1)/M⌋ for the
//! quotient, and by the *tail* z^n − M. The tables of those two are made once.

use super::multiples::{
    LANES, Multiples, TILE, WORD, add_bytes, set_to_zero, subtract_if_possible,
};
use crate::field::Ring;
use crate::simd::{Backend, kernel};
use smallvec::{SmallVec, smallvec};
use std::cell::RefCell;

/// An element, in whole vectors of [`LANES`] bytes: its n coefficients, and then at least [`WORD`] zeros.
pub(crate) type Bytes = SmallVec<[[u8; LANES]; 4]>;

/// `out` becomes the coefficients c as bytes, with zeros after them up to `len` bytes.
#[inline(always)]
fn to_bytes(c: &[u64], len: usize, out: &mut Vec<u8>) {
    set_to_zero(out, len);
    for (out, &c) in out.iter_mut().zip(c) {
        *out = c as u8;
    }
}

/// `out` becomes the coefficients c as words.
#[inline(always)]
fn to_words(c: &[u8], out: &mut [u64]) {
    for (out, &c) in out.iter_mut().zip(c) {
        *out = c.into();
    }
}

/// The memory of a multiplication, which each thread keeps for the next one.
#[derive(Default)]
struct Scratch {
    /// The table of the last second factor.
    multiples: Multiples,
    /// The bytes of two factors that were given as words.
    factors: [Vec<u8>; 2],
    /// The polynomial to be reduced mod M, and its quotient by M.
    dividend: Vec<u8>,
    quotient: Vec<u8>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(crate) struct InBytes {
    backend: Backend,
    m: u8,
    degree: usize,
    tail: Multiples,
    reciprocal: Multiples,
}

impl InBytes {
    /// The largest m that this method is used for. Rows are added up in bytes, and the sum must be reduced mod m before
    /// a byte overflows. Above this m, that would be too often.
    pub(super) const MOST_M: u8 = 16;

    /// From the coefficients of z^n − M and of ⌊z^(2n−1)/M⌋, the constant ones first. The reciprocal has exactly n, and
    /// the tail may have fewer.
    pub(super) fn new(backend: Backend, m: u8, tail: &[u64], reciprocal: &[u64]) -> Self {
        let table = |factor: &[u64]| {
            let mut bytes = Vec::new();
            // The tail of M = z^n has no coefficients, and is taken as the single coefficient 0.
            to_bytes(factor, factor.len().max(1), &mut bytes);
            let mut multiples = Multiples::default();
            // Every product uses this table, so the largest is worth making.
            multiples.fill(m, &bytes, usize::MAX);
            multiples
        };
        Self {
            backend,
            m,
            degree: reciprocal.len(),
            tail: table(tail),
            reciprocal: table(reciprocal),
        }
    }

    /// The bytes that hold any dividend, in whole tiles and with [`WORD`] zeros after it.
    fn dividend_bytes(&self) -> usize {
        (2 * self.degree + WORD).next_multiple_of(TILE)
    }

    /// Forms a polynomial and reduces it mod M, all in vector code.
    ///
    /// `scratch.dividend` is filled with zeros before `write_dividend` is called. That closure puts the polynomial there,
    /// and returns its number of coefficients, at most 2n. `take_remainder` is then given the n coefficients of the
    /// remainder.
    #[inline(always)]
    fn remainder(
        &self,
        write_dividend: impl FnOnce(&mut Scratch) -> usize,
        take_remainder: impl FnOnce(&[u8]),
    ) {
        let n = self.degree;
        SCRATCH.with_borrow_mut(|scratch| {
            self.backend.vectorise(
                kernel::SmallField,
                #[inline(always)]
                || {
                    set_to_zero(&mut scratch.dividend, self.dividend_bytes());
                    let len = write_dividend(scratch);
                    let Scratch { dividend, quotient, .. } = scratch;
                    // A dividend of at most n coefficients is its own remainder.
                    if len > n {
                        // quotient = ⌊⌊dividend/z^n⌋ · reciprocal/z^(n−1)⌋
                        set_to_zero(quotient, (n + WORD).next_multiple_of(TILE));
                        // `high` is ⌊dividend/z^n⌋: len − n coefficients, and then the zeros that `add_product` needs.
                        // Times the n of the reciprocal, that makes len − 1. Dividing by z^(n−1) drops the lowest n − 1,
                        // which leaves the quotient with len − n coefficients. The rest of its buffer stays zero.
                        let high = &dividend[n..len + WORD];
                        self.reciprocal.add_product(high, n - 1..len - 1, quotient);
                        // The remainder is dividend − quotient · M. Since −M = tail − z^n, that is the lowest n
                        // coefficients of dividend + quotient · tail.
                        self.tail.add_product(&quotient[..len - n + WORD], 0..n, dividend);
                    }
                    take_remainder(&dividend[..n]);
                },
            )
        });
    }

    /// out = Σ ab mod M over the pairs, where the factors and the result have a `u64` for each coefficient. A factor has
    /// from 1 to n coefficients.
    pub(super) fn dot_of_words(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        self.remainder(
            #[inline(always)]
            |Scratch { multiples, factors: [a_bytes, b_bytes], dividend, .. }| {
                let mut longest = 0;
                for [a, b] in pairs {
                    let len = a.len() + b.len() - 1;
                    to_bytes(a, a.len() + WORD, a_bytes);
                    to_bytes(b, b.len(), b_bytes);
                    multiples.fill(self.m, b_bytes, a.len());
                    multiples.add_product(a_bytes, 0..len, dividend);
                    longest = longest.max(len);
                }
                longest
            },
            #[inline(always)]
            |remainder| to_words(remainder, out),
        );
    }

    /// out = c mod M for up to 2n coefficients, where c and the result have a `u64` for each.
    pub(super) fn reduce(&self, c: &[u64], out: &mut [u64]) {
        self.remainder(
            #[inline(always)]
            |scratch| {
                to_bytes(c, self.dividend_bytes(), &mut scratch.dividend);
                c.len()
            },
            #[inline(always)]
            |remainder| to_words(remainder, out),
        );
    }

    /// The element with these coefficients, the constant one first.
    pub fn pack(&self, coefficients: impl Iterator<Item = u8>) -> Bytes {
        let mut a = self.zero();
        for (out, c) in a.as_flattened_mut().iter_mut().zip(coefficients) {
            *out = c;
        }
        a
    }

    /// The n coefficients of a, the constant one first.
    pub fn coefficients<'a>(&self, a: &'a Bytes) -> &'a [u8] {
        &a.as_flattened()[..self.degree]
    }
}

impl Ring for InBytes {
    type Elem = Bytes;

    #[inline]
    fn zero(&self) -> Bytes {
        smallvec![[0; LANES]; (self.degree + WORD).div_ceil(LANES)]
    }

    fn one(&self) -> Bytes {
        self.pack([1].into_iter())
    }

    #[inline]
    fn is_zero(&self, a: &Bytes) -> bool {
        a.iter().all(|vector| *vector == [0; LANES])
    }

    fn add(&self, a: &Bytes, b: &Bytes) -> Bytes {
        let mut sum = Bytes::from_slice(a);
        for (a, b) in sum.iter_mut().zip(b) {
            *a = subtract_if_possible(add_bytes(*a, b), self.m);
        }
        sum
    }

    fn sub(&self, a: &Bytes, b: &Bytes) -> Bytes {
        let m = self.m;
        let mut difference = Bytes::from_slice(a);
        for (a, b) in difference.iter_mut().zip(b) {
            // This is m where b is 0. The sum is still below 2m, so one subtraction of m reduces it.
            let minus_b = b.map(|b| m - b);
            *a = subtract_if_possible(add_bytes(*a, &minus_b), m);
        }
        difference
    }

    /// The table of b stays in the thread's [`Scratch`], and `fill` does nothing if it is given the same b again. So
    /// `mul(a, b)` and then `mul(c, b)` make one table, where `mul(b, a)` and `mul(b, c)` make two.
    fn mul(&self, a: &Bytes, b: &Bytes) -> Bytes {
        let n = self.degree;
        let mut product = self.zero();
        // This only saves the work of making a table.
        if self.is_zero(a) {
            return product;
        }
        self.remainder(
            #[inline(always)]
            |Scratch { multiples, dividend, .. }| {
                // The next product may have the same b, so the table is sized for two first factors of n coefficients.
                multiples.fill(self.m, self.coefficients(b), 2 * n);
                multiples.add_product(&a.as_flattened()[..n + WORD], 0..2 * n - 1, dividend);
                2 * n - 1
            },
            #[inline(always)]
            |remainder| product.as_flattened_mut()[..n].copy_from_slice(remainder),
        );
        product
    }
}
