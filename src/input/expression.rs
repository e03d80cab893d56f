//! Expressions with `+ - * / ^ **`, parentheses and one letter, by recursive descent.

use super::InputError;
use super::error::{quoted, refuse};
use super::literal::{self, Literal};
use super::rational::{Calculator, Rational};

const MAX_NESTING: usize = 64;

/// What the words of an expression may mean.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect<'a> {
    /// Bare digits are hexadecimal.
    pub hex: bool,
    /// The generator of the field.
    pub letter: Option<&'a str>,
    /// The field is F_{2^n}, where a hex or binary literal is a vector of bits.
    pub bit_vectors: bool,
}

pub(super) fn evaluate(text: &str, dialect: Dialect<'_>) -> Result<Rational, InputError> {
    let text = &*literal::tidy(text);
    let is_letter = |word: &str| dialect.letter == Some(word);
    // Most values are plain digits.
    if !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit()) {
        return whole_value(literal::word(text, dialect.hex)?, dialect);
    }
    literal::check_not_mangled(text, dialect.hex)?;
    let (negative, unsigned) =
        text.strip_prefix('-').map_or((false, text), |rest| (true, rest.trim_start()));
    let single = unsigned.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_')
        && (literal::is_hex(unsigned) || unsigned.starts_with("0x") || unsigned.starts_with("0X"))
        && !is_letter(unsigned);
    let literal = if single {
        Some(literal::word(unsigned, dialect.hex))
    } else {
        literal::grouped(unsigned, dialect.hex)
    };
    if let Some(literal) = literal {
        return whole_value(literal?, dialect)
            .map(|value| if negative { value.negated() } else { value });
    }
    let mut parser = Parser { rest: text, dialect, depth: 0, calculator: Calculator::new() };
    let value = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.unexpected()) }
}

/// The first name in the text.
pub(super) fn first_letter(text: &str) -> Option<&str> {
    let words = text.split(|c: char| !is_word_character(c)).filter(|word| !word.starts_with("0x"));
    words
        .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_'))
        .find(|name| !name.is_empty())
}

fn is_word_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// A literal that is the whole value.
fn whole_value(
    Literal { value, radix }: Literal,
    dialect: Dialect<'_>,
) -> Result<Rational, InputError> {
    if !dialect.bit_vectors || value.bits() <= 1 {
        return Ok(Rational::term(value.into(), 0));
    }
    if radix == 10 {
        return refuse!(
            "a decimal above 1 is ambiguous in a binary field: write the bits with 0x or 0b, or a polynomial"
        );
    }
    let ones = (0..value.bits()).filter(|&i| value.bit(i));
    Ok(Rational { top: ones.map(|i| (i as u32, 1.into())).collect(), bottom: None })
}

struct Parser<'a> {
    rest: &'a str,
    dialect: Dialect<'a>,
    depth: usize,
    calculator: Calculator,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> InputError {
        InputError(match self.rest.trim() {
            "" => "a number is missing at the end".into(),
            rest => format!(
                "cannot read {}: use whole numbers, + - * / ^ and parentheses",
                quoted(rest)
            ),
        })
    }

    fn nested(
        &mut self,
        part: fn(&mut Self) -> Result<Rational, InputError>,
    ) -> Result<Rational, InputError> {
        if self.depth == MAX_NESTING {
            return refuse!("it is nested too deeply: the limit is {MAX_NESTING} levels");
        }
        self.depth += 1;
        let value = part(self);
        self.depth -= 1;
        value
    }

    fn sum(&mut self) -> Result<Rational, InputError> {
        let mut value = self.product()?;
        loop {
            let term = match () {
                () if self.eat("+") => self.product()?,
                () if self.eat("-") => self.product()?.negated(),
                () => return Ok(value),
            };
            value = self.calculator.add(value, term)?;
        }
    }

    fn product(&mut self) -> Result<Rational, InputError> {
        let mut value = self.signed()?;
        loop {
            // The letter may follow its coefficient directly, as in 3z^2.
            let factor = match () {
                () if self.eat("*")
                    || self.dialect.letter.is_some_and(|z| self.rest.starts_with(z)) =>
                {
                    self.signed()?
                }
                () if self.eat("/") => Calculator::reciprocal(self.signed()?)?,
                () => return Ok(value),
            };
            value = self.calculator.mul(&value, &factor)?;
        }
    }

    fn signed(&mut self) -> Result<Rational, InputError> {
        match () {
            () if self.eat("-") => self.nested(Self::signed).map(Rational::negated),
            () if self.eat("+") => self.nested(Self::signed),
            () => self.power(),
        }
    }

    fn power(&mut self) -> Result<Rational, InputError> {
        let base = self.atom()?;
        if !self.eat("^") && !self.eat("**") {
            return Ok(base);
        }
        // Nobody writes an exponent in hex. But in 2^255-19 under --hex, the 19 could be either.
        let outer = self.dialect;
        if outer.hex && base.integer().is_some() {
            return refuse!(
                "with --hex, the digits in a power of numbers are ambiguous: leave --hex out, and write 0x where hex is meant"
            );
        }
        self.dialect = Dialect { hex: false, bit_vectors: false, ..outer };
        let exponent = self.nested(Self::signed)?;
        self.dialect = outer;
        self.calculator.pow(base, &exponent)
    }

    fn atom(&mut self) -> Result<Rational, InputError> {
        if self.eat("(") {
            let value = self.nested(Self::sum)?;
            return match () {
                () if self.eat(")") => Ok(value),
                () if self.rest.trim().is_empty() => refuse!("a closing parenthesis is missing"),
                () => Err(self.unexpected()),
            };
        }
        self.rest = self.rest.trim_start();
        let mut word =
            &self.rest[..self.rest.find(|c| !is_word_character(c)).unwrap_or(self.rest.len())];
        let Dialect { hex, letter, bit_vectors } = self.dialect;
        if letter == Some(word) {
            self.rest = &self.rest[word.len()..];
            return Ok(Rational::term(1.into(), 1));
        }
        let coefficient =
            letter.and_then(|z| word.strip_suffix(z)).filter(|_| !(hex && literal::is_hex(word)));
        word =
            coefficient.filter(|digits| digits.bytes().all(|c| c.is_ascii_digit())).unwrap_or(word);
        if word.is_empty() {
            return Err(self.unexpected());
        }
        if !word.starts_with(|c: char| c.is_ascii_digit())
            && !(literal::is_hex(word) && (hex || word.len() > 1))
        {
            return match letter {
                Some(z) => refuse!("{} is unknown: the field's letter is {z}", quoted(word)),
                None => refuse!("{} is not a number, and a letter needs a --modulus", quoted(word)),
            };
        }
        self.rest = &self.rest[word.len()..];
        let Literal { value, radix } = literal::word(word, hex)?;
        if bit_vectors && radix != 10 && value.bits() > 1 {
            return refuse!(
                "a bit vector must be the whole coefficient: write one literal, or a polynomial"
            );
        }
        Ok(Rational::term(value.into(), 0))
    }
}
