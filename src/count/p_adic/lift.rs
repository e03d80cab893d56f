//! Newton's method in Z_q: for the modulus, for inverses, and for the canonical j-invariant.
//!
//! The first and the last both come down to σδ + bδ + c = 0 with b ≡ 0 mod p. Mod p that is a p-th
//! root, and Harley's recursion solves it to any precision, half of the digits at a time.

use super::integers::{Integers, Vector};
use super::modular::Modular;
use super::unramified::Level;
use crate::field::Coordinates;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Z_q at every precision that has been asked for.
pub(super) struct Tower<'a> {
    pub watch: &'a dyn Watch,
    /// The lower coefficients of M, to the precision known so far.
    modulus: (Integers, Vector),
    levels: BTreeMap<usize, Rc<Level>>,
    /// z^(1/p), z^(2/p), … mod p.
    roots: Vec<Vector>,
    /// For each precision, the last unit inverted and its inverse. Each Newton step inverts what
    /// the step before did, only to more digits.
    inverses: BTreeMap<usize, [Vector; 2]>,
    /// Inversion in F_q.
    invert: &'a dyn Fn(&[BigUint]) -> Coordinates,
}

/// The b of an equation at its own precision, and at each lower one that has come up.
struct Coefficient {
    level: Rc<Level>,
    value: Vector,
    reduced: BTreeMap<usize, Vector>,
}

impl<'a> Tower<'a> {
    pub fn new(
        p: u64,
        modulus: &[BigUint],
        root_of_z: &[BigUint],
        invert: &'a dyn Fn(&[BigUint]) -> Coordinates,
        watch: &'a dyn Watch,
    ) -> Self {
        let integers = Integers::new(p, 1);
        let [low, root] = [modulus, root_of_z].map(|a| integers.pack(a.iter().cloned()));
        let mut tower = Self {
            watch,
            modulus: (integers, low),
            levels: BTreeMap::new(),
            roots: Vec::new(),
            inverses: BTreeMap::new(),
            invert,
        };
        let level = tower.level(1);
        let powers =
            std::iter::successors(Some(root.clone()), |power| Some(level.mul(power, &root)));
        tower.roots = powers.take(level.degree.min(p as usize) - 1).collect();
        tower
    }

    /// Beyond the precision to which M is known, the ring is right but its Frobenius is not.
    pub fn level(&mut self, precision: usize) -> Rc<Level> {
        let (known, low) = &self.modulus;
        let build = || {
            let integers = Integers::new(known.p, precision);
            let low = integers.reduce(known, low);
            Rc::new(Level::new(integers, &low))
        };
        self.levels.entry(precision).or_insert_with(build).clone()
    }

    /// Makes M divide M(z^p) mod p^precision: the Teichmüller modulus.
    ///
    /// If M(z^p) = QM + R, then M + p^k δ will do when σδ − Qδ + R/p^k = 0. The derivative of that
    /// division gives Q ≡ p z^(p−1) σ(M′)/M′.
    pub fn lift_modulus(&mut self, precision: usize) -> Result<(), Cancelled> {
        if precision == 1 {
            return Ok(());
        }
        let known = precision.div_ceil(2);
        self.lift_modulus(known)?;
        let (full, rest) = (self.level(precision), self.level(precision - known));
        self.levels.remove(&precision);
        let (z, p) = (&rest.integers, rest.integers.p);
        let error = z.quotient(&full.integers, &full.frobenius(&full.modulus), known);
        let slope = rest.derivative();
        let ratio =
            rest.mul(&rest.substitute(&slope, p as usize - 1), &self.inverse(&rest, &slope));
        let correction =
            self.solve(&rest, z.times(&ratio, &z.pack_signed([-i128::from(p)])), &error)?;
        let low = full.integers.join((&self.modulus.0, &self.modulus.1), (z, &correction));
        self.modulus = (Integers::new(p, precision), low);
        Ok(())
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
    fn solve(&mut self, level: &Rc<Level>, b: Vector, c: &[u64]) -> Result<Vector, Cancelled> {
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
        self.roots
            .iter()
            .zip(1..)
            .fold(first, |sum, (root, i)| z.add(sum, &level.mul(root, &part(i))))
    }
}
