//! Products for the smallest m, with a byte for each coefficient and no multiplication at all.
//!
//! A table holds the multiples of one factor by every polynomial of a few coefficients. The other
//! factor is cut into such groups, and the product is a sum of shifted rows, one for each group.

use crate::simd::{Backend, TILE, kernel};
use std::cell::RefCell;
use std::ops::Range;

type Tile = [u8; TILE];

/// Larger tables would not stay in the second cache.
const TABLE_BYTES: usize = 1 << 17;

#[inline(always)]
fn plus(mut a: Tile, b: &Tile) -> Tile {
    for t in 0..TILE {
        a[t] = a[t].wrapping_add(b[t]);
    }
    a
}

/// Takes `step` from each byte that is at least that.
#[inline(always)]
fn less(mut a: Tile, step: u8) -> Tile {
    for a in &mut a {
        *a = (*a).min(a.wrapping_sub(step));
    }
    a
}

#[inline(always)]
fn tile_at(bytes: &[u8], at: usize) -> &Tile {
    &bytes[at..at + TILE].as_chunks().0[0]
}

/// `out` becomes a tile of zeros, then c, then zeros up to `tiles` in all.
#[inline(always)]
fn load(c: &[u64], tiles: usize, out: &mut Vec<Tile>) {
    out.clear();
    out.resize(tiles, [0; TILE]);
    for (out, &c) in out[1..].as_flattened_mut().iter_mut().zip(c) {
        *out = c as u8;
    }
}

/// Row Σ cᵢ mⁱ holds (Σ cᵢ zⁱ) b, for i below `width`. A tile of zeros stands before and after each row.
#[derive(Default)]
struct Multiples {
    width: usize,
    /// The coefficients of a row, and the tiles from one row to the next.
    len: usize,
    stride: usize,
    tiles: Vec<Tile>,
}

impl Multiples {
    /// For so many coefficients of other factors, in all.
    #[inline(always)]
    fn fill(&mut self, m: u8, b: &[u64], uses: usize, plain: &mut Vec<Tile>) {
        let (base, mut width) = (usize::from(m), 1);
        // A group must fit a byte, and a row takes about as long to make as to use twice.
        let mut rows = base;
        while rows * base <= 256.min(TABLE_BYTES / (b.len() + TILE))
            && 2 * rows * (base - 1) * width * (width + 1) < uses
        {
            (rows, width) = (rows * base, width + 1);
        }
        let len = b.len() + width - 1;
        let stride = len.div_ceil(TILE) + 1;
        if (stride, rows * stride + 1) != (self.stride, self.tiles.len()) {
            self.tiles.clear();
            self.tiles.resize(rows * stride + 1, [0; TILE]);
        }
        (self.width, self.len, self.stride) = (width, len, stride);
        load(b, stride, plain);
        let mut unit = stride;
        for shift in 0..width {
            for t in 1..stride {
                let term = *tile_at(plain.as_flattened(), t * TILE - shift);
                let mut at = unit + t;
                while at < unit * base {
                    self.tiles[at] = less(plus(term, &self.tiles[at - unit]), m);
                    at += stride;
                }
            }
            unit *= base;
        }
    }
}

/// The memory of a multiplication. Each polynomial comes after a tile of zeros.
#[derive(Default)]
struct Scratch {
    multiples: Multiples,
    factor: Vec<Tile>,
    groups: Vec<Tile>,
    dividend: Vec<Tile>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(super) struct InBytes {
    backend: Backend,
    m: u8,
    degree: usize,
    tail: Multiples,
    reciprocal: Multiples,
}

impl InBytes {
    /// Above this m, a byte holds the sum of too few rows.
    pub const MOST: u8 = 16;

