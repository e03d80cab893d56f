//! Counting points by trying every x in the field F_q.
//!
//! Above each x lie 0, 1 or 2 points, and that number less one is the *excess* of x. With the point at infinity the
//! curve has q + 1 + Σ excess points, so its trace is t = −Σ excess. For odd q the excess is the quadratic character of
//! x³ + a₂x² + a₄x + a₆, and the sum is known as the Legendre sum.

use super::CountError;
use super::task::Task;
use crate::field::Field;
use crate::parallel;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};

/// The most bits of q, for a prime field and for an extension. At these limits a count takes up to half an hour on one core.
const MAX_PRIME_BITS: u64 = 33;
const MAX_EXTENSION_BITS: u64 = 29;

/// A thread takes this many values of x at a time, and checks between chunks whether to stop.
const CHUNK: u64 = 1 << 12;

/// The trace of Frobenius. A field above the limits is refused.
pub(super) fn trace<F: Field>(task: &Task<'_, F>) -> Result<BigInt, CountError> {
    let size = task.f.size();
    let limit = if size.degree == 1 { MAX_PRIME_BITS } else { MAX_EXTENSION_BITS };
    let Some(q) = u64::try_from(&size.q).ok().filter(|_| size.q.bits() <= limit) else {
        return Err(CountError::Unsuitable(format!(
            "naive would take hours on a field of {} bits (its limit is {limit}): use --algorithm auto",
            size.q.bits()
        )));
    };
    let chunks = q.div_ceil(CHUNK);
    let total_excess = AtomicI64::new(0);
    let chunks_done = AtomicU64::new(0);
    parallel::for_each::<CountError>(task.job.threads, chunks as usize, &|chunk| {
        task.job.check()?;
        let start = chunk as u64 * CHUNK;
        let mut excess = 0;
        for i in start..q.min(start + CHUNK) {
            let x = nth_element(task.f, i);
            excess += i64::from(task.curve.excess_above(task.f, &x));
        }
        total_excess.fetch_add(excess, Relaxed);
        let done = chunks_done.fetch_add(1, Relaxed) + 1;
        // The first argument is how many bits of t are known. None is, until the whole sum is done.
        task.report(0.0, done as f64 / chunks as f64);
        Ok(())
    })?;
    Ok(BigInt::from(-total_excess.into_inner()))
}

/// The element whose coordinates are the digits of i in base p.
fn nth_element<F: Field>(f: &F, i: u64) -> F::Elem {
    let p = f.size().small_p();
    let degree = f.size().degree as u32;
    if degree == 1 {
        return f.embed(&[i]);
    }
    let digits: Vec<_> = (0..degree).map(|k| BigUint::from(i / p.pow(k) % p)).collect();
    f.element(&digits)
}
