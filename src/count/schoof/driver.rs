//! The primes of Schoof's algorithm, in parallel, and the Chinese remainder theorem.

use super::trace_mod;
use crate::count::report::chinese_remainder;
use crate::count::task::Task;
use crate::count::{CountError, Residue, Route, Trace};
use crate::field::{Field, Size};
use crate::integer::primes;
use crate::parallel::{self, lock};
use num_bigint::BigUint;
use std::sync::Mutex;
use std::time::Instant;

/// 2, 3, 5, … without p, until their product exceeds 4√q.
pub(in crate::count) fn primes_needed(size: &Size) -> Vec<u64> {
    let (mut product, bound) = (BigUint::from(1u8), &size.q << 4);
    let needed = |&l: &u64| {
        let short = product.pow(2) <= bound;
        product *= l;
        short
    };
    primes().filter(|&l| l != size.small_p()).take_while(needed).collect()
}

pub(in crate::count) fn trace<F: Field>(
    task: &Task<'_, F>,
    mut primes: Vec<u64>,
) -> Result<Trace, CountError> {
    /// With no larger prime than this, a thread takes longer to start than to help.
    const SERIAL_PRIME: u64 = 7;
    let threads = if primes.iter().all(|&l| l <= SERIAL_PRIME) { 1 } else { task.job.threads };
    if threads > 1 {
        // With the dearest first, no thread is left alone with a long prime at the end.
        primes.reverse();
    }
    // The time for l goes with the degree of ψ_l, and a little faster.
    let work = |l: u64| (l as f64).powf(2.3);
    let total: f64 = primes.iter().copied().map(work).sum();
    let residues = Mutex::new(Vec::<Residue>::new());
    parallel::for_each::<CountError>(threads, primes.len(), &|i| {
        let start = Instant::now();
        let residue = trace_mod(task, primes[i])?;
        let residue = Residue { time: start.elapsed(), ..residue };
        let mut residues = lock(&residues);
        task.job.observer.residue(&residue);
        residues.push(residue);
        let settled = residues.iter().map(|row| (row.l as f64).log2()).sum();
        task.report(settled, residues.iter().map(|row| work(row.l)).sum::<f64>() / total);
        Ok(())
    })?;
    let mut residues = std::mem::take(&mut *lock(&residues));
    residues.sort_by_key(|row| row.l);
    Ok(Trace { value: chinese_remainder(&residues).centred(), route: Route::Schoof, residues })
}
