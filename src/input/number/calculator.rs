//! Exact arithmetic on [`Rational`]s that gives up before it takes long.
//!
//! A short text such as `9^9^9` can ask for any amount of time and memory. So each value has a limit on
//! its size, and each operation is paid for from a budget. The unit of cost is one product of two
//! machine words.
//!
//! A [`Rational`] is a quotient of two polynomials, its `top` and its `bottom`. A `bottom` of `None` stands
//! for 1. [`Terms`] are one polynomial: a map from monomials to coefficients, none of which is zero. A [`Monomial`] is an
//! array with the exponent of each variable.

use super::rational::{
    MAX_DEGREE, MAX_TERMS, MAX_VALUE_BITS, Monomial, Rational, Terms, too_large,
};
use crate::input::error::{InputError, Result, refuse};
use crate::input::syntax::tree::Operator;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

/// The work that one formula may take: a fraction of a second.
const BUDGET: u64 = 100_000_000;

/// What any step costs, besides the products of its words.
const STEP_COST: u64 = 100;

/// Does the arithmetic of one formula or one script, and keeps count of what that has cost.
pub struct Calculator {
    /// What is left to spend.
    budget: u64,
}

impl Calculator {
    /// A calculator for one formula.
    pub fn new() -> Self {
        Self { budget: BUDGET }
    }

    /// A calculator for all the expressions of a script that has `length` bytes.
    pub fn for_script(length: usize) -> Self {
        const STEPS_PER_BYTE: u64 = 8;
        Self { budget: 4 * BUDGET + STEPS_PER_BYTE * STEP_COST * length as u64 }
    }

    /// Whether less than half is left of the 4 · [`BUDGET`] that every script gets. The reader of a script then skips
    /// optional work, such as following calls of the script's own functions.
    pub fn is_low(&self) -> bool {
        self.budget < 2 * BUDGET
    }

    /// Pays for this number of steps that need no long arithmetic.
    pub fn spend_on_steps(&mut self, steps: usize) -> Result<()> {
        self.spend(STEP_COST * steps as u64)
    }

    /// Pays for a power modulo a number of `bits` bits: a product for each bit of the exponent.
    pub fn spend_on_power(&mut self, exponent_bits: u64, bits: u64) -> Result<()> {
        // The square of the number of words, rounded up generously.
        let cost_of_product = (bits / 64 + 2).pow(2);
        // The cap keeps the sum in `spend` from overflowing.
        self.spend(exponent_bits.saturating_mul(cost_of_product).min(u64::MAX / 2))
    }

    /// Pays for one product or division of these numbers.
    fn spend_on_product(&mut self, a: &BigInt, b: &BigInt) -> Result<()> {
        let words = |n: &BigInt| n.bits() / 64 + 1;
        self.spend(words(a) * words(b))
    }

    /// Pays for one step and this much more, or fails if that is not left.
    fn spend(&mut self, cost: u64) -> Result<()> {
        let Some(left) = self.budget.checked_sub(STEP_COST + cost) else {
            return refuse!(TooLarge, "it takes too long to work out: write the value itself");
        };
        self.budget = left;
        Ok(())
    }

    /// `left operator right`, for formulas and for scripts. An operator that is not arithmetic, such as a comparison,
    /// gives an error.
    pub fn apply(
        &mut self,
        operator: Operator,
        left: Rational,
        right: Rational,
    ) -> Result<Rational> {
        match operator {
            Operator::Add => self.add(left, right),
            Operator::Subtract => self.add(left, right.negated()),
            Operator::Multiply => self.mul(&left, &right),
            Operator::Divide => self.mul(&left, &right.reciprocal()?),
            Operator::Power => self.pow(left, &right),
            Operator::ShiftLeft => {
                let power = self.power_of_two(&right)?;
                self.mul(&left, &power)
            }
            Operator::ShiftRight => {
                let power = self.power_of_two(&right)?;
                self.apply(Operator::FloorDivide, left, power)
            }
            Operator::FloorDivide => {
                let (quotient, _) = self.div_mod_floor(&left, &right)?;
                Ok(Rational::constant(quotient))
            }
            Operator::Remainder => {
                let (_, remainder) = self.div_mod_floor(&left, &right)?;
                Ok(Rational::constant(remainder))
            }
            Operator::Xor { .. } => match left.integer().zip(right.integer()) {
                Some((left, right)) => Ok(Rational::constant(left ^ right)),
                None => Err(InputError::undefined("an exclusive or needs two whole numbers")),
            },
            _ => refuse!(Unsupported, "its operator is not one that we follow"),
        }
    }

    /// s/t + u/v = (sv + ut)/(tv).
    fn add(&mut self, a: Rational, b: Rational) -> Result<Rational> {
        let mut top = self.times_bottom(a.top, b.bottom.as_ref())?;
        for (monomial, c) in self.times_bottom(b.top, a.bottom.as_ref())? {
            add_term(&mut top, monomial, c)?;
        }
        Ok(Rational { top, bottom: self.product_of_bottoms(a.bottom, b.bottom.as_ref())? })
    }

