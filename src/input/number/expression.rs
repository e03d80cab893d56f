//! Expressions with `+ - * / ^ ** % <<`, parentheses and letters, by recursive descent.

use super::literal::{self, Literal};
use super::rational::{
    Calculator, MAX_DEGREE, Monomial, Rational, X, Y, place_of_letter, power_of_z,
};
use super::{is_word_character, tidy};
use crate::input::error::{ErrorKind, InputError, Result, quoted, refuse};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;

pub const MAX_NESTING: usize = 64;

/// Functions that only change the type of a number. `Mod` also takes p.
pub const CASTS: [&str; 6] = ["Mod", "Integer", "ZZ", "int", "mpz", "BigInt"];

/// A name that an equation may use, and the text of its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub text: String,
}

/// What the words of an expression may mean.
#[derive(Clone, Copy, Default)]
pub struct Dialect<'a> {
    /// Bare digits are hexadecimal.
    pub hex: bool,
    /// The generators of the field.
    pub letters: &'a [String],
    /// The letter that a search walks, with its value.
    pub variable: Option<&'a Definition>,
    /// The field is F_{2^n}, where a hex or binary literal is a vector of bits.
    pub bit_vectors: bool,
    /// The value of `p`.
    pub prime: Option<&'a BigUint>,
    /// It is a side of an equation, so x and y are letters too.
    pub coordinates: bool,
    pub definitions: &'a [Definition],
}

#[derive(Clone, Copy)]
enum Name<'a> {
    Letter(usize),
    Prime(&'a BigUint),
    Defined(&'a str),
}

impl<'a> Dialect<'a> {
    pub fn integers(hex: bool) -> Self {
        Self { hex, ..Self::default() }
    }

    /// The longest name that the text starts with, and its length.
    fn name_at(&self, text: &str) -> Option<(usize, Name<'a>)> {
        let defined = self
            .definitions
            .iter()
            .chain(self.variable)
            .map(|known| (&*known.name, Name::Defined(&known.text)));
        let coordinates =
            [("x", X), ("X", X), ("y", Y), ("Y", Y)].into_iter().filter(|_| self.coordinates);
        // Of equal names the last counts.
        let names = defined.chain(self.prime.map(|p| ("p", Name::Prime(p)))).chain(
            coordinates
                .chain(self.letters.iter().enumerate().map(|(i, z)| (&**z, place_of_letter(i))))
                .map(|(name, i)| (name, Name::Letter(i))),
        );
        let fitting = names.filter(|(name, _)| !name.is_empty() && text.starts_with(name));
        fitting.map(|(name, meaning)| (name.len(), meaning)).max_by_key(|&(length, _)| length)
    }

    fn has_letter(&self, word: &str) -> bool {
        self.letters
            .iter()
            .chain(self.variable.map(|variable| &variable.name))
            .any(|letter| letter == word)
    }

    /// Whether the word is one name, or a few with no sign between them, as `xy` is.
    pub fn is_names(&self, mut word: &str) -> bool {
        const MOST: usize = 4;
        for _ in 0..MOST {
            word = &word[self.name_at(word).map_or(0, |(length, _)| length)..];
        }
        word.is_empty()
    }
}

pub fn evaluate(text: &str, dialect: Dialect<'_>) -> Result<Rational> {
    evaluate_with(text, dialect, &mut Calculator::new())
}

fn evaluate_with(
    text: &str,
    dialect: Dialect<'_>,
    calculator: &mut Calculator,
) -> Result<Rational> {
    // Most values are plain digits.
    if !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit()) {
        return whole_value(literal::word(text, dialect.hex)?, dialect);
    }
    let text = &*tidy(text);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start();
    let is_literal = unsigned.chars().all(is_word_character)
        && (literal::is_hex(unsigned) || unsigned.starts_with("0x") || unsigned.starts_with("0X"))
        && !dialect.has_letter(unsigned);
    let literal = match () {
        () if dialect.coordinates => None,
        () if is_literal => Some(literal::word(unsigned, dialect.hex)),
        () => literal::formatted(unsigned, dialect.hex),
    };
    if let Some(literal) = literal {
        let value = whole_value(literal?, dialect)?;
        return Ok(if text.starts_with('-') { value.negated() } else { value });
    }
    let mut parser = Parser { rest: text, dialect, depth: 0, calculator };
    let value = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.unexpected()) }
}

/// A literal that is the whole value.
fn whole_value(Literal { value, radix }: Literal, dialect: Dialect<'_>) -> Result<Rational> {
    if !dialect.bit_vectors || value.bits() <= 1 {
        return Ok(Rational::constant(value.into()));
    }
    if radix == 10 {
        return refuse!(
            Ambiguous,
            "a decimal above 1 is ambiguous in a binary field: write the bits with 0x or 0b, or a polynomial"
        );
    }
    let ones = (0..value.bits()).filter(|&i| value.bit(i));
    Ok(Rational { top: ones.map(|i| (power_of_z(i as u32), 1.into())).collect(), bottom: None })
}

