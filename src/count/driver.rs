//! Choosing an algorithm, and checking its answer.

use super::cost::Costs;
use super::hasse_invariant::trace_mod_p;
use super::task::{Task, extension_trace, hasse_bits};
use super::witness::Witnesses;
use super::{Algorithm, Count, CountError, Job, Method, Purpose, Residue, Route, Trace};
use super::{closed_form, finish, naive, p_adic, schoof, sea};
use crate::curve::Curve;
use crate::field::{Field, Size, with_field};
use crate::integer::is_prime;
use std::time::Instant;

/// Up to this size the Legendre sum is the fastest. Mestre's argument needs q > 49.
const NAIVE_FIELD: u32 = 64;

/// Up to this size a count that is to be explained uses Schoof's algorithm.
const TEXTBOOK_BITS: u64 = 80;

/// An hour, in microseconds.
const HOUR: f64 = 3.6e9;

/// ψ_l may take this many bits. The work on it needs about a hundred times as many.
const MAX_DIVISION_BITS: u64 = 1 << 28;

/// The largest l for `--ell`. The rows of its modular equation take gigabytes over a large field.
const MAX_ELL: u64 = 2000;

pub fn count(curve: &Curve, algorithm: Algorithm, job: &Job<'_>) -> Result<Count, CountError> {
    let base = with_field!(&*curve.field, f => trace(&Task::of(f, curve, job), algorithm))?;
    let trace = extension_trace(&base.value, &curve.field.size().q, curve.degree);
    Ok(Count { q: curve.q(), trace, base })
}

/// About how long a count takes on one core, if no closed form helps.
pub(crate) fn expected_seconds(size: &Size) -> f64 {
    let lift = if size.degree > 2 { p_adic::cost(size) } else { f64::INFINITY };
    sea::cost(size).min(lift) / 1e6
}

/// The trace mod each of `primes`, over the curve's own field, ordered by l.
pub fn residues(
    curve: &Curve,
    primes: &[u64],
    algorithm: Algorithm,
    job: &Job<'_>,
) -> Result<Vec<Residue>, CountError> {
    let mut primes = primes.to_vec();
    primes.sort_unstable();
    primes.dedup();
    for &l in &primes {
        let fault = match algorithm {
            _ if !is_prime(&l.into()) => "it is not prime",
            _ if l > MAX_ELL => "it is too large (the limit is 2000)",
            Algorithm::Auto | Algorithm::Schoof | Algorithm::Sea => continue,
            _ => "only schoof and sea work prime by prime",
        };
        return Err(CountError::Unsuitable(format!("cannot find t mod {l}: {fault}")));
    }
    let one = |&l: &u64| {
        let start = Instant::now();
        let residue =
            with_field!(&*curve.field, f => residue(&Task::of(f, curve, job), l, algorithm))?;
        let residue = Residue { time: start.elapsed(), ..residue };
        job.observer.residue(&residue);
        Ok(residue)
    };
    primes.iter().map(one).collect()
}

/// Only `sea` may answer with several candidates.
fn residue<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    algorithm: Algorithm,
) -> Result<Residue, CountError> {
    if l > 2 && l == task.f.size().small_p() {
        let degree = (l * (l - 1) / 2) as usize;
        return Ok(Residue::new(l, vec![trace_mod_p(task)], Method::Schoof, degree));
    }
    let textbook = task.q().bits() <= TEXTBOOK_BITS && l < 100;
    if algorithm == Algorithm::Sea || algorithm == Algorithm::Auto && !textbook {
        match sea::residue(task, l)? {
            Some(residue)
                if residue.method == Method::Elkies
                    || residue.exact().is_some()
                    || algorithm == Algorithm::Sea =>
            {
                return Ok(residue);
            }
            _ => {}
        }
    }
    fits_in_memory(task.f.size(), l)?;
    schoof::trace_mod(task, l)
}

pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    algorithm: Algorithm,
) -> Result<Trace, CountError> {
    let witnesses = &mut Witnesses::new(task);
    let trace = run(task, witnesses, algorithm)?;
    if !trace.residues.iter().all(|row| row.allows(&trace.value)) {
        return Err(CountError::SelfCheck("the trace found contradicts one of its residues"));
    }
    witnesses.confirm(&trace.value)?;
    Ok(trace)
}

fn run<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    algorithm: Algorithm,
) -> Result<Trace, CountError> {
    let size = task.f.size();
    match algorithm {
        Algorithm::Auto
            if task.job.purpose == Purpose::Explanation && size.q.bits() <= TEXTBOOK_BITS =>
        {
            run(task, witnesses, Algorithm::Schoof)
        }
        Algorithm::Auto if size.q <= NAIVE_FIELD.into() => run(task, witnesses, Algorithm::Naive),
        Algorithm::Auto => match closed_form::trace(task, witnesses)? {
            Some(trace) => Ok(trace),
            None if size.degree > 2 && p_adic::cost(size) < sea::cost(size) => p_adic::trace(task),
            None => sea::trace(task, witnesses, sea::Effort::Least),
        },
        Algorithm::Naive => Ok(Trace::new(naive::trace(task)?, Route::Naive)),
        Algorithm::Schoof => {
            let primes = schoof::primes_needed(size);
            primes.iter().try_for_each(|&l| fits_in_memory(size, l))?;
            schoof::trace(task, primes)
        }
        Algorithm::Sea if size.small_p() <= 3 => Err(CountError::Unsuitable(format!(
            "sea has no modular equations in characteristic {}: use --algorithm p-adic or schoof",
            size.p
        ))),
        Algorithm::Sea => sea::trace(task, witnesses, sea::Effort::Thorough),
        Algorithm::Bsgs if Costs::of(size).finish(hasse_bits(&size.q)) > HOUR => {
            Err(CountError::Unsuitable(format!(
                "bsgs would take hours on a field of {} bits: use --algorithm auto",
                size.q.bits()
            )))
        }
        Algorithm::Bsgs => {
            let trace =
                finish::trace(task, witnesses, &[], &|fraction| task.report(0.0, fraction))?;
            Ok(Trace::new(
                trace.ok_or(CountError::SelfCheck("no point has a large order"))?,
                Route::Bsgs,
            ))
        }
        Algorithm::PAdic => p_adic::trace(task),
    }
}

fn fits_in_memory(size: &Size, l: u64) -> Result<(), CountError> {
    // Over a small odd prime each coordinate takes a word.
    let element_bits = if size.small_p() == 2 {
        size.q.bits()
    } else {
        size.degree as u64 * size.p.bits().max(64)
    };
    if l * l / 2 * element_bits.max(64) <= MAX_DIVISION_BITS {
        return Ok(());
    }
    Err(CountError::Unsuitable(format!(
        "Schoof's algorithm would need many gigabytes for l = {l} over this field: use --algorithm sea or auto"
    )))
}
