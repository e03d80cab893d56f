//! Cornacchia's algorithm: a number as the norm of an imaginary quadratic integer.

use super::exact_sqrt;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

/// Solves t² + dv² = 4p, where −d is a discriminant. `root` is a square root of −d mod the odd prime p, or
/// for any other p one mod 4p that is below 2p.
///
/// Euclid's algorithm on 2p and a root of −d mod 4p reduces the lattice of an ideal of norm p.
/// The first remainder below 2√p is t, if there is a solution at all.
pub(crate) fn cornacchia(d: u64, p: &BigUint, root: &BigUint) -> Option<(BigInt, BigInt)> {
    let four_p: BigUint = p << 2;
    let mut previous = p << 1;
    let mut t = if root.is_odd() == d.is_odd() { root.clone() } else { p - root };
    let bound = four_p.sqrt();
    while t > bound {
        (previous, t) = (t.clone(), previous % t);
    }
    let (v_squared, rest) = (four_p - &t * &t).div_rem(&d.into());
    let v = exact_sqrt(&v_squared.into()).filter(|_| rest.is_zero())?;
    Some((t.into(), v))
}

/// The traces of (t + v√D)/2 times each unit. Only the discriminants −3 and −4 have units besides ±1.
pub(crate) fn associates(discriminant: i64, t: &BigInt, v: &BigInt) -> Vec<BigInt> {
    let traces = match discriminant {
        -3 => vec![t.clone(), (t + v * 3) / 2, (t - v * 3) / 2],
        -4 => vec![t.clone(), v * 2],
        _ => vec![t.clone()],
    };
    traces.into_iter().flat_map(|t| [-&t, t]).collect()
}
