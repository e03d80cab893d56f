//! A *basis*: word-sized primes whose product is large enough to hold sums of products of numbers mod a large P.
//!
//! A number comes and goes as *limbs*, the 64-bit words of a long integer. In between it is held as its *residues*
//! modulo the primes. The residues of many numbers modulo one prime are called a *plane*.
//!
//! # From limbs to a product, and back
//!
//! The caller's ring holds an element a on limbs as aR mod P, for a fixed R (Montgomery's form). R is 1 if the ring
//! has no such form. We call aR the *plain* form of a. [`Basis::load`] takes limbs to residues, which are multiplied
//! plane by plane. [`Basis::store`] writes a product to limbs, mod P and divided by R. So the product of two plain
//! numbers is plain again: aR · bR/R = abR.
//!
//! # Staying in residues
//!
//! A product that is to be multiplied again need not go through limbs. [`Basis::reduce`] reduces it mod P in
//! residues (see [`super::halves`]). For that, the primes are cut in two. The first ones are the *upper half*, which
//! is just long enough that its product N exceeds 16P. The others are the *lower half*, with product M.
//!
//! `reduce` divides by M, where `store` divides by R. To make up for that, a factor is held as aM mod P, which we
//! call the *scaled* form of a. A product by a scaled factor, once it is reduced, has the form of the other factor:
//! aR · bM/M = abR, and aM · bM/M = abM.
//!
//! # What a plane holds
//!
//! Plain and scaled say which integer x stands for an element. Whichever it is, the plane of a prime m holds x times
//! a constant, which saves multiplications in `store` and `reduce`. A product (or a sum of products) has a different
//! constant from that of its factors, and is called *weighted*:
//!
//! | | m in the upper half | m in the lower half |
//! | --- | --- | --- |
//! | A factor, from `load` or `reduce` | x/(N/m) mod m | x mod m |
//! | A weighted product, for `store` or `reduce` | x/(MN/m) mod m | x/(PM/m) mod m |
//!
//! `S` is the type of the vector back end, which does the arithmetic modulo the primes. A parameter `_: S` only
//! names that type.

use super::crt::Conversions;
use super::halves::{self, Halves, cofactor};
use super::points::{Folding, Points};
use super::residues::Residues;
use crate::integer::{limbs, log2, word};
use crate::ntt::transform::plane::Plane;
use crate::ntt::transform::primes::Prime;
use crate::simd::{Backend, Lanes, with_lanes};
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};
#[cfg(test)]
use {num_bigint::BigInt, num_integer::Integer};

/// The modulus P, and how numbers below it lie on limbs.
#[derive(Clone)]
pub(in crate::ntt) struct Modulus {
    /// P.
    pub value: BigUint,
    /// Every product that is stored comes out multiplied by this: 1/R mod P. It is 1 for a ring that is not in
    /// Montgomery form.
    pub factor: BigUint,
    /// The number of limbs that each number takes. It is at least as many as P has.
    pub stride: usize,
}

/// The primes for one P, with the constants for the ways into their residues and out of them.
pub(crate) struct Basis {
    pub(in crate::ntt) backend: Backend,
    /// The prime of each plane, the upper half first.
    pub(in crate::ntt) primes: Vec<Arc<Prime>>,
    /// For each plane, [`PlaneConstants::weight`] in the form that the back end multiplies by (see [`Self::new`]).
    pub(in crate::ntt) weights: Vec<u64>,
    /// The constants for the way between limbs and residues.
    pub(in crate::ntt) conversions: Conversions,
    /// The number of limbs of one coefficient, which is a number mod P unless `extended` is set.
    pub(in crate::ntt) stride: usize,
    /// If the coefficients are polynomials themselves, they are loaded, reduced and stored through here.
    pub(super) extended: Option<Box<Extended>>,
    modulus: Modulus,
    /// The number of primes in the upper half.
    upper: usize,
    /// The constants of [`Self::reduce`]. They are made on first use, since a single product does not need them.
    halves: OnceLock<Halves>,
    /// M²/R mod P, as one coefficient, made on first use. A plain number times this, reduced, is scaled.
    scale: OnceLock<Residues>,
}

/// What a basis needs for coefficients that are polynomials. Their own coefficients are called *coordinates*.
pub(super) struct Extended {
    /// The way between the coordinates and the values that the planes hold.
    pub points: Points,
    /// The basis for single coordinates.
    pub scalars: Basis,
}

/// The constants of one plane, mod its prime m.
struct PlaneConstants {
    /// The plane holds each factor times this: 1/(N/m) in the upper half, and 1 in the lower.
    unit: u64,
    /// This factor takes a product of two residues to the weighted residue of the product x. That is x/(MN/m) in
    /// the upper half, and x/(PM/m) in the lower.
    weight: u64,
}

