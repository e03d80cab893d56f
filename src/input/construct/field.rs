//! A finite field with its *letters*: the names, such as z, that the input gives to its generators.
//!
//! This is where the text of a coefficient becomes an element. An element is stored by its [`Coordinates`], which are
//! its coefficients over F_p as a polynomial in a single generator, the constant one first. Zeros at the end may be
//! left out.
//!
//! A [`Rational`] is the exact value of a formula: a quotient `top / bottom` of polynomials over the integers, where a
//! `bottom` of `None` is 1. A polynomial maps each *monomial* to its coefficient, and a monomial is an array of
//! exponents. The exponent of letter number i is at the index `place_of_letter(i)`, which is `Z` for the first.
//!
//! A *tower* is a field that is built in steps, each with a modulus and a letter of its own. A *description* holds
//! the input's text for each key. A [`Model`] is the form of an equation with its coefficients.

use super::domain::Domain;
use super::forms::{Recognised, Sides};
use crate::checked::finite_field::FiniteField;
use crate::curve::{Curve, Model, Notation};
use crate::field::{Coordinates, Field, Size, packed};
use crate::input::Description;
use crate::input::error::{InputError, Result, refuse};
use crate::input::number::{
    self, Definition, Dialect, Rational, Terms, Z, evaluate, place_of_letter,
};
use crate::integer::residue;
use crate::random::Rng;
use crate::watch::Watch;
use num_bigint::BigUint;
use std::sync::Arc;

/// A field, with the way in which its input writes elements.
#[derive(Clone)]
pub(super) struct NamedField {
    pub field: FiniteField,
    /// The letter of each modulus, the lowest step of a tower first.
    pub letters: Vec<String>,
    /// The element that each letter stands for.
    pub letter_values: Vec<Coordinates>,
    /// How output writes elements in those letters. `None` if there are no letters.
    pub notation: Option<Arc<Notation>>,
    /// Points are counted over the extension of `field` that has this degree. It is 1 but for input such as
    /// `--q 49 --a 2 --b 3`: no coefficient uses a generator there, so `field` is F_7 and this degree is 2.
    pub extension_degree: u32,
    /// Bare digits are hexadecimal.
    pub hex: bool,
    /// The name that a search gives one value after another, as in `--for k`, with its value for the curve being
    /// built.
    pub variable: Option<Definition>,
}

impl NamedField {
    /// A field with no letters, whose numbers are read as the description's are.
    pub fn unnamed(field: FiniteField, description: &Description) -> Self {
        Self {
            field,
            letters: Vec::new(),
            letter_values: Vec::new(),
            notation: None,
            extension_degree: 1,
            hex: description.hex,
            variable: description.variable.clone(),
        }
    }

    /// F_p\[letter\]/(modulus), for a prime p and a monic modulus, whose constant term comes first. A reducible
    /// modulus is an error. `watch` lets the caller stop slow work.
    pub fn with_root(
        p: BigUint,
        letter: &str,
        modulus: Vec<BigUint>,
        description: &Description,
        watch: &dyn Watch,
    ) -> Result<Self> {
        let (field, root) = if let [constant, _] = &modulus[..] {
            // The root of z + c is −c, which lies in F_p already.
            let root = (&p - constant) % &p;
            (FiniteField::prime(p)?, vec![root])
        } else {
            // The root is the generator itself, whose coordinates are 0, 1.
            (FiniteField::quotient(p, modulus, watch)?, vec![BigUint::ZERO, 1u8.into()])
        };
        Ok(Self {
            letters: vec![letter.into()],
            letter_values: vec![root],
            notation: Some(Arc::new(Notation { letter: letter.into(), steps: Vec::new() })),
            ..Self::unnamed(field, description)
        })
    }

    pub fn size(&self) -> &Size {
        self.field.0.size()
    }

    /// The field's letters, and one more after them.
    pub fn letters_and(&self, letter: &str) -> Vec<String> {
        [&self.letters[..], &[letter.into()]].concat()
    }

    /// The curve of this model, or an error if it is singular.
    pub fn curve(&self, model: Model<Coordinates>) -> Result<Curve> {
        let curve = self.field.curve_over_extension(model, self.extension_degree)?;
        Ok(Curve { notation: self.notation.clone(), ..curve })
    }

    /// Whether the field is F_2, and yet this value of the key `name` seems to be a vector of bits, as in
    /// `--p 2 --b 0x20a7`. Its author then means an element of F_2^n, and has left out the modulus.
    fn is_stray_bit_vector(&self, name: &str, text: &str, value: &Rational) -> bool {
        /// An integer coefficient may be reduced mod 2, but nobody gives an a or b of more bits than this for F_2.
        const INTEGER_BITS: u64 = 32;
        if !self.field.is_binary() || self.size().degree > 1 {
            return false;
        }
        let bits = value.integer().map_or(0, |n| n.bits());
        let is_written_as_bits =
            self.hex || ["0x", "0X", "0b", ":"].iter().any(|mark| text.contains(mark));
        // Even a decimal is suspect if it is long, or if points are counted over F_2^n, as in `--q 2^7 --b 27`.
        let is_suspect_decimal =
            matches!(name, "a" | "b") && (bits > INTEGER_BITS || self.extension_degree > 1);
        // 0 and 1 mean the same as integers and as vectors of bits.
        bits > 1 && (is_written_as_bits || is_suspect_decimal)
    }
}

