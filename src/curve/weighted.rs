//! Whether nP = 0 on y² = x³ + a₂x² + a₄x + a₆ in odd characteristic, with few products in the field.
//!
//! Points have a denominator z, so that no step divides. In these coordinates x has the *weight* 2 and y the weight
//! 3, which means that they are stored times z² and z³. The coefficients a₂ and a₄ have the weights 2 and 4, and
//! each point carries its own a₂z² and a₄z⁴ along, which saves products in a doubling (Cohen, Miyaji and Ono's
//! modified Jacobian coordinates). 2y is stored in place of y, since that is the denominator of a tangent's slope.
//!
//! The slope of a line is kept as a fraction, of a *rise* and a *run*.

use crate::field::Ring;
use crate::integer::{Step, Windows};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// The curve. Its a₆ is never needed.
pub(super) struct Weighted<'a, F: Ring> {
    /// A field, of which only the ring operations are known.
    pub f: &'a F,
    /// Inversion in that field.
    pub invert: &'a dyn Fn(&F::Elem) -> F::Elem,
    pub a2: F::Elem,
    pub a4: F::Elem,
}

/// The point (x/z², y/2z³), or infinity if z = 0. The fields `a2` and `a4` hold a₂z² and a₄z⁴.
#[derive(Clone)]
struct Point<E> {
    x: E,
    y: E,
    z: E,
    a2: E,
    a4: E,
}

impl<F: Ring> Weighted<'_, F> {
    /// Whether nP = 0, for P given as x and 2y. It reads n in windows of several bits, and adds one odd multiple of
    /// P from a table for each window.
    pub fn annihilates(
        &self,
        n: &BigUint,
        p: [F::Elem; 2],
        watch: &dyn Watch,
    ) -> Result<bool, Cancelled> {
        if n.bits() == 0 {
            return Ok(true);
        }
        let f = self.f;
        let windows = Windows::of(n);
        // P, 2P, 3P, …
        let mut multiples = vec![self.point(&p)];
        for k in 2..2 * windows.odd_powers {
            multiples.push(match k % 2 {
                0 => self.double(&multiples[k / 2 - 1]),
                _ => self.add(&multiples[k - 2], &p),
            });
        }
        // The table holds P, 3P, 5P, … as x and 2y, or `None` for infinity. One inversion serves all.
        let odd = || multiples.iter().step_by(2);
        let mut inverses: Vec<_> =
            odd().map(|p| if f.is_zero(&p.z) { f.one() } else { p.z.clone() }).collect();
        f.invert_all_by(&mut inverses, self.invert);
        let affine = |(p, inverse): (&Point<F::Elem>, &F::Elem)| {
            let square = f.square(inverse);
            (!f.is_zero(&p.z))
                .then(|| [f.mul(&p.x, &square), f.mul(&p.y, &f.mul(&square, inverse))])
        };
        let table: Vec<_> = odd().zip(&inverses).map(affine).collect();
        // The steps are those of a power, so here "square" means to double and "multiply" means to add.
        let mut sum = multiples.swap_remove(2 * windows.first);
        for step in windows.steps {
            match step {
                Step::Square => sum = self.double(&sum),
                Step::Multiply(i) => {
                    watch.check()?;
                    if let Some(q) = &table[i] {
                        sum = self.add(&sum, q);
                    }
                }
            }
        }
        Ok(f.is_zero(&sum.z))
    }

    /// The point with this x and 2y, with z = 1.
    fn point(&self, [x, y]: &[F::Elem; 2]) -> Point<F::Elem> {
        Point {
            x: x.clone(),
            y: y.clone(),
            z: self.f.one(),
            a2: self.a2.clone(),
            a4: self.a4.clone(),
        }
    }

    /// Twice a point. The tangent has the slope (3x² + 2a₂x + a₄)/2y, so the stored 2y is the run.
    fn double(&self, Point { x, y: run, z, a2, a4 }: &Point<F::Elem>) -> Point<F::Elem> {
        let f = self.f;
        // Products that have the same second factor are done in a row, which is quicker in the smallest
        // characteristics.
        let square = f.square(run);
        let z = f.mul(z, run);
        let rise = f.add(&f.mul(&f.add(&f.double(&f.add(x, a2)), x), x), a4);
        // `start` is the point's old x, rescaled to the new z.
        let [start, a2, fourth] = [x, a2, &square].map(|a| f.mul(a, &square));
        let x = f.sub(&f.square(&rise), &f.add(&f.double(&start), &a2));
        let y = f.sub(&f.double(&f.mul(&f.sub(&start, &x), &rise)), &fourth);
        Point { x, y, z, a2, a4: f.mul(a4, &fourth) }
    }

    /// p + q, for q given as x and 2y. Both points hold 2y, so the rise comes out doubled, and the run
    /// is doubled to match.
    fn add(&self, p: &Point<F::Elem>, q: &[F::Elem; 2]) -> Point<F::Elem> {
        let f = self.f;
        if f.is_zero(&p.z) {
            return self.point(q);
        }
        let zz = f.square(&p.z);
        let run = f.sub(&f.mul(&q[0], &zz), &p.x);
        let rise = f.sub(&f.mul(&q[1], &f.mul(&zz, &p.z)), &p.y);
        if f.is_zero(&run) && f.is_zero(&rise) {
            return self.double(p);
        }
        let doubled = f.double(&run);
        let square = f.square(&doubled);
        let start = f.mul(&p.x, &square);
        let cube = f.mul(&run, &square);
        let a2 = f.mul(&p.a2, &square);
        let x = f.sub(&f.sub(&f.square(&rise), &f.double(&start)), &f.add(&cube, &a2));
        let a4 = if f.is_zero(&p.a4) { f.zero() } else { f.mul(&p.a4, &f.square(&square)) };
        let y = f.double(&f.cross(&rise, &f.sub(&start, &x), &p.y, &cube));
        Point { x, y, z: f.mul(&p.z, &doubled), a2, a4 }
    }
}
