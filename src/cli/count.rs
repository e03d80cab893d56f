//! `schoof count`.

use super::args::{CurveFlags, RunFlags};
use super::output::{Fields, Format, Layout};
use super::runner::{Answer, Case, Runner};
use super::status::{Failure, Status};
use clap::{Args, ValueEnum};
use schoof::Algorithm;
use schoof::internal::{self, Job, Key, Purpose, Residue, Route, Subject};
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  schoof count --p 97 --a 2 --b 3 -v
  schoof count --p 2^255-19 --form montgomery --a 486662
  schoof count --curve P-256 --ell 2,3,5
  schoof count --p 3 --modulus z^2+1 --a z --b 1
  printf '97 2 3\\n101 2 3\\n' | schoof count
  openssl ecparam -name secp384r1 -param_enc explicit | schoof count";

pub const FILES_HELP: &str = "Batches: lines of `p a b`, CSV, TSV, JSON, PEM or DER. Without them or a whole curve in the flags, standard input is read";

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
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
    #[arg(value_name = "FILE", help = FILES_HELP)]
    files: Vec<PathBuf>,
    /// How to count
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    algorithm: Choice,
    /// Show the trace modulo each prime. Up to 80 bits, auto then takes Schoof's algorithm
    #[arg(short, long)]
    verbose: bool,
    /// Find only the trace modulo these primes
    #[arg(long, value_name = "L", value_delimiter = ',')]
    ell: Vec<u64>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Count {
    pub fn run(&self) -> Result<Status, Failure> {
        let mut columns =
            if self.ell.is_empty() { COLUMNS.to_vec() } else { vec!["name", "p", "q"] };
        columns.extend((self.verbose || !self.ell.is_empty()).then_some("residues"));
        columns.push("error");
        let layout = &Layout { format: self.format, columns };
        let handle = |case: &Case<'_>| {
            let text = if self.ell.is_empty() {
                self.count(case, layout)
            } else {
                self.residues(case, layout)
            };
            Ok(Answer { text: text?, status: Status::Done })
        };
        let (flags, rows) = (
            self.curve.description(),
            (self.verbose && self.format == Format::Text).then_some(row as _),
        );
        Runner {
            name: "count",
            flags,
            files: &self.files,
            run: &self.run,
            layout,
            rows,
            claims: false,
            handle: &handle,
        }
        .run()
    }

    fn algorithm(&self) -> Algorithm {
        match self.algorithm {
            Choice::Auto => Algorithm::Auto,
            Choice::Schoof => Algorithm::Schoof,
            Choice::Sea => Algorithm::Sea,
            Choice::Bsgs => Algorithm::Bsgs,
            Choice::Naive => Algorithm::Naive,
            Choice::PAdic => Algorithm::PAdic,
        }
    }

    fn count(&self, case: &Case<'_>, layout: &Layout) -> Result<String, Failure> {
        let (subject, purpose) =
            (case.subject, if self.verbose { Purpose::Explanation } else { Purpose::Order });
        let count =
            internal::count(&subject.curve, self.algorithm(), &Job { purpose, ..case.job })?;
        let text = || {
            if self.verbose {
                conclusion(subject, &count, case.batched)
            } else {
                count.order().to_string()
            }
        };
        Ok(layout.render(text, || {
            let mut fields = fields(case, &count);
            if self.verbose {
                fields.set("residues", residues_json(&count.base().residues));
            }
            fields
        }))
    }

    /// On one line, so that a batch still has a line for each curve.
    fn residues(&self, case: &Case<'_>, layout: &Layout) -> Result<String, Failure> {
        let rows = internal::residues(&case.subject.curve, &self.ell, self.algorithm(), &case.job)?;
        let text = || {
            rows.iter()
                .map(|row| format!("t = {} mod {}", candidates(row, usize::MAX), row.modulus))
                .collect::<Vec<_>>()
                .join("; ")
        };
        Ok(layout.render(text, || {
            let mut fields = identity(case.subject);
            let only_schoof = rows.iter().all(|row| row.method.name() == Route::Schoof.name());
            fields.set("algorithm", if only_schoof { Route::Schoof } else { Route::Sea }.name());
            if case.description.has(Key::Degree) {
                fields.number("base_q", case.subject.curve.base().0);
            }
            fields.set("residues", residues_json(&rows));
            fields
        }))
    }
}

