//! `schoof count`, which prints the number of points on each curve.
//!
//! A curve over F_q has q + 1 − t points, where t is the trace of Frobenius. A *row*, or residue, says what t can be
//! modulo one small prime l. `-v` prints a table of the rows, and `-vv` adds the *steps* of each row, which are the
//! polynomials that Schoof's algorithm met. `--ell` finds only the rows of the given primes, and no order.

mod steps;
mod table;

use super::algebra::other_model;
use super::batch::Answer;
use super::flags::{CurveFlags, InputFlags, RunFlags};
use super::output::{COUNT_COLUMNS, Format, Layout};
use super::runner::{Case, Handler, Runner};
use super::sources::Sources;
use anyhow::{Result, bail};
use clap::{ArgAction, Args, ValueEnum};
use schoof::{Algorithm, Checkpoint, Residue, report};
use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use table::Table;

const EXAMPLES: &str = "\
Examples:
  schoof count 97 2 3 -v
  schoof count 19 2 1 -vv
  schoof count 'y^2 = x^3 + 486662x^2 + x mod 2^255-19'
  schoof count P-256 --ell 2,3,5
  schoof count --p 10^499+153 --a 4589 --b 91128 --checkpoint rows.jsonl
  schoof count --p 3 --modulus z^2+1 --a z --b 1
  printf '97 2 3\\n101 2 3\\n' | schoof count
  openssl ecparam -name secp384r1 -param_enc explicit | schoof count";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AlgorithmName {
    /// The fastest for the curve
    Auto,
    /// Schoof's algorithm of 1985, alone
    Schoof,
    /// Schoof, Elkies and Atkin
    Sea,
    /// Baby steps and giant steps
    Bsgs,
    /// The Legendre sum
    Naive,
    /// The canonical lift, for small characteristic
    PAdic,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Count {
    #[command(flatten)]
    input: InputFlags,
    /// How to count
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    algorithm: AlgorithmName,
    /// Show the trace modulo each prime. Up to 80 bits, auto then takes Schoof's algorithm. With -vv it always does, and shows each step's polynomials
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,
    /// Find only the trace modulo these primes
    #[arg(long, value_name = "L", value_delimiter = ',')]
    ell: Vec<u64>,
    /// Keep each row in this file, and start from those that it has
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Only print the primes that the count will probably still need, the dearest first
    #[arg(long, conflicts_with_all = ["ell", "verbose", "format"])]
    plan: bool,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Count {
    pub fn run(&'static self) -> Result<()> {
        if self.shows_steps()
            && !matches!(self.algorithm, AlgorithmName::Auto | AlgorithmName::Schoof)
        {
            bail!("-vv shows the steps of Schoof's algorithm: leave out --algorithm, or use -v");
        }
        // With --ell there is no order, so the columns end after name, p and q.
        let only_residues = !self.ell.is_empty();
        let mut columns =
            if only_residues { COUNT_COLUMNS[..3].to_vec() } else { COUNT_COLUMNS.to_vec() };
        if self.shows_rows() || only_residues {
            columns.push("residues");
        }
        columns.push("error");
        let sources =
            Sources { input: &self.input, flags: self.curve.description(), claims: false };
        let layout = Layout { format: self.format, columns };
        let mut runner = Runner::new("count", self, sources, &self.run, layout);
        runner.options.algorithm = match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Schoof => Algorithm::Schoof,
            AlgorithmName::Sea => Algorithm::Sea,
            AlgorithmName::Bsgs => Algorithm::Bsgs,
            AlgorithmName::Naive => Algorithm::Naive,
            AlgorithmName::PAdic => Algorithm::PAdic,
        };
        runner.run()
    }

    fn shows_rows(&self) -> bool {
        self.verbose > 0
    }

    fn shows_steps(&self) -> bool {
        self.verbose > 1
    }

    /// The result of a whole count. With `-v`, the text also says how the count was concluded.
    fn order(&self, case: &Case<'_>) -> Result<String> {
        let count = match case.count {
            Some(count) => Cow::Borrowed(count),
            None if self.shows_rows() => Cow::Owned(case.job.explain(case.curve)?),
            None => Cow::Owned(case.job.count(case.curve)?),
        };
        // In a batch, a blank line parts one curve's table from the next.
        let gap = if case.in_batch { "\n" } else { "" };
        let text = || {
            if self.shows_rows() {
                table::conclusion(case.curve, &count) + gap
            } else {
                count.order().to_string()
            }
        };
        let record = if self.shows_rows() { report::explanation } else { report::count };
        Ok(case.layout.render(text, || record(case.description, case.curve, &count)))
    }

    /// The residues of `--ell`. They are on one line, so that a batch still has a line for each curve.
    fn residues(&self, case: &Case<'_>) -> Result<String> {
        let rows = case.job.residues(case.curve, &self.ell)?;
        let sentence =
            |row: &Residue| format!("t = {} mod {}", table::candidates(row), row.modulus);
        Ok(case.layout.render(
            || rows.iter().map(sentence).collect::<Vec<_>>().join("; "),
            || report::residues(case.description, case.curve, &rows),
        ))
    }

    fn result(&self, case: &Case<'_>) -> Result<String> {
        if self.ell.is_empty() { self.order(case) } else { self.residues(case) }
    }
}

