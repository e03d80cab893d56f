//! The keys of each result. Each function here turns one kind of result into a [`Record`] of named values. The
//! command's JSON and CSV, and the objects of the Python module, are all made from these records.
//!
//! ```
//! use schoof::input::{Description, Key};
//!
//! let given = Description::new().with(Key::P, "97").with(Key::A, "2").with(Key::B, "3");
//! let curve = given.curve()?;
//! let record = schoof::report::count(&given, &curve, &schoof::count(&curve, &Default::default())?);
//! assert_eq!(record.to_json(), r#"{"p":"97","q":"97","order":"100","trace":"-2","algorithm":"bsgs"}"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A *row*, or residue, says what the trace of Frobenius can be modulo one small prime l.
//!
//! A later version may add keys.

mod constants;
#[doc(hidden)]
pub mod listings;
mod record;

pub use constants::{converted, isogeny, isogeny_with_maps, torsion_point, twist};
pub use record::{Record, Value};

use crate::analysis::{
    Constructed, Embedding, Found, Generated, Inspection, Known, Subgroup, Verdict,
};
use crate::count::{Count, Method, Residue, Steps};
use crate::curve::Curve;
use crate::factor::Factors;
use crate::field::Element;
use crate::input::{Description, InputError, Key};
use num_bigint::{BigInt, BigUint};

/// An element of the curve's field: an integer for F_p, and the text of a polynomial for an extension field.
fn element(curve: &Curve, value: &Element) -> Value {
    if curve.field.modulus().is_none() {
        // An element of F_p has one coefficient, or none if it is zero, so the sum is its value.
        value.coefficients().iter().sum::<BigInt>().into()
    } else {
        curve.write(value).into()
    }
}

/// A polynomial over the curve's field, as the list of its coefficients in the order given.
fn polynomial(curve: &Curve, coefficients: &[Element]) -> Value {
    coefficients.iter().map(|c| element(curve, c)).collect()
}

/// The coefficients a₁, a₂, a₃, a₄ and a₆ of the curve's long Weierstrass equation.
pub(crate) fn ainvs(curve: &Curve) -> Value {
    curve.a_invariants().iter().map(|a| element(curve, a)).collect()
}

/// The polynomial that defines the curve's field, or a list of them for a tower of extensions. `None` for F_p.
fn modulus(curve: &Curve) -> Option<Value> {
    match &curve.moduli()[..] {
        [] => None,
        [only] => Some(only.clone().into()),
        tower => Some(tower.iter().cloned().collect()),
    }
}

/// The keys that say which curve it is.
fn identity(curve: &Curve) -> Record {
    Record::new()
        .with_optional("name", curve.name())
        .with("p", curve.p().clone())
        .with("q", curve.q())
}

/// The keys that every result with a count starts with.
fn counted(curve: &Curve, count: &Count) -> Record {
    identity(curve)
        .with("order", count.order())
        .with("trace", count.trace().clone())
        .with("algorithm", count.route().name())
}

/// Whether the result tells apart the field that points are counted in and the *base* field, which holds the
/// coefficients. It does if the first is larger. It also does if a degree was given, even a degree of 1, so that the
/// keys do not depend on the degree's value.
fn has_base_field(given: &Description, curve: &Curve) -> bool {
    given.get(Key::Degree).is_some() || curve.degree() > 1
}

/// A count. `given` is the description that the curve was made from.
pub fn count(given: &Description, curve: &Curve, count: &Count) -> Record {
    let has_base_field = has_base_field(given, curve);
    // If the field was given by its size, its polynomial may have been chosen here, and the user needs to see it.
    let shown_modulus = if given.get(Key::Q).is_some() { modulus(curve) } else { None };
    counted(curve, count)
        .with_optional("modulus", shown_modulus)
        .with_optional("base_q", has_base_field.then(|| curve.base_q().clone()))
        .with_optional("base_trace", has_base_field.then(|| count.base_trace().clone()))
}

/// A count, with its rows.
pub fn explanation(given: &Description, curve: &Curve, explained: &Count) -> Record {
    count(given, curve, explained).with("residues", rows(curve, explained.residues()))
}

/// The rows of some primes, with no count. The key `algorithm` names the most advanced method that a row used.
pub fn residues(given: &Description, curve: &Curve, residues: &[Residue]) -> Record {
    let has = |method: Method| residues.iter().any(|row| row.method == method);
    let algorithm = if has(Method::Elkies) || has(Method::Atkin) {
        "sea"
    } else if has(Method::Schoof) {
        "schoof"
    } else {
        Method::Hasse.name()
    };
    identity(curve)
        .with("algorithm", algorithm)
        .with_optional("base_q", has_base_field(given, curve).then(|| curve.base_q().clone()))
        .with("residues", rows(curve, residues))
}

