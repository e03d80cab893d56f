//! The power sums of the modular equation of a prime l, as formulas that hold for every curve.
//!
//! The power sum S_k is the sum of the k-th powers of the equation's roots. It is a modular form. So
//! it can be written in the forms E₄, E₆ and Δ, and in j = E₄³/Δ, all of which have a value at a curve:
//!
//! ```text
//! S_k = E_w · Σ_m H[d − m] F_m(j) / Δ^pole
//! ```
//!
//! - E_w is the product of powers of E₄ and E₆ that has the weight w. [`Shape`] gives w and d.
//! - F_m is the Faber polynomial of degree m: as a series in q, F_m(j) = q^−m + O(q).
//! - H is the series B / (P^2(k−w) E_w), where P = ∏(1 − qⁿ) is Euler's product.
//! - B is l times the series of every l-th coefficient of P^2k. Those come from [`super::eta`].
//!
//! This file computes the coefficients of H mod p, and [`super::equation`] puts a curve's values in.
//! `docs/modular-equation.md` derives the formula.
//!
//! Here q is the variable of a series. A [`Place`] names one coefficient of a power of P, and *row* k is P^2k.

use super::eta::Place;
use crate::field::Field;
use crate::integer::{e4_series, e6_series, euler_product, residue};
use crate::poly::series;
use crate::watch::{Cancelled, Watch};

/// The largest of the weights w.
const LARGEST_WEIGHT: usize = 14;

/// The formula for one power sum: E_`weight` · Σ `faber[m]` F_m(j) / Δ^`pole`.
pub(super) struct Form<E> {
    pub weight: usize,
    pub pole: usize,
    pub faber: Vec<E>,
}

/// All that the modular equation of l needs, and that depends on p alone.
pub(super) struct PowerSums<E> {
    /// The formulas for S₁ … S_(l+1), with `None` for a sum that is always zero.
    pub forms: Vec<Option<Form<E>>>,
    /// The most by which the pole grows from one formula to the next.
    pub largest_pole_step: usize,
    /// Three series in q, from which the values F_m(j) are computed.
    pub e4_squared_e6: Vec<E>,
    pub e4_cubed: Vec<E>,
    pub delta: Vec<E>,
    /// 1/k at index k, for 0 < k ≤ l + 1.
    pub inverses: Vec<E>,
}

/// E_w at index w/2, for w = 0, 4, 6, 8, 10 and 14. The entries for w = 2 and 12 are fillers.
///
/// The forms may be values or series: `mul` is their product.
pub(super) fn eisenstein_forms<T: Clone>(
    one: T,
    e4: T,
    e6: T,
    mul: impl Fn(&T, &T) -> T,
) -> [T; 8] {
    let e8 = mul(&e4, &e4);
    let e10 = mul(&e4, &e6);
    let e14 = mul(&e8, &e6);
    [one.clone(), one.clone(), e4, e6, e8, e10, one, e14]
}

/// The sizes in the formula for S_k.
///
/// With r = kl mod 12, S_k Δ^((kl − r)/12) is a holomorphic form of weight k − r. That weight is
/// written as 12d + w, with w one of 0, 4, 6, 8, 10 and 14. The form is then E_w Δ^d times a
/// polynomial in j of degree d, so its first d + 1 coefficients fix it.
#[derive(Clone, Copy)]
struct Shape {
    l: usize,
    k: usize,
    r: usize,
    d: usize,
    /// w.
    weight: usize,
}

impl Shape {
    /// `None` if k − r is negative or 2. There are no forms of such a weight, so S_k = 0.
    fn of(l: usize, k: usize) -> Option<Self> {
        let r = k * l % 12;
        let whole_weight = k.checked_sub(r)?;
        if whole_weight == 2 {
            return None;
        }
        let weight = if whole_weight % 12 == 2 { LARGEST_WEIGHT } else { whole_weight % 12 };
        Some(Self { l, k, r, d: (whole_weight - weight) / 12, weight })
    }

    /// The power of Δ that the formula divides by.
    fn pole(self) -> usize {
        (self.k * self.l - self.r) / 12 - self.d
    }

    /// Where the terms 0 … d of B lie in P^2k: term i has the exponent (l(r + 12i) − k)/12. A term
    /// whose exponent is negative is zero, and is left out.
    fn places(self) -> impl Iterator<Item = Place> {
        let Self { l, k, r, d, .. } = self;
        (0..=d).filter_map(move |i| {
            let exponent = (l * (r + 12 * i)).checked_sub(k)? / 12;
            Some(Place { row: k, exponent })
        })
    }
}

/// The places of all the coefficients that the prime l needs, in the order of their rows.
pub(super) fn places(l: usize) -> Vec<Place> {
    (1..=l + 1).filter_map(|k| Shape::of(l, k)).flat_map(Shape::places).collect()
}

