//! The algorithms that count the points of an elliptic curve over a finite field F_q.
//!
//! The curve has q + 1 − t points, where t is the *trace of Frobenius*, and |t| ≤ 2√q by Hasse's theorem. Each
//! algorithm finds t. Start reading at [`driver`], which chooses one and checks its answer.
//!
//! | Modules | What they hold |
//! | --- | --- |
//! | [`job`], [`task`], [`counter`], [`checkpoint`] | The setting of a count: its options, its curve, its tables and its file |
//! | [`report`], [`steps`] | What a count returns |
//! | [`schoof`], [`sea`], [`hasse_invariant`], [`single_primes`] | t modulo small primes |
//! | [`match_sort`], [`small_extension`], [`lanes`] | Searches for t by baby steps and giant steps |
//! | [`naive`], [`closed_form`], [`supersingular`], [`p_adic`] | The other ways to t |
//! | [`extension`] | From t to the trace over a larger field |
//! | [`witness`] | Random points, which rule out wrong traces |
//! | [`cost`] | Estimates of time |
//! | [`mod@kernels`] | The kernels of isogenies, which take the same tools as a count |

mod checkpoint;
mod closed_form;
pub(crate) mod cost;
mod counter;
mod driver;
mod extension;
mod hasse_invariant;
mod job;
mod kernels;
mod lanes;
mod match_sort;
mod naive;
mod p_adic;
mod report;
mod schoof;
mod sea;
mod single_primes;
mod small_extension;
mod steps;
mod supersingular;
mod task;
#[cfg(test)]
mod tests;
mod witness;

pub use checkpoint::Checkpoint;
pub use counter::Counter;
pub(crate) use driver::expected_seconds;
pub(crate) use job::Purpose;
pub use job::{Algorithm, Job, Observer, Options, Progress};
pub(crate) use kernels::{Kernel, kernels};
pub(crate) use lanes::{PRIMES_IN_LANES, SmallCurve, traces_in_lanes};
pub use report::{Count, CountError, Method, Residue, Route};
pub(crate) use report::{Trace, order, trace_of_order};
pub(crate) use single_primes::check_ell;
pub use steps::Steps;
pub(crate) use task::{Need, Task, hasse_bound};
pub(crate) use witness::{Side, Witnesses};
