//! Factoring with a budget. What is left open is kept apart from what is known.

use super::ecm::{self, Bounds};
use crate::count::Job;
use crate::field::MAX_FIELD_BITS;
use crate::integer::{is_prime, perfect_power, primes_up_to, word};
use crate::parallel;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

/// Trial division finds every prime up to here.
pub(super) const TRIAL_BOUND: u64 = 1 << 14;

/// The first bound of ECM and the number of curves, for factors of about 8, 11, 15, 20, 25, 30 and
/// 35 digits. The last level is repeated for as long as there is time.
const LEVELS: [(u64, usize); 7] = [
    (420, 4),
    (700, 12),
    (2000, 30),
    (11_000, 100),
    (50_000, 300),
    (250_000, 700),
    (1_000_000, 1 << 30),
];

/// How long to go on.
#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    pub deadline: Instant,
    pub threads: usize,
    pub watch: &'a dyn Watch,
}

impl<'a> Budget<'a> {
    /// So much time from now on, on all the job's threads.
    pub fn of(time: Duration, job: &'a Job<'a>) -> Self {
        /// Keeps the deadline representable.
        const LONGEST: Duration = Duration::from_secs(1 << 30);
        Self { deadline: Instant::now() + time.min(LONGEST), threads: job.threads, watch: job }
    }
}

impl Watch for Budget<'_> {
    fn check(&self) -> Result<(), Cancelled> {
        if Instant::now() < self.deadline { self.watch.check() } else { Err(Cancelled) }
    }
}

/// A positive integer, as a product of powers of coprime numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Factors {
    pub(super) primes: BTreeMap<BigUint, u32>,
    /// No perfect powers, and with no prime factor up to [`TRIAL_BOUND`].
    pub(super) composites: Vec<(BigUint, u32)>,
}

impl Factors {
    /// Factors n ≥ 1 until the budget is spent, or no composite that is left is `wanted`.
    pub(super) fn of(
        n: &BigUint,
        budget: &Budget<'_>,
        wanted: &dyn Fn(&Self, u32) -> bool,
    ) -> Self {
        Self::with_hints(n, []).refined(budget, wanted)
    }

