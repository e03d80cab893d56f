//! Shares the primes of Schoof's algorithm among threads, reports their progress, and claims their memory.
//!
//! The result for one prime l is a *row*, which holds the trace mod l. Finding it takes arithmetic modulo the
//! division polynomial ψ_l, whose degree of about l²/2 sets both the time and the memory.

use super::steps;
use crate::count::task::{Need, Task};
use crate::count::{CountError, Job, Residue};
use crate::field::{Field, Size};
use crate::memory::Needed;
use crate::ntt::coefficient_bytes;
use crate::parallel::{self, lock};
use std::sync::Mutex;
use std::time::Instant;

/// The most bits that the coefficients of ψ_l may take in all. A larger l is refused.
const MAX_DIVISION_BITS: u64 = 1 << 28;

/// The work for l holds about this many polynomials at a time, each as long as ψ_l.
const WORKING_COPIES: u64 = 70;

/// The row of each prime, ordered by l. It comes from the job's checkpoint if that has it, and otherwise from `find`.
/// The primes must be in increasing order.
pub(super) fn for_each_prime<F: Field>(
    task: &Task<'_, F>,
    mut primes: Vec<u64>,
    find: impl Fn(u64) -> Result<Residue, CountError> + Sync,
) -> Result<Vec<Residue>, CountError> {
    /// With no larger prime than this, a thread takes longer to start than to help.
    const SERIAL_PRIME: u64 = 7;
    let size = task.f.size();
    let largest = primes.iter().copied().filter(|&l| l != size.small_p()).max().unwrap_or(2);
    let threads = if primes.iter().all(|&l| l <= SERIAL_PRIME) { 1 } else { task.job.threads };
    let (_memory, threads) = claim_memory(size, largest, &primes, &Job { threads, ..*task.job })?;
    if threads > 1 {
        // With the largest first, no thread is left alone with a long prime at the end.
        primes.reverse();
    }
    let total_work: f64 = primes.iter().copied().map(relative_work).sum();
    // A stored row has no steps, so it is of no use to a job that wants them.
    let stored = if task.job.keeps_steps { Vec::new() } else { task.stored_rows() };
    let rows = Mutex::new(Vec::<Residue>::new());
    parallel::for_each::<CountError>(threads, primes.len(), &|i| {
        let l = primes[i];
        let row = match exact_row(&stored, l) {
            Some(row) => row,
            None => {
                let start = Instant::now();
                let row = find(l)?;
                Residue { time: start.elapsed(), ..row }
            }
        };
        let mut rows = lock(&rows);
        task.publish(&row)?;
        rows.push(row);
        let settled_bits = rows.iter().map(|row| (row.l as f64).log2()).sum();
        let work_done: f64 = rows.iter().map(|row| relative_work(row.l)).sum();
        task.report(settled_bits, work_done / total_work);
        Ok(())
    })?;
    Ok(Residue::by_prime(&lock(&rows)))
}

/// The time that l takes, up to a constant factor. It grows a little faster than the degree of ψ_l.
fn relative_work(l: u64) -> f64 {
    (l as f64).powf(2.3)
}

/// The row of l among `stored`, if it has just one candidate. A row modulo a power of l is reduced to one mod l.
fn exact_row(stored: &[Residue], l: u64) -> Option<Residue> {
    let row = stored.iter().find(|row| row.l == l)?;
    let t = row.exact()?;
    Some(Residue { modulus: l, candidates: vec![t % l], ..row.clone() })
}

/// Claims the memory for the prime l. Returns the claim, and how many of the job's threads it covers.
///
/// If the job keeps its steps, the claim also covers those of `all_primes`, which are l and the job's other primes.
///
/// An l whose division polynomial is too large to work with is refused.
pub(in crate::count) fn claim_memory(
    size: &Size,
    l: u64,
    all_primes: &[u64],
    job: &Job<'_>,
) -> Result<(Needed, usize), CountError> {
    // In characteristic 2 a coordinate takes one bit. Otherwise it takes at least a word.
    let element_bits = match size.small_p() {
        2 => size.q.bits(),
        _ => size.degree as u64 * size.p.bits().max(64),
    };
    let division_bits = l * l / 2 * element_bits.max(64);
    if division_bits > MAX_DIVISION_BITS && l != size.small_p() {
        return Err(CountError::Unsuitable(format!(
            "Schoof's algorithm would need many gigabytes for l = {l} over this field: use --algorithm sea"
        )));
    }
    // For l = p the work is on a power of the curve's cubic, which is much shorter than ψ_l.
    let degree = if l == size.small_p() { l } else { l * l / 2 };
    // A coefficient counts with its size in a transform, plus half of its plain size.
    let bytes_per_coefficient = coefficient_bytes(&size.p, size.degree) + element_bits / 8 / 2;
    let each_thread = WORKING_COPIES * degree * bytes_per_coefficient;
    if job.keeps_steps {
        let shared = steps::bytes(size, all_primes);
        return Need { shared, each_thread }.claim(job, "Schoof's algorithm with its steps");
    }
    Need { shared: 0, each_thread }.claim(job, format_args!("Schoof's algorithm for l = {l}"))
}
