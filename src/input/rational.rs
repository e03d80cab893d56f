//! The value of an expression: a quotient of integer polynomials in one letter, of bounded size.

use super::InputError;
use super::error::refuse;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

pub(super) const MAX_VALUE_BITS: u64 = 1 << 16;
const MAX_DEGREE: u32 = 1 << 16;

/// The work that one expression may take, in products of words: a fraction of a second.
const BUDGET: u64 = 100_000_000;

/// What a term costs besides the product of its words.
const TERM_COST: u64 = 100;

pub(super) fn too_large() -> InputError {
    InputError(format!(
        "it is too large: values inside an expression may have {MAX_VALUE_BITS} bits"
    ))
}

/// The nonzero coefficients, by exponent.
pub(super) type Terms = BTreeMap<u32, BigInt>;

#[derive(Clone, Debug)]
pub(super) struct Rational {
    pub top: Terms,
    /// `None` stands for 1.
    pub bottom: Option<Terms>,
}

impl Rational {
    pub fn term(coefficient: BigInt, exponent: u32) -> Self {
        let top = (!coefficient.is_zero()).then_some((exponent, coefficient));
        Self { top: top.into_iter().collect(), bottom: None }
    }

    pub fn negated(mut self) -> Self {
        self.top.values_mut().for_each(|c| *c = -std::mem::take(c));
        self
    }

    /// The value, if it is a whole number.
    pub fn integer(&self) -> Option<BigInt> {
        let constant = |terms: &Terms| {
            terms.keys().all(|&k| k == 0).then(|| terms.get(&0).cloned().unwrap_or_default())
        };
        let top = constant(&self.top)?;
        let Some(bottom) = &self.bottom else { return Some(top) };
        let (quotient, rest) = top.div_rem(&constant(bottom)?);
        rest.is_zero().then_some(quotient)
    }
}

/// Arithmetic that gives up before it takes long.
pub(super) struct Calculator {
    budget: u64,
}

impl Calculator {
    pub fn new() -> Self {
        Self { budget: BUDGET }
    }

    fn accumulate(sum: &mut Terms, exponent: u32, term: BigInt) -> Result<(), InputError> {
        let total = sum.remove(&exponent).unwrap_or_default() + term;
        if total.bits() > MAX_VALUE_BITS {
            return Err(too_large());
        }
        sum.extend((!total.is_zero()).then_some((exponent, total)));
        Ok(())
    }

    fn product(&mut self, a: &Terms, b: &Terms) -> Result<Terms, InputError> {
        let mut product = Terms::new();
        for ((i, x), (j, y)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let Some(left) =
                self.budget.checked_sub(TERM_COST + (x.bits() / 64 + 1) * (y.bits() / 64 + 1))
            else {
                return refuse!("it takes too long to work out: write the value itself");
            };
            self.budget = left;
            if i + j > MAX_DEGREE {
                return refuse!("it is too large: a polynomial may have degree {MAX_DEGREE}");
            }
            Self::accumulate(&mut product, i + j, x * y)?;
        }
        Ok(product)
    }

    fn scaled(&mut self, a: Terms, by: Option<&Terms>) -> Result<Terms, InputError> {
        by.map_or(Ok(None), |by| self.product(&a, by).map(Some)).map(|product| product.unwrap_or(a))
    }

    fn common_bottom(
        &mut self,
        a: Option<Terms>,
        b: Option<&Terms>,
    ) -> Result<Option<Terms>, InputError> {
        a.map_or(Ok(b.cloned()), |a| self.scaled(a, b).map(Some))
    }

    pub fn add(&mut self, a: Rational, b: Rational) -> Result<Rational, InputError> {
        let mut top = self.scaled(a.top, b.bottom.as_ref())?;
        for (exponent, term) in self.scaled(b.top, a.bottom.as_ref())? {
            Self::accumulate(&mut top, exponent, term)?;
        }
        Ok(Rational { top, bottom: self.common_bottom(a.bottom, b.bottom.as_ref())? })
    }

    pub fn mul(&mut self, a: &Rational, b: &Rational) -> Result<Rational, InputError> {
        Ok(Rational {
            top: self.product(&a.top, &b.top)?,
            bottom: self.common_bottom(a.bottom.clone(), b.bottom.as_ref())?,
        })
    }

    pub fn reciprocal(a: Rational) -> Result<Rational, InputError> {
        if a.top.is_empty() {
            return refuse!("it divides by zero");
        }
        Ok(Rational {
            top: a.bottom.unwrap_or_else(|| [(0, BigInt::one())].into()),
            bottom: Some(a.top),
        })
    }

    pub fn pow(&mut self, base: Rational, exponent: &Rational) -> Result<Rational, InputError> {
        let Some(exponent) = exponent.integer() else {
            return refuse!("an exponent must be a whole number");
        };
        let base = if exponent.is_negative() { Self::reciprocal(base)? } else { base };
        // Most powers are those of the letter.
        if let ((1, None), Some((&k, c)), Ok(n)) =
            ((base.top.len(), &base.bottom), base.top.first_key_value(), u32::try_from(&exponent))
            && c.is_one()
            && k.saturating_mul(n) <= MAX_DEGREE
        {
            return Ok(Rational::term(BigInt::one(), k * n));
        }
        let mut power = Rational::term(BigInt::one(), 0);
        let size = exponent.magnitude();
        if size.bits() > 64 {
            return Err(too_large());
        }
        for bit in (0..size.bits()).rev() {
            power = self.mul(&power, &power)?;
            if size.bit(bit) {
                power = self.mul(&power, &base)?;
            }
        }
        Ok(power)
    }
}
