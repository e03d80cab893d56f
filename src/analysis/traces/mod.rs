//! The coefficients a_p of the L-series of a curve over Q, for all the primes of a range.
//!
//! Where the curve stays an elliptic curve mod p, it has p + 1 − a_p points there. The result for one prime is a
//! *row*.
//!
//! The range is worked through in *rounds*. A round cuts the next stretch of numbers into *blocks*, and each thread
//! takes a block at a time, sieves it for primes, and computes their rows.

mod block;

use crate::count::{CountError, Job, PRIMES_IN_LANES, expected_seconds};
use crate::curve::RationalCurve;
use crate::field::{MAX_FIELD_BITS, Size};
use crate::integer::{log2, prime_offsets, primes_up_to};
use crate::memory::{self, Spare};
use crate::parallel::{self, lock};
use block::Reducer;
use num_bigint::{BigInt, BigUint};
use std::sync::Mutex;

/// What a curve over Q becomes mod a prime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// An elliptic curve.
    Good,
    /// It has a node with rational tangents, and a_p is 1.
    Split,
    /// It has a node with conjugate tangents, and a_p is −1.
    Nonsplit,
    /// It has a cusp, and a_p is 0.
    Additive,
}

impl Reduction {
    /// One word, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Good => "good",
            Self::Split => "split",
            Self::Nonsplit => "nonsplit",
            Self::Additive => "additive",
        }
    }
}

/// One coefficient of the L-series.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrimeTrace {
    /// The prime.
    pub p: BigUint,
    /// a_p.
    pub trace: BigInt,
    /// The reduction of a model which is minimal at p.
    pub reduction: Reduction,
}

/// The rows of a range, in order. It ends after an error.
///
/// Its threads run only inside `next`, so there is nothing to stop when it is dropped.
pub struct Traces<'a> {
    job: Job<'a>,
    reducer: Reducer,
    /// The numbers `start..end` have not been worked on yet.
    start: BigUint,
    end: BigUint,
    /// The small primes that the range is sieved by.
    sieving: Vec<u64>,
    /// The time that the next round should take. It starts small, so that the first rows come at once, and then
    /// doubles.
    round_seconds: f64,
    /// The rows of the last round that have not been returned yet.
    ready: std::iter::Flatten<std::vec::IntoIter<Vec<PrimeTrace>>>,
    /// The claim on the memory of the last round, which lasts until its rows have been returned.
    memory: Spare,
    /// The error that ended the last round. It is returned after the rows in `ready`.
    error: Option<CountError>,
}

impl<'a> Job<'a> {
    /// a_p for every prime from `from` to `to`, on all the job's threads. The model need not be minimal.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let curve = schoof::RationalCurve::new([0, 0, 1, -1, 0])?;
    /// let rows = counter.job(&Default::default()).traces(&curve, 2u8, 10u8)?;
    /// let traces: Vec<_> = rows.map(|row| row.unwrap().trace).collect();
    /// assert_eq!(traces, [-2, -3, -2, -1].map(Into::into));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the range goes beyond 4096 bits.
    pub fn traces(
        &self,
        curve: &RationalCurve,
        from: impl Into<BigUint>,
        to: impl Into<BigUint>,
    ) -> Result<Traces<'a>, CountError> {
        let start = from.into();
        let last = to.into();
        if last.bits() > MAX_FIELD_BITS {
            return Err(CountError::Unsuitable(format!(
                "the primes may have at most {MAX_FIELD_BITS} bits"
            )));
        }
        Ok(Traces {
            job: Job { checkpoint: None, ..*self },
            reducer: Reducer::new(curve),
            start,
            end: last + 1u8,
            sieving: Vec::new(),
            round_seconds: 1e-3,
            ready: Vec::new().into_iter().flatten(),
            memory: Spare::default(),
            error: None,
        })
    }
}

/// About the time for the row of one prime of this size. Baby steps and giant steps on vector lanes grow as
/// p^(1/4).
fn seconds_for(p: &BigUint) -> f64 {
    match u64::try_from(p) {
        Ok(p) if p < PRIMES_IN_LANES.end => 1e-6 + 8e-9 * (p as f64).powf(0.25),
        _ => expected_seconds(&Size::new(p | BigUint::from(1u8), 1)),
    }
}

