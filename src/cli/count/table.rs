//! The table of `count -v`, and the lines under it.
//!
//! The table has a row for each small prime l, which says what the trace of Frobenius t can be modulo l, and how
//! that was found.

use super::steps;
use crate::cli::output::print;
use crate::cli::progress::lock;
use schoof::{Count, Curve, Observer, Progress, Residue, Route};
use std::collections::BTreeMap;
use std::sync::Mutex;

/// An observer of a count, which keeps the latest row of each prime.
pub struct Table<'a> {
    curve: &'a Curve,
    /// Every report is passed on to this observer.
    progress_bar: &'a dyn Observer,
    /// Whether each row is printed as it comes. Otherwise the rows wait until the count ends.
    prints_at_once: bool,
    /// The text of each row, by its prime.
    rows: Mutex<BTreeMap<u64, String>>,
}

impl<'a> Table<'a> {
    pub fn new(curve: &'a Curve, progress_bar: &'a dyn Observer, prints_at_once: bool) -> Self {
        Self { curve, progress_bar, prints_at_once, rows: Mutex::default() }
    }

    /// The lines that have not been printed, in the order of the primes.
    pub fn waiting(&self) -> String {
        let rows = lock(&self.rows);
        if self.prints_at_once || rows.is_empty() {
            return String::new();
        }
        [&heading()].into_iter().chain(rows.values()).map(|line| format!("{line}\n")).collect()
    }

    pub fn print_waiting(&self) {
        self.waiting().lines().for_each(print);
    }
}

impl Observer for Table<'_> {
    fn residue(&self, residue: &Residue) {
        let text = row(residue) + &steps::of(self.curve, residue);
        let mut rows = lock(&self.rows);
        if self.prints_at_once {
            if rows.is_empty() {
                print(&heading());
            }
            print(&text);
        }
        rows.insert(residue.l, text);
        self.progress_bar.residue(residue);
    }

    fn progress(&self, progress: Progress) {
        self.progress_bar.progress(progress);
    }
}

fn line([l, t, method, degree, split, time]: [&str; 6]) -> String {
    format!("{l:>5}  {t:<19}{method:<8}{degree:>6}  {split:<9}{time:>11}")
}

fn heading() -> String {
    line(["l", "t mod l", "method", "degree", "gcd split", "time"])
}

fn row(row: &Residue) -> String {
    /// A longer list of candidates would not fit in its column.
    const MOST_LISTED: usize = 2;
    let mut t = match row.candidates.len() {
        count if count > MOST_LISTED => format!("one of {count}"),
        _ => candidates(row),
    };
    // The heading says "t mod l", so the modulus is named only if it is a higher power of l.
    if row.modulus != row.l {
        t += &format!(" mod {}", row.modulus);
    }
    line([
        &row.l.to_string(),
        &t,
        row.method.name(),
        &row.degree.to_string(),
        &row.split.map_or("-".into(), |degree| format!("to {degree}")),
        &format!("{:.2} ms", row.time.as_secs_f64() * 1e3),
    ])
}

/// The values of t that a row allows, such as "2 or 5".
pub fn candidates(row: &Residue) -> String {
    row.candidates.iter().map(u64::to_string).collect::<Vec<_>>().join(" or ")
}

/// The lines under the table: how the trace was found, then the trace and the order.
pub fn conclusion(curve: &Curve, count: &Count) -> String {
    let (residue, modulus) = count.congruence();
    let crt = format!("CRT    t = {residue} mod {modulus}");
    let no_rows = |how: &str| {
        format!("No rows: {how}.\nUse --algorithm schoof to see the trace modulo each prime.")
    };
    let explanation = match count.route() {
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
        other => no_rows(other.name()),
    };
    let mut lines = vec![explanation];
    // With `--degree`, the count was over the field of the coefficients, and the trace over the extension follows from it.
    if curve.degree() > 1 {
        let trace = count.base_trace();
        let q = curve.base_q();
        let degree = curve.degree();
        lines.push(format!("base   trace {trace} over the field of {q} elements; below, its extension of degree {degree}"));
    }
    lines.push(format!("trace  {}\norder  {}", count.trace(), count.order()));
    lines.join("\n")
}
