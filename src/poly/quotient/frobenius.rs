//! The powers q and (q − 1)/2 modulo a polynomial h, over a field of q = p^n elements (von zur Gathen and Shoup, "Computing
//! Frobenius maps and factoring polynomials").
//!
//! In characteristic p, (Σ cᵢ xⁱ)^p = Σ cᵢ^p (x^p)ⁱ. So once x^p mod h is known, any p-th power is one *composition*: a
//! substitution of x^p for x. And since
//!
//! (q − 1)/2 = (1 + p + … + p^(n−1)) · (p − 1)/2,
//!
//! one power with the short exponent (p − 1)/2 and n − 1 compositions can take the place of a power n times as long.
//! That pays over an extension of a large prime field. Elsewhere the long power is taken.
//!
//! The compositions share a table of powers of x^p, which a [`Composer`] keeps. Making and using that table takes the
//! *baby steps and giant steps* of Brent and Kung's method. The *Frobenius* is x^q mod h.

use super::{Composer, Quotient};
use crate::field::{Field, Ring, Size};
use crate::poly::Poly;
use crate::watch::Cancelled;

/// What [`Quotient::half_power`] finds for an element a.
pub(crate) struct HalfPower<E> {
    /// a^((q−1)/2).
    pub power: Poly<E>,
    /// x^q, if it came cheaply along with the power.
    pub frobenius: Option<Poly<E>>,
}

/// The time that compositions take to give so many `powers`, at n − 1 compositions each. The unit is one product
/// modulo an h of this degree.
pub(crate) fn composition_products(size: &Size, degree: f64, powers: f64) -> f64 {
    /// Besides its share of the baby steps and giant steps, a composition takes as long as so many products.
    const EACH: f64 = 2.0;
    let compositions = powers * (size.degree - 1) as f64;
    let baby_and_giant_steps = 2.0 * (compositions * degree).sqrt();
    baby_and_giant_steps + EACH * compositions
}

impl<F: Field> Quotient<'_, F> {
    /// Whether compositions are quicker than long exponents, for computing so many `powers`. With long exponents, all
    /// those powers together take `products_per_bit` products mod h for each bit of q.
    fn compositions_pay(&self, powers: f64, products_per_bit: f64) -> bool {
        let size = self.field().size();
        let is_odd_extension = size.degree > 1 && size.p.bit(0);
        let products_saved = (size.q.bits() - size.p.bits()) as f64 * products_per_bit;
        is_odd_extension
            && composition_products(size, self.degree() as f64, powers) < products_saved
    }

    /// a^p mod h, from a composer that substitutes x^p. If the composer has a factor, the result is multiplied by it.
    fn pth_power(
        &self,
        a: &Poly<F::Elem>,
        at_x_to_the_p: &Composer<'_, F>,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let coefficients: Vec<F::Elem> = a.iter().map(|c| self.field().conjugate(c)).collect();
        at_x_to_the_p.apply(&coefficients)
    }

    /// x^q mod h.
    pub fn frobenius(&self) -> Result<Poly<F::Elem>, Cancelled> {
        let size = self.field().size();
        if size.degree > 1 && size.p.bit(0) {
            // x^q = x · (x^((q−1)/2))². Compositions may pay in an odd extension, and `half_frobenius` decides that.
            Ok(self.times_x(&self.square(&self.half_frobenius()?)))
        } else {
            self.power_of_x(&size.q)
        }
    }

    /// x^((q−1)/2) mod h for an odd q, which takes no longer than x^q.
    pub fn half_frobenius(&self) -> Result<Poly<F::Elem>, Cancelled> {
        let size = self.field().size();
        // A field with a packing can use the vector code in `ntt`, where a power of x takes only half a product for
        // each bit.
        let products_per_bit = if self.field().packing().is_some() { 0.5 } else { 1.0 };
        let powers = 1.0;
        // Compositions are used only with the general field type, which serves the extensions. Testing that as a
        // constant keeps the code below from being compiled for the other types.
        if const { !F::IS_GENERAL } || !self.compositions_pay(powers, products_per_bit) {
            return self.power_of_x(&(&size.q >> 1));
        }
        let short_power = self.power_of_x(&(&size.p >> 1))?;
        let x_to_the_p = self.times_x(&self.square(&short_power));
        let terms = (size.degree - 1) * self.degree();
        let composer = Composer::with_factor(self, &x_to_the_p, &short_power, terms)?;
        // Horner's rule in the exponent: power ← short_power · power^p. The composer supplies the factor short_power.
        let mut power = short_power;
        for _ in 1..size.degree {
            power = self.pth_power(&power, &composer)?;
        }
        Ok(power)
    }

    /// a^((q−1)/2) mod h for an odd q, and x^q if that comes cheaply with it.
    pub fn half_power(&self, a: &Poly<F::Elem>) -> Result<HalfPower<F::Elem>, Cancelled> {
        /// The products mod h for each bit, in a long power of a and one of x together.
        const PRODUCTS_PER_BIT: f64 = 1.5;
        let size = self.field().size();
        // The powers of a and of x.
        let powers = 2.0;
        if const { !F::IS_GENERAL } || !self.compositions_pay(powers, PRODUCTS_PER_BIT) {
            return Ok(HalfPower { power: self.power(a, &(&size.q >> 1))?, frobenius: None });
        }
        let short_power = self.power(a, &(&size.p >> 1))?;
        let x_to_the_p = self.power_of_x(&size.p)?;
        let terms = 2 * (size.degree - 1) * self.degree();
        let composer = Composer::new(self, &x_to_the_p, terms)?;
        // Horner's rule in the exponent: power ← short_power · power^p. Beside it, x^p goes to x^(p²), …, x^q.
        let mut power = short_power.clone();
        let mut power_of_x = x_to_the_p;
        for _ in 1..size.degree {
            power = self.mul(&short_power, &self.pth_power(&power, &composer)?);
            power_of_x = self.pth_power(&power_of_x, &composer)?;
        }
        Ok(HalfPower { power, frobenius: Some(power_of_x) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::with_field;
    use crate::poly::Polys;
    use crate::testing::field_of;
    use crate::watch::Unwatched;

    #[test]
    fn compositions_give_the_plain_power() {
        fn check<F: Field>(f: &F) {
            let rng = &mut crate::random::Rng::with_seed(8);
            for degree in [1, 2, 3, 9, 20] {
                let h = Polys(f).from((0..=degree).map(|_| f.random(rng)).collect());
                let ring = Quotient::new(f, &h, &Unwatched);
                let a = ring.reduce(Polys(f).derivative(&h));
                let frobenius = ring.power_of_x(&f.size().q).unwrap();
                let half = ring.half_power(&a).unwrap();
                assert_eq!(Ok(half.power), ring.power(&a, &(&f.size().q >> 1)));
                assert_eq!(ring.frobenius().unwrap(), frobenius);
                assert_eq!(half.frobenius.unwrap(), frobenius);
            }
        }
        for (p, n) in [(u64::MAX - 58, 2), (1000003, 5), (1009, 19)] {
            with_field!(&field_of(p, n), f => check(f));
        }
    }
}
