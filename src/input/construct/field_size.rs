//! From the keys `p`, `q` and `modulus` of a description to its field. A *description* holds the input's text for
//! each key.
//!
//! The field has the characteristic p and the size q = p^degree. Either of p and q will do. The modulus is the
//! polynomial that defines the field over F_p, or a list of them. A [`NamedField`] is the field with its *letters*,
//! which are the names that the input gives to its generators.

use super::field::NamedField;
use super::{conway, moduli};
use crate::checked::finite_field::{FiniteField, prime_power};
use crate::input::error::{InputError, Result, quoted, refuse};
use crate::input::number::{self, Dialect};
use crate::input::{Description, Key};
use crate::watch::Watch;
use num_bigint::BigUint;

impl NamedField {
    /// The field of a description. It is an error if p is not prime, the modulus is reducible, or the keys disagree.
    /// `watch` lets the caller stop slow work.
    pub fn new(description: &Description, watch: &dyn Watch) -> Result<Self> {
        let StatedSize { p, degree } = StatedSize::of(description)?;
        // This puts the name and the text of p before an error's message.
        let about_p =
            |error: InputError| error.about("p", description.get(Key::P).unwrap_or_default());

        if let Some(modulus) = description.get(Key::Modulus) {
            FiniteField::check_prime(&p).map_err(about_p)?;
            let field = moduli::field(p, modulus, description, watch)?;
            return match degree {
                Some(degree) if degree as usize != field.size().degree => refuse!(
                    Conflict,
                    "modulus = {}: the field is said to have degree {degree}, and this has another: correct one of them",
                    quoted(modulus)
                ),
                _ => Ok(field),
            };
        }

        let degree = degree.unwrap_or(1);
        // As in `--q 49 --a z`, where no modulus says what z is. It is taken for a root of Conway's polynomial, the
        // standard modulus for that size.
        if degree > 1
            && let Some(letter) = conway::unknown_letter(description)
        {
            return conway::field(p, degree, &letter, description, watch);
        }
        // The coefficients have no letter, so they lie in F_p and no modulus is needed. The result is F_p even for
        // `--q 49`, and `extension_degree` says that points are to be counted over its extension of degree 2.
        let prime_field = FiniteField::prime(p).map_err(about_p)?;
        Ok(Self { extension_degree: degree, ..Self::unnamed(prime_field, description) })
    }
}

/// What the keys `p` and `q` say.
struct StatedSize {
    /// It may not have been tested for primality yet.
    p: BigUint,
    /// `None` if there is no `q`.
    degree: Option<u32>,
}

impl StatedSize {
    fn of(description: &Description) -> Result<Self> {
        let read_p = || natural_number(description, Key::P, None);
        let Some(text) = description.get(Key::Q) else {
            return Ok(Self { p: read_p()?, degree: None });
        };
        let stated_p = if description.has(Key::P) { Some(read_p()?) } else { None };
        let q = natural_number(description, Key::Q, stated_p.as_ref())?;
        let Some((p, degree)) = prime_power(&q).map_err(|error| error.about("q", text))? else {
            return refuse!(
                NotAField,
                "q = {}: the size of a field is a prime or a power of one, and this is neither",
                quoted(text)
            );
        };
        if stated_p.is_some_and(|stated_p| stated_p != p) {
            return refuse!(
                Conflict,
                "the field has size {}, which is no power of p: correct one of them",
                quoted(text)
            );
        }
        Ok(Self { p, degree: Some(degree) })
    }
}

/// The value of a key, in whose text `p` stands for `prime`, as in `--p 7 --q p^2`. A negative value becomes 0, which
/// then fails the test for a prime or a prime power.
fn natural_number(description: &Description, key: Key, prime: Option<&BigUint>) -> Result<BigUint> {
    let dialect = Dialect { prime, ..description.dialect() };
    // A script or a DER file has given the value itself, and its text is only for messages.
    let value = match description.values_of(key).and_then(|known| known.first()?.integer()) {
        Some(known) => known,
        None => number::integer(key.name(), description.required(key)?, dialect)?,
    };
    Ok(value.to_biguint().unwrap_or_default())
}
