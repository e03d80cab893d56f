//! The trace of Frobenius t modulo primes l that the caller chooses, without a whole count.
//!
//! The answer for one prime is a *row*, a [`Residue`]. In a whole count a false row is caught at the end, when no order
//! fits it. Here the rows are the end, so each one is checked in a second way.

use super::driver::{self, TEXTBOOK_BITS};
use super::hasse_invariant::{trace_mod_p, trace_mod_p_by_recurrence};
use super::job::WithoutRows;
use super::task::Task;
use super::{Algorithm, CountError, Job, Method, Purpose, Residue, schoof, sea};
use crate::curve::Curve;
use crate::field::{Field, with_field};
use crate::integer::is_prime;
use crate::poly::{Composer, Quotient};
use num_bigint::BigInt;
use std::time::Instant;

/// The largest l that may be asked for, unless the field has more bits than that.
const MAX_ELL: u64 = 2000;

/// Up to this many bits of q, a whole count takes a millisecond or so, and the rows are checked against it.
const COUNTED_BITS: u64 = 96;

/// On a field of up to [`TEXTBOOK_BITS`], [`Algorithm::Auto`] takes Schoof's algorithm for the primes below this bound.
const TEXTBOOK_ELL: u64 = 100;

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
    /// If one of the numbers is not prime, or exceeds both 2000 and the bits of the field. Also as for [`Job::count`].
    pub fn residues(&self, curve: &Curve, primes: &[u64]) -> Result<Vec<Residue>, CountError> {
        self.check_checkpoint(curve)?;
        let size = curve.field.size();
        let mut primes = primes.to_vec();
        primes.sort_unstable();
        primes.dedup();
        for &l in &primes {
            let refusal =
                |fault: String| CountError::Unsuitable(format!("cannot find t mod {l}: {fault}"));
            check_ell(curve, l).map_err(refusal)?;
            // Each claim is dropped at once. It serves to refuse a prime that does not fit before any work is done.
            match self.algorithm {
                Algorithm::Schoof => drop(schoof::claim_memory(size, l, &primes, self)?),
                Algorithm::Auto | Algorithm::Sea => drop(sea::claim_for_prime(size, l, self)?),
                _ => return Err(refusal("only schoof and sea work prime by prime".into())),
            }
        }
        let last = primes.last().copied().unwrap_or(0);
        let job = Job { purpose: Purpose::Rows { last }, ..*self };
        with_field!(&*curve.field, f => checked_rows(&Task::of(f, curve, &job), &primes))
    }
}

/// Checks that l is a prime that may be asked for. The error says what is wrong with it.
pub(crate) fn check_ell(curve: &Curve, l: u64) -> Result<(), String> {
    let limit = MAX_ELL.max(curve.base_q().bits());
    if !is_prime(&l.into()) {
        Err("it is not prime".into())
    } else if l > limit {
        Err(format!("it is too large (the limit is {limit})"))
    } else {
        Ok(())
    }
}

/// Finds, checks and publishes the row of each prime. Each is found afresh, whatever the checkpoint holds.
fn checked_rows<F: Field>(task: &Task<'_, F>, primes: &[u64]) -> Result<Vec<Residue>, CountError> {
    let whole_trace = trace_if_quick(task)?;
    let mut rows = Vec::new();
    for &l in primes {
        let start = Instant::now();
        let mut row = residue(task, l, primes)?;
        row.time = start.elapsed();
        let agrees = match &whole_trace {
            Some(t) => row.allows(t),
            None if l == 2 => row.exact() == Some(trace_mod_2_by_composition(task)?),
            None if row.method == Method::Hasse => {
                row.exact() == Some(trace_mod_p_by_recurrence(task))
            }
            // For an odd l, the methods of Schoof, Elkies and Atkin check their own rows under `Purpose::Rows`.
            None => true,
        };
        if !agrees {
            return Err(CountError::SelfCheck("a residue differs when it is found in another way"));
        }
        task.publish(&row)?;
        rows.push(row);
    }
    Ok(rows)
}

/// t from a whole count, if the field has at most [`COUNTED_BITS`].
fn trace_if_quick<F: Field>(task: &Task<'_, F>) -> Result<Option<BigInt>, CountError> {
    if task.q().bits() > COUNTED_BITS {
        return Ok(None);
    }
    // The rows of this count were not asked for, so they are kept from the caller's observer and checkpoint.
    let observer = WithoutRows(task.job.observer);
    let job = task.job.aside(&observer);
    let whole_count = Task::new(task.f, &task.curve, &job, task.seed);
    Ok(Some(driver::trace(&whole_count, Algorithm::Auto)?.value))
}

/// t mod 2, by another way than the gcd that Schoof's algorithm takes.
///
/// For odd q, t is even exactly if the curve's cubic has a root in F_q. Frobenius then fixes or swaps the other two
/// roots, so applying it twice is the identity. With no root in F_q, it moves all three in a cycle.
fn trace_mod_2_by_composition<F: Field>(task: &Task<'_, F>) -> Result<u64, CountError> {
    let f = task.f;
    if f.size().small_p() == 2 {
        // Here t is even exactly for the supersingular curves, which are those with j = 0.
        let is_supersingular = f.is_zero(&task.curve.j_invariant(f));
        return Ok(if is_supersingular { 0 } else { 1 });
    }
    let ring = Quotient::new(f, &task.curve.cubic(f), task.job);
    let frobenius = ring.frobenius()?;
    let frobenius_twice = Composer::new(&ring, &frobenius, ring.degree())?.apply(&frobenius)?;
    Ok(if frobenius_twice == ring.x() { 0 } else { 1 })
}

/// The row of l: from the Hasse invariant if l is an odd characteristic, else from SEA if that is wanted and works,
/// else from Schoof's algorithm. `all_primes` are l and the others that were asked for.
fn residue<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    all_primes: &[u64],
) -> Result<Residue, CountError> {
    if l > 2 && l == task.f.size().small_p() {
        // The polynomial is the cubic to the power (p − 1)/2.
        let degree = 3 * (l as usize / 2);
        return Ok(Residue::new(l, vec![trace_mod_p(task)], Method::Hasse, degree));
    }
    let is_textbook = task.q().bits() <= TEXTBOOK_BITS && l < TEXTBOOK_ELL;
    let sea_was_named = task.job.algorithm == Algorithm::Sea;
    let tries_sea = sea_was_named || (task.job.algorithm == Algorithm::Auto && !is_textbook);
    // A row with several candidates will do only for a caller who asked for SEA.
    if tries_sea
        && let Some(row) = sea::residue(task, l)?
        && (row.exact().is_some() || sea_was_named)
    {
        return Ok(row);
    }
    let _memory = schoof::claim_memory(task.f.size(), l, all_primes, task.job)?;
    schoof::trace_mod(task, l)
}
