//! Z_q mod p^k, as (Z/p^k)[z]/(M).

use super::integers::{Integers, Vector};
use crate::field::SmallRing;
use crate::ntt::Barrett;
use num_bigint::BigUint;

/// Nearly all the products of a lift have only a few digits.
enum Products {
    Small(Box<SmallRing>),
    Large(Box<Barrett>),
}

/// Elements have n coefficients, where n is the degree of M.
pub(super) struct Level {
    pub integers: Integers,
    pub degree: usize,
    /// M, with its leading 1.
    pub modulus: Vector,
    products: Products,
    /// The number 1.
    unit: Vector,
}

impl Level {
    /// From the n lower coefficients of M.
    pub fn new(integers: Integers, low: &[u64]) -> Self {
        let (degree, unit) = (integers.len(low), integers.pack_signed([1]));
        let modulus = [low, &unit].concat();
        let small = u64::try_from(&integers.modulus).ok().and_then(|m| SmallRing::new(m, low));
        let products = small.map(|ring| Products::Small(ring.into())).unwrap_or_else(|| {
            let top_down = integers.reversed(&modulus[integers.stride()..]);
            let reciprocal = integers.reversed(&integers.inverse_series(&top_down));
            Products::Large(
                Barrett::new(&integers.bases, &integers.neg(&modulus), &reciprocal, degree).into(),
            )
        });
        Self { integers, degree, modulus, products, unit }
    }

    pub fn one(&self) -> Vector {
        self.integers.add(self.integers.zeros(self.degree), &self.unit)
    }

    /// ab, where either may be short.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vector {
        let mut out = self.integers.zeros(self.degree);
        match &self.products {
            Products::Small(ring) => ring.dot(&[[a, b]], &mut out),
            Products::Large(barrett) => barrett.multiply(a, b, &mut out),
        }
        out
    }

    /// For an exponent above 0.
    pub fn pow(&self, a: &[u64], exponent: u64) -> Vector {
        (0..exponent.ilog2()).rev().fold(a.to_vec(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// 1, a, a², …: at least two of them.
    pub fn powers(&self, a: &[u64], count: usize) -> Vec<Vector> {
        let mut powers = vec![self.one(), a.to_vec()];
        for k in 2..count {
            powers.push(self.mul(&powers[k / 2], &powers[k - k / 2]));
        }
        powers
    }

    /// Σ rows[i][k] x^i terms[k].
    pub fn evaluate(&self, rows: &[Vector], x: &[u64], terms: &[Vector]) -> Vector {
        let parts = self.integers.combine(rows, terms).into_iter().rev();
        parts
            .reduce(|value, part| self.integers.add(self.mul(&value, x), &part))
            .unwrap_or_default()
    }

    /// z^shift · a(z^p) mod M, for a of any length.
    pub fn substitute(&self, a: &[u64], shift: usize) -> Vector {
        let (z, block) = (&self.integers, self.degree * self.integers.stride());
        let mut spread = z.zeros((shift + (z.len(a) - 1) * z.p as usize + 1).max(2 * self.degree));
        let places = spread[shift * z.stride()..].chunks_mut(z.p as usize * z.stride());
        places
            .zip(a.chunks(z.stride()))
            .for_each(|(place, c)| place.iter_mut().zip(c).for_each(|(out, &limb)| *out = limb));
        let mut remainder = z.zeros(self.degree);
        while spread.len() > block {
            let start = spread.len().saturating_sub(2 * block);
            match &self.products {
                Products::Small(ring) => ring.reduce(&spread[start..], &mut remainder),
                Products::Large(barrett) => {
                    barrett.multiply(&spread[start..], &self.unit, &mut remainder)
                }
            }
            spread.truncate(start);
            spread.extend(&remainder);
        }
        spread
    }

    /// σa. The roots of M are roots of unity, so σ sends z to z^p.
    pub fn frobenius(&self, a: &[u64]) -> Vector {
        self.substitute(a, 0)
    }

    /// M′.
    pub fn derivative(&self) -> Vector {
        self.integers
            .pack(self.integers.unpack(&self.modulus).zip(0u32..).skip(1).map(|(c, k)| c * k))
    }

    /// The trace down to Z/p^k, which by Euler's formula is the top coefficient of aM′.
    pub fn trace(&self, a: &[u64]) -> BigUint {
        self.integers.unpack(&self.mul(a, &self.derivative())).next_back().unwrap_or_default()
    }
}
