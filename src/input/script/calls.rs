//! Calls and methods: of the functions that we know, of fields, and of anything else.

use super::expression::checked;
use super::language::Language;
use super::library::is_among;
use super::library::{Builtin, builtin};
use super::numbers::{Number, Operator};
use super::run::Interpreter;
use super::tokens::{Token, find, split};
use super::tower::{Field, Modulus};
use super::value::{Unknown, Value};
use crate::input::error::{Result, quoted, refuse};
use crate::input::number;
use crate::integer::is_prime;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use std::sync::Arc;

pub(super) struct Arguments {
    pub positional: Vec<Value>,
    pub named: Vec<(String, Value)>,
    pub line: u32,
    /// Their tokens have a `/` among them.
    divides: bool,
}

impl Arguments {
    pub fn all(&self) -> impl Iterator<Item = &Value> + Clone {
        self.positional.iter().chain(self.named.iter().map(|(_, value)| value))
    }

    fn named(&self, names: &str) -> Option<&Value> {
        self.named.iter().find(|(name, _)| is_among(name, names)).map(|(_, value)| value)
    }

    /// The name that they give to a generator.
    fn letter(&self) -> Option<&str> {
        let listed = |value: &'_ Value| -> Option<usize> { value.members().map(<[_]>::len) };
        let given = self
            .named("name names")
            .or(self.positional.iter().find(|value| value.text().is_some()))?;
        let text =
            if listed(given) == Some(1) { given.members()?[0].text() } else { given.text() }?;
        number::words(text).eq([text]).then_some(text)
    }
}

impl From<Field> for Value {
    fn from(field: Field) -> Self {
        Self::Ring(Some(Arc::new(field)))
    }
}

