//! The norm from Z_q to Z_p, through log Norm = Trace log.

use super::integers::Vector;
use super::lift::Tower;
use crate::watch::Cancelled;
use num_bigint::{BigInt, BigUint};

/// k = p^valuation · unit.
fn split(k: u64, p: u64) -> (u32, u64) {
    let valuation = (1..).take_while(|&e| k.is_multiple_of(p.pow(e))).count() as u32;
    (valuation, k / p.pow(valuation))
}

/// log Norm(top/bottom) mod p^precision, for units. Roots of unity have logarithm 0.
pub(super) fn log_norm(
    tower: &mut Tower<'_>,
    precision: usize,
    top: &[u64],
    bottom: &[u64],
) -> Result<BigUint, Cancelled> {
    let level = tower.level(precision);
    let p = level.integers.p;
    // For a unit a, w = a^p/σa is 1 mod p, and has the norm of a^(p−1).
    let [above, below] = [(top, bottom), (bottom, top)]
        .map(|(a, b)| level.mul(&level.pow(a, p), &level.frobenius(b)));
    let w = level.mul(&above, &tower.inverse(&level, &below));

    // Each p-th power brings w a digit closer to 1, so that fewer terms of the series count.
    let powers = (precision as f64 / f64::from(p.ilog2().pow(2))).cbrt() as usize;
    let terms = (precision + powers) as u64 / (powers as u64 + 1) + 2;
    let guard = (2 * terms).ilog(p);
    let terms = terms + u64::from(guard);
    let wide = tower.level(precision + powers + guard as usize);
    let (z, mut y) = (&wide.integers, wide.integers.reduce(&level.integers, &w));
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
    let logarithm = wide.trace(&series) / BigUint::from(p).pow(powers as u32 + guard);
    Ok(logarithm * inverse(p - 1) % &level.integers.modulus)
}

/// exp x mod p^precision, for x ≡ 0 mod p, or mod 4 if p = 2. Term k then has at least k/2 factors p.
pub(super) fn exponential(x: &BigUint, p: u64, precision: usize) -> BigUint {
    let (terms, power) = (2 * precision as u64, |digits: u32| BigUint::from(p).pow(digits));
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