/// The bound on the primes by which blocks of `width` numbers below `end` are sieved.
///
/// Sieving up to √`end` leaves only primes. If that takes too much work or memory, a shorter sieve is used, and the
/// numbers that it leaves are tested one by one.
fn sieving_bound(end: &BigUint, width: u64) -> u64 {
    /// A bound of more than this for each number of the block takes longer than testing what a short sieve leaves.
    const SIEVING_PER_NUMBER: u64 = 256;
    const LARGEST_SIEVING: u64 = 1 << 23;
    /// The list of primes takes a word for about one number in 14, and is made a quarter longer than the bound. While
    /// it is made, it may have twice the room that it needs, and the old list and a sieve are there too.
    const BYTES_PER_NUMBER: u64 = 3;
    // The list may take a quarter of the budget.
    let largest = LARGEST_SIEVING.min(memory::limit() / 4 / BYTES_PER_NUMBER);
    let root = u64::try_from(end.sqrt()).unwrap_or(u64::MAX);
    if root <= largest.min(SIEVING_PER_NUMBER * width) {
        // The list must have a prime beyond the root, by which the sieve can tell that the list is complete.
        root + 256
    } else {
        8 * width
    }
}

impl Traces<'_> {
    /// Claims the memory for a round of so many primes. Returns how many of them it has room for.
    fn claim_round(&mut self, primes: f64) -> f64 {
        /// A row takes 64 bytes, in a list that may have twice the room that it needs, and its two numbers may take 64
        /// more. While its block is worked on, it has about 128 in the sieve and in the lists for the lanes.
        const BYTES_PER_PRIME: f64 = 320.0;
        /// So many primes are taken even if nothing can be spared, so that the work does not crawl.
        const FEWEST_PRIMES: f64 = 256.0;
        // The old claim is given back first, so that it does not count against the new one.
        self.memory = Spare::default();
        self.memory.grow_to((primes * BYTES_PER_PRIME).ceil() as u64);
        let fitting = self.memory.bytes() as f64 / BYTES_PER_PRIME;
        primes.min(fitting.max(FEWEST_PRIMES))
    }

    /// Works on some more blocks of the range. After an error, only the blocks before it are kept.
    fn round(&mut self) {
        const BLOCKS_PER_THREAD: usize = 4;
        const LONGEST_SECONDS: f64 = 0.05;
        let block_seconds = self.round_seconds / BLOCKS_PER_THREAD as f64;
        let most_blocks = BLOCKS_PER_THREAD * self.job.threads;
        let wanted_per_block = block_seconds / seconds_for(&self.start);
        let primes = self.claim_round(wanted_per_block * most_blocks as f64);
        let primes_per_block = (primes / most_blocks as f64).max(1.0);
        // The primes near n are ln n apart on average.
        let prime_gap = log2(&(&self.start + 1024u16)) * std::f64::consts::LN_2;
        // The numbers in one block.
        let width = (primes_per_block * prime_gap) as u64;
        let left = u64::try_from(&self.end - &self.start).unwrap_or(u64::MAX);
        let blocks = left.div_ceil(width).min(most_blocks as u64);
        let end = &self.start + left.min(blocks * width);
        let bound = sieving_bound(&end, width);
        // The list is made somewhat longer than is needed, so that it serves the next rounds too.
        if self.sieving.last().is_none_or(|&last| last < bound) {
            self.sieving = primes_up_to(bound + bound / 4 + 256);
        }
        let sieving = &self.sieving[..self.sieving.partition_point(|&l| l <= bound)];
        // If there are fewer blocks than threads, each block's counts get the spare threads.
        let job = Job { threads: (self.job.threads / blocks as usize).max(1), ..self.job };
        let done = Mutex::new(vec![None; blocks as usize]);
        let outcome = parallel::for_each(self.job.threads, blocks as usize, &|i| {
            let skipped = i as u64 * width;
            let start = &self.start + skipped;
            let offsets = prime_offsets(&start, width.min(left - skipped), sieving);
            let rows = self.reducer.rows(&start, &offsets, &job)?;
            lock(&done)[i] = Some(rows);
            Ok(())
        });
        let done = std::mem::take(&mut *lock(&done));
        let before_any_gap: Vec<_> = done.into_iter().map_while(|rows| rows).collect();
        self.ready = before_any_gap.into_iter().flatten();
        // After an error, nothing of the range is left to work on.
        self.start = if outcome.is_ok() { end } else { self.end.clone() };
        self.error = outcome.err();
        self.round_seconds = (2.0 * self.round_seconds).min(LONGEST_SECONDS);
    }
}

impl Iterator for Traces<'_> {
    type Item = Result<PrimeTrace, CountError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.ready.next() {
                Some(row) => return Some(Ok(row)),
                None if self.start >= self.end => return self.error.take().map(Err),
                None => self.round(),
            }
        }
    }
}

impl std::fmt::Debug for Traces<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Traces").field("end", &self.end).finish_non_exhaustive()
    }
}
