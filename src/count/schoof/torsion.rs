//! Arithmetic with the *endomorphisms* of a curve, such as Frobenius π and multiplication by an integer, as they act
//! on points of prime order l.
//!
//! The x-coordinates of those points are the roots of the division polynomial ψ_l. We work modulo a factor h of ψ_l,
//! perhaps all of it. *The ring's points* are those whose x is a root of h, and the pair (x, y) stands for all of them at once.
//!
//! An endomorphism is stored as its value at (x, y). That value is a point of the curve with coordinates in the
//! [`CoordinateRing`], so the ordinary group law adds endomorphisms.
//!
//! Each coordinate is a [`Function`], u(x) + v(x) · y, whose fields `u` and `v` are polynomials mod h. An endomorphism's
//! x-coordinate has v = 0, since P and −P have images with the same x. For odd q the curve is y² = cubic(x), and the
//! y-coordinate has u = 0.

use super::coordinate_ring::{CoordinateRing, Function};
use super::ratio::{Multiples, Ratio};
use crate::count::CountError;
use crate::count::task::Task;
use crate::curve::{Affine, Group, Jacobian};
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Composer, Factor, Poly, Quotient};
use crate::watch::Cancelled;

/// An endomorphism that sends none of the ring's points to zero.
pub(super) type Endomorphism<F> = Affine<Function<<F as Ring>::Elem>>;

/// An endomorphism in Jacobian coordinates, (x/z², y/z³). It sends a point to zero where z vanishes.
type JacobianMap<F> = Jacobian<Function<<F as Ring>::Elem>>;

/// The endomorphisms of the task's curve, on the points of order l whose x is a root of h.
pub(super) struct TorsionRing<'a, F: Field> {
    task: &'a Task<'a, F>,
    l: u64,
    functions: CoordinateRing<'a, F>,
}

impl<'a, F: Field> TorsionRing<'a, F> {
    pub fn new(task: &'a Task<'a, F>, l: u64, h: &Poly<F::Elem>) -> Self {
        let modulo_h = Quotient::new(task.f, h, task.job);
        Self { task, l, functions: CoordinateRing::new(modulo_h, &task.curve) }
    }

    /// The degree of h.
    pub fn degree(&self) -> usize {
        self.functions.base.degree()
    }

    /// h, made monic.
    pub fn modulus(&self) -> &Poly<F::Elem> {
        self.functions.base.modulus()
    }

    /// q mod l, as the number nearest to zero.
    pub fn q_mod_l(&self) -> i64 {
        self.nearest_to_zero(word::reduce(self.task.q(), self.l))
    }

    /// π = (x^q, y^q).
    pub fn frobenius(&self) -> Result<Endomorphism<F>, Cancelled> {
        self.functions.frobenius()
    }

    /// The map that applies `inner` and then `outer`. `inner` must send the ring's points to the ring's points.
    pub fn compose(
        &self,
        outer: &Endomorphism<F>,
        inner: &Endomorphism<F>,
    ) -> Result<Endomorphism<F>, Cancelled> {
        let ring = &self.functions;
        // `outer` sends (X, Y) to (x.u(X), y.u(X) + y.v(X) · Y), and we put in the coordinates of `inner` for X and Y.
        // The `Composer` evaluates polynomials at X = `inner.x.u`, mod h. Their total length only sizes its table.
        let Affine { x, y } = outer;
        let coefficients = x.u.len() + y.u.len() + y.v.len();
        let composer = Composer::new(&ring.base, &inner.x.u, coefficients)?;
        let at_inner = |part: &Poly<F::Elem>| composer.apply(part).map(Function::from);
        Ok(Affine {
            x: at_inner(&x.u)?,
            y: ring.add(&at_inner(&y.u)?, &ring.mul(&at_inner(&y.v)?, &inner.y)),
        })
    }

    /// a + n, where the integer n stands for multiplication by n, and 0 < |n| < l/2.
    ///
    /// `None` stands for the zero map, both in a and in the result. If the sum's denominator vanishes at only some of
    /// the ring's points, the error holds the factor of h that belongs to those points.
    pub fn add_scalar(
        &self,
        a: Option<&Endomorphism<F>>,
        n: i64,
    ) -> Result<Option<Endomorphism<F>>, Factor<F::Elem>> {
        let ring = &self.functions;
        let group = self.group();
        let times_n = group.multiple(&n.into(), &Some(self.identity()));
        let sum = group.add(&times_n, &a.cloned());
        if ring.is_zero(&sum.z) {
            return Ok(None);
        }
        Ok(Some(group.scaled(&sum, &ring.inverse(&sum.z)?)))
    }

