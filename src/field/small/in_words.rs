//! Products whose sums have 32 bits each, by the processor's multiply-adds on 8 or 16 bits.

use super::normalise;
use crate::simd::{Backend, MARGIN, TILE, kernel};
use std::cell::RefCell;
use std::ops::Range;

/// Up to this m, four coefficients share a word. Above it, two do.
const BYTE_MODULUS: u32 = 128;

/// Room for `len` words between two margins of zeros. The first margin is never written to.
#[inline(always)]
fn with_margins(words: &mut Vec<u32>, len: usize) -> &mut [u32] {
    if words.len() < len + 2 * MARGIN {
        words.resize(len + 2 * MARGIN, 0);
    }
    words[MARGIN + len..][..MARGIN].fill(0);
    &mut words[..len + 2 * MARGIN]
}

/// The first factor of [`Backend::tile_of_product`].
#[inline(always)]
fn groups<'a, const G: usize>(c: &[impl Copy + Into<u64>], words: &'a mut Vec<u32>) -> &'a [u32] {
    let words = with_margins(words, c.len().div_ceil(G));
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

/// Its second factor.
#[inline(always)]
fn windows<'a, const G: usize>(
    c: &[u64],
    plain: &mut Vec<u32>,
    words: &'a mut Vec<u32>,
) -> &'a [u32] {
    /// A loop of whole vectors has no slow end.
    const ROUND: usize = 16;
    let (plain, len) = (with_margins(plain, c.len()), (c.len() + G - 1).next_multiple_of(ROUND));
    for (out, &c) in plain[MARGIN..].iter_mut().zip(c) {
        *out = c as u32;
    }
    let words = with_margins(words, len);
    for (i, out) in words[MARGIN..][..len].as_chunks_mut::<ROUND>().0.iter_mut().enumerate() {
        let mut word = [0; ROUND];
        for g in 0..G {
            let from = &plain[MARGIN + ROUND * i - g..][..ROUND];
            for t in 0..ROUND {
                word[t] |= from[t] << (g * 32 / G);
            }
        }
        *out = word;
    }
    &words[..c.len() + G - 1 + 2 * MARGIN]
}

/// The memory of a multiplication.
#[derive(Default)]
struct Scratch {
    first: Vec<u32>,
    second: Vec<u32>,
    plain: Vec<u32>,
    dividend: Vec<u32>,
    quotient: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(super) struct InWords {
    backend: Backend,
    m: u32,
    /// ⌊(2^32 − 1)/m⌋
    inverse: u32,
    degree: usize,
    /// z^n − M, and ⌊z^(2n−1)/M⌋, as second factors.
    tail: Vec<u32>,
    reciprocal: Vec<u32>,
}

/// Evaluates `$body` in vector code, with the scratch memory and the size of a group.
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
    /// From z^n − M and ⌊z^(2n−1)/M⌋.
    pub fn new(backend: Backend, m: u32, tail: &[u64], reciprocal: &[u64]) -> Self {
        let factor = |c: &[u64]| match m {
            ..=BYTE_MODULUS => windows::<4>(c, &mut Vec::new(), &mut Vec::new()).to_vec(),
            _ => windows::<2>(c, &mut Vec::new(), &mut Vec::new()).to_vec(),
        };
        Self {
            backend,
            m,
            inverse: u32::MAX / m,
            degree: reciprocal.len(),
            tail: factor(tail),
            reciprocal: factor(reciprocal),
        }
    }

    /// Hands `put` each whole tile of `out`, with the same tile of the coefficients `range` of ab.
    #[inline(always)]
    fn product<const G: usize>(
        &self,
        [a, b]: [&[u32]; 2],
        range: Range<usize>,
        out: &mut [u32],
        put: impl Fn(u32, u32) -> u32,
    ) {
        let (m, inverse) = (self.m, u64::from(self.inverse));
        for (k, out) in range.step_by(TILE).zip(out.as_chunks_mut::<TILE>().0) {
            for (out, sum) in out.iter_mut().zip(self.backend.tile_of_product::<G>(a, b, k)) {
                let quotient = ((u64::from(sum) * inverse) >> 32) as u32;
                *out = put(*out, normalise(sum.wrapping_sub(quotient.wrapping_mul(m)), m));
            }
        }
    }

    /// Makes room, and sets the dividend to zero.
    #[inline(always)]
    fn begin(&self, Scratch { dividend, quotient, .. }: &mut Scratch) {
        dividend.clear();
        dividend.resize((2 * self.degree).next_multiple_of(TILE), 0);
        if quotient.len() < dividend.len() {
            quotient.resize(dividend.len(), 0);
        }
    }

    /// Of the dividend, which has `len` ≤ 2n coefficients.
    #[inline(always)]
    fn remainder<const G: usize>(
        &self,
        Scratch { first, dividend, quotient, .. }: &mut Scratch,
        len: usize,
        out: &mut [u64],
    ) {
        let (n, m) = (self.degree, self.m);
        if len > n {
            let high = groups::<G>(&dividend[n..len], first);
            self.product::<G>([high, &self.reciprocal], n - 1..len - 1, quotient, |_, new| new);
            let quotient = groups::<G>(&quotient[..len - n], first);
            self.product::<G>([quotient, &self.tail], 0..n, dividend, |old, new| {
                normalise(old + new, m)
            });
        }
        for (out, &c) in out.iter_mut().zip(&dividend[..n]) {
            *out = c.into();
        }
    }

    /// out = Σ ab, where any factor may be short.
    pub fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        in_groups!(self, scratch, G => {
            self.begin(scratch);
            let mut longest = 0;
            for [a, b] in pairs {
                let len = a.len() + b.len() - 1;
                let factors = [groups::<G>(a, &mut scratch.first), windows::<G>(b, &mut scratch.plain, &mut scratch.second)];
                self.product::<G>(factors, 0..len, &mut scratch.dividend, |old, new| normalise(old + new, self.m));
                longest = len.max(longest);
            }
            self.remainder::<G>(scratch, longest, out);
        });
    }

    /// out = c mod M, for up to 2n coefficients.
    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        in_groups!(self, scratch, G => {
            self.begin(scratch);
            for (out, &c) in scratch.dividend.iter_mut().zip(c) { *out = c as u32; }
            self.remainder::<G>(scratch, c.len(), out);
        });
    }
}
