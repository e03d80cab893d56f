//! Roots and irreducibility.

use super::{Poly, Polys, Quotient};
use crate::field::{Extension, Field, Ring, roots};
use crate::integer::{primes, word};
use crate::watch::{Cancelled, Watch};
use fastrand::Rng;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// The product of x − r over the roots r of h in the field.
    pub fn roots(&self) -> Result<Poly<F::Elem>, Cancelled> {
        Ok(self.fixed_by(&self.frobenius()?))
    }

    /// The same, from x^q.
    pub fn fixed_by(&self, frobenius: &Poly<F::Elem>) -> Poly<F::Elem> {
        self.polys.gcd(self.modulus(), &self.sub(frobenius, &self.x()))
    }
}

impl<F: Field> Polys<'_, F> {
    /// One root of a monic product of distinct linear factors (Cantor and Zassenhaus).
    pub fn one_root(
        &self,
        a: &Poly<F::Elem>,
        rng: &mut Rng,
        watch: &dyn Watch,
    ) -> Result<F::Elem, Cancelled> {
        let (f, mut a) = (self.0, a.clone());
        loop {
            match &a[..] {
                [c, _] => return Ok(f.neg(c)),
                [c, b, _] => {
                    if let Some(root) = roots::solve_quadratic(f, b, &f.neg(c), rng) {
                        return Ok(root);
                    }
                }
                _ => {}
            }
            // A function that is zero at about half of the field: a character less 1, or a trace.
            let ring = Quotient::new(f, &a, watch);
            let linear = self.from(vec![f.random(rng), f.random(rng)]);
            let sieve = if f.size().small_p() == 2 {
                (1..f.size().degree)
                    .fold(linear.clone(), |sum, _| ring.add(&ring.square(&sum), &linear))
            } else {
                ring.sub(&ring.half_power(&linear)?.power, &ring.one())
            };
            let factor = self.gcd(&a, &sieve);
            if factor.degree() > 0 {
                a = factor;
            }
        }
    }
}

/// Whether the modulus m of a would-be field is irreducible, by Rabin's test.
///
/// If z^q = z, the ring is a product of fields whose degrees divide n. One of them has a smaller
/// degree exactly if z^(p^(n/r)) − z is no unit for some prime r.
pub(crate) fn is_irreducible(ring: &Extension, watch: &dyn Watch) -> Result<bool, Cancelled> {
    let size = ring.size();
    let z = ring.generator();
    let divisors = primes().map(|r| r as usize).take_while(|&r| r <= size.degree);
    let maximal: Vec<usize> =
        divisors.filter(|r| size.degree.is_multiple_of(*r)).map(|r| size.degree / r).collect();
    let (mut power, mut differences) = (z.clone(), ring.one());
    for k in 1..=size.degree {
        watch.check()?;
        power = ring.conjugate(&power);
        if maximal.contains(&k) {
            differences = ring.mul(&differences, &ring.sub(&power, &z));
        }
    }
    Ok(power == z && ring.is_unit(&differences))
}

/// A monic irreducible polynomial of degree n > 1 over F_p: the same one every time, and a short one.
pub(crate) fn irreducible_modulus(
    p: &BigUint,
    n: usize,
    watch: &dyn Watch,
) -> Result<Vec<BigUint>, Cancelled> {
    /// Digits of the counter that makes the low coefficients. A small base varies several of them
    /// early, since over some fields no binomial or trinomial of degree n is irreducible.
    const BASE: u64 = 16;
    let base = u64::try_from(p).map_or(BASE, |p| p.min(BASE));
    for counter in 1u64.. {
        watch.check()?;
        let digits = std::iter::successors(Some(counter), |rest| Some(rest / base));
        let mut low: Vec<u64> = digits.take(n).collect();
        low[..n - 1].iter_mut().for_each(|digit| *digit %= base);
        let has_root = |r: u64| match u64::try_from(p) {
            Ok(p) => low.iter().rev().fold(1, |value, c| (word::mul(value, r, p) + c % p) % p) == 0,
            Err(_) => false,
        };
        if p.bits() < 32 && (0..base).any(has_root) {
            continue;
        }
        let modulus: Vec<BigUint> = low.iter().chain([&1]).map(|&c| BigUint::from(c) % p).collect();
        if is_irreducible(&Extension::new(p.clone(), modulus.clone()), watch)? {
            return Ok(modulus);
        }
    }
    Err(Cancelled)
}
