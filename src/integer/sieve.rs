//! The primes of a range, by a segmented sieve.

use super::{is_prime, word};
use num_bigint::BigUint;

/// The k below `width` for which `start` + k is prime. `sieving` has the primes from 2 up to some bound. What
/// they leave is tested, unless they reach the square root.
pub(crate) fn prime_offsets(start: &BigUint, width: u64, sieving: &[u64]) -> Vec<u64> {
    let (mut is_open, low) = (vec![true; width as usize], u64::try_from(start).ok());
    let root = u64::try_from((start + width).sqrt()).unwrap_or(u64::MAX);
    for &l in sieving.iter().take_while(|&&l| l <= root) {
        let first = match low {
            Some(low) if low < l * l => l * l - low,
            Some(low) => (l - low % l) % l,
            None => (l - word::reduce(start, l)) % l,
        };
        let mut at = first as usize;
        while let Some(open) = is_open.get_mut(at) {
            (*open, at) = (false, at + l as usize);
        }
    }
    let is_proved = sieving.last().is_some_and(|&last| last >= root);
    let open = (0..width)
        .zip(is_open)
        .filter(|&(k, is_open)| is_open && low.is_none_or(|low| low.saturating_add(k) > 1));
    open.map(|(k, _)| k).filter(|&k| is_proved || is_prime(&(start + k))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::primes_up_to;

    #[test]
    fn the_sieve_leaves_what_the_primality_test_does() {
        for (start, bound) in [
            (0, 100),
            (1, 3),
            (2, 100),
            (9000, 100),
            (1 << 32, 70_000),
            (u128::from(u64::MAX) - 900, 1000),
            (1 << 70, 50),
        ] {
            let start = BigUint::from(start);
            let expected: Vec<u64> = (0..2000).filter(|&k| is_prime(&(&start + k))).collect();
            assert_eq!(prime_offsets(&start, 2000, &primes_up_to(bound)), expected, "{start}");
        }
    }
}