impl Interpreter<'_> {
    pub(super) fn arguments(&mut self, tokens: &[Token<'_>], line: u32) -> Arguments {
        let divides = tokens.iter().any(|token| token.is("/"));
        let mut arguments = Arguments { positional: Vec::new(), named: Vec::new(), line, divides };
        if let Some(unknown) = self.if_it_binds(tokens) {
            arguments.positional.push(unknown);
            return arguments;
        }
        for part in split(tokens, ",") {
            match part {
                [name, sign, value @ ..] if name.is_name() && sign.is("=") => {
                    arguments.named.push((name.text.into(), self.evaluate(value)));
                }
                _ => arguments.positional.push(self.evaluate(part)),
            }
        }
        arguments
    }

    pub(super) fn call_name(&mut self, name: &Token<'_>, tokens: &[Token<'_>]) -> Value {
        const GP_BINDERS: &str =
            "vector vectorv vectorsmall parvector matrix fordiv foreach sumdiv";
        if self.language() == Language::Gp && is_among(name.text, GP_BINDERS) {
            return self.unfollowed(tokens, name);
        }
        let arguments = self.arguments(tokens, name.line);
        let known = match (
            self.names.get(name.text),
            builtin(name.text, self.language() == Language::Gp),
        ) {
            (Some(Value::Function(index)), _) => {
                self.follow_call(index, name, &arguments.positional, &arguments.named)
            }
            (Some(callee @ (Value::Ring(_) | Value::Polynomials(..) | Value::Curve(_))), _) => {
                return self.call_value(&callee, &arguments);
            }
            (Some(Value::Unknown(unknown)), _)
                if !name.text.ends_with("Curve") && arguments.named.is_empty() =>
            {
                Some(Value::failure(
                    [&Value::Unknown(unknown.clone())].into_iter().chain(arguments.all()),
                    unknown,
                ))
            }
            (None, Some(builtin)) => self.builtin(builtin, name, &arguments),
            (None, None) if name.is("QQ") && arguments.positional.len() == 1 => {
                Some(self.convert(&Value::Ring(None), &arguments.positional[0], name.line))
            }
            _ => None,
        };
        match known {
            Some(value)
                if !matches!(value, Value::Unknown(_)) || self.names.get(name.text).is_none() =>
            {
                value
            }
            known => {
                let unknown = self.unknown_call(name, None, &arguments, tokens);
                known.unwrap_or(unknown)
            }
        }
    }

    /// `F(3)`, `R([1, 0, 1])` and `E(x, y)`.
    pub(super) fn call_value(&mut self, callee: &Value, arguments: &Arguments) -> Value {
        match (callee, &arguments.positional[..]) {
            (Value::Curve(_), [_, _] | [_, _, _]) => {
                Value::list(arguments.positional.clone(), None, false, arguments.line)
            }
            (_, [only]) if arguments.named.is_empty() => self.convert(callee, only, arguments.line),
            _ => Value::failure(
                [callee].into_iter().chain(arguments.all()),
                Unknown::new(arguments.line, "this call is not understood"),
            ),
        }
    }

    /// The value as a member of a ring, or as a point of a curve.
    pub(super) fn convert(&mut self, ring: &Value, value: &Value, line: u32) -> Value {
        let as_integer = value.text().and_then(|text| self.integer_in(text, 0)).map(Value::from);
        match (ring, as_integer.as_ref().unwrap_or(value)) {
            (Value::Curve(_), Value::List(list)) => {
                Value::list(list.members.iter().take(3).cloned().collect(), None, false, line)
            }
            (
                Value::Ring(Some(field)) | Value::Polynomials(Some(field), _),
                Value::Number(number),
            ) => checked(self.arithmetic.coerce(number, field), line),
            (Value::Ring(None), Value::Number(number)) if number.field.is_some() => {
                self.lift(value, line)
            }
            (Value::Ring(None) | Value::Polynomials(None, _), number @ Value::Number(_)) => {
                number.clone()
            }
            (Value::Ring(Some(field)), Value::List(_))
                if field.is_simple() && value.unknown().is_none() =>
            {
                checked(field.generator().and_then(|letter| self.polynomial(value, &letter)), line)
            }
            (Value::Polynomials(field, letter), Value::List(_)) if value.unknown().is_none() => {
                checked(self.polynomial(value, &Number::free_letter(letter, field.clone())), line)
            }
            _ => Value::failure(
                [ring, value],
                Unknown::new(line, "this conversion is not understood"),
            ),
        }
    }

    fn lift(&self, value: &Value, line: u32) -> Value {
        let lifted = value.number().and_then(Number::lifted).map(Value::from);
        lifted
            .unwrap_or_else(|| Value::failure([value], Unknown::new(line, "it is no whole number")))
    }

    /// From a list of its coefficients, the constant one first.
    fn polynomial(&mut self, list: &Value, letter: &Number) -> Result<Number> {
        let members = list.members().unwrap_or_default();
        self.arithmetic.calculator.spend_on_bytes(64 * members.len())?;
        match members.iter().map(|member| member.number().cloned()).collect::<Option<Vec<_>>>() {
            Some(coefficients) if !coefficients.is_empty() => {
                self.arithmetic.polynomial(&coefficients, letter)
            }
            _ => refuse!(Malformed, "its coefficients are not all numbers"),
        }
    }

    /// Digits in a string, in this base, or with 0 in the one that their prefix says.
    fn integer_in(&mut self, text: &str, base: u32) -> Option<BigInt> {
        let digits = match (base, text.trim().strip_prefix("0x")) {
            (16, None) => format!("0x{}", text.trim()),
            (0 | 16, _) | (10, None) => text.trim().into(),
            _ => return None,
        };
        let is_literal = digits.trim_start_matches('-').chars().all(number::is_word_character);
        self.arithmetic.calculator.spend_on_bytes(digits.len() * 64).ok().filter(|_| is_literal)?;
        number::evaluate(&digits, number::Dialect::integers(false)).ok()?.integer()
    }

    /// An attribute, or a method with its arguments. The chain of them starts at `root`.
    pub(super) fn member(
        &mut self,
        root: &Token<'_>,
        owner: &Value,
        name: &Token<'_>,
        tokens: Option<&[Token<'_>]>,
    ) -> Value {
        let line = name.line;
        let first_letter = if self.language() == Language::Magma { "1" } else { "0" };
        let mut arguments = self.arguments(tokens.unwrap_or_default(), line);
        let is_module =
            is_among(root.text, "sage gmpy gmpy2 sympy pari") || root.is("math") && name.is("prod");
        let known = match (
            owner,
            name.text,
            &arguments.positional[..],
            builtin(name.text, root.is("pari")),
        ) {
            (Value::Ring(_) | Value::Polynomials(..), _, [], _)
                if name.is(first_letter) || name.is("gen") && tokens.is_some() =>
            {
                Some(self.with_letter(owner, "", line).1)
            }
            _ if tokens.is_none() => None,
            (Value::Ring(Some(field)), "order" | "cardinality", [], _) => {
                field.size().map(Value::from)
            }
            (Value::Ring(Some(field)), "characteristic", [], _) => Some(field.p.clone().into()),
            (Value::Ring(Some(field)), "fetch_int" | "from_integer", [n], _) => {
                n.integer().map(|n| checked(self.with_digits(field, n), line))
            }
            (Value::Number(_), "lift", [], _) => Some(self.lift(owner, line)),
            (Value::Curve(_), "point", [point], _) => Some(self.convert(owner, point, line)),
            (Value::Curve(index), "base_field" | "base_ring", [], _) => self.field_of(*index),
            (
                Value::Curve(_),
                _,
                _,
                Some(method @ (Builtin::ChangeField | Builtin::CountModulo)),
            )
            | (Value::Ring(_), _, _, Some(method @ Builtin::Extension)) => {
                arguments.positional.insert(0, owner.clone());
                self.builtin(method, name, &arguments)
            }
            (Value::Unknown(_) | Value::Number(_), _, _, Some(function)) if is_module => {
                self.builtin(function, name, &arguments)
            }
            _ => None,
        };
        known.unwrap_or_else(|| {
            self.unknown_call(name, Some(owner), &arguments, tokens.unwrap_or_default())
        })
    }

    /// The element whose coordinates are the digits of n in base p.
    fn with_digits(&mut self, field: &Arc<Field>, mut n: BigInt) -> Result<Number> {
        let is_too_large =
            field.size().is_some_and(|size| n >= size) || n.bits() > crate::field::MAX_FIELD_BITS;
        if n.is_negative() || is_too_large || !field.is_simple() && n >= field.p {
            return refuse!(Malformed, "the field has no element with that number");
        } else if n < field.p {
            return self.arithmetic.coerce(&n.into(), field);
        }
        let mut digits = Vec::new();
        while !n.is_zero() {
            let (rest, digit) = n.div_rem(&field.p);
            digits.push(digit.into());
            n = rest;
        }
        self.arithmetic.polynomial(&digits, &field.generator()?)
    }

    /// A field or a ring of polynomials whose letter gets this name unless it has one, and that letter.
    pub(super) fn with_letter(&mut self, ring: &Value, letter: &str, line: u32) -> (Value, Value) {
        match ring {
            Value::Ring(Some(field)) => {
                let field = Arc::new(
                    Field::clone(field).named(Some(letter).filter(|letter| !letter.is_empty())),
                );
                (Value::Ring(Some(field.clone())), checked(field.generator(), line))
            }
            Value::Polynomials(field, own) => {
                (ring.clone(), Number::free_letter(own, field.clone()).into())
            }
            _ => {
                let unknown =
                    Value::failure([ring], Unknown::new(line, "this ring is not understood"));
                (unknown.clone(), unknown)
            }
        }
    }

    /// `ext<F | f>`, from its first angle bracket on.
    pub(super) fn magma_extension(&mut self, rest: &mut &[Token<'_>]) -> Value {
        let (open, end) = (rest[0], find(rest, ">").unwrap_or(rest.len()));
        let inner = &rest[1..end.max(1)];
        *rest = rest.get(end + 1..).unwrap_or_default();
        let positional = split(inner, "|").into_iter().map(|part| self.evaluate(part)).collect();
        let arguments =
            Arguments { positional, named: Vec::new(), line: open.line, divides: false };
        let field = self.builtin(Builtin::Extension, &open, &arguments);
        field.unwrap_or_else(|| {
            Value::failure(
                arguments.all(),
                Unknown::new(open.line, "this extension is not understood"),
            )
        })
    }

    /// `None` if it is not understood with these arguments.
    fn builtin(
        &mut self,
        builtin: Builtin,
        name: &Token<'_>,
        arguments: &Arguments,
    ) -> Option<Value> {
        use Builtin::*;
        let line = name.line;
        let allowed = match builtin {
            Curve => return Some(self.construct(name, arguments)),
            Field => {
                "name names modulus proof impl implementation repr check_irreducible check_prime"
            }
            Extension | Polynomials => "name names",
            Integer => "base",
            Residues => "is_field",
            _ => "",
        };
        if arguments.named.iter().any(|(name, _)| !is_among(name, allowed)) {
            return None;
        }
        let is_letter = |value: &Value| value.text().is_some();
        Some(match (builtin, &arguments.positional[..]) {
            (ChangeField | CountModulo, [Value::Curve(index), field]) => {
                self.change_field(*index, field, builtin, name)?
            }
            (Field, [size, rest @ ..]) => checked(self.field(size, rest, arguments)?, line),
            (Residues | Rationals, []) => Value::Ring(None),
            (Residues, [n]) => checked(super::tower::Field::residues(n.integer()?), line),
            (Polynomials | Indeterminate, [Value::Ring(field), rest @ ..])
                if rest.iter().all(is_letter) =>
            {
                let letter = if rest.is_empty() && arguments.named.is_empty() {
                    "x"
                } else {
                    arguments.letter()?
                };
                let ring = Value::Polynomials(field.clone(), letter.into());
                if builtin == Indeterminate { self.with_letter(&ring, "", line).1 } else { ring }
            }
            (Extension, [Value::Ring(Some(below)), step, rest @ ..])
                if rest.iter().all(is_letter) =>
            {
                let field = match step.integer() {
                    Some(degree) => {
                        below.extended_by_degree(degree.try_into().ok()?, &mut self.arithmetic)
                    }
                    None => self
                        .modulus(step, Some(below))?
                        .and_then(|modulus| below.extended_by_root(modulus)),
                };
                checked(field.map(|field| field.named(arguments.letter())), line)
            }
            (Generator, [Value::Number(polynomial), rest @ ..]) if rest.len() <= 1 => {
                let below = polynomial.field.as_ref().filter(|field| field.is_prime())?;
                let field = self
                    .modulus(&arguments.positional[0], Some(below))?
                    .and_then(|modulus| below.extended_by_root(modulus));
                checked(field.and_then(|field| Arc::new(field).generator()), line)
            }
            (Mod, [Value::Number(value), n]) => {
                let ring = super::tower::Field::residues(n.integer()?);
                checked(ring.and_then(|ring| self.arithmetic.coerce(value, &Arc::new(ring))), line)
            }
            (Integer, [Value::Text(text), rest @ ..]) if rest.len() <= 1 => {
                let base = rest
                    .first()
                    .or(arguments.named("base"))
                    .map_or(Some(0.into()), Value::integer)?;
                self.integer_in(text, base.try_into().ok()?)?.into()
            }
            // Python's own quotient would have been rounded.
            (Integer, [_]) if arguments.divides && self.dialect.may_be_bare_python => return None,
            (Integer, [value]) if arguments.named.is_empty() => self.lift(value, line),
            (Power, [Value::Number(base), Value::Number(exponent)]) => {
                checked(self.arithmetic.apply(Operator::Power, base, exponent), line)
            }
            (Power, [base, exponent, modulus]) => {
                let modulus = modulus.integer()?;
                let power =
                    self.arithmetic.power_modulo(&base.integer()?, &exponent.integer()?, &modulus);
                let wrap =
                    name.is("pow").then_some(super::numbers::Wrap { modulus, has_wrapped: false });
                checked(power.map(|power| Number { wrap, ..power.into() }), line)
            }
            (PrimeAbove(gap), [n]) => checked(self.nearest_prime(n.integer()? + gap, 1), line),
            (PrimeBelow(gap), [n]) => checked(self.nearest_prime(n.integer()? - gap, -1), line),
            (Product | Sum, [list]) => {
                let (operator, start) =
                    if builtin == Sum { (Operator::Add, 0) } else { (Operator::Multiply, 1) };
                let mut total = Number::from(BigInt::from(start));
                for member in list.members()? {
                    match self.arithmetic.apply(operator, &total, member.number()?) {
                        Ok(next) => total = next,
                        Err(error) => {
                            return Some(Value::Unknown(Unknown::from_error(line, error)));
                        }
                    }
                }
                total.into()
            }
            (Copy, [list]) => {
                self.arithmetic.calculator.spend_on_bytes(64 * list.members()?.len()).ok()?;
                Value::list(list.members()?.to_vec(), None, name.is("list"), line)
            }
            _ => return None,
        })
    }

    /// `GF(q)`, `GF((p, n))`, Magma's `GF(p, n)`, and Sage's `GF(q, 'i', modulus)`.
    fn field(
        &mut self,
        size: &Value,
        rest: &[Value],
        arguments: &Arguments,
    ) -> Option<Result<Field>> {
        let (base, exponent, rest) = match (size.members(), rest) {
            (Some([p, n]), _) => (p.integer()?, n.integer()?, rest),
            (None, [n]) if n.integer().is_some() => (size.integer()?, n.integer()?, &rest[1..]),
            _ => (size.integer()?, 1.into(), rest),
        };
        let modulus = match rest {
            [] | [Value::Text(_)] => arguments.named("modulus"),
            [Value::Text(_), modulus] => Some(modulus),
            _ => return None,
        };
        let modulus =
            modulus.map_or(Some(Ok(Modulus::Usual)), |modulus| self.modulus(modulus, None))?;
        let exponent = exponent.try_into().ok()?;
        let field = modulus
            .and_then(|modulus| Field::of_size(&base, exponent, modulus, &mut self.arithmetic));
        Some(field.map(|field| field.named(arguments.letter())))
    }

    fn modulus(&mut self, value: &Value, below: Option<&Arc<Field>>) -> Option<Result<Modulus>> {
        let polynomial = match value {
            Value::Text(name) => {
                return Some(Ok(if &**name == "conway" {
                    Modulus::Usual
                } else {
                    Modulus::Chosen
                }));
            }
            Value::Number(polynomial) => Ok(Number::clone(polynomial)),
            Value::List(_) if value.unknown().is_none() => {
                self.polynomial(value, &Number::free_letter("x", None))
            }
            _ => return None,
        };
        Some(polynomial.and_then(|polynomial| {
            let polynomial = below.map_or(Ok(polynomial.clone()), |field| {
                self.arithmetic.coerce(&polynomial, field)
            })?;
            Field::modulus(&polynomial, &mut self.arithmetic)
        }))
    }

    /// The first prime from n on, in this direction.
    fn nearest_prime(&mut self, n: BigInt, step: i8) -> Result<BigInt> {
        // About one number in ten is left by trial division, and one in 0.7·bits is prime.
        self.arithmetic.calculator.spend_on_power(n.bits() * (n.bits() / 12 + 1), n.bits())?;
        let mut n = if step > 0 { n.max(2.into()) } else { n };
        while n >= BigInt::from(2) && !is_prime(n.magnitude()) {
            n += step;
        }
        if n < BigInt::from(2) {
            refuse!(Malformed, "there is no prime below {}", quoted(&n.to_string()))
        } else {
            Ok(n)
        }
    }
}
