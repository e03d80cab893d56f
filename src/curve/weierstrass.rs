//! The Weierstrass equation, its invariants and its twist.
//!
//! An equation is *short* if it is y² = x³ + ax + b, and *simplified* if it has as few terms as the characteristic
//! p allows. The *invariants* b₂ … b₈, c₄ and c₆ are the customary polynomials in the coefficients, from which the
//! discriminant and j follow. The *quadratic twist* is the curve that has the same j and the opposite trace. The
//! points *above* an x are those that have this x-coordinate.
//!
//! In the formulas, `r.cross(a, b, c, d)` is ab − cd, and `r.linear` is a sum of integer multiples.

use super::{Affine, Point};
use crate::field::{Field, Ring, roots};
use crate::poly::{Poly, Polys};
use crate::random::Rng;

/// y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weierstrass<E> {
    pub a1: E,
    pub a2: E,
    pub a3: E,
    pub a4: E,
    pub a6: E,
}

impl<E> From<[E; 5]> for Weierstrass<E> {
    fn from([a1, a2, a3, a4, a6]: [E; 5]) -> Self {
        Self { a1, a2, a3, a4, a6 }
    }
}

impl<E: Clone + PartialEq> Weierstrass<E> {
    /// y² = x³ + ax + b.
    pub fn short<R: Ring<Elem = E>>(r: &R, a: E, b: E) -> Self {
        [r.zero(), r.zero(), r.zero(), a, b].into()
    }

    /// Some curve with this j-invariant: y² = x³ + x for 1728, y² + y = x³ for 0, and otherwise
    /// y² + xy = x³ + 36cx + c with c = 1/(1728 − j).
    pub fn with_j<F: Field<Elem = E>>(f: &F, j: &E) -> Self {
        let gap = f.sub(&f.integer(1728), j);
        // In characteristic 2, 1728 is 0 and y² = x³ + x is singular, so the next case is taken.
        if f.is_zero(&gap) && f.size().small_p() != 2 {
            Self::short(f, f.one(), f.zero())
        } else if f.is_zero(j) {
            [f.zero(), f.zero(), f.one(), f.zero(), f.zero()].into()
        } else {
            let c = f.inverse(&gap);
            [f.one(), f.zero(), f.zero(), f.times(36, &c), c].into()
        }
    }

    pub fn coefficients(&self) -> [&E; 5] {
        [&self.a1, &self.a2, &self.a3, &self.a4, &self.a6]
    }

    pub fn map<T>(&self, image: impl FnMut(&E) -> T) -> Weierstrass<T> {
        self.coefficients().map(image).into()
    }

    pub fn is_short<R: Ring<Elem = E>>(&self, r: &R) -> bool {
        r.is_zero(&self.a1) && r.is_zero(&self.a2) && r.is_zero(&self.a3)
    }

    /// b₂, b₄, b₆ and b₈.
    pub fn b_invariants<R: Ring<Elem = E>>(&self, r: &R) -> [E; 4] {
        let Self { a1, a2, a3, a4, a6 } = self;
        let a1_a3 = r.mul(a1, a3);
        let a3_squared = r.square(a3);
        let b2 = r.add(&r.square(a1), &r.times(4, a2));
        let b4 = r.add(&r.double(a4), &a1_a3);
        let b6 = r.add(&a3_squared, &r.times(4, a6));
        // b₈ = b₂a₆ − a₄(a₄ + a₁a₃) + a₂a₃²
        let b8 = r.add(&r.cross(&b2, a6, a4, &r.add(a4, &a1_a3)), &r.mul(a2, &a3_squared));
        [b2, b4, b6, b8]
    }

    /// Δ = b₂(9b₄b₆ − b₂b₈) − 8b₄³ − 27b₆².
    pub fn discriminant<R: Ring<Elem = E>>(&self, r: &R) -> E {
        let [b2, b4, b6, b8] = &self.b_invariants(r);
        let with_b2 = r.mul(b2, &r.cross(&r.times(9, b4), b6, b2, b8));
        r.linear(&[(1, &with_b2), (-8, &r.cube(b4)), (-27, &r.square(b6))])
    }

    /// c₄ and c₆.
    pub fn c_invariants<R: Ring<Elem = E>>(&self, r: &R) -> [E; 2] {
        let [b2, b4, b6, _] = &self.b_invariants(r);
        let c4 = r.sub(&r.square(b2), &r.times(24, b4));
        let c6 = r.linear(&[(-1, &r.cube(b2)), (36, &r.mul(b2, b4)), (-216, b6)]);
        [c4, c6]
    }

    /// j = c₄³/Δ.
    pub fn j_invariant<F: Field<Elem = E>>(&self, f: &F) -> E {
        f.div(&f.cube(&self.c_invariants(f)[0]), &self.discriminant(f))
    }

