//! Weber's functions as class invariants (Schertz, "Weber's class invariants revisited").
//!
//! A *class invariant* is a function of τ that can stand in for j: j follows from its value by a formula. τ lies in the
//! upper half plane, and is given as the root of a quadratic [`Form`] (a, b, c) of discriminant −4m. A form is
//! *reduced* if |b| ≤ a ≤ c, and *normalised* if a is prime to 6 and 96 divides b.
//!
//! With r = e^(πiτ) and P(x) = ∏(1 − xⁿ), Weber's three functions are
//!
//! ```text
//! f = r^(−1/24) P(−r)/P(r²),    f₁ = r^(−1/24) P(r)/P(r²),    f₂ = √2 r^(1/12) P(r⁴)/P(r²).
//! ```
//!
//! At the normalised forms of discriminant −4m, a small power of f or f₁ takes values that are conjugate
//! algebraic integers. Their polynomial has coefficients up to 72 times shorter than that of j.

use super::discriminant::Discriminant;
use super::fixed::{Complex, Fixed};
use super::forms::Form;
use crate::field::Ring;
use num_bigint::BigInt;
use num_integer::Integer;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Function {
    F,
    F1,
    F2,
}

/// The class invariant for Q(√−m). It is ± function^`power`/(√2)^`halves`, or the cube of this expression if 3
/// divides m.
#[derive(Clone, Copy)]
pub(super) struct Invariant {
    pub m: u64,
    function: Function,
    power: u64,
    halves: u64,
    /// Whether the value at a form (a, b, c) is negated for a ≡ ±3 mod 8. Otherwise the sign is always +.
    has_sign: bool,
}

impl Invariant {
    pub fn of(discriminant: Discriminant) -> Self {
        let m = discriminant.squarefree();
        match m % 8 {
            1 => Self { m, function: Function::F, power: 2, halves: 1, has_sign: true },
            3 => Self { m, function: Function::F, power: 1, halves: 0, has_sign: false },
            5 => Self { m, function: Function::F, power: 4, halves: 2, has_sign: false },
            7 => Self { m, function: Function::F, power: 1, halves: 1, has_sign: true },
            _ => Self { m, function: Function::F1, power: 2, halves: 1, has_sign: true },
        }
    }

    fn outer_power(self) -> u64 {
        if self.m.is_multiple_of(3) { 3 } else { 1 }
    }

    /// The j-invariant that belongs to a value of this invariant: that of a curve whose endomorphisms are all the
    /// integers of Q(√−m). It is (x + 16)³/x, where x is −f²⁴, f₁²⁴ or f₂²⁴. `None` if `inverse` fails.
    pub fn j<R: Ring>(
        self,
        r: &R,
        value: &R::Elem,
        inverse: impl Fn(&R::Elem) -> Option<R::Elem>,
    ) -> Option<R::Elem> {
        // Undo the division by √2, and raise to the power that gives function²⁴.
        let scale = 1 << (12 * self.halves / self.power);
        let power = r.times(scale, &r.pow_word(value, 24 / (self.power * self.outer_power())));
        let x = match self.m % 4 {
            2 => power,
            1 => r.neg(&power),
            // For m ≡ 3 mod 4, the curve that we want is the one at (τ + 1)/2. There f₂²⁴ is −2¹²/f(τ)²⁴.
            _ => r.times(-4096, &inverse(&power)?),
        };
        Some(r.mul(&r.cube(&r.add(&x, &r.integer(16))), &inverse(&x)?))
    }
}

/// Evaluates an invariant, to some precision.
pub(super) struct Evaluator {
    invariant: Invariant,
    fixed: Fixed,
    pi: BigInt,
    /// π√m.
    pi_root_m: BigInt,
    root_of_two: Complex,
    /// e^(2πi/48).
    root_of_unity: Complex,
}

impl Evaluator {
    pub fn new(invariant: Invariant, fixed: Fixed) -> Self {
        let pi = fixed.pi();
        Self {
            invariant,
            fixed,
            root_of_two: Complex::real(fixed.sqrt(2)),
            root_of_unity: fixed.exp(&Complex { re: 0.into(), im: &pi / 24 }),
            pi_root_m: (&pi * fixed.sqrt(invariant.m)) >> fixed.0,
            pi,
        }
    }