    /// From z^n − M and ⌊z^(2n−1)/M⌋.
    pub fn new(backend: Backend, m: u8, tail: &[u64], reciprocal: &[u64]) -> Self {
        let [tail, reciprocal_rows] = [tail, reciprocal].map(|b| {
            let mut multiples = Multiples::default();
            multiples.fill(m, b, usize::MAX, &mut Vec::new());
            multiples
        });
        Self { backend, m, degree: reciprocal.len(), tail, reciprocal: reciprocal_rows }
    }

    /// Adds the coefficients `range` of ab to `out`, in whole tiles. `a` has `len` coefficients, and then two tiles of zeros.
    #[inline(always)]
    fn add_product(
        &self,
        (a, len): (&[u8], usize),
        b: &Multiples,
        range: Range<usize>,
        groups: &mut Vec<Tile>,
        out: &mut [Tile],
    ) {
        let (m, width) = (self.m, b.width);
        // Byte i is the row for the group that starts at i.
        groups.clear();
        for at in (0..len).step_by(TILE) {
            let mut row = *tile_at(a, at + width - 1);
            for shift in (0..width - 1).rev() {
                for row in &mut row {
                    *row = row.wrapping_mul(m);
                }
                row = plus(row, tile_at(a, at + shift));
            }
            groups.push(row);
        }
        let (groups, rows) = (&groups.as_flattened()[..len], b.tiles.as_flattened());
        let (stride, run) = (b.stride * TILE, width * usize::from(u8::MAX / (m - 1) - 1));
        for (k, out) in range.step_by(TILE).zip(out) {
            let (mut i, end) = (k.saturating_sub(b.len) / width * width, len.min(k + TILE));
            i += if i + b.len <= k { width } else { 0 };
            let mut sum = *out;
            while i < end {
                let stop = end.min(i + run);
                while i < stop {
                    sum = plus(sum, tile_at(rows, usize::from(groups[i]) * stride + TILE + k - i));
                    i += width;
                }
                for shift in (0..=m.leading_zeros()).rev() {
                    sum = less(sum, m << shift);
                }
            }
            *out = sum;
        }
    }

    /// The tiles that hold any polynomial here, with the zeros around it.
    fn room(&self) -> usize {
        2 * self.degree / TILE + 4
    }

    /// Of the dividend, which has `len` ≤ 2n coefficients.
    #[inline(always)]
    fn remainder(&self, scratch: &mut Scratch, len: usize, out: &mut [u64]) {
        let (n, Scratch { factor: quotient, groups, dividend, .. }) = (self.degree, scratch);
        if len > n {
            load(&[], self.room(), quotient);
            let high = (&dividend.as_flattened()[TILE + n..], len - n);
            self.add_product(high, &self.reciprocal, n - 1..len - 1, groups, quotient);
            let quotient = (quotient.as_flattened(), len - n);
            self.add_product(quotient, &self.tail, 0..n, groups, &mut dividend[1..]);
        }
        for (out, &c) in out.iter_mut().zip(&dividend.as_flattened()[TILE..][..n]) {
            *out = c.into();
        }
    }

    pub fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        SCRATCH.with_borrow_mut(|scratch| {
            self.backend.vectorise(
                kernel::SmallField,
                #[inline(always)]
                || {
                    let (Scratch { multiples, factor, groups, dividend }, mut longest) =
                        (&mut *scratch, 0);
                    load(&[], self.room(), dividend);
                    for [a, b] in pairs {
                        let len = a.len() + b.len() - 1;
                        multiples.fill(self.m, b, a.len(), factor);
                        load(a, a.len() / TILE + 3, factor);
                        let a = (factor[1..].as_flattened(), a.len());
                        self.add_product(a, multiples, 0..len, groups, &mut dividend[1..]);
                        longest = len.max(longest);
                    }
                    self.remainder(scratch, longest, out);
                },
            )
        });
    }

    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        SCRATCH.with_borrow_mut(|scratch| {
            self.backend.vectorise(
                kernel::SmallField,
                #[inline(always)]
                || {
                    load(c, self.room(), &mut scratch.dividend);
                    self.remainder(scratch, c.len(), out);
                },
            )
        });
    }
}
