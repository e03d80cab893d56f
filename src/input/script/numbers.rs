//! The numbers of a script, and their arithmetic as each language has it.

use super::Interpreter;
use super::fields::Field;
use super::library::Bound;
use super::value::shown;
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{self, Dialect, Rational, Terms, X};
use crate::input::syntax::Language;
use crate::input::syntax::tree::Operator;
use crate::integer::is_prime;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::sync::Arc;

const POW_MAY_REDUCE: &str =
    "in some versions of Sage the result of pow goes on reducing by its modulus";

/// A quotient of polynomials in the generators of a field, and in at most one other letter.
#[derive(Clone)]
pub(super) struct Number {
    amount: Amount,
    pub sort: Sort,
    /// The name of that other letter, whose place in a monomial is [`X`].
    pub letter: Option<Arc<str>>,
    /// Its text, if a key must keep that: `0x1b` may be a vector of bits.
    pub written: Option<Arc<str>>,
}

#[derive(Clone)]
enum Amount {
    /// Nearly every number is one, and takes much less room so.
    Whole(BigInt),
    Other(Rational),
}

/// The type that its language gives it, as far as that changes a result.
#[derive(Clone)]
pub(super) enum Sort {
    /// Python's `int`. The quotient of two is a float.
    Native,
    Float,
    Integer,
    /// In Sage, `//` does not round such a number, even if it is whole.
    Fraction,
    /// Sage's `pow(a, b, m)`. Some versions give an integer, and others an element that goes on reducing mod m.
    MaybeReduced(BigInt),
    Element(Arc<Field>),
}

impl Number {
    pub fn whole(value: BigInt, sort: Sort) -> Self {
        Self { amount: Amount::Whole(value), sort, letter: None, written: None }
    }

    pub fn new(value: Rational, sort: Sort, letter: Option<Arc<str>>) -> Self {
        let letter = letter.filter(|_| value.degree_in(X) > 0);
        let amount =
            value.integer().map_or_else(|| Amount::Other(value.in_lowest_terms()), Amount::Whole);
        Self { amount, sort, letter, written: None }
    }

    /// The letter of a polynomial over this field, or over Q.
    pub fn letter(name: &str, field: Option<&Arc<Field>>) -> Self {
        let sort = field.cloned().map_or(Sort::Integer, Sort::Element);
        Self::new(Rational::letter(X), sort, Some(name.into()))
    }

    pub fn written_as(self, text: &str) -> Self {
        Self { written: Some(text.into()), ..self }
    }

    pub fn rational(&self) -> Rational {
        match &self.amount {
            Amount::Whole(value) => Rational::constant(value.clone()),
            Amount::Other(value) => value.clone(),
        }
    }

    pub fn field(&self) -> Option<&Arc<Field>> {
        if let Sort::Element(field) = &self.sort { Some(field) } else { None }
    }

    /// The whole number that it is, or that stands for it in its prime field.
    pub fn lifted(&self) -> Option<BigInt> {
        let Amount::Whole(value) = &self.amount else { return None };
        match &self.sort {
            // A double holds so small a whole number exactly.
            Sort::Float if value.bits() >= 50 => None,
            Sort::MaybeReduced(modulus) if value.is_negative() || value >= modulus => None,
            _ => Some(value.clone()),
        }
    }

    /// If it is a whole number, and no element of a field.
    pub fn integer(&self) -> Option<BigInt> {
        self.lifted().filter(|_| self.field().is_none())
    }

    /// Whether it has a generator of its field in it.
    pub fn uses_generator(&self) -> bool {
        let has_generator =
            |(monomial, _): (&number::Monomial, _)| monomial.iter().sum::<u32>() > monomial[X];
        matches!(&self.amount, Amount::Other(value) if value.terms().any(has_generator))
    }

    /// An error if its value depends on rounding, or on the version of Sage.
    pub fn check_exact(&self) -> Result<()> {
        match (&self.sort, &self.amount) {
            // A double keeps the fraction of so small a quotient, and no field takes that.
            (Sort::Float, Amount::Other(value)) if value.terms().all(|(_, c)| c.bits() < 50) => {
                Err(InputError::undefined("Python makes a float of a quotient"))
            }
            (Sort::Float, _) if self.lifted().is_none() => refuse!(Unsupported, "it is a float"),
            (Sort::MaybeReduced(_), _) if self.lifted().is_none() => {
                refuse!(Ambiguous, "{POW_MAY_REDUCE}")
            }
            _ => Ok(()),
        }
    }

