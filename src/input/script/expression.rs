//! The value of an expression. Whatever is not understood is unknown, so this never fails.

use super::assignment::is_octal;
use super::language::Language;
use super::library::is_among;
use super::numbers::{Amount, Binding, Number, Operator};
use super::run::Interpreter;
use super::tokens::{Kind, Token, find, inside, outermost, split};
use super::value::{Unknown, Value};
use crate::input::error::{ErrorKind, InputError, Result, quoted};
use crate::input::{Key, number};
use num_bigint::BigInt;
use num_traits::Signed;
use std::sync::Arc;

/// Of signs, powers and followed calls, beside the brackets that the lexer has counted.
const MAX_DEPTH: usize = 3 * number::MAX_NESTING;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Shift,
    Sum,
    Product,
    Sign,
}

type Rest<'r, 'a> = &'r [Token<'a>];

fn take<'r, 'a>(rest: &mut Rest<'r, 'a>) -> Option<Rest<'r, 'a>> {
    let (taken, after) = rest.split_at(rest.first()?.length());
    *rest = after;
    Some(taken)
}

pub(super) fn checked(result: Result<impl Into<Value>>, line: u32) -> Value {
    result.map_or_else(|error| Value::Unknown(Unknown::from_error(line, error)), Into::into)
}

fn not_understood(token: &Token<'_>) -> Unknown {
    Unknown::new(token.line, format!("{} is not understood there", quoted(token.text)))
}

