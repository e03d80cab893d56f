//! The primes that transforms work modulo, with their roots of unity.
//!
//! They are the primes m ≡ 1 mod 2^26, from 2^49 downwards. So each has roots of unity of every order 2^k up to
//! 2^26, and a transform of each of those lengths.
//!
//! A vector back end `S` divides every product by its radix R (see [`Lanes`]), so a constant factor is stored times
//! R. It is stored *tight*, which is the smallest form of a residue, and as the *bits of a lane*: the word that
//! `s.splat` copies to every lane of a vector. The *twiddles* are the roots of unity in the order in which a
//! transform reads them.

use super::twiddles::{RUN, Twiddles};
use crate::integer::{primes, word};
use crate::parallel::lock;
use crate::simd::{Backend, Buffer, Lanes, MAX_WIDTH, MODULUS_BITS, Moduli, kernel};
use num_bigint::BigUint;
use std::sync::{Arc, Mutex, OnceLock};

/// Every prime is 1 mod 2^`MAX_LOG_LENGTH`, the length of the longest transform.
const MAX_LOG_LENGTH: usize = 26;

/// A prime m, with its constants in the form of one back end.
pub(in crate::ntt) struct Prime {
    backend: Backend,
    /// m.
    pub value: u64,
    /// A root of unity of order 2^`MAX_LOG_LENGTH`.
    root: u64,
    /// m, and the form of 1/m that the back end reduces with, each as the bits of a lane.
    words: Moduli<u64>,
    /// At index k, the twiddles of length 2^k, once a transform has needed them.
    twiddles: [OnceLock<Twiddles>; MAX_LOG_LENGTH + 1],
}

/// Proves m prime by Proth's theorem, which asks for an a with a^((m − 1)/2) ≡ −1 mod m, and returns that a.
/// `None` if m is composite, or no small a serves.
///
/// The theorem holds for m = k · 2^26 + 1 with k < 2^26, and every candidate below 2^49 has that form.
fn proth_witness(m: u64) -> Option<u64> {
    const TRIAL_DIVISORS: usize = 12;
    const BASES: usize = 64;
    // Most candidates have a small factor, which is far cheaper to find than a power.
    if primes().take(TRIAL_DIVISORS).any(|l| m.is_multiple_of(l)) {
        return None;
    }
    // The base 2 is skipped. It is a square modulo every prime m ≡ 1 mod 8, so its power would be 1.
    for a in primes().skip(1).take(BASES) {
        let power = word::pow(a, m / 2, m);
        if power != 1 {
            // Modulo a prime the power is ±1. So −1 proves m prime, and any other value proves it composite.
            return (power == m - 1).then_some(a);
        }
    }
    None
}

impl Prime {
    /// The largest m ≡ 1 mod 2^`MAX_LOG_LENGTH` below `start` that [`proth_witness`] proves prime. `start` must be
    /// 1 mod 2^`MAX_LOG_LENGTH` too, and `S` must be the type of `backend`.
    fn below<S: Lanes>(backend: Backend, start: u64) -> Self {
        let mut m = start;
        let witness = loop {
            m -= 1 << MAX_LOG_LENGTH;
            if let Some(witness) = proth_witness(m) {
                break witness;
            }
        };
        Self {
            backend,
            value: m,
            // The witness is not a square, so its order has all the factors 2 of m − 1. Its power
            // (m − 1)/2^26 therefore has the order 2^26 exactly.
            root: word::pow(witness, m >> MAX_LOG_LENGTH, m),
            words: Moduli { value: S::word(m as i64), reciprocal: S::reciprocal(m) },
            twiddles: Default::default(),
        }
    }

