//! The fields F_p[z]/(m), and F₂.
//!
//! Three representations share one [`Field`] type, so that the generic code is compiled only once
//! for all of them.

mod binary;
mod narrow;
mod quadratic;
mod wide;

use super::{Coordinates, Field, Packing, Ring, Size, with_limbs};
use crate::integer::{from_limbs, residue};
use crate::ntt::Bases;
use crate::simd::Backend;
use fastrand::Rng;
use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// An element. Nine words hold one of F_{2^571}, the largest standard field, with no allocation.
pub(crate) type Words = SmallVec<[u64; 9]>;

/// Arithmetic mod (p, m) on elements of a fixed number of words, where zero is all zeros.
trait Arithmetic: Send + Sync {
    fn words(&self) -> usize;
    fn encode(&self, coordinates: &[BigUint], out: &mut [u64]);
    fn decode(&self, a: &[u64]) -> Coordinates;
    fn add(&self, a: &mut [u64], b: &[u64]);
    fn sub(&self, a: &mut [u64], b: &[u64]);
    fn mul(&self, a: &[u64], b: &[u64], out: &mut [u64]);

    /// out = Σ ab, for an `out` that is zero.
    fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        let mut product = Words::from_slice(out);
        for [a, b] in pairs {
            self.mul(a, b, &mut product);
            self.add(out, &product);
        }
    }

    /// The words of a product before it is reduced mod m.
    fn product_words(&self) -> usize;
    /// Reduces such a product.
    fn reduce(&self, product: &[u64], out: &mut [u64]);
    /// The words `range` of the product of two long polynomials in z. Both end on a whole element.
    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64>;
}

/// [`Arithmetic::long_product`] by the transform, for coefficients of `stride` words.
fn transform_product(
    bases: &Bases,
    stride: usize,
    ab: [&[u64]; 2],
    range: Range<usize>,
) -> Vec<u64> {
    let mut out = vec![0; range.len()];
    bases.multiply(ab[0], ab[1], range.start / stride..range.end / stride, &mut out);
    out
}

/// z^n, z^(n+1), … mod m, where `low` is z^n mod m and `step(x, y, z)` is x + yz.
pub(crate) fn high_powers<T: Clone>(
    low: Vec<T>,
    zero: T,
    step: impl Fn(&T, &T, &T) -> T,
) -> impl Iterator<Item = Vec<T>> {
    std::iter::successors(Some(low.clone()), move |row: &Vec<T>| {
        let shifted = std::iter::once(&zero).chain(row);
        Some(shifted.zip(&low).map(|(x, low)| step(x, &row[row.len() - 1], low)).collect())
    })
}

pub(crate) struct Extension {
    size: Size,
    modulus: Vec<BigUint>,
    arithmetic: Box<dyn Arithmetic>,
    by_norm: Option<Box<dyn quadratic::ByNorm>>,
    zero: Words,
    one: Words,
}

impl Extension {
    /// For a prime p and a monic modulus. This is a field only if the modulus is irreducible, but
    /// its ring operations are right either way.
    pub fn new(p: BigUint, modulus: Vec<BigUint>) -> Self {
        let size = Size::new(p, modulus.len() - 1);
        let arithmetic: Box<dyn Arithmetic> = if size.small_p() == 2 {
            Box::new(binary::Binary::new(Backend::current(), &modulus))
        } else if let Some(narrow) = narrow::Narrow::new(&size, &modulus) {
            Box::new(narrow)
        } else {
            with_limbs!(size.p.bits(), N => Box::new(wide::Wide::<N>::new(&size, &modulus)); 1 2 4 9; 32)
        };
        let zero: Words = smallvec![0; arithmetic.words()];
        let mut one = zero.clone();
        arithmetic.encode(&[1u8.into()], &mut one);
        let by_norm =
            (size.degree == 2 && size.p.bit(0)).then(|| quadratic::by_norm(&size.p, &modulus));
        Self { size, modulus, arithmetic, by_norm, zero, one }
    }

    pub fn modulus(&self) -> &[BigUint] {
        &self.modulus
    }

    #[inline]
    fn changed(start: &Words, change: impl FnOnce(&mut [u64])) -> Words {
        let mut out = Words::from_slice(start);
        change(&mut out);
        out
    }
}

