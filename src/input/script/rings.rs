//! The calls that make finite fields and rings of polynomials, and conversions into them such as `F(3)`.
//!
//! An extension field is made from the field below it and a *generator*, which is a root of a polynomial, the
//! *modulus*. A *letter* is the name of a generator or of a polynomial's variable: `z` in `GF(49, 'z')`, and `t` in
//! `F['t']`.
//!
//! Many functions here give an `Option<Result<…>>`. `None` means that we do not *follow* the call with these
//! arguments: we do not work out its result. An error means that we follow the call and it fails, as `GF(1)` does.

use super::Interpreter;
use super::calls::Arguments;
use super::fields::{Field, Modulus};
use super::library::Builtin;
use super::literals::integer_in;
use super::numbers::{Number, Sort};
use super::value::{Ring, Unknown, Value};
use crate::input::error::{Result, refuse};
use crate::input::number::{self, Rational, X};
use std::sync::Arc;

/// The field's generator, as an element of the field. A prime field has none.
pub(super) fn generator_of(field: &Arc<Field>) -> Result<Number> {
    Ok(Number::new(field.generator()?, Sort::Element(field.clone()), None))
}

/// The named arguments that we understand in a call of this function, with blanks between them.
fn allowed_names(function: Builtin) -> &'static str {
    match function {
        Builtin::Field => {
            "name names modulus proof impl implementation repr check_irreducible check_prime"
        }
        Builtin::Extension | Builtin::Polynomials => "name names",
        Builtin::Residues => "is_field",
        _ => "",
    }
}

fn are_strings(values: &[Value]) -> bool {
    values.iter().all(|value| value.text().is_some())
}

