//! Whether a curve has the number of points claimed, with a proof either way.
//!
//! A curve's number of points is here called its *total*. Over a field of q elements the total is q + 1 − t, where t
//! is the *trace*. The imported function `order(q, t)` gives that number, and `trace_of_order` is its inverse.
//!
//! Let N be the claimed total. A point P with N·P ≠ 0 refutes it. If N·P = 0, then the order d of P divides both N and
//! the true total, so the claim is right mod d. A companion curve, the quadratic twist, has the trace −t. It would
//! have 2q + 2 − N points, and a point on it can be used in the same way. The two curves are called the *sides*.
//!
//! Both the claim and the truth lie in *Hasse's interval*, q + 1 ± 2√q. So they are equal once the least common
//! multiple of the orders d exceeds its width, 4√q. Finding d takes prime factors of N. If too few are found in
//! time, or the orders are too small, the points are counted after all.
//!
//! Every claim names a number n, which is `claim.order`. It may add a *cofactor* h, and a *base point* G
//! (`claim.generator`) that is said to have order n. What it says of the total depends on which of these it has:
//!
//! | The claim has | It says | `claim.points()` |
//! | --- | --- | --- |
//! | n alone | The total is n | `Some(n)` |
//! | n and h, with or without G | The total is h·n | `Some(h·n)` |
//! | n and G, but no h | The total is some multiple of n | `None` |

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

/// The expected time of a count is capped at this before `FACTORING_SHARE` is taken of it. So factoring gets at most
/// 5 seconds on each side.
const LONGEST_COUNT_SECONDS: f64 = 100.0;

/// The time for factoring the order of a base point. It is long, since no count can take the place of these factors.
const BASE_POINT_FACTORING: Duration = Duration::from_secs(20);

/// After a claim has been refuted, a count may still give a helpful hint: the true cofactor. `with_true_cofactor`
/// starts a count to choose among several multiples of n only if it is expected to take at most this long.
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
            // A faulty point refutes the claim by itself. The verdict quotes the claimed total, or n if there is none.
            (BasePoint::Faulty(fault), claimed_total) => {
                let quoted = claimed_total.unwrap_or_else(|| claim.order.clone());
                refuted(quoted, Argument::Generator(fault.clone()))
            }
            (_, Some(claimed_total)) => {
                let verdict = self.decide(curve, claimed_total)?;
                self.with_true_cofactor(curve, &claim.order, verdict)?
            }
            // The claim gives no total, and says only that n divides it.
            (_, None) => self.decide_subgroup(curve, &claim.order)?,
        };
        if verdict.holds && base_point == BasePoint::Unfactored {
            // The total is right but the order of G is unproved, so the claim is neither proved nor refuted. The
            // error's message is this text followed by "could not be factored in the time allowed".
            return Err(CountError::Unfactored(
                "the number of points is right, but the order of the base point",
            ));
        }
        // A claim may name the seed from which ANSI X9.62 derives the curve. That test does not affect `holds`.
        verdict.seed_holds = claim.seed.as_ref().map(|seed| seed::derives(seed, curve));
        // `why_point_is_unread` is set if the input has a base point that could not be read, and so was not tested.
        if !matches!(base_point, BasePoint::Faulty(_)) {
            let warning = |reason| format!("the base point was not checked, since {reason}");
            verdict.warning = claim.why_point_is_unread.as_ref().map(warning);
        }
        Ok(verdict)
    }

    /// Whether the curve has exactly `total` points. The verdict's `claim` is `total`, whether it holds or not.
    fn decide(&self, curve: &Curve, total: BigUint) -> Result<Verdict, CountError> {
        let q = curve.q();
        let trace = trace_of_order(&q, &total);
        if trace.abs() > hasse_bound(&q) {
            return Ok(refuted(total, Argument::OutsideHasse));
        }
        // Random points are drawn over the field of the coefficients. If `curve.degree` is above 1, the claim is about
        // an extension of that field, so they cannot judge it.
        if curve.degree == 1 {
            match with_field!(&*curve.field, f => by_points(&Task::of(f, curve, self), &trace))? {
                Some(proof @ Argument::PointOrders(_)) => return Ok(proved(total, proof)),
                Some(refutation) => return Ok(refuted(total, refutation)),
                None => {}
            }
        }
        let count = self.count(curve)?;
        Ok(by_count(total, &count))
    }

    /// Whether n divides the total. If it does, the verdict's `claim` is the total, and its `cofactor` is total/n.
    fn decide_subgroup(&self, curve: &Curve, n: &BigUint) -> Result<Verdict, CountError> {
        let mut verdict = match only_possible_multiple(&curve.q(), n) {
            // n divides the total exactly if the total is this multiple.
            Some(multiple) => self.decide(curve, multiple)?,
            None => {
                let count = self.count(curve)?;
                let true_total = count.order();
                // `by_count` tests for equality with the true total. So it is given that total to make the verdict
                // hold, or n to make it fail.
                let quoted = if true_total.is_multiple_of(n) { true_total } else { n.clone() };
                by_count(quoted, &count)
            }
        };
        verdict.cofactor = verdict.holds.then(|| &verdict.claim / n);
        Ok(verdict)
    }

    /// Adds a hint to the verdict on a false claim: the true total, if it is cheap to find, and the cofactor total/n,
    /// if n divides it. For example, a claim of n = 25 points on a curve that has 100 stays refuted, and gains the
    /// cofactor 4. This helps someone who has given the order of a subgroup as the total.
    ///
    /// `verdict.claim` is the total that was refuted, n or h·n. `verdict.order` is the true total, if it is known.
    fn with_true_cofactor(
        &self,
        curve: &Curve,
        n: &BigUint,
        verdict: Verdict,
    ) -> Result<Verdict, CountError> {
        // A true claim needs no hint, and n = 0 divides no total.
        if verdict.holds || n.is_zero() {
            return Ok(verdict);
        }
        let is_worth_trying = match only_possible_multiple(&curve.q(), n) {
            // One number is quick to test, but there is no need if it is the one that has just been refuted.
            Some(multiple) => multiple != verdict.claim,
            // Only a count can choose among several multiples of n.
            None => count::expected_seconds(curve.field.size()) <= HINT_SECONDS,
        };
        // It is known already if the claim was refuted by a count.
        let mut true_total = verdict.order.clone();
        if true_total.is_none() && is_worth_trying {
            match self.decide_subgroup(curve, n) {
                Ok(on_subgroup) => true_total = on_subgroup.order,
                // The job was stopped, or the curve cannot be counted. The verdict stands without the hint.
                Err(CountError::Stopped | CountError::Unsuitable(_)) => {}
                Err(error) => return Err(error),
            }
        }
        let cofactor =
            true_total.as_ref().filter(|total| total.is_multiple_of(n)).map(|total| total / n);
        Ok(Verdict { order: true_total, cofactor, ..verdict })
    }
}

