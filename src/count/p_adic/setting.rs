//! What the canonical lifts of all curves over one field F_q share, and one lift in that setting.
//!
//! They share the ring Z_q, which lifts the field to characteristic 0, and the modular equation that
//! a lifted curve satisfies. Both are slow to build, so the counter keeps them from one curve to the
//! next. The lift of a curve gives its unit root u, from which the trace is u + q/u.

use super::genus_zero::GenusZero;
use super::integers::Integers;
use super::lift::{self, Equation, Point};
use super::modular::Modular;
use super::rings::Rings;
use super::solver::{Invert, Solver};
use crate::count::task::Task;
use crate::field::{Coordinates, Field};
use crate::parallel::lock;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::{Arc, Mutex};

pub(super) struct Setting {
    /// The coefficients of the polynomial that defines F_q, without its leading 1.
    field_modulus: Coordinates,
    rings: Rings,
    model: Model,
}

/// The modular equation that is used for this p.
enum Model {
    /// A short equation, which only a few p have.
    GenusZero(GenusZero),
    /// The classical polynomial Φ_p, in which the curve's coordinate is j.
    Classical(Modular),
}

impl Setting {
    /// The setting for the task's field, which gives u to at most `most_digits` digits in base p.
    /// That number must be the same in all calls for one field.
    pub fn of<F: Field>(
        task: &Task<'_, F>,
        most_digits: usize,
        invert: Invert<'_>,
    ) -> Result<Arc<Self>, Cancelled> {
        let f = task.f;
        let size = f.size();
        // The field is F_p[z] modulo a monic polynomial, whose lower terms are those of −zⁿ.
        let z = f.element(&[BigUint::ZERO, 1u8.into()]);
        let field_modulus = f.coordinates(&f.neg(&f.pow_word(&z, size.degree as u64)));
        // The counter has one slot for all the fields of a size, so the modulus must be compared.
        let slot = task.job.counter.tables::<Mutex<Option<Arc<Self>>>>(size);
        if let Some(known) = &*lock(&slot)
            && known.field_modulus == field_modulus
        {
            return Ok(known.clone());
        }
        let p = size.small_p();
        let model = match GenusZero::new(p) {
            Some(equation) => Model::GenusZero(equation),
            None => Model::Classical(Modular::new(&Integers::new(p, most_digits + 1), task.job)?),
        };
        let pth_root_of_z = f.coordinates(&f.pow(&z, &(&size.q / &size.p)));
        let mod_p = Rings::mod_p(p, &field_modulus, &pth_root_of_z);
        let rings = lift::rings(mod_p, model.lifted_digits(most_digits), invert, task.job)?;
        let setting = Arc::new(Self { field_modulus, rings, model });
        *lock(&slot) = Some(setting.clone());
        Ok(setting)
    }

    /// The coordinate in which the equation describes a curve with this j-invariant.
    pub fn coordinate<F: Field>(&self, f: &F, j: &F::Elem) -> F::Elem {
        match &self.model {
            Model::GenusZero(equation) => {
                f.inverse(&f.sub(j, &f.integer(equation.supersingular_j)))
            }
            Model::Classical(_) => j.clone(),
        }
    }

    /// log u to so many digits, which are at least three. `start` is the curve's
    /// [`Self::coordinate`], as a polynomial in z.
    pub fn log_of_unit_root(
        &self,
        start: &[BigUint],
        digits: usize,
        invert: Invert<'_>,
        watch: &dyn Watch,
    ) -> Result<BigUint, Cancelled> {
        let solver = &mut Solver::new(&self.rings, invert, watch);
        let precision = self.model.lifted_digits(digits);
        let lifted = self.rings.level(precision);
        let y = lift::canonical_lift(solver, self.model.equation(), start, precision)?;
        let solution = Point { x: self.rings.inverse_frobenius(&lifted, &y), y };
        match &self.model {
            Model::GenusZero(equation) => {
                equation.log_of_unit_root(solver, &lifted, &solution, digits)
            }
            Model::Classical(equation) => {
                equation.log_of_unit_root(solver, &lifted, &solution, digits)
            }
        }
    }
}

impl Model {
    fn equation(&self) -> &dyn Equation {
        match self {
            Self::GenusZero(equation) => equation,
            Self::Classical(equation) => equation,
        }
    }

    /// The digits to which the curve must be lifted, to give so many digits of u.
    fn lifted_digits(&self, digits: usize) -> usize {
        match self {
            Self::GenusZero(equation) => equation.lifted_digits(digits),
            // The formula for u divides a derivative of Φ_p by p, which costs a digit.
            Self::Classical(_) => digits + 1,
        }
    }
}
