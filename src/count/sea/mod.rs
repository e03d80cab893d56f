//! The Schoof–Elkies–Atkin algorithm (Schoof, "Counting points on elliptic curves over finite
//! fields", 1995), with modular equations that are built when needed. See `docs/sea.md`.

mod atkin;
mod budget;
mod classes;
mod cycle;
mod eigenvalue;
mod equation;
mod eta;
pub(super) mod eta_exact;
mod isogeny;
mod jet;
mod planner;
mod relations;
#[cfg(test)]
mod relations_tests;
mod steps;
mod tables;
#[cfg(test)]
mod tests;

pub(super) use budget::{rows_fit, threads_for_prime};
pub(super) use planner::{Effort, cost};
pub(super) use steps::residue;

use super::task::Task;
use super::witness::Witnesses;
use super::{CountError, Job, Route, Trace, finish};
use crate::field::Field;
use crate::parallel::{self, lock};
use planner::{Next, Planner};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;
use steps::Steps;

/// Gathers residues for as long as they are cheaper than the search that they shorten, then searches.
pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    effort: Effort,
) -> Result<Trace, CountError> {
    let job = Job { threads: budget::threads_for_count(task.f.size(), task.job)?, ..*task.job };
    let sharing = &Task { job: &job, curve: task.curve.clone(), ..*task };
    let (steps, planner) = (Steps::new(sharing), Mutex::new(resumed(task, effort)));
    lock(&planner).residues().iter().for_each(|row| task.job.observer.residue(row));
    loop {
        gather(sharing, &steps, &planner)?;
        let mut planner = lock(&planner);
        let (settled, before) = planner.progress();
        let progress = |fraction: f64| task.report(settled, before + (1.0 - before) * fraction);
        if let Some(value) = finish::trace(task, witnesses, planner.residues(), &progress)? {
            let mut residues = planner.residues().to_vec();
            residues.sort_by_key(|row| row.l);
            let route = if residues.is_empty() { Route::Bsgs } else { Route::Sea };
            return Ok(Trace { value, route, residues });
        }
        planner.insist();
    }
}

/// The primes whose modular equations a count will probably still need, the largest first.
pub(super) fn plan<F: Field>(task: &Task<'_, F>, effort: Effort) -> Vec<u64> {
    resumed(task, effort).expected_primes().into_iter().rev().collect()
}

/// A planner that starts from the rows of the checkpoint.
fn resumed<'a, F: Field>(task: &Task<'a, F>, effort: Effort) -> Planner<'a> {
    let mut planner = Planner::new(task.f.size(), effort, task.job.purpose);
    for row in task.stored_rows() {
        planner.resume(steps::follow_ups(task.f.size(), &row), row);
    }
    planner
}

/// Each thread takes the planner's best step, until none is worth taking and none is under way.
fn gather<F: Field>(
    task: &Task<'_, F>,
    steps: &Steps<'_, F>,
    planner: &Mutex<Planner<'_>>,
) -> Result<(), CountError> {
    /// Below this size a whole count takes about as long as starting a thread.
    const SERIAL_BITS: u64 = 80;
    let threads = if task.q().bits() <= SERIAL_BITS { 1 } else { task.job.threads };
    let changed = Condvar::new();
    parallel::on_threads(threads, &|| {
        let mut plan = lock(planner);
        loop {
            let step = match plan.next() {
                Next::Take(step) => step,
                Next::Wait => {
                    plan = changed.wait(plan).unwrap_or_else(PoisonError::into_inner);
                    continue;
                }
                Next::Finish => return Ok(()),
            };
            drop(plan);
            let start = Instant::now();
            let outcome = steps.take(step);
            plan = lock(planner);
            if threads > 1 {
                changed.notify_all();
            }
            let recorded = outcome.and_then(|outcome| {
                plan.record(step, outcome, start.elapsed()).map_or(Ok(()), |row| task.publish(row))
            });
            recorded.inspect_err(|_| plan.abandon())?;
            if task.q().bits() > SERIAL_BITS {
                let (settled, fraction) = plan.progress();
                task.report(settled, fraction);
            }
        }
    })
}
