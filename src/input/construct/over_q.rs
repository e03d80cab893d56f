//! From a description with no field to a curve over Q, the rational numbers.
//!
//! A *description* holds the input's text for each *key*, such as `p`, `modulus` or `a`. A [`Model`] is the form of an
//! equation with its coefficients. [`Domain`] is what `model::of` needs of a field to read such a model. A
//! [`Rational`] is the value of a formula, which may have letters in it, whereas a `BigRational` is a plain fraction.

use super::domain::Domain;
use super::forms::{Recognised, Sides};
use super::model;
use crate::curve::{Model, RATIONALS, RationalCurve, Singularity};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{Dialect, Rational, evaluate};
use crate::input::{Description, Key};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// The field Q, with the rules by which its numbers are read.
struct Rationals<'a>(Dialect<'a>);

impl Domain for Rationals<'_> {
    type Value = BigRational;

    fn dialect(&self) -> Dialect<'_> {
        self.0
    }

    fn integer(&self, n: u8) -> BigRational {
        BigInt::from(n).into()
    }

    fn element(&self, name: &str, text: &str) -> Result<BigRational> {
        evaluate(text, self.0)
            .and_then(|value| self.reduce(&value))
            .map_err(|error| error.about(name, text))
    }

    fn reduce(&self, value: &Rational) -> Result<BigRational> {
        match value.fraction() {
            Some((top, bottom)) => Ok(BigRational::new(top, bottom)),
            None => refuse!(Malformed, "it is no rational number"),
        }
    }

    fn recognise(&self, sides: &Sides<BigRational>) -> Result<Model<BigRational>> {
        Ok(match Recognised::of(&RATIONALS, sides, |a| a.recip())? {
            Recognised::Cubic(model) => model,
            // The equation is ax² + y² = c² + dx²y². c need not be rational, but putting cx for x and cy for y, and
            // dividing by c², gives ax² + y² = 1 + dc²x²y². That model is used in its place.
            Recognised::Edwards { a, c_squared, d } if !c_squared.is_zero() => {
                Model::Edwards { a, c: BigRational::one(), d: d * &c_squared }
            }
            // With c² = 0, the curve is singular at (0, 0).
            Recognised::Edwards { .. } => return Err(singular(None)),
        })
    }

    fn is_same(&self, a: Model<BigRational>, b: Model<BigRational>) -> Result<bool> {
        Ok(a.weierstrass(&RATIONALS) == b.weierstrass(&RATIONALS))
    }
}

/// The error for a singular curve, which names the kind of its singular point if that is known.
fn singular(singularity: Option<Singularity>) -> InputError {
    let kind = singularity.map_or_else(String::new, |kind| format!("it has a {}; ", kind.name()));
    InputError::new(
        ErrorKind::Singular,
        format!("the curve is singular, since its discriminant is 0: {kind}change a coefficient"),
    )
}

/// The curve of this model, or an error if it is singular.
fn checked(model: &Model<BigRational>) -> Result<RationalCurve> {
    RationalCurve::checked(model).ok_or_else(|| singular(Singularity::of(&RATIONALS, model)))
}

impl RationalCurve {
    /// y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, from \[a₁, a₂, a₃, a₄, a₆\]. [`Description::rational_curve`] takes fractions
    /// and the other forms too.
    ///
    /// # Errors
    ///
    /// If the curve is singular.
    pub fn new(ainvs: [impl Into<BigInt>; 5]) -> std::result::Result<Self, InputError> {
        checked(&Model::Weierstrass(ainvs.map(|a| a.into().into()).into()))
    }
}

impl Description {
    /// Marks the description as that of a curve over Q, which needs no finite field. If it gives the defaults
    /// for a batch, the records of that batch need none either.
    #[must_use]
    pub fn over_q(mut self) -> Self {
        self.is_over_q = true;
        self
    }

    /// The curve over Q.
    ///
    /// ```
    /// use schoof::input::{Description, Key};
    ///
    /// let curve = Description::new().with(Key::Equation, "y^2 = x^3 - x/3 + 19/108").rational_curve()?;
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it has a finite field, or the values describe no elliptic curve.
    pub fn rational_curve(&self) -> std::result::Result<RationalCurve, InputError> {
        // A name alone means a standard curve, which lies over a finite field. `COUNTED_FIELD` is the keys p, q,
        // modulus and degree.
        if self.is_only_a_name() || self.has_any(&Key::COUNTED_FIELD) {
            return refuse!(
                Conflict,
                "this must be a curve over Q, with no finite field: give only its coefficients, as in [0,0,1,-1,0]"
            );
        }
        let model = model::of(&self.clone().over_q(), &Rationals(self.dialect()))?;
        // Beside coefficients, the key `curve` is only a label.
        let name = self.get(Key::Name).or(self.get(Key::Curve));
        Ok(RationalCurve { name: name.map(Into::into), ..checked(&model)? })
    }
}