impl Interpreter<'_> {
    /// The result of a call of a function that makes a ring, or the generator of one.
    pub(super) fn ring(&mut self, function: Builtin, arguments: &Arguments) -> Option<Value> {
        use Builtin::{
            Extension, Generator, Indeterminate, Irreducible, Polynomials, Rationals, Residues,
        };
        let line = arguments.line;
        if !arguments.has_only(allowed_names(function)) {
            return None;
        }
        let letter = self.letter_among(arguments);
        let field = match (function, &arguments.positional[..]) {
            // `Integers()` and `Rationals()`.
            (Residues, []) => return Some(Value::Ring(Ring::Integers)),
            (Rationals, []) => return Some(Value::Ring(Ring::Rationals)),
            // `PolynomialRing(F, 't')`, and `polygen(F, 't')`, which is the variable of that ring.
            (Polynomials | Indeterminate, [Value::Ring(ring), rest @ ..]) if are_strings(rest) => {
                // With no name, the letter is x. A name that is not one word, as in `'s, t'`, is not followed.
                let has_name = !rest.is_empty() || !arguments.named.is_empty();
                let letter = if has_name { letter?.into() } else { "x".into() };
                let polynomials = Value::Polynomials(ring.clone(), letter);
                if function == Indeterminate {
                    return Some(self.letter_of(&polynomials, line));
                }
                return Some(polynomials);
            }
            // PARI's `ffinit` and `ffgen`.
            (Irreducible, [p, degree, ..]) => return self.ffinit(p, degree, line),
            (Generator, [source]) => return self.ffgen(source, None, line),
            (Generator, [source, variable]) => return self.ffgen(source, Some(variable), line),
            // `Integers(p)` or `Zmod(p)`.
            (Residues, [modulus]) => Field::residues(modulus.integer()?),
            (Builtin::Field, [size, rest @ ..]) => self.galois_field(size, rest, arguments)?,
            (Extension, [Value::Ring(Ring::Finite(below)), degree_or_modulus, rest @ ..])
                if are_strings(rest) =>
            {
                self.extension(below, degree_or_modulus)?
            }
            _ => return None,
        };
        Some(Value::or_unknown(field.map(|field| field.named(letter.as_deref())), line))
    }

    /// The letter that the arguments give, as `'z'`, `name='z'` or `names=('z',)`. `None` unless it is just one word.
    fn letter_among(&self, arguments: &Arguments) -> Option<String> {
        let first_string = || arguments.positional.iter().find(|value| value.text().is_some());
        let given = arguments.named("name names").or_else(first_string)?;
        let text = match self.memory.members(given) {
            Some([only]) => only.text()?,
            _ => given.text()?,
        };
        let is_one_word = number::words(text).eq([text]);
        is_one_word.then(|| text.into())
    }

    /// The field of a call of `GF`. `size` is its first positional argument, and `rest` has the others.
    fn galois_field(
        &mut self,
        size: &Value,
        rest: &[Value],
        arguments: &Arguments,
    ) -> Option<Result<Field>> {
        // The field has base^exponent elements.
        let (base, exponent, after_size) = match (self.memory.members(size), rest) {
            // Sage's `GF((p, n))`.
            (Some([p, degree]), _) => (p.integer()?, degree.integer()?, rest),
            // Magma's `GF(p, n)`.
            (None, [degree, rest @ ..]) if degree.integer().is_some() => {
                (size.integer()?, degree.integer()?, rest)
            }
            // `GF(q)`.
            _ => (size.integer()?, 1.into(), rest),
        };
        // Sage takes `GF(q, 'z', modulus=f)` and `GF(q, 'z', f)`.
        let given_modulus = match after_size {
            [] | [Value::Text(_)] => arguments.named("modulus"),
            [Value::Text(_), modulus] => Some(modulus),
            _ => return None,
        };
        let exponent = exponent.try_into().ok()?;
        // `base` may be a power of p, and a given modulus can only be read once p is known. So we first make the field
        // with `Modulus::Usual`, the default of Sage and Magma, which Sage also calls "conway".
        let usual = match Field::of_size(&base, exponent, Modulus::Usual, &mut self.calculator) {
            Ok(usual) => usual,
            error => return Some(error),
        };
        let modulus = match given_modulus {
            None => return Some(Ok(usual)),
            Some(Value::Text(name)) if &**name == "conway" => return Some(Ok(usual)),
            // With `modulus='primitive'` or an unknown value, we do not know the polynomial, which is what `Chosen`
            // says. The size of the field is enough for a count, unless a coefficient of the curve uses the generator.
            Some(Value::Text(_) | Value::Unknown(_)) => Modulus::Chosen,
            Some(polynomial) => {
                let prime_field = Arc::new(Field::residues(usual.p).ok()?);
                match self.modulus(polynomial, &prime_field)? {
                    Ok(polynomial) => Modulus::Given(polynomial),
                    Err(error) => return Some(Err(error)),
                }
            }
        };
        Some(Field::of_size(&base, exponent, modulus, &mut self.calculator))
    }

    /// The field of `below.extension(2)`, or of `below.extension(x^2 + 1)`.
    fn extension(
        &mut self,
        below: &Arc<Field>,
        degree_or_modulus: &Value,
    ) -> Option<Result<Field>> {
        if let Some(degree) = degree_or_modulus.integer() {
            return Some(below.extended_by_degree(degree.try_into().ok()?, &mut self.calculator));
        }
        let modulus = self.modulus(degree_or_modulus, below)?;
        Some(modulus.and_then(|modulus| below.extended_by_root(modulus)))
    }

    /// PARI's `ffinit(p, degree)` is an irreducible polynomial, and we do not know which. Only `ffgen` can use the
    /// result, and needs only the field that it defines. `Value` has no variant for this, so the field is carried in a
    /// `Value::Polynomials` whose letter is empty, which no real ring of polynomials has.
    fn ffinit(&mut self, p: &Value, degree: &Value, line: u32) -> Option<Value> {
        let degree = degree.integer()?.try_into().ok()?;
        let field = Field::of_size(&p.integer()?, degree, Modulus::Chosen, &mut self.calculator);
        let stand_in = |field| Value::Polynomials(Ring::Finite(Arc::new(field)), "".into());
        Some(Value::or_unknown(field.map(stand_in), line))
    }

    /// PARI's `ffgen(source, 'variable)`: the generator of a field. Its letter is the variable, or else that of the
    /// polynomial `source`.
    fn ffgen(&mut self, source: &Value, variable: Option<&Value>, line: u32) -> Option<Value> {
        // GP's `'t` is not a string. Its value is a `Number`: the polynomial t, whose letter is "t".
        let letter_in = |value: &Value| value.number()?.letter.clone();
        let letter = variable.and_then(letter_in).or_else(|| letter_in(source));
        let field = self.field_of_ffgen(source)?;
        let generator =
            field.and_then(|field| generator_of(&Arc::new(field.named(letter.as_deref()))));
        Some(Value::or_unknown(generator, line))
    }

    /// The field that the first argument of `ffgen` describes.
    fn field_of_ffgen(&mut self, source: &Value) -> Option<Result<Field>> {
        let (base, exponent) = match (source, self.memory.members(source)) {
            // `ffgen(ffinit(p, n))`.
            (Value::Polynomials(Ring::Finite(field), _), _) => {
                return Some(Ok(Field::clone(field)));
            }
            // `ffgen(Mod(1, p) * (x^2 + 1))`.
            (Value::Number(polynomial), _) if polynomial.letter.is_some() => {
                let prime_field = polynomial.field().filter(|field| field.is_prime())?;
                return self.extension(prime_field, source);
            }
            // `ffgen([p, n])`.
            (_, Some([p, degree])) => (p.integer()?, degree.integer()?.try_into().ok()?),
            // `ffgen(q)`.
            _ => (source.integer()?, 1),
        };
        Some(Field::of_size(&base, exponent, Modulus::Chosen, &mut self.calculator))
    }

    /// The modulus of an extension of `below`, from a polynomial or from the list of its coefficients. In the result,
    /// the variable has become the generator that the extension will have.
    fn modulus(&mut self, value: &Value, below: &Arc<Field>) -> Option<Result<Rational>> {
        let polynomial = match value {
            Value::Number(polynomial) => polynomial.in_field(below),
            list => self.polynomial_of(list, &Number::letter("x", Some(below)))?,
        };
        Some(polynomial.and_then(|polynomial| {
            if polynomial.letter.is_none() {
                return refuse!(Malformed, "a modulus must be a polynomial in one letter");
            }
            // A tower is a chain of extensions, with one generator for each.
            if below.letters().len() >= number::MOST_LETTERS {
                return refuse!(TooLarge, "the tower has too many steps");
            }
            // Each term has an array of exponents. That of a polynomial's variable is at the index X, and that of the
            // new generator must be at `next_place`.
            Ok(polynomial.rational().with_letter_moved(X, below.next_place()))
        }))
    }

    /// c₀ + c₁·t + …, for the list [c₀, c₁, …]. `None` if `list` is no list of numbers.
    fn polynomial_of(&mut self, list: &Value, t: &Number) -> Option<Result<Number>> {
        let coefficients = self.memory.numbers(list)?;
        Some(self.polynomial(&coefficients, t))
    }

    /// `ring.gen()`: the generator of a field, or the variable of a ring of polynomials.
    pub(super) fn letter_of(&mut self, ring: &Value, line: u32) -> Value {
        let (_, generator) = self.with_letter(ring, None, line);
        generator
    }

    /// The two values that `R.<name> = ring` assigns: the ring, and its generator or variable. A ring of polynomials
    /// always takes `name` as its letter, and a field only if it has no letter yet.
    pub(super) fn with_letter(
        &mut self,
        ring: &Value,
        name: Option<&str>,
        line: u32,
    ) -> (Value, Value) {
        match ring {
            Value::Ring(Ring::Finite(field)) => {
                let field = Arc::new(Field::clone(field).named(name));
                let generator = Value::or_unknown(generator_of(&field), line);
                (Value::Ring(Ring::Finite(field)), generator)
            }
            // An empty letter would mark the result of `ffinit`, which is no ring.
            Value::Polynomials(below, old_name) if !old_name.is_empty() => {
                let name = name.unwrap_or(old_name);
                let variable = Number::letter(name, below.field());
                (Value::Polynomials(below.clone(), name.into()), variable.into())
            }
            _ => {
                let cause = Unknown::new(line, "this ring is not followed");
                let unknown = self.unfollowed(std::slice::from_ref(ring), cause);
                (unknown.clone(), unknown)
            }
        }
    }

    /// `target(value)`, or Magma's `target!value`: the value as a member of a ring, or as a point of a curve.
    pub(super) fn convert(&mut self, target: &Value, value: &Value, line: u32) -> Value {
        if let Value::Curve(curve) = target
            && let Some(coordinates) = self.memory.members(value)
            && matches!(coordinates.len(), 2 | 3)
        {
            return self.memory.add_point(*curve, coordinates.to_vec(), line);
        }
        // `F("0x1b")` is the same as `F(0x1b)`. The base 0 lets a prefix name the base.
        let from_digits = |digits| Some(Number::whole(integer_in(digits, 0).ok()?, Sort::Integer));
        let converted = match value.number().cloned().or_else(|| from_digits(value.text()?)) {
            Some(number) => number_in_ring(number, target),
            None => self.list_in_ring(value, target),
        };
        match converted {
            Some(converted) => Value::or_unknown(converted, line),
            None => {
                let cause = Unknown::new(line, "this conversion is not followed");
                self.unfollowed(&[target.clone(), value.clone()], cause)
            }
        }
    }

    /// `ring([1, 2])`, which is 1 + 2t for the generator or the variable t of the ring.
    fn list_in_ring(&mut self, list: &Value, ring: &Value) -> Option<Result<Number>> {
        let t = match ring {
            // A simple field has exactly one generator.
            Value::Ring(Ring::Finite(field)) if field.is_simple() => generator_of(field).ok()?,
            Value::Polynomials(below, letter) => Number::letter(letter, below.field()),
            _ => return None,
        };
        self.polynomial_of(list, &t)
    }
}

/// `ring(number)`.
fn number_in_ring(number: Number, ring: &Value) -> Option<Result<Number>> {
    match ring {
        Value::Ring(Ring::Finite(field)) | Value::Polynomials(Ring::Finite(field), _) => {
            Some(number.in_field(field))
        }
        // `lifted` gives an integer itself, or the residue of an element of F_p.
        Value::Ring(Ring::Integers) if !number.is_in_extension() => {
            Some(Ok(Number::whole(number.lifted()?, Sort::Integer)))
        }
        // Q, or the polynomials over Z or Q. `check_exact` fails for a value in doubt, such as a large float.
        Value::Ring(Ring::Rationals) | Value::Polynomials(..) if number.field().is_none() => {
            let exact = number.check_exact();
            Some(exact.map(|()| Number::new(number.rational(), Sort::Fraction, number.letter)))
        }
        _ => None,
    }
}
