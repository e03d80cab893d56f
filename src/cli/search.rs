//! `schoof search`, which looks for a curve with a suitable order in a family of curves.
//!
//! A *family* is a curve with one unknown, such as y² = x³ − 3x + b over a given field. The unknown is either the
//! coefficient that the flags leave out, or the letter of `--for`. The search *walks* it: it tries one value after
//! another. The *goal* holds the range of values, and what the order is to be.

use super::flags::{CurveFlags, RunFlags};
use super::output::{CurveFormat, Layout, complain, pem_warning, print};
use super::progress;
use super::status::Status;
use super::tracker::Tracker;
use anyhow::{Context, Result, bail};
use clap::Args;
use num_bigint::BigUint;
use num_traits::Zero;
use schoof::input::{Batch, Description, Format, Key};
use schoof::{Counter, Family, Found, Goal, Job, report};

/// PEM needs a subgroup of prime order. A search with `--divisor` does not find one, so this long is spent on factoring.
const FACTORING_TIME: std::time::Duration = std::time::Duration::from_secs(5);

const EXAMPLES: &str = "\
Examples:
  schoof search --p 2^127-1 --a -3
  schoof search --p 2^127-1 --a -3 --divisor 2^12
  schoof search --p 2^255-19 --form montgomery --from 480002 --step 4 --cofactor 8 --twist --twist-cofactor 4
  schoof search --p 2^64-2^32+1 --modulus z^5-3 --ainvs '0,2,0,k*z,0' --for k --to 300 --cofactor 2
  schoof search 'y^2 = x^3 + kx + 1 mod 2^61-1' --for k
  schoof search --p '36*u^4+36*u^3+24*u^2+6*u+1' --a 0 --b 2 --for u --from 2^20";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Search {
    /// An equation with the letter of --for in it, in place of the flags of the coefficients
    #[arg(value_name = "EQUATION", requires = "letter")]
    equation: Vec<String>,
    /// The letter to walk, which may stand in any of the curve's flags [default: the coefficient that is left out: b; A for Montgomery; d for Edwards]
    #[arg(long = "for", value_name = "LETTER")]
    letter: Option<char>,
    /// The first value
    #[arg(long, value_name = "N", default_value = "1", allow_hyphen_values = true)]
    from: String,
    /// The last value [default: p - 1 in a coefficient, and otherwise none]
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    to: Option<String>,
    /// The distance between values
    #[arg(long, value_name = "S", default_value = "1", allow_hyphen_values = true)]
    step: String,
    /// The order is to be this times a prime
    #[arg(long, value_name = "H", default_value = "1", allow_hyphen_values = true)]
    cofactor: String,
    /// In place of that, the order is to be any multiple of this
    #[arg(long, value_name = "M", conflicts_with_all = ["cofactor", "twist_cofactor"], allow_hyphen_values = true)]
    divisor: Option<String>,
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

impl Search {
    pub fn run(&self) -> Result<()> {
        let flags = self.description()?;
        let options = self.run.options();
        let goal = self.goal(&flags)?;
        let hex = self.curve.equation.hex;
        let tracker = &Tracker::start(goal.from.clone(), options.timeout, move |next| {
            if hex { format!("--from {next:#x}") } else { format!("--from {next}") }
        });
        let counter = Counter::new();
        let job = counter.job(&options).observed_by(tracker);
        let mut search = job.search(&self.family(&flags)?, &goal)?;
        let total = search.total() as f64;
        let read = || tracker.reading(total);
        let printed = progress::showing(self.run.quiet, &read, || {
            self.print_curves(&flags, &mut search, &job, tracker)
        })?;
        match search.impossibility() {
            Some(reason) => complain(&format!("no curve can be found: {reason}")),
            None if printed == 0 && !self.run.quiet => {
                complain(&format!("no curve found among {}", tracker.pace()))
            }
            None if self.verbose => complain(&tracker.pace()),
            None => {}
        }
        if printed == 0 {
            Status::No.record();
        }
        Ok(())
    }

    /// The flags of the curve, together with the equation in the arguments if there is one.
    fn description(&self) -> Result<Description> {
        let flags = self.curve.description();
        if self.equation.is_empty() {
            return Ok(flags);
        }
        let line = self.equation.join(" ");
        Ok(Batch::new(line.as_bytes(), &flags).with_format(Format::Lines).only()?)
    }

