//! The calls that build a curve: `EllipticCurve(…)` and `ellinit(…)`, and those that take a curve to another field.
//!
//! Each adds an entry to the table of curves, with the equation or with the reason why it cannot be read. A curve is
//! known by its index in that table. After a change of field, the first curve is the *parent* of the new one. Every
//! entry made here is `Standing::Sure`, which means that the call is certainly meant to build a curve: if it cannot be
//! read, the user gets the error.
//!
//! `over(coefficients, field)` makes an equation, with each coefficient converted into the field. `None` there is Q.
//!
//! A name that the script has not assigned is a *letter*: it is read as the variable of a polynomial, like the x in
//! `x^3 + 1`. So a letter where a number is needed means that an assignment is missing.

use super::Interpreter;
use super::calls::Arguments;
use super::curves::{Equation, Standing, over};
use super::fields::Field;
use super::library::Builtin;
use super::loops::Round;
use super::numbers::Number;
use super::value::{Ring, Unknown, Value, shown};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{Rational, Terms, X};
use crate::input::syntax::Language;
use num_bigint::BigInt;
use std::sync::Arc;

impl Interpreter<'_> {
    /// `EllipticCurve(…)` or `ellinit(…)`. `name` is the function as the script calls it.
    pub(super) fn construct(&mut self, name: &str, arguments: &Arguments) -> Value {
        let line = arguments.line;
        let all_are_positional = arguments.is_plain();
        if all_are_positional {
            match &arguments.positional[..] {
                // `ellinit(E)` is E itself.
                [Value::Curve(index)] => return Value::Curve(*index),
                // `ellinit(E, p)` is E over F_p.
                [Value::Curve(index), field] => return self.add_over_field(*index, field, line),
                _ => {}
            }
        }
        let all = arguments.all();
        if let Some(unknown) = self.unknown_argument(&all) {
            return self.add_curve(line, Err(unknown.refusal()), None, Standing::Sure);
        }
        // `EllipticCurve(j=F(5))` or `EllipticCurve(F, j=5)`.
        let has_named_j = !all_are_positional && arguments.has_only("j");
        if has_named_j && arguments.positional.len() <= 1 {
            return self.construct_from_j(arguments, Language::Sage);
        }
        let is_list = |value: &Value| self.memory.members(value).is_some();
        let is_magma = self.setting.language == Language::Magma;
        let equation = match &arguments.positional[..] {
            _ if !all_are_positional => Err(misunderstood_call(name, &all)),
            // Magma's `EllipticCurve(x^3 + 2*x + 3)`.
            [Value::Number(cubic)] if is_magma && cubic.letter.is_some() => {
                equation_from_cubic(cubic)
            }
            // `EllipticCurve([a, b])`.
            [list] if is_list(list) => self.equation_from_list(list, None),
            // `ellinit([a, b], p)` or `EllipticCurve(GF(p), [a, b])`.
            [list, field] | [field, list] if is_list(list) => {
                field_of_argument(field).and_then(|field| self.equation_from_list(list, field))
            }
            _ => Err(misunderstood_call(name, &all)),
        };
        self.add_curve(line, equation, None, Standing::Sure)
    }

    /// The unknown value among the arguments that the user should hear of, if there is any. It is the first on which
    /// the script itself would fail, such as `1/0`, or else the first of all.
    fn unknown_argument(&self, arguments: &[Value]) -> Option<Unknown> {
        let unknowns = || arguments.iter().filter_map(|argument| self.unknown_in(argument));
        unknowns().find(|unknown| unknown.cause.is_undefined()).or_else(|| unknowns().next())
    }

    /// The equation whose coefficients are in `list`. If no finite field is given, it is over the largest field that a
    /// coefficient lies in, or else over Q.
    fn equation_from_list(&mut self, list: &Value, field: Option<Arc<Field>>) -> Result<Equation> {
        let coefficients = match self.memory.members(list).map(<[Value]>::len) {
            // `[a, b]` or `[a1, a2, a3, a4, a6]`.
            Some(2 | 5) => self.memory.numbers(list),
            // GP's `ellinit([j], p)`, where the one member is the j-invariant.
            Some(1) if self.setting.language == Language::Gp => {
                let Some(mut j) = self.memory.numbers(list).and_then(|mut all| all.pop()) else {
                    return refuse!(Malformed, "the curve's j is no number");
                };
                if let Some(field) = &field {
                    j = j.in_field(field)?;
                }
                Some(self.coefficients_from_j(&j, Language::Gp)?)
            }
            _ => None,
        };
        let Some(coefficients) = coefficients else {
            return refuse!(
                Malformed,
                "the curve needs a list of two numbers or of five: write [a, b]"
            );
        };
        let own_fields = coefficients.iter().filter_map(|c| c.field().cloned());
        let largest =
            own_fields.reduce(|one, other| if other.contains(&one) { other } else { one });
        over(&coefficients, field.or(largest))
    }

    /// The value of a call that takes the curve `parent` to another field. `how` is the function, and `field` its
    /// second argument. `None` means that the call is not followed, and adds no curve.
    pub(super) fn change_field(
        &mut self,
        parent: usize,
        field: &Value,
        how: Builtin,
        line: u32,
    ) -> Option<Value> {
        match (how, self.curves.ring_of(parent), field.integer()) {
            // `E.reduction(p)`.
            (Builtin::Reduce, ..) => self.add_reduction(parent, field, line),
            // `ellcard(E, p)` shows that the user wants E mod p, but its value is a number.
            (Builtin::CountModulo, ..) => {
                self.add_reduction(parent, field, line)?;
                Some(Value::unknown(line, "it is the result of a count"))
            }
            // Magma's `BaseChange(E, 2)`, where the number is a degree.
            (Builtin::ExtendField, Some(Ring::Finite(base)), Some(degree)) => {
                let equation = self.extension_of_degree(&base, degree).and_then(|extension| {
                    let parent = self.curves.table[parent].equation.clone()?;
                    over(&parent.coefficients, Some(Arc::new(extension)))
                });
                Some(self.add_curve(line, equation, Some(parent), Standing::Sure))
            }
            // `E.change_ring(F)`.
            _ => Some(self.add_over_field(parent, field, line)),
        }
    }

    /// The extension of `base` that has this degree.
    fn extension_of_degree(&mut self, base: &Field, degree: BigInt) -> Result<Field> {
        // The degree is clamped to 0..=u32::MAX. `extended_by_degree` gives an error for both ends of that range.
        let degree = u32::try_from(degree.max(BigInt::ZERO)).unwrap_or(u32::MAX);
        base.extended_by_degree(degree, &mut self.calculator)
    }

    /// The equation of the curve `parent`, over the field that the argument `field` stands for.
    fn equation_over_field(&self, parent: usize, field: &Value) -> Result<Equation> {
        let parent = self.curves.table[parent].equation.clone()?;
        over(&parent.coefficients, field_of_argument(field)?)
    }

    /// Adds the curve that is `parent` over another field.
    fn add_over_field(&mut self, parent: usize, field: &Value, line: u32) -> Value {
        let equation = self.equation_over_field(parent, field);
        self.add_curve(line, equation, Some(parent), Standing::Sure)
    }

    /// Adds the curve that is `parent` modulo a prime. In the two cases below it adds nothing, and gives `None`.
    fn add_reduction(&mut self, parent: usize, prime: &Value, line: u32) -> Option<Value> {
        // Only a curve over Q is reduced. For E over F_p, `ellcard(E, p)` counts E itself.
        let is_over_q = matches!(self.curves.ring_of(parent), Some(Ring::Rationals));
        // With `--p 101`, the user wants that one field, and not each of `for p in primes(99): E.Np(p)`. `round` is
        // `Outside` unless we are in a loop that is read once for each value of its variable.
        let flags_overrule_loop =
            self.frame.round != Round::Outside && self.setting.flags.has_field();
        if !is_over_q || flags_overrule_loop {
            return None;
        }
        let equation = self
            .equation_over_field(parent, prime)
            .and_then(|equation| self.check_good_reduction(equation));
        Some(self.add_curve(line, equation, Some(parent), Standing::Sure))
    }

    /// Gives the equation back, unless it is singular mod p. The error is then `Unsupported` and not `Singular`, which
    /// would mean that the script itself fails. Sage and PARI first change to the *minimal model*, an equivalent
    /// equation with the smallest discriminant, and that may be smooth mod p where the written one is not. Any other
    /// fault, such as a p that is not prime, is reported later, when the curve is built for the count.
    fn check_good_reduction(&mut self, equation: Equation) -> Result<Equation> {
        // Building the curve tests p for primality. The script's budget of work pays for that as four powers mod p.
        let bits = equation.field.as_ref().map_or(0, |field| field.p.bits());
        self.calculator.spend_on_power(4 * bits, bits)?;
        match self.description(&equation).and_then(|description| description.curve()) {
            Err(error) if error.kind() == ErrorKind::Singular => refuse!(
                Unsupported,
                "p divides the discriminant of this model, so its reduction is bad or it is not minimal: give a minimal model, or use `schoof traces`"
            ),
            _ => Ok(equation),
        }
    }
}

