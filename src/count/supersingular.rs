//! A proof that a curve over F_p or F_p² is supersingular (Sutherland, "Identifying supersingular
//! elliptic curves").
//!
//! Over F_p², a supersingular curve of trace ±2p has all its 2-torsion rational, and so has every
//! curve that it is isogenous to. An ordinary curve sits in a volcano of depth at most log₂ p + 1:
//! one of its three 2-isogenies leads down, and going on without turning back reaches the floor,
//! where there is only one point of order 2.

use super::CountError;
use super::task::Task;
use super::witness::{Side, Witnesses};
use crate::curve::Weierstrass;
use crate::field::{Extension, Field, roots};
use crate::poly::{Polys, Quotient};
use crate::watch::{Cancelled, Watch};
use fastrand::Rng;
use num_bigint::{BigInt, BigUint};

/// Below this size the general algorithms are quicker than the proof.
const MIN_FIELD_BITS: u64 = 64;

/// For j outside every proper subfield, and neither 0 nor 1728.
pub(super) fn is_proved<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
) -> Result<bool, CountError> {
    let (f, size) = (task.f, task.f.size());
    if size.degree > 2 || size.q.bits() <= MIN_FIELD_BITS {
        return Ok(false);
    }
    // The exponent of the group would be p + 1, or over F_p² perhaps p − 1. One point shows nearly
    // every other curve to be ordinary.
    let (p, point) = (BigInt::from(size.p.clone()), witnesses.point(Side::Curve));
    if ![&p + 1, &p - 1][..size.degree]
        .iter()
        .any(|n| witnesses.group(Side::Curve).kills(n, &point))
    {
        return Ok(false);
    }
    let rng = &mut task.rng(2);
    if size.degree == 2 {
        return Ok(has_no_floor(f, &task.curve, rng, task.job)?);
    }
    let constant = f.coordinates(&f.neg(&roots::non_residue(f, rng))).swap_remove(0);
    let quadratic = Extension::new(size.p.clone(), vec![constant, BigUint::ZERO, 1u8.into()]);
    let curve = task.curve.map(|a| quadratic.element(&f.coordinates(a)));
    Ok(has_no_floor(&quadratic, &curve, rng, task.job)?)
}

fn has_no_floor<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    rng: &mut Rng,
    watch: &dyn Watch,
) -> Result<bool, Cancelled> {
    let polys = Polys(f);
    let mut split = Quotient::new(f, &curve.cubic(f), watch).frobenius_and_roots()?.roots;
    if split.degree() < 3 {
        return Ok(false);
    }
    while split.degree() > 0 {
        let root = polys.one_root(&split, rng, watch)?;
        split = polys.div(&split, &polys.from(vec![f.neg(&root), f.one()]));
        // With the root moved to 0 the curve is y² = x(x² + ax + b).
        let (mut a, mut b) = (f.times(3, &root), f.add(&f.times(3, &f.square(&root)), &curve.a4));
        for _ in 0..f.size().p.bits() + 2 {
            watch.check()?;
            // Its quotient by (0, 0) has the roots a ± 2√b, and 0 for the way back.
            let Some(sqrt) = roots::square_root(f, &b, rng) else { return Ok(false) };
            let (next, gap) = (f.add(&a, &f.double(&sqrt)), f.times(4, &sqrt));
            (a, b) = (f.add(&next, &gap), f.mul(&next, &gap));
        }
    }
    Ok(true)
}
