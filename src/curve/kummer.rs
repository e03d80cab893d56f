//! Whether nP = 0, from the x-coordinate of P alone. This is the independent check of a count.
//!
//! Every x belongs to a point of the curve or of its quadratic twist, and the work is the same for both. So there
//! is no equation to solve for y, and no formula is shared with the group law that found the count. The curve is
//! given by its b-invariants b₂, b₄, b₆ and b₈, the customary polynomials in its coefficients.

use super::Weierstrass;
use super::weighted::Weighted;
use crate::field::{Coordinates, Field};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// x = X/Z, or infinity if Z = 0.
type Projective<E> = [E; 2];

/// The curve's *Kummer line*: its points with each P identified with −P, so that only x is left.
pub(crate) struct Kummer<'a, F: Field> {
    f: &'a F,
    /// b₂, b₄, b₆ and b₈.
    b: [F::Elem; 4],
    /// b₂ = 1 and b₄ = b₆ = 0, as for the binary curves of the standards.
    is_standard: bool,
}

impl<'a, F: Field> Kummer<'a, F> {
    pub fn new(f: &'a F, curve: &Weierstrass<F::Elem>) -> Self {
        let b = curve.b_invariants(f);
        Self { f, is_standard: b[..3] == [f.one(), f.zero(), f.zero()], b }
    }

    /// Whether nP = 0 for the points P above x.
    pub fn annihilates(
        &self,
        n: &BigUint,
        x: &F::Elem,
        watch: &dyn Watch,
    ) -> Result<bool, Cancelled> {
        if self.f.size().p.bit(0) {
            self.annihilates_by_twist(n, x, watch)
        } else {
            self.annihilates_by_ladder(n, x, watch)
        }
    }

    /// Whether nP = 0 in odd characteristic. Finding y would take a square root. So we go to a twist on which y is
    /// known, and on which the point has the same order as P.
    fn annihilates_by_twist(
        &self,
        n: &BigUint,
        x: &F::Elem,
        watch: &dyn Watch,
    ) -> Result<bool, Cancelled> {
        let f = self.f;
        let [b2, b4, b6, _] = &self.b;
        // With X = 4x, the curve is Y² = X³ + b₂X² + 8b₄X + 16b₆. If that cubic has the value c,
        // its twist by c has the point (cX, c²).
        let x = f.times(4, x);
        let a4 = f.times(8, b4);
        let c = f.evaluate(&[f.times(16, b6), a4.clone(), b2.clone(), f.one()], &x);
        if f.is_zero(&c) {
            // P has order 2.
            return Ok(!n.bit(0));
        }
        let square = f.square(&c);
        // The twist's a₂ and a₄, and the point's x and 2y.
        let twist = [f.mul(b2, &c), f.mul(&a4, &square), f.mul(&x, &c), f.double(&square)];
        self.annihilates_on(twist, n, watch)
    }

    /// Whether nP = 0 in characteristic 2, by Montgomery's ladder.
    fn annihilates_by_ladder(
        &self,
        n: &BigUint,
        x: &F::Elem,
        watch: &dyn Watch,
    ) -> Result<bool, Cancelled> {
        let f = self.f;
        // With k for the bits of n read so far, the pair is [kP, (k + 1)P] if k is even, and the other way round if
        // k is odd. Each step doubles one of the two, and adds them, which needs the x of their difference, P.
        let mut pair = [[f.one(), f.zero()], [x.clone(), f.one()]];
        let mut swapped = false;
        for i in (0..n.bits()).rev() {
            if i % 64 == 63 {
                watch.check()?;
            }
            let bit = n.bit(i);
            let doubled = self.double(&pair[usize::from(bit != swapped)]);
            pair = [doubled, self.add(&pair, x)];
            swapped = bit;
        }
        let [_, z] = &pair[usize::from(swapped)];
        Ok(f.is_zero(z))
    }

