//! From the text of p, q and the modulus to a field, and from the text of a value to an element.

use super::finite_field::{FiniteField, monic, prime_power};
use crate::curve::{Curve, DEFAULT_LETTER, Model};
use crate::field::{Coordinates, Field, with_field};
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, Dialect, Rational, Terms, Z, evaluate};
use crate::input::{Description, Key};
use crate::integer::residue;
use crate::watch::Watch;
use num_bigint::BigUint;
use num_traits::Zero;

/// The letter of a modulus.
pub(super) struct Generator {
    letter: String,
    value: Coordinates,
}

/// A field, with the way in which its input writes elements.
pub(super) struct NamedField {
    pub field: FiniteField,
    pub generator: Option<Generator>,
    /// For a size p^n with no modulus: n. The coefficients must then lie in F_p, and any modulus serves.
    pub degree: u32,
    pub hex: bool,
}

impl NamedField {
    pub fn new(description: &Description, watch: &dyn Watch) -> Result<Self> {
        let (p, degree) = characteristic_and_degree(description)?;
        let (hex, p_text) = (description.hex, description.get(Key::P).unwrap_or_default());
        let Some(text) = description.get(Key::Modulus) else {
            let field = FiniteField::prime(p).map_err(|error| error.about("p", p_text))?;
            return Ok(Self { field, generator: None, degree: degree.unwrap_or(1), hex });
        };
        FiniteField::check_prime(&p).map_err(|error| error.about("p", p_text))?;
        let (field, generator) =
            extension(p, text, hex, watch).map_err(|error| error.about("modulus", text))?;
        if let Some(degree) = degree.filter(|&degree| degree as usize != field.0.size().degree) {
            return refuse!(
                Conflict,
                "modulus = {}: the field is said to have degree {degree}, and this has another: correct one of them",
                quoted(text)
            );
        }
        Ok(Self { field, generator: Some(generator), degree: 1, hex })
    }

    pub fn dialect(&self) -> Dialect<'_> {
        let size = self.field.0.size();
        Dialect {
            letter: self.generator.as_ref().map(|generator| &*generator.letter),
            bit_vectors: self.field.is_binary() && size.degree > 1,
            prime: Some(&size.p),
            ..Dialect::integers(self.hex)
        }
    }

    /// The element that the text stands for. Messages call it `name`.
    pub fn element(&self, name: &str, text: &str) -> Result<Coordinates> {
        let value = evaluate(text, self.dialect()).and_then(|value| {
            self.check_not_bits(name, text, &value)?;
            self.reduce(&value)
        });
        value.map_err(|error| error.about(name, text))
    }

    /// Over F_2 an integer is reduced mod 2, which is not what the author of a bit vector means.
    fn check_not_bits(&self, name: &str, text: &str, value: &Rational) -> Result<()> {
        /// The coefficients of a curve over Q may be large, but nobody gives such an a or b for F_2.
        const INTEGER_BITS: u64 = 32;
        if !self.field.is_binary() || self.field.0.size().degree > 1 {
            return Ok(());
        }
        let written_as_bits = self.hex
            || text.contains("0x")
            || text.contains("0X")
            || text.contains("0b")
            || text.contains(':');
        let bits = value.integer().map_or(0, |n| n.bits());
        let is_standard_form = name == "a" || name == "b";
        if bits > 1 && written_as_bits
            || is_standard_form && (bits > INTEGER_BITS || bits > 1 && self.degree > 1)
        {
            return refuse!(
                Missing,
                "a vector of bits needs a --modulus, and without one the curve lies over F_2"
            );
        }
        Ok(())
    }

    /// The value in the field, with the generator for its letter.
    pub fn reduce(&self, value: &Rational) -> Result<Coordinates> {
        let size = self.field.0.size();
        if let (None, Some(integer)) = (&value.bottom, value.integer()) {
            return Ok(vec![residue(&integer, &size.p)]);
        }
        let generator = self.generator.as_ref().map_or(&[][..], |generator| &generator.value);
        with_field!(&*self.field.0, f => quotient(f, value, generator))
    }

    pub fn curve(&self, model: Model<Coordinates>) -> Result<Curve> {
        let letter = self.generator.as_ref().map(|generator| generator.letter.clone());
        Ok(Curve { letter, degree: self.degree, ..self.field.curve(model)? })
    }
}

