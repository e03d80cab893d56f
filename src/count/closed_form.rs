//! Curves whose trace follows from their j-invariant, up to a twist that points then pick.

use super::task::Task;
use super::witness::Witnesses;
use super::{CountError, Route, Trace, supersingular};
use crate::curve::CLASS_NUMBER_ONE;
use crate::field::{Field, Size};
use crate::integer::{associates, cornacchia, exact_sqrt, residue};
use num_bigint::BigInt;
use num_traits::Zero;

/// The trace, if a closed form gives it. For a j that lies in no smaller field.
pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    j: &F::Elem,
) -> Result<Option<Trace>, CountError> {
    let has_j =
        |&&(_, value): &&(i64, i64)| task.f.size().degree == 1 && task.f.integer(value) == *j;
    let Some(&(discriminant, _)) = CLASS_NUMBER_ONE.iter().find(has_j) else {
        return Ok(
            supersingular::trace(task, witnesses)?.map(|t| Trace::new(t, Route::Supersingular))
        );
    };
    let some_twist = cm_trace(task, discriminant)?;
    Ok(Some(Trace::new(among_twists(task, witnesses, j, &some_twist)?, Route::Cm(discriminant))))
}

/// The trace of the curve, from that of any curve with the same j.
pub(super) fn among_twists<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    j: &F::Elem,
    some_twist: &BigInt,
) -> Result<BigInt, CountError> {
    let f = task.f;
    let extra_units = CLASS_NUMBER_ONE[..2].iter().find(|&&(_, value)| f.integer(value) == *j);
    let discriminant = extra_units.map(|&(discriminant, _)| discriminant);
    witnesses.sole_survivor(twist_traces(f.size(), some_twist, discriminant))
}

/// By Deuring, Frobenius is an element of norm p in the order if p splits, and otherwise the curve
/// is supersingular.
fn cm_trace<F: Field>(task: &Task<'_, F>, discriminant: i64) -> Result<BigInt, CountError> {
    let f = task.f;
    match f.square_root(&f.integer(discriminant), &mut task.rng(1)) {
        Some(root) if !f.is_zero(&root) => {
            let solution =
                cornacchia(discriminant.unsigned_abs(), task.q(), &f.coordinates(&root)[0]);
            Ok(solution.ok_or(CountError::SelfCheck("a split prime is not a norm"))?.0)
        }
        _ => Ok(BigInt::ZERO),
    }
}

/// The traces of all the twists of a curve of trace t, and perhaps a few more. Frobenius changes by a unit.
fn twist_traces(size: &Size, t: &BigInt, extra_units: Option<i64>) -> Vec<BigInt> {
    let q = BigInt::from(size.q.clone());
    if residue(t, &size.p).is_zero() {
        // Supersingular: t² is 0, q, 2q, 3q or 4q (Waterhouse).
        return (0..=4).filter_map(|k| exact_sqrt(&(&q * k))).flat_map(|t| [-&t, t]).collect();
    }
    let Some(discriminant) = extra_units else { return vec![-t, t.clone()] };
    // Frobenius is (t + v√D)/2.
    associates(discriminant, t, &exact_sqrt(&((t * t - q * 4) / discriminant)).unwrap_or_default())
}
