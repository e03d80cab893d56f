//! The traces a_p of a curve over Q, for one block of primes. The result for one prime is a *row*.
//!
//! Most primes are counted on *vector lanes*, with one prime in each lane of the processor's SIMD registers. The
//! others are counted one at a time: the tiny ones, the large ones, and those that divide the discriminant.

use super::{PrimeTrace, Reduction};
use crate::count::{CountError, Job, Observer, PRIMES_IN_LANES, SmallCurve, traces_in_lanes};
use crate::curve::{Curve, INTEGERS, Model, RationalCurve, Weierstrass};
use crate::field::{AnyField, Field, Ring};
use crate::integer::word;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use std::sync::Arc;

/// From this size of p on, a curve with complex multiplication is quicker to count by its closed form than on the
/// lanes.
const CLOSED_FORM_PRIME: u64 = 1 << 42;

/// A curve over Q, with what its reductions at all primes share.
pub(super) struct Reducer {
    curve: RationalCurve,
    /// The discriminant of its equation y² = x³ + ax + b.
    discriminant: BigInt,
    /// The discriminant of its complex multiplication, if it has any.
    cm: Option<i64>,
}

/// An observer that hides the progress of single counts from the caller's observer, but still asks it whether to
/// stop.
struct Quiet<'a>(&'a dyn Observer);

impl Observer for Quiet<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

impl Reducer {
    pub fn new(curve: &RationalCurve) -> Self {
        let discriminant = curve.short().discriminant(&INTEGERS);
        Self { curve: curve.clone(), discriminant, cm: curve.cm_discriminant() }
    }

    /// The rows of the primes `start` + offset, for each of the `offsets`.
    pub fn rows(
        &self,
        start: &BigUint,
        offsets: &[u64],
        job: &Job<'_>,
    ) -> Result<Vec<PrimeTrace>, CountError> {
        job.check()?;
        let low = u64::try_from(start).unwrap_or(u64::MAX);
        // A trace that stays `None` is left to `Self::single_row`.
        let mut traces = vec![None; offsets.len()];
        // The curves for the lanes, and the index of each in `traces`.
        let mut curves = Vec::with_capacity(offsets.len());
        let mut indices = Vec::with_capacity(offsets.len());
        for (i, p) in offsets.iter().map(|&offset| low.saturating_add(offset)).enumerate() {
            if p >= PRIMES_IN_LANES.end || word::reduce_signed(&self.discriminant, p) == 0 {
                continue;
            }
            let a = word::reduce_signed(&self.curve.a, p);
            let b = word::reduce_signed(&self.curve.b, p);
            match self.cm {
                // Where p stays prime in the field of the complex multiplication, the curve is supersingular and
                // a_p is 0.
                Some(cm) if word::legendre(cm.rem_euclid(p as i64) as u64, p) < 0 => {
                    traces[i] = Some(0)
                }
                // The closed form is left to `Self::single_row`.
                Some(_) if p >= CLOSED_FORM_PRIME => {}
                _ if p < PRIMES_IN_LANES.start => {
                    traces[i] = Some(by_every_point(&[0, 0, 0, a, b].into(), p))
                }
                // All other primes go to the lanes.
                _ => {
                    indices.push(i);
                    curves.push(SmallCurve { p, a, b });
                }
            }
        }
        for (i, trace) in indices.into_iter().zip(traces_in_lanes(&curves)) {
            traces[i] = trace;
        }
        let quiet = Quiet(job.observer);
        let row = |(&offset, trace): (&u64, Option<i64>)| match trace {
            Some(trace) => Ok(PrimeTrace {
                p: start + offset,
                trace: trace.into(),
                reduction: Reduction::Good,
            }),
            None => self.single_row(start + offset, &job.observed_by(&quiet)),
        };
        offsets.iter().zip(traces).map(row).collect()
    }

    /// The row of any prime. It uses an equation that is minimal at p, which is singular mod p only if every
    /// equation is.
    fn single_row(&self, p: BigUint, job: &Job<'_>) -> Result<PrimeTrace, CountError> {
        let reduced = self.curve.reduced(&p);
        let field = Arc::new(AnyField::prime(p.clone()));
        let model = Model::Weierstrass(reduced.map(|a| vec![a.clone()]));
        if let Some(curve) = Curve::checked(field.clone(), model, 1) {
            let trace = job.count(&curve)?.trace().clone();
            return Ok(PrimeTrace { p, trace, reduction: Reduction::Good });
        }
        // The reduction is singular. Then a_p is 1 or −1 at a node, as its tangents lie over F_p or not, and 0 at a
        // cusp.
        let trace = match u8::try_from(&p) {
            Ok(p @ (2 | 3)) => {
                by_every_point(&reduced.map(|a| word::reduce(a, p.into())), p.into())
            }
            // The cubic is (x − e)²(x + 2e) with e = −3b/2a. The tangents have the slopes ±√(3e), and 3e is −2ab
            // times a square.
            _ => {
                let f = &*field.general();
                let ab = f.element(&[&reduced.a4 * &reduced.a6 % &p]);
                f.character(&f.times(-2, &ab)).into()
            }
        };
        let reduction = if trace.is_zero() {
            Reduction::Additive
        } else if trace > 0 {
            Reduction::Split
        } else {
            Reduction::Nonsplit
        };
        Ok(PrimeTrace { p, trace: trace.into(), reduction })
    }
}

/// a_p, as p less the number of affine points, a singular one included.
fn by_every_point(&Weierstrass { a1, a2, a3, a4, a6 }: &Weierstrass<u64>, p: u64) -> i64 {
    let cubic = |x: u64| (((x + a2) * x + a4) * x + a6) % p;
    let points = if a1 == 0 && a3 == 0 {
        // The number of square roots of each residue.
        let mut roots = vec![0; p as usize];
        for y in 0..p {
            roots[(y * y % p) as usize] += 1;
        }
        (0..p).map(|x| roots[cubic(x) as usize]).sum()
    } else {
        (0..p * p)
            .map(|k| (k / p, k % p))
            .filter(|&(x, y)| y * (y + a1 * x + a3) % p == cubic(x))
            .count()
    };
    p as i64 - points as i64
}
