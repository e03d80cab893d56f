//! The numbers of a script, and their arithmetic, within a budget.
//!
//! A value with a letter in it is kept as a formula, which is worked out when the curve is built.

use super::tower::Field;
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{Calculator, Rational, is_word_character};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::sync::Arc;

/// In a formula, this stands before a letter that is no generator of a field.
pub(super) const FREE: char = '?';

#[derive(Clone)]
pub(super) struct Number {
    pub amount: Amount,
    /// The field that it lies in. An exact amount is then reduced.
    pub field: Option<Arc<Field>>,
    /// As it was written, if it is a literal. Over a binary field, 0x1b is not 27.
    pub spelling: Option<Arc<str>>,
    pub wrap: Option<Wrap>,
}

#[derive(Clone)]
pub(super) enum Amount {
    Exact(Rational),
    /// With how tightly its last operator binds.
    Formula(String, Binding),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// It comes from pow(x, k, modulus), which Python takes for an integer and Sage for a residue.
#[derive(Clone)]
pub(super) struct Wrap {
    pub modulus: BigInt,
    /// The two now agree only modulo that.
    pub has_wrapped: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Quotient,
    Remainder,
    ShiftLeft,
    ShiftRight,
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        Self::new(Amount::Exact(Rational::constant(integer)), None)
    }
}

impl Number {
    pub fn new(amount: Amount, field: Option<Arc<Field>>) -> Self {
        Self { amount, field, spelling: None, wrap: None }
    }

    pub fn free_letter(name: &str, field: Option<Arc<Field>>) -> Self {
        Self::new(Amount::Formula(format!("{FREE}{name}"), Binding::Atom), field)
    }

    fn exact(&self) -> Option<&Rational> {
        if let Amount::Exact(value) = &self.amount { Some(value) } else { None }
    }

    fn has_wrapped(&self) -> bool {
        self.wrap.as_ref().is_some_and(|wrap| wrap.has_wrapped)
    }

    /// The whole number that it is, or that stands for it in its field.
    pub fn lifted(&self) -> Option<BigInt> {
        self.exact().filter(|_| !self.has_wrapped())?.integer()
    }

    /// If it is a whole number, and no element of a field.
    pub fn integer(&self) -> Option<BigInt> {
        self.lifted().filter(|_| self.field.is_none())
    }

    /// The letters in it that are no generators.
    pub fn free_letters(&self) -> impl Iterator<Item = &str> {
        let text = if let Amount::Formula(text, _) = &self.amount { &**text } else { "" };
        text.split(FREE).skip(1).filter_map(|rest| rest.split(|c| !is_word_character(c)).next())
    }

    /// The same, with this text for each free letter.
    pub fn renamed(text: &str, letter: &str) -> String {
        let mut pieces = text.split(FREE);
        let first = pieces.next().unwrap_or_default().to_string();
        pieces
            .fold(first, |text, piece| text + letter + piece.trim_start_matches(is_word_character))
    }
}

pub(super) struct Arithmetic {
    pub calculator: Calculator,
    /// Bare digits would be read back as hex.
    pub hex: bool,
}

fn not_understood<T>() -> Result<T> {
    refuse!(Unsupported, "this operation is not understood for such values")
}

impl Arithmetic {
    /// As text that is read back as the same value, in parentheses unless it binds so tightly.
    pub fn write(&mut self, number: &Number, binding: Binding) -> Result<String> {
        let (text, own) = match &number.amount {
            _ if number.has_wrapped() => return Err(wrapped()),
            Amount::Formula(text, own) => (text.clone(), *own),
            Amount::Exact(value) => {
                let (top, bottom) = value.fraction();
                self.calculator.spend(&top, &top)?;
                let digits = |n: &BigInt| if self.hex { format!("{n:#x}") } else { n.to_string() };
                let text = number.spelling.as_deref().map_or_else(|| digits(&top), Into::into);
                match bottom.is_one() || number.spelling.is_some() {
                    true if text.chars().all(is_word_character) => (text, Binding::Atom),
                    true => (text, Binding::Sum),
                    false => (format!("{text}/({})", digits(&bottom)), Binding::Sum),
                }
            }
        };
        self.calculator.spend_on_bytes(text.len())?;
        Ok(if own < binding { format!("({text})") } else { text })
    }

