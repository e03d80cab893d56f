//! What a step would cost, and what it is expected to gain.
//!
//! Costs are in microseconds on one core. Gains are in bits of the trace t: to know t mod l is worth
//! log₂ l bits. A count ends with a search among the values of t that are left, and the time of
//! that search grows as the square root of their number. So a step that gains b bits saves the share
//! 1 − 2^(−b/2) of the search.
//!
//! A step works on one prime l, and what is known of t mod l is that prime's *row*. The first step builds the *modular
//! equation* of l. If that has a root in the field, l is an *Elkies prime*, and t mod l follows. Otherwise l is an
//! *Atkin prime*, and about half of the values are left. A further *Atkin step* can narrow those down.

use super::atkin;
use super::classes::{Classes, Prospect};
use super::eta::rows_fit;
use super::eta_exact;
use super::step::Step;
use crate::count::Residue;
use crate::count::cost::Costs;
use crate::field::Size;
use crate::integer::{primes_above, word};
use crate::ntt::Sections;

/// A step that could be taken, with the expected values of its cost and its gain.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub step: Step,
    pub cost: f64,
    pub bits: f64,
    /// The share of the search's cost that the step saves.
    saving: f64,
}

impl Offer {
    /// A step whose cost and gain are certain.
    fn sure(step: Step, cost: f64, bits: f64) -> Self {
        Self { step, cost, bits, saving: 1.0 - (-bits / 2.0).exp2() }
    }

    /// A step that can end in several ways. Each case is a probability, and the offer in that case.
    fn mean(step: Step, cases: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let mut mean = Self { step, cost: 0.0, bits: 0.0, saving: 0.0 };
        for (probability, case) in cases {
            mean.cost += probability * case.cost;
            mean.bits += probability * case.bits;
            mean.saving += probability * case.saving;
        }
        mean
    }

    /// The bits gained for each microsecond.
    pub fn rate(&self) -> f64 {
        self.bits / self.cost
    }

    /// Whether the step costs less than it saves of a search that costs `search_cost`.
    pub fn pays(&self, search_cost: f64) -> bool {
        self.cost < self.saving * search_cost
    }
}

/// Makes the offers for one field.
pub(super) struct Prices<'a> {
    pub size: &'a Size,
    costs: Costs<'a>,
}

impl<'a> Prices<'a> {
    pub fn of(size: &'a Size) -> Self {
        Self { size, costs: Costs::of(size) }
    }

    /// The cost of the final search, if so many bits of t are still unknown.
    pub fn search_cost(&self, open_bits: f64) -> f64 {
        self.costs.match_sort(open_bits)
    }

    /// The first step on the least prime that has no row in `known`.
    pub fn first_prime(&self, known: &[Residue]) -> Offer {
        self.next_prime(1, known)
    }

    /// The first step on the least prime above `after` that has no row in `known`. The
    /// characteristic is left out.
    pub fn next_prime(&self, after: u64, known: &[Residue]) -> Offer {
        let is_new = |&l: &u64| l != self.size.small_p() && known.iter().all(|row| row.l != l);
        let l = primes_above(after).find(is_new).unwrap_or(u64::MAX);
        self.offer(Step::first(self.size, l), l as usize)
    }

    /// The offer for a step on a prime l, where t mod l can still have `candidates` values.
    pub fn offer(&self, step: Step, candidates: usize) -> Offer {
        let costs = &self.costs;
        let l = step.prime();
        let all_bits = (l as f64).log2();
        let known_bits = self.worth(l, candidates);
        match step {
            Step::Equation(_) => self.equation_offer(step),
            // The modular equation has been built already, so there is no extra cost.
            Step::Atkin(_) => self.atkin_offer(step, 0.0, known_bits),
            Step::Lift { l: 2, .. } => Offer::sure(step, costs.schoof(2), all_bits),
            Step::Lift { modulus, .. } => {
                let degree = modulus * (l - 1) / 2;
                Offer::sure(step, costs.equation(l) + costs.eigenvalue(degree), all_bits)
            }
            Step::Schoof(_) => Offer::sure(step, costs.schoof(l), all_bits - known_bits),
        }
    }

