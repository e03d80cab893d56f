//! The norm from Z_q down to the p-adic integers Z_p, by way of the logarithm.
//!
//! For q = pⁿ, the norm of w is the product of its n conjugates, which would take n products. But
//! log Norm(w) = Trace(log w), and a trace takes only one. So [`log_norm`] sums the series of the
//! logarithm in Z_q, and [`exponential`] later sums that of the exponential in Z_p.
//!
//! Both series divide by integers that p may divide. So both are worked with some guard digits more
//! than the result has, which the last division uses up.
//!
//! Z_q is the extension of Z_p of degree n that is F_q modulo p. *Digits* are in base p, and a [`Level`] is Z_q to
//! some number of them, which is its *precision*.

use super::integers::{Integers, Vector};
use super::level::Level;
use super::solver::Solver;
use crate::watch::Cancelled;
use num_bigint::{BigInt, BigUint};

/// The number of times that p divides k > 0.
pub(super) fn valuation(k: u64, p: u64) -> u32 {
    (1..).take_while(|&e| k.is_multiple_of(p.pow(e))).count() as u32
}

/// How a logarithm is computed: as log(w^(p^s))/p^s. Each p-th power brings w one digit closer to 1,
/// so that fewer terms of the series count.
struct Plan {
    /// s.
    pth_powers: usize,
    /// The number of terms of the series.
    terms: u64,
}

impl Plan {
    /// The plan with the fewest products, for a w that agrees with 1 in its lowest `agreeing` digits.
    fn cheapest(integers: &Integers, agreeing: usize) -> Self {
        let Integers { p, precision, .. } = *integers;
        let plan = |pth_powers: usize| {
            let terms =
                Self::terms(p, (precision + pth_powers) as u64, (agreeing + pth_powers) as u64);
            Self { pth_powers, terms }
        };
        let plans = (0..=precision.isqrt()).map(plan);
        plans.min_by(|a, b| a.products(p).total_cmp(&b.products(p))).unwrap_or_else(|| plan(0))
    }

    /// The last k for which y^k/k is not zero to so many `digits`, if y is a multiple of p^`zeros`.
    fn terms(p: u64, digits: u64, zeros: u64) -> u64 {
        let counts = |&k: &u64| k * zeros < digits + u64::from(valuation(k, p));
        let bound = (digits + u64::from(digits.ilog2()) + 1) / zeros;
        (1..=bound).rfind(counts).unwrap_or(1)
    }

    /// About how many products in Z_q the plan takes.
    fn products(&self, p: u64) -> f64 {
        let for_each_power = f64::from(p.ilog2() + p.count_ones() - 1);
        self.pth_powers as f64 * for_each_power + 2.0 * (self.terms as f64).sqrt()
    }
}

/// log Norm(w) to the precision of `level`, for w ≡ 1 mod p^`agreeing`.
pub(super) fn log_norm(
    solver: &Solver<'_>,
    level: &Level,
    w: &[u64],
    agreeing: usize,
) -> Result<BigUint, Cancelled> {
    let Integers { p, precision, .. } = level.integers;
    let Plan { pth_powers, terms } = Plan::cheapest(&level.integers, agreeing);
    // No denominator in the series has more factors p than this.
    let guard_digits = terms.ilog(p);
    let wide = solver.rings.level(precision + pth_powers + guard_digits as usize);
    let mut power = wide.integers.convert(&level.integers, w);
    for _ in 0..pth_powers {
        solver.watch.check()?;
        power = wide.pow(&power, p);
    }
    let y = wide.integers.add(power, &wide.integers.pack_signed([-1]));
    let series = log_series(&wide.integers, terms, guard_digits);
    let multiple_of_log = evaluate(&wide, &series, &y);
    Ok(wide.trace(&multiple_of_log) / BigUint::from(p).pow(pth_powers as u32 + guard_digits))
}

/// The coefficients of p^`guard_digits` · log(1 + y) = p^`guard_digits` · (y − y²/2 + y³/3 − …), from
/// that of y⁰ to that of y^`terms`. The factor makes them p-adic integers.
fn log_series(integers: &Integers, terms: u64, guard_digits: u32) -> Vector {
    let p = integers.p;
    let coefficient = |k: u64| {
        let factors_p = valuation(k, p);
        let unit = BigUint::from(k / p.pow(factors_p));
        let inverse = unit.modinv(&integers.modulus).unwrap_or_default();
        let magnitude = BigInt::from(inverse * p.pow(guard_digits - factors_p));
        if k % 2 == 1 { magnitude } else { -magnitude }
    };
    [integers.zeros(1), integers.pack_signed((1..=terms).map(coefficient))].concat()
}

/// The value at y of a polynomial of degree d with coefficients in Z_p, in about 2√d products
/// (Paterson and Stockmeyer). Each block of m coefficients is a combination of 1, y, …, y^(m−1), and
/// Horner's rule in y^m joins the blocks.
fn evaluate(level: &Level, polynomial: &[u64], y: &[u64]) -> Vector {
    let degree = level.integers.len(polynomial) - 1;
    let m = degree.isqrt() + 1;
    let mut powers = level.powers(y, m + 1);
    let y_to_m = powers.pop().unwrap_or_default();
    let blocks: Vec<Vector> =
        polynomial.chunks(m * level.integers.stride()).map(Vec::from).collect();
    level.evaluate(&blocks, &y_to_m, &powers)
}

/// exp x mod p^`precision`, for an x that is a multiple of p, or of 4 if p = 2.
pub(super) fn exponential(x: &BigUint, p: u64, precision: usize) -> BigUint {
    // The term x^k/k! has at least k factors 2, or else k(p − 2)/(p − 1) factors p.
    let digits = precision as u64;
    let terms = if p == 2 { digits } else { digits + digits / (p - 2) };
    // The factors p in the last denominator.
    let guard_digits: u32 = (1..=terms).map(|k| valuation(k, p)).sum();
    let guard = BigUint::from(p).pow(guard_digits);
    let modulus = BigUint::from(p).pow(precision as u32);
    let wide_modulus = &modulus * &guard;
    // Horner's rule for 1 + x(1 + x/2 (1 + x/3 …)), as the fraction top/bottom.
    let mut top = BigUint::from(1u8);
    let mut bottom = BigUint::from(1u8);
    for k in (1..=terms).rev() {
        bottom = bottom * k % &wide_modulus;
        top = (top * x + &bottom) % &wide_modulus;
    }
    let inverse = (bottom / &guard).modinv(&modulus).unwrap_or_default();
    top / guard * inverse % modulus
}
