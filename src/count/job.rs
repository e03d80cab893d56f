//! The setting in which work is done. A [`Job`] bundles the caller's [`Options`], the tables of a [`Counter`], and an
//! [`Observer`] that follows the work and may stop it.
//!
//! A curve over F_q has q + 1 − t points, and a *count* finds that number by finding t, the *trace* of Frobenius.
//! A *row* is a [`Residue`]: the values that t can have modulo one small prime. A count may combine many rows.

use super::{Checkpoint, Counter, Residue};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigInt;
use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The algorithm that a count is to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest way for the curve at hand.
    #[default]
    Auto,
    /// Schoof's algorithm of 1985, alone.
    Schoof,
    /// Schoof's algorithm with the improvements of Elkies and Atkin.
    Sea,
    /// Baby steps and giant steps on the curve and its twist.
    Bsgs,
    /// One x after another: the Legendre sum.
    Naive,
    /// The canonical lift, for small characteristic.
    PAdic,
}

/// The settings of a [`Job`]. Start from `Options::default()` and set fields.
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

/// How far a count has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The bits of the trace that are known.
    pub settled_bits: f64,
    /// The bits that there are to settle: log₂ 4√q, since the trace lies between −2√q and 2√q. It is 0 for work other
    /// than a count, such as making a curve.
    pub total_bits: f64,
    /// The share of the expected work that is done.
    pub fraction: f64,
}

/// Follows a [`Job`], and may stop it. It is called from any of the job's threads.
pub trait Observer: Sync {
    /// There is a new residue, or a better one for a prime seen before.
    fn residue(&self, _row: &Residue) {}
    /// A count has come further.
    fn progress(&self, _progress: Progress) {}
    /// The progress of [`Job::search`], which makes a candidate curve from one integer after another. Its first
    /// `tried` candidates have all been rejected or returned. `next` is the integer of the following candidate, so a
    /// search that is stopped now can be resumed from `next`.
    fn searched(&self, _tried: u64, _next: &BigInt) {}
    /// Whether to give up the work. It is asked very often. Once it has returned true, it must keep doing so.
    fn should_stop(&self) -> bool {
        false
    }
}

/// The observer that ignores everything.
impl Observer for () {}

/// One piece of work, with its options. The time allowed runs from the moment that it is made.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(crate) counter: &'a Counter,
    pub(crate) algorithm: Algorithm,
    /// The most threads to use.
    pub(crate) threads: usize,
    pub(crate) deadline: Option<Instant>,
    pub(crate) observer: &'a dyn Observer,
    pub(crate) purpose: Purpose,
    pub(crate) checkpoint: Option<&'a Checkpoint>,
    /// Whether each row of Schoof's algorithm keeps its intermediate results, the [`Steps`](crate::Steps).
    pub(crate) keeps_steps: bool,
}

/// What the caller wants from a count. It affects which work is done, and in what order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The number of points, as soon as possible.
    Order,
    /// The number of points and a row for each prime, if the field is small enough for Schoof's algorithm to be quick.
    Explanation,
    /// The number of points, unless it has a small factor. The observer will probably see one in a row and stop the
    /// count, so primes that have no row yet come first.
    Screening,
    /// Only the rows of some primes, of which `last` is the largest. The precomputed tables that those rows need are
    /// built for no larger prime.
    Rows { last: u64 },
}

impl Purpose {
    /// Whether the caller gets rows as its answer, with no number of points. The code that finds a row must then
    /// check it at once. With any other purpose, the final number of points is checked instead.
    ///
    /// This is false for `Explanation`, whose rows are shown too, but come with that final check.
    pub fn prints_rows(self) -> bool {
        matches!(self, Self::Rows { .. })
    }
}

impl Counter {
    /// Starts a piece of work that uses these tables.
    pub fn job(&self, options: &Options) -> Job<'_> {
        /// The system is asked only once, since asking takes longer than a small count.
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        Job {
            counter: self,
            algorithm: options.algorithm,
            threads: options.threads.map_or_else(|| *CORES, NonZeroUsize::get),
            deadline: options.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            observer: &(),
            purpose: Purpose::Order,
            checkpoint: None,
            keeps_steps: false,
        }
    }
}

