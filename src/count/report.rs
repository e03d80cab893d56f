//! What a count is asked, and what it reports.

use crate::integer::{Congruence, word};
use crate::watch::Cancelled;
use num_bigint::{BigInt, BigUint};
use std::time::Duration;

/// How to count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest way for the curve at hand.
    #[default]
    Auto,
    /// Schoof's algorithm of 1985, alone.
    Schoof,
    /// Schoof's algorithm with the improvements of Elkies and Atkin.
    Sea,
    /// Baby steps and giant steps on the curve and its twist.
    Bsgs,
    /// One x after another: the Legendre sum.
    Naive,
    /// The canonical lift, for small characteristic.
    PAdic,
}

/// What decided a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    Schoof,
    Sea,
    Bsgs,
    Naive,
    PAdic,
    /// The j-invariant has complex multiplication by this discriminant.
    Cm(i64),
    Supersingular,
    /// The j-invariant lies in the subfield of this degree over F_p.
    Subfield(usize),
}

impl Route {
    pub fn name(self) -> &'static str {
        match self {
            Self::Schoof => "schoof",
            Self::Sea => "sea",
            Self::Bsgs => "bsgs",
            Self::Naive => "naive",
            Self::PAdic => "p-adic",
            Self::Cm(_) => "cm",
            Self::Supersingular => "supersingular",
            Self::Subfield(_) => "subfield",
        }
    }
}

/// How a residue was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Schoof,
    Elkies,
    Atkin,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Schoof => "schoof",
            Self::Elkies => "elkies",
            Self::Atkin => "atkin",
        }
    }
}

/// What one prime l says about the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Residue {
    pub l: u64,
    /// A power of l.
    pub modulus: u64,
    /// The values that t mod `modulus` can have: one, except for an Atkin prime.
    pub candidates: Vec<u64>,
    pub method: Method,
    /// Of the polynomial worked with.
    pub degree: usize,
    /// The degree of the factor that the work went on with, if a gcd split that polynomial.
    pub split: Option<usize>,
    /// The time spent on this prime.
    pub time: Duration,
}

impl Residue {
    pub(super) fn new(l: u64, candidates: Vec<u64>, method: Method, degree: usize) -> Self {
        Self { l, modulus: l, candidates, method, degree, split: None, time: Duration::ZERO }
    }

    pub(super) fn allows(&self, t: &BigInt) -> bool {
        self.candidates.contains(&word::reduce_signed(t, self.modulus))
    }

    /// t mod `modulus`, if it is known.
    pub fn exact(&self) -> Option<u64> {
        match self.candidates[..] {
            [t] => Some(t),
            _ => None,
        }
    }
}

/// How far a count has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The bits of the Hasse interval that are settled, and how many it has.
    pub settled_bits: f64,
    pub total_bits: f64,
    /// The share of the expected work that is done.
    pub fraction: f64,
}

/// Follows a count, from any of its threads.
pub trait Observer: Sync {
    /// A new residue, or a better one for a prime seen before.
    fn residue(&self, _: &Residue) {}
    fn progress(&self, _: Progress) {}
    /// Asked very often. Once it says yes, it must keep saying so.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// The number of points on a curve.
#[derive(Clone, Debug)]
pub struct Count {
    pub(crate) q: BigUint,
    pub(crate) trace: BigInt,
    pub(crate) base: Trace,
}

impl Count {
    /// The number of points, the one at infinity included.
    pub fn order(&self) -> BigUint {
        order(&self.q, &self.trace).into_parts().1
    }

    /// The trace of Frobenius: q + 1 − order.
    pub fn trace(&self) -> &BigInt {
        &self.trace
    }

    /// The size of the field.
    pub fn q(&self) -> &BigUint {
        &self.q
    }

    /// Over the curve's own field, which `--degree` does not change.
    #[doc(hidden)]
    pub fn base(&self) -> &Trace {
        &self.base
    }
}

/// q + 1 − t.
pub(crate) fn order(q: &BigUint, trace: &BigInt) -> BigInt {
    BigInt::from(q + 1u8) - trace
}

/// A trace, with how it was found.
#[derive(Clone, Debug)]
pub struct Trace {
    pub value: BigInt,
    pub route: Route,
    /// Ordered by l.
    pub residues: Vec<Residue>,
}

impl Trace {
    pub(super) fn new(value: BigInt, route: Route) -> Self {
        Self { value, route, residues: Vec::new() }
    }

    /// The residue and the modulus that the exact rows come to.
    pub fn congruence(&self) -> (BigUint, BigUint) {
        let Congruence { residue, modulus } = chinese_remainder(&self.residues);
        (residue, modulus)
    }
}

/// What the exact residues say together.
pub(super) fn chinese_remainder(residues: &[Residue]) -> Congruence {
    Congruence::of(residues.iter().filter_map(|row| Some((row.exact()?, row.modulus))))
}

/// Why there is no count.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CountError {
    /// The algorithm asked for cannot take this curve.
    #[error("{0}")]
    Unsuitable(String),
    /// The time ran out.
    #[error("out of time")]
    Stopped,
    /// A result contradicted itself, and was withheld.
    #[error("a self-check failed: {0}. Please report this curve as a bug")]
    SelfCheck(&'static str),
}

impl From<Cancelled> for CountError {
    fn from(_: Cancelled) -> Self {
        Self::Stopped
    }
}
