//! The entry points of a count, which choose an algorithm and check its answer.
//!
//! A curve over F_q has q + 1 − t points, and each algorithm finds t, the trace of Frobenius. Some do so from *rows*:
//! a row is a [`Residue`](super::Residue), which says what t can be modulo one small prime l.
//!
//! Unless the caller names an algorithm, a count takes the first of these ways that applies:
//!
//! 1. For a tiny field, trying every x ([`naive`]).
//! 2. For a small extension field, baby steps and giant steps on single words ([`small_extension`]).
//! 3. For a j-invariant that lies in a subfield, a count over that subfield.
//! 4. For a special j-invariant, a formula ([`closed_form`]).
//! 5. The canonical lift ([`p_adic`]) or the Schoof–Elkies–Atkin algorithm ([`sea`]), whichever should be quicker.
//!
//! F_q is the field that the curve's coefficients lie in. Two degrees occur here. `size.degree` is the n with q = pⁿ.
//! `curve.degree` is that of a further extension of F_q, over which the caller wants the points counted. The
//! algorithms all work over F_q, and [`extension`] derives the trace over the larger field afterwards.

use super::cost::Costs;
use super::job::WithoutRows;
use super::task::{Task, hasse_bits};
use super::witness::Witnesses;
use super::{Algorithm, Count, CountError, Job, Purpose, Route, Trace};
use super::{closed_form, extension, match_sort, naive, p_adic, schoof, sea, small_extension};
use crate::curve::{Curve, Weierstrass};
use crate::field::{Field, Size, with_field};
use crate::poly::Subfield;
use num_bigint::BigInt;

/// Up to this q, trying every x is the fastest way. It must be at least 49: only over larger fields are the points
/// of a curve and its twist sure to single out the trace.
const MOST_NAIVE_Q: u32 = 64;

/// Up to this many bits of q, a count that is to be explained uses Schoof's algorithm.
pub(super) const TEXTBOOK_BITS: u64 = 80;

/// Estimates of time are in microseconds.
const SECOND: f64 = 1e6;
const HOUR: f64 = 3600.0 * SECOND;

impl Job<'_> {
    /// Counts the points on a curve. The answer has been checked against points of the curve and
    /// its twist. See [`crate::Counter`] for an example.
    ///
    /// # Errors
    ///
    /// If the algorithm asked for cannot take the curve, the work would not fit in memory, it is
    /// stopped, or a self-check fails.
    pub fn count(&self, curve: &Curve) -> Result<Count, CountError> {
        self.check_checkpoint(curve)?;
        let base = self.base_trace(curve)?;
        let trace = extension::trace(&base.value, curve.base_q(), curve.degree)?;
        Ok(Count { q: curve.q(), trace, base })
    }

    /// [`Job::count`] for a reader: up to 80 bits, [`Algorithm::Auto`] takes Schoof's algorithm, so
    /// that a textbook example has a row for each prime.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let count = counter.job(&Default::default()).explain(&schoof::Curve::new(97, 2, 3)?)?;
    /// let rows: Vec<_> = count.residues().iter().map(|row| (row.l, row.exact())).collect();
    /// assert_eq!(rows, [(2, Some(0)), (3, Some(1)), (5, Some(3)), (7, Some(5))]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Job::count`].
    pub fn explain(&self, curve: &Curve) -> Result<Count, CountError> {
        Job { purpose: Purpose::Explanation, ..*self }.count(curve)
    }

    /// The primes l that a count will probably need beyond those in the checkpoint, the most costly first.
    ///
    /// They are the work that can be given to other machines: see [`Job::with_checkpoint`]. The list is empty if the
    /// count would not go prime by prime.
    ///
    /// # Errors
    ///
    /// If the checkpoint is for another curve, or the work is stopped.
    pub fn plan(&self, curve: &Curve) -> Result<Vec<u64>, CountError> {
        self.check_checkpoint(curve)?;
        let f = curve.field.general();
        let task = &Task::of(&*f, curve, self);
        Ok(match self.algorithm {
            Algorithm::Sea => sea::plan(task, sea::Effort::Thorough),
            Algorithm::Schoof => schoof::plan(task),
            Algorithm::Auto if !needs_no_primes(task)? => sea::plan(task, sea::Effort::Least),
            _ => Vec::new(),
        })
    }

    /// The count of a curve over F_p that was made to have complex multiplication by `discriminant`. The curve or
    /// one of its twists must have trace t.
    pub(crate) fn count_twist(
        &self,
        curve: &Curve,
        t: &BigInt,
        discriminant: i64,
    ) -> Result<Count, CountError> {
        /// More than the usual one pair of points, because they also check that the j-invariant was right.
        const PAIRS: usize = 4;
        let trace = self.trace_of_twist(curve, t, PAIRS)?;
        let base = Trace::new(trace.clone(), Route::Cm(discriminant));
        Ok(Count { q: curve.q(), trace, base })
    }

    /// The trace of a curve over the field of its coefficients, from the trace t of any curve with the same
    /// j-invariant. The answer is checked on `pairs` fresh points of the curve, and as many of its twist.
    pub(crate) fn trace_of_twist(
        &self,
        curve: &Curve,
        t: &BigInt,
        pairs: usize,
    ) -> Result<BigInt, CountError> {
        fn checked<F: Field>(
            task: &Task<'_, F>,
            t: &BigInt,
            pairs: usize,
        ) -> Result<BigInt, CountError> {
            let witnesses = &mut Witnesses::new(task);
            let j = task.curve.j_invariant(task.f);
            let trace = closed_form::among_twists(task, witnesses, &j, t)?;
            witnesses.confirm(&trace, pairs)?;
            Ok(trace)
        }
        with_field!(&*curve.field, f => checked(&Task::of(f, curve, self), t, pairs))
    }

    /// t mod m, for a power m of the characteristic p: the lowest digits of t in base p.
    ///
    /// A search uses them to reject a curve early. They come from the canonical lift, so the result is `None` unless
    /// the lift suits this field and this curve, and gives these digits much sooner than all of t.
    pub(crate) fn lowest_digits(&self, curve: &Curve, m: u64) -> Result<Option<u64>, CountError> {
        // The lift gives the trace over F_q, and not that over a further extension.
        let is_counted_over_larger_field = curve.degree > 1;
        if is_counted_over_larger_field || !lift_is_quicker(curve.field.size()) {
            return Ok(None);
        }
        p_adic::trace_mod(&Task::of(&*curve.field.general(), curve, self), m)
    }

    /// Refuses a checkpoint that belongs to another curve.
    pub(super) fn check_checkpoint(&self, curve: &Curve) -> Result<(), CountError> {
        self.checkpoint.map_or(Ok(()), |checkpoint| checkpoint.check_curve(curve))
    }

    /// The checked trace over the field that the curve's coefficients lie in.
    fn base_trace(&self, curve: &Curve) -> Result<Trace, CountError> {
        let size = curve.field.size();
        // The shortcut is skipped where `by_fastest_way` takes another way first: on a tiny field, and for an explanation.
        let tries_small_extension = small_extension::suits(size)
            && !is_tiny(size)
            && self.algorithm == Algorithm::Auto
            && self.purpose != Purpose::Explanation;
        if tries_small_extension && let Some(trace) = small_extension::trace(curve, self)? {
            return Ok(trace);
        }
        with_field!(&*curve.field, f => trace(&Task::of(f, curve, self), self.algorithm))
    }
}

