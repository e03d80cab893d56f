//! `schoof traces`, which reduces a curve over Q modulo each prime p of a range.
//!
//! It prints a row for each prime, with the trace of Frobenius a_p = p + 1 − (the number of points mod p).
//! `--summary` prints statistics in place of the rows, and `--plot` draws a histogram.

mod rows;
mod summary;

use super::flags::{EquationFlags, InputFlags, RunFlags};
use super::one_by_one::{Place, one_by_one};
use super::output::{Format, Layout, Lines, Pace, complain, print, printable};
use super::progress::{self, Reading, lock};
use super::sources::Sources;
use super::stop::Stopper;
use super::svg;
use anyhow::{Context, Result};
use clap::Args;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rows::RowFrame;
use schoof::input::{Description, Key};
use schoof::report::listings;
use schoof::{CountError, Counter, Job};
use std::path::PathBuf;
use std::sync::Mutex;
use summary::Summary;

/// The help for the arguments, which replaces the shared text about curves over finite fields.
const ARGUMENTS: &str = "Files of curves over Q, or one curve: `[0,0,1,-1,0]` or an equation. \
With none, and no curve in the flags, standard input is read";

const EXAMPLES: &str = "\
Examples:
  schoof traces --ainvs 0,0,1,-1,0 --to 100
  schoof traces 'y^2 = x^3 - x/3 + 19/108' --from 2^40 --to 2^40+1e6
  schoof traces '[0,0,1,-7,6]' --to 1e7 --summary --plot sato-tate.svg";

#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("arguments", |arguments| arguments.help(ARGUMENTS)))]
pub struct Traces {
    #[command(flatten)]
    input: InputFlags,
    /// The start of the range
    #[arg(long, value_name = "A", default_value = "2", allow_hyphen_values = true)]
    from: String,
    /// Its end, such as 1e8 or 2^30
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    to: String,
    /// In place of the rows, print the number of good primes, the sum of their a_p, and the moments of a_p/sqrt(p)
    #[arg(long)]
    summary: bool,
    /// Draw the histogram of a_p/sqrt(p) under its limit: the Sato-Tate curve, or that for complex multiplication
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    equation: EquationFlags,
    #[command(flatten)]
    run: RunFlags,
}

/// How far the run has come, for the progress bar and for the advice on how to go on after a stop.
struct Position {
    /// All the primes below this number have been written out or summed up.
    next: BigUint,
    /// The curve's name, in a batch.
    name: Option<String>,
}

impl Position {
    fn advice(&self) -> String {
        let next = &self.next;
        match &self.name {
            None => format!("go on with --from {next}"),
            Some(name) => {
                format!("go on with --from {next} for {name}, and then the curves after it")
            }
        }
    }
}

/// Reads the flag `--name`, which is an end of the range. `--hex` applies only to the coefficients, and not here.
fn end_of_range(name: &str, text: &str) -> Result<BigUint> {
    let value = Description::new().integer(name, text)?;
    value.to_biguint().with_context(|| format!("--{name} must not be negative"))
}

/// What the curves of one run share.
struct Run<'a> {
    flags: &'a Traces,
    /// `--from` and `--to`. Both ends are included.
    range: [BigUint; 2],
    layout: Layout,
    job: Job<'a>,
    position: &'static Mutex<Position>,
    stopper: &'static Stopper,
}

impl Traces {
    pub fn run(&self) -> Result<()> {
        let flags = self.equation.description().over_q();
        let range = [end_of_range("from", &self.from)?, end_of_range("to", &self.to)?];
        if let Some(path) = &self.plot {
            svg::check_writable(path)?;
        }
        if range[0] > range[1] {
            complain("the range is empty, since --from is above --to");
        }
        let position: &Mutex<Position> =
            Box::leak(Box::new(Mutex::new(Position { next: range[0].clone(), name: None })));
        let advice = || lock(position).advice();
        let counter = Counter::new();
        let stopper = Stopper::start(self.run.options().timeout, advice);
        let sources = Sources { input: &self.input, flags, claims: false };
        let single = sources.single()?;
        let columns: &[&str] =
            if self.summary { &listings::SUMMARY_COLUMNS } else { &listings::TRACE_COLUMNS };
        let columns =
            if single.is_some() { columns.into() } else { listings::batch_columns(columns) };
        let job = counter.job(&self.run.options()).observed_by(stopper);
        let run = Run {
            flags: self,
            range,
            layout: Layout { format: self.format, columns },
            job,
            position,
            stopper,
        };
        progress::showing(self.run.quiet, &|| Some(run.reading()), || {
            one_by_one(
                &sources,
                "traces --ainvs 0,0,1,-1,0 --to 100",
                single,
                &run.layout,
                self.run.quiet,
                |description, place| run.curve(description, place),
            )
        })
    }
}

