//! Newton's method in Z_q: for the modulus, for inverses, and for the canonical lift.
//!
//! Let τ be the inverse of Frobenius, and ζ = τz. Then τ takes Σ zⁱ aᵢ(z^p) to Σ ζⁱ aᵢ(z), which is the work of one
//! product. The first and the last task both come down to δ + pb · τδ + c = 0. Mod p that is δ = −c, and Harley's
//! recursion solves it to any precision, half of the digits at a time.

use super::integers::{Integers, Vector};
use super::unramified::{Level, Weights};
use crate::field::Coordinates;
use crate::parallel::lock;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// Inversion in F_q.
pub(super) type Invert<'a> = &'a dyn Fn(&[BigUint]) -> Coordinates;

/// A polynomial F that vanishes at (x, σx) on a canonical lift, where F_X ≡ 0 mod p, and F_Y is a unit.
pub(super) trait Equation {
    fn value(&self, level: &Level, x: &[u64], y: &[u64]) -> Vector;

    /// F_X and F_Y.
    fn gradient(&self, level: &Level, x: &[u64], y: &[u64]) -> [Vector; 2];
}

/// Z_q at every precision that has been asked for. It depends on the field alone.
pub(super) struct Rings {
    /// The precision to which the next two are known.
    known: Integers,
    /// The lower coefficients of M.
    modulus: Vector,
    /// ζ.
    root: Vector,
    levels: Mutex<BTreeMap<usize, Arc<Level>>>,
    /// Those of τ.
    weights: Mutex<BTreeMap<usize, Arc<Weights>>>,
}

impl Rings {
    /// With the Teichmüller lift of the field's modulus, to this precision.
    pub fn new(
        p: u64,
        [modulus, root_of_z]: [&[BigUint]; 2],
        precision: usize,
        invert: Invert<'_>,
        watch: &dyn Watch,
    ) -> Result<Self, Cancelled> {
        let (known, (levels, weights)) = (Integers::new(p, 1), Default::default());
        let [modulus, root] = [modulus, root_of_z].map(|a| known.pack(a.iter().cloned()));
        let mut rings = Self { known, modulus, root, levels, weights };
        let halves = std::iter::successors(Some(precision), |&k| Some(k.div_ceil(2)));
        let mut inverses = BTreeMap::new();
        for &precision in halves.take_while(|&k| k > 1).collect::<Vec<_>>().iter().rev() {
            let mut tower = Tower { inverses, ..Tower::new(&rings, invert, watch) };
            let modulus = tower.lift_modulus(precision)?;
            inverses = tower.inverses;
            let full = Arc::new(Level::new(Integers::new(p, precision), &modulus));
            let root = rings.lift_root(&full);
            lock(&rings.levels).insert(precision, full);
            rings = Self { known: Integers::new(p, precision), modulus, root, ..rings };
        }
        Ok(rings)
    }

    /// Beyond the precision to which M is known, the ring is right but its Frobenius is not.
    pub fn level(&self, precision: usize) -> Arc<Level> {
        let mut levels = lock(&self.levels);
        if let Some(level) = levels.get(&precision) {
            return level.clone();
        }
        let level = Arc::new(match levels.get(&self.known.precision) {
            Some(known) if precision < self.known.precision => known.truncated(precision),
            _ => {
                let integers = Integers::new(self.known.p, precision);
                let low = integers.reduce(&self.known, &self.modulus);
                Level::new(integers, &low)
            }
        });
        levels.insert(precision, level.clone());
        level
    }

    /// b, bζ, bζ², …: the weights of a ↦ b · τa.
    fn times_roots(&self, level: &Level, b: Vector) -> impl Iterator<Item = Vector> {
        let (root, mut power) = (level.integers.reduce(&self.known, &self.root), b);
        (0..level.degree.min(self.known.p as usize)).map(move |i| {
            if i > 0 {
                power = level.mul(&power, &root);
            }
            power.clone()
        })
    }

    /// τa.
    pub fn root(&self, level: &Level, a: &[u64]) -> Vector {
        let build = || Arc::new(level.weights(self.times_roots(level, level.one())));
        let weights =
            lock(&self.weights).entry(level.integers.precision).or_insert_with(build).clone();
        level.weigh(&weights, a)
    }

    /// ζ for a ring with up to twice the digits: it is off by τ(σζ − z).
    fn lift_root(&self, full: &Level) -> Vector {
        let (z, digits) = (&full.integers, self.known.precision);
        let rest = self.level(z.precision - digits);
        let image = full.frobenius(&z.reduce(&self.known, &self.root));
        let error = z.add(z.neg(&image), &z.pack_signed([0, 1]));
        let correction = self.root(&rest, &rest.integers.quotient(z, &error, digits));
        z.join((&self.known, &self.root), (&rest.integers, &correction))
    }
}

/// One computation in the rings.
pub(super) struct Tower<'a> {
    pub watch: &'a dyn Watch,
    pub rings: &'a Rings,
    /// For each precision, the last unit inverted and its inverse. Each Newton step inverts what
    /// the step before did, only to more digits.
    inverses: BTreeMap<usize, [Vector; 2]>,
    invert: Invert<'a>,
}

/// The map δ ↦ b · τδ at its own precision, and at each lower one that has come up.
struct Coefficient {
    level: Arc<Level>,
    factors: Vec<Vector>,
    reduced: BTreeMap<usize, Weights>,
}

