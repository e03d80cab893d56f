//! Carrying out the planner's steps.

use super::atkin;
use super::classes::Classes;
use super::cycle::Cycle;
use super::eigenvalue::eigenvalue;
use super::isogeny::{Splitting, splitting};
use super::planner::{Outcome, Step};
use crate::count::task::Task;
use crate::count::{CountError, Method, Residue, schoof};
use crate::field::{Field, Size};
use crate::integer::word;
use crate::parallel::lock;
use crate::poly::{Poly, Polys};
use std::collections::BTreeMap;
use std::sync::Mutex;

/// Beyond this prime a cycle goes on so rarely that it may as well start afresh.
const KEPT_PRIME: u64 = 300;

/// What a later step on the same prime starts from.
enum Start<E> {
    Cycle(Cycle<E>),
    Atkin {
        equation: Poly<E>,
        half_power: Poly<E>,
    },
    /// The modular equation has only repeated roots, which say nothing.
    Nothing,
}

pub(super) struct Steps<'a, F: Field> {
    task: &'a Task<'a, F>,
    kept: Mutex<BTreeMap<u64, Start<F::Elem>>>,
}

/// All that the modular equation of l tells, if it can be used. As one part of a count, only what a count would ask of it.
pub(in crate::count) fn residue<F: Field>(
    task: &Task<'_, F>,
    l: u64,
) -> Result<Option<Residue>, CountError> {
    let (steps, first) = (Steps::new(task), Step::first(task.f.size(), l));
    if first == Step::Schoof(l) {
        return Ok(None);
    }
    let start = steps.start(l)?;
    let Outcome { residue, follow_ups } = steps.outcome(steps.row(l, &start));
    // With no relation, r says too little to be worth a count's while at a large prime.
    let is_wanted = task.job.checkpoint.is_none()
        || steps.classes(l).relation().is_some()
        || l <= task.q().bits() / 3;
    if !follow_ups.contains(&Step::Atkin(l)) || !is_wanted {
        return Ok(residue);
    }
    Ok(steps.atkin(l, start)?.or(residue))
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
    pub fn new(task: &'a Task<'a, F>) -> Self {
        Self { task, kept: Mutex::default() }
    }

    pub fn take(&self, step: Step) -> Result<Outcome, CountError> {
        let kept = lock(&self.kept).remove(&step.prime());
        let start = |l: u64| kept.map_or_else(|| self.start(l), Ok);
        Ok(match step {
            Step::Schoof(2) | Step::Lift { l: 2, .. } => self.outcome(Some(self.two()?)),
            Step::Schoof(l) => self.outcome(Some(schoof::trace_mod(self.task, l)?)),
            Step::Equation(l) => match start(l)? {
                Start::Nothing => Outcome { residue: None, follow_ups: vec![Step::Schoof(l)] },
                start => self.keep(l, start),
            },
            Step::Atkin(l) => {
                let mut outcome = self.outcome(self.atkin(l, start(l)?)?);
                outcome.follow_ups.retain(|&next| next != step);
                outcome
            }
            Step::Lift { l, modulus } => {
                let mut start = start(l)?;
                while let Start::Cycle(cycle) = start {
                    if cycle.modulus > modulus {
                        return Ok(self.keep(l, Start::Cycle(cycle)));
                    }
                    start = cycle.lift(self.task)?.map_or(Start::Nothing, Start::Cycle);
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

    fn keep(&self, l: u64, start: Start<F::Elem>) -> Outcome {
        let outcome = self.outcome(self.row(l, &start));
        if l <= KEPT_PRIME || matches!(start, Start::Atkin { .. }) {
            lock(&self.kept).insert(l, start);
        }
        outcome
    }

    fn classes(&self, l: u64) -> Classes {
        Classes::new(l, word::reduce(self.task.q(), l))
    }

    /// Builds the modular equation, and takes the first isogeny if there is one.
    fn start(&self, l: u64) -> Result<Start<F::Elem>, CountError> {
        Ok(match splitting(self.task, &self.task.curve, l)? {
            Splitting::Atkin { equation, half_power } => Start::Atkin { equation, half_power },
            Splitting::Rational(mut isogenies) => {
                let Some(isogeny) = isogenies.next(self.task)? else { return Ok(Start::Nothing) };
                // The equation's tables are no longer needed.
                drop(isogenies);
                let lambda = eigenvalue(self.task, l, &isogeny.kernel)?;
                let kernel = self.task.job.purpose.prints_rows().then(|| isogeny.kernel.clone());
                let start = Start::Cycle(Cycle::new(l, self.task.curve.clone(), isogeny, lambda));
                if let Some((kernel, row)) = kernel.zip(self.row(l, &start)) {
                    schoof::confirm(self.task, l, &kernel, row.candidates[0])?;
                }
                start
            }
        })
    }

    fn row(&self, l: u64, start: &Start<F::Elem>) -> Option<Residue> {
        match *start {
            // The other eigenvalue is q/λ, so t = λ + q/λ.
            Start::Cycle(Cycle { modulus, eigenvalue, .. }) => {
                let other = word::mul(
                    word::reduce(self.task.q(), modulus),
                    word::inverse(eigenvalue, modulus),
                    modulus,
                );
                let degree = (modulus / l * (l - 1) / 2) as usize;
                Some(Residue {
                    modulus,
                    ..Residue::new(l, vec![(eigenvalue + other) % modulus], Method::Elkies, degree)
                })
            }
            Start::Atkin { .. } => Some(atkin_row(l, self.classes(l).traces(None))),
            Start::Nothing => None,
        }
    }

    fn atkin(&self, l: u64, start: Start<F::Elem>) -> Result<Option<Residue>, CountError> {
        let Start::Atkin { equation, half_power } = start else { return Ok(None) };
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