impl PlaneConstants {
    /// For a prime m of the upper half.
    fn of_upper(m: u64, upper: &[Arc<Prime>], lower: &[Arc<Prime>]) -> Self {
        // `cofactor` is the product mod m of those primes that are not m. So it gives N/m here, and then all of M.
        let n_over_m = cofactor(upper, m);
        let inverse_of_lower_product = word::inverse(cofactor(lower, m), m);
        // Each of the two factors is held times the unit 1/(N/m). So the weight is (N/m)²/(MN/m) = (N/m)/M.
        let weight = word::mul(n_over_m, inverse_of_lower_product, m);
        Self { unit: word::inverse(n_over_m, m), weight }
    }

    /// For a prime m of the lower half. The unit is 1, so the weight is 1/(PM/m).
    fn of_lower(m: u64, lower: &[Arc<Prime>], p: &BigUint) -> Self {
        let divisor = word::mul(word::reduce(p, m), cofactor(lower, m), m);
        Self { unit: 1, weight: word::inverse(divisor, m) }
    }
}

impl Basis {
    /// The basis of `count` primes, for the back end that has the lanes `S`.
    pub(in crate::ntt) fn new<S: Lanes>(
        _: S,
        backend: Backend,
        modulus: &Modulus,
        count: usize,
    ) -> Self {
        let p = &modulus.value;
        // These are the first `count` primes of a fixed list that runs down from 2^49, leaving out any that divides P.
        // The weights need the inverse of P modulo the prime.
        let primes = Prime::first_prime_to::<S>(backend, count, p);
        // `upper_primes` is the number of primes that make N > 16P.
        let (upper, lower) = primes.split_at(halves::upper_primes(log2(p)));
        let of_upper = upper.iter().map(|m| PlaneConstants::of_upper(m.value, upper, lower));
        let of_lower = lower.iter().map(|m| PlaneConstants::of_lower(m.value, lower, p));
        let planes: Vec<_> = of_upper.chain(of_lower).collect();
        // The back end's multiplication of a and b gives ab/ρ mod m, where its *radix* ρ is a power of two that has
        // nothing to do with R. A weighted product a · weight · b takes two multiplications, and so loses ρ². So we
        // keep weight · ρ². `times_radix` multiplies by ρ, and `constant` does so again and converts the result to
        // the back end's format.
        let weights = primes
            .iter()
            .zip(&planes)
            .map(|(prime, plane)| prime.constant::<S>(prime.times_radix::<S>(plane.weight)))
            .collect();
        let units: Vec<u64> = planes.iter().map(|plane| plane.unit).collect();
        Self {
            backend,
            weights,
            conversions: Conversions::new::<S>(&primes, upper.len(), &units, p, &modulus.factor),
            stride: modulus.stride,
            upper: upper.len(),
            primes,
            extended: None,
            modulus: modulus.clone(),
            halves: OnceLock::new(),
            scale: OnceLock::new(),
        }
    }

    /// The basis for coefficients that are polynomials modulo some f of degree n, which `folding` describes. Such a
    /// coefficient is held as its values at 2n − 1 points, enough to fix a product of two. So each prime gets that many
    /// consecutive planes, and is repeated in `primes`.
    pub(in crate::ntt) fn extended<S: Lanes>(self, _: S, folding: &Folding) -> Self {
        fn repeated<T: Clone>(values: &[T], times: usize) -> Vec<T> {
            values.iter().flat_map(|value| std::iter::repeat_n(value.clone(), times)).collect()
        }
        let points = 2 * folding.degree() - 1;
        Self {
            backend: self.backend,
            primes: repeated(&self.primes, points),
            weights: repeated(&self.weights, points),
            conversions: self.conversions.clone(),
            stride: self.stride * folding.degree(),
            modulus: self.modulus.clone(),
            upper: self.upper,
            halves: OnceLock::new(),
            scale: OnceLock::new(),
            extended: Some(Box::new(Extended {
                points: Points::new::<S>(self.backend, &self.primes, folding),
                scalars: self,
            })),
        }
    }

    /// The primes of the upper half and of the lower, each once.
    fn upper_and_lower(&self) -> (&[Arc<Prime>], &[Arc<Prime>]) {
        let scalars = self.extended.as_ref().map_or(self, |extended| &extended.scalars);
        scalars.primes.split_at(self.upper)
    }

    /// The constants of [`Self::reduce`].
    pub(super) fn halves(&self) -> &Halves {
        self.halves.get_or_init(|| {
            let (upper, lower) = self.upper_and_lower();
            with_lanes!(self.backend, s => Halves::new(s, upper, lower, &self.modulus.value))
        })
    }

    /// The limbs of M²/R mod P, padded with zeros to one coefficient. If that is a polynomial, it is a constant one.
    fn scale_limbs(&self) -> Vec<u64> {
        let Modulus { value: p, factor, .. } = &self.modulus;
        let (_, lower) = self.upper_and_lower();
        let lower_product: BigUint = lower.iter().map(|prime| prime.value).product();
        // `factor` is 1/R mod P.
        let scale = &lower_product * &lower_product * factor % p;
        // `limbs` yields the limbs of the number and then zeros without end, so `take` pads it.
        limbs(&scale).take(self.stride).collect()
    }

