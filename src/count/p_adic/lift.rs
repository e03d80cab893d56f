//! Newton's method in Z_q: for the modulus, for inverses, and for the canonical j-invariant.
//!
//! The first and the last both come down to σδ + bδ + c = 0 with b ≡ 0 mod p. Mod p that is a p-th
//! root, and Harley's recursion solves it to any precision, half of the digits at a time.

use super::integers::{Integers, Vector};
use super::modular::Modular;
use super::unramified::Level;
use crate::field::Coordinates;
use crate::parallel::lock;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// Inversion in F_q.
pub(super) type Invert<'a> = &'a dyn Fn(&[BigUint]) -> Coordinates;

/// Z_q at every precision that has been asked for. It depends on the field alone.
pub(super) struct Rings {
    /// The lower coefficients of M, to the precision known so far.
    modulus: (Integers, Vector),
    levels: Mutex<BTreeMap<usize, Arc<Level>>>,
    /// z^(1/p), z^(2/p), … mod p.
    roots: Vec<Vector>,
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
        let integers = Integers::new(p, 1);
        let [low, root] = [modulus, root_of_z].map(|a| integers.pack(a.iter().cloned()));
        let mut rings =
            Self { modulus: (integers, low), levels: Mutex::default(), roots: Vec::new() };
        let level = rings.level(1);
        let powers =
            std::iter::successors(Some(root.clone()), |power| Some(level.mul(power, &root)));
        rings.roots = powers.take(level.degree.min(p as usize) - 1).collect();
        let halves = std::iter::successors(Some(precision), |&k| Some(k.div_ceil(2)));
        let mut inverses = BTreeMap::new();
        for &precision in halves.take_while(|&k| k > 1).collect::<Vec<_>>().iter().rev() {
            let mut tower = Tower { inverses, ..Tower::new(&rings, invert, watch) };
            let low = tower.lift_modulus(precision)?;
            inverses = tower.inverses;
            rings.modulus = (Integers::new(p, precision), low);
            lock(&rings.levels).remove(&precision);
        }
        Ok(rings)
    }

    /// Beyond the precision to which M is known, the ring is right but its Frobenius is not.
    fn level(&self, precision: usize) -> Arc<Level> {
        let (known, low) = &self.modulus;
        let build = || {
            let integers = Integers::new(known.p, precision);
            let low = integers.reduce(known, low);
            Arc::new(Level::new(integers, &low))
        };
        lock(&self.levels).entry(precision).or_insert_with(build).clone()
    }
}

/// One computation in the rings.
pub(super) struct Tower<'a> {
    pub watch: &'a dyn Watch,
    rings: &'a Rings,
    /// For each precision, the last unit inverted and its inverse. Each Newton step inverts what
    /// the step before did, only to more digits.
    inverses: BTreeMap<usize, [Vector; 2]>,
    invert: Invert<'a>,
}

/// The b of an equation at its own precision, and at each lower one that has come up.
struct Coefficient {
    level: Arc<Level>,
    value: Vector,
    reduced: BTreeMap<usize, Vector>,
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
    /// If M(z^p) = QM + R, then M + p^k δ will do when σδ − Qδ + R/p^k = 0. The derivative of that
    /// division gives Q ≡ p z^(p−1) σ(M′)/M′.
    fn lift_modulus(&mut self, precision: usize) -> Result<Vector, Cancelled> {
        let (known, low) = &self.rings.modulus;
        let (full, rest) = (self.level(precision), self.level(precision - known.precision));
        let (z, p) = (&rest.integers, rest.integers.p);
        let error = z.quotient(&full.integers, &full.frobenius(&full.modulus), known.precision);
        let slope = rest.derivative();
        let ratio =
            rest.mul(&rest.substitute(&slope, p as usize - 1), &self.inverse(&rest, &slope));
        let correction =
            self.solve(&rest, z.times(&ratio, &z.pack_signed([-i128::from(p)])), &error)?;
        Ok(full.integers.join((known, low), (z, &correction)))
    }

