//! Which step of a count to take next, and when to stop.
//!
//! Each step learns something of the trace t modulo a prime l, and records it in the row for l. The
//! bits of t that the rows leave unknown are called open. A final search finds them, in a time that
//! doubles with every two open bits.
//!
//! The planner holds an [`Offer`] for each step that could be taken: the first step on the next new
//! prime, and the steps that would improve earlier rows. Of those that cost less than they save in
//! the search, it takes the one with the most bits for each microsecond. If there is none, it is
//! time for the search. The planner does no work on the curve itself.

use super::forecast::Forecast;
use super::offer::{Offer, Prices};
use super::step::{Outcome, Step, follow_ups};
use crate::count::match_sort::Outlook;
use crate::count::task::hasse_bits;
use crate::count::{Purpose, Residue};
use crate::field::Size;
use std::time::Duration;

/// A thorough count takes at least the primes up to this one.
const THOROUGH_PRIME: u64 = 7;

/// A thorough count leaves at most this share of the bits of t to the search.
const THOROUGH_OPEN_SHARE: f64 = 0.6;

/// A search for curves stops a count as soon as a row shows a small factor of the order. Only a new prime can show
/// one, so such a count multiplies the bits for each microsecond of a new prime by this.
const SCREENING_BONUS: f64 = 4.0;

/// After a search that could not decide, the next one must be smaller by this many bits.
const BITS_AFTER_FAILED_SEARCH: f64 = 4.0;

/// How much of a count is done by rows, and not by the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::count) enum Effort {
    /// Whatever is quickest, which on a small field is the search alone.
    Least,
    /// SEA was asked for by name: even on a small field, the rows do a good part of the work.
    Thorough,
}

/// What a free thread is to do.
pub(super) enum Next {
    Take(Step),
    /// No step is worth taking now, but the outcome of a running step may change that.
    Wait,
    /// There are no more steps to take.
    Finish,
}

/// How far a count has come.
pub(super) struct Standing {
    /// The bits of t that the rows have fixed.
    pub settled_bits: f64,
    /// The share of the expected time that has been spent.
    pub share_done: f64,
}

pub(super) struct Planner<'a> {
    prices: Prices<'a>,
    effort: Effort,
    purpose: Purpose,
    /// The best row so far for each prime.
    residues: Vec<Residue>,
    /// The first step on the next new prime.
    new_prime: Offer,
    /// The steps that would improve the rows.
    refinements: Vec<Offer>,
    /// The steps that threads are working on.
    running: Vec<Offer>,
    /// The sum of the expected costs of the finished steps.
    spent: f64,
    /// While more bits than this are open, steps are taken even if they do not pay.
    most_open_bits: f64,
    /// Whether a step has failed, so that no more are to be handed out.
    is_abandoned: bool,
}

impl<'a> Planner<'a> {
    pub fn new(size: &'a Size, effort: Effort, purpose: Purpose) -> Self {
        let prices = Prices::of(size);
        let most_open_bits = match effort {
            Effort::Least => f64::INFINITY,
            Effort::Thorough => hasse_bits(&size.q) * THOROUGH_OPEN_SHARE,
        };
        Self {
            new_prime: prices.first_prime(&[]),
            prices,
            effort,
            purpose,
            residues: Vec::new(),
            refinements: Vec::new(),
            running: Vec::new(),
            spent: 0.0,
            most_open_bits,
            is_abandoned: false,
        }
    }

    /// Takes over a row that an earlier run has found.
    pub fn resume(&mut self, row: Residue) {
        let size = self.prices.size;
        let Residue { l, time, .. } = row;
        let outcome = Outcome { follow_ups: follow_ups(size, &row), residue: Some(row) };
        self.record(Step::first(size, l), outcome, time);
        // The earlier run's modular equation is gone, so an Atkin step has to build it again.
        for offer in &mut self.refinements {
            if offer.step == Step::Atkin(l) {
                offer.cost += self.prices.equation_cost(l);
            }
        }
        self.new_prime = self.prices.first_prime(&self.residues);
    }

    /// The new primes whose modular equations will probably be needed, the smallest first.
    pub fn expected_primes(&self) -> Vec<u64> {
        let steps = self.forecast(self.open_bits()).steps.into_iter();
        steps.filter(|step| matches!(step, Step::Equation(_))).map(Step::prime).collect()
    }

