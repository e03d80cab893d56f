//! x^N mod h from coefficients far out in a power series, with no reduction mod h at all.
//!
//! Let h have degree d, and let Q = 1 + … be h with its coefficients reversed. The *slice* of Q at N is the d coefficients of
//! the series 1/Q that end at x^N. The first d terms of Q times that slice are x^N mod h, reversed.
//!
//! [`Graeffe`] finds the slice. Each of its *steps* halves N, and replaces Q by the polynomial whose roots are the squares of
//! those of Q. When N is short, the slice is read from 1/Q directly, and the steps are retraced.
//!
//! [`Graeffe`] takes coefficients as *limbs*, their 64-bit words. The field's [`Packing`] converts elements to limbs
//! and back.

use super::Quotient;
use crate::field::{Field, Packing};
use crate::ntt::Graeffe;
use crate::poly::{Poly, series};
use crate::watch::Cancelled;
use num_bigint::BigUint;

/// Why root squaring cannot give a power.
#[derive(Debug)]
pub(super) enum Obstacle {
    /// The exponent is so short that there is no step to take.
    ShortExponent,
    /// What must be kept to retrace the steps does not fit in the memory that can be spared.
    TooLittleMemory,
}

impl<F: Field> Quotient<'_, F> {
    /// Decides the number of steps for this exponent, and claims their memory.
    pub(super) fn plan_root_squaring<'p>(
        &self,
        packing: &'p dyn Packing<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Graeffe<'p>, Obstacle> {
        let d = self.degree();
        // Once N is below about d/4, or below 16, inverting the series is quicker than halving N again. N must also be
        // below d by then, so that all the coefficients up to x^N lie in the slice.
        let last_exponent_bound = (d / 4).max(16).min(d);
        let last_bits = last_exponent_bound.ilog2();
        let steps = exponent.bits().saturating_sub(last_bits.into());
        if steps == 0 {
            return Err(Obstacle::ShortExponent);
        }
        // The word-sized primes that the steps compute modulo. A coefficient there is a sum of d + 1 products.
        let basis = packing.convolver().holding(d + 1);
        let one = [self.field().one()];
        Graeffe::new(basis, d, &packing.limbs(&one), steps as usize)
            .ok_or(Obstacle::TooLittleMemory)
    }

    /// x^exponent mod h, by the plan that [`Self::plan_root_squaring`] made for this exponent.
    pub(super) fn power_by_root_squaring(
        &self,
        packing: &dyn Packing<F::Elem>,
        plan: Graeffe<'_>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let f = self.field();
        let d = self.degree();
        // What is left of N after all the steps. It is below d.
        let last_exponent = usize::try_from(exponent >> plan.steps()).unwrap_or(0);
        // The slice of the last Q, which is given without its constant term 1. The places before x⁰ hold zeros.
        let last_slice = |tail: &[u64]| {
            let last_q = [vec![f.one()], packing.elements(tail)].concat();
            let terms = last_exponent + 1;
            let mut slice = vec![f.zero(); d - terms];
            slice.extend(series::inverse(f, &last_q, terms));
            packing.limbs(&slice).into_owned()
        };
        let q = self.polys.reversed(self.modulus(), d + 1);
        let mut slice = vec![0; d * packing.stride()];
        plan.slice(&packing.limbs(&q[1..]), exponent, &last_slice, self.watch(), &mut slice)?;
        let reversed_power = series::product(f, &packing.elements(&slice), &q, 0..d);
        Ok(self.polys.from_top(reversed_power))
    }
}
