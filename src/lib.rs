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
//! | To | Use |
//! | --- | --- |
//! | Make a curve | [`Curve::new`], [`FiniteField`], or `"P-256".parse()` |
//! | Read curves from a file | [`input`] |
//! | Count one curve | [`count`] |
//! | Count many, with tables kept between them | [`Counter`], [`Job::count_all`] |
//! | See rows and progress, or stop the work | [`Job::explain`], [`Job::residues`], [`Job::with_steps`], [`Job::observed_by`] |
//! | Resume a long count, or spread it | [`Job::with_checkpoint`], [`Job::plan`] |
//! | Prove or refute an order | [`Job::verify`] |
//! | Judge a curve, or export it | [`Job::inspect`], [`Job::to_pem`] |
//! | List its points, or a_p over a range of primes | [`Job::points`], [`Job::traces`] |
//! | Find a curve, or make one from a seed | [`Job::search`], [`Job::generate`] |
//! | Make one of a given order | [`Job::construct`] |
//! | List its isogenies, with their maps | [`Job::isogenies`], [`Job::isogenies_onto`], [`Isogeny::maps`] |
//! | List its twists, or change its form | [`Job::twists`], [`Job::curve_with_j`], [`Job::convert`] |
//! | Find a point of a given order | [`Job::point_of_order`] |
//! | Write a result as the command does | [`report`] |
//!
//! Big integers are those of `num-bigint` 0.4. The library never prints. Its running time depends on
//! its input, so give it no secrets. With `default-features = false`, nothing of the command line is built.
#![deny(unsafe_code)]
#![warn(missing_docs)]
// Other processors have no lanes for some of the vector code.
#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

// Each layer uses only those before it.
mod memory;
mod parallel;
mod random;
mod watch;

mod integer;

mod simd;

mod ntt;

mod field;

mod poly;

mod curve;
mod sec1;

mod count;

mod cm;
mod factor;

mod analysis;

mod checked;

pub mod input;

mod front;

pub mod report;

#[cfg(feature = "bench")]
pub mod bench;

#[cfg(feature = "python")]
mod python;
#[cfg(test)]
mod shipping_tests;
#[cfg(test)]
mod testing;

pub use analysis::{
    Argument, Claim, Constructed, Converted, Criterion, Embedding, Endomorphism, Exported, Family,
    Found, Generated, Goal, Impossibility, Inquiry, Inspection, Isogeny, Known, ListedPoint,
    Location, Maps, NoMontgomeryForm, OutsideHasse, PointFault, Points, Prescription, PrimeTrace,
    Recipe, Reduction, Search, Subgroup, TorsionPoint, Traces, Twist, Verdict, Weakness,
};
pub use count::{
    Algorithm, Checkpoint, Count, CountError, Counter, Job, Method, Observer, Options, Progress,
    Residue, Route, Steps,
};
pub use curve::{Curve, RationalCurve};
pub use factor::Factors;
pub use field::Element;
pub use input::{ErrorKind, FiniteField, InputError};
// The binary shares the budget of memory through this. It is no part of the API.
#[doc(hidden)]
pub use memory::ThreadRoom;
pub use simd::{BackendError, backend};

/// Counts the points on a curve. The answer has been checked against points of the curve and its twist.
///
/// # Errors
///
/// If the algorithm asked for cannot take the curve, the time runs out, or a self-check fails.
pub fn count(curve: &Curve, options: &Options) -> Result<Count, CountError> {
    Counter::new().job(options).count(curve)
}
