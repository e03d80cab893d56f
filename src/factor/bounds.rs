//! The bounds of the elliptic curve method of factoring, and the primes within them.
//!
//! The method multiplies a point on a curve in two stages. The *first stage* multiplies it by every prime power up
//! to the *first bound*. The *second stage* then tries each single prime from there up to a second, larger bound.
//! Larger bounds find larger factors but take longer, so they are raised in *levels* as curves fail.
//!
//! The second stage writes each prime as gW ± b. W is the *wheel*, a product of the smallest primes. g is called a
//! *giant* step and b a *baby* step, with b < W/2 and prime to W. For W = 210, the primes 419 and 421 are 2W ± 1,
//! and one test of the pair (2, 1) covers both.

use crate::integer::{prime_offsets, primes_up_to};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use num_integer::Integer;
use std::sync::OnceLock;

/// For each level, the first bound and the number of curves to try with it. The levels suit factors of about 28,
/// 40, 50, 60, 68, 76, 83, 92, 100 and 116 bits. The last is kept for as long as there is time.
const LEVELS: [(u64, u64); 10] = [
    (220, 8),
    (700, 16),
    (2000, 32),
    (5000, 48),
    (12_000, 80),
    (25_000, 112),
    (50_000, 160),
    (110_000, 240),
    (250_000, 500),
    (1_000_000, u64::MAX),
];

/// The second bound is this many times the first. The second stage then takes about half as long as the first.
const SECOND_STAGE: u64 = 100;

/// What both stages need for one level.
pub(super) struct Bounds {
    /// The product of the prime powers up to the first bound.
    pub multiplier: BigUint,
    /// W.
    pub wheel: u64,
    /// The baby steps b, in increasing order.
    pub babies: Vec<u64>,
    /// For g = 1, 2, 3, …, the indices in `babies` of those b for which gW − b or gW + b is a prime of the second
    /// stage.
    pub pairs: Vec<Vec<u8>>,
}

impl Bounds {
    /// The bounds for the next curves, when `curves` have been tried. Each level is built once.
    pub fn after(curves: u64, watch: &dyn Watch) -> Result<&'static Self, Cancelled> {
        static BUILT: [OnceLock<Bounds>; LEVELS.len()] = [const { OnceLock::new() }; LEVELS.len()];
        let is_reached =
            |level: &usize| LEVELS[..*level].iter().map(|&(_, count)| count).sum::<u64>() <= curves;
        let level = (0..LEVELS.len()).rfind(is_reached).unwrap_or(0);
        if let Some(bounds) = BUILT[level].get() {
            return Ok(bounds);
        }
        let bounds = Self::new(LEVELS[level].0, watch)?;
        Ok(BUILT[level].get_or_init(|| bounds))
    }

    fn new(first: u64, watch: &dyn Watch) -> Result<Self, Cancelled> {
        /// The giant steps that are sieved at once.
        const AT_ONCE: u64 = 128;
        // 2 · 3 · 5 · 7, or that times 11.
        let wheel = if first < 5000 { 210 } else { 2310 };
        let primes = primes_up_to(first);
        let babies: Vec<u64> = (1..wheel / 2).filter(|b: &u64| b.gcd(&wheel) == 1).collect();
        let giants = SECOND_STAGE * first / wheel;
        let mut pairs = Vec::new();
        for g in (1..=giants).step_by(AT_ONCE as usize) {
            watch.check()?;
            let count = AT_ONCE.min(giants + 1 - g);
            let start = g * wheel - wheel / 2;
            let mut is_prime = vec![false; (count * wheel) as usize];
            for k in prime_offsets(&start.into(), count * wheel, &primes) {
                // The primes up to the first bound belong to the first stage.
                is_prime[k as usize] = start + k > first;
            }
            // Each chunk has one multiple gW at its middle.
            for around in is_prime.chunks(wheel as usize) {
                let gives_prime =
                    |b: u64| around[(wheel / 2 - b) as usize] || around[(wheel / 2 + b) as usize];
                let wanted = (0..=u8::MAX).zip(&babies).filter(|&(_, &b)| gives_prime(b));
                pairs.push(wanted.map(|(index, _)| index).collect());
            }
        }
        Ok(Self { multiplier: product(&primes, first), wheel, babies, pairs })
    }
}

/// The product, over these primes, of the largest power of each that is at most `bound`. `primes` must not be
/// empty.
fn product(primes: &[u64], bound: u64) -> BigUint {
    match primes {
        [l] => l.pow(bound.ilog(*l)).into(),
        _ => {
            let (low, high) = primes.split_at(primes.len() / 2);
            product(low, bound) * product(high, bound)
        }
    }
}
