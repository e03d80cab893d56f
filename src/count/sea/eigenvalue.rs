//! The eigenvalue of Frobenius on the kernel of a rational isogeny, with one exponentiation.
//!
//! Frobenius π(x, y) = (x^q, y^q) maps such a kernel to itself. The kernel is cyclic of order l, so
//! π(P) = λP for one number λ mod l. The kernel polynomial h has the x-coordinates of the kernel as
//! its roots. Modulo h, the pair (x, y) therefore stands for all its points at once, and λ is found
//! by comparing multiples of (x, y) with multiples of (x^q, y^q).
//!
//! The powers x^q and y^q are the slow part, so only one of them is computed. Which one depends on
//! l mod 4. The curve is y² = x³ + ax + b, and its right side is called the cubic.

use crate::count::CountError;
use crate::count::schoof::Multiples;
use crate::count::task::Task;
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Composer, HalfPower, Poly, Polys, Quotient};
use crate::watch::Cancelled;

/// λ mod l with π(P) = λP on the subgroup of order l that has this kernel polynomial.
pub(in crate::count) fn eigenvalue<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    kernel: &Poly<F::Elem>,
) -> Result<u64, CountError> {
    if l % 4 == 3 { by_power_of_x(task, l, kernel) } else { by_power_of_y(task, l, kernel) }
}

/// λ for l ≡ 3 mod 4 (Dewaghe). The power x^q gives ±λ, and a resultant gives the sign.
///
/// Take one point from each pair ±P in the kernel. As in Gauss's lemma, Frobenius multiplies the
/// product of their y-coordinates by the Legendre symbol (λ/l). So that symbol is the quadratic
/// character of the product's square, which is the resultant of h and the cubic. Since −1 is no
/// square mod l, the symbol tells λ from −λ.
fn by_power_of_x<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    kernel: &Poly<F::Elem>,
) -> Result<u64, CountError> {
    let f = task.f;
    let lambda = up_to_sign(task, l, l, kernel)?;
    let symbol = f.character(&Polys(f).resultant(kernel, &task.curve.cubic(f)));
    Ok(if word::legendre(lambda, l) == symbol { lambda } else { l - lambda })
}

/// λ from y^q = y · cubic^((q−1)/2). The power x^q can nearly always be recovered from it.
fn by_power_of_y<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    kernel: &Poly<F::Elem>,
) -> Result<u64, CountError> {
    let ring = Quotient::new(task.f, kernel, task.job);
    let cubic = ring.reduce(task.curve.cubic(task.f));
    let HalfPower { power: y_factor, frobenius } = ring.half_power(&cubic)?;
    let x_to_q = match frobenius {
        Some(x_to_q) => x_to_q,
        None => match x_from_y(task, &ring, &y_factor)? {
            Some(x_to_q) => x_to_q,
            None => ring.frobenius()?,
        },
    };
    let mut multiples = Multiples::new(&ring, &task.curve, &ring.x(), &x_to_q);
    // The x-coordinates give numbers i and j with iP = ±jπ(P). The y-coordinates give the sign, and then λ = ±i/j.
    let ratio = multiples.ratio(l, l)?;
    let is_positive = multiples.is_positive(ratio, &ring.one(), &y_factor);
    Ok(ratio.value(is_positive, l))
}

/// λ or −λ mod n, on the points whose x-coordinates are the roots of `h`. Their order n is a power
/// of l.
pub(super) fn up_to_sign<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    n: u64,
    h: &Poly<F::Elem>,
) -> Result<u64, CountError> {
    let ring = Quotient::new(task.f, h, task.job);
    let x_to_q = ring.frobenius()?;
    let ratio = Multiples::new(&ring, &task.curve, &ring.x(), &x_to_q).ratio(l, n)?;
    // The caller finds the sign, so either one will do here.
    let is_positive = true;
    Ok(ratio.value(is_positive, n))
}

/// x^q mod h, from y^q = y · `y_factor` (Gaudry and Morain).
///
/// With Y = y^2q, it is the common root T of h(T) and T³ + aT + b − Y. `None` if there are several
/// such roots, as when two points of the kernel share a y.
fn x_from_y<F: Field>(
    task: &Task<'_, F>,
    ring: &Quotient<'_, F>,
    y_factor: &Poly<F::Elem>,
) -> Result<Option<Poly<F::Elem>>, Cancelled> {
    let polys = ring.polys;
    let a = &task.curve.a4;
    let b = &task.curve.a6;
    let cubic = task.curve.cubic(task.f);
    let y_to_2q = ring.mul(&ring.square(y_factor), &ring.reduce(cubic.clone()));

    // At the common root the cubic equals Y, so h(T) = 0 becomes c₀ + c₁T + c₂T² = 0.
    let [h0, h1, h2] = in_base_of_cubic(polys, ring.modulus(), &cubic);
    let at_y_to_2q = Composer::new(ring, &y_to_2q, ring.degree())?;
    let c0 = at_y_to_2q.apply(&h0)?;
    let c1 = at_y_to_2q.apply(&h1)?;
    let c2 = at_y_to_2q.apply(&h2)?;

    // Then c₂²T³ = (c₁² − c₀c₂)T + c₀c₁, which makes T³ + aT + b = Y linear in T:
    // T = (c₂²(Y − b) − c₀c₁) / (c₁² − c₀c₂ + ac₂²).
    let c2_squared = ring.square(&c2);
    let y_minus_b = ring.sub(&y_to_2q, &polys.constant(b));
    let numerator = ring.cross(&c2_squared, &y_minus_b, &c0, &c1);
    let denominator = ring.add(&ring.cross(&c1, &c1, &c0, &c2), &polys.scale(a, &c2_squared));
    if denominator.is_empty() {
        return Ok(None);
    }
    Ok(ring.inverse(&denominator).ok().map(|inverse| ring.mul(&numerator, &inverse)))
}

/// The coefficients of h₀, h₁ and h₂ with h(T) = h₀(cubic) + h₁(cubic) T + h₂(cubic) T². They come
/// from writing h in base `cubic`, where each digit is a quadratic in T.
fn in_base_of_cubic<F: Field>(
    polys: Polys<'_, F>,
    h: &Poly<F::Elem>,
    cubic: &Poly<F::Elem>,
) -> [Vec<F::Elem>; 3] {
    let mut parts = [const { Vec::new() }; 3];
    let mut rest = h.clone();
    while !rest.is_empty() {
        let (quotient, digit) = polys.div_rem(&rest, cubic);
        for (part, c) in parts.iter_mut().zip(polys.padded(&digit, 3)) {
            part.push(c);
        }
        rest = quotient;
    }
    parts
}
