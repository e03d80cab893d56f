//! Carrying out the planner's steps.

use super::atkin::{Classes, frobenius_order};
use super::cycle::Cycle;
use super::eigenvalue::eigenvalue;
use super::isogeny::{Splitting, splitting};
use super::planner::{Outcome, Step};
use crate::count::task::Task;
use crate::count::{CountError, Method, Purpose, Residue, schoof};
use crate::field::Field;
use crate::integer::word;
use crate::parallel::lock;
use crate::poly::{Poly, Polys};
use std::collections::BTreeMap;
use std::sync::Mutex;

/// What a later step on the same prime starts from.
enum Kept<E> {
    Cycle(Cycle<E>),
    Atkin { equation: Poly<E>, frobenius: Option<Poly<E>> },
}

pub(super) struct Steps<'a, F: Field> {
    task: &'a Task<'a, F>,
    kept: Mutex<BTreeMap<u64, Kept<F::Elem>>>,
}

/// All that the modular equation of l tells, if it can be used.
pub(in crate::count) fn residue<F: Field>(
    task: &Task<'_, F>,
    l: u64,
) -> Result<Option<Residue>, CountError> {
    let (steps, first) = (Steps::new(task), Step::first(task.f.size(), l));
    if first == Step::Schoof(l) {
        return Ok(None);
    }
    let Outcome { residue, follow_ups } = steps.take(first)?;
    if !follow_ups.contains(&Step::Order(l)) {
        return Ok(residue);
    }
    Ok(steps.take(Step::Order(l))?.residue.or(residue))
}

impl<'a, F: Field> Steps<'a, F> {
    pub fn new(task: &'a Task<'a, F>) -> Self {
        Self { task, kept: Mutex::default() }
    }

    pub fn take(&self, step: Step) -> Result<Outcome, CountError> {
        let kept = lock(&self.kept).remove(&step.prime());
        match (step, kept) {
            (Step::Equation(l), _) => self.equation(l),
            (Step::Schoof(2), _) if self.is_plainly_even() => Ok(self.even()),
            (Step::Schoof(2) | Step::Lift { l: 2, .. }, _) => self.two(),
            (Step::Schoof(l), _) => self.schoof(l),
            (Step::Order(l), Some(Kept::Atkin { equation, frobenius })) => {
                let classes = self.classes(l);
                let order = frobenius_order(self.task, &equation, frobenius, &classes)?;
                Ok(order
                    .map_or_else(Outcome::default, |r| atkin(l, classes.traces(Some(r)), vec![])))
            }
            (Step::Lift { .. }, Some(Kept::Cycle(cycle))) => {
                Ok(cycle.lift(self.task)?.map_or_else(Outcome::default, |cycle| self.elkies(cycle)))
            }
            // Schoof's algorithm found t mod 3, so the cycle has yet to start.
            (Step::Lift { l, .. }, _) => {
                self.equation(l).map(|outcome| Outcome { residue: None, ..outcome })
            }
            (Step::Order(_), _) => Ok(Outcome::default()),
        }
    }

    fn classes(&self, l: u64) -> Classes {
        Classes::new(l, word::reduce(self.task.q(), l))
    }

    fn equation(&self, l: u64) -> Result<Outcome, CountError> {
        match splitting(self.task, &self.task.curve, l)? {
            Splitting::Rational(mut isogenies) => match isogenies.next(self.task)? {
                Some(isogeny) => {
                    let lambda = eigenvalue(self.task, l, &isogeny.kernel)?;
                    Ok(self.elkies(Cycle::new(l, self.task.curve.clone(), isogeny, lambda)))
                }
                // Repeated roots say nothing.
                None => Ok(Outcome { residue: None, follow_ups: vec![Step::Schoof(l)] }),
            },
            Splitting::Atkin { equation, frobenius } => {
                let classes = self.classes(l);
                let refine = (classes.sizes().count() > 1).then_some(Step::Order(l));
                lock(&self.kept).insert(l, Kept::Atkin { equation, frobenius });
                Ok(atkin(l, classes.traces(None), refine.into_iter().collect()))
            }
        }
    }

    /// The other eigenvalue is q/λ, so t = λ + q/λ. If the two differ mod l, the cycle can go on.
    fn elkies(&self, cycle: Cycle<F::Elem>) -> Outcome {
        let (l, modulus, lambda) = (cycle.l, cycle.modulus, cycle.eigenvalue);
        let other = word::mul(
            word::reduce(self.task.q(), modulus),
            word::inverse(lambda, modulus),
            modulus,
        );
        let degree = (modulus / l * (l - 1) / 2) as usize;
        let residue = Residue {
            modulus,
            ..Residue::new(l, vec![(lambda + other) % modulus], Method::Elkies, degree)
        };
        let follow_ups = (lambda % l != other % l).then_some(Step::Lift { l, modulus });
        lock(&self.kept).insert(l, Kept::Cycle(cycle));
        Outcome { residue: Some(residue), follow_ups: follow_ups.into_iter().collect() }
    }

    fn schoof(&self, l: u64) -> Result<Outcome, CountError> {
        let residue = schoof::trace_mod(self.task, l)?;
        // X² − tX + q has the two roots ±1 mod 3 only for t ≡ 0 and q ≡ 2.
        let lifts = l == 3
            && self.task.f.size().small_p() > 3
            && residue.exact() == Some(0)
            && word::reduce(self.task.q(), 3) == 2;
        let follow_ups = lifts.then_some(Step::Lift { l, modulus: l }).into_iter().collect();
        Ok(Outcome { residue: Some(residue), follow_ups })
    }

    /// A cubic whose discriminant is no square has exactly one root. That ends half of the candidates
    /// of a search, for a small part of the cost of finding the root.
    fn is_plainly_even(&self) -> bool {
        let Task { f, curve, job, .. } = self.task;
        job.purpose == Purpose::Screening && f.character(&curve.discriminant(*f)) < 0
    }

    fn even(&self) -> Outcome {
        let residue = Some(Residue::new(2, vec![0], Method::Schoof, 3));
        Outcome { residue, follow_ups: vec![Step::Lift { l: 2, modulus: 2 }] }
    }

    /// An even order is known mod 4 as well: 4 divides it if there are three points of order 2, or
    /// if the only one, (e, 0), is twice a point. That is so when the cubic's slope at e is a square.
    fn two(&self) -> Result<Outcome, CountError> {
        let (f, points) = (self.task.f, schoof::two_torsion(self.task)?);
        let mut residue = schoof::trace_mod_2(self.task, &points);
        if points.degree() > 0 {
            let slope =
                || f.evaluate(&Polys(f).derivative(&self.task.curve.cubic(f)), &f.neg(&points[0]));
            let order = if points.degree() == 3 || f.character(&slope()) == 1 { 0 } else { 2 };
            (residue.modulus, residue.candidates) =
                (4, vec![(word::reduce(self.task.q(), 4) + 5 - order) % 4]);
        }
        Ok(Outcome { residue: Some(residue), follow_ups: Vec::new() })
    }
}

fn atkin(l: u64, candidates: Vec<u64>, mut follow_ups: Vec<Step>) -> Outcome {
    follow_ups.extend((candidates.len() > 1).then_some(Step::Schoof(l)));
    Outcome {
        residue: Some(Residue::new(l, candidates, Method::Atkin, l as usize + 1)),
        follow_ups,
    }
}
