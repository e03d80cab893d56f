//! The memory of a count: where its modular equations come from, and how many steps fit at once.

use super::eta::EtaRows;
use super::eta_exact;
use super::planner::last_prime;
use crate::count::task::require_memory;
use crate::count::{CountError, Job};
use crate::field::Size;
use crate::integer::is_prime;
use crate::memory;
use std::time::Instant;

/// Whether eta rows mod p of this reach are worth their memory. Otherwise each l gets exact coefficients.
pub(in crate::count) fn rows_fit(size: &Size, reach: usize) -> bool {
    const PRIME_FIELD_BYTES: u64 = 48 << 20;
    // Over an extension the rows are mod a far smaller number than the exact coefficients are.
    let allowed = if size.degree == 1 { 0 } else { 128 * size.q.bits().pow(2) };
    EtaRows::bytes(&size.p, reach) <= allowed.max(PRIME_FIELD_BYTES)
}

/// What all the steps share, and what each thread takes, for primes up to l.
fn bytes(size: &Size, l: u64) -> [u64; 2] {
    /// The levels of a power, and the table of a composition.
    const POWERS: u64 = 96 << 20;
    let element = if size.degree == 1 && size.p.bits() > 1024 {
        520
    } else {
        size.degree as u64 * size.p.bits().next_multiple_of(64) / 8 + 72
    };
    let step =
        l * l / 24 * (element + size.p.bits() / 4) + POWERS.min(l * size.q.bits().pow(2) / 2);
    match rows_fit(size, l as usize) {
        true => [EtaRows::bytes(&size.p, l as usize), step],
        false => [
            eta_exact::group_size(&size.p, l as usize) as u64
                * eta_exact::prime_bytes(&size.p, l as usize),
            step + eta_exact::thread_bytes(l as usize),
        ],
    }
}

/// The threads that fit in memory, for `work` with primes up to l. It is refused if not even one does.
fn threads(
    size: &Size,
    l: u64,
    wanted: usize,
    work: impl std::fmt::Display,
) -> Result<usize, CountError> {
    let [shared, each] = bytes(size, l);
    require_memory(shared + each, work)?;
    Ok(wanted.min((memory::limit().saturating_sub(shared) / 4 * 3 / each) as usize).max(1))
}

pub(in crate::count) fn threads_for_prime(
    size: &Size,
    l: u64,
    wanted: usize,
) -> Result<usize, CountError> {
    threads(size, l, wanted, format_args!("the modular equation for l = {l}"))
}

/// Refuses a count that would run out of memory before it runs out of time.
pub(super) fn threads_for_count(size: &Size, job: &Job<'_>) -> Result<usize, CountError> {
    /// Below this size a count takes less memory than any machine has.
    const SMALL_BITS: u64 = 320;
    /// A count that may take only this share of its time stays far from its peak.
    const BRIEF: f64 = 1e-3;
    let is_brief = |deadline: Instant| {
        deadline.saturating_duration_since(Instant::now()).as_secs_f64()
            < BRIEF * super::cost(size) / 1e6
    };
    if size.q.bits() <= SMALL_BITS || job.deadline.is_some_and(is_brief) {
        return Ok(job.threads);
    }
    // A curve with few Elkies primes goes further than the forecast.
    threads(
        size,
        (last_prime(size) * 5 / 4..).find(|&l| is_prime(&l.into())).unwrap_or(u64::MAX),
        job.threads,
        format_args!("a count over {} bits", size.q.bits()),
    )
}
