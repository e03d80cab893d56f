//! The native half of the Python package, the module `schoof._native`.
//!
//! Users call the functions of the same names in `python/schoof/`, which have the documentation, the keywords and the
//! classes of the results. Those pass a curve as [`Arguments`] and the options as [`Running`], and get back plain
//! numbers, lists and dictionaries. The work is done by a [`Worker`] on another thread, so that Ctrl-C can stop it.

mod arguments;
mod constants;
mod sage;
mod values;
mod worker;

use crate::input::Key;
use crate::report::{self, Value};
use crate::{Algorithm, ErrorKind, Goal, Inquiry, Options, Prescription, RationalCurve, Recipe};
use arguments::{Arguments, Running};
use num_bigint::{BigInt, BigUint};
use pyo3::prelude::*;
use std::time::{Duration, Instant};
use values::Object;
use worker::{Failure, Worker};

/// The number of points.
///
/// Starting a thread takes longer than a small count. So the curve is first read on Python's own thread, with a short
/// time limit. If the curve is small it is counted there too, which ends long before anyone could press Ctrl-C.
#[pyfunction]
fn count(py: Python<'_>, curve: Arguments, running: Running) -> PyResult<Object> {
    const QUICK_BITS: u64 = 96;
    const TIME_TO_READ: Duration = Duration::from_millis(5);
    let brief = Running(Options { timeout: Some(TIME_TO_READ), ..running.0.clone() });
    let read = match worker::inline(py, &brief, |job| Ok(curve.curve(job)))? {
        Ok(read) => Some(read),
        // The worker reads the curve again, with all the time that is allowed.
        Err(error) if error.kind() == ErrorKind::Stopped => None,
        Err(error) => return Err(Failure::from(error).into()),
    };
    if let Some(small) = &read
        && running.0.algorithm == Algorithm::Auto
        && small.q().bits() <= QUICK_BITS
    {
        let order = worker::inline(py, &running, |job| Ok(job.count(small)?.order()))?;
        return Ok(Object(order.into()));
    }
    Worker::once(py, running, move |job| {
        let curve = match read {
            Some(read) => read,
            None => curve.curve(job)?,
        };
        Ok(job.count(&curve)?.order().into())
    })
}

/// The trace modulo each of these primes, with the polynomials that Schoof's algorithm meets, as `count -vv` shows
/// them. With no primes given, it takes those that a whole count needs.
#[pyfunction]
fn steps(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    primes: Option<Vec<u64>>,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let description = curve.description()?;
        let curve = description.curve_for(job)?;
        let rows = match primes {
            Some(primes) => job.with_steps().residues(&curve, &primes)?,
            None => job.with_steps().count(&curve)?.residues().into(),
        };
        Ok(report::residues(&description, &curve, &rows).get("residues").clone())
    })
}

/// Whether the claimed number of points is right.
#[pyfunction]
fn verify(py: Python<'_>, curve: Arguments, running: Running) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let description = curve.description_with_claim()?;
        let curve = description.curve_for(job)?;
        Ok(report::verdict(&curve, &job.verify(&curve, &description.claim()?)?).into())
    })
}

/// The facts by which a curve is judged. `effort` is the time for factoring, in seconds, and `factors` are primes
/// that the caller already knows.
#[pyfunction]
fn inspect(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    effort: f64,
    factors: Vec<BigUint>,
    point: Option<String>,
) -> PyResult<Object> {
    let effort = arguments::duration("effort", effort)?;
    Worker::once(py, running, move |job| {
        let description = curve.description()?;
        let curve = description.curve_for(job)?;
        if description.get(Key::Order).is_some() {
            let verdict = job.verify(&curve, &description.readable_claim()?)?;
            if !verdict.holds {
                return Err(Failure::Value(format!("the order is wrong: {verdict}")));
            }
        }
        let point = point.map(|text| description.point(&text)).transpose()?;
        let inquiry = Inquiry { effort, factors, point, ..Inquiry::about(&description) };
        let facts = job.inspect_with(&curve, &inquiry)?;
        Ok(report::inspection(&description, &curve, &facts).into())
    })
}

/// The curves of a family that have a suitable order. The family's unknown is `letter`, or else the coefficient that
/// is left out.
#[pyfunction]
fn search(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    letter: Option<char>,
    range: (BigInt, Option<BigInt>, BigUint),
    cofactors: (BigUint, Option<BigUint>),
    divisor: (Option<BigUint>, bool),
) -> PyResult<Worker> {
    let (from, to, step) = range;
    let (cofactor, twist_cofactor) = cofactors;
    let (divisor, divides_twist) = divisor;
    let goal = Goal { from, to, step, cofactor, twist_cofactor, divisor, divides_twist };
    Worker::stream(py, running, move |job, emit| {
        let description = curve.description()?;
        let family = match letter {
            Some(letter) => description.family_in(letter)?,
            None => description.family()?,
        };
        let mut search = job.search(&family, &goal)?;
        if let Some(reason) = search.impossibility() {
            return Err(Failure::Value(format!("no curve can be found: {reason}")));
        }
        // The first `emit` is empty, and says that the input was good. Each later one hands over one curve.
        let mut ready = Vec::new();
        while emit(std::mem::take(&mut ready))
            && let Some(found) = search.next()
        {
            let found = found?;
            // Python's class has fixed attributes, so these keys are always there, whatever the unknown was.
            let record = report::found(&description, letter, &found)?
                .with("ainvs", report::ainvs(&found.curve))
                .with("letter", letter.map(String::from))
                .with("value", found.value);
            ready.push(record.into());
        }
        Ok(())
    })
}

