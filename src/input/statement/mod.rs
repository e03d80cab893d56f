//! A *statement* is a curve in one sentence: an equation, perhaps with a label and a field.
//!
//! `E: y^2 = x^3 + 2x + 3 over GF(97)` is one, and so is a textbook's `E_97(2, 3)`. This module only cuts
//! a statement into its parts: the *label* `E`, the equation, and the *phrase* `over GF(97)` that names the field.
//! They become texts in a [`Description`], under keys such as `p`. Their numbers are read when the curve is built.

mod coordinates;
mod field;

pub(super) use coordinates::in_x_and_y;
pub(super) use field::{field, is_degree_after_fp};

use super::error::{Result, quoted, refuse};
use super::number::{self, brackets};
use super::{Description, Key};

/// What may stand after the end of a statement.
const PUNCTUATION: [char; 4] = [';', '.', ',', ' '];

/// The words that end the equation and start the field.
const BEFORE_FIELD: [&str; 6] = ["(modulo", "(mod", " modulo ", " mod ", " over ", " in "];

/// Whether the line has an equation in two coordinates, of which the second is squared, or a textbook's E_p(a, b).
pub(super) fn has_equation(text: &str) -> bool {
    let has_equals_sign = text.contains('=') || text.contains('≡') || text.contains("\\equiv");
    if !has_equals_sign {
        return text.trim_start_matches(['$', '\\', '(', ' ']).starts_with('E')
            && Textbook::read(&number::tidy(text)).is_some();
    }
    let may_have_square = text.contains(['^', '*', '²', 'ˆ']);
    if !may_have_square {
        return false;
    }
    let plain = in_x_and_y(&number::tidy(text))
        .to_lowercase()
        .replace([' ', '(', ')'], "")
        .replace("**", "^");
    plain.contains('=') && plain.contains('x') && (plain.contains("y^2") || plain.contains("y*y"))
}

/// The parts of a statement, under the key `equation` and the keys for the field.
pub(super) fn cut(text: &str) -> Result<Description> {
    let text = with_blanks_around_mod(&number::tidy(text));
    let text = text.trim_end_matches(" where");
    if text.trim_end_matches([';', ',', ' ']).ends_with("..") {
        return refuse!(
            Malformed,
            "the equation ends in dots, so it may have been cut short: give all of it"
        );
    }
    let text = text.trim_end_matches(PUNCTUATION);
    if let Some(Textbook { p, a, b }) = Textbook::read(text)
        && !text.contains('=')
    {
        let equation = format!("y^2 = x^3 + ({a})*x + ({b})");
        return Ok(Description::new().with(Key::P, p).with(Key::Equation, equation));
    }

    // Sage and Magma print "Elliptic Curve defined by …".
    let (introduction, text) = text.split_once(" defined by ").unwrap_or(("", text));
    let (label, text) = split_label(text);
    let field_start = BEFORE_FIELD.iter().filter_map(|word| text.find(word)).min();
    let (equation, phrase) = text.split_at(field_start.unwrap_or(text.len()));

    let mut found = match phrase.trim() {
        "" => field_of_label(label)?,
        phrase => field(phrase)?,
    };
    // Beside a phrase, a label such as `E(K)` need not name a field that can be read.
    for other in [label, introduction].into_iter().filter_map(|text| field_of_label(text).ok()) {
        found = joined(found, &other)?;
    }
    // This is how Sage prints a field, with no word of its modulus.
    found.is_printout = phrase.contains("Finite Field in ");
    Ok(found.with(Key::Equation, in_x_and_y(equation.trim().trim_end_matches(','))))
}