    /// 1/a, for a unit.
    pub fn inverse(&mut self, level: &Level, a: &[u64]) -> Vector {
        let z = &level.integers;
        let inverse = match self.inverses.get(&z.precision) {
            Some([last, inverse]) if last == a => return inverse.clone(),
            _ if z.precision == 1 => z.pack((self.invert)(&z.unpack(a).collect::<Coordinates>())),
            _ => {
                let half = self.level(z.precision.div_ceil(2));
                let guess =
                    z.reduce(&half.integers, &self.inverse(&half, &half.integers.reduce(z, a)));
                level.mul(&guess, &z.add(z.neg(&level.mul(a, &guess)), &z.pack_signed([2])))
            }
        };
        self.inverses.insert(z.precision, [a.to_vec(), inverse.clone()]);
        inverse
    }

    /// The x ≡ j with Φ_p(x, σx) = 0. A correction p^k δ needs Φ_Y σδ + Φ_X δ + Φ/p^k = 0, where
    /// Φ_X ≡ 0 mod p, and Φ_Y ≡ j^(p²) − j is a unit.
    pub fn canonical_lift(
        &mut self,
        modular: &Modular,
        j: &[BigUint],
        precision: usize,
    ) -> Result<Vector, Cancelled> {
        let full = self.level(precision);
        if precision == 1 {
            return Ok(full.integers.pack(j.iter().cloned()));
        }
        let known = precision.div_ceil(2);
        let (half, rest) = (self.level(known), self.level(precision - known));
        let (z, start) = (&rest.integers, self.canonical_lift(modular, j, known)?);
        let x = full.integers.reduce(&half.integers, &start);
        let y = full.frobenius(&x);
        let error = z.quotient(&full.integers, &modular.value(&full, &x, &y), known);
        let [by_x, by_y] =
            modular.gradient(&rest, &z.reduce(&full.integers, &x), &z.reduce(&full.integers, &y));
        let inverse = self.inverse(&rest, &by_y);
        let correction =
            self.solve(&rest, rest.mul(&by_x, &inverse), &rest.mul(&error, &inverse))?;
        Ok(full.integers.join((&half.integers, &start), (z, &correction)))
    }

    /// The δ with σδ + bδ + c = 0.
    fn solve(&mut self, level: &Arc<Level>, b: Vector, c: &[u64]) -> Result<Vector, Cancelled> {
        self.solve_at(
            level,
            &mut Coefficient { level: level.clone(), value: b, reduced: BTreeMap::new() },
            c,
        )
    }

    fn solve_at(
        &mut self,
        level: &Level,
        b: &mut Coefficient,
        c: &[u64],
    ) -> Result<Vector, Cancelled> {
        self.watch.check()?;
        let z = &level.integers;
        if z.precision == 1 {
            return Ok(self.pth_root(level, &z.neg(c)));
        }
        let known = z.precision.div_ceil(2);
        let (half, rest) = (self.level(known), self.level(z.precision - known));
        let low = self.solve_at(&half, b, &half.integers.reduce(z, c))?;
        let guess = z.reduce(&half.integers, &low);
        let b_here =
            b.reduced.entry(z.precision).or_insert_with(|| z.reduce(&b.level.integers, &b.value));
        let error = z.add(z.add(level.frobenius(&guess), &level.mul(b_here, &guess)), c);
        let high = self.solve_at(&rest, b, &rest.integers.quotient(z, &error, known))?;
        Ok(z.join((&half.integers, &low), (&rest.integers, &high)))
    }

    /// Mod p, Σ z^i a_i(z^p) has the p-th root Σ z^(i/p) a_i(z).
    fn pth_root(&self, level: &Level, a: &[u64]) -> Vector {
        let z = &level.integers;
        let part = |i: usize| -> Vector { a[i..].iter().step_by(z.p as usize).copied().collect() };
        let first = z.add(z.zeros(level.degree), &part(0));
        self.rings
            .roots
            .iter()
            .zip(1..)
            .fold(first, |sum, (root, i)| z.add(sum, &level.mul(root, &part(i))))
    }
}