/// The verdict that the curve has `claim` points.
fn proved(claim: BigUint, argument: Argument) -> Verdict {
    let true_total = Some(claim.clone());
    // `refuted` only supplies the remaining fields.
    Verdict { holds: true, order: true_total, ..refuted(claim, argument) }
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
    let true_total = count.order();
    let argument = Argument::Counted(count.route());
    if true_total == claim {
        proved(claim, argument)
    } else {
        Verdict { order: Some(true_total), ..refuted(claim, argument) }
    }
}

/// The only multiple of n that could be the number of points, or `None` if n is so small that Hasse's interval may
/// hold several. It is the first multiple from the interval's lower end on, and it may lie beyond the upper end.
fn only_possible_multiple(q: &BigUint, n: &BigUint) -> Option<BigUint> {
    let bound = hasse_bound(q);
    // `bound` is ⌊2√q⌋, so this is q + 1 − ⌊2√q⌋. It is positive, and `into_parts().1` makes it an unsigned number.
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
/// A claim states up to three points. Only `generator` is said to have order n. `point` (a base point with no claimed
/// order) and `second_point` need only lie on the curve, which is so if `curve.locate` returns `Some`.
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
    // Whether multiple·G = 0.
    let annihilates = |multiple: &BigUint| group.annihilates(&multiple.clone().into(), &point);
    if n.is_zero() || !annihilates(n) {
        return Ok(BasePoint::Faulty(PointFault::NotKilled));
    }
    let budget = Budget::of(BASE_POINT_FACTORING, job);
    // Factoring goes on only while no known factor shows that G has a smaller order. The known factors, `parts`, are
    // the primes found and the composites that have not been split.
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

/// Tests a claimed trace with random points of the curve in `task`, and of its twist. `PointOrders` proves the claim,
/// any other argument refutes it, and `None` means that the points do not decide.
fn by_points<F: Field>(task: &Task<'_, F>, trace: &BigInt) -> Result<Option<Argument>, CountError> {
    // This draws the random points of both sides.
    let mut witnesses = Witnesses::new(task);
    let width = hasse_bound(task.q()).into_parts().1 * 2u8;
    let count_seconds = count::expected_seconds(task.f.size()).min(LONGEST_COUNT_SECONDS);
    let factoring_time = Duration::from_secs_f64(FACTORING_SHARE * count_seconds);
    // The least common multiple of the orders so far, as far as the known primes show them. The claim is right
    // modulo this number.
    let mut modulus = BigUint::from(1u8);
    // The curve and then the twist, once each.
    for side in Side::alternating(1) {
        // The total that this side has if the claim is true, as an unsigned number.
        let total = order(task.q(), &side.trace(trace)).into_parts().1;
        // The factors of `total`. They are sought only after one point has passed, so a false claim is refuted at
        // once.
        let mut factors = None;
        for _ in 0..POINTS {
            task.job.check()?;
            let point = witnesses.point(side);
            // `allows` tests that total·point = 0.
            if !witnesses.allows(side, &point, trace) {
                return Ok(Some(match side {
                    Side::Curve => Argument::PointSurvives,
                    Side::Twist => Argument::TwistPointSurvives(total),
                }));
            }
            let budget = Budget { threads: 1, ..Budget::of(factoring_time, task.job) };
            // Factoring goes on only while the primes found could not take the modulus beyond the width.
            let too_few = |found: &Factors, _| {
                found.primes.keys().fold(modulus.clone(), |multiple, r| multiple.lcm(r)) <= width
            };
            let factors = factors.get_or_insert_with(|| Factors::of(&total, &budget, &too_few));
            // The largest prime comes first. `Sylow` finds the power of that prime in the order of the point.
            for prime in factors.primes.keys().rev() {
                task.job.check()?;
                let sylow = Sylow::new(witnesses.group(side), &total, prime);
                modulus = modulus.lcm(&prime.pow(sylow.exponent_in_order(&point)));
                if modulus > width {
                    return Ok(Some(Argument::PointOrders(modulus)));
                }
            }
        }
    }
    Ok(None)
}
