//! The letters in which the elements of a field are written.

use crate::field::{AnyField, Coordinates, Element, Field, Ring, sum_of_terms};
use crate::poly::{Polys, Quotient};
use crate::watch::Unwatched;
use num_bigint::BigUint;
use std::sync::Arc;

/// The name of a field's generator when the input gives it none.
pub(crate) const DEFAULT_LETTER: &str = "z";

/// That of the first extension of F_p, and each further step of a tower.
#[derive(Clone)]
pub(crate) struct Notation {
    pub letter: String,
    pub steps: Vec<Step>,
}

/// A field over the one before. It is computed in with one generator over F_p, which has no letter.
#[derive(Clone)]
pub(crate) struct Step {
    pub letter: String,
    pub below: Arc<AnyField>,
    /// The step's polynomial, and that generator, as polynomials in the letter over the field below.
    pub modulus: Vec<Coordinates>,
    pub generator: Vec<Coordinates>,
}

impl Notation {
    /// An element of the field that so many steps reach.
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

    /// A polynomial in the letter of step number `step`, counted from 0.
    fn polynomial(&self, coefficients: &[Coordinates], step: usize) -> String {
        let texts = coefficients.iter().map(|c| self.write(&Element::polynomial(c.clone()), step));
        sum_of_terms(texts, &self.steps[step].letter)
    }

    /// The polynomials that define `field`, the lowest first.
    pub fn moduli(&self, field: &AnyField) -> Vec<String> {
        let first = self.steps.first().map_or(field, |step| &step.below).modulus();
        let first =
            first.map(|modulus| Element::polynomial(modulus.to_vec()).to_polynomial(&self.letter));
        first
            .into_iter()
            .chain(self.steps.iter().enumerate().map(|(i, step)| self.polynomial(&step.modulus, i)))
            .collect()
    }
}

impl Step {
    /// From a polynomial in the generator to one in the letter.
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