/// The field of a statement that names it twice. `E(F_49): y^2 = x^3 + 1 mod 7` gives q = 49 and p = 7, which
/// are tested against each other when the curve is built. A name with no number, such as `F_q`, adds nothing.
fn joined(mut found: Description, other: &Description) -> Result<Description> {
    let value = |text: &str| number::integer("", text, number::Dialect::default()).ok();
    for key in [Key::P, Key::Q, Key::Modulus] {
        let Some(text) = other.get(key) else { continue };
        let has_number = text.contains(|c: char| c.is_ascii_digit());
        match found.get(key) {
            None if has_number || !found.has_field() => found.set(key, text),
            Some(own)
                if has_number
                    && own != text
                    && (value(own).is_none() || value(own) != value(text)) =>
            {
                return refuse!(
                    Conflict,
                    "the field is given by {} and by {}: leave one out",
                    quoted(text),
                    quoted(own)
                );
            }
            _ => {}
        }
    }
    Ok(found)
}

/// A textbook's E_p(a, b), which is y² = x³ + ax + b over F_p.
struct Textbook<'a> {
    p: &'a str,
    a: &'a str,
    b: &'a str,
}

impl<'a> Textbook<'a> {
    /// Reads `E_23(1, 4)`, `E_(23)(1, 4)` or `E23(1, 4)`. `None` for any other text.
    fn read(text: &'a str) -> Option<Self> {
        let (name, pair) = text.trim_end_matches(PUNCTUATION).split_at(text.rfind('(')?);
        let subscript = name.trim().strip_prefix('E')?;
        let p = match subscript.strip_prefix('_') {
            Some(p) => p,
            // E23 has lost its underscore, but E1 is only a name.
            None if subscript.len() > 1 => subscript,
            None => return None,
        };
        let p = brackets::inside(p).unwrap_or(p);
        let [a, b] = brackets::split(brackets::inside(pair)?, &[','])[..] else { return None };
        let could_be_prime = p == "p" || p.starts_with(|c: char| c.is_ascii_digit());
        could_be_prime.then_some(Self { p, a, b })
    }
}

/// From `7mod211` to `7 mod 211`.
fn with_blanks_around_mod(text: &str) -> String {
    match text.split_once("mod") {
        Some((before, after))
            if before.ends_with(|c: char| c.is_ascii_digit() || " x)".contains(c))
                && after.starts_with(|c: char| c.is_ascii_digit() || " (p".contains(c)) =>
        {
            format!("{} mod {}", before.trim_end(), after.trim_start())
        }
        _ => text.into(),
    }
}

/// Splits off a label, such as the `E` in `E: …`, `E := …` or `E = …`. With none, the label is empty.
fn split_label(text: &str) -> (&str, &str) {
    let is_one_word = |label: &str| number::words(label).eq([label.trim()]);
    let at_colon = text.split_once(':').filter(|(label, _)| !label.contains('='));
    // In `E = y^2 = x^3 + 7` the first sign ends a label, since the equation has another. In `y2 == x^3 + 7` it does not.
    let at_equals_sign = text
        .split_once('=')
        .filter(|(label, rest)| is_one_word(label) && !rest.starts_with('=') && rest.contains('='));
    let (label, rest) = at_colon.or(at_equals_sign).unwrap_or(("", text));
    (label.trim(), rest.strip_prefix('=').unwrap_or(rest))
}

/// The keys for the field in a label such as `E_23(1, 4)`, `E/GF(97)`, `E(F_97)` or `a curve over GF(97)`.
fn field_of_label(label: &str) -> Result<Description> {
    /// The name of a curve, such as `E1`. A longer word before a bracket is likelier to be prose.
    const LONGEST_NAME: usize = 3;
    if let Some(Textbook { p, .. }) = Textbook::read(label) {
        return Ok(Description::new().with(Key::P, p));
    }
    let after_name = label.trim_start_matches(number::is_word_character);
    let starts_with_name =
        label.len() - after_name.len() <= LONGEST_NAME && !label.starts_with('(');
    if starts_with_name
        && let Some(phrase) = after_name.strip_prefix('/').or(brackets::inside(after_name))
    {
        return field(phrase);
    }
    match label.split_once(" over ") {
        Some((_, phrase)) => field(phrase),
        None => Ok(Description::new()),
    }
}