impl Ring for Extension {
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
        Self::changed(a, |a| self.arithmetic.add(a, b))
    }

    fn sub(&self, a: &Words, b: &Words) -> Words {
        Self::changed(a, |a| self.arithmetic.sub(a, b))
    }

    fn mul(&self, a: &Words, b: &Words) -> Words {
        // In characteristic 2 and 3 the group law has many coefficients that are 0 or 1.
        if self.is_zero(a) {
            return self.zero();
        } else if a[0] == self.one[0] && *a == self.one {
            return Words::from_slice(b);
        }
        Self::changed(&self.zero, |out| self.arithmetic.mul(a, b, out))
    }

    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Words, &'a Words)>) -> Words {
        let pairs: SmallVec<[_; 16]> =
            pairs.filter(|(a, _)| !self.is_zero(a)).map(|(a, b)| [&a[..], &b[..]]).collect();
        Self::changed(&self.zero, |out| self.arithmetic.dot(&pairs, out))
    }

    fn integer(&self, n: i64) -> Words {
        self.element(&[residue(&n.into(), &self.size.p)])
    }
}

impl Field for Extension {
    fn size(&self) -> &Size {
        &self.size
    }

    fn element(&self, coordinates: &[BigUint]) -> Words {
        Self::changed(&self.zero, |out| self.arithmetic.encode(coordinates, out))
    }

    fn coordinates(&self, a: &Words) -> Coordinates {
        self.arithmetic.decode(a)
    }

    fn random(&self, rng: &mut Rng) -> Words {
        let mut limbs = vec![0; self.size.p.bits() as usize / 64 + 2];
        let coordinate = |_| {
            limbs.fill_with(|| rng.u64(..));
            from_limbs(&limbs) % &self.size.p
        };
        self.element(&(0..self.size.degree).map(coordinate).collect::<Coordinates>())
    }

    fn fingerprint(&self, a: &Words) -> u64 {
        /// The multiplier of Knuth's MMIX generator.
        const MIX: u64 = 6364136223846793005;
        a.iter().fold(0, |hash, &word| (hash.rotate_left(32) ^ word).wrapping_mul(MIX))
    }

    /// Kronecker substitution: x is a power of z so high that products of coefficients do not overlap.
    fn convolve(&self, a: &[Words], b: &[Words], range: Range<usize>) -> Vec<Words> {
        let slot = self.arithmetic.product_words();
        let pack = |a: &[Words]| {
            let mut packed = vec![0; (a.len() - 1) * slot + self.zero.len()];
            for (place, c) in packed.chunks_mut(slot).zip(a) {
                place[..c.len()].copy_from_slice(c);
            }
            packed
        };
        let (first, second) = (pack(a), (!std::ptr::eq(a, b)).then(|| pack(b)));
        let words = range.start * slot..range.end * slot;
        let product =
            self.arithmetic.long_product(&first, second.as_ref().unwrap_or(&first), words);
        let reduce = |c: &[u64]| Self::changed(&self.zero, |out| self.arithmetic.reduce(c, out));
        product.chunks_exact(slot).map(reduce).collect()
    }

    fn inverse(&self, a: &Words) -> Words {
        match &self.by_norm {
            Some(by_norm) => self.element(&by_norm.inverse(&self.coordinates(a))),
            // Over F₂ the exponent is 0.
            None if self.is_zero(a) => self.zero(),
            None => self.pow(a, &(&self.size.q - 2u8)),
        }
    }

    fn character(&self, a: &Words) -> i8 {
        match &self.by_norm {
            Some(by_norm) => by_norm.character(&self.coordinates(a)),
            None if self.is_zero(a) => 0,
            None if self.pow(a, &(&self.size.q >> 1)) == self.one => 1,
            None => -1,
        }
    }

    fn square_root(&self, a: &Words, rng: &mut Rng) -> Option<Words> {
        match &self.by_norm {
            Some(by_norm) => Some(self.element(&by_norm.square_root(&self.coordinates(a), rng)?)),
            None => super::roots::root_by_powers(self, a, rng),
        }
    }

    fn packing(&self) -> Option<&dyn Packing<Words>> {
        None
    }
}