    /// The same value in this field.
    pub fn in_field(&self, field: &Arc<Field>) -> Result<Self> {
        match &self.sort {
            Sort::Element(own) if !field.contains(own) => {
                return refuse!(Conflict, "it lies in another field");
            }
            Sort::MaybeReduced(modulus) if *modulus == field.p => {}
            _ => self.check_exact()?,
        }
        reduced(self.rational(), field, self.letter.clone())
    }

    /// The error for a curve or a key that has a letter left in it.
    pub fn unassigned(name: &str) -> InputError {
        InputError::undefined(&format!(
            "the curve needs {}, which has no value: assign it before the curve",
            shown(name)
        ))
        .of_kind(ErrorKind::Missing)
    }
}

/// The value with its coefficients mod p, and no denominator unless that has a letter.
fn reduced(value: Rational, field: &Arc<Field>, letter: Option<Arc<str>>) -> Result<Number> {
    let p = &field.p;
    let scaled = |terms: Terms, factor: &BigInt| -> Terms {
        let residues = terms.into_iter().map(|(monomial, c)| (monomial, (c * factor).mod_floor(p)));
        residues.filter(|(_, c)| !c.is_zero()).collect()
    };
    let one = BigInt::from(1);
    let bottom = value.bottom.map(|bottom| Rational { top: scaled(bottom, &one), bottom: None });
    let value = match bottom.as_ref().map_or(Some(one.clone()), Rational::integer) {
        Some(divisor) => {
            let inverse =
                divisor.modinv(p).ok_or_else(|| InputError::undefined("it divides by zero"))?;
            Rational { top: scaled(value.top, &inverse), bottom: None }
        }
        None => Rational { top: scaled(value.top, &one), bottom: bottom.map(|bottom| bottom.top) },
    };
    Ok(Number::new(value, Sort::Element(field.clone()), letter))
}

