//! Products for the smallest m, with a byte for each coefficient and no multiplication at all.
//!
//! A table holds the multiples of one factor by every polynomial of a few coefficients. The other
//! factor is cut into such groups, and the product is a sum of shifted rows, one for each group.

use crate::field::Ring;
use crate::simd::{Backend, kernel};
use smallvec::{SmallVec, smallvec};
use std::cell::RefCell;
use std::ops::Range;

/// The bytes of one vector.
const LANES: usize = 32;

/// So many bytes of a product are summed at once, in registers.
const TILE: usize = 4 * LANES;

/// A group is read as one word, so a factor is followed by a word of zeros.
const WORD: usize = 8;

/// Larger tables would not stay in the second cache.
const TABLE_BYTES: usize = 1 << 17;

/// An element: its coefficients, and then at least a word of zeros.
pub(crate) type Bytes = SmallVec<[[u8; LANES]; 4]>;

#[inline(always)]
fn plus<const N: usize>(mut a: [u8; N], b: &[u8; N]) -> [u8; N] {
    for t in 0..N {
        a[t] = a[t].wrapping_add(b[t]);
    }
    a
}

/// Takes `step` from each byte that is at least that.
#[inline(always)]
fn less<const N: usize>(mut a: [u8; N], step: u8) -> [u8; N] {
    for a in &mut a {
        *a = (*a).min(a.wrapping_sub(step));
    }
    a
}

#[inline(always)]
fn read<const N: usize>(bytes: &[u8], at: usize) -> &[u8; N] {
    &bytes[at..at + N].as_chunks().0[0]
}

#[inline(always)]
fn set_to_zero(bytes: &mut Vec<u8>, len: usize) {
    bytes.clear();
    bytes.resize(len, 0);
}

/// `out` becomes c, with zeros after it up to `len` bytes.
#[inline(always)]
fn narrow(c: &[u64], len: usize, out: &mut Vec<u8>) {
    set_to_zero(out, len);
    for (out, &c) in out.iter_mut().zip(c) {
        *out = c as u8;
    }
}

/// Row Σ cᵢ mⁱ holds (Σ cᵢ zⁱ) b, for i below `width`. A tile of zeros stands before and after each row.
#[derive(Default)]
struct Multiples {
    m: u8,
    width: usize,
    /// A word of zeros, b, and zeros up to the length of a row.
    factor: Vec<u8>,
    /// The coefficients of a row, and the bytes from one row to the next.
    len: usize,
    stride: usize,
    /// The product of a group with this has the number of its row in the top byte.
    selector: u64,
    rows: Vec<[u8; LANES]>,
}

impl Multiples {
    /// For so many coefficients of other factors, in all.
    #[inline(always)]
    fn fill(&mut self, m: u8, b: &[u8], uses: usize) {
        // Products often come in runs with one factor.
        if m == self.m && b.len() + self.width == self.len + 1 && self.factor[WORD..].starts_with(b)
        {
            return;
        }
        let base = usize::from(m);
        let (mut count, mut width, mut selector) = (base, 1, 1 << 56);
        // The number of a row must fit a byte, and a row takes about as long to make as to use twice.
        while count * base <= 256
            && count * base * (b.len() + TILE) <= TABLE_BYTES
            && 2 * count * (base - 1) * width * (width + 1) < uses
        {
            selector |= (count as u64) << (56 - 8 * width);
            (count, width) = (count * base, width + 1);
        }
        let len = b.len() + width - 1;
        let (margin, vectors) = (TILE / LANES, len.div_ceil(LANES));
        let stride = margin + vectors;
        if (stride * LANES, count * stride + margin) != (self.stride, self.rows.len()) {
            self.rows.clear();
            self.rows.resize(count * stride + margin, [0; LANES]);
        }
        (self.m, self.width, self.selector) = (m, width, selector);
        (self.len, self.stride) = (len, stride * LANES);
        set_to_zero(&mut self.factor, WORD + vectors * LANES);
        self.factor[WORD..][..b.len()].copy_from_slice(b);

        // Adding z^shift · b to a row gives the row that is m^shift further on.
        let (rows, mut distance) = (&mut self.rows[..], stride);
        for shift in 0..width {
            for v in 0..vectors {
                let term = *read::<LANES>(&self.factor, WORD + v * LANES - shift);
                let mut at = distance + margin + v;
                while at < distance * base {
                    rows[at] = less(plus(term, &rows[at - distance]), m);
                    at += stride;
                }
            }
            distance *= base;
        }
    }

