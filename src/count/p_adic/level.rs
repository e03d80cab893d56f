//! Arithmetic in Z_q to k digits: the ring of polynomials in z over Z/p^k, modulo M(z).
//!
//! M is monic of degree n, and mod p it is the polynomial that defines the field F_q, for q = pⁿ. So
//! the level with one digit is the field itself. An element is a [`Vector`] of its n coefficients.
//! Sums need no reduction mod M, so they are left to [`Integers`].
//!
//! Z_q is the ring of characteristic 0 that is F_q modulo p, and a *digit* is one in base p. A [`Level`] is Z_q to one
//! number of digits. A *limb* is one 64-bit word of a coefficient.

use super::integers::{Integers, Vector};
use crate::field::SmallRing;
use crate::ntt::{Barrett, Fixed};
use num_bigint::BigUint;
use std::sync::OnceLock;

/// How a level multiplies.
enum Products {
    /// On narrow vector lanes, if p^k is small enough. Nearly all the products of a lift are such.
    Small(Box<SmallRing>),
    /// By transforms, with Barrett's reduction mod M.
    Large(Box<Barrett>),
}

/// The factors b₀, b₁, … that [`Level::weigh`] takes, prepared for a level's kind of [`Products`].
/// The list for the other kind is empty.
#[derive(Default)]
pub(super) struct Weights {
    small: Vec<Vector>,
    large: Vec<Fixed>,
}

/// Z_q mod p^k. What it derives from M is computed when it is first needed.
pub(super) struct Level {
    /// Z/p^k.
    pub integers: Integers,
    /// n.
    pub degree: usize,
    /// M, with its leading 1.
    pub modulus: Vector,
    /// ⌊z^(2n−1)/M⌋, for Barrett's reduction.
    reciprocal: OnceLock<Vector>,
    products: OnceLock<Products>,
    /// M′.
    derivative: OnceLock<Vector>,
    /// The number 1, as a single coefficient.
    short_one: Vector,
}

impl Level {
    /// From the coefficients of M without its leading 1.
    pub fn new(integers: Integers, lower_terms: &[u64]) -> Self {
        let short_one = integers.pack_signed([1]);
        Self {
            degree: integers.len(lower_terms),
            modulus: [lower_terms, &short_one].concat(),
            reciprocal: OnceLock::new(),
            products: OnceLock::new(),
            derivative: OnceLock::new(),
            short_one,
            integers,
        }
    }

    /// The same ring with fewer digits. It inherits the reciprocal of M, if that is known.
    pub fn truncated(&self, precision: usize) -> Self {
        let integers = Integers::new(self.integers.p, precision);
        let reciprocal = match self.reciprocal.get() {
            Some(known) => OnceLock::from(integers.convert(&self.integers, known)),
            None => OnceLock::new(),
        };
        let lower_terms = integers.convert(&self.integers, self.lower_terms());
        Self { reciprocal, ..Self::new(integers, &lower_terms) }
    }

    /// M without its leading 1.
    fn lower_terms(&self) -> &[u64] {
        &self.modulus[self.integers.limb_range(0..self.degree)]
    }

    fn products(&self) -> &Products {
        self.products.get_or_init(|| {
            let integers = &self.integers;
            if let Ok(word) = u64::try_from(&integers.modulus)
                && let Some(ring) = SmallRing::new(word, self.lower_terms())
            {
                return Products::Small(ring.into());
            }
            let minus_m = integers.neg(&self.modulus);
            let barrett =
                Barrett::new(&integers.convolver, &minus_m, self.reciprocal(), self.degree);
            Products::Large(barrett.into())
        })
    }

    /// ⌊z^(2n−1)/M⌋. Read from the top, it is the series 1/M, with M read from the top too.
    fn reciprocal(&self) -> &Vector {
        let integers = &self.integers;
        self.reciprocal.get_or_init(|| {
            let top_n_terms = integers.reversed(&self.modulus[integers.stride()..]);
            integers.reversed(&integers.inverse_series(&top_n_terms))
        })
    }

    fn zero(&self) -> Vector {
        self.integers.zeros(self.degree)
    }

    pub fn one(&self) -> Vector {
        self.integers.add(self.zero(), &self.short_one)
    }

