//! Choosing the prime p, so that a curve over F_p with N points is quick to make.
//!
//! The work grows with the size of the curve's *discriminant* D, which is that of the quadratic field Q(√D) in
//! which its Frobenius lies. An integer α of that field has a *norm* αᾱ and a *trace* α + ᾱ. Frobenius has the norm
//! p, and 1 minus Frobenius has the norm N. A curve is *anomalous* if N = p.

use super::equation::{ANY_ORDER_BITS, DISCRIMINANT_LIMIT};
use super::{Prescription, unsuitable};
use crate::analysis::seed;
use crate::cm::{Discriminant, traces_of_norm};
use crate::count::{CountError, Job, hasse_bound, order};
use crate::factor::{Budget, Factors};
use crate::field::{GeneralField, MAX_FIELD_BITS};
use crate::integer::{is_prime, primes_above};
use crate::watch::Watch;
use num_bigint::BigUint;
use num_traits::One;

/// For an order of up to this many bits, every discriminant is small enough, so any prime nearby will do.
const TINY_BITS: u64 = 20;

/// A prime p over which a curve with the N points wanted has a small discriminant.
///
/// Frobenius must be 1 − α for an α of norm N. So p is the norm of 1 − α, which is N + 1 − trace(α). We take the
/// first discriminant for which some α makes this a prime, and the least such prime.
pub(super) fn for_order(wanted: &Prescription, job: &Job<'_>) -> Result<BigUint, CountError> {
    let points = &wanted.order * &wanted.cofactor;
    if points.bits() > MAX_FIELD_BITS {
        return unsuitable(format!("the order may have at most {MAX_FIELD_BITS} bits"));
    }
    if points.bits() <= TINY_BITS {
        return nearby(&points);
    }
    let factors = Factors::with_hints(&points, [&wanted.order])
        .refined(&Budget::for_answer(job), &|_, _| true);
    job.check()?;
    if !factors.is_complete() {
        return Err(CountError::Unfactored("with no p the order must be factored, and it"));
    }
    let norm: Vec<_> = factors
        .primes()
        .map(|(prime, exponent)| (GeneralField::prime(prime.clone()), exponent))
        .collect();
    // An odd p and an odd N make the trace odd, and then |D| must be 3 mod 8.
    let has_right_parity =
        |discriminant: &Discriminant| !points.bit(0) || discriminant.size() % 8 == 3;
    let within_limit = Discriminant::all().take_while(|found| found.size() <= DISCRIMINANT_LIMIT);
    for discriminant in within_limit.filter(has_right_parity) {
        job.check()?;
        let mut candidates = traces_of_norm(discriminant, &norm)
            .into_iter()
            .rev()
            .map(|trace| order(&points, &trace).into_parts().1);
        // An anomalous curve is weak, so it is made only on request.
        let suits = |p: &BigUint| *p != points && p.bits() <= MAX_FIELD_BITS && is_prime(p);
        if let Some(p) = candidates.find(suits) {
            return Ok(p);
        }
    }
    if points.bits() < ANY_ORDER_BITS {
        return nearby(&points);
    }
    unsuitable(
        "no field has a curve of this order with a discriminant of up to 10^7 in size: choose an order with fewer primes",
    )
}

/// A prime p near `points` over which a curve with this many points exists.
fn nearby(points: &BigUint) -> Result<BigUint, CountError> {
    // Hasse's inequality is symmetric in p and the order.
    let n = u64::try_from(points).unwrap_or(0);
    let reach = u64::try_from(hasse_bound(points).magnitude()).unwrap_or(0);
    let window = reach.min(1000);
    let candidates = primes_above(n.saturating_sub(window)).take_while(|&p| p <= n + 1 + window);
    // False sorts before true. So we avoid, in this order, p = 2, p = 3, an anomalous curve and a supersingular one.
    // Among the remaining primes the nearest wins.
    let drawbacks = |&p: &u64| (p == 2, p == 3, p == n, p + 1 == n, p.abs_diff(n));
    let best = candidates.min_by_key(drawbacks);
    best.map(Into::into).ok_or(CountError::SelfCheck("Hasse's interval has no prime"))
}

impl Job<'_> {
    /// A prime of `bits` bits, over which an anomalous curve is quick to make. It follows from the seed.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let job = counter.job(&Default::default());
    /// let wanted = schoof::Prescription::anomalous(job.anomalous_prime(64, b"seed")?);
    /// assert_eq!(job.construct(&wanted)?.unwrap().count.trace(), &1.into());
    /// # Ok::<(), schoof::CountError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are 3 to 4096 bits, or if the work is stopped.
    pub fn anomalous_prime(&self, bits: u64, seed: &[u8]) -> Result<BigUint, CountError> {
        /// The trace is 1 if 4p = 1 + |D|v². These are the D of class number one that can occur.
        const SIZES: [u32; 6] = [11, 19, 43, 67, 163, 3];
        if !(3..=MAX_FIELD_BITS).contains(&bits) {
            return unsuitable(format!("p must have 3 to {MAX_FIELD_BITS} bits"));
        }
        // Zeros in front make no difference, as for any other seed.
        let seed = &seed[seed.iter().take_while(|&&byte| byte == 0).count()..];
        let least = BigUint::one() << (bits - 1);
        for (attempt, size) in (0u64..).zip(SIZES.into_iter().cycle()) {
            self.check()?;
            let text = [seed, b"p", &attempt.to_be_bytes(), &[0; 4]].concat();
            // Hash the seed to a number of the right size, and take an odd v for which p = (1 + |D|v²)/4 is close
            // to it.
            let near = &least + seed::number(&text, bits, bits - 1);
            let v = (near * 4u8 / size).sqrt() | BigUint::one();
            let p: BigUint = (&v * &v * size + 1u8) >> 2u8;
            if p.bits() == bits && is_prime(&p) {
                return Ok(p);
            }
        }
        Err(CountError::Stopped)
    }
}
