//! The surroundings of a count, and the curve that it works on.

use super::{Cache, Observer, Progress};
use crate::curve::{Curve, Weierstrass};
use crate::field::Field;
use crate::integer::log2;
use crate::watch::{Cancelled, Watch};
use fastrand::Rng;
use num_bigint::{BigInt, BigUint};

/// What all the algorithms need besides the curve.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub threads: usize,
    pub observer: &'a dyn Observer,
    pub cache: &'a Cache,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The order, as soon as possible.
    Order,
    /// A table of residues too, where the field is small enough for Schoof's algorithm to be quick.
    Explanation,
    /// The observer will probably stop the count for a small factor, so new primes come first.
    Screening,
}

impl Watch for Job<'_> {
    fn check(&self) -> Result<(), Cancelled> {
        if self.observer.should_stop() { Err(Cancelled) } else { Ok(()) }
    }
}

/// A simplified curve over a field of known type.
pub(crate) struct Task<'a, F: Field> {
    pub f: &'a F,
    pub curve: Weierstrass<F::Elem>,
    pub job: &'a Job<'a>,
    pub seed: u64,
}

impl<'a, F: Field> Task<'a, F> {
    pub fn new(f: &'a F, curve: &Weierstrass<F::Elem>, job: &'a Job<'a>, seed: u64) -> Self {
        Self { f, curve: curve.simplified(f), job, seed }
    }

    /// For a curve over its own field `f`.
    pub fn of(f: &'a F, curve: &Curve, job: &'a Job<'a>) -> Self {
        Self::new(f, &curve.weierstrass(f), job, curve.seed())
    }

    pub fn q(&self) -> &'a BigUint {
        &self.f.size().q
    }

    /// A different stream of random numbers for each label.
    pub fn rng(&self, label: u64) -> Rng {
        Rng::with_seed(self.seed ^ Rng::with_seed(label).u64(..))
    }

    pub fn report(&self, settled_bits: f64, fraction: f64) {
        let total_bits = hasse_bits(self.q());
        let settled_bits = settled_bits.clamp(0.0, total_bits);
        self.job.observer.progress(Progress { settled_bits, total_bits, fraction });
    }
}

/// ⌊2√q⌋, the largest that |t| can be by Hasse's theorem.
pub(crate) fn hasse_bound(q: &BigUint) -> BigInt {
    (q << 2u8).sqrt().into()
}

/// log₂ 4√q.
pub(crate) fn hasse_bits(q: &BigUint) -> f64 {
    log2(q) / 2.0 + 2.0
}

/// The trace over the extension of degree n: αⁿ + βⁿ for the roots α, β of X² − tX + q.
pub(crate) fn extension_trace(t: &BigInt, q: &BigUint, n: u32) -> BigInt {
    if n == 1 {
        return t.clone();
    }
    // The ladder holds the traces for k and k + 1, and q^k.
    let q = BigInt::from(q.clone());
    let (mut low, mut high, mut norm) = (BigInt::from(2), t.clone(), BigInt::from(1));
    for bit in (0..u32::BITS - n.leading_zeros()).rev() {
        let middle = &low * &high - t * &norm;
        (low, high, norm) = if n >> bit & 1 == 1 {
            let next_norm = &norm * &q;
            (middle, &high * &high - (&next_norm << 1), norm * next_norm)
        } else {
            (&low * &low - (&norm << 1), middle, &norm * &norm)
        };
    }
    low
}
