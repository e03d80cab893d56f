//! Products in `(Z/m)[z]/(M)` by the processor's multiply-adds on 8 or 16 bits, with sums of 32 bits.
//!
//! One such instruction multiplies the G small numbers in a 32-bit word by the G in another, and adds up the products.
//! So the first factor is cut into *groups*, where word i holds the coefficients Gi, Gi + 1, …. The second is spread into
//! *windows*, where word i holds the coefficients i, i − 1, …. A group times a window is then G terms of one coefficient of
//! the product. With G = 2, the group (a₂, a₃) times the window (b₅, b₄) is a₂b₅ + a₃b₄, which belongs to z⁷.
//!
//! `backend.tile_of_product(a, b, k)` sums those terms for a *tile*: the [`TILE`] coefficients of ab from z^k on. It
//! reads beyond the ends of both factors, so each has a *margin* of [`MARGIN`] zero words at both ends. Its sums are
//! mod 2^32. The ring is made only if they cannot overflow, or m divides 2^32.
//!
//! M is monic, of degree n. A remainder mod M takes two more products (Barrett's method): by the *reciprocal*
//! ⌊z^(2n−1)/M⌋, which gives the quotient, and by the *tail* z^n − M.

use super::{normalise, residue};
use crate::simd::{Backend, MARGIN, TILE, kernel};
use std::cell::RefCell;
use std::ops::Range;

/// Up to this m a coefficient fits a signed byte, and G is 4. Above it, up to 2^15, a coefficient fits a signed 16-bit
/// number, and G is 2.
const BYTE_MODULUS: u32 = 128;

/// Returns a margin of zeros, `len` words for the caller to overwrite, and another margin of zeros.
///
/// `words` is reused, so the middle holds old values. The first margin needs no clearing, since nothing writes to it.
#[inline(always)]
fn with_margins(words: &mut Vec<u32>, len: usize) -> &mut [u32] {
    if words.len() < len + 2 * MARGIN {
        words.resize(len + 2 * MARGIN, 0);
    }
    words[MARGIN + len..][..MARGIN].fill(0);
    &mut words[..len + 2 * MARGIN]
}

/// The coefficients c in groups, between margins. The result lives in `words`.
#[inline(always)]
fn groups<'a, const G: usize>(c: &[impl Copy + Into<u64>], words: &'a mut Vec<u32>) -> &'a [u32] {
    let words = with_margins(words, c.len().div_ceil(G));
    // The last group may be only partly filled, so it is cleared first. If it is full, this word is in the margin.
    words[MARGIN + c.len() / G] = 0;
    let inner = &mut words[MARGIN..];
    if G == 2 {
        for (out, &c) in bytemuck::cast_slice_mut(inner).iter_mut().zip(c) {
            *out = (c.into() as u16).to_le();
        }
    } else {
        for (out, &c) in bytemuck::cast_slice_mut(inner).iter_mut().zip(c) {
            *out = c.into() as u8;
        }
    }
    words
}

/// The coefficients c in windows, between margins. The result lives in `words`. `plain` is overwritten with a copy
/// of c that has one coefficient to a word.
#[inline(always)]
fn windows<'a, const G: usize>(
    c: &[u64],
    plain: &mut Vec<u32>,
    words: &'a mut Vec<u32>,
) -> &'a [u32] {
    /// So many windows are made at once. The compiler then uses whole vectors, with no scalar loop for the last few.
    const ROUND: usize = 16;
    let plain = with_margins(plain, c.len());
    for (out, &c) in plain[MARGIN..].iter_mut().zip(c) {
        *out = c as u32;
    }
    // The last coefficient also appears in the G − 1 windows after its own.
    let count = c.len() + G - 1;
    let rounded_count = count.next_multiple_of(ROUND);
    let words = with_margins(words, rounded_count);
    let rounds = words[MARGIN..][..rounded_count].as_chunks_mut::<ROUND>().0;
    for (i, out) in rounds.iter_mut().enumerate() {
        let mut round = [0; ROUND];
        for g in 0..G {
            // Place g of each window takes the coefficient that is g further down. Beyond either end of c, the
            // margins of `plain` supply zeros.
            let from = &plain[MARGIN + ROUND * i - g..][..ROUND];
            for t in 0..ROUND {
                round[t] |= from[t] << (g * 32 / G);
            }
        }
        *out = round;
    }
    // The windows from `count` on have come out as zeros, so the margin may start there.
    &words[..count + 2 * MARGIN]
}

