//! The modular equation of one curve, and the isogenous curve that belongs to one of its roots.
//!
//! The modular equation Φ(U) of a prime l has degree l + 1, with a root for each subgroup of order
//! l. It is built from its power sums: S_k is the sum of the k-th powers of the roots. Each S_k is
//! a modular form, and so a polynomial in three values of the curve y² = x³ + ax + b:
//!
//! ```text
//! E₄ = −a/3      E₆ = −b/2      1/Δ = 1728/(E₄³ − E₆²)
//! ```
//!
//! [`PowerSums`] holds those polynomials, and this file evaluates them.
//!
//! An isogeny also needs the derivatives of a root. They are taken along the Serre derivative θ,
//! for which θE₄ = −E₆/3, θE₆ = −E₄²/2 and θΔ = 0. To "move the curve by ε" is to replace each
//! value v by its Taylor series v + θv ε + θ²v ε²/2 + …. `docs/modular-equation.md` derives it all.

use super::branch::{BRANCH_TERMS, Branch};
use super::jet::{Algebra, Jets};
use super::power_sums::{PowerSums, eisenstein_forms};
use super::tables::Tables;
use crate::count::task::Task;
use crate::curve::Weierstrass;
use crate::field::{Field, Ring};
use crate::poly::{Poly, Polys, series};
use crate::watch::Cancelled;
use std::sync::Arc;

/// Φ for one prime and one curve.
pub(super) struct Equation<F: Field> {
    pub l: u64,
    /// The part that all curves over the field share.
    table: Arc<PowerSums<F::Elem>>,
    e4: F::Elem,
    e6: F::Elem,
    inverse_delta: F::Elem,
    /// The coefficients of Φ, the leading one first.
    coefficients: Vec<F::Elem>,
}

/// What a root of Φ tells of its isogeny.
pub(super) struct Image<E> {
    /// The curve that the isogeny leads to. Of its isomorphic equations, this is the one that Vélu's formulas give.
    pub curve: Weierstrass<E>,
    /// The sum of the roots of the isogeny's kernel polynomial.
    pub root_sum: E,
}

impl<F: Field> Equation<F> {
    /// For a short Weierstrass curve, l ≥ 5 and p > l + 1.
    pub fn new(
        task: &Task<'_, F>,
        curve: &Weierstrass<F::Elem>,
        l: u64,
    ) -> Result<Self, Cancelled> {
        let f = task.f;
        let tables = task.job.counter.tables::<Tables<F::Elem>>(f.size());
        let table = tables.power_sums(f, l, task.job)?;
        let e4 = f.neg(&f.mul(&curve.a4, &table.inverses[3]));
        let e6 = f.neg(&f.mul(&curve.a6, &table.inverses[2]));
        let inverse_delta = f.div(&f.integer(1728), &f.sub(&f.cube(&e4), &f.square(&e6)));
        let mut equation = Self { l, table, e4, e6, inverse_delta, coefficients: Vec::new() };
        let sums = equation.power_sums(f, f, &equation.e4, &equation.e6);
        equation.coefficients = series::from_power_sums(f, &sums, equation.inverses());
        Ok(equation)
    }

    /// Φ(U).
    pub fn polynomial(&self, f: &F) -> Poly<F::Elem> {
        Polys(f).from_top(self.coefficients.iter().cloned())
    }

    /// 1/k at index k, for 0 < k ≤ l + 1.
    pub fn inverses(&self) -> &[F::Elem] {
        &self.table.inverses
    }

    /// S₁ … S_(l+1) at the given E₄ and E₆. The `ring` is the field itself. For a curve that moves it is [`Jets`], the
    /// series in ε over the field. Δ does not move, so it is always an element of the field.
    fn power_sums<R: Algebra<F>>(
        &self,
        f: &F,
        ring: &R,
        e4: &R::Elem,
        e6: &R::Elem,
    ) -> Vec<R::Elem> {
        let j = ring.scale(&self.inverse_delta, &ring.cube(e4));
        let faber_values = self.faber_values(ring, &j);
        let eisenstein =
            eisenstein_forms(ring.one(), e4.clone(), e6.clone(), |a, b| ring.mul(a, b));
        // The table has S_k = E_weight · (a polynomial in j) / Δ^pole, where E_weight is a product of powers of E₄ and E₆.
        // The pole grows with k by about l/12 at a time. So each factor 1/Δ^pole is the one before it, times one of
        // these powers.
        let times_inverse_delta = |power: &F::Elem| Some(f.mul(power, &self.inverse_delta));
        let small_powers: Vec<F::Elem> = std::iter::successors(Some(f.one()), times_inverse_delta)
            .take(self.table.largest_pole_step + 1)
            .collect();
        let mut pole = 0;
        let mut pole_factor = f.one();
        let mut sums = Vec::with_capacity(self.table.forms.len());
        for form in &self.table.forms {
            let Some(form) = form else {
                sums.push(ring.zero());
                continue;
            };
            pole_factor = f.mul(&pole_factor, &small_powers[form.pole - pole]);
            pole = form.pole;
            let polynomial_in_j = ring.combination(&form.faber, &faber_values);
            let without_weight = ring.scale(&pole_factor, &polynomial_in_j);
            sums.push(ring.mul(&eisenstein[form.weight / 2], &without_weight));
        }
        sums
    }

