//! The inner loop of a [`super::Grid`] over a prime field. For each *centre* c and each *step* s, two points of a
//! curve y² = x³ + ax + b, it finds the *keys* of c + s and c − s: 64 bits of their x-coordinates.
//!
//! The *chord* from c to s has the *run* x(s) − x(c) and the slope λ = (y(s) − y(c))/run. Then
//! x(c + s) = λ² − x(c) − x(s). The chord to −s has the same run, and all runs are inverted at once.
//!
//! Each *lane* of a vector register works on a step of its own, and a `Batch` is one number for each lane. Numbers
//! are in Montgomery's form, times a power of two called the *radix*. They come in as 64-bit words, or *limbs*.

use crate::field::batch::{Batch, BatchField};
use crate::field::with_digits;
use crate::simd::{Backend, Buffer, DigitLanes, DigitWork, kernel};
use num_bigint::BigUint;

/// Points as the limbs of x, −x, y and −y, each times the radix and below p.
#[derive(Clone, Copy)]
pub(super) struct Signed<'a> {
    pub limbs: &'a [u64],
    /// The number of points.
    pub len: usize,
}

// The positions of the four values of a point in `Signed`.
const X: usize = 0;
const MINUS_X: usize = 1;
const Y: usize = 2;
const MINUS_Y: usize = 3;

impl<'a> Signed<'a> {
    /// The limbs of [x, −x, y, −y] for each point.
    #[inline(always)]
    fn points(self) -> impl ExactSizeIterator<Item = [&'a [u64]; 4]> + DoubleEndedIterator {
        let n = self.limbs.len() / (4 * self.len.max(1));
        (0..self.len)
            .map(move |i| std::array::from_fn(|part| &self.limbs[(4 * i + part) * n..][..n]))
    }
}

/// Chords on a short Weierstrass curve, from any centre to each of some fixed steps.
pub(super) trait Chords: Send + Sync {
    /// log₂ of the radix.
    fn radix_bits(&self) -> usize;
    fn set_steps(&mut self, steps: Signed<'_>);
    /// Appends the lowest limbs of x(c + s) and x(c − s), times the radix, for each centre c and
    /// each step s. Appends nothing and returns false if some c may be ±s.
    fn keys(&self, centres: Signed<'_>, out: &mut Vec<[u64; 2]>) -> bool;
}

/// The chords mod p on this back end. `None` if it has no suitable lanes, or p is so large that scalar code is as
/// good.
pub(super) fn chords(backend: Backend, p: &BigUint) -> Option<Box<dyn Chords>> {
    struct Choose<'a>(&'a BigUint);
    impl DigitWork for Choose<'_> {
        type Output = Option<Box<dyn Chords>>;

        fn run<S: DigitLanes>(self, lanes: S) -> Self::Output {
            with_digits!(S, self.0.bits(), [47, 64, 96, 128, 160, 192, 256, 384, 521, 1024], D => {
                let field = BatchField::<S, D>::new(lanes, self.0);
                Box::new(OnLanes { field, steps: Vec::new(), count: 0 })
            })
        }
    }
    backend.on_digits(Choose(p)).flatten()
}

/// [`Chords`] on the lanes `S`, with `D` digits to a number.
struct OnLanes<S: DigitLanes, const D: usize> {
    field: BatchField<S, D>,
    /// x, −x and y of the steps, one step to a lane. The last batch is filled up with copies of the last step.
    steps: Vec<[Batch<S, D>; 3]>,
    /// The number of steps, without those copies.
    count: usize,
}

impl<S: DigitLanes, const D: usize> Chords for OnLanes<S, D> {
    fn radix_bits(&self) -> usize {
        BatchField::<S, D>::RADIX_BITS
    }

    fn set_steps(&mut self, steps: Signed<'_>) {
        let points: Vec<[&[u64]; 4]> = steps.points().collect();
        let batch = |points: &[[&[u64]; 4]], part: usize| {
            BatchField::<S, D>::gather(|lane| points[lane.min(points.len() - 1)][part])
        };
        self.steps = points
            .chunks(S::WIDTH)
            .map(|points| [X, MINUS_X, Y].map(|part| batch(points, part)))
            .collect();
        self.count = points.len();
    }

