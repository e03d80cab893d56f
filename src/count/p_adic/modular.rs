//! The classical modular polynomial Φ_p(X, Y) mod p^k, from the q-expansion of j.
//!
//! Φ_p(X, j(q)) = (X − j(q^p)) ∏ (X − j(ζq^(1/p))). The k-th power sum of the last p roots is p times
//! every p-th term of j^k, and that factor p is just what Newton's identities have to divide by.

use super::integers::{Integers, Vector};
use super::lift::{Equation, Tower};
use super::norm;
use super::unramified::Level;
use crate::integer::{e4_series, e6_series, euler_product};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// The coefficient of X^i Y^k is at [i][k].
pub(super) struct Modular(Vec<Vec<BigUint>>);

impl Modular {
    pub fn new(z: &Integers, watch: &dyn Watch) -> Result<Self, Cancelled> {
        let p = z.p as usize;
        let len = p * p + p + 1;
        let (e4, euler) = (z.pack_signed(e4_series(len)), z.pack_signed(euler_product(len)));
        // qj = (E₄/∏(1 − qⁿ)⁸)³
        let eighth = (0..3).fold(euler, |power, _| z.times(&power, &power));
        let cube_root = z.times(&e4, &z.inverse_series(&eighth));
        let qj = z.times(&z.times(&cube_root, &cube_root), &cube_root);
        let symmetric = symmetric_functions(z, &qj, watch)?;

        // The coefficient of X^(p+1−k) is g_k − j(q^p) g_(k−1), and j(q^p) = q^−p + 744 + O(q^p).
        // Here are its terms in q⁰, q⁻¹, …, q^(−p−1).
        let polar_part = |k: usize| -> Vector {
            let lowest = |g: &Vector| z.reversed(&g[z.part(0..2)]);
            let mut part = z.zeros(p + 2);
            if let Some(before) = k.checked_sub(1).map(|k| &symmetric[k]) {
                part = z.neg(
                    &z.add(z.reversed(before), &z.times(&lowest(before), &z.pack_signed([744]))),
                );
            }
            z.add(part, &symmetric.get(k).map(lowest).unwrap_or_default())
        };
        let polar_parts: Vec<Vector> = (0..=p + 1).rev().map(polar_part).collect();
        let rows = z.combine(
            &polar_parts,
            &faber_polynomials(z, &qj[z.part(0..p + 2)], &e4[z.part(0..p + 2)]),
        );
        Ok(Self(rows.iter().map(|row| z.unpack(row).collect()).collect()))
    }

    /// log u to so many digits, from the solution (x, y) in the ring `lifted`: u² = Norm(−pΦ_Y/Φ_X).
    pub fn log_of_unit_root(
        &self,
        tower: &mut Tower<'_>,
        lifted: &Level,
        [x, y]: [Vector; 2],
        digits: usize,
    ) -> Result<BigUint, Cancelled> {
        let level = tower.level(digits);
        let (z, p) = (&level.integers, level.integers.p);
        let [by_x, by_y] = self.gradient(lifted, &x, &y);
        let top = z.reduce(&lifted.integers, &by_y);
        let bottom = z.quotient(&lifted.integers, &by_x, 1);
        // For a unit a, a^p/σa is 1 mod p, and has the norm of a^(p−1).
        let cross = |a: &Vector, b: &Vector| level.mul(&level.pow(a, p), &level.frobenius(b));
        let w = level.mul(&cross(&top, &bottom), &tower.inverse(&level, &cross(&bottom, &top)));
        let logarithm = norm::log_norm(tower, &level, &w, 1)?;
        Ok(logarithm * BigUint::from(2 * p - 2).modinv(&z.modulus).unwrap_or_default() % &z.modulus)
    }
}

impl Equation for Modular {
    fn value(&self, level: &Level, x: &[u64], y: &[u64]) -> Vector {
        let rows: Vec<Vector> =
            self.0.iter().map(|row| level.integers.pack(row.iter().cloned())).collect();
        level.evaluate(&rows, x, &level.powers(y, self.0.len()))
    }

    /// Since Φ is symmetric, Φ_Y(x, y) = Φ_X(y, x).
    fn gradient(&self, level: &Level, x: &[u64], y: &[u64]) -> [Vector; 2] {
        let derivative =
            |(row, i): (&Vec<BigUint>, u32)| level.integers.pack(row.iter().map(|c| c * i));
        let rows: Vec<Vector> = self.0.iter().zip(0..).skip(1).map(derivative).collect();
        [(x, y), (y, x)].map(|(x, y)| level.evaluate(&rows, x, &level.powers(y, self.0.len())))
    }
}

/// g₀ … g_p with ∏ (X − j(ζq^(1/p))) = Σ g_k X^(p−k), each from its term in q⁻¹ to that in q^p.
fn symmetric_functions(
    z: &Integers,
    qj: &[u64],
    watch: &dyn Watch,
) -> Result<Vec<Vector>, Cancelled> {
    let p = z.p as usize;
    let one = z.add(z.zeros(p + 2), &z.pack_signed([0, 1]));
    let (mut power, mut sums, mut symmetric) = (qj.to_vec(), Vec::<Vector>::new(), vec![one]);
    for k in 1..=p {
        watch.check()?;
        if k > 1 {
            power = z.times(&power, qj);
        }
        // The term of j^k in q^pn is that of (qj)^k in q^(pn+k). Only k = p reaches n = −1.
        let pole = if k == p { power[z.part(0..1)].to_vec() } else { z.zeros(1) };
        let terms = power.chunks(z.stride()).skip(k).step_by(p).take(p + 1).flatten();
        let sum: Vector = pole.into_iter().chain(terms.copied()).collect();
        // k g_k = −p Σ s_i g_(k−i)
        let products =
            sums.iter().zip(symmetric.iter().rev()).map(|(s, g)| z.product(s, g, 1..p + 3));
        let total = products.fold(sum.clone(), |total, product| z.add(total, &product));
        let p_over_k =
            BigUint::from(k).modinv(&z.modulus).map_or(1u8.into(), |inverse| inverse * p);
        symmetric.push(z.neg(&z.times(&total, &z.pack([p_over_k]))));
        sums.push(sum);
    }
    Ok(symmetric)
}

/// For each n, the polynomial in j whose expansion is q⁻ⁿ + O(q).
///
/// Its coefficient of j^m is the residue of q⁻ⁿ dj/j^(m+1): the term in qⁿ of (E₆/E₄)/j^m.
fn faber_polynomials(z: &Integers, qj: &[u64], e4: &[u64]) -> Vec<Vector> {
    let len = z.len(qj);
    let over_j = [z.zeros(1), z.inverse_series(qj)].concat();
    let first = z.times(&z.pack_signed(e6_series(len)), &z.inverse_series(e4));
    let columns: Vec<Vector> =
        std::iter::successors(Some(first), |column| Some(z.times(column, &over_j)))
            .take(len)
            .collect();
    (0..len)
        .map(|n| columns.iter().flat_map(|column| &column[z.part(n..n + 1)]).copied().collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::residue;

    #[test]
    fn the_polynomial_of_level_two_is_the_classical_one() {
        let expected: [[i64; 4]; 4] = [
            [-157464000000000, 8748000000, -162000, 1],
            [8748000000, 40773375, 1488, 0],
            [-162000, 1488, -1, 0],
            [1, 0, 0, 0],
        ];
        let z = Integers::new(2, 100);
        let expected = expected.map(|row| row.map(|c| residue(&c.into(), &z.modulus)));
        assert_eq!(Modular::new(&z, &crate::watch::Unwatched).unwrap().0, expected);
    }
}