    /// The values F₀(j), F₁(j), … of the Faber polynomials, in which the table writes polynomials
    /// in j. They come from Σ F_m(j) q^m = E₄²E₆/(E₄³ − jΔ), where E₄, E₆ and Δ are series in q.
    fn faber_values<R: Algebra<F>>(&self, ring: &R, j: &R::Elem) -> Vec<R::Elem> {
        let PowerSums { e4_squared_e6, e4_cubed, delta, .. } = &*self.table;
        let numerator: Vec<R::Elem> = e4_squared_e6.iter().map(|c| ring.constant(c)).collect();
        let denominator: Vec<R::Elem> = e4_cubed
            .iter()
            .zip(delta)
            .map(|(c, d)| ring.sub(&ring.constant(c), &ring.scale(d, j)))
            .collect();
        series::quotient(ring, &numerator, &denominator, numerator.len())
    }

    /// The image of the isogeny that belongs to a root, from the root's Taylor series `u`.
    pub fn image(&self, f: &F, u: Branch<F::Elem>) -> Image<F::Elem> {
        // s = 12 θu/u, as a series in ε. Both parts are divided by u₀, so that u starts with 1.
        let inverse = f.inverse(&u[0]);
        let twelve_theta_u: Vec<F::Elem> =
            (1..BRANCH_TERMS).map(|i| f.mul(&f.times(12 * i as i64, &u[i]), &inverse)).collect();
        let u = u.map(|c| f.mul(&c, &inverse));
        let taylor = series::quotient(f, &twelve_theta_u, &u, BRANCH_TERMS - 1);
        let s = &taylor[0];
        let theta_s = &taylor[1];
        let half_theta_squared_s = &taylor[2];

        // T₄ = s² + E₄ − 12 θs
        let t4 = f.linear(&[(1, &f.square(s)), (1, &self.e4), (-12, theta_s)]);
        // T₆ = sT₄ − 3 θT₄ = sT₄ − 6s θs + E₆ + 36 θ²s
        let t6 = f.linear(&[
            (1, &f.mul(s, &t4)),
            (-6, &f.mul(s, theta_s)),
            (1, &self.e6),
            (72, half_theta_squared_s),
        ]);
        // The image is y² = x³ − 3l²T₄x − 2l³T₆, and the roots add up to ls/2.
        let l = self.l as i64;
        Image {
            curve: Weierstrass::short(f, f.times(-3 * l * l, &t4), f.times(-2 * l * l * l, &t6)),
            root_sum: f.mul(&f.times(l, s), &self.inverses()[2]),
        }
    }

    /// The equation Φ(U, ε) = Σ Φ_n(U) εⁿ of the curve that is moved by ε. Returns Φ₀ … Φ_(N−1),
    /// each with its leading coefficient first.
    ///
    /// Read as series in 1/U, Φ(U, ε) = Φ₀ · exp(D) with D = −Σ_k (S_k(ε) − S_k(0))/(kU^k). If
    /// D = Σ D_i εⁱ, then the derivative in ε gives nΦ_n = Σ_i iD_i Φ_(n−i).
    pub fn moving<const N: usize>(&self, f: &F) -> Vec<Vec<F::Elem>> {
        let inverses = self.inverses();
        let len = self.coefficients.len();
        let [e4, e6] = self.moving_e4_and_e6::<N>(f);
        let sums = self.power_sums(f, &Jets::<F, N>(f), &e4, &e6);
        let i_times_d = |i: usize| -> Vec<F::Elem> {
            let term = |k: usize| f.mul(&f.times(-(i as i64), &sums[k - 1][i]), &inverses[k]);
            std::iter::once(f.zero()).chain((1..=sums.len()).map(term)).collect()
        };
        // 1D₁, 2D₂, 3D₃, ….
        let weighted_d: Vec<Vec<F::Elem>> = (1..N).map(i_times_d).collect();

        let mut phi = vec![self.coefficients.clone()];
        for inverse_n in &inverses[1..N] {
            let mut n_times_phi = vec![f.zero(); len];
            for (d, earlier_phi) in weighted_d.iter().zip(phi.iter().rev()) {
                let product = series::product(f, d, earlier_phi, 0..len);
                for (sum, term) in n_times_phi.iter_mut().zip(&product) {
                    *sum = f.add(sum, term);
                }
            }
            phi.push(n_times_phi.iter().map(|c| f.mul(c, inverse_n)).collect());
        }
        phi
    }

    /// The Taylor series of E₄ and of E₆ in ε, to N terms.
    fn moving_e4_and_e6<const N: usize>(&self, f: &F) -> [[F::Elem; N]; 2] {
        let inverses = self.inverses();
        let jets = Jets::<F, N>(f);
        let mut e4 = jets.zero();
        let mut e6 = jets.zero();
        e4[0] = self.e4.clone();
        e6[0] = self.e6.clone();
        // θE₄ = −E₆/3 and θE₆ = −E₄²/2. Term i of a series is term i − 1 of its derivative, over i.
        for i in 1..N {
            let theta_e4 = f.neg(&f.mul(&e6[i - 1], &inverses[3]));
            let theta_e6 = f.neg(&f.mul(&series::product_term(f, &e4, &e4, i - 1), &inverses[2]));
            e4[i] = f.mul(&theta_e4, &inverses[i]);
            e6[i] = f.mul(&theta_e6, &inverses[i]);
        }
        [e4, e6]
    }
}
