//! What it takes to read the coefficients of a curve, whether they lie in a finite field or in Q.
//!
//! Text is first worked out exactly, as a [`Rational`]: a quotient of polynomials over the integers. A domain then
//! *reduces* that value to one of its elements. For F_p it takes the value mod p, and for an extension field
//! it also puts in the generator for its name, such as z. A [`Model`] is a curve's equation in one of the forms that we
//! know (Weierstrass, Montgomery or Edwards, for example), with its coefficients.

use super::forms::Sides;
use crate::curve::Model;
use crate::input::error::Result;
use crate::input::number::{Dialect, Rational};

/// The field in which the coefficients lie.
pub(super) trait Domain {
    /// An element of the field.
    type Value: Clone + PartialEq;

    /// The rules by which the text of an element is read: which names it may use, and whether its digits are hex.
    fn dialect(&self) -> Dialect<'_>;

    /// The integer n as an element. n must be 0 or 1, since it is not reduced mod p.
    fn integer(&self, n: u8) -> Self::Value;

    /// Whether the characteristic is 2.
    fn is_binary(&self) -> bool {
        false
    }

    /// Evaluates a text such as `2z + 1` and reduces its value. An error message calls the text `name`, such as `a`.
    fn element(&self, name: &str, text: &str) -> Result<Self::Value>;

    /// The element that the value of a formula stands for. It is an error if there is none, as for 1/7 in F_7.
    fn reduce(&self, value: &Rational) -> Result<Self::Value>;

    /// The model of the equation that has this left side and this right side. Each side is a map from the exponents of
    /// x and y in a term to the term's coefficient. It is an error if the equation has no form that we know.
    fn recognise(&self, sides: &Sides<Self::Value>) -> Result<Model<Self::Value>>;

    /// Whether two models have the same coefficients once both are converted to Weierstrass form. Curves that are only
    /// isomorphic are not the same. Over a finite field, a model that gives no valid curve is an error.
    fn is_same(&self, a: Model<Self::Value>, b: Model<Self::Value>) -> Result<bool>;
}
