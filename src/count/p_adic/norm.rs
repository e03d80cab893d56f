//! The norm from Z_q to Z_p, through log Norm = Trace log.

use super::integers::{Integers, Vector};
use super::lift::Tower;
use super::unramified::Level;
use crate::watch::Cancelled;
use num_bigint::{BigInt, BigUint};

/// k = p^valuation · unit.
pub(super) fn split(k: u64, p: u64) -> (u32, u64) {
    let valuation = (1..).take_while(|&e| k.is_multiple_of(p.pow(e))).count() as u32;
    (valuation, k / p.pow(valuation))
}

/// log Norm(w) mod p^precision, for w ≡ 1 mod p^`valuation`.
pub(super) fn log_norm(
    tower: &Tower<'_>,
    level: &Level,
    w: &[u64],
    valuation: usize,
) -> Result<BigUint, Cancelled> {
    let Integers { p, precision, .. } = level.integers;
    // Each p-th power brings w a digit closer to 1, so that fewer terms of the series count.
    let terms = |powers: usize| {
        let (digits, each) = ((precision + powers) as u64, (valuation + powers) as u64);
        let counts = |&k: &u64| k * each < digits + u64::from(split(k, p).0);
        (1..=(digits + u64::from(digits.ilog2()) + 1) / each).rfind(counts).unwrap_or(1)
    };
    let products = |&powers: &usize| {
        powers as f64 * f64::from(p.ilog2() + p.count_ones() - 1)
            + 2.0 * (terms(powers) as f64).sqrt()
    };
    let choices = 0..=precision.isqrt();
    let powers = choices.min_by(|a, b| products(a).total_cmp(&products(b))).unwrap_or(0);
    let (terms, guard) = (terms(powers), terms(powers).ilog(p));
    let wide = tower.level(precision + powers + guard as usize);
    let (z, mut y) = (&wide.integers, wide.integers.reduce(&level.integers, w));
    for _ in 0..powers {
        tower.watch.check()?;
        y = wide.pow(&y, p);
    }
    let y = z.add(y, &z.pack_signed([-1]));

    // p^guard log(1 + y) has integer coefficients.
    let inverse = |unit: u64| BigUint::from(unit).modinv(&z.modulus).unwrap_or_default();
    let coefficient = |k: u64| {
        let (valuation, unit) = split(k, p);
        BigInt::from(inverse(unit) * p.pow(guard - valuation)) * if k % 2 == 1 { 1 } else { -1 }
    };
    let coefficients = [z.zeros(1), z.pack_signed((1..=terms).map(coefficient))].concat();
    // Paterson and Stockmeyer: in blocks, it is a polynomial in y and a power of y.
    let block = terms.isqrt() as usize + 1;
    let mut powers_of_y = wide.powers(&y, block + 1);
    let giant = powers_of_y.pop().unwrap_or_default();
    let blocks: Vec<Vector> = coefficients.chunks(block * z.stride()).map(Vec::from).collect();
    let series = wide.evaluate(&blocks, &giant, &powers_of_y);
    Ok(wide.trace(&series) / BigUint::from(p).pow(powers as u32 + guard))
}

/// exp x mod p^precision, for x ≡ 0 mod p, or mod 4 if p = 2. Term k then has at least k factors 2, or k(p − 2)/(p − 1) factors p.
pub(super) fn exponential(x: &BigUint, p: u64, precision: usize) -> BigUint {
    let terms = precision as u64 + (precision as u64).checked_div(p - 2).unwrap_or(0);
    let power = |digits: u32| BigUint::from(p).pow(digits);
    let guard: u32 = (1..=terms).map(|k| split(k, p).0).sum();
    let (modulus, wide) = (power(precision as u32), power(precision as u32 + guard));
    // Horner's rule for 1 + x(1 + x/2 (1 + x/3 …)), as a fraction.
    let (mut top, mut bottom) = (BigUint::from(1u8), BigUint::from(1u8));
    for k in (1..=terms).rev() {
        bottom = bottom * k % &wide;
        top = (top * x + &bottom) % &wide;
    }
    let inverse = (bottom / power(guard)).modinv(&modulus).unwrap_or_default();
    top / power(guard) * inverse % modulus
}
