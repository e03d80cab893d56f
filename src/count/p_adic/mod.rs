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

use super::cost::Costs;
use super::hasse_invariant::{trace_mod_4, trace_mod_p};
use super::task::{Task, hasse_bits};
use super::{CountError, Route, Trace};
use crate::field::{Coordinates, Field, Size};
use crate::integer::{Congruence, log2};
use crate::parallel::lock;
use crate::watch::Cancelled;
use integers::Integers;
use lift::{Invert, Rings, Tower};
use modular::Modular;
use num_bigint::BigUint;
use std::sync::{Arc, Mutex};

/// Φ_p has p² coefficients, and takes about p³ log p operations.
const MAX_CHARACTERISTIC: u64 = 1000;

/// The digits that fix t in Hasse's interval, one that may be lost, and one to spare.
fn precision(size: &Size) -> usize {
    (hasse_bits(&size.q) / log2(&size.p)).ceil() as usize + 2
}

/// The expected time in microseconds.
pub(super) fn cost(size: &Size) -> f64 {
    if size.small_p() > MAX_CHARACTERISTIC { f64::INFINITY } else { Costs::of(size).lift() }
}

/// What the curves over one field share.
struct Setting {
    /// The lower coefficients of the field's modulus.
    modulus: Coordinates,
    rings: Rings,
    modular: Modular,
}

impl Setting {
    fn of<F: Field>(task: &Task<'_, F>, invert: Invert<'_>) -> Result<Arc<Self>, Cancelled> {
        let (f, size) = (task.f, task.f.size());
        // The modulus is z^n less the coordinates of z^n.
        let z = f.element(&[BigUint::ZERO, 1u8.into()]);
        let modulus = f.coordinates(&f.neg(&f.pow_word(&z, size.degree as u64)));
        let shared = task.job.counter.tables::<Mutex<Option<Arc<Self>>>>(size);
        if let Some(known) = lock(&shared).clone().filter(|known| known.modulus == modulus) {
            return Ok(known);
        }
        // Φ_X is p times a unit, which costs a digit.
        let (p, digits) = (size.small_p(), precision(size) + 1);
        let root_of_z = f.coordinates(&f.pow(&z, &(&size.q / &size.p)));
        let rings = Rings::new(p, [&modulus, &root_of_z], digits, invert, task.job)?;
        let modular = Modular::new(&Integers::new(p, digits), task.job)?;
        let setting = Arc::new(Self { modulus, rings, modular });
        *lock(&shared) = Some(setting.clone());
        Ok(setting)
    }
}

pub(super) fn trace<F: Field>(task: &Task<'_, F>) -> Result<Trace, CountError> {
    let (f, size, j) = (task.f, task.f.size(), task.curve.j_invariant(task.f));
    if size.small_p() > MAX_CHARACTERISTIC {
        return Err(CountError::Unsuitable(format!(
            "p-adic is for a characteristic below {MAX_CHARACTERISTIC}: use --algorithm auto"
        )));
    }
    if f.pow(&j, &size.p.pow(2)) == j {
        return Err(CountError::Unsuitable(
            "p-adic cannot lift a j-invariant that lies in F_p^2, where the modular equation is singular: \
             use --algorithm auto, which counts over that subfield"
                .into(),
        ));
    }
    let invert = |a: &[BigUint]| -> Coordinates { f.coordinates(&f.inverse(&f.element(a))) };
    let setting = Setting::of(task, &invert)?;
    task.report(0.0, 0.5);
    let tower = Tower::new(&setting.rings, &invert, task.job);
    let log_norm = log_of_squared_unit_root(size, tower, &setting.modular, &f.coordinates(&j))?;
    // The logarithm forgets a root of unity, which t mod p or t mod 4 gives back. For p = 2,
    // halving it costs a digit.
    let (p, digits) = (size.small_p(), precision(size) - 1);
    let modulus = size.p.pow(digits as u32);
    let (half, root_of_unity) = match p {
        2 => (log_norm >> 1, if trace_mod_4(task) == 1 { 1u8.into() } else { &modulus - 1u8 }),
        _ => (
            log_norm * ((&modulus + 1u8) >> 1),
            BigUint::from(trace_mod_p(task)).modpow(&modulus, &modulus),
        ),
    };
    let unit = root_of_unity * norm::exponential(&(half % &modulus), p, digits) % &modulus;
    let inverse = unit.modinv(&modulus).ok_or(CountError::SelfCheck("the unit root is no unit"))?;
    let residue = (unit + &size.q * inverse) % &modulus;
    Ok(Trace::new(Congruence { residue, modulus }.centred(), Route::PAdic))
}

/// log u², to [`precision`] digits.
fn log_of_squared_unit_root(
    size: &Size,
    mut tower: Tower<'_>,
    modular: &Modular,
    j: &[BigUint],
) -> Result<BigUint, Cancelled> {
    let digits = precision(size);
    let lifted = tower.canonical_lift(modular, j, digits + 1)?;
    let (high, level) = (tower.level(digits + 1), tower.level(digits));
    let [by_x, by_y] = modular.gradient(&high, &lifted, &high.frobenius(&lifted));
    let (by_x, by_y) = (
        level.integers.quotient(&high.integers, &by_x, 1),
        level.integers.reduce(&high.integers, &by_y),
    );
    norm::log_norm(&mut tower, digits, &by_y, &by_x)
}
