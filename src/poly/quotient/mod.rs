//! The ring F_q[x]/(h).

mod characteristic;
mod compose;
mod frobenius;
mod power;
mod root_squaring;
mod short;

pub(crate) use compose::Composer;
pub(crate) use frobenius::{HalfPower, composition_products};
#[cfg(feature = "bench")]
pub(crate) use power::CROSSOVER_BITS;
pub(crate) use power::short_degree;

use super::{Poly, Polys, series};
use crate::field::{Field, Packing, Ring};
use crate::ntt::Barrett;
use crate::watch::Watch;
use std::cell::OnceCell;

/// A monic factor of h, neither 1 nor h itself.
#[derive(Debug, PartialEq)]
pub(crate) struct Factor<E>(pub Poly<E>);

/// Elements are polynomials of degree below d, that of h.
pub(crate) struct Quotient<'f, F: Field> {
    pub polys: Polys<'f, F>,
    modulus: Poly<F::Elem>,
    /// ⌊x^(2d−1)/h⌋, which has d coefficients.
    reciprocal: OnceCell<Poly<F::Elem>>,
    /// The traces of x⁰ … x^(d−1).
    power_sums: OnceCell<Vec<F::Elem>>,
    /// Over most fields the transform layer does a whole product mod h in one go.
    fused: OnceCell<Barrett>,
    watch: &'f dyn Watch,
}

impl<'f, F: Field> Quotient<'f, F> {
    /// For h of degree at least 1. Powers and compositions stop when `watch` says so.
    pub fn new(f: &'f F, h: &Poly<F::Elem>, watch: &'f dyn Watch) -> Self {
        let polys = Polys(f);
        Self {
            polys,
            modulus: polys.monic(h),
            reciprocal: OnceCell::new(),
            power_sums: OnceCell::new(),
            fused: OnceCell::new(),
            watch,
        }
    }

    fn reciprocal(&self) -> &Poly<F::Elem> {
        self.reciprocal.get_or_init(|| {
            let reversed = self.polys.reversed(&self.modulus, self.modulus.len());
            self.polys.from_top(series::inverse(self.field(), &reversed, self.degree()))
        })
    }

    pub fn field(&self) -> &'f F {
        self.polys.0
    }

    /// h, made monic.
    pub fn modulus(&self) -> &Poly<F::Elem> {
        &self.modulus
    }

    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    /// Scalar code beats the vectors.
    fn is_short(&self) -> bool {
        self.degree() <= short_degree(self.field().size())
    }

    pub fn watch(&self) -> &'f dyn Watch {
        self.watch
    }

    fn fused(&self) -> Option<(&Barrett, &'f dyn Packing<F::Elem>)> {
        let packing = self.field().packing().filter(|_| !self.is_short())?;
        Some((self.barrett(packing), packing))
    }

    fn barrett(&self, packing: &dyn Packing<F::Elem>) -> &Barrett {
        self.fused.get_or_init(|| {
            let minus_h = self.polys.neg(&self.modulus);
            let (minus_h, reciprocal) = (packing.limbs(&minus_h), packing.limbs(self.reciprocal()));
            Barrett::new(packing.convolver(), &minus_h, &reciprocal, self.degree())
        })
    }

    pub fn x(&self) -> Poly<F::Elem> {
        self.reduce(self.polys.x())
    }

    pub fn times_x(&self, a: &Poly<F::Elem>) -> Poly<F::Elem> {
        let (f, d) = (self.field(), self.degree());
        let shifted = std::iter::once(f.zero()).chain(a.iter().cloned());
        self.polys.from(match a.get(d - 1) {
            Some(top) => {
                shifted.zip(&self.modulus[..d]).map(|(c, h)| f.sub(&c, &f.mul(top, h))).collect()
            }
            None => shifted.collect(),
        })
    }

    /// The sum of the values of a at the roots of h, which is the coefficient of x^(d−1) in h′a mod h.
    pub fn trace(&self, a: &Poly<F::Elem>) -> F::Elem {
        let sums =
            self.power_sums.get_or_init(|| self.linear_form(&self.polys.derivative(&self.modulus)));
        self.field().dot(a.iter().zip(sums))
    }

    pub fn reduce(&self, a: Poly<F::Elem>) -> Poly<F::Elem> {
        let d = self.degree();
        match a.len().saturating_sub(d) {
            0 => a,
            excess if excess > d => self.polys.rem(&a, &self.modulus),
            _ => self.polys.remainder(&a, &self.top_quotient(&a[d..]), &self.modulus),
        }
    }

    /// ⌊a x^d/h⌋, for at most d coefficients.
    fn top_quotient(&self, a: &[F::Elem]) -> Vec<F::Elem> {
        let (n, d) = (a.len(), self.degree());
        series::product(self.field(), a, &self.reciprocal()[d - n..], n - 1..2 * n - 1)
    }

    /// The weights w for which Σ w[i] b[i] is the coefficient of x^(d−1) in ab mod h, for every b.
    /// They are the first d terms of a/h as a series in 1/x.
    pub fn linear_form(&self, a: &Poly<F::Elem>) -> Vec<F::Elem> {
        let mut weights = self.top_quotient(&self.polys.padded(a, self.degree()));
        weights.reverse();
        weights
    }

    /// 1/a for a ≠ 0, or else the factor that a shares with h.
    pub fn inverse(&self, a: &Poly<F::Elem>) -> Result<Poly<F::Elem>, Factor<F::Elem>> {
        debug_assert!(!a.is_empty());
        let [gcd, cofactor] = self.polys.gcd_with_cofactor(&self.modulus, a);
        if gcd.degree() == 0 { Ok(cofactor) } else { Err(Factor(gcd)) }
    }
}

impl<F: Field> Ring for Quotient<'_, F> {
    type Elem = Poly<F::Elem>;

    fn zero(&self) -> Self::Elem {
        Poly::ZERO
    }

    fn one(&self) -> Self::Elem {
        self.polys.one()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.add(a, b)
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polys.sub(a, b)
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        /// With a factor this short, as x and the cubic are, the product takes linear time.
        const SHORT: usize = 4;
        let long = a.len().min(b.len()) > SHORT && a.len() + b.len() > self.degree() + SHORT;
        let Some((barrett, packing)) = long.then(|| self.fused()).flatten() else {
            return self.reduce(self.polys.mul(a, b));
        };
        let (first, second) = (packing.limbs(a), (!std::ptr::eq(a, b)).then(|| packing.limbs(b)));
        let mut out = vec![0; self.degree() * packing.stride()];
        barrett.multiply(&first, second.as_ref().unwrap_or(&first), &mut out);
        self.polys.from(packing.elements(&out))
    }
}
