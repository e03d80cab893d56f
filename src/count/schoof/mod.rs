//! Schoof's algorithm ("Elliptic curves over finite fields and the computation of square roots
//! mod p", 1985).
//!
//! A curve over the field F_q, of characteristic p, has q + 1 − t points. The integer t is the *trace* of the Frobenius
//! map π(x, y) = (x^q, y^q), which satisfies π² − tπ + q = 0. On the points of order l that equation fixes t mod l, and
//! enough primes l fix t, since |t| ≤ 2√q.
//!
//! The x-coordinates of those points are the roots of the *division polynomial* ψ_l, so the work is done with
//! polynomials modulo ψ_l. The result for one prime is a *row*, a [`Residue`]. See `docs/schoof.md`.
//!
//! A job with `keeps_steps` also stores the intermediate values in each row, so that they can be shown.
//! `small_p()` is p, or `u64::MAX` if p is larger, which is enough to compare p with a small number.

mod coordinate_ring;
mod ratio;
mod schedule;
mod steps;
#[cfg(test)]
mod tests;
mod torsion;

pub(super) use ratio::Multiples;
pub(super) use schedule::claim_memory;

use super::task::Task;
use super::{CountError, Method, Residue, Route, Trace};
use crate::field::{Field, Size};
use crate::integer::{Congruence, primes};
use crate::poly::{Factor, Poly, Quotient};
use num_bigint::BigUint;
use std::sync::Arc;
use torsion::TorsionRing;

const FALSE_RESIDUE: CountError =
    CountError::SelfCheck("a residue does not satisfy the equation of Frobenius");

/// The trace of Frobenius: t mod l for each prime l, and then the Chinese remainder theorem.
pub(super) fn trace<F: Field>(task: &Task<'_, F>) -> Result<Trace, CountError> {
    let residues =
        schedule::for_each_prime(task, primes_needed(task.f.size()), |l| trace_mod(task, l))?;
    let class = Congruence::of(residues.iter().map(|row| (row.candidates[0], row.l)));
    // `class` is t modulo the product of the primes, which exceeds 4√q. So of all the integers in the class, only the
    // one nearest to zero can lie within ±2√q.
    Ok(Trace { value: class.centred(), route: Route::Schoof, residues })
}

/// The primes that a count needs and whose residue is not in the checkpoint, the largest first.
pub(super) fn plan<F: Field>(task: &Task<'_, F>) -> Vec<u64> {
    let stored = task.stored_rows();
    let is_known = |l: u64| stored.iter().any(|row| row.l == l && row.exact().is_some());
    primes_needed(task.f.size()).into_iter().rev().filter(|&l| !is_known(l)).collect()
}

/// 2, 3, 5, … without p, until their product exceeds 4√q.
fn primes_needed(size: &Size) -> Vec<u64> {
    let mut chosen = Vec::new();
    let mut product = BigUint::from(1u8);
    for l in primes().filter(|&l| l != size.small_p()) {
        if product.pow(2) > &size.q * 16u8 {
            break;
        }
        chosen.push(l);
        product *= l;
    }
    chosen
}