const CHECKPOINT_ADVICE: &str =
    "this count will take a while: --checkpoint FILE would let it go on after an interruption";

impl Handler for Count {
    fn only_counts(&self) -> bool {
        self.algorithm == AlgorithmName::Auto
            && !self.shows_rows()
            && !self.plan
            && self.ell.is_empty()
            && self.checkpoint.is_none()
    }

    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        /// Whether an earlier curve of this run has used `--plan` or `--checkpoint`.
        static HAD_A_CURVE: AtomicBool = AtomicBool::new(false);
        let is_for_one_curve = self.plan || self.checkpoint.is_some();
        if is_for_one_curve && HAD_A_CURVE.swap(true, Relaxed) {
            bail!("--checkpoint and --plan are for one curve: give each curve a run of its own");
        }
        let Some(path) = &self.checkpoint else {
            if case.count.is_none() {
                case.ticket.advise_if_long(CHECKPOINT_ADVICE);
            }
            return self.report(case);
        };
        // `--plan` finds no rows, so it only reads the file.
        let checkpoint = if self.plan {
            Checkpoint::read(path, case.curve)
        } else {
            Checkpoint::open(path, case.curve)
        }?;
        self.report(&Case { job: case.job.with_checkpoint(&checkpoint), ..*case })
    }
}

impl Count {
    /// The answer for a case whose job has been given its checkpoint, if there is one.
    fn report(&self, case: &Case<'_>) -> Result<Answer> {
        if self.plan {
            let primes: Vec<String> =
                case.job.plan(case.curve)?.iter().map(u64::to_string).collect();
            return Ok(primes.join("\n").into());
        }
        if !self.shows_steps() {
            return self.result_with_table(case);
        }
        let Some(model) = case.curve.short_model() else { bail!("-vv needs p > 3: use -v") };
        let warning = other_model(case.curve, &model)
            .map(|model| format!("the steps are on the model {model}"));
        let answer = self.result_with_table(&Case { job: case.job.with_steps(), ..*case })?;
        Ok(Answer { warning, ..answer })
    }

    /// The result. With `-v` and the text format, the table of rows comes before it.
    fn result_with_table(&self, case: &Case<'_>) -> Result<Answer> {
        if !self.shows_rows() || self.format != Format::Text {
            return Ok(self.result(case)?.into());
        }
        // SEA may come back to a prime and improve its row, so its rows are printed only at the end.
        let rows_are_final = self.algorithm == AlgorithmName::Schoof || !self.ell.is_empty();
        // In a batch several curves are counted at once, and their rows would be mixed.
        let prints_at_once = rows_are_final && !case.in_batch;
        let table = Table::new(case.curve, case.ticket, prints_at_once);
        let result = self.result(&Case { job: case.job.observed_by(&table), ..*case });
        // A count that fails or runs out of time still shows the rows that it has found.
        if result.is_err() && !case.in_batch {
            table.print_waiting();
        }
        Ok((table.waiting() + &result?).into())
    }
}
