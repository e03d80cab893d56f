//! Keys for all the points c ± s, where c is one of some *centres* and s one of some *steps*. This is the bulk of a
//! baby-step giant-step search.
//!
//! A point's *key* is a 64-bit hash of its x-coordinate. The line through c and s, their *chord*, has a slope whose
//! denominator is x(s) − x(c), the *run*. The chord through c and −s has the same run, and no y of a sum is needed.
//! So with one inversion for a whole batch of runs, a key costs three and a half multiplications.
//!
//! Over a prime field the work is done on vector *lanes*, by [`Chords`]. A point is *finite* unless it is the point
//! at infinity.

use super::chords::{Chords, Signed, chords};
use super::{Affine, Group, Point};
use crate::field::Field;
use crate::integer::limbs;
use crate::simd::Backend;
use num_bigint::BigUint;

/// A list of steps on one curve, ready to be added to any centres.
pub(crate) struct Grid<'g, F: Field> {
    group: &'g Group<'g, F>,
    steps: &'g [Point<F::Elem>],
    finite_steps: Vec<&'g Affine<F::Elem>>,
    lanes: Option<Lanes<F::Elem>>,
}

/// What a grid needs to work on vector lanes.
struct Lanes<E> {
    chords: Box<dyn Chords>,
    /// The lanes hold a number in Montgomery's form, times a power of two (the radix) that need not be the field's
    /// own. After a product with this element, an element's limbs are those that the lanes expect.
    scale: E,
}

impl<E> Lanes<E> {
    /// `None` unless the curve is short and its field is a prime field that the back end can take.
    fn new<F: Field<Elem = E>>(group: &Group<'_, F>, backend: Backend) -> Option<Self> {
        let f = group.ring;
        let packing = f.packing()?;
        if !group.short || f.size().degree != 1 {
            return None;
        }
        let chords = chords(backend, &f.size().p)?;
        let radix = (BigUint::from(1u8) << chords.radix_bits()) % &f.size().p;
        let radix_limbs: Vec<_> = limbs(&radix).take(packing.stride()).collect();
        let scale = packing.elements(&radix_limbs).pop()?;
        Some(Self { chords, scale })
    }
}

impl<'g, F: Field> Grid<'g, F> {
    /// With no `backend`, or over a field that the lanes cannot take, it uses scalar code.
    pub fn new(group: &'g Group<'g, F>, backend: Option<Backend>) -> Self {
        let lanes = backend.and_then(|backend| Lanes::new(group, backend));
        Self { group, steps: &[], finite_steps: Vec::new(), lanes }
    }

    pub fn set_steps(&mut self, steps: &'g [Point<F::Elem>]) {
        self.steps = steps;
        self.finite_steps = finite(steps);
        if let Some(Lanes { chords, scale }) = &mut self.lanes {
            with_signed(self.group.ring, &self.finite_steps, scale, |steps| {
                chords.set_steps(steps)
            });
        }
    }

    /// The keys of c + s and c − s, for each centre and then each step.
    pub fn keys(&self, centres: &[Point<F::Elem>]) -> Vec<[u64; 2]> {
        let finite_centres = finite(centres);
        let key_count = centres.len() * self.steps.len();
        let mut batched = Vec::new();
        let has_chords = !finite_centres.is_empty() && !self.finite_steps.is_empty();
        let batch_worked = has_chords && self.chords(&finite_centres, &mut batched);
        // This is the usual case, where no centre and no step is at infinity.
        if batch_worked && batched.len() == key_count {
            return batched;
        }
        // A centre that is ± a step has the run 0, which spoils the inversion for the whole batch. Splitting the
        // centres in halves, again and again, leaves only that centre to the slow group law.
        if !batch_worked && centres.len() > 1 {
            let (left, right) = centres.split_at(centres.len() / 2);
            return [self.keys(left), self.keys(right)].concat();
        }
        // The batch has only the keys of finite centres and finite steps. Merge them with the others, in order.
        let mut batched = &batched[..];
        let mut keys = Vec::with_capacity(key_count);
        for c in centres {
            if c.is_none() || !batch_worked {
                keys.extend(self.steps.iter().map(|s| self.single_keys(c, s)));
                continue;
            }
            // Between two stretches of finite steps lies a step at infinity, for which c ± s is c itself.
            for (i, stretch) in self.steps.split(Option::is_none).enumerate() {
                if i > 0 {
                    keys.push([self.key(c); 2]);
                }
                keys.extend_from_slice(batched.split_off(..stretch.len()).unwrap_or_default());
            }
        }
        keys
    }

    /// The keys of c + s and c − s, by the general group law.
    fn single_keys(&self, c: &Point<F::Elem>, s: &Point<F::Elem>) -> [u64; 2] {
        match (c, s) {
            (None, other) | (other, None) => [self.key(other); 2],
            _ => [s, &self.group.neg(s)].map(|s| self.key(&self.group.sum(c, s))),
        }
    }

