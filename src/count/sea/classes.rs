//! The values that the trace t can have modulo an Atkin prime l, sorted into classes.
//!
//! l is an *Atkin prime* for a curve over F_q if t² − 4q is no square mod l. Then the eigenvalues α and β of
//! Frobenius lie in F_l². Frobenius moves the l + 1 subgroups of order l in cycles of one length r, which is the
//! order of α/β. That is also the first k > 0 at which the Lucas number u_k = (α^k − β^k)/(α − β) vanishes.
//! A class is the set of the t that have one r, and it has φ(r) members.
//!
//! For l = 5 and q ≡ 2, the values are t = 0 with r = 2, and t = ±1 with r = 6.
//!
//! The *Atkin step* finds r, and so the class. In the class of the largest r, a *relation* can then single out t or ±t.
//! The classes depend on l and q mod l alone, so the step's gain can be estimated before any work on the curve.

use crate::integer::word;

/// Which of Jacobi's relations tests t, if r is as large as it can be. See [`super::relations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    /// r = l + 1.
    OneCycle,
    /// r = (l + 1)/2, and l ≡ 1 mod 4.
    TwoCycles,
    /// r = (l + 1)/2, and l ≡ 7 mod 12.
    TwoCyclesWithCubes,
}

/// The classes for one prime l and one field.
#[derive(Clone, Copy)]
pub(super) struct Classes {
    pub l: u64,
    /// q mod l.
    q: u64,
    /// The number of cycles is even if q is a square mod l, and odd if it is not.
    pub q_is_square: bool,
}

/// What the Atkin step achieves if t lies in one class.
pub(super) struct Prospect {
    /// The number of values of t in the class.
    pub members: usize,
    /// The number of candidates that the step leaves.
    pub left: usize,
}

impl Classes {
    /// `q` must be reduced mod l.
    pub fn new(l: u64, q: u64) -> Self {
        Self { l, q, q_is_square: word::legendre(q, l) == 1 }
    }

    /// The values that r can have, the largest first.
    pub fn orders(self) -> impl Iterator<Item = u64> {
        let subgroups = self.l + 1;
        let fewest_cycles = if self.q_is_square { 2 } else { 1 };
        (fewest_cycles..=subgroups / 2)
            .step_by(2)
            .filter(move |&cycles| subgroups.is_multiple_of(cycles))
            .map(move |cycles| subgroups / cycles)
    }

    pub fn largest_order(self) -> u64 {
        let subgroups = self.l + 1;
        if self.q_is_square { subgroups / 2 } else { subgroups }
    }

    /// The second of [`Self::orders`], or 0 if there is only one.
    pub fn second_largest_order(self) -> u64 {
        self.orders().nth(1).unwrap_or(0)
    }

    /// The relation for the class of the largest r, if one is known.
    pub fn relation(self) -> Option<Relation> {
        match (self.q_is_square, self.l % 12) {
            (false, _) => Some(Relation::OneCycle),
            (true, 1 | 5) => Some(Relation::TwoCycles),
            (true, 7) => Some(Relation::TwoCyclesWithCubes),
            _ => None,
        }
    }

    /// The number of values of t in all the classes: (l − 1)/2 if q is a square, or else (l + 1)/2.
    pub fn size(self) -> usize {
        (self.l as usize).div_ceil(2) - usize::from(self.q_is_square)
    }

    /// The prospect of each class.
    pub fn prospects(self) -> impl Iterator<Item = Prospect> {
        // A relation sees only the Legendre symbols of the u_k. If −1 is a square mod l, those are
        // the same for t and for −t.
        let left_by_relation = if self.l % 4 == 1 { 2 } else { 1 };
        self.orders().map(move |r| {
            let members = word::totient(r) as usize;
            let has_relation = r == self.largest_order() && self.relation().is_some();
            Prospect { members, left: if has_relation { left_by_relation } else { members } }
        })
    }

    /// The Lucas numbers u₁ … u_(r−1) mod l, from u₀ = 0, u₁ = 1 and u_(k+1) = t u_k − q u_(k−1).
    pub fn lucas(self, t: u64) -> impl Iterator<Item = u64> {
        let l = self.l as u32;
        let t = t as u32;
        let minus_q = (self.l - self.q) as u32;
        let neighbours = std::iter::successors(Some((0, 1)), move |&(before, u)| {
            Some((u, (t * u + minus_q * before) % l))
        });
        neighbours.map(|(_, u)| u.into()).take_while(|&u| u != 0)
    }

    /// For each residue mod l, whether it is a square. Zero counts as one.
    pub fn squares(self) -> Vec<bool> {
        let mut is_square = vec![false; self.l as usize];
        for x in 0..=self.l / 2 {
            is_square[(x * x % self.l) as usize] = true;
        }
        is_square
    }

    /// The values of t whose r is `order`, the smallest first. With `None`, the values of all the classes.
    pub fn traces(self, order: Option<u64>) -> Vec<u64> {
        let l = self.l;
        let is_square = self.squares();
        let belongs = |&t: &u64| {
            let discriminant = (t * t + 4 * (l - self.q)) % l;
            !is_square[discriminant as usize]
                && order.is_none_or(|r| self.lucas(t).count() as u64 + 1 == r)
        };
        // t and −t lie in the same class, so only the lower half is tested.
        let mut traces: Vec<u64> = (0..=l / 2).filter(belongs).collect();
        let opposites: Vec<u64> = traces.iter().rev().filter(|&&t| t > 0).map(|t| l - t).collect();
        traces.extend(opposites);
        traces
    }
}
