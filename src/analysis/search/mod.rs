//! Walking a family of curves for those whose order is a prime times a cofactor, or a multiple of a divisor.
//!
//! The *order* of a curve is its number of points. The cofactor or the divisor is a number that the caller gives.
//!
//! A [`Family`] makes a curve from an integer, its *value*. The [`Goal`] says which values to try, and their
//! *index* numbers them from 0. Threads try several values at once and finish in any order, but the curves are
//! returned in the order of their values.

mod family;
mod goal;
mod halving;
mod prospects;

pub use family::Family;
pub(crate) use family::Shape;
pub use goal::Goal;
pub use prospects::Impossibility;

use super::export;
use crate::count::{Count, CountError, Job, Observer};
use crate::curve::Curve;
use crate::integer::is_prime;
use crate::parallel::{self, lock};
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use prospects::GiveUp;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A curve that meets the goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The value that gave it.
    pub value: BigInt,
    /// The family's curve for that value.
    pub curve: Curve,
    /// Its number of points.
    pub count: Count,
    /// The order divided by the cofactor. With a [`Goal::divisor`] it is divided by that, and need not be prime.
    pub prime: BigUint,
}

impl Found {
    /// Explicit EC parameters in PEM, for the subgroup of order [`Self::prime`].
    ///
    /// # Errors
    ///
    /// If the format cannot describe the curve's field, or if [`Self::prime`] is not prime, as may happen in a search
    /// with a divisor. In that second case use [`Job::to_pem`], which factors the order to find a prime.
    pub fn to_pem(&self) -> Result<String, CountError> {
        if !is_prime(&self.prime) {
            return Err(CountError::Unsuitable(
                "EC parameters need a subgroup of prime order".into(),
            ));
        }
        export::pem(&self.curve, &self.count.order(), &self.prime, None)
    }
}

/// The curves that a search finds, in the order of their values. It ends after an error.
///
/// Its threads run only inside `next`, so there is nothing to stop when it is dropped.
pub struct Search<'a> {
    job: Job<'a>,
    family: Family,
    goal: Goal,
    /// The number of values.
    total: u64,
    /// If the first `give_up.after` values give no curve, none will, and the search ends. It is dropped once a curve
    /// is found.
    give_up: Option<GiveUp>,
    frontier: Frontier,
    /// An error has been returned, so no more values are tried.
    failed: bool,
}

/// How far the search has come. All its numbers are indices of values.
#[derive(Default)]
struct Frontier {
    /// Every value before this one has been passed over or returned.
    settled: u64,
    /// The next value for a thread to take.
    started: u64,
    /// The finished values from `settled` on: each with its curve, or `None` if it has missed the goal.
    ahead: BTreeMap<u64, Option<Found>>,
}

impl<'a> Job<'a> {
    /// Tries the values in turn, on all the job's threads. The count of a candidate is abandoned as soon as its
    /// order modulo one small prime rules it out.
    ///
    /// ```
    /// use schoof::{Counter, Curve, Family, Goal};
    ///
    /// let family = Family::from_fn(|b| Curve::new(1_000_003, -3, b.clone()).ok());
    /// let counter = Counter::new();
    /// let mut search = counter.job(&Default::default()).search(&family, &Goal::default())?;
    /// let found = search.next().unwrap()?;
    /// assert_eq!(found.count.order(), found.prime);
    /// # Ok::<(), schoof::CountError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the step, a cofactor or the divisor is 0, or there are both a cofactor and a divisor.
    pub fn search(&self, family: &Family, goal: &Goal) -> Result<Search<'a>, CountError> {
        if goal.step.is_zero() {
            return Err(CountError::Unsuitable("the step must be positive".into()));
        }
        // `factors` gives the cofactor or the divisor that is asked of the curve, and any that is asked of its twist.
        if goal.factors().any(|(_, cofactor)| cofactor.is_zero()) {
            return Err(CountError::Unsuitable("a cofactor or a divisor must be positive".into()));
        }
        if goal.divisor.is_some() && (!goal.cofactor.is_one() || goal.twist_cofactor.is_some()) {
            return Err(CountError::Unsuitable("give a cofactor or a divisor, not both".into()));
        }
        let total = number_of_values(family, goal);
        // Giving up matters only if it cuts the range short. A search that is hopeless from the start says so even
        // if its range is empty.
        let comes_before_the_end = |give_up: &GiveUp| give_up.after < total || give_up.after == 0;
        Ok(Search {
            job: *self,
            total,
            give_up: prospects::give_up(family, goal).filter(comes_before_the_end),
            family: family.clone(),
            goal: goal.clone(),
            frontier: Frontier::default(),
            failed: false,
        })
    }
}