    /// A new prime is an Elkies prime or an Atkin prime, with equal chances. The offer includes the
    /// Atkin step that could follow, if that makes its rate better.
    fn equation_offer(&self, step: Step) -> Offer {
        let l = step.prime();
        let equation_cost = self.equation_cost(l);
        let elkies_cost = equation_cost + self.costs.eigenvalue(l / 2);
        let elkies = Offer::sure(step, elkies_cost, (l as f64).log2());
        let elkies_or = |atkin: Offer| Offer::mean(step, [(0.5, elkies), (0.5, atkin)]);
        // Without the Atkin step, half of the values of t are left.
        let plain = elkies_or(Offer::sure(step, equation_cost, self.worth(l, l as usize / 2)));
        let with_atkin_step = elkies_or(self.atkin_offer(step, equation_cost, 0.0));
        if with_atkin_step.rate() > plain.rate() { with_atkin_step } else { plain }
    }

    /// The Atkin step, averaged over the classes that t may lie in. `extra_cost` is added to its
    /// cost, and `known_bits` are taken off its gain.
    fn atkin_offer(&self, step: Step, extra_cost: f64, known_bits: f64) -> Offer {
        let l = step.prime();
        let classes = Classes::new(l, word::reduce(&self.size.q, l));
        let cost = extra_cost + self.costs.atkin(l, atkin::span(classes));
        let case = |Prospect { members, left }| {
            let probability = members as f64 / classes.size() as f64;
            (probability, Offer::sure(step, cost, self.worth(l, left) - known_bits))
        };
        Offer::mean(step, classes.prospects().map(case))
    }

    /// The cost of building the modular equation of l from nothing, and of finding its roots.
    pub fn equation_cost(&self, l: u64) -> f64 {
        self.tables_cost(l) + self.costs.equation(l)
    }

    /// The cost of the coefficients of powers of η from which the modular equation of l is made.
    fn tables_cost(&self, l: u64) -> f64 {
        let rough_last_prime = self.size.q.bits() as usize * 3 / 5;
        if rows_fit(self.size, rough_last_prime) {
            // There are l²/24 coefficients. Each is a dot product of l²/36 terms on average.
            return self.costs.tables((l as f64).powi(4) / 864.0, 0.0);
        }
        // The coefficients are computed exactly. Each word prime takes some products of long series,
        // which a group of primes l shares, and then sums of products of their sections.
        /// The weights that turn the two counts into terms of a dot product.
        const PRODUCT_WEIGHT: f64 = 9.0;
        const SUM_WEIGHT: f64 = 1.2;
        let l = l as usize;
        let cut = eta_exact::cut(l);
        let len = cut.len as f64;
        let group_size = eta_exact::group_size(&self.size.p, l) as f64;
        let products = PRODUCT_WEIGHT * Sections::babies(l) as f64 * len * len.log2() / group_size;
        let sums = SUM_WEIGHT * (l * l * cut.cycle()) as f64;
        self.costs.tables(0.0, (products + sums) * eta_exact::word_primes(l, l) as f64)
    }

    /// The gain, in bits, from knowing that t mod l is one of a set of `candidates` values.
    ///
    /// In theory that is log₂ l − log₂ `candidates`. But the search can use only a limited number of
    /// such sets, and the larger the field, the more of them compete. So the second term has a
    /// penalty, which grows from 8% at 100 bits to 90% at 469 bits.
    fn worth(&self, l: u64, candidates: usize) -> f64 {
        let penalty = ((self.size.q.bits() as f64 - 64.0) / 450.0).clamp(0.08, 0.9);
        ((l as f64).log2() - (1.0 + penalty) * (candidates as f64).log2()).max(0.0)
    }
}
