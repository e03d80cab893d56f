//! Powers modulo a polynomial so short that scalar code beats the vectors.

use super::{Poly, Quotient};
use crate::field::{Field, Size};
use crate::watch::Cancelled;
use num_bigint::BigUint;

/// The largest degree that counts as short, from the `square_mod` benchmark.
pub(crate) fn short_degree(size: &Size) -> usize {
    match (size.degree, size.p.bits()) {
        (1, ..=64) => 12,
        (1, ..=128) => 6,
        (1, ..=256) => 4,
        _ => 3,
    }
}

impl<F: Field> Quotient<'_, F> {
    pub(super) fn is_short(&self) -> bool {
        self.degree() <= short_degree(self.field().size())
    }

    /// base^exponent for a base of at most d + 1 coefficients, by the schoolbook method.
    pub(super) fn short_power(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let (f, d) = (self.field(), self.degree());
        // The cubic of a curve lacks its second term, and so do several other moduli.
        let tail = self.polys.from(self.modulus()[..d].iter().map(|c| f.neg(c)).collect());
        let [mut power, mut next, mut doubled] = [(); 3].map(|()| vec![f.zero(); 2 * d]);
        power[0] = f.one();
        let is_x = base[..] == [f.zero(), f.one()];
        for bit in (0..exponent.bits()).rev() {
            self.watch().check()?;
            let shift = usize::from(is_x && exponent.bit(bit));
            doubled.iter_mut().zip(&power[..d]).for_each(|(out, c)| *out = f.double(c));
            self.remainder(&tail, &mut next[..2 * d - 1 + shift], |k| {
                let (count, k) = ((k + 2 - shift) / 2, k.wrapping_sub(shift));
                let (power, doubled) = (&power, &doubled);
                (k.wrapping_add(1).saturating_sub(d)..count)
                    .map(move |i| (if 2 * i == k { &power[i] } else { &doubled[i] }, &power[k - i]))
            });
            if is_x || !exponent.bit(bit) {
                std::mem::swap(&mut power, &mut next);
                continue;
            }
            self.remainder(&tail, &mut power[..d + base.degree()], |k| {
                let next = &next;
                ((k + 1).saturating_sub(d)..base.len().min(k + 1))
                    .map(move |i| (&base[i], &next[k - i]))
            });
        }
        power.truncate(d);
        Ok(self.polys.from(power))
    }

    /// Divides the polynomial whose k-th coefficient is the sum of the products `terms(k)`, where x^d = `tail`.
    /// `out` gets the remainder and then the quotient, with one reduction in the field for each place.
    #[inline(always)]
    fn remainder<'e, I: Iterator<Item = (&'e F::Elem, &'e F::Elem)>>(
        &self,
        tail: &[F::Elem],
        out: &mut [F::Elem],
        terms: impl Fn(usize) -> I,
    ) {
        let d = self.degree();
        for k in (0..out.len()).rev() {
            let first = (k + d + 1 - tail.len()).max(d);
            let carried =
                (first..out.len().min(k + d + 1)).map(|top| (&out[top], &tail[k + d - top]));
            out[k] = self.field().dot(terms(k).map(|(a, b)| (a, b)).chain(carried));
        }
    }
}
