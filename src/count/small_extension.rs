//! Counting over a small extension field F_q, where q = pⁿ and n > 1.
//!
//! Over such a field the quickest count is by baby steps and giant steps ([`match_sort`]), and most of its time is
//! field arithmetic. So this module moves the curve to a form of the field in which an element is a single word:
//!
//! - [`LowDegree`] packs the coordinates of an element into the word. It needs no tables, and so is preferred.
//! - [`Logarithms`] stands for an element by its logarithm. It needs tables of q entries, which are built only once
//!   several curves in a row have come over the same field.
//!
//! This is only a shortcut. A curve that it does not settle goes to the general code in `driver.rs`.

use super::task::Task;
use super::witness::Witnesses;
use super::{CountError, Job, Route, Trace, match_sort};
use crate::curve::Curve;
use crate::field::{Field, Logarithms, LowDegree, Size};
use crate::parallel::lock;
use num_bigint::BigUint;
use std::sync::{Arc, Mutex};

/// Up to this many bits of q, baby steps on [`LowDegree`] beat SEA on the general field.
const MOST_LOW_DEGREE_BITS: u64 = 48;

/// One count without the tables of logarithms takes about as long as entering this many elements into them.
const ELEMENTS_PER_COUNT: u64 = 1 << 15;

/// Whether the field has a form in which an element is a single word.
pub(super) fn suits(size: &Size) -> bool {
    has_low_degree(size) || Logarithms::suits(size)
}

fn has_low_degree(size: &Size) -> bool {
    LowDegree::suits(size) && size.q.bits() <= MOST_LOW_DEGREE_BITS
}

/// The checked trace of Frobenius. The field must pass [`suits`], and have more than 49 elements.
///
/// `None` leaves the curve to the general code. That happens if the field needs tables and has none yet, if the
/// j-invariant lies in a subfield, or if random points do not single out one trace.
pub(super) fn trace(curve: &Curve, job: &Job<'_>) -> Result<Option<Trace>, CountError> {
    if has_low_degree(curve.field.size()) {
        let f = LowDegree::new(curve.field.general());
        return search(&Task::of(&f, curve, job));
    }
    match logarithms_if_worthwhile(curve, job) {
        Some(f) => search(&Task::of(&*f, curve, job)),
        None => Ok(None),
    }
}

/// The latest curves that came in a row over one field. A [`super::Counter`] keeps a streak for each size of field.
#[derive(Default)]
struct Streak {
    /// The polynomial that defines the field, which tells it from other fields of its size.
    modulus: Vec<BigUint>,
    /// The number of curves so far.
    curves: u64,
    /// The field's tables, once the streak is long enough.
    logarithms: Option<Arc<Logarithms>>,
}

/// Adds the curve to the [`Streak`], and returns the tables of its field if they have been built by now.
///
/// They are built once the earlier counts of the streak have taken as long as building them will.
fn logarithms_if_worthwhile(curve: &Curve, job: &Job<'_>) -> Option<Arc<Logarithms>> {
    let size = curve.field.size();
    let modulus = curve.field.modulus()?;
    let streak = job.counter.tables::<Mutex<Streak>>(size);
    let mut streak = lock(&streak);
    if streak.modulus != modulus {
        *streak = Streak { modulus: modulus.to_vec(), ..Streak::default() };
    }
    let earlier_curves = streak.curves;
    streak.curves += 1;
    let q = u64::try_from(&size.q).ok()?;
    let counts_that_pay_for_tables = q / ELEMENTS_PER_COUNT + 1;
    if earlier_curves == counts_that_pay_for_tables {
        streak.logarithms = Logarithms::new(curve.field.general()).map(Arc::new);
    }
    streak.logarithms.clone()
}

/// The checked trace by baby steps and giant steps, or `None` to leave the curve to the general code.
fn search<F: Field>(task: &Task<'_, F>) -> Result<Option<Trace>, CountError> {
    // The general code counts such a curve over the subfield.
    if lies_in_subfield(task.f, &task.curve.j_invariant(task.f)) {
        return Ok(None);
    }
    let witnesses = &mut Witnesses::new(task);
    let Some(candidates) = match_sort::candidates(task, witnesses, &[], &|_| ())? else {
        return Ok(None);
    };
    let survivors = witnesses.survivors(candidates)?;
    let Ok([t]) = <[_; 1]>::try_from(survivors) else { return Ok(None) };
    witnesses.confirm(&t, 1)?;
    Ok(Some(Trace::new(t, Route::Bsgs)))
}

/// Whether a lies in a proper subfield, which is so if a^(p^d) = a for some d ≤ n/2.
fn lies_in_subfield<F: Field>(f: &F, a: &F::Elem) -> bool {
    let mut conjugate = a.clone();
    for _ in 0..f.size().degree / 2 {
        conjugate = f.conjugate(&conjugate);
        if conjugate == *a {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count::{Algorithm, Counter};
    use crate::curve::{Model, Weierstrass};
    use crate::random::Rng;
    use crate::testing::{field_of, job};

    #[test]
    fn both_forms_give_the_traces_of_the_legendre_sum() {
        for (p, n) in [(2, 7), (2, 8), (3, 5), (3, 4), (5, 3), (11, 2), (23, 2)] {
            let field = Arc::new(field_of(p, n));
            let f = &*field.general();
            let rng = &mut Rng::with_seed(p);
            let counter = Counter::new();
            let job = Job { counter: &counter, ..job() };
            let naive = Job { algorithm: Algorithm::Naive, ..job };
            let mut counted = 0;
            for _ in 0..100 {
                let coefficients = [(); 5].map(|()| f.coordinates(&f.random(rng)));
                let model = Model::Weierstrass(Weierstrass::from(coefficients));
                let Some(curve) = Curve::checked(field.clone(), model, 1) else { continue };
                let Some(found) = trace(&curve, &job).unwrap() else { continue };
                assert_eq!(&found.value, naive.count(&curve).unwrap().trace());
                counted += 1;
            }
            assert!(counted > 60, "{p}^{n}");
        }
    }
}
