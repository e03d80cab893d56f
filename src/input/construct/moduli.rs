//! From the text that the input gives for `modulus` to a field.
//!
//! A modulus is an irreducible polynomial, and its letter names a root of it: `u^2+1` gives F_p\[u\]/(u² + 1). A list
//! such as `u^2+1, v^3-(u+1)` gives a *tower*, in which each modulus has one new letter and extends the field before
//! it. A [`NamedField`] is a field with its letters.
//!
//! A [`Rational`] is the exact value of a formula: a quotient `top / bottom` of polynomials over the integers, where a
//! `bottom` of `None` is 1. A polynomial maps each *monomial* to its coefficient, and a monomial is an array of
//! exponents. The exponent of letter number i is at the index `place_of_letter(i)`, which is `Z` for the first. A
//! [`Dialect`] says what the digits and the names in a formula mean. `watch` lets the caller stop slow work.

use super::domain::Domain;
use super::field::NamedField;
use super::last_field::{Source, remembered};
use super::tower;
use crate::checked::finite_field::monic;
use crate::curve::DEFAULT_LETTER;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{
    self, Dialect, MOST_LETTERS, Rational, Z, brackets, evaluate, highest_exponent, place_of_letter,
};
use crate::input::{Description, Key};
use crate::integer::residue;
use crate::watch::Watch;
use num_bigint::BigUint;
use num_traits::Zero;

/// The field over the prime p that one modulus gives, or a list of them. `text` is that of the key `modulus`.
pub(super) fn field(
    p: BigUint,
    text: &str,
    description: &Description,
    watch: &dyn Watch,
) -> Result<NamedField> {
    // A script gives the polynomials as values, and the text is then only for messages.
    if let Some([lowest, higher @ ..]) = description.values_of(Key::Modulus) {
        return of_known_moduli(p, lowest, higher, description, watch)
            .map_err(|error| error.about("modulus", text));
    }
    let plain = number::tidy(text);
    // Only square brackets around the whole text make a list, and are dropped.
    let is_bracketed = plain.trim_start().starts_with('[');
    let list = brackets::inside(&plain).filter(|_| is_bracketed).unwrap_or(&plain);
    let moduli = brackets::split(list, &[',']);

    // A part with no letter is no polynomial. So a text such as `1,009` is no tower, and is read as one value.
    let all_have_letters = moduli.iter().all(|modulus| number::first_letter(modulus).is_some());
    if moduli.len() == 1 || !all_have_letters {
        // The brackets of a list with one entry, `[z^2+1]`, are dropped.
        let only = if is_bracketed && all_have_letters { moduli[0] } else { text };
        return first_step(p, only, description, watch)
            .map_err(|error| error.about("modulus", only));
    }
    if moduli.len() > MOST_LETTERS {
        return refuse!(TooLarge, "a tower may have {MOST_LETTERS} steps: join some of them");
    }
    // A tower is slow to build, so `remembered` reuses the last one if it had the same source.
    remembered(Source::Tower { p: p.clone(), moduli: text.into() }, description, || {
        let mut field = first_step(p, moduli[0], description, watch)
            .map_err(|error| error.about("modulus", moduli[0]))?;
        for modulus in &moduli[1..] {
            field = next_step(field, modulus, watch)
                .map_err(|error| error.about("modulus", modulus))?;
        }
        Ok(field)
    })
}

/// The field of moduli that a script has given as values. A script also fills `description.letters`
/// with a letter for each modulus, the lowest first.
fn of_known_moduli(
    p: BigUint,
    lowest: &Rational,
    higher: &[Rational],
    description: &Description,
    watch: &dyn Watch,
) -> Result<NamedField> {
    let letters = &description.letters;
    let modulus = monic_mod_p(lowest, &p)?;
    let mut field = NamedField::with_root(p, &letters[0], modulus, description, watch)?;
    for (modulus, letter) in higher.iter().zip(&letters[1..]) {
        field = tower::adjoin_root(field, letter, modulus.clone(), watch)?;
    }
    Ok(field)
}

/// F_p with a root of the polynomial that this text gives. Its letter is the first name in the text that has no other
/// meaning, or z if there is none. For p = 2 the text may be a vector of bits: 0b1011 is z³ + z + 1.
fn first_step(
    p: BigUint,
    text: &str,
    description: &Description,
    watch: &dyn Watch,
) -> Result<NamedField> {
    let is_binary = p == 2u8.into();
    let plain = number::tidy(text);
    // In `1b` under --hex, in `0b1011` and in `00:00:01:1b`, a hex digit must not be taken for the letter.
    let is_bit_vector = is_binary
        && (description.hex && plain.split([' ', ':']).all(number::is_hex)
            || plain.starts_with("0b")
            || number::is_hex_bytes(&plain));
    let letter = match description.dialect().unknown_names(&plain).next() {
        Some(name) if !is_bit_vector => name,
        _ => DEFAULT_LETTER,
    };
    let letters = [letter.to_string()];
    let dialect = Dialect { letters: &letters, bit_vectors: is_binary, ..description.dialect() };
    let polynomial = evaluate(text, dialect)?;
    check_letter(letter, polynomial.degree_in(Z))?;
    let modulus = monic_mod_p(&polynomial, &p)?;
    NamedField::with_root(p, letter, modulus, description, watch)
}

/// The field `below` with a root of the polynomial that this text gives.
fn next_step(below: NamedField, text: &str, watch: &dyn Watch) -> Result<NamedField> {
    let plain = number::tidy(text);
    // The shortest name is the letter: in `v^3 + uv + 1`, `uv` is unknown too.
    let Some(letter) = below.dialect().unknown_names(&plain).min_by_key(|name| name.len()) else {
        return refuse!(
            Malformed,
            "each polynomial of a tower needs one new letter, and this has none"
        );
    };
    let letters = below.letters_and(letter);
    let modulus = evaluate(text, Dialect { letters: &letters, ..below.dialect() })?;
    check_letter(letter, modulus.degree_in(place_of_letter(below.letters.len())))?;
    tower::adjoin_root(below, letter, modulus, watch)
}

/// Refuses a modulus of degree 1 whose letter is a longer word. It is likelier to be no such polynomial:
/// `z2+1` has lost the sign of its exponent, and `conway` is the name of a modulus.
fn check_letter(letter: &str, degree: u32) -> Result<()> {
    if degree == 1 && letter.chars().count() > 1 {
        return refuse!(
            Ambiguous,
            "it would have degree 1 in a letter {}: write a polynomial such as z^2+1",
            quoted(letter)
        );
    }
    Ok(())
}

/// The coefficients of a polynomial in the first letter, made monic mod p, with the constant one first.
fn monic_mod_p(polynomial: &Rational, p: &BigUint) -> Result<Vec<BigUint>> {
    // A denominator that is a unit mod p does not change the roots, so it is checked and then dropped.
    let mut denominator = polynomial.bottom.iter().flatten();
    let has_letter_or_p =
        denominator.any(|(monomial, c)| monomial[Z] > 0 || residue(c, p).is_zero());
    if has_letter_or_p || polynomial.divides_by_zero() {
        return refuse!(Malformed, "it must be a polynomial, with no denominator divisible by p");
    }
    let degree = highest_exponent(&polynomial.top, Z) as usize;
    let mut coefficients = vec![BigUint::ZERO; degree + 1];
    for (monomial, c) in &polynomial.top {
        coefficients[monomial[Z] as usize] = residue(c, p);
    }
    monic(p, coefficients)
}
