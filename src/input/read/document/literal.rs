//! Decides whether the value of an assignment in a list is a *literal*: a text that means the same with no list
//! around it, such as `0x61`, `2^255 - 19` or `P-256`.
//!
//! A literal is handed on as text, and read later as the value of a flag is. Any other value, such as `p - 3` after
//! `p = 97`, must be worked out from the lines before it.

use super::clauses::is_digits;
use super::suspicion;
use crate::input::Form;
use crate::input::number;
use crate::input::record::Word;
use std::collections::HashSet;

/// A value without the quotes, the punctuation and the other marks that prose and programs put around a number.
pub(super) fn without_marks(value: &str) -> String {
    let value = value.trim().trim_end_matches([',', ';']).trim_end();
    // OpenSSL prints a small number twice: `7 (0x7)`.
    if let Some((decimal, hex)) = value.strip_suffix(')').and_then(|value| value.split_once(" (0x"))
        && decimal.bytes().all(|c| c.is_ascii_digit())
    {
        return format!("0x{hex}");
    }
    let inside_quotes =
        ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
    let mut value = inside_quotes.unwrap_or(value);
    // A sentence ends in `97.`, and JavaScript writes a long integer as `97n`.
    if let Some(digits) = value.strip_suffix(['.', 'n'])
        && is_digits(digits)
        && digits.starts_with(|c: char| c.is_ascii_digit())
    {
        value = digits;
    }
    // OpenSSL prints a large number as bytes: `00:ff:ff:fe`.
    if number::is_hex_bytes(value) {
        return format!("0x{}", value.replace([':', ' '], ""));
    }
    value.into()
}

/// Whether the value of `name` is a literal. `value` is what [`without_marks`] has left of it, `is_quoted` says that it
/// started with a quote, and `assigned` has the names that the list has given values so far.
pub(super) fn is_literal(
    name: &str,
    value: &str,
    is_quoted: bool,
    assigned: &HashSet<String>,
) -> bool {
    // `"0x61"` is one string, and `"0x" + "61"` is not.
    let is_one_string = is_quoted && !value.contains(['"', '\'']);
    if is_one_string {
        return true;
    }
    // A dictionary, and Python's `7 // 2` below, are left to the interpreter.
    let is_dictionary = value.starts_with('{') && value.contains(':');
    // In `b = a`, the value is a name, although it is a hex digit too.
    let is_assigned_name = assigned.contains(value);
    let has_floor_division = value.contains("//");
    if is_dictionary || is_assigned_name || has_floor_division {
        return false;
    }

    // One letter before a bracket, as in `z(z + 1)`, may be a factor.
    let has_call = suspicion::calls(value).any(|(function, _)| function.len() > 1);
    // The word is the meaning of the name, if we know the name.
    let word = Word::of(name);
    // As in `name = P-256`.
    if word.is_some_and(Word::is_label) {
        return !has_call;
    }
    // As in `family = montgomery`.
    let names_form = word.is_none() && value.parse::<Form>().is_ok();
    if names_form || is_digits(value) {
        return true;
    }

    // In `modulus = x^2 + 1`, x is the polynomial's letter, even if the list has given x a value.
    let is_own_letter = |name: &str| name == "x" && word.is_some_and(Word::is_modulus);
    let uses_assigned_name = number::names(&number::tidy(value))
        .any(|name| assigned.contains(name) && !is_own_letter(name));
    // In JavaScript's `2n ** 255n`, n marks a long integer. As a literal it would be read as a factor.
    let has_long_integer = value.contains("n ") || value.contains("n*");
    // As in `a = z`, where z generates the field.
    let is_letter = value.chars().count() == 1 && value.starts_with(char::is_alphabetic);
    let is_formula = number::looks_numeric(value) || is_letter;
    is_formula && !uses_assigned_name && !has_call && !has_long_integer
}
