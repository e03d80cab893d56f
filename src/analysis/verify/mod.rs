//! Whether a curve has the number of points claimed, with a proof either way.
//!
//! Let N be the claim. A point P with N·P ≠ 0 refutes it. If N·P = 0, then the order d of P divides both N and the
//! true number, so the claim is right mod d. The quadratic twist would have 2q + 2 − N points, and a point on it
//! can be used in the same way. The curve and its twist are called the two *sides*.
//!
//! Both the claim and the truth lie in *Hasse's interval*, q + 1 ± 2√q. So they are equal once the least common
//! multiple of the orders d exceeds its width, 4√q. Finding d takes prime factors of N. If too few are found in
//! time, or the orders are too small, the points are counted after all.
//!
//! A claim may also be about a subgroup of order n. The *cofactor* is then the number of points divided by n.

mod claim;
mod verdict;

pub use claim::Claim;
pub use verdict::{Argument, PointFault, Verdict};

use super::seed;
use super::structure::Sylow;
use crate::count::{
    self, Count, CountError, Job, Side, Task, Witnesses, hasse_bound, order, trace_of_order,
};
use crate::curve::{Curve, Group};
use crate::factor::{Budget, Factors};
use crate::field::{Field, with_field};
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::time::Duration;

/// The random points that are tried on each side. The first nearly always decides; the others matter in small
/// groups.
const POINTS: usize = 3;

/// The share of a count's expected time that factoring may take on each side.
const FACTORING_SHARE: f64 = 0.05;

/// A count that is expected to take longer than this gets no more time for factoring.
const LONGEST_COUNT_SECONDS: f64 = 100.0;

/// The time for factoring the order of a base point. It is long, since no count can take the place of these factors.
const BASE_POINT_FACTORING: Duration = Duration::from_secs(20);

/// A count that only serves to name the cofactor of a wrong claim may be expected to take this long.
const HINT_SECONDS: f64 = 10.0;

