//! `schoof inspect`.

mod report;

use super::fields;
use super::flags::{CurveFlags, InputFlags, RunFlags, duration};
use super::output::{CurveFormat, Fields, Layout, pem_warning};
use super::runner::{Answer, Case, Handler, Runner};
use super::sources::Sources;
use anyhow::Result;
use clap::Args;
use num_bigint::BigUint;
use report::generator_letter;
use schoof::{CountError, Embedding, Factors, Inspection, Known};
use serde_json::{Value, json};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  schoof inspect Curve25519
  schoof inspect --p 2^127-1 --a -3 --b 5 --format pem | openssl ecparam -check -noout";

const COLUMNS: [&str; 12] = [
    "j",
    "group",
    "factors",
    "unfactored",
    "cofactor",
    "generator",
    "twist",
    "embedding_degree",
    "cm_discriminant",
    "supersingular",
    "anomalous",
    "error",
];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Inspect {
    #[command(flatten)]
    input: InputFlags,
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
    pub fn run(&'static self) -> Result<()> {
        let sources =
            Sources { input: &self.input, flags: self.curve.description(), claims: false };
        let layout = Layout {
            format: self.format.into(),
            columns: [&fields::COLUMNS[..], &COLUMNS].concat(),
        };
        Runner {
            name: "inspect",
            handler: self,
            sources,
            run: &self.run,
            options: self.run.options(),
            layout,
        }
        .run()
    }

    fn pem(&self, case: &Case<'_>) -> Result<Answer> {
        let warning = pem_warning(case.curve);
        match case.job.to_pem(case.curve, self.effort) {
            Ok(text) => Ok(Answer { warning, ..text.into() }),
            Err(error @ CountError::Unfactored(_)) => {
                let also = warning.map(|warning| format!("; and {warning}")).unwrap_or_default();
                let message =
                    format!("{error}, so there is no generator to write: raise --effort{also}");
                Err(anyhow::Error::new(error).context(message))
            }
            Err(error) => Err(error.into()),
        }
    }
}

impl Handler for Inspect {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        if self.format == CurveFormat::Pem {
            return self.pem(case);
        }
        let facts = case.job.inspect(case.curve, self.effort)?;
        let text = || report::text(case.curve, &facts) + if case.batched { "\n" } else { "" };
        Ok(case.layout.render(text, || all_fields(case, &facts)).into())
    }
}

fn all_fields(case: &Case<'_>, facts: &Inspection) -> Fields {
    let list = |factors: &Factors| {
        factors.primes().map(|(prime, k)| json!([prime.to_string(), k])).collect::<Value>()
    };
    let twist = json!({
        "order": facts.twist_order.to_string(),
        "factors": list(&facts.twist_factors),
        "unfactored": facts.twist_factors.unfactored().to_string(),
    });
    let (mut fields, letter) = (fields::of_case(case, &facts.count), generator_letter(case.curve));
    fields
        .set("j", case.curve.write(&facts.j))
        .set(
            "group",
            facts
                .group
                .as_ref()
                .map(|group| group.iter().map(BigUint::to_string).collect::<Value>()),
        )
        .set("factors", list(&facts.factors))
        .number("unfactored", &facts.factors.unfactored())
        .set("cofactor", facts.cofactor().map(|h| h.to_string()))
        .set(
            "generator",
            facts
                .generator
                .as_ref()
                .map(|point| point.iter().map(|c| c.to_polynomial(letter)).collect::<Value>()),
        );
    if let Some(modulus) = &facts.generator_modulus {
        fields.set("generator_modulus", modulus.to_polynomial(letter));
    }
    fields.set("twist", twist).set("embedding_degree", Value::Null);
    if let Embedding::Degree(degree) = &facts.embedding {
        set_known(&mut fields, ["embedding_degree", "embedding_degree_at_least"], degree);
    }
    set_known(&mut fields, ["cm_discriminant", "cm_discriminant_at_least"], &facts.cm_discriminant);
    fields.set("supersingular", facts.supersingular).set("anomalous", facts.anomalous);
    fields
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
