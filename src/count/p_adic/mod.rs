//! Counting in small characteristic by the canonical lift (Satoh; with Harley's lifting, as in
//! Vercauteren's thesis, "Computing zeta functions of curves over finite fields").
//!
//! An ordinary curve lifts to Z_q together with its Frobenius. The lift's j satisfies
//! Φ_p(j, σj) = 0, and the unit root u of X² − tX + q has u² = Norm(−pΦ_Y/Φ_X) at (j, σj).
//! The same code serves every p, 2 and 3 included. See `docs/other-algorithms.md`.

mod integers;
mod lift;
mod modular;
mod norm;
mod unramified;

use super::closed_form::degree_of;
use super::task::{Task, hasse_bits};
use super::witness::Witnesses;
use super::{CountError, Route, Trace};
use crate::field::{Coordinates, Field, Size};
use crate::integer::{Congruence, log2};
use integers::Integers;
use lift::Tower;
use modular::Modular;
use num_bigint::{BigInt, BigUint};

/// Φ_p has p² coefficients, and takes about p³ log p operations.
const MAX_CHARACTERISTIC: u64 = 1000;

/// The digits that fix t in Hasse's interval, and enough more that wrong roots of unity miss it.
fn precision(size: &Size) -> usize {
    (hasse_bits(&size.q) / log2(&size.p)).ceil() as usize + 3
}

/// The expected time in microseconds, fitted to the `whole_count` benchmark.
pub(super) fn cost(size: &Size) -> f64 {
    let (p, n, words) =
        (size.small_p() as f64, size.degree as f64, 1.0 + size.q.bits() as f64 / 128.0);
    if size.small_p() > MAX_CHARACTERISTIC {
        return f64::INFINITY;
    }
    300.0
        + 0.06 * words * p.powi(3)
        + 0.05 * n * (p + 4.0) * (precision(size) as f64 + 20.0 * words)
}

pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
) -> Result<Trace, CountError> {
    let (f, size, j) = (task.f, task.f.size(), task.curve.j_invariant(task.f));
    if size.small_p() > MAX_CHARACTERISTIC {
        return Err(CountError::Unsuitable(format!(
            "p-adic is for a characteristic below {MAX_CHARACTERISTIC}: use --algorithm auto"
        )));
    }
    if degree_of(f, &j) <= 2 {
        return Err(CountError::Unsuitable(
            "p-adic cannot lift a j-invariant that lies in F_p^2, where the modular equation is singular: \
             use --algorithm auto, which counts over that subfield"
                .into(),
        ));
    }
    // The modulus is z^n less the coordinates of z^n.
    let z = f.element(&[BigUint::ZERO, 1u8.into()]);
    let modulus = f.coordinates(&f.neg(&f.pow_word(&z, size.degree as u64)));
    let root_of_z = f.coordinates(&f.pow(&z, &(&size.q / &size.p)));
    let invert = |a: &[BigUint]| -> Coordinates { f.coordinates(&f.inverse(&f.element(a))) };
    let tower = Tower::new(size.small_p(), &modulus, &root_of_z, &invert, task.job);
    let candidates =
        candidates(size, tower, &f.coordinates(&j), &|fraction| task.report(0.0, fraction))?;
    Ok(Trace::new(witnesses.sole_survivor(candidates)?, Route::PAdic))
}

/// The traces u + q/u, for each u whose square has the right logarithm.
fn candidates(
    size: &Size,
    mut tower: Tower<'_>,
    j: &[BigUint],
    progress: &dyn Fn(f64),
) -> Result<Vec<BigInt>, CountError> {
    let (p, digits) = (size.small_p(), precision(size));
    // Φ_X is p times a unit, which costs a digit.
    let modular = Modular::new(&Integers::new(p, digits + 1), tower.watch)?;
    progress(0.3);
    tower.lift_modulus(digits + 1)?;
    progress(0.5);
    let lifted = tower.canonical_lift(&modular, j, digits + 1)?;
    progress(0.8);
    let (high, level) = (tower.level(digits + 1), tower.level(digits));
    let [by_x, by_y] = modular.gradient(&high, &lifted, &high.frobenius(&lifted));
    let (by_x, by_y) = (
        level.integers.quotient(&high.integers, &by_x, 1),
        level.integers.reduce(&high.integers, &by_y),
    );
    let log_norm = norm::log_norm(&mut tower, digits, &by_y, &by_x)?;
    // For p = 2, halving the logarithm costs a digit too.
    let modulus = size.p.pow(digits as u32 - 1);
    let half = if p == 2 { log_norm >> 1 } else { log_norm * ((&modulus + 1u8) >> 1) };
    let principal = norm::exponential(&(half % &modulus), p, digits - 1);
    let roots_of_unity: Vec<BigUint> = match p {
        2 => vec![1u8.into(), &modulus - 1u8],
        _ => (1..p).map(|a| BigUint::from(a).modpow(&modulus, &modulus)).collect(),
    };
    let trace = |root: &BigUint| {
        let unit = root * &principal % &modulus;
        let residue = (&size.q * unit.modinv(&modulus)? + unit) % &modulus;
        Some(Congruence { residue, modulus: modulus.clone() }.centred())
    };
    Ok(roots_of_unity.iter().filter_map(trace).collect())
}
