//! The short modular equation of a prime p for which p − 1 divides 12.
//!
//! Just for these p, the modular curve X₀(p) has genus zero. So one function is a coordinate on all of
//! it: x(τ) = (η(pτ)/η(τ))^(24/(p−1)), where η is Dedekind's function. The equation relates x to
//! y = x(pτ). With d = p^(12/(p−1)) and v = dxy, it is
//!
//! ```text
//! F(x, y) = yw − x^p,    where w = Σ c_k x^k vⁱ over i + k < p.
//! ```
//!
//! For p = 2, w is 1 + 48x + 4096xy. On a canonical lift, w also gives the unit root u of Frobenius:
//! since x^(p−1) is a ratio of discriminants, the norm of w is u⁻¹².
//!
//! The *canonical lift* of a curve over F_q is a curve over the p-adic ring Z_q that reduces to it mod p, and whose x
//! solves this equation. The *unit root* u gives the curve's trace, which is u + q/u. *Digits* are in base p.

use super::integers::Vector;
use super::level::Level;
use super::lift::{Equation, Gradient, Point};
use super::norm::{self, valuation};
use super::solver::Solver;
use crate::watch::Cancelled;
use num_bigint::BigUint;

/// The 12 in Norm(w) = u⁻¹².
const WEIGHT: u64 = 12;

pub(super) struct GenusZero {
    /// c₀ … c_(p−1).
    c: &'static [u32],
    /// p^(12/(p−1)).
    d: u32,
    /// The one supersingular j-invariant j₀. Mod p, x is 1/(j − j₀).
    pub supersingular_j: i64,
    /// w ≡ 1 modulo this power of p, whatever x and y are.
    valuation: usize,
}

impl GenusZero {
    /// `None` unless X₀(p) has genus zero.
    pub fn new(p: u64) -> Option<Self> {
        const C_13: [u32; 13] =
            [1, 26, 325, 2548, 13832, 54340, 157118, 333580, 509366, 534820, 354536, 124852, 15145];
        const C_7: [u32; 7] = [1, 28, 322, 1904, 5915, 8624, 4018];
        const C_5: [u32; 5] = [1, 30, 315, 1300, 1575];
        Some(match p {
            2 => Self { c: &[1, 48], d: 4096, supersingular_j: 0, valuation: 4 },
            3 => Self { c: &[1, 36, 270], d: 729, supersingular_j: 0, valuation: 2 },
            5 => Self { c: &C_5, d: 125, supersingular_j: 0, valuation: 1 },
            7 => Self { c: &C_7, d: 49, supersingular_j: 6, valuation: 1 },
            13 => Self { c: &C_13, d: 13, supersingular_j: 5, valuation: 1 },
            _ => return None,
        })
    }

    fn p(&self) -> usize {
        self.c.len()
    }

    /// The number of digits to which the curve must be lifted, to give `digits` digits of u. Dividing the logarithm by
    /// 12 loses as many digits as 12 has factors p. But w is right to `valuation` more digits than x and y are.
    pub fn lifted_digits(&self, digits: usize) -> usize {
        let lost = valuation(WEIGHT, self.p() as u64) as usize;
        digits + lost - self.valuation
    }

    /// log u = −log Norm(w)/12 to so many digits, from the `solution` in the ring `lifted`.
    pub fn log_of_unit_root(
        &self,
        solver: &Solver<'_>,
        lifted: &Level,
        solution: &Point,
        digits: usize,
    ) -> Result<BigUint, Cancelled> {
        let p = lifted.integers.p;
        let lost_digits = valuation(WEIGHT, p);
        let level = solver.rings.level(digits + lost_digits as usize);
        let w = self.variables(&level, &solution.converted(lifted, &level)).polynomial(self.c);
        let log_norm = norm::log_norm(solver, &level, &w, self.valuation)?;
        // 12 is a power of p, which divides the logarithm exactly, times a unit.
        let power_of_p = p.pow(lost_digits);
        let modulus = &solver.rings.level(digits).integers.modulus;
        let minus_unit = modulus - WEIGHT / power_of_p;
        Ok(log_norm / power_of_p * minus_unit.modinv(modulus).unwrap_or_default() % modulus)
    }

    fn variables<'l>(&self, level: &'l Level, Point { x, y }: &Point) -> Variables<'l> {
        Variables {
            level,
            powers_of_x: level.powers(x, self.p()),
            v: level.mul(&level.multiple(self.d, x), y),
        }
    }
}

/// The values that w is a polynomial in.
struct Variables<'l> {
    level: &'l Level,
    /// 1, x, …, x^(p−1).
    powers_of_x: Vec<Vector>,
    v: Vector,
}