/// The pairs (p, a_p) of a curve over Q, for the primes from `start` to `stop`.
#[pyfunction]
fn traces(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    start: BigUint,
    stop: BigUint,
) -> PyResult<Worker> {
    /// Rows are handed to Python in lists of at most this many.
    const MOST_ROWS: usize = 4096;
    /// A shorter list is handed over once it has been filling for this long.
    const LONGEST_WAIT: Duration = Duration::from_millis(20);
    Worker::stream(py, running, move |job, emit| {
        let curve = match curve.integer_ainvs() {
            Some(ainvs) => RationalCurve::new(ainvs)?,
            None => curve.over_q()?.rational_curve()?,
        };
        let mut rows = job.traces(&curve, start, stop)?;
        // The first `emit` is empty, and says that the input was good.
        let mut ready = Vec::new();
        while emit(std::mem::take(&mut ready)) {
            let begun = Instant::now();
            while ready.len() < MOST_ROWS && begun.elapsed() < LONGEST_WAIT {
                match rows.next() {
                    Some(Ok(row)) => ready.push(Value::Tuple(vec![row.p.into(), row.trace.into()])),
                    // The rows before an error are still handed over.
                    Some(Err(error)) => {
                        return if emit(ready) { Err(error.into()) } else { Ok(()) };
                    }
                    None => {
                        emit(ready);
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    })
}

/// A random curve that follows from a seed. `field` is the pair (bits, p), of which exactly one must be given.
#[pyfunction]
fn generate(
    py: Python<'_>,
    running: Running,
    field: (Option<u64>, Option<BigUint>),
    a: BigInt,
    cofactor: BigUint,
    twist: bool,
    seed: Option<Vec<u8>>,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let mut recipe = match field {
            (Some(bits), None) => Recipe::with_bits(bits, seed.as_deref())?,
            (None, Some(p)) => Recipe::over(p, seed.as_deref())?,
            _ => return Err(Failure::Value("give either bits or p".into())),
        };
        recipe.a = a;
        recipe.cofactor = cofactor;
        recipe.twist = twist;
        let made = job
            .generate(&recipe)?
            .map_err(|reason| Failure::Value(format!("no curve can be found: {reason}")))?;
        Ok(report::generated(&made).into())
    })
}

/// A curve of this order. With no order it is an anomalous curve, which has p points. `field` is the pair (bits, p).
#[pyfunction]
fn construct(
    py: Python<'_>,
    running: Running,
    field: (Option<u64>, Option<BigUint>),
    order: Option<BigUint>,
    cofactor: BigUint,
    seed: Option<Vec<u8>>,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let wanted = match (order, field, seed) {
            (Some(order), (None, p), None) => Prescription { order, cofactor, p },
            (Some(_), ..) => {
                return Err(Failure::Value("order does not go with bits or seed".into()));
            }
            (None, (None, Some(p)), None) => Prescription::anomalous(p),
            (None, (Some(bits), None), seed) => {
                Prescription::anomalous(job.anomalous_prime(bits, &seed.unwrap_or_default())?)
            }
            _ => return Err(Failure::Value("give either bits and perhaps a seed, or p".into())),
        };
        let made = job
            .construct(&wanted)?
            .map_err(|reason| Failure::Value(format!("there is no such curve: {reason}")))?;
        Ok(report::constructed(&made).into())
    })
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    crate::backend()
        .map_err(|error| pyo3::exceptions::PyImportError::new_err(error.to_string()))?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Worker>()?;
    module.add_function(wrap_pyfunction!(count, module)?)?;
    module.add_function(wrap_pyfunction!(verify, module)?)?;
    module.add_function(wrap_pyfunction!(inspect, module)?)?;
    module.add_function(wrap_pyfunction!(search, module)?)?;
    module.add_function(wrap_pyfunction!(traces, module)?)?;
    module.add_function(wrap_pyfunction!(construct, module)?)?;
    module.add_function(wrap_pyfunction!(constants::isogenies, module)?)?;
    module.add_function(wrap_pyfunction!(constants::twists, module)?)?;
    module.add_function(wrap_pyfunction!(constants::convert, module)?)?;
    module.add_function(wrap_pyfunction!(constants::point, module)?)?;
    module.add_function(wrap_pyfunction!(steps, module)?)?;
    module.add_function(wrap_pyfunction!(generate, module)?)
}