impl<'a> Job<'a> {
    /// The same job, with an observer.
    ///
    /// ```
    /// use schoof::{CountError, Counter, Curve, Observer, Options, Residue};
    /// use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    ///
    /// /// Stops a count after three rows.
    /// struct Impatient(AtomicUsize);
    ///
    /// impl Observer for Impatient {
    ///     fn residue(&self, _: &Residue) {
    ///         self.0.fetch_add(1, Relaxed);
    ///     }
    ///
    ///     fn should_stop(&self) -> bool {
    ///         self.0.load(Relaxed) >= 3
    ///     }
    /// }
    ///
    /// let (counter, observer) = (Counter::new(), Impatient(0.into()));
    /// let job = counter.job(&Options::default()).observed_by(&observer);
    /// assert_eq!(job.count(&"P-521".parse()?).err(), Some(CountError::Stopped));
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    #[must_use]
    pub fn observed_by(self, observer: &'a dyn Observer) -> Self {
        Self { observer, ..self }
    }

    /// The same job, with a checkpoint: a file that keeps the rows of one curve. The job starts from the rows in the
    /// file and adds each new row to it, so it can be used only for that curve.
    ///
    /// The rows in the file are not trusted: the final number of points is tested with random points. So if a row is
    /// false, the count either still finds the right number, or fails with
    /// [`CountError::FalseRow`](crate::CountError::FalseRow).
    ///
    /// ```
    /// let (counter, curve, folder) = (schoof::Counter::new(), "secp160r1".parse()?, tempfile::tempdir()?);
    /// let checkpoint = schoof::Checkpoint::open(&folder.path().join("rows"), &curve)?;
    /// let job = counter.job(&Default::default()).with_checkpoint(&checkpoint);
    /// job.residues(&curve, &job.plan(&curve)?)?;
    /// assert_eq!(job.count(&curve)?.order().bits(), 161);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_checkpoint(self, checkpoint: &'a Checkpoint) -> Self {
        Self { checkpoint: Some(checkpoint), ..self }
    }

    /// The same job, which takes Schoof's algorithm and keeps the [`Steps`](crate::Steps) of each row. It needs p > 3.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let rows = counter.job(&Default::default()).with_steps().residues(&schoof::Curve::new(19, 2, 1)?, &[3])?;
    /// let Some(schoof::Steps::Odd { division_polynomial, .. }) = rows[0].steps() else { unreachable!() };
    /// assert_eq!(*division_polynomial, [3, 0, 12, 12, 15].map(Into::into));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_steps(self) -> Self {
        Self { algorithm: Algorithm::Schoof, keeps_steps: true, ..self }
    }

    /// The same job, for a count that is only a step in other work: by the fastest algorithm, and with no checkpoint.
    pub(crate) fn for_order(self) -> Self {
        Self {
            algorithm: Algorithm::Auto,
            purpose: Purpose::Order,
            checkpoint: None,
            keeps_steps: false,
            ..self
        }
    }

    /// Tells the observer what fraction of the work is done. This is for work other than a count, which has no bits to settle.
    pub(crate) fn report(&self, fraction: f64) {
        self.observer.progress(Progress { settled_bits: 0.0, total_bits: 0.0, fraction });
    }

    /// The same job, for a count on the side, such as one over a subfield. Its rows are not the ones that the caller
    /// asked for, so they reach neither the checkpoint nor the caller's observer. Pass that observer, wrapped in
    /// [`WithoutRows`].
    pub(super) fn aside(self, observer: &'a WithoutRows<'a>) -> Self {
        Self { observer, purpose: Purpose::Order, checkpoint: None, keeps_steps: false, ..self }
    }
}

impl Watch for Job<'_> {
    fn check(&self) -> Result<(), Cancelled> {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late || self.observer.should_stop() { Err(Cancelled) } else { Ok(()) }
    }
}

impl std::fmt::Debug for Job<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Job")
            .field("algorithm", &self.algorithm)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// Wraps an observer, so that it still sees progress and can stop the work, but is shown no rows.
pub(super) struct WithoutRows<'a>(pub &'a dyn Observer);

impl Observer for WithoutRows<'_> {
    fn progress(&self, progress: Progress) {
        self.0.progress(progress);
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