    /// Whether nP = 0 on y² = x³ + a₂x² + a₄x + a₆ in odd characteristic, by [`Weighted`] coordinates. `values` are
    /// a₂, a₄, and x and 2y of P.
    ///
    /// If the field has a form with one byte for each coefficient, the work is done in that form, where products
    /// are quicker. Only the inversion goes back to the field's usual form.
    fn annihilates_on(
        &self,
        values: [F::Elem; 4],
        n: &BigUint,
        watch: &dyn Watch,
    ) -> Result<bool, Cancelled> {
        let f = self.f;
        let Some(bytes) = f.in_bytes() else {
            let [a2, a4, x, y] = values;
            return Weighted { f, invert: &|a| f.inverse(a), a2, a4 }.annihilates(n, [x, y], watch);
        };
        let pack =
            |a: &F::Elem| bytes.pack(f.coordinates(a).iter().map(|c| c.try_into().unwrap_or(0)));
        let invert = |a: &_| {
            let coordinates: Coordinates =
                bytes.coefficients(a).iter().map(|&c| c.into()).collect();
            pack(&f.inverse(&f.element(&coordinates)))
        };
        let [a2, a4, x, y] = values.each_ref().map(pack);
        Weighted { f: bytes, invert: &invert, a2, a4 }.annihilates(n, [x, y], watch)
    }

    /// In characteristic 2, x(2P) = (x⁴ + b₄x² + b₈)/(b₂x² + b₆).
    fn double(&self, [x, z]: &Projective<F::Elem>) -> Projective<F::Elem> {
        let f = self.f;
        let [b2, b4, b6, b8] = &self.b;
        let xx = f.square(x);
        let zz = f.square(z);
        let both = f.mul(&xx, &zz);
        let fourth = f.square(&zz);
        let x = f.short_dot([(&xx, &xx), (b8, &fourth)]);
        if self.is_standard {
            return [x, both];
        }
        [f.add(&x, &f.mul(b4, &both)), f.short_dot([(b2, &both), (b6, &fourth)])]
    }

    /// In characteristic 2, x(P + Q) + x(P − Q) = (b₂x₁x₂ + b₄(x₁ + x₂) + b₆)/(x₁ + x₂)².
    fn add(
        &self,
        [[x1, z1], [x2, z2]]: &[Projective<F::Elem>; 2],
        difference: &F::Elem,
    ) -> Projective<F::Elem> {
        let f = self.f;
        let [b2, b4, b6, _] = &self.b;
        let left = f.mul(x1, z2);
        let right = f.mul(x2, z1);
        let sum = f.add(&left, &right);
        let z = f.square(&sum);
        if self.is_standard {
            return [f.short_dot([(&left, &right), (difference, &z)]), z];
        }
        let zz = f.mul(z1, z2);
        let rest = f.short_dot([(b4, &sum), (b6, &zz)]);
        [f.short_dot([(&f.mul(b2, &left), &right), (&rest, &zz), (difference, &z)]), z]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Group;
    use crate::field::with_field;
    use crate::testing::field_of;

    #[test]
    fn x_alone_and_the_group_law_agree_on_which_multiples_are_zero() {
        fn check<F: Field>(f: &F) {
            let rng = &mut crate::random::Rng::with_seed(6);
            for _ in 0..40 {
                let curve: Weierstrass<F::Elem> = std::array::from_fn(|_| f.random(rng)).into();
                if f.is_zero(&curve.discriminant(f)) {
                    continue;
                }
                let (point, group) = (curve.random_point(f, rng), Group::new(f, curve.clone()));
                for (n, p) in (0..50u32)
                    .chain(1_000_000..1_000_050)
                    .flat_map(|n| point.iter().map(move |p| (n, p)))
                {
                    assert_eq!(
                        Kummer::new(f, &curve)
                            .annihilates(&n.into(), &p.x, &crate::watch::Unwatched)
                            .unwrap(),
                        group.annihilates(&n.into(), &point)
                    );
                }
            }
        }
        for (p, n) in [(2, 1), (2, 4), (3, 1), (3, 3), (3, 10), (5, 1), (5, 2), (5, 11), (23, 1)] {
            with_field!(&field_of(p, n), f => check(f));
        }
    }
}