    /// The first `count` primes, the largest first. They are found once for each back end, and the whole process
    /// shares them.
    pub fn first<S: Lanes>(backend: Backend, count: usize) -> Vec<Arc<Self>> {
        static KNOWN: Mutex<Vec<Arc<Prime>>> = Mutex::new(Vec::new());
        let mut known = lock(&KNOWN);
        let of_backend = known.iter().filter(|prime| prime.backend.name() == backend.name());
        let mut primes: Vec<Arc<Self>> = of_backend.take(count).cloned().collect();
        while primes.len() < count {
            let start = primes.last().map_or((1 << MODULUS_BITS) + 1, |last| last.value);
            let next = Arc::new(Self::below::<S>(backend, start));
            known.push(next.clone());
            primes.push(next);
        }
        primes
    }

    /// The first `count` primes that are prime to n, which means that they do not divide it.
    pub fn first_prime_to<S: Lanes>(backend: Backend, count: usize, n: &BigUint) -> Vec<Arc<Self>> {
        let mut tried = count;
        loop {
            let mut primes = Self::first::<S>(backend, tried);
            primes.retain(|prime| word::reduce(n, prime.value) != 0);
            if primes.len() == count {
                return primes;
            }
            tried += count - primes.len();
        }
    }

    /// A private copy of the prime, with no twiddles yet. Those that it computes are freed when it is dropped, whereas
    /// the shared primes of [`Self::first`] keep theirs until the process ends.
    pub fn without_twiddles(&self) -> Self {
        Self { twiddles: Default::default(), ..*self }
    }

    /// m and its reciprocal, each as the bits of a lane.
    pub fn words(&self) -> Moduli<u64> {
        self.words
    }

    /// m and its reciprocal in every lane, as `s.mul` and the other operations mod m take them.
    #[inline(always)]
    pub fn moduli<S: Lanes>(&self, s: S) -> Moduli<S::Vector> {
        self.words.in_lanes(s)
    }

    /// value · R mod m.
    pub fn times_radix<S: Lanes>(&self, value: u64) -> u64 {
        ((u128::from(value) << S::RADIX_BITS) % u128::from(self.value)) as u64
    }

    /// The bits of the lane that multiplies by `value` < m. It holds value · R, in tight form.
    pub fn constant<S: Lanes>(&self, value: u64) -> u64 {
        S::tight_word(self.times_radix::<S>(value), self.value)
    }

    /// The twiddles for transforms of length n, a power of two from 64 to 2^26. They are computed on first use.
    #[inline]
    pub fn twiddles<S: Lanes>(&self, s: S, n: usize) -> &Twiddles {
        self.twiddles[n.ilog2() as usize].get_or_init(|| {
            // n divides m − 1, and n · (m − 1)/n ≡ −1 mod m. So 1/n is −(m − 1)/n.
            let inverse_of_n = self.value - (self.value - 1) / n as u64;
            let scale = self.constant::<S>(inverse_of_n);
            Twiddles::new(&self.roots_of_unity(s, n).view()[..n], S::WIDTH, scale)
        })
    }

    /// 1, ω, ω², …, ω^(n−1) for an ω of order n, each in the form of [`Self::constant`].
    fn roots_of_unity<S: Lanes>(&self, s: S, n: usize) -> Buffer {
        debug_assert!(n >= RUN * MAX_WIDTH);
        let omega = word::pow(self.root, (1 << MAX_LOG_LENGTH) / n as u64, self.value);
        let power = |k: usize| self.constant::<S>(word::pow(omega, k as u64, self.value));
        // The first powers are computed one by one, until they fill the widest vector.
        let mut powers = Buffer::from_fn(n, |k| if k < MAX_WIDTH { power(k) } else { 0 });
        // Each round doubles the number of known powers, by multiplying them all by ω^known.
        for level in MAX_WIDTH.ilog2()..n.ilog2() {
            let known = 1 << level;
            let (old, new) = powers.view_mut::<S::Vector>().split_at_mut(known / S::WIDTH);
            let factor = power(known);
            s.enter(
                kernel::RootsOfUnity,
                #[inline(always)]
                || {
                    let m = self.moduli(s);
                    for (new, &old) in new.iter_mut().zip(&*old) {
                        *new = s.tighten(s.mul(old, s.splat(factor), m), m);
                    }
                },
            );
        }
        powers
    }
}
