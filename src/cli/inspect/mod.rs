//! `schoof inspect`.

mod report;

use super::args::{CurveFlags, RunFlags, duration};
use super::count::{self, FILES_HELP};
use super::output::{CurveFormat, Fields, Layout};
use super::runner::{Answer, Case, Runner};
use super::status::{Failure, Status};
use clap::Args;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use schoof::internal::{self, Embedding, Factors, Inspection, Known, Subject};
use schoof::{Algorithm, Count};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  schoof inspect --curve Curve25519
  schoof inspect --p 2^127-1 --a -3 --b 5 --format pem | openssl ecparam -check -noout";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Inspect {
    #[arg(value_name = "FILE", help = FILES_HELP)]
    files: Vec<PathBuf>,
    /// The time to spend on factoring, for each curve
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "5s")]
    effort: Duration,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: CurveFormat,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Inspect {
    pub fn run(&self) -> Result<Status, Failure> {
        let own = [
            "j",
            "group",
            "factors",
            "unfactored",
            "cofactor",
            "generator",
            "twist",
            "embedding_degree",
        ];
        let columns = [
            &count::COLUMNS[..],
            &own,
            &["cm_discriminant", "supersingular", "anomalous", "error"],
        ]
        .concat();
        let layout = &Layout { format: self.format.into(), columns };
        let handle =
            |case: &Case<'_>| Ok(Answer { text: self.answer(case, layout)?, status: Status::Done });
        let flags = self.curve.description();
        Runner {
            name: "inspect",
            flags,
            files: &self.files,
            run: &self.run,
            layout,
            rows: None,
            claims: false,
            handle: &handle,
        }
        .run()
    }

    fn answer(&self, case: &Case<'_>, layout: &Layout) -> Result<String, Failure> {
        let curve = &case.subject.curve;
        let count = &internal::count(curve, Algorithm::Auto, &case.job)?;
        if self.format == CurveFormat::Pem {
            let Some(prime) = internal::subgroup_order(count, self.effort, &case.job) else {
                let message = "the order's largest prime factor is not known, so there is no generator to write: raise --effort";
                return Err(Failure { status: Status::Undecided, message: message.into() });
            };
            return Ok(internal::explicit_parameters(curve, &count.order(), &prime)?);
        }
        let findings = Findings {
            subject: case.subject,
            count,
            facts: &internal::inspect(curve, count, self.effort, &case.job)?,
        };
        let text = || findings.report() + if case.batched { "\n" } else { "" };
        Ok(layout.render(text, || findings.add_to(count::fields(case, count))))
    }
}

struct Findings<'a> {
    subject: &'a Subject,
    count: &'a Count,
    facts: &'a Inspection,
}

impl Findings<'_> {
    fn cofactor(&self) -> Option<BigUint> {
        self.facts.factors.largest_prime().map(|prime| self.count.order() / prime)
    }

    /// That of the field which the generator lies in. An extension by `--degree` needs a new one.
    fn letter(&self) -> &str {
        match (&self.facts.extension_modulus, self.subject.letter.as_str()) {
            (None, letter) => letter,
            (Some(_), "w") => "v",
            (Some(_), _) => "w",
        }
    }

    fn add_to(&self, mut fields: Fields) -> Fields {
        let Inspection {
            j,
            group,
            factors,
            generator,
            extension_modulus,
            twist_order,
            twist_factors,
            ..
        } = self.facts;
        let list = |factors: &Factors| {
            factors.primes.iter().map(|(prime, k)| json!([prime.to_string(), k])).collect::<Value>()
        };
        let twist = json!({"order": twist_order.to_string(), "factors": list(twist_factors), "unfactored": twist_factors.unfactored().to_string()});
        fields
            .set("j", polynomial(j, &self.subject.letter))
            .set(
                "group",
                group.as_ref().map(|group| group.iter().map(BigUint::to_string).collect::<Value>()),
            )
            .set("factors", list(factors))
            .number("unfactored", &factors.unfactored())
            .set("cofactor", self.cofactor().map(|h| h.to_string()))
            .set(
                "generator",
                generator.as_ref().map(|point| {
                    point.iter().map(|c| polynomial(c, self.letter())).collect::<Value>()
                }),
            );
        extension_modulus.iter().for_each(|modulus| {
            _ = fields.set("generator_modulus", polynomial(modulus, self.letter()))
        });
        fields.set("twist", twist).set("embedding_degree", Value::Null);
        if let Embedding::Degree(degree) = &self.facts.embedding {
            set_known(&mut fields, ["embedding_degree", "embedding_degree_at_least"], degree);
        }
        set_known(
            &mut fields,
            ["cm_discriminant", "cm_discriminant_at_least"],
            &self.facts.cm_discriminant,
        );
        fields
            .set("supersingular", self.facts.supersingular)
            .set("anomalous", self.facts.anomalous);
        fields
    }
}

fn set_known(
    fields: &mut Fields,
    [key, bound_key]: [&'static str; 2],
    value: &Known<impl ToString>,
) {
    match value {
        Known::Exactly(value) => fields.number(key, value),
        Known::AtLeast(bound) => fields.set(key, Value::Null).number(bound_key, bound),
    };
}

/// A field element, as the flags would take it back.
fn polynomial(coefficients: &[BigUint], letter: &str) -> String {
    let term = |(k, c): (usize, &BigUint)| {
        let factor = if c.is_one() { String::new() } else { format!("{c}*") };
        match k {
            0 => c.to_string(),
            1 => format!("{factor}{letter}"),
            _ => format!("{factor}{letter}^{k}"),
        }
    };
    let terms: Vec<String> =
        coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(term).collect();
    if terms.is_empty() { "0".into() } else { terms.join("+") }
}
