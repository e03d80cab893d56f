//! Counts the points on an elliptic curve over any finite field.
//!
//! ```
//! use schoof::{Algorithm, Curve, Options};
//!
//! // y² = x³ + 2x + 3 over F_97
//! let curve = Curve::new(97, 2, 3)?;
//! let mut options = Options::default();
//! options.algorithm = Algorithm::Schoof;
//! let count = schoof::count(&curve, &options)?;
//! assert_eq!(count.order(), 100u32.into());
//! assert_eq!(count.trace(), &(-2).into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Big integers are those of `num-bigint` 0.4. The library never prints.
#![deny(unsafe_code)]
// The code for several numbers in a vector has a back end only on x86-64.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]

// Each layer uses only those before it.
mod parallel;
mod watch;

mod integer;

mod simd;

mod ntt;

mod field;

mod poly;

mod curve;

mod count;

mod analysis;
mod input;

mod api;
mod workloads;

#[cfg(test)]
mod testing;

pub use api::{Options, count};
pub use count::{Algorithm, Count, CountError};
pub use curve::Curve;
pub use input::InputError;

/// What this package's own binary and benchmarks need. It is no part of the API, and may change in
/// any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::analysis::*;
    pub use crate::api::{Deadline, thread_count};
    pub use crate::count::{
        Cache, Job, Observer, Progress, Purpose, Residue, Route, count, residues,
    };
    pub use crate::input::*;
    pub use crate::parallel::{in_order, lock};
    pub use crate::simd::Backend;
    pub use crate::workloads::*;
}
