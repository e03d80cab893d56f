//! Factoring integers, for as long as a budget of time allows.
//!
//! The small primes are found by trial division. *Hints*, which are numbers that may share a factor with the one at
//! hand, split it further. The rest is left to the elliptic curve method (`ecm`), which tries one curve after
//! another.
//!
//! The result, [`Factors`], keeps the primes that were found apart from the *composites* that could not be split.

mod bounds;
mod ecm;
mod lanes;

use crate::count::Job;
use crate::field::MAX_FIELD_BITS;
use crate::integer::{is_prime, perfect_power, primes_up_to, word};
use crate::parallel;
use crate::watch::{Cancelled, Watch};
use bounds::Bounds;
use ecm::Attempt;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

/// Trial division finds every prime up to here.
pub(crate) const TRIAL_BOUND: u64 = 1 << 14;

/// Says whether a composite is worth splitting. It is given the factors so far, and the exponent of that composite.
/// `&|_, _| true` asks for a complete factoring.
pub(crate) type Wanted<'a> = &'a dyn Fn(&Factors, u32) -> bool;

/// The time and the threads that factoring may use. As a [`Watch`], it stops the work at the deadline, or when
/// `watch` does.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    pub deadline: Instant,
    pub threads: usize,
    pub watch: &'a dyn Watch,
}

impl<'a> Budget<'a> {
    /// A budget of `time` from now on, on all the job's threads.
    pub fn of(time: Duration, job: &'a Job<'a>) -> Self {
        /// Keeps the deadline representable.
        const LONGEST: Duration = Duration::from_secs(1 << 30);
        Self { deadline: Instant::now() + time.min(LONGEST), threads: job.threads, watch: job }
    }

    /// For factors without which there is no answer: all the job's time, or 30 seconds if it has no limit.
    pub fn for_answer(job: &'a Job<'a>) -> Self {
        const UNLIMITED_JOB: Duration = Duration::from_secs(30);
        Self::of(if job.deadline.is_some() { Duration::MAX } else { UNLIMITED_JOB }, job)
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
    /// Each prime that has been found, with its exponent.
    pub(crate) primes: BTreeMap<BigUint, u32>,
    /// Each composite, with its exponent. None is a perfect power, or has a prime factor up to [`TRIAL_BOUND`].
    pub(crate) composites: Vec<(BigUint, u32)>,
}

impl Factors {
    /// Factors n ≥ 1 until the budget is spent, or no composite that is left is `wanted`.
    pub(crate) fn of(n: &BigUint, budget: &Budget<'_>, wanted: Wanted<'_>) -> Self {
        Self::with_hints(n, []).refined(budget, wanted)
    }

    /// Factors n by trial division, and by its common divisors with the hints.
    /// The hints need not be prime, or divide n.
    pub(crate) fn with_hints<'a>(
        n: &BigUint,
        hints: impl IntoIterator<Item = &'a BigUint>,
    ) -> Self {
        static SMALL: LazyLock<Vec<u64>> = LazyLock::new(|| primes_up_to(TRIAL_BOUND));
        let mut factors = Self::default();
        let mut rest = n.clone();
        // `insert` factors a single word completely, with no need for trial division.
        let trial_primes = if n.bits() > 64 { SMALL.as_slice() } else { &[] };
        for &l in trial_primes {
            while word::reduce(&rest, l) == 0 {
                rest /= l;
                *factors.primes.entry(l.into()).or_default() += 1;
            }
        }
        factors.insert(rest, 1);
        for hint in hints {
            let shared = |(i, (n, _)): (usize, &(BigUint, u32))| {
                let gcd = n.gcd(hint);
                let is_proper = !gcd.is_one() && gcd != *n;
                is_proper.then_some((i, gcd))
            };
            while let Some((i, part)) = factors.composites.iter().enumerate().find_map(shared) {
                factors.split(i, part);
            }
        }
        factors
    }

    /// From distinct primes, each with an exponent above 0.
    pub(crate) fn of_primes(powers: impl IntoIterator<Item = (BigUint, u32)>) -> Self {
        Self { primes: powers.into_iter().collect(), composites: Vec::new() }
    }

    /// The number itself.
    pub(crate) fn product(&self) -> BigUint {
        self.primes().map(|(prime, k)| prime.pow(k)).product::<BigUint>() * self.unfactored()
    }

    /// The number, if it is prime.
    pub(crate) fn as_prime(&self) -> Option<&BigUint> {
        let is_prime = self.is_complete() && self.primes.values().sum::<u32>() == 1;
        self.primes.keys().next().filter(|_| is_prime)
    }

    /// An upper bound on the prime factors. A composite n has at least two primes, both above [`TRIAL_BOUND`], so
    /// each is below n/[`TRIAL_BOUND`].
    pub(crate) fn prime_bound(&self) -> BigUint {
        let hidden = self.composites.iter().map(|(n, _)| n / TRIAL_BOUND);
        self.primes.keys().cloned().chain(hidden).max().unwrap_or_else(BigUint::one)
    }

    /// Takes a proper factor out of composite number i.
    fn split(&mut self, i: usize, part: BigUint) {
        let (n, k) = self.composites.swap_remove(i);
        self.insert(n / &part, k);
        self.insert(part, k);
    }