/// The polynomials from which Schoof's algorithm found one row.
fn steps(curve: &Curve, steps: &Steps) -> Record {
    let listed = |coefficients: &Vec<Element>| polynomial(curve, coefficients);
    // A map (x, y) ↦ (u(x), v(x) · y) is the pair of polynomials u and v.
    let map = |parts: &[Vec<Element>; 2]| Value::Tuple(parts.iter().map(listed).collect());
    match steps {
        Steps::Two { x_to_the_q, gcd } => {
            Record::new().with("x_to_the_q", listed(x_to_the_q)).with("gcd", listed(gcd))
        }
        Steps::Odd { division_polynomial, frobenius, frobenius_squared, factor, q, sum } => {
            Record::new()
                .with("division_polynomial", listed(division_polynomial))
                .with("frobenius", map(frobenius))
                .with("frobenius_squared", map(frobenius_squared))
                .with("factor", factor.as_ref().map(listed))
                .with("q", map(q))
                .with("sum", sum.as_ref().map(map))
        }
    }
}

fn rows(curve: &Curve, residues: &[Residue]) -> Value {
    let row = |row: &Residue| {
        Record::new()
            .with("l", row.l)
            .with("modulus", row.modulus)
            .with("t", row.candidates.iter().copied().collect::<Value>())
            .with("method", row.method.name())
            .with("degree", row.degree as u64)
            .with("split", row.split.is_some())
            .with_optional("steps", row.steps().map(|own| steps(curve, own)))
    };
    residues.iter().map(row).collect()
}

/// Whether a claim holds.
pub fn verdict(curve: &Curve, verdict: &Verdict) -> Record {
    identity(curve)
        .with("claim", verdict.claim.clone())
        .with("holds", verdict.holds)
        .with("argument", verdict.argument.name())
        .with("reason", verdict.to_string())
        .with("order", verdict.order.clone())
        .with_optional("cofactor", verdict.cofactor.clone())
        .with_optional("seed_holds", verdict.seed_holds)
        .with_optional("warning", verdict.warning.clone())
}

/// The primes that were found, as a list of pairs of a prime and its exponent.
fn factors(factors: &Factors) -> Value {
    let power = |(prime, k): (&BigUint, u32)| Value::Tuple(vec![prime.clone().into(), k.into()]);
    factors.primes().map(power).collect()
}

/// The record with the two keys of a value that may be known only by a lower bound.
///
/// `key` has the exact value, or else null. `bound_key` is present only if a bound is all that is known.
fn with_known<T: Clone + Into<Value>>(
    record: Record,
    key: &'static str,
    bound_key: &'static str,
    value: Option<&Known<T>>,
) -> Record {
    let (exact, bound) = match value {
        Some(Known::Exactly(value)) => (Some(value.clone()), None),
        Some(Known::AtLeast(bound)) => (None, Some(bound.clone())),
        None => (None, None),
    };
    record.with(key, exact).with_optional(bound_key, bound)
}

/// The record with the embedding degree of a subgroup of order n, which is the least k such that n divides q^k − 1.
fn with_embedding_degree(record: Record, embedding: &Embedding) -> Record {
    let degree = match embedding {
        Embedding::Degree(degree) => Some(degree),
        _ => None,
    };
    with_known(record, "embedding_degree", "embedding_degree_at_least", degree)
}

fn subgroup(subgroup: &Subgroup) -> Record {
    let record = Record::new()
        .with("order", subgroup.order.clone())
        .with("cofactor", subgroup.cofactor.clone());
    with_embedding_degree(record, &subgroup.embedding)
}