/// About how long a count takes on one core, if no closed form helps.
pub(crate) fn expected_seconds(size: &Size) -> f64 {
    // The lift needs a j-invariant outside F_p².
    let lift = if size.degree > 2 { p_adic::cost(size) } else { f64::INFINITY };
    sea::cost(size).min(lift) / SECOND
}

/// The trace by `algorithm`, checked against its own rows and against fresh points.
pub(super) fn trace<F: Field>(
    task: &Task<'_, F>,
    algorithm: Algorithm,
) -> Result<Trace, CountError> {
    /// The last check tests the trace on pairs of points, one on the curve and one on its twist. One pair is normally
    /// enough, because the trace was chosen from candidates that are known to include the true one.
    ///
    /// A checkpoint is not trusted, and a false row in it can remove the true trace from the candidates. Then only the
    /// last check can catch the error. A false trace passes each pair at most half of the time, so it passes all of
    /// these with a probability of at most 2⁻⁴⁸.
    const PAIRS_AGAINST_FALSE_ROWS: usize = 48;
    let witnesses = &mut Witnesses::new(task);
    let is_resumed = !task.stored_rows().is_empty();
    let pairs = if is_resumed { PAIRS_AGAINST_FALSE_ROWS } else { 1 };
    let outcome = unchecked_trace(task, witnesses, algorithm).and_then(|trace| {
        if !trace.residues.iter().all(|row| row.allows(&trace.value)) {
            return Err(CountError::SelfCheck("the trace found contradicts one of its residues"));
        }
        witnesses.confirm(&trace.value, pairs)?;
        Ok(trace)
    });
    match outcome {
        // A false row in the file is far likelier than a bug.
        Err(CountError::SelfCheck(_)) if is_resumed => Err(CountError::FalseRow),
        outcome => outcome,
    }
}

/// Runs `algorithm`, or refuses it if it does not suit the curve.
fn unchecked_trace<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
    algorithm: Algorithm,
) -> Result<Trace, CountError> {
    let size = task.f.size();
    match algorithm {
        Algorithm::Auto => by_fastest_way(task, witnesses),
        Algorithm::Naive => by_every_x(task),
        Algorithm::Schoof => schoof::trace(task),
        Algorithm::Sea if size.small_p() <= 3 => Err(CountError::Unsuitable(format!(
            "sea has no modular equations in characteristic {}: use --algorithm p-adic or schoof",
            size.p
        ))),
        Algorithm::Sea => sea::trace(task, witnesses, sea::Effort::Thorough),
        Algorithm::Bsgs => by_baby_steps(task, witnesses),
        Algorithm::PAdic => by_lift(task),
    }
}

