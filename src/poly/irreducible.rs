//! Irreducible polynomials over F_p, which are the moduli of its extension fields: testing one, and finding one.

use crate::field::{Field, GeneralField, Ring};
use crate::integer::{primes, word};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// Whether the modulus m of the ring F_p[z]/(m) is irreducible, so that the ring is a field (Rabin's test).
///
/// Let m have degree n. If z^(p^n) = z, the ring is a product of fields whose degrees divide n. One of them has a degree
/// below n exactly if z^(p^(n/r)) − z has no inverse, for some prime r that divides n.
pub(crate) fn is_irreducible(ring: &GeneralField, watch: &dyn Watch) -> Result<bool, Cancelled> {
    let n = ring.size().degree;
    let z = ring.generator();
    let small_primes = primes().map(|r| r as usize).take_while(|&r| r <= n);
    // The numbers n/r.
    let maximal_divisors: Vec<usize> =
        small_primes.filter(|&r| n.is_multiple_of(r)).map(|r| n / r).collect();
    // z^(p^k). `conjugate` raises to the power p.
    let mut power = z.clone();
    // A product has an inverse exactly if each factor has, so one test serves all the differences.
    let mut differences = ring.one();
    for k in 1..=n {
        watch.check()?;
        power = ring.conjugate(&power);
        if maximal_divisors.contains(&k) {
            differences = ring.mul(&differences, &ring.sub(&power, &z));
        }
    }
    Ok(power == z && ring.is_unit(&differences))
}

/// The coefficients of a monic irreducible polynomial of degree n > 1 over F_p, the constant one first.
///
/// The candidates are z^n plus a polynomial whose coefficients are the digits of 1, 2, 3, …. So the result is the same
/// every time, and has few terms.
pub(crate) fn irreducible_modulus(
    p: &BigUint,
    n: usize,
    watch: &dyn Watch,
) -> Result<Vec<BigUint>, Cancelled> {
    /// The base of the digits, unless p is smaller. A small base varies several coefficients early, which matters since
    /// over some fields no binomial or trinomial of degree n is irreducible.
    const MOST_BASE: u64 = 16;
    let base = u64::try_from(p).map_or(MOST_BASE, |p| p.min(MOST_BASE));
    // The quick search for a root is made only if p has fewer than 32 bits.
    let p_if_small = u64::try_from(p).ok().filter(|_| p.bits() < 32);
    let mut counter = 0;
    loop {
        watch.check()?;
        counter += 1;
        let lower_terms = digits(counter, base, n);
        // A candidate with a root is reducible. Trying the few values below the base is far cheaper than the full
        // test.
        if let Some(p) = p_if_small
            && (0..base).any(|r| is_root(r, &lower_terms, p))
        {
            continue;
        }
        let modulus: Vec<BigUint> =
            lower_terms.iter().chain([&1]).map(|&c| BigUint::from(c) % p).collect();
        if is_irreducible(&GeneralField::new(p.clone(), modulus.clone()), watch)? {
            return Ok(modulus);
        }
    }
}

/// `len` digits of a number, the lowest first. The last one takes all that is left, and so may exceed the base.
fn digits(mut number: u64, base: u64, len: usize) -> Vec<u64> {
    let mut digits = Vec::with_capacity(len);
    for _ in 1..len {
        digits.push(number % base);
        number /= base;
    }
    digits.push(number);
    digits
}

/// Whether r is a root mod p of the monic polynomial that has these terms below its leading 1.
fn is_root(r: u64, lower_terms: &[u64], p: u64) -> bool {
    let value = lower_terms.iter().rev().fold(1, |value, c| (word::mul(value, r, p) + c % p) % p);
    value == 0
}