    /// The scaled form of plain numbers: aR · (M²/R)/M = aM. `times` multiplies each number by a single one, and
    /// `reduced` is [`Self::reduce`] on all of them.
    pub fn scaled(&self, plain: &Residues) -> Residues {
        let scale = self.scale.get_or_init(|| self.load(&self.scale_limbs()));
        self.reduced(&self.times(plain, scale))
    }

    /// The scaled form of numbers on limbs.
    pub fn load_scaled(&self, numbers: &[u64]) -> Residues {
        self.scaled(&self.load(numbers))
    }

    /// Writes plain numbers to limbs, each times the first number of `factor`, which is plain too. Only a product can
    /// be stored, so to store the numbers unchanged, pass the ring's 1 as the factor.
    pub(in crate::ntt) fn store_plain(&self, plain: &Residues, factor: &Residues, out: &mut [u64]) {
        self.store(&self.times(plain, factor), 0..plain.len(), out);
    }

    /// Writes scaled numbers to limbs. `one` is the ring's 1, plain.
    pub(in crate::ntt) fn store_scaled(&self, scaled: &Residues, one: &Residues, out: &mut [u64]) {
        // `one` is R, and aM · R/M = aR.
        let plain = self.reduced(&self.times(scaled, one));
        self.store_plain(&plain, one, out);
    }

    /// The residues of `len` zeros.
    pub(in crate::ntt) fn zeroed(&self, len: usize) -> Residues {
        Residues::zeroed(self.primes.len(), len)
    }

    /// The bytes that one coefficient takes as residues.
    pub fn coefficient_bytes(&self) -> usize {
        self.primes.len() * size_of::<u64>()
    }

    /// The index of each plane, with its arithmetic on the vector back end `s`.
    #[inline(always)]
    pub(in crate::ntt) fn planes<S: Lanes>(
        &self,
        s: S,
    ) -> impl Iterator<Item = (usize, Plane<'_, S>)> {
        (0..self.primes.len()).map(
            #[inline(always)]
            move |i| (i, self.plane(s, i)),
        )
    }

    /// The arithmetic of plane i on the vector back end `s`.
    #[inline(always)]
    pub(in crate::ntt) fn plane<S: Lanes>(&self, s: S, i: usize) -> Plane<'_, S> {
        Plane { s, prime: &self.primes[i], weight: self.weights[i] }
    }
}

/// A way to test [`Basis::reduce`] alone: numbers go in and come out by big-integer arithmetic.
#[cfg(test)]
impl Basis {
    /// M, the product of the lower half.
    pub(in crate::ntt) fn lower_product(&self) -> BigUint {
        self.upper_and_lower().1.iter().map(|prime| prime.value).product()
    }

    /// N, the product of the upper half.
    fn upper_product(&self) -> BigUint {
        self.upper_and_lower().0.iter().map(|prime| prime.value).product()
    }

    /// The integers that [`Self::reduce`] makes of `numbers`.
    pub(in crate::ntt) fn reduce_integers(&self, numbers: &[BigInt]) -> Vec<BigInt> {
        let weighted = with_lanes!(self.backend, s => self.weighted_integers(s, numbers));
        let reduced = self.reduced(&weighted);
        let integer = |k| with_lanes!(self.backend, s => self.integer_at(s, &reduced, k));
        (0..numbers.len()).map(integer).collect()
    }

    /// The weighted residues of each x: x/(MN/m) in the upper half, and x/(MP/m) in the lower.
    fn weighted_integers<S: Lanes>(&self, _: S, numbers: &[BigInt]) -> Residues {
        let mn = self.lower_product() * self.upper_product();
        let mp = self.lower_product() * &self.modulus.value;
        let mut weighted = self.zeroed(numbers.len());
        for (i, prime) in self.primes.iter().enumerate() {
            let m = prime.value;
            let divisor = if i < self.upper { &mn / m } else { &mp / m };
            let weight = word::inverse(word::reduce(&divisor, m), m);
            for (out, x) in weighted.words_mut(i).iter_mut().zip(numbers) {
                *out = S::tight_word(word::mul(word::reduce_signed(x, m), weight, m), m);
            }
        }
        weighted
    }

    /// Number k of `numbers`, as the integer within N/2 of zero that its upper residues give. Asserts that the lower
    /// residues agree with it.
    fn integer_at<S: Lanes>(&self, _: S, numbers: &Residues, k: usize) -> BigInt {
        let (upper, lower) = self.upper_and_lower();
        let residue = |plane: usize| BigInt::from(S::integer(numbers.words(plane)[k]));
        let n = BigInt::from(self.upper_product());
        // The upper planes hold x/(N/m), so this sum is x mod N, by the Chinese remainder theorem.
        let sum: BigInt = upper.iter().enumerate().map(|(j, m)| residue(j) * (&n / m.value)).sum();
        let centred = (sum + &n / 2u8).mod_floor(&n) - &n / 2u8;
        for (i, m) in lower.iter().enumerate() {
            let difference = residue(upper.len() + i) - &centred;
            assert_eq!(word::reduce_signed(&difference, m.value), 0);
        }
        centred
    }
}
