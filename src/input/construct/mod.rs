//! From a [`Description`] to a curve that has been checked. A description holds the input's text for each *key*,
//! such as `2^255-19` for p. Its *parameters* are the keys of the field and the equation.
//!
//! The field is read first, from p, q and the modulus, and is tested to be one. The coefficients are then
//! read as elements of it, and the discriminant is tested. A description can also give a curve over Q, a
//! family of curves to search in, and the *claim*: what the input says of the curve's order and base point.

mod claim;
mod conway;
mod domain;
mod equation;
mod family;
mod field;
mod field_size;
mod forms;
mod last_field;
mod model;
mod moduli;
mod numbers;
mod over_q;
mod remarks;
mod tower;

pub use numbers::{hex_bytes, numbers_in};

use super::error::{InputError, Result, quoted, refuse};
use super::number::{self, Dialect};
use super::{Description, Key, Standard, named};
use crate::count::Job;
use crate::curve::Curve;
use crate::watch::{Unwatched, Watch};
use field::NamedField;

impl Description {
    /// Reads the numbers, and tests the field and the discriminant.
    ///
    /// # Errors
    ///
    /// If the values describe no elliptic curve.
    pub fn curve(&self) -> std::result::Result<Curve, InputError> {
        self.build(&Unwatched)
    }

    /// Builds [the curve](Self::curve) as part of a job, which may be stopped: testing a large modulus takes seconds.
    ///
    /// # Errors
    ///
    /// If the values describe no elliptic curve, or the job is stopped.
    pub fn curve_for(&self, job: &Job<'_>) -> std::result::Result<Curve, InputError> {
        self.build(job)
    }

    /// Tests the form and the field alone, as far as it has them.
    ///
    /// # Errors
    ///
    /// If no form has that name, the values describe no field, or the job is stopped.
    pub fn check_field(&self, job: &Job<'_>) -> std::result::Result<(), InputError> {
        self.form()?;
        if self.has_field() {
            NamedField::new(self, job)?;
        }
        Ok(())
    }

    /// The description that has the field and the equation. That is `self`, unless it has no parameters and
    /// `Key::Curve` names a standard curve, such as P-256. An unknown name is then an error.
    fn parameters(&self) -> Result<&Self> {
        match self.get(Key::Curve) {
            Some(name) if !self.has_parameters() => Ok(&named::find(name)?.description),
            _ => Ok(self),
        }
    }

    /// The curve with its name, over the extension in which its points are to be counted. `watch` lets the caller stop
    /// slow work.
    ///
    /// `Key::Curve` beside parameters is allowed in two cases: it names the standard curve that has those very
    /// parameters, or it names no standard curve and is only a label. The label `Key::Name` beats it in the output.
    fn build(&self, watch: &dyn Watch) -> Result<Curve> {
        // An error here is held back until the end, so that the conflict below is reported in its place.
        let curve = self.bare_curve(watch);
        let mut name = self.get(Key::Curve);
        if let Some(written) = name
            && let Some(standard) = named::lookup(written)
        {
            if !self.has_parameters() {
                // The output has the standard's main name, whichever alias was written.
                name = Some(standard.name());
            } else if !curve.as_ref().is_ok_and(|curve| is_standard(curve, standard)) {
                // As in `--curve P-256 --b 7`. This says more than any error in the parameters would.
                return refuse!(
                    Conflict,
                    "curve = {} comes with other parameters: give the name or the parameters, not both",
                    quoted(written)
                );
            }
        }
        let name = self.get(Key::Name).or(name).map(Into::into);
        self.extend(Curve { name, ..curve? })
    }

    /// The curve with its base point and any public key that came with it, but with no name, and over its own field
    /// whatever `degree` says.
    fn bare_curve(&self, watch: &dyn Watch) -> Result<Curve> {
        let parameters = self.parameters()?;
        let field = NamedField::new(parameters, watch)?;
        let curve = field.curve(model::of(parameters, &field)?)?;
        let base_point = self.base_point(&field, &curve);
        Ok(Curve { base_point, public_key: self.public_key.clone(), ..curve })
    }

    /// The same curve, with its points to be counted over F_q^d in place of F_q, where d is the key `degree`. Without
    /// that key it is unchanged. A degree is decimal, even under `--hex`.
    fn extend(&self, curve: Curve) -> Result<Curve> {
        let Some(text) = self.get(Key::Degree) else { return Ok(curve) };
        let degree = number::integer("degree", text, Dialect { hex: false, ..self.dialect() })?;
        curve.extended_by(&degree).map_err(|error| error.about("degree", text))
    }
}

/// Whether the curve has the field and the equation of this standard curve.
fn is_standard(curve: &Curve, standard: &Standard) -> bool {
    standard.description().bare_curve(&Unwatched).is_ok_and(|known| curve.is_same(&known))
}
