//! Whether a curve has the order claimed, with a proof either way.
//!
//! A point of order d that the claim kills shows that the claim is right mod d; so does one on the
//! twist, with 2q + 2 less the claim. Both the claim and the truth lie in Hasse's interval, so they
//! are equal once such d's have a common multiple wider than it.

use super::factor::{Budget, Factors};
use super::structure::Sylow;
use crate::count::{
    self, Algorithm, Count, CountError, Job, Side, Task, Witnesses, hasse_bound, order,
};
use crate::curve::Curve;
use crate::field::{Field, with_field};
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;
use std::time::{Duration, Instant};

/// Points on each side. The first nearly always decides; the others matter in small groups.
const POINTS: usize = 3;

/// The share of a count's expected time that factoring may take on each side.
const FACTORING_SHARE: f64 = 0.05;

#[derive(Debug)]
pub enum Argument {
    /// The claim is further than 2√q from q + 1.
    OutsideHasse,
    /// The claim does not kill some point of the curve, or the matching order one of the twist.
    PointSurvives { on_twist: bool },
    /// The orders of points show the claim to be right modulo this, which exceeds 4√q.
    PointOrders { modulus: BigUint, with_twist: bool },
    /// Points could not decide.
    Counted(Box<Count>),
}

#[derive(Debug)]
pub struct Verdict {
    pub holds: bool,
    pub argument: Argument,
}

pub fn verify(curve: &Curve, claim: &BigInt, job: &Job<'_>) -> Result<Verdict, CountError> {
    let q = curve.q();
    let trace = order(&q, claim);
    if trace.abs() > hasse_bound(&q) {
        return Ok(Verdict { holds: false, argument: Argument::OutsideHasse });
    }
    if curve.degree == 1 {
        let verdict = with_field!(&*curve.field, f => by_points(&Task::of(f, curve, job), &trace))?;
        if let Some(verdict) = verdict {
            return Ok(verdict);
        }
    }
    let count = count::count(curve, Algorithm::Auto, job)?;
    Ok(Verdict { holds: *count.trace() == trace, argument: Argument::Counted(Box::new(count)) })
}

fn by_points<F: Field>(task: &Task<'_, F>, trace: &BigInt) -> Result<Option<Verdict>, CountError> {
    let (mut witnesses, width) = (Witnesses::new(task), hasse_bound(task.q()).into_parts().1 * 2u8);
    let allowance = Duration::from_secs_f64(
        FACTORING_SHARE * count::expected_seconds(task.f.size()).min(100.0),
    );
    let mut modulus = BigUint::from(1u8);
    for side in Side::alternating(1) {
        let (claim, on_twist) =
            (order(task.q(), &side.trace(trace)).into_parts().1, side == Side::Twist);
        let mut factors = None;
        for _ in 0..POINTS {
            let point = witnesses.point(side);
            if !witnesses.allows(side, &point, trace) {
                return Ok(Some(Verdict {
                    holds: false,
                    argument: Argument::PointSurvives { on_twist },
                }));
            }
            let budget =
                Budget { deadline: Instant::now() + allowance, threads: 1, watch: task.job };
            let too_few = |found: &Factors, _| {
                found.primes.keys().fold(modulus.clone(), |product, r| product.lcm(r)) <= width
            };
            let factors = factors.get_or_insert_with(|| Factors::of(&claim, &budget, &too_few));
            for prime in factors.primes.keys().rev() {
                task.job.check()?;
                let power = Sylow::new(witnesses.group(side), &claim, prime).chain(&point).len();
                modulus = modulus.lcm(&prime.pow(power as u32));
                if modulus > width {
                    return Ok(Some(Verdict {
                        holds: true,
                        argument: Argument::PointOrders { modulus, with_twist: on_twist },
                    }));
                }
            }
        }
    }
    Ok(None)
}
