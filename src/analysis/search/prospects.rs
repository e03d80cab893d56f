//! Searches that cannot succeed, or need to try only a few values to find that out.
//!
//! A search gives one integer *value* after another to a family, which makes a curve of it. The goal is an order
//! that is a *cofactor* times a prime, or any multiple of a *divisor*, on the curve and perhaps on its quadratic
//! twist too. A curve over F_q with trace t has the order q + 1 − t, and its twist has q + 1 + t. Both lie in
//! *Hasse's interval*, q + 1 ± 2√q. `goal.factors()` gives the cofactor or divisor for each *side* that the goal
//! speaks of: the curve, and perhaps the twist. A family's `shape` holds what is known beforehand of all its curves.

use super::family::Family;
use super::goal::{Goal, Sieve};
use crate::count::{Side, hasse_bound, order, trace_of_order};
use crate::integer::word;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};
use std::collections::BTreeSet;
use std::fmt::{self, Display};

/// Why no value at all would give a curve. It is displayed as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Impossibility {
    /// Every candidate is singular.
    AllSingular,
    /// Every order in the family is a multiple of 4, which the cofactors do not allow for.
    MultipleOfFour,
    /// The orders of a curve and its twist add up to 2q + 2, which the cofactors do not allow for.
    TwistSum,
    /// No number in Hasse's interval is the cofactor times a prime.
    NoSuchOrder,
    /// The family has only a few different curves, and all have been tried.
    Exhausted,
    /// The divisor divides no possible order, or not that of the twist as well.
    NoMultiple,
}

impl Display for Impossibility {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::AllSingular => "every candidate is singular: change a coefficient",
            Self::MultipleOfFour => {
                "4 divides the order of every Montgomery or Edwards curve and of its twist, and for p = 1 mod 4 just one of the two has 8: choose cofactors to match"
            }
            Self::TwistSum => {
                "the orders of a curve and its twist add up to 2q + 2, which these cofactors do not allow: change one"
            }
            Self::NoSuchOrder => {
                "no possible order is the cofactor times a prime: choose a smaller cofactor"
            }
            Self::Exhausted => {
                "these curves have only a few different orders, and all have been seen: change the other coefficient, or p"
            }
            Self::NoMultiple => {
                "the divisor must have a multiple in Hasse's interval, and for the twist too it must divide 2q + 2: choose another"
            }
        })
    }
}

/// If the first `after` values give no curve, then none will.
#[derive(Clone, Copy)]
pub(super) struct GiveUp {
    pub after: u64,
    pub reason: Impossibility,
}

/// When a search may give up, if that is known beforehand.
pub(super) fn give_up(family: &Family, goal: &Goal) -> Option<GiveUp> {
    if let Some(reason) = obstacle(family, goal) {
        return Some(GiveUp { after: 0, reason });
    }
    // Values that differ by the family's `period` give the same curve. Going by `step`, the search comes back to
    // its first curve after period/gcd(period, step) values.
    let values_in = |period: &BigUint| (period / period.gcd(&goal.step)).to_u64();
    let period = family.shape.period.as_ref().and_then(values_in);
    let after = every_twist_seen(family, goal).or(period)?;
    Some(GiveUp { after, reason: Impossibility::Exhausted })
}

