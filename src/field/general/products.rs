//! Products of long polynomials in x whose coefficients lie in a [`GeneralField`], F_p[z]/(m) with m of degree n.
//!
//! Each factor is laid out as one flat array of words, the two arrays are multiplied, and the product is cut up again.
//! [`Layout`] lists the three ways to do that.
//!
//! The *transform layer* is [`crate::ntt`], which does the multiplying. The *coordinates* of an element are its
//! coefficients of 1, z, z², ….

use super::arithmetic::transform_product;
use super::{GeneralField, Words};
use crate::field::{Field, Packing, Ring, Size};
use crate::integer::Congruence;
use crate::ntt::{Convolver, Folding};
use std::borrow::Cow;
use std::ops::Range;

/// How the coefficients of a polynomial are laid out for a product.
#[derive(Clone, Copy)]
enum Layout {
    /// All the coefficients lie in F_p, so only the first coordinate of each is taken.
    FirstCoordinates,
    /// The elements stand side by side, and the transform layer multiplies them mod m itself.
    WholeElements,
    /// Kronecker substitution: x is replaced by a power of z so high that products of coefficients do not overlap.
    /// Each coefficient of the product is reduced mod m afterwards.
    Kronecker,
}

/// The first `used` words of each coefficient, at distances of `slot` words, with zeros between them.
fn lay_out(coefficients: &[Words], slot: usize, used: usize) -> Vec<u64> {
    let mut words = vec![0; (coefficients.len() - 1) * slot + used];
    for (place, c) in words.chunks_mut(slot).zip(coefficients) {
        place[..used].copy_from_slice(&c[..used]);
    }
    words
}

impl GeneralField {
    /// Whether the transform layer works on whole elements of a field of this size. It holds each, a polynomial in z, by
    /// its values at 2n − 1 points. That conversion costs about n² for each element, so the degree is limited.
    pub fn has_points(size: &Size) -> bool {
        const MOST_DEGREE: usize = 96;
        size.p.bit(0) && size.degree <= MOST_DEGREE
    }

    fn choose_layout(&self, a: &[Words], b: &[Words]) -> Layout {
        if !self.is_binary() && a.iter().chain(b).all(|c| self.is_scalar(c)) {
            Layout::FirstCoordinates
        } else if Self::has_points(&self.size) {
            Layout::WholeElements
        } else {
            Layout::Kronecker
        }
    }

    /// The coefficients `range` of ab. Neither factor is empty, and the range lies within the product.
    pub(super) fn polynomial_product(
        &self,
        a: &[Words],
        b: &[Words],
        range: Range<usize>,
    ) -> Vec<Words> {
        let layout = self.choose_layout(a, b);
        // Each coefficient of a factor gives `used` words, and they start `slot` words apart.
        let used = match layout {
            Layout::FirstCoordinates => self.coordinate_limbs,
            Layout::WholeElements | Layout::Kronecker => self.zero.len(),
        };
        let slot = match layout {
            Layout::FirstCoordinates | Layout::WholeElements => used,
            Layout::Kronecker => self.arithmetic.product_words(),
        };
        let a_words = lay_out(a, slot, used);
        // A square is quicker, and is recognised by both factors being one slice.
        let b_words = if std::ptr::eq(a, b) { &a_words } else { &lay_out(b, slot, used) };
        let wanted = range.start * slot..range.end * slot;
        let product = match layout {
            Layout::WholeElements => {
                transform_product(Packing::convolver(self), slot, &a_words, b_words, wanted)
            }
            Layout::FirstCoordinates | Layout::Kronecker => {
                self.arithmetic.long_product(&a_words, b_words, wanted)
            }
        };
        let element = |words: &[u64]| {
            Self::edited_copy(&self.zero, |out| match layout {
                Layout::FirstCoordinates | Layout::WholeElements => {
                    out[..used].copy_from_slice(words);
                }
                Layout::Kronecker => self.arithmetic.reduce(words, out),
            })
        };
        product.chunks_exact(slot).map(element).collect()
    }

    /// The coordinates of z^n … z^(2n−2) mod m, as integers near zero. With them the transform layer reduces mod m.
    fn folding(&self) -> Folding {
        let z = self.generator();
        let n = self.size.degree;
        let centred = |residue| Congruence { residue, modulus: self.size.p.clone() }.centred();
        let mut rows = Vec::with_capacity(n - 1);
        let mut power = self.pow_word(&z, n as u64);
        for _ in 0..n - 1 {
            rows.push(self.coordinates(&power).into_iter().map(centred).collect());
            power = self.mul(&power, &z);
        }
        Folding(rows)
    }
}

impl Packing<Words> for GeneralField {
    fn convolver(&self) -> &Convolver {
        match self.arithmetic.coordinatewise() {
            Some(base) if self.is_odd_prime_field() => base.convolver(),
            Some(base) => self.convolver.get_or_init(|| base.convolver().extended(self.folding())),
            None => unreachable!("a binary field has no packing"),
        }
    }

    fn stride(&self) -> usize {
        self.zero.len()
    }

    fn limbs<'a>(&self, elements: &'a [Words]) -> Cow<'a, [u64]> {
        let mut limbs = Vec::with_capacity(elements.len() * self.stride());
        for element in elements {
            limbs.extend_from_slice(element);
        }
        limbs.into()
    }

    fn elements(&self, limbs: &[u64]) -> Vec<Words> {
        limbs.chunks_exact(self.stride()).map(Words::from_slice).collect()
    }
}
