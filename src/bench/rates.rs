//! Fitting the rates of the cost model to measured times.
//!
//! The model gives the time of an operation by a formula: a sum of terms that depend on its size,
//! each multiplied by a rate. For each formula we time some samples, and choose the rates that make
//! the relative errors least. `count/cost/rates/` has a table of them for each back end.

use super::ORIGIN;
use super::samples::{self, Sample, SampleSet};
use super::timing::{ROUNDS, measure};
use crate::count::cost::model::{Model, Rates, TERMS};
use std::fmt::Write;

/// The lines that explain a table to its reader.
const LEGEND: &str = "\
// The rates of one vector back end, which this file is named after. From them the planner estimates times.
//
// Each row is for one operation: the `Formula` in `../model.rs` that is named beside it. There the time of the
// operation is a sum of five terms that depend on its size, and the row has the microseconds for one unit of each term.
// For example, `PrimeProduct` has the terms 1, w and w² for a prime of w words, so a row [a, b, c, 0, 0] says that a
// product mod that prime takes a + bw + cw² microseconds. A rate is 0 if its term is unused or did not help the fit.
// \"Within\" gives the worst error of the formula on the operations that were timed.
";

/// The Rust source of a table of rates for the current back end.
pub fn refit_rates() -> String {
    let sets = samples::all();
    let times = best_times(&sets);
    let mut rates = Rates::current().clone();
    let mut source = format!("{LEGEND}{ORIGIN}Rates([\n");
    for (SampleSet { formula, samples }, times) in sets.iter().zip(times) {
        // Each sample's terms are divided by its time, so that perfect rates would make their sum 1.
        let mut rows = Vec::new();
        for (Sample { field, work }, time) in samples.iter().zip(times) {
            let (formula_used, terms) = Model::new(field.size(), &rates).terms(*work);
            assert_eq!(formula_used, *formula, "{:?}", field.size());
            rows.push(terms.map(|term| term / time));
        }
        let fitted = least_squares(&rows);
        let errors = rows.iter().map(|row| (dot(row, &fitted) - 1.0).abs());
        let worst_percent = 100.0 * errors.fold(0.0, f64::max);
        let numbers = fitted.map(|rate| format!("{rate:.2e}")).join(", ");
        _ = writeln!(source, "    [{numbers}], // {formula:?}, within {worst_percent:.0}%");
        // The terms of later formulas use the rates of earlier ones.
        rates.0[*formula as usize] = fitted;
    }
    source + "])\n"
}

/// The best time of each sample in each set. Every round goes through all the samples, so that a
/// slow spell of the machine cannot spoil all the rounds of one.
fn best_times(sets: &[SampleSet]) -> Vec<Vec<f64>> {
    let mut times: Vec<_> = sets.iter().map(|set| vec![f64::INFINITY; set.samples.len()]).collect();
    for _ in 0..ROUNDS {
        let samples = sets.iter().flat_map(|set| &set.samples);
        for (sample, best) in samples.zip(times.iter_mut().flatten()) {
            *best = best.min(measure(&sample.field, sample.work));
        }
    }
    times
}

fn dot(a: &[f64; TERMS], b: &[f64; TERMS]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rates, none of them negative, that make Σ (1 − row · rates)² least. Each pass sets one rate
/// after another to its best value, given the other rates.
fn least_squares(rows: &[[f64; TERMS]]) -> [f64; TERMS] {
    const PASSES: usize = 20_000;
    let mut rates = [0.0; TERMS];
    for _ in 0..PASSES {
        for i in 0..TERMS {
            let slope: f64 = rows.iter().map(|row| row[i] * (1.0 - dot(row, &rates))).sum();
            let curvature: f64 = rows.iter().map(|row| row[i] * row[i]).sum();
            // The curvature is zero for a term that the formula does not use.
            if curvature > 0.0 {
                rates[i] = (rates[i] + slope / curvature).max(0.0);
            }
        }
    }
    rates
}
