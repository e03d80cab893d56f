//! Whether a curve is fit for use.

use super::{Inspection, Weakness};
use crate::analysis::Argument;
use num_bigint::BigUint;

/// A pairing-friendly curve is commonly asked to embed in a field of so many bits.
const PAIRING_FIELD_BITS: u64 = 3000;

enum Fitness {
    /// With the cause.
    Unfit(String),
    Undecided,
    OnlyForPairings,
    /// The generic attacks take 2 to this power of steps.
    Fit(u64),
}

impl Inspection {
    /// Whether the curve is fit for cryptography. `None` if that is undecided, or it is fit only for pairings.
    ///
    /// ```
    /// let (counter, effort) = (schoof::Counter::new(), std::time::Duration::from_secs(1));
    /// let facts = counter.job(&Default::default()).inspect(&schoof::Curve::new(10007, 2, 3)?, effort)?;
    /// assert_eq!(facts.fit(), Some(false));
    /// assert!(facts.conclusion().starts_with("NOT FIT"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fit(&self) -> Option<bool> {
        match self.fitness() {
            Fitness::Unfit(_) => Some(false),
            Fitness::Undecided | Fitness::OnlyForPairings => None,
            Fitness::Fit(_) => Some(true),
        }
    }

    /// The same with its reasons, in a few sentences.
    pub fn conclusion(&self) -> String {
        match self.fitness() {
            Fitness::Unfit(cause) => format!("NOT FIT for cryptography: {cause}."),
            Fitness::Undecided => "UNDECIDED: the order is not factored, so do not rely on the curve. Raise --effort, or give --factors.".into(),
            Fitness::OnlyForPairings => "FIT ONLY FOR PAIRINGS: its strength is that of logarithms in a finite field, which is not judged here.".into(),
            Fitness::Fit(bits) if self.safecurves.is_none() => format!(
                "FIT against the generic attacks, which take about 2^{bits} steps. Attacks on extension fields, such as Weil descent, are not judged here."
            ),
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

    fn criteria_that_are(&self, holds: Option<bool>) -> Vec<&'static str> {
        let all = self.safecurves.iter().flatten();
        all.filter(|criterion| criterion.holds == holds).map(|criterion| criterion.name).collect()
    }

    fn fitness(&self) -> Fitness {
        let weaknesses = self.weaknesses();
        let failed = self.criteria_that_are(Some(false));
        let argument = self.verdict.as_ref().map(|verdict| &verdict.argument);
        if let Some(cause) = weaknesses.iter().find_map(|weakness| self.attack(weakness)) {
            return Fitness::Unfit(cause);
        } else if failed.contains(&"rho") {
            return Fitness::Unfit("a key can be found in fewer than 2^100 steps".into());
        } else if matches!(argument, Some(Argument::Generator(_))) {
            return Fitness::Unfit("what the input says of its base point is false".into());
        } else if failed.contains(&"base") {
            return Fitness::Unfit(
                "its base point does not generate a subgroup of prime order".into(),
            );
        }
        let has_pairing = |weakness: &Weakness| {
            matches!(weakness, Weakness::SmallEmbeddingDegree(_) | Weakness::Supersingular)
        };
        match self.factors.largest_prime() {
            None => Fitness::Undecided,
            Some(_) if weaknesses.iter().any(has_pairing) => Fitness::OnlyForPairings,
            Some(prime) => Fitness::Fit(prime.bits() / 2),
        }
    }

    /// What follows, if the weakness alone makes the curve unfit.
    fn attack(&self, weakness: &Weakness) -> Option<String> {
        let by_pairing = |degree: BigUint| {
            let is_small = degree * self.count.q().bits() < PAIRING_FIELD_BITS.into();
            is_small
                .then(|| "a pairing moves keys into a field that is small enough to attack".into())
        };
        match weakness {
            Weakness::SmallSubgroup(bits) => {
                Some(format!("a key can be found in about 2^{} steps", bits / 2))
            }
            Weakness::TrivialGroup => Some("it has only one point".into()),
            Weakness::Anomalous => Some("it is anomalous, so a key can be found at once".into()),
            Weakness::SmallEmbeddingDegree(degree) => by_pairing(degree.clone()),
            Weakness::Supersingular => by_pairing(2u8.into()),
            _ => None,
        }
    }
}
