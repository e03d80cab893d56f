//! From the text of a formula to its value, which is a quotient of polynomials over the integers.
//!
//! Most texts are plain digits or plain polynomials, which are read without the parser. A *literal* is one number
//! as it is written, such as `0x1b`. The [`Dialect`] says which names there are, and whether bare digits are hex.
//! To *refuse* a text is to return an error whose message tells the user what to write instead.
//!
//! Over F_2^n a number in hex or binary is a *bit vector*: `0b1011` is the element z³ + z + 1, and not the
//! integer 11, which would be 1 there.
//!
//! These fields of the dialect decide the special cases below:
//! - `bit_vectors`: the field is F_2^n with n > 1.
//! - `lacks_modulus`: the text is in an equation over F_2, where a bit vector shows that `--modulus` was forgotten.
//! - `coordinates`: the text is a side of an equation, and may have x and y in it.
//! - `letters`: the names of the field's generators, such as z.
//! - `variable`: the name to which a *search* through a family of curves gives one value after another, as with `--for k`.

use super::appearance::{is_decimal, is_hex};
use super::calculator::{Calculator, add_term};
use super::dialect::{Dialect, Meaning};
use super::formula;
use super::literal::{self, Literal};
use super::rational::{MAX_DEGREE, Rational, power_of_z};
use super::spelling::tidy;
use super::words::is_word_character;
use crate::input::error::{InputError, Result, quoted, refuse};
use crate::input::syntax::tree::{Kind, Node, Operator};
use num_bigint::BigInt;

/// The value of a formula that must be a whole number. Messages call it `name`.
pub fn integer(name: &str, text: &str, dialect: Dialect<'_>) -> Result<BigInt> {
    let not_whole = || InputError::undefined("it must be a whole number");
    let value = evaluate(text, dialect).and_then(|value| value.integer().ok_or_else(not_whole));
    value.map_err(|error| error.about(name, text))
}

/// The value of a formula, with a budget of work for it alone.
pub fn evaluate(text: &str, dialect: Dialect<'_>) -> Result<Rational> {
    evaluate_within(text, dialect, &mut Calculator::new())
}

/// The value of a formula, paid for from the budget of this calculator.
pub fn evaluate_within(
    text: &str,
    dialect: Dialect<'_>,
    calculator: &mut Calculator,
) -> Result<Rational> {
    if is_decimal(text) {
        return value_of_lone_literal(literal::word(text, dialect.hex)?, dialect);
    }
    if let Some(polynomial) = plain_polynomial(text, dialect) {
        return Ok(polynomial);
    }
    let text = &*tidy(text);
    if let Some(literal) = lone_literal(text, dialect) {
        let magnitude = value_of_lone_literal(literal?, dialect)?;
        return Ok(if text.starts_with('-') { magnitude.negated() } else { magnitude });
    }
    let value = value_of(&formula::parse(text, 0, dialect)?, dialect, calculator)?;
    // Over F_2^n, `(1<<4)+1` is as ambiguous as `17`: it may be a bit vector, or an integer mod 2. So any integer but 0
    // and ±1 is refused. A search is exempt, since its `k+1` is 2 at k = 1 by no fault of its author.
    let may_mean_bits = dialect.bit_vectors && !dialect.coordinates && dialect.variable.is_none();
    if may_mean_bits && value.integer().is_some_and(|n| n.bits() > 1) {
        return refuse_decimal_in_binary_field();
    }
    Ok(value)
}

