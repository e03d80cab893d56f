//! Conway's polynomial for F_p^n, the modulus that Sage and Magma take by default.
//!
//! Write a polynomial as x^n − a₁x^(n−1) + a₂x^(n−2) − …, and sort polynomials by (a₁, a₂, …) as in a dictionary.
//! Conway's is the first one whose root α meets two conditions:
//!
//! - α is *primitive*: it generates the q − 1 *units*, the nonzero elements of the field of q = p^n elements.
//! - α has the *right norms*: for each subfield F_p^m, the norm α^((q − 1)/(p^m − 1)) is a root of Conway's
//!   polynomial for that subfield.
//!
//! So the polynomials of the subfields are found first. Then we try either the polynomials in order, or all the
//! elements with the right norms (Heath and Loehr, "New algorithms for generating Conway polynomials over finite
//! fields"), whichever is less work.

mod sieve;
mod table;

pub(crate) use table::is_tabulated;

use crate::factor::{Budget, Factors};
use crate::field::{Coordinates, Field, GeneralField, Ring};
use crate::integer::{log2, primes_up_to};
use crate::poly::{Polys, irreducible_modulus};
use crate::watch::{Cancelled, Watch};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use sieve::Sieve;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::{Duration, Instant};

/// The most entries in a table of baby steps, so that it stays within the processor's caches.
const MOST_BABIES: u64 = 1 << 13;

type Element = <GeneralField as Ring>::Elem;

/// The monic polynomial, unless it takes longer than `time` or `watch` stops the work.
pub(crate) fn conway_polynomial(
    p: u64,
    n: usize,
    time: Duration,
    watch: &dyn Watch,
) -> Result<Coordinates, Cancelled> {
    let budget = Budget { deadline: Instant::now() + time, threads: 1, watch };
    // The polynomials of the subfields, by degree, and the primes that divide their numbers of units.
    let mut known = BTreeMap::<usize, Coordinates>::new();
    let mut primes = BTreeSet::<BigUint>::new();
    for degree in (1..=n).filter(|&degree| n.is_multiple_of(degree)) {
        let units = BigUint::from(p).pow(degree as u32) - 1u8;
        let factors = Factors::with_hints(&units, &primes).refined(&budget, &|_, _| true);
        if !factors.is_complete() {
            return Err(Cancelled);
        }
        primes.extend(factors.primes.keys().cloned());
        // The right norms in the maximal subfields imply those in the smaller ones.
        let largest_subfield_degrees = primes_up_to(degree as u64)
            .into_iter()
            .map(|r| r as usize)
            .filter(|&r| degree.is_multiple_of(r))
            .map(|r| degree / r);
        let search = Search {
            p,
            degree,
            proper_divisors: factors.primes.keys().map(|r| &units / r).collect(),
            subfields: largest_subfield_degrees
                .map(|m| (BigUint::from(p).pow(m as u32) - 1u8, &known[&m]))
                .collect(),
            units,
            watch: &budget,
        };
        let found = match known.get(&1) {
            None => search.linear()?,
            Some(_) if search.has_fewer_elements() => search.among_elements()?,
            Some(linear) => search.among_polynomials(&linear[0])?,
        };
        known.insert(degree, found);
    }
    known.remove(&n).ok_or(Cancelled)
}

/// The search for the polynomial of one degree, when those of the subfields are known.
struct Search<'a> {
    p: u64,
    degree: usize,
    /// q − 1.
    units: BigUint,
    /// (q − 1)/r for each prime r that divides q − 1.
    proper_divisors: Vec<BigUint>,
    /// The number of units and the polynomial of each largest subfield.
    subfields: Vec<(BigUint, &'a Coordinates)>,
    watch: &'a dyn Watch,
}

/// Whether a is a root of a polynomial whose coefficients lie in F_p.
fn is_root(f: &GeneralField, polynomial: &Coordinates, a: &Element) -> bool {
    f.is_zero(&f.evaluate(&polynomial.chunks(1).map(|c| f.element(c)).collect::<Vec<_>>(), a))
}

