//! From the text of p and the modulus to a field, and from the text of a coefficient to an element.

use super::error::refuse;
use super::expression::{Dialect, evaluate, first_letter};
use super::rational::{Rational, Terms};
use super::{Description, InputError, Key, literal};
use crate::field::{AnyField, Coordinates, Field, MAX_FIELD_BITS, with_field};
use crate::integer::{is_prime, log2, perfect_power, residue};
use crate::poly::is_irreducible;
use num_bigint::BigUint;
use num_traits::Zero;
use std::sync::Arc;

/// The generator's name when the input gives it none.
const DEFAULT_LETTER: &str = "z";

pub(super) struct NamedField {
    pub field: Arc<AnyField>,
    /// The letter of the modulus and its value, if there is a modulus.
    generator: Option<(String, Coordinates)>,
    /// The texts of p and the modulus, and whether they were hex.
    source: (String, Option<String>, bool),
}

impl NamedField {
    pub fn new(description: &Description) -> Result<Self, InputError> {
        let (p_text, modulus_text) = (description.required(Key::P)?, description.get(Key::Modulus));
        let p = Description::integer("p", p_text, description.hex)?;
        let p =
            prime(p.to_biguint().unwrap_or_default()).map_err(|error| error.about("p", p_text))?;
        let source = (p_text.into(), modulus_text.map(Into::into), description.hex);
        let Some(text) = modulus_text else {
            return Ok(Self { field: Arc::new(AnyField::prime(p)), generator: None, source });
        };
        let is_vector = p == 2u8.into()
            && (description.hex && literal::is_hex(text.trim()) || text.trim().starts_with("0b"));
        let letter = first_letter(text).filter(|_| !is_vector).unwrap_or(DEFAULT_LETTER);
        let dialect =
            Dialect { hex: description.hex, letter: Some(letter), bit_vectors: p == 2u8.into() };
        let (field, value) =
            extension(p, text, dialect).map_err(|error| error.about("modulus", text))?;
        Ok(Self { field: Arc::new(field), generator: Some((letter.into(), value)), source })
    }

    pub fn is_described_by(&self, description: &Description) -> bool {
        let (p, modulus, hex) = &self.source;
        description.get(Key::P) == Some(p)
            && description.get(Key::Modulus) == modulus.as_deref()
            && description.hex == *hex
    }

    pub fn letter(&self) -> &str {
        self.generator.as_ref().map_or(DEFAULT_LETTER, |(letter, _)| letter)
    }

    /// A coefficient of a curve that is counted over the extension of this degree.
    pub fn element(&self, text: &str, hex: bool, degree: u32) -> Result<Coordinates, InputError> {
        let (size, letter) =
            (self.field.size(), self.generator.as_ref().map(|(letter, _)| letter.as_str()));
        let binary = size.small_p() == 2;
        let value =
            evaluate(text, Dialect { hex, letter, bit_vectors: binary && size.degree > 1 })?;
        let written_as_bits = hex || text.trim().starts_with("0x") || text.trim().starts_with("0b");
        if binary
            && size.degree == 1
            && degree > 1
            && written_as_bits
            && value.integer().is_some_and(|n| n.bits() > 1)
        {
            return refuse!(
                "a bit vector needs --modulus: with --degree alone the curve lies over F_2"
            );
        }
        let generator = self.generator.as_ref().map_or(&[][..], |(_, value)| value);
        with_field!(&*self.field, f => reduce(f, &value, generator))
    }
}

fn prime(p: BigUint) -> Result<BigUint, InputError> {
    if p.bits() > MAX_FIELD_BITS {
        return refuse!(
            "it has {} bits, and the limit for a field is {MAX_FIELD_BITS} bits",
            p.bits()
        );
    }
    if is_prime(&p) {
        return Ok(p);
    }
    match (p.bits() > 1).then(|| perfect_power(&p)).filter(|(root, k)| *k > 1 && is_prime(root)) {
        Some((root, k)) => refuse!(
            "it is not prime, but {root}^{k}: for that field use --p {root} with --degree {k}, or with a --modulus of degree {k}"
        ),
        None => refuse!("it is not prime: the characteristic of a field must be"),
    }
}

/// The field, and the value of its letter.
fn extension(
    p: BigUint,
    text: &str,
    dialect: Dialect<'_>,
) -> Result<(AnyField, Coordinates), InputError> {
    let Rational { top, bottom } = evaluate(text, dialect)?;
    if bottom.is_some_and(|bottom| bottom.iter().any(|(&k, c)| k > 0 || residue(c, &p).is_zero())) {
        return refuse!("it must be a polynomial, with no denominator divisible by p");
    }
    let terms: Vec<(u32, BigUint)> =
        top.iter().map(|(&k, c)| (k, residue(c, &p))).filter(|(_, c)| !c.is_zero()).collect();
    let Some((degree, scale)) =
        terms.last().filter(|(k, _)| *k > 0).and_then(|(k, c)| Some((*k, c.modinv(&p)?)))
    else {
        return refuse!("it is constant mod p: give a polynomial such as z^2+1");
    };
    if f64::from(degree) * log2(&p) > MAX_FIELD_BITS as f64 {
        return refuse!(
            "a field of degree {degree} over F_p is above the limit of {MAX_FIELD_BITS} bits"
        );
    }
    let mut modulus = vec![BigUint::ZERO; degree as usize + 1];
    terms.iter().for_each(|(k, c)| modulus[*k as usize] = c * &scale % &p);
    if degree == 1 {
        let root = (&p - &modulus[0]) % &p;
        return Ok((AnyField::prime(p), vec![root]));
    }
    match AnyField::extension(p, modulus) {
        AnyField::Extension(ring) if !is_irreducible(&ring) => {
            refuse!("it is reducible mod p, so it gives no field: choose an irreducible one")
        }
        field => Ok((field, vec![BigUint::ZERO, 1u8.into()])),
    }
}

/// The value in the field, with `generator` for the letter.
fn reduce<F: Field>(
    f: &F,
    value: &Rational,
    generator: &[BigUint],
) -> Result<Coordinates, InputError> {
    let size = f.size();
    let image = |terms: &Terms| {
        let mut low = vec![BigUint::ZERO; size.degree];
        terms.range(..size.degree as u32).for_each(|(&k, c)| low[k as usize] = residue(c, &size.p));
        terms.range(size.degree as u32..).fold(f.element(&low), |sum, (&k, c)| {
            let power = f.pow_word(&f.element(generator), k.into());
            f.add(&sum, &f.mul(&f.element(&[residue(c, &size.p)]), &power))
        })
    };
    match value.bottom.as_ref().map(image) {
        None => Ok(f.coordinates(&image(&value.top))),
        Some(bottom) if f.is_zero(&bottom) => {
            refuse!("its denominator is divisible by p, so it is zero in this field")
        }
        Some(bottom) => Ok(f.coordinates(&f.div(&image(&value.top), &bottom))),
    }
}