impl Run<'_> {
    /// What the progress bar shows.
    fn reading(&self) -> Reading {
        let position = lock(self.position);
        let Position { next, name } = &*position;
        let [from, to] = &self.range;
        let thousandths =
            (to > from && next >= from).then(|| (next - from) * 1000u16 / (to - from));
        let fraction = thousandths.and_then(|share| share.to_f64()).unwrap_or(0.0) / 1000.0;
        let words = match name {
            Some(name) => format!("{}, p = {next}", printable(name)),
            None => format!("p = {next}"),
        };
        Reading { fraction, words }
    }

    /// Goes through the range for one curve, and prints its rows or its summary.
    fn curve(&self, description: &Description, place: &Place<'_>) -> Result<()> {
        let curve = description.rational_curve()?;
        let [from, to] = &self.range;
        if self.flags.plot.is_some() {
            place.check_plot()?;
        }
        let name = place.name(curve.name());
        *lock(self.position) = Position { next: from.clone(), name: name.clone() };
        let rows = self.job.traces(&curve, from.clone(), to.clone())?;
        place.begin();
        let mut summary = Summary::new(curve.cm_discriminant());
        let mut lines = Lines::new();
        let mut outcome = Ok(());
        let frame = RowFrame::new(self.layout.format, name.as_deref());
        let mut last_prime = None;
        // The position moves only when rows are written out, so that going on from it after a stop leaves no gap.
        let flush = |lines: &mut Lines, last_prime: &Option<BigUint>| {
            lines.flush();
            if let Some(p) = last_prime {
                lock(self.position).next = p + 1u8;
            }
        };
        for row in rows {
            let row = match row {
                Ok(row) => row,
                Err(error) => {
                    outcome = Err(error);
                    break;
                }
            };
            if self.flags.summary || self.flags.plot.is_some() {
                summary.add(&row);
            }
            if !self.flags.summary {
                frame.write(&row, &mut lines.text);
            }
            let pace = if row.p.bits() > 64 { Pace::Slow } else { Pace::Fast };
            last_prime = Some(row.p);
            if lines.is_due(pace) {
                flush(&mut lines, &last_prime);
            }
        }
        flush(&mut lines, &last_prime);
        // After a stop, the part of the range that is done is still summarised. The user can add the rest to it later.
        let reached = match outcome {
            Ok(()) => Some(to),
            Err(CountError::Stopped) => last_prime.as_ref(),
            Err(_) => None,
        };
        if let Some(reached) = reached {
            self.conclude(&summary, [from, reached], description, name.as_deref())?;
        }
        outcome.map_err(|error| self.stopper.explain(error))
    }

    /// Prints the summary and draws the plot, if they were asked for.
    fn conclude(
        &self,
        summary: &Summary,
        range: [&BigUint; 2],
        description: &Description,
        name: Option<&str>,
    ) -> Result<()> {
        if self.flags.summary {
            let text = || match name {
                Some(name) => {
                    format!("curve          {}\n{}\n", printable(name), summary.text(range))
                }
                None => summary.text(range),
            };
            print(&self.layout.render(text, || summary.record(name, range)));
        }
        let Some(path) = &self.flags.plot else { return Ok(()) };
        summary.chart().save(
            &format!("Traces of Frobenius of {}", caption(description)),
            &format!("for the primes from {} to {}", range[0], range[1]),
            path,
        )
    }
}

/// What a plot calls the curve: its name, or else its coefficients as they were given.
fn caption(description: &Description) -> String {
    if let Some(name) = description.get(Key::Name) {
        return name.into();
    }
    let given = |key: Key| {
        let text = description.get(key)?;
        Some(match key {
            Key::A | Key::B | Key::D => format!("{} = {text}", key.name()),
            _ => text.into(),
        })
    };
    let keys = [Key::Form, Key::A, Key::B, Key::D, Key::Ainvs, Key::Equation];
    keys.into_iter().filter_map(given).collect::<Vec<_>>().join(", ")
}
