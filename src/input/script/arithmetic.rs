//! Arithmetic on the numbers of a script, as each language has it.
//!
//! The interpreter's calculator does the exact arithmetic, and charges it to the script's budget of work. This file
//! adds what depends on the language and on the [`Sort`] of each operand, which is its type there: `1/2` is a
//! fraction in Sage and a float in Python, and `F(1)/2` is an element of the field F. An operation that we do not
//! *follow*, that is, whose result we do not work out, gives an error.
//!
//! A number may be a polynomial. Its *letter* is the name of its variable, such as `x` in `x^2 + 1`. A name that the
//! script has not assigned is read as a letter too. A number has room for only one letter.
//!
//! | Sort | Type in the script |
//! | --- | --- |
//! | `Native` | Python's `int` |
//! | `Integer`, `Fraction` | an integer or a rational number of Sage, GP or Magma |
//! | `Float` | a float |
//! | `Element(F)` | an element of the finite field F, or a polynomial over F |
//! | `MaybeReduced(m)` | the result of Sage's `pow(a, b, m)`: an integer or a residue mod m, by Sage's version |
//!
//! An error made by [`InputError::undefined`] says that the script itself would fail, or cannot be in this language.

use super::Interpreter;
use super::fields::Field;
use super::numbers::{Number, POW_MAY_REDUCE, Sort, reduced};
use crate::input::error::{InputError, Result, refuse};
use crate::input::number::Rational;
use crate::input::syntax::Language;
use crate::input::syntax::tree::Operator;
use num_bigint::BigInt;
use num_traits::Signed;
use std::sync::Arc;

