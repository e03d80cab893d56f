//! The roots in F_p of a polynomial h, for a p close to a power of two, without x^p mod h.
//!
//! If p − 1 = 2^k − e, a root a ≠ 0 in F_p has a^(2^k) = a^e. The polynomial whose roots are the a^(2^k)
//! comes from root squaring alone, which is less than half of the work of x^p.

use super::{Poly, Quotient};
use crate::field::{Field, Ring, Size};
use crate::ntt::{Fractions, Graeffe};
use crate::watch::Cancelled;
use num_bigint::BigInt;
use num_traits::Signed;

/// With more common roots than this, the general method is as good.
const MOST_ROOTS: usize = 2;

/// p − 1 = 2^`squarings` − `excess`.
pub(super) struct NearPower {
    squarings: usize,
    excess: BigInt,
}

impl NearPower {
    /// `None` unless the field is prime, and the excess is short enough for the method to pay.
    pub fn of(size: &Size) -> Option<Self> {
        const LEAST_BITS: u64 = 160;
        let bits = Some(size.p.bits()).filter(|&bits| size.degree == 1 && bits >= LEAST_BITS)?;
        let near = |k: u64| Self {
            squarings: k as usize,
            excess: (BigInt::from(1) << k) + 1 - BigInt::from(size.p.clone()),
        };
        [bits, bits - 1].into_iter().map(near).find(|near| near.excess.bits() <= bits / 7)
    }
}

impl<F: Field> Quotient<'_, F> {
    /// The product of x − r over the roots r of h in the field. `None` if this method cannot tell.
    pub(super) fn roots_near_power(
        &self,
        near: &NearPower,
    ) -> Result<Option<Poly<F::Elem>>, Cancelled> {
        let (f, polys, h) = (self.field(), self.polys, self.modulus());
        let Some(squared) = self.with_squared_roots(near.squarings)?.filter(|_| !f.is_zero(&h[0]))
        else {
            return Ok(None);
        };
        let base = match near.excess.is_negative() {
            true => polys.scale(&f.neg(&f.inverse(&h[0])), &h.shifted_down(1)),
            false => self.x(),
        };
        let power = self.power(&base, near.excess.magnitude())?;
        let common = polys.gcd(&squared, &self.characteristic_polynomial(&power)?);
        if common.degree() == 0 || common.degree() > MOST_ROOTS {
            return Ok((common.degree() == 0).then_some(common));
        }
        // Every root in the field is among these. But a^e may also be the 2^k-th power of another root.
        let coefficients: Vec<Poly<F::Elem>> = common.iter().map(|c| polys.constant(c)).collect();
        let candidates = polys.gcd(h, &self.evaluate(&coefficients, &power));
        let all_are_roots = match &candidates[..] {
            [_, _] => true,
            [c, b, _] => f.character(&f.sub(&f.square(b), &f.times(4, c))) == 1,
            _ => false,
        };
        Ok(all_are_roots.then_some(candidates))
    }

    /// A polynomial whose roots are those of h, squared so many times.
    fn with_squared_roots(&self, times: usize) -> Result<Option<Poly<F::Elem>>, Cancelled> {
        let (f, d) = (self.field(), self.degree());
        let Some(packing) = f.packing() else { return Ok(None) };
        let mut reversed = packing.limbs(&self.polys.reversed(self.modulus(), d + 1)).into_owned();
        if Fractions::pay(&f.size().p, d) {
            Fractions::new(packing.bases(), d).square_roots(
                &mut reversed,
                times as u64,
                self.watch(),
            )?;
        } else {
            let (one, tail) = reversed.split_at_mut(packing.stride());
            let Some(graeffe) = Graeffe::new(packing.bases().holding(d + 1), d, one, 1) else {
                return Ok(None);
            };
            graeffe.square_roots(tail, times, self.watch())?;
        }
        Ok(Some(self.polys.from_top(packing.elements(&reversed))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Prime;
    use crate::integer::is_prime;
    use crate::poly::Polys;
    use crate::watch::Unwatched;
    use num_bigint::BigUint;

    #[test]
    fn the_roots_are_those_that_frobenius_fixes() {
        let (rng, power) = (&mut fastrand::Rng::with_seed(9), BigUint::from(1u8) << 190u8);
        let above = (1u32..).map(|c| &power + c).find(is_prime).unwrap();
        for p in [above, (1u32 << 20..).map(|c| &power - c).find(is_prime).unwrap()] {
            let (f, mut told) = (Prime::<3>::new(p), [0; 3]);
            let (polys, near) = (Polys(&f), NearPower::of(f.size()).unwrap());
            for degree in 3..70 {
                let mut h = polys.from((0..=degree).map(|_| f.random(rng)).collect());
                // Roots of unity, zero and repeated roots make powers coincide.
                let special: [&[i64]; 5] =
                    [&[1, 0, 1], &[1, 1, 1], &[0, 1], &[4, -4, 1], &[-9, 0, 1]];
                if let Some(factor) = special.get(degree % 12) {
                    h = polys.mul(&h, &polys.from(factor.iter().map(|&c| f.integer(c)).collect()));
                }
                let ring = Quotient::new(&f, &h, &Unwatched);
                if let Some(roots) = ring.roots_near_power(&near).unwrap() {
                    assert_eq!(roots, ring.frobenius_and_roots().unwrap().roots, "{degree}");
                    told[roots.degree()] += 1;
                }
            }
            assert!(told.iter().all(|&count| count > 3), "{told:?}");
        }
    }
}
