//! From a description to the [`Model`] of its curve: the form of the equation, with its coefficients.
//! A *description* holds the input's text for each key, such as `a`.
//!
//! A description may give an equation, or a form with single coefficients, or `ainvs`: the list of the coefficients in
//! y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆. Keys that contradict each other are an error.
//!
//! A [`Domain`] is the field of the coefficients, finite or Q. Its `element` makes an element from a text, and its
//! `reduce` makes one from a [`Rational`], which is a formula that has been worked out already.

use super::domain::Domain;
use super::equation::of_equation;
use crate::curve::Model;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{Definition, Rational, brackets};
use crate::input::{Description, Form, Key};

const SINGLE_COEFFICIENTS: [Key; 4] = [Key::A, Key::B, Key::C, Key::D];

/// The model that a description gives over this field. It may still be singular.
pub(super) fn of<D: Domain>(description: &Description, field: &D) -> Result<Model<D::Value>> {
    let Some(text) = description.get(Key::Equation) else {
        return of_coefficients(description, field);
    };
    // The equation is first tried with no names defined, to learn whether it is made of numbers alone. The names of
    // the field's generators count as numbers here.
    let Ok(model) = of_equation(text, field, &[]) else {
        // The equation may need the values beside it, as y^2 = x^3 + ax + b does.
        return of_equation(text, field, &definitions(description))
            .map_err(|error| error.about("equation", text));
    };
    // An equation of numbers alone must agree with the coefficients beside it, if those make a whole curve, which is
    // when `missing` lists no key. An incomplete set, such as an a with no b, is ignored.
    let mut without_equation = description.clone();
    without_equation.remove(Key::Equation);
    if without_equation.missing().is_empty() {
        let other = of_coefficients(&without_equation, field)?;
        if !field.is_same(model.clone(), other)? {
            return refuse!(
                Conflict,
                "the coefficients are not those of the equation {}: give one or the other",
                quoted(text)
            );
        }
    }
    Ok(model)
}

/// The names that an equation may use: the coefficients in either letter case, and then a script's own names.
fn definitions(description: &Description) -> Vec<Definition> {
    let mut definitions = Vec::new();
    for key in SINGLE_COEFFICIENTS {
        let Some(text) = description.get(key) else { continue };
        for name in [key.name().to_string(), key.name().to_uppercase()] {
            definitions.push(Definition { name, text: text.into() });
        }
    }
    definitions.extend_from_slice(&description.definitions);
    definitions
}

/// The model of a description that has no equation.
fn of_coefficients<D: Domain>(description: &Description, field: &D) -> Result<Model<D::Value>> {
    let form = description.form()?;
    if let Some(text) = description.get(Key::Ainvs) {
        check_list_stands_alone(description, form)?;
        return of_list(text, description.values_of(Key::Ainvs), field);
    }
    check_coefficients_fit(description, form)?;
    // A script or a DER file may have given the value itself, so that the text need not be read.
    let value = |key: Key| match description.values_of(key) {
        Some([known]) => field.reduce(known),
        _ => field.element(key.name(), description.required(key)?),
    };
    let value_or_one =
        |key: Key| if description.has(key) { value(key) } else { Ok(field.integer(1)) };
    let zero_and_one = [0, 1].map(|n| field.integer(n));
    Ok(match form {
        Form::Weierstrass => {
            // y² = x³ + ax + b, but in characteristic 2, y² + xy = x³ + ax² + b.
            Model::standard([value(Key::A)?, value(Key::B)?], zero_and_one, field.is_binary())
        }
        Form::Montgomery => {
            // by² = x³ + ax² + x
            Model::montgomery([value(Key::A)?, value_or_one(Key::B)?], zero_and_one)
        }
        Form::Edwards => {
            // ax² + y² = c²(1 + dx²y²)
            Model::Edwards { a: value_or_one(Key::A)?, c: value_or_one(Key::C)?, d: value(Key::D)? }
        }
    })
}

/// Refuses a single coefficient, or a form other than Weierstrass's, beside `ainvs`.
fn check_list_stands_alone(description: &Description, form: Form) -> Result<()> {
    if let Some(key) = SINGLE_COEFFICIENTS.into_iter().find(|&key| description.has(key)) {
        return refuse!(Conflict, "{} does not go with ainvs: leave one of them out", key.name());
    }
    if form != Form::Weierstrass {
        let form = form.name();
        return refuse!(Conflict, "ainvs does not go with the {form} form: leave one of them out");
    }
    Ok(())
}

/// Refuses a coefficient that the form does not have.
fn check_coefficients_fit(description: &Description, form: Form) -> Result<()> {
    let is_edwards = form == Form::Edwards;
    let foreign: &[Key] = if is_edwards { &[Key::B] } else { &[Key::C, Key::D] };
    let Some(key) = foreign.iter().find(|&&key| description.has(key)) else { return Ok(()) };
    let remedy = if is_edwards {
        "leave one of them out"
    } else {
        "for an Edwards curve use --form edwards"
    };
    refuse!(Conflict, "{} does not go with the {} form: {remedy}", key.name(), form.name())
}

/// The model of a list a₁, a₂, a₃, a₄, a₆, or a₄, a₆. If a script or a DER file has given its values, they are in
/// `known`, one for each entry of the text. The text then gives only their number, and the words for messages.
fn of_list<D: Domain>(
    text: &str,
    known: Option<&[Rational]>,
    field: &D,
) -> Result<Model<D::Value>> {
    const NAMES: [&str; 5] = ["a1", "a2", "a3", "a4", "a6"];
    let entries = brackets::list(text);
    if !matches!(entries.len(), 2 | 5) {
        return refuse!(
            Malformed,
            "ainvs = {}: it has {} entries, and needs a1,a2,a3,a4,a6 or a4,a6",
            quoted(text),
            entries.len()
        );
    }
    // A list of two entries leaves out a₁, a₂ and a₃, which are then 0.
    let left_out = NAMES.len() - entries.len();
    let coefficient = |place: usize| {
        let Some(i) = place.checked_sub(left_out) else { return Ok(field.integer(0)) };
        let name = NAMES[place];
        match known {
            Some(known) => field.reduce(&known[i]).map_err(|error| error.about(name, entries[i])),
            None => field.element(name, entries[i]),
        }
    };
    let [a1, a2, a3, a4, a6] = std::array::from_fn(coefficient);
    Ok(Model::Weierstrass([a1?, a2?, a3?, a4?, a6?].into()))
}