/// The number of values in the goal's range, or `u64::MAX` if it has more or has no end.
fn number_of_values(family: &Family, goal: &Goal) -> u64 {
    // The family's curves repeat after `period` values, if it has one. So by default the last value is period − 1, or,
    // if the values start beyond that, they go through one whole period.
    let default_last = family.shape.period.clone().map(|period| {
        let period = BigInt::from(period);
        if goal.from < period { period - 1 } else { &goal.from + period - 1 }
    });
    let Some(last) = goal.to.clone().or(default_last) else { return u64::MAX };
    let count: BigInt = (last - &goal.from).div_floor(&goal.step.clone().into()) + 1;
    if count.is_negative() { 0 } else { count.to_u64().unwrap_or(u64::MAX) }
}

impl Search<'_> {
    /// The number of values in the goal's range, or `u64::MAX` if it has more.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// Why no value would give a curve, if the search has ended early for that reason.
    pub fn impossibility(&self) -> Option<Impossibility> {
        let reached = |give_up: &GiveUp| give_up.after <= self.frontier.settled;
        self.give_up.filter(reached).map(|give_up| give_up.reason)
    }

    /// Tries the value with this index. `None` if it gives no curve, or one that misses the goal.
    fn candidate(&self, index: u64, job: &Job<'_>) -> Result<Option<Found>, CountError> {
        job.check()?;
        let value = self.goal.value(index);
        let Some(curve) = self.family.member(&value)? else { return Ok(None) };
        // `screen` returns the count only if the curve meets the goal.
        let count = self.goal.screen(&curve, job)?;
        Ok(count.map(|count| Found {
            prime: count.order() / self.goal.factor(),
            value,
            curve,
            count,
        }))
    }

    /// Moves `settled` past the finished values that gave nothing, and reports the progress. Returns whether the
    /// value that it stops at has given a curve.
    fn advance(&self, frontier: &mut Frontier) -> bool {
        while let Some(None) = frontier.ahead.get(&frontier.settled) {
            frontier.ahead.remove(&frontier.settled);
            frontier.settled += 1;
        }
        self.job.observer.searched(frontier.settled, &self.goal.value(frontier.settled));
        frontier.ahead.contains_key(&frontier.settled)
    }

    /// Works until the next curve in order is known, or no value is left. Candidates that are under
    /// way at that moment are dropped, and taken again by the next call.
    fn run(&self, frontier: &Mutex<Frontier>) -> Result<(), CountError> {
        let end = self.give_up.map_or(self.total, |give_up| give_up.after);
        let pause = Pause { asked: false.into(), outer: self.job.observer };
        // Each thread counts its own candidate alone. A count returns `Stopped` once `pause.asked` is set.
        let job = Job { threads: 1, observer: &pause, checkpoint: None, ..self.job };
        parallel::on_threads(self.job.threads, &|| {
            loop {
                let mut state = lock(frontier);
                // An earlier call may have finished some of these values, and left them in `ahead`.
                let Some(index) = (state.started..end).find(|i| !state.ahead.contains_key(i))
                else {
                    return Ok(());
                };
                state.started = index + 1;
                drop(state);
                match self.candidate(index, &job) {
                    Ok(outcome) => {
                        let mut state = lock(frontier);
                        state.ahead.insert(index, outcome);
                        let next_curve_is_known = self.advance(&mut state);
                        pause.asked.fetch_or(next_curve_is_known, Relaxed);
                    }
                    Err(CountError::Stopped) if pause.asked.load(Relaxed) => return Ok(()),
                    Err(error) => {
                        pause.asked.store(true, Relaxed);
                        return Err(error);
                    }
                }
            }
        })
    }
}

impl Iterator for Search<'_> {
    type Item = Result<Found, CountError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut frontier = std::mem::take(&mut self.frontier);
        let needs_no_work = self.advance(&mut frontier) || self.failed;
        // Values that the last call started and did not finish are taken again.
        frontier.started = frontier.settled;
        let frontier = Mutex::new(frontier);
        let outcome = if needs_no_work { Ok(()) } else { self.run(&frontier) };
        self.frontier = std::mem::take(&mut lock(&frontier));
        let found = self.frontier.ahead.remove(&self.frontier.settled).flatten();
        // A curve that is next in order is returned even if a thread failed on a later value. That error is dropped,
        // and the value is tried again by a later call.
        if found.is_some() {
            self.frontier.settled += 1;
            self.give_up = None;
            return found.map(Ok);
        }
        self.failed |= outcome.is_err();
        outcome.err().map(Err)
    }
}

impl std::fmt::Debug for Search<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Search").field("goal", &self.goal).finish_non_exhaustive()
    }
}

/// The observer of the threads. It stops them all once the next curve is known or one has failed, and also when the
/// caller's observer, `outer`, says so.
struct Pause<'a> {
    asked: AtomicBool,
    outer: &'a dyn Observer,
}

impl Observer for Pause<'_> {
    fn should_stop(&self) -> bool {
        self.asked.load(Relaxed) || self.outer.should_stop()
    }
}
