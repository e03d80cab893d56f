//! Whether a candidate has an order of the kind wanted, giving up as soon as a residue says no.

use crate::count::{
    self, Algorithm, Count, CountError, Job, Observer, Purpose, Residue, hasse_bound, order,
};
use crate::curve::Curve;
use crate::field::{Field, with_field};
use crate::integer::{is_prime, word};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The order is to be `cofactor` times a prime, and that of the twist likewise if it has one.
#[derive(Clone, Debug)]
pub struct Goal {
    pub cofactor: BigUint,
    pub twist_cofactor: Option<BigUint>,
}

impl Goal {
    /// Each cofactor, with the sign of t in its order q + 1 ∓ t.
    fn sides(&self) -> impl Iterator<Item = (&BigUint, i8)> {
        [(&self.cofactor, 1)].into_iter().chain(self.twist_cofactor.iter().map(|h| (h, -1)))
    }
}

/// The count, if the curve meets the goal.
pub fn screen(curve: &Curve, goal: &Goal, job: &Job<'_>) -> Result<Option<Count>, CountError> {
    let q = curve.q();
    let least_order = order(&q, &hasse_bound(&q)).into_parts().1;
    let sieve =
        Sieve { goal, q: &q, least_order, outer: job.observer, rejected: AtomicBool::new(false) };
    // A cubic whose discriminant is no square has one root. That settles half of the candidates.
    let has_one_root = with_field!(&*curve.field, f => q.bit(0) && f.character(&curve.weierstrass(f).discriminant(f)) < 0);
    if has_one_root && !sieve.allows((2, 2), 0) {
        return Ok(None);
    }
    let count = match count::count(
        curve,
        Algorithm::Auto,
        &Job { observer: &sieve, purpose: Purpose::Screening, ..*job },
    ) {
        Err(CountError::Stopped) if sieve.rejected.load(Relaxed) => return Ok(None),
        other => other?,
    };
    let meets = |(cofactor, sign): (&BigUint, i8)| {
        let (prime, rest) = order(&q, &(count.trace() * sign)).magnitude().div_rem(cofactor);
        rest.is_zero() && is_prime(&prime)
    };
    Ok(goal.sides().all(meets).then_some(count))
}

struct Sieve<'a> {
    goal: &'a Goal,
    q: &'a BigUint,
    /// The lower end of Hasse's interval.
    least_order: BigUint,
    outer: &'a dyn Observer,
    rejected: AtomicBool,
}

impl Sieve<'_> {
    /// Whether t ≡ `trace` mod m, a power of l, leaves the goal within reach.
    fn allows(&self, (l, m): (u64, u64), trace: u64) -> bool {
        let q = word::reduce(self.q, m);
        self.goal.sides().all(|(cofactor, sign)| {
            // The order must have just the power of l that the cofactor has, as far as m can see,
            // unless the field is so small that the prime can be l itself.
            let points = (q + 1 + if sign > 0 { m - trace } else { trace }) % m;
            points.gcd(&m) == word::reduce(cofactor, m).gcd(&m) || cofactor * l >= self.least_order
        })
    }
}

impl Observer for Sieve<'_> {
    fn residue(&self, row: &Residue) {
        if !row.candidates.iter().any(|&trace| self.allows((row.l, row.modulus), trace)) {
            self.rejected.store(true, Relaxed);
        }
    }

    fn should_stop(&self) -> bool {
        self.rejected.load(Relaxed) || self.outer.should_stop()
    }
}