impl Interpreter<'_> {
    /// A word that starts with a digit.
    pub(super) fn literal(&mut self, word: &str) -> Result<Number> {
        let language = self.setting.language;
        self.calculator.spend_on_power(1, 4 * word.len() as u64)?;
        if language == Language::List {
            // JavaScript marks a long integer with n.
            let value = number::evaluate(
                word.trim_end_matches('n'),
                Dialect::integers(self.setting.flags.hex),
            )?;
            return Ok(Number::new(value, Sort::Integer, None));
        }
        if let Some(value) = small_power_of_ten(word) {
            return Ok(Number::whole(value.into(), Sort::Float));
        }
        // Sage leaves 5r to Python, and Python 2 marks a long integer with L.
        let digits = word.strip_suffix(['r', 'R', 'L']).unwrap_or(word);
        let is_native = language == Language::Python || digits.len() < word.len();
        let value = integer_in(digits, 0)?;
        let keeps_text =
            digits.starts_with("0x") || digits.starts_with("0X") || digits.starts_with("0b");
        let number = Number::whole(value, if is_native { Sort::Native } else { Sort::Integer });
        Ok(Number { written: keeps_text.then(|| digits.into()), ..number })
    }

    pub(super) fn apply(
        &mut self,
        operator: Operator,
        left: &Number,
        right: &Number,
    ) -> Result<Number> {
        use Operator::*;
        let letter = match (&left.letter, &right.letter) {
            (Some(one), Some(other)) if one != other => {
                return refuse!(Unsupported, "it has two letters with no value");
            }
            (one, other) => one.clone().or(other.clone()),
        };
        self.check_operands(operator, left, right)?;
        if let (Power, Some(field)) = (operator, left.field()) {
            return self.power_in_field(left, right, field);
        }
        let is_in_ring = matches!(operator, Add | Subtract | Multiply | Divide);
        let field = match (left.field(), right.field()) {
            (Some(one), Some(other)) => Some(if other.contains(one) { other } else { one }),
            (one, other) => one.or(other),
        };
        if let Some(field) = field {
            if !is_in_ring {
                return refuse!(
                    Unsupported,
                    "this operation on an element of a field is not followed"
                );
            }
            let left = left.in_field(field)?.rational();
            let right = right.in_field(field)?.rational();
            return reduced(self.calculator.apply(operator, left, right)?, field, letter);
        }
        // Sage and GP take 1/2 % 7 for the inverse of 2 mod 7.
        let inverts =
            matches!(self.setting.language, Language::Sage | Language::Gp) && operator == Remainder;
        let is_proper_fraction = matches!(left.sort, Sort::Fraction) && left.integer().is_none();
        if let Some(modulus) = right.integer().filter(|_| inverts && is_proper_fraction) {
            let residue = left.in_field(&Arc::new(Field::residues(modulus)?))?.lifted();
            return residue.map_or(refuse!(Unsupported, "it is no number"), |residue| {
                Ok(Number::whole(residue, Sort::Integer))
            });
        }
        let sort = self.sort_of_result(operator, left, right)?;
        let value = self.calculator.apply(operator, left.rational(), right.rational())?;
        if value.bottom.is_some() {
            let bits = value.terms().map(|(_, c)| c.bits()).max().unwrap_or(0);
            self.calculator.spend_on_power(64, bits)?;
        }
        Ok(Number::new(value, sort, letter))
    }

    /// Refuses what the languages disagree on.
    fn check_operands(&self, operator: Operator, left: &Number, right: &Number) -> Result<()> {
        let language = self.setting.language;
        let may_be_negative =
            |number: &Number| number.integer().is_none_or(|value| value.is_negative());
        match operator {
            Operator::Xor { looks_like_power: true } if self.setting.is_guess => {
                Err(InputError::undefined("in Python ^ is exclusive or"))
            }
            Operator::Xor { .. } if left.integer().is_none() || right.integer().is_none() => {
                Err(InputError::undefined("in Python ^ is exclusive or, and ** is a power"))
            }
            Operator::ShiftLeft | Operator::ShiftRight
                if may_be_negative(right) || may_be_negative(left) && language == Language::Gp =>
            {
                refuse!(
                    Unsupported,
                    "a shift is followed only for whole numbers that are not negative"
                )
            }
            Operator::Power | Operator::ShiftLeft
                if language == Language::List
                    && self.setting.flags.hex
                    && left.letter.is_none() =>
            {
                refuse!(Ambiguous, "with --hex, the digits in a power of numbers are ambiguous")
            }
            _ => Ok(()),
        }
    }

    /// The sort of the result, for two operands that lie in no field.
    fn sort_of_result(&self, operator: Operator, left: &Number, right: &Number) -> Result<Sort> {
        use Operator::*;
        let is_in_ring = matches!(operator, Add | Subtract | Multiply);
        let divides = operator == Divide
            || operator == Power && right.integer().is_some_and(|n| n.is_negative());
        let is_fraction =
            matches!(left.sort, Sort::Fraction) || matches!(right.sort, Sort::Fraction);
        Ok(match (&left.sort, &right.sort) {
            (Sort::Float, _) | (_, Sort::Float) => {
                return refuse!(Unsupported, "arithmetic on floats is not followed");
            }
            (Sort::MaybeReduced(m), Sort::MaybeReduced(n)) if is_in_ring && m == n => {
                left.sort.clone()
            }
            (wrapped @ Sort::MaybeReduced(_), Sort::Native | Sort::Integer)
            | (Sort::Native | Sort::Integer, wrapped @ Sort::MaybeReduced(_))
                if is_in_ring =>
            {
                wrapped.clone()
            }
            (Sort::MaybeReduced(m), _)
                if operator == Remainder && right.integer().as_ref() == Some(m) =>
            {
                left.sort.clone()
            }
            (Sort::MaybeReduced(_), _) if operator == Power && !divides => left.sort.clone(),
            (Sort::MaybeReduced(_), _) | (_, Sort::MaybeReduced(_)) => {
                return refuse!(Ambiguous, "{POW_MAY_REDUCE}");
            }
            // A power or a shift keeps the type of Python's `int` on its left.
            (Sort::Native, Sort::Integer) if matches!(operator, Power | ShiftLeft | ShiftRight) => {
                if divides {
                    Sort::Float
                } else {
                    Sort::Native
                }
            }
            (Sort::Native, Sort::Native) if divides => Sort::Float,
            (Sort::Native, Sort::Native) => Sort::Native,
            _ if is_fraction
                && matches!(operator, FloorDivide | ShiftRight)
                && self.setting.language != Language::Gp =>
            {
                return refuse!(Unsupported, "the rounded quotient of a fraction is not followed");
            }
            _ if divides || is_fraction && operator != Remainder => Sort::Fraction,
            _ => Sort::Integer,
        })
    }

    fn power_in_field(
        &mut self,
        base: &Number,
        exponent: &Number,
        field: &Arc<Field>,
    ) -> Result<Number> {
        let Some(exponent) = exponent.integer() else {
            return refuse!(Unsupported, "an exponent must be a whole number");
        };
        if let Some(base) = base.lifted() {
            let power = self.power_modulo(&base, &exponent, &field.p)?;
            return Ok(Number::whole(power, Sort::Element(field.clone())));
        }
        let exponent = Rational::constant(exponent);
        let power = self.calculator.apply(Operator::Power, base.rational(), exponent)?;
        reduced(power, field, base.letter.clone())
    }

    pub(super) fn power_modulo(
        &mut self,
        base: &BigInt,
        exponent: &BigInt,
        modulus: &BigInt,
    ) -> Result<BigInt> {
        if !modulus.is_positive() {
            return refuse!(Unsupported, "the modulus of a power must be positive");
        }
        self.calculator.spend_on_power(exponent.bits() + 64, modulus.bits().max(base.bits()))?;
        let base = if exponent.is_negative() { base.modinv(modulus) } else { Some(base.clone()) };
        let base = base.ok_or_else(|| InputError::undefined("it divides by zero"))?;
        Ok(base.modpow(&exponent.abs(), modulus))
    }

    /// The nearest prime, upwards if the step is 1 and downwards if it is −1.
    pub(super) fn nearest_prime(
        &mut self,
        start: BigInt,
        step: i8,
        bound: Bound,
    ) -> Result<Number> {
        // About one number in ten is left by trial division, and one in 0.7·bits is prime.
        let bits = start.bits();
        self.calculator.spend_on_power(bits * (bits / 12 + 1), bits)?;
        let two = BigInt::from(2);
        let mut candidate = if bound == Bound::Exclusive { &start + step } else { start.clone() };
        if step > 0 {
            candidate = candidate.max(two.clone());
        }
        while candidate >= two && !is_prime(candidate.magnitude()) {
            candidate += step;
        }
        if candidate < two {
            return refuse!(Malformed, "there is no prime so small");
        } else if bound == Bound::Either && candidate == start {
            return refuse!(
                Ambiguous,
                "PARI's nextprime gives a prime back, and SymPy's gives the next one"
            );
        }
        Ok(Number::whole(candidate, Sort::Integer))
    }

    /// The value at `letter` of the polynomial that has these coefficients, the constant one first.
    pub(super) fn polynomial(
        &mut self,
        coefficients: &[Number],
        letter: &Number,
    ) -> Result<Number> {
        let mut sum = Rational::constant(BigInt::ZERO);
        for (exponent, coefficient) in coefficients.iter().enumerate() {
            let exponent = Number::whole(exponent.into(), Sort::Integer);
            let power = self.apply(Operator::Power, letter, &exponent)?;
            let term = self.apply(Operator::Multiply, coefficient, &power)?;
            if term.field().is_some() != letter.field().is_some() {
                return refuse!(Unsupported, "its coefficients do not lie in its ring");
            }
            sum = self.calculator.apply(Operator::Add, sum, term.rational())?;
        }
        Ok(Number::new(sum, letter.sort.clone(), letter.letter.clone()))
    }
}

