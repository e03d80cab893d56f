//! The classical modular polynomial Φ_p(X, Y), modulo a power of p.
//!
//! It vanishes at the j-invariants of two curves that an isogeny of degree p joins. We build it from
//! the series j(q) = 1/q + 744 + 196884q + …. With ζ running through the p-th roots of unity,
//!
//! ```text
//! Φ_p(X, j(q)) = (X − j(q^p)) · ∏ (X − j(ζq^(1/p))).
//! ```
//!
//! 1. The k-th power sum of the last p roots is p times every p-th term of j^k. Newton's identities
//!    turn those sums into their product Σ g_k X^(p−k). The last identity divides by p, which the
//!    factor p in the sums makes up for.
//! 2. Each coefficient of Φ_p in X is then a series in q, and is known to be a polynomial in j. Its
//!    polar part, which is its terms in q⁰, q⁻¹, q⁻², …, says which polynomial.
//!
//! In this file q is the variable of a series, and not the size of a field. The polynomial serves to lift a curve to
//! characteristic 0. The lift gives the *unit root* u of Frobenius, from which the curve's trace follows.

use super::integers::{Integers, Vector};
use super::level::Level;
use super::lift::{Equation, Gradient, Point};
use super::norm;
use super::solver::Solver;
use crate::integer::{e4_series, e6_series, euler_product};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// The constant term of j(q).
const J_CONSTANT: i32 = 744;

pub(super) struct Modular {
    /// `coefficients[i][k]` is that of Xⁱ Y^k.
    coefficients: Vec<Vec<BigUint>>,
}

impl Modular {
    /// Φ_p for the p and the precision of `integers`.
    pub fn new(integers: &Integers, watch: &dyn Watch) -> Result<Self, Cancelled> {
        let p = integers.p as usize;
        let len = p * p + p + 1;
        let e4 = integers.pack_signed(e4_series(len));
        let qj = q_times_j(integers, &e4);
        let g = symmetric_functions(integers, &qj, watch)?;
        let polar_parts: Vec<Vector> =
            (0..=p + 1).rev().map(|k| polar_part(integers, &g, k)).collect();
        let first_terms = integers.limb_range(0..p + 2);
        let faber = faber_polynomials(integers, &qj[first_terms.clone()], &e4[first_terms]);
        let rows = integers.combine(&polar_parts, &faber);
        Ok(Self { coefficients: rows.iter().map(|row| integers.unpack(row).collect()).collect() })
    }

    /// The logarithm of the unit root u of Frobenius to so many digits, from the `solution` in the
    /// ring `lifted`. With the derivatives of Φ_p there, u² is the norm of −a, for a = pΦ_Y/Φ_X.
    pub fn log_of_unit_root(
        &self,
        solver: &mut Solver<'_>,
        lifted: &Level,
        solution: &Point,
        digits: usize,
    ) -> Result<BigUint, Cancelled> {
        let level = solver.rings.level(digits);
        let integers = &level.integers;
        let p = integers.p;
        let Gradient { by_x, by_y } = self.gradient(lifted, solution);
        // a = top/bottom.
        let top = integers.convert(&lifted.integers, &by_y);
        let bottom = integers.quotient(&lifted.integers, &by_x, 1);

        // The logarithm needs an argument that is 1 mod p. With Frobenius σ, w = a^p/σa is one, and
        // it has the norm of a^(p−1). So log Norm(w) = 2(p − 1) log u.
        let w_top = level.mul(&level.pow(&top, p), &level.frobenius(&bottom));
        let w_bottom = level.mul(&level.pow(&bottom, p), &level.frobenius(&top));
        let w = level.mul(&w_top, &solver.inverse(&level, &w_bottom));
        let log_norm = norm::log_norm(solver, &level, &w, 1)?;
        let modulus = &integers.modulus;
        Ok(log_norm * BigUint::from(2 * (p - 1)).modinv(modulus).unwrap_or_default() % modulus)
    }

    /// Σ `rows[i][k]` xⁱ y^k, for rows as long as those of Φ_p.
    fn evaluate(&self, level: &Level, rows: &[Vector], x: &[u64], y: &[u64]) -> Vector {
        level.evaluate(rows, x, &level.powers(y, self.coefficients.len()))
    }
}

impl Equation for Modular {
    fn value(&self, level: &Level, Point { x, y }: &Point) -> Vector {
        let rows: Vec<Vector> =
            self.coefficients.iter().map(|row| level.integers.pack(row.iter().cloned())).collect();
        self.evaluate(level, &rows, x, y)
    }

    /// Since Φ_p is symmetric, Φ_Y(x, y) = Φ_X(y, x).
    fn gradient(&self, level: &Level, Point { x, y }: &Point) -> Gradient {
        let times_i = |i: usize| level.integers.pack(self.coefficients[i].iter().map(|c| c * i));
        let rows_of_phi_x: Vec<Vector> = (1..self.coefficients.len()).map(times_i).collect();
        Gradient {
            by_x: self.evaluate(level, &rows_of_phi_x, x, y),
            by_y: self.evaluate(level, &rows_of_phi_x, y, x),
        }
    }
}

