//! The numbers that an inspection factors, and what each decides. The curve lies over F_q, of characteristic p, and
//! has the trace t.
//!
//! - The orders of the curve and of its quadratic twist give their largest subgroups of prime order r.
//! - r − 1 gives the *embedding degree*, which is the order of q modulo r, and so a divisor of r − 1.
//! - 4q − t² gives the *CM discriminant*, which is t² − 4q without its square factors, or 4 times that.
//!
//! All share one budget of time. A number or a fact is *open* while it depends on a composite that has not been
//! split. The *subgroup in use* is the one that the base point generates, or else the one that is most likely
//! meant.

use super::{Embedding, Known};
use crate::count::{Count, order};
use crate::factor::{Budget, Factoring, Factors, TRIAL_BOUND, Wanted};
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

/// SEC 1 asks for an embedding degree of at least 100.
pub(super) const SAFE_EMBEDDING_DEGREE: u32 = 100;

/// What is known of the order of one group: the curve, its twist, or the subgroup in use.
pub(super) struct Side {
    pub points: BigUint,
    /// The factoring of `points`.
    pub order: Factoring,
    /// The units modulo the largest prime, once it is known. For the subgroup in use, the units modulo its whole order.
    units: Option<Units>,
}

/// The units modulo a number that p does not divide. The embedding degree is the order of q among them.
struct Units {
    modulus: BigUint,
    /// How many there are: r − 1 for a prime r.
    count: BigUint,
    /// The factoring of `count`.
    factoring: Factoring,
}

/// All the numbers that are being factored for one curve.
pub(super) struct Questions<'a> {
    p: &'a BigUint,
    q: &'a BigUint,
    /// Numbers that may share a factor with any of those that are factored.
    hints: &'a [BigUint],
    pub curve: Side,
    pub twist: Side,
    /// The subgroup in use, once its order is known.
    in_use: Option<Side>,
    /// The factoring of 4q − t², or `None` if 4q = t².
    discriminant: Option<Factoring>,
}

impl Units {
    /// The units modulo a number that is wholly factored. `None` if it is 1, or a multiple of p.
    fn new(modulus: &Factors, p: &BigUint, hints: &[BigUint]) -> Option<Self> {
        if modulus.primes.is_empty() || modulus.primes.contains_key(p) {
            return None;
        }
        // Modulo r^k there are (r − 1) · r^(k−1) units.
        let parts: Vec<BigUint> =
            modulus.primes().flat_map(|(r, k)| [r - 1u8, r.pow(k - 1)]).collect();
        let count: BigUint = parts.iter().product();
        let factoring = Factors::with_hints(&count, parts.iter().chain(hints)).into();
        Some(Self { modulus: modulus.product(), count, factoring })
    }

    /// The order of q as far as the known primes of the count show it. It is the whole order unless [`Self::is_open`].
    fn known_part_of_degree(&self, q: &BigUint) -> BigUint {
        let factors = &self.factoring.factors;
        let open = factors.unfactored();
        // Start from the factored part of the count, and divide out each prime for as long as q^(k · open) stays 1.
        let mut k = &self.count / &open;
        for (prime, &exponent) in &factors.primes {
            for _ in 0..exponent {
                if !q.modpow(&(&k / prime * &open), &self.modulus).is_one() {
                    break;
                }
                k /= prime;
            }
        }
        k
    }

    /// Whether the order of q has a prime from the part of the count that is not factored.
    fn is_open(&self, q: &BigUint) -> bool {
        !q.modpow(&(&self.count / self.factoring.factors.unfactored()), &self.modulus).is_one()
    }
}

impl Side {
    fn new(points: BigUint, hints: &[BigUint]) -> Self {
        Self { order: Factors::with_hints(&points, hints).into(), points, units: None }
    }

    pub fn factors(&self) -> &Factors {
        &self.order.factors
    }

    /// Starts on r − 1 as soon as the largest prime r is known.
    fn advance(&mut self, p: &BigUint, hints: &[BigUint]) {
        if self.units.is_none()
            && let Some(r) = self.order.factors.largest_prime()
        {
            self.units = Units::new(&Factors::of_primes([(r.clone(), 1)]), p, hints);
        }
    }

    /// What is known of the embedding degree.
    pub fn embedding(&self, q: &BigUint) -> Embedding {
        let Some(units) = &self.units else {
            let lacks_largest_prime =
                self.factors().largest_prime().is_none() && !self.points.is_one();
            return if lacks_largest_prime { Embedding::Open } else { Embedding::Impossible };
        };
        let k = units.known_part_of_degree(q);
        if units.is_open(q) {
            // The degree also has a prime of the unfactored part, and every such prime exceeds `TRIAL_BOUND`.
            Embedding::Degree(Known::AtLeast(k * TRIAL_BOUND))
        } else {
            Embedding::Degree(Known::Exactly(k))
        }
    }

    /// The index (r − 1)/k for the embedding degree k, or a lower bound on it if k is still open.
    /// `None` if r is not known, or there is no embedding degree.
    pub fn embedding_index(&self, q: &BigUint) -> Option<Known<BigUint>> {
        let units = self.units.as_ref()?;
        let index = &units.count / units.known_part_of_degree(q);
        Some(if units.is_open(q) {
            Known::AtLeast(index / units.factoring.factors.unfactored())
        } else {
            Known::Exactly(index)
        })
    }

