//! Curves whose trace follows from their j-invariant, up to a twist that points then pick.

use super::task::{Task, extension_trace};
use super::witness::Witnesses;
use super::{Algorithm, CountError, Job, Purpose, Route, Trace, supersingular};
use crate::curve::Weierstrass;
use crate::field::{AnyField, Coordinates, Field, Ring, Size, roots, with_field};
use crate::integer::{cornacchia, exact_sqrt, residue};
use crate::poly::Polys;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// The thirteen imaginary quadratic orders of class number one: the discriminant, and j.
const CLASS_NUMBER_ONE: [(i64, i64); 13] = [
    (-3, 0),
    (-4, 1728),
    (-7, -3375),
    (-8, 8000),
    (-11, -32768),
    (-12, 54000),
    (-16, 287496),
    (-19, -884736),
    (-27, -12288000),
    (-28, 16581375),
    (-43, -884736000),
    (-67, -147197952000),
    (-163, -262537412640768000),
];

/// The trace, if a closed form or a smaller field gives it.
pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
) -> Result<Option<Trace>, CountError> {
    let (f, size, j) = (task.f, task.f.size(), task.curve.j_invariant(task.f));
    let degree = degree_of(f, &j);
    let rational = || CLASS_NUMBER_ONE.iter().find(|&&(_, value)| f.integer(value) == j);
    let (some_twist, route) = if degree < size.degree {
        let small = over_subfield(task, minimal_polynomial(f, &j, degree))?;
        let small_q = size.p.pow(degree as u32);
        (extension_trace(&small, &small_q, (size.degree / degree) as u32), Route::Subfield(degree))
    } else if let Some(&(discriminant, _)) = (degree == 1).then(rational).flatten() {
        (cm_trace(task, discriminant)?, Route::Cm(discriminant))
    } else if supersingular::is_proved(task, witnesses)? {
        (BigInt::ZERO, Route::Supersingular)
    } else {
        return Ok(None);
    };
    let extra_units = CLASS_NUMBER_ONE[..2].iter().find(|&&(_, value)| f.integer(value) == j);
    let candidates =
        twist_traces(size, &some_twist, extra_units.map(|&(discriminant, _)| discriminant));
    Ok(Some(Trace::new(witnesses.sole_survivor(candidates)?, route)))
}

/// By Deuring, Frobenius is an element of norm p in the order if p splits, and otherwise the curve
/// is supersingular.
fn cm_trace<F: Field>(task: &Task<'_, F>, discriminant: i64) -> Result<BigInt, CountError> {
    let f = task.f;
    match roots::square_root(f, &f.integer(discriminant), &mut task.rng(1)) {
        Some(root) if !f.is_zero(&root) => {
            let solution =
                cornacchia(discriminant.unsigned_abs(), task.q(), &f.coordinates(&root)[0]);
            Ok(solution.ok_or(CountError::SelfCheck("a split prime is not a norm"))?.0)
        }
        _ => Ok(BigInt::ZERO),
    }
}

/// The traces of all the twists of a curve of trace t, and perhaps a few more. Frobenius changes
/// by a unit, and only the discriminants −3 and −4 have units besides ±1.
fn twist_traces(size: &Size, t: &BigInt, extra_units: Option<i64>) -> Vec<BigInt> {
    let q = BigInt::from(size.q.clone());
    let mut traces = vec![t.clone()];
    if residue(t, &size.p).is_zero() {
        // Supersingular: t² is 0, q, 2q, 3q or 4q (Waterhouse).
        traces.extend((0..=4).filter_map(|k| exact_sqrt(&(&q * k))));
    } else if let Some(discriminant) = extra_units {
        // Frobenius is (t + v√D)/2.
        let v = exact_sqrt(&((t * t - q * 4) / discriminant)).unwrap_or_default();
        match discriminant {
            -4 => traces.push(v * 2),
            _ => traces.extend([(t + &v * 3) / 2, (t - &v * 3) / 2]),
        }
    }
    traces.into_iter().flat_map(|t| [-&t, t]).collect()
}

/// The degree of F_p(a) over F_p.
pub(super) fn degree_of<F: Field>(f: &F, a: &F::Elem) -> usize {
    let (size, mut conjugate) = (f.size(), a.clone());
    let returns = |_: &usize| {
        conjugate = f.pow(&conjugate, &size.p);
        conjugate == *a
    };
    (1..=size.degree / 2).find(returns).unwrap_or(size.degree)
}

fn minimal_polynomial<F: Field>(f: &F, a: &F::Elem, degree: usize) -> Vec<BigUint> {
    let polys = Polys(f);
    let conjugates = std::iter::successors(Some(a.clone()), |a| Some(f.pow(a, &f.size().p)));
    let linear = conjugates.take(degree).map(|root| polys.from(vec![f.neg(&root), f.one()]));
    let product = linear.fold(polys.one(), |product, factor| polys.mul(&product, &factor));
    product.iter().map(|c| f.coordinates(c).swap_remove(0)).collect()
}

/// The trace of some curve over F_p(j) that has this j.
fn over_subfield<F: Field>(
    task: &Task<'_, F>,
    minimal: Vec<BigUint>,
) -> Result<BigInt, CountError> {
    /// Only passes on the order to stop: the residues of that other curve are not this one's.
    struct Quiet<'a>(&'a dyn super::Observer);
    impl super::Observer for Quiet<'_> {
        fn progress(&self, progress: super::Progress) {
            self.0.progress(progress);
        }

        fn should_stop(&self) -> bool {
            self.0.should_stop()
        }
    }
    let p = task.f.size().p.clone();
    let (field, j): (AnyField, Coordinates) = match &minimal[..] {
        [constant, _] => (AnyField::prime(p.clone()), vec![(&p - constant) % &p]),
        _ => (AnyField::extension(p, minimal), vec![BigUint::ZERO, 1u8.into()]),
    };
    let job = Job { observer: &Quiet(task.job.observer), purpose: Purpose::Order, ..*task.job };
    let trace = with_field!(&field, f => {
        super::driver::trace(&Task::new(f, &Weierstrass::with_j(f, &f.element(&j)), &job, task.seed), Algorithm::Auto)
    });
    Ok(trace?.value)
}