    /// Factors further, until the budget is spent or no composite that is left is `wanted`.
    pub(crate) fn refined(self, budget: &Budget<'_>, wanted: Wanted<'_>) -> Self {
        let mut factoring = Factoring::from(self);
        while factoring.is_open(wanted) && budget.check().is_ok() {
            factoring.round(budget, wanted);
        }
        factoring.factors
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.composites.is_empty()
    }

    /// Multiplies the number by n^k, and keeps all its parts coprime.
    fn insert(&mut self, mut n: BigUint, k: u32) {
        for (prime, exponent) in &mut self.primes {
            while (&n % prime).is_zero() {
                n /= prime;
                *exponent += k;
            }
        }
        // If n shares a factor with a composite, both are split by their gcd, and the three pieces are inserted
        // anew.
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
    pub(crate) fn parts(&self) -> impl Iterator<Item = &BigUint> {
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

/// A number that is being factored a [round](Self::round) at a time, so that several numbers can take turns.
pub(crate) struct Factoring {
    pub factors: Factors,
    /// The time that its rounds have taken so far.
    pub time: Duration,
    /// The number of curves that have been tried on each composite. The more have failed, the larger the factors
    /// that the next ones look for.
    curves: u64,
    /// The attempts so far. Each new attempt has a number of its own, and so curves of its own.
    attempts: u64,
}

impl From<Factors> for Factoring {
    fn from(factors: Factors) -> Self {
        Self { factors, time: Duration::ZERO, curves: 0, attempts: 0 }
    }
}

impl Factoring {
    /// The composites that are `wanted`, and not too large to work on.
    fn open<'a>(&'a self, wanted: Wanted<'a>) -> impl Iterator<Item = &'a BigUint> {
        self.factors
            .composites
            .iter()
            .filter(|(n, k)| n.bits() <= MAX_FIELD_BITS + 64 && wanted(&self.factors, *k))
            .map(|(n, _)| n)
    }

    /// Whether a round would have any composite to work on.
    pub fn is_open(&self, wanted: Wanted<'_>) -> bool {
        self.open(wanted).next().is_some()
    }

    /// Each thread makes one [`Attempt`], with a few curves, on each composite that is [open](Self::open).
    pub fn round(&mut self, budget: &Budget<'_>, wanted: Wanted<'_>) {
        /// The first curves are so quick that starting threads would take longer.
        const SERIAL_CURVES: u64 = 24;
        let start = Instant::now();
        let threads = if self.curves < SERIAL_CURVES { 1 } else { budget.threads };
        let mut curves = 0;
        let Ok(bounds) = Bounds::after(self.curves, budget) else { return };
        for n in self.open(wanted).cloned().collect::<Vec<_>>() {
            let found = OnceLock::new();
            let curves_tried = AtomicU64::new(0);
            // The only error is that the budget is spent. The caller sees that for itself, and a factor found so
            // far is kept.
            _ = parallel::for_each::<Cancelled>(threads, threads, &|i| {
                let number = self.attempts + i as u64;
                let (count, factor) = Attempt { n: &n, bounds, number, watch: budget }.make()?;
                curves_tried.fetch_add(count, Relaxed);
                if let Some(factor) = factor {
                    _ = found.set(factor);
                }
                Ok(())
            });
            curves = curves_tried.into_inner();
            // Splitting an earlier composite may have moved n, or split it too.
            let position = self.factors.composites.iter().position(|(other, _)| *other == n);
            if let (Some(part), Some(i)) = (found.into_inner(), position) {
                self.factors.split(i, part);
                // These bounds have found a factor and may find more. Counting only half of the curves keeps them
                // for longer.
                curves /= 2;
            }
        }
        self.curves += curves;
        self.attempts += threads as u64;
        self.time += start.elapsed();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Unwatched;

    fn factors(n: &BigUint, seconds: u64) -> Factors {
        Factors::of(
            n,
            &Budget {
                deadline: Instant::now() + Duration::from_secs(seconds),
                threads: 2,
                watch: &Unwatched,
            },
            &|_, _| true,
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
    fn hints_split_a_number_whether_or_not_they_are_prime_or_divide_it() {
        let [a, b, c] = [127u8, 107, 89].map(|k| (BigUint::one() << k) - 1u8);
        let hints = [BigUint::ZERO, BigUint::one(), &a * &b * 91u8, &b * 5u8, &c + 2u8];
        assert_eq!(
            Factors::with_hints(&(&a * &b * &c), &hints).primes,
            [(a, 1), (b, 1), (c, 1)].into()
        );
    }

    #[test]
    fn a_factor_is_found_beside_a_cofactor_of_any_size() {
        for k in [89u16, 127, 521, 1279] {
            let (small, large) = (BigUint::from(68_719_476_767u64), (BigUint::one() << k) - 1u8);
            assert_eq!(factors(&(&small * &large), 3600).primes, [(small, 1), (large, 1)].into());
        }
    }

    #[test]
    fn with_no_time_a_hard_product_is_left_whole() {
        let hard = ((BigUint::one() << 127) - 1u8) * ((BigUint::one() << 107) - 1u8);
        let found = factors(&(&hard * 6u8), 0);
        assert_eq!((found.unfactored(), found.largest_prime()), (hard, None));
    }
}
