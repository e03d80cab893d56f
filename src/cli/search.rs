//! `schoof search`.

use super::args::{CurveFlags, RunFlags};
use super::count::order_fields;
use super::output::{CurveFormat, Layout, complain, print};
use super::progress;
use super::status::{Failure, Status};
use clap::Args;
use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};
use schoof::internal::*;
use schoof::{Count, CountError};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  schoof search --p 2^127-1 --a -3 --from 1
  schoof search --p 2^255-19 --form montgomery --from 480002 --step 4 --cofactor 8 --twist --twist-cofactor 4";

/// Ctrl-C was pressed, or the search has its answer.
static HALT: AtomicBool = AtomicBool::new(false);

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Search {
    /// The first value of the coefficient that is left out: b; A for Montgomery; d for Edwards
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    from: String,
    /// The last value [default: p - 1]
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    to: Option<String>,
    /// The distance between values
    #[arg(long, value_name = "S", default_value = "1", allow_hyphen_values = true)]
    step: String,
    /// The order is to be this times a prime
    #[arg(long, value_name = "H", default_value = "1", allow_hyphen_values = true)]
    cofactor: String,
    /// Ask the same of the quadratic twist
    #[arg(long)]
    twist: bool,
    /// The twist's cofactor, if it differs. Implies --twist
    #[arg(long, value_name = "H", allow_hyphen_values = true)]
    twist_cofactor: Option<String>,
    /// Print every curve, not only the first
    #[arg(long)]
    all: bool,
    /// At the end, say how many candidates were tried, and how fast
    #[arg(short, long)]
    verbose: bool,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: CurveFormat,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

/// The family of curves, and the values to try.
struct Walk {
    flags: Description,
    key: Key,
    from: BigInt,
    to: BigInt,
    step: BigInt,
    goal: Goal,
}

struct Brake(Deadline);

impl Observer for Brake {
    fn should_stop(&self) -> bool {
        HALT.load(Relaxed) || self.0.should_stop()
    }
}

impl Search {
    pub fn run(&self) -> Result<Status, Failure> {
        let walk = self.walk()?;
        let coefficients = walk.flags.form()?.coefficients().map(Key::name);
        let layout = Layout {
            format: self.format.into(),
            columns: [&["p", "form"][..], &coefficients, &["q", "order", "trace", "algorithm"]]
                .concat(),
        };
        // Without a handler Ctrl-C still ends the program, only with no word of where to go on.
        ctrlc::set_handler(|| HALT.store(true, Relaxed)).ok();
        let (brake, cache) = (Brake(Deadline::after(self.run.timeout)), Cache::default());
        let job = Job { threads: 1, observer: &brake, cache: &cache, purpose: Purpose::Order };
        let (start, tried, mut ending) = (Instant::now(), AtomicU64::new(0), Ok(Status::No));
        let pace = || {
            let tried = tried.load(Relaxed);
            format!(
                "{tried} candidates, {:.0} a second",
                tried as f64 / start.elapsed().as_secs_f64()
            )
        };
        let total = ((&walk.to - &walk.from) / &walk.step + 1u8).to_f64().unwrap_or(f64::MAX);
        let values =
            std::iter::successors(Some(walk.from.clone()), |value| Some(value + &walk.step))
                .take_while(|value| *value <= walk.to);
        let work = |builder: &mut Builder, value: BigInt, _| {
            self.candidate(&walk, &layout, builder, &value, &job)
        };
        let sink = |result: Result<Option<String>, Failure>| {
            match result {
                Ok(None) => {}
                Ok(Some(text)) => {
                    if matches!(ending, Ok(Status::No)) {
                        layout.print_header();
                    }
                    print(&text);
                    ending = Ok(Status::Done);
                }
                Err(failure) => ending = Err(failure),
            }
            tried.fetch_add(ending.is_ok().into(), Relaxed);
            if matches!((&ending, self.all), (Ok(Status::No), _) | (Ok(_), true)) {
                return ControlFlow::Continue(());
            }
            HALT.store(true, Relaxed);
            ControlFlow::Break(())
        };
        let read = || Some((tried.load(Relaxed) as f64 / total, pace()));
        progress::showing(self.run.quiet, &read, || {
            in_order(self.run.threads(), values, work, sink)
        });
        match &mut ending {
            Err(failure) if failure.status == Status::Undecided => {
                failure.message += &format!(" ({})", pace())
            }
            Ok(Status::No) if !self.run.quiet => {
                complain(&format!("no curve found among {}", pace()))
            }
            _ if self.verbose => complain(&pace()),
            _ => {}
        }
        ending
    }

    fn walk(&self) -> Result<Walk, Failure> {
        let flags = self.curve.description();
        if let Some(key) = [Key::Curve, Key::Ainvs, Key::Modulus, Key::Degree]
            .into_iter()
            .find(|&key| flags.has(key))
        {
            return Err(Failure::usage(format!(
                "search walks one coefficient over a prime field, so it takes no --{}",
                key.name()
            )));
        }
        flags.form()?;
        Builder::default().check_field(&flags)?;
        let key = match flags.missing()[..] {
            [key] => key,
            [] => {
                return Err(Failure::usage(
                    "leave out the coefficient to walk: b; a for Montgomery; d for Edwards",
                ));
            }
            _ => return Err(Failure::usage("search walks b, and needs --a")),
        };
        let integer = |name: &str, text: &str| Description::integer(name, text, flags.hex);
        let positive = |name: &str, text: &str| -> Result<BigUint, Failure> {
            let value = Some(integer(name, text)?).filter(BigInt::is_positive);
            Ok(value
                .ok_or_else(|| {
                    Failure::usage(format!("{name} = {}: it must be positive", quoted(text)))
                })?
                .into_parts()
                .1)
        };
        let (from, p) =
            (integer("from", &self.from)?, integer("p", flags.get(Key::P).unwrap_or_default())?);
        let last = if from < p { p - 1 } else { &from + p - 1 };
        let twist = self.twist_cofactor.as_ref().or(self.twist.then_some(&self.cofactor));
        Ok(Walk {
            to: self.to.as_ref().map_or(Ok(last), |to| integer("to", to))?,
            step: positive("step", &self.step)?.into(),
            goal: Goal {
                cofactor: positive("cofactor", &self.cofactor)?,
                twist_cofactor: twist.map(|h| positive("twist-cofactor", h)).transpose()?,
            },
            from,
            key,
            flags,
        })
    }

    /// What to print for this value, if its curve meets the goal.
    fn candidate(
        &self,
        walk: &Walk,
        layout: &Layout,
        builder: &mut Builder,
        value: &BigInt,
        job: &Job<'_>,
    ) -> Result<Option<String>, Failure> {
        let written = if walk.flags.hex { format!("{value:#x}") } else { value.to_string() };
        let Some(subject) =
            builder.build_if_smooth(&walk.flags.clone().with(walk.key, &written))?
        else {
            return Ok(None);
        };
        let screened = if job.observer.should_stop() {
            Err(CountError::Stopped)
        } else {
            screen(&subject.curve, &walk.goal, job)
        };
        match screened {
            Ok(None) => Ok(None),
            Ok(Some(count)) => self.render(walk, layout, &subject, value, &count).map(Some),
            Err(CountError::Stopped) => Err(Failure {
                status: Status::Undecided,
                message: format!("stopped: go on with --from {written}"),
            }),
            Err(error) => Err(error.into()),
        }
    }

    fn render(
        &self,
        walk: &Walk,
        layout: &Layout,
        subject: &Subject,
        value: &BigInt,
        count: &Count,
    ) -> Result<String, Failure> {
        if self.format == CurveFormat::Pem {
            return Ok(explicit_parameters(
                &subject.curve,
                &count.order(),
                &(count.order() / &walk.goal.cofactor),
            )?);
        }
        let form = walk.flags.form()?;
        Ok(layout.render(
            || format!("{} = {value}  order = {}", walk.key.name(), count.order()),
            || {
                let mut fields = order_fields(subject, count);
                fields.set("form", form.name());
                for (key, reduced) in
                    form.coefficients().into_iter().zip(subject.curve.prime_coefficients())
                {
                    fields.number(key.name(), &reduced);
                }
                fields.number(walk.key.name(), value);
                fields
            },
        ))
    }
}
