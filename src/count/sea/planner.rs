//! Which step to take next, and when to stop: the most bits for each microsecond, for as long as a
//! step costs less than it saves in the final search.

use super::atkin;
use super::classes::Classes;
use super::eta::rows_fit;
use super::eta_exact::{cut, group_size, word_primes};
use crate::count::cost::Costs;
use crate::count::match_sort::Outlook;
use crate::count::task::hasse_bits;
use crate::count::{Purpose, Residue};
use crate::field::Size;
use crate::integer::{primes_above, word};
use crate::ntt::Sections;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::count) enum Effort {
    /// Whatever is quickest, which on a small field is the search alone.
    Least,
    /// SEA was asked for by name: even on a small field, let residues do most of the work.
    Thorough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Build the modular equation, and take the Elkies residue or the Atkin candidates.
    Equation(u64),
    /// Narrow an Atkin prime's candidates by the order of Frobenius, and by Jacobi's relations.
    Atkin(u64),
    /// Go from t mod `modulus` to t mod `modulus` · l.
    Lift {
        l: u64,
        modulus: u64,
    },
    Schoof(u64),
}

/// What a step found, and the steps that it made possible.
#[derive(Default)]
pub(super) struct Outcome {
    pub residue: Option<Residue>,
    pub follow_ups: Vec<Step>,
}

pub(super) enum Next {
    Take(Step),
    /// For a step that is under way.
    Wait,
    Finish,
}

#[derive(Clone, Copy)]
struct Offer {
    step: Step,
    cost: f64,
    /// Expected.
    bits: f64,
    /// The share of the search's cost that the step is expected to save.
    saving: f64,
}

/// What is expected of the rest of a count.
struct Forecast {
    time: f64,
    /// The new steps, and the first prime beyond them.
    steps: Vec<Step>,
    last_prime: u64,
}

/// A thorough count takes at least the primes up to this one.
const THOROUGH_PRIME: u64 = 7;

/// The weight of a new prime while screening, as against a step that cannot find a small factor.
const SCREENING_BONUS: f64 = 4.0;

pub(super) struct Planner<'a> {
    size: &'a Size,
    costs: Costs<'a>,
    effort: Effort,
    purpose: Purpose,
    residues: Vec<Residue>,
    /// The first step for the next prime, and the steps that would refine earlier ones.
    fresh: Offer,
    refinements: Vec<Offer>,
    running: Vec<Offer>,
    spent: f64,
    /// No search above this many bits will do.
    ceiling: f64,
    abandoned: bool,
}

impl Step {
    pub fn prime(self) -> u64 {
        match self {
            Self::Equation(l) | Self::Atkin(l) | Self::Lift { l, .. } | Self::Schoof(l) => l,
        }
    }

    /// The first step for l. The modular equation needs l ≥ 5 and p > l + 1.
    pub fn first(size: &Size, l: u64) -> Self {
        if l >= 5 && size.small_p() > l + 1 { Self::Equation(l) } else { Self::Schoof(l) }
    }
}

impl<'a> Planner<'a> {
    pub fn new(size: &'a Size, effort: Effort, purpose: Purpose) -> Self {
        let costs = Costs::of(size);
        let ceiling = match effort {
            Effort::Least => f64::INFINITY,
            Effort::Thorough => hasse_bits(&size.q) * 0.6,
        };
        Self {
            fresh: fresh_offer(size, &costs, 1, &[]),
            size,
            costs,
            effort,
            purpose,
            residues: Vec::new(),
            refinements: Vec::new(),
            running: Vec::new(),
            spent: 0.0,
            ceiling,
            abandoned: false,
        }
    }

    /// Starts from a row that an earlier run found.
    pub fn resume(&mut self, follow_ups: Vec<Step>, row: Residue) {
        let step = Step::first(self.size, row.l);
        self.record(step, Outcome { residue: Some(row.clone()), follow_ups }, row.time);
        // A later step has to build the equation again.
        for offer in self.refinements.iter_mut().filter(|offer| offer.step == Step::Atkin(row.l)) {
            offer.cost += tables_cost(self.size, &self.costs, row.l) + self.costs.equation(row.l);
        }
        self.fresh = fresh_offer(self.size, &self.costs, 1, &self.residues);
    }

    pub fn expected_primes(&self) -> Vec<u64> {
        let steps =
            forecast(self.size, &self.costs, self.fresh, self.open_bits(), &self.residues).steps;
        steps
            .into_iter()
            .filter(|step| matches!(step, Step::Equation(_)))
            .map(Step::prime)
            .collect()
    }

