//! Functions on the points of a curve whose x is a root of h: F_q[x, y] modulo h and the curve.

use crate::curve::{Affine, Weierstrass};
use crate::field::{Field, Ring};
use crate::poly::{Factor, HalfPower, Poly, Quotient};
use crate::watch::Cancelled;

/// u(x) + v(x)y. For odd q one of the two is always zero here, and products with it are free.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Function<E> {
    pub u: Poly<E>,
    pub v: Poly<E>,
}

impl<E: Clone> From<Poly<E>> for Function<E> {
    fn from(u: Poly<E>) -> Self {
        Self { u, v: Poly::ZERO }
    }
}

/// y² = cubic − linear · y.
pub(super) struct CoordinateRing<'f, F: Field> {
    pub base: Quotient<'f, F>,
    cubic: Poly<F::Elem>,
    linear: Poly<F::Elem>,
}

impl<'f, F: Field> CoordinateRing<'f, F> {
    pub fn new(base: Quotient<'f, F>, curve: &Weierstrass<F::Elem>) -> Self {
        let cubic = base.reduce(curve.cubic(base.field()));
        let linear = base.reduce(base.polys.from(vec![curve.a3.clone(), curve.a1.clone()]));
        Self { base, cubic, linear }
    }

    pub fn y(&self) -> Function<F::Elem> {
        Function { u: Poly::ZERO, v: self.base.one() }
    }

    /// (x^q, y^q). For odd q, where the curve is y² = cubic, y^q is y · cubic^((q − 1)/2).
    pub fn frobenius(&self) -> Result<Affine<Function<F::Elem>>, Cancelled> {
        let size = self.base.field().size();
        let (x, y) = if size.small_p() == 2 {
            let square = |power, _| self.base.watch().check().map(|()| self.square(&power));
            (None, (0..size.degree).try_fold(self.y(), square)?)
        } else {
            let HalfPower { power, frobenius } = self.base.half_power(&self.cubic)?;
            (frobenius, Function { u: Poly::ZERO, v: power })
        };
        Ok(Affine { x: x.map_or_else(|| self.base.frobenius(), Ok)?.into(), y })
    }

    /// 1/a: its conjugate over its norm. The norm must not be zero.
    pub fn inverse(&self, a: &Function<F::Elem>) -> Result<Function<F::Elem>, Factor<F::Elem>> {
        let r = &self.base;
        if a.v.is_empty() {
            return r.inverse(&a.u).map(Function::from);
        }
        let conjugate = Function { u: r.sub(&a.u, &r.mul(&a.v, &self.linear)), v: r.neg(&a.v) };
        Ok(self.mul(&conjugate, &r.inverse(&self.mul(a, &conjugate).u)?.into()))
    }
}

impl<F: Field> Ring for CoordinateRing<'_, F> {
    type Elem = Function<F::Elem>;

    fn zero(&self) -> Self::Elem {
        Poly::ZERO.into()
    }

    fn one(&self) -> Self::Elem {
        self.base.one().into()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        Function { u: self.base.add(&a.u, &b.u), v: self.base.add(&a.v, &b.v) }
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        Function { u: self.base.sub(&a.u, &b.u), v: self.base.sub(&a.v, &b.v) }
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let (r, both) = (&self.base, self.base.mul(&a.v, &b.v));
        let mixed = if std::ptr::eq(a, b) {
            r.mul(&r.double(&a.u), &a.v)
        } else {
            r.add(&r.mul(&a.u, &b.v), &r.mul(&a.v, &b.u))
        };
        Function {
            u: r.add(&r.mul(&a.u, &b.u), &r.mul(&both, &self.cubic)),
            v: r.sub(&mixed, &r.mul(&both, &self.linear)),
        }
    }
}
