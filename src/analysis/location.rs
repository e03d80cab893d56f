//! A point as results report it: on the curve's *model*, which is its equation in the form that the user gave.
//!
//! The arithmetic is always done on a Weierstrass curve with the same group, so each point has to be mapped back.

use super::extension::Elem;
use crate::curve::{Affine, Curve, Point};
use crate::field::{Element, Field, GeneralField};

/// Where a point lies on the model of its curve.
///
/// ```
/// use schoof::{Counter, Curve, Location};
///
/// let neutral = Counter::new().job(&Default::default()).point_of_order(&Curve::new(97, 2, 3)?, &1u8.into())?;
/// assert_eq!(neutral.unwrap().location, Location::Infinity);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// At x and y.
    Finite([Element; 2]),
    /// It has no coordinates. An Edwards curve that is not complete has some points of order 2 or 4 at infinity.
    /// On the other models, only the neutral point is there.
    Infinity,
}

impl Location {
    /// The location on the curve's own model of a point of its Weierstrass curve.
    pub(super) fn of(f: &GeneralField, curve: &Curve, point: &Point<Elem>) -> Self {
        let finite = |Affine { x, y }| Self::Finite([f.public(&x), f.public(&y)]);
        curve.model_over(f).any_point(f, point).map_or(Self::Infinity, finite)
    }

    /// x and y, unless it lies at infinity.
    pub fn coordinates(&self) -> Option<&[Element; 2]> {
        match self {
            Self::Finite(coordinates) => Some(coordinates),
            Self::Infinity => None,
        }
    }
}
