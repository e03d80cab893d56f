//! Reads the phrase that names a field, such as `mod 97`, `over GF(7^2)` or `the finite field with 49 elements`.
//!
//! The result is a [`Description`], which holds a text for each *key*. The name of a field gives its size, the key `q`.
//! The name of a ring Z/n gives the key `p`, because that ring is a field only if n is prime.

use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, brackets};
use crate::input::{Description, Key};

/// The functions that build a field from its size, and those that build the ring Z/n.
const FIELDS: [&str; 4] = ["GF", "FiniteField", "GaloisField", "F"];
const RINGS: [&str; 4] = ["Zmod", "Integers", "IntegerModRing", "ResidueClassRing"];

const RATIONALS: [&str; 5] = ["Q", "QQ", "Rational Field", "Rationals()", "rationals"];

/// Words that say nothing, in the order in which they may start a phrase.
const FILLERS: [&str; 7] =
    ["over ", "in ", "the ", "ring of integers ", "finite ", "prime ", "field "];

/// Words that the size of a field follows.
const BEFORE_SIZE: [&str; 3] = ["of size ", "of order ", "with "];

/// The words that may stand before those of [`BEFORE_SIZE`], in lower case and without brackets or underscores.
const CALLS_A_FIELD: [&str; 15] = [
    "a",
    "an",
    "the",
    "finite",
    "prime",
    "binary",
    "extension",
    "galois",
    "field",
    "f",
    "k",
    "fp",
    "fq",
    "gfp",
    "gfq",
];

/// What may stand straight before the number, and the key that the number then gives. The first match counts.
const PREFIXES: [(&str, Key); 7] = [
    ("modulo", Key::P),
    ("mod", Key::P),
    ("Z/", Key::P),
    ("Z_", Key::P),
    ("GF", Key::Q),
    ("F_", Key::Q),
    ("F", Key::Q),
];

/// The keys of the field that the phrase names. The rationals have none, so that the flags give the field.
pub fn field(phrase: &str) -> Result<Description> {
    let plain = number::tidy(phrase);
    let text = without_fillers(brackets::inside(&plain).unwrap_or(&plain).trim());
    let with_key = |key: Key, text: &str| {
        Ok(Description::new().with(key, brackets::inside(text).unwrap_or(text).trim()))
    };
    if let Some(arguments) = arguments_of(text, &FIELDS) {
        field_of_call(&arguments)
    } else if let Some([n]) = arguments_of(text, &RINGS).as_deref() {
        with_key(Key::P, n)
    } else if RATIONALS.contains(&text) {
        Ok(Description::new())
    } else if let Some(size) = size_in_words(text) {
        with_key(Key::Q, size)
    } else if let Some((key, size)) = size_after_prefix(text) {
        with_key(key, size)
    } else {
        refuse!(
            Malformed,
            "cannot read the field {}: write `mod P` or `over GF(P)`",
            quoted(phrase)
        )
    }
}

/// Whether the text after `Fp` or `Fq` in the name of a field is a degree, as the 2 of `Fp2` is. A larger number, as in
/// `Fp256`, is the bits of p.
pub fn is_degree_after_fp(text: &str) -> bool {
    text.parse().is_ok_and(|degree: u32| (2..=54).contains(&degree))
}

/// The phrase without the [`FILLERS`] at its start: `of size 97` for `over Finite Field of size 97`.
fn without_fillers(mut text: &str) -> &str {
    for filler in FILLERS {
        if let Some((start, rest)) = text.split_at_checked(filler.len())
            && start.eq_ignore_ascii_case(filler)
        {
            text = rest.trim_start();
        }
    }
    text
}

/// The size in a phrase such as `a Galois field with 49 elements`. The words before the size must only call
/// it a field: in `GF(97) of order 101`, the order is the curve's.
fn size_in_words(text: &str) -> Option<&str> {
    let (subject, size) = BEFORE_SIZE.iter().find_map(|words| text.split_once(words))?;
    let subject = subject.to_lowercase().replace(['_', '(', ')'], "");
    let is_field = match subject.split_whitespace().collect::<Vec<_>>()[..] {
        // Sage prints "Finite Field in z2 of size 7^2".
        ["in", _letter] => true,
        ref words => words.iter().all(|word| CALLS_A_FIELD.contains(word)),
    };
    is_field.then(|| size.trim_end_matches(" elements"))
}

/// The key and the text of the size in a name such as `F_97`, `Z/97Z` or `mod p`.
fn size_after_prefix(text: &str) -> Option<(Key, &str)> {
    let &(prefix, key) = PREFIXES.iter().find(|(prefix, _)| text.starts_with(prefix))?;
    let size = text[prefix.len()..].trim_end_matches('Z').trim();
    // As in `F_p` and `F_p^m`.
    let is_in_letters = !size.is_empty() && number::words(size).all(|word| word.len() == 1);
    (number::looks_numeric(size) || number::is_hex(size) || is_in_letters).then_some((key, size))
}

/// The arguments, if the whole text is a call of one of these functions.
fn arguments_of<'a>(text: &'a str, functions: &[&str]) -> Option<Vec<&'a str>> {
    let (name, rest) = text.split_at(text.find('(')?);
    let arguments = brackets::inside(rest)?;
    functions.contains(&name.trim()).then(|| brackets::split(arguments, &[',']))
}

/// The keys of `GF(q)`, Magma's `GF(p, n)`, or Sage's `GF(q, 'i', modulus=x^2+1)`, from the arguments.
fn field_of_call(arguments: &[&str]) -> Result<Description> {
    let mut size = arguments[0].to_string();
    let mut letter = None;
    let mut modulus = None;
    for (position, &argument) in arguments.iter().enumerate().skip(1) {
        let (keyword, value) = match argument.split_once('=') {
            Some((keyword, value)) => (keyword.trim(), value.trim()),
            None => ("", argument),
        };
        match keyword {
            "modulus" => modulus = Some(value),
            // These only say how Sage is to work.
            "proof" | "impl" => {}
            // Magma's degree is a second argument with no quotes: the 2 in `GF(7, 2)`, or the n in `GF(7, n)`.
            "" if position == 1 && !value.starts_with(['\'', '"']) => {
                size = format!("({size})^({value})");
            }
            // Sage takes the letter first, and then the modulus.
            "" | "name" | "names" if letter.is_none() && value.contains(['\'', '"']) => {
                letter = number::words(value).next();
            }
            "" if letter.is_some() && modulus.is_none() => modulus = Some(value),
            _ => {
                return refuse!(
                    Unsupported,
                    "cannot read the argument {} of the field: give --p and --modulus",
                    quoted(argument)
                );
            }
        }
    }
    let found = Description::new().with(Key::Q, size);
    Ok(match modulus {
        Some(modulus) => found.with(Key::Modulus, in_letter(modulus, letter.unwrap_or("z"))),
        None => found,
    })
}

/// A modulus as a polynomial in this letter. It is given in any letter, or as a list of coefficients with the
/// constant one first.
fn in_letter(modulus: &str, letter: &str) -> String {
    if let Some(variable) = number::first_letter(modulus) {
        return number::with_names_rewritten(modulus, |name| name.replace(variable, letter));
    }
    let coefficients = brackets::list(modulus);
    coefficients.iter().enumerate().map(|(k, c)| format!("+({c})*{letter}^{k}")).collect()
}
