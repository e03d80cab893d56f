//! The memory that the Schoof–Elkies–Atkin algorithm needs, and how many of its threads fit beside one another.
//!
//! For each small prime l, the algorithm builds a *modular equation*, a polynomial of degree l + 1. The memory grows
//! with the largest such l. Part of it is shared: the coefficients of powers of Dedekind's series η, from which all
//! the equations are made. The rest is taken by each thread for the prime that it works on.
//!
//! The memory is claimed from the process's budget before the work starts, so that a count that cannot fit is refused
//! at once.

use super::eta::{EtaRows, rows_fit};
use super::{eta_exact, forecast};
use crate::count::task::Need;
use crate::count::{CountError, Job};
use crate::field::Size;
use crate::integer::primes_above;
use crate::memory::Needed;
use crate::ntt::coefficient_bytes;
use std::time::Instant;

/// Claims the memory for the modular equation of l. Returns the claim, and the threads that fit.
pub(in crate::count) fn claim_for_prime(
    size: &Size,
    l: u64,
    job: &Job<'_>,
) -> Result<(Needed, usize), CountError> {
    need(size, l).claim(job, format_args!("the modular equation for l = {l}"))
}

/// Claims the memory for a whole count. Returns the claim, and the threads that fit.
pub(super) fn claim_for_count(
    size: &Size,
    job: &Job<'_>,
) -> Result<(Option<Needed>, usize), CountError> {
    /// Up to this size a count needs next to no memory, and claims none.
    const SMALL_BITS: u64 = 96;
    if size.q.bits() <= SMALL_BITS {
        return Ok((None, job.threads));
    }
    let work = format_args!("a count over {} bits", size.q.bits());
    let (claim, threads) = need(size, largest_prime_reached(size, job)).claim(job, work)?;
    Ok((Some(claim), threads))
}

/// A generous estimate of the largest prime l that a count reaches before it ends or times out.
fn largest_prime_reached(size: &Size, job: &Job<'_>) -> u64 {
    /// The time up to the prime l grows faster than l³. So in this share of a whole count's time,
    /// l gets a tenth of the way at most.
    const BRIEF_SHARE: f64 = 1e-3;
    let times_out_early = job.deadline.is_some_and(|deadline| {
        let seconds_left = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        seconds_left < BRIEF_SHARE * forecast::cost(size) / 1e6
    });
    let expected = forecast::last_prime(size);
    let bound = if times_out_early {
        expected / 5 + 5
    } else {
        // A curve with few Elkies primes goes further than the forecast.
        expected * 5 / 4
    };
    primes_above(bound - 1).next().unwrap_or(bound)
}

/// The bytes that the primes up to l need.
fn need(size: &Size, l: u64) -> Need {
    /// What an element of the field takes beside its limbs.
    const ELEMENT_HEADER: u64 = 72;
    /// The work on one prime takes as much memory as this many polynomials of degree l take while they are multiplied.
    /// That includes its smallest tables, and the roots of unity for its transforms.
    const POLYNOMIALS: u64 = 160;
    let element = size.degree as u64 * size.p.bits().next_multiple_of(64) / 8 + ELEMENT_HEADER;
    // The modular equation of l is made from about l²/24 coefficients.
    let equation = l * l / 24 * (element + size.p.bits() / 4);
    let polynomial = l * (coefficient_bytes(&size.p, size.degree) + element / 2);
    let step = equation + POLYNOMIALS * polynomial;

    let reach = l as usize;
    // The powers of η are either kept mod p for all the primes, or else computed exactly for a few primes at a time.
    if rows_fit(size, reach) {
        // Those coefficients are kept for each prime. The sum of n²/24 up to l is l³/72, and about
        // one number in five is prime.
        let power_sums = l * l * l / 72 / 5 * element;
        return Need { shared: EtaRows::bytes(&size.p, reach) + power_sums, each_thread: step };
    }
    let primes_at_once = eta_exact::group_size(&size.p, reach) as u64;
    Need {
        shared: primes_at_once * eta_exact::prime_bytes(&size.p, reach),
        each_thread: step + eta_exact::thread_bytes(reach),
    }
}