    fn mul(&mut self, a: &Rational, b: &Rational) -> Result<Rational> {
        // The denominator of a is cloned below, which is paid for here.
        let terms_to_copy = a.bottom.as_ref().map_or(0, Terms::len);
        self.spend_on_steps(terms_to_copy)?;
        Ok(Rational {
            top: self.product(&a.top, &b.top)?,
            bottom: self.product_of_bottoms(a.bottom.clone(), b.bottom.as_ref())?,
        })
    }

    /// base^exponent, for an exponent that is a whole number of either sign.
    fn pow(&mut self, base: Rational, exponent: &Rational) -> Result<Rational> {
        let Some(exponent) = exponent.integer() else {
            return refuse!(Malformed, "an exponent must be a whole number");
        };
        let base = if exponent.is_negative() { base.reciprocal()? } else { base };
        if let Some(power) = power_of_monomial(&base, &exponent) {
            return Ok(power);
        }
        let exponent = exponent.magnitude();
        // With any base but 0 and ±1, such a power would be far above the limits on size.
        if exponent.bits() > u64::BITS.into() {
            return Err(too_large());
        }
        let mut power = Rational::constant(BigInt::one());
        for bit in (0..exponent.bits()).rev() {
            power = self.mul(&power, &power)?;
            if exponent.bit(bit) {
                power = self.mul(&power, &base)?;
            }
        }
        Ok(power)
    }

    fn power_of_two(&mut self, exponent: &Rational) -> Result<Rational> {
        self.pow(Rational::constant(2.into()), exponent)
    }

    /// The quotient, rounded down, and the remainder.
    fn div_mod_floor(&mut self, left: &Rational, right: &Rational) -> Result<(BigInt, BigInt)> {
        let divisor = right.integer().filter(BigInt::is_positive);
        let Some((dividend, divisor)) = left.integer().zip(divisor) else {
            return refuse!(
                Malformed,
                "a remainder or a rounded quotient needs a whole number on its left and a positive one on its right"
            );
        };
        self.spend_on_product(&dividend, &divisor)?;
        Ok(dividend.div_mod_floor(&divisor))
    }

    /// The product of two polynomials, term by term.
    fn product(&mut self, a: &Terms, b: &Terms) -> Result<Terms> {
        let mut product = Terms::new();
        for (a_monomial, a_coefficient) in a {
            for (b_monomial, b_coefficient) in b {
                self.spend_on_product(a_coefficient, b_coefficient)?;
                // Each byte of the result costs one unit too, so that the budget also limits memory.
                let bytes_to_store = (a_coefficient.bits() + b_coefficient.bits()) / 8;
                self.spend(bytes_to_store)?;
                let monomial: Monomial =
                    std::array::from_fn(|place| a_monomial[place] + b_monomial[place]);
                if monomial.iter().any(|&exponent| exponent > MAX_DEGREE) {
                    return refuse!(
                        TooLarge,
                        "it is too large: a polynomial may have degree {MAX_DEGREE}"
                    );
                }
                add_term(&mut product, monomial, a_coefficient * b_coefficient)?;
            }
        }
        Ok(product)
    }

    /// A polynomial times a denominator, where `None` stands for 1.
    fn times_bottom(&mut self, terms: Terms, bottom: Option<&Terms>) -> Result<Terms> {
        match bottom {
            Some(bottom) => self.product(&terms, bottom),
            None => Ok(terms),
        }
    }

    /// The product of two denominators, where `None` stands for 1.
    fn product_of_bottoms(&mut self, a: Option<Terms>, b: Option<&Terms>) -> Result<Option<Terms>> {
        match a {
            Some(a) => self.times_bottom(a, b).map(Some),
            None => Ok(b.cloned()),
        }
    }
}

/// Adds c · monomial to a polynomial, and fails if that makes it too large.
pub(super) fn add_term(sum: &mut Terms, monomial: Monomial, c: BigInt) -> Result<()> {
    let total = sum.entry(monomial).or_default();
    *total = std::mem::take(total) + c;
    let bits = total.bits();
    if bits == 0 {
        sum.remove(&monomial);
    }
    if bits > MAX_VALUE_BITS || sum.len() > MAX_TERMS { Err(too_large()) } else { Ok(()) }
}

/// A short cut for a power such as z^163, which most powers are. `None` unless the base is a monomial with the
/// coefficient 1 and no denominator, and for an exponent that is negative or too large.
fn power_of_monomial(base: &Rational, exponent: &BigInt) -> Option<Rational> {
    let (monomial, c) = base.top.first_key_value()?;
    let n = u32::try_from(exponent).ok()?;
    let is_bare_monomial = base.top.len() == 1 && base.bottom.is_none() && c.is_one();
    let fits = monomial.iter().all(|k| k.saturating_mul(n) <= MAX_DEGREE);
    (is_bare_monomial && fits).then(|| Rational::monomial(monomial.map(|k| k * n)))
}
