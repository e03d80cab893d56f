//! What every algorithm is given: a [`Task`], which is one curve over F_q with the job that it belongs to.
//!
//! Two things that the algorithms share are here too: Hasse's bound on the trace of Frobenius t, and the way to claim
//! memory. A *row* is a [`Residue`], which says what t can be modulo one small prime.

use super::{CountError, Job, Progress, Residue};
use crate::curve::{Curve, Weierstrass};
use crate::field::Field;
use crate::integer::log2;
use crate::memory::{Needed, Refusal, with_unit};
use crate::random::Rng;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use std::fmt::Display;

/// A curve to be counted, over a field whose type is known at compile time.
pub(crate) struct Task<'a, F: Field> {
    pub f: &'a F,
    /// In the form that [`Weierstrass::simplified`] gives, which for p > 3 is y² = x³ + ax + b.
    pub curve: Weierstrass<F::Elem>,
    pub job: &'a Job<'a>,
    /// The seed of all random choices. It comes from the curve, so that a run can be repeated.
    pub seed: u64,
}

impl<'a, F: Field> Task<'a, F> {
    pub fn new(f: &'a F, curve: &Weierstrass<F::Elem>, job: &'a Job<'a>, seed: u64) -> Self {
        Self { f, curve: curve.simplified(f), job, seed }
    }

    /// The task for a caller's curve. `f` must be the field that its coefficients lie in.
    pub fn of(f: &'a F, curve: &Curve, job: &'a Job<'a>) -> Self {
        Self::new(f, &curve.weierstrass(f), job, curve.seed())
    }

    /// The number of elements of the field.
    pub fn q(&self) -> &'a BigUint {
        &self.f.size().q
    }

    /// A different stream of random numbers for each label.
    pub fn rng(&self, label: u64) -> Rng {
        Rng::with_seed(self.seed ^ Rng::with_seed(label).word())
    }

    /// The rows that the job's checkpoint holds, if it has one.
    ///
    /// If q has at most 64 bits, the checkpoint is ignored and the list is empty. A stored row may be false, so a count
    /// that uses any must test its result on many more points. Over a small field, counting afresh is quicker.
    pub(super) fn stored_rows(&self) -> Vec<Residue> {
        const SMALL_FIELD_BITS: u64 = 64;
        match self.job.checkpoint {
            Some(checkpoint) if self.q().bits() > SMALL_FIELD_BITS => checkpoint.rows(),
            _ => Vec::new(),
        }
    }

    /// Adds a new row to the checkpoint, if there is one, and shows it to the observer.
    pub(super) fn publish(&self, row: &Residue) -> Result<(), CountError> {
        if let Some(checkpoint) = self.job.checkpoint {
            checkpoint.record(row)?;
        }
        self.job.observer.residue(row);
        Ok(())
    }

    /// Tells the observer how many bits of t are known, and what fraction of the work is done.
    pub fn report(&self, settled_bits: f64, fraction: f64) {
        let total_bits = hasse_bits(self.q());
        let settled_bits = settled_bits.clamp(0.0, total_bits);
        self.job.observer.progress(Progress { settled_bits, total_bits, fraction });
    }
}

/// ⌊2√q⌋, the largest that |t| can be by Hasse's theorem.
pub(crate) fn hasse_bound(q: &BigUint) -> BigInt {
    (q << 2u8).sqrt().into()
}

/// log₂ 4√q: the bits of the length of Hasse's interval, which runs from −2√q to 2√q.
pub(crate) fn hasse_bits(q: &BigUint) -> f64 {
    log2(q) / 2.0 + 2.0
}

/// The memory that some work cannot do without, in bytes.
pub(crate) struct Need {
    /// Needed once, however many threads there are.
    pub shared: u64,
    /// Needed again by every thread.
    pub each_thread: u64,
}

impl Need {
    /// Claims the memory. Returns the claim, which lasts until it is dropped, and how many of the job's threads it covers.
    ///
    /// If other work in this process holds the memory, it may wait for that work to end.
    ///
    /// If not even one thread fits, the error names the `work`. If the job is stopped while it waits, the error is
    /// [`CountError::Stopped`].
    pub fn claim(&self, job: &Job<'_>, work: impl Display) -> Result<(Needed, usize), CountError> {
        // First claim enough for one thread. The closure says whether to go on waiting: until the job is stopped.
        let bytes = self.shared + self.each_thread;
        match Needed::claim(bytes, &|| job.check().is_ok()) {
            Ok(mut claim) => {
                // Then enlarge the claim for each further thread that fits now. The result includes the first thread.
                let threads = claim.add_threads(job.threads, self.each_thread);
                Ok((claim, threads))
            }
            Err(Refusal::GivenUp) => Err(CountError::Stopped),
            Err(Refusal::TooLarge { available }) => Err(CountError::Unsuitable(format!(
                "{work} would need about {} of memory, and there are {}: use a larger machine, or raise its limit",
                with_unit(bytes),
                with_unit(available)
            ))),
        }
    }
}
