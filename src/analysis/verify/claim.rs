//! What someone says about a curve: its number of points or the order of a subgroup, and perhaps some points and a
//! seed.

use crate::curve::{Affine, StatedPoint};
use crate::field::Element;
use num_bigint::BigUint;

/// A claim for [`crate::Job::verify`] to prove or refute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    /// n: the number of points, or the order of a subgroup if there is a cofactor or a generator.
    pub(crate) order: BigUint,
    /// h, if the curve is said to have h · n points.
    pub(crate) cofactor: Option<BigUint>,
    /// A point that is said to have the order `order`.
    pub(crate) generator: Option<StatedPoint>,
    /// The input's base point, in place of `generator`, when a command-line flag has replaced the order that came with
    /// it. It need not have the order `order`, so it is only tested to lie on the curve.
    pub(crate) point: Option<StatedPoint>,
    /// The point (x0, y0) that a folder in the format of the SafeCurves project gives beside its base point. It too is
    /// only tested to lie on the curve.
    pub(crate) second_point: Option<StatedPoint>,
    /// The seed from which ANSI X9.62 is said to derive the curve.
    pub(crate) seed: Option<Vec<u8>>,
    /// The reason, if the input has a base point that could not be read, such as a script's `G = E.lift_x(1)`. That
    /// point is then not tested, and the verdict warns of it.
    pub(crate) why_point_is_unread: Option<String>,
}

impl Claim {
    /// The claim that the curve has n points.
    pub fn order(n: impl Into<BigUint>) -> Self {
        Self {
            order: n.into(),
            cofactor: None,
            generator: None,
            point: None,
            second_point: None,
            seed: None,
            why_point_is_unread: None,
        }
    }

    /// Claims that the curve has h · n points instead.
    #[must_use]
    pub fn with_cofactor(self, h: impl Into<BigUint>) -> Self {
        Self { cofactor: Some(h.into()), ..self }
    }

    /// Also claims that (x, y) is a point of order n exactly. With no cofactor, the number of points may then
    /// be any multiple of n.
    #[must_use]
    pub fn with_generator(self, x: impl Into<Element>, y: impl Into<Element>) -> Self {
        Self { generator: Some(StatedPoint::Affine(Affine { x: x.into(), y: y.into() })), ..self }
    }

    /// Also asks whether ANSI X9.62 derives the curve from this seed.
    #[must_use]
    pub fn with_seed(self, seed: impl Into<Vec<u8>>) -> Self {
        Self { seed: Some(seed.into()), ..self }
    }

    /// The number of points that is claimed. `None` if there is a generator and no cofactor, since the claim is
    /// then only about a subgroup.
    pub(super) fn points(&self) -> Option<BigUint> {
        match &self.cofactor {
            Some(h) => Some(&self.order * h),
            None => self.generator.is_none().then(|| self.order.clone()),
        }
    }
}
