//! The roots in F_p of a polynomial h, without x^p mod h and in constant memory.
//!
//! Root squaring takes Σ 1/(1 − ax), over the roots a of h, to Σ a^(p−1)/(1 − bx), where each b is a
//! raised to the same power of two. The roots in F_p are those whose weight is still 1.

use super::{Poly, Quotient};
use crate::field::{Field, Ring};
use crate::ntt::Fractions;
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// The product of x − r over the roots r of h in a prime field. `None` if this method cannot tell.
    pub(super) fn roots_in_one_pass(&self) -> Result<Option<Poly<F::Elem>>, Cancelled> {
        let (f, polys, h, d) = (self.field(), self.polys, self.modulus(), self.degree());
        let Some(packing) = f.packing().filter(|_| !f.is_zero(&h[0])) else { return Ok(None) };
        let (fractions, exponent) = (Fractions::new(packing.bases(), d), &f.size().p - 1u8);
        let (twos, bits) = (exponent.trailing_zeros().unwrap_or(0), exponent.bits());
        // Reversed, the fraction is h′/h. While the bits are zero, every weight stays 1.
        let limbs =
            |a: &Poly<F::Elem>, len: usize| packing.limbs(&polys.reversed(a, len)).into_owned();
        let polynomial = |limbs: &[u64], len: usize| {
            polys.from_top(packing.elements(limbs).into_iter().take(len))
        };
        let mut q = limbs(h, d + 1);
        fractions.square_roots(&mut q, twos, self.watch())?;
        let mut t = limbs(&polys.derivative(&polynomial(&q, d + 1)), d);
        t.resize(q.len(), 0);
        fractions.raise([&mut t, &mut q], (&|i| exponent.bit(i), twos..bits), self.watch())?;

        // This has the b of every root in the field. It may also have those that two roots share.
        let squared = polynomial(&q, d + 1);
        let common =
            polys.gcd(&squared, &polys.sub(&polynomial(&t, d), &polys.derivative(&squared)));
        let rng = &mut fastrand::Rng::with_seed(0);
        let images = match &common[..] {
            [_] => return Ok(Some(common)),
            [c, _] => vec![f.neg(c)],
            [c, b, _] => match f.square_root(&f.sub(&f.square(b), &f.times(4, c)), rng) {
                Some(root) => {
                    [f.neg(&root), root].map(|root| f.div(&f.sub(&root, b), &f.integer(2))).into()
                }
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        // With p − 1 = 2^twos · odd, a^(2^twos) has an odd order, and there squaring can be undone.
        let odd = &exponent >> twos;
        let undo = ((&odd + 1u8) >> 1u8).modpow(&(bits - twos).into(), &odd);
        if images.iter().any(|b| f.pow(b, &odd) != f.one()) {
            return Ok(None);
        }
        let power = self.power_of_x(&(BigUint::from(1u8) << twos))?;
        let vanishing = |product: Poly<F::Elem>, b: &F::Elem| {
            self.mul(&product, &self.sub(&power, &polys.constant(&f.pow(b, &undo))))
        };
        let roots = polys.gcd(h, &images.iter().fold(self.one(), vanishing));
        Ok((roots.degree() == images.len() && images.first() != images.get(1)).then_some(roots))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{AnyField, with_field};
    use crate::integer::is_prime;
    use crate::poly::Polys;
    use crate::watch::Watch;

    struct Threads(usize);

    impl Watch for Threads {
        fn check(&self) -> Result<(), Cancelled> {
            Ok(())
        }

        fn threads(&self) -> usize {
            self.0
        }
    }

    #[test]
    fn the_roots_are_those_that_frobenius_fixes() {
        fn check<F: Field>(f: &F) {
            let (rng, polys, mut told) = (&mut fastrand::Rng::with_seed(9), Polys(f), [0; 3]);
            for degree in (3..50).chain([62, 63, 64, 127, 128, 150, 159, 160, 270]) {
                let mut h = polys.from((0..=degree).map(|_| f.random(rng)).collect());
                // Roots of unity, zero, repeated roots and opposite roots make powers coincide.
                let special: [&[i64]; 6] =
                    [&[1, 0, 1], &[1, 1, 1], &[0, 1], &[4, -4, 1], &[-9, 0, 1], &[-7, 0, 1]];
                if let Some(factor) = special.get(degree % 20) {
                    h = polys.mul(&h, &polys.from(factor.iter().map(|&c| f.integer(c)).collect()));
                }
                let threads = Threads(1 + degree % 2);
                let ring = Quotient::new(f, &h, &threads);
                if let Some(roots) = ring.roots_in_one_pass().unwrap() {
                    assert_eq!(roots, ring.frobenius_and_roots().unwrap().roots, "{degree}");
                    told[roots.degree()] += 1;
                }
            }
            assert!(told.iter().all(|&count| count > 3), "{told:?}");
        }
        for (bits, twos) in [(90u32, 1u32), (140, 2), (193, 40), (384, 3)] {
            let start = BigUint::from(3u8).pow(bits * 63 / 100) >> twos | BigUint::from(1u8);
            let p = (0u32..).map(|k| ((&start + 2 * k) << twos) + 1u8).find(is_prime).unwrap();
            with_field!(&AnyField::prime(p), f => check(f));
        }
    }
}
