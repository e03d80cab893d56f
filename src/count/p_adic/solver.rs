//! The two problems that each step of Newton's method in Z_q has to solve.
//!
//! Z_q is the ring of characteristic 0 that is the field F_q modulo p. A [`Level`] is Z_q to some number of digits in
//! base p, which is its *precision*.
//!
//! One problem is to invert a unit. The other is the equation δ + pb · τδ + c = 0 for δ, where τ is the
//! inverse of Frobenius. Mod p that equation says δ = −c. Harley's recursion solves it to any
//! precision: it finds the low half of the digits of δ, and what is left of the equation then has the
//! same form, with the high half as its unknown.
//!
//! In this file `low` and `high` are the rings for the two halves of the digits.

use super::integers::Vector;
use super::level::{Level, Weights};
use super::rings::Rings;
use crate::field::Coordinates;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Inversion in the field F_q, on the coordinates of its elements.
pub(super) type Invert<'a> = &'a dyn Fn(&[BigUint]) -> Coordinates;

/// The state of one computation in the rings.
pub(super) struct Solver<'a> {
    pub rings: &'a Rings,
    pub watch: &'a dyn Watch,
    /// For each precision, the last inversion. Each Newton step inverts the same unit as the step
    /// before it, only to more digits, so the low digits are found here.
    pub inverses: BTreeMap<usize, Inversion>,
    invert_in_field: Invert<'a>,
}

pub(super) struct Inversion {
    unit: Vector,
    inverse: Vector,
}

/// The map δ ↦ b · τδ.
struct TwistedProduct<'l> {
    /// The ring that the factors lie in.
    level: &'l Level,
    /// b, bζ, bζ², …, where ζ = τz.
    factors: Vec<Vector>,
    /// The factors, prepared for [`Level::weigh`] at each lower precision that the recursion has come to.
    weights: BTreeMap<usize, Weights>,
}

/// The rings for the low and the high half of some number of digits. The low half may have one more.
pub(super) struct Halves {
    pub low: Arc<Level>,
    pub high: Arc<Level>,
}

impl<'a> Solver<'a> {
    pub fn new(rings: &'a Rings, invert_in_field: Invert<'a>, watch: &'a dyn Watch) -> Self {
        Self { rings, watch, inverses: BTreeMap::new(), invert_in_field }
    }

    /// For a precision of at least 2.
    pub fn halves(&self, precision: usize) -> Halves {
        let low_digits = precision.div_ceil(2);
        Halves { low: self.rings.level(low_digits), high: self.rings.level(precision - low_digits) }
    }

    /// 1/a, for a unit a.
    pub fn inverse(&mut self, level: &Level, a: &[u64]) -> Vector {
        let integers = &level.integers;
        if let Some(last) = self.inverses.get(&integers.precision)
            && last.unit == a
        {
            return last.inverse.clone();
        }
        let inverse = if a == level.one() {
            a.to_vec()
        } else if integers.precision == 1 {
            let in_field: Coordinates = integers.unpack(a).collect();
            integers.pack((self.invert_in_field)(&in_field))
        } else {
            self.inverse_from_low_half(level, a)
        };
        let inversion = Inversion { unit: a.to_vec(), inverse: inverse.clone() };
        self.inverses.insert(integers.precision, inversion);
        inverse
    }

    /// One Newton step. If γ is 1/a to k digits, and 1 − aγ = p^k e, then 1/a is γ + p^k γe.
    fn inverse_from_low_half(&mut self, level: &Level, a: &[u64]) -> Vector {
        let full = &level.integers;
        let Halves { low, high } = self.halves(full.precision);
        let gamma = self.inverse(&low, &low.integers.convert(full, a));
        let product = level.mul(a, &full.convert(&low.integers, &gamma));
        let error = full.add(full.neg(&product), &level.one());
        let e = high.integers.quotient(full, &error, low.integers.precision);
        let gamma_e = high.mul(&high.integers.convert(&low.integers, &gamma), &e);
        full.join(&low.integers, &gamma, &high.integers, &gamma_e)
    }

    /// The δ with δ + pb · τδ + c = 0.
    pub fn solve(&self, level: &Level, b: &[u64], c: Vector) -> Result<Vector, Cancelled> {
        let factors = self.rings.times_powers_of_zeta(level, b.to_vec()).collect();
        let mut b_tau = TwistedProduct { level, factors, weights: BTreeMap::new() };
        self.solve_by_halves(level, &mut b_tau, c)
    }

    /// Harley's recursion. If δ₀ solves the equation to k digits, then δ = δ₀ + p^k δ₁, where δ₁
    /// solves it with (δ₀ + pb · τδ₀ + c)/p^k in place of c.
    fn solve_by_halves(
        &self,
        level: &Level,
        b_tau: &mut TwistedProduct<'_>,
        c: Vector,
    ) -> Result<Vector, Cancelled> {
        let full = &level.integers;
        if full.precision == 1 {
            return Ok(full.neg(&c));
        }
        self.watch.check()?;
        let Halves { low, high } = self.halves(full.precision);
        let k = low.integers.precision;
        let delta_0 = self.solve_by_halves(&low, b_tau, low.integers.convert(full, &c))?;

        // The error is divided by p first: b · τδ₀ + (δ₀ + c)/p needs a product with one digit less.
        let shorter = self.rings.level(full.precision - 1);
        let product = b_tau.apply(&shorter, &shorter.integers.convert(&low.integers, &delta_0));
        let sum = full.add(c, &full.convert(&low.integers, &delta_0));
        let error_over_p = shorter.integers.add(product, &shorter.integers.quotient(full, &sum, 1));

        let next_c = high.integers.quotient(&shorter.integers, &error_over_p, k - 1);
        let delta_1 = self.solve_by_halves(&high, b_tau, next_c)?;
        Ok(full.join(&low.integers, &delta_0, &high.integers, &delta_1))
    }
}

impl TwistedProduct<'_> {
    /// b · τδ, in a ring with fewer digits than the factors have.
    fn apply(&mut self, level: &Level, delta: &[u64]) -> Vector {
        let weights = self.weights.entry(level.integers.precision).or_insert_with(|| {
            let truncated = |factor: &Vector| level.integers.convert(&self.level.integers, factor);
            level.weights(self.factors.iter().map(truncated))
        });
        level.weigh(weights, delta)
    }
}
