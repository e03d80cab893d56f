//! How far a count by the Schoof–Elkies–Atkin algorithm is expected to go, and how long it will take.
//!
//! A count learns the trace modulo one small prime after another, and then searches among the values that are left.
//! What it learns from one prime is a *row*. An [`Offer`] is the expected cost of a step, and its expected gain in
//! bits of the trace.
//!
//! A forecast simulates the count without a curve. It takes one new prime after another, and supposes that each gives
//! its expected bits. It stops when the next prime would cost more than it saves in the final search. Forecasts are
//! used to size the tables, and to report the progress of a count.

use super::offer::{Offer, Prices};
use super::step::Step;
use crate::count::Residue;
use crate::count::task::hasse_bits;
use crate::field::Size;

/// For the primes l up to this one, a count often goes on to find the trace modulo l² or a higher power.
const LAST_LIFTED_PRIME: u64 = 100;

/// Because of those powers, such a prime gives about this many times the bits of its first step.
const GAIN_WITH_POWERS: f64 = 1.08;

/// What is expected of the rest of a count.
pub(super) struct Forecast {
    /// The microseconds on one core, with the final search.
    pub time: f64,
    /// The first step of each prime that is still to come.
    pub steps: Vec<Step>,
    /// The first prime that is not worth its cost.
    last_prime: u64,
}

impl Forecast {
    /// For a count that has the rows `known`, and `open_bits` of the trace still to find. `next` is
    /// the offer for its next new prime.
    pub fn new(
        prices: &Prices<'_>,
        known: &[Residue],
        mut open_bits: f64,
        mut next: Offer,
    ) -> Self {
        let mut time = 0.0;
        let mut steps = Vec::new();
        while next.pays(prices.search_cost(open_bits)) {
            let l = next.step.prime();
            time += next.cost;
            open_bits -= next.bits * if l <= LAST_LIFTED_PRIME { GAIN_WITH_POWERS } else { 1.0 };
            steps.push(next.step);
            next = prices.next_prime(l, known);
        }
        Self { time: time + prices.search_cost(open_bits), steps, last_prime: next.step.prime() }
    }

    /// For a count that has not started.
    fn of_whole_count(size: &Size) -> Self {
        let prices = Prices::of(size);
        Self::new(&prices, &[], hasse_bits(&size.q), prices.first_prime(&[]))
    }
}

/// The expected time of a whole count, in microseconds on one core.
pub(in crate::count) fn cost(size: &Size) -> f64 {
    Forecast::of_whole_count(size).time
}

/// The prime at which a whole count is expected to stop.
pub(super) fn last_prime(size: &Size) -> u64 {
    Forecast::of_whole_count(size).last_prime
}
