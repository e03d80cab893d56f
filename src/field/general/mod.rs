//! One type for every finite field, prime fields included.
//!
//! The field is F_p[z]/(m), for a monic *modulus* m of degree n. For F_p itself m is z. The *coordinates* of an element are
//! its coefficients of 1, z, …, z^(n−1).
//!
//! Four representations stand behind the one [`Field`] type, so that generic code is compiled only once for all of them:
//!
//! | Module | The fields that it serves | A coordinate is |
//! | --- | --- | --- |
//! | `binary` | p = 2 | One bit |
//! | `scalar` | F_p for an odd p | The whole element, in Montgomery form |
//! | `narrow` | Extensions of a small odd p, of high degree | One word |
//! | `wide` | All other extensions | Some limbs, in Montgomery form |

mod arithmetic;
mod binary;
mod euclid;
mod narrow;
mod products;
mod quadratic;
mod scalar;
mod wide;

use super::{Coordinates, Field, InBytes, Packing, Ring, Size, SquareRoots, with_limbs};
use crate::integer::from_limbs;
use crate::ntt::Convolver;
use crate::random::Rng;
use crate::simd::Backend;
use arithmetic::{Arithmetic, Coordinatewise};
use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;
use std::sync::OnceLock;

/// An element. Nine words hold one of F_{2^571}, the largest standard field, with no allocation.
pub(crate) type Words = SmallVec<[u64; 9]>;

pub(crate) struct GeneralField {
    size: Size,
    /// The coefficients of m, the constant one first.
    modulus: Vec<BigUint>,
    arithmetic: Box<dyn Arithmetic>,
    /// The quicker method for square roots, if the field is F_p² for an odd p.
    square_roots: Option<Box<dyn SquareRoots>>,
    /// How many whole words one coordinate takes. That is 0 for p = 2, where it takes one bit.
    coordinate_limbs: usize,
    zero: Words,
    one: Words,
    /// m − z^n, as an element.
    lower_terms: Words,
    /// The multiplier of long polynomials over an extension field.
    convolver: OnceLock<Convolver>,
    /// 1, z^p, z^2p, …: the rows of the matrix of the linear map a ↦ a^p.
    conjugates: OnceLock<Vec<Words>>,
    /// The derivative m′, as an element.
    derivative: OnceLock<Words>,
}

/// The representation that suits a field.
fn choose_arithmetic(size: &Size, modulus: &[BigUint]) -> Box<dyn Arithmetic> {
    let bits = size.p.bits();
    if size.small_p() == 2 {
        Box::new(binary::Binary::new(Backend::current(), modulus))
    } else if size.degree == 1 {
        with_limbs!(bits, N => Box::new(scalar::Scalar::<N>::new(&size.p)); 1 2 3 4 6 9 16 32; 65)
    } else if let Some(narrow) = narrow::Narrow::new(size, modulus) {
        Box::new(narrow)
    } else {
        with_limbs!(bits, N => Box::new(wide::Wide::<N>::new(size, modulus)); 1 2 4 6 9; 32)
    }
}

impl GeneralField {
    /// For a prime p and a monic modulus. This is a field only if the modulus is irreducible, but
    /// its ring operations are right either way.
    pub fn new(p: BigUint, modulus: Vec<BigUint>) -> Self {
        let size = Size::new(p, modulus.len() - 1);
        let arithmetic = choose_arithmetic(&size, &modulus);
        let zero: Words = smallvec![0; arithmetic.words()];
        let mut one = zero.clone();
        arithmetic.encode(&[1u8.into()], &mut one);
        let mut lower_terms = zero.clone();
        arithmetic.encode(&modulus[..size.degree], &mut lower_terms);
        let is_odd_quadratic = size.degree == 2 && size.p.bit(0);
        Self {
            square_roots: is_odd_quadratic.then(|| quadratic::square_roots(&size.p, &modulus)),
            coordinate_limbs: arithmetic.coordinatewise().map_or(0, Coordinatewise::limbs),
            size,
            modulus,
            arithmetic,
            zero,
            one,
            lower_terms,
            convolver: OnceLock::new(),
            conjugates: OnceLock::new(),
            derivative: OnceLock::new(),
        }
    }

    /// F_p, for a prime p.
    pub fn prime(p: BigUint) -> Self {
        Self::new(p, vec![BigUint::ZERO, 1u8.into()])
    }

    /// Whether p = 2.
    #[inline]
    fn is_binary(&self) -> bool {
        self.coordinate_limbs == 0
    }

    /// Whether the field is F_p for an odd p, so that one coordinate fills an element.
    fn is_odd_prime_field(&self) -> bool {
        self.coordinate_limbs == self.zero.len()
    }

