//! The modular equation of one curve, and the isogenous curve that belongs to a root.
//!
//! Φ_l(U) has a root u = ± l η(lτ)²/η(τ)^2l for each subgroup of order l. Its power sums are modular
//! forms, so polynomials in E₄ = −a/3, E₆ = −b/2 and 1/Δ. `docs/modular-equation.md` derives them.

use super::branch::{Branch, ORDER};
use super::jet::{Algebra, Jets};
use super::tables::{Form, PowerSums, Tables, eisenstein};
use crate::count::task::Task;
use crate::curve::Weierstrass;
use crate::field::{Field, Ring};
use crate::poly::{Poly, Polys, series};
use crate::watch::Cancelled;
use std::sync::Arc;

pub(super) struct Equation<F: Field> {
    pub l: u64,
    table: Arc<PowerSums<F::Elem>>,
    e4: F::Elem,
    e6: F::Elem,
    inverse_delta: F::Elem,
    /// Those of Φ, the leading one first.
    coefficients: Vec<F::Elem>,
}

impl<F: Field> Equation<F> {
    /// For a short Weierstrass curve, l ≥ 5 and p > l + 1.
    pub fn new(
        task: &Task<'_, F>,
        curve: &Weierstrass<F::Elem>,
        l: u64,
    ) -> Result<Self, Cancelled> {
        let (f, tables) = (task.f, task.job.counter.tables::<Tables<F::Elem>>(task.f.size()));
        let table = tables.power_sums(f, l, task.job)?;
        let (e4, e6) = (
            f.neg(&f.mul(&curve.a4, &table.inverses[3])),
            f.neg(&f.mul(&curve.a6, &table.inverses[2])),
        );
        let inverse_delta = f.div(&f.integer(1728), &f.sub(&f.cube(&e4), &f.square(&e6)));
        let mut equation = Self { l, table, e4, e6, inverse_delta, coefficients: Vec::new() };
        let sums = equation.power_sums(f, f, &equation.e4, &equation.e6);
        equation.coefficients = series::from_power_sums(f, &sums, equation.inverses());
        Ok(equation)
    }

    pub fn polynomial(&self, f: &F) -> Poly<F::Elem> {
        Polys(f).from_top(self.coefficients.iter().cloned())
    }

    /// 1/k, for k ≤ l + 1.
    pub fn inverses(&self) -> &[F::Elem] {
        &self.table.inverses
    }

    /// S₁ … S_(l+1) at the given E₄ and E₆, which may be jets. Δ stays as it is.
    fn power_sums<R: Algebra<F>>(&self, f: &F, r: &R, e4: &R::Elem, e6: &R::Elem) -> Vec<R::Elem> {
        let table = &*self.table;
        // Σ F_m(j) q^m = E₄²E₆/(E₄³ − jΔ) gives the Faber polynomials at j.
        let j = r.scale(&self.inverse_delta, &r.cube(e4));
        let numerator: Vec<R::Elem> = table.e14.iter().map(|c| r.constant(c)).collect();
        let denominator: Vec<R::Elem> = table
            .e12
            .iter()
            .zip(&table.delta)
            .map(|(c, d)| r.sub(&r.constant(c), &r.scale(d, &j)))
            .collect();
        let faber = series::quotient(r, &numerator, &denominator, numerator.len());
        let forms = eisenstein(r.one(), e4.clone(), e6.clone(), |a, b| r.mul(a, b));
        // The pole of S_k has an order near k(l − 1)/12, so neighbours differ by about l/12.
        let steps: Vec<F::Elem> =
            std::iter::successors(Some(f.one()), |power| Some(f.mul(power, &self.inverse_delta)))
                .take(table.longest_step + 1)
                .collect();
        let (mut scale, mut pole) = (f.one(), 0);
        let sum = |form: &Form<F::Elem>| {
            if form.faber.is_empty() {
                return r.zero();
            }
            (scale, pole) = (f.mul(&scale, &steps[form.pole - pole]), form.pole);
            r.mul(&forms[form.weight / 2], &r.scale(&scale, &r.combination(&form.faber, &faber)))
        };
        table.forms.iter().map(sum).collect()
    }

    /// For the root `u` as the curve moves: the normalised isogenous curve, and the sum of the kernel polynomial's roots.
    pub fn image(&self, f: &F, u: Branch<F::Elem>) -> (Weierstrass<F::Elem>, F::Elem) {
        // With θ the Serre derivative, s = 12 θu/u and its derivatives are read off log u(ε).
        let inverse = f.inverse(&u[0]);
        let derivative: Vec<F::Elem> =
            (1..ORDER).map(|i| f.mul(&f.times(12 * i as i64, &u[i]), &inverse)).collect();
        let s = series::quotient(f, &derivative, &u.map(|c| f.mul(&c, &inverse)), ORDER - 1);
        // T₄ = s² + E₄ − 12 θs and T₆ = sT₄ − 3 θT₄, where θs = s[1], θ²s = 2s[2] and θE₄ = −E₆/3.
        let t4 = f.linear(&[(1, &f.square(&s[0])), (1, &self.e4), (-12, &s[1])]);
        let t6 = f.linear(&[
            (1, &f.mul(&s[0], &t4)),
            (-6, &f.mul(&s[0], &s[1])),
            (1, &self.e6),
            (72, &s[2]),
        ]);
        let l = self.l as i64;
        let image = Weierstrass::short(f, f.times(-3 * l * l, &t4), f.times(-2 * l * l * l, &t6));
        (image, f.mul(&f.times(l, &s[0]), &self.inverses()[2]))
    }

    /// The first N coefficients of Φ(U, ε) in ε, where the curve moves by ε along θ. Read as series in 1/U,
    /// Φ(ε) = Φ · exp(D) with D = −Σ (S_k(ε) − S_k)/(kU^k), so that nΦ_n = Σ iD_i Φ_(n−i).
    pub fn moving<const N: usize>(&self, f: &F) -> Vec<Vec<F::Elem>> {
        let (jets, inverses, len) = (Jets::<F, N>(f), self.inverses(), self.coefficients.len());
        let (mut e4, mut e6) = (jets.zero(), jets.zero());
        (e4[0], e6[0]) = (self.e4.clone(), self.e6.clone());
        // θE₄ = −E₆/3 and θE₆ = −E₄²/2.
        for i in 1..N {
            let minus_over =
                |a: &F::Elem, k: usize| f.neg(&f.mul(&f.mul(a, &inverses[k]), &inverses[i]));
            (e4[i], e6[i]) = (
                minus_over(&e6[i - 1], 3),
                minus_over(&series::product_term(f, &e4, &e4, i - 1), 2),
            );
        }
        let sums = self.power_sums(f, &jets, &e4, &e6);
        let exponent = |i: usize| -> Vec<F::Elem> {
            let terms = sums
                .iter()
                .zip(&inverses[1..])
                .map(|(sum, inverse)| f.mul(&f.times(-(i as i64), &sum[i]), inverse));
            std::iter::once(f.zero()).chain(terms).collect()
        };
        let exponents: Vec<Vec<F::Elem>> = (1..N).map(exponent).collect();
        let mut phi = vec![self.coefficients.clone()];
        for inverse in &inverses[1..N] {
            let mut next = vec![f.zero(); len];
            for (exponent, earlier) in exponents.iter().zip(phi.iter().rev()) {
                let product = series::product(f, exponent, earlier, 0..len);
                next.iter_mut().zip(&product).for_each(|(sum, term)| *sum = f.add(sum, term));
            }
            phi.push(next.iter().map(|c| f.mul(c, inverse)).collect());
        }
        phi
    }
}
