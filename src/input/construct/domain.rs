//! What it takes to read the coefficients of a curve, whether they lie in a finite field or in Q.
//!
//! Text is first worked out exactly, as a [`Rational`]: a quotient of polynomials over the integers. A domain then
//! *reduces* that value to one of its elements. A [`Model`] is the form of an equation with its coefficients.

use super::forms::Sides;
use crate::curve::Model;
use crate::input::error::Result;
use crate::input::number::{Dialect, Rational};

/// The field in which the coefficients lie.
pub(super) trait Domain {
    /// An element of the field.
    type Value: Clone + PartialEq;

    /// The rules by which the text of an element is read.
    fn dialect(&self) -> Dialect<'_>;

    /// The constant 0 or 1.
    fn integer(&self, n: u8) -> Self::Value;

    /// Whether the characteristic is 2.
    fn is_binary(&self) -> bool {
        false
    }

    /// The element that a text gives. Messages call it `name`.
    fn element(&self, name: &str, text: &str) -> Result<Self::Value>;

    /// The element that the value of a formula stands for.
    fn reduce(&self, value: &Rational) -> Result<Self::Value>;

    /// The model of the equation that has these sides.
    fn recognise(&self, sides: &Sides<Self::Value>) -> Result<Model<Self::Value>>;

    /// Whether two models give one curve.
    fn is_same(&self, a: Model<Self::Value>, b: Model<Self::Value>) -> Result<bool>;
}