impl<E: Clone> PowerSums<E> {
    /// `limbs` has the coefficients at the [`places`] of l, each on as many limbs as p has.
    pub fn new<F: Field<Elem = E>>(
        f: &F,
        l: usize,
        limbs: &[u64],
        watch: &dyn Watch,
    ) -> Result<Self, Cancelled> {
        let basics = BasicSeries::new(f, (l + 1) / 12 + 1);
        let mut factors = Factors::new(&basics, l);
        let stride = f.size().p.iter_u64_digits().len();
        let mut coefficients = limbs.chunks(stride).map(|limbs| f.embed(limbs));
        let mut forms = Vec::with_capacity(l + 1);
        let mut last_pole = 0;
        let mut largest_pole_step = 0;
        for k in 1..=l + 1 {
            watch.check()?;
            let Some(shape) = Shape::of(l, k) else {
                forms.push(None);
                continue;
            };
            // The series B/l, whose first terms may have no place.
            let len = shape.d + 1;
            let placed = shape.places().count();
            let mut section = vec![f.zero(); len - placed];
            section.extend(coefficients.by_ref().take(placed));

            let h = series::product(f, &section, factors.next(shape), 0..len);
            let pole = shape.pole();
            largest_pole_step = largest_pole_step.max(pole - last_pole);
            last_pole = pole;
            let faber = h.into_iter().rev().collect();
            forms.push(Some(Form { weight: shape.weight, pole, faber }));
        }
        // Δ = qP²⁴.
        let delta = std::iter::once(f.zero()).chain(basics.rows[12].iter().cloned()).collect();
        Ok(Self {
            forms,
            largest_pole_step,
            e4_squared_e6: basics.eisenstein(14).to_vec(),
            e4_cubed: basics.times(basics.eisenstein(4), basics.eisenstein(8)),
            delta,
            inverses: series::inverses(f, l + 1),
        })
    }
}

/// The series in q from which the others are made, to `len` terms.
struct BasicSeries<'f, F: Field> {
    f: &'f F,
    len: usize,
    /// As [`eisenstein_forms`] lists them.
    eisenstein: [Vec<F::Elem>; 8],
    /// P^2k at index k, up to the largest weight.
    rows: Vec<Vec<F::Elem>>,
}

impl<'f, F: Field> BasicSeries<'f, F> {
    fn new(f: &'f F, len: usize) -> Self {
        let times = |a: &Vec<F::Elem>, b: &Vec<F::Elem>| series::product(f, a, b, 0..len);
        let in_field = |series: Vec<i128>| -> Vec<F::Elem> {
            series.iter().map(|&c| f.element(&[residue(&c.into(), &f.size().p)])).collect()
        };
        let e4 = in_field(e4_series(len));
        let e6 = in_field(e6_series(len));
        let euler: Vec<F::Elem> = euler_product(len).iter().map(|&c| f.integer(c.into())).collect();
        let euler_squared = times(&euler, &euler);
        let mut rows = vec![vec![f.one()]];
        for k in 0..LARGEST_WEIGHT {
            rows.push(times(&rows[k], &euler_squared));
        }
        Self { f, len, eisenstein: eisenstein_forms(vec![f.one()], e4, e6, times), rows }
    }

    fn eisenstein(&self, weight: usize) -> &[F::Elem] {
        &self.eisenstein[weight / 2]
    }

    fn times(&self, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
        series::product(self.f, a, b, 0..self.len)
    }
}

/// The series l / (P^2(k−w) E_w), which turn B/l into H, for one k after another.
///
/// The weight w depends on k mod 12 alone. So the factor for k is the one for k − 12, divided by
/// P²⁴. Only the first factor in each class mod 12 is made from its parts.
struct Factors<'a, F: Field> {
    basics: &'a BasicSeries<'a, F>,
    /// 1/P² and 1/P²⁴.
    inverse_row_1: Vec<F::Elem>,
    inverse_row_12: Vec<F::Elem>,
    /// P^2w / E_w at index w/2.
    weight_parts: Vec<Vec<F::Elem>>,
    /// l / P^2k for k = `row`.
    row_part: Vec<F::Elem>,
    row: usize,
    /// The latest factor for each class of k mod 12.
    latest: [Option<Vec<F::Elem>>; 12],
}

impl<'a, F: Field> Factors<'a, F> {
    fn new(basics: &'a BasicSeries<'a, F>, l: usize) -> Self {
        let BasicSeries { f, len, ref rows, .. } = *basics;
        let weight_part = |w: usize| series::quotient(f, &rows[w], basics.eisenstein(w), len);
        Self {
            basics,
            inverse_row_1: series::inverse(f, &rows[1], len),
            inverse_row_12: series::inverse(f, &rows[12], len),
            weight_parts: (0..=LARGEST_WEIGHT).step_by(2).map(weight_part).collect(),
            row_part: vec![f.integer(l as i64)],
            row: 0,
            latest: [const { None }; 12],
        }
    }

    /// The factor for this shape. It must be called for every k that has a shape, in rising order.
    fn next(&mut self, Shape { k, weight, .. }: Shape) -> &[F::Elem] {
        let basics = self.basics;
        let factor = match &self.latest[k % 12] {
            Some(twelve_before) => basics.times(twelve_before, &self.inverse_row_12),
            None => {
                while self.row < k {
                    self.row_part = basics.times(&self.row_part, &self.inverse_row_1);
                    self.row += 1;
                }
                basics.times(&self.row_part, &self.weight_parts[weight / 2])
            }
        };
        self.latest[k % 12].insert(factor)
    }
}