impl Job<'_> {
    /// Proves a claim right or wrong. With a large prime in the order, that takes milliseconds.
    ///
    /// ```
    /// use schoof::{Claim, Counter, Curve};
    ///
    /// let counter = Counter::new();
    /// let curve = Curve::new(97, 2, 3)?;
    /// let job = counter.job(&Default::default());
    /// assert!(job.verify(&curve, &Claim::order(100u8))?.holds);
    /// let verdict = job.verify(&curve, &Claim::order(5u8).with_generator(3, 6))?;
    /// assert_eq!((verdict.holds, verdict.cofactor), (true, Some(20u8.into())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the order of a base point cannot be factored, and as for [`Job::count`].
    pub fn verify(&self, curve: &Curve, claim: &Claim) -> Result<Verdict, CountError> {
        let base_point = check_stated_points(&*curve.field.general(), curve, claim, self)?;
        let mut verdict = match (&base_point, claim.points()) {
            (BasePoint::Faulty(fault), points) => {
                let points = points.unwrap_or_else(|| claim.order.clone());
                refuted(points, Argument::Generator(fault.clone()))
            }
            (_, Some(points)) => {
                let verdict = self.decide(curve, points)?;
                self.with_true_cofactor(curve, &claim.order, verdict)?
            }
            (_, None) => self.decide_subgroup(curve, &claim.order)?,
        };
        if verdict.holds && base_point == BasePoint::Unfactored {
            return Err(CountError::Unfactored(
                "the number of points is right, but the order of the base point",
            ));
        }
        verdict.seed_holds = claim.seed.as_ref().map(|seed| seed::derives(seed, curve));
        if !matches!(base_point, BasePoint::Faulty(_)) {
            let warning = |reason| format!("the base point was not checked, since {reason}");
            verdict.warning = claim.why_point_is_unread.as_ref().map(warning);
        }
        Ok(verdict)
    }

    /// Whether the curve has exactly `points` points.
    fn decide(&self, curve: &Curve, points: BigUint) -> Result<Verdict, CountError> {
        let q = curve.q();
        let trace = trace_of_order(&q, &points);
        if trace.abs() > hasse_bound(&q) {
            return Ok(refuted(points, Argument::OutsideHasse));
        }
        // Random points are drawn over the field of the coefficients, so they cannot judge a count over an extension.
        if curve.degree == 1 {
            match with_field!(&*curve.field, f => by_points(&Task::of(f, curve, self), &trace))? {
                Some(proof @ Argument::PointOrders(_)) => return Ok(proved(points, proof)),
                Some(refutation) => return Ok(refuted(points, refutation)),
                None => {}
            }
        }
        let count = self.count(curve)?;
        Ok(by_count(points, &count))
    }

    /// Whether n divides the number of points.
    fn decide_subgroup(&self, curve: &Curve, n: &BigUint) -> Result<Verdict, CountError> {
        let mut verdict = match only_possible_multiple(&curve.q(), n) {
            Some(points) => self.decide(curve, points)?,
            None => {
                let count = self.count(curve)?;
                let order = count.order();
                // A true claim about a subgroup is reported as the whole number of points, and a false one as n.
                let claim = if order.is_multiple_of(n) { order } else { n.clone() };
                by_count(claim, &count)
            }
        };
        verdict.cofactor = verdict.holds.then(|| &verdict.claim / n);
        Ok(verdict)
    }

    /// Adds the true cofactor to the verdict on a false claim, if n divides the number of points.
    /// This helps someone who has given the order n of a subgroup as the order of the whole curve.
    fn with_true_cofactor(
        &self,
        curve: &Curve,
        n: &BigUint,
        verdict: Verdict,
    ) -> Result<Verdict, CountError> {
        if verdict.holds || n.is_zero() {
            return Ok(verdict);
        }
        let is_worth_trying = match only_possible_multiple(&curve.q(), n) {
            // One number is quick to test, but there is no need if it is the one that has just been refuted.
            Some(points) => points != verdict.claim,
            // Only a count can choose among several multiples of n.
            None => count::expected_seconds(curve.field.size()) <= HINT_SECONDS,
        };
        let mut order = verdict.order.clone();
        if order.is_none() && is_worth_trying {
            match self.decide_subgroup(curve, n) {
                Ok(on_subgroup) => order = on_subgroup.order,
                // The verdict stands without the cofactor.
                Err(CountError::Stopped | CountError::Unsuitable(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let cofactor =
            order.as_ref().filter(|order| order.is_multiple_of(n)).map(|order| order / n);
        Ok(Verdict { order, cofactor, ..verdict })
    }
}

/// The verdict that the curve has `claim` points.
fn proved(claim: BigUint, argument: Argument) -> Verdict {
    let order = Some(claim.clone());
    Verdict { holds: true, order, ..refuted(claim, argument) }
}

/// The verdict that the claim is false, with the true number of points unknown.
fn refuted(claim: BigUint, argument: Argument) -> Verdict {
    Verdict {
        holds: false,
        claim,
        argument,
        order: None,
        cofactor: None,
        seed_holds: None,
        warning: None,
    }
}

/// The verdict on the claim of `claim` points, for a curve that has been counted.
fn by_count(claim: BigUint, count: &Count) -> Verdict {
    let order = count.order();
    let argument = Argument::Counted(count.route());
    if order == claim {
        proved(claim, argument)
    } else {
        Verdict { order: Some(order), ..refuted(claim, argument) }
    }
}

/// The only multiple of n that could be the number of points, or `None` if n is so small that Hasse's interval may
/// hold several. It is the first multiple from the interval's lower end on, and it may lie beyond the upper end.
fn only_possible_multiple(q: &BigUint, n: &BigUint) -> Option<BigUint> {
    let bound = hasse_bound(q);
    let lower_end = order(q, &bound).into_parts().1;
    let width = bound.magnitude() * 2u8;
    (*n > width).then(|| lower_end.next_multiple_of(n))
}

/// The outcome of testing the points that a claim states.
#[derive(PartialEq)]
enum BasePoint {
    /// The points are as claimed, or the claim states none.
    Sound,
    Faulty(PointFault),
    /// The base point G has n·G = 0, but n was not fully factored. So the order of G may be a proper divisor of n.
    Unfactored,
}

/// Tests that the points which the claim states lie on the curve, and that its generator G has the order n claimed.
///
/// G has order n exactly if n·G = 0, and (n/r)·G ≠ 0 for each prime r in n.
fn check_stated_points<F: Field>(
    f: &F,
    curve: &Curve,
    claim: &Claim,
    job: &Job<'_>,
) -> Result<BasePoint, CountError> {
    if claim.second_point.as_ref().is_some_and(|point| curve.locate(f, point).is_none()) {
        return Ok(BasePoint::Faulty(PointFault::SecondOffCurve));
    }
    let Some(stated) = claim.generator.as_ref().or(claim.point.as_ref()) else {
        return Ok(BasePoint::Sound);
    };
    let Some(point) = curve.locate(f, stated) else {
        return Ok(BasePoint::Faulty(PointFault::OffCurve));
    };
    // The point is `claim.point`, for which no order is claimed.
    if claim.generator.is_none() {
        return Ok(BasePoint::Sound);
    }
    let group = Group::new(f, curve.weierstrass(f));
    let n = &claim.order;
    let annihilates = |multiple: &BigUint| group.annihilates(&multiple.clone().into(), &point);
    if n.is_zero() || !annihilates(n) {
        return Ok(BasePoint::Faulty(PointFault::NotKilled));
    }
    let budget = Budget::of(BASE_POINT_FACTORING, job);
    // Factoring goes on only while no known factor shows that G has a smaller order.
    let no_fault_yet = |found: &Factors, _| !found.parts().any(|part| annihilates(&(n / part)));
    let factors = Factors::of(n, &budget, &no_fault_yet);
    for part in factors.parts() {
        job.check()?;
        if annihilates(&(n / part)) {
            return Ok(BasePoint::Faulty(PointFault::SmallerOrder(n / part)));
        }
    }
    Ok(if factors.composites.is_empty() { BasePoint::Sound } else { BasePoint::Unfactored })
}

/// The argument for or against this trace that random points give. `None` if they do not decide.
fn by_points<F: Field>(task: &Task<'_, F>, trace: &BigInt) -> Result<Option<Argument>, CountError> {
    let mut witnesses = Witnesses::new(task);
    let width = hasse_bound(task.q()).into_parts().1 * 2u8;
    let count_seconds = count::expected_seconds(task.f.size()).min(LONGEST_COUNT_SECONDS);
    let factoring_time = Duration::from_secs_f64(FACTORING_SHARE * count_seconds);
    // The least common multiple of the orders so far, as far as the known primes show them. The claim is right
    // modulo this number.
    let mut modulus = BigUint::from(1u8);
    for side in Side::alternating(1) {
        let points = order(task.q(), &side.trace(trace)).into_parts().1;
        // The factors of `points`. They are sought only after one point has passed, so a false claim is refuted at
        // once.
        let mut factors = None;
        for _ in 0..POINTS {
            task.job.check()?;
            let point = witnesses.point(side);
            if !witnesses.allows(side, &point, trace) {
                return Ok(Some(match side {
                    Side::Curve => Argument::PointSurvives,
                    Side::Twist => Argument::TwistPointSurvives(points),
                }));
            }
            let budget = Budget { threads: 1, ..Budget::of(factoring_time, task.job) };
            // Factoring goes on only while the primes found could not take the modulus beyond the width.
            let too_few = |found: &Factors, _| {
                found.primes.keys().fold(modulus.clone(), |multiple, r| multiple.lcm(r)) <= width
            };
            let factors = factors.get_or_insert_with(|| Factors::of(&points, &budget, &too_few));
            for prime in factors.primes.keys().rev() {
                task.job.check()?;
                let sylow = Sylow::new(witnesses.group(side), &points, prime);
                modulus = modulus.lcm(&prime.pow(sylow.exponent_in_order(&point)));
                if modulus > width {
                    return Ok(Some(Argument::PointOrders(modulus)));
                }
            }
        }
    }
    Ok(None)
}
