//! The subgroup in use, by which a curve is judged, and the faults of the base point and the public key.
//!
//! The *embedding degree* of a subgroup of order n is the least k for which n divides q^k − 1. A subgroup *has a
//! pairing* if k is below 100, as on the curves that are built for pairings. On those, the subgroup in use need not
//! be the largest.

use super::questions::SAFE_EMBEDDING_DEGREE;
use super::{Embedding, Endomorphism, Weakness};
use crate::analysis::extension::Elem;
use crate::analysis::structure::Sylow;
use crate::analysis::{Argument, Claim, PointFault, Verdict};
use crate::curve::{Curve, Group, Point, StatedPoint};
use crate::factor::Factors;
use crate::field::{Element, GeneralField};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

/// With no base point, a subgroup of at least this many bits is taken to be in use if it has a pairing.
const PAIRING_SUBGROUP_BITS: u64 = 160;

/// The subgroup in use: the one that the base point generates. With no base point, it is one of at least 160 bits
/// that has an embedding degree below 100, if there is such a one, and otherwise the largest of prime order.
///
/// ```
/// let counter = schoof::Counter::new();
/// let effort = std::time::Duration::ZERO;
/// let facts = counter.job(&Default::default()).inspect(&"BLS12-381".parse()?, effort)?;
/// assert_eq!(facts.subgroup.unwrap().order.bits(), 255);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subgroup {
    /// Its number of points, which is prime unless the base point is a bad one.
    pub order: BigUint,
    /// The curve's number of points, divided by `order`.
    pub cofactor: BigUint,
    /// The least k for which its order divides q^k − 1.
    pub embedding: Embedding,
    /// x and y of a generator, on the model given. They lie in the field of [`Inspection::generator_curve`](super::Inspection).
    pub generator: Option<[Element; 2]>,
    /// The constants of the GLV method, if j is 0 or 1728 and they exist.
    pub endomorphism: Option<Endomorphism>,
    /// Whether a base point has chosen it.
    pub(super) has_base_point: bool,
    /// The largest prime of its order, or `None` if its order is 1.
    pub(super) largest_prime: Option<BigUint>,
}

/// The points that the input states, on the Weierstrass model over the curve's own field.
pub(super) struct Stated<'a> {
    curve: &'a Curve,
    pub group: Group<'a, GeneralField>,
    /// The number of points, of which each point's order is a divisor.
    points: BigUint,
    pub base: BasePoint,
    /// The order that is claimed for the base point.
    claimed_order: Option<&'a BigUint>,
    /// What the test of the claim found wrong with its points.
    fault: Option<&'a PointFault>,
}

/// The base point that the input states.
pub(super) enum BasePoint {
    Missing,
    /// It could not be read, for this reason.
    Unread(String),
    OffCurve,
    At(Point<Elem>),
}

/// What the primes that are known say of the order of a point.
pub(super) struct PointOrder {
    /// The part of the order that lies in those primes.
    pub known: Factors,
    /// Whether `known` is the whole order.
    pub is_whole: bool,
}

impl<'a> Stated<'a> {
    /// The base point is the claim's if it has one, and otherwise the curve's own. But if the curve's own could not
    /// be read, that is what is reported, whatever the claim says.
    pub fn new(
        f: &'a GeneralField,
        curve: &'a Curve,
        points: BigUint,
        claim: Option<&'a Claim>,
        verdict: Option<&'a Verdict>,
    ) -> Self {
        let claimed = claim.and_then(|claim| claim.generator.as_ref().or(claim.point.as_ref()));
        let own = curve.base_point.as_ref();
        let unread = own.filter(|point| matches!(point, StatedPoint::Unread(_)));
        let base = match unread.or(claimed).or(own) {
            None => BasePoint::Missing,
            Some(StatedPoint::Unread(reason)) => BasePoint::Unread(reason.clone()),
            Some(point) => curve.locate(f, point).map_or(BasePoint::OffCurve, BasePoint::At),
        };
        let fault = verdict.and_then(|verdict| match &verdict.argument {
            Argument::Generator(fault) if unread.is_none() => Some(fault),
            _ => None,
        });
        let claimed_order =
            claim.filter(|claim| claim.generator.is_some()).map(|claim| &claim.order);
        Self {
            curve,
            group: Group::new(f, curve.weierstrass(f)),
            points,
            base,
            claimed_order,
            fault,
        }
    }

    /// The order of a point, as far as these factors of the number of points show it.
    pub fn order_of(&self, point: &Point<Elem>, factors: &Factors) -> PointOrder {
        let power = |prime: &BigUint| {
            let exponent = Sylow::new(&self.group, &self.points, prime).exponent_in_order(point);
            (exponent > 0).then(|| (prime.clone(), exponent))
        };
        let known = Factors::of_primes(factors.primes.keys().filter_map(power));
        let is_whole = self.group.annihilates(&known.product().into(), point);
        PointOrder { known, is_whole }
    }

