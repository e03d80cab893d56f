//! Carrying out the steps of [`super::step`], and turning what they find into rows.
//!
//! A row lists the values that the trace t can still have modulo a prime l, or a power of l. The
//! first step on l builds its modular equation, which is slow. So the [`Worker`] keeps what that
//! step has found, for the later steps on the same prime.
//!
//! If the equation has a root in the field, l is an *Elkies prime*. Then t mod l follows, and can be *lifted* to t mod
//! l², l³, …. Otherwise l is an *Atkin prime*, which leaves several candidates for t mod l.

use super::atkin;
use super::classes::Classes;
use super::cycle::Cycle;
use super::step::{Outcome, Step, follow_ups};
use crate::count::task::Task;
use crate::count::{CountError, Method, Residue, schoof};
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::parallel::lock;
use crate::poly::{Poly, Polys};
use std::sync::Mutex;

/// An Elkies prime above this one is so rarely lifted to l² that its finding is not kept.
const LAST_KEPT_ELKIES_PRIME: u64 = 300;

/// A function that builds the modular equation of l, and looks for its roots in the field.
pub(super) type Examine<F> =
    fn(&Task<'_, F>, u64) -> Result<Finding<<F as Ring>::Elem>, CountError>;

/// What the modular equation Φ(U) of a prime l has shown.
pub(super) enum Finding<E> {
    /// A root in the field has given an eigenvalue of Frobenius, and so t mod l.
    Elkies(Cycle<E>),
    /// Φ has no root in the field. `half_power` is U^((q−1)/2) mod Φ.
    Atkin { equation: Poly<E>, half_power: Poly<E> },
    /// All the roots in the field are repeated ones, which say nothing.
    Nothing,
}

/// Takes the steps for one curve. All the threads of a count share it.
pub(super) struct Worker<'a, F: Field> {
    task: &'a Task<'a, F>,
    examine: Examine<F>,
    /// Primes l with their findings, which wait for a later step.
    kept: Mutex<Vec<(u64, Finding<F::Elem>)>>,
}

impl<'a, F: Field> Worker<'a, F> {
    pub fn new(task: &'a Task<'a, F>, examine: Examine<F>) -> Self {
        Self { task, examine, kept: Mutex::default() }
    }

    /// The row that the modular equation of l gives, with the Atkin step if that is wanted.
    /// `None` if l has no such equation, or the equation says nothing.
    pub fn whole_prime(&self, l: u64) -> Result<Option<Residue>, CountError> {
        if Step::first(self.task.f.size(), l) == Step::Schoof(l) {
            return Ok(None);
        }
        let finding = (self.examine)(self.task, l)?;
        let Outcome { residue, follow_ups } = self.outcome(self.row(l, &finding));
        if follow_ups.contains(&Step::Atkin(l)) && self.wants_atkin_step(l) {
            return Ok(self.narrowed_row(l, finding)?.or(residue));
        }
        Ok(residue)
    }

    /// Whether a prime that is asked for alone gets the Atkin step, which narrows down its candidates.
    ///
    /// With no checkpoint it always does. With one, the row is meant for a later count, so it gets only the work that a
    /// count would give it. At a large prime the step gains too little, unless one of Jacobi's relations can apply.
    fn wants_atkin_step(&self, l: u64) -> bool {
        self.task.job.checkpoint.is_none()
            || self.classes(l).relation().is_some()
            || l <= self.task.q().bits() / 3
    }

    /// Carries out one step.
    pub fn take(&self, step: Step) -> Result<Outcome, CountError> {
        let l = step.prime();
        let kept = lock(&self.kept).extract_if(.., |(prime, _)| *prime == l).next();
        let kept_or_new_finding = || match kept {
            Some((_, finding)) => Ok(finding),
            None => (self.examine)(self.task, l),
        };
        Ok(match step {
            Step::Schoof(2) | Step::Lift { l: 2, .. } => self.outcome(Some(self.row_for_two()?)),
            Step::Schoof(_) => self.outcome(Some(schoof::trace_mod(self.task, l)?)),
            Step::Equation(_) => match kept_or_new_finding()? {
                Finding::Nothing => Outcome { residue: None, follow_ups: vec![Step::Schoof(l)] },
                finding => self.keep(l, finding),
            },
            Step::Atkin(_) => {
                let mut outcome = self.outcome(self.narrowed_row(l, kept_or_new_finding()?)?);
                // If no candidate was ruled out, the same step would be offered again.
                outcome.follow_ups.retain(|&next| next != step);
                outcome
            }
            Step::Lift { modulus, .. } => self.lift_beyond(modulus, kept_or_new_finding()?)?,
        })
    }

