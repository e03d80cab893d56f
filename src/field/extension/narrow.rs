//! Extensions of a small odd prime field, where a whole product fits 32-bit lanes unreduced.

use super::{Arithmetic, high_powers, transform_product};
use crate::field::{Coordinates, Size};
use crate::integer::word;
use crate::ntt::Bases;
use crate::simd::Backend;
use num_bigint::BigUint;
use std::ops::Range;

/// Output coefficients that are summed together, in two vector registers.
const TILE: usize = 16;
type Tile = [u32; TILE];

pub(super) struct Narrow {
    backend: Backend,
    p: u32,
    /// ⌊2^32/p⌋
    reciprocal: u32,
    degree: usize,
    /// For each tile of coefficients, its values in z^n, z^(n+1), … mod m.
    folding: Vec<Vec<Tile>>,
    bases: Bases,
}

impl Narrow {
    /// A sum has at most n terms below p², so this needs np² < 2^32.
    pub fn new(backend: Backend, size: &Size, modulus: &[BigUint]) -> Option<Self> {
        let (p, degree) = (u32::try_from(&size.p).ok()?, size.degree);
        p.checked_mul(p)?.checked_mul(degree as u32)?;
        let low = modulus[..degree].iter().map(|c| (p - word::reduce(c, p.into()) as u32) % p);
        let rows = high_powers(low.collect(), 0, |x, y, z| (x + y * z) % p);
        let tile = |row: &Vec<u32>, start: usize| -> Tile {
            std::array::from_fn(|i| row.get(start + i).copied().unwrap_or(0))
        };
        let tiles = |start| rows.iter().map(|row| tile(row, start)).collect();
        Some(Self {
            backend,
            p,
            reciprocal: u32::MAX / p,
            degree,
            folding: (0..degree).step_by(TILE).map(tiles).collect(),
            bases: Bases::new(backend, size.p.clone(), 1u8.into(), 1),
        })
    }

    /// From a < 2p to a < p. Where the difference wraps around, a is the smaller.
    #[inline(always)]
    fn normalise(&self, a: u32) -> u32 {
        a.min(a.wrapping_sub(self.p))
    }

    /// Σ a · b over the terms, added to `sums` and reduced mod p.
    #[inline(always)]
    fn accumulate<'a>(
        &self,
        mut sums: Tile,
        terms: impl Iterator<Item = (u32, &'a [u32])>,
    ) -> Tile {
        for (a, b) in terms {
            for (sum, &b) in sums.iter_mut().zip(&b[..TILE]) {
                *sum = sum.wrapping_add(a.wrapping_mul(b));
            }
        }
        for sum in &mut sums {
            let quotient = ((u64::from(*sum) * u64::from(self.reciprocal)) >> 32) as u32;
            *sum = self.normalise(sum.wrapping_sub(quotient.wrapping_mul(self.p)));
        }
        sums
    }

    /// `product` has reduced coefficients, and a tile of room after the first n.
    #[inline(always)]
    fn fold(&self, product: &[u32], out: &mut [u64]) {
        let high = &product[self.degree..];
        for ((out, low), rows) in out.chunks_mut(TILE).zip(product.as_chunks().0).zip(&self.folding)
        {
            let sums = self.accumulate(*low, high.iter().zip(rows).map(|(&a, b)| (a, &b[..])));
            out.iter_mut().zip(sums).for_each(|(out, sum)| *out = sum.into());
        }
    }
}

impl Arithmetic for Narrow {
    fn words(&self) -> usize {
        self.degree
    }

    fn encode(&self, coordinates: &[BigUint], out: &mut [u64]) {
        out.iter_mut().zip(coordinates).for_each(|(out, c)| *out = word::reduce(c, self.p.into()));
    }

    fn decode(&self, a: &[u64]) -> Coordinates {
        a.iter().map(|&c| c.into()).collect()
    }

    fn add(&self, a: &mut [u64], b: &[u64]) {
        self.backend.vectorise(
            #[inline(always)]
            || a.iter_mut().zip(b).for_each(|(a, b)| *a = self.normalise((*a + b) as u32).into()),
        );
    }

    fn sub(&self, a: &mut [u64], b: &[u64]) {
        let p = u64::from(self.p);
        self.backend.vectorise(
            #[inline(always)]
            || {
                a.iter_mut()
                    .zip(b)
                    .for_each(|(a, b)| *a = self.normalise((*a + p - b) as u32).into())
            },
        );
    }

    fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let n = self.degree;
        let mut memory = vec![0u32; 2 * n + 2 * TILE + (2 * n).next_multiple_of(TILE)];
        self.backend.vectorise(
            #[inline(always)]
            || {
                let (narrow_a, rest) = memory.split_at_mut(n);
                let (padded, product) = rest.split_at_mut(n + 2 * TILE);
                narrow_a.iter_mut().zip(a).for_each(|(out, &a)| *out = a as u32);
                padded[TILE..].iter_mut().zip(b).for_each(|(out, &b)| *out = b as u32);
                for (k, out) in (0usize..).step_by(TILE).zip(product.as_chunks_mut().0) {
                    // a[i] meets b[k − i], b[k − i + 1], …, which start at padded[k + TILE − i].
                    let (first, end) = ((k + 1).saturating_sub(n), n.min(k + TILE));
                    let facing = padded[k + TILE + 1 - end..k + 2 * TILE - first].windows(TILE);
                    let terms = narrow_a[first..end].iter().copied().zip(facing.rev());
                    *out = self.accumulate([0; TILE], terms);
                }
                self.fold(product, out);
            },
        );
    }

    fn product_words(&self) -> usize {
        2 * self.degree - 1
    }

    fn reduce(&self, product: &[u64], out: &mut [u64]) {
        let product: Vec<u32> = product.iter().map(|&c| c as u32).chain([0; TILE]).collect();
        self.backend.vectorise(
            #[inline(always)]
            || self.fold(&product, out),
        );
    }

    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64> {
        transform_product(&self.bases, 1, [a, b], range)
    }
}
