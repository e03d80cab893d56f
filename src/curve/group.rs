//! The group law: in Jacobian coordinates over any ring, and in affine batches over a field.
//!
//! A point in *Jacobian* coordinates is (x/z², y/z³), so adding needs no division. An *affine* point is plain
//! (x, y). The sum of two points is found from the line through them, a *chord*, or from the tangent if they are the
//! same. Its slope is kept as a fraction, of a *rise* and a *run*. `r.cross(a, b, c, d)` is ab − cd.

use super::{Affine, Jacobian, Point, Weierstrass};
use crate::field::{Field, Ring};
use num_bigint::{BigInt, BigUint, Sign};

/// The points of one curve, with coordinates in `ring`.
pub(crate) struct Group<'r, R: Ring> {
    pub ring: &'r R,
    pub curve: Weierstrass<R::Elem>,
    /// a₁ = a₂ = a₃ = 0, so that their terms can be left out.
    pub short: bool,
}

/// The kind of line by which two points are added.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Tangent,
    Chord,
}

impl<'r, R: Ring> Group<'r, R> {
    pub fn new(ring: &'r R, curve: Weierstrass<R::Elem>) -> Self {
        Self { ring, short: curve.is_short(ring), curve }
    }

    pub fn jacobian(&self, p: &Point<R::Elem>) -> Jacobian<R::Elem> {
        let r = self.ring;
        match p {
            Some(Affine { x, y }) => Jacobian { x: x.clone(), y: y.clone(), z: r.one() },
            None => Jacobian { x: r.zero(), y: r.zero(), z: r.zero() },
        }
    }

    /// The y-coordinate of −p.
    #[inline]
    pub fn opposite_y(&self, Affine { x, y }: &Affine<R::Elem>) -> R::Elem {
        let r = self.ring;
        let Weierstrass { a1, a3, .. } = &self.curve;
        if self.short { r.neg(y) } else { r.neg(&r.add(y, &r.add(&r.mul(a1, x), a3))) }
    }

    pub fn neg(&self, p: &Point<R::Elem>) -> Point<R::Elem> {
        p.as_ref().map(|p| Affine { x: p.x.clone(), y: self.opposite_y(p) })
    }

    /// 2p. The tangent has the slope (3x² + 2a₂x + a₄ − a₁y)/(2y + a₁x + a₃).
    pub fn double(&self, p: &Jacobian<R::Elem>) -> Jacobian<R::Elem> {
        let r = self.ring;
        let Jacobian { x, y, z } = p;
        let Weierstrass { a1, a2, a3, a4, .. } = &self.curve;
        let xx = r.square(x);
        let zz = r.square(z);
        let mut rise = r.add(&r.double(&xx), &xx);
        if !r.is_zero(a4) {
            rise = r.add(&rise, &r.mul(a4, &r.square(&zz)));
        }
        let mut run = r.double(y);
        if !self.short {
            let a1_z = r.mul(a1, z);
            rise = r.add(&rise, &r.cross(&r.mul(&r.double(a2), &zz), x, &a1_z, y));
            run = r.add(&run, &r.add(&r.mul(&a1_z, x), &r.mul(&r.mul(a3, z), &zz)));
        }
        self.sum_along(p, &rise, &run, Line::Tangent)
    }

    /// p + q. Over a ring that is a product of fields, the two points may have the same x in some of the fields
    /// only. The result's z is then zero in those fields, and so a zero divisor.
    pub fn add(&self, p: &Jacobian<R::Elem>, q: &Point<R::Elem>) -> Jacobian<R::Elem> {
        let r = self.ring;
        let Some(Affine { x, y }) = q else { return p.clone() };
        if r.is_zero(&p.z) {
            return self.jacobian(q);
        }
        let zz = r.square(&p.z);
        let run = r.sub(&r.mul(x, &zz), &p.x);
        let rise = r.sub(&r.mul(y, &r.mul(&zz, &p.z)), &p.y);
        if r.is_zero(&run) && r.is_zero(&rise) {
            self.double(p)
        } else {
            self.sum_along(p, &rise, &run, Line::Chord)
        }
    }

    /// The sum of p and a second point, on the line through p that has the slope rise/(z · run). For a tangent the
    /// second point is p again. For a chord its x is that of p plus run/z².
    fn sum_along(
        &self,
        p: &Jacobian<R::Elem>,
        rise: &R::Elem,
        run: &R::Elem,
        line: Line,
    ) -> Jacobian<R::Elem> {
        let r = self.ring;
        let Weierstrass { a1, a2, a3, .. } = &self.curve;
        let z = r.mul(&p.z, run);
        let run_squared = r.square(run);
        // `start` and `drop` begin as the x and the y of p, in the scale of the new z.
        let start = r.mul(&p.x, &run_squared);
        let run_cubed = r.mul(&run_squared, run);
        let mut x = r.sub(&r.square(rise), &r.double(&start));
        if line == Line::Chord {
            x = r.sub(&x, &run_cubed);
        }
        let mut drop = r.mul(&p.y, &run_cubed);
        if !self.short {
            let a1_z = r.mul(a1, &z);
            let zz = r.square(&z);
            x = r.add(&x, &r.cross(&a1_z, rise, a2, &zz));
            drop = r.add(&drop, &r.add(&r.mul(&a1_z, &x), &r.mul(&r.mul(a3, &z), &zz)));
        }
        let y = r.sub(&r.mul(rise, &r.sub(&start, &x)), &drop);
        Jacobian { x, y, z }
    }

