//! A *basis*: word-sized primes m₁ … m_K whose product is large enough to hold sums of products of numbers mod a
//! large P.
//!
//! A number comes and goes as *limbs*, the 64-bit words of a long integer. In between it is held as its *residues*
//! modulo the primes. The residues of many numbers modulo one prime are called a *plane*. The first primes are the
//! *upper half*, with product N, and the others are the *lower half*, with product M. The upper half is just long
//! enough that N > 16P.
//!
//! The plane of a prime m holds an integer x times a constant. A product (or a sum of products) comes out with a
//! different constant from that of its factors, and is then called *weighted*:
//!
//! | | Upper half | Lower half |
//! | --- | --- | --- |
//! | A factor, as it is loaded or reduced | x/(N/m) mod m | x mod m |
//! | A weighted product | x/(MN/m) mod m | x/(PM/m) mod m |
//!
//! These constants save multiplications in the step that follows a product, which is one of these two:
//!
//! - [`Basis::store`] writes the number mod P to limbs, divided by R. The caller's ring holds an element a as aR mod
//!   P (Montgomery's form), and R is 1 if it has no such form.
//! - [`Basis::reduce`] reduces the number mod P in residues, and divides it by M (see [`super::halves`]).
//!
//! So for an element a of the ring, the integer x of a factor is congruent to one of two things:
//!
//! - *plain*: aR mod P, which is the number on its limbs;
//! - *scaled*: aM mod P.
//!
//! A product by a scaled factor, once it is reduced, has the form of the other factor: aR · bM/M = abR, and
//! aM · bM/M = abM. A product of two plain factors is stored on limbs, where it is plain again: aR · bR/R = abR.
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
    /// For each plane, [`PlaneConstants::weight`] times the square of the back end's radix (see [`Self::new`]).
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
        // Primes that divide P are skipped, since the weights divide by P.
        let primes = Prime::first_prime_to::<S>(backend, count, p);
        let (upper, lower) = primes.split_at(halves::upper_primes(log2(p)));
        let of_upper = upper.iter().map(|m| PlaneConstants::of_upper(m.value, upper, lower));
        let of_lower = lower.iter().map(|m| PlaneConstants::of_lower(m.value, lower, p));
        let planes: Vec<_> = of_upper.chain(of_lower).collect();
        // The vector back end divides every product mod m by a radix of its own, which is not R. A weighted product
        // takes two multiplications, so the weight is stored times that radix twice: by `times_radix` and by `constant`.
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
        let scale = &lower_product * &lower_product * factor % p;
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
