//! The algorithms that count points. Each finds the trace of Frobenius, t = q + 1 − #E.

mod cache;
mod closed_form;
mod cost;
mod driver;
mod finish;
mod hasse_invariant;
mod naive;
mod p_adic;
mod report;
mod schoof;
mod sea;
mod supersingular;
mod task;
#[cfg(test)]
mod tests;
mod witness;

pub use cache::Cache;
pub(crate) use driver::expected_seconds;
pub use driver::{count, residues};
pub(crate) use report::order;
pub use report::{Algorithm, Count, CountError, Method, Observer, Progress, Residue, Route, Trace};
pub use task::{Job, Purpose};
pub(crate) use task::{Task, hasse_bound};
pub(crate) use witness::{Side, Witnesses};
