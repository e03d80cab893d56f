//! Powers modulo a polynomial h whose degree d is so small that scalar code beats the vectors.
//!
//! It squares and multiplies by the schoolbook method, back and forth between two buffers, so no step makes a new polynomial.

use super::Quotient;
use crate::field::Field;
use crate::poly::Poly;
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// base^exponent mod h, for a base of at most d + 1 coefficients.
    pub fn short_power(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let f = self.field();
        let d = self.degree();
        // Each buffer has room for a product. Once that is reduced, only the first d places count.
        let mut power = vec![f.zero(); 2 * d];
        let mut square = vec![f.zero(); 2 * d];
        power[0] = f.one();
        for bit in (0..exponent.bits()).rev() {
            self.watch().check()?;
            // (Σ cᵢ xⁱ)² is the sum over i of cᵢ² x^2i + 2cᵢ xⁱ · (the terms below xⁱ). Round i is the first to reach
            // the places 2i and 2i + 1, so it overwrites them.
            for i in 0..d {
                square[2 * i] = f.square(&power[i]);
                square[2 * i + 1] = f.zero();
                add_multiple(f, &mut square[i..], &f.double(&power[i]), &power[..i]);
            }
            self.reduce_in_place(&mut square[..2 * d - 1]);
            if exponent.bit(bit) {
                // power ← square · base
                power.fill(f.zero());
                for (i, c) in base.iter().enumerate().filter(|(_, c)| !f.is_zero(c)) {
                    add_multiple(f, &mut power[i..], c, &square[..d]);
                }
                self.reduce_in_place(&mut power[..d + base.degree()]);
            } else {
                std::mem::swap(&mut power, &mut square);
            }
        }
        power.truncate(d);
        Ok(self.polys.from(power))
    }

    /// Leaves a mod h in the first d places of a, by long division.
    #[inline(always)]
    fn reduce_in_place(&self, a: &mut [F::Elem]) {
        let f = self.field();
        let d = self.degree();
        let h = self.modulus();
        // Many moduli have no term in x^(d−1), such as the cubic x³ + ax + b of a curve. Leaving it out saves a
        // product in each round of the division.
        let lacks_second_term = f.is_zero(&h[d - 1]);
        let lower_terms = &h[..d - usize::from(lacks_second_term)];
        for top in (d..a.len()).rev() {
            let minus_leading = f.neg(&a[top]);
            add_multiple(f, &mut a[top - d..top], &minus_leading, lower_terms);
        }
    }
}

/// sum ← sum + ca, on as many coefficients as both have.
#[inline(always)]
fn add_multiple<F: Field>(f: &F, sum: &mut [F::Elem], c: &F::Elem, a: &[F::Elem]) {
    let is_one = *c == f.one();
    for (sum, a) in sum.iter_mut().zip(a) {
        *sum = if is_one { f.add(sum, a) } else { f.add(sum, &f.mul(c, a)) };
    }
}
