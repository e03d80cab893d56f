//! Arithmetic modulo a number that fits a machine word.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;

pub(crate) fn mul(a: u64, b: u64, m: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(m)) as u64
}

pub(crate) fn pow(base: u64, exponent: u64, m: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1 % m, |power, bit| {
        let square = mul(power, power, m);
        if exponent >> bit & 1 == 1 { mul(square, base, m) } else { square }
    })
}

/// 1/a mod m, for a prime to m < 2^63.
pub(crate) fn inverse(a: u64, m: u64) -> u64 {
    let bezout = ((a % m) as i64).extended_gcd(&(m as i64));
    debug_assert_eq!(bezout.gcd, 1);
    bezout.x.rem_euclid(m as i64) as u64
}

/// The Legendre symbol (a/l), for an odd prime l.
pub(crate) fn legendre(a: u64, l: u64) -> i8 {
    match pow(a % l, (l - 1) / 2, l) {
        0 => 0,
        1 => 1,
        _ => -1,
    }
}

/// n mod m.
pub(crate) fn reduce(n: &BigUint, m: u64) -> u64 {
    let step = |rest: u64, limb: u64| (u128::from(rest) << 64 | u128::from(limb)) % u128::from(m);
    n.iter_u64_digits().rev().fold(0, |rest, limb| step(rest, limb) as u64)
}

/// n mod m, in 0 … m − 1.
pub(crate) fn reduce_signed(n: &BigInt, m: u64) -> u64 {
    let rest = reduce(n.magnitude(), m);
    if n.sign() == Sign::Minus && rest != 0 { m - rest } else { rest }
}

/// Euler's φ, for a small n.
pub(crate) fn totient(mut n: u64) -> u64 {
    let (mut phi, mut r) = (n, 2);
    while n > 1 {
        r = if r * r > n { n } else { r };
        if n.is_multiple_of(r) {
            phi -= phi / r;
        }
        while n.is_multiple_of(r) {
            n /= r;
        }
        r += 1;
    }
    phi
}