/// What [`Algorithm::Auto`] does: the ways 1, 3, 4 and 5 in this module's list. [`Job::base_trace`] has already tried
/// way 2. If a way is added here, [`needs_no_primes`] must learn of it too.
fn by_fastest_way<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
) -> Result<Trace, CountError> {
    let size = task.f.size();
    if task.job.purpose == Purpose::Explanation && size.q.bits() <= TEXTBOOK_BITS {
        return schoof::trace(task);
    }
    if is_tiny(size) {
        return by_every_x(task);
    }
    let j = task.curve.j_invariant(task.f);
    // Only the general type of field can be an extension, so this branch is compiled for no other.
    if const { F::IS_GENERAL }
        && let Some(subfield) = Subfield::generated_by(task.f, &j, task.job)?
    {
        let twist_trace = twist_trace_from_subfield(task, &subfield)?;
        let t = closed_form::among_twists(task, witnesses, &j, &twist_trace)?;
        return Ok(Trace::new(t, Route::Subfield(subfield.field.size().degree)));
    }
    if let Some(trace) = closed_form::trace(task, witnesses, &j)? {
        return Ok(trace);
    }
    if lift_is_quicker(size) {
        return by_lift(task);
    }
    sea::trace(task, witnesses, sea::Effort::Least)
}

/// Whether [`Job::plan`] has no primes to list for [`Algorithm::Auto`]. That is so if some other way than SEA over the
/// whole field counts the curve. It is also so for every small extension field, where a count is too quick to share out.
fn needs_no_primes<F: Field>(task: &Task<'_, F>) -> Result<bool, CountError> {
    let size = task.f.size();
    let j = task.curve.j_invariant(task.f);
    Ok(is_tiny(size)
        || small_extension::suits(size)
        || lift_is_quicker(size)
        || Subfield::generated_by(task.f, &j, task.job)?.is_some()
        || closed_form::trace(task, &mut Witnesses::new(task), &j)?.is_some())
}

fn is_tiny(size: &Size) -> bool {
    size.q <= MOST_NAIVE_Q.into()
}

/// Whether to prefer the canonical lift to SEA. The lift needs a j-invariant outside F_p², and so a degree above 2.
///
/// Over a small extension field the answer is always no, so that the route in a report does not depend on earlier
/// curves. There [`small_extension`] may decline the first curves over a field, and take baby steps for the later
/// ones once it has built its tables. With no lift, the first curves are counted by baby steps too.
fn lift_is_quicker(size: &Size) -> bool {
    // For p = 2, 3, 5, 7 and 13 the lift has a short modular equation, and is taken without comparing the estimates.
    size.degree > 2
        && !small_extension::suits(size)
        && (p_adic::has_short_equation(size) || p_adic::cost(size) < sea::cost(size))
}

fn by_every_x<F: Field>(task: &Task<'_, F>) -> Result<Trace, CountError> {
    Ok(Trace::new(naive::trace(task)?, Route::Naive))
}

/// Baby steps and giant steps through all the traces that Hasse's bound allows, with no rows to narrow them down.
fn by_baby_steps<F: Field>(
    task: &Task<'_, F>,
    witnesses: &mut Witnesses<'_, F>,
) -> Result<Trace, CountError> {
    let size = task.f.size();
    if Costs::of(size).match_sort(hasse_bits(&size.q)) > HOUR {
        return Err(CountError::Unsuitable(format!(
            "bsgs would take hours on a field of {} bits: use --algorithm auto",
            size.q.bits()
        )));
    }
    // With no rows, no bits of the trace are settled until the search ends.
    let progress = |fraction| task.report(0.0, fraction);
    match match_sort::trace(task, witnesses, &[], &progress)? {
        Some(t) => Ok(Trace::new(t, Route::Bsgs)),
        None => Err(CountError::SelfCheck("no point has a large order")),
    }
}

fn by_lift<F: Field>(task: &Task<'_, F>) -> Result<Trace, CountError> {
    p_adic::check_suitable(task.f, &task.curve.j_invariant(task.f))?;
    // The check has refused every prime field, so the lift need be compiled only for the general type of field.
    if const { F::IS_GENERAL } { p_adic::trace(task) } else { unreachable!("j lies in F_p") }
}

/// The trace over F_q of some curve with the task's j-invariant, from a count over the subfield that j generates.
fn twist_trace_from_subfield<F: Field>(
    task: &Task<'_, F>,
    subfield: &Subfield,
) -> Result<BigInt, CountError> {
    // The rows of this count are about another curve and another field. So it runs as a job on the side, which keeps
    // them from the caller's observer and checkpoint.
    let observer = WithoutRows(task.job.observer);
    let job = task.job.aside(&observer);
    let over_subfield = with_field!(&subfield.field, f => {
        let j = f.element(&subfield.generator);
        let curve = Weierstrass::with_j(f, &j);
        trace(&Task::new(f, &curve, &job, task.seed), Algorithm::Auto)
    })?;
    let subfield_size = subfield.field.size();
    let relative_degree = task.f.size().degree / subfield_size.degree;
    extension::trace(&over_subfield.value, &subfield_size.q, relative_degree as u32)
}
