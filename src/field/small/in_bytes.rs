//! The ring (Z/m)[z]/(M) for m ≤ 16, with a byte for each coefficient.
//!
//! A product is a sum of rows from a table of [`Multiples`] of one factor. Its remainder mod M, which has degree n, takes
//! two more such products: by the *reciprocal* ⌊z^(2n−1)/M⌋ for the quotient, and by the *tail* z^n − M. The tables of those
//! two are made once.
//!
//! The vector code works on a *tile* of [`TILE`] bytes at a time. It also reads a factor [`WORD`] bytes at a time, so
//! each factor is followed by that many zeros.

use super::multiples::{
    LANES, Multiples, TILE, WORD, add_bytes, set_to_zero, subtract_if_possible,
};
use crate::field::Ring;
use crate::simd::{Backend, kernel};
use smallvec::{SmallVec, smallvec};
use std::cell::RefCell;

/// An element, in whole vectors: its n coefficients, and then at least [`WORD`] zeros.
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
    /// Above this m, a byte holds the sum of too few rows.
    pub(super) const MOST_M: u8 = 16;

    /// From the coefficients of z^n − M and of ⌊z^(2n−1)/M⌋.
    pub(super) fn new(backend: Backend, m: u8, tail: &[u64], reciprocal: &[u64]) -> Self {
        let table = |factor: &[u64]| {
            let mut bytes = Vec::new();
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
    /// `write_dividend` finds the dividend of the scratch memory at zero. It puts at most 2n coefficients there, and returns
    /// how many. `take_remainder` is then given the n coefficients of the remainder.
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
                    if len > n {
                        // quotient = ⌊⌊dividend/z^n⌋ · reciprocal/z^(n−1)⌋
                        set_to_zero(quotient, (n + WORD).next_multiple_of(TILE));
                        let high = &dividend[n..len + WORD];
                        self.reciprocal.add_product(high, n - 1..len - 1, quotient);
                        // dividend ← dividend + quotient · tail
                        self.tail.add_product(&quotient[..len - n + WORD], 0..n, dividend);
                    }
                    take_remainder(&dividend[..n]);
                },
            )
        });
    }

    /// out = Σ ab over the pairs, where the factors and the result have a word for each coefficient.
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

    /// out = c mod M for up to 2n coefficients, where c and the result have a word for each.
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
            let minus_b = b.map(|b| m - b);
            *a = subtract_if_possible(add_bytes(*a, &minus_b), m);
        }
        difference
    }

    /// The table of b is kept. So a run of products is quicker if their common factor is the second.
    fn mul(&self, a: &Bytes, b: &Bytes) -> Bytes {
        let n = self.degree;
        let mut product = self.zero();
        if self.is_zero(a) {
            return product;
        }
        self.remainder(
            #[inline(always)]
            |Scratch { multiples, dividend, .. }| {
                // The table is sized to serve two products.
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