/// A reason why no curve of the family can meet the goal, found without trying any.
fn obstacle(Family { shape, .. }: &Family, goal: &Goal) -> Option<Impossibility> {
    const POWER_OF_TWO: u64 = 1 << 10;
    /// Small primes l, each with the power of l modulo which every trace is tried.
    const SMALL_POWERS: [(u64, u64); 4] = [(2, POWER_OF_TWO), (3, 729), (5, 625), (7, 343)];
    if shape.all_singular {
        return Some(Impossibility::AllSingular);
    }
    if let Some(divisor) = &goal.divisor {
        // `shape.q` is `None` if the field is not known to be the same for every value.
        let q = shape.q.as_ref()?;
        // A divisor of both orders divides their sum, 2q + 2.
        let suits_twist = !goal.divides_twist || ((q + 1u8) * 2u8).is_multiple_of(divisor);
        return (!suits_twist || !some_order_fits(q, goal)).then_some(Impossibility::NoMultiple);
    }
    let Some(q) = &shape.q else {
        // The field varies with the value. If 4 divides the order and not the cofactor, then the prime would have
        // to be 2. That can happen only in the smallest fields, which are ignored.
        let lacks_four = goal.factors().any(|(_, cofactor)| !cofactor.is_multiple_of(&4u8.into()));
        return (shape.four_divides_order && lacks_four).then_some(Impossibility::MultipleOfFour);
    };
    let sieve = Sieve::new(goal, q.clone());
    // Whether some trace t mod m, where m is a power of l, suits the goal and makes the order a multiple of
    // `known_factor`. `sieve.allows` tests that each side's order has the power of l that its cofactor calls for.
    let reachable = |l: u64, m: u64, known_factor: u64| {
        let q = word::reduce(q, m);
        (0..m).any(|t| (q + 1 + m - t).is_multiple_of(known_factor) && sieve.allows(l, m, t))
    };
    if shape.four_divides_order && !reachable(2, POWER_OF_TWO, 4) {
        return Some(Impossibility::MultipleOfFour);
    }
    // A common factor of the two cofactors divides both orders, and so their sum, 2q + 2.
    let common = goal.twist_cofactor.as_ref().map_or(BigUint::one(), |h| h.gcd(&goal.cofactor));
    let suits_sum = ((q + 1u8) * 2u8).is_multiple_of(&common);
    // One cofactor alone suits some t mod m. So if no t does, the two cofactors conflict, given that sum.
    if !suits_sum || SMALL_POWERS.iter().any(|&(l, m)| !reachable(l, m, 1)) {
        return Some(Impossibility::TwistSum);
    }
    (!some_order_fits(q, goal)).then_some(Impossibility::NoSuchOrder)
}

/// Whether some order in Hasse's interval may meet the goal. This is tested only for a cofactor or divisor so large
/// that all its multiples in the interval can be tried. For a smaller one the answer is yes.
fn some_order_fits(q: &BigUint, goal: &Goal) -> bool {
    const MOST_MULTIPLES: u32 = 64;
    let bound = hasse_bound(q);
    // The ends of Hasse's interval: the orders for the traces ±⌊2√q⌋. `into_parts().1` makes them unsigned numbers.
    let [least, most] = [&bound, &-&bound].map(|trace| order(q, trace).into_parts().1);
    // Whether some multiple, taken as the order of this side, meets the whole goal. `side.trace` negates the twist's
    // trace to give the curve's.
    let fits = |(side, cofactor): (Side, &BigUint)| {
        let first = least.next_multiple_of(cofactor);
        std::iter::successors(Some(first), |points| Some(points + cofactor))
            .take_while(|points| *points <= most)
            .any(|points| goal.is_met(q, &side.trace(&trace_of_order(q, &points))))
    };
    goal.factors().filter(|(_, cofactor)| *cofactor * MOST_MULTIPLES > &most - &least).all(fits)
}

/// The number of values after which every isomorphism class has come up, in a family with j = 0 or 1728. `None` for
/// any other family, or if some class does not come up soon.
///
/// The curves with such a j-invariant fall into at most six classes, and the curves of one class have the same order.
/// So later values bring no new order.
fn every_twist_seen(family: &Family, goal: &Goal) -> Option<u64> {
    /// Far more values than it takes to meet six classes.
    const PATIENCE: u64 = 500;
    let j = family.shape.special_j?;
    let mut seen = BTreeSet::new();
    for index in 0..PATIENCE {
        let Ok(Some(curve)) = family.member(&goal.value(index)) else { continue };
        seen.insert(j.class_label(&curve));
        if j.class_count(curve.base_q()) == seen.len().into() {
            return Some(index + 1);
        }
    }
    None
}