/// Reads a text that is a single number. A leading sign is ignored, and the caller must apply it. The number may have
/// spellings that one inside a formula may not, such as `1,009`. `None` for any other text, and for a side of an equation.
fn lone_literal(text: &str, dialect: Dialect<'_>) -> Option<Result<Literal>> {
    if dialect.coordinates {
        return None;
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start();
    // `is_hex` passes decimal digits too. Two kinds of word look like hex but are left to the parser: the name of a
    // generator or of a search's variable, such as `a`, and a word such as `2a` that may also be the product 2 · a.
    let is_one_word = unsigned.chars().all(is_word_character)
        && (is_hex(unsigned) || unsigned.starts_with("0x") || unsigned.starts_with("0X"))
        && !dialect.has_letter(unsigned)
        && !dialect.may_be_hex_or_product(unsigned);
    if is_one_word {
        Some(literal::word(unsigned, dialect.hex))
    } else {
        literal::formatted(unsigned, dialect.hex)
    }
}

/// Refuses a number such as 0x1b over F_2. Its author means an element of F_2^n, and not an integer mod 2.
pub fn refuse_bit_vector<T>() -> Result<T> {
    refuse!(Missing, "a vector of bits needs a --modulus, and without one the curve lies over F_2")
}

/// Refuses a number such as 27 over F_2^n, which may be the vector of bits 0b11011 or the integer 27 mod 2.
fn refuse_decimal_in_binary_field() -> Result<Rational> {
    refuse!(
        Ambiguous,
        "a decimal above 1 is ambiguous in a binary field: write the bits with 0x or 0b, or a polynomial"
    )
}

/// Whether the literal is in hex or binary, and above 1. As bit vectors, 0 and 1 are the same as the integers.
fn is_written_as_bits(literal: &Literal) -> bool {
    literal.radix != 10 && literal.value.bits() > 1
}

/// The value of a number that is the whole text. Over F_2^n it is a bit vector.
fn value_of_lone_literal(literal: Literal, dialect: Dialect<'_>) -> Result<Rational> {
    if dialect.lacks_modulus && is_written_as_bits(&literal) {
        refuse_bit_vector()
    } else if !dialect.bit_vectors || literal.value.bits() <= 1 {
        Ok(Rational::constant(literal.value.into()))
    } else if literal.radix == 10 {
        refuse_decimal_in_binary_field()
    } else {
        Ok(Rational::from_bits(&literal.value))
    }
}

/// A short cut for a text like `2*z^7 + z + 5`, as nearly every element of an extension field is written. It needs a
/// field with one letter, and no `--hex`. `None` is no error, and only means that the text needs the general way.
fn plain_polynomial(text: &str, dialect: Dialect<'_>) -> Option<Rational> {
    let Dialect { letters: [letter], hex: false, coordinates: false, .. } = dialect else {
        return None;
    };
    // A lone number is a literal, with rules of its own.
    if is_decimal(text.trim_ascii()) {
        return None;
    }
    let mut sum = Rational::constant(BigInt::ZERO);
    for term in text.split('+') {
        let Term { coefficient, exponent } = Term::read(term.trim_ascii(), letter)?;
        add_term(&mut sum.top, power_of_z(exponent), coefficient.into()).ok()?;
    }
    // A sum of numbers, such as `16+1`, goes the general way, which refuses it over F_2^n.
    (!sum.is_constant()).then_some(sum)
}

/// A term of a [`plain_polynomial`].
struct Term {
    coefficient: u64,
    exponent: u32,
}

impl Term {
    /// Reads `5`, `z`, `z^7`, `2*z` or `2*z^7`, where z is the letter and no number starts with 0.
    fn read(text: &str, letter: &str) -> Option<Self> {
        // `None` for a number that starts with 0 or does not fit, which is left to the parser.
        let decimal =
            |digits: &str| digits.parse::<u64>().ok().filter(|_| !digits.starts_with('0'));
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let coefficient = if digits.is_empty() { 1 } else { decimal(digits)? };
        let power = match (digits, rest) {
            ("", power) => power,
            (_, "") => return Some(Self { coefficient, exponent: 0 }),
            (_, rest) => rest.strip_prefix('*')?,
        };
        let exponent = match power.strip_prefix(letter)? {
            "" => 1,
            raised => decimal(raised.strip_prefix('^')?)?,
        };
        (exponent <= MAX_DEGREE.into()).then_some(Self { coefficient, exponent: exponent as u32 })
    }
}

/// The value of a tree that [`formula::parse`] has given. The children of a `Chain` are its operands, which are combined
/// from left to right with one operator between each two. Those of a `Call` are the function and then its arguments.
fn value_of(node: &Node, dialect: Dialect<'_>, calculator: &mut Calculator) -> Result<Rational> {
    match (&node.kind, &node.children[..]) {
        (Kind::Number(digits), _) => value_of_number(digits, dialect),
        (Kind::Name(name), _) => value_of_name(name, dialect, calculator),
        (Kind::Negative, [operand]) => Ok(value_of(operand, dialect, calculator)?.negated()),
        (Kind::Chain(operators), [first, rest @ ..]) => {
            let mut value = value_of(first, dialect, calculator)?;
            for (&operator, operand) in operators.iter().zip(rest) {
                let is_exponent = matches!(operator, Operator::Power | Operator::ShiftLeft);
                // An exponent is always read as decimal. So whoever writes 2^255-19 under --hex may mean the 19 to be
                // decimal too, and a power of an integer is refused. A power of a letter, such as z^10, is allowed.
                if is_exponent && dialect.hex && value.integer().is_some() {
                    return refuse!(
                        Ambiguous,
                        "with --hex, the digits in a power of numbers are ambiguous: leave --hex out, and write 0x where hex is meant"
                    );
                }
                let operand_dialect = if is_exponent { dialect.for_exponent() } else { dialect };
                let operand = value_of(operand, operand_dialect, calculator)?;
                value = calculator.apply(operator, value, operand)?;
            }
            Ok(value)
        }
        (Kind::Call, [function, argument, modulus @ ..]) if function.name() == Some("Mod") => {
            check_modulus_is_p(modulus.first(), dialect, calculator)?;
            value_of(argument, dialect, calculator)
        }
        // Every other call is a cast to an integer. Of `int(7/2)` and `ZZ(7/2)`, one rounds and the other fails.
        (Kind::Call, [_, argument]) => match value_of(argument, dialect, calculator)?.integer() {
            Some(integer) => Ok(Rational::constant(integer)),
            None => refuse!(
                Ambiguous,
                "a cast to an integer needs a whole number: write the value itself"
            ),
        },
        _ => refuse!(Malformed, "it is no formula"),
    }
}

/// Refuses PARI's `Mod(a, m)`, which means a mod m, unless m is there and is the field's p.
fn check_modulus_is_p(
    modulus: Option<&Node>,
    dialect: Dialect<'_>,
    calculator: &mut Calculator,
) -> Result<()> {
    if let Some(modulus) = modulus
        && let Some(modulus) = value_of(modulus, dialect, calculator)?.integer()
        && dialect.prime.is_some_and(|p| modulus == p.clone().into())
    {
        return Ok(());
    }
    refuse!(Conflict, "the second argument of Mod must be p")
}

/// The value of a number that is a part of a formula. Only an equation may have a bit vector as a part, as in
/// `x^3 + 0x1b`. A decimal number here is always an integer.
fn value_of_number(digits: &str, dialect: Dialect<'_>) -> Result<Rational> {
    let literal = literal::word(digits, dialect.hex)?;
    if dialect.lacks_modulus && is_written_as_bits(&literal) {
        refuse_bit_vector()
    } else if !dialect.bit_vectors || !is_written_as_bits(&literal) {
        Ok(Rational::constant(literal.value.into()))
    } else if dialect.coordinates {
        Ok(Rational::from_bits(&literal.value))
    } else {
        refuse!(
            Ambiguous,
            "a bit vector must be the whole coefficient: write one literal, or a polynomial"
        )
    }
}

/// The value of a name, which must be known as a whole: `name_at` also finds a known name that it only starts with.
fn value_of_name(
    name: &str,
    dialect: Dialect<'_>,
    calculator: &mut Calculator,
) -> Result<Rational> {
    let Some((_, meaning)) = dialect.name_at(name).filter(|&(length, _)| length == name.len())
    else {
        return refuse_unknown(name, dialect);
    };
    match meaning {
        Meaning::Letter(place) => Ok(Rational::letter(place)),
        Meaning::Prime(p) => Ok(Rational::constant(p.clone().into())),
        Meaning::Defined(text) => {
            // A name such as the b of `y^2 = x^3 + b`, with the text of its value. That text is evaluated again at each
            // use. It sees no definitions, so it cannot refer to itself.
            calculator.spend_on_steps(text.len())?;
            // A search keeps the value of the letter that it varies as hex text. That hex is not the author's, so
            // over F_2 it is no sign that a modulus is missing.
            let is_varied = dialect.variable.is_some_and(|variable| variable.name == name);
            let lacks_modulus = dialect.lacks_modulus && !is_varied;
            let inner = Dialect { coordinates: false, definitions: &[], lacks_modulus, ..dialect };
            evaluate_within(text, inner, calculator)
        }
    }
}

/// Refuses a name that has no meaning, and says which names have one.
fn refuse_unknown(name: &str, dialect: Dialect<'_>) -> Result<Rational> {
    let name = quoted(name);
    match dialect.letters {
        [] if dialect.coordinates => {
            refuse!(Missing, "{name} has no value: write a number in its place")
        }
        [] => refuse!(Malformed, "{name} is not a number, and a letter needs a --modulus"),
        [letter] => refuse!(Malformed, "{name} is unknown: the field's letter is {letter}"),
        letters => {
            refuse!(Malformed, "{name} is unknown: the field's letters are {}", letters.join(", "))
        }
    }
}
