//! Z_q mod p^k, as (Z/p^k)[z]/(M).

use super::integers::{Integers, Vector};
use crate::field::SmallRing;
use crate::ntt::{Barrett, Fixed};
use num_bigint::BigUint;
use std::sync::OnceLock;

/// Nearly all the products of a lift have only a few digits.
enum Products {
    Small(Box<SmallRing>),
    Large(Box<Barrett>),
}

/// The factors b₀, b₁, … of the map Σ zⁱ aᵢ(z^p) ↦ Σ bᵢ aᵢ(z), in the form that a level's products take.
#[derive(Default)]
pub(super) struct Weights {
    small: Vec<Vector>,
    large: Vec<Fixed>,
}

/// Elements have n coefficients, where n is the degree of M.
pub(super) struct Level {
    pub integers: Integers,
    pub degree: usize,
    /// M, with its leading 1.
    pub modulus: Vector,
    /// ⌊z^(2n−1)/M⌋.
    reciprocal: OnceLock<Vector>,
    products: OnceLock<Products>,
    derivative: OnceLock<Vector>,
    /// The number 1.
    unit: Vector,
}

impl Level {
    /// From the n lower coefficients of M.
    pub fn new(integers: Integers, low: &[u64]) -> Self {
        let (degree, unit) = (integers.len(low), integers.pack_signed([1]));
        let modulus = [low, &unit].concat();
        let (reciprocal, products, derivative) = Default::default();
        Self { integers, degree, modulus, reciprocal, products, derivative, unit }
    }

    /// The same ring with fewer digits.
    pub fn truncated(&self, precision: usize) -> Self {
        let (from, z) = (&self.integers, Integers::new(self.integers.p, precision));
        let reciprocal = self.reciprocal.get().map(|known| z.reduce(from, known));
        let low = z.reduce(from, &self.modulus[from.part(0..self.degree)]);
        Self {
            reciprocal: reciprocal.map_or_else(OnceLock::new, OnceLock::from),
            ..Self::new(z, &low)
        }
    }

    fn products(&self) -> &Products {
        let Self { integers: z, degree, modulus, .. } = self;
        self.products.get_or_init(|| {
            let low = &modulus[z.part(0..*degree)];
            let small = u64::try_from(&z.modulus).ok().and_then(|m| SmallRing::new(m, low));
            small.map(|ring| Products::Small(ring.into())).unwrap_or_else(|| {
                let divide = || z.reversed(&z.inverse_series(&z.reversed(&modulus[z.stride()..])));
                let reciprocal = self.reciprocal.get_or_init(divide);
                Products::Large(
                    Barrett::new(&z.convolver, &z.neg(modulus), reciprocal, *degree).into(),
                )
            })
        })
    }

    pub fn one(&self) -> Vector {
        self.integers.add(self.integers.zeros(self.degree), &self.unit)
    }

    /// ab, where either may be short.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vector {
        let mut out = self.integers.zeros(self.degree);
        for (a, b) in [(a, b), (b, a)] {
            if let Ok(c) = u32::try_from(a[0])
                && a[1..].iter().all(|&limb| limb == 0)
            {
                return self.integers.add_multiple(out, c, b);
            }
        }
        match self.products() {
            Products::Small(ring) => ring.dot(&[[a, b]], &mut out),
            Products::Large(barrett) => barrett.multiply(a, b, &mut out),
        }
        out
    }

    /// ca.
    pub fn multiple(&self, c: u32, a: &[u64]) -> Vector {
        self.integers.add_multiple(self.integers.zeros(self.degree), c, a)
    }

    pub fn weights(&self, factors: impl Iterator<Item = Vector>) -> Weights {
        let trimmed = |mut b: Vector| {
            b.truncate(b.iter().rposition(|&c| c != 0).unwrap_or(0) + 1);
            b
        };
        match self.products() {
            Products::Small(_) => {
                Weights { small: factors.map(trimmed).collect(), large: Vec::new() }
            }
            Products::Large(barrett) => {
                Weights { small: Vec::new(), large: factors.map(|b| barrett.fix(&b)).collect() }
            }
        }
    }

    /// Σ bᵢ aᵢ(z), where a = Σ zⁱ aᵢ(z^p). However large p is, that takes about as long as one product.
    pub fn weigh(&self, Weights { small, large }: &Weights, a: &[u64]) -> Vector {
        let (z, p) = (&self.integers, self.integers.p as usize);
        let mut sum = z.zeros(self.degree);
        match self.products() {
            Products::Small(ring) => {
                let (mut sections, mut ends) = (Vec::with_capacity(a.len()), vec![0]);
                for i in 0..small.len() {
                    sections.extend(a[i..].iter().step_by(p));
                    ends.push(sections.len());
                }
                let pairs =
                    ends.windows(2).zip(small).map(|(end, b)| [&sections[end[0]..end[1]], b]);
                ring.dot(&pairs.collect::<Vec<_>>(), &mut sum);
            }
            Products::Large(barrett) => {
                let section = |i: usize| {
                    let mut section = z.zeros(self.degree);
                    let terms = a.chunks(z.stride()).skip(i).step_by(p).flatten();
                    section.iter_mut().zip(terms).for_each(|(out, &limb)| *out = limb);
                    section
                };
                let (most, mut part) = (barrett.most_products(), sum.clone());
                for (k, b) in large.chunks(most).enumerate() {
                    let a: Vec<_> = (k * most..k * most + b.len()).map(section).collect();
                    barrett.dot(&a, b, &mut part);
                    sum = z.add(sum, &part);
                }
            }
        }
        sum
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
            match self.products() {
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
    pub fn derivative(&self) -> &Vector {
        let (z, terms) = (&self.integers, self.modulus.chunks(self.integers.stride()).zip(0..));
        let term = |(c, k)| z.add_multiple(z.zeros(1), k, c);
        self.derivative.get_or_init(|| terms.skip(1).flat_map(term).collect())
    }

    /// The trace down to Z/p^k, which by Euler's formula is the top coefficient of aM′.
    pub fn trace(&self, a: &[u64]) -> BigUint {
        self.integers.unpack(&self.mul(a, self.derivative())).next_back().unwrap_or_default()
    }
}
