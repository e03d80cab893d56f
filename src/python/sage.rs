//! Reading Sage's curves and field elements by calling their methods. What they print would not be enough, since it
//! does not show the polynomial that defines the field, its *modulus*.
//!
//! Sage is not a dependency. An object is taken for one of Sage's if it has Sage's methods.

use num_bigint::BigInt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

type Object<'py> = Bound<'py, PyAny>;

/// One of Sage's finite fields, with its characteristic p and its number of elements.
pub(super) struct Field<'py> {
    object: Object<'py>,
    pub p: BigInt,
    pub size: BigInt,
}

/// Whether the object has this method, and the method returns true.
fn returns_true(object: &Object<'_>, method: &str) -> bool {
    object.call_method0(method).and_then(|answer| answer.is_truthy()).unwrap_or(false)
}

fn is_finite_field(ring: &Object<'_>) -> bool {
    returns_true(ring, "is_finite") && returns_true(ring, "is_field")
}

/// The coefficients a₁ to a₆, if the object is a curve.
pub(super) fn coefficients<'py>(object: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    if !object.hasattr("a_invariants")? || !object.hasattr("base_ring")? {
        return Ok(None);
    }
    let ring = object.call_method0("base_ring")?;
    if !is_finite_field(&ring) && ring.str()?.to_cow()? != "Rational Field" {
        return Err(PyValueError::new_err(
            "this curve lies neither over a finite field nor over Q",
        ));
    }
    object.call_method0("a_invariants").map(Some)
}

impl<'py> Field<'py> {
    /// The finite field that the object is an element of, if it is one.
    fn of(element: &Object<'py>) -> PyResult<Option<Self>> {
        if !element.hasattr("parent")? {
            return Ok(None);
        }
        let Some(object) = element.call_method0("parent").ok().filter(is_finite_field) else {
            return Ok(None);
        };
        let p = object.call_method0("characteristic")?.extract()?;
        let size = object.call_method0("cardinality")?.extract()?;
        Ok(Some(Self { object, p, size }))
    }

    /// The one field that all these values lie in, if any of them is an element of one.
    pub fn common(values: &[Object<'py>]) -> PyResult<Option<Self>> {
        let mut common: Option<Self> = None;
        for value in values {
            let Some(field) = Self::of(value)? else { continue };
            match &common {
                Some(known) if known.conflicts_with(&field)? => {
                    return Err(PyValueError::new_err(
                        "the values lie in different fields: convert them to one",
                    ));
                }
                // An extension field contains its prime field, so the extension is kept.
                Some(known) if !known.is_prime() => {}
                _ => common = Some(field),
            }
        }
        Ok(common)
    }

    /// Whether the two fields differ, and neither is the prime field of the other.
    fn conflicts_with(&self, other: &Self) -> PyResult<bool> {
        if self.p != other.p {
            return Ok(true);
        }
        let are_extensions = !self.is_prime() && !other.is_prime();
        Ok(are_extensions && !self.object.eq(&other.object)?)
    }

    pub fn is_prime(&self) -> bool {
        self.size == self.p
    }

    /// The polynomial of an extension field, in the letter that its elements print with.
    pub fn modulus(&self) -> PyResult<String> {
        let coefficients = self.object.call_method0("modulus")?.call_method0("list")?;
        let coefficients: Vec<BigInt> = coefficients.extract().unwrap_or_default();
        // A modulus over F_p has integer coefficients, and its degree n gives the size pⁿ. That of a tower does not.
        if coefficients.is_empty() || self.p.pow(coefficients.len() as u32 - 1) != self.size {
            return Err(PyValueError::new_err(
                "this field is a tower: give its steps with p= and modulus=, or use GF(p^n)",
            ));
        }
        let letter = self.object.call_method0("gen")?.str()?;
        let terms = coefficients.iter().enumerate().filter(|(_, c)| **c != BigInt::ZERO);
        let terms: Vec<String> =
            terms.rev().map(|(exponent, c)| format!("{c}*{letter}^{exponent}")).collect();
        Ok(terms.join("+"))
    }

    /// Whether the field's generator is a root of this polynomial, which may be a string. Calling the field on a
    /// polynomial evaluates it at the generator.
    pub fn has_root_of(&self, polynomial: &Object<'py>) -> bool {
        self.object.call1((polynomial,)).is_ok_and(|value| returns_true(&value, "is_zero"))
    }
}
