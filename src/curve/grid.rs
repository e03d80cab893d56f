//! Keys for all the points c ± s, for centres c and steps s: the bulk of a baby-step giant-step search.
//!
//! A key depends on x alone, so the two signs share a denominator and no y is computed. With one
//! inversion for a whole batch, a key costs three and a half multiplications.

use super::chords::{Chords, Signed, chords};
use super::{Affine, Group, Point};
use crate::field::Field;
use crate::simd::Backend;
use num_bigint::BigUint;

pub(crate) struct Grid<'g, F: Field> {
    group: &'g Group<'g, F>,
    steps: &'g [Point<F::Elem>],
    finite_steps: Vec<&'g Affine<F::Elem>>,
    lanes: Option<Lanes<F::Elem>>,
}

struct Lanes<E> {
    chords: Box<dyn Chords>,
    /// The element whose limbs are the lanes' radix: multiplying by it changes the Montgomery form.
    scale: E,
    radix_squared: E,
}

impl<'g, F: Field> Grid<'g, F> {
    /// Grids give equal keys for equal x if they were made with the same `backend`. With none, or
    /// over a field that the lanes cannot take, they use scalar code.
    pub fn new(
        group: &'g Group<'g, F>,
        steps: &'g [Point<F::Elem>],
        backend: Option<Backend>,
    ) -> Self {
        let f = group.ring;
        let mut grid =
            Self { group, steps, finite_steps: steps.iter().flatten().collect(), lanes: None };
        let usable = f.packing().zip(backend).filter(|_| group.short);
        if let Some((packing, mut chords)) =
            usable.and_then(|(p, b)| Some((p, chords(b, &f.size().p)?)))
        {
            let radix = f.element(&[chords.radix() % &f.size().p]);
            let scale = f.div(&radix, &f.embed(packing.limbs(&[f.one()])));
            grid.with_signed(&grid.finite_steps, &scale, |steps| chords.set_steps(steps));
            grid.lanes = Some(Lanes { chords, scale, radix_squared: f.square(&radix) });
        }
        grid
    }

    /// The keys of c + s and c − s, for each centre and then each step.
    pub fn keys(&self, centres: &[Point<F::Elem>]) -> Vec<[u64; 2]> {
        let finite: Vec<&Affine<F::Elem>> = centres.iter().flatten().collect();
        let mut quick = Vec::new();
        let proper =
            !finite.is_empty() && !self.finite_steps.is_empty() && self.chords(&finite, &mut quick);
        if proper && quick.len() == centres.len() * self.steps.len() {
            return quick;
        }
        if !proper && centres.len() > 1 {
            let (left, right) = centres.split_at(centres.len() / 2);
            return [self.keys(left), self.keys(right)].concat();
        }
        let (mut quick, mut keys) =
            (quick.into_iter(), Vec::with_capacity(centres.len() * self.steps.len()));
        for c in centres {
            keys.extend(self.steps.iter().map(|s| match (c, s) {
                (None, other) | (other, None) => [self.key(other); 2],
                _ => quick.next().unwrap_or_else(|| {
                    [s, &self.group.neg(s)].map(|s| self.key(&self.group.sum(c, s)))
                }),
            }));
        }
        keys
    }

    fn key(&self, p: &Point<F::Elem>) -> u64 {
        let f = self.group.ring;
        match (p, &self.lanes) {
            (None, _) => u64::MAX,
            (Some(p), None) => f.fingerprint(&p.x),
            (Some(p), Some(lanes)) => f.fingerprint(&f.mul(&p.x, &lanes.scale)),
        }
    }

    /// The keys for finite centres and steps. False if some centre is ± a step.
    fn chords(&self, centres: &[&Affine<F::Elem>], out: &mut Vec<[u64; 2]>) -> bool {
        let (group, f) = (self.group, self.group.ring);
        if let Some(Lanes { chords, scale, radix_squared }) = &self.lanes {
            let invert = |numbers: &mut [BigUint]| {
                let mut values: Vec<F::Elem> =
                    numbers.iter().map(|n| f.element(&[n % &f.size().p])).collect();
                let invertible = f.invert_all(&mut values);
                for (number, value) in numbers.iter_mut().zip(&values) {
                    *number = f.coordinates(&f.mul(value, radix_squared)).swap_remove(0);
                }
                invertible
            };
            return self.with_signed(centres, scale, |centres| chords.keys(centres, &invert, out))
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
                        f.fingerprint(&group.third_x(&f.mul(&f.sub(y, &c.y), inverse), &x_sum))
                    };
                    [key(&s.y), key(opposite)]
                },
            ));
        }
        true
    }

    /// Hands the points to `work` in the lanes' form.
    fn with_signed<T>(
        &self,
        points: &[&Affine<F::Elem>],
        scale: &F::Elem,
        work: impl FnOnce(&[Signed<'_>]) -> T,
    ) -> Option<T> {
        let (f, packing) = (self.group.ring, self.group.ring.packing()?);
        let signed = |p: &&Affine<F::Elem>| {
            let (x, y) = (f.mul(&p.x, scale), f.mul(&p.y, scale));
            [x.clone(), f.neg(&x), y.clone(), f.neg(&y)]
        };
        let values: Vec<[F::Elem; 4]> = points.iter().map(signed).collect();
        let limbs = values
            .iter()
            .map(|parts| parts.each_ref().map(|part| packing.limbs(std::slice::from_ref(part))));
        Some(work(&limbs.collect::<Vec<_>>()))
    }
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
            let rng = &mut fastrand::Rng::with_seed(3);
            let group = Group::new(f, Weierstrass::short(f, f.integer(2), f.integer(3)));
            let mut points =
                |n| (0..n).map(|_| group.curve.random_point(f, rng)).collect::<Vec<_>>();
            let (mut centres, mut steps) = (points(3), points(10));
            for _ in 0..2 {
                for backend in Backend::available() {
                    let grid = Grid::new(&group, &steps, Some(backend));
                    let keys =
                        |c, s: &Point<_>| [s, &group.neg(s)].map(|s| grid.key(&group.sum(c, s)));
                    let expected: Vec<_> =
                        centres.iter().flat_map(|c| steps.iter().map(|s| keys(c, s))).collect();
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
        for bits in [7, 53, 54, 64, 99, 100, 140, 203, 256, 257, 411, 521, 662] {
            let mut below = (1u32..).map(|k| (BigUint::from(1u8) << bits) - k);
            with_field!(&AnyField::prime(below.find(is_prime).unwrap()), f => check(f));
        }
    }
}
