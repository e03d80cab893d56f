//! Orders of points, the shape of the group, and generators, one prime at a time.
//!
//! The group of points is the product of its *Sylow subgroups*. That of a prime r holds the points whose order is a
//! power of r, and it has the shape Z/r^a × Z/r^b with a ≥ b ≥ 0. It has *rank two* if b > 0.
//!
//! The *Weil pairing* takes two points whose orders divide m to an m-th root of unity in the field. It is 1 if one
//! point is a multiple of the other, so it shows whether two points are independent.

use crate::count::CountError;
use crate::curve::{Affine, Curve, Group, Point};
use crate::field::Field;
use crate::random::Rng;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

/// Each try succeeds with probability 3/8 or more, so this many failures mean a wrong order.
const TRIES: usize = 200;

const WRONG_ORDER: CountError =
    CountError::SelfCheck("the points do not generate a group of the order found");

/// The curve's own base point, on its Weierstrass model. `None` unless the curve has a base point of this prime
/// order.
pub(super) fn own_base_point<F: Field>(f: &F, curve: &Curve, prime: &BigUint) -> Point<F::Elem> {
    let point = curve.locate(f, curve.base_point.as_ref()?)?;
    let group = Group::new(f, curve.weierstrass(f));
    if group.annihilates(&prime.clone().into(), &point) { point } else { None }
}

/// The points whose order is a power of a prime r.
pub(super) struct Sylow<'a, F: Field> {
    group: &'a Group<'a, F>,
    prime: BigInt,
    /// The group's order is `cofactor` · r^`exponent`.
    exponent: u32,
    cofactor: BigInt,
}

impl<'a, F: Field> Sylow<'a, F> {
    pub fn new(group: &'a Group<'a, F>, order: &BigUint, prime: &BigUint) -> Self {
        let mut cofactor = order.clone();
        let mut exponent = 0;
        while (&cofactor % prime).is_zero() {
            cofactor /= prime;
            exponent += 1;
        }
        Self { group, prime: prime.clone().into(), exponent, cofactor: cofactor.into() }
    }

    /// The *chain* of a point: Q, rQ, r²Q, … up to the last that is not zero. Here Q is `cofactor` times the point,
    /// which lies in this subgroup. So Q has order r^length, and the last entry has order r. The point's order must
    /// divide the group's.
    pub fn chain(&self, point: &Point<F::Elem>) -> Vec<Affine<F::Elem>> {
        let next = |q: &Affine<F::Elem>| self.group.times(&self.prime, &Some(q.clone()));
        std::iter::successors(self.group.times(&self.cofactor, point), next)
            .take(self.exponent as usize)
            .collect()
    }

    /// The exponent of r in the order of the point.
    pub fn exponent_in_order(&self, point: &Point<F::Elem>) -> u32 {
        self.chain(point).len() as u32
    }

    fn random_chain(&self, rng: &mut Rng) -> Vec<Affine<F::Elem>> {
        self.chain(&self.group.curve.random_point(self.group.ring, rng))
    }

