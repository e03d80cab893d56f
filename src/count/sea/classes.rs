//! The values of t mod l for which t² − 4q is no square, and what can be said of them before any is known.
//!
//! Frobenius then moves the l + 1 subgroups of order l in cycles of one length r, the order of the ratio of its
//! eigenvalues in F_l². That is the first index at which the Lucas sequence u_k = (α^k − β^k)/(α − β) vanishes.

use crate::integer::word;

/// Which of Jacobi's relations holds if r is as large as it can be. See [`super::relations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    /// r = l + 1.
    OneCycle,
    /// r = (l + 1)/2, and l ≡ 1 mod 4.
    TwoCycles,
    /// r = (l + 1)/2, and l ≡ 7 mod 12.
    TwoCyclesWithCubes,
}

#[derive(Clone, Copy)]
pub(super) struct Classes {
    pub l: u64,
    /// q mod l.
    q: u64,
    /// The number of cycles is then even, and otherwise odd.
    pub q_is_square: bool,
}

impl Classes {
    pub fn new(l: u64, q: u64) -> Self {
        Self { l, q, q_is_square: word::legendre(q, l) == 1 }
    }

    /// The values that r can have, the largest first.
    pub fn orders(self) -> impl Iterator<Item = u64> {
        let cycles = (1 + u64::from(self.q_is_square)..=self.l.div_ceil(2)).step_by(2);
        cycles
            .filter(move |cycles| (self.l + 1).is_multiple_of(*cycles))
            .map(move |cycles| (self.l + 1) / cycles)
    }

    pub fn largest_order(self) -> u64 {
        (self.l + 1) >> u8::from(self.q_is_square)
    }

    /// The second largest r. An order above it can only be the largest.
    pub fn limit(self) -> u64 {
        self.orders().nth(1).unwrap_or(0)
    }

    pub fn relation(self) -> Option<Relation> {
        match (self.q_is_square, self.l % 12) {
            (false, _) => Some(Relation::OneCycle),
            (true, 1 | 5) => Some(Relation::TwoCycles),
            (true, 7) => Some(Relation::TwoCyclesWithCubes),
            _ => None,
        }
    }

    /// The number of values of t in all the classes.
    pub fn size(self) -> usize {
        (self.l as usize).div_ceil(2) - usize::from(self.q_is_square)
    }

    /// For each r, the number of values of t that have it, and how many of them a count is left with.
    pub fn outcomes(self) -> impl Iterator<Item = (usize, usize)> {
        self.orders().map(move |r| {
            let size = word::totient(r) as usize;
            // If −1 is a square, t and −t have the same symbols.
            let by_relation = if self.l % 4 == 1 { 2 } else { 1 };
            (
                size,
                if r == self.largest_order() && self.relation().is_some() {
                    by_relation
                } else {
                    size
                },
            )
        })
    }

    /// u₁, u₂, … for this t, up to the first that is zero.
    pub fn lucas(self, t: u64) -> impl Iterator<Item = u64> {
        let [l, t, minus_q] = [self.l, t, self.l - self.q].map(|n| n as u32);
        let pairs = std::iter::successors(Some((0, 1)), move |&(before, u)| {
            Some((u, (t * u + minus_q * before) % l))
        });
        pairs.map(|(_, u)| u.into()).take_while(|&u| u != 0)
    }

    /// Whether each residue mod l is a square.
    pub fn squares(self) -> Vec<bool> {
        let mut is_square = vec![false; self.l as usize];
        (0..=self.l / 2).for_each(|x| is_square[(x * x % self.l) as usize] = true);
        is_square
    }

    /// Those with this r, or all of them, in order.
    pub fn traces(self, order: Option<u64>) -> Vec<u64> {
        let (l, is_square) = (self.l, self.squares());
        let fits = |&t: &u64| {
            !is_square[((t * t + 4 * (l - self.q)) % l) as usize]
                && order.is_none_or(|r| self.lucas(t).count() as u64 + 1 == r)
        };
        let mut traces: Vec<u64> = (0..=l / 2).filter(fits).collect();
        let opposites: Vec<u64> = traces.iter().rev().filter(|&&t| t > 0).map(|t| l - t).collect();
        traces.extend(opposites);
        traces
    }
}