/// The series qj = (E₄/∏(1 − qⁿ)⁸)³, to as many terms as the Eisenstein series E₄ has.
fn q_times_j(integers: &Integers, e4: &[u64]) -> Vector {
    let square = |a: &[u64]| integers.times(a, a);
    let euler = integers.pack_signed(euler_product(integers.len(e4)));
    let eighth_power = square(&square(&square(&euler)));
    let cube_root = integers.times(e4, &integers.inverse_series(&eighth_power));
    integers.times(&square(&cube_root), &cube_root)
}

/// g₀ … g_p with ∏ (X − j(ζq^(1/p))) = Σ g_k X^(p−k). Each is a series, from its term in q⁻¹ to its
/// term in q^p.
fn symmetric_functions(
    integers: &Integers,
    qj: &[u64],
    watch: &dyn Watch,
) -> Result<Vec<Vector>, Cancelled> {
    let p = integers.p as usize;
    let one = integers.add(integers.zeros(p + 2), &integers.pack_signed([0, 1]));
    let mut g = vec![one];
    // s₁, s₂, …: the power sums of the roots, divided by p. They have the same terms as the g_k.
    let mut sums: Vec<Vector> = Vec::new();
    let mut qj_to_k = qj.to_vec();
    for k in 1..=p {
        watch.check()?;
        if k > 1 {
            qj_to_k = integers.times(&qj_to_k, qj);
        }
        // The term of s_k in qⁿ is that of j^k in q^pn, and so that of (qj)^k in q^(pn+k). Only
        // k = p reaches n = −1.
        let mut s_k =
            if k == p { qj_to_k[integers.limb_range(0..1)].to_vec() } else { integers.zeros(1) };
        s_k.extend(qj_to_k.chunks(integers.stride()).skip(k).step_by(p).take(p + 1).flatten());

        // Newton's identity is k g_k = −p Σ s_i g_(k−i), over 0 < i ≤ k.
        let mut total = s_k.clone();
        for (s, earlier_g) in sums.iter().zip(g.iter().rev()) {
            // A product starts at q⁻², so its first term is dropped.
            total = integers.add(total, &integers.product(s, earlier_g, 1..p + 3));
        }
        let p_over_k = match BigUint::from(k).modinv(&integers.modulus) {
            Some(inverse) => inverse * p,
            // Only k = p has no inverse.
            None => 1u8.into(),
        };
        g.push(integers.neg(&integers.times(&total, &integers.pack([p_over_k]))));
        sums.push(s_k);
    }
    Ok(g)
}

/// The terms in q⁰, q⁻¹, …, q^(−p−1) of the coefficient of X^(p+1−k) in Φ_p(X, j(q)).
///
/// That coefficient is g_k − j(q^p) g_(k−1), where j(q^p) = q^−p + 744 + O(q^p).
fn polar_part(integers: &Integers, g: &[Vector], k: usize) -> Vector {
    // A series g_i has just two terms of this kind.
    let polar_part_of = |series: &Vector| integers.reversed(&series[integers.limb_range(0..2)]);
    let mut part = if k == 0 {
        integers.zeros(integers.p as usize + 2)
    } else {
        let times_pole = integers.reversed(&g[k - 1]);
        let times_constant =
            integers.times(&polar_part_of(&g[k - 1]), &integers.pack_signed([J_CONSTANT]));
        integers.neg(&integers.add(times_pole, &times_constant))
    };
    if let Some(g_k) = g.get(k) {
        part = integers.add(part, &polar_part_of(g_k));
    }
    part
}

/// For each n, the Faber polynomial: the polynomial in j whose series is q⁻ⁿ + O(q).
///
/// Its coefficient of j^m is the residue of q⁻ⁿ dj/j^(m+1): the term in qⁿ of (E₆/E₄)/j^m.
fn faber_polynomials(integers: &Integers, qj: &[u64], e4: &[u64]) -> Vec<Vector> {
    let len = integers.len(qj);
    let inverse_j = [integers.zeros(1), integers.inverse_series(qj)].concat();
    let e6 = integers.pack_signed(e6_series(len));
    // Column m is the series (E₆/E₄)/j^m, and the polynomials are the rows.
    let mut columns = vec![integers.times(&e6, &integers.inverse_series(e4))];
    for m in 1..len {
        columns.push(integers.times(&columns[m - 1], &inverse_j));
    }
    let row = |n: usize| -> Vector {
        columns.iter().flat_map(|column| &column[integers.limb_range(n..n + 1)]).copied().collect()
    };
    (0..len).map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::residue;
    use crate::watch::Unwatched;

    #[test]
    fn the_polynomial_of_level_two_is_the_classical_one() {
        let expected: [[i64; 4]; 4] = [
            [-157464000000000, 8748000000, -162000, 1],
            [8748000000, 40773375, 1488, 0],
            [-162000, 1488, -1, 0],
            [1, 0, 0, 0],
        ];
        let integers = Integers::new(2, 100);
        let expected = expected.map(|row| row.map(|c| residue(&c.into(), &integers.modulus)));
        assert_eq!(Modular::new(&integers, &Unwatched).unwrap().coefficients, expected);
    }
}
