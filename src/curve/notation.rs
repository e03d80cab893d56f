//! The letters in which the elements of a field are written.
//!
//! An element of F_p^n is written as a polynomial in a letter, such as `3*z+1`. The input may also build its field
//! as a *tower* of extensions, each with its own letter: F_p(u) with u² = −1, say, and then v with v³ = u + 1. The
//! arithmetic always uses one extension of F_p with one generator, so an element has to be rewritten in u and v for
//! output.

use crate::field::{AnyField, Coordinates, Element, Field, Ring, sum_of_terms};
use crate::poly::{Polys, Quotient};
use crate::watch::Unwatched;
use num_bigint::BigUint;
use std::sync::Arc;

/// The name of a field's generator when the input gives it none.
pub(crate) const DEFAULT_LETTER: &str = "z";

/// The letters of a field that is built over F_p in one extension, or in a tower of them.
#[derive(Clone)]
pub(crate) struct Notation {
    /// The letter of the first extension of F_p.
    pub letter: String,
    /// The further extensions, the lowest first.
    pub steps: Vec<Step>,
}

/// One extension in a tower, above the first. Its elements are written as polynomials in `letter` over the field
/// `below`. They are stored as polynomials over F_p in a single generator, which has no letter.
#[derive(Clone)]
pub(crate) struct Step {
    pub letter: String,
    pub below: Arc<AnyField>,
    /// The polynomial over the field below of which the letter is a root.
    pub modulus: Vec<Coordinates>,
    /// The generator over F_p, as a polynomial in the letter over the field below.
    pub generator: Vec<Coordinates>,
}

impl Notation {
    /// The text of an element of the field that the first extension and `steps` further ones build.
    pub fn write(&self, element: &Element, steps: usize) -> String {
        let Some(step) = self.steps[..steps].last() else {
            return element.to_polynomial(&self.letter);
        };
        let coordinates: Vec<BigUint> = element
            .coefficients()
            .iter()
            .map(|c| crate::integer::residue(c, &step.below.size().p))
            .collect();
        self.polynomial(&step.expand(&*step.below.general(), &coordinates), steps - 1)
    }

    /// Whether one of the field's letters is this one, in either case.
    pub fn has_letter(&self, wanted: char) -> bool {
        let mut letters = self.steps.iter().map(|step| &step.letter).chain([&self.letter]);
        letters.any(|letter| letter.eq_ignore_ascii_case(&wanted.to_string()))
    }

    /// The text of a polynomial in the letter of `self.steps[step]`, with coefficients in the field below that
    /// step.
    fn polynomial(&self, coefficients: &[Coordinates], step: usize) -> String {
        let texts = coefficients.iter().map(|c| self.write(&Element::polynomial(c.clone()), step));
        sum_of_terms(texts, &self.steps[step].letter)
    }

    /// The polynomials that define `field`, the lowest first.
    pub fn moduli(&self, field: &AnyField) -> Vec<String> {
        let first_field = self.steps.first().map_or(field, |step| &step.below);
        let first = first_field
            .modulus()
            .map(|modulus| Element::polynomial(modulus.to_vec()).to_polynomial(&self.letter));
        let further =
            self.steps.iter().enumerate().map(|(i, step)| self.polynomial(&step.modulus, i));
        first.into_iter().chain(further).collect()
    }
}

impl Step {
    /// Rewrites a polynomial in the generator over F_p as one in the letter over `f`, the field below.
    fn expand<F: Field>(&self, f: &F, coordinates: &[BigUint]) -> Vec<Coordinates> {
        let polys = Polys(f);
        let [modulus, generator] = [&self.modulus, &self.generator]
            .map(|a| polys.from(a.iter().map(|c| f.element(c)).collect()));
        let constants: Vec<_> =
            coordinates.chunks(1).map(|c| polys.constant(&f.element(c))).collect();
        Quotient::new(f, &modulus, &Unwatched)
            .evaluate(&constants, &generator)
            .iter()
            .map(|c| f.coordinates(c))
            .collect()
    }
}
