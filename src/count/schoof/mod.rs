//! Schoof's algorithm ("Elliptic curves over finite fields and the computation of square roots
//! mod p", 1985).
//!
//! Frobenius satisfies π² − tπ + q = 0. On the l-torsion that equation fixes t mod l, and enough
//! primes l fix t, since |t| ≤ 2√q.

mod coordinate_ring;
mod driver;
mod ratio;
#[cfg(test)]
mod tests;
mod torsion;

pub(super) use driver::{primes_needed, trace};
pub(super) use ratio::Multiples;

use super::task::Task;
use super::{CountError, Method, Residue};
use crate::field::Field;
use crate::poly::{Factor, Poly, Quotient};
use torsion::{Endomorphism, Obstacle, TorsionRing};

/// t mod l, from π² + q = tπ on the l-torsion points whose x is a root of the ring's h.
fn trace_on<F: Field>(
    ring: &TorsionRing<'_, F>,
    pi: &Endomorphism<F>,
    pi_squared: &Endomorphism<F>,
) -> Result<u64, Obstacle<F>> {
    match ring.add_scalar(pi_squared, ring.q_mod_l())? {
        Some(target) => ring.discrete_log(pi, &target),
        None => Ok(0),
    }
}

/// t mod l, for a prime l ≠ p.
pub(super) fn trace_mod<F: Field>(task: &Task<'_, F>, l: u64) -> Result<Residue, CountError> {
    if l == 2 {
        return Ok(trace_mod_2(task)?.0);
    }
    let psi = task.curve.division_polynomial(task.f, l);
    let mut ring = TorsionRing::new(task, l, &psi);
    let mut pi = ring.frobenius()?;
    let mut pi_squared = ring.compose(&pi, &pi)?;
    let mut split = None;
    loop {
        match trace_on(&ring, &pi, &pi_squared) {
            Ok(t) => {
                return Ok(Residue {
                    split,
                    ..Residue::new(l, vec![t], Method::Schoof, psi.degree())
                });
            }
            // One point of order l is enough to fix t mod l, so any factor of ψ_l will do.
            Err(Obstacle::Split(Factor(factor))) => {
                ring = ring.restricted_to_smaller(&factor);
                (pi, pi_squared) = (ring.restrict(&pi), ring.restrict(&pi_squared));
                split = Some(ring.degree());
            }
            Err(Obstacle::Failure(error)) => return Err(error),
        }
    }
}

/// t mod 2, and the polynomial whose roots are the rational points of order 2 (1 for even q).
///
/// The order q + 1 − t is even exactly if there is such a point. For even q that means a₁ ≠ 0.
pub(super) fn trace_mod_2<F: Field>(
    task: &Task<'_, F>,
) -> Result<(Residue, Poly<F::Elem>), CountError> {
    let (f, cubic) = (task.f, task.curve.division_polynomial(task.f, 2));
    let (odd, roots) = if f.size().small_p() == 2 {
        (!f.is_zero(&task.curve.a1), crate::poly::Polys(f).monomial(0))
    } else {
        let [_, roots] = Quotient::new(f, &cubic, task.job).frobenius_and_roots()?;
        (roots.degree() == 0, roots)
    };
    Ok((Residue::new(2, vec![odd.into()], Method::Schoof, cubic.degree()), roots))
}