    /// Lifts the eigenvalue of an Elkies prime until its modulus exceeds `modulus`. That takes one
    /// isogeny if the finding was kept, and more if it had to start again from l.
    fn lift_beyond(&self, modulus: u64, finding: Finding<F::Elem>) -> Result<Outcome, CountError> {
        let Finding::Elkies(mut cycle) = finding else { return Ok(Outcome::default()) };
        while cycle.modulus <= modulus {
            let Some(longer) = cycle.lift(self.task)? else { return Ok(Outcome::default()) };
            cycle = longer;
        }
        Ok(self.keep(cycle.l, Finding::Elkies(cycle)))
    }

    /// A row, together with the steps that could improve it.
    fn outcome(&self, residue: Option<Residue>) -> Outcome {
        match residue {
            Some(row) => {
                Outcome { follow_ups: follow_ups(self.task.f.size(), &row), residue: Some(row) }
            }
            None => Outcome::default(),
        }
    }

    /// The outcome of a finding. The finding itself is stored if a later step is likely to want it.
    fn keep(&self, l: u64, finding: Finding<F::Elem>) -> Outcome {
        let outcome = self.outcome(self.row(l, &finding));
        if l <= LAST_KEPT_ELKIES_PRIME || matches!(finding, Finding::Atkin { .. }) {
            lock(&self.kept).push((l, finding));
        }
        outcome
    }

    fn classes(&self, l: u64) -> Classes {
        Classes::new(l, word::reduce(self.task.q(), l))
    }

    /// The row that a finding gives with no further work.
    fn row(&self, l: u64, finding: &Finding<F::Elem>) -> Option<Residue> {
        match finding {
            Finding::Elkies(cycle) => {
                // A cyclic group of order l^k has l^(k−1) (l − 1) generators, and two share each x.
                let degree = (cycle.modulus / l * (l - 1) / 2) as usize;
                let row = Residue::new(l, vec![cycle.trace(self.task.q())], Method::Elkies, degree);
                Some(Residue { modulus: cycle.modulus, ..row })
            }
            Finding::Atkin { .. } => Some(atkin_row(l, self.classes(l).traces(None))),
            Finding::Nothing => None,
        }
    }

    /// The row of an Atkin prime after the Atkin step. `None` if that step does not apply.
    fn narrowed_row(
        &self,
        l: u64,
        finding: Finding<F::Elem>,
    ) -> Result<Option<Residue>, CountError> {
        let Finding::Atkin { equation, half_power } = finding else { return Ok(None) };
        let traces = atkin::traces(self.task, &equation, half_power, self.classes(l))?;
        Ok(traces.map(|traces| atkin_row(l, traces)))
    }

    /// t mod 2 if the curve's order is odd, and t mod 4 if it is even.
    ///
    /// An even order is a multiple of 4 if there are three points of order 2, or if the only one,
    /// (e, 0), is twice a point. It is twice a point when the cubic's slope at e is a square.
    fn row_for_two(&self) -> Result<Residue, CountError> {
        let f = self.task.f;
        let two_torsion = schoof::two_torsion(self.task)?;
        let row = schoof::trace_mod_2(self.task, &two_torsion);
        let four_divides_order = match two_torsion.degree() {
            0 => return Ok(row),
            3 => true,
            _ => {
                let e = f.neg(&two_torsion[0]);
                let slope = f.evaluate(&Polys(f).derivative(&self.task.curve.cubic(f)), &e);
                f.character(&slope) == 1
            }
        };
        let order_mod_4 = if four_divides_order { 0 } else { 2 };
        // t = q + 1 − order. Adding 4 keeps the difference positive.
        let t = (word::reduce(self.task.q(), 4) + 1 + 4 - order_mod_4) % 4;
        Ok(Residue { modulus: 4, candidates: vec![t], ..row })
    }
}

fn atkin_row(l: u64, traces: Vec<u64>) -> Residue {
    let degree_of_equation = l as usize + 1;
    Residue::new(l, traces, Method::Atkin, degree_of_equation)
}