    /// By trial division, and by what n shares with these numbers. They need not be prime, or divide n.
    pub(super) fn with_hints<'a>(
        n: &BigUint,
        hints: impl IntoIterator<Item = &'a BigUint>,
    ) -> Self {
        static SMALL: LazyLock<Vec<u64>> = LazyLock::new(|| primes_up_to(TRIAL_BOUND));
        let (mut factors, mut rest) = (Self::default(), n.clone());
        for &l in SMALL.iter().take_while(|_| n.bits() > 64) {
            while word::reduce(&rest, l) == 0 {
                rest /= l;
                *factors.primes.entry(l.into()).or_default() += 1;
            }
        }
        factors.insert(rest, 1);
        for hint in hints {
            let shared = |(i, (n, _)): (usize, &(BigUint, u32))| {
                Some((i, n.gcd(hint))).filter(|(_, gcd)| !gcd.is_one() && gcd != n)
            };
            while let Some((i, part)) = factors.composites.iter().enumerate().find_map(shared) {
                factors.split(i, part);
            }
        }
        factors
    }

    /// Takes a proper factor out of composite number i.
    fn split(&mut self, i: usize, part: BigUint) {
        let (n, k) = self.composites.swap_remove(i);
        self.insert(n / &part, k);
        self.insert(part, k);
    }

    pub(super) fn refined(self, budget: &Budget<'_>, wanted: &dyn Fn(&Self, u32) -> bool) -> Self {
        let (mut factors, mut first_curve) = (self, 0);
        for (first_bound, curves) in LEVELS {
            let mut bounds = None;
            let mut tried = Vec::new();
            let fits = |n: &BigUint| n.bits() <= MAX_FIELD_BITS + 64;
            while let Some(i) = factors
                .composites
                .iter()
                .position(|(n, k)| fits(n) && !tried.contains(n) && wanted(&factors, *k))
            {
                if budget.check().is_err() {
                    return factors;
                }
                let bounds = bounds.get_or_insert_with(|| Bounds::new(first_bound));
                match split(
                    &factors.composites[i].0,
                    bounds,
                    first_curve..first_curve + curves,
                    budget,
                ) {
                    Some(part) => factors.split(i, part),
                    None => tried.push(factors.composites[i].0.clone()),
                }
            }
            first_curve += curves;
        }
        factors
    }

    pub(super) fn is_complete(&self) -> bool {
        self.composites.is_empty()
    }

    /// As far as the budget allows.
    pub(super) fn complete(n: &BigUint, budget: &Budget<'_>) -> Self {
        Self::of(n, budget, &|_, _| true)
    }

    /// Multiplies by n^k, and keeps all the parts coprime.
    fn insert(&mut self, mut n: BigUint, k: u32) {
        for (prime, exponent) in &mut self.primes {
            while (&n % prime).is_zero() {
                n /= prime;
                *exponent += k;
            }
        }
        let shared = self
            .composites
            .iter()
            .map(|(other, _)| other.gcd(&n))
            .enumerate()
            .find(|(_, gcd)| !gcd.is_one());
        if let Some((i, gcd)) = shared {
            let (other, j) = self.composites.swap_remove(i);
            for (part, k) in [(other / &gcd, j), (n / &gcd, k), (gcd, j + k)] {
                self.insert(part, k);
            }
        } else if let Ok(small) = u64::try_from(&n) {
            let parts = num_prime::nt_funcs::factorize64(small).into_iter();
            self.primes.extend(parts.map(|(prime, j)| (prime.into(), j as u32 * k)));
        } else if is_prime(&n) {
            self.primes.insert(n, k);
        } else {
            match perfect_power(&n) {
                (_, 1) => self.composites.push((n, k)),
                (root, j) => self.insert(root, j * k),
            }
        }
    }

    /// The primes that were found, in order, each with its exponent.
    pub fn primes(&self) -> impl Iterator<Item = (&BigUint, u32)> {
        self.primes.iter().map(|(prime, &exponent)| (prime, exponent))
    }

    /// The primes and the composites.
    pub(super) fn parts(&self) -> impl Iterator<Item = &BigUint> {
        self.primes.keys().chain(self.composites.iter().map(|(n, _)| n))
    }

    /// The product of the composites: 1 if the factoring is complete.
    pub fn unfactored(&self) -> BigUint {
        self.composites.iter().map(|(n, k)| n.pow(*k)).product()
    }

    /// The largest prime factor, unless a composite could hide a larger one.
    pub fn largest_prime(&self) -> Option<&BigUint> {
        let largest = self.primes.keys().next_back()?;
        self.composites.iter().all(|(n, _)| n / TRIAL_BOUND < *largest).then_some(largest)
    }
}

/// A proper factor of n from one of these curves.
fn split(
    n: &BigUint,
    bounds: &Bounds,
    curves: std::ops::Range<usize>,
    budget: &Budget<'_>,
) -> Option<BigUint> {
    let found = OnceLock::new();
    let attempt = |i: usize| match ecm::try_curve(n, bounds, (curves.start + i) as u64, budget)? {
        Some(factor) => {
            found.get_or_init(|| factor);
            Err(Cancelled)
        }
        None => Ok(()),
    };
    parallel::for_each(budget.threads, curves.len(), &attempt).err().and(found.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Unwatched;

    fn factors(n: &BigUint, seconds: u64) -> Factors {
        Factors::complete(
            n,
            &Budget {
                deadline: Instant::now() + Duration::from_secs(seconds),
                threads: 1,
                watch: &Unwatched,
            },
        )
    }

    #[test]
    fn the_seventh_fermat_number_has_the_factors_of_morrison_and_brillhart() {
        let found = factors(&((BigUint::one() << 128) + 1u8), 3600);
        let expected =
            [59649589127497217u128, 5704689200685129054721].map(|prime| (prime.into(), 1));
        assert_eq!(found, Factors { primes: expected.into(), composites: vec![] });
    }

    #[test]
    fn repeated_primes_are_counted_together() {
        let [a, b, c] = [1000003u64, 2147483647, 2305843009213693951].map(BigUint::from);
        let found = factors(&(a.pow(3) * b.pow(2) * &c * 12u8), 3600);
        assert_eq!(found.primes, [(2u8.into(), 2), (3u8.into(), 1), (a, 3), (b, 2), (c, 1)].into());
    }

    #[test]
    fn with_no_time_a_hard_product_is_left_whole() {
        let hard = ((BigUint::one() << 127) - 1u8) * ((BigUint::one() << 107) - 1u8);
        let found = factors(&(&hard * 6u8), 0);
        assert_eq!((found.unfactored(), found.largest_prime()), (hard, None));
    }
}
