//! An inspection for a person to read.

use super::{Findings, polynomial};
use crate::cli::output::printable;
use num_bigint::BigUint;
use num_traits::One;
use schoof::internal::{Embedding, Factors, Known};

/// Pollard's rho takes 2^(bits/2) steps, and 2^100 is the least that SafeCurves accepts.
const SAFE_SUBGROUP_BITS: u64 = 200;

/// SEC 1 asks for an embedding degree of at least 100.
const SAFE_EMBEDDING_DEGREE: u32 = 100;

/// SafeCurves asks for |D| above 2^100.
const SAFE_DISCRIMINANT_BITS: u64 = 100;

impl Findings<'_> {
    pub(super) fn report(&self) -> String {
        let (facts, curve, open) = (self.facts, &self.subject.curve, "not known: raise --effort");
        let mut lines: Vec<(&str, String)> =
            self.subject.name.iter().map(|name| ("curve", printable(name))).collect();
        let group = facts
            .group
            .as_ref()
            .map(|group| group.iter().map(|n| format!("Z/{n}")).collect::<Vec<_>>().join(" x "));
        let trivial = self.count.order().is_one();
        let or_open =
            |value: Option<String>| value.unwrap_or(if trivial { "none" } else { open }.into());
        lines.extend([
            ("field", format!("{} elements ({} bits)", self.count.q(), self.count.q().bits())),
            ("j-invariant", self.element(&facts.j, &self.subject.letter)),
            ("order", self.count.order().to_string()),
            ("  factors", product(&facts.factors)),
            ("trace", self.count.trace().to_string()),
            ("group", or_open(group)),
            ("cofactor", or_open(self.cofactor().map(|h| h.to_string()))),
        ]);
        match &facts.generator {
            Some([x, y]) => lines.extend([
                ("generator x", self.element(x, self.letter())),
                ("generator y", self.element(y, self.letter())),
            ]),
            None => lines.push(("generator", or_open(None))),
        }
        lines.extend(facts.extension_modulus.iter().map(|modulus| {
            ("  where", format!("{} = 0 mod {}", polynomial(modulus, self.letter()), curve.p()))
        }));
        let embedding = match &facts.embedding {
            Embedding::Degree(degree) => known(degree),
            Embedding::Impossible => "none".into(),
            Embedding::Open => open.into(),
        };
        lines.extend([
            ("twist order", facts.twist_order.to_string()),
            ("  factors", product(&facts.twist_factors)),
            ("embedding degree", embedding),
            ("CM discriminant", known(&facts.cm_discriminant)),
            ("supersingular", yes_or_no(facts.supersingular)),
            ("anomalous", yes_or_no(facts.anomalous)),
        ]);
        let table = lines.iter().map(|(label, value)| format!("{label:<18}{value}"));
        table.chain([String::new()]).chain(self.remarks()).collect::<Vec<_>>().join("\n")
    }

    /// In a binary field, the bit vector that the standards use.
    fn element(&self, coordinates: &[BigUint], letter: &str) -> String {
        if *self.subject.curve.p() != 2u8.into() {
            return polynomial(coordinates, letter);
        }
        format!("{:#x}", coordinates.iter().rev().fold(BigUint::ZERO, |bits, c| bits << 1 | c))
    }

    fn remarks(&self) -> Vec<String> {
        let (facts, mut remarks) = (self.facts, Vec::new());
        let mut remark =
            |applies: bool, text: String| remarks.extend(applies.then(|| format!("- {text}")));
        let bits = facts.factors.largest_prime().map(BigUint::bits);
        if let Some(bits) = bits {
            let text = format!(
                "The largest prime subgroup has {bits} bits: Pollard's rho finds logarithms in about 2^{} steps.",
                bits / 2
            );
            remark(bits < SAFE_SUBGROUP_BITS, text);
        }
        remark(
            bits.is_none() && facts.factors.unfactored().is_one(),
            "The group has no point but zero.".into(),
        );
        remark(
            bits.is_none() && !facts.factors.unfactored().is_one(),
            "The order is not fully factored, so its largest subgroup may be small.".into(),
        );
        remark(
            facts.anomalous,
            "The curve is anomalous: its order is q, and Smart's attack finds logarithms at once."
                .into(),
        );
        remark(
            facts.supersingular,
            "The curve is supersingular: a pairing moves logarithms into a small extension field."
                .into(),
        );
        if let Embedding::Degree(Known::Exactly(k)) = &facts.embedding {
            let text = format!(
                "The embedding degree is {k}: logarithms are no harder than in a field of q^{k} elements (the MOV attack). Pairings need just this."
            );
            remark(*k < SAFE_EMBEDDING_DEGREE.into() && !facts.supersingular, text);
        }
        remark(
            self.cofactor().is_some_and(|h| !h.is_one()),
            "The cofactor is not 1: a protocol must clear it, or check the subgroup of each point."
                .into(),
        );
        match facts.twist_factors.largest_prime().map(BigUint::bits) {
            Some(bits) => remark(bits < SAFE_SUBGROUP_BITS, format!("The twist's largest prime subgroup has {bits} bits: x-only code must check that points are on the curve.")),
            None => remark(!facts.twist_order.is_one(), "The twist's order is not fully factored: x-only code should check that points are on the curve.".into()),
        }
        if let Known::Exactly(d) = &facts.cm_discriminant {
            let text = "The CM discriminant is small. No attack is known beyond a slightly faster rho, but some standards forbid it.";
            remark(
                d.bits() < SAFE_DISCRIMINANT_BITS
                    && bits >= Some(SAFE_DISCRIMINANT_BITS)
                    && !facts.supersingular,
                text.into(),
            );
        }
        if remarks.is_empty() { vec!["No weakness found.".into()] } else { remarks }
    }
}

fn product(factors: &Factors) -> String {
    let powers = factors
        .primes
        .iter()
        .map(|(prime, &k)| if k == 1 { prime.to_string() } else { format!("{prime}^{k}") });
    let rest = Some(factors.unfactored())
        .filter(|rest| !rest.is_one())
        .map(|rest| format!("{rest} (composite, not factored)"));
    match powers.chain(rest).collect::<Vec<_>>() {
        parts if parts.is_empty() => "none".into(),
        _ if factors.unfactored().is_one() && factors.primes.values().sum::<u32>() == 1 => {
            "prime".into()
        }
        parts => parts.join(" * "),
    }
}

fn known(value: &Known<impl ToString>) -> String {
    match value {
        Known::Exactly(value) => value.to_string(),
        Known::AtLeast(bound) => format!("at least {bound} in size; raise --effort for its value"),
    }
}

fn yes_or_no(fact: bool) -> String {
    if fact { "yes" } else { "no" }.into()
}
