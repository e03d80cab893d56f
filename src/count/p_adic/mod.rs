//! Counting in small characteristic by the canonical lift (Satoh; with Harley's lifting, as in
//! Vercauteren's thesis, "Computing zeta functions of curves over finite fields").
//!
//! Let q = pⁿ. The ring Z_q is to F_q as the p-adic integers Z_p are to F_p: it is F_q modulo p, and
//! it has a Frobenius σ of its own. We compute in it modulo a power of p, that is, to so many digits.
//!
//! An ordinary curve has one lift to Z_q whose Frobenius isogeny lifts too. The count has four steps:
//!
//! 1. Build Z_q ([`rings`], [`level`], [`integers`]).
//! 2. Find a coordinate x of the lifted curve, by Newton's method ([`lift`], [`solver`]). It solves a
//!    modular equation F(x, σx) = 0 ([`genus_zero`] or [`modular`]).
//! 3. Take a [`norm`] of an expression in x. That gives the unit root u: the root of X² − tX + q in
//!    Z_p that p does not divide.
//! 4. The trace is t = u + q/u.
//!
//! `docs/other-algorithms.md` has more.

mod genus_zero;
mod integers;
mod level;
mod lift;
mod modular;
mod norm;
mod rings;
mod setting;
mod solver;

use super::cost::Costs;
use super::hasse_invariant::{trace_mod_4, trace_mod_p};
use super::task::{Need, Task, hasse_bits};
use super::{CountError, Job, Route, Trace};
use crate::field::{Coordinates, Field, Size};
use crate::integer::{Congruence, log2, word};
use crate::ntt::coefficient_bytes;
use genus_zero::GenusZero;
use num_bigint::BigUint;
use setting::Setting;

/// The classical modular polynomial Φ_p has p² coefficients, and takes about p³ log p operations.
const MAX_CHARACTERISTIC: u64 = 1000;

/// The unit root is never computed to fewer digits than this.
const LEAST_DIGITS: usize = 3;

/// The trace of a curve that has passed [`check_suitable`].
pub(super) fn trace<F: Field>(task: &Task<'_, F>) -> Result<Trace, CountError> {
    let j = task.curve.j_invariant(task.f);
    let class = lowest_digits(task, &j, digits_of_trace(task.f.size()))?;
    Ok(Trace::new(class.centred(), Route::PAdic))
}

/// t mod m, for a power m of p. `None` if the curve cannot be lifted, or if these digits are more
/// than half of those that a whole count takes.
pub(super) fn trace_mod<F: Field>(task: &Task<'_, F>, m: u64) -> Result<Option<u64>, CountError> {
    let size = task.f.size();
    let j = task.curve.j_invariant(task.f);
    let p = size.small_p();
    let digits = (m.ilog(p) as usize).max(LEAST_DIGITS);
    if check_suitable(task.f, &j).is_err() || 2 * digits > digits_of_trace(size) {
        return Ok(None);
    }
    Ok(Some(match m {
        2 | 4 => trace_mod_4(task) % m,
        _ if m == p => trace_mod_p(task),
        _ => word::reduce(&lowest_digits(task, &j, digits)?.residue, m),
    }))
}

/// Refuses a field or a j-invariant that the lift cannot take.
pub(super) fn check_suitable<F: Field>(f: &F, j: &F::Elem) -> Result<(), CountError> {
    if f.size().small_p() > MAX_CHARACTERISTIC {
        return Err(CountError::Unsuitable(format!(
            "p-adic is for a characteristic below {MAX_CHARACTERISTIC}: use --algorithm auto"
        )));
    }
    if f.pow(j, &f.size().p.pow(2)) == *j {
        return Err(CountError::Unsuitable(
            "p-adic cannot lift a j-invariant that lies in F_p^2, where the modular equation is singular: \
             use --algorithm auto, which counts over that subfield"
                .into(),
        ));
    }
    Ok(())
}

/// The expected time of a count, in microseconds on one core.
pub(super) fn cost(size: &Size) -> f64 {
    if size.small_p() > MAX_CHARACTERISTIC {
        f64::INFINITY
    } else if has_short_equation(size) {
        Costs::of(size).genus_zero_lift()
    } else {
        Costs::of(size).classical_lift()
    }
}

/// Whether p is 2, 3, 5, 7 or 13, the primes that have a short equation in [`genus_zero`]. For them the lift is quicker
/// than a search by baby steps, even where the search's estimate is lower. That estimate leaves out too much over an
/// extension field.
pub(super) fn has_short_equation(size: &Size) -> bool {
    GenusZero::new(size.small_p()).is_some()
}

/// The number of digits in base p that fix t in Hasse's interval.
fn digits_of_trace(size: &Size) -> usize {
    let digits = (hasse_bits(&size.q) / log2(&size.p)).ceil() as usize;
    digits.max(LEAST_DIGITS)
}

/// The memory of a lift. The constants are a little above what lifts for p from 2 to 307 take.
fn need(size: &Size) -> Need {
    const COPIES_OF_EQUATION: u64 = 14;
    const ELEMENTS: u64 = 120;
    const ELEMENTS_PER_POWER: u64 = 15;
    let p = size.small_p();
    let largest_modulus = size.p.pow(digits_of_trace(size) as u32 + 1);
    // Φ_p has p² coefficients, and is evaluated from p powers of an element of Z_q.
    let elements = ELEMENTS + ELEMENTS_PER_POWER * p;
    let coefficients = COPIES_OF_EQUATION * p * p + elements * size.degree as u64;
    Need { shared: coefficients * coefficient_bytes(&largest_modulus, 1), each_thread: 0 }
}

/// t mod p^`digits`, where `digits` lies between [`LEAST_DIGITS`] and [`digits_of_trace`].
fn lowest_digits<F: Field>(
    task: &Task<'_, F>,
    j: &F::Elem,
    digits: usize,
) -> Result<Congruence, CountError> {
    let f = task.f;
    let size = f.size();
    let p = size.small_p();
    let _memory = need(size).claim(&Job { threads: 1, ..*task.job }, "the canonical lift")?;
    let invert = |a: &[BigUint]| -> Coordinates { f.coordinates(&f.inverse(&f.element(a))) };
    let setting = Setting::of(task, digits_of_trace(size), &invert)?;
    // Building the setting is reported as half of the work.
    task.report(0.0, 0.5);
    let start = f.coordinates(&setting.coordinate(f, j));
    let logarithm = setting.log_of_unit_root(&start, digits, &invert, task.job)?;

    // The logarithm has forgotten a root of unity. That root is congruent to u, and so to t, modulo
    // p, or modulo 4 if p = 2.
    let modulus = size.p.pow(digits as u32);
    let root_of_unity = match p {
        2 if trace_mod_4(task) == 1 => 1u8.into(),
        2 => &modulus - 1u8,
        // The powers a, a^p, a^(p²), … converge to the root of unity that is congruent to a.
        _ => BigUint::from(trace_mod_p(task)).modpow(&modulus, &modulus),
    };
    let unit_root = root_of_unity * norm::exponential(&logarithm, p, digits) % &modulus;
    // The other root q/u is a multiple of pⁿ, so it reaches these digits only in the smallest fields.
    let other_root = if digits > size.degree {
        &size.q * unit_root.modinv(&modulus).unwrap_or_default()
    } else {
        BigUint::ZERO
    };
    Ok(Congruence { residue: (unit_root + other_root) % &modulus, modulus })
}
