//! `schoof inspect`, which reports on a curve's group, its twist, and whether it is fit for cryptography.
//!
//! With `--format pem` it writes the curve as EC parameters in place of the report.
//!
//! An order may be claimed in two ways. A wrong `--order` is an error. A wrong order in the input, such as in a
//! certificate, only gives a warning, and the curve is counted.

mod text;

use super::batch::Answer;
use super::flags::{CurveFlags, InputFlags, RunFlags, duration, with_given};
use super::output::{COUNT_COLUMNS, CurveFormat, Layout, pem_warning};
use super::runner::{Case, Handler, Runner};
use super::sources::Sources;
use super::status::Status;
use anyhow::{Result, anyhow};
use clap::Args;
use num_bigint::BigUint;
use schoof::input::{Key, numbers_in};
use schoof::{CountError, Inquiry, Verdict, report};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  schoof inspect Curve25519
  schoof inspect 97 2 3 --point 3,6
  schoof inspect P-384 --effort 1m --factors primes.txt
  schoof inspect --p 2^127-1 --a -3 --b 5 --format pem | openssl ecparam -check -noout";

/// The columns of CSV that follow those of the count.
const FACT_COLUMNS: [&str; 12] = [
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
    /// A file with primes that someone has already found, in any layout
    #[arg(long, value_name = "FILE")]
    factors: Option<PathBuf>,
    /// Also find the order of this point
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    point: Option<String>,
    /// The number of points, to be proved so that nothing need be counted
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    order: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: CurveFormat,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
    // The numbers in the file of `--factors`, which is read once for all the curves.
    #[arg(skip)]
    known_factors: OnceLock<Vec<BigUint>>,
}

impl Inspect {
    pub fn run(&'static self) -> Result<()> {
        if let Some(path) = &self.factors {
            let bytes = std::fs::read(path)
                .map_err(|error| anyhow!("cannot read {}: {error}", path.display()))?;
            self.known_factors.get_or_init(|| numbers_in(&String::from_utf8_lossy(&bytes)));
        }
        let sources = Sources {
            input: &self.input,
            flags: with_given(self.curve.description(), [(Key::Order, &self.order)]),
            claims: false,
        };
        let mut columns = [&COUNT_COLUMNS[..], &FACT_COLUMNS].concat();
        if self.point.is_some() {
            columns.push("point_order");
        }
        columns.extend(["fit", "weaknesses", "frobenius", "subgroup", "standard", "endomorphism"]);
        let layout = Layout { format: self.format.into(), columns };
        Runner::new("inspect", self, sources, &self.run, layout).run()
    }

    /// The curve as EC parameters in PEM. These need a generator, and so a prime factor of the order.
    fn pem(&self, case: &Case<'_>) -> Result<Answer> {
        let size_warning = pem_warning(case.curve);
        match case.job.export(case.curve, self.effort) {
            Ok(exported) => {
                let replaced = exported
                    .why_replaced
                    .map(|reason| format!("{reason}, so the parameters have another generator"));
                let warnings = [self.own_claim_warning(case)?, replaced, size_warning];
                let warnings: Vec<String> = warnings.into_iter().flatten().collect();
                let warning = (!warnings.is_empty()).then(|| warnings.join("; and "));
                Ok(Answer { warning, ..exported.pem.into() })
            }
            Err(error @ CountError::Unfactored(_)) => {
                let also =
                    size_warning.map(|warning| format!("; and {warning}")).unwrap_or_default();
                let message =
                    format!("{error}, so there is no generator to write: raise --effort{also}");
                Err(anyhow::Error::new(error).context(message))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// A warning, if the input claims an order and that claim is wrong.
    fn own_claim_warning(&self, case: &Case<'_>) -> Result<Option<String>> {
        // `--order` replaces the input's claim, and has already been proved.
        if self.order.is_some() {
            return Ok(None);
        }
        let Ok(claim) = case.description.claim() else { return Ok(None) };
        match case.job.verify(case.curve, &claim) {
            // The claim could not be decided, so it is not known to be wrong.
            Err(CountError::Unfactored(_)) => Ok(None),
            verdict => Ok(wrong_claim_warning(&verdict?)),
        }
    }
}

fn wrong_claim_warning(verdict: &Verdict) -> Option<String> {
    (!verdict.holds).then(|| format!("the input's own claim is wrong, and was not used: {verdict}"))
}

impl Handler for Inspect {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        if self.order.is_some() {
            let verdict = case.job.verify(case.curve, &case.description.claim()?)?;
            if !verdict.holds {
                return Err(anyhow::Error::new(Status::No)
                    .context(format!("the order given is wrong: {verdict}")));
            }
        }
        if self.format == CurveFormat::Pem {
            return self.pem(case);
        }
        let mut inquiry = Inquiry::about(case.description);
        inquiry.effort = self.effort;
        inquiry.factors.extend(self.known_factors.get().into_iter().flatten().cloned());
        inquiry.point = self.point.as_ref().map(|text| case.description.point(text)).transpose()?;
        let facts = case.job.inspect_with(case.curve, &inquiry)?;
        // In a batch, a blank line parts one report from the next.
        let gap = if case.in_batch { "\n" } else { "" };
        let text = || text::of(case.curve, &facts, self.point.is_some()) + gap;
        let text =
            case.layout.render(text, || report::inspection(case.description, case.curve, &facts));
        Ok(Answer { warning: facts.verdict.as_ref().and_then(wrong_claim_warning), ..text.into() })
    }
}