    /// Random points of order r.
    pub fn generators<'r>(
        &'r self,
        rng: &'r mut Rng,
    ) -> impl Iterator<Item = Affine<F::Elem>> + 'r {
        (0..TRIES).filter_map(|_| self.random_chain(rng).pop())
    }

    /// Whether the group may need two generators. By the Weil pairing, r must then divide q − 1.
    pub fn may_have_rank_two(&self) -> bool {
        self.exponent > 1 && (&self.group.ring.size().q % self.prime.magnitude()).is_one()
    }

    /// A random point of order r^k, if there is one, for an r^k > 1 that divides the group's order.
    pub fn point_of_order(
        &self,
        k: u32,
        rng: &mut Rng,
        watch: &dyn Watch,
    ) -> Result<Point<F::Elem>, CountError> {
        // A point of order r^k exists exactly if k ≤ a. Since a ≥ b and a + b = `exponent`, only a k above half of
        // the exponent makes it necessary to find b.
        let is_in_doubt = self.may_have_rank_two() && k > self.exponent.div_ceil(2);
        if is_in_doubt && k > self.exponent - self.second_exponent(rng, watch)? {
            return Ok(None);
        }
        for _ in 0..TRIES {
            watch.check()?;
            if let Some(point) = self.random_chain(rng).into_iter().nth_back(k as usize - 1) {
                return Ok(Some(point));
            }
        }
        Err(WRONG_ORDER)
    }

    /// The b for which this subgroup is Z/r^a × Z/r^b with a ≥ b.
    ///
    /// Two points of order at most m = r^a whose Weil pairing has order r^b generate at least
    /// r^(a+b) points. Once that is all of them, the shape is proved (Miller, "The Weil pairing, and
    /// its efficient calculation").
    pub fn second_exponent(&self, rng: &mut Rng, watch: &dyn Watch) -> Result<u32, CountError> {
        let f = self.group.ring;
        for _ in 0..TRIES {
            watch.check()?;
            let p = self.random_chain(rng);
            let q = self.random_chain(rng);
            let a = p.len().max(q.len()) as u32;
            let m = self.prime.magnitude().pow(a);
            let pairing = match (p.first(), q.first()) {
                (Some(p), Some(q)) if a < self.exponent => self.weil_pairing(&m, p, q),
                _ => None,
            };
            // The pairing has order r^b, where b is the number of r-th powers that it takes to reach 1.
            let powers = std::iter::successors(pairing, |z| Some(f.pow(z, self.prime.magnitude())));
            let b =
                powers.take(self.exponent as usize).take_while(|z| *z != f.one()).count() as u32;
            if a + b == self.exponent {
                return Ok(b);
            }
        }
        Err(WRONG_ORDER)
    }

    /// Whether the component of `point` in this subgroup is a multiple of the component of `generator`. For a
    /// generator of order m and a point whose order divides m, that is so exactly if their Weil pairing is 1.
    pub fn spans(&self, generator: &Point<F::Elem>, point: &Point<F::Elem>) -> bool {
        let f = self.group.ring;
        let generator = self.chain(generator);
        let point = self.chain(point);
        let m = self.prime.magnitude().pow(generator.len() as u32);
        if point.len() > generator.len() {
            return false;
        }
        if !self.may_have_rank_two() {
            // In a cyclic group, a point generates every point whose order divides its own.
            return true;
        }
        let is_dependent = |(g, p)| self.weil_pairing(&m, g, p).is_none_or(|z| z == f.one());
        generator.first().zip(point.first()).is_none_or(is_dependent)
    }

    /// The Weil pairing of two points whose orders divide m.
    /// `None` stands for 1: a Miller function meets a zero or a pole only if the points are dependent.
    fn weil_pairing(
        &self,
        m: &BigUint,
        p: &Affine<F::Elem>,
        q: &Affine<F::Elem>,
    ) -> Option<F::Elem> {
        let f = self.group.ring;
        let ratio = f.div(&self.miller(m, p, q)?, &self.miller(m, q, p)?);
        Some(if m.bit(0) { f.neg(&ratio) } else { ratio })
    }

    /// Miller's function, at the point q. It is the normalised function with a zero of order m at p and a pole of
    /// order m at infinity. It is built up while m·p is computed by doubling and adding: each addition multiplies
    /// it by the line through the two points, and divides it by the vertical line through their sum.
    ///
    /// `None` if q lies on one of those lines.
    fn miller(&self, m: &BigUint, p: &Affine<F::Elem>, q: &Affine<F::Elem>) -> Option<F::Elem> {
        let f = self.group.ring;
        let start = Some(p.clone());
        let mut top = f.one();
        let mut bottom = f.one();
        let mut sum = start.clone();
        for bit in (0..m.bits() - 1).rev() {
            top = f.square(&top);
            bottom = f.square(&bottom);
            // The sum is added to itself, and then p is added if the bit is set.
            let before = sum.clone();
            let addends = [Some(&before), m.bit(bit).then_some(&start)];
            for other in addends.into_iter().flatten() {
                let next = self.group.sum(&sum, other);
                let [line, vertical] = self.line(&sum, other, &next, q);
                top = f.mul(&top, &line);
                bottom = f.mul(&bottom, &vertical);
                sum = next;
            }
        }
        (!f.is_zero(&top) && !f.is_zero(&bottom)).then(|| f.div(&top, &bottom))
    }

    /// The values at q of two linear functions: the line through a and b, and the vertical line through their sum.
    /// Only the ratio of the two values matters.
    fn line(
        &self,
        a: &Point<F::Elem>,
        b: &Point<F::Elem>,
        sum: &Point<F::Elem>,
        q: &Affine<F::Elem>,
    ) -> [F::Elem; 2] {
        let f = self.group.ring;
        let curve = &self.group.curve;
        let (Some(a), Some(b)) = (a, b) else { return [f.one(), f.one()] };
        let Some(sum) = sum else { return [f.sub(&q.x, &a.x), f.one()] };
        let (rise, run) = if a.x == b.x {
            let slope_of_cubic =
                f.evaluate(&[curve.a4.clone(), f.double(&curve.a2), f.integer(3)], &a.x);
            let rise = f.sub(&slope_of_cubic, &f.mul(&curve.a1, &a.y));
            let run = f.sub(&a.y, &self.group.opposite_y(a));
            (rise, run)
        } else {
            (f.sub(&b.y, &a.y), f.sub(&b.x, &a.x))
        };
        // The line is (y − y_a) − (rise/run)(x − x_a). Both values are multiplied by the run, which saves a
        // division.
        let line = f.cross(&run, &f.sub(&q.y, &a.y), &rise, &f.sub(&q.x, &a.x));
        let vertical = f.mul(&run, &f.sub(&q.x, &sum.x));
        [line, vertical]
    }
}
