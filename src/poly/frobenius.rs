//! x^q mod h (von zur Gathen and Shoup, "Computing Frobenius maps and factoring polynomials").
//!
//! In characteristic p, a(x)^p is a with its coefficients raised to the p-th power, at x^p. So for
//! q = p^n, one power and n − 1 compositions can take the place of n powers.

use super::{Composer, Poly, Quotient};
use crate::field::Field;
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    pub fn frobenius(&self) -> Result<Poly<F::Elem>, Cancelled> {
        let (f, size) = (self.field(), self.field().size());
        // A composition costs about 3√d squarings, and each conjugate n multiplications.
        if size.degree == 1 || size.p.bits() < (3 * self.degree().isqrt() + size.degree) as u64 {
            return self.power_of_x(&size.q);
        }
        let z_to_the_p = f.pow(&f.element(&[BigUint::ZERO, 1u8.into()]), &size.p);
        let conjugate = |c: &F::Elem| {
            let coordinates: Vec<F::Elem> =
                f.coordinates(c).chunks(1).map(|c| f.element(c)).collect();
            f.evaluate(&coordinates, &z_to_the_p)
        };
        let first = self.power_of_x(&size.p)?;
        let composer = Composer::new(self, &first, (size.degree - 1) * self.degree())?;
        (1..size.degree).try_fold(first, |power, _| {
            composer.apply(&power.iter().map(conjugate).collect::<Vec<_>>())
        })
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
            let rng = &mut fastrand::Rng::with_seed(8);
            for degree in [1, 2, 3, 9, 20] {
                let h = Polys(f).from((0..=degree).map(|_| f.random(rng)).collect());
                let ring = Quotient::new(f, &h, &Unwatched);
                assert_eq!(ring.frobenius(), ring.power_of_x(&f.size().q));
            }
        }
        for (p, n) in [(65537, 2), (1000003, 5)] {
            with_field!(&field_of(p, n), f => check(f));
        }
    }
}
