//! The Schoof–Elkies–Atkin algorithm (Schoof, "Counting points on elliptic curves over finite
//! fields", 1995), with modular equations that are built when needed. See `docs/sea.md`.

mod atkin;
mod cycle;
mod eigenvalue;
mod equation;
mod eta;
mod isogeny;
mod jet;
mod planner;
mod steps;
mod tables;
#[cfg(test)]
mod tests;

pub(super) use planner::{Effort, cost};
pub(super) use steps::residue;

use super::task::{Task, require_memory};
use super::witness::Witnesses;
use super::{CountError, Job, Route, Trace, finish};
use crate::field::{Field, Size};
use crate::parallel::{self, lock};
use planner::{Next, Planner};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;
use steps::Steps;

/// Refuses an l whose modular equation cannot be built in the memory that there is.
pub(super) fn check_memory(size: &Size, l: u64) -> Result<(), CountError> {
    let reach = tables::reach_for(size, l);
    require_memory(
        eta::EtaRows::bytes(&size.p, reach),
        format_args!("the modular equation for l = {l}"),
    )
}

/// Refuses a count that would run out of memory before it runs out of time.
fn check_whole_count(size: &Size, deadline: Option<Instant>) -> Result<(), CountError> {
    /// Below this size a count takes less memory than any machine has.
    const SMALL_BITS: u64 = 512;
    /// A count that may take only this share of its time stays far from its peak.
    const BRIEF: f64 = 1e-3;
    let is_brief = |deadline: Instant| {
        deadline.saturating_duration_since(Instant::now()).as_secs_f64() < BRIEF * cost(size) / 1e6
    };
    if size.q.bits() <= SMALL_BITS || deadline.is_some_and(is_brief) {
        return Ok(());
    }
    let reach = tables::reach_for(size, planner::last_prime(size));
    require_memory(
        eta::EtaRows::bytes(&size.p, reach),
        format_args!("a count over {} bits", size.q.bits()),
    )
}

/// Gathers residues for as long as they are cheaper than the search that they shorten, then searches.
pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    effort: Effort,
) -> Result<Trace, CountError> {
    check_whole_count(task.f.size(), task.job.deadline)?;
    let planner = Mutex::new(Planner::new(task.f.size(), effort, task.job.purpose));
    let sharers = AtomicUsize::new(task.job.threads);
    let job = Job { sharers: Some(&sharers), ..*task.job };
    let task = &Task { job: &job, curve: task.curve.clone(), ..*task };
    let steps = Steps::new(task);
    loop {
        gather(task, &steps, &planner, &sharers)?;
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

/// Each thread takes the planner's best step, until none is worth taking and none is under way.
fn gather<F: Field>(
    task: &Task<'_, F>,
    steps: &Steps<'_, F>,
    planner: &Mutex<Planner<'_>>,
    sharers: &AtomicUsize,
) -> Result<(), CountError> {
    /// Below this size a whole count takes about as long as starting a thread.
    const SERIAL_BITS: u64 = 80;
    let threads = if task.q().bits() <= SERIAL_BITS { 1 } else { task.job.threads };
    let changed = Condvar::new();
    parallel::on_threads(threads, &|| {
        let mut plan = lock(planner);
        loop {
            let next = plan.next();
            // Threads that find no step of their own are lent to the steps under way.
            sharers.store(
                if matches!(next, Next::Take(_)) { threads } else { plan.under_way() },
                Relaxed,
            );
            let step = match next {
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
            let outcome = outcome.inspect_err(|_| plan.abandon())?;
            if let Some(residue) = plan.record(step, outcome, start.elapsed()) {
                task.job.observer.residue(residue);
            }
            if task.q().bits() > SERIAL_BITS {
                let (settled, fraction) = plan.progress();
                task.report(settled, fraction);
            }
        }
    })
}
