//! Turns the work of Schoof's algorithm for one prime l into the [`Steps`] that a reader is shown.
//!
//! The curve is y² = x³ + ax + b over F_q. π is its Frobenius map, and ψ_l is the polynomial whose roots are the
//! x-coordinates of its points of order l.

use super::FALSE_RESIDUE;
use super::torsion::{Endomorphism, TorsionRing};
use crate::count::task::Task;
use crate::count::{CountError, Steps};
use crate::field::{Field, Size};
use crate::poly::{Poly, Polys, Quotient};

/// About the bytes that the steps of these primes take, with their report and its text.
///
/// The report is made after the count, but it cannot rely on the memory that the count gives back, since the heaps of
/// other threads may keep that.
pub(super) fn bytes(size: &Size, primes: &[u64]) -> u64 {
    /// The steps of l have ψ_l, and two polynomials for each of four maps. Each has about l²/2 coefficients.
    const POLYNOMIALS: u64 = 9;
    /// The steps hold a number, and the report holds it again.
    const NUMBER_COPIES: u64 = 2;
    /// What a number takes beside its digits: its place in a list, and the allocator's headers.
    const NUMBER_OVERHEAD: u64 = 64;
    /// A text that has grown by doubling takes up to twice its length, and a cell of CSV is copied to be quoted.
    const TEXT_COPIES: u64 = 5;
    /// What stands between two numbers of the text, such as `"",""` or `*z^2+`.
    const SEPARATOR_BYTES: u64 = 5;
    let number = NUMBER_OVERHEAD + size.p.bits() / 8;
    // A decimal digit holds a little more than three bits.
    let text = SEPARATOR_BYTES + size.p.bits() / 3;
    // An element of F_q has a number for each degree of the field over F_p.
    let element = size.degree as u64 * (NUMBER_COPIES * number + TEXT_COPIES * text);
    // The row of l = p has no steps.
    let coefficients: u64 =
        primes.iter().filter(|&&l| l != size.small_p()).map(|l| l * l / 2).sum();
    POLYNOMIALS * coefficients * element
}

/// The steps for l = 2: x^q modulo the curve's cubic, and the gcd of x^q − x with the cubic.
pub(super) fn for_two<F: Field>(task: &Task<'_, F>) -> Result<Steps, CountError> {
    let ring = Quotient::new(task.f, &task.curve.cubic(task.f), task.job);
    let frobenius = ring.frobenius()?;
    let gcd = ring.fixed_by(&frobenius);
    Ok(Steps::Two { x_to_the_q: ring.polys.public(&frobenius), gcd: ring.polys.public(&gcd) })
}

/// The steps for an odd l.
///
/// `powers` are π and π², modulo `psi` = ψ_l. `ring` is the ring in which the work ended, whose modulus is ψ_l or a
/// factor of it. `sum` is π² + q in that ring, or `None` if that is zero.
pub(super) fn for_odd<F: Field>(
    f: &F,
    psi: &Poly<F::Elem>,
    powers: &[Endomorphism<F>; 2],
    ring: &TorsionRing<'_, F>,
    sum: Option<&Endomorphism<F>>,
) -> Result<Steps, CountError> {
    let polys = Polys(f);
    let [pi, pi_squared] = powers;
    // On such a curve, every endomorphism has the form (x, y) ↦ (u(x), v(x) · y).
    let map = |a: &Endomorphism<F>| [polys.public(&a.x.u), polys.public(&a.y.v)];
    // q is prime to l, so multiplying by q takes no point of order l to zero.
    let Ok(Some(times_q)) = ring.add_scalar(None, ring.q_mod_l()) else {
        return Err(FALSE_RESIDUE);
    };
    Ok(Steps::Odd {
        division_polynomial: polys.public(psi),
        frobenius: map(pi),
        frobenius_squared: map(pi_squared),
        factor: (ring.degree() < psi.degree()).then(|| polys.public(ring.modulus())),
        q: map(&times_q),
        sum: sum.map(map),
    })
}