/// The facts by which a curve is judged, and the judgement.
pub fn inspection(given: &Description, curve: &Curve, facts: &Inspection) -> Record {
    // If points are counted over an extension, the generator lies in a larger field than the curve's coefficients.
    let extended = &facts.generator_curve;
    let generator = facts
        .generator
        .as_ref()
        .map(|point| Value::Tuple(point.iter().map(|c| element(extended, c)).collect()));
    let twist = Record::new()
        .with("order", facts.twist_order.clone())
        .with("factors", factors(&facts.twist_factors))
        .with("unfactored", facts.twist_factors.unfactored());
    let constants = facts.subgroup.as_ref().and_then(|subgroup| subgroup.endomorphism.as_ref());
    let endomorphism = constants.map(|constants| {
        Record::new()
            .with("beta", element(extended, &constants.beta))
            .with("lambda", constants.lambda.clone())
    });
    let criteria = facts.safecurves.as_ref().map(|all| {
        all.iter()
            .fold(Record::new(), |record, criterion| record.with(criterion.name, criterion.holds))
    });
    // The coefficients of the characteristic polynomial of Frobenius, X² − tX + q.
    let frobenius: [BigInt; 3] = [1.into(), -facts.count.trace(), facts.count.q().clone().into()];
    let record = count(given, curve, &facts.count)
        .with("j", element(curve, &facts.j))
        .with("group", facts.group.clone().map(Value::from_iter))
        .with("factors", factors(&facts.factors))
        .with("unfactored", facts.factors.unfactored())
        .with("cofactor", facts.cofactor())
        .with("generator", generator)
        .with_optional(
            "generator_modulus",
            facts.generator_modulus.as_ref().map(|m| extended.write(m)),
        )
        .with("twist", twist);
    let record = with_embedding_degree(record, &facts.embedding);
    with_known(record, "cm_discriminant", "cm_discriminant_at_least", Some(&facts.cm_discriminant))
        .with("supersingular", facts.supersingular)
        .with("anomalous", facts.anomalous)
        .with_optional("safecurves", criteria)
        .with_optional("point_order", facts.has_point.then(|| facts.point_order.clone()))
        .with("fit", facts.fit())
        .with(
            "weaknesses",
            facts.weaknesses().iter().map(|weakness| weakness.name()).collect::<Value>(),
        )
        .with("frobenius", Value::from_iter(frobenius))
        .with("subgroup", facts.subgroup.as_ref().map(subgroup))
        .with("standard", facts.standard)
        .with("endomorphism", endomorphism)
}

/// A curve that a search has found.
///
/// `given` describes the family that was searched, which is a curve with one unknown. The unknown is `letter`, or
/// else the coefficient that `given` leaves out.
///
/// # Errors
///
/// If `given` is not the description of that family.
pub fn found(
    given: &Description,
    letter: Option<char>,
    found: &Found,
) -> Result<Record, InputError> {
    let Found { curve, count, value, .. } = found;
    let form = given.form()?;
    // The description of this one curve. It still lacks a coefficient if the unknown was not a letter.
    let member = match letter {
        Some(letter) => given.clone().with_value(letter, value),
        None => given.clone(),
    };
    let has_ainvs = given.get(Key::Ainvs).is_some() || given.get(Key::Equation).is_some();
    let mut record = counted(curve, count)
        .with_optional("modulus", modulus(curve))
        .with("form", form.name())
        .with_optional("ainvs", has_ainvs.then(|| ainvs(curve)));
    if !has_ainvs {
        let is_binary_extension = *curve.p() == 2u8.into() && !curve.moduli().is_empty();
        for key in form.coefficients() {
            let is_the_unknown = member.missing().contains(&key);
            let coefficient = if !is_the_unknown {
                element(curve, &member.coefficient(key)?)
            } else if is_binary_extension {
                // The value stands for a vector of bits, which can be read back as input only if it is in hex.
                Value::Bits(value.clone())
            } else {
                value.clone().into()
            };
            record = record.with(key.name(), coefficient);
        }
    }
    Ok(record.with_optional("degree", has_base_field(given, curve).then(|| curve.degree())))
}

/// A random curve, with the seed that it was derived from.
pub fn generated(Generated { curve, count, seed, generator, prime, .. }: &Generated) -> Record {
    let [.., a, b] = curve.a_invariants().map(|c| element(curve, &c));
    counted(curve, count)
        .with("a", a)
        .with("b", b)
        .with("seed", seed.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
        .with("generator", Value::Tuple(generator.clone().map(Into::into).into()))
        .with("cofactor", count.order() / prime)
}

/// A curve that has been made to have its order. Over F_2 and F_3 it may need `ainvs` in place of a and b.
pub fn constructed(
    Constructed { curve, count, cm_discriminant, generator, cofactor, .. }: &Constructed,
) -> Record {
    let [a1, a2, a3, a, b] = curve.a_invariants();
    // The equation is y² = x³ + ax + b if a₁, a₂ and a₃ are zero, and zero has no coefficients.
    let is_short = [a1, a2, a3].iter().all(|c| c.coefficients().is_empty());
    counted(curve, count)
        .with_optional("a", is_short.then(|| element(curve, &a)))
        .with_optional("b", is_short.then(|| element(curve, &b)))
        .with_optional("ainvs", (!is_short).then(|| ainvs(curve)))
        .with("cm_discriminant", cm_discriminant.clone())
        .with_optional(
            "generator",
            generator.clone().map(|point| Value::Tuple(point.map(Into::into).into())),
        )
        .with("cofactor", cofactor.clone())
}
