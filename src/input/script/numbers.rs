//! The numbers of a script: integers, fractions, elements of finite fields, and polynomials over any of those.
//!
//! Each is stored as a quotient of two polynomials with integer coefficients, in two kinds of variable:
//!
//! - The *generators* of its field, such as `z` after `F.<z> = GF(49)`. Coefficients are reduced mod p, but the
//!   powers of a generator are not reduced by the field's modulus.
//! - At most one *letter*, which is the variable of a polynomial, such as `x` in `x^2 + 1`. A name that the script
//!   has never assigned is read as a letter too.
//!
//! The quotient is a [`Rational`], with the numerator `top` and the denominator `bottom`, where `None` stands for 1.
//! Each of those is a [`Terms`]: a map from a [`Monomial`], which is an array of exponents, to its nonzero coefficient.
//!
//! Each number also has a [`Sort`], which is its type in the script's language.
//!
//! An error made by [`InputError::undefined`] says that the script itself would fail here if it were run. The errors
//! that `refuse!` makes do not claim that.

use super::fields::Field;
use super::value::shown;
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{Monomial, Rational, Terms, X};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::sync::Arc;

/// A float surely holds a whole number exactly if it has fewer bits than this.
const EXACT_FLOAT_BITS: u64 = 50;

/// Why the value of a [`Sort::MaybeReduced`] is in doubt.
pub(super) const POW_MAY_REDUCE: &str =
    "in some versions of Sage the result of pow goes on reducing by its modulus";

/// An exact value, with the type that the script's language gives it.
#[derive(Clone)]
pub(super) struct Number {
    amount: Amount,
    pub sort: Sort,
    /// The name of the letter, if the value has one. In each [`Monomial`], the letter's exponent is at the index
    /// [`X`].
    pub letter: Option<Arc<str>>,
    /// The text that the number was written as, for a literal in hex or binary, and for a value in a plain list of
    /// assignments. A result of arithmetic has none. If the number becomes a parameter of a curve by an assignment
    /// such as `a = 0x1b`, this text is read again once the field is known: over F_p it means 27, but over a field of
    /// 2^n elements its bits 11011 mean z⁴ + z³ + z + 1.
    pub written: Option<Arc<str>>,
}

#[derive(Clone)]
enum Amount {
    /// Nearly every number is whole, and takes much less room in this form than as a [`Rational`].
    Whole(BigInt),
    /// A fraction, or a value with a generator or a letter in it.
    Other(Rational),
}

/// The type that the script's language gives a number, as far as the type changes the result of an operation.
#[derive(Clone)]
pub(super) enum Sort {
    /// Python's `int`. The quotient of two is a float.
    Native,
    /// A float, such as `1e9` or Python's `1/2`. We store the exact value, which the real float may have rounded.
    Float,
    /// An integer of Sage, GP or Magma. The quotient of two is a fraction.
    Integer,
    /// A rational number. Its value may be whole, as that of `6/2` is, and Sage's `//` still does not round it.
    Fraction,
    /// The result of Sage's `pow(a, b, m)`, with m. Some versions give an integer, and others a residue mod m. So
    /// `pow(2, 2, 5) + 3` is either 7 or 2. We store the value that the integer would have.
    MaybeReduced(BigInt),
    /// An element of this field, or a polynomial over it.
    Element(Arc<Field>),
}

impl Number {
    pub fn whole(value: BigInt, sort: Sort) -> Self {
        Self { amount: Amount::Whole(value), sort, letter: None, written: None }
    }

    /// The number with this value. A whole number that divides all coefficients is cancelled, but a common polynomial
    /// factor is not: 2/4 becomes 1/2, and 2z/4z becomes z/2z. The name `letter` is dropped if the value does not use
    /// it, as `x - x` does not.
    pub fn new(value: Rational, sort: Sort, letter: Option<Arc<str>>) -> Self {
        let letter = letter.filter(|_| value.degree_in(X) > 0);
        let amount = value
            .integer()
            .map_or_else(|| Amount::Other(value.without_common_integer()), Amount::Whole);
        Self { amount, sort, letter, written: None }
    }

    /// The variable `name` of the polynomials over this field, or over Q if there is no field.
    pub fn letter(name: &str, field: Option<&Arc<Field>>) -> Self {
        let sort = field.cloned().map_or(Sort::Integer, Sort::Element);
        Self::new(Rational::letter(X), sort, Some(name.into()))
    }

    /// The same number, with a record of how the script wrote it.
    pub fn written_as(self, text: &str) -> Self {
        Self { written: Some(text.into()), ..self }
    }

    /// The value, as a quotient of polynomials.
    pub fn rational(&self) -> Rational {
        match &self.amount {
            Amount::Whole(value) => Rational::constant(value.clone()),
            Amount::Other(value) => value.clone(),
        }
    }

    /// The finite field that the number lies in, or that its coefficients lie in.
    pub fn field(&self) -> Option<&Arc<Field>> {
        if let Sort::Element(field) = &self.sort { Some(field) } else { None }
    }

    /// Whether the number's field is a finite field other than F_p itself.
    pub fn is_in_extension(&self) -> bool {
        self.field().is_some_and(|field| !field.is_prime())
    }