    /// The key of one point. If there are lanes, it is made from x in their form, so that it agrees with their
    /// keys.
    fn key(&self, p: &Point<F::Elem>) -> u64 {
        let f = self.group.ring;
        match (p, &self.lanes) {
            (None, _) => u64::MAX,
            (Some(p), None) => f.fingerprint(&p.x),
            (Some(p), Some(lanes)) => f.fingerprint(&f.mul(&p.x, &lanes.scale)),
        }
    }

    /// Appends the keys for finite centres and steps to `out`. False if some centre is ± a step.
    fn chords(&self, centres: &[&Affine<F::Elem>], out: &mut Vec<[u64; 2]>) -> bool {
        let group = self.group;
        let f = group.ring;
        if let Some(Lanes { chords, scale }) = &self.lanes {
            return with_signed(f, centres, scale, |centres| chords.keys(centres, out))
                == Some(true);
        }
        let runs = centres.iter().flat_map(|c| self.finite_steps.iter().map(|s| f.sub(&s.x, &c.x)));
        let mut inverses: Vec<F::Elem> =
            Vec::with_capacity(centres.len() * self.finite_steps.len());
        runs.for_each(|run| inverses.push(run));
        if !f.invert_all(&mut inverses) {
            return false;
        }
        let opposite: Vec<F::Elem> =
            self.finite_steps.iter().map(|s| group.opposite_y(s)).collect();
        out.reserve(inverses.len());
        for (c, inverses) in centres.iter().zip(inverses.chunks(opposite.len())) {
            out.extend(self.finite_steps.iter().zip(&opposite).zip(inverses).map(
                |((s, opposite), inverse)| {
                    let x_sum = f.add(&c.x, &s.x);
                    let key = |y: &F::Elem| {
                        let slope = f.mul(&f.sub(y, &c.y), inverse);
                        f.fingerprint(&group.third_x(&slope, &x_sum))
                    };
                    [key(&s.y), key(opposite)]
                },
            ));
        }
        true
    }
}

fn finite<E>(points: &[Point<E>]) -> Vec<&Affine<E>> {
    let mut finite = Vec::with_capacity(points.len());
    finite.extend(points.iter().flatten());
    finite
}

/// Hands x, −x, y and −y of each point to `work`, in the lanes' form. `None` if the field's elements have no limbs
/// to give.
fn with_signed<F: Field, T>(
    f: &F,
    points: &[&Affine<F::Elem>],
    scale: &F::Elem,
    work: impl FnOnce(Signed<'_>) -> T,
) -> Option<T> {
    let signed = |p: &&Affine<F::Elem>| {
        let x = f.mul(&p.x, scale);
        let y = f.mul(&p.y, scale);
        [x.clone(), f.neg(&x), y.clone(), f.neg(&y)]
    };
    let values: Vec<[F::Elem; 4]> = points.iter().map(signed).collect();
    Some(work(Signed { limbs: &f.packing()?.limbs(values.as_flattened()), len: points.len() }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Weierstrass;
    use crate::field::{AnyField, with_field};
    use crate::integer::is_prime;

    #[test]
    fn batched_keys_are_those_of_single_additions_on_every_back_end() {
        fn check<F: Field>(f: &F) {
            let rng = &mut crate::random::Rng::with_seed(3);
            let group = Group::new(f, Weierstrass::short(f, f.integer(2), f.integer(3)));
            let mut points =
                |n| (0..n).map(|_| group.curve.random_point(f, rng)).collect::<Vec<_>>();
            let (mut centres, mut steps) = (points(3), points(10));
            for _ in 0..2 {
                for backend in Backend::available() {
                    let mut grid = Grid::new(&group, Some(backend));
                    grid.set_steps(&steps);
                    let expected: Vec<_> = centres
                        .iter()
                        .flat_map(|c| steps.iter().map(|s| grid.single_keys(c, s)))
                        .collect();
                    assert_eq!(
                        grid.keys(&centres),
                        expected,
                        "{} on {}",
                        f.size().p,
                        backend.name()
                    );
                }
                centres.extend([None, steps[4].clone()]);
                steps.push(None);
            }
        }
        // The largest sizes of some digit classes, and the sizes just above.
        for bits in [7, 24, 25, 47, 48, 53, 54, 64, 99, 100, 140, 203, 256, 257, 411, 521, 662] {
            let mut below = (1u32..).map(|k| (BigUint::from(1u8) << bits) - k);
            let field = AnyField::prime(below.find(is_prime).unwrap());
            with_field!(&field, f => check(f));
            check(&*field.general());
        }
    }
}
