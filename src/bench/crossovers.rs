//! Measuring the crossovers: the degrees up to which scalar code beats the vector lanes, for a power
//! of x modulo a polynomial. `poly/quotient/crossovers/` has a table of them for each back end.

use super::ORIGIN;
use super::operation::{Operation, prime_below, workload_over};
use super::timing::{ROUNDS, best_time};
use crate::field::AnyField;
use crate::poly::CROSSOVER_BITS;
use std::fmt::Write;

/// The lines that explain a table to its reader.
const LEGEND: &str = "\
// The crossovers of one vector back end, which this file is named after. A crossover is the largest degree of a
// polynomial h at which scalar code computes a power mod h faster than vector code does. It depends on the field,
// so there is one for each kind of field. `short_degree` in `../power.rs` reads them.
";

/// A table's last entry serves all the larger fields. It is measured at this size.
const LARGE_BITS: u64 = 384;

/// Scalar code always takes the degrees up to this one. A curve's cubic lacks a term that the timed
/// polynomials have, so it is quicker than they suggest.
const LEAST_CROSSOVER: usize = 3;

/// No degree above this one is tried.
const MOST_CROSSOVER: usize = 32;

/// The Rust source of the table of crossovers for the current back end.
pub fn refit_crossovers() -> String {
    let mut source = format!("{LEGEND}{ORIGIN}[\n");
    for bits in CROSSOVER_BITS {
        let degree = crossover(bits);
        _ = writeln!(source, "    {degree}, // Prime fields of up to {bits} bits");
    }
    let degree = crossover(LARGE_BITS);
    _ = writeln!(source, "    {degree}, // Larger prime fields, and all extension fields");
    source + "]\n"
}

/// The last degree before the vector lanes first win, over a prime field of this size.
fn crossover(bits: u64) -> usize {
    let field = AnyField::prime(prime_below(bits));
    let time = |operation: Operation| {
        let mut best = f64::INFINITY;
        workload_over(&field, operation, |run| {
            for _ in 0..ROUNDS {
                best = best.min(best_time(run));
            }
        });
        best
    };
    let scalar_wins = |&degree: &usize| {
        time(Operation::ShortPowerOfX(degree)) < time(Operation::LongPowerOfX(degree))
    };
    let degrees = LEAST_CROSSOVER + 1..=MOST_CROSSOVER;
    degrees.take_while(scalar_wins).last().unwrap_or(LEAST_CROSSOVER)
}
