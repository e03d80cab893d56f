//! From the text of an equation, such as `y^2 = x^3 + 2x + 3`, to the model of its curve.
//!
//! Each side is multiplied out, and its terms are gathered by their powers of x and y.
//!
//! A [`Model`] is the form of the equation with its coefficients. A [`Domain`] is the field of the coefficients,
//! finite or Q. The field's *letters* name its generators, as z does in `y^2 = x^3 + zx + 1`. A [`Dialect`] says what
//! the digits and the names in a formula mean.
//!
//! A [`Rational`] is the exact value of a formula: a quotient `top / bottom` of polynomials over the integers, where a
//! `bottom` of `None` is 1. A polynomial maps each *monomial* to its coefficient, and a monomial is an array of
//! exponents. Those of x and y are at the indices `X` and `Y`.

use super::domain::Domain;
use super::forms::{Powers, Side, refuse_unknown_form};
use crate::curve::Model;
use crate::input::error::{Result, refuse};
use crate::input::number::{self, Definition, Dialect, Rational, Terms, X, Y, evaluate};
use std::collections::BTreeMap;
use std::mem::take;

/// The model of an equation that may use the names in `definitions`.
pub(super) fn of_equation<D: Domain>(
    text: &str,
    field: &D,
    definitions: &[Definition],
) -> Result<Model<D::Value>> {
    let plain = number::tidy(text).replace("==", "=");
    let [left, right] = plain.split('=').collect::<Vec<_>>()[..] else {
        return refuse!(Malformed, "it needs one = sign, as in y^2 = x^3 + 2x + 3");
    };
    // Over F_2^n with n > 1, `bit_vectors` is set, and 0x1b means z⁴ + z³ + z + 1. Over F_2 itself, the author of such
    // a number has left out the modulus. `lacks_modulus` makes `evaluate` return an error for any hex or binary
    // literal above 1, where it would otherwise be reduced mod 2.
    let lacks_modulus = field.is_binary() && !field.dialect().bit_vectors;
    let dialect = Dialect { coordinates: true, definitions, lacks_modulus, ..field.dialect() };
    if dialect.letters.iter().any(|letter| matches!(&**letter, "x" | "y" | "X" | "Y")) {
        return refuse!(
            Ambiguous,
            "the field's letter is also a coordinate: write the modulus in z"
        );
    }
    field.recognise(&[side(left, field, dialect)?, side(right, field, dialect)?])
}

/// Reads one side, which must be a polynomial in x and y. The result maps the exponents of x and y in each term to its
/// coefficient in the field: `x^3 + 2x` gives (3, 0) → 1 and (1, 0) → 2.
fn side<D: Domain>(text: &str, field: &D, dialect: Dialect<'_>) -> Result<Side<D::Value>> {
    /// No form that we know has nearly so many terms, and reducing each of them takes time.
    const MOST_TERMS: usize = 32;
    let Rational { top, bottom } = evaluate(text, dialect)?;
    // With x and y taken out, what is left of each term is a polynomial in the field's letters.
    let mut coefficients: BTreeMap<Powers, Terms> = BTreeMap::new();
    for (mut monomial, c) in top {
        let powers = (take(&mut monomial[X]), take(&mut monomial[Y]));
        coefficients.entry(powers).or_default().insert(monomial, c);
    }
    let divides_by_coordinate =
        bottom.iter().flatten().any(|(monomial, _)| monomial[X] + monomial[Y] > 0);
    if divides_by_coordinate || coefficients.len() > MOST_TERMS {
        return refuse_unknown_form();
    }
    let mut side = Side::new();
    for (powers, top) in coefficients {
        // All the terms share one denominator. `reduce` turns the quotient into an element of the field.
        side.insert(powers, field.reduce(&Rational { top, bottom: bottom.clone() })?);
    }
    Ok(side)
}
