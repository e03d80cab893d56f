//! Complex multiplication: the j-invariant of a curve over F_p whose Frobenius lies in a given field Q(√D), for
//! D < 0.
//!
//! The j-invariants of the complex curves whose endomorphisms are the integers of Q(√D) are the roots of a
//! polynomial over Z. Its roots mod p give the curves that we want. That polynomial has huge coefficients, so we
//! use a *class invariant* in place of j: a function with smaller values, from which j follows by a formula. Its
//! polynomial is the *class polynomial*.
//!
//! `forms` lists the complex curves, `weber` evaluates the invariant at each in the arithmetic of `fixed`, and
//! `class_polynomial` multiplies out. `norms` helps to choose p. See `docs/other-algorithms.md`.

mod class_polynomial;
mod discriminant;
mod fixed;
mod forms;
mod norms;
mod weber;

pub(crate) use discriminant::Discriminant;
pub(crate) use norms::traces_of_norm;

use crate::count::{CountError, Job};
use crate::field::Field;
use crate::integer::residue;
use crate::poly::{Poly, Polys, Quotient};
use crate::random::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use weber::Invariant;

/// The j-invariant of a curve over F_p that has complex multiplication by the integers of Q(√D).
/// The curve or one of its twists has the trace t.
///
/// It needs p > 3, and either t² − 4p = v²D for some v, or t = 0 and an odd prime −D that is no square mod p.
pub(crate) fn j_invariant<F: Field>(
    f: &F,
    discriminant: Discriminant,
    t: &BigInt,
    job: &Job<'_>,
) -> Result<F::Elem, CountError> {
    /// The share of the time that goes into the class polynomial. The rest goes into finding its root.
    const SHARE: f64 = 0.7;
    match discriminant.size() {
        3 => return Ok(f.zero()),
        4 => return Ok(f.integer(1728)),
        _ => {}
    }
    let polys = Polys(f);
    let invariant = Invariant::of(discriminant);
    let coefficients =
        class_polynomial::of(invariant, job, &|fraction| job.report(SHARE * fraction))?;
    let mut polynomial =
        polys.from(coefficients.iter().map(|c| f.element(&[residue(c, &f.size().p)])).collect());
    if *t == BigInt::ZERO {
        // Most roots of the class polynomial then lie in F_p². Only those in F_p are kept.
        polynomial = Quotient::new(f, &polynomial, job).roots()?;
    }
    // The values of the invariant lie in the same field as the points of order 2. If t is odd, so is the number of
    // points, and that field is F_p³. So a root is then given by a factor of degree 3.
    let degree = if t.is_odd() { 3 } else { 1 };
    let factor = polys
        .factors_of_degree(polynomial, degree, &mut Rng::with_seed(0), job)
        .next()
        .transpose()?;
    factor
        .and_then(|factor| from_root(&Quotient::new(f, &factor, job), invariant))
        .ok_or(CountError::SelfCheck("a class polynomial gives no j-invariant in the field"))
}

/// The j-invariant that belongs to a root of the class polynomial. `ring` is the polynomials over F_p modulo an
/// irreducible factor of that polynomial, so x is such a root. `None` unless j lies in F_p.
fn from_root<F: Field>(ring: &Quotient<'_, F>, invariant: Invariant) -> Option<F::Elem> {
    let inverse = |a: &Poly<F::Elem>| (!a.is_empty()).then(|| ring.inverse(a).ok()).flatten();
    let j = invariant.j(ring, &ring.x(), inverse)?;
    (j.degree() == 0).then(|| ring.polys.coefficient(&j, 0))
}
