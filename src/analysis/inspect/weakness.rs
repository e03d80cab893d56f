//! What makes a curve unfit for cryptography, or fit only with care.
//!
//! The curve lies over F_q, of characteristic p. The *subgroup in use* is the one that the base point generates or,
//! with no base point, usually the largest of prime order. Its *embedding degree* is the least k for which its
//! order divides q^k − 1. For the trace t, the *CM discriminant* D is that of Q(√(t² − 4q)).

use super::questions::SAFE_EMBEDDING_DEGREE;
use super::{Embedding, Inspection, Known};
use num_bigint::BigUint;
use num_traits::One;
use std::fmt::{self, Display};

/// Pollard's rho takes 2^(bits/2) steps, and 2^100 is the least that SafeCurves accepts.
pub(super) const SAFE_SUBGROUP_BITS: u64 = 200;

/// SafeCurves asks for |D| above 2^100.
const SAFE_DISCRIMINANT_BITS: u64 = 100;

/// One finding of [`Inspection::weaknesses`]. It is displayed as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weakness {
    /// The order of the subgroup in use has no prime of more than this many bits.
    SmallSubgroup(u64),
    /// The group has one point.
    TrivialGroup,
    /// The subgroup in use is not known.
    OrderUnfactored,
    /// The number of points is q, or the order of the subgroup in use is p.
    Anomalous,
    /// p divides the trace.
    Supersingular,
    /// The embedding degree of the subgroup in use is only this, though its order has a prime above 100.
    SmallEmbeddingDegree(BigUint),
    /// The subgroup in use is not the whole group.
    Cofactor,
    /// The twist's largest prime subgroup has only this many bits.
    SmallTwistSubgroup(u64),
    /// The twist's largest prime subgroup is not known.
    TwistUnfactored,
    /// The CM discriminant is small.
    SmallDiscriminant,
    /// The base point is off the curve, its order is not prime, or the input claims another order for it. The text says which.
    BadBasePoint(&'static str),
    /// The point of a key or a certificate is off the curve, neutral, or outside the subgroup in use. The text says which.
    BadPublicKey(&'static str),
    /// The curve is the standard one of this name, and its base point is not the standard's.
    OtherBasePoint(&'static str),
    /// The base point, or the order that is claimed for it, could not be read, for this reason.
    UnreadBasePoint(String),
}

impl Weakness {
    /// A few words in lower case, joined by hyphens. They stay the same from version to version.
    pub fn name(&self) -> &'static str {
        match self {
            Self::SmallSubgroup(_) => "small-subgroup",
            Self::TrivialGroup => "trivial-group",
            Self::OrderUnfactored => "order-unfactored",
            Self::Anomalous => "anomalous",
            Self::Supersingular => "supersingular",
            Self::SmallEmbeddingDegree(_) => "small-embedding-degree",
            Self::Cofactor => "cofactor",
            Self::SmallTwistSubgroup(_) => "small-twist-subgroup",
            Self::TwistUnfactored => "twist-unfactored",
            Self::SmallDiscriminant => "small-discriminant",
            Self::BadBasePoint(_) => "bad-base-point",
            Self::BadPublicKey(_) => "bad-public-key",
            Self::OtherBasePoint(_) => "other-base-point",
            Self::UnreadBasePoint(_) => "unread-base-point",
        }
    }
}

impl Inspection {
    /// All that was found. An empty list is no proof that the curve is safe.
    pub fn weaknesses(&self) -> Vec<Weakness> {
        let in_use = self.subgroup.as_ref();
        let prime = in_use.and_then(|subgroup| subgroup.largest_prime.as_ref());
        let bits = prime.map(BigUint::bits);
        let of_size = match bits {
            Some(bits) => (bits < SAFE_SUBGROUP_BITS).then_some(Weakness::SmallSubgroup(bits)),
            None if self.count.order().is_one() => Some(Weakness::TrivialGroup),
            None => in_use.is_none().then_some(Weakness::OrderUnfactored),
        };
        // Over an extension field, a subgroup of order p is as weak as an anomalous curve. If the subgroup is
        // already reported as too small, this is not reported as well.
        let has_order_p = prime == Some(self.generator_curve.p()) && of_size.is_none();
        // The embedding degree is below the prime, so for a tiny prime it is small on every curve.
        let is_tiny = prime.is_some_and(|prime| *prime <= SAFE_EMBEDDING_DEGREE.into());
        let pairing = match in_use.map(|subgroup| &subgroup.embedding) {
            _ if self.supersingular => Some(Weakness::Supersingular),
            _ if is_tiny => None,
            Some(Embedding::Degree(Known::Exactly(k))) if *k < SAFE_EMBEDDING_DEGREE.into() => {
                Some(Weakness::SmallEmbeddingDegree(k.clone()))
            }
            _ => None,
        };
        let twist = match self.twist_factors.largest_prime().map(BigUint::bits) {
            Some(bits) => (bits < SAFE_SUBGROUP_BITS).then_some(Weakness::SmallTwistSubgroup(bits)),
            None => (!self.twist_order.is_one()).then_some(Weakness::TwistUnfactored),
        };
        // A small discriminant is reported only if the subgroup has at least 100 bits. A subgroup whose order is
        // not known is taken to be as large as the field.
        let most_bits = bits.unwrap_or(self.count.q().bits());
        let small_discriminant = most_bits >= SAFE_DISCRIMINANT_BITS
            && !self.supersingular
            && matches!(&self.cm_discriminant, Known::Exactly(d) if d.bits() < SAFE_DISCRIMINANT_BITS);
        let findings = [
            of_size,
            (self.anomalous || has_order_p).then_some(Weakness::Anomalous),
            pairing,
            in_use.filter(|subgroup| !subgroup.cofactor.is_one()).map(|_| Weakness::Cofactor),
            twist,
            small_discriminant.then_some(Weakness::SmallDiscriminant),
        ];
        findings.into_iter().flatten().chain(self.point_findings.iter().cloned()).collect()
    }
}

impl Display for Weakness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SmallSubgroup(bits) => write!(
                out,
                "The largest prime subgroup in use has {bits} bits: Pollard's rho finds logarithms in about 2^{} steps.",
                bits / 2
            ),
            Self::TrivialGroup => out.write_str("The group has no point but zero."),
            Self::OrderUnfactored => {
                out.write_str("The order is not fully factored, so the subgroup in use may be small.")
            }
            Self::Anomalous => out.write_str(
                "The curve is anomalous: it has a subgroup of order p, in which Smart's attack finds logarithms at once.",
            ),
            Self::Supersingular => out.write_str(
                "The curve is supersingular: a pairing moves logarithms into a small extension field.",
            ),
            Self::SmallEmbeddingDegree(k) => write!(
                out,
                "The embedding degree is {k}: logarithms are no harder than in a field of q^{k} elements (the MOV attack). Only a curve for pairings should be like this."
            ),
            Self::Cofactor => out.write_str(
                "The cofactor is not 1: a protocol must clear it, or check the subgroup of each point.",
            ),
            Self::SmallTwistSubgroup(bits) => write!(
                out,
                "The twist's largest prime subgroup has {bits} bits: x-only code must check that points are on the curve."
            ),
            Self::TwistUnfactored => out.write_str(
                "The twist's order is not fully factored: x-only code should check that points are on the curve.",
            ),
            Self::SmallDiscriminant => out.write_str(
                "The CM discriminant is small. No attack is known beyond a slightly faster rho, but some standards forbid it.",
            ),
            Self::BadBasePoint(fault) => write!(out, "The parameters are unsound: {fault}."),
            Self::BadPublicKey(fault) => write!(out, "The key must be rejected: {fault}."),
            Self::OtherBasePoint(standard) => write!(
                out,
                "The curve is {standard}, but the base point is not the standard's. Whoever chose it may hold a key that passes for another's."
            ),
            Self::UnreadBasePoint(reason) => {
                write!(out, "What the input says of its points could not be read: {reason}.")
            }
        }
    }
}