/// p, which has not been tested yet, and the degree of the field if its size is given.
fn characteristic_and_degree(description: &Description) -> Result<(BigUint, Option<u32>)> {
    let read = |key: Key, prime: Option<&BigUint>| {
        let dialect = Dialect { prime, ..Dialect::integers(description.hex) };
        let value = number::integer(key.name(), description.required(key)?, dialect)?;
        Result::Ok(value.to_biguint().unwrap_or_default())
    };
    let Some(text) = description.get(Key::Q) else { return Ok((read(Key::P, None)?, None)) };
    let given = description.has(Key::P).then(|| read(Key::P, None)).transpose()?;
    match prime_power(&read(Key::Q, given.as_ref())?).map_err(|error| error.about("q", text))? {
        Some((p, degree)) if given.as_ref().is_none_or(|given| *given == p) => {
            Ok((p, Some(degree)))
        }
        Some(_) => refuse!(
            Conflict,
            "the field has size {}, which is no power of p: correct one of them",
            quoted(text)
        ),
        None => refuse!(
            NotAField,
            "q = {}: the size of a field is a prime or a power of one, and this is neither",
            quoted(text)
        ),
    }
}

fn extension(
    p: BigUint,
    text: &str,
    hex: bool,
    watch: &dyn Watch,
) -> Result<(FiniteField, Generator)> {
    let (binary, plain) = (p == 2u8.into(), number::tidy(text));
    let is_vector = binary
        && (hex && plain.split([' ', ':']).all(number::is_hex)
            || plain.starts_with("0b")
            || number::is_hex_bytes(&plain));
    let letter = number::first_letter(&plain).filter(|_| !is_vector).unwrap_or(DEFAULT_LETTER);
    let dialect = Dialect { letter: Some(letter), bit_vectors: binary, ..Dialect::integers(hex) };
    let Rational { top, bottom } = evaluate(text, dialect)?;
    if bottom.is_some_and(|bottom| bottom.iter().any(|(k, c)| k[Z] > 0 || residue(c, &p).is_zero()))
    {
        return refuse!(Malformed, "it must be a polynomial, with no denominator divisible by p");
    }
    let mut modulus = vec![BigUint::ZERO; top.keys().next_back().map_or(0, |k| k[Z] as usize + 1)];
    top.iter().for_each(|(k, c)| modulus[k[Z] as usize] = residue(c, &p));
    let (field, value) = match monic(&p, modulus)? {
        linear if linear.len() == 2 => {
            (FiniteField::prime(p.clone())?, vec![(&p - &linear[0]) % &p])
        }
        modulus => (FiniteField::quotient(p, modulus, watch)?, vec![BigUint::ZERO, 1u8.into()]),
    };
    Ok((field, Generator { letter: letter.into(), value }))
}

fn quotient<F: Field>(f: &F, value: &Rational, generator: &[BigUint]) -> Result<Coordinates> {
    let size = f.size();
    // Horner's rule, with as many coefficients at a time as an element has.
    let image = |terms: &Terms| {
        let (mut sum, mut terms) = (f.zero(), terms.iter().rev().peekable());
        let blocks = terms.peek().map_or(0, |(k, _)| k[Z] as usize / size.degree + 1);
        let shift = if blocks > 1 {
            f.pow_word(&f.element(generator), size.degree as u64)
        } else {
            f.one()
        };
        for start in (0..blocks).rev().map(|block| block * size.degree) {
            let mut block = vec![BigUint::ZERO; size.degree];
            while let Some((k, c)) = terms.next_if(|(k, _)| k[Z] as usize >= start) {
                block[k[Z] as usize - start] = residue(c, &size.p);
            }
            sum = f.add(&f.mul(&sum, &shift), &f.element(&block));
        }
        sum
    };
    match value.bottom.as_ref().map(image) {
        None => Ok(f.coordinates(&image(&value.top))),
        Some(bottom) if f.is_zero(&bottom) => {
            refuse!(Malformed, "its denominator is divisible by p, so it is zero in this field")
        }
        Some(bottom) => Ok(f.coordinates(&f.div(&image(&value.top), &bottom))),
    }
}
