//! x^N mod h, from coefficients far out in a power series.
//!
//! Let Q be h reversed, of degree d. Then x^N mod h, reversed, is the first d terms of Q times the d
//! coefficients of 1/Q that end at x^N.

use super::{Poly, Quotient, series};
use crate::field::Field;
use crate::ntt::Graeffe;
use crate::watch::Cancelled;
use num_bigint::BigUint;

impl<F: Field> Quotient<'_, F> {
    /// `None` if the transform layer cannot take the field, the exponent is small, or the memory would be too much.
    pub(super) fn power_by_root_squaring(
        &self,
        exponent: &BigUint,
    ) -> Result<Option<Poly<F::Elem>>, Cancelled> {
        let (f, d) = (self.field(), self.degree());

        // Once N is this short, inverting the series is quicker than halving N again.
        let last_bits = (d / 4).max(16).min(d).ilog2();
        let steps = exponent.bits().saturating_sub(last_bits.into()) as usize;
        let Some(packing) = f.packing().filter(|_| steps > 0) else { return Ok(None) };
        let (basis, one) = (packing.bases().holding(d + 1), [f.one()]);
        let Some(graeffe) = Graeffe::new(basis, d, &packing.limbs(&one), steps) else {
            return Ok(None);
        };
        let len = usize::try_from(exponent >> steps).unwrap_or(0) + 1;
        let first_slice = |tail: &[u64]| {
            let q = [&one[..], &packing.elements(tail)].concat();
            let mut slice = vec![f.zero(); d - len];
            slice.extend(series::inverse(f, &q, len));
            packing.limbs(&slice).into_owned()
        };
        let (q, mut slice) =
            (self.polys.reversed(self.modulus(), d + 1), vec![0; d * packing.stride()]);
        graeffe.slice(&packing.limbs(&q[1..]), exponent, &first_slice, self.watch(), &mut slice)?;
        Ok(Some(self.polys.from_top(series::product(f, &packing.elements(&slice), &q, 0..d))))
    }
}
