//! Running a count by SEA: its threads, its checkpoint and its progress.
//!
//! A count gathers rows, each of which says what the trace can be modulo one prime l. Then it
//! searches among the traces that the rows allow. All threads share one [`Planner`], which chooses
//! the steps, and one [`Worker`], which carries them out. The planner is behind a lock, and no
//! thread holds that lock while it works on a step.

use super::budget;
use super::planner::{Effort, Next, Planner, Standing};
use super::step::{Outcome, Step};
use super::worker::{Examine, Worker};
use crate::count::task::Task;
use crate::count::{CountError, Job, Residue};
use crate::field::Field;
use crate::ntt::keeping_levels;
use crate::parallel::{self, lock};
use num_bigint::BigInt;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Up to this size a whole count takes about as long as starting a thread. So it runs on one
/// thread, and its steps report no progress.
const SERIAL_BITS: u64 = 80;

/// The final search. It is given the rows, and a function to which it reports the share of its work
/// that is done. It returns the trace, or `None` if it cannot decide.
type Search<'a> =
    &'a mut dyn FnMut(&[Residue], &(dyn Fn(f64) + Sync)) -> Result<Option<BigInt>, CountError>;

/// Gathers rows for as long as they cost less than they save the search, and then searches. If the
/// search cannot decide, both are repeated. Returns the trace, and the rows ordered by l.
pub(super) fn run<F: Field>(
    task: &Task<'_, F>,
    effort: Effort,
    examine: Examine<F>,
    search: Search<'_>,
) -> Result<(BigInt, Vec<Residue>), CountError> {
    let (_memory, threads_that_fit) = budget::claim_for_count(task.f.size(), task.job)?;
    let job = Job { threads: threads_that_fit, ..*task.job };
    let task_for_steps = &Task { job: &job, curve: task.curve.clone(), ..*task };
    let worker = Worker::new(task_for_steps, examine);
    let planner = resumed_planner(task, effort);
    for stored_row in planner.residues() {
        task.job.observer.residue(stored_row);
    }
    let planner = Mutex::new(planner);
    loop {
        gather_rows(task_for_steps, &worker, &planner)?;
        let mut planner = lock(&planner);
        let Standing { settled_bits, share_done } = planner.standing();
        let report = |share_of_search: f64| {
            task.report(settled_bits, share_done + (1.0 - share_done) * share_of_search);
        };
        if let Some(trace) = search(planner.residues(), &report)? {
            return Ok((trace, Residue::by_prime(planner.residues())));
        }
        planner.insist();
    }
}

/// The primes whose modular equations a count will probably still need, the largest first.
pub(in crate::count) fn plan<F: Field>(task: &Task<'_, F>, effort: Effort) -> Vec<u64> {
    resumed_planner(task, effort).expected_primes().into_iter().rev().collect()
}

/// A planner that starts from the rows of the checkpoint, if there is one.
fn resumed_planner<'a, F: Field>(task: &Task<'a, F>, effort: Effort) -> Planner<'a> {
    let mut planner = Planner::new(task.f.size(), effort, task.job.purpose);
    for row in task.stored_rows() {
        planner.resume(row);
    }
    planner
}

/// Each thread takes the planner's best step, until none is worth taking and none is under way.
fn gather_rows<F: Field>(
    task: &Task<'_, F>,
    worker: &Worker<'_, F>,
    shared_planner: &Mutex<Planner<'_>>,
) -> Result<(), CountError> {
    let is_small = task.q().bits() <= SERIAL_BITS;
    let threads = if is_small { 1 } else { task.job.threads };
    let step_ended = Condvar::new();
    let take_steps = || {
        let mut planner = lock(shared_planner);
        loop {
            let step = match planner.next() {
                Next::Take(step) => step,
                Next::Wait => {
                    planner = step_ended.wait(planner).unwrap_or_else(PoisonError::into_inner);
                    continue;
                }
                Next::Finish => return Ok(()),
            };
            drop(planner);
            let start = Instant::now();
            let outcome = worker.take(step);
            planner = lock(shared_planner);
            // The waiting threads need the lock to go on, so they will see what is recorded below.
            if threads > 1 {
                step_ended.notify_all();
            }
            if let Err(error) = record(task, &mut planner, step, outcome, start.elapsed()) {
                planner.abandon();
                return Err(error);
            }
            if !is_small {
                let Standing { settled_bits, share_done } = planner.standing();
                task.report(settled_bits, share_done);
            }
        }
    };
    // Within `keeping_levels`, a thread reuses the buffers for its powers of polynomials from one step to the next.
    parallel::on_threads(threads, &|| keeping_levels(take_steps))
}

/// Gives a step's outcome to the planner, and a new row to the checkpoint and the observer.
fn record<F: Field>(
    task: &Task<'_, F>,
    planner: &mut Planner<'_>,
    step: Step,
    outcome: Result<Outcome, CountError>,
    time: Duration,
) -> Result<(), CountError> {
    match planner.record(step, outcome?, time) {
        Some(new_row) => task.publish(new_row),
        None => Ok(()),
    }
}