/// Those of [`order_fields`] that CSV shows.
pub const COLUMNS: [&str; 6] = ["name", "p", "q", "order", "trace", "algorithm"];

/// The keys that say which curve it is.
pub fn identity(subject: &Subject) -> Fields {
    let mut fields = Fields::default();
    subject.name.iter().for_each(|name| _ = fields.set("name", name.as_str()));
    fields.number("p", subject.curve.p()).number("q", &subject.curve.q());
    fields
}

pub fn order_fields(subject: &Subject, count: &schoof::Count) -> Fields {
    let mut fields = identity(subject);
    fields
        .number("order", &count.order())
        .number("trace", count.trace())
        .set("algorithm", count.base().route.name());
    fields
}

/// With `--degree`, the curve's own field too.
pub fn fields(case: &Case<'_>, count: &schoof::Count) -> Fields {
    let mut fields = order_fields(case.subject, count);
    if case.description.has(Key::Degree) {
        fields
            .number("base_q", case.subject.curve.base().0)
            .number("base_trace", &count.base().value);
    }
    fields
}

fn residues_json(rows: &[Residue]) -> Value {
    let object = |row: &Residue| json!({"l": row.l, "modulus": row.modulus, "t": row.candidates, "method": row.method.name(), "degree": row.degree, "split": row.split.is_some()});
    rows.iter().map(object).collect()
}

fn candidates(row: &Residue, most: usize) -> String {
    match row.candidates.len() {
        count if count > most => format!("one of {count}"),
        _ => row.candidates.iter().map(u64::to_string).collect::<Vec<_>>().join(" or "),
    }
}

/// A line of the table, under its heading if it is the first. A better row may follow for the same l.
fn row(row: &Residue, first: bool) -> String {
    let line = |l: &str, t: &str, method: &str, degree: &str, split: &str, time: &str| {
        format!("{l:>5}  {t:<19}{method:<8}{degree:>6}  {split:<9}{time:>11}")
    };
    let power = if row.modulus == row.l { String::new() } else { format!(" mod {}", row.modulus) };
    let split = row.split.map_or("-".into(), |degree| format!("to {degree}"));
    let time = format!("{:.2} ms", row.time.as_secs_f64() * 1e3);
    let body = line(
        &row.l.to_string(),
        &(candidates(row, 2) + &power),
        row.method.name(),
        &row.degree.to_string(),
        &split,
        &time,
    );
    if first {
        line("l", "t mod l", "method", "degree", "gcd split", "time") + "\n" + &body
    } else {
        body
    }
}

/// What follows the table.
fn conclusion(subject: &Subject, count: &schoof::Count, batched: bool) -> String {
    let base = count.base();
    let (residue, modulus) = base.congruence();
    let crt = format!("CRT    t = {residue} mod {modulus}");
    let no_rows = |how: &str| {
        format!("No rows: {how}.\nUse --algorithm schoof to see the trace modulo each prime.")
    };
    let mut lines = vec![match base.route {
        Route::Schoof => format!("{crt}, and |t| <= 2 sqrt(q)"),
        Route::Sea => format!("{crt}; match-and-sort found the rest"),
        Route::Bsgs => no_rows("baby steps and giant steps searched the whole Hasse interval"),
        Route::Naive => no_rows("every x was tried"),
        Route::PAdic => no_rows("the trace comes from the canonical lift"),
        Route::Cm(d) => no_rows(&format!(
            "a closed form decides, since j is that of complex multiplication by {d}"
        )),
        Route::Supersingular => no_rows("a closed form decides, since the curve is supersingular"),
        Route::Subfield(degree) => no_rows(&format!(
            "a closed form decides, from a count over the subfield of degree {degree} that j lies in"
        )),
    }];
    if let (q, degree @ 2..) = subject.curve.base() {
        lines.push(format!("base   trace {} over the field of {q} elements; below, its extension of degree {degree}", base.value));
    }
    lines.push(format!(
        "trace  {}\norder  {}{}",
        count.trace(),
        count.order(),
        if batched { "\n" } else { "" }
    ));
    lines.join("\n")
}