    /// The number as an integer, where an element of F_p gives its residue. `None` if the number is not whole, or if
    /// the script's own system might have another value.
    pub fn lifted(&self) -> Option<BigInt> {
        let Amount::Whole(value) = &self.amount else { return None };
        match &self.sort {
            // So large a float may have been rounded.
            Sort::Float if value.bits() >= EXACT_FLOAT_BITS => None,
            // Outside 0..modulus, the integer and the residue differ, and we do not know which the script has.
            Sort::MaybeReduced(modulus) if value.is_negative() || value >= modulus => None,
            _ => Some(value.clone()),
        }
    }

    /// As [`Self::lifted`], but `None` for every element of a finite field.
    pub fn integer(&self) -> Option<BigInt> {
        self.lifted().filter(|_| self.field().is_none())
    }

    /// Whether a generator of the number's field occurs in it.
    pub fn uses_generator(&self) -> bool {
        let Amount::Other(value) = &self.amount else { return false };
        // Every exponent but the letter's is that of a generator.
        let has_generator = |monomial: &Monomial| monomial.iter().sum::<u32>() > monomial[X];
        value.terms().any(|(monomial, _)| has_generator(monomial))
    }

    /// Checks that the number can be used as an exact value, such as a coefficient. It cannot if it is a float that
    /// is large or not whole, or a result of `pow` whose value depends on the version of Sage.
    pub fn check_exact(&self) -> Result<()> {
        match (&self.sort, &self.amount) {
            // A fraction with a small numerator and denominator, such as Python's `1/2`. The real float, 0.5, is surely
            // not whole either. A finite field does not accept such a float, so the script itself would fail.
            (Sort::Float, Amount::Other(value))
                if value.terms().all(|(_, c)| c.bits() < EXACT_FLOAT_BITS) =>
            {
                Err(InputError::undefined("Python makes a float of a quotient"))
            }
            // A float with a large value, numerator or denominator. Rounding may have changed it, or made it whole. So
            // the script may well run, but we do not know with which value.
            (Sort::Float, _) if self.lifted().is_none() => refuse!(Unsupported, "it is a float"),
            (Sort::MaybeReduced(_), _) if self.lifted().is_none() => {
                refuse!(Ambiguous, "{POW_MAY_REDUCE}")
            }
            _ => Ok(()),
        }
    }

    /// The number as an element of this field, as the script would get it from `F(number)`.
    pub fn in_field(&self, field: &Arc<Field>) -> Result<Self> {
        match &self.sort {
            Sort::Element(own) if !field.contains(own) => {
                return refuse!(Conflict, "it lies in another field");
            }
            // The number is an integer or its residue mod p, and both give the same element of the field.
            Sort::MaybeReduced(modulus) if *modulus == field.p => {}
            _ => self.check_exact()?,
        }
        reduced(self.rational(), field, self.letter.clone())
    }

    /// The error for a curve that uses the letter `name` where it needs a value.
    pub fn unassigned(name: &str) -> InputError {
        InputError::undefined(&format!(
            "the curve needs {}, which has no value: assign it before the curve",
            shown(name)
        ))
        .of_kind(ErrorKind::Missing)
    }
}

/// The value as an element of the field, with its coefficients reduced mod p. `letter` names its letter, if it has one.
///
/// A constant denominator is divided out: mod 7, z/2 becomes 4z. It is an error if that constant has no inverse mod p.
/// A denominator with a generator or a letter in it stays: mod 7, 8/(z + 9) becomes 1/(z + 2).
pub(super) fn reduced(
    value: Rational,
    field: &Arc<Field>,
    letter: Option<Arc<str>>,
) -> Result<Number> {
    let p = &field.p;
    let one = BigInt::from(1);
    // The denominator is reduced first, since that may make it constant: 7z + 2 is 2 mod 7. A multiple by one only
    // reduces. The polynomial is wrapped in a `Rational` of its own just so that `integer` can be called on it.
    let denominator =
        value.bottom.map(|bottom| Rational { top: multiple_modulo(bottom, &one, p), bottom: None });
    // `None` if the reduced denominator still has a generator or a letter in it.
    let constant_denominator = match &denominator {
        Some(denominator) => denominator.integer(),
        None => Some(one.clone()),
    };
    let value = match constant_denominator {
        Some(divisor) => {
            let inverse =
                divisor.modinv(p).ok_or_else(|| InputError::undefined("it divides by zero"))?;
            Rational { top: multiple_modulo(value.top, &inverse, p), bottom: None }
        }
        None => Rational {
            top: multiple_modulo(value.top, &one, p),
            // This unwraps the reduced denominator again.
            bottom: denominator.map(|denominator| denominator.top),
        },
    };
    Ok(Number::new(value, Sort::Element(field.clone()), letter))
}

/// factor · polynomial mod p, without the terms that become zero.
fn multiple_modulo(polynomial: Terms, factor: &BigInt, p: &BigInt) -> Terms {
    let terms = polynomial.into_iter().map(|(monomial, c)| (monomial, (c * factor).mod_floor(p)));
    terms.filter(|(_, c)| !c.is_zero()).collect()
}
