//! The sets of numbers from which a search for the trace t builds its candidates.
//!
//! Each candidate is a fixed centre plus a multiple of an *offset*, and an offset is a sum of one member of each set.
//! A member is a small *digit* times the set's *stride*. Every set is symmetric about zero. There are two kinds:
//!
//! - For an *Atkin prime* l, which leaves several values for t mod l, a set with one digit for each of those values.
//! - A piece of an arithmetic progression. Together the pieces reach across all the traces that Hasse's bound allows.
//!
//! `layout.rs` explains how the sets fit together.

use crate::count::Residue;
use crate::integer::word;
use num_bigint::BigUint;

/// The set of the numbers digit · `stride`.
pub(super) struct Digits {
    pub stride: i128,
    digits: Vec<i64>,
    /// For an Atkin prime l, this is l, since its digits matter only mod l.
    period: Option<i64>,
    /// A bound on the absolute value of every digit that [`Self::after`] gives.
    pub reach: usize,
    /// 2 for a progression whose digits are all odd, and otherwise 1.
    pub spacing: usize,
}

impl Digits {
    /// `len` terms that are 2 · `step` apart.
    ///
    /// Three terms are −2 · step, 0, 2 · step. Four terms are −3 · step, −step, step, 3 · step.
    pub fn progression(step: i128, len: u64) -> Self {
        let last = len as i64 - 1;
        if len % 2 == 1 {
            // Every term is an even multiple of `step`, so the factor 2 goes into the stride.
            let reach = last / 2;
            let digits = (-reach..=reach).collect();
            Self { stride: 2 * step, digits, period: None, reach: reach as usize, spacing: 1 }
        } else {
            let digits = (0..=last).map(|k| 2 * k - last).collect();
            Self { stride: step, digits, period: None, reach: last as usize, spacing: 2 }
        }
    }

    /// One digit for each value that the trace t can have modulo the row's prime l.
    ///
    /// `unit` is the modulus M to which t is known exactly, and m is the product of the Atkin primes in use. A digit d
    /// adds d · M · m/l to t. That changes t mod l, and leaves it alone modulo M and the other Atkin primes.
    pub fn atkin(row: &Residue, unit: &BigUint, m: i128) -> Self {
        let l = row.l;
        let cofactor = m / i128::from(l);
        let cofactor_mod_l = (cofactor % i128::from(l)) as u64;
        let inverse = word::inverse(word::reduce(unit, l) * cofactor_mod_l, l);
        // d ≡ t/(M · m/l) mod l, taken between −l/2 and l/2.
        let digit_of = |t: &u64| ((t * inverse + l / 2) % l) as i64 - (l / 2) as i64;
        let digits = row.candidates.iter().map(digit_of).collect();
        Self { stride: 2 * cofactor, digits, period: Some(l as i64), reach: l as usize, spacing: 1 }
    }

    pub fn len(&self) -> usize {
        self.digits.len()
    }

    /// The digits to use after the earlier sets of a list have summed to `offset`.
    ///
    /// An Atkin digit is moved by l if that is needed to keep the new sum within ±m, where 2m = l · `stride`.
    pub fn after(&self, offset: i128) -> impl Iterator<Item = i64> + '_ {
        self.digits.iter().map(move |&digit| {
            let Some(l) = self.period else { return digit };
            let sum = offset + i128::from(digit) * self.stride;
            let is_beyond_m = 2 * sum.abs() > i128::from(l) * self.stride;
            if is_beyond_m { digit - l * digit.signum() } else { digit }
        })
    }
}
