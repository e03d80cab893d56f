//! Match and sort: finding the trace t among the values that its residues modulo small primes leave open.
//!
//! The true trace has (q + 1 − t)P = 0 for every point P. Baby steps and giant steps test N candidates against one
//! point in about √(2N) additions. With no residues at all this is Shanks's algorithm.
//!
//! The search runs to its end, and lists *every* trace that the point allows. A point of small order allows too many, so
//! the points come from the curve and its twist in turn: by Mestre's theorem, one of the two has points of large order.
//!
//! [`layout`] arranges the candidates, [`search`] takes the steps, and [`table`] holds the baby steps.

mod digits;
mod layout;
mod search;
mod table;
#[cfg(test)]
mod tests;

pub(super) use layout::{Outlook, most_baby_steps};

use super::task::Task;
use super::witness::{Side, Witnesses};
use super::{CountError, Residue};
use crate::field::Field;
use crate::memory::Needed;
use layout::Layout;
use num_bigint::BigInt;
use search::{Halt, Search};

/// This many points of the curve, and as many of its twist, are tried before the search gives up.
const ROUNDS: usize = 16;

/// The trace, or `None` if all the points tried had too small an order. `progress` is told what fraction of a search is done.
pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    residues: &[Residue],
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Option<BigInt>, CountError> {
    match candidates(task, witnesses, residues, progress)? {
        Some(candidates) => witnesses.sole_survivor(candidates).map(Some),
        None => Ok(None),
    }
}

/// All the traces that one point and the residues allow, or `None` if all the points tried had too small an order.
pub(super) fn candidates<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    residues: &[Residue],
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Option<Vec<BigInt>>, CountError> {
    let layout = Layout::new(task.q(), residues);
    let (_memory, threads) = claim_for_lists(task, &layout, residues)?;
    for side in Side::alternating(ROUNDS) {
        let point = witnesses.point(side);
        let search =
            Search { task, group: witnesses.group(side), layout: &layout, threads, progress };
        match search.offsets(side, &point) {
            Ok(offsets) => {
                // The layout may have left some Atkin primes out, so each trace is tested against all the residues.
                let is_allowed = |t: &BigInt| residues.iter().all(|row| row.allows(t));
                let candidates = offsets.into_iter().map(|s| layout.trace(s)).filter(is_allowed);
                return Ok(Some(candidates.collect()));
            }
            Err(Halt::SmallOrder) => {}
            Err(Halt::Cancelled) => return Err(CountError::Stopped),
        }
    }
    Ok(None)
}

/// Claims the memory that a search needs beside its table. Also returns how many threads fit.
///
/// Short lists need no claim. Nor does a search that has residues: they keep its lists short, and the count that found
/// them has a claim of its own.
fn claim_for_lists<F: Field>(
    task: &Task<'_, F>,
    layout: &Layout,
    residues: &[Residue],
) -> Result<(Option<Needed>, usize), CountError> {
    const SHORT_BYTES: u64 = 1 << 19;
    let need = search::need(task.f, layout);
    if need.shared <= SHORT_BYTES || !residues.is_empty() {
        return Ok((None, task.job.threads));
    }
    let (claim, threads) =
        need.claim(task.job, "beside the table of baby steps, the giant steps")?;
    Ok((Some(claim), threads))
}