    /// An isomorphic curve with few terms.
    ///
    /// - For p > 3 it is short: y² = x³ + ax + b.
    /// - For p = 3 it is y² = x³ + a₂x² + a₆, or short if the curve is supersingular.
    /// - For p = 2 it is y² + xy = x³ + ax² + b. A supersingular curve stays as it is.
    pub fn simplified<F: Field<Elem = E>>(&self, f: &F) -> Self {
        match f.size().small_p() {
            2 if f.is_zero(&self.a1) => self.clone(),
            2 => self.binary_standard_form(f),
            _ if self.is_short(f) => self.clone(),
            3 => {
                let [b2, b4, b6, _] = self.b_invariants(f);
                if f.is_zero(&b2) {
                    return Self::short(f, f.neg(&b4), b6);
                }
                // Moving x by r removes the linear term.
                let r = f.div(&f.neg(&b4), &b2);
                let a6 = f.evaluate(&[b6, f.neg(&b4), b2.clone(), f.one()], &r);
                [f.zero(), b2, f.zero(), f.zero(), a6].into()
            }
            _ => {
                let [c4, c6] = &self.c_invariants(f);
                Self::short(f, f.times(-27, c4), f.times(-54, c6))
            }
        }
    }

    /// The image of a point on [`Self::simplified`]. `None` if p is 2 or 3 and the curve is not simplified already,
    /// since the map is not implemented there.
    pub fn simplified_point<F: Field<Elem = E>>(
        &self,
        f: &F,
        point: Affine<E>,
    ) -> Option<Affine<E>> {
        if self.simplified(f) == *self {
            return Some(point);
        }
        let [b2, ..] = self.b_invariants(f);
        let (linear, _) = self.fibre(f, &point.x);
        (f.size().small_p() > 3).then(|| Affine {
            x: f.linear(&[(36, &point.x), (3, &b2)]),
            y: f.linear(&[(216, &point.y), (108, &linear)]),
        })
    }

    /// The isomorphic y² + xy = x³ + ax² + b, for an ordinary curve in characteristic 2.
    fn binary_standard_form<F: Field<Elem = E>>(&self, f: &F) -> Self {
        let a = f.div(&f.add(&f.mul(&self.a1, &self.a2), &self.a3), &f.cube(&self.a1));
        let b = f.div(&self.discriminant(f), &f.pow_word(&self.a1, 12));
        [f.one(), a, f.zero(), f.zero(), b].into()
    }

    /// The quadratic twist of a simplified curve. Its trace is the opposite one.
    pub fn twist<F: Field<Elem = E>>(&self, f: &F, rng: &mut Rng) -> Self {
        let Self { a1, a2, a3, a4, a6 } = self;
        let d = &roots::non_residue(f, rng);
        if f.size().small_p() == 2 {
            let shifted = |a: &E, by: &E| f.add(a, &f.mul(d, &f.square(by)));
            return Self { a2: shifted(a2, a1), a6: shifted(a6, a3), ..self.clone() };
        }
        debug_assert!(f.is_zero(a1) && f.is_zero(a3));
        [f.zero(), f.mul(d, a2), f.zero(), f.mul(&f.square(d), a4), f.mul(&f.cube(d), a6)].into()
    }

    /// The right side, x³ + a₂x² + a₄x + a₆.
    pub fn cubic<F: Field<Elem = E>>(&self, f: &F) -> Poly<E> {
        Polys(f).from(vec![self.a6.clone(), self.a4.clone(), self.a2.clone(), f.one()])
    }

    /// The equation at a fixed x, as a quadratic in y: the pair (b, c) for which it reads y² + by = c.
    pub fn fibre<R: Ring<Elem = E>>(&self, r: &R, x: &E) -> (E, E) {
        let quadratic = r.add(&r.mul(&r.add(x, &self.a2), x), &self.a4);
        (r.add(&r.mul(&self.a1, x), &self.a3), r.add(&r.mul(&quadratic, x), &self.a6))
    }

    pub fn contains<R: Ring<Elem = E>>(&self, r: &R, Affine { x, y }: &Affine<E>) -> bool {
        let (linear, constant) = self.fibre(r, x);
        r.mul(y, &r.add(y, &linear)) == constant
    }

    /// The number of points above x, less one, on a simplified curve: −1, 0 or 1. On the twist it has the opposite
    /// sign.
    pub fn excess_above<F: Field<Elem = E>>(&self, f: &F, x: &E) -> i8 {
        // For odd p, b is 0. For p = 2, y² + by = c has one root if b = 0, and otherwise two exactly if c/b² has
        // trace 0.
        let (b, c) = self.fibre(f, x);
        if f.size().small_p() != 2 {
            f.character(&c)
        } else if f.is_zero(&b) {
            0
        } else if f.is_zero(&f.trace(&f.div(&c, &f.square(&b)))) {
            1
        } else {
            -1
        }
    }

    /// A random affine point, or infinity if there seems to be none, as happens for q ≤ 4.
    pub fn random_point<F: Field<Elem = E>>(&self, f: &F, rng: &mut Rng) -> Point<E> {
        /// At least one x in five has a point above it, if any has.
        const TRIES: usize = 200;
        (0..TRIES).find_map(|_| {
            let x = f.random(rng);
            let (b, c) = self.fibre(f, &x);
            let y = roots::solve_quadratic(f, &b, &c, rng)?;
            // The two roots of y² + by = c add up to −b.
            let y = if rng.bool() { y } else { f.neg(&f.add(&y, &b)) };
            Some(Affine { x, y })
        })
    }
}
