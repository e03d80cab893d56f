//! Whether a curve is fit for use: one conclusion from all its weaknesses.
//!
//! The curve is judged by the largest prime r in the order of the subgroup in use. *Generic attacks*, such as
//! Pollard's rho, take about √r steps. If the *embedding degree* k, the order of q mod r, is small, then a pairing
//! also moves logarithms into the field F_q^k, where they may be easier.

use super::safecurves::resists_rho;
use super::weakness::SAFE_SUBGROUP_BITS;
use super::{Embedding, Inspection, Known, Weakness};
use num_bigint::BigUint;
use num_traits::One;

/// A pairing-friendly curve is commonly asked to embed in a field of this many bits.
const PAIRING_FIELD_BITS: u64 = 3000;

/// In a characteristic of up to this many bits, no field is large enough: logarithms take quasi-polynomial time
/// (Barbulescu, Gaudry, Joux and Thomé).
const SMALL_CHARACTERISTIC_BITS: u64 = 16;

enum Fitness {
    /// An attack or a fault rules the curve out. The text names it.
    Unfit(String),
    /// Something that matters is not known. The text says what, and what the user can do.
    Undecided(&'static str),
    /// The embedding degree is small, but the field of the pairing's values is not plainly too small.
    OnlyForPairings,
    /// The generic attacks take about 2^n steps, for this n.
    Fit(u64),
}

impl Inspection {
    /// Whether the curve is fit for cryptography. `None` if that is undecided, or it is fit only for pairings.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let effort = std::time::Duration::from_secs(1);
    /// let facts = counter.job(&Default::default()).inspect(&schoof::Curve::new(10007, 2, 3)?, effort)?;
    /// assert_eq!(facts.fit(), Some(false));
    /// assert!(facts.conclusion().starts_with("NOT FIT"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fit(&self) -> Option<bool> {
        match self.fitness() {
            Fitness::Unfit(_) => Some(false),
            Fitness::Undecided(_) | Fitness::OnlyForPairings => None,
            Fitness::Fit(_) => Some(true),
        }
    }

    /// Whether the curve is fit for cryptography, and why, in a few sentences.
    pub fn conclusion(&self) -> String {
        match self.fitness() {
            Fitness::Unfit(cause) => format!("NOT FIT for cryptography: {cause}."),
            Fitness::Undecided(cause) => format!("UNDECIDED: {cause}."),
            Fitness::OnlyForPairings => "FIT ONLY FOR PAIRINGS: its strength is that of logarithms in a finite field, which is not judged here.".into(),
            // The criteria of SafeCurves are missing exactly over an extension field.
            Fitness::Fit(bits) if self.safecurves.is_none() => {
                // Over a prime field the criterion `base` says that a base point is missing. Here a sentence must
                // say it.
                let has_base_point = self.subgroup.as_ref().is_some_and(|subgroup| subgroup.has_base_point);
                let proviso = if has_base_point { "" } else { "\nNo base point was given, so this is for the largest subgroup of prime order." };
                format!(
                    "FIT against the generic attacks, which take about 2^{bits} steps. Attacks on extension fields, such as Weil descent, are not judged here.{proviso}"
                )
            }
            Fitness::Fit(bits) => {
                let failed = self.criteria_that_are(Some(false));
                let open = self.criteria_that_are(None);
                let condition = if failed.is_empty() { "for use" } else { "with a careful implementation" };
                let mut text = format!("FIT {condition}: the best known attack takes about 2^{bits} steps.");
                if !failed.is_empty() {
                    text += &format!("\nIt fails SafeCurves on: {}.", failed.join(", "));
                }
                if !open.is_empty() {
                    text += &format!("\nNot proved either way: {}.", open.join(", "));
                }
                text
            }
        }
    }