    /// Whether a field of this size gets the `narrow` representation, whose products run on vectors of small numbers.
    pub fn is_narrow(size: &Size) -> bool {
        size.p.bit(0) && narrow::Narrow::suits(size)
    }

    /// The coefficients of m, the constant one first.
    pub fn modulus(&self) -> &[BigUint] {
        &self.modulus
    }

    /// The element z. In a prime field that is zero.
    pub fn generator(&self) -> Words {
        self.element(&[BigUint::ZERO, 1u8.into()])
    }

    /// Whether a has an inverse. The modulus need not be irreducible, as long as z^q = z.
    pub fn is_unit(&self, a: &Words) -> bool {
        !self.is_zero(&self.norm(a))
    }

    /// A copy of `start`, after `edit` has worked on it in place.
    #[inline]
    fn edited_copy(start: &Words, edit: impl FnOnce(&mut [u64])) -> Words {
        let mut out = Words::from_slice(start);
        edit(&mut out);
        out
    }

    /// Whether a lies in F_p, so that [`Self::add_multiple`] is a short cut to a product by it. Many factors in a count
    /// lie in F_p, such as the entries of SEA's tables and the constants of the group law. In an odd prime field there
    /// is no short cut, and the answer is always no.
    #[inline]
    fn is_scalar(&self, a: &[u64]) -> bool {
        // For p = 2 the first word holds further coordinates, above its lowest bit.
        !self.is_odd_prime_field()
            && (!self.is_binary() || a[0] <= 1)
            && a[self.coordinate_limbs.max(1)..].iter().all(|&word| word == 0)
    }

    /// sum ← sum + ca, for a c in F_p.
    #[inline]
    fn add_multiple(&self, sum: &mut [u64], c: &[u64], a: &[u64]) {
        match self.arithmetic.coordinatewise() {
            Some(base) => base.add_multiple(sum, c, a),
            // For p = 2, c is 1 or 0.
            None if c[0] == 1 => self.arithmetic.add(sum, a),
            None => {}
        }
    }
}

impl Ring for GeneralField {
    type Elem = Words;

    fn zero(&self) -> Words {
        Words::from_slice(&self.zero)
    }

    fn one(&self) -> Words {
        Words::from_slice(&self.one)
    }

    fn is_zero(&self, a: &Words) -> bool {
        a.iter().all(|&word| word == 0)
    }

    fn add(&self, a: &Words, b: &Words) -> Words {
        Self::edited_copy(a, |a| self.arithmetic.add(a, b))
    }

    fn sub(&self, a: &Words, b: &Words) -> Words {
        Self::edited_copy(a, |a| self.arithmetic.sub(a, b))
    }

    fn mul(&self, a: &Words, b: &Words) -> Words {
        Self::edited_copy(&self.zero, |out| {
            if self.is_scalar(a) {
                self.add_multiple(out, a, b);
            } else if self.is_scalar(b) {
                self.add_multiple(out, b, a);
            } else {
                self.arithmetic.dot(&[[a, b]], out);
            }
        })
    }

    fn cross(&self, a: &Words, b: &Words, c: &Words, d: &Words) -> Words {
        self.short_dot([(a, b), (&self.neg(c), d)])
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Words, &'a Words)>) -> Words {
        // A term whose first factor lies in F_p is added at once. The other terms wait, to share one reduction mod m.
        let mut scalar_terms: Option<Words> = None;
        let mut full_products = SmallVec::<[[&[u64]; 2]; 16]>::new();
        for (a, b) in pairs {
            if self.is_scalar(a) {
                self.add_multiple(scalar_terms.get_or_insert_with(|| self.zero()), a, b);
            } else {
                full_products.push([a, b]);
            }
        }
        if full_products.is_empty() {
            return scalar_terms.unwrap_or_else(|| self.zero());
        }
        Self::edited_copy(&self.zero, |out| {
            self.arithmetic.dot(&full_products, out);
            if let Some(scalar_terms) = &scalar_terms {
                self.arithmetic.add(out, scalar_terms);
            }
        })
    }

    fn integer(&self, n: i64) -> Words {
        let magnitude = self.element(&[(n.unsigned_abs() % self.size.small_p()).into()]);
        if n < 0 { self.neg(&magnitude) } else { magnitude }
    }
}

impl Field for GeneralField {
    const IS_GENERAL: bool = true;

    fn size(&self) -> &Size {
        &self.size
    }

    fn element(&self, coordinates: &[BigUint]) -> Words {
        Self::edited_copy(&self.zero, |out| self.arithmetic.encode(coordinates, out))
    }

