//! Writes values as text that reads back as the same values.
//!
//! A value is a quotient of polynomials. It knows each letter only by its *place*, which is the index of the letter's
//! exponent in a monomial. So the caller has to say what the letters are called. The numerator is `top`, and the
//! denominator is `bottom`, where `None` stands for 1. Each is a sorted map from monomials to coefficients.

use super::appearance::is_decimal;
use super::literal;
use super::rational::{Monomial, Rational, Terms, X, place_of_letter};
use super::words::{hex_digits_of, is_word_character};
use num_bigint::BigInt;
use num_traits::One;

/// A value as a formula, such as `(3*z^2-1)/(z+1)`. `letters` names the field's generators.
/// `other_letter` names the one further variable that the value may have, at the place [`X`], such as a name that a
/// script has never assigned. The value must have no other letters. With `hex`, the coefficients are in hex, with 0x.
pub fn write(value: &Rational, letters: &[String], other_letter: &str, hex: bool) -> String {
    let generators =
        letters.iter().enumerate().map(|(i, letter)| (place_of_letter(i), letter.as_str()));
    let writer = Writer { letters: generators.chain([(X, other_letter)]).collect(), hex };
    let top = writer.polynomial(&value.top);
    match &value.bottom {
        None => top,
        Some(bottom) if value.is_constant() => format!("{top}/{}", writer.polynomial(bottom)),
        Some(bottom) => format!("({top})/({})", writer.polynomial(bottom)),
    }
}

struct Writer<'a> {
    /// The place and the name of each letter.
    letters: Vec<(usize, &'a str)>,
    /// Coefficients are written in hex, with 0x.
    hex: bool,
}

impl Writer<'_> {
    fn polynomial(&self, terms: &Terms) -> String {
        if terms.is_empty() {
            return "0".into();
        }
        let highest_first: Vec<String> =
            terms.iter().rev().map(|(monomial, c)| self.term(c, monomial)).collect();
        highest_first.join("+").replace("+-", "-")
    }

    fn term(&self, c: &BigInt, monomial: &Monomial) -> String {
        let mut factors = Vec::new();
        for &(place, letter) in &self.letters {
            match monomial[place] {
                0 => {}
                1 => factors.push(letter.to_string()),
                exponent => factors.push(format!("{letter}^{exponent}")),
            }
        }
        if factors.is_empty() || !c.is_one() {
            factors.insert(0, if self.hex { format!("{c:#x}") } else { c.to_string() });
        }
        factors.join("*")
    }
}

/// Rewrites a text whose numbers are decimal, so that it has the same value under `--hex`: `97L` becomes `0x61`,
/// and `[2, 1/10]` becomes `[2, 1/0xa]`.
pub fn in_hex(text: &str) -> String {
    // Under `--hex`, a number with a decimal point gives an error and never a wrong value, so the text can stay.
    if text.contains('.') {
        return text.into();
    }
    let mut rewritten = String::new();
    // Each piece is a word (a run of letters, digits and underscores, perhaps empty) and the one character after it.
    for piece in text.split_inclusive(|c| !is_word_character(c)) {
        let word = piece.trim_end_matches(|c| !is_word_character(c));
        rewritten += &word_in_hex(word);
        rewritten += &piece[word.len()..];
    }
    rewritten
}

/// Rewrites one word for [`in_hex`]. A decimal number becomes hex with 0x, and a name stays as it is.
fn word_in_hex(word: &str) -> String {
    // One digit is the same in both bases. A word that has 0x already is not written anew, since that would drop its
    // leading zeros, which matter where the digits are the bytes of an encoded point.
    let is_settled = word.len() == 1 || hex_digits_of(word).is_some();
    if is_settled || !word.starts_with(|c: char| c.is_ascii_digit()) {
        return word.into();
    }
    // This reads the word as it is read without `--hex`. It takes `97`, `97L` and `1e6`, but fails on `1e77`.
    if let Ok(literal) = literal::word(word, false) {
        return format!("{:#x}", literal.value);
    }
    match word.split_once(['e', 'E']) {
        // Under `--hex`, the floats `1e77` and `1e-3` would be read as 0x1e77 and 0x1e − 3. So they become `1.0e77` and
        // `1.0e-3`, which give an error. The word of `1e-3` is just `1e`, with an empty exponent.
        Some((digits, exponent))
            if is_decimal(digits) && (exponent.is_empty() || is_decimal(exponent)) =>
        {
            format!("{digits}.0e{exponent}")
        }
        _ => word.into(),
    }
}