    /// Adds the coefficients `range` of ab to `out`, in whole tiles. `a` ends in a word of zeros.
    #[inline(always)]
    fn add_product(&self, a: &[u8], range: Range<usize>, out: &mut [u8]) {
        let Self { m, width, len, stride, selector, .. } = *self;
        // A byte holds the sum of so many coefficients' rows. Mod a power of two it may wrap around.
        let run =
            if m.is_power_of_two() { a.len() } else { width * usize::from(255 / (m - 1) - 1) };
        let (rows, mut first) = (self.rows.as_flattened(), 0);
        for (k, out) in range.step_by(TILE).zip(out.as_chunks_mut::<TILE>().0) {
            while first + len <= k {
                first += width;
            }
            let (mut i, end) = (first, (a.len() - WORD).min(k + TILE));
            let mut sum = *out;
            while i < end {
                let stop = end.min(i + run);
                while i < stop {
                    let row = u64::from_le_bytes(*read(a, i)).wrapping_mul(selector) >> 56;
                    sum = plus(sum, read(rows, row as usize * stride + TILE + k - i));
                    i += width;
                }
                for shift in (0..=m.leading_zeros()).rev() {
                    sum = less(sum, m << shift);
                }
            }
            *out = sum;
        }
    }
}

/// The memory of a multiplication.
#[derive(Default)]
struct Scratch {
    multiples: Multiples,
    factors: [Vec<u8>; 2],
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
    pub(super) const MOST: u8 = 16;

    /// From z^n − M and ⌊z^(2n−1)/M⌋.
    pub(super) fn new(backend: Backend, m: u8, tail: &[u64], reciprocal: &[u64]) -> Self {
        let table = |b: &[u64]| {
            let (mut multiples, mut bytes) = (Multiples::default(), Vec::new());
            narrow(b, b.len().max(1), &mut bytes);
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

    /// The bytes that hold any polynomial here, in whole tiles and with zeros after it.
    fn room(&self) -> usize {
        (2 * self.degree + WORD).next_multiple_of(TILE)
    }

    /// Runs `dividend` in vector code. It adds a polynomial of at most 2n coefficients to the scratch memory, and
    /// returns its length. `take` gets the remainder.
    #[inline(always)]
    fn remainder(&self, dividend: impl FnOnce(&mut Scratch) -> usize, take: impl FnOnce(&[u8])) {
        let n = self.degree;
        SCRATCH.with_borrow_mut(|scratch| {
            self.backend.vectorise(
                kernel::SmallField,
                #[inline(always)]
                || {
                    set_to_zero(&mut scratch.dividend, self.room());
                    let len = dividend(scratch);
                    let Scratch { dividend, quotient, .. } = scratch;
                    if len > n {
                        set_to_zero(quotient, (n + WORD).next_multiple_of(TILE));
                        self.reciprocal.add_product(
                            &dividend[n..len + WORD],
                            n - 1..len - 1,
                            quotient,
                        );
                        self.tail.add_product(&quotient[..len - n + WORD], 0..n, dividend);
                    }
                    take(&dividend[..n]);
                },
            )
        });
    }

    /// out = Σ ab, for a word to each coefficient.
    pub(super) fn dot_of_words(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        self.remainder(
            #[inline(always)]
            |Scratch { multiples, factors: [first, second], dividend, .. }| {
                let mut longest = 0;
                for [a, b] in pairs {
                    narrow(a, a.len() + WORD, first);
                    narrow(b, b.len(), second);
                    multiples.fill(self.m, second, a.len());
                    multiples.add_product(first, 0..a.len() + b.len() - 1, dividend);
                    longest = longest.max(a.len() + b.len() - 1);
                }
                longest
            },
            #[inline(always)]
            |bytes| out.iter_mut().zip(bytes).for_each(|(out, &c)| *out = c.into()),
        );
    }

    /// out = c mod M, for up to 2n coefficients.
    pub(super) fn reduce(&self, c: &[u64], out: &mut [u64]) {
        self.remainder(
            #[inline(always)]
            |scratch| {
                narrow(c, self.room(), &mut scratch.dividend);
                c.len()
            },
            #[inline(always)]
            |bytes| out.iter_mut().zip(bytes).for_each(|(out, &c)| *out = c.into()),
        );
    }

    /// The element with these coefficients.
    pub fn pack(&self, coefficients: impl Iterator<Item = u8>) -> Bytes {
        let mut a = self.zero();
        a.as_flattened_mut().iter_mut().zip(coefficients).for_each(|(out, c)| *out = c);
        a
    }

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
        sum.iter_mut().zip(b).for_each(|(a, b)| *a = less(plus(*a, b), self.m));
        sum
    }

    fn sub(&self, a: &Bytes, b: &Bytes) -> Bytes {
        let (m, mut difference) = (self.m, Bytes::from_slice(a));
        difference.iter_mut().zip(b).for_each(|(a, b)| *a = less(plus(*a, &b.map(|b| m - b)), m));
        difference
    }

    /// It is quicker if b is the b of the product before.
    fn mul(&self, a: &Bytes, b: &Bytes) -> Bytes {
        let (n, mut product) = (self.degree, self.zero());
        if self.is_zero(a) {
            return product;
        }
        self.remainder(
            #[inline(always)]
            |Scratch { multiples, dividend, .. }| {
                multiples.fill(self.m, self.coefficients(b), 2 * n);
                multiples.add_product(&a.as_flattened()[..n + WORD], 0..2 * n - 1, dividend);
                2 * n - 1
            },
            #[inline(always)]
            |bytes| product.as_flattened_mut()[..n].copy_from_slice(bytes),
        );
        product
    }
}