    /// The names of the criteria of SafeCurves that have this outcome.
    fn criteria_that_are(&self, holds: Option<bool>) -> Vec<&'static str> {
        let all = self.safecurves.iter().flatten();
        all.filter(|criterion| criterion.holds == holds).map(|criterion| criterion.name).collect()
    }

    fn fitness(&self) -> Fitness {
        let weaknesses = self.weaknesses();
        if let Some(cause) = weaknesses.iter().find_map(|weakness| self.attack(weakness)) {
            return Fitness::Unfit(cause);
        }
        let prime = self.subgroup.as_ref().and_then(|subgroup| subgroup.largest_prime.clone());
        // If r is not known, an upper bound on it may still show that it is too small.
        let bound = prime.clone().unwrap_or_else(|| self.factors.prime_bound());
        let is_small = bound.bits() < SAFE_SUBGROUP_BITS;
        let fails_safecurves_rho = self.safecurves.is_some() && !resists_rho(&bound);
        if is_small || fails_safecurves_rho {
            return Fitness::Unfit("a key can be found in fewer than 2^100 steps".into());
        }
        let is_unread = |weakness: &Weakness| matches!(weakness, Weakness::UnreadBasePoint(_));
        let has_pairing = |weakness: &Weakness| {
            matches!(weakness, Weakness::SmallEmbeddingDegree(_) | Weakness::Supersingular)
        };
        match prime {
            _ if weaknesses.iter().any(is_unread) => Fitness::Undecided(
                "what the input says of its points could not be read. Correct it, or leave it out",
            ),
            None => Fitness::Undecided(
                "the order is not factored, so do not rely on the curve. Raise --effort, or give --factors",
            ),
            Some(_) if weaknesses.iter().any(has_pairing) => Fitness::OnlyForPairings,
            Some(prime) => Fitness::Fit(prime.bits() / 2),
        }
    }

    /// The cause to give in the conclusion, if this weakness alone makes the curve unfit.
    fn attack(&self, weakness: &Weakness) -> Option<String> {
        match weakness {
            Weakness::SmallSubgroup(bits) => {
                Some(format!("a key can be found in about 2^{} steps", bits / 2))
            }
            Weakness::TrivialGroup => Some("it has only one point".into()),
            Weakness::Anomalous => Some("it is anomalous, so a key can be found at once".into()),
            Weakness::SmallEmbeddingDegree(_) | Weakness::Supersingular => {
                let p_bits = self.generator_curve.p().bits();
                let is_weak = p_bits <= SMALL_CHARACTERISTIC_BITS
                    || self.pairing_field_degree() * p_bits < PAIRING_FIELD_BITS;
                is_weak.then(|| {
                    "a pairing moves keys into a field that is small enough to attack".into()
                })
            }
            Weakness::BadBasePoint(fault) | Weakness::BadPublicKey(fault) => Some((*fault).into()),
            _ => None,
        }
    }

    /// The degree over F_p of the field that a pairing's values lie in, for a small embedding degree k. Over an
    /// extension, this field may be a proper subfield of F_q^k.
    /// If the subgroup is not known, the result is an upper bound.
    fn pairing_field_degree(&self) -> u64 {
        let curve = &self.generator_curve;
        let n = curve.field.size().degree as u64;
        let known = self.subgroup.as_ref().and_then(|subgroup| match &subgroup.embedding {
            Embedding::Degree(Known::Exactly(k)) => {
                Some((u64::try_from(k).ok()?, subgroup.largest_prime.as_ref()?))
            }
            _ => None,
        });
        // A supersingular curve has k ≤ 2 over F_p for p > 3, and k ≤ 6 over any field.
        let Some((k, r)) = known else { return if n == 1 { 2 } else { 6 * n } };
        // The values lie in the least subfield F_p^m of F_p^kn for which r divides p^m − 1.
        let holds_subgroup = |m: &u64| curve.p().modpow(&BigUint::from(*m), r).is_one();
        (1..k * n).filter(|m| (k * n).is_multiple_of(*m)).find(holds_subgroup).unwrap_or(k * n)
    }
}
