//! Whether a curve is fit for use, in a few sentences.

use num_bigint::BigUint;
use schoof::{Argument, Criterion, Curve, Inspection, Weakness};

/// A pairing-friendly curve is commonly asked to embed in a field of so many bits.
const PAIRING_FIELD_BITS: u64 = 3000;

pub(super) fn criteria(criteria: &[Criterion]) -> Vec<String> {
    let line = |Criterion { name, holds, reason, .. }: &Criterion| {
        format!(
            "  {name:<10}{:<6}{reason}",
            holds.map_or("open", |holds| if holds { "pass" } else { "FAIL" })
        )
    };
    let heading = "SafeCurves' criteria (rigidity is a judgement, and is left out)".into();
    [heading].into_iter().chain(criteria.iter().map(line)).collect()
}

pub(super) fn sentence(curve: &Curve, facts: &Inspection) -> String {
    let (weaknesses, criteria) =
        (facts.weaknesses(), facts.safecurves.as_deref().unwrap_or_default());
    let named = |holds: Option<bool>| {
        criteria
            .iter()
            .filter(|criterion| criterion.holds == holds)
            .map(|criterion| criterion.name)
            .collect::<Vec<_>>()
    };
    let (failed, open) = (named(Some(false)), named(None));
    let fatal = |weakness: &Weakness| match weakness {
        Weakness::SmallSubgroup(bits) => {
            Some(format!("a key can be found in about 2^{} steps", bits / 2))
        }
        Weakness::TrivialGroup => Some("it has only one point".into()),
        Weakness::Anomalous => Some("it is anomalous, so a key can be found at once".into()),
        Weakness::SmallEmbeddingDegree(_) | Weakness::Supersingular => {
            let degree = if let Weakness::SmallEmbeddingDegree(k) = weakness {
                k.clone()
            } else {
                BigUint::from(2u8)
            };
            let bits = degree * facts.count.q().bits();
            (bits < PAIRING_FIELD_BITS.into())
                .then(|| "a pairing moves keys into a field that is small enough to attack".into())
        }
        _ => None,
    };
    let has_false_base = facts
        .verdict
        .as_ref()
        .is_some_and(|verdict| matches!(verdict.argument, Argument::Generator(_)));
    let by_base = match has_false_base {
        true => Some("what the input says of its base point is false".into()),
        false => failed
            .contains(&"base")
            .then(|| "its base point does not generate a subgroup of prime order".into()),
    };
    let by_rho =
        failed.contains(&"rho").then(|| "a key can be found in fewer than 2^100 steps".into());
    if let Some(cause) = weaknesses.iter().find_map(fatal).or(by_rho).or(by_base) {
        return format!("NOT FIT for cryptography: {cause}.");
    }
    let Some(bits) = facts.factors.largest_prime().map(|prime| prime.bits() / 2) else {
        return "UNDECIDED: the order is not factored, so do not rely on the curve. Raise --effort, or give --factors.".into();
    };
    if weaknesses.iter().any(|weakness| {
        matches!(weakness, Weakness::SmallEmbeddingDegree(_) | Weakness::Supersingular)
    }) {
        return "FIT ONLY FOR PAIRINGS: its strength is that of logarithms in a finite field, which is not judged here.".into();
    } else if facts.count.q() != curve.p() {
        return format!(
            "FIT against the generic attacks, which take about 2^{bits} steps. Attacks on extension fields, such as Weil descent, are not judged here."
        );
    }
    let mut text = format!(
        "FIT{}: the best known attack takes about 2^{bits} steps.",
        if failed.is_empty() { " for use" } else { " with a careful implementation" }
    );
    if !failed.is_empty() {
        text += &format!("\nIt fails SafeCurves on: {}.", failed.join(", "));
    }
    if !open.is_empty() {
        text += &format!("\nNot proved either way: {}.", open.join(", "));
    }
    text
}
