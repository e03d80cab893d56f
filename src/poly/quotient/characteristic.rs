//! The characteristic polynomial χ of an element a of F_p[x]/(h), and powers by way of it.
//!
//! Since χ(a) = 0, a^N is z^N mod χ at z = a. And a power of the variable is the cheapest kind.

use super::{Composer, Quotient};
use crate::field::{Field, Ring};
use crate::poly::{Poly, series};
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// base^exponent, for p > d.
    pub(super) fn power_by_characteristic(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let ring =
            Quotient::new(self.field(), &self.characteristic_polynomial(base)?, self.watch());
        Composer::new(self, base, self.degree())?.apply(&ring.power_of_x(exponent)?)
    }

    /// The monic polynomial whose roots are the values of a at the roots of h, for p > d.
    ///
    /// The sum of the values of b is the coefficient of x^(d−1) in h′b mod h. So baby steps and giant steps
    /// among the powers of a give all the power sums.
    pub(super) fn characteristic_polynomial(
        &self,
        a: &Poly<F::Elem>,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let (f, d) = (self.field(), self.degree());
        let mut babies = vec![a.clone()];
        for i in 1..(3 * d / 2).isqrt() {
            self.watch().check()?;
            babies.push(self.mul(&babies[(i - 1) / 2], &babies[i / 2]));
        }
        let (mut giant, mut sums) = (self.polys.derivative(self.modulus()), Vec::with_capacity(d));
        while sums.len() < d {
            self.watch().check()?;
            if !sums.is_empty() {
                giant = self.mul(&giant, &babies[babies.len() - 1]);
            }
            let weights = self.linear_form(&giant);
            sums.extend(
                babies.iter().take(d - sums.len()).map(|baby| f.dot(baby.iter().zip(&weights))),
            );
        }
        Ok(self.polys.from_top(series::from_power_sums(f, &sums, &series::inverses(f, d))))
    }
}