    /// The number as an element of the field.
    pub fn coerce(&mut self, number: &Number, field: &Arc<Field>) -> Result<Number> {
        if number.wrap.as_ref().is_some_and(|wrap| wrap.has_wrapped && wrap.modulus != field.p) {
            return Err(wrapped());
        }
        let fits =
            |own: &Field| own.p == field.p && (number.exact().is_some() || field.contains(own));
        if !number.field.as_deref().is_none_or(fits) {
            return refuse!(Conflict, "it mixes the elements of two fields");
        }
        let Some(value) = number.exact() else {
            return Ok(Number::new(number.amount.clone(), Some(field.clone())));
        };
        let (top, bottom) = value.fraction();
        self.calculator.spend(&top, &field.p)?;
        let residue = (top * self.inverse(&bottom, &field.p)?).mod_floor(&field.p);
        Ok(Number { field: Some(field.clone()), ..residue.into() })
    }

    fn inverse(&mut self, value: &BigInt, modulus: &BigInt) -> Result<BigInt> {
        if value.is_one() {
            return Ok(value.clone());
        }
        self.calculator.spend_on_power(modulus.bits(), value.bits().max(modulus.bits()) / 4)?;
        value.modinv(modulus).ok_or_else(|| InputError::undefined("it divides by zero"))
    }

    pub fn power_modulo(
        &mut self,
        base: &BigInt,
        exponent: &BigInt,
        modulus: &BigInt,
    ) -> Result<BigInt> {
        if !modulus.is_positive() {
            return not_understood();
        }
        let base = if exponent.is_negative() { self.inverse(base, modulus)? } else { base.clone() };
        self.calculator.spend_on_power(exponent.bits(), modulus.bits())?;
        Ok(base.mod_floor(modulus).modpow(&exponent.abs(), modulus))
    }

    pub fn apply(&mut self, operator: Operator, left: &Number, right: &Number) -> Result<Number> {
        use Operator::*;
        let field = match (&left.field, &right.field) {
            (Some(one), Some(other)) if other.contains(one) => Some(other.clone()),
            (one, other) => one.clone().or(other.clone()),
        };
        let mut result = match (operator, &field) {
            (Quotient | Remainder | ShiftLeft | ShiftRight, _) => {
                return self.on_integers(operator, left, right);
            }
            (Power, _) => self.power(left, &right.integer().map_or_else(not_understood, Ok)?)?,
            (_, Some(field)) => {
                let (left, right) = (self.coerce(left, field)?, self.coerce(right, field)?);
                let result = self.combine(operator, &left, &right)?;
                return self.coerce(&result, field);
            }
            (_, None) => self.combine(operator, left, right)?,
        };
        let wraps: Vec<&Wrap> = [&left.wrap, &right.wrap].into_iter().flatten().collect();
        if let Some(Wrap { modulus, .. }) = wraps.first() {
            if wraps.iter().any(|wrap| wrap.modulus != *modulus) {
                return Err(wrapped());
            }
            let is_reduced = result.lifted().is_some_and(|n| !n.is_negative() && n < *modulus);
            let has_wrapped = !is_reduced || wraps.iter().any(|wrap| wrap.has_wrapped);
            result.wrap = Some(Wrap { modulus: modulus.clone(), has_wrapped });
        }
        Ok(result)
    }

    /// One of + − × /, with no regard to fields.
    fn combine(&mut self, operator: Operator, left: &Number, right: &Number) -> Result<Number> {
        let (Some(a), Some(b)) = (left.exact(), right.exact()) else {
            let (sign, own, of_right) = match operator {
                Operator::Add => ('+', Binding::Sum, Binding::Product),
                Operator::Subtract => ('-', Binding::Sum, Binding::Product),
                Operator::Multiply => ('*', Binding::Product, Binding::Power),
                _ => ('/', Binding::Product, Binding::Power),
            };
            let text = format!("{}{sign}{}", self.write(left, own)?, self.write(right, of_right)?);
            return Ok(Number::new(Amount::Formula(text, own), None));
        };
        let value = match operator {
            Operator::Add => self.calculator.add(a.clone(), b.clone())?,
            Operator::Subtract => self.calculator.add(a.clone(), b.clone().negated())?,
            Operator::Multiply => self.calculator.mul(a, b)?,
            _ => self.calculator.mul(a, &Calculator::reciprocal(b.clone())?)?,
        };
        self.exact(value)
    }