    pub fn residues(&self) -> &[Residue] {
        &self.residues
    }

    fn open_bits(&self) -> f64 {
        Outlook::new(&self.size.q, &self.residues).bits
    }

    pub fn next(&mut self) -> Next {
        if self.abandoned {
            return Next::Finish;
        }
        let open = self.open_bits() - self.running.iter().map(|offer| offer.bits).sum::<f64>();
        let search = self.costs.match_sort(open);
        let forced = open > self.ceiling
            || self.effort == Effort::Thorough && self.fresh.step.prime() <= THOROUGH_PRIME;
        let idle = |offer: &&Offer| {
            self.running.iter().all(|other| other.step.prime() != offer.step.prime())
        };
        let rate = |offer: &Offer| {
            let screening = self.purpose == Purpose::Screening && offer.step == self.fresh.step;
            offer.rate() * if screening { SCREENING_BONUS } else { 1.0 }
        };
        let offers = self.refinements.iter().filter(idle).chain([&self.fresh]);
        let worthwhile = offers.filter(|offer| forced || offer.cost < offer.saving * search);
        let Some(&best) = worthwhile.max_by(|a, b| rate(a).total_cmp(&rate(b))) else {
            return if self.running.is_empty() { Next::Finish } else { Next::Wait };
        };
        if best.step == self.fresh.step {
            self.fresh = fresh_offer(self.size, &self.costs, best.step.prime(), &self.residues);
        }
        self.refinements.retain(|offer| offer.step.prime() != best.step.prime());
        self.running.push(best);
        Next::Take(best.step)
    }

    /// Returns the residue, if it is new or better than the one before.
    pub fn record(
        &mut self,
        step: Step,
        Outcome { residue, follow_ups }: Outcome,
        time: Duration,
    ) -> Option<&Residue> {
        let l = step.prime();
        self.spent += self
            .running
            .extract_if(.., |offer| offer.step == step)
            .map(|offer| offer.cost)
            .sum::<f64>();
        let old = self.residues.extract_if(.., |row| row.l == l).next();
        let time = time + old.as_ref().map_or(Duration::ZERO, |old| old.time);
        let is_new = residue.is_some();
        let row = residue.or(old).map(|row| Residue { time, ..row });
        let candidates = row.as_ref().map_or(l as usize, |row| row.candidates.len());
        let offers =
            follow_ups.into_iter().map(|step| offer(self.size, &self.costs, step, candidates));
        self.refinements.extend(offers.filter(|offer| offer.bits > 0.0));
        self.residues.extend(row);
        self.residues.last().filter(|_| is_new)
    }

    /// A step failed, so the other threads should stop.
    pub fn abandon(&mut self) {
        self.abandoned = true;
    }

    /// The search could not decide: ask for a smaller one.
    pub fn insist(&mut self) {
        self.ceiling = (self.open_bits() - 4.0).max(0.0);
    }

    /// The bits settled, and the share of the work done.
    pub fn progress(&self) -> (f64, f64) {
        let open = self.open_bits();
        if self.residues.is_empty() {
            return (0.0, 0.0);
        }
        let [cost, bits] = [|offer: &Offer| offer.cost, |offer: &Offer| offer.bits]
            .map(|of| self.running.iter().map(of).sum::<f64>());
        let left =
            cost + forecast(self.size, &self.costs, self.fresh, open - bits, &self.residues).time;
        (hasse_bits(&self.size.q) - open, self.spent / (self.spent + left))
    }
}

/// The expected time of a whole count.
pub(in crate::count) fn cost(size: &Size) -> f64 {
    whole_forecast(size).time
}

/// The largest prime that a count is expected to use.
pub(super) fn last_prime(size: &Size) -> u64 {
    whole_forecast(size).last_prime
}

fn whole_forecast(size: &Size) -> Forecast {
    let costs = Costs::of(size);
    forecast(size, &costs, fresh_offer(size, &costs, 1, &[]), hasse_bits(&size.q), &[])
}

/// Supposes that each new prime gives its expected bits.
fn forecast(
    size: &Size,
    costs: &Costs<'_>,
    mut offer: Offer,
    mut open: f64,
    known: &[Residue],
) -> Forecast {
    /// Powers of the small primes add about this much to their bits.
    const WITH_POWERS: f64 = 1.08;
    let (mut time, mut steps) = (0.0, Vec::new());
    while offer.cost < offer.saving * costs.match_sort(open) {
        time += offer.cost;
        open -= offer.bits * if offer.step.prime() <= 100 { WITH_POWERS } else { 1.0 };
        steps.push(offer.step);
        offer = fresh_offer(size, costs, offer.step.prime(), known);
    }
    Forecast { time: time + costs.match_sort(open), steps, last_prime: offer.step.prime() }
}