    /// ab. Either factor may have fewer than n coefficients.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vector {
        if let Some(c) = as_small_constant(a) {
            return self.multiple(c, b);
        }
        if let Some(c) = as_small_constant(b) {
            return self.multiple(c, a);
        }
        let mut out = self.zero();
        match self.products() {
            Products::Small(ring) => ring.dot(&[[a, b]], &mut out),
            Products::Large(barrett) => barrett.multiply(a, b, &mut out),
        }
        out
    }

    /// ca, for an integer c.
    pub fn multiple(&self, c: u32, a: &[u64]) -> Vector {
        self.integers.add_multiple(self.zero(), c, a)
    }

    /// Prepares the factors b₀, b₁, … for [`Self::weigh`].
    pub fn weights(&self, factors: impl Iterator<Item = Vector>) -> Weights {
        let without_top_zeros = |mut b: Vector| {
            let top = b.iter().rposition(|&c| c != 0).unwrap_or(0);
            b.truncate(top + 1);
            b
        };
        match self.products() {
            Products::Small(_) => {
                Weights { small: factors.map(without_top_zeros).collect(), large: Vec::new() }
            }
            Products::Large(barrett) => {
                Weights { small: Vec::new(), large: factors.map(|b| barrett.fix(&b)).collect() }
            }
        }
    }

    /// Σ bᵢ aᵢ(z), for the factors bᵢ in `weights`. With the right factors, this is the inverse of Frobenius.
    ///
    /// The *section* aᵢ has every p-th coefficient of a, from the i-th on, so that a = Σ zⁱ aᵢ(z^p). The sections are
    /// short, and all their products together take about as long as one full product.
    pub fn weigh(&self, weights: &Weights, a: &[u64]) -> Vector {
        match self.products() {
            Products::Small(ring) => self.weigh_small(ring, &weights.small, a),
            Products::Large(barrett) => self.weigh_large(barrett, &weights.large, a),
        }
    }

    /// [`Self::weigh`], where each coefficient is one limb.
    fn weigh_small(&self, ring: &SmallRing, factors: &[Vector], a: &[u64]) -> Vector {
        let p = self.integers.p as usize;
        // The sections one after another: section i lies between `bounds[i]` and `bounds[i + 1]`.
        let mut sections = Vec::with_capacity(a.len());
        let mut bounds = vec![0];
        for i in 0..factors.len() {
            sections.extend(a[i..].iter().step_by(p));
            bounds.push(sections.len());
        }
        let pairs: Vec<[&[u64]; 2]> = (0..factors.len())
            .map(|i| [&sections[bounds[i]..bounds[i + 1]], &factors[i][..]])
            .collect();
        let mut sum = self.zero();
        ring.dot(&pairs, &mut sum);
        sum
    }

    /// [`Self::weigh`] by transforms, which can add up only a limited batch of products at once.
    fn weigh_large(&self, barrett: &Barrett, factors: &[Fixed], a: &[u64]) -> Vector {
        let integers = &self.integers;
        let section = |i: usize| {
            let mut section = self.zero();
            let limbs = a.chunks(integers.stride()).skip(i).step_by(integers.p as usize).flatten();
            section.iter_mut().zip(limbs).for_each(|(out, &limb)| *out = limb);
            section
        };
        let batch_len = barrett.most_products();
        let mut sum = self.zero();
        let mut batch_sum = self.zero();
        for (index, batch) in factors.chunks(batch_len).enumerate() {
            let first = index * batch_len;
            let sections: Vec<_> = (first..first + batch.len()).map(section).collect();
            barrett.dot(&sections, batch, &mut batch_sum);
            sum = integers.add(sum, &batch_sum);
        }
        sum
    }

    /// a^`exponent`, for an exponent above 0.
    pub fn pow(&self, a: &[u64], exponent: u64) -> Vector {
        let mut power = a.to_vec();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.mul(&power, &power);
            if (exponent >> bit) & 1 == 1 {
                power = self.mul(&power, a);
            }
        }
        power
    }

    /// The first `count` ≥ 2 of the powers 1, a, a², ….
    pub fn powers(&self, a: &[u64], count: usize) -> Vec<Vector> {
        let mut powers = vec![self.one(), a.to_vec()];
        for k in 2..count {
            powers.push(self.mul(&powers[k / 2], &powers[k - k / 2]));
        }
        powers
    }

    /// Σ `rows[i][k]` · xⁱ · `terms[k]`, by Horner's rule in x. The entries of the rows are integers.
    pub fn evaluate(&self, rows: &[Vector], x: &[u64], terms: &[Vector]) -> Vector {
        let coefficients = self.integers.combine(rows, terms);
        coefficients
            .into_iter()
            .rev()
            .reduce(|value, coefficient| self.integers.add(self.mul(&value, x), &coefficient))
            .unwrap_or_default()
    }

    /// z^`shift` · a(z^p) mod M, for a polynomial a of any length.
    pub fn substitute_pth_power(&self, a: &[u64], shift: usize) -> Vector {
        let integers = &self.integers;
        let p = integers.p as usize;
        let stride = integers.stride();
        let len = shift + (integers.len(a) - 1) * p + 1;
        let mut spread = integers.zeros(len.max(2 * self.degree));
        let places = spread[shift * stride..].chunks_mut(p * stride);
        for (place, coefficient) in places.zip(a.chunks(stride)) {
            place.iter_mut().zip(coefficient).for_each(|(out, &limb)| *out = limb);
        }
        self.reduce(spread)
    }

    /// a mod M, for at least 2n coefficients. Each round replaces the top 2n by their remainder.
    fn reduce(&self, mut a: Vector) -> Vector {
        let element_limbs = self.degree * self.integers.stride();
        let mut remainder = self.zero();
        while a.len() > element_limbs {
            let start = a.len().saturating_sub(2 * element_limbs);
            let top = &a[start..];
            match self.products() {
                Products::Small(ring) => ring.reduce(top, &mut remainder),
                Products::Large(barrett) => barrett.multiply(top, &self.short_one, &mut remainder),
            }
            a.truncate(start);
            a.extend(&remainder);
        }
        a
    }

    /// The image of a under Frobenius. The roots of M are roots of unity, so z goes to z^p.
    pub fn frobenius(&self, a: &[u64]) -> Vector {
        self.substitute_pth_power(a, 0)
    }

    /// M′.
    pub fn derivative_of_modulus(&self) -> &Vector {
        let integers = &self.integers;
        self.derivative.get_or_init(|| {
            let coefficients = self.modulus.chunks(integers.stride()).skip(1);
            let times_exponent = |(k, c)| integers.add_multiple(integers.zeros(1), k, c);
            (1..).zip(coefficients).flat_map(times_exponent).collect()
        })
    }

    /// The trace down to Z/p^k. By Euler's formula it is the top coefficient of aM′ mod M.
    pub fn trace(&self, a: &[u64]) -> BigUint {
        let product = self.mul(a, self.derivative_of_modulus());
        self.integers.unpack(&product).next_back().unwrap_or_default()
    }
}

/// The value of an element, if it is a constant below 2³².
fn as_small_constant(a: &[u64]) -> Option<u32> {
    let constant = u32::try_from(a[0]).ok()?;
    a[1..].iter().all(|&limb| limb == 0).then_some(constant)
}
