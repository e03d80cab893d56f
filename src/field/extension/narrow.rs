//! Extensions of a small odd prime field: a word for each coordinate, and products in a [`SmallRing`].

use super::{Arithmetic, transform_product};
use crate::field::{Coordinates, Size, SmallRing};
use crate::integer::word;
use crate::ntt::Bases;
use crate::simd::Backend;
use num_bigint::BigUint;
use std::ops::Range;

pub(super) struct Narrow {
    p: u64,
    degree: usize,
    ring: SmallRing,
    bases: Bases,
}

impl Narrow {
    /// `None` if p is too large.
    pub fn new(size: &Size, modulus: &[BigUint]) -> Option<Self> {
        let (p, degree) = (size.small_p(), size.degree);
        let low: Vec<u64> = modulus[..degree].iter().map(|c| word::reduce(c, p)).collect();
        let ring = SmallRing::new(p, &low)?;
        Some(Self {
            p,
            degree,
            ring,
            bases: Bases::new(Backend::current(), size.p.clone(), 1u8.into(), 1),
        })
    }
}

impl Arithmetic for Narrow {
    fn words(&self) -> usize {
        self.degree
    }

    fn encode(&self, coordinates: &[BigUint], out: &mut [u64]) {
        out.iter_mut().zip(coordinates).for_each(|(out, c)| *out = word::reduce(c, self.p));
    }

    fn decode(&self, a: &[u64]) -> Coordinates {
        a.iter().map(|&c| c.into()).collect()
    }

    fn add(&self, a: &mut [u64], b: &[u64]) {
        self.ring.add(a, b, false);
    }

    fn sub(&self, a: &mut [u64], b: &[u64]) {
        self.ring.add(a, b, true);
    }

    fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        self.ring.mul(a, b, out);
    }

    fn product_words(&self) -> usize {
        2 * self.degree - 1
    }

    fn reduce(&self, product: &[u64], out: &mut [u64]) {
        self.ring.reduce(product, out);
    }

    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64> {
        transform_product(&self.bases, 1, [a, b], range)
    }
}
