//! What a search looks for, and whether one curve has it, giving up as soon as a residue says no.

use crate::count::{Count, CountError, Job, Observer, Purpose, Residue, Side, hasse_bound, order};
use crate::curve::Curve;
use crate::field::{Field, with_field};
use crate::integer::{is_prime, word};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The values that a search tries, and the order that it wants. Start from `Goal::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The first value: 1 by default.
    pub from: BigInt,
    /// No value exceeds this. By default a value in a coefficient goes up to p − 1, and any other for ever.
    pub to: Option<BigInt>,
    /// The distance between values: 1 by default.
    pub step: BigUint,
    /// The order is to be this times a prime: 1 by default.
    pub cofactor: BigUint,
    /// The same for the quadratic twist, if anything is asked of it.
    pub twist_cofactor: Option<BigUint>,
}

impl Default for Goal {
    fn default() -> Self {
        Self {
            from: 1.into(),
            to: None,
            step: 1u8.into(),
            cofactor: 1u8.into(),
            twist_cofactor: None,
        }
    }
}

impl Goal {
    pub(super) fn value(&self, index: u64) -> BigInt {
        &self.from + BigInt::from(&self.step * index)
    }

    pub(super) fn cofactors(&self) -> impl Iterator<Item = (Side, &BigUint)> {
        let twist = self.twist_cofactor.iter().map(|h| (Side::Twist, h));
        [(Side::Curve, &self.cofactor)].into_iter().chain(twist)
    }

    /// Whether a curve with this trace has what is wanted.
    pub(super) fn is_met(&self, q: &BigUint, trace: &BigInt) -> bool {
        self.cofactors().all(|(side, cofactor)| {
            let (prime, rest) = order(q, &side.trace(trace)).magnitude().div_rem(cofactor);
            rest.is_zero() && is_prime(&prime)
        })
    }

    /// The count, if the curve meets the goal.
    pub(super) fn screen(&self, curve: &Curve, job: &Job<'_>) -> Result<Option<Count>, CountError> {
        let sieve = Sieve::new(self, curve.q());
        // A cubic whose discriminant is no square has one root. That settles half of the candidates.
        let has_one_root = curve.p().bit(0)
            && curve.degree == 1
            && with_field!(&*curve.field, f => f.character(&curve.weierstrass(f).discriminant(f)) < 0);
        if has_one_root && !sieve.allows(2, 2, 0) {
            return Ok(None);
        }
        // One digit more than the cofactors have shows whether the order has just their power of p.
        if let Ok(p) = u64::try_from(curve.p()) {
            let powers =
                std::iter::successors(Some(p), |m| m.checked_mul(p).filter(|&m| m < 1 << 32));
            let beyond = |&m: &u64| self.cofactors().all(|(_, h)| word::reduce(h, m) != 0);
            if let Some(m) = powers.into_iter().find(beyond)
                && job.lowest_digits(curve, m)?.is_some_and(|t| !sieve.allows(p, m, t))
            {
                return Ok(None);
            }
        }
        // The rows of a count speak of the field that the coefficients lie in.
        let (observer, purpose) = (
            &Screening { sieve: &sieve, outer: job.observer, rejected: false.into() },
            Purpose::Screening,
        );
        let watched = if curve.degree == 1 { Job { observer, purpose, ..*job } } else { *job };
        match watched.count(curve) {
            Err(CountError::Stopped) if observer.rejected.load(Relaxed) => Ok(None),
            other => other.map(|count| self.is_met(&sieve.q, count.trace()).then_some(count)),
        }
    }
}

/// The goal, as a condition on residues of the trace.
pub(super) struct Sieve<'a> {
    goal: &'a Goal,
    q: BigUint,
    /// The lower end of Hasse's interval.
    least_order: BigUint,
}

impl<'a> Sieve<'a> {
    pub fn new(goal: &'a Goal, q: BigUint) -> Self {
        Self { goal, least_order: order(&q, &hasse_bound(&q)).into_parts().1, q }
    }

    /// Whether t ≡ `trace` mod m, a power of l, leaves the goal within reach.
    pub fn allows(&self, l: u64, m: u64, trace: u64) -> bool {
        let q = word::reduce(&self.q, m);
        self.goal.cofactors().all(|(side, cofactor)| {
            // The order must have just the power of l that the cofactor has, as far as m can see,
            // unless the field is so small that the prime can be l itself.
            let points = (q + 1 + if side == Side::Curve { m - trace } else { trace }) % m;
            points.gcd(&m) == word::reduce(cofactor, m).gcd(&m) || cofactor * l >= self.least_order
        })
    }
}

/// Stops a count at the first row that rules the curve out.
struct Screening<'a> {
    sieve: &'a Sieve<'a>,
    outer: &'a dyn Observer,
    rejected: AtomicBool,
}

impl Observer for Screening<'_> {
    fn residue(&self, row: &Residue) {
        if !row.candidates.iter().any(|&trace| self.sieve.allows(row.l, row.modulus, trace)) {
            self.rejected.store(true, Relaxed);
        }
    }

    fn should_stop(&self) -> bool {
        self.rejected.load(Relaxed) || self.outer.should_stop()
    }
}