/// The memory of a multiplication, which each thread keeps for the next one.
#[derive(Default)]
struct Scratch {
    /// A first factor, in groups.
    groups: Vec<u32>,
    /// A second factor in windows, and with one coefficient to a word.
    windows: Vec<u32>,
    plain: Vec<u32>,
    /// The polynomial to be reduced mod M, and its quotient by M.
    dividend: Vec<u32>,
    quotient: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(super) struct InWords {
    backend: Backend,
    m: u32,
    /// ⌊(2^32 − 1)/m⌋, with which [`residue`] reduces a sum mod m.
    inverse: u32,
    degree: usize,
    /// z^n − M, in windows.
    tail: Vec<u32>,
    /// ⌊z^(2n−1)/M⌋, in windows.
    reciprocal: Vec<u32>,
}

/// Evaluates `$body` in vector code, with `$scratch` bound to this thread's memory and the constant `$g` set to G.
macro_rules! in_groups {
    ($ring:expr, $scratch:ident, $g:ident => $body:expr) => {
        SCRATCH.with_borrow_mut(|$scratch| {
            if $ring.m <= BYTE_MODULUS {
                const $g: usize = 4;
                $ring.backend.vectorise(
                    kernel::SmallField,
                    #[inline(always)]
                    || $body,
                )
            } else {
                const $g: usize = 2;
                $ring.backend.vectorise(
                    kernel::SmallField,
                    #[inline(always)]
                    || $body,
                )
            }
        })
    };
}

impl InWords {
    /// From the coefficients of z^n − M and of ⌊z^(2n−1)/M⌋, the constant ones first. The reciprocal has exactly n, and
    /// the tail may have fewer.
    pub fn new(backend: Backend, m: u32, tail: &[u64], reciprocal: &[u64]) -> Self {
        let in_windows = |c: &[u64]| match m {
            ..=BYTE_MODULUS => windows::<4>(c, &mut Vec::new(), &mut Vec::new()).to_vec(),
            _ => windows::<2>(c, &mut Vec::new(), &mut Vec::new()).to_vec(),
        };
        Self {
            backend,
            m,
            inverse: u32::MAX / m,
            degree: reciprocal.len(),
            tail: in_windows(tail),
            reciprocal: in_windows(reciprocal),
        }
    }

    /// Forms the coefficients `range` of ab mod m, for a in groups and b in windows. The range is rounded up to whole tiles.
    ///
    /// `out[i]` becomes `combine(out[i], c)`, where c is coefficient `range.start + i`. `out` has no margins, and must
    /// hold the whole tiles.
    #[inline(always)]
    fn product<const G: usize>(
        &self,
        a: &[u32],
        b: &[u32],
        range: Range<usize>,
        out: &mut [u32],
        combine: impl Fn(u32, u32) -> u32,
    ) {
        let m = self.m;
        let inverse = u64::from(self.inverse);
        for (k, tile) in range.step_by(TILE).zip(out.as_chunks_mut::<TILE>().0) {
            for (out, sum) in tile.iter_mut().zip(self.backend.tile_of_product::<G>(a, b, k)) {
                *out = combine(*out, residue(sum, m, inverse));
            }
        }
    }

    /// Makes room for a dividend and a quotient, and sets the dividend to zero.
    #[inline(always)]
    fn clear_dividend(&self, scratch: &mut Scratch) {
        let Scratch { dividend, quotient, .. } = scratch;
        dividend.clear();
        dividend.resize((2 * self.degree).next_multiple_of(TILE), 0);
        if quotient.len() < dividend.len() {
            quotient.resize(dividend.len(), 0);
        }
    }

    /// out = dividend mod M, for the dividend in `scratch`, which has `len` ≤ 2n coefficients.
    #[inline(always)]
    fn remainder<const G: usize>(&self, scratch: &mut Scratch, len: usize, out: &mut [u64]) {
        let Scratch { groups: room, dividend, quotient, .. } = scratch;
        let n = self.degree;
        let m = self.m;
        // A dividend of at most n coefficients is its own remainder.
        if len > n {
            // quotient = ⌊⌊dividend/z^n⌋ · reciprocal/z^(n−1)⌋. Starting the range at n − 1 divides by z^(n−1).
            let high = groups::<G>(&dividend[n..len], room);
            self.product::<G>(high, &self.reciprocal, n - 1..len - 1, quotient, |_, new| new);
            // The remainder is dividend − quotient · M. Since −M = tail − z^n, that is the lowest n coefficients of
            // dividend + quotient · tail. `normalise` reduces a sum below 2m.
            let quotient = groups::<G>(&quotient[..len - n], room);
            self.product::<G>(quotient, &self.tail, 0..n, dividend, |old, new| {
                normalise(old + new, m)
            });
        }
        for (out, &c) in out.iter_mut().zip(&dividend[..n]) {
            *out = c.into();
        }
    }

    /// out = Σ ab mod M over the pairs. A factor has from 1 to n coefficients.
    pub fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        in_groups!(self, scratch, G => {
            self.clear_dividend(scratch);
            let mut longest = 0;
            for [a, b] in pairs {
                let len = a.len() + b.len() - 1;
                let a = groups::<G>(a, &mut scratch.groups);
                let b = windows::<G>(b, &mut scratch.plain, &mut scratch.windows);
                self.product::<G>(a, b, 0..len, &mut scratch.dividend, |old, new| {
                    normalise(old + new, self.m)
                });
                longest = len.max(longest);
            }
            self.remainder::<G>(scratch, longest, out);
        });
    }

    /// out = c mod M, for a c of up to 2n coefficients that are each below m.
    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        in_groups!(self, scratch, G => {
            self.clear_dividend(scratch);
            for (out, &c) in scratch.dividend.iter_mut().zip(c) {
                *out = c as u32;
            }
            self.remainder::<G>(scratch, c.len(), out);
        });
    }
}