impl Search<'_> {
    /// The polynomial of degree 1: x less the least primitive root.
    fn linear(&self) -> Result<Coordinates, Cancelled> {
        let p = BigUint::from(self.p);
        let is_primitive =
            |a: &BigUint| self.proper_divisors.iter().all(|k| !a.modpow(k, &p).is_one());
        (1..self.p)
            .map(BigUint::from)
            .find(is_primitive)
            .map(|root| vec![&p - root, 1u8.into()])
            .ok_or(Cancelled)
    }

    /// Whether a has order q − 1. If so, `f` is a field, since no other ring of q elements has as many units.
    fn is_primitive(&self, f: &GeneralField, a: &Element) -> bool {
        f.pow(a, &self.units) == f.one()
            && self.proper_divisors.iter().all(|k| f.pow(a, k) != f.one())
    }

    /// The least common multiple of the subfields' numbers of units. An element's norms fix its discrete logarithm
    /// modulo this.
    fn fixed_modulus(&self) -> BigUint {
        self.subfields.iter().fold(BigUint::one(), |modulus, (units, _)| modulus.lcm(units))
    }

    /// Whether trying elements should be quicker than trying polynomials.
    fn has_fewer_elements(&self) -> bool {
        /// An element is tried about 2^8 times sooner than a polynomial.
        const HEAD_START: f64 = 8.0;
        let fixed_bits = log2(&self.fixed_modulus());
        // log₂ of the number of elements with the right norms, and of the polynomials that are likely to be tried.
        let element_bits = log2(&self.units) - fixed_bits;
        let polynomial_bits = fixed_bits - (self.p as f64).log2() + (self.degree as f64).log2();
        element_bits - HEAD_START < polynomial_bits
    }

    /// Turns a_(n−k) into the coefficient of x^k, which is (−1)^(n−k) · a_(n−k) mod p.
    fn signed(&self, k: usize, value: &BigUint) -> BigUint {
        if (self.degree - k) % 2 == 1 { (self.p - value) % self.p } else { value.clone() }
    }

    /// Tries the polynomials in order. a_n is the norm in F_p, which must be the root of Conway's linear polynomial
    /// x + `minus_norm`. The digits of a counter in base p give a_(n−1), a_(n−2), …, from the lowest digit up.
    fn among_polynomials(&self, minus_norm: &BigUint) -> Result<Coordinates, Cancelled> {
        for counter in 0u64.. {
            self.watch.check()?;
            let digits = std::iter::successors(Some(counter), |rest| Some(rest / self.p))
                .map(|rest| BigUint::from(rest % self.p));
            let values = [self.p - minus_norm].into_iter().chain(digits).take(self.degree);
            let modulus: Coordinates =
                values.enumerate().map(|(k, a)| self.signed(k, &a)).chain([1u8.into()]).collect();
            let f = GeneralField::new(self.p.into(), modulus.clone());
            let has_norm = |(units, polynomial): &(BigUint, &Coordinates)| {
                is_root(&f, polynomial, &f.pow(&f.generator(), &(&self.units / units)))
            };
            if self.subfields.iter().all(has_norm) && self.is_primitive(&f, &f.generator()) {
                return Ok(modulus);
            }
        }
        Err(Cancelled)
    }

    /// Tries all the elements that have the right norms, and keeps the primitive one whose polynomial comes first.
    ///
    /// With any primitive element for `base`, those elements are base^(first + i · modulus) for i below `count`.
    /// Each is written as a product giant · baby, where the babies are a table of the first powers of base^modulus.
    /// For each giant, a [`Sieve`] drops most of the babies without multiplying.
    fn among_elements(&self) -> Result<Coordinates, Cancelled> {
        let f = &GeneralField::new(
            self.p.into(),
            irreducible_modulus(&self.p.into(), self.degree, self.watch)?,
        );
        let rng = &mut crate::random::Rng::with_seed(0);
        let modulus = self.fixed_modulus();
        let base = std::iter::repeat_with(|| f.random(rng))
            .find(|a| self.is_primitive(f, a))
            .ok_or(Cancelled)?;
        let first = self.logarithm_with_norms(f, &base)?;
        let count = u64::try_from(&self.units / &modulus).map_err(|_| Cancelled)?;
        let step = f.pow(&base, &modulus);
        let mut sieve = Sieve::new(f, &step, (count.isqrt() + 1).min(MOST_BABIES) as usize);
        let leap = f.pow_word(&step, sieve.babies.len() as u64);
        let mut giant = f.pow(&base, &first);
        let mut best: Option<Coordinates> = None;
        for offset in (0..count).step_by(sieve.babies.len()) {
            // To come before the best so far, an element needs at least as many leading zeros in a₁, a₂, ….
            let zeros = best.iter().flatten().take_while(|a| a.is_zero()).count();
            for i in sieve.with_zero_sums(&giant, zeros) {
                self.watch.check()?;
                let earlier = self.if_earlier(f, &f.mul(&giant, &sieve.babies[i]), best.as_deref());
                let is_primitive =
                    || (&first + &modulus * (offset + i as u64)).gcd(&self.units).is_one();
                if earlier.is_some() && is_primitive() {
                    best = earlier;
                }
            }
            self.watch.check()?;
            giant = f.mul(&giant, &leap);
        }
        let values = best.ok_or(Cancelled)?.into_iter().rev().enumerate();
        Ok(values.map(|(k, a)| self.signed(k, &a)).chain([1u8.into()]).collect())
    }

    /// The a₁, a₂, … of an element's polynomial, or `None` if they come after `best`. a_i is the elementary
    /// symmetric function of degree i in the element's conjugates. They are computed one at a time, since most
    /// elements lose early.
    fn if_earlier(
        &self,
        f: &GeneralField,
        element: &Element,
        best: Option<&[BigUint]>,
    ) -> Option<Coordinates> {
        let conjugates: Vec<Element> =
            std::iter::successors(Some(element.clone()), |a| Some(f.conjugate(a)))
                .take(self.degree)
                .collect();
        // When round i starts, `sums[k]` is the elementary symmetric function of degree i in the first k
        // conjugates.
        let mut sums = vec![f.one(); self.degree];
        let mut values = Vec::new();
        let mut is_earlier = false;
        for i in 0..self.degree {
            let mut total = f.zero();
            for (sum, conjugate) in sums[i..].iter_mut().zip(&conjugates[i..]) {
                let next = f.add(&total, &f.mul(sum, conjugate));
                *sum = std::mem::replace(&mut total, next);
            }
            values.push(f.coordinates(&total).swap_remove(0));
            if !is_earlier && let Some(best) = best {
                if values[i] > best[i] {
                    return None;
                }
                is_earlier = values[i] < best[i];
            }
        }
        Some(values)
    }

    /// The k with base^k = value, by baby steps and giant steps. `order` is the order of the base.
    fn logarithm(
        &self,
        f: &GeneralField,
        base: &Element,
        mut value: Element,
        order: &BigUint,
    ) -> Result<BigInt, Cancelled> {
        let stride =
            u64::try_from(order.sqrt() + 1u8).map_or(MOST_BABIES, |root| root.min(MOST_BABIES));
        let powers = std::iter::successors(Some(f.one()), |power| Some(f.mul(power, base)));
        let babies: HashMap<Coordinates, u64> =
            powers.map(|power| f.coordinates(&power)).zip(0..stride).collect();
        let back = f.inverse(&f.pow_word(base, stride));
        for giant in 0u64.. {
            self.watch.check()?;
            if let Some(baby) = babies.get(&f.coordinates(&value)) {
                return Ok(BigInt::from(giant) * stride + baby);
            }
            value = f.mul(&value, &back);
        }
        Err(Cancelled)
    }

    /// A k for which base^k has the right norms, reduced modulo [`Self::fixed_modulus`].
    fn logarithm_with_norms(&self, f: &GeneralField, base: &Element) -> Result<BigUint, Cancelled> {
        // By the Chinese remainder theorem, k ≡ `known` mod `modulus` for the subfields so far.
        let mut known = BigInt::ZERO;
        let mut modulus = BigInt::one();
        for (units, polynomial) in &self.subfields {
            let polynomial = Polys(f).from(polynomial.chunks(1).map(|c| f.element(c)).collect());
            let root = Polys(f).one_root(
                &polynomial,
                &mut crate::random::Rng::with_seed(0),
                self.watch,
            )?;
            let logarithm = self.logarithm(f, &f.pow(base, &(&self.units / units)), root, units)?;
            // Any conjugate of the root will do for this subfield, and conjugating multiplies the logarithm by p.
            // We take one that agrees with `known` modulo the gcd of the two moduli, so that the congruences can be
            // joined.
            let units = BigInt::from(units.clone());
            let bezout = modulus.extended_gcd(&units);
            let mut conjugates =
                std::iter::successors(Some(logarithm), |k| Some(k * self.p % &units))
                    .take(self.degree);
            let logarithm =
                conjugates.find(|k| ((k - &known) % &bezout.gcd).is_zero()).ok_or(Cancelled)?;
            known += (logarithm - &known) / &bezout.gcd * bezout.x * &modulus;
            modulus = modulus.lcm(&units);
        }
        Ok(known.mod_floor(&modulus).into_parts().1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Unwatched;

    /// From Frank Lübeck's tables.
    #[test]
    fn the_polynomials_are_the_published_ones() {
        let published = [
            (2, 2, "z^2+z+1"),
            (2, 6, "z^6+z^4+z^3+z+1"),
            (2, 8, "z^8+z^4+z^3+z^2+1"),
            (2, 10, "z^10+z^6+z^5+z^3+z^2+z+1"),
            (2, 12, "z^12+z^7+z^6+z^5+z^3+z+1"),
            (2, 16, "z^16+z^5+z^3+z^2+1"),
            (2, 24, "z^24+z^16+z^15+z^14+z^13+z^10+z^9+z^7+z^5+z^3+1"),
            (2, 127, "z^127+z+1"),
            (3, 2, "z^2+2*z+2"),
            (3, 5, "z^5+2*z+1"),
            (3, 6, "z^6+2*z^4+z^2+2*z+2"),
            (5, 4, "z^4+4*z^2+4*z+2"),
            (5, 16, "z^16+z^8+4*z^7+4*z^6+4*z^5+2*z^4+4*z^3+4*z^2+z+2"),
            (7, 3, "z^3+6*z^2+4"),
            (101, 2, "z^2+97*z+2"),
        ];
        for (p, n, text) in published {
            let found = conway_polynomial(p, n, Duration::from_secs(600), &Unwatched).unwrap();
            assert_eq!(crate::Element::polynomial(found).to_polynomial("z"), text);
        }
    }
}
