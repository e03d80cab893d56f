//! Adds a step to a tower of fields: from a field K and a polynomial g over it to K\[v\]/(g).
//!
//! Arithmetic knows only fields of the form F_p\[w\]/(h). So the new field is *flattened* to that form, with
//! a single generator w, and each letter of the tower gets its value as a polynomial in w.
//!
//! A *letter* is the name of a generator, such as v. A [`NamedField`] is a field with its letters and their values.
//! [`Coordinates`] are the coefficients of an element as a polynomial in the single generator, the constant one first.
//!
//! A [`Rational`] is the exact value of a formula: a quotient `top / bottom` of polynomials over the integers, where a
//! `bottom` of `None` is 1. A polynomial maps each *monomial* to its coefficient, and a monomial is an array of
//! exponents. A letter's *place* is the index of its exponent there.

use super::domain::Domain;
use super::field::NamedField;
use crate::checked::finite_field::{FiniteField, check_degree};
use crate::curve::{Notation, Step};
use crate::field::{AnyField, Coordinates, Field, GeneralField, Ring};
use crate::input::error::{Result, refuse};
use crate::input::number::{Rational, Terms, highest_exponent, place_of_letter};
use crate::poly::{Flattened, Polys, Quotient};
use crate::watch::Watch;
use num_traits::Zero;
use std::sync::Arc;

/// The field `below` with a root of `modulus`, which is a polynomial in this new letter. The caller must have put that
/// letter at the place after those of the letters of `below`. A constant or reducible modulus is an error. `watch`
/// lets the caller stop slow work.
pub(super) fn adjoin_root(
    mut below: NamedField,
    letter: &str,
    modulus: Rational,
    watch: &dyn Watch,
) -> Result<NamedField> {
    match &coefficients_over(&below, letter, modulus)?[..] {
        [] | [_] => refuse!(
            NotAField,
            "it is constant in the field before it: give a polynomial such as v^3-u"
        ),
        // The root of c₁v + c₀ is −c₀/c₁, so the field stays as it is and only gains a letter.
        [c0, c1] => {
            let root = {
                let f = &*below.field.0.general();
                f.coordinates(&f.neg(&f.div(&f.element(c0), &f.element(c1))))
            };
            below.letters.push(letter.into());
            below.letter_values.push(root);
            Ok(below)
        }
        modulus => extended(below, letter, modulus, watch),
    }
}

/// The coefficients of a polynomial in the new letter, as elements of the field `below`. The constant one
/// comes first, and the last is not zero.
fn coefficients_over(
    below: &NamedField,
    letter: &str,
    polynomial: Rational,
) -> Result<Vec<Coordinates>> {
    let Rational { top, bottom } = polynomial;
    let place = place_of_letter(below.letters.len());
    if bottom.as_ref().is_some_and(|bottom| highest_exponent(bottom, place) > 0) {
        return refuse!(Malformed, "it must be a polynomial in {letter}");
    }
    let degree = highest_exponent(&top, place) as usize;
    // The new field must be within the limit on a field's size.
    check_degree(&below.size().p, degree * below.size().degree)?;

    // `numerators[k]` gathers the terms that have the new letter to the power k, with that letter taken out. `reduce`
    // then turns each, over the common denominator, into an element of `below`.
    let mut numerators = vec![Terms::new(); degree + 1];
    for (mut monomial, c) in top {
        let exponent = std::mem::take(&mut monomial[place]);
        numerators[exponent as usize].insert(monomial, c);
    }
    let mut coefficients = Vec::new();
    for top in numerators {
        coefficients.push(below.reduce(&Rational { top, bottom: bottom.clone() })?);
    }
    while coefficients.pop_if(|last| last.iter().all(Zero::is_zero)).is_some() {}
    Ok(coefficients)
}

/// The field `below` with a root of a modulus of degree above 1.
fn extended(
    below: NamedField,
    letter: &str,
    modulus: &[Coordinates],
    watch: &dyn Watch,
) -> Result<NamedField> {
    // `field` is the new field, with the single generator w. `old_generator` (the single generator of `below`) and
    // `root` (the new letter v) are polynomials in w. `generator` goes the other way: it is w as a polynomial in v
    // over `below`.
    let Flattened { field, old_generator, root, generator } =
        flatten(&below.field.0.general(), modulus, watch)?;

    // An element of the field below is a polynomial over F_p in the old generator. `embedded` evaluates that
    // polynomial in the new field. A chunk of one coordinate is an element of F_p.
    let old_generator = field.element(&old_generator);
    let embedded = |element: &Coordinates| {
        let polynomial: Vec<_> = element.chunks(1).map(|c| field.element(c)).collect();
        field.coordinates(&field.evaluate(&polynomial, &old_generator))
    };
    let letter_values = below.letter_values.iter().map(embedded).chain([root]).collect();

    // The notation keeps each step, so that output can write an element in the tower's letters and not in w.
    let step = Step {
        letter: letter.into(),
        below: below.field.0.clone(),
        modulus: modulus.to_vec(),
        generator,
    };
    let notation = below.notation.as_deref().map(|known| {
        let steps = [&known.steps[..], &[step]].concat();
        Arc::new(Notation { letter: known.letter.clone(), steps })
    });
    Ok(NamedField {
        field: FiniteField(Arc::new(AnyField::from(field))),
        letters: below.letters_and(letter),
        letter_values,
        notation,
        ..below
    })
}

/// The field f\[v\]/(modulus) with a single generator over F_p, or an error if the modulus is reducible.
fn flatten(f: &GeneralField, modulus: &[Coordinates], watch: &dyn Watch) -> Result<Flattened> {
    let modulus = Polys(f).from(modulus.iter().map(|c| f.element(c)).collect());
    match Quotient::new(f, &modulus, watch).flattened()? {
        Some(flattened) => Ok(flattened),
        None => refuse!(
            NotAField,
            "it is reducible over the field before it in the tower, so it gives no field: choose an irreducible one"
        ),
    }
}
