//! What a representation of the field F_p[z]/(m) must supply to serve behind [`super::GeneralField`].
//!
//! Both traits work on slices of 64-bit words, so that they can be trait objects. What the words mean is up to the
//! representation. The *coordinates* of an element are its coefficients of 1, z, z², …, which lie in F_p.
//!
//! A *limb* is one word of a large integer. The *transform layer* is [`crate::ntt`], which multiplies long polynomials.

use crate::field::{Coordinates, InBytes};
use crate::ntt::Convolver;
use num_bigint::BigUint;
use std::ops::Range;

/// Arithmetic mod (p, m) on elements of a fixed number of words, where zero is all zeros.
pub(super) trait Arithmetic: Send + Sync {
    /// How many words an element takes.
    fn words(&self) -> usize;

    /// Writes the element with these coordinates to `out`, which is zero beforehand.
    fn encode(&self, coordinates: &[BigUint], out: &mut [u64]);

    /// The coordinates of a.
    fn decode(&self, a: &[u64]) -> Coordinates;

    /// a ← a + b.
    fn add(&self, a: &mut [u64], b: &[u64]);

    /// a ← a − b.
    fn sub(&self, a: &mut [u64], b: &[u64]);

    /// out = Σ ab over the pairs, with one reduction mod m.
    fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]);

    /// How many words a product of two elements takes before it is reduced mod m.
    fn product_words(&self) -> usize;

    /// out = product mod m, for a product of [`Self::product_words`] words.
    fn reduce(&self, product: &[u64], out: &mut [u64]);

    /// The words `range` of the product of two polynomials in z of any length, not reduced mod m.
    /// Neither factor ends within a coordinate.
    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64>;

    /// The arithmetic of single coordinates. `None` for p = 2, where a coordinate is one bit of a word.
    fn coordinatewise(&self) -> Option<&dyn Coordinatewise>;

    /// The same field with a byte for each coordinate, if it has such a form.
    fn in_bytes(&self) -> Option<&InBytes> {
        None
    }
}

/// Arithmetic in F_p for an odd p, where each coordinate has limbs of its own.
///
/// Where one number is meant, it is the first [`Self::limbs`] words of its slice, and the rest is left alone.
pub(super) trait Coordinatewise {
    /// How many words a number takes.
    fn limbs(&self) -> usize;

    /// The multiplier of long polynomials over F_p.
    fn convolver(&self) -> &Convolver;

    /// a ← a + cb for one number c, on as many numbers as both a and b have.
    fn add_multiple(&self, a: &mut [u64], c: &[u64], b: &[u64]);

    /// out = ab.
    fn product(&self, a: &[u64], b: &[u64], out: &mut [u64]);

    /// out = 1/a, for a ≠ 0.
    fn inverse(&self, a: &[u64], out: &mut [u64]);

    /// The Legendre symbol of a: 0 for zero, 1 for any other square, and otherwise −1.
    fn character(&self, a: &[u64]) -> i8;
}

/// [`Arithmetic::long_product`] by the transform layer, for coefficients of `stride` words each.
pub(super) fn transform_product(
    convolver: &Convolver,
    stride: usize,
    a: &[u64],
    b: &[u64],
    range: Range<usize>,
) -> Vec<u64> {
    let mut out = vec![0; range.len()];
    let coefficients = range.start / stride..range.end / stride;
    convolver.multiply(a, b, coefficients, &mut out);
    out
}