impl<'a> Tower<'a> {
    pub fn new(rings: &'a Rings, invert: Invert<'a>, watch: &'a dyn Watch) -> Self {
        Self { watch, rings, inverses: BTreeMap::new(), invert }
    }

    pub fn level(&self, precision: usize) -> Arc<Level> {
        self.rings.level(precision)
    }

    /// The lower coefficients of the M that divides M(z^p) mod p^precision, from half of its digits.
    ///
    /// If M(z^p) = QM + R, then M + p^k τδ will do when δ − Qτδ + R/p^k = 0. The derivative of that
    /// division gives Q ≡ p z^(p−1) σ(M′)/M′.
    fn lift_modulus(&mut self, precision: usize) -> Result<Vector, Cancelled> {
        let Rings { known, modulus, .. } = self.rings;
        let (full, rest) = (self.level(precision), self.level(precision - known.precision));
        let (z, slope) = (&rest.integers, rest.derivative());
        let error = z.quotient(&full.integers, &full.frobenius(&full.modulus), known.precision);
        let ratio =
            rest.mul(&rest.substitute(slope, z.p as usize - 1), &self.inverse(&rest, slope));
        let correction = self.rings.root(&rest, &self.solve(&rest, &z.neg(&ratio), error)?);
        Ok(full.integers.join((known, modulus), (z, &correction)))
    }

    /// 1/a, for a unit.
    pub fn inverse(&mut self, level: &Level, a: &[u64]) -> Vector {
        let z = &level.integers;
        let inverse = match self.inverses.get(&z.precision) {
            Some([last, inverse]) if last == a => return inverse.clone(),
            _ if a == level.one() => a.to_vec(),
            _ if z.precision == 1 => z.pack((self.invert)(&z.unpack(a).collect::<Coordinates>())),
            // With 1 − aγ = p^k e, the inverse is γ + p^k γe.
            _ => {
                let known = z.precision.div_ceil(2);
                let (half, rest) = (self.level(known), self.level(z.precision - known));
                let guess = self.inverse(&half, &half.integers.reduce(z, a));
                let product = level.mul(a, &z.reduce(&half.integers, &guess));
                let error = rest.integers.quotient(z, &z.add(z.neg(&product), &level.one()), known);
                let high = rest.mul(&rest.integers.reduce(&half.integers, &guess), &error);
                z.join((&half.integers, &guess), (&rest.integers, &high))
            }
        };
        self.inverses.insert(z.precision, [a.to_vec(), inverse.clone()]);
        inverse
    }

    /// The y ≡ `start` with F(τy, y) = 0. A correction p^k δ needs F_Y δ + F_X τδ + F/p^k = 0.
    pub fn canonical_lift(
        &mut self,
        equation: &dyn Equation,
        start: &[BigUint],
        precision: usize,
    ) -> Result<Vector, Cancelled> {
        let full = self.level(precision);
        if precision == 1 {
            return Ok(full.integers.pack(start.iter().cloned()));
        }
        let known = precision.div_ceil(2);
        let (half, rest) = (self.level(known), self.level(precision - known));
        let (z, low) = (&rest.integers, self.canonical_lift(equation, start, known)?);
        let y = full.integers.reduce(&half.integers, &low);
        let x = self.rings.root(&full, &y);
        let error = z.quotient(&full.integers, &equation.value(&full, &x, &y), known);
        let [x, y] = [x, y].map(|a| z.reduce(&full.integers, &a));
        let [by_x, by_y] = equation.gradient(&rest, &x, &y);
        let inverse = self.inverse(&rest, &by_y);
        let b = rest.mul(&z.quotient(z, &by_x, 1), &inverse);
        let correction = self.solve(&rest, &b, rest.mul(&error, &inverse))?;
        Ok(full.integers.join((&half.integers, &low), (z, &correction)))
    }

    /// The δ with δ + pb · τδ + c = 0.
    fn solve(&self, level: &Arc<Level>, b: &[u64], c: Vector) -> Result<Vector, Cancelled> {
        let factors = self.rings.times_roots(level, b.to_vec()).collect();
        self.solve_at(
            level,
            &mut Coefficient { level: level.clone(), factors, reduced: BTreeMap::new() },
            c,
        )
    }

    fn solve_at(&self, level: &Level, b: &mut Coefficient, c: Vector) -> Result<Vector, Cancelled> {
        let z = &level.integers;
        if z.precision == 1 {
            return Ok(z.neg(&c));
        }
        self.watch.check()?;
        let known = z.precision.div_ceil(2);
        let [half, rest, less] =
            [known, z.precision - known, z.precision - 1].map(|k| self.level(k));
        let (of_low, of_error) = (&half.integers, &less.integers);
        let low = self.solve_at(&half, b, of_low.reduce(z, &c))?;
        // The error is divided by p first, so that the product has a digit less.
        let weights = b.reduced.entry(of_error.precision).or_insert_with(|| {
            less.weights(b.factors.iter().map(|factor| of_error.reduce(&b.level.integers, factor)))
        });
        let error = of_error.add(
            less.weigh(weights, &of_error.reduce(of_low, &low)),
            &of_error.quotient(z, &z.add(c, &z.reduce(of_low, &low)), 1),
        );
        let high = self.solve_at(&rest, b, rest.integers.quotient(of_error, &error, known - 1))?;
        Ok(z.join((of_low, &low), (&rest.integers, &high)))
    }
}