/// The error for a constructor whose arguments fit none of its forms. If an argument has a letter other than an
/// equation's x and y, as in `EllipticCurve(coefficients)`, the missing assignment is the likely cause.
fn misunderstood_call(name: &str, arguments: &[Value]) -> InputError {
    let mut letters = arguments.iter().filter_map(|value| value.number()?.letter.as_deref());
    if let Some(letter) = letters.find(|letter| !matches!(*letter, "x" | "y")) {
        return Number::unassigned(letter);
    }
    let message = format!(
        "this call of {} is not understood: write EllipticCurve(GF(p), [a, b]) or ellinit([a, b], p)",
        shown(name)
    );
    InputError::new(ErrorKind::Unsupported, message)
}

/// Magma's `EllipticCurve(f)`, which is y² = f(x) for a monic cubic f = x³ + a₂x² + a₄x + a₆.
fn equation_from_cubic(cubic: &Number) -> Result<Equation> {
    // f = top/bottom, where a `bottom` of `None` is 1. Each maps monomials to their integer factors. A monomial is an
    // array of exponents, in which that of x has the index X.
    let Rational { top, bottom } = cubic.rational();
    // by_power[i] is the coefficient of xⁱ in the top. It may have several terms, in the generators of the field.
    let mut by_power = vec![Terms::new(); 4];
    for (mut monomial, factor) in top {
        let power = std::mem::take(&mut monomial[X]) as usize;
        by_power.resize(by_power.len().max(power + 1), Terms::new());
        by_power[power].insert(monomial, factor);
    }
    let coefficient = |top: &Terms| {
        Number::new(Rational { top: top.clone(), bottom: bottom.clone() }, cubic.sort.clone(), None)
    };
    // The denominator must have no x in it. The pattern below matches only if no power is above x³.
    let is_polynomial = bottom.iter().flatten().all(|(monomial, _)| monomial[X] == 0);
    match &by_power[..] {
        [a6, a4, a2, leading]
            if is_polynomial && coefficient(leading).lifted() == Some(1.into()) =>
        {
            let zero = Terms::new();
            // The order is a1, a2, a3, a4, a6.
            over(&[&zero, a2, &zero, a4, a6].map(coefficient), cubic.field().cloned())
        }
        _ => refuse!(
            Unsupported,
            "the curve's polynomial must be a monic cubic: or write EllipticCurve([K | a, b])"
        ),
    }
}

/// The field that an argument stands for, or `None` for Q. In PARI, a prime or an element stands for its field.
fn field_of_argument(argument: &Value) -> Result<Option<Arc<Field>>> {
    match argument {
        Value::Ring(ring) => return Ok(ring.field().cloned()),
        Value::Unknown(unknown) => return Err(unknown.refusal()),
        Value::Number(number) => {
            if let Some(letter) = &number.letter {
                return Err(Number::unassigned(letter));
            } else if let Some(p) = number.integer() {
                return Ok(Some(Arc::new(Field::residues(p)?)));
            } else if let Some(field) = number.field() {
                return Ok(Some(field.clone()));
            }
        }
        _ => {}
    }
    refuse!(Unsupported, "the curve's field is not understood: write GF(p)")
}
