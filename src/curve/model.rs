//! The equations that a curve may be given by, and their maps to and from Weierstrass form.
//!
//! A curve's equation, in the form that the user gave, is its *model*. All arithmetic is done on a Weierstrass
//! curve with the same group, so points are mapped to it on input and back on output. Division by zero gives zero
//! in our fields, and the maps of Edwards curves rely on that.
//!
//! An [`Affine`] is a pair of coordinates. A [`Point`] of a Weierstrass curve is an `Option<Affine>`, in which `None`
//! is the neutral point, at infinity.

use super::{Affine, Point, Weierstrass};
use crate::field::{Coordinates, Field, Ring};

/// A curve's equation, with coefficients of the type `E`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Model<E> {
    Weierstrass(Weierstrass<E>),
    /// uy² + a₁xy + a₃y = vx³ + a₂x² + a₄x + a₆: Weierstrass's equation with y² and x³ scaled by u and v.
    /// Montgomery's curves are of this kind.
    Scaled {
        u: E,
        v: E,
        /// The coefficients a₁ to a₆.
        lower: Weierstrass<E>,
    },
    /// ax² + y² = c²(1 + dx²y²)
    Edwards {
        a: E,
        c: E,
        d: E,
    },
}

impl<E> From<Weierstrass<E>> for Model<E> {
    fn from(curve: Weierstrass<E>) -> Self {
        Self::Weierstrass(curve)
    }
}

/// The coordinates of 1, in any field.
pub(crate) fn unit() -> Coordinates {
    vec![1u8.into()]
}

impl<E: Clone + PartialEq> Model<E> {
    /// y² = x³ + ax + b, or y² + xy = x³ + ax² + b if `binary` is set. The caller supplies the field's 0 and 1.
    pub fn standard([a, b]: [E; 2], [zero, one]: [E; 2], binary: bool) -> Self {
        let list = if binary {
            [one, a, zero.clone(), zero, b]
        } else {
            [zero.clone(), zero.clone(), zero, a, b]
        };
        Self::Weierstrass(list.into())
    }

    /// by² = x³ + ax² + x.
    pub fn montgomery([a, b]: [E; 2], [zero, one]: [E; 2]) -> Self {
        Self::Scaled {
            u: b,
            v: one.clone(),
            lower: [zero.clone(), a, zero.clone(), one, zero].into(),
        }
    }

    pub fn coefficients(&self) -> Vec<&E> {
        match self {
            Self::Weierstrass(curve) => curve.coefficients().into(),
            Self::Scaled { u, v, lower } => {
                [u, v].into_iter().chain(lower.coefficients()).collect()
            }
            Self::Edwards { a, c, d } => vec![a, c, d],
        }
    }

    pub fn map<T>(&self, mut image: impl FnMut(&E) -> T) -> Model<T> {
        match self {
            Self::Weierstrass(curve) => Model::Weierstrass(curve.map(image)),
            Self::Scaled { u, v, lower } => {
                Model::Scaled { u: image(u), v: image(v), lower: lower.map(image) }
            }
            Self::Edwards { a, c, d } => Model::Edwards { a: image(a), c: image(c), d: image(d) },
        }
    }

    /// The Weierstrass curve with the same group. It is singular exactly if the model is.
    pub fn weierstrass<R: Ring<Elem = E>>(&self, f: &R) -> Weierstrass<E> {
        match self {
            Self::Weierstrass(curve) => curve.clone(),
            // Multiply the equation by u³v², and put X = uvx and Y = u²vy.
            Self::Scaled { u, v, lower: Weierstrass { a1, a2, a3, a4, a6 } } => {
                let uv = f.mul(u, v);
                let uuv = f.mul(&f.square(u), v);
                let a6 = f.mul(a6, &f.mul(&uv, &uuv));
                [a1.clone(), f.mul(a2, u), f.mul(a3, &uv), f.mul(a4, &uuv), a6].into()
            }
            // Dividing x and y by c leaves c = 1, with dc⁴ for d.
            Self::Edwards { a, c, d } => {
                // The Weierstrass curve is then Y² = X³ + 2(a + d)X² + (a − d)²X.
                let d = f.mul(d, &f.pow_word(c, 4));
                let a2 = f.double(&f.add(a, &d));
                let a4 = f.square(&f.sub(a, &d));
                [f.zero(), a2, f.zero(), a4, f.zero()].into()
            }
        }
    }

