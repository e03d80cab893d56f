//! Division with remainder.

use super::{Poly, Polys, series};
use crate::field::Field;

/// Newton's method takes over when both the divisor and the quotient are longer than this.
const LONG_DIVISION_LENGTH: usize = 32;

impl<F: Field> Polys<'_, F> {
    /// ⌊a/b⌋, for b ≠ 0. Read from the top down, it is a quotient of power series.
    pub fn div(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
        let (f, len) = (self.0, (a.len() + 1).saturating_sub(b.len()));
        let scale = b.last().filter(|&top| len > 0 && *top != f.one()).map(|top| f.inverse(top));
        let top = |a: &[F::Elem]| -> Vec<F::Elem> {
            let scaled = |c: &F::Elem| scale.as_ref().map_or_else(|| c.clone(), |s| f.mul(s, c));
            a.iter().rev().take(len).map(scaled).collect()
        };
        let mut quotient = if len.min(b.len()) <= LONG_DIVISION_LENGTH {
            series::quotient(f, &top(a), &top(b), len)
        } else {
            series::product(f, &top(a), &series::inverse(f, &top(b), len), 0..len)
        };
        quotient.reverse();
        self.from(quotient)
    }

    /// a − qb, given that it is shorter than b.
    pub(super) fn remainder(&self, a: &[F::Elem], q: &[F::Elem], b: &[F::Elem]) -> Poly<F::Elem> {
        let low = series::product(self.0, q, b, 0..a.len().min(b.len() - 1));
        self.from(a.iter().zip(&low).map(|(a, low)| self.0.sub(a, low)).collect())
    }

    pub fn div_rem(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> (Poly<F::Elem>, Poly<F::Elem>) {
        let quotient = self.div(a, b);
        let remainder = self.remainder(a, &quotient, b);
        (quotient, remainder)
    }

    pub fn rem(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
        if a.len() < b.len() { a.clone() } else { self.div_rem(a, b).1 }
    }

    /// The product of b over the roots of the monic a, by Euclid's algorithm: for a short b.
    pub fn resultant(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> F::Elem {
        let f = self.0;
        let Some(top) = b.last() else { return f.integer((a.degree() == 0).into()) };
        let scale = f.pow_word(top, a.degree() as u64);
        if b.degree() == 0 {
            return scale;
        }
        let b = self.monic(b);
        let swapped = f.mul(&scale, &self.resultant(&b, &self.rem(a, &b)));
        if a.degree() * b.degree() % 2 == 1 { f.neg(&swapped) } else { swapped }
    }
}
