//! Powers modulo a polynomial so short that scalar code beats the vectors.

use super::Quotient;
use crate::field::Field;
use crate::poly::Poly;
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// base^exponent for a base of at most d + 1 coefficients, by the schoolbook method in place.
    pub fn short_power(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let (f, d) = (self.field(), self.degree());
        let (mut power, mut next) = (vec![f.zero(); 2 * d], vec![f.zero(); 2 * d]);
        power[0] = f.one();
        for bit in (0..exponent.bits()).rev() {
            self.watch().check()?;
            for i in 0..d {
                (next[2 * i], next[2 * i + 1]) = (f.square(&power[i]), f.zero());
                add_multiple(f, &mut next[i..], &f.double(&power[i]), &power[..i]);
            }
            self.divide_in_place(&mut next[..2 * d - 1]);
            if !exponent.bit(bit) {
                std::mem::swap(&mut power, &mut next);
                continue;
            }
            power.fill(f.zero());
            for (i, c) in base.iter().enumerate().filter(|(_, c)| !f.is_zero(c)) {
                add_multiple(f, &mut power[i..], c, &next[..d]);
            }
            self.divide_in_place(&mut power[..d + base.degree()]);
        }
        power.truncate(d);
        Ok(self.polys.from(power))
    }

    /// Leaves a mod h in the first d places.
    #[inline(always)]
    fn divide_in_place(&self, a: &mut [F::Elem]) {
        let (f, d) = (self.field(), self.degree());
        // The cubic of a curve lacks its second term, and so do several other moduli.
        let low = &self.modulus()[..d - usize::from(f.is_zero(&self.modulus()[d - 1]))];
        for top in (d..a.len()).rev() {
            let (rest, quotient) = a.split_at_mut(top);
            add_multiple(f, &mut rest[top - d..], &f.neg(&quotient[0]), low);
        }
    }
}

/// sum ← sum + ca.
#[inline(always)]
fn add_multiple<F: Field>(f: &F, sum: &mut [F::Elem], c: &F::Elem, a: &[F::Elem]) {
    let is_one = *c == f.one();
    for (sum, a) in sum.iter_mut().zip(a) {
        *sum = if is_one { f.add(sum, a) } else { f.add(sum, &f.mul(c, a)) };
    }
}
