//! What makes a curve unfit for cryptography, or fit only with care.

use super::{Embedding, Inspection, Known};
use num_bigint::BigUint;
use num_traits::One;
use std::fmt::{self, Display};

/// Pollard's rho takes 2^(bits/2) steps, and 2^100 is the least that SafeCurves accepts.
const SAFE_SUBGROUP_BITS: u64 = 200;

/// SEC 1 asks for an embedding degree of at least 100.
const SAFE_EMBEDDING_DEGREE: u32 = 100;

/// SafeCurves asks for |D| above 2^100.
const SAFE_DISCRIMINANT_BITS: u64 = 100;

/// One finding of [`Inspection::weaknesses`]. It is displayed as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weakness {
    /// The largest prime subgroup has only so many bits.
    SmallSubgroup(u64),
    /// The group has one point.
    TrivialGroup,
    /// The largest prime subgroup is not known.
    OrderUnfactored,
    /// The order is q.
    Anomalous,
    /// p divides the trace.
    Supersingular,
    /// The embedding degree is only this.
    SmallEmbeddingDegree(BigUint),
    /// The order is not prime.
    Cofactor,
    /// The twist's largest prime subgroup has only so many bits.
    SmallTwistSubgroup(u64),
    /// The twist's largest prime subgroup is not known.
    TwistUnfactored,
    /// The CM discriminant is small.
    SmallDiscriminant,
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
        }
    }
}

impl Inspection {
    /// All that was found. An empty list is no proof that the curve is safe.
    pub fn weaknesses(&self) -> Vec<Weakness> {
        let bits = self.factors.largest_prime().map(BigUint::bits);
        let subgroup = match bits {
            Some(bits) => (bits < SAFE_SUBGROUP_BITS).then_some(Weakness::SmallSubgroup(bits)),
            None if self.count.order().is_one() => Some(Weakness::TrivialGroup),
            None => Some(Weakness::OrderUnfactored),
        };
        let pairing = match &self.embedding {
            _ if self.supersingular => Some(Weakness::Supersingular),
            Embedding::Degree(Known::Exactly(k)) if *k < SAFE_EMBEDDING_DEGREE.into() => {
                Some(Weakness::SmallEmbeddingDegree(k.clone()))
            }
            _ => None,
        };
        let twist = match self.twist_factors.largest_prime().map(BigUint::bits) {
            Some(bits) => (bits < SAFE_SUBGROUP_BITS).then_some(Weakness::SmallTwistSubgroup(bits)),
            None => (!self.twist_order.is_one()).then_some(Weakness::TwistUnfactored),
        };
        // Over a small field every discriminant is small, which is not worth saying.
        let small_discriminant = bits >= Some(SAFE_DISCRIMINANT_BITS)
            && !self.supersingular
            && matches!(&self.cm_discriminant, Known::Exactly(d) if d.bits() < SAFE_DISCRIMINANT_BITS);
        let findings = [
            subgroup,
            self.anomalous.then_some(Weakness::Anomalous),
            pairing,
            self.cofactor().filter(|h| !h.is_one()).map(|_| Weakness::Cofactor),
            twist,
            small_discriminant.then_some(Weakness::SmallDiscriminant),
        ];
        findings.into_iter().flatten().collect()
    }
}

impl Display for Weakness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SmallSubgroup(bits) => write!(
                out,
                "The largest prime subgroup has {bits} bits: Pollard's rho finds logarithms in about 2^{} steps.",
                bits / 2
            ),
            Self::TrivialGroup => out.write_str("The group has no point but zero."),
            Self::OrderUnfactored => {
                out.write_str("The order is not fully factored, so its largest subgroup may be small.")
            }
            Self::Anomalous => out.write_str(
                "The curve is anomalous: its order is q, and Smart's attack finds logarithms at once.",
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
        }
    }
}
