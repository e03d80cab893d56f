//! A curve in one sentence: an equation with its field, or a call of Sage's, Magma's or PARI's constructor.
//!
//! This only cuts the sentence into its parts. Nothing is ever executed.

use super::error::{Result, quoted, refuse};
use super::number::{self, brackets};
use super::{Description, Key};

const CONSTRUCTORS: [&str; 2] = ["EllipticCurve", "ellinit"];
const FIELDS: [&str; 4] = ["GF", "FiniteField", "GaloisField", "F"];
const RINGS: [&str; 4] = ["Zmod", "Integers", "IntegerModRing", "ResidueClassRing"];

/// What may follow a constructor without changing the curve.
const HARMLESS: [&str; 4] = [".order()", ".cardinality()", ".count_points()", ".no"];

/// Whether the line has an equation in x and y that is not linear in y.
pub(super) fn has_equation(text: &str) -> bool {
    if !text.contains(['y', 'Y', '𝑦']) {
        return false;
    }
    let plain = number::tidy(text).to_lowercase().replace([' ', '(', ')'], "").replace("**", "^");
    plain.contains('=') && plain.contains('x') && (plain.contains("y^2") || plain.contains("y*y"))
}

/// The arguments of the first call of one of these functions, and what follows the call.
fn call<'a>(text: &'a str, functions: &[&str]) -> Option<(Vec<&'a str>, &'a str)> {
    let after =
        functions.iter().find_map(|function| Some(text.split_once(function)?.1.trim_start()))?;
    let (arguments, rest) = brackets::group(after).filter(|_| after.starts_with('('))?;
    Some((brackets::split(arguments, &[',']), rest))
}

/// The same, if the call is the whole text.
fn whole_call<'a>(text: &'a str, functions: &[&str]) -> Option<Vec<&'a str>> {
    let function = functions
        .iter()
        .find(|&&function| text.split('(').next().is_some_and(|name| name.trim() == function))?;
    call(text, &[function])
        .filter(|(_, rest)| rest.trim().is_empty())
        .map(|(arguments, _)| arguments)
}

pub(super) fn has_constructor(text: &str) -> bool {
    CONSTRUCTORS
        .iter()
        .any(|name| text.split(name).skip(1).any(|rest| rest.trim_start().starts_with('(')))
}

/// Whether a call has the arguments of a constructor that we know, and is not of someone's own class.
pub(super) fn is_known_constructor(text: &str) -> bool {
    let telling = |argument: &&str| argument.starts_with('[') || is_field_call(argument);
    call(text, &CONSTRUCTORS).is_some_and(|(arguments, _)| arguments.iter().take(2).any(telling))
}

/// Whether the text makes a field or a ring, as `GF(97)` does.
pub(super) fn is_field_call(text: &str) -> bool {
    whole_call(text, &FIELDS[..3]).or_else(|| whole_call(text, &RINGS)).is_some()
}

/// The parts of the sentence, as the keys for the field and either `ainvs` or `equation`.
pub(super) fn cut(text: &str) -> Result<Description> {
    let text = number::tidy(text);
    let text = text.trim_end_matches([';', '.', ',', ' ']);
    if has_constructor(text) { constructor(text) } else { equation(text) }
}

fn equation(text: &str) -> Result<Description> {
    const BEFORE_FIELD: [&str; 7] =
        ["(modulo", "(mod", " modulo ", " mod ", " mod(", " over ", " in "];
    let text = text.split_once(" defined by ").map_or(text, |(_, rest)| rest);
    // A label, such as "E:" or "E/GF(97):".
    let (label, text) =
        text.split_once(':').filter(|(label, _)| !label.contains('=')).unwrap_or(("", text));
    let labelled = label
        .trim()
        .strip_prefix('E')
        .and_then(|rest| rest.strip_prefix('/').or(brackets::inside(rest)));
    let place = BEFORE_FIELD.iter().filter_map(|word| text.find(word)).min();
    let (equation, phrase) = text.split_at(place.unwrap_or(text.len()));
    let found = match (phrase.trim(), labelled) {
        ("", None) => Description::new(),
        ("", Some(phrase)) | (phrase, _) => field(phrase)?,
    };
    Ok(found.with(Key::Equation, equation.trim().trim_end_matches(',')))
}

