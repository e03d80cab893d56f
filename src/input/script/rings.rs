//! The calls that make fields and rings of polynomials, and the way into them.

use super::Interpreter;
use super::calls::Arguments;
use super::fields::{Field, Modulus};
use super::library::Builtin;
use super::numbers::{Number, Sort, integer_in};
use super::value::{Ring, Unknown, Value};
use crate::input::error::{Result, refuse};
use crate::input::number::{self, Rational, X};
use std::sync::Arc;

pub(super) fn generator_of(field: &Arc<Field>) -> Result<Number> {
    Ok(Number::new(field.generator()?, Sort::Element(field.clone()), None))
}

impl Interpreter<'_> {
    /// `None` if it is not understood with these arguments.
    pub(super) fn ring(&mut self, builtin: Builtin, arguments: &Arguments) -> Option<Value> {
        use Builtin::{
            Extension, Generator, Indeterminate, Irreducible, Polynomials, Rationals, Residues,
        };
        let line = arguments.line;
        let keywords = match builtin {
            Builtin::Field => {
                "name names modulus proof impl implementation repr check_irreducible check_prime"
            }
            Extension | Polynomials => "name names",
            Residues => "is_field",
            _ => "",
        };
        if !arguments.has_only(keywords) {
            return None;
        }
        let letter = self.letter_among(arguments);
        let are_letters = |rest: &[Value]| rest.iter().all(|value| value.text().is_some());
        let field = match (builtin, &arguments.positional[..]) {
            (Residues, []) => return Some(Value::Ring(Ring::Integers)),
            (Rationals, []) => return Some(Value::Ring(Ring::Rationals)),
            (Polynomials | Indeterminate, [Value::Ring(ring), rest @ ..]) if are_letters(rest) => {
                let is_named = !rest.is_empty() || !arguments.named.is_empty();
                let letter = if is_named { letter?.into() } else { "x".into() };
                let polynomials = Value::Polynomials(ring.clone(), letter);
                if builtin == Indeterminate {
                    return Some(self.letter_of(&polynomials, line));
                }
                return Some(polynomials);
            }
            (Residues, [modulus]) => Field::residues(modulus.integer()?),
            (Builtin::Field, [size, rest @ ..]) => self.field(size, rest, arguments)?,
            (Extension, [Value::Ring(Ring::Finite(below)), step, rest @ ..])
                if are_letters(rest) =>
            {
                match step.integer() {
                    Some(degree) => {
                        below.extended_by_degree(degree.try_into().ok()?, &mut self.calculator)
                    }
                    None => self
                        .modulus(step, below)?
                        .and_then(|modulus| below.extended_by_root(modulus)),
                }
            }
            // We do not know which polynomial it is, so it stands for its field.
            (Irreducible, [p, degree, ..]) => {
                let degree = degree.integer()?.try_into().ok()?;
                let field =
                    Field::of_size(&p.integer()?, degree, Modulus::Chosen, &mut self.calculator);
                let polynomials =
                    |field| Value::Polynomials(Ring::Finite(Arc::new(field)), "".into());
                return Some(Value::or_unknown(field.map(polynomials), line));
            }
            (Generator, [source, rest @ ..]) if rest.len() <= 1 => {
                let letter =
                    rest.iter().chain([source]).find_map(|value| value.number()?.letter.clone());
                let field = self
                    .field_of_generator(source)?
                    .map(|field| Arc::new(field.named(letter.as_deref())));
                return Some(Value::or_unknown(field.and_then(|field| generator_of(&field)), line));
            }
            _ => return None,
        };
        Some(Value::or_unknown(field.map(|field| field.named(letter.as_deref())), line))
    }

    /// The name that the arguments give to a generator.
    fn letter_among(&self, arguments: &Arguments) -> Option<String> {
        let positional = || arguments.positional.iter().find(|value| value.text().is_some());
        let given = arguments.named("name names").or_else(positional)?;
        let text = match self.memory.members(given) {
            Some([only]) => only.text(),
            _ => given.text(),
        }?;
        number::words(text).eq([text]).then(|| text.into())
    }

    /// `GF(q)`, `GF((p, n))`, Magma's `GF(p, n)`, and Sage's `GF(q, 'i', modulus)`.
    fn field(
        &mut self,
        size: &Value,
        rest: &[Value],
        arguments: &Arguments,
    ) -> Option<Result<Field>> {
        let (base, exponent, rest) = match (self.memory.members(size), rest) {
            (Some([p, degree]), _) => (p.integer()?, degree.integer()?, rest),
            (None, [degree, rest @ ..]) if degree.integer().is_some() => {
                (size.integer()?, degree.integer()?, rest)
            }
            _ => (size.integer()?, 1.into(), rest),
        };
        let given = match rest {
            [] | [Value::Text(_)] => arguments.named("modulus"),
            [Value::Text(_), modulus] => Some(modulus),
            _ => return None,
        };
        let exponent = exponent.try_into().ok()?;
        let usual = match Field::of_size(&base, exponent, Modulus::Usual, &mut self.calculator) {
            Ok(usual) => usual,
            error => return Some(error),
        };
        let modulus = match given {
            None => return Some(Ok(usual)),
            Some(Value::Text(name)) if &**name == "conway" => return Some(Ok(usual)),
            // The size is known, and that is enough unless a coefficient uses the generator.
            Some(Value::Text(_) | Value::Unknown(_)) => Ok(Modulus::Chosen),
            Some(polynomial) => self
                .modulus(polynomial, &Arc::new(Field::residues(usual.p.clone()).ok()?))?
                .map(Modulus::Given),
        };
        Some(
            modulus
                .and_then(|modulus| Field::of_size(&base, exponent, modulus, &mut self.calculator)),
        )
    }

    /// The field of PARI's `ffgen`, which takes a polynomial, a size, or `[p, n]`.
    fn field_of_generator(&mut self, source: &Value) -> Option<Result<Field>> {
        let (base, exponent) = match (source, self.memory.members(source)) {
            (Value::Polynomials(Ring::Finite(field), _), _) => {
                return Some(Ok(Field::clone(field)));
            }
            (Value::Number(polynomial), _) if polynomial.letter.is_some() => {
                let below = polynomial.field().filter(|field| field.is_prime())?;
                return Some(
                    self.modulus(source, below)?
                        .and_then(|modulus| below.extended_by_root(modulus)),
                );
            }
            (_, Some([p, degree])) => (p.integer()?, degree.integer()?.try_into().ok()?),
            _ => (source.integer()?, 1),
        };
        Some(Field::of_size(&base, exponent, Modulus::Chosen, &mut self.calculator))
    }

    /// A polynomial over this field, or a list of its coefficients, in the letter of the next step.
    fn modulus(&mut self, value: &Value, below: &Arc<Field>) -> Option<Result<Rational>> {
        let polynomial = match value {
            Value::Number(polynomial) => polynomial.in_field(below),
            _ => self.polynomial_of(value, &Number::letter("x", Some(below)))?,
        };
        Some(polynomial.and_then(|polynomial| match polynomial.letter {
            Some(_) if below.letters().len() < number::MOST_LETTERS => {
                Ok(polynomial.rational().with_letter_moved(X, below.next_place()))
            }
            Some(_) => refuse!(TooLarge, "the tower has too many steps"),
            None => refuse!(Malformed, "a modulus must be a polynomial in one letter"),
        }))
    }

    /// The polynomial with this list of coefficients, the constant one first. `None` if it is no list of numbers.
    fn polynomial_of(&mut self, list: &Value, letter: &Number) -> Option<Result<Number>> {
        let coefficients = self.memory.numbers(list)?;
        Some(self.polynomial(&coefficients, letter))
    }

    /// The generator of a field, or the letter of a ring of polynomials.
    pub(super) fn letter_of(&mut self, ring: &Value, line: u32) -> Value {
        self.with_letter(ring, None, line).1
    }

    /// A field or a ring of polynomials, whose letter gets this name if it has none; and that letter.
    pub(super) fn with_letter(
        &mut self,
        ring: &Value,
        name: Option<&str>,
        line: u32,
    ) -> (Value, Value) {
        match ring {
            Value::Ring(Ring::Finite(field)) => {
                let field = Arc::new(Field::clone(field).named(name));
                (
                    Value::Ring(Ring::Finite(field.clone())),
                    Value::or_unknown(generator_of(&field), line),
                )
            }
            Value::Polynomials(below, own) if !own.is_empty() => {
                let name = name.unwrap_or(own);
                (
                    Value::Polynomials(below.clone(), name.into()),
                    Number::letter(name, below.field()).into(),
                )
            }
            _ => {
                let unknown = self.unfollowed(
                    std::slice::from_ref(ring),
                    Unknown::new(line, "this ring is not followed"),
                );
                (unknown.clone(), unknown)
            }
        }
    }

    /// The value as a member of a ring, or as a point of a curve.
    pub(super) fn convert(&mut self, ring: &Value, value: &Value, line: u32) -> Value {
        if let (Value::Curve(curve), Some(coordinates @ ([_, _] | [_, _, _]))) =
            (ring, self.memory.members(value))
        {
            return self.memory.add_point(*curve, coordinates.to_vec(), line);
        }
        let from_digits = |digits| Some(Number::whole(integer_in(digits, 0).ok()?, Sort::Integer));
        let number = value.number().cloned().or_else(|| from_digits(value.text()?));
        let converted = match (ring, number) {
            (
                Value::Ring(Ring::Finite(field)) | Value::Polynomials(Ring::Finite(field), _),
                Some(number),
            ) => Some(number.in_field(field)),
            (Value::Ring(Ring::Integers), Some(number))
                if number.field().is_none_or(|field| field.is_prime()) =>
            {
                number.lifted().map(|value| Ok(Number::whole(value, Sort::Integer)))
            }
            (Value::Ring(Ring::Rationals) | Value::Polynomials(..), Some(number))
                if number.field().is_none() =>
            {
                Some(
                    number
                        .check_exact()
                        .map(|()| Number::new(number.rational(), Sort::Fraction, number.letter)),
                )
            }
            (Value::Ring(Ring::Finite(field)), None) if field.is_simple() => {
                generator_of(field).ok().and_then(|generator| self.polynomial_of(value, &generator))
            }
            (Value::Polynomials(below, letter), None) => {
                self.polynomial_of(value, &Number::letter(letter, below.field()))
            }
            _ => None,
        };
        match converted {
            Some(converted) => Value::or_unknown(converted, line),
            None => self.unfollowed(
                &[ring.clone(), value.clone()],
                Unknown::new(line, "this conversion is not followed"),
            ),
        }
    }
}