    /// The k mod l with k · `base` = `target`, for an odd l. It is an error if there is none.
    pub fn discrete_log(
        &self,
        base: &Endomorphism<F>,
        target: &Endomorphism<F>,
    ) -> Result<u64, CountError> {
        let mut multiples =
            Multiples::new(&self.functions.base, &self.task.curve, &base.x.u, &target.x.u);
        // A search finds small i = `ratio.base` and j = `ratio.target` for which i · base and j · target have the same x.
        // Then i · base = ±j · target, so k = ±i/j mod l. The sign is + if the two also have the same y.
        // The search takes a prime, and the order of the points, which may be any power of it. Here both are l.
        let ratio = multiples.ratio(self.l, self.l)?;
        let is_positive = match self.task.f.size().small_p() {
            2 => self.is_positive_by_group_law(ratio, base, target),
            // For odd q a y-coordinate is v · y, so the polynomials v are all that is needed.
            _ => multiples.is_positive(ratio, &base.y.v, &target.y.v),
        };
        Ok(ratio.value(is_positive, self.l))
    }

    /// Whether `ratio.base` · `base` equals `ratio.target` · `target`, given that they are equal or opposite. Unlike
    /// [`Multiples::is_positive`], this works in characteristic 2.
    fn is_positive_by_group_law(
        &self,
        ratio: Ratio,
        base: &Endomorphism<F>,
        target: &Endomorphism<F>,
    ) -> bool {
        let group = self.group();
        let of_base = group.multiple(&ratio.base.into(), &Some(base.clone()));
        let of_target = group.multiple(&ratio.target.into(), &Some(target.clone()));
        self.have_same_y(&of_base, &of_target)
    }

    /// Whether the ring's points have order l, and tπ − π² = q on them. That holds exactly if t, which must be below l,
    /// is the trace of Frobenius mod l. This check uses nothing but the group law.
    pub fn has_trace(&self, t: u64, pi: &Endomorphism<F>, pi_squared: &Endomorphism<F>) -> bool {
        let group = self.group();
        let identity = Some(self.identity());
        let t_pi = group.multiple(&self.nearest_to_zero(t).into(), &Some(pi.clone()));
        let left = group.add(&t_pi, &group.neg(&Some(pi_squared.clone())));
        let right = group.multiple(&self.q_mod_l().into(), &identity);
        // z = 0 means that `left` is the zero map, which `right` is not, since l does not divide q. That is tested apart,
        // as the comparisons multiply by z and could then hold as 0 = 0.
        !self.functions.is_zero(&left.z)
            && self.have_same_x(&left, &right)
            && self.have_same_y(&left, &right)
            && group.annihilates(&self.l.into(), &identity)
    }

    /// Compares x/z² of two points, by cross-multiplying.
    fn have_same_x(&self, a: &JacobianMap<F>, b: &JacobianMap<F>) -> bool {
        let ring = &self.functions;
        ring.mul(&a.x, &ring.square(&b.z)) == ring.mul(&b.x, &ring.square(&a.z))
    }

    /// Compares y/z³ of two points, by cross-multiplying.
    fn have_same_y(&self, a: &JacobianMap<F>, b: &JacobianMap<F>) -> bool {
        let ring = &self.functions;
        ring.mul(&a.y, &ring.cube(&b.z)) == ring.mul(&b.y, &ring.cube(&a.z))
    }

    /// The ring modulo a factor of h, or modulo h over that factor, whichever has the smaller degree.
    pub fn restricted_to_smaller(&self, factor: &Poly<F::Elem>) -> Self {
        let base = &self.functions.base;
        if 2 * factor.degree() <= base.degree() {
            Self::new(self.task, self.l, factor)
        } else {
            Self::new(self.task, self.l, &base.polys.div(base.modulus(), factor))
        }
    }

    /// An endomorphism of a ring with more points, restricted to this ring's points.
    pub fn restrict(&self, a: &Endomorphism<F>) -> Endomorphism<F> {
        let base = &self.functions.base;
        let reduce = |Function { u, v }: &Function<F::Elem>| Function {
            u: base.reduce(u.clone()),
            v: base.reduce(v.clone()),
        };
        Affine { x: reduce(&a.x), y: reduce(&a.y) }
    }

    /// The identity map, (x, y).
    fn identity(&self) -> Endomorphism<F> {
        Affine { x: self.functions.base.x().into(), y: self.functions.y() }
    }

    /// The number nearest to zero that is congruent to n mod l, for n < l.
    fn nearest_to_zero(&self, n: u64) -> i64 {
        if 2 * n > self.l { n as i64 - self.l as i64 } else { n as i64 }
    }

    /// The group law of the curve, on points whose coordinates are functions.
    fn group(&self) -> Group<'_, CoordinateRing<'a, F>> {
        let polys = self.functions.base.polys;
        Group::new(&self.functions, self.task.curve.map(|a| polys.constant(a).into()))
    }
}