    fn keys(&self, centres: Signed<'_>, out: &mut Vec<[u64; 2]>) -> bool {
        let f = &self.field;
        let s = f.lanes;
        s.enter(
            kernel::Chords,
            #[inline(always)]
            || {
                // Montgomery's trick inverts all the runs of a lane with one inversion. This first pass multiplies
                // them together, and keeps in `before` the product of the runs before each one. The second pass, in
                // `row`, goes backwards and peels off one inverse at a time.
                //
                // The product may start from any nonzero number, so it starts from the limb 1, which stands for
                // 1/radix.
                let len = centres.len * self.steps.len();
                let mut buffer = Buffer::zeroed(len * D * S::WIDTH);
                let before = &mut buffer.view_mut::<S::Words>().as_chunks_mut::<D>().0[..len];
                let mut product = BatchField::<S, D>::repeat(s, &[1]);
                for (centre, before) in centres.points().zip(before.chunks_mut(self.steps.len())) {
                    let minus_x = BatchField::<S, D>::repeat(s, centre[MINUS_X]);
                    for ([step_x, ..], before) in self.steps.iter().zip(before) {
                        *before = product;
                        product = f.mul(&product, &f.add(step_x, &minus_x));
                    }
                }
                let some_run_may_be_zero =
                    bytemuck::cast_slice::<_, u64>(&[f.low_limbs(&product)]).contains(&0);
                if some_run_may_be_zero {
                    return false;
                }
                let mut inverse = f.inverse(&product);
                let start = out.len();
                out.resize(start + centres.len * self.count, [0; 2]);
                let rows = out[start..].chunks_mut(self.count).zip(before.chunks(self.steps.len()));
                for (centre, (out, before)) in centres.points().zip(rows).rev() {
                    self.row(centre, before, &mut inverse, out);
                }
                true
            },
        )
    }
}

impl<S: DigitLanes, const D: usize> OnLanes<S, D> {
    /// Writes the keys of one centre, from the last step back. `inverse` is 1 over the product of the runs that
    /// have not been used yet, and each run is multiplied out of it as it is used.
    #[inline(always)]
    fn row(
        &self,
        centre: [&[u64]; 4],
        before: &[Batch<S, D>],
        inverse: &mut Batch<S, D>,
        out: &mut [[u64; 2]],
    ) {
        let f = &self.field;
        let s = f.lanes;
        let minus_x = BatchField::<S, D>::repeat(s, centre[MINUS_X]);
        // The slope for c + s is (y(s) − y(c))/run. That for c − s is −(y(s) + y(c))/run, whose sign is dropped
        // since only its square is needed. So these are −y(c) and y(c).
        let ys = [
            BatchField::<S, D>::repeat(s, centre[MINUS_Y]),
            BatchField::<S, D>::repeat(s, centre[Y]),
        ];
        let columns = self.steps.iter().zip(out.chunks_mut(S::WIDTH)).zip(before);
        for (([step_x, minus_step_x, step_y], out), before) in columns.rev() {
            let over_run = f.mul(inverse, before);
            *inverse = f.mul(inverse, &f.add(step_x, &minus_x));
            let minus_sum = f.lazy_add(&minus_x, minus_step_x);
            let slopes = [
                f.mul(&over_run, &f.add(step_y, &ys[0])),
                f.mul(&over_run, &f.add(step_y, &ys[1])),
            ];
            let keys = [
                f.low_limbs(&f.lazy_add(&f.mul(&slopes[0], &slopes[0]), &minus_sum)),
                f.low_limbs(&f.lazy_add(&f.mul(&slopes[1], &slopes[1]), &minus_sum)),
            ];
            let (sums, differences) = bytemuck::cast_slice(&keys).split_at(S::WIDTH);
            for ((out, &sum), &difference) in out.iter_mut().zip(sums).zip(differences) {
                *out = [sum, difference];
            }
        }
    }
}
