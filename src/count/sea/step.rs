//! The steps that a count is made of, and which step can follow which.
//!
//! Each step works on one prime l. It gives a row: a [`Residue`], which lists the values that the
//! trace t can still have modulo l or a power of l. A later step on the same prime may improve the
//! row. [`super::planner`] chooses the steps, and [`super::worker`] carries them out.

use super::classes::Classes;
use crate::count::Residue;
use crate::field::Size;
use crate::integer::word;

/// One piece of work on the prime l that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Build the modular equation of l. If it has a root in the field, l is an Elkies prime and
    /// t mod l follows. If it has none, l is an Atkin prime and about half of the values are left.
    Equation(u64),
    /// Narrow down the values that an Atkin prime has left.
    Atkin(u64),
    /// Go from t mod `modulus` to t mod `modulus` · l.
    Lift { l: u64, modulus: u64 },
    /// Find t mod l by Schoof's algorithm, which needs no modular equation but is slow.
    Schoof(u64),
}

/// What a step has found.
#[derive(Default)]
pub(super) struct Outcome {
    /// The new row for the step's prime, unless the step has learnt nothing.
    pub residue: Option<Residue>,
    /// The steps on the same prime that can come next.
    pub follow_ups: Vec<Step>,
}

impl Step {
    pub fn prime(self) -> u64 {
        match self {
            Self::Equation(l) | Self::Atkin(l) | Self::Lift { l, .. } | Self::Schoof(l) => l,
        }
    }

    /// The first step for l. The modular equation needs l ≥ 5 and p > l + 1.
    pub fn first(size: &Size, l: u64) -> Self {
        if l >= 5 && size.small_p() > l + 1 { Self::Equation(l) } else { Self::Schoof(l) }
    }
}

/// The steps that could improve a row.
pub(super) fn follow_ups(size: &Size, row: &Residue) -> Vec<Step> {
    let l = row.l;
    let q = word::reduce(&size.q, l);
    let Some(t) = row.exact() else {
        // The row has several candidates. If it still has all that an Atkin prime starts with, the Atkin step has
        // not narrowed them down yet.
        let has_all_candidates =
            can_find_isogenies(size, l) && Classes::new(l, q).size() == row.candidates.len();
        return if has_all_candidates {
            vec![Step::Atkin(l), Step::Schoof(l)]
        } else {
            vec![Step::Schoof(l)]
        };
    };
    let can_lift = if l == 2 {
        // For an odd q, an even t means a point of order 2, and that point gives t mod 4.
        size.p.bit(0) && row.modulus == 2 && t == 0
    } else {
        // Frobenius must have two different eigenvalues mod l: t² − 4q must be a nonzero square.
        can_find_isogenies(size, l) && word::legendre(t * t + 4 * (l - q), l) == 1
    };
    if can_lift { vec![Step::Lift { l, modulus: row.modulus }] } else { Vec::new() }
}

/// Whether the subgroups of order l are the roots of an equation that we can build. For l ≤ 3 the
/// division polynomial stands in for the modular equation.
fn can_find_isogenies(size: &Size, l: u64) -> bool {
    let p = size.small_p();
    l != p && (Step::first(size, l) == Step::Equation(l) || (l <= 3 && p > 3))
}
