//! The ring F_q[x]/(h) of polynomials modulo a monic h of degree d. An element is a remainder, of degree below d.
//!
//! h need not be irreducible. An element then stands for its values at all the roots of h at once, and a division that fails
//! reveals a factor of h.
//!
//! Reduction is Barrett's: with the *reciprocal* ⌊x^(2d−1)/h⌋, a quotient by h takes one product, and the remainder
//! another.
//!
//! The *transform layer* is [`crate::ntt`], which computes with polynomials on SIMD vectors. Where it can, it does a
//! product and its reduction in one go. A field's [`Packing`] converts its elements to and from *limbs*, the 64-bit
//! words that this layer takes. Some fields have no packing.
//!
//! This file has the ring's operations. `power` and `frobenius` choose among the routes to a power, and `compose` substitutes
//! one element into another.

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

/// The ring F_q[x]/(h). Its tables are made when they are first needed.
pub(crate) struct Quotient<'f, F: Field> {
    pub polys: Polys<'f, F>,
    modulus: Poly<F::Elem>,
    /// ⌊x^(2d−1)/h⌋, which has d coefficients.
    reciprocal: OnceCell<Poly<F::Elem>>,
    /// For each k below d, the sum of the k-th powers of the roots of h.
    power_sums: OnceCell<Vec<F::Elem>>,
    /// h and its reciprocal, as the transform layer holds them.
    barrett: OnceCell<Barrett>,
    /// Long computations ask this whether they have been cancelled.
    watch: &'f dyn Watch,
}

impl<'f, F: Field> Quotient<'f, F> {
    /// For an h of degree at least 1, which need not be monic. Powers and compositions stop when `watch` says so.
    pub fn new(f: &'f F, h: &Poly<F::Elem>, watch: &'f dyn Watch) -> Self {
        let polys = Polys(f);
        Self {
            polys,
            modulus: polys.monic(h),
            reciprocal: OnceCell::new(),
            power_sums: OnceCell::new(),
            barrett: OnceCell::new(),
            watch,
        }
    }

    /// ⌊x^(2d−1)/h⌋. Read from the top down, it is the start of the series 1/h.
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

    /// d, the degree of h.
    pub fn degree(&self) -> usize {
        self.modulus.degree()
    }

    /// Whether h is so short that scalar code beats the vectors.
    fn is_short(&self) -> bool {
        self.degree() <= short_degree(self.field().size())
    }

    pub fn watch(&self) -> &'f dyn Watch {
        self.watch
    }

    /// The way to hand elements to the transform layer, if the field has one and h is long enough for it to pay.
    fn useful_packing(&self) -> Option<&'f dyn Packing<F::Elem>> {
        self.field().packing().filter(|_| !self.is_short())
    }

    /// Products mod h in the transform layer.
    fn barrett(&self, packing: &dyn Packing<F::Elem>) -> &Barrett {
        self.barrett.get_or_init(|| {
            let minus_h = self.polys.neg(&self.modulus);
            let minus_h = packing.limbs(&minus_h);
            let reciprocal = packing.limbs(self.reciprocal());
            Barrett::new(packing.convolver(), &minus_h, &reciprocal, self.degree())
        })
    }

    /// ab mod h, all in the transform layer.
    fn product_on_lanes(
        &self,
        packing: &dyn Packing<F::Elem>,
        a: &Poly<F::Elem>,
        b: &Poly<F::Elem>,
    ) -> Poly<F::Elem> {
        let barrett = self.barrett(packing);
        let a_limbs = packing.limbs(a);
        // A square is quicker, and is recognised by both factors being one slice.
        let b_limbs = if std::ptr::eq(a, b) { &a_limbs } else { &packing.limbs(b) };
        let mut out = vec![0; self.degree() * packing.stride()];
        barrett.multiply(&a_limbs, b_limbs, &mut out);
        self.polys.from(packing.elements(&out))
    }

    /// x mod h, which is a constant if d = 1.
    pub fn x(&self) -> Poly<F::Elem> {
        self.reduce(self.polys.x())
    }

    /// xa mod h, in linear time.
    pub fn times_x(&self, a: &Poly<F::Elem>) -> Poly<F::Elem> {
        let f = self.field();
        let d = self.degree();
        let shifted = std::iter::once(f.zero()).chain(a.iter().cloned());
        // If a has no term in x^(d−1), then xa needs no reduction.
        let Some(top) = a.get(d - 1) else { return self.polys.from(shifted.collect()) };
        // Subtracting top · h cancels the term in x^d.
        let terms = shifted.zip(&self.modulus[..d]);
        self.polys.from(terms.map(|(c, h)| f.sub(&c, &f.mul(top, h))).collect())
    }

    /// The sum of the values of a at the roots of h. It is the coefficient of x^(d−1) in h′a mod h, for the derivative h′.
    pub fn trace(&self, a: &Poly<F::Elem>) -> F::Elem {
        let sums =
            self.power_sums.get_or_init(|| self.linear_form(&self.polys.derivative(&self.modulus)));
        self.field().dot(a.iter().zip(sums))
    }

    /// a mod h, for a polynomial a of any degree.
    pub fn reduce(&self, a: Poly<F::Elem>) -> Poly<F::Elem> {
        let d = self.degree();
        if a.len() <= d {
            a
        } else if a.len() <= 2 * d {
            let quotient = self.top_quotient(&a[d..]);
            self.polys.remainder(&a, &quotient, &self.modulus)
        } else {
            // The reciprocal is too short for this quotient.
            self.polys.rem(&a, &self.modulus)
        }
    }

    /// ⌊a·x^d/h⌋, for an a of 1 to d coefficients. The result has as many, and takes only as many from the top of the reciprocal.
    fn top_quotient(&self, a: &[F::Elem]) -> Vec<F::Elem> {
        let len = a.len();
        let top_of_reciprocal = &self.reciprocal()[self.degree() - len..];
        series::product(self.field(), a, top_of_reciprocal, len - 1..2 * len - 1)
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
        /// If a factor or the quotient by h has at most so many coefficients, scalar code takes linear time for it.
        /// Such factors are common: x, and the cubic of a curve.
        const SHORT: usize = 4;
        let has_long_factors = a.len().min(b.len()) > SHORT;
        let has_long_quotient = a.len() + b.len() > self.degree() + SHORT;
        if has_long_factors
            && has_long_quotient
            && let Some(packing) = self.useful_packing()
        {
            return self.product_on_lanes(packing, a, b);
        }
        self.reduce(self.polys.mul(a, b))
    }
}
