//! x^N mod h from coefficients far out in a power series, with no reduction mod h at all.
//!
//! Let h be monic of degree d, and let Q = 1 + … be h with its coefficients reversed. The *slice* of Q at N is the
//! polynomial whose d coefficients are those of x^(N−d+1), …, x^N in the series 1/Q. The lowest d coefficients of Q times
//! that slice are those of x^N mod h, the leading one first.
//!
//! For h = x² − x − 1, the series is 1/(1 − x − x²) = 1 + x + 2x² + 3x³ + 5x⁴ + 8x⁵ + …, so the slice at 5 is 5 + 8x.
//! Q times that is 5 + 3x + …, and x⁵ mod h is 5x + 3.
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
        // Each step drops the lowest bit of N, until `last_bits` are left and N is below this bound.
        // Below d/4, or below 16, inverting the series is quicker than another step. The bound is never above d, so that
        // the slice has room for all the coefficients from x⁰ to x^N.
        let last_exponent_bound = (d / 4).max(16).min(d);
        let last_bits = last_exponent_bound.ilog2();
        let steps = exponent.bits().saturating_sub(last_bits.into());
        if steps == 0 {
            return Err(Obstacle::ShortExponent);
        }
        // The steps multiply polynomials modulo several word-sized primes, the *basis*. It must be large enough to
        // determine a coefficient of Q(x)Q(−x), which is a sum of up to d + 1 products of field elements.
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
        // `plan.slice` calls this after its last step, with the Q that it has reached, less the constant term 1. The
        // result is that Q's slice at `last_exponent`: zeros for the negative powers of x, and then the start of 1/Q.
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