    /// Pays for keeping it.
    fn exact(&mut self, value: Rational) -> Result<Number> {
        let (top, bottom) = value.fraction();
        self.calculator.spend_on_bytes(((top.bits() + bottom.bits()) / 8) as usize)?;
        self.calculator.spend(&top, &bottom)?;
        let value = value.integer().map_or(value, Rational::constant);
        Ok(Number::new(Amount::Exact(value), None))
    }

    fn power(&mut self, base: &Number, exponent: &BigInt) -> Result<Number> {
        let amount = match (base.exact(), &base.field) {
            (Some(value), None) => {
                let power =
                    self.calculator.pow(value.clone(), &Rational::constant(exponent.clone()))?;
                return self.exact(power);
            }
            (Some(value), Some(field)) => {
                let power = self.power_modulo(&value.fraction().0, exponent, &field.p)?;
                Amount::Exact(Rational::constant(power))
            }
            (None, _) => {
                let text = format!("{}^{exponent}", self.write(base, Binding::Atom)?);
                Amount::Formula(text, Binding::Power)
            }
        };
        Ok(Number::new(amount, base.field.clone()))
    }

    /// The languages agree on these where the right side is positive.
    fn on_integers(&mut self, operator: Operator, left: &Number, right: &Number) -> Result<Number> {
        let Some(b) = right.integer().filter(|b| !b.is_negative()) else { return not_understood() };
        let undoes_wrap = left.wrap.as_ref().is_some_and(|wrap| wrap.modulus == b);
        if operator == Operator::Remainder && !b.is_zero() && left.field.is_none() {
            let exact = left.exact().filter(|_| left.wrap.is_none() || undoes_wrap);
            let (top, bottom) = exact.map_or_else(not_understood, Ok)?.fraction();
            self.calculator.spend(&top, &b)?;
            let value = (top * self.inverse(&bottom, &b)?).mod_floor(&b);
            return Ok(Number {
                wrap: undoes_wrap.then_some(Wrap { modulus: b, has_wrapped: false }),
                ..value.into()
            });
        }
        let Some(a) = left.integer().filter(|_| left.wrap.is_none() && right.wrap.is_none()) else {
            return not_understood();
        };
        let scale = match operator {
            Operator::ShiftLeft | Operator::ShiftRight => {
                self.power(&BigInt::from(2).into(), &b)?
            }
            _ => b.into(),
        };
        match scale.integer() {
            _ if operator == Operator::ShiftLeft => self.combine(Operator::Multiply, left, &scale),
            // PARI shifts towards zero.
            _ if operator == Operator::ShiftRight && a.is_negative() => not_understood(),
            Some(divisor) if !divisor.is_zero() => {
                self.calculator.spend(&a, &divisor)?;
                self.exact(Rational::constant(a.div_floor(&divisor)))
            }
            _ => Err(InputError::undefined("it divides by zero")),
        }
    }

    /// The sum of these coefficients times the powers of a letter, the constant one first.
    pub fn polynomial(&mut self, coefficients: &[Number], letter: &Number) -> Result<Number> {
        let mut terms = vec!["0".to_string()];
        let name = self.write(letter, Binding::Atom)?;
        for (k, c) in coefficients.iter().enumerate() {
            let c = letter.field.as_ref().map_or(Ok(c.clone()), |field| self.coerce(c, field))?;
            if !c.lifted().is_some_and(|c| c.is_zero()) {
                terms.push(format!("{}*{name}^{k}", self.write(&c, Binding::Product)?));
            }
        }
        Ok(Number::new(Amount::Formula(terms.join("+"), Binding::Sum), letter.field.clone()))
    }
}

fn wrapped() -> InputError {
    let message = "Sage goes on reducing after pow(x, k, m), and Python does not";
    InputError::new(ErrorKind::Ambiguous, message)
}
