//! Many curves over small prime fields at once, one in each vector lane. See `docs/traces.md`.

mod curves;
mod search;

use super::{Algorithm, Count, CountError, Job, Route, Trace};
use crate::curve::CLASS_NUMBER_ONE;
use crate::curve::{Curve, Model};
use crate::field::{AnyField, Field};
use crate::integer::word;
use crate::simd::{Backend, MAX_WIDTH, kernel, on_lanes};
use crate::watch::Watch;
use num_traits::Zero;
use search::Scratch;
use std::cell::RefCell;
use std::ops::Range;

/// Below this range too many points have a small order. Above it the lanes have no room.
pub(crate) const PRIMES_IN_LANES: Range<u64> = 1 << 11..1 << 48;

/// y² = x³ + ax + b over F_p. It is not singular, and a and b are below p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SmallCurve {
    pub p: u64,
    pub a: u64,
    pub b: u64,
}

/// The trace of each, for primes in [`PRIMES_IN_LANES`]. Neighbours should be of a like size.
///
/// A trace is the only one that a point allows, and has been checked as every answer is. The few curves for which
/// there is none are left to the general code.
pub(crate) fn traces_in_lanes(curves: &[SmallCurve]) -> Vec<Option<i64>> {
    on_backend(Backend::current(), curves)
}

fn on_backend(backend: Backend, curves: &[SmallCurve]) -> Vec<Option<i64>> {
    thread_local! {
        static SCRATCH: RefCell<Scratch> = RefCell::default();
    }
    let mut traces = Vec::with_capacity(curves.len());
    SCRATCH.with_borrow_mut(|scratch| {
        for some in curves.chunks(backend.width()) {
            let lanes: [SmallCurve; MAX_WIDTH] =
                std::array::from_fn(|lane| some[lane.min(some.len() - 1)]);
            let found =
                on_lanes!(backend, kernel::SmallCurves, s => search::traces(s, &lanes, scratch));
            traces.extend(&found[..some.len()]);
        }
    });
    traces
}

impl SmallCurve {
    /// `None` unless the lanes are the best way to count the curve.
    fn of(curve: &Curve) -> Option<Self> {
        let (AnyField::Limbs1(f), 1) = (&*curve.field, curve.degree) else { return None };
        let p = Some(f.size().small_p()).filter(|p| PRIMES_IN_LANES.contains(p))?;
        let word = |c: &[num_bigint::BigUint]| c.first().map_or(0, |c| word::reduce(c, p));
        let [a, b] = match &curve.model {
            Model::Weierstrass(given)
                if [&given.a1, &given.a2, &given.a3]
                    .iter()
                    .all(|c| c.iter().all(Zero::is_zero)) =>
            {
                [word(&given.a4), word(&given.a6)]
            }
            _ => {
                let short = curve.weierstrass(&**f).simplified(&**f);
                [short.a4, short.a6].map(|c| word(&f.coordinates(&c)))
            }
        };
        // j = 1728 · 4a³/(4a³ + 27b²)
        let cube = word::mul(word::mul(4 * a, a, p), a, p);
        let (top, bottom) = (i128::from(1728 * cube), i128::from(cube + word::mul(27 * b, b, p)));
        let has_closed_form = CLASS_NUMBER_ONE
            .iter()
            .any(|&(_, j)| (top - i128::from(j) * bottom).unsigned_abs().is_multiple_of(p.into()));
        (!has_closed_form).then_some(Self { p, a, b })
    }
}

impl Job<'_> {
    /// [`Job::count`] for each curve. Those over prime fields of up to 48 bits are counted several at once, which
    /// is many times faster.
    ///
    /// ```
    /// let curves: Vec<_> = (1..=100).map(|b| schoof::Curve::new(1_000_003, 2, b)).collect::<Result<_, _>>()?;
    /// let counts = schoof::Counter::new().job(&Default::default()).count_all(&curves);
    /// assert_eq!(counts[2].as_ref().unwrap().order(), 999_708u32.into());
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn count_all<'c>(
        &self,
        curves: impl IntoIterator<Item = &'c Curve>,
    ) -> Vec<Result<Count, CountError>> {
        /// The curves between two looks at the clock.
        const AT_ONCE: usize = 1024;
        let curves: Vec<&Curve> = curves.into_iter().collect();
        let uses_lanes =
            self.algorithm == Algorithm::Auto && self.checkpoint.is_none() && curves.len() > 1;
        let mut small: Vec<(usize, SmallCurve)> = curves
            .iter()
            .enumerate()
            .filter(|_| uses_lanes)
            .filter_map(|(i, curve)| Some((i, SmallCurve::of(curve)?)))
            .collect();
        small.sort_unstable_by_key(|(_, curve)| curve.p);
        let mut traces = vec![None; curves.len()];
        for some in small.chunks(AT_ONCE).take_while(|_| self.check().is_ok()) {
            let found = traces_in_lanes(&some.iter().map(|&(_, curve)| curve).collect::<Vec<_>>());
            some.iter().zip(found).for_each(|(&(i, _), trace)| traces[i] = trace);
        }
        let count = |(curve, trace): (&Curve, Option<i64>)| match trace {
            Some(t) => Ok(Count {
                q: curve.p().clone(),
                trace: t.into(),
                base: Trace::new(t.into(), Route::Bsgs),
            }),
            None => self.count(curve),
        };
        curves.into_iter().zip(traces).map(count).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::primes_above;
    use crate::testing::job;

    #[test]
    fn every_back_end_agrees_with_the_general_code_and_leaves_it_few_curves() {
        let rng = &mut fastrand::Rng::with_seed(3);
        // The last range has the largest primes that the lanes take. The one before mixes sizes.
        let ranges = [
            (1 << 11..1 << 12, 600, 50),
            (1 << 22..1 << 23, 300, 90),
            (1 << 11..1 << 40, 40, 80),
            ((1 << 48) - 100_000..(1 << 48) - 1000, 40, 95),
        ];
        for (range, count, least_percent) in ranges {
            let mut draw = || {
                let p = primes_above(rng.u64(range.clone())).next()?;
                let (a, b) = (rng.u64(..p), if rng.u8(..8) == 0 { p - 1 } else { rng.u64(..p) });
                Some((
                    SmallCurve { p, a, b },
                    i64::try_from(job().count(&Curve::new(p, a, b).ok()?).unwrap().trace())
                        .unwrap(),
                ))
            };
            let (curves, expected): (Vec<_>, Vec<_>) = (0..count).filter_map(|_| draw()).unzip();
            for backend in Backend::available() {
                let found = on_backend(backend, &curves);
                assert!(
                    found
                        .iter()
                        .zip(&expected)
                        .all(|(found, expected)| found.is_none_or(|t| t == *expected)),
                    "{}",
                    backend.name()
                );
                assert!(
                    100 * found.iter().flatten().count() >= least_percent * count,
                    "{} in {range:?}",
                    backend.name()
                );
            }
        }
    }
}