    fn family(&self, flags: &Description) -> Result<Family> {
        let Some(letter) = self.letter else { return Ok(flags.family()?) };
        let name = letter.to_string();
        // A result gives the walked value under the name of its letter. So the letter must not be the name of another
        // value of the result, as it would be in `--a 2 --b a+1 --for a`.
        let mut result_keys = vec![Key::P, Key::Q];
        let coefficients = flags.form()?.coefficients();
        if flags.get(Key::Equation).is_none() {
            result_keys.extend(coefficients);
        }
        let same_name = result_keys.into_iter().find(|key| key.name() == name);
        // `--b b --for b` is allowed, since the coefficient and the letter then have the same value.
        let clashes = same_name.is_some_and(|key| flags.get(key) != Some(&name));
        if clashes {
            bail!(
                "--for {name}: the results would have two values named {name}: choose another letter, such as k"
            );
        }
        Ok(flags.family_in(letter)?)
    }

    fn goal(&self, flags: &Description) -> Result<Goal> {
        let positive = |name: &str, text: &str| -> Result<BigUint> {
            let value = flags.integer(name, text)?.to_biguint().filter(|value| !value.is_zero());
            value.with_context(|| format!("--{name} must be positive"))
        };
        let mut goal = Goal::default();
        goal.from = flags.integer("from", &self.from)?;
        goal.to = self.to.as_ref().map(|to| flags.integer("to", to)).transpose()?;
        goal.step = positive("step", &self.step)?;
        if let Some(divisor) = &self.divisor {
            goal.divisor = Some(positive("divisor", divisor)?);
            goal.divides_twist = self.twist;
            return Ok(goal);
        }
        goal.cofactor = positive("cofactor", &self.cofactor)?;
        // `--twist` alone asks the twist to have the same cofactor as the curve.
        let twist_cofactor = self.twist_cofactor.as_ref().or(self.twist.then_some(&self.cofactor));
        goal.twist_cofactor = twist_cofactor.map(|h| positive("twist-cofactor", h)).transpose()?;
        Ok(goal)
    }

    /// Prints the curves that the search finds, and returns their number.
    fn print_curves(
        &self,
        flags: &Description,
        search: &mut schoof::Search<'_>,
        job: &Job<'_>,
        tracker: &Tracker,
    ) -> Result<u64> {
        let walked = self.walked_name(flags);
        let layout = Layout { format: self.format.into(), columns: columns(flags, walked)? };
        let most = if self.all { usize::MAX } else { 1 };
        let mut printed = 0;
        for found in search.take(most) {
            let found = found.map_err(|error| tracker.stopper.explain(error))?;
            let text = match self.format {
                CurveFormat::Pem if self.divisor.is_some() => {
                    job.to_pem(&found.curve, FACTORING_TIME)?
                }
                CurveFormat::Pem => found.to_pem()?,
                _ => self.render(flags, &layout, walked, &found)?,
            };
            if printed == 0 {
                layout.print_header();
                if let Some(warning) = flags.warning(&found.curve) {
                    complain(&warning);
                }
                if self.format == CurveFormat::Pem
                    && let Some(warning) = pem_warning(&found.curve)
                {
                    complain(&warning);
                }
            }
            print(&text);
            printed += 1;
        }
        Ok(printed)
    }

    /// The name of the unknown: the letter of `--for`, or else the coefficient that the flags leave out.
    fn walked_name(&self, flags: &Description) -> &'static str {
        match self.letter {
            Some(letter) => letter.to_string().leak(),
            None => flags.missing()[0].name(),
        }
    }

    /// One curve that was found, as text, JSON or CSV. `walked` is the name of the unknown.
    fn render(
        &self,
        flags: &Description,
        layout: &Layout,
        walked: &'static str,
        found: &Found,
    ) -> Result<String> {
        let mut record = report::found(flags, self.letter, found)?;
        if self.letter.is_some() {
            record = record.with(walked, found.value.clone());
        }
        let text =
            format!("{walked} = {}  order = {}", record.get(walked).to_cell(), found.count.order());
        Ok(layout.render(|| text, || record))
    }
}

/// The columns of CSV. `walked` is the name of the unknown.
fn columns(flags: &Description, walked: &'static str) -> Result<Vec<&'static str>> {
    let has_modulus = flags.get(Key::Modulus).is_some() || flags.get(Key::Q).is_some();
    // A family from `--ainvs` or from an equation is reported by its five Weierstrass coefficients.
    let has_ainvs = flags.get(Key::Ainvs).is_some() || flags.get(Key::Equation).is_some();
    let mut columns = vec!["p"];
    if has_modulus {
        columns.push("modulus");
    }
    columns.push("form");
    if has_ainvs {
        columns.push("ainvs");
    } else {
        columns.extend(flags.form()?.coefficients().map(Key::name));
    }
    columns.extend(["q", "order", "trace", "algorithm"]);
    if !columns.contains(&walked) {
        columns.push(walked);
    }
    Ok(columns)
}