/// For the next prime that has no row.
fn fresh_offer(size: &Size, costs: &Costs<'_>, after: u64, known: &[Residue]) -> Offer {
    let l = primes_above(after)
        .find(|&l| l != size.small_p() && known.iter().all(|row| row.l != l))
        .unwrap_or(u64::MAX);
    offer(size, costs, Step::first(size, l), l as usize)
}

/// The part of the modular equation of l that all the curves over the field share.
fn tables_cost(size: &Size, costs: &Costs<'_>, l: u64) -> f64 {
    let largest_prime = size.q.bits() as usize * 3 / 5;
    if rows_fit(size, largest_prime) {
        return costs.tables((l as f64).powi(4) / 864.0, 0.0);
    }
    // For each word prime: long products, and the sums over sections.
    let l = l as usize;
    let len = cut(l).len as f64;
    let products =
        9.0 * Sections::babies(l) as f64 * len * len.log2() / group_size(&size.p, l) as f64;
    let sums = 1.2 * (l * l * cut(l).cycle()) as f64;
    costs.tables(0.0, (products + sums) * word_primes(l, l) as f64)
}

/// What it is worth to know that t mod l is one of so many candidates.
///
/// The search can take only so many bits of candidates, and the larger the field, the more Atkin
/// primes there are to choose from. So a set of 2^k candidates counts as a little more than k unknown bits.
fn worth(size: &Size, l: u64, candidates: usize) -> f64 {
    let extra = ((size.q.bits() as f64 - 64.0) / 450.0).clamp(0.08, 0.9);
    ((l as f64).log2() - (1.0 + extra) * (candidates as f64).log2()).max(0.0)
}

impl Offer {
    /// A step that surely gives so many bits.
    fn sure(step: Step, cost: f64, bits: f64) -> Self {
        Self { step, cost, bits, saving: 1.0 - (-bits / 2.0).exp2() }
    }

    /// The average of some, each with its probability.
    fn mean(step: Step, outcomes: impl IntoIterator<Item = (f64, Self)>) -> Self {
        outcomes.into_iter().fold(Self::sure(step, 0.0, 0.0), |sum, (chance, offer)| Self {
            step,
            cost: sum.cost + chance * offer.cost,
            bits: sum.bits + chance * offer.bits,
            saving: sum.saving + chance * offer.saving,
        })
    }

    fn rate(&self) -> f64 {
        self.bits / self.cost
    }
}

/// For a prime that has `candidates` values of t left.
fn offer(size: &Size, costs: &Costs<'_>, step: Step, candidates: usize) -> Offer {
    let (l, held) = (step.prime(), worth(size, step.prime(), candidates));
    let whole = (l as f64).log2();
    // The Atkin step, after work of this cost that was worth so many bits.
    let atkin = |spent: f64, held: f64| {
        let classes = Classes::new(l, word::reduce(&size.q, l));
        let cost = spent + costs.atkin(l, atkin::span(classes));
        let outcome = |(traces, left): (usize, usize)| {
            (
                traces as f64 / classes.size() as f64,
                Offer::sure(step, cost, worth(size, l, left) - held),
            )
        };
        Offer::mean(step, classes.outcomes().map(outcome))
    };
    match step {
        Step::Equation(_) => {
            let equation = tables_cost(size, costs, l) + costs.equation(l);
            let elkies = Offer::sure(step, equation + costs.eigenvalue(l / 2), whole);
            // An Atkin prime is taken further, if that pays.
            let [plain, further] =
                [Offer::sure(step, equation, worth(size, l, l as usize / 2)), atkin(equation, 0.0)]
                    .map(|atkin| Offer::mean(step, [(0.5, elkies), (0.5, atkin)]));
            if further.rate() > plain.rate() { further } else { plain }
        }
        Step::Atkin(_) => atkin(0.0, held),
        Step::Lift { l: 2, .. } => Offer::sure(step, costs.schoof(2), whole),
        Step::Lift { modulus, .. } => {
            Offer::sure(step, costs.equation(l) + costs.eigenvalue(modulus * (l - 1) / 2), whole)
        }
        Step::Schoof(_) => Offer::sure(step, costs.schoof(l), whole - held),
    }
}
