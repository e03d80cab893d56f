//! The memory of a count: where its modular equations come from, and how many steps fit at once.

use super::eta::{EtaRows, rows_fit};
use super::eta_exact;
use super::planner::last_prime;
use crate::count::task::require_memory;
use crate::count::{CountError, Job};
use crate::field::Size;
use crate::integer::is_prime;
use crate::memory;
use std::time::Instant;

/// In bytes.
struct Memory {
    shared: u64,
    each_thread: u64,
}

/// For primes up to l.
fn memory_for(size: &Size, l: u64) -> Memory {
    /// The most that the levels of a power and the table of a composition take.
    const MOST_FOR_POWERS: u64 = 96 << 20;
    /// What an element takes beside its limbs.
    const ELEMENT_HEADER: u64 = 72;
    let element = size.degree as u64 * size.p.bits().next_multiple_of(64) / 8 + ELEMENT_HEADER;
    let coefficients = l * l / 24;
    let equation = coefficients * (element + size.p.bits() / 4);
    let powers = MOST_FOR_POWERS.min(l * size.q.bits().pow(2) / 2);
    let l = l as usize;
    if rows_fit(size, l) {
        return Memory { shared: EtaRows::bytes(&size.p, l), each_thread: equation + powers };
    }
    Memory {
        shared: eta_exact::group_size(&size.p, l) as u64 * eta_exact::prime_bytes(&size.p, l),
        each_thread: equation + powers + eta_exact::thread_bytes(l),
    }
}

/// The threads that fit in memory, for `work` with primes up to l. It is refused if not even one does.
fn threads(
    size: &Size,
    l: u64,
    wanted: usize,
    work: impl std::fmt::Display,
) -> Result<usize, CountError> {
    let Memory { shared, each_thread } = memory_for(size, l);
    require_memory(shared + each_thread, work)?;
    Ok(wanted.min((memory::limit().saturating_sub(shared) / 4 * 3 / each_thread) as usize).max(1))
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
