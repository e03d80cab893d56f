//! The library's public face: make a curve, set the options, count.

use crate::count::{Algorithm, Cache, Count, CountError, Job, Observer, Purpose};
use crate::curve::Curve;
use crate::input::{Builder, Description, InputError, Key};
use num_bigint::BigInt;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

impl Curve {
    /// y² = x³ + ax + b over F_p, and for p = 2, y² + xy = x³ + ax² + b.
    ///
    /// # Errors
    ///
    /// If p is not a prime of at most 4096 bits, or the curve is singular.
    pub fn new(
        p: impl Into<BigInt>,
        a: impl Into<BigInt>,
        b: impl Into<BigInt>,
    ) -> Result<Self, InputError> {
        let [p, a, b] = [p.into(), a.into(), b.into()].map(|n| n.to_string());
        Self::parse([("p", p.as_str()), ("a", &a), ("b", &b)])
    }

    /// Any curve that the command line takes, from the names and values of its flags: `p`, `a`, `b`,
    /// `d`, `ainvs`, `form`, `curve`, `modulus` and `degree`.
    ///
    /// ```
    /// let curve = schoof::Curve::parse([("p", "3"), ("modulus", "z^2+1"), ("a", "z"), ("b", "1")])?;
    /// let named = schoof::Curve::parse([("curve", "secp256k1")])?;
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a name is unknown, or the values describe no elliptic curve.
    pub fn parse<'a>(
        flags: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, InputError> {
        let mut description = Description::default();
        for (name, value) in flags {
            description.set(
                Key::named(name).ok_or_else(|| InputError(format!("no flag is named {name:?}")))?,
                value,
            );
        }
        Ok(Builder::default().build(&description)?.curve)
    }
}

/// How to count. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// [`Algorithm::Auto`] by default.
    pub algorithm: Algorithm,
    /// All cores by default. The answer does not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// Give up after this long.
    pub timeout: Option<Duration>,
}

/// Stops a count when its time is up.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(timeout: Option<Duration>) -> Self {
        Self(timeout.and_then(|timeout| Instant::now().checked_add(timeout)))
    }
}

impl Observer for Deadline {
    fn should_stop(&self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// The threads to use when none are asked for.
pub fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// Counts the points on a curve. The answer has been checked against points of the curve and its twist.
///
/// # Errors
///
/// If the algorithm asked for cannot take the curve, the time runs out, or a self-check fails.
pub fn count(curve: &Curve, options: &Options) -> Result<Count, CountError> {
    let (observer, cache) = (&Deadline::after(options.timeout), &Cache::default());
    let job =
        Job { threads: thread_count(options.threads), observer, cache, purpose: Purpose::Order };
    crate::count::count(curve, options.algorithm, &job)
}
