//! Field elements as the library's callers give and get them.

use super::{Coordinates, Size};
use crate::integer::residue;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// An element of a finite field: an integer, or a polynomial in the field's generator.
///
/// Every integer type converts into one. It is reduced mod p when it is used.
///
/// ```
/// let element = schoof::Element::polynomial([1, 0, 2]);
/// assert_eq!(element.to_polynomial("z"), "2*z^2+1");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element(Vec<BigInt>);

impl<T: Into<BigInt>> From<T> for Element {
    fn from(integer: T) -> Self {
        Self::polynomial([integer])
    }
}

impl Element {
    /// From the coefficients of 1, z, z², …
    pub fn polynomial<T: Into<BigInt>>(coefficients: impl IntoIterator<Item = T>) -> Self {
        let mut coefficients: Vec<BigInt> = coefficients.into_iter().map(Into::into).collect();
        while coefficients.pop_if(|top| top.is_zero()).is_some() {}
        Self(coefficients)
    }

    /// The coefficients of 1, z, z², … up to the last that is not zero.
    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    /// The element as text that can be read back, with `letter` for the generator.
    pub fn to_polynomial(&self, letter: &str) -> String {
        sum_of_terms(self.0.iter().map(BigInt::to_string), letter)
    }

    /// `None` if it has more coefficients than the field has coordinates.
    pub(crate) fn reduced(&self, size: &Size) -> Option<Coordinates> {
        (self.0.len() <= size.degree).then(|| self.0.iter().map(|c| residue(c, &size.p)).collect())
    }
}

/// The coordinates as the digits of one number in base p: for p = 2, the bit vector of the standards.
pub(crate) fn packed(coordinates: &[BigUint], p: &BigUint) -> BigUint {
    coordinates.iter().rev().fold(BigUint::ZERO, |number, digit| number * p + digit)
}

/// A polynomial in `letter`, from the texts of its coefficients, the constant one first.
pub(crate) fn sum_of_terms(coefficients: impl Iterator<Item = String>, letter: &str) -> String {
    let term = |(power, c): (usize, String)| {
        let factor = match &*c {
            "1" => String::new(),
            _ if c.contains('+') => format!("({c})*"),
            _ => format!("{c}*"),
        };
        match power {
            0 => c,
            1 => format!("{factor}{letter}"),
            _ => format!("{factor}{letter}^{power}"),
        }
    };
    let mut terms: Vec<String> =
        coefficients.enumerate().filter(|(_, c)| c != "0").map(term).collect();
    terms.reverse();
    if terms.is_empty() { "0".into() } else { terms.join("+") }
}
