//! Carrying out the planner's steps.

use super::atkin;
use super::classes::Classes;
use super::cycle::Cycle;
use super::planner::{Outcome, Step};
use crate::count::task::Task;
use crate::count::{CountError, Method, Residue, schoof};
use crate::field::{Field, Ring, Size};
use crate::integer::word;
use crate::parallel::lock;
use crate::poly::{Poly, Polys};
use std::sync::Mutex;

/// Beyond this prime a cycle goes on so rarely that it may as well start afresh.
const KEPT_PRIME: u64 = 300;

/// The first step on a prime l.
pub(super) type Examine<F> =
    fn(&Task<'_, F>, u64) -> Result<Finding<<F as Ring>::Elem>, CountError>;

/// What the modular equation has shown.
pub(super) enum Finding<E> {
    Elkies(Cycle<E>),
    Atkin {
        equation: Poly<E>,
        half_power: Poly<E>,
    },
    /// The modular equation has only repeated roots, which say nothing.
    Nothing,
}

pub(super) struct Steps<'a, F: Field> {
    task: &'a Task<'a, F>,
    examine: Examine<F>,
    /// By l, for the later steps on the same prime.
    kept: Mutex<Vec<(u64, Finding<F::Elem>)>>,
}

/// The steps that could improve a row.
pub(super) fn follow_ups(size: &Size, row: &Residue) -> Vec<Step> {
    let (l, modulus, q) = (row.l, row.modulus, word::reduce(&size.q, row.l));
    let has_equation = l != size.small_p()
        && (Step::first(size, l) == Step::Equation(l) || l <= 3 && size.small_p() > 3);
    match row.exact() {
        None => {
            let is_unrefined = has_equation && Classes::new(l, q).size() == row.candidates.len();
            is_unrefined.then_some(Step::Atkin(l)).into_iter().chain([Step::Schoof(l)]).collect()
        }
        Some(t) => {
            // A cycle goes on if the two eigenvalues are rational, and differ mod l.
            let lifts = match l {
                2 => size.p.bit(0) && modulus == 2 && t == 0,
                _ => has_equation && word::legendre(t * t + 4 * (l - q), l) == 1,
            };
            lifts.then_some(Step::Lift { l, modulus }).into_iter().collect()
        }
    }
}

fn atkin_row(l: u64, traces: Vec<u64>) -> Residue {
    Residue::new(l, traces, Method::Atkin, l as usize + 1)
}

impl<'a, F: Field> Steps<'a, F> {
    pub fn new(task: &'a Task<'a, F>, examine: Examine<F>) -> Self {
        Self { task, examine, kept: Mutex::default() }
    }

    /// All the steps on the modular equation of l, if it can be used. As one part of a count, only those that a count would take.
    pub fn whole_prime(&self, l: u64) -> Result<Option<Residue>, CountError> {
        let task = self.task;
        if Step::first(task.f.size(), l) == Step::Schoof(l) {
            return Ok(None);
        }
        let finding = (self.examine)(task, l)?;
        let Outcome { residue, follow_ups } = self.outcome(self.row(l, &finding));
        // With no relation, r says too little to be worth a count's while at a large prime.
        let is_wanted = task.job.checkpoint.is_none()
            || self.classes(l).relation().is_some()
            || l <= task.q().bits() / 3;
        if !follow_ups.contains(&Step::Atkin(l)) || !is_wanted {
            return Ok(residue);
        }
        Ok(self.atkin(l, finding)?.or(residue))
    }

    pub fn take(&self, step: Step) -> Result<Outcome, CountError> {
        let kept = lock(&self.kept).extract_if(.., |(l, _)| *l == step.prime()).next();
        let find =
            |l: u64| kept.map_or_else(|| (self.examine)(self.task, l), |(_, finding)| Ok(finding));
        Ok(match step {
            Step::Schoof(2) | Step::Lift { l: 2, .. } => self.outcome(Some(self.two()?)),
            Step::Schoof(l) => self.outcome(Some(schoof::trace_mod(self.task, l)?)),
            Step::Equation(l) => match find(l)? {
                Finding::Nothing => Outcome { residue: None, follow_ups: vec![Step::Schoof(l)] },
                finding => self.keep(l, finding),
            },
            Step::Atkin(l) => {
                let mut outcome = self.outcome(self.atkin(l, find(l)?)?);
                outcome.follow_ups.retain(|&next| next != step);
                outcome
            }
            Step::Lift { l, modulus } => {
                let mut finding = find(l)?;
                while let Finding::Elkies(cycle) = finding {
                    if cycle.modulus > modulus {
                        return Ok(self.keep(l, Finding::Elkies(cycle)));
                    }
                    finding = cycle.lift(self.task)?.map_or(Finding::Nothing, Finding::Elkies);
                }
                Outcome::default()
            }
        })
    }

    fn outcome(&self, residue: Option<Residue>) -> Outcome {
        Outcome {
            follow_ups: residue
                .iter()
                .flat_map(|row| follow_ups(self.task.f.size(), row))
                .collect(),
            residue,
        }
    }

    fn keep(&self, l: u64, finding: Finding<F::Elem>) -> Outcome {
        let outcome = self.outcome(self.row(l, &finding));
        if l <= KEPT_PRIME || matches!(finding, Finding::Atkin { .. }) {
            lock(&self.kept).push((l, finding));
        }
        outcome
    }

    fn classes(&self, l: u64) -> Classes {
        Classes::new(l, word::reduce(self.task.q(), l))
    }

    fn row(&self, l: u64, finding: &Finding<F::Elem>) -> Option<Residue> {
        match *finding {
            Finding::Elkies(ref cycle) => {
                let degree = (cycle.modulus / l * (l - 1) / 2) as usize;
                let row = Residue::new(l, vec![cycle.trace(self.task.q())], Method::Elkies, degree);
                Some(Residue { modulus: cycle.modulus, ..row })
            }
            Finding::Atkin { .. } => Some(atkin_row(l, self.classes(l).traces(None))),
            Finding::Nothing => None,
        }
    }

    fn atkin(&self, l: u64, finding: Finding<F::Elem>) -> Result<Option<Residue>, CountError> {
        let Finding::Atkin { equation, half_power } = finding else { return Ok(None) };
        let traces = atkin::traces(self.task, &equation, half_power, self.classes(l))?;
        Ok(traces.map(|traces| atkin_row(l, traces)))
    }

    /// An even order is known mod 4 as well: 4 divides it if there are three points of order 2, or
    /// if the only one, (e, 0), is twice a point. That is so when the cubic's slope at e is a square.
    fn two(&self) -> Result<Residue, CountError> {
        let (f, points) = (self.task.f, schoof::two_torsion(self.task)?);
        let mut residue = schoof::trace_mod_2(self.task, &points);
        if points.degree() > 0 {
            let slope =
                || f.evaluate(&Polys(f).derivative(&self.task.curve.cubic(f)), &f.neg(&points[0]));
            let order = if points.degree() == 3 || f.character(&slope()) == 1 { 0 } else { 2 };
            (residue.modulus, residue.candidates) =
                (4, vec![(word::reduce(self.task.q(), 4) + 5 - order) % 4]);
        }
        Ok(residue)
    }
}
