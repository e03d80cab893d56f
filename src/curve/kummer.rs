//! Multiples on x-coordinates alone, by Montgomery's ladder, in any characteristic.
//!
//! Every x belongs to a point of the curve or of its twist, and the formulas are the same for both.
//! So there is no equation to solve for y, and nothing is shared with the group law.

use super::Weierstrass;
use crate::field::Field;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// x = X/Z, or infinity if Z = 0.
type Projective<E> = [E; 2];

/// The curve with each point identified with its opposite.
pub(crate) struct Kummer<'a, F: Field> {
    f: &'a F,
    /// b₂, b₄, b₆ and b₈, for the coordinate x · `scale`. That makes b₂ 0 or 1, and so saves its products.
    b: [F::Elem; 4],
    scale: F::Elem,
}

impl<'a, F: Field> Kummer<'a, F> {
    pub fn new(f: &'a F, curve: &Weierstrass<F::Elem>) -> Self {
        let (b, mut power) = (curve.b_invariants(f), f.one());
        let scale = if f.is_zero(&b[0]) || b[0] == f.one() { f.one() } else { f.inverse(&b[0]) };
        let b = b.map(|b| {
            power = f.mul(&power, &scale);
            f.mul(&b, &power)
        });
        Self { f, b, scale }
    }

    /// Whether nP = 0 for the points P above x.
    pub fn annihilates(
        &self,
        n: &BigUint,
        x: &F::Elem,
        watch: &dyn Watch,
    ) -> Result<bool, Cancelled> {
        let (f, x) = (self.f, &self.f.mul(x, &self.scale));
        // kP and (k + 1)P, in either order.
        let (mut pair, mut last) = ([[f.one(), f.zero()], [x.clone(), f.one()]], false);
        for i in (0..n.bits()).rev() {
            if i % 64 == 63 {
                watch.check()?;
            }
            let bit = n.bit(i);
            let doubled = self.double(&pair[usize::from(bit != last)]);
            (pair, last) = ([doubled, self.add(&pair, x)], bit);
        }
        Ok(f.is_zero(&pair[usize::from(last)][1]))
    }

    /// x(2P) = (x⁴ − b₄x² − 2b₆x − b₈)/(4x³ + b₂x² + 2b₄x + b₆).
    #[inline(always)]
    fn double(&self, [x, z]: &Projective<F::Elem>) -> Projective<F::Elem> {
        let (f, [b2, b4, b6, b8]) = (self.f, &self.b);
        let (xx, xz, zz) = (f.square(x), f.mul(x, z), f.square(z));
        let (b4_zz, b6_zz) = (f.mul(b4, &zz), f.mul(b6, &zz));
        let low = f.neg(&f.short_dot([(b6, &f.double(&xz)), (b8, &zz)]));
        let mut middle = f.double(&f.add(&f.double(&xx), &b4_zz));
        if !f.is_zero(b2) {
            middle = f.add(&middle, &xz);
        }
        [
            f.short_dot([(&f.sub(&xx, &b4_zz), &xx), (&low, &zz)]),
            f.short_dot([(&middle, &xz), (&b6_zz, &zz)]),
        ]
    }

    /// x(P + Q) + x(P − Q) = ((2x₁x₂ + b₄)(x₁ + x₂) + b₂x₁x₂ + b₆)/(x₁ − x₂)².
    #[inline(always)]
    fn add(
        &self,
        [[x1, z1], [x2, z2]]: &[Projective<F::Elem>; 2],
        difference: &F::Elem,
    ) -> Projective<F::Elem> {
        let (f, [b2, b4, b6, _]) = (self.f, &self.b);
        let (xx, zz, left, right) = (f.mul(x1, x2), f.mul(z1, z2), f.mul(x1, z2), f.mul(x2, z1));
        let z = f.square(&f.sub(&left, &right));
        let (odd, mut even) = (f.add(&f.double(&xx), &f.mul(b4, &zz)), f.mul(b6, &zz));
        if !f.is_zero(b2) {
            even = f.add(&even, &xx);
        }
        [f.short_dot([(&odd, &f.add(&left, &right)), (&even, &zz), (&f.neg(difference), &z)]), z]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Group;
    use crate::field::with_field;
    use crate::testing::field_of;

    #[test]
    fn the_ladder_and_the_group_law_agree_on_which_multiples_are_zero() {
        fn check<F: Field>(f: &F) {
            let rng = &mut fastrand::Rng::with_seed(6);
            for _ in 0..40 {
                let curve: Weierstrass<F::Elem> = std::array::from_fn(|_| f.random(rng)).into();
                if f.is_zero(&curve.discriminant(f)) {
                    continue;
                }
                let (point, group) = (curve.random_point(f, rng), Group::new(f, curve.clone()));
                for (n, p) in (0..50u8).flat_map(|n| point.iter().map(move |p| (n, p))) {
                    assert_eq!(
                        Kummer::new(f, &curve)
                            .annihilates(&n.into(), &p.x, &crate::watch::Unwatched)
                            .unwrap(),
                        group.annihilates(&n.into(), &point)
                    );
                }
            }
        }
        for (p, n) in [(2, 1), (2, 4), (3, 1), (3, 3), (5, 2), (23, 1)] {
            with_field!(&field_of(p, n), f => check(f));
        }
    }
}