impl Interpreter<'_> {
    /// `left operator right`, as the script's language works it out.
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

        // If an operand lies in a finite field, so does the result. Of two fields, it takes the larger. If neither
        // contains the other, `in_field` fails below.
        let field = match (left.field(), right.field()) {
            (Some(one), Some(other)) => Some(if other.contains(one) { other } else { one }),
            (one, other) => one.or(other),
        };
        if let Some(field) = field {
            if !matches!(operator, Add | Subtract | Multiply | Divide) {
                return refuse!(
                    Unsupported,
                    "this operation on an element of a field is not followed"
                );
            }
            let left = left.in_field(field)?.rational();
            let right = right.in_field(field)?.rational();
            return reduced(self.calculator.apply(operator, left, right)?, field, letter);
        }

        // In Sage and GP, `1/2 % 7` is the inverse of 2 mod 7, which is 4.
        if operator == Remainder
            && matches!(self.setting.language, Language::Sage | Language::Gp)
            && matches!(left.sort, Sort::Fraction)
            && left.integer().is_none()
            && let Some(modulus) = right.integer()
        {
            return fraction_modulo(left, modulus);
        }

        let sort = self.sort_of_result(operator, left, right)?;
        let value = self.calculator.apply(operator, left.rational(), right.rational())?;
        if value.bottom.is_some() {
            // The value has a denominator, so `Number::new` will cancel the gcd of its coefficients. That is charged as
            // this many products: `spend_on_power(n, bits)` pays for n products of numbers with so many bits.
            const PRODUCTS_PER_GCD: u64 = 64;
            let bits = value.terms().map(|(_, c)| c.bits()).max().unwrap_or(0);
            self.calculator.spend_on_power(PRODUCTS_PER_GCD, bits)?;
        }
        Ok(Number::new(value, sort, letter))
    }

    /// Refuses an operation whose result would be in doubt, or would not be what the writer meant.
    fn check_operands(&self, operator: Operator, left: &Number, right: &Number) -> Result<()> {
        let language = self.setting.language;
        let is_natural = |number: &Number| number.integer().is_some_and(|n| !n.is_negative());
        match operator {
            // The user has not named the language, and Python is one of those that we try. `2^255` is surely meant as
            // a power, which it is not in Python. This error counts against the guess.
            Operator::Xor { looks_like_power: true } if self.setting.is_guess => {
                Err(InputError::undefined("in Python ^ is exclusive or"))
            }
            Operator::Xor { .. } if left.integer().is_none() || right.integer().is_none() => {
                Err(InputError::undefined("in Python ^ is exclusive or, and ** is a power"))
            }
            // GP rounds `-5 >> 1` towards zero, and the calculator rounds it down.
            Operator::ShiftLeft | Operator::ShiftRight
                if !is_natural(right) || (language == Language::Gp && !is_natural(left)) =>
            {
                refuse!(
                    Unsupported,
                    "a shift is followed only for whole numbers that are not negative"
                )
            }
            // `Language::List` is a plain list of assignments, whose numbers --hex makes hexadecimal. The exponent
            // of `2^10` could then be ten or sixteen. A power of a letter, such as `x^3`, is let through.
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

    /// The sort of the result, for two operands that lie in no finite field.
    fn sort_of_result(&self, operator: Operator, left: &Number, right: &Number) -> Result<Sort> {
        use Operator::*;
        let has_negative_exponent =
            operator == Power && right.integer().is_some_and(|n| n.is_negative());
        let divides = operator == Divide || has_negative_exponent;
        let has_fraction =
            matches!(left.sort, Sort::Fraction) || matches!(right.sort, Sort::Fraction);
        let sort_in_python = if divides { Sort::Float } else { Sort::Native };
        match (&left.sort, &right.sort) {
            (Sort::Float, _) | (_, Sort::Float) => {
                refuse!(Unsupported, "arithmetic on floats is not followed")
            }
            (Sort::MaybeReduced(_), _) | (_, Sort::MaybeReduced(_)) if divides => {
                refuse!(Ambiguous, "{POW_MAY_REDUCE}")
            }
            (Sort::MaybeReduced(_), _) | (_, Sort::MaybeReduced(_)) => {
                sort_after_pow(operator, left, right)
            }
            (Sort::Native, Sort::Native) => Ok(sort_in_python),
            // A power or a shift keeps the type of Python's `int` on its left.
            (Sort::Native, Sort::Integer) if matches!(operator, Power | ShiftLeft | ShiftRight) => {
                Ok(sort_in_python)
            }
            // In Sage, `(6/2) // 2` is 3/2 and not 1.
            _ if has_fraction
                && matches!(operator, FloorDivide | ShiftRight)
                && self.setting.language != Language::Gp =>
            {
                refuse!(Unsupported, "the rounded quotient of a fraction is not followed")
            }
            // `%` gives an integer, even where an operand has the type of a fraction.
            _ if divides || (has_fraction && operator != Remainder) => Ok(Sort::Fraction),
            _ => Ok(Sort::Integer),
        }
    }

    /// base^exponent, for a base whose coefficients lie in `field`.
    fn power_in_field(
        &mut self,
        base: &Number,
        exponent: &Number,
        field: &Arc<Field>,
    ) -> Result<Number> {
        let Some(exponent) = exponent.integer() else {
            return refuse!(Unsupported, "an exponent must be a whole number");
        };
        // `lifted` gives the residue of an element of F_p. Its power is reduced at each step, so the exponent may be
        // huge, as in `F(3)^(p - 2)`. Any other base is a polynomial, whose power is expanded first and reduced after.
        if let Some(base) = base.lifted() {
            let power = self.power_modulo(&base, &exponent, &field.p)?;
            return Ok(Number::whole(power, Sort::Element(field.clone())));
        }
        let exponent = Rational::constant(exponent);
        let power = self.calculator.apply(Operator::Power, base.rational(), exponent)?;
        reduced(power, field, base.letter.clone())
    }

    /// base^exponent mod `modulus`. A negative exponent gives a power of the inverse.
    pub(super) fn power_modulo(
        &mut self,
        base: &BigInt,
        exponent: &BigInt,
        modulus: &BigInt,
    ) -> Result<BigInt> {
        /// The price is one product for each bit of the exponent, and this many more to cover an inverse.
        const EXTRA_PRODUCTS: u64 = 64;
        if !modulus.is_positive() {
            return refuse!(Unsupported, "the modulus of a power must be positive");
        }
        let bits = modulus.bits().max(base.bits());
        self.calculator.spend_on_power(exponent.bits() + EXTRA_PRODUCTS, bits)?;
        let base = if exponent.is_negative() { base.modinv(modulus) } else { Some(base.clone()) };
        let base = base.ok_or_else(|| InputError::undefined("it divides by zero"))?;
        Ok(base.modpow(&exponent.abs(), modulus))
    }

    /// c₀ + c₁·t + c₂·t² + …, for these coefficients. t is the variable of a polynomial, or the generator of a field.
    pub(super) fn polynomial(&mut self, coefficients: &[Number], t: &Number) -> Result<Number> {
        let mut sum = Rational::constant(BigInt::ZERO);
        for (exponent, coefficient) in coefficients.iter().enumerate() {
            let exponent = Number::whole(exponent.into(), Sort::Integer);
            let power = self.apply(Operator::Power, t, &exponent)?;
            let term = self.apply(Operator::Multiply, coefficient, &power)?;
            // The coefficient lies in a finite field and t does not, as in `QQ['x']([F(1), F(2)])`.
            if term.field().is_some() != t.field().is_some() {
                return refuse!(Unsupported, "its coefficients do not lie in its ring");
            }
            sum = self.calculator.apply(Operator::Add, sum, term.rational())?;
        }
        Ok(Number::new(sum, t.sort.clone(), t.letter.clone()))
    }
}

/// The integer from 0 to modulus − 1 that is congruent to the fraction.
fn fraction_modulo(fraction: &Number, modulus: BigInt) -> Result<Number> {
    // `Field::residues` is Z/modulus, and does not need a prime.
    let ring = Arc::new(Field::residues(modulus)?);
    match fraction.in_field(&ring)?.lifted() {
        Some(residue) => Ok(Number::whole(residue, Sort::Integer)),
        // The fraction has a letter in it, as `x/2` has.
        None => refuse!(Unsupported, "it is no number"),
    }
}

/// The sort of the result of an operation that does not divide, where an operand comes from Sage's `pow(a, b, m)`.
/// That operand is an integer in some versions of Sage, and a residue mod m in others. We follow only the operations
/// whose two possible results are still congruent mod m.
fn sort_after_pow(operator: Operator, left: &Number, right: &Number) -> Result<Sort> {
    use Sort::{Integer, MaybeReduced, Native};
    let is_ring_operation =
        matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply);
    let modulus = match (&left.sort, &right.sort) {
        (MaybeReduced(m), MaybeReduced(n)) if is_ring_operation && m == n => m,
        (MaybeReduced(m), Native | Integer) | (Native | Integer, MaybeReduced(m))
            if is_ring_operation =>
        {
            m
        }
        // `pow(a, b, m) % m`, with the same m.
        (MaybeReduced(m), _)
            if operator == Operator::Remainder && right.integer().as_ref() == Some(m) =>
        {
            m
        }
        // The exponent must be the same integer in every version.
        (MaybeReduced(m), _) if operator == Operator::Power && right.integer().is_some() => m,
        _ => return refuse!(Ambiguous, "{POW_MAY_REDUCE}"),
    };
    Ok(MaybeReduced(modulus.clone()))
}