impl Interpreter<'_> {
    pub(super) fn evaluate(&mut self, tokens: &[Token<'_>]) -> Value {
        let Some(first) = tokens.first() else {
            return Value::Unknown(Unknown::new(self.source.first_line, "a value is missing"));
        };
        if let Some(unknown) = self.if_it_binds(tokens) {
            return unknown;
        } else if find(tokens, ",").is_some() {
            return Value::list(self.evaluate_each(tokens), None, false, first.line);
        }
        let has = |signs: &str| {
            outermost(tokens).any(|(at, token)| at > 0 && is_among(token.text, signs))
        };
        let mixes_shift = self.language() == Language::Plain && has("<< >>") && has("+ - * / %");
        let mut rest = tokens;
        let mut value = self.binary(&mut rest, Level::Shift, first.line);
        if mixes_shift {
            value = Value::Unknown(Unknown::new(
                first.line,
                "languages differ on whether << comes before + and -",
            ));
        }
        // What follows may still build a curve.
        while let Some(next) = rest.first() {
            if next.kind == Kind::Sign {
                rest = &rest[1..];
            }
            let other = self.binary(&mut rest, Level::Shift, next.line);
            value = Value::failure([&value, &other], not_understood(next));
        }
        value
    }

    pub(super) fn evaluate_each(&mut self, tokens: &[Token<'_>]) -> Vec<Value> {
        split(tokens, ",").into_iter().map(|part| self.evaluate(part)).collect()
    }

    /// A comprehension or a function with no name has names of its own, which hide the script's.
    pub(super) fn if_it_binds(&mut self, tokens: &[Token<'_>]) -> Option<Value> {
        let binders = match self.language() {
            Language::Magma => "in where func proc function map hom",
            _ => "for lambda function -> => <-",
        };
        let binder = outermost(tokens)
            .find(|(at, token)| *at + 1 < tokens.len() && is_among(token.text, binders))?
            .1;
        Some(self.unfollowed(tokens, binder))
    }

    fn level(&self, token: &Token<'_>) -> Option<Level> {
        Some(match (token.text, self.language()) {
            ("<<" | ">>", Language::Gp)
            | ("\\", Language::Gp)
            | ("div" | "mod", Language::Magma) => Level::Product,
            ("<<" | ">>", _) => Level::Shift,
            ("+" | "-", _) => Level::Sum,
            ("*" | "/" | "//" | "%", _) => Level::Product,
            // A letter or a parenthesis may follow its coefficient directly.
            (_, Language::Plain) if !token.after_space && (token.is_name() || token.opens("(")) => {
                Level::Product
            }
            _ => return None,
        })
    }

    fn binary(&mut self, rest: &mut Rest<'_, '_>, lowest: Level, line: u32) -> Value {
        let mut left = self.signed(rest, line);
        while let Some((sign, level)) =
            rest.first().and_then(|sign| Some((*sign, self.level(sign)?)))
        {
            if level < lowest {
                break;
            }
            let is_implied = sign.kind != Kind::Sign && self.language() == Language::Plain;
            *rest = &rest[usize::from(!is_implied)..];
            let tighter = match level {
                Level::Shift => Level::Sum,
                Level::Sum => Level::Product,
                Level::Product | Level::Sign => Level::Sign,
            };
            let right = self.binary(rest, tighter, sign.line);
            left = self.operate(
                &Token { text: if is_implied { "*" } else { sign.text }, ..sign },
                &left,
                &right,
                false,
            );
        }
        left
    }

    fn signed(&mut self, rest: &mut Rest<'_, '_>, line: u32) -> Value {
        if self.depth > MAX_DEPTH {
            let skipped = std::mem::take(rest);
            let cause = InputError::new(ErrorKind::TooLarge, "it is nested too deeply");
            self.refuse_constructors(skipped, &Unknown::from_error(line, cause.clone()));
            return Value::Unknown(Unknown::from_error(line, cause));
        }
        self.depth += 1;
        let value = match rest.split_first() {
            Some((sign, after)) if sign.is("-") || sign.is("+") => {
                *rest = after;
                let operand = self.signed(rest, line);
                self.operate(sign, &BigInt::ZERO.into(), &operand, false)
            }
            _ => self.power(rest, line),
        };
        self.depth -= 1;
        value
    }

    fn power(&mut self, rest: &mut Rest<'_, '_>, line: u32) -> Value {
        // Nobody takes the exclusive or of these.
        let is_surely_power = matches!(rest, [base, _, exponent, ..]
            if is_among(base.text, "p q") || is_among(base.text, "2 10") && exponent.text.len() > 1);
        let base = self.postfix(rest, line);
        match rest.split_first() {
            Some((sign, after)) if sign.is("^") || sign.is("**") => {
                *rest = after;
                let exponent = self.signed(rest, line);
                self.operate(sign, &base, &exponent, is_surely_power)
            }
            _ => base,
        }
    }

    pub(super) fn operate(
        &mut self,
        sign: &Token<'_>,
        left: &Value,
        right: &Value,
        is_surely_power: bool,
    ) -> Value {
        let language = self.language();
        let on_integers = left.integer().is_some() && right.integer().is_some();
        let is_bare = self.dialect.may_be_bare_python || language == Language::Braces;
        let failure = |cause: &str| Value::failure([left, right], Unknown::new(sign.line, cause));
        let operator = match sign.text {
            "+" => Operator::Add,
            "-" => Operator::Subtract,
            "*" => Operator::Multiply,
            "^" if is_bare && on_integers && !is_surely_power => {
                return failure("^ may be exclusive or here, and ** is a power");
            }
            "^" | "**" if self.flags.hex && on_integers && right.integer() > Some(9.into()) => {
                return failure("with --hex, the digits in a power of numbers are ambiguous");
            }
            "^" | "**" => Operator::Power,
            "%" if is_bare
                && left
                    .number()
                    .is_some_and(|number| number.lifted().is_none() && number.wrap.is_none()) =>
            {
                return failure("/ may round here");
            }
            "/" | "%"
                if language == Language::Braces
                    && (sign.is("/") || left.integer().is_some_and(|n| n.is_negative())) =>
            {
                return failure("languages differ on how it rounds");
            }
            "/" => Operator::Divide,
            "//" if language != Language::Gp => Operator::Quotient,
            "\\" | "div" => Operator::Quotient,
            "%" | "mod" => Operator::Remainder,
            "<<" => Operator::ShiftLeft,
            ">>" => Operator::ShiftRight,
            _ => return Value::failure([left, right], not_understood(sign)),
        };
        let scales_list = language == Language::Gp && operator == Operator::Multiply;
        match (left, right) {
            (Value::Number(left), Value::Number(right)) => {
                checked(self.arithmetic.apply(operator, left, right), sign.line)
            }
            (Value::List(list), factor @ Value::Number(_))
            | (factor @ Value::Number(_), Value::List(list))
                if scales_list && list.members.len() <= 5 =>
            {
                let members =
                    list.members.iter().map(|member| self.operate(sign, member, factor, false));
                Value::list(members.collect(), None, false, sign.line)
            }
            _ => Value::failure([left, right], not_understood(sign)),
        }
    }

    /// An operand, with the calls, indices and attributes after it.
    fn postfix(&mut self, rest: &mut Rest<'_, '_>, line: u32) -> Value {
        let whole = *rest;
        let Some(first) = take(rest) else {
            return Value::Unknown(Unknown::new(line, "a value is missing"));
        };
        let line = first[0].line;
        let is_prose = self.language() == Language::Plain;
        let mut value = match (first, *rest) {
            ([name], [open, ..])
                if name.is_name() && open.opens("(") && !(is_prose && self.is_number(name)) =>
            {
                self.call_name(name, inside(take(rest).unwrap_or_default()))
            }
            ([name], [open, ..]) if name.is_name() && open.is("(") && open.length() == 1 => {
                let cause = Unknown::new(line, "a closing parenthesis is missing");
                self.refuse_constructors(&whole[..2], &cause);
                Value::Unknown(cause)
            }
            ([ext], [open, ..]) if ext.is("ext") && open.is("<") => self.magma_extension(rest),
            ([quote], [name, ..]) if quote.is("'") && name.is_name() => {
                take(rest);
                Number::free_letter(name.text, None).into()
            }
            _ => self.operand(first),
        };
        loop {
            value = match *rest {
                [open, ..] if open.opens("(") && !(is_prose && value.number().is_some()) => {
                    let arguments = self.arguments(inside(take(rest).unwrap_or_default()), line);
                    self.call_value(&value, &arguments)
                }
                [open, ..] if open.opens("[") => {
                    self.index(&value, inside(take(rest).unwrap_or_default()), line)
                }
                [dot, name, ..] if dot.is(".") && name.kind != Kind::Sign && name.length() == 1 => {
                    *rest = &rest[2..];
                    let group = rest
                        .first()
                        .is_some_and(|open| open.opens("("))
                        .then(|| take(rest))
                        .flatten();
                    self.member(&first[0], &value, name, group.map(inside))
                }
                [bang, _, ..] if bang.is("!") && !matches!(value, Value::Number(_)) => {
                    *rest = &rest[1..];
                    let operand = self.signed(rest, line);
                    self.convert(&value, &operand, line)
                }
                _ => return value,
            };
        }
    }

    fn is_number(&self, name: &Token<'_>) -> bool {
        matches!(self.names.get(name.text), Some(Value::Number(_)))
    }

    fn operand(&mut self, tokens: &[Token<'_>]) -> Value {
        let (token, inner) = (&tokens[0], inside(tokens));
        let is_prose = self.language() == Language::Plain;
        match token.kind {
            Kind::Name => self.lookup(token),
            Kind::Number if is_octal(token.text) && !self.flags.hex && !is_prose => {
                Value::Unknown(Unknown::new(token.line, "a number that starts with 0 may be octal"))
            }
            Kind::Number => self.number(token),
            Kind::Text if !token.text.starts_with(['f', 'F']) => {
                Value::Text(token.content().into())
            }
            Kind::Group(_) if token.is("(") && !inner.is_empty() => self.evaluate(inner),
            Kind::Group(_) if token.is("{") && is_prose && find(inner, ":").is_none() => {
                self.evaluate(inner)
            }
            Kind::Group(_) if token.is("{") => self.dictionary(inner, token.line),
            Kind::Group(_) => self.list(inner, token.line),
            Kind::Text | Kind::Sign => Value::Unknown(not_understood(token)),
        }
    }

    fn number(&mut self, token: &Token<'_>) -> Value {
        let text: String = token.text.split("\\\n").map(str::trim_start).collect();
        // JavaScript marks a long integer with n, and Sage a plain one with r.
        let digits = text.trim_end_matches(['n', 'r']);
        let amount = match number::evaluate(digits, number::Dialect::integers(self.flags.hex)) {
            Ok(value) => Amount::Exact(value),
            // The keys around it may show that it is hex.
            Err(_) if self.language() == Language::Plain => {
                Amount::Formula(digits.into(), Binding::Sum)
            }
            Err(error) => return Value::Unknown(Unknown::from_error(token.line, error)),
        };
        Value::Number(Arc::new(Number {
            spelling: Some(digits.into()),
            ..Number::new(amount, None)
        }))
    }

    pub(super) fn lookup(&mut self, token: &Token<'_>) -> Value {
        let name = token.text;
        let may_be_hex = self.flags.hex && number::is_hex(name);
        match (self.names.get(name), self.names.doubt(name)) {
            (Some(Value::Number(_)), _) if may_be_hex => Value::Unknown(
                Unknown::new(token.line, "with --hex, it may be a number or a name").named(name),
            ),
            (Some(value), _) => value,
            _ if name == "ZZ" || name == "QQ" => Value::Ring(None),
            (None, Some(line)) => {
                Value::Unknown(Unknown::new(line, "that line could assign it").named(name))
            }
            _ if may_be_hex => self.number(token),
            _ => {
                let given = self.flags.get(Key::P).filter(|_| name == "p");
                let p = given.and_then(|text| self.flags.integer(name, text).ok());
                p.map_or_else(|| Number::free_letter(name, None).into(), Value::from)
            }
        }
    }

    /// Magma names the field of a list before a bar.
    fn list(&mut self, inner: &[Token<'_>], line: u32) -> Value {
        if let Some(unknown) = self.if_it_binds(inner) {
            return unknown;
        }
        let can_change = !matches!(self.language(), Language::Gp | Language::Magma);
        let members = match find(inner, "|").filter(|_| self.language() == Language::Magma) {
            Some(bar) => {
                let ring = self.evaluate(&inner[..bar]);
                let members = self.evaluate_each(&inner[bar + 1..]);
                members.iter().map(|member| self.convert(&ring, member, line)).collect()
            }
            None => self.evaluate_each(inner),
        };
        Value::list(members, None, can_change, line)
    }

    fn dictionary(&mut self, inner: &[Token<'_>], line: u32) -> Value {
        if let Some(unknown) = self.if_it_binds(inner) {
            return unknown;
        }
        let (mut members, mut is_whole) = (Vec::new(), true);
        for part in split(inner, ",") {
            match part {
                [key, colon, value @ ..]
                    if colon.is(":")
                        && (key.kind == Kind::Text || self.language() != Language::Python) =>
                {
                    let key = if key.kind == Kind::Text { key.content() } else { key.text };
                    members.push((key.to_string(), self.evaluate(value)));
                }
                _ => {
                    is_whole = false;
                    self.evaluate(part);
                }
            }
        }
        self.mention_group(&members, false, line);
        let (keys, values) = members.into_iter().unzip();
        match is_whole {
            true => Value::list(values, Some(keys), true, line),
            false => Value::Unknown(Unknown::new(line, "this dictionary is not understood")),
        }
    }

    fn index(&mut self, owner: &Value, inner: &[Token<'_>], line: u32) -> Value {
        let index = self.evaluate(inner);
        let found = match (owner, inner) {
            (Value::Ring(field), []) => Some(Value::Polynomials(field.clone(), "x".into())),
            (Value::Ring(field), [letter]) if letter.kind == Kind::Text => {
                Some(Value::Polynomials(field.clone(), letter.content().into()))
            }
            (Value::List(list), _) => {
                let number = index.integer().and_then(|n| isize::try_from(n).ok());
                let place = match (&list.keys, self.language()) {
                    (Some(keys), _) => {
                        let is_paid = self.arithmetic.calculator.spend_on_bytes(keys.len()).is_ok();
                        is_paid
                            .then(|| keys.iter().rposition(|key| Some(&**key) == index.text()))
                            .flatten()
                    }
                    (None, Language::Plain) => None,
                    (None, Language::Gp | Language::Magma) => {
                        number.and_then(|n| usize::try_from(n).ok()?.checked_sub(1))
                    }
                    (None, _) => number.and_then(|n| {
                        usize::try_from(n).ok().or(list.members.len().checked_add_signed(n))
                    }),
                };
                place.and_then(|place| list.members.get(place).cloned())
            }
            _ => None,
        };
        found.unwrap_or_else(|| {
            Value::failure([owner, &index], Unknown::new(line, "this index is not understood"))
        })
    }
}
