//! The store of what the modular equations of all curves over one field have in common.
//!
//! For each prime l that is a [`PowerSums`], which is made from coefficients of powers of Dedekind's
//! η. The coefficients come in one of two ways:
//!
//! - From [`EtaRows`], which serve all primes up to their reach. The rows and the power sums are
//!   then kept, so that the next curve over the field pays for neither.
//! - From [`eta_exact`], a few primes at a time, where rows would take too much memory or time.
//!   Then nothing is kept once it has been used.
//!
//! Here a *row* is one even power of η as a series mod p, and the *reach* of the rows is the largest l that they serve.

use super::eta::{EtaRows, rows_fit};
use super::eta_exact::{self, Wanted};
use super::forecast;
use super::power_sums::{PowerSums, places};
use crate::count::{Checkpoint, Job, Purpose};
use crate::field::{Field, Size};
use crate::integer::primes_above;
use crate::parallel::lock;
use crate::watch::Cancelled;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// Rows of this reach take only a few milliseconds.
const CHEAP_REACH: u64 = 64;

/// The store for one size of field. It holds only elements of F_p, and those look the same whichever
/// modulus defines an extension field.
pub(super) struct Tables<E> {
    rows: Mutex<Option<Arc<EtaRows>>>,
    /// Primes l with their power sums.
    power_sums: Mutex<Vec<(u64, Arc<PowerSums<E>>)>>,
    /// Exact coefficients that were computed ahead, by the prime l that they wait for.
    waiting: Mutex<BTreeMap<u64, Vec<u64>>>,
}

impl<E> Default for Tables<E> {
    fn default() -> Self {
        Self { rows: Mutex::default(), power_sums: Mutex::default(), waiting: Mutex::default() }
    }
}

impl<E: Clone> Tables<E> {
    /// The power sums of l, from the store or newly computed.
    pub fn power_sums<F: Field<Elem = E>>(
        &self,
        f: &F,
        l: u64,
        job: &Job<'_>,
    ) -> Result<Arc<PowerSums<E>>, Cancelled> {
        if let Some((_, known)) = lock(&self.power_sums).iter().find(|(prime, _)| *prime == l) {
            return Ok(known.clone());
        }
        let rows = self.rows(f.size(), l, job)?;
        let coefficients = match &rows {
            Some(rows) => rows.coefficients(&places(l as usize), job)?,
            None => self.exact_coefficients(f.size(), l, job)?,
        };
        let sums = Arc::new(PowerSums::new(f, l as usize, &coefficients, job)?);
        // Where there is no room for rows, there is none to keep the power sums either.
        if rows.is_some() {
            lock(&self.power_sums).push((l, sums.clone()));
        }
        Ok(sums)
    }

    /// The coefficients for l from [`eta_exact`]. Those for the next few primes are computed along
    /// with them, and wait for their turn.
    fn exact_coefficients(
        &self,
        size: &Size,
        l: u64,
        job: &Job<'_>,
    ) -> Result<Vec<u64>, Cancelled> {
        let mut waiting = lock(&self.waiting);
        if !waiting.contains_key(&l) {
            // The neighbours of l are computed along with it only up to this prime.
            let last_useful_prime = match job.purpose {
                Purpose::Rows { last } => last,
                // The count has come back to an early prime, and is done with its neighbours.
                _ if waiting.keys().any(|&other| other > 2 * l) => l,
                // A modular equation needs p > l + 1.
                _ => size.small_p() - 2,
            };
            // These are rows in the other sense: the residues of the trace in the checkpoint. Their primes need no equation.
            let stored_rows = job.checkpoint.map(Checkpoint::rows).unwrap_or_default();
            let is_useful = |&other: &u64| {
                other <= last_useful_prime
                    && !waiting.contains_key(&other)
                    && stored_rows.iter().all(|row| row.l != other)
            };
            let group_size = eta_exact::group_size(&size.p, l as usize);
            let neighbours = primes_above(l).take(group_size - 1).filter(is_useful);
            let group: Vec<Wanted> = std::iter::once(l)
                .chain(neighbours)
                .map(|l| Wanted { l: l as usize, places: places(l as usize) })
                .collect();
            let found = eta_exact::coefficients(&size.p, &group, job.threads, job)?;
            waiting.extend(group.iter().map(|wanted| wanted.l as u64).zip(found));
        }
        Ok(waiting.remove(&l).unwrap_or_default())
    }

    /// Rows that reach l. `None` if exact coefficients are the better way.
    fn rows(&self, size: &Size, l: u64, job: &Job<'_>) -> Result<Option<Arc<EtaRows>>, Cancelled> {
        let mut stored = lock(&self.rows);
        if let Some(rows) = &*stored
            && rows.reach as u64 >= l
        {
            return Ok(Some(rows.clone()));
        }
        let reach = match job.purpose {
            Purpose::Rows { last } => reach_for_single_primes(size, last),
            _ => reach_for_count(size, l),
        };
        let Some(reach) = reach else { return Ok(None) };
        let reach = reach.min(size.small_p()) as usize;
        // The old rows are freed before the new ones take their memory.
        *stored = None;
        let rows = Arc::new(EtaRows::new(&size.p, reach, job.threads, job)?);
        *stored = Some(rows.clone());
        Ok(Some(rows))
    }
}

/// The reach of new rows, if only some primes up to `last` are asked for. `None` if rows do not pay.
fn reach_for_single_primes(size: &Size, last: u64) -> Option<u64> {
    // The work on exact coefficients grows with their word primes, and that on rows with the bits
    // of p. Rows win if there is more than one word prime for every 12 bits.
    let word_primes = eta_exact::word_primes(last as usize, last as usize) as u64;
    let rows_are_quicker = last <= CHEAP_REACH || 12 * word_primes > size.p.bits();
    (rows_are_quicker && rows_fit(size, last as usize)).then_some(last)
}

/// The reach of new rows, when a count has come to the prime l. `None` if the rows that the count is
/// expected to need would not fit.
fn reach_for_count(size: &Size, l: u64) -> Option<u64> {
    // A little beyond the prime at which the count is expected to stop.
    let goal = forecast::last_prime(size) * 9 / 8;
    let near = l.max(CHEAP_REACH);
    let reach = if goal > 3 * near {
        // A goal that is far off is approached by doubling, so that the count starts at once.
        2 * near
    } else if goal >= l {
        goal
    } else {
        // The count has outrun its forecast.
        l + l / 4
    };
    rows_fit(size, reach.max(goal) as usize).then_some(reach)
}
