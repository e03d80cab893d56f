//! Cornacchia's algorithm: a prime as the norm of an imaginary quadratic integer.

use super::exact_sqrt;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

/// Solves t² + dv² = 4p, given a square root of −d mod p. Here −d is a discriminant that the odd
/// prime p does not divide.
///
/// Euclid's algorithm on 2p and a root of −d mod 4p reduces the lattice of a prime ideal above p.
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
