//! The field of a description that has a size and no modulus, and yet uses a letter in its coefficients.
//!
//! A *modulus* is the polynomial that defines the field over F_p, and a *letter* names a root of it, which is called a
//! *generator*. In `--q 49 --a z`, z is taken for a root of Conway's polynomial. That is the standard modulus for a
//! field of its size, which Sage and Magma use too as far as their table goes. Where the author may well have meant
//! another modulus, the result is an error that asks for `--modulus`.
//!
//! A *description* holds the input's text for each *key*, such as `p`, `modulus` or `a`.

use super::field::NamedField;
use super::last_field::{Source, remembered};
use crate::analysis::{conway_polynomial, is_tabulated};
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, Dialect};
use crate::input::{Description, Key};
use crate::watch::Watch;
use num_bigint::BigUint;
use std::time::Duration;

/// The published tables end at this p. Beyond them, Sage and Magma choose other polynomials.
const END_OF_TABLES: u64 = 110_000;

/// How long the search for the polynomial may take.
const PATIENCE: Duration = Duration::from_secs(3);

/// The field of p^degree elements, where the letter is a root of Conway's polynomial. `watch` lets the caller stop
/// slow work.
pub(super) fn field(
    p: BigUint,
    degree: u32,
    letter: &str,
    description: &Description,
    watch: &dyn Watch,
) -> Result<NamedField> {
    let ask_for_modulus = |cause: &str| {
        refuse!(
            Missing,
            "{} names a generator of the field, {cause}: give its polynomial with --modulus",
            quoted(letter)
        )
    };
    let Ok(small_p @ ..END_OF_TABLES) = u64::try_from(&p) else {
        return ask_for_modulus("and for so large a p there is no usual one");
    };
    // A script, or a curve that Sage has printed, means the modulus that its own system has chosen.
    let is_from_other_system = description.is_script || description.is_printout;
    if is_from_other_system && !is_tabulated(small_p, degree) {
        return ask_for_modulus("and for this size each system chooses its own");
    }
    // Two letters are doubtful. But `letters` is filled only from a script or a constructor, and if that has named the
    // generator itself, there is no doubt: its system has chosen Conway's polynomial.
    if description.letters.is_empty() {
        match letter {
            "i" | "I" => {
                return ask_for_modulus("and may be a root of i^2+1 or of Conway's polynomial");
            }
            "L" => return ask_for_modulus("or marks a long integer, as in 97L"),
            _ => {}
        }
    }
    // `remembered` skips the search if the last field that it built was the same.
    remembered(Source::Conway { p: small_p, degree, letter: letter.into() }, description, || {
        let modulus = conway_polynomial(small_p, degree as usize, PATIENCE, watch);
        // A search that was stopped is reported as stopped, and not as too slow.
        watch.check()?;
        match modulus {
            Ok(modulus) => NamedField::with_root(p, letter, modulus, description, watch),
            Err(_) => {
                ask_for_modulus("and Conway's polynomial for this size would take long to find")
            }
        }
    })
}

/// The name that the coefficients or the base point (`Key::Generator`) give to the field's generator, where no modulus
/// has named one. `None` if they use no such name.
pub(super) fn unknown_letter(description: &Description) -> Option<String> {
    // A script has worked out the list of coefficients (`Ainvs`) as values, and has said which letter they use.
    if description.values_of(Key::Ainvs).is_some() {
        return description.letters.first().cloned();
    }
    let mut keys = Key::COEFFICIENTS.into_iter().chain([Key::Generator]);
    keys.find_map(|key| unknown_letter_in(description, key))
}

/// The first name in the text of this key that has no value, and is a usual name for a generator.
fn unknown_letter_in(description: &Description, key: Key) -> Option<String> {
    let text = number::tidy(description.get(key)?);
    let is_equation = key == Key::Equation;
    // `1f` is hex that lacks its 0x, but `f` alone is a letter.
    let text_is_hex = number::is_hex(&text) && text.len() > 1;
    let dialect = Dialect { coordinates: is_equation, ..description.dialect() };
    for mut name in dialect.unknown_names(&text) {
        // In an equation, the name may touch a coordinate: the letter in `zx` is z. `xi` is the Greek letter.
        if is_equation && name != "xi" {
            name = name.trim_end_matches(['x', 'y']);
        }
        let is_number = text_is_hex || description.hex && number::is_hex(name);
        // As the a in `y^2 = x^3 + ax + 1`, beside a key `a`.
        let has_value = is_equation && is_defined(description, name);
        if is_usual_letter(name) && !is_number && !has_value {
            return Some(name.into());
        }
    }
    None
}

/// Whether people call a generator so: by one letter other than p, or a Greek one spelt out, or as Sage's z4.
fn is_usual_letter(name: &str) -> bool {
    const GREEK: [&str; 7] = ["alpha", "beta", "gamma", "theta", "omega", "zeta", "xi"];
    name.chars().count() == 1 && name != "p"
        || GREEK.contains(&name)
        || name.strip_prefix('z').is_some_and(|degree| degree.parse::<u16>().is_ok())
}

/// Whether the name is that of a key that has a value, or one of a script's own.
fn is_defined(description: &Description, name: &str) -> bool {
    Key::named(name).is_some_and(|key| description.has(key))
        || description.definitions.iter().any(|known| known.name == name)
}
