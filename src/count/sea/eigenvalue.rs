//! The eigenvalue of Frobenius on the kernel of a rational isogeny, with one exponentiation.

use crate::count::CountError;
use crate::count::schoof::Multiples;
use crate::count::task::Task;
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Composer, HalfPower, Poly, Quotient};
use crate::watch::Cancelled;

/// λ mod l with π(P) = λP on the subgroup of order l that has this kernel polynomial.
pub(in crate::count) fn eigenvalue<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    kernel: &Poly<F::Elem>,
) -> Result<u64, CountError> {
    let (f, cubic) = (task.f, task.curve.cubic(task.f));
    if l % 4 == 3 {
        // Dewaghe: the product of the y-coordinates is multiplied by (λ/l), as in Gauss's lemma.
        // Since −1 is no square mod l, that tells λ from −λ.
        let lambda = up_to_sign(task, l, l, kernel)?;
        let character = f.character(&crate::poly::Polys(f).resultant(kernel, &cubic));
        return Ok(if word::legendre(lambda, l) == character { lambda } else { l - lambda });
    }
    let ring = Quotient::new(f, kernel, task.job);
    let HalfPower { power: y_factor, frobenius } = ring.half_power(&ring.reduce(cubic))?;
    let x = match frobenius.map_or_else(|| x_from_y(task, &ring, &y_factor), |x| Ok(Some(x)))? {
        Some(x) => x,
        None => ring.frobenius()?,
    };
    let mut multiples = Multiples::new(&ring, &task.curve, &ring.x(), &x);
    let ratio = multiples.ratio(l, l)?;
    Ok(ratio.value(multiples.is_positive(ratio, &ring.one(), &y_factor), l))
}

/// ±λ mod n on points of order n, a power of l, whose x-coordinates are the roots of `h`.
pub(super) fn up_to_sign<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    n: u64,
    h: &Poly<F::Elem>,
) -> Result<u64, CountError> {
    let ring = Quotient::new(task.f, h, task.job);
    let x = ring.frobenius()?;
    let ratio = Multiples::new(&ring, &task.curve, &ring.x(), &x).ratio(l, n)?;
    Ok(ratio.value(true, n))
}

/// x^q from y^q = y · `y_factor` (Gaudry and Morain): it is the common root of h(T) and
/// T³ + aT + b − y^2q. `None` if there are several, as when two points of the kernel share a y.
fn x_from_y<F: Field>(
    task: &Task<'_, F>,
    ring: &Quotient<'_, F>,
    y_factor: &Poly<F::Elem>,
) -> Result<Option<Poly<F::Elem>>, Cancelled> {
    let (polys, cubic) = (ring.polys, task.curve.cubic(task.f));
    let y_squared = ring.mul(&ring.square(y_factor), &ring.reduce(cubic.clone()));
    // Written in base T³ + aT + b, h has quadratic digits; so h(T) = c₀ + c₁T + c₂T² at that root.
    let (mut rest, mut digits) = (ring.modulus().clone(), [const { Vec::new() }; 3]);
    while !rest.is_empty() {
        let digit;
        (rest, digit) = polys.div_rem(&rest, &cubic);
        digits.iter_mut().zip(polys.padded(&digit, 3)).for_each(|(digits, c)| digits.push(c));
    }
    let composer = Composer::new(ring, &y_squared, ring.degree())?;
    let [c0, c1, c2] =
        [composer.apply(&digits[0])?, composer.apply(&digits[1])?, composer.apply(&digits[2])?];
    // Then c₂²T³ = (c₁² − c₀c₂)T + c₀c₁, which makes the cubic linear.
    let c2_squared = ring.square(&c2);
    let slope =
        ring.add(&ring.cross(&c1, &c1, &c0, &c2), &polys.scale(&task.curve.a4, &c2_squared));
    let value =
        ring.cross(&c2_squared, &ring.sub(&y_squared, &polys.constant(&task.curve.a6)), &c0, &c1);
    Ok((!slope.is_empty())
        .then(|| ring.inverse(&slope).ok())
        .flatten()
        .map(|inverse| ring.mul(&value, &inverse)))
}
