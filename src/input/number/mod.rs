//! From the text of a number or a formula to its value, and back.
//!
//! A text such as `2²⁵⁵ − 19` is first brought to plain ASCII by [`tidy`]. Then [`formula`] parses it,
//! with a [`Dialect`] that says which names there are. A [`Calculator`] works out its value, which is a
//! [`Rational`]: a quotient of two polynomials with integer coefficients. [`evaluate()`] does all three steps. Nothing is
//! reduced mod p here.

mod appearance;
pub(super) mod brackets;
mod calculator;
mod dialect;
mod evaluate;
pub(super) mod formula;
mod latex;
mod literal;
mod rational;
mod spelling;
mod words;
mod write;

pub(super) use appearance::{
    has_gap, has_thousands, is_bare_hex, is_hex, is_hex_bytes, looks_numeric,
};
pub(super) use calculator::Calculator;
pub(super) use dialect::{Definition, Dialect};
pub(super) use evaluate::{evaluate, evaluate_within, integer, refuse_bit_vector};
pub(super) use rational::{
    MOST_LETTERS, Monomial, Rational, Terms, X, Y, Z, highest_exponent, place_of_letter,
};
pub(super) use spelling::tidy;
pub(super) use words::{
    CASTS, first_letter, is_function, is_word_character, names, with_names_rewritten, words,
};
pub(super) use write::{in_hex, write};