impl Domain for NamedField {
    type Value = Coordinates;

    fn dialect(&self) -> Dialect<'_> {
        let size = self.size();
        Dialect {
            letters: &self.letters,
            bit_vectors: self.field.is_binary() && size.degree > 1,
            prime: Some(&size.p),
            variable: self.variable.as_ref(),
            ..Dialect::integers(self.hex)
        }
    }

    fn integer(&self, n: u8) -> Coordinates {
        // Callers ask only for 0 and 1, so there is nothing to reduce mod p.
        if n == 0 { Vec::new() } else { vec![n.into()] }
    }

    fn is_binary(&self) -> bool {
        self.field.is_binary()
    }

    fn element(&self, name: &str, text: &str) -> Result<Coordinates> {
        let element = evaluate(text, self.dialect()).and_then(|value| {
            if self.is_stray_bit_vector(name, text, &value) {
                return number::refuse_bit_vector();
            }
            self.reduce(&value)
        });
        element.map_err(|error| error.about(name, text))
    }

    fn reduce(&self, value: &Rational) -> Result<Coordinates> {
        if value.divides_by_zero() {
            return Err(InputError::undefined("it divides by zero"));
        }
        // A plain integer needs no arithmetic in the field.
        if let (None, Some(integer)) = (&value.bottom, value.integer()) {
            return Ok(vec![residue(&integer, &self.size().p)]);
        }
        // `general()` is this same field, in the implementation whose arithmetic works for every size.
        quotient_at(&*self.field.0.general(), value, &self.letter_values)
    }

    fn recognise(&self, sides: &Sides<Coordinates>) -> Result<Model<Coordinates>> {
        let f = &*self.field.0.general();
        Ok(model_of_sides(f, sides)?.map(|c| f.coordinates(c)))
    }

    fn is_same(&self, a: Model<Coordinates>, b: Model<Coordinates>) -> Result<bool> {
        Ok(self.curve(a)?.is_same(&self.curve(b)?))
    }
}

/// The model of the equation that has this left side and this right side.
fn model_of_sides<F: Field>(f: &F, sides: &Sides<Coordinates>) -> Result<Model<F::Elem>> {
    let sides = sides
        .each_ref()
        .map(|side| side.iter().map(|(&powers, c)| (powers, f.element(c))).collect());
    match Recognised::of(f, &sides, |a| f.inverse(a))? {
        Recognised::Cubic(model) => Ok(model),
        // ax² + y² = c² + dx²y² = c²(1 + (d/c²)x²y²), and (0, c) is the neutral element.
        Recognised::Edwards { a, c_squared, d } => match smaller_root(f, &c_squared) {
            Some(c) => Ok(Model::Edwards { a, c, d: f.div(&d, &c_squared) }),
            None => refuse!(
                Unsupported,
                "an Edwards curve needs a point (0, c), and this has none: check its constant term"
            ),
        },
    }
}

/// Of the two square roots, the one whose coordinates make the smaller number in base p. So the root of 1 is 1, and
/// the result does not depend on the random numbers. `None` if the element is no square.
fn smaller_root<F: Field>(f: &F, square: &F::Elem) -> Option<F::Elem> {
    let root = f.square_root(square, &mut Rng::with_seed(0))?;
    let other_root = f.neg(&root);
    let as_number = |c: &F::Elem| packed(&f.coordinates(c), &f.size().p);
    Some(if as_number(&root) <= as_number(&other_root) { root } else { other_root })
}

/// The value of a quotient of polynomials, where the field's letters have these values.
fn quotient_at<F: Field>(f: &F, value: &Rational, letters: &[Coordinates]) -> Result<Coordinates> {
    let letters: Vec<F::Elem> = letters.iter().map(|letter| f.element(letter)).collect();
    let top = polynomial_at(f, &value.top, &letters);
    let Some(bottom) = &value.bottom else { return Ok(f.coordinates(&top)) };
    let bottom = polynomial_at(f, bottom, &letters);
    if f.is_zero(&bottom) {
        return Err(InputError::undefined(
            "its denominator is divisible by p, so it is zero in this field",
        ));
    }
    Ok(f.coordinates(&f.div(&top, &bottom)))
}

/// The value of a polynomial, where the field's letters have these values.
fn polynomial_at<F: Field>(f: &F, terms: &Terms, letters: &[F::Elem]) -> F::Elem {
    let size = f.size();
    // If the field has one letter z and degree n, the coefficients of 1, z, …, z^(n−1) are coordinates already. They
    // are gathered in `low_terms` with no arithmetic, and all other terms are added up in `other_terms`. (With one
    // letter, no two monomials have the same exponent of z.) In any other field `low_terms` is empty.
    let low_powers = if letters.len() == 1 { size.degree } else { 0 };
    let mut low_terms = vec![BigUint::ZERO; low_powers];
    let mut other_terms = f.zero();
    for (monomial, c) in terms {
        let c = residue(c, &size.p);
        if let Some(coordinate) = low_terms.get_mut(monomial[Z] as usize) {
            *coordinate = c;
            continue;
        }
        let mut term = f.element(&[c]);
        for (i, letter) in letters.iter().enumerate() {
            let exponent = monomial[place_of_letter(i)];
            term = f.mul(&term, &f.pow_word(letter, exponent.into()));
        }
        other_terms = f.add(&other_terms, &term);
    }
    f.add(&other_terms, &f.element(&low_terms))
}
