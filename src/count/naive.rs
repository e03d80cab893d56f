//! Counting one x at a time: for odd q, the Legendre sum t = −Σ χ(x³ + a₂x² + a₄x + a₆).

use super::CountError;
use super::task::Task;
use crate::field::Field;
use crate::parallel;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};

/// At the limits a count takes up to half an hour on one core.
const MAX_PRIME_BITS: u64 = 33;
const MAX_EXTENSION_BITS: u64 = 29;

/// The values of x between two looks at the clock.
const CHUNK: u64 = 1 << 12;

pub(super) fn trace<F: Field>(task: &Task<'_, F>) -> Result<BigInt, CountError> {
    let size = task.f.size();
    let limit = if size.degree == 1 { MAX_PRIME_BITS } else { MAX_EXTENSION_BITS };
    let Some(q) = u64::try_from(&size.q).ok().filter(|_| size.q.bits() <= limit) else {
        return Err(CountError::Unsuitable(format!(
            "naive would take hours on a field of {} bits (its limit is {limit}): use --algorithm auto",
            size.q.bits()
        )));
    };
    let (excess, done, chunks) = (AtomicI64::new(0), AtomicU64::new(0), q.div_ceil(CHUNK));
    parallel::for_each::<CountError>(task.job.threads, chunks as usize, &|chunk| {
        task.job.check()?;
        let start = chunk as u64 * CHUNK;
        let sum = (start..q.min(start + CHUNK))
            .map(|i| i64::from(task.curve.excess_above(task.f, &nth_element(task.f, i))));
        excess.fetch_add(sum.sum(), Relaxed);
        task.report(0.0, (done.fetch_add(1, Relaxed) + 1) as f64 / chunks as f64);
        Ok(())
    })?;
    Ok((-excess.into_inner()).into())
}

/// The element whose coordinates are the digits of i in base p.
fn nth_element<F: Field>(f: &F, i: u64) -> F::Elem {
    let (p, degree) = (f.size().small_p(), f.size().degree as u32);
    if degree == 1 {
        return f.embed(&[i]);
    }
    f.element(&(0..degree).map(|k| BigUint::from(i / p.pow(k) % p)).collect::<Vec<_>>())
}