    /// The factoring of the order, and that of the units if the embedding degree still depends on it.
    fn open_numbers(&mut self, q: &BigUint) -> (&mut Factoring, Option<&mut Factoring>) {
        let units = self.units.as_mut().filter(|units| units.is_open(q));
        (&mut self.order, units.map(|units| &mut units.factoring))
    }
}

impl<'a> Questions<'a> {
    /// `hints` may share factors with any of the numbers, and `divisors` divide the number of points.
    pub fn new(
        p: &'a BigUint,
        count: &'a Count,
        hints: &'a [BigUint],
        divisors: &[BigUint],
    ) -> Self {
        let q = count.q();
        let t = count.trace();
        let size = (t * t - BigInt::from(q << 2u8)).into_parts().1;
        Self {
            p,
            q,
            hints,
            curve: Side::new(count.order(), &[hints, divisors].concat()),
            twist: Side::new(order(q, &-t).into_parts().1, hints),
            in_use: None,
            discriminant: (!size.is_zero()).then(|| Factors::with_hints(&size, hints).into()),
        }
    }

    /// The subgroup in use, if its order is known.
    pub fn in_use(&self) -> Option<&Side> {
        self.in_use.as_ref()
    }

    /// Factors until no number that is left could decide anything, or the budget is spent. The numbers take turns,
    /// and the curve's order, on which most depends, gets the largest share of the time.
    ///
    /// `subgroup_order` gives the order of the subgroup in use, if the factors of the number of points so far show
    /// it. `twist_matters` says whether the twist's embedding degree is still worth working on.
    pub fn pursue(
        &mut self,
        budget: &Budget<'_>,
        subgroup_order: &dyn Fn(&Factors) -> Option<Factors>,
        twist_matters: &dyn Fn(&Self) -> bool,
    ) {
        const ORDER_SHARE: f64 = 3.0;
        let every = |_: &Factors, _| true;
        let odd_power = |_: &Factors, exponent: u32| exponent % 2 == 1;
        // The factors that `subgroup_order` was last given. It is asked again only when there are new ones.
        let mut tried = None;
        loop {
            self.curve.advance(self.p, self.hints);
            self.twist.advance(self.p, self.hints);
            if self.in_use.is_none() && tried.as_ref() != Some(self.curve.factors()) {
                tried = Some(self.curve.factors().clone());
                self.in_use = subgroup_order(self.curve.factors()).map(|order| Side {
                    points: order.product(),
                    units: Units::new(&order, self.p, self.hints),
                    order: order.into(),
                });
            }
            let shares_units = self.share_units();
            let twist_matters = twist_matters(self);
            let (curve_order, curve_units) = self.curve.open_numbers(self.q);
            let (twist_order, twist_units) = self.twist.open_numbers(self.q);
            let own_side = self.in_use.as_mut().filter(|_| !shares_units);
            // Each number, which of its composites are wanted, and its share of the time.
            let numbers: [(Option<&mut Factoring>, Wanted<'_>, f64); 6] = [
                (Some(curve_order), &every, ORDER_SHARE),
                (Some(twist_order), &every, 1.0),
                // A square factor need not be split, which makes this quick for curves with CM.
                (self.discriminant.as_mut(), &odd_power, 1.0),
                (curve_units, &every, 1.0),
                (own_side.and_then(|side| side.open_numbers(self.q).1), &every, 1.0),
                (twist_units.filter(|_| twist_matters), &every, 0.5),
            ];
            let open = numbers.into_iter().filter_map(|(number, wanted, share)| {
                Some((number.filter(|number| number.is_open(wanted))?, wanted, share))
            });
            // The next round goes to the number that has had the least time for its share.
            match open.min_by_key(|(number, _, share)| number.time.div_f64(*share)) {
                Some((number, wanted, _)) if budget.check().is_ok() => number.round(budget, wanted),
                _ => return,
            }
        }
    }

    /// The subgroup in use is nearly always the curve's largest of prime order r. If so, this copies to it what is
    /// known of r − 1, so that r − 1 is not factored twice. Returns whether it has.
    fn share_units(&mut self) -> bool {
        let own = self.in_use.as_mut().and_then(|side| side.units.as_mut());
        match own.zip(self.curve.units.as_ref()) {
            Some((own, largest)) if own.modulus == largest.modulus => {
                own.factoring.factors.clone_from(&largest.factoring.factors);
                true
            }
            _ => false,
        }
    }

    /// The discriminant of Q(√(t² − 4q)).
    pub fn cm_discriminant(&self) -> Known<BigInt> {
        let Some(Factoring { factors, .. }) = &self.discriminant else {
            return Known::Exactly(BigInt::ZERO);
        };
        // The product of the primes that have an odd exponent.
        let core: BigUint =
            factors.primes.iter().filter(|(_, k)| *k % 2 == 1).map(|(prime, _)| prime).product();
        if factors.composites.iter().any(|(_, k)| k % 2 == 1) {
            return Known::AtLeast(core * TRIAL_BOUND);
        }
        let size = if &core % 4u8 == 3u8.into() { core } else { core << 2 };
        Known::Exactly(-BigInt::from(size))
    }
}
