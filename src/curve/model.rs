//! A curve as its owner gave it, over a field that is known only at run time.

use super::{Affine, Weierstrass};
use crate::field::{AnyField, Coordinates, Field, with_field};
use num_bigint::BigUint;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Model<E> {
    Weierstrass(Weierstrass<E>),
    /// by² = x³ + ax² + x
    Montgomery {
        a: E,
        b: E,
    },
    /// ax² + y² = 1 + dx²y²
    Edwards {
        a: E,
        d: E,
    },
}

impl<E: Clone + PartialEq> Model<E> {
    pub fn coefficients(&self) -> Vec<&E> {
        match self {
            Self::Weierstrass(curve) => curve.coefficients().into(),
            Self::Montgomery { a, b: other } | Self::Edwards { a, d: other } => vec![a, other],
        }
    }

    pub fn map<T>(&self, mut image: impl FnMut(&E) -> T) -> Model<T> {
        match self {
            Self::Weierstrass(curve) => Model::Weierstrass(curve.map(image)),
            Self::Montgomery { a, b } => Model::Montgomery { a: image(a), b: image(b) },
            Self::Edwards { a, d } => Model::Edwards { a: image(a), d: image(d) },
        }
    }

    /// The Weierstrass curve with the same group. It is singular exactly if the model is.
    pub fn weierstrass<F: Field<Elem = E>>(&self, f: &F) -> Weierstrass<E> {
        let (a2, a4) = match self {
            Self::Weierstrass(curve) => return curve.clone(),
            Self::Montgomery { a, b } => (f.mul(a, b), f.square(b)),
            Self::Edwards { a, d } => (f.double(&f.add(a, d)), f.square(&f.sub(a, d))),
        };
        [f.zero(), a2, f.zero(), a4, f.zero()].into()
    }

    /// A point of [`Self::weierstrass`] on this model, unless it lies at infinity there.
    pub fn point<F: Field<Elem = E>>(
        &self,
        f: &F,
        Affine { x, y }: &Affine<E>,
    ) -> Option<Affine<E>> {
        match self {
            Self::Weierstrass(_) => Some(Affine { x: x.clone(), y: y.clone() }),
            Self::Montgomery { b, .. } => {
                Some(Affine { x: f.div(x, b), y: f.div(y, &f.square(b)) })
            }
            Self::Edwards { a, d } => {
                let gap = f.sub(a, d);
                let finite = !f.is_zero(&f.add(x, &gap)) && (f.is_zero(x) || !f.is_zero(y));
                // (0, 0) goes to (0, −1), since 1/0 is taken as 0.
                finite.then(|| Affine {
                    x: f.div(&f.double(x), y),
                    y: f.div(&f.sub(x, &gap), &f.add(x, &gap)),
                })
            }
        }
    }
}

/// An elliptic curve over a finite field, checked to be one.
#[derive(Clone)]
pub struct Curve {
    pub(crate) field: Arc<AnyField>,
    pub(crate) model: Model<Coordinates>,
    /// Points are counted over the extension of `field` that has this degree.
    pub(crate) degree: u32,
}

impl Curve {
    /// `None` if the model is singular.
    pub(crate) fn checked(
        field: Arc<AnyField>,
        model: Model<Coordinates>,
        degree: u32,
    ) -> Option<Self> {
        fn is_smooth<F: Field>(f: &F, curve: &Curve) -> bool {
            !f.is_zero(&curve.weierstrass(f).discriminant(f))
        }
        let curve = Self { field, model, degree };
        with_field!(&*curve.field, f => is_smooth(f, &curve)).then_some(curve)
    }

    /// Whether the field and the equation are the same.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let same_field = self.field.size() == other.field.size()
            && self.field.modulus() == other.field.modulus();
        same_field && with_field!(&*self.field, f => self.typed(f) == other.typed(f))
    }

    /// Over the curve's own field `f`.
    pub(crate) fn typed<F: Field>(&self, f: &F) -> Model<F::Elem> {
        self.model.map(|c| f.element(c))
    }

    pub(crate) fn weierstrass<F: Field>(&self, f: &F) -> Weierstrass<F::Elem> {
        self.typed(f).weierstrass(f)
    }

    /// The characteristic.
    #[doc(hidden)]
    pub fn p(&self) -> &BigUint {
        &self.field.size().p
    }

    /// The size of the curve's own field, and the degree over it of the one that points are counted in.
    #[doc(hidden)]
    pub fn base(&self) -> (&BigUint, u32) {
        (&self.field.size().q, self.degree)
    }

    /// Over a prime field, the two coefficients of the flags: a, and then b or d.
    #[doc(hidden)]
    pub fn prime_coefficients(&self) -> [BigUint; 2] {
        let pair = match &self.model {
            Model::Weierstrass(curve) if self.field.size().small_p() == 2 => [&curve.a2, &curve.a6],
            Model::Weierstrass(curve) => [&curve.a4, &curve.a6],
            Model::Montgomery { a, b: other } | Model::Edwards { a, d: other } => [a, other],
        };
        pair.map(|coordinates| coordinates.first().cloned().unwrap_or_default())
    }

    /// The size of the field over which points are counted.
    #[doc(hidden)]
    pub fn q(&self) -> BigUint {
        self.field.size().q.pow(self.degree)
    }

    /// Seeds the random choices, so that a run can be repeated.
    pub(crate) fn seed(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (&self.field.size().q, self.model.coefficients()).hash(&mut hasher);
        hasher.finish()
    }
}

impl std::fmt::Debug for Curve {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Curve")
            .field("p", &self.field.size().p)
            .field("modulus", &self.field.modulus())
            .field("model", &self.model)
            .field("degree", &self.degree)
            .finish()
    }
}