    /// Maps an affine point of [`Self::weierstrass`] to this model. `None` if its image is at infinity.
    pub fn point<F: Field<Elem = E>>(
        &self,
        f: &F,
        Affine { x, y }: &Affine<E>,
    ) -> Option<Affine<E>> {
        match self {
            Self::Weierstrass(_) => Some(Affine { x: x.clone(), y: y.clone() }),
            Self::Scaled { u, v, .. } => {
                let uv = f.mul(u, v);
                Some(Affine { x: f.div(x, &uv), y: f.div(y, &f.mul(u, &uv)) })
            }
            Self::Edwards { a, c, d } => {
                // With gap = a − dc⁴, the image is (2cx/y, c(x − gap)/(x + gap)).
                let gap = f.sub(a, &f.mul(d, &f.pow_word(c, 4)));
                // A zero denominator puts the image at infinity. The one exception is (0, 0), whose true image is
                // (0, −c). The formula gives that too, since 0/0 is computed as 0.
                let new_x_is_finite = f.is_zero(x) || !f.is_zero(y);
                let new_y_is_finite = !f.is_zero(&f.add(x, &gap));
                (new_x_is_finite && new_y_is_finite).then(|| Affine {
                    x: f.mul(c, &f.div(&f.double(x), y)),
                    y: f.mul(c, &f.div(&f.sub(x, &gap), &f.add(x, &gap))),
                })
            }
        }
    }

    /// Maps any point of [`Self::weierstrass`] to this model. `None` if its image is at infinity. The neutral point
    /// goes to (0, c) on an Edwards curve, and stays at infinity on the other models.
    pub fn any_point<F: Field<Elem = E>>(&self, f: &F, point: &Point<E>) -> Option<Affine<E>> {
        match (point, self) {
            (Some(point), _) => self.point(f, point),
            (None, Self::Edwards { c, .. }) => Some(Affine { x: f.zero(), y: c.clone() }),
            (None, _) => None,
        }
    }

    /// Maps a point of this model to [`Self::weierstrass`]. The result is one of:
    ///
    /// - `None`: (x, y) does not satisfy the model's equation.
    /// - `Some(None)`: it is the neutral point. That happens only for (0, c) on an Edwards curve.
    /// - `Some(Some(image))`: it is any other point.
    pub fn weierstrass_point<F: Field<Elem = E>>(
        &self,
        f: &F,
        Affine { x, y }: &Affine<E>,
    ) -> Option<Point<E>> {
        let image = match self {
            Self::Weierstrass(_) => Affine { x: x.clone(), y: y.clone() },
            Self::Scaled { u, v, .. } => {
                let uv = f.mul(u, v);
                Affine { x: f.mul(x, &uv), y: f.mul(y, &f.mul(u, &uv)) }
            }
            Self::Edwards { a, c, d } => {
                // The Edwards equation is tested first, because the map below also takes some points that are off the
                // curve onto the Weierstrass curve. For example, it takes every (x, −c) to (0, 0).
                let xx = f.square(x);
                let yy = f.square(y);
                let left = f.add(&f.mul(a, &xx), &yy);
                let right = f.mul(&f.square(c), &f.add(&f.one(), &f.mul(d, &f.mul(&xx, &yy))));
                if left != right {
                    return None;
                }
                // The only point of the curve with y = c is (0, c).
                let is_neutral = y == c;
                if is_neutral {
                    return Some(None);
                }
                // With gap = a − dc⁴, the image is X = gap · (c + y)/(c − y) and Y = 2cX/x.
                // The point (0, −c) goes to (0, 0), as it should, since 0/0 is computed as 0.
                let gap = f.sub(a, &f.mul(d, &f.pow_word(c, 4)));
                let new_x = f.mul(&gap, &f.div(&f.add(c, y), &f.sub(c, y)));
                let new_y = f.div(&f.mul(&f.double(c), &new_x), x);
                Affine { x: new_x, y: new_y }
            }
        };
        // For the first two models this is the only test: the image is on the Weierstrass curve exactly if (x, y) is
        // on the model.
        self.weierstrass(f).contains(f, &image).then_some(Some(image))
    }
}