    pub fn residues(&self) -> &[Residue] {
        &self.residues
    }

    fn open_bits(&self) -> f64 {
        Outlook::new(&self.prices.size.q, &self.residues).bits
    }

    /// The bits that are expected to be open once the running steps have ended.
    fn open_bits_after_running(&self, open_now: f64) -> f64 {
        open_now - self.running.iter().map(|offer| offer.bits).sum::<f64>()
    }

    fn forecast(&self, open_bits: f64) -> Forecast {
        Forecast::new(&self.prices, &self.residues, open_bits, self.new_prime)
    }

    /// What a free thread is to do. A step that is handed out counts as running until
    /// [`Self::record`] is told of its outcome.
    pub fn next(&mut self) -> Next {
        if self.is_abandoned {
            return Next::Finish;
        }
        let Some(best) = self.best_offer() else {
            return if self.running.is_empty() { Next::Finish } else { Next::Wait };
        };
        let l = best.step.prime();
        if best.step == self.new_prime.step {
            self.new_prime = self.prices.next_prime(l, &self.residues);
        }
        // The step's outcome will bring new offers for its prime.
        self.refinements.retain(|offer| offer.step.prime() != l);
        self.running.push(best);
        Next::Take(best.step)
    }

    /// Of the offers that are worth taking, the one with the best rate.
    fn best_offer(&self) -> Option<Offer> {
        let open_bits = self.open_bits_after_running(self.open_bits());
        let search_cost = self.prices.search_cost(open_bits);
        let must_go_on = open_bits > self.most_open_bits
            || (self.effort == Effort::Thorough && self.new_prime.step.prime() <= THOROUGH_PRIME);
        self.refinements
            .iter()
            .filter(|offer| !self.is_working_on(offer.step.prime()))
            .chain([&self.new_prime])
            .filter(|offer| must_go_on || offer.pays(search_cost))
            .max_by(|a, b| self.priority(a).total_cmp(&self.priority(b)))
            .copied()
    }

    fn is_working_on(&self, l: u64) -> bool {
        self.running.iter().any(|offer| offer.step.prime() == l)
    }

    fn priority(&self, offer: &Offer) -> f64 {
        let screens = self.purpose == Purpose::Screening && offer.step == self.new_prime.step;
        if screens { offer.rate() * SCREENING_BONUS } else { offer.rate() }
    }

    /// Notes the outcome of a step that took so much time. Returns its row, if it has found one.
    pub fn record(&mut self, step: Step, outcome: Outcome, time: Duration) -> Option<&Residue> {
        let l = step.prime();
        for finished in self.running.extract_if(.., |offer| offer.step == step) {
            self.spent += finished.cost;
        }
        // The new row replaces the old one, and its time is that of all the steps on l.
        let old_row = self.residues.extract_if(.., |row| row.l == l).next();
        let time = time + old_row.as_ref().map_or(Duration::ZERO, |row| row.time);
        let has_new_row = outcome.residue.is_some();
        let row = outcome.residue.or(old_row).map(|row| Residue { time, ..row });

        let candidates = row.as_ref().map_or(l as usize, |row| row.candidates.len());
        for follow_up in outcome.follow_ups {
            let offer = self.prices.offer(follow_up, candidates);
            if offer.bits > 0.0 {
                self.refinements.push(offer);
            }
        }
        self.residues.extend(row);
        if has_new_row { self.residues.last() } else { None }
    }

    /// Hands out no more steps, because one has failed.
    pub fn abandon(&mut self) {
        self.is_abandoned = true;
    }

    /// Demands more steps, because the search could not decide.
    pub fn insist(&mut self) {
        self.most_open_bits = (self.open_bits() - BITS_AFTER_FAILED_SEARCH).max(0.0);
    }

    pub fn standing(&self) -> Standing {
        if self.residues.is_empty() {
            return Standing { settled_bits: 0.0, share_done: 0.0 };
        }
        let open_bits = self.open_bits();
        let running_cost: f64 = self.running.iter().map(|offer| offer.cost).sum();
        let cost_left = running_cost + self.forecast(self.open_bits_after_running(open_bits)).time;
        Standing {
            settled_bits: hasse_bits(&self.prices.size.q) - open_bits,
            share_done: self.spent / (self.spent + cost_left),
        }
    }
}