    /// The value for the class of this form.
    pub fn value(&self, form: Form) -> Complex {
        let Self { invariant, fixed, .. } = self;
        let form = form.normalised();
        let power = fixed.pow_word(&self.at_any_form(invariant.function, form), invariant.power);
        // Dividing by (√2)^halves is done as a product with it, and then a shift by `halves` bits.
        let scaled = fixed.mul(&power, &fixed.pow_word(&self.root_of_two, invariant.halves));
        let is_negated = invariant.has_sign && matches!(form.a % 8, 3 | 5);
        let value =
            scaled.map(|part| (if is_negated { -part } else { part.clone() }) >> invariant.halves);
        fixed.pow_word(&value, invariant.outer_power())
    }

    /// The value of a function at any form. The series are quick only at a reduced form, so the form is reduced first.
    /// The function changes on the way, with ζ = e^(2πi/48):
    ///
    /// ```text
    /// f(τ + 1) = f₁(τ)/ζ,   f₁(τ + 1) = f(τ)/ζ,   f₂(τ + 1) = ζ² f₂(τ),   f(−1/τ) = f(τ),   f₁(−1/τ) = f₂(τ).
    /// ```
    fn at_any_form(&self, mut function: Function, mut form: Form) -> Complex {
        use Function::*;
        // The exponent of ζ that has been picked up.
        let mut turns = 0;
        loop {
            // The shift τ ↦ τ − n that brings b into the range −a < b ≤ a.
            let n = Integer::div_floor(&(form.a - form.b), &(2 * form.a));
            form = form.shifted(n);
            turns += if function == F2 { 2 * n } else { -n };
            function = match function {
                F if n % 2 != 0 => F1,
                F1 if n % 2 != 0 => F,
                same => same,
            };
            if form.a <= form.c {
                let unit = self.fixed.pow_word(&self.root_of_unity, turns.rem_euclid(48) as u64);
                return self.fixed.mul(&unit, &self.at_reduced(function, form));
            }
            form = form.inverted();
            function = match function {
                F => F,
                F1 => F2,
                F2 => F1,
            };
        }
    }

    /// The value of a function at a reduced form, by the formulas at the top of this file.
    fn at_reduced(&self, function: Function, Form { a, b, .. }: Form) -> Complex {
        let Self { fixed, pi, pi_root_m, .. } = self;
        // r^(−1/24), where τ = −b/2a + i√m/a. It is the one number here that may be large.
        let large = fixed.exp(&Complex { re: pi_root_m / (24 * a), im: pi * b / (48 * a) });
        // r^(1/12).
        let twelfth = fixed.square(&fixed.div(&fixed.one(), &large));
        let r = fixed.pow_word(&twelfth, 12);
        let squared = fixed.square(&r);
        let (factor, argument) = match function {
            Function::F => (large, fixed.neg(&r)),
            Function::F1 => (large, r),
            Function::F2 => (fixed.mul(&self.root_of_two, &twelfth), fixed.square(&squared)),
        };
        let top = euler_product(*fixed, &argument);
        let bottom = euler_product(*fixed, &squared);
        fixed.mul(&factor, &fixed.div(&top, &bottom))
    }
}

/// P(x) = ∏(1 − xⁿ) = 1 − x − x² + x⁵ + x⁷ − …, by Euler's pentagonal number theorem.
///
/// Round k adds two terms. The first is the previous term times −x^(2k−1), and the second is the first times x^k.
fn euler_product(fixed: Fixed, x: &Complex) -> Complex {
    let mut sum = fixed.one();
    let mut term = fixed.one();
    let mut power = fixed.one();
    while term.bits() > 1 {
        // `power` goes from x^(k−1), `before`, to x^k, `next`. The terms shrink, so ever fewer of its bits matter.
        let dropped_bits = fixed.0.saturating_sub(term.bits());
        let coarse = Fixed(fixed.0 - dropped_bits);
        let before = power.map(|part| part >> dropped_bits);
        let x = x.map(|part| part >> dropped_bits);
        let next = coarse.tapered_mul(&before, &x);
        let first = fixed.neg(&coarse.mul(&term, &coarse.mul(&next, &before)));
        term = coarse.mul(&first, &next);
        sum = fixed.add(&sum, &fixed.add(&first, &term));
        power = next.map(|part| part << dropped_bits);
    }
    sum
}