struct Parser<'a, 'c> {
    rest: &'a str,
    dialect: Dialect<'a>,
    depth: usize,
    calculator: &'c mut Calculator,
}

impl<'a> Parser<'a, '_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> InputError {
        let message = match self.rest.trim() {
            "" => "a number is missing at the end".into(),
            rest => format!(
                "cannot read {}: use whole numbers, + - * / ^ and parentheses",
                quoted(rest)
            ),
        };
        InputError::new(ErrorKind::Malformed, message)
    }

    fn nested(&mut self, part: fn(&mut Self) -> Result<Rational>) -> Result<Rational> {
        if self.depth == MAX_NESTING {
            return refuse!(TooLarge, "it is nested too deeply: the limit is {MAX_NESTING} levels");
        }
        self.depth += 1;
        let value = part(self);
        self.depth -= 1;
        value
    }

    fn sum(&mut self) -> Result<Rational> {
        let mut value = self.product()?;
        if self.eat("<<") {
            let power = self.exponent_of(Rational::constant(2.into()))?;
            value = self.calculator.mul(&value, &power)?;
            return if self.rest.trim_start().starts_with(['+', '-', '*']) {
                Err(mixed_shift())
            } else {
                Ok(value)
            };
        }
        loop {
            if value.bottom.is_none()
                && let Some((monomial, c)) = self.plain_term()
            {
                Calculator::accumulate(&mut value.top, monomial, c.into())?;
                continue;
            }
            let term = match () {
                () if self.eat("+") => self.product()?,
                () if self.eat("-") => self.product()?.negated(),
                () if self.eat("<<") => return Err(mixed_shift()),
                () => return Ok(value),
            };
            value = self.calculator.add(value, term)?;
        }
    }

    /// Reads `+ z^7` or `+ 2*z^7` if another `+` follows. The long polynomials of a large field are nearly all such terms.
    fn plain_term(&mut self) -> Option<(Monomial, u32)> {
        fn decimal(text: &str) -> Option<(u32, &str)> {
            let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
            Some((digits.parse().ok().filter(|_| !digits.starts_with('0'))?, rest))
        }
        let Dialect { letters: [letter], hex: false, coordinates: false, .. } = self.dialect else {
            return None;
        };
        let term = self.rest.trim_ascii_start().strip_prefix('+')?.trim_ascii_start();
        let (c, power) = decimal(term)
            .map_or(Some((1, term)), |(c, rest)| Some((c, rest.strip_prefix('*')?)))?;
        let (exponent, rest) = decimal(power.strip_prefix(letter.as_str())?.strip_prefix('^')?)?;
        (exponent <= MAX_DEGREE && rest.trim_ascii_start().starts_with('+')).then(|| {
            self.rest = rest;
            (power_of_z(exponent), c)
        })
    }

    fn product(&mut self) -> Result<Rational> {
        let mut value = self.signed()?;
        loop {
            // A letter or a parenthesis may follow its coefficient directly, as in 3z^2 and 4(z+1).
            let next = self.rest.trim_start();
            let factor = match () {
                () if next.starts_with('(') || self.dialect.name_at(next).is_some() => {
                    self.power()?
                }
                () if self.eat("*") => self.signed()?,
                () if self.eat("/") => Calculator::reciprocal(self.signed()?)?,
                () if self.eat("%") => {
                    value = self.remainder(&value)?;
                    continue;
                }
                () => return Ok(value),
            };
            value = self.calculator.mul(&value, &factor)?;
        }
    }

    fn remainder(&mut self, value: &Rational) -> Result<Rational> {
        match (value.integer(), self.signed()?.integer().filter(BigInt::is_positive)) {
            (Some(value), Some(modulus)) => {
                self.calculator.spend(&value, &modulus)?;
                Ok(Rational::constant(value.mod_floor(&modulus)))
            }
            _ => refuse!(
                Malformed,
                "% needs a whole number on its left and a positive one on its right"
            ),
        }
    }

    fn signed(&mut self) -> Result<Rational> {
        match () {
            () if self.eat("-") => self.nested(Self::signed).map(Rational::negated),
            () if self.eat("+") => self.nested(Self::signed),
            () => self.power(),
        }
    }

    fn power(&mut self) -> Result<Rational> {
        let base = self.atom()?;
        if self.eat("^") || self.eat("**") { self.exponent_of(base) } else { Ok(base) }
    }

    /// Reads an exponent, and raises the base to it.
    fn exponent_of(&mut self, base: Rational) -> Result<Rational> {
        // Nobody writes an exponent in hex. But in 2^255-19 under --hex, the 19 could be either.
        let outer = self.dialect;
        if outer.hex && base.integer().is_some() {
            return refuse!(
                Ambiguous,
                "with --hex, the digits in a power of numbers are ambiguous: leave --hex out, and write 0x where hex is meant"
            );
        }
        self.dialect = Dialect { hex: false, bit_vectors: false, ..outer };
        let exponent = self.nested(Self::signed)?;
        self.dialect = outer;
        self.calculator.pow(base, &exponent)
    }

    fn closed(&mut self, value: Rational) -> Result<Rational> {
        match () {
            () if self.eat(")") => Ok(value),
            () if self.rest.trim().is_empty() => {
                refuse!(Malformed, "a closing parenthesis is missing")
            }
            () => Err(self.unexpected()),
        }
    }

    fn atom(&mut self) -> Result<Rational> {
        if self.eat("(") {
            let value = self.nested(Self::sum)?;
            return self.closed(value);
        }
        if self.eat("\\frac") {
            let (top, bottom) = (self.nested(Self::atom)?, self.nested(Self::atom)?);
            return self.calculator.mul(&top, &Calculator::reciprocal(bottom)?);
        }
        self.rest = self.rest.trim_start();
        let word =
            &self.rest[..self.rest.find(|c| !is_word_character(c)).unwrap_or(self.rest.len())];
        let Dialect { hex, letters, .. } = self.dialect;
        let is_hex_word = literal::is_hex(word) && !self.dialect.has_letter(word);
        match self.dialect.name_at(word) {
            _ if word.is_empty() => Err(self.unexpected()),
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => self.number(word),
            _ if CASTS.contains(&word) && self.rest[word.len()..].starts_with('(') => {
                self.cast(word)
            }
            Some((_, Name::Defined(_))) if hex && is_hex_word => {
                refuse!(
                    Ambiguous,
                    "with --hex, {} may be a number or a name: write 0x instead",
                    quoted(word)
                )
            }
            Some((length, name)) if self.dialect.is_names(word) && !(hex && is_hex_word) => {
                self.rest = &self.rest[length..];
                self.value_of(name)
            }
            _ if is_hex_word && word.len() > 1
                || hex && word.starts_with(|c: char| c.is_ascii_hexdigit()) =>
            {
                self.number(word)
            }
            _ => match letters {
                [z] => refuse!(Malformed, "{} is unknown: the field's letter is {z}", quoted(word)),
                [_, ..] => refuse!(
                    Malformed,
                    "{} is unknown: the field's letters are {}",
                    quoted(word),
                    letters.join(", ")
                ),
                [] if self.dialect.coordinates => {
                    refuse!(Missing, "{} has no value: write a number in its place", quoted(word))
                }
                [] => refuse!(
                    Malformed,
                    "{} is not a number, and a letter needs a --modulus",
                    quoted(word)
                ),
            },
        }
    }

    fn value_of(&mut self, name: Name<'a>) -> Result<Rational> {
        match name {
            Name::Letter(index) => Ok(Rational::letter(index)),
            Name::Prime(p) => Ok(Rational::constant(p.clone().into())),
            Name::Defined(text) => {
                self.calculator.spend_on_text(text)?;
                let dialect = Dialect { coordinates: false, definitions: &[], ..self.dialect };
                evaluate_with(text, dialect, self.calculator)
            }
        }
    }

    fn cast(&mut self, function: &str) -> Result<Rational> {
        self.rest = &self.rest[function.len() + 1..];
        let value = self.nested(Self::sum)?;
        if function == "Mod" {
            let modulus = self.eat(",").then(|| self.nested(Self::sum)).transpose()?;
            let modulus = modulus.and_then(|modulus| modulus.integer()?.to_biguint());
            if modulus.is_none() || modulus.as_ref() != self.dialect.prime {
                return refuse!(Conflict, "the second argument of Mod must be p");
            }
        }
        self.closed(value)
    }

    /// The number that the word starts with. Names may follow it, as in 3z and 0x1fxy.
    fn number(&mut self, word: &'a str) -> Result<Rational> {
        let Dialect { hex, bit_vectors, .. } = self.dialect;
        let prefixed = word
            .strip_prefix("0x")
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()));
        let is_digit =
            |c: char| c == '_' || c.is_digit(if hex || prefixed.is_some() { 16 } else { 10 });
        let tail = prefixed.unwrap_or(word).trim_start_matches(is_digit);
        let digits =
            if self.dialect.is_names(tail) { &word[..word.len() - tail.len()] } else { word };
        self.rest = &self.rest[digits.len()..];
        let Literal { value, radix } = literal::word(digits, hex)?;
        if bit_vectors && radix != 10 && value.bits() > 1 {
            if self.dialect.coordinates {
                return whole_value(Literal { value, radix }, self.dialect);
            }
            return refuse!(
                Ambiguous,
                "a bit vector must be the whole coefficient: write one literal, or a polynomial"
            );
        }
        Ok(Rational::constant(value.into()))
    }
}

/// Python and C read 1<<7-1 as 1<<6, and PARI as 127.
fn mixed_shift() -> InputError {
    InputError::new(
        ErrorKind::Ambiguous,
        "languages differ on whether << comes before + and -: write parentheses, as in (1<<127)-1",
    )
}
