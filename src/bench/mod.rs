//! What the benchmarks in `benches/` need from inside the library. It is no part of the API.
//!
//! [`workload`] sets up one inner operation for a benchmark to time. The two `refit_` functions do
//! their own timing, and return the source of tables that the library is tuned with.

mod crossovers;
mod operation;
mod rates;
mod samples;
mod timing;

pub use crossovers::refit_crossovers;
pub use operation::{Operation, REPEATS, prime_below, workload};
pub use rates::refit_rates;

/// The comment that says where a table comes from. It stands between the table's legend and its numbers.
const ORIGIN: &str = "\
//
// Measured and written by `cargo bench --no-default-features -F bench --bench refit`.
";
