//! The ring (Z/m)[z]/(M) for a small m, where a whole schoolbook product fits 32-bit lanes unreduced.
//! It reduces mod M by Barrett's method, as [`crate::ntt::Barrett`] does.

use crate::simd::{Backend, TILE, kernel};
use std::cell::RefCell;
use std::ops::Range;

/// A factor is held as the words (c_k, c_(k−1)), between margins of so many zeros.
const MARGIN: usize = TILE;

#[inline(always)]
fn pair_up(c: impl ExactSizeIterator<Item = u32> + Clone, words: &mut Vec<u32>) {
    words.clear();
    words.resize(c.len() + 1 + 2 * MARGIN, 0);
    words[MARGIN..].iter_mut().zip(c.clone()).for_each(|(word, c)| *word = c);
    words[MARGIN + 1..].iter_mut().zip(c).for_each(|(word, c)| *word |= c << 16);
}

/// From a < 2m to a < m. Where the difference wraps around, a is the smaller.
#[inline(always)]
fn normalise(a: u32, m: u32) -> u32 {
    a.min(a.wrapping_sub(m))
}

/// The memory of a multiplication.
#[derive(Default)]
struct Scratch {
    factor: Vec<u32>,
    dividend: Vec<u32>,
    quotient: Vec<u32>,
    pairs: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(crate) struct SmallRing {
    backend: Backend,
    m: u32,
    /// ⌊(2^32 − 1)/m⌋
    inverse: u32,
    degree: usize,
    /// z^n − M, and ⌊z^(2n−1)/M⌋.
    tail: Vec<u32>,
    reciprocal: Vec<u32>,
}

impl SmallRing {
    /// Whether sums of so many products mod m fit: they stay below 2^32, or m divides that.
    pub fn fits(m: u64, degree: usize) -> bool {
        m <= 1 << 15 && (m.is_power_of_two() || m * m * (degree as u64) < 1 << 32)
    }

    /// From the n lower coefficients of the monic M, if the ring fits.
    pub fn new(m: u64, low: &[u64]) -> Option<Self> {
        let (m, degree) = (u32::try_from(m).ok().filter(|_| Self::fits(m, low.len()))?, low.len());
        let tail: Vec<u32> = low.iter().map(|&c| (m - c as u32) % m).collect();
        let mut reciprocal = vec![1; degree];
        for k in (0..degree - 1).rev() {
            let products = reciprocal[k + 1..].iter().zip(tail.iter().rev()).map(|(a, b)| a * b);
            reciprocal[k] = products.fold(0, u32::wrapping_add) % m;
        }
        // The standard moduli have a short tail, and so a cheap last product.
        let used = tail.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1);
        let [tail, reciprocal] = [&tail[..used], &reciprocal].map(|c| {
            let mut words = Vec::new();
            pair_up(c.iter().copied(), &mut words);
            words
        });
        Some(Self {
            backend: Backend::current(),
            m,
            inverse: u32::MAX / m,
            degree,
            tail,
            reciprocal,
        })
    }

    /// out = the coefficients `range` of ab, for a b in pairs.
    fn product(
        &self,
        (a, b): (&[u32], &[u32]),
        range: Range<usize>,
        pairs: &mut Vec<u32>,
        out: &mut Vec<u32>,
    ) {
        pairs.resize(a.len().div_ceil(2), 0);
        out.resize(range.len().next_multiple_of(TILE), 0);
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            || {
                let (whole, odd) = a.as_chunks::<2>();
                pairs
                    .iter_mut()
                    .zip(whole)
                    .for_each(|(pair, [low, high])| *pair = low | high << 16);
                pairs[whole.len()..].copy_from_slice(odd);
                for (k, out) in range.clone().step_by(TILE).zip(out.as_chunks_mut::<TILE>().0) {
                    // Pair i meets the words from k − 2i on.
                    let (first, end) = (
                        (k + 2 + 2 * MARGIN).saturating_sub(b.len()) / 2,
                        pairs.len().min((k + TILE) / 2 + 1),
                    );
                    *out = match first < end {
                        true => self
                            .backend
                            .pair_sums(&pairs[first..end], &b[..MARGIN + k - 2 * first + TILE]),
                        false => [0; TILE],
                    };
                }
                let (m, inverse) = (self.m, u64::from(self.inverse));
                for sum in out.iter_mut() {
                    let rest = sum
                        .wrapping_sub((((u64::from(*sum) * inverse) >> 32) as u32).wrapping_mul(m));
                    *sum = normalise(rest, m);
                }
            },
        );
        out.truncate(range.len());
    }

    /// Of the dividend, which has n to 2n coefficients.
    fn remainder(
        &self,
        Scratch { factor: folded, dividend, quotient, pairs }: &mut Scratch,
        out: &mut [u64],
    ) {
        let (n, m, (low, high)) = (self.degree, self.m, dividend.split_at(self.degree));
        self.product((high, &self.reciprocal), n - 1..n - 1 + high.len(), pairs, quotient);
        self.product((quotient, &self.tail), 0..n, pairs, folded);
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            || {
                out.iter_mut()
                    .zip(low)
                    .zip(&*folded)
                    .for_each(|((out, low), folded)| *out = normalise(low + folded, m).into())
            },
        );
    }

    /// out = ab, where either factor may be short.
    pub fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        SCRATCH.with_borrow_mut(|scratch| {
            let Scratch { factor, dividend, quotient: narrow, pairs } = scratch;
            pair_up(b.iter().map(|&c| c as u32), factor);
            narrow.clear();
            narrow.extend(a.iter().map(|&c| c as u32));
            self.product(
                (narrow, factor),
                0..self.degree.max(a.len() + b.len() - 1),
                pairs,
                dividend,
            );
            self.remainder(scratch, out);
        });
    }

    /// out = c mod M, for n to 2n coefficients.
    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        SCRATCH.with_borrow_mut(|scratch| {
            scratch.dividend.clear();
            scratch.dividend.extend(c.iter().map(|&c| c as u32));
            self.remainder(scratch, out);
        });
    }

    /// a ← a + b, or a − b.
    pub fn add(&self, a: &mut [u64], b: &[u64], subtract: bool) {
        let m = self.m;
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            move || {
                for (a, &b) in a.iter_mut().zip(b) {
                    *a = normalise(*a as u32 + if subtract { m - b as u32 } else { b as u32 }, m)
                        .into();
                }
            },
        );
    }
}