    /// The order of the subgroup in use. `None` if these factors of the number of points do not show it yet.
    pub fn subgroup_order(&self, q: &BigUint, factors: &Factors) -> Option<Factors> {
        if let BasePoint::At(point) = &self.base {
            let order = self.order_of(point, factors);
            return order.is_whole.then_some(order.known);
        }
        let has_pairing = |n: &BigUint| {
            n.bits() >= PAIRING_SUBGROUP_BITS && powers_less_one(q, n).any(|rest| rest.bits() == 0)
        };
        let prime = match factors.primes.keys().rev().find(|prime| has_pairing(prime)) {
            Some(prime) => prime,
            // Such a composite may hide a prime that has a pairing.
            None if factors.composites.iter().any(|(n, _)| has_pairing(n)) => return None,
            None => factors.largest_prime()?,
        };
        Some(Factors::of_primes([(prime.clone(), 1)]))
    }

    /// What is wrong with the base point, given what is known of its order.
    pub fn base_fault(&self, order: Option<&PointOrder>) -> Option<&'static str> {
        const MISSTATED: &str = "the base point does not have the order that is claimed";
        const NOT_PRIME: &str = "the order of the base point is not prime";
        if matches!(self.base, BasePoint::OffCurve) {
            return Some("the base point is not on the curve");
        }
        match (self.fault, order) {
            (Some(PointFault::SecondOffCurve), _) => Some("the point (x0, y0) is not on the curve"),
            (Some(_), _) => Some(MISSTATED),
            (None, None) => None,
            (None, Some(PointOrder { known, is_whole: true })) => match known.as_prime() {
                None => Some(NOT_PRIME),
                Some(prime) => self.claimed_order.filter(|&n| n != prime).map(|_| MISSTATED),
            },
            (None, Some(PointOrder { known, is_whole: false })) => {
                // The order has a factor in the unfactored part. So with any known prime beside it, it is
                // composite.
                (!known.product().is_one()).then_some(NOT_PRIME)
            }
        }
    }

    /// What is wrong with the point of the public key, given the order of the subgroup in use if it is known.
    pub fn key_fault(&self, order: Option<&Factors>) -> Option<Weakness> {
        let f = self.group.ring;
        let fault = match self.curve.public_key.as_ref()?.locate(f, &self.curve.model_over(f)) {
            // The outer option says whether the key is on the curve, and the inner one whether it is a finite point.
            None => "the public key is not a point of the curve",
            Some(None) => "the public key is the neutral point",
            Some(key) if self.subgroup_has(order?, &key) => return None,
            Some(_) => "the public key lies outside the subgroup in use",
        };
        Some(Weakness::BadPublicKey(fault))
    }

    /// Whether the point lies in the subgroup in use, which has this order.
    /// A group that is not cyclic has several subgroups of one order, and the base point picks one of them.
    fn subgroup_has(&self, order: &Factors, point: &Point<Elem>) -> bool {
        if !self.group.annihilates(&order.product().into(), point) {
            return false;
        }
        let BasePoint::At(base) = &self.base else { return true };
        let in_sylow = |prime| Sylow::new(&self.group, &self.points, prime).spans(base, point);
        order.primes.keys().all(in_sylow)
    }

    /// Whether the base point differs from the base point of `standard`, which has the same Weierstrass model.
    pub fn differs_from(&self, standard: &Curve) -> bool {
        let theirs =
            standard.base_point.as_ref().and_then(|point| standard.locate(self.group.ring, point));
        match &self.base {
            BasePoint::Missing | BasePoint::Unread(_) => false,
            BasePoint::OffCurve => true,
            BasePoint::At(point) => theirs.as_ref() != Some(point),
        }
    }
}

/// q^k − 1 mod n, for each k that is a small embedding degree.
fn powers_less_one<'a>(q: &'a BigUint, n: &'a BigUint) -> impl Iterator<Item = BigUint> + 'a {
    std::iter::successors(Some(q % n), move |power| Some(power * q % n))
        .take(SAFE_EMBEDDING_DEGREE as usize - 1)
        .map(move |power| (power + n - 1u8) % n)
}

/// The divisors gcd(q^k − 1, `points`) for small k, other than 1. They hold every prime that has a pairing, and
/// serve as hints for factoring the number of points.
///
/// If the group is Z/n₁ × Z/n₂, they also hold n₂, which divides q − 1.
pub(super) fn pairing_parts(q: &BigUint, points: &BigUint) -> Vec<BigUint> {
    /// A number of one word is factored at once.
    const WORD_BITS: u64 = 64;
    if points.bits() <= WORD_BITS {
        return Vec::new();
    }
    powers_less_one(q, points).map(|rest| rest.gcd(points)).filter(|part| !part.is_one()).collect()
}