fn constructor(text: &str) -> Result<Description> {
    let Some((arguments, rest)) = call(text, &CONSTRUCTORS) else {
        return refuse!(Malformed, "the constructor's closing parenthesis is missing");
    };
    let is_list = |argument: &str| {
        argument.starts_with('[')
            || brackets::inside(argument)
                .is_some_and(|inner| brackets::split(inner, &[',']).len() > 1)
    };
    let (list, mut ring) = match arguments[..] {
        [list] if is_list(list) => (list, None),
        [list, ring] | [ring, list] if is_list(list) => (list, Some(ring)),
        _ => {
            return refuse!(
                Unsupported,
                "this constructor is not read: write EllipticCurve(GF(p), [a, b]) or ellinit([a, b], p)"
            );
        }
    };
    let mut rest = rest.trim();
    if let Some((arguments, after)) =
        call(rest, &[".change_ring"]).filter(|_| rest.starts_with(".change_ring"))
    {
        (ring, rest) = (arguments.first().copied(), after);
    }
    let rest = HARMLESS.iter().find_map(|method| rest.strip_prefix(method)).unwrap_or(rest);
    if !rest.chars().all(|c| c == ')' || c == ' ') {
        return refuse!(
            Unsupported,
            "{} after the constructor may change the curve: leave it out",
            quoted(rest)
        );
    }
    // Magma writes [GF(p) | a, b]. PARI writes [a, b] * Mod(1, p), or Mod around each entry.
    let (entries, factor) = brackets::group(list).unwrap_or((list, ""));
    let (universe, entries) =
        entries.split_once('|').map_or((None, entries), |(ring, rest)| (Some(ring), rest));
    let modulus = call(list, &["Mod"]).and_then(|(arguments, _)| arguments.get(1).copied());
    if !factor.is_empty()
        && factor
            .replace(' ', "")
            .strip_prefix("*Mod(1,")
            .is_none_or(|rest| brackets::inside(&format!("({rest}")).is_none())
    {
        return refuse!(
            Unsupported,
            "{} after the list may change the curve: leave it out",
            quoted(factor)
        );
    }
    // Sage may have the field around each entry, as in GF(p)(a).
    let mut entries = brackets::split(entries, &[',']);
    let mut around = None;
    for entry in &mut entries {
        if let Some((_, value)) =
            call(entry, &FIELDS[..2]).filter(|(_, value)| value.starts_with('('))
        {
            (around, *entry) = (Some(&entry[..entry.len() - value.len()]), value);
        }
    }
    let found =
        ring.or(universe).or(around).or(modulus).map_or(Ok(Description::new()), |ring| {
            if number::looks_numeric(ring) && !ring.trim().starts_with('F') {
                Ok(Description::new().with(Key::P, ring))
            } else {
                field(ring)
            }
        })?;
    Ok(found.with(Key::Ainvs, format!("[{}]", entries.join(","))))
}

/// From the name of a field to its keys. The rationals have none, so that the flags give the field.
pub(super) fn field(phrase: &str) -> Result<Description> {
    const FILLERS: [&str; 7] =
        ["over ", "in ", "the ", "ring of integers ", "finite ", "prime ", "field "];
    let plain = number::tidy(phrase);
    let mut text = brackets::inside(&plain).unwrap_or(&plain).trim();
    let without = |text: &'_ str, start: &str| {
        text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
    };
    for filler in FILLERS {
        if without(text, filler) {
            text = text[filler.len()..].trim_start();
        }
    }
    let keyed = |key: Key, text: &str| {
        Ok(Description::new().with(key, brackets::inside(text).unwrap_or(text).trim()))
    };
    if let Some(arguments) = whole_call(text, &FIELDS) {
        return field_call(&arguments);
    } else if let Some([modulus]) = whole_call(text, &RINGS).as_deref() {
        return keyed(Key::P, modulus);
    } else if ["Q", "QQ", "Rational Field", "Rationals()", "rationals"].contains(&text) {
        return Ok(Description::new());
    } else if let Some((_, size)) =
        ["of size ", "of order ", "with "].iter().find_map(|word| text.split_once(word))
    {
        return keyed(Key::Q, size.trim_end_matches(" elements"));
    }
    let prefixes = [
        ("modulo", Key::P),
        ("mod", Key::P),
        ("Z/", Key::P),
        ("Z_", Key::P),
        ("GF", Key::Q),
        ("F_", Key::Q),
        ("F", Key::Q),
    ];
    match prefixes.iter().find_map(|&(prefix, key)| {
        Some((key, text.strip_prefix(prefix)?.trim_end_matches('Z').trim()))
    }) {
        Some((key, size))
            if number::looks_numeric(size)
                || number::is_hex(size)
                || number::words(size).all(|word| word.len() == 1) && !size.is_empty() =>
        {
            keyed(key, size)
        }
        _ => refuse!(
            Malformed,
            "cannot read the field {}: write `mod P` or `over GF(P)`",
            quoted(phrase)
        ),
    }
}

/// `GF(q)`, Magma's `GF(p, n)`, or Sage's `GF(q, 'i', modulus=x^2+1)`.
fn field_call(arguments: &[&str]) -> Result<Description> {
    let (mut size, mut letter, mut modulus) = (arguments[0].to_string(), None, None);
    for argument in &arguments[1..] {
        match argument
            .split_once('=')
            .map(|(name, value)| (name.trim(), value.trim()))
            .unwrap_or(("", argument))
        {
            ("modulus", text) => modulus = Some(text),
            ("proof" | "impl", _) => {}
            ("", degree) if number::looks_numeric(degree) && !degree.starts_with(['\'', '"']) => {
                size = format!("({size})^({degree})")
            }
            ("" | "name" | "names", name) if modulus.is_none() || letter.is_none() => {
                match letter {
                    None => letter = number::words(name).next(),
                    Some(_) => modulus = Some(name),
                }
            }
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
    let Some(modulus) = modulus else { return Ok(found) };
    let letter = letter.unwrap_or("z");
    let renamed = match number::first_letter(modulus) {
        Some(variable) => modulus.replace(variable, letter),
        // A list of coefficients, the constant one first.
        None => brackets::list(modulus)
            .iter()
            .enumerate()
            .map(|(k, c)| format!("+({c})*{letter}^{k}"))
            .collect(),
    };
    Ok(found.with(Key::Modulus, renamed))
}
