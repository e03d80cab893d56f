//! A set of transform primes that is large enough for products modulo P.

use super::crt::Conversions;
use super::points::{Folding, Points};
use super::residues::Residues;
use crate::integer::word;
use crate::ntt::transform::plane::Plane;
use crate::ntt::transform::primes::Prime;
use crate::simd::{Backend, Lanes};
use num_bigint::BigUint;
use std::sync::Arc;

/// The modulus P.
///
/// Numbers are `stride` limbs each and lie below P. Every product comes out multiplied by
/// `factor`: the inverse of the Montgomery radix for a field that has one, and otherwise 1.
#[derive(Clone)]
pub(in crate::ntt) struct Modulus {
    pub value: BigUint,
    pub factor: BigUint,
    pub stride: usize,
}

/// The primes m₁ … m_K, with product M.
pub(crate) struct Basis {
    pub(in crate::ntt) backend: Backend,
    /// That of each plane.
    pub(in crate::ntt) primes: Vec<Arc<Prime>>,
    /// (M/mᵢ)⁻¹ mod mᵢ, times R to make up for a product's division by it.
    pub(in crate::ntt) weights: Vec<u64>,
    pub(in crate::ntt) conversions: Conversions,
    /// The limbs of one coefficient.
    pub(in crate::ntt) stride: usize,
    /// If the coefficients are polynomials themselves, the changes of base go through here.
    pub(super) extended: Option<Box<Extended>>,
}

pub(super) struct Extended {
    pub points: Points,
    /// For single coordinates.
    pub scalars: Basis,
}

impl Basis {
    pub(in crate::ntt) fn new<S: Lanes>(
        _: S,
        backend: Backend,
        of: &Modulus,
        count: usize,
    ) -> Self {
        let primes = Prime::first::<S>(backend, count);
        let weight = |prime: &Arc<Prime>| {
            let m = prime.value;
            let others = primes.iter().map(|other| other.value).filter(|&other| other != m);
            let cofactor = others.fold(1, |product, other| word::mul(product, other, m));
            prime.constant::<S>(prime.times_radix::<S>(word::inverse(cofactor, m)))
        };
        Self {
            backend,
            weights: primes.iter().map(weight).collect(),
            conversions: Conversions::new::<S>(&primes, &of.value, &of.factor),
            stride: of.stride,
            primes,
            extended: None,
        }
    }

    /// The same primes, for coefficients that are polynomials.
    pub(in crate::ntt) fn extended<S: Lanes>(self, _: S, folding: &Folding) -> Self {
        fn repeated<T: Clone>(values: &[T], times: usize) -> Vec<T> {
            values.iter().flat_map(|value| std::iter::repeat_n(value.clone(), times)).collect()
        }
        let points = 2 * folding.degree() - 1;
        Self {
            backend: self.backend,
            primes: repeated(&self.primes, points),
            weights: repeated(&self.weights, points),
            conversions: self.conversions.clone(),
            stride: self.stride * folding.degree(),
            extended: Some(Box::new(Extended {
                points: Points::new::<S>(self.backend, &self.primes, folding),
                scalars: self,
            })),
        }
    }

    pub(in crate::ntt) fn zeroed(&self, len: usize) -> Residues {
        Residues::zeroed(self.primes.len(), len)
    }

    /// The bytes that one coefficient takes as residues.
    pub fn coefficient_bytes(&self) -> usize {
        self.primes.len() * size_of::<u64>()
    }

    #[inline(always)]
    pub(in crate::ntt) fn planes<S: Lanes>(
        &self,
        s: S,
    ) -> impl Iterator<Item = (usize, Plane<'_, S>)> {
        (0..self.primes.len()).map(
            #[inline(always)]
            move |i| (i, self.plane(s, i)),
        )
    }

    #[inline(always)]
    pub(in crate::ntt) fn plane<S: Lanes>(&self, s: S, i: usize) -> Plane<'_, S> {
        Plane { s, prime: &self.primes[i], weight: self.weights[i] }
    }
}
