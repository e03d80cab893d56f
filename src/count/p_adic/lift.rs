//! Lifting from F_q to Z_q by Newton's method: first the field's modulus, and then the curve.
//!
//! Z_q is the ring of characteristic 0 that is F_q modulo p. It is made of the polynomials in z modulo M(z), the
//! *modulus*. The *canonical lift* of a curve is the one curve over Z_q that reduces to it and whose Frobenius isogeny
//! lifts too. A [`Level`] is Z_q to some number of digits in base p, which is its *precision*.
//!
//! σ is the Frobenius of Z_q, and τ is its inverse. Each Newton step starts from a value that is right
//! to k digits in base p, and finds up to k more. In both lifts those digits come from an equation
//! δ + pb · τδ + c = 0, which [`Solver::solve`] solves.
//!
//! In a step, `low` has the known digits, `high` has the new ones, and `full` has them all.

use super::integers::Vector;
use super::level::Level;
use super::rings::Rings;
use super::solver::{Halves, Invert, Solver};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::collections::BTreeMap;

/// A polynomial F(X, Y) that vanishes at (x, σx), if x is the coordinate of a canonical lift. There
/// its derivative F_X must be a multiple of p, and F_Y a unit.
pub(super) trait Equation {
    fn value(&self, level: &Level, point: &Point) -> Vector;

    fn gradient(&self, level: &Level, point: &Point) -> Gradient;
}

/// Values in Z_q for X and Y.
pub(super) struct Point {
    pub x: Vector,
    pub y: Vector,
}

/// The derivatives F_X and F_Y at a point.
pub(super) struct Gradient {
    pub by_x: Vector,
    pub by_y: Vector,
}

impl Point {
    /// The same point in a ring of another precision.
    pub fn converted(&self, from: &Level, to: &Level) -> Self {
        Self {
            x: to.integers.convert(&from.integers, &self.x),
            y: to.integers.convert(&from.integers, &self.y),
        }
    }
}

/// Lifts the modulus of `rings`, which is known only mod p, to this precision.
pub(super) fn rings(
    mut rings: Rings,
    precision: usize,
    invert: Invert<'_>,
    watch: &dyn Watch,
) -> Result<Rings, Cancelled> {
    // Each precision is twice the one before it, or one less than that.
    let halved = std::iter::successors(Some(precision), |&k| Some(k.div_ceil(2)));
    let falling: Vec<usize> = halved.take_while(|&k| k > 1).collect();
    // The rings change from step to step, so each has a new solver. They pass their inverses on.
    let mut inverses = BTreeMap::new();
    for &precision in falling.iter().rev() {
        let mut solver = Solver::new(&rings, invert, watch);
        solver.inverses = inverses;
        let modulus = next_modulus(&mut solver, precision)?;
        inverses = solver.inverses;
        rings.extend(precision, modulus);
    }
    Ok(rings)
}

/// The modulus M of Z_q to this precision, without its leading 1, from the k digits that are known.
///
/// Its roots are to be roots of unity, which means that M(z) divides M(z^p). If M(z^p) = QM + R for
/// the known M, then M + p^k τδ will do when δ − Q τδ + R/p^k = 0. The derivative of that division
/// gives Q ≡ p z^(p−1) σ(M′)/M′.
fn next_modulus(solver: &mut Solver<'_>, precision: usize) -> Result<Vector, Cancelled> {
    let rings = solver.rings;
    let k = rings.known.precision;
    let p = rings.known.p as usize;
    let full = rings.level(precision);
    let high = rings.level(precision - k);
    let remainder = full.frobenius(&full.modulus);
    let c = high.integers.quotient(&full.integers, &remainder, k);
    let derivative = high.derivative_of_modulus();
    let numerator = high.substitute_pth_power(derivative, p - 1);
    let q_over_p = high.mul(&numerator, &solver.inverse(&high, derivative));
    let delta = solver.solve(&high, &high.integers.neg(&q_over_p), c)?;
    let new_digits = rings.inverse_frobenius(&high, &delta);
    Ok(full.integers.join(&rings.known, &rings.modulus, &high.integers, &new_digits))
}

/// The y with F(τy, y) = 0 to this precision, that is congruent to `start` mod p.
///
/// If y is right to k digits, then y + p^k δ is right when F_Y δ + F_X τδ + F/p^k = 0.
pub(super) fn canonical_lift(
    solver: &mut Solver<'_>,
    equation: &dyn Equation,
    start: &[BigUint],
    precision: usize,
) -> Result<Vector, Cancelled> {
    let full = solver.rings.level(precision);
    if precision == 1 {
        return Ok(full.integers.pack(start.iter().cloned()));
    }
    let Halves { low, high } = solver.halves(precision);
    let k = low.integers.precision;
    let known_y = canonical_lift(solver, equation, start, k)?;
    let y = full.integers.convert(&low.integers, &known_y);
    let point = Point { x: solver.rings.inverse_frobenius(&full, &y), y };

    let error = high.integers.quotient(&full.integers, &equation.value(&full, &point), k);
    let Gradient { by_x, by_y } = equation.gradient(&high, &point.converted(&full, &high));
    // Divided by F_Y, the equation for δ has b = F_X/(p F_Y) and c = F/(p^k F_Y).
    let inverse_by_y = solver.inverse(&high, &by_y);
    let by_x_over_p = high.integers.quotient(&high.integers, &by_x, 1);
    let b = high.mul(&by_x_over_p, &inverse_by_y);
    let c = high.mul(&error, &inverse_by_y);
    let delta = solver.solve(&high, &b, c)?;
    Ok(full.integers.join(&low.integers, &known_y, &high.integers, &delta))
}
