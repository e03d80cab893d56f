//! The trace modulo chosen primes, without the whole count.

use super::driver::{self, TEXTBOOK_BITS};
use super::hasse_invariant::trace_mod_p;
use super::job::WithoutRows;
use super::task::Task;
use super::{Algorithm, CountError, Job, Method, Purpose, Residue, schoof, sea};
use crate::curve::Curve;
use crate::field::{Field, with_field};
use crate::integer::is_prime;
use std::time::Instant;

/// The largest l that may be asked for, unless the field has more bits than that.
const MAX_ELL: u64 = 2000;

/// Up to this size a whole count takes a millisecond or so, and is what the rows are checked against.
const COUNTED_BITS: u64 = 96;

impl Job<'_> {
    /// The trace mod each of `primes`, over the field that the coefficients lie in, ordered by l.
    ///
    /// Each residue is exact, except that [`Algorithm::Sea`] gives the candidates of an Atkin prime.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let rows = counter.job(&Default::default()).residues(&"P-256".parse()?, &[5])?;
    /// assert_eq!(rows[0].exact(), Some(3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a number is no prime up to 2000 or up to the bits of the field, and as for [`Job::count`].
    pub fn residues(&self, curve: &Curve, primes: &[u64]) -> Result<Vec<Residue>, CountError> {
        self.check_checkpoint(curve)?;
        let (mut primes, mut threads, limit) =
            (primes.to_vec(), self.threads, MAX_ELL.max(curve.base_q().bits()));
        primes.sort_unstable();
        primes.dedup();
        for &l in &primes {
            let fault = match self.algorithm {
                _ if !is_prime(&l.into()) => "it is not prime",
                _ if l > limit => &format!("it is too large (the limit is {limit})"),
                Algorithm::Schoof => {
                    schoof::check_memory(curve.field.size(), l)?;
                    continue;
                }
                Algorithm::Auto | Algorithm::Sea => {
                    threads = sea::threads_for_prime(curve.field.size(), l, threads)?;
                    continue;
                }
                _ => "only schoof and sea work prime by prime",
            };
            return Err(CountError::Unsuitable(format!("cannot find t mod {l}: {fault}")));
        }
        let job = Job {
            threads,
            purpose: Purpose::Rows { last: primes.last().copied().unwrap_or(0) },
            ..*self
        };
        with_field!(&*curve.field, f => checked_rows(&Task::of(f, curve, &job), &primes))
    }
}

/// Over a small field each row is checked against a whole count. Over a large one it is found a
/// second time, from the quadratic twist, whose trace is the opposite one. But a row for a
/// checkpoint is left to the count that will use it.
fn checked_rows<F: Field>(task: &Task<'_, F>, primes: &[u64]) -> Result<Vec<Residue>, CountError> {
    let (observer, stored) = (WithoutRows(task.job.observer), task.stored_rows());
    let quiet = Job {
        purpose: if task.q().bits() <= COUNTED_BITS { Purpose::Order } else { task.job.purpose },
        ..task.job.aside(&observer)
    };
    let twist = Task::new(task.f, &task.curve.twist(task.f, &mut task.rng(0)), &quiet, task.seed);
    let twist_trace = (task.q().bits() <= COUNTED_BITS)
        .then(|| driver::trace(&twist, Algorithm::Auto))
        .transpose()?;
    let checked = |&l: &u64| {
        let is_enough = |row: &&Residue| {
            row.l == l
                && row.modulus == l
                && (row.exact().is_some() || task.job.algorithm == Algorithm::Sea)
        };
        if let Some(row) = stored.iter().find(is_enough) {
            task.job.observer.residue(row);
            return Ok(row.clone());
        }
        let start = Instant::now();
        let row = residue(task, l)?;
        let row = Residue { time: start.elapsed(), ..row };
        let agrees = match &twist_trace {
            Some(trace) => row.allows(&-&trace.value),
            None if task.job.checkpoint.is_some() => true,
            None => {
                let opposites = residue(&twist, l)?.candidates;
                opposites.len() == row.candidates.len()
                    && opposites.iter().all(|t| row.candidates.contains(&((l - t) % l)))
            }
        };
        if !agrees {
            return Err(CountError::SelfCheck("a residue does not match that of the twist"));
        }
        task.publish(&row).map(|()| row)
    };
    primes.iter().map(checked).collect()
}

fn residue<F: Field>(task: &Task<'_, F>, l: u64) -> Result<Residue, CountError> {
    if l > 2 && l == task.f.size().small_p() {
        // The polynomial is the cubic to the power (p − 1)/2.
        return Ok(Residue::new(l, vec![trace_mod_p(task)], Method::Hasse, 3 * (l as usize / 2)));
    }
    let (algorithm, textbook) = (task.job.algorithm, task.q().bits() <= TEXTBOOK_BITS && l < 100);
    if (algorithm == Algorithm::Sea || algorithm == Algorithm::Auto && !textbook)
        && let Some(row) = sea::residue(task, l)?
        && (row.exact().is_some() || algorithm == Algorithm::Sea)
    {
        return Ok(row);
    }
    schoof::check_memory(task.f.size(), l)?;
    schoof::trace_mod(task, l)
}