    /// np, by doubling and adding, with n written in the digits −1, 0 and 1 so that few are nonzero. This is the
    /// non-adjacent form of n: its digit i is bit i + 1 of 3n less bit i + 1 of n.
    pub fn multiple(&self, n: &BigInt, p: &Point<R::Elem>) -> Jacobian<R::Elem> {
        let size: &BigUint = n.magnitude();
        let opposite = self.neg(p);
        let (plus, minus) = if n.sign() == Sign::Minus { (&opposite, p) } else { (p, &opposite) };
        let triple = size * 3u8;
        // The top digit is 1, unless n is 0.
        let mut sum = self.jacobian(if n.sign() == Sign::NoSign { &None } else { plus });
        for bit in (1..triple.bits().saturating_sub(1)).rev() {
            sum = self.double(&sum);
            match (triple.bit(bit), size.bit(bit)) {
                (true, false) => sum = self.add(&sum, plus),
                (false, true) => sum = self.add(&sum, minus),
                _ => {}
            }
        }
        sum
    }

    /// Whether np = 0.
    pub fn annihilates(&self, n: &BigInt, p: &Point<R::Elem>) -> bool {
        self.ring.is_zero(&self.multiple(n, p).z)
    }

    /// The affine form of p, given 1/z.
    pub fn scaled(&self, p: &Jacobian<R::Elem>, inverse: &R::Elem) -> Affine<R::Elem> {
        let r = self.ring;
        let square = r.square(inverse);
        Affine { x: r.mul(&p.x, &square), y: r.mul(&p.y, &r.mul(&square, inverse)) }
    }
}

impl<F: Field> Group<'_, F> {
    pub fn affine(&self, p: &Jacobian<F::Elem>) -> Point<F::Elem> {
        let f = self.ring;
        if f.is_zero(&p.z) {
            return None;
        }
        let inverse = if p.z == f.one() { f.one() } else { f.inverse(&p.z) };
        Some(self.scaled(p, &inverse))
    }

    /// np.
    pub fn times(&self, n: &BigInt, p: &Point<F::Elem>) -> Point<F::Elem> {
        self.affine(&self.multiple(n, p))
    }

    pub fn sum(&self, p: &Point<F::Elem>, q: &Point<F::Elem>) -> Point<F::Elem> {
        self.affine(&self.add(&self.jacobian(p), q))
    }

    /// start, start + step, start + 2 step, …: `len` points, with one inversion.
    pub fn progression(
        &self,
        start: &Point<F::Elem>,
        step: &Point<F::Elem>,
        len: usize,
    ) -> Vec<Point<F::Elem>> {
        let f = self.ring;
        let chain = std::iter::successors(Some(self.jacobian(start)), |p| Some(self.add(p, step)));
        let mut points = Vec::with_capacity(len);
        points.extend(chain.take(len));
        let nonzero = |z: &F::Elem| if f.is_zero(z) { f.one() } else { z.clone() };
        let mut inverses: Vec<F::Elem> = points.iter().map(|p| nonzero(&p.z)).collect();
        f.invert_all(&mut inverses);
        let affine = |(p, inverse): (&Jacobian<F::Elem>, _)| {
            (!f.is_zero(&p.z)).then(|| self.scaled(p, inverse))
        };
        points.iter().zip(&inverses).map(affine).collect()
    }

    /// The x-coordinate of the sum of two points on a line of this slope, given the sum of their x-coordinates.
    #[inline]
    pub fn third_x(&self, slope: &F::Elem, x_sum: &F::Elem) -> F::Elem {
        let f = self.ring;
        let Weierstrass { a1, a2, .. } = &self.curve;
        if self.short {
            f.sub(&f.square(slope), x_sum)
        } else {
            f.sub(&f.mul(slope, &f.add(slope, a1)), &f.add(x_sum, a2))
        }
    }

    /// p + q for each pair. The pairs of finite points with different x share one inversion, and the others are
    /// added singly.
    pub fn sums(&self, pairs: &[[&Point<F::Elem>; 2]]) -> Vec<Point<F::Elem>> {
        let f = self.ring;
        let run = |pair: &[&Point<F::Elem>; 2]| match pair {
            [Some(p), Some(q)] if p.x != q.x => Some(f.sub(&q.x, &p.x)),
            _ => None,
        };
        let mut inverses = Vec::with_capacity(pairs.len());
        inverses.extend(pairs.iter().filter_map(run));
        if !inverses.is_empty() {
            f.invert_all(&mut inverses);
        }
        let mut inverses = inverses.iter();
        let sum = |&[p, q]: &[&Point<F::Elem>; 2]| match (p, q) {
            (Some(p), Some(q)) if p.x != q.x => {
                let slope = f.mul(&f.sub(&q.y, &p.y), inverses.next()?);
                let x = self.third_x(&slope, &f.add(&p.x, &q.x));
                let y = f.add(&p.y, &f.mul(&slope, &f.sub(&x, &p.x)));
                self.neg(&Some(Affine { x, y }))
            }
            (None, other) | (other, None) => other.clone(),
            _ => self.sum(p, q),
        };
        pairs.iter().map(sum).collect()
    }
}