/// The value of a float such as `1e9`.
fn small_power_of_ten(word: &str) -> Option<u64> {
    let (digits, exponent) = word.split_once(['e', 'E'])?;
    digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(exponent.parse().ok()?)?)
}

/// Digits in this base, or with 0 in the base that their prefix says.
pub(super) fn integer_in(text: &str, base: u32) -> Result<BigInt> {
    /// More than any value may have bits.
    const MOST_DIGITS: usize = 1 << 16;
    let unsigned = text.trim().trim_start_matches('-');
    let prefixed = [("0x", 16), ("0X", 16), ("0o", 8), ("0O", 8), ("0b", 2), ("0B", 2)]
        .into_iter()
        .find_map(|(prefix, own)| {
            Some((unsigned.strip_prefix(prefix)?, own)).filter(|_| base == 0 || base == own)
        });
    // To Python 2 and to C, 010 is 8.
    let may_be_octal = unsigned.starts_with('0') && unsigned.trim_start_matches('0').len() > 1;
    if base == 0 && prefixed.is_none() && may_be_octal {
        return refuse!(Ambiguous, "a number that starts with 0 may be octal");
    } else if text.len() > MOST_DIGITS {
        return refuse!(TooLarge, "the number is too large");
    }
    let (digits, radix) = prefixed.unwrap_or((unsigned, if base == 0 { 10 } else { base }));
    let is_plain = (2..=36).contains(&radix) && !digits.starts_with(['+', '-']);
    match is_plain.then(|| BigInt::parse_bytes(digits.as_bytes(), radix)).flatten() {
        Some(value) => Ok(if text.trim().starts_with('-') { -value } else { value }),
        None => refuse!(Unsupported, "{} is not written as an integer", shown(text)),
    }
}
