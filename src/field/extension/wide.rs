//! Extensions of any odd prime field: each coordinate is an element of [`Prime`].

use super::{Arithmetic, high_powers, transform_product};
use crate::field::{Coordinates, Field, Packing, Prime, Ring, Size};
use num_bigint::BigUint;
use smallvec::SmallVec;
use std::ops::Range;

pub(super) struct Wide<const N: usize> {
    base: Prime<N>,
    /// For each i, the coefficients of z^i in z^n, z^(n+1), … mod m.
    folding: Vec<Vec<[u64; N]>>,
}

impl<const N: usize> Wide<N> {
    pub fn new(size: &Size, modulus: &[BigUint]) -> Self {
        let base = Prime::<N>::new(size.p.clone());
        let low = modulus[..size.degree].chunks(1).map(|c| base.neg(&base.element(c))).collect();
        let rows: Vec<_> = high_powers(low, base.zero(), |x, y, z| base.add(x, &base.mul(y, z)))
            .take(size.degree - 1)
            .collect();
        let folding = (0..size.degree).map(|i| rows.iter().map(|row| row[i]).collect()).collect();
        Self { base, folding }
    }

    #[inline]
    fn each(a: &mut [u64], b: &[u64], operation: impl Fn(&[u64; N], &[u64; N]) -> [u64; N]) {
        for (a, b) in a.as_chunks_mut().0.iter_mut().zip(b.as_chunks().0) {
            *a = operation(a, b);
        }
    }

    /// Σ a[i] b[i], or with b read backwards. A lazy sum has a fixed cost, which few terms do not repay.
    #[inline(always)]
    fn sum(&self, a: &[[u64; N]], b: &[[u64; N]], backwards: bool) -> [u64; N] {
        let pair = |i: usize| (&a[i], &b[if backwards { a.len() - 1 - i } else { i }]);
        match a.len() {
            1 => self.base.mul(&a[0], &b[0]),
            2 if N <= 4 => self.base.short_dot([pair(0), pair(1)]),
            3 if N <= 4 => self.base.short_dot([pair(0), pair(1), pair(2)]),
            len => self.base.dot((0..len).map(pair)),
        }
    }
}

impl<const N: usize> Arithmetic for Wide<N> {
    fn words(&self) -> usize {
        self.folding.len() * N
    }

    fn encode(&self, coordinates: &[BigUint], out: &mut [u64]) {
        for (out, c) in out.as_chunks_mut().0.iter_mut().zip(coordinates.chunks(1)) {
            *out = self.base.element(c);
        }
    }

    fn decode(&self, a: &[u64]) -> Coordinates {
        a.as_chunks().0.iter().flat_map(|c| self.base.coordinates(c)).collect()
    }

    fn add(&self, a: &mut [u64], b: &[u64]) {
        Self::each(a, b, |a, b| self.base.add(a, b));
    }

    fn sub(&self, a: &mut [u64], b: &[u64]) {
        Self::each(a, b, |a, b| self.base.sub(a, b));
    }

    fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let (a, b, n) = (a.as_chunks::<N>().0, b.as_chunks::<N>().0, self.folding.len());
        let mut product = SmallVec::<[[u64; N]; 8]>::from_elem([0; N], 2 * n - 1);
        for (k, out) in product.iter_mut().enumerate() {
            let terms = (k + 1).saturating_sub(n)..n.min(k + 1);
            *out = self.sum(&a[terms.clone()], &b[terms], true);
        }
        self.reduce(product.as_flattened(), out);
    }

    /// Each pair of coordinates gets one lazy sum, and the whole is reduced mod m once.
    fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        let n = self.folding.len();
        let mut product = SmallVec::<[[u64; N]; 8]>::from_elem([0; N], 2 * n - 1);
        for i in 0..n {
            for j in 0..n {
                let terms = pairs.iter().map(|[a, b]| (&a.as_chunks().0[i], &b.as_chunks().0[j]));
                product[i + j] = self.base.add(&product[i + j], &self.base.dot(terms));
            }
        }
        self.reduce(product.as_flattened(), out);
    }

    fn product_words(&self) -> usize {
        2 * self.words() - N
    }

    fn reduce(&self, product: &[u64], out: &mut [u64]) {
        let (low, high) = product.as_chunks::<N>().0.split_at(self.folding.len());
        for ((out, low), folding) in out.as_chunks_mut().0.iter_mut().zip(low).zip(&self.folding) {
            *out = self.base.add(low, &self.sum(high, folding, false));
        }
    }

    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64> {
        transform_product(self.base.bases(), N, [a, b], range)
    }
}
