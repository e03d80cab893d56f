//! Powers in F_p[x]/(h) by way of the characteristic polynomial. h has degree d, and p must exceed d.
//!
//! The characteristic polynomial χ of an element a is the monic polynomial of degree d whose roots are the values of a at the
//! roots of h. It has χ(a) = 0. So if z^N mod χ is r(z), then a^N = r(a). That trades a power of a for a power of the variable z,
//! which is the cheapest kind, and one *composition*: the substitution of a into r.

use super::{Composer, Quotient};
use crate::field::{Field, Ring};
use crate::poly::{Poly, series};
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// base^exponent mod h.
    pub(super) fn power_by_characteristic(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let chi = self.characteristic_polynomial(base)?;
        let modulo_chi = Quotient::new(self.field(), &chi, self.watch());
        let at_base = Composer::new(self, base, self.degree())?;
        at_base.apply(&modulo_chi.power_of_x(exponent)?)
    }

    /// χ for the element a, from the power sums of its roots by Newton's identities.
    ///
    /// The k-th power sum is the sum of the values of a^k at the roots of h, which is the coefficient of x^(d−1) in
    /// h′a^k mod h. That product is split into a *baby step* a^i with 1 ≤ i ≤ m, and a *giant step* h′a^(jm). One coefficient
    /// of a product takes only a dot product, so all d sums need only m + d/m products mod h.
    fn characteristic_polynomial(&self, a: &Poly<F::Elem>) -> Result<Poly<F::Elem>, Cancelled> {
        let f = self.field();
        let d = self.degree();
        // A giant step also takes a linear form, and so costs more than a baby step. So m is a little above √d.
        let m = (3 * d / 2).isqrt();
        // Entry i is a^(i+1). It is the product of two powers with about half that exponent, so that every other
        // product is a square, which is quicker.
        let mut baby_steps = vec![a.clone()];
        for i in 1..m {
            self.watch().check()?;
            baby_steps.push(self.mul(&baby_steps[(i - 1) / 2], &baby_steps[i / 2]));
        }
        let a_to_the_m = &baby_steps[m - 1];
        let mut giant_step = self.polys.derivative(self.modulus());
        let mut sums = Vec::with_capacity(d);
        while sums.len() < d {
            self.watch().check()?;
            if !sums.is_empty() {
                giant_step = self.mul(&giant_step, a_to_the_m);
            }
            // The dot product of these weights with any b is the coefficient of x^(d−1) in giant_step · b mod h.
            let weights = self.linear_form(&giant_step);
            let missing = d - sums.len();
            for baby_step in baby_steps.iter().take(missing) {
                sums.push(f.dot(baby_step.iter().zip(&weights)));
            }
        }
        let inverses = series::inverses(f, d);
        Ok(self.polys.from_top(series::from_power_sums(f, &sums, &inverses)))
    }
}