    fn coordinates(&self, a: &Words) -> Coordinates {
        self.arithmetic.decode(a)
    }

    fn random(&self, rng: &mut Rng) -> Words {
        if self.is_odd_prime_field() {
            // These are the words that `Prime` draws, so that both types give the same element.
            let limbs: Words = self.zero.iter().map(|_| rng.word()).collect();
            return self.embed(&limbs);
        }
        // Each coordinate is a random integer mod p. That integer is over a word longer than p, so the bias is slight.
        let mut limbs = vec![0; self.size.p.bits() as usize / 64 + 2];
        let p = u128::from(self.size.small_p());
        let coordinate = |_| {
            limbs.fill_with(|| rng.word());
            match limbs[..] {
                [low, _] if p == 2 => (low & 1).into(),
                [low, high] => {
                    let integer = u128::from(high) << 64 | u128::from(low);
                    ((integer % p) as u64).into()
                }
                _ => from_limbs(&limbs) % &self.size.p,
            }
        };
        self.element(&(0..self.size.degree).map(coordinate).collect::<Coordinates>())
    }

    fn fingerprint(&self, a: &Words) -> u64 {
        /// The multiplier of Knuth's MMIX generator.
        const MIX: u64 = 6364136223846793005;
        if self.is_odd_prime_field() {
            return a[0];
        }
        a.iter().fold(0, |hash, &word| (hash.rotate_left(32) ^ word).wrapping_mul(MIX))
    }

    fn convolve(&self, a: &[Words], b: &[Words], range: Range<usize>) -> Vec<Words> {
        self.polynomial_product(a, b, range)
    }

    fn inverse(&self, a: &Words) -> Words {
        match self.arithmetic.coordinatewise() {
            Some(base) => {
                let mut inverse = self.zero();
                self.norm_by_euclid(base, a, Some(&mut inverse));
                inverse
            }
            None => binary::inverse(a, &self.lower_terms, self.size.degree),
        }
    }

    fn norm(&self, a: &Words) -> Words {
        match self.arithmetic.coordinatewise() {
            Some(_) if self.is_odd_prime_field() => a.clone(),
            Some(base) => self.norm_by_euclid(base, a, None),
            // For p = 2 the norm is 1 on every unit, and 0 on all else.
            None if self.mul(a, &self.inverse(a)) == self.one => self.one(),
            None => self.zero(),
        }
    }

    /// By a formula of Euler's, the trace of a is the coefficient of z^(n−1) in a · m′ mod m.
    fn trace(&self, a: &Words) -> Words {
        let derivative = self.derivative.get_or_init(|| {
            let terms = self.modulus.iter().zip(0u32..).skip(1);
            self.element(&terms.map(|(c, k)| c * k % &self.size.p).collect::<Coordinates>())
        });
        let product = self.mul(a, derivative);
        let top = self.size.degree - 1;
        Self::edited_copy(&self.zero, |out| {
            if self.is_binary() {
                out[0] = product[top / 64] >> (top % 64);
            } else {
                let limbs = self.coordinate_limbs;
                out[..limbs].copy_from_slice(&product[top * limbs..]);
            }
        })
    }

    /// For an odd p, an element is a square exactly if its norm is one in F_p. For p = 2 every element is a square.
    fn character(&self, a: &Words) -> i8 {
        match self.arithmetic.coordinatewise() {
            Some(base) => base.character(&self.norm(a)),
            None => (!self.is_zero(a)).into(),
        }
    }

    fn conjugate(&self, a: &Words) -> Words {
        /// Up to this p, the power a^p takes only a few products.
        const MOST_P_FOR_POWER: u64 = 7;
        if self.size.small_p() <= MOST_P_FOR_POWER {
            return self.pow(a, &self.size.p);
        }
        // (Σ cₖ z^k)^p = Σ cₖ z^(kp)
        let rows = self.conjugates.get_or_init(|| {
            let z_to_the_p = self.pow(&self.generator(), &self.size.p);
            std::iter::successors(Some(self.one()), |power| Some(self.mul(power, &z_to_the_p)))
                .take(self.size.degree)
                .collect()
        });
        Self::edited_copy(&self.zero, |out| {
            for (c, row) in a.chunks(self.coordinate_limbs).zip(rows) {
                self.add_multiple(out, c, row);
            }
        })
    }

    fn square_roots(&self) -> Option<&dyn SquareRoots> {
        self.square_roots.as_deref()
    }

    fn in_bytes(&self) -> Option<&InBytes> {
        self.arithmetic.in_bytes()
    }

    fn packing(&self) -> Option<&dyn Packing<Words>> {
        Self::has_points(&self.size).then_some(self)
    }
}
