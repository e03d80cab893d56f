//! The numbers that an inspection factors, and what each decides.

use super::{Embedding, Known};
use crate::count::{Count, order};
use crate::factor::{Budget, Factoring, Factors, TRIAL_BOUND, Wanted};
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

/// The order of the curve or of its twist, and then r − 1 for its largest prime r.
pub(super) struct Side {
    pub points: BigUint,
    pub order: Factoring,
    units: Option<Factoring>,
}

pub(super) struct Questions<'a> {
    p: &'a BigUint,
    q: &'a BigUint,
    hints: &'a [BigUint],
    pub curve: Side,
    pub twist: Side,
    /// Of 4q − t², unless that is 0.
    discriminant: Option<Factoring>,
}

impl Side {
    fn new(points: BigUint, hints: &[BigUint]) -> Self {
        Self { order: Factors::with_hints(&points, hints).into(), points, units: None }
    }

    /// For a subgroup of prime order r, with r − 1 divided by small primes alone.
    pub fn of_prime(r: &BigUint, p: &BigUint) -> Self {
        let mut side = Self::new(r.clone(), &[]);
        side.advance(p, &[]);
        side
    }

    pub fn factors(&self) -> &Factors {
        &self.order.factors
    }

    /// Starts on r − 1 as soon as r is known.
    fn advance(&mut self, p: &BigUint, hints: &[BigUint]) {
        if let Some(r) =
            self.order.factors.largest_prime().filter(|&r| r != p && self.units.is_none())
        {
            self.units = Some(Factors::with_hints(&(r - 1u8), hints).into());
        }
    }

    /// The order of q mod r as far as the primes of r − 1 show it, and whether that is all of it.
    fn partial_degree(&self, q: &BigUint) -> Option<(BigUint, bool)> {
        let (r, factors) = (self.factors().largest_prime()?, &self.units.as_ref()?.factors);
        let (annihilates, open) = (|k: &BigUint| q.modpow(k, r).is_one(), factors.unfactored());
        let mut k = (r - 1u8) / &open;
        let is_whole = annihilates(&k);
        for (prime, &exponent) in &factors.primes {
            for _ in 0..exponent {
                if !annihilates(&(&k / prime * &open)) {
                    break;
                }
                k /= prime;
            }
        }
        Some((k, is_whole))
    }

    pub fn embedding(&self, q: &BigUint) -> Embedding {
        match self.partial_degree(q) {
            Some((k, true)) => Embedding::Degree(Known::Exactly(k)),
            // The order also has some prime of the unfactored part.
            Some((k, false)) => Embedding::Degree(Known::AtLeast(k * TRIAL_BOUND)),
            None if self.factors().largest_prime().is_none() && !self.points.is_one() => {
                Embedding::Open
            }
            None => Embedding::Impossible,
        }
    }

    /// r − 1 over the embedding degree, or a divisor of that, and whether it is all of it.
    pub fn embedding_index(&self, q: &BigUint) -> Option<(BigUint, bool)> {
        let ((k, is_whole), r) = (self.partial_degree(q)?, self.factors().largest_prime()?);
        let open =
            if is_whole { BigUint::one() } else { self.units.as_ref()?.factors.unfactored() };
        Some(((r - 1u8) / k / open, is_whole))
    }

    fn needs_units(&self, q: &BigUint) -> bool {
        let is_open = |(r, units): (&BigUint, &Factoring)| {
            !q.modpow(&((r - 1u8) / units.factors.unfactored()), r).is_one()
        };
        self.factors().largest_prime().zip(self.units.as_ref()).is_some_and(is_open)
    }
}

impl<'a> Questions<'a> {
    pub fn new(p: &'a BigUint, count: &'a Count, hints: &'a [BigUint]) -> Self {
        let (q, t, points) = (count.q(), count.trace(), count.order());
        // The second factor of the group divides q − 1, by the Weil pairing.
        let own_hints = [hints, &[points.gcd(&(q - 1u8))]].concat();
        let size =
            Some((t * t - BigInt::from(q << 2u8)).into_parts().1).filter(|size| !size.is_zero());
        Self {
            p,
            q,
            hints,
            curve: Side::new(points, &own_hints),
            twist: Side::new(order(q, &-t).into_parts().1, hints),
            discriminant: size.map(|size| Factors::with_hints(&size, hints).into()),
        }
    }

    /// Factors until no number that is left could decide anything, or the budget is spent. They take turns, and
    /// the order, on which most depends, has the longest.
    pub fn pursue(&mut self, budget: &Budget<'_>, twist_matters: &dyn Fn(&Self) -> bool) {
        const ORDER_SHARE: f64 = 3.0;
        let (every, odd_power) =
            (|_: &Factors, _| true, |_: &Factors, exponent: u32| exponent % 2 == 1);
        loop {
            self.curve.advance(self.p, self.hints);
            self.twist.advance(self.p, self.hints);
            let needs = [
                self.curve.needs_units(self.q),
                self.twist.needs_units(self.q) && twist_matters(self),
            ];
            let numbers: [(Option<&mut Factoring>, Wanted<'_>, f64); 5] = [
                (Some(&mut self.curve.order), &every, ORDER_SHARE),
                (Some(&mut self.twist.order), &every, 1.0),
                // A square factor need not be split, which makes this quick for curves with CM.
                (self.discriminant.as_mut(), &odd_power, 1.0),
                (self.curve.units.as_mut().filter(|_| needs[0]), &every, 1.0),
                (self.twist.units.as_mut().filter(|_| needs[1]), &every, 0.5),
            ];
            let open = numbers.into_iter().filter_map(|(number, wanted, share)| {
                Some((number.filter(|number| number.is_open(wanted))?, wanted, share))
            });
            match open.min_by_key(|(number, _, share)| number.time.div_f64(*share)) {
                Some((number, wanted, _)) if budget.check().is_ok() => number.round(budget, wanted),
                _ => return,
            }
        }
    }

    /// That of Q(√(t² − 4q)).
    pub fn cm_discriminant(&self) -> Known<BigInt> {
        let Some(Factoring { factors, .. }) = &self.discriminant else {
            return Known::Exactly(BigInt::ZERO);
        };
        let core: BigUint =
            factors.primes.iter().filter(|(_, k)| *k % 2 == 1).map(|(prime, _)| prime).product();
        if factors.composites.iter().any(|(_, k)| k % 2 == 1) {
            return Known::AtLeast(core * TRIAL_BOUND);
        }
        Known::Exactly(-BigInt::from(if &core % 4u8 == 3u8.into() { core } else { core << 2 }))
    }
}
