//! The ring (Z/m)[z]/(M) for a small m, where a whole schoolbook product fits 32-bit lanes unreduced.
//! It reduces mod M by Barrett's method, as [`crate::ntt::Barrett`] does.

use crate::simd::{Backend, TILE};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// Room for the coefficients of a product of degree 200 or so, without an allocation.
type Coefficients = SmallVec<[u32; 256]>;

/// A polynomial, as the words (c_k, c_(k−1)), between margins of zeros.
struct Paired(Coefficients);

impl Paired {
    const MARGIN: usize = TILE;

    #[inline(always)]
    fn new(c: &[u32]) -> Self {
        let mut words: Coefficients = smallvec![0; c.len() + 1 + 2 * Self::MARGIN];
        words[Self::MARGIN..][..c.len()].copy_from_slice(c);
        words[Self::MARGIN + 1..].iter_mut().zip(c).for_each(|(word, c)| *word |= c << 16);
        Self(words)
    }

    fn len(&self) -> usize {
        self.0.len() - 2 * Self::MARGIN
    }
}

pub(crate) struct SmallRing {
    backend: Backend,
    m: u32,
    /// ⌊(2^32 − 1)/m⌋
    inverse: u32,
    degree: usize,
    /// z^n − M, and ⌊z^(2n−1)/M⌋.
    tail: Paired,
    reciprocal: Paired,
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
        let (tail, reciprocal) = (Paired::new(&tail[..used]), Paired::new(&reciprocal));
        Some(Self {
            backend: Backend::current(),
            m,
            inverse: u32::MAX / m,
            degree,
            tail,
            reciprocal,
        })
    }

    /// From a < 2m to a < m. Where the difference wraps around, a is the smaller.
    #[inline(always)]
    fn normalise(&self, a: u32) -> u32 {
        a.min(a.wrapping_sub(self.m))
    }

    /// The coefficients `range` of ab.
    #[inline(always)]
    fn product(&self, a: &[u32], b: &Paired, range: Range<usize>) -> Coefficients {
        let mut pairs: Coefficients = smallvec![0; a.len().div_ceil(2)];
        let (whole, odd) = a.as_chunks::<2>();
        pairs.iter_mut().zip(whole).for_each(|(pair, [low, high])| *pair = low | high << 16);
        pairs[whole.len()..].copy_from_slice(odd);
        let mut out: Coefficients = smallvec![0; range.len().next_multiple_of(TILE)];
        for (k, out) in range.clone().step_by(TILE).zip(out.as_chunks_mut::<TILE>().0) {
            // Pair i meets the words from k − 2i on.
            let (first, end) =
                ((k + 2).saturating_sub(b.len()) / 2, pairs.len().min((k + TILE) / 2 + 1));
            let words = &b.0[..];
            *out = self.backend.pair_sums(
                (first..end).map(|i| (pairs[i], &words[Paired::MARGIN + k - 2 * i..][..TILE])),
            );
            for sum in out {
                let quotient = ((u64::from(*sum) * u64::from(self.inverse)) >> 32) as u32;
                *sum = self.normalise(sum.wrapping_sub(quotient.wrapping_mul(self.m)));
            }
        }
        out.truncate(range.len());
        out
    }

    #[inline(always)]
    fn narrowed(a: &[u64], len: usize) -> Coefficients {
        let mut out: Coefficients = smallvec![0; len];
        out.iter_mut().zip(a).for_each(|(out, &a)| *out = a as u32);
        out
    }

    /// For c of n to 2n coefficients.
    #[inline(always)]
    fn remainder(&self, c: &[u32], out: &mut [u64]) {
        let (n, (low, high)) = (self.degree, c.split_at(self.degree));
        let quotient = self.product(high, &self.reciprocal, n - 1..n - 1 + high.len());
        for ((out, low), folded) in
            out.iter_mut().zip(low).zip(&self.product(&quotient, &self.tail, 0..n)[..])
        {
            *out = self.normalise(low + folded).into();
        }
    }

    /// out = ab, where either factor may be short.
    pub fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        self.backend.vectorise(
            #[inline(always)]
            || {
                let (len, b) = (a.len() + b.len() - 1, Paired::new(&Self::narrowed(b, b.len())));
                self.remainder(
                    &self.product(&Self::narrowed(a, a.len()), &b, 0..len.max(self.degree)),
                    out,
                );
            },
        );
    }

    /// out = c mod M, for at most 2n coefficients.
    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        self.backend.vectorise(
            #[inline(always)]
            || self.remainder(&Self::narrowed(c, c.len().max(self.degree)), out),
        );
    }

    /// a ← a + b, or a − b.
    pub fn add(&self, a: &mut [u64], b: &[u64], subtract: bool) {
        self.backend.vectorise(
            #[inline(always)]
            || {
                for (a, &b) in a.iter_mut().zip(b) {
                    *a = self
                        .normalise(*a as u32 + if subtract { self.m - b as u32 } else { b as u32 })
                        .into();
                }
            },
        );
    }
}