impl Variables<'_> {
    /// Σ a_k x^k vⁱ over i + k < n, for n coefficients a_k.
    fn polynomial(&self, a: &[u32]) -> Vector {
        self.horner_steps(a).pop().unwrap_or_default()
    }

    /// [`Self::polynomial`] for the first one, two, three, … of the coefficients. These values are
    /// the steps of Horner's rule in v: H_n = v H_(n−1) + (a₀ + a₁x + … + a_n xⁿ).
    fn horner_steps(&self, a: &[u32]) -> Vec<Vector> {
        let integers = &self.level.integers;
        let mut steps: Vec<Vector> = Vec::new();
        let mut partial_sum = integers.zeros(self.level.degree);
        for (&coefficient, power) in a.iter().zip(&self.powers_of_x) {
            partial_sum = integers.add_multiple(partial_sum, coefficient, power);
            let step = match steps.last() {
                Some(before) => self.times_v_plus(before, &partial_sum),
                None => partial_sum.clone(),
            };
            steps.push(step);
        }
        steps
    }

    /// av + b.
    fn times_v_plus(&self, a: &[u64], b: &[u64]) -> Vector {
        self.level.integers.add(self.level.mul(a, &self.v), b)
    }
}

impl Equation for GenusZero {
    fn value(&self, level: &Level, point: &Point) -> Vector {
        let integers = &level.integers;
        let p = self.p();
        let variables = self.variables(level, point);
        let x_to_p = level.mul(&variables.powers_of_x[p / 2], &variables.powers_of_x[p - p / 2]);
        let w = variables.polynomial(self.c);
        integers.add(level.mul(&point.y, &w), &integers.neg(&x_to_p))
    }

    /// Let w_x and w_v be the derivatives of w as a polynomial in x and v. Then
    /// F_X = y(w_x + dy w_v) − px^(p−1), and F_Y = w + v w_v.
    fn gradient(&self, level: &Level, point: &Point) -> Gradient {
        let integers = &level.integers;
        let p = self.p();
        let variables = self.variables(level, point);
        // The last step of Horner's rule is w. Horner's rule on the earlier steps gives w_v.
        let mut steps = variables.horner_steps(self.c);
        let w = steps.pop().unwrap_or_default();
        let w_v = steps
            .into_iter()
            .reduce(|sum, step| variables.times_v_plus(&sum, &step))
            .unwrap_or_default();
        let derivative_of_c: Vec<u32> = (1..p).map(|k| k as u32 * self.c[k]).collect();
        let w_x = variables.polynomial(&derivative_of_c);

        let dy = level.multiple(self.d, &point.y);
        let bracket = integers.add(level.mul(&dy, &w_v), &w_x);
        let minus_power = integers.neg(&variables.powers_of_x[p - 1]);
        Gradient {
            by_x: integers.add_multiple(level.mul(&point.y, &bracket), p as u32, &minus_power),
            by_y: integers.add(level.mul(&variables.v, &w_v), &w),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count::p_adic::integers::Integers;
    use crate::integer::{euler_product, primes};

    /// The primes p for which p − 1 divides 12.
    fn has_genus_zero(p: u64) -> bool {
        12u64.is_multiple_of(p - 1)
    }

    #[test]
    fn just_the_primes_of_genus_zero_have_an_equation() {
        for p in primes().take_while(|&p| p < 1000) {
            assert_eq!(GenusZero::new(p).is_some(), has_genus_zero(p), "{p}");
        }
    }

    #[test]
    fn the_q_expansions_satisfy_the_equation() {
        const TERMS: usize = 200;
        // With the modulus z^TERMS, this ring is that of series in q = z, mod 1009⁹.
        let level = Level::new(Integers::new(1009, 9), &Integers::new(1009, 9).zeros(TERMS));
        let integers = &level.integers;
        let stride = integers.stride();
        let euler = integers.pack_signed(euler_product(TERMS));
        let q = integers.pack_signed([0, 1]);
        for p in primes().take_while(|&p| p < 1000).filter(|&p| has_genus_zero(p)) {
            // From a(q) to a(q^p).
            let at_pth_power = |a: &[u64]| {
                let mut spread = integers.zeros(TERMS);
                let places = spread.chunks_mut(stride).step_by(p as usize);
                for (place, c) in places.zip(a.chunks(stride)) {
                    place.copy_from_slice(c);
                }
                spread
            };
            let ratio = level.mul(&at_pth_power(&euler), &integers.inverse_series(&euler));
            let x = level.mul(&level.pow(&ratio, 24 / (p - 1)), &q);
            let point = Point { y: at_pth_power(&x), x };
            let value = GenusZero::new(p).unwrap().value(&level, &point);
            assert_eq!(value, integers.zeros(TERMS), "{p}");
        }
    }
}
