//! Division of polynomials with remainder, and the resultant.
//!
//! Read from the leading coefficient down, a polynomial is a power series in 1/x. The quotient ⌊a/b⌋ is then the start of a
//! quotient of two series, and the remainder follows from one more product.

use super::{Poly, Polys, series};
use crate::field::Field;

/// If both the divisor and the quotient are longer than this, the divisor's series is inverted by Newton's method.
/// Otherwise the quotient is found term by term, as in long division.
const LONG_DIVISION_LENGTH: usize = 32;

impl<F: Field> Polys<'_, F> {
    /// ⌊a/b⌋, for b ≠ 0.
    pub fn div(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
        let f = self.0;
        // The number of coefficients of the quotient.
        let len = (a.len() + 1).saturating_sub(b.len());
        // The series of b must start with 1. If it does not, both series are divided by its first term. An empty
        // quotient needs no such inversion.
        let scale = match b.last() {
            Some(leading) if len > 0 && *leading != f.one() => Some(f.inverse(leading)),
            _ => None,
        };
        let scaled = |c: &F::Elem| match &scale {
            Some(scale) => f.mul(scale, c),
            None => c.clone(),
        };
        // The first `len` terms of the series, which are the coefficients from the leading one down.
        let as_series = |polynomial: &[F::Elem]| -> Vec<F::Elem> {
            polynomial.iter().rev().take(len).map(scaled).collect()
        };
        let numerator = as_series(a);
        let denominator = as_series(b);
        let mut quotient = if len.min(b.len()) <= LONG_DIVISION_LENGTH {
            series::quotient(f, &numerator, &denominator, len)
        } else {
            series::product(f, &numerator, &series::inverse(f, &denominator, len), 0..len)
        };
        quotient.reverse();
        self.from(quotient)
    }

    /// a − quotient · b, for quotient = ⌊a/b⌋. The result is shorter than b, so only the low end of the product is formed.
    pub(super) fn remainder(
        &self,
        a: &[F::Elem],
        quotient: &[F::Elem],
        b: &[F::Elem],
    ) -> Poly<F::Elem> {
        let f = self.0;
        let len = a.len().min(b.len() - 1);
        let product = series::product(f, quotient, b, 0..len);
        self.from(a.iter().zip(&product).map(|(a, c)| f.sub(a, c)).collect())
    }

    /// ⌊a/b⌋ and a mod b, for b ≠ 0.
    pub fn div_rem(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> (Poly<F::Elem>, Poly<F::Elem>) {
        let quotient = self.div(a, b);
        let remainder = self.remainder(a, &quotient, b);
        (quotient, remainder)
    }

    /// a mod b, for b ≠ 0.
    pub fn rem(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
        if a.len() < b.len() { a.clone() } else { self.div_rem(a, b).1 }
    }

    /// The resultant Res(a, b) for a monic a: the product of the values of b at the roots of a.
    ///
    /// It takes Euclid's algorithm with one level of recursion for each step, so it is meant for a short b.
    pub fn resultant(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> F::Elem {
        let f = self.0;
        let Some(leading) = b.last() else {
            // Every value of b = 0 is zero, but a constant a has no roots.
            return if a.degree() == 0 { f.one() } else { f.zero() };
        };
        // Res(a, b) = leading^(deg a) · Res(a, b/leading)
        let scale = f.pow_word(leading, a.degree() as u64);
        if b.degree() == 0 {
            return scale;
        }
        // If both are monic, Res(a, b) = (−1)^(deg a · deg b) · Res(b, a mod b).
        let b = self.monic(b);
        let swapped = f.mul(&scale, &self.resultant(&b, &self.rem(a, &b)));
        if a.degree() * b.degree() % 2 == 1 { f.neg(&swapped) } else { swapped }
    }
}
