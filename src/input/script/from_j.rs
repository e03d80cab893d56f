//! The curve that Sage, PARI or Magma makes from a j-invariant.
//!
//! Curves with the same j may be twists of each other, and then have different numbers of points. So we must build
//! exactly the curve that the script's own system would. With k = 1728 − j, the usual cases are:
//!
//! | System | Curve |
//! | --- | --- |
//! | PARI | y² = x³ + 3jk·x + 2jk² |
//! | Sage | y² = x³ + 3jk·x − 2jk² |
//! | Magma | y² + xy = x³ + (36/k)·x + 1/k |
//!
//! These formulas fail for j = 0 and j = 1728, and the first two also in characteristic 2 and 3. Each system has
//! other curves for those cases.

use super::Interpreter;
use super::calls::Arguments;
use super::curves::{Standing, over};
use super::numbers::{Number, Sort};
use super::value::Value;
use crate::input::error::{Result, refuse};
use crate::input::number::Z;
use crate::input::syntax::Language;
use crate::input::syntax::tree::Operator;

impl Interpreter<'_> {
    /// Builds the curve of Sage's `EllipticCurve(F, j=5)` or `EllipticCurve_from_j(F(5))`, or of Magma's
    /// `EllipticCurveFromjInvariant`. `system` is the one that the function belongs to.
    pub(super) fn construct_from_j(&mut self, arguments: &Arguments, system: Language) -> Value {
        let line = arguments.line;
        // `all` has the positional arguments, and then the named ones. `has_only` checks that no name but j is used.
        let j = match &arguments.all()[..] {
            [j] if arguments.has_only("j") => j.clone(),
            [ring @ Value::Ring(_), j] if arguments.has_only("j") => self.convert(ring, j, line),
            _ => Value::unknown(line, "these arguments are not followed"),
        };
        let equation = match (&j, j.number().and_then(Number::field)) {
            (Value::Unknown(unknown), _) => Err(unknown.refusal()),
            (Value::Number(j), Some(field)) => {
                self.coefficients_from_j(j, system).and_then(|all| over(&all, Some(field.clone())))
            }
            _ => refuse!(
                Unsupported,
                "a curve over Q from its j is not followed: give j in a finite field"
            ),
        };
        // The curve is recorded even if `equation` is an error, which the user then gets. It is made from no other
        // curve (`None`), and the call is certainly meant to build one (`Sure`).
        self.add_curve(line, equation, None, Standing::Sure)
    }

    /// The coefficients [a1, a2, a3, a4, a6] of the curve y² + a1·xy + a3·y = x³ + a2·x² + a4·x + a6 that `system`
    /// takes for this j.
    pub(super) fn coefficients_from_j(
        &mut self,
        j: &Number,
        system: Language,
    ) -> Result<Vec<Number>> {
        // A name that the script has not assigned is read as the variable of a polynomial, which is called a letter.
        if let Some(letter) = &j.letter {
            return Err(Number::unassigned(letter));
        }
        if !is_reduced(j) {
            return refuse!(
                Unsupported,
                "j must be written as a polynomial of lower degree than the modulus"
            );
        }
        // An integer, taken into the field of j.
        let constant = |value: i32| {
            let whole = Number::whole(value.into(), Sort::Integer);
            match j.field() {
                Some(field) => whole.in_field(field),
                None => Ok(whole),
            }
        };
        let k = self.apply(Operator::Subtract, &constant(1728)?, j)?;
        // A number is zero if its numerator has no terms. In characteristic 2 and 3, 1728 is 0, so both tests agree.
        let j_is_0 = j.rational().top.is_empty();
        let j_is_1728 = k.rational().top.is_empty();
        let has_characteristic = |p: u8| j.field().is_some_and(|field| field.p == p.into());
        let one = constant(1)?;
        let mut product = |factors: &[&Number]| {
            let multiply =
                |all: Number, factor: &&Number| self.apply(Operator::Multiply, &all, factor);
            factors.iter().try_fold(one.clone(), multiply)
        };

        let zero = constant(0)?;
        let [mut a1, mut a2, mut a3, mut a4, mut a6] = std::array::from_fn(|_| zero.clone());
        if system == Language::Magma {
            // In characteristic 3, y² + y = x³ is singular. There j = 0 = 1728 takes the second case.
            if j_is_0 && !has_characteristic(3) {
                a3 = one; // y² + y = x³
            } else if j_is_1728 {
                a4 = one; // y² = x³ + x
            } else {
                // y² + xy = x³ + (36/k)·x + 1/k
                a4 = self.apply(Operator::Divide, &constant(36)?, &k)?;
                a6 = self.apply(Operator::Divide, &one, &k)?;
                a1 = one;
            }
        } else if has_characteristic(2) {
            if j_is_0 {
                a3 = one; // y² + y = x³
            } else {
                // y² + xy = x³ + 1/j
                a6 = self.apply(Operator::Divide, &one, j)?;
                a1 = one;
            }
        } else if has_characteristic(3) {
            if j_is_0 {
                a4 = one; // y² = x³ + x
            } else {
                // y² = x³ + j·x² − j²
                a2 = j.clone();
                a6 = product(&[&constant(-1)?, j, j])?;
            }
        } else if j_is_0 {
            a6 = one; // y² = x³ + 1
        } else if j_is_1728 {
            a4 = one; // y² = x³ + x
        } else {
            // y² = x³ + 3jk·x ± 2jk²
            let signed_two = constant(if system == Language::Sage { -2 } else { 2 })?;
            a4 = product(&[&constant(3)?, j, &k])?;
            a6 = product(&[&signed_two, j, &k, &k])?;
        }
        Ok(vec![a1, a2, a3, a4, a6])
    }
}

/// Whether j is written in its one shortest form, so that comparing it with 0 and 1728 gives the right answer.
/// Our arithmetic does not reduce by a field's modulus: where the generator z is a root of z² + 1, it would not see
/// that `z^2 + 1` is 0. So a j with a generator in it must lie in a field with just one generator (`is_simple`), have
/// no denominator, and have a lower degree in z than the field has.
fn is_reduced(j: &Number) -> bool {
    match j.field() {
        Some(field) if j.uses_generator() => {
            let value = j.rational();
            field.is_simple() && value.bottom.is_none() && value.degree_in(Z) < field.degree
        }
        _ => true,
    }
}
