//! `schoof generate --order` and `--anomalous`, which make a curve with a prescribed number of points.
//!
//! An anomalous curve over F_p has exactly p points. The library uses complex multiplication: it first finds a field
//! and a discriminant that allow the order, and then the curve.

use super::{Generate, positive, print_pem};
use crate::cli::output::{CurveFormat, complain};
use crate::cli::progress::{self, Reading, lock};
use crate::cli::status::Status;
use crate::cli::stop::Stopper;
use anyhow::{Result, bail};
use num_bigint::BigUint;
use schoof::{Counter, Job, Observer, Prescription, Progress, report};
use std::sync::Mutex;

/// Follows a construction for the progress bar, and stops it when its time is up.
struct Construction {
    /// The share of the work on the curve that is done. It is 0 until the field and the discriminant are found.
    fraction: Mutex<f64>,
    stopper: &'static Stopper,
}

impl Observer for Construction {
    fn progress(&self, progress: Progress) {
        *lock(&self.fraction) = progress.fraction;
    }

    fn should_stop(&self) -> bool {
        self.stopper.should_stop()
    }
}

impl Construction {
    fn reading(&self) -> Option<Reading> {
        let fraction = *lock(&self.fraction);
        let words = if fraction > 0.0 {
            "finding the curve"
        } else {
            "finding the field and the discriminant"
        };
        Some(Reading { fraction, words: words.into() })
    }
}

impl Generate {
    pub(super) fn run_for_order(&self) -> Result<()> {
        let options = self.run.options();
        let stopper = Stopper::start(options.timeout, || "no curve was made yet".into());
        let counter = Counter::new();
        let construction = &Construction { fraction: Mutex::default(), stopper };
        let job = counter.job(&options).observed_by(construction);
        // `showing` runs the last closure, and meanwhile draws the progress bar from `reading`. If the work is stopped,
        // `explain` adds the text above to the error.
        let made = progress::showing(self.run.quiet, &|| construction.reading(), || {
            job.construct(&self.prescription(&job)?).map_err(|error| stopper.explain(error))
        });
        // `made` is a `Result` within a `Result`. The outer error is a failure, such as bad input or a timeout, and the
        // `?` returns it. The inner `Err` is the answer that no curve over this field has so many points.
        match made? {
            Ok(made) => {
                match self.format {
                    CurveFormat::Pem => print_pem(&made.curve, &made.to_pem()?),
                    // The key names the value that says where the curve comes from. A random curve has its seed there.
                    _ => self.print_record(report::constructed(&made), "cm_discriminant"),
                }
                if let Some(warning) = &made.warning {
                    complain(&format!("warning: {warning}"));
                }
            }
            Err(reason) => {
                // The program will end with exit code 1.
                Status::No.record();
                complain(&format!("there is no such curve: {reason}"));
            }
        }
        Ok(())
    }

    /// The prime for `--anomalous`: `p` if that was given, and otherwise one that follows from `--bits` and `--seed`.
    fn anomalous_prime(&self, p: Option<BigUint>, job: &Job<'_>) -> Result<BigUint> {
        match (p, self.seed.as_deref()) {
            (Some(_), Some(_)) => bail!("--seed only chooses p: leave out one of --seed and --p"),
            (Some(p), None) => Ok(p),
            (None, seed) => {
                // The parser requires one of --bits, --p and --order, so here --bits is given, and the 0 is never used.
                // With no --seed the seed is empty, which is the same as the seed 0.
                Ok(job.anomalous_prime(self.bits.unwrap_or(0), seed.unwrap_or_default())?)
            }
        }
    }

    /// The curve that the flags ask for.
    fn prescription(&self, job: &Job<'_>) -> Result<Prescription> {
        let p = self.p.as_ref().map(|p| positive("p", p)).transpose()?;
        // This file is reached only with --order or --anomalous, so no --order means --anomalous.
        let Some(order) = &self.order else {
            return Ok(Prescription::anomalous(self.anomalous_prime(p, job)?));
        };
        let mut wanted = Prescription::order(positive("order", order)?);
        wanted.cofactor = positive("cofactor", &self.cofactor)?;
        wanted.p = p;
        Ok(wanted)
    }
}
