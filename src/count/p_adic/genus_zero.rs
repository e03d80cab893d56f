//! The equation for p = 2, 3, 5, 7 and 13, where x = (η(pτ)/η(τ))^(24/(p−1)) is a coordinate on the whole curve X₀(p).
//!
//! With y = x(pτ) and d = p^(12/(p−1)), it is x^p = yw, for w = Σ c_k x^k (dxy)^i over i + k < p.
//! Since x^(p−1) is a ratio of discriminants, the norm of w is u⁻¹² for the unit root u.

use super::integers::Vector;
use super::lift::{Equation, Tower};
use super::norm;
use super::unramified::Level;
use crate::watch::Cancelled;
use num_bigint::BigUint;

pub(super) struct GenusZero {
    c: &'static [u32],
    d: u32,
    /// The one supersingular j. Mod p, x is 1/(j − this).
    pub pole: i64,
    /// w − 1 is p^this times a polynomial in x and y.
    valuation: usize,
}

impl GenusZero {
    pub fn new(p: u64) -> Option<Self> {
        let (c, pole, valuation): (&[u32], _, _) = match p {
            2 => (&[1, 48], 0, 4),
            3 => (&[1, 36, 270], 0, 2),
            5 => (&[1, 30, 315, 1300, 1575], 0, 1),
            7 => (&[1, 28, 322, 1904, 5915, 8624, 4018], 6, 1),
            13 => (
                &[
                    1, 26, 325, 2548, 13832, 54340, 157118, 333580, 509366, 534820, 354536, 124852,
                    15145,
                ],
                5,
                1,
            ),
            _ => return None,
        };
        Some(Self { c, d: (p as u32).pow(12 / (p as u32 - 1)), pole, valuation })
    }

    /// 1, x, …, x^(p−1), and v = dxy.
    fn terms(&self, level: &Level, x: &[u64], y: &[u64]) -> (Vec<Vector>, Vector) {
        (level.powers(x, self.c.len()), level.mul(&level.multiple(self.d, x), y))
    }

    /// The steps of Horner's rule in v, whose coefficients are the sums of the first so many terms. Each is one of these.
    fn horner<'a>(
        level: &Level,
        terms: impl Iterator<Item = (u32, &'a Vector)>,
        v: &[u64],
    ) -> Vec<Vector> {
        let (z, mut steps) = (&level.integers, Vec::<Vector>::new());
        let mut sum = z.zeros(level.degree);
        for (c, power) in terms {
            sum = z.add_multiple(sum, c, power);
            steps.push(
                steps.last().map_or_else(|| sum.clone(), |last| z.add(level.mul(last, v), &sum)),
            );
        }
        steps
    }

    fn unit_from(&self, level: &Level, powers: &[Vector], v: &[u64]) -> Vector {
        Self::horner(level, self.c.iter().copied().zip(powers), v).pop().unwrap_or_default()
    }

    /// The digits of the lift that give so many of u. The division by 12 loses some.
    pub fn lifted_digits(&self, digits: usize) -> usize {
        digits + norm::split(12, self.c.len() as u64).0 as usize - self.valuation
    }

    /// log u to so many digits, from the solution (x, y) in the ring `lifted`.
    pub fn log_of_unit_root(
        &self,
        tower: &Tower<'_>,
        lifted: &Level,
        solution: [Vector; 2],
        digits: usize,
    ) -> Result<BigUint, Cancelled> {
        let p = lifted.integers.p;
        let (lost, unit) = norm::split(12, p);
        let level = tower.level(digits + lost as usize);
        let [x, y] = solution.map(|a| level.integers.reduce(&lifted.integers, &a));
        let (powers, v) = self.terms(&level, &x, &y);
        let w = self.unit_from(&level, &powers, &v);
        let logarithm = norm::log_norm(tower, &level, &w, self.valuation)? / p.pow(lost);
        let modulus = &tower.level(digits).integers.modulus;
        Ok(logarithm * (modulus - unit).modinv(modulus).unwrap_or_default() % modulus)
    }
}

impl Equation for GenusZero {
    fn value(&self, level: &Level, x: &[u64], y: &[u64]) -> Vector {
        let (z, p, (powers, v)) = (&level.integers, self.c.len(), self.terms(level, x, y));
        let top = level.mul(&powers[p / 2], &powers[p - p / 2]);
        z.add(level.mul(y, &self.unit_from(level, &powers, &v)), &z.neg(&top))
    }

    /// With w as a polynomial in x and v, they are y(w_x + dy w_v) − px^(p−1) and w + v w_v.
    fn gradient(&self, level: &Level, x: &[u64], y: &[u64]) -> [Vector; 2] {
        let (z, p, (powers, v)) = (&level.integers, self.c.len(), self.terms(level, x, y));
        let mut steps = Self::horner(level, self.c.iter().copied().zip(&powers), &v);
        let w = steps.pop().unwrap_or_default();
        let w_v = steps
            .into_iter()
            .reduce(|sum, step| z.add(level.mul(&sum, &v), &step))
            .unwrap_or_default();
        let slopes = self.c.iter().zip(0..).skip(1).map(|(c, k)| c * k);
        let w_x = Self::horner(level, slopes.zip(&powers), &v).pop().unwrap_or_default();
        let slope = z.add(level.mul(&level.multiple(self.d, y), &w_v), &w_x);
        [
            z.add_multiple(level.mul(y, &slope), p as u32, &z.neg(&powers[p - 1])),
            z.add(level.mul(&v, &w_v), &w),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count::p_adic::integers::Integers;
    use crate::integer::euler_product;

    #[test]
    fn the_q_expansions_satisfy_the_equation() {
        const TERMS: usize = 200;
        for p in [2, 3, 5, 7, 13] {
            let level = Level::new(Integers::new(1009, 9), &Integers::new(1009, 9).zeros(TERMS));
            let z = &level.integers;
            let euler = z.pack_signed(euler_product(TERMS));
            let at_pth_power = |a: &[u64]| {
                let mut spread = z.zeros(TERMS);
                let places = spread.chunks_mut(z.stride()).step_by(p as usize);
                places.zip(a.chunks(z.stride())).for_each(|(place, c)| place.copy_from_slice(c));
                spread
            };
            let ratio = level.mul(&at_pth_power(&euler), &z.inverse_series(&euler));
            let x = level.mul(&level.pow(&ratio, 24 / (p - 1)), &z.pack_signed([0, 1]));
            let value = GenusZero::new(p).unwrap().value(&level, &x, &at_pth_power(&x));
            assert_eq!(value, z.zeros(TERMS), "{p}");
        }
    }
}