/// t mod l, for a prime l ≠ p: the t with π² + q = tπ on the points of order l.
pub(super) fn trace_mod<F: Field>(task: &Task<'_, F>, l: u64) -> Result<Residue, CountError> {
    if task.job.keeps_steps && task.f.size().small_p() <= 3 {
        return Err(CountError::Unsuitable(
            "the steps of Schoof's algorithm are shown only for p > 3".into(),
        ));
    }
    if l == 2 {
        let steps = if task.job.keeps_steps { Some(Arc::new(steps::for_two(task)?)) } else { None };
        return Ok(Residue { steps, ..trace_mod_2(task, &two_torsion(task)?) });
    }
    // Modulo the division polynomial ψ_l, the pair (x, y) stands for every point of order l at once.
    let psi = task.curve.division_polynomial(task.f, l);
    let mut ring = TorsionRing::new(task, l, &psi);
    let mut pi = ring.frobenius()?;
    let mut pi_squared = ring.compose(&pi, &pi)?;
    let powers_to_show = task.job.keeps_steps.then(|| [pi.clone(), pi_squared.clone()]);
    // `add_scalar(a, n)` is the map a + n, where the integer n stands for multiplication by n. So this computes π² + q.
    // Both its argument and its result use `None` for the zero map, which has no coordinates.
    let sum = loop {
        match ring.add_scalar(Some(&pi_squared), ring.q_mod_l()) {
            Ok(sum) => break sum,
            // A denominator vanishes at some of the points, which reveals a factor of ψ_l. One point
            // of order l is enough to fix t mod l, so the work goes on with fewer points.
            Err(Factor(factor)) => {
                ring = ring.restricted_to_smaller(&factor);
                pi = ring.restrict(&pi);
                pi_squared = ring.restrict(&pi_squared);
            }
        }
    };
    // The sum π² + q is tπ. If it is the zero map, t is 0 mod l.
    let t = match &sum {
        Some(sum) => ring.discrete_log(&pi, sum)?,
        None => 0,
    };
    // A whole count is checked at its end. A row that is shown for its own sake must be checked here.
    let must_check_row = task.job.purpose.prints_rows() || task.job.keeps_steps;
    if must_check_row && !ring.has_trace(t, &pi, &pi_squared) {
        return Err(FALSE_RESIDUE);
    }
    let steps = match powers_to_show {
        Some(powers) => Some(Arc::new(steps::for_odd(task.f, &psi, &powers, &ring, sum.as_ref())?)),
        None => None,
    };
    Ok(Residue {
        // If the work went on with a factor of ψ_l, the row records the degree of that factor.
        split: (ring.degree() < psi.degree()).then_some(ring.degree()),
        steps,
        ..Residue::new(l, vec![t], Method::Schoof, psi.degree())
    })
}

/// Checks a value t mod l that another method found: π² − tπ + q must be zero on the points whose x is a root of `kernel`.
pub(super) fn confirm<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    kernel: &Poly<F::Elem>,
    t: u64,
) -> Result<(), CountError> {
    let ring = TorsionRing::new(task, l, kernel);
    let pi = ring.frobenius()?;
    let pi_squared = ring.compose(&pi, &pi)?;
    if ring.has_trace(t, &pi, &pi_squared) { Ok(()) } else { Err(FALSE_RESIDUE) }
}

/// t mod 2, from the result of [`two_torsion`]. The order q + 1 − t is even exactly if there is a point of order 2.
pub(super) fn trace_mod_2<F: Field>(task: &Task<'_, F>, two_torsion: &Poly<F::Elem>) -> Residue {
    let order_is_odd = two_torsion.degree() == 0;
    let q_is_even = !task.q().bit(0);
    let t_is_odd = order_is_odd != q_is_even;
    // The row records the degree of the polynomial that was worked with, which is ψ₂².
    let degree = task.curve.division_polynomial(task.f, 2).degree();
    Residue::new(2, vec![t_is_odd.into()], Method::Schoof, degree)
}

/// The polynomial whose roots are the x-coordinates of the points of order 2 over F_q: gcd(x^q − x, ψ₂²).
/// It is a constant if there are none.
pub(super) fn two_torsion<F: Field>(task: &Task<'_, F>) -> Result<Poly<F::Elem>, CountError> {
    // ψ₂ involves y, so for l = 2 `division_polynomial` returns ψ₂², a polynomial in x alone. For odd p it is a cubic.
    let psi_squared = task.curve.division_polynomial(task.f, 2);
    // It is a constant only for a supersingular curve with p = 2, which has no point of order 2 over any field.
    if psi_squared.degree() == 0 {
        return Ok(psi_squared);
    }
    // `roots` returns a polynomial, not a list: the product of x − r over the distinct roots r in F_q.
    Ok(Quotient::new(task.f, &psi_squared, task.job).roots()?)
}
