//! The value of a formula: a quotient of two polynomials with integer coefficients, in a few letters.
//!
//! A letter is known only by its *place* in a [`Monomial`], which is an array of exponents. So 3z²x is the
//! coefficient 3 at the monomial that has 2 at the place [`Z`], 1 at the place [`X`], and 0 elsewhere.
//!
//! The *field's letters* are the generators of the finite field that the value is meant for. F_p has none, and an
//! extension such as `F_7[z]/(z² + 1)` has one. A *tower* of extensions, each over the one before, has one for each step.

use crate::input::error::{ErrorKind, InputError, Result};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// The most bits of a coefficient.
pub(super) const MAX_VALUE_BITS: u64 = 1 << 16;
/// The highest exponent of a letter.
pub(super) const MAX_DEGREE: u32 = 1 << 16;
/// The most terms of a polynomial.
pub(super) const MAX_TERMS: usize = 1 << 17;

pub(super) fn too_large() -> InputError {
    let message =
        format!("it is too large: values inside an expression may have {MAX_VALUE_BITS} bits");
    InputError::new(ErrorKind::TooLarge, message)
}

/// The most letters that a field may have: one generator for each step of a tower.
pub const MOST_LETTERS: usize = 7;

/// There is a place for each letter of the field, for x and y, and one to spare. A search through a family of curves
/// (`--for k`) needs that one, since it reads its k as one more letter of the field to find the degrees in k.
const PLACES: usize = MOST_LETTERS + 3;

/// The places of the field's first letter and of the two coordinates.
pub const Z: usize = 0;
pub const X: usize = 1;
pub const Y: usize = 2;

/// The place of the field's letter number i, counted from 0. The letters 0, 1, 2, … have the places 0, 3, 4, …
pub fn place_of_letter(i: usize) -> usize {
    if i == 0 { Z } else { Y + i }
}

/// The exponent of the letter at each place.
pub type Monomial = [u32; PLACES];

/// The monomial of a constant term.
const ONE: Monomial = [0; PLACES];

/// The field's first letter to this power.
pub fn power_of_z(exponent: u32) -> Monomial {
    std::array::from_fn(|place| if place == Z { exponent } else { 0 })
}

/// A polynomial, by its nonzero coefficients.
pub type Terms = BTreeMap<Monomial, BigInt>;

/// The degree of a polynomial in the letter at this place. It is 0 for the polynomial 0.
pub fn highest_exponent(terms: &Terms, place: usize) -> u32 {
    terms.keys().map(|monomial| monomial[place]).max().unwrap_or(0)
}

/// The quotient top/bottom, which need not be in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational {
    pub top: Terms,
    /// `None` stands for 1.
    pub bottom: Option<Terms>,
}

impl Rational {
    pub fn constant(value: BigInt) -> Self {
        let mut top = Terms::new();
        if !value.is_zero() {
            top.insert(ONE, value);
        }
        Self { top, bottom: None }
    }

    /// The letter at this place.
    pub fn letter(place: usize) -> Self {
        let mut monomial = ONE;
        monomial[place] = 1;
        Self::monomial(monomial)
    }

    /// The polynomial in the first letter whose coefficients are these bits: 0b1011 gives z³ + z + 1.
    pub fn from_bits(bits: &BigUint) -> Self {
        let ones = (0..bits.bits()).filter(|&i| bits.bit(i));
        Self { top: ones.map(|i| (power_of_z(i as u32), BigInt::one())).collect(), bottom: None }
    }

    pub(super) fn monomial(exponents: Monomial) -> Self {
        Self { top: [(exponents, BigInt::one())].into(), bottom: None }
    }

    pub fn negated(mut self) -> Self {
        self.top.values_mut().for_each(|c| *c = -std::mem::take(c));
        self
    }

    pub(super) fn reciprocal(self) -> Result<Self> {
        if self.top.is_empty() {
            return Err(InputError::undefined("it divides by zero"));
        }
        let top = self.bottom.unwrap_or_else(|| Self::monomial(ONE).top);
        Ok(Self { top, bottom: Some(self.top) })
    }

    /// The numerator and the denominator as integers. They need not be in lowest terms, and either may be negative.
    /// `None` if the value has a letter, or divides by zero.
    pub fn fraction(&self) -> Option<(BigInt, BigInt)> {
        let top = constant_value(&self.top)?;
        let bottom = self.bottom.as_ref().map_or(Some(BigInt::one()), constant_value)?;
        (!bottom.is_zero()).then_some((top, bottom))
    }

    /// Whether the denominator is the polynomial 0. Only [`Self::with_letter_moved`] can make it so.
    pub fn divides_by_zero(&self) -> bool {
        self.bottom.as_ref().is_some_and(Terms::is_empty)
    }

    /// The terms of the numerator, and then the terms of the denominator.
    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &BigInt)> {
        self.top.iter().chain(self.bottom.iter().flatten())
    }

    /// Whether it has no letters.
    pub fn is_constant(&self) -> bool {
        self.terms().all(|(monomial, _)| *monomial == ONE)
    }

    /// The highest exponent of the letter at this place, in the numerator or the denominator.
    pub fn degree_in(&self, place: usize) -> u32 {
        self.terms().map(|(monomial, _)| monomial[place]).max().unwrap_or(0)
    }

    /// The value, with the letter at the place `from` replaced by the letter at the place `to`.
    ///
    /// Terms may cancel if it has both letters: 1/(z − x) becomes 1/(z − z), which [divides by zero](Self::divides_by_zero).
    pub fn with_letter_moved(self, from: usize, to: usize) -> Self {
        let moved = |terms: Terms| {
            let mut sum = Terms::new();
            for (mut monomial, c) in terms {
                monomial[to] += std::mem::take(&mut monomial[from]);
                *sum.entry(monomial).or_default() += c;
            }
            sum.retain(|_, c| !c.is_zero());
            sum
        };
        Self { top: moved(self.top), bottom: self.bottom.map(moved) }
    }

    /// Cancels the greatest whole number that divides all the coefficients. That gives lowest terms only for a
    /// value with no letters: 2z/4z becomes z/2z.
    pub fn without_common_integer(mut self) -> Self {
        if let Some(bottom) = &mut self.bottom {
            let coefficients = self.top.values().chain(bottom.values());
            let common = coefficients.fold(BigInt::ZERO, |common, c| common.gcd(c));
            self.top.values_mut().chain(bottom.values_mut()).for_each(|c| *c /= &common);
        }
        self
    }

    /// The value, if it is a whole number, as 6/3 is. Letters are not cancelled, so z/z gives `None`.
    pub fn integer(&self) -> Option<BigInt> {
        if self.bottom.is_none() {
            return constant_value(&self.top);
        }
        let (top, bottom) = self.fraction()?;
        let (quotient, remainder) = top.div_rem(&bottom);
        remainder.is_zero().then_some(quotient)
    }
}

/// The value of a polynomial, if it has no letters.
fn constant_value(terms: &Terms) -> Option<BigInt> {
    let is_constant = terms.keys().all(|&monomial| monomial == ONE);
    is_constant.then(|| terms.get(&ONE).cloned().unwrap_or_default())
}
