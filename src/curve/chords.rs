//! The inner loop of a [`super::Grid`] over a prime field, on vector lanes: a chord in each.

use crate::field::batch::{Batch, BatchField, SPARE_BITS};
use crate::simd::{Backend, DigitLanes, DigitWork};
use num_bigint::BigUint;

/// The limbs of x, −x, y and −y, each times the radix and below p.
pub(super) type Signed<'a> = [&'a [u64]; 4];

/// Replaces each number v by R²/v mod p, or returns false if one of them is zero mod p.
pub(super) type Invert<'a> = &'a dyn Fn(&mut [BigUint]) -> bool;

/// Chords on a short Weierstrass curve, from any centre to each of some fixed steps.
pub(super) trait Chords: Send + Sync {
    fn radix(&self) -> BigUint;
    fn set_steps(&mut self, steps: &[Signed<'_>]);
    /// Appends the lowest limbs of x(c + s) and x(c − s), times the radix, for each centre c and
    /// each step s. Appends nothing and returns false if some c is ±s.
    fn keys(&self, centres: &[Signed<'_>], invert: Invert<'_>, out: &mut Vec<[u64; 2]>) -> bool;
}

/// `None` if the back end has no lanes for it, or p is so large that the scalar code is as good.
pub(super) fn chords(backend: Backend, p: &BigUint) -> Option<Box<dyn Chords>> {
    struct Choose<'a>(&'a BigUint);
    impl DigitWork for Choose<'_> {
        type Output = Option<Box<dyn Chords>>;

        fn run<S: DigitLanes>(self, lanes: S) -> Self::Output {
            let digits = (self.0.bits() + SPARE_BITS).div_ceil(S::DIGIT_BITS as u64);
            macro_rules! classes {
                ($($d:literal)*) => {
                    $(if digits <= $d {
                        let field = BatchField::<S, $d>::new(lanes, self.0);
                        return Some(Box::new(OnLanes { field, steps: Vec::new(), count: 0 }));
                    })*
                };
            }
            classes!(2 3 4 5 6 7 8 9 11 14 19 23);
            None
        }
    }
    backend.on_digits(Choose(p)).flatten()
}

struct OnLanes<S: DigitLanes, const D: usize> {
    field: BatchField<S, D>,
    /// x, −x and y. The last batch is filled up with copies of the last step.
    steps: Vec<[Batch<S, D>; 3]>,
    count: usize,
}

impl<S: DigitLanes, const D: usize> Chords for OnLanes<S, D> {
    fn radix(&self) -> BigUint {
        BatchField::<S, D>::radix()
    }

    fn set_steps(&mut self, steps: &[Signed<'_>]) {
        let batch = |steps: &[Signed<'_>], part: usize| {
            BatchField::<S, D>::gather(|lane| steps[lane.min(steps.len() - 1)][part])
        };
        self.steps =
            steps.chunks(S::WIDTH).map(|steps| [0, 1, 2].map(|part| batch(steps, part))).collect();
        self.count = steps.len();
    }

    fn keys(&self, centres: &[Signed<'_>], invert: Invert<'_>, out: &mut Vec<[u64; 2]>) -> bool {
        let (f, repeat) =
            (&self.field, |limbs| BatchField::<S, D>::repeat(self.field.lanes, limbs));
        let centres: Vec<[Batch<S, D>; 4]> =
            centres.iter().map(|centre| centre.map(repeat)).collect();
        // Montgomery's trick, lane by lane. It works from any start, so 1/R will do.
        let mut before = Vec::with_capacity(centres.len() * self.steps.len());
        let mut product = repeat(&[1]);
        f.lanes.enter(
            #[inline(always)]
            || {
                for [_, minus_x, ..] in &centres {
                    for [step_x, ..] in &self.steps {
                        before.push(product);
                        product = f.mul(&product, &f.add(step_x, minus_x));
                    }
                }
            },
        );
        let mut totals: Vec<BigUint> =
            (0..S::WIDTH).map(|lane| BatchField::<S, D>::number(&product, lane)).collect();
        if !invert(&mut totals) {
            return false;
        }
        let totals: Vec<Vec<u64>> = totals.iter().map(BigUint::to_u64_digits).collect();
        let mut inverse = BatchField::<S, D>::gather(|lane| &totals[lane]);
        let start = out.len();
        out.resize(start + centres.len() * self.count, [0; 2]);
        let rows = centres
            .iter()
            .zip(out[start..].chunks_mut(self.count))
            .zip(before.chunks(self.steps.len()));
        f.lanes.enter(
            #[inline(always)]
            || {
                for (([_, minus_x, y, minus_y], out), before) in rows.rev() {
                    let columns = self.steps.iter().zip(out.chunks_mut(S::WIDTH)).zip(before);
                    for (([step_x, minus_step_x, step_y], out), before) in columns.rev() {
                        let over_run = f.mul(&inverse, before);
                        inverse = f.mul(&inverse, &f.add(step_x, minus_x));
                        let minus_sum = f.lazy_add(minus_x, minus_step_x);
                        // The second slope has the wrong sign, which its square forgets.
                        let slopes = [
                            f.mul(&over_run, &f.add(step_y, minus_y)),
                            f.mul(&over_run, &f.add(step_y, y)),
                        ];
                        for (sign, slope) in slopes.iter().enumerate() {
                            let keys = [f.low_limbs(&f.lazy_add(&f.mul(slope, slope), &minus_sum))];
                            for (out, &key) in out.iter_mut().zip(bytemuck::cast_slice(&keys)) {
                                out[sign] = key;
                            }
                        }
                    }
                }
            },
        );
        true
    }
}
