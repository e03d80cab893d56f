//! Discriminants of imaginary quadratic fields.
//!
//! The field Q(√−m), for a squarefree m > 0, has the discriminant D = −m if m ≡ 3 mod 4, and D = −4m otherwise.
//! Such a D is called *fundamental*. Its *size* is |D|.

use crate::integer::{exact_sqrt, prime_offsets, primes_up_to, word};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use num_prime::nt_funcs::{factorize64, is_square_free};

/// A fundamental discriminant D < 0, stored as |D|.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Discriminant(u64);

impl Discriminant {
    /// The discriminant of Q(√−m), for a squarefree m.
    fn of_squarefree(m: u64) -> Self {
        Self(if m % 4 == 3 { m } else { 4 * m })
    }

    /// −3, −4, −7, −8, −11, …
    pub fn all() -> impl Iterator<Item = Self> {
        let is_fundamental = |&size: &u64| match size % 16 {
            4 | 8 => is_square_free(&(size / 4)),
            _ => size % 4 == 3 && is_square_free(&size),
        };
        (3..).filter(is_fundamental).map(Self)
    }

    /// The discriminant of Q(√−n), for 0 < n < 2^62.
    pub fn of_word(n: u64) -> Self {
        let odd_powers = factorize64(n).into_iter().filter(|(_, exponent)| exponent % 2 == 1);
        Self::of_squarefree(odd_powers.map(|(prime, _)| prime).product())
    }

    /// The discriminant of Q(√−n), or `None` if its size is above `limit`.
    ///
    /// n may be far too large to factor. But only its primes with an odd exponent matter, and their product must be
    /// within the limit. So primes are divided out in increasing order, until what is left is a square or the limit
    /// is passed.
    pub fn within(n: &BigUint, limit: u64, watch: &dyn Watch) -> Result<Option<Self>, Cancelled> {
        /// The numbers that are sieved at a time.
        const BLOCK: u64 = 1 << 16;
        let sieving = primes_up_to(2 * (limit + BLOCK).isqrt());
        let is_square = |n: &BigUint| exact_sqrt(&n.clone().into()).is_some();
        let mut rest = n.clone();
        // The product of the primes below `start` that have an odd exponent in n.
        let mut squarefree = 1;
        let mut start = 0;
        while !is_square(&rest) {
            watch.check()?;
            // `rest` is no square, so a prime of at least `start` is still to join `squarefree`.
            if start * squarefree > limit {
                return Ok(None);
            }
            for offset in prime_offsets(&start.into(), BLOCK, &sieving) {
                let prime = start + offset;
                let mut is_odd_power = false;
                while word::reduce(&rest, prime) == 0 {
                    rest /= prime;
                    is_odd_power = !is_odd_power;
                }
                if is_odd_power {
                    squarefree *= prime;
                }
                if squarefree > limit {
                    return Ok(None);
                }
            }
            start += BLOCK;
        }
        let found = Self::of_squarefree(squarefree);
        Ok((found.size() <= limit).then_some(found))
    }

    /// |D|.
    pub fn size(self) -> u64 {
        self.0
    }

    /// D itself, which is negative.
    pub fn value(self) -> i64 {
        -(self.0 as i64)
    }

    /// The squarefree m with Q(√D) = Q(√−m).
    pub(super) fn squarefree(self) -> u64 {
        if self.0 % 2 == 1 { self.0 } else { self.0 / 4 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Unwatched;

    #[test]
    fn the_first_discriminants_are_those_of_the_tables() {
        let first: Vec<u64> = Discriminant::all().take(14).map(Discriminant::size).collect();
        assert_eq!(first, [3, 4, 7, 8, 11, 15, 19, 20, 23, 24, 31, 35, 39, 40]);
    }

    #[test]
    fn a_discriminant_is_found_beside_any_square_just_if_it_is_within_the_limit() {
        let square = ((BigUint::from(1u8) << 89u8) - 1u8).pow(2) * 36u8;
        for (m, size) in [
            (1u64, 4),
            (3, 3),
            (10, 40),
            (999_983, 999_983),
            (3 * 65_537, 196_611),
            (249_989, 999_956),
        ] {
            let within = |limit| Discriminant::within(&(&square * m), limit, &Unwatched).unwrap();
            assert_eq!((within(size), within(size - 1)), (Some(Discriminant(size)), None));
            assert_eq!(Discriminant::of_word(m * 900), Discriminant(size));
        }
    }
}
