//! Long sums of products: the inner loop of the schoolbook method and of matrix products.

use crate::simd::{Lanes, Moduli};

/// The most [`Lanes::CHAINS`] that a back end has.
const MAX_CHAINS: usize = 4;

/// A sum that takes its terms a tile at a time. A tile has as many terms as a vector has lanes.
pub(in crate::ntt) struct Dot<S: Lanes> {
    s: S,
    m: Moduli<S::Vector>,
    chains: [S::Sum; MAX_CHAINS],
    /// The terms for which the chains still have room, and the sum of those before them.
    room: usize,
    earlier: Option<S::Vector>,
}

impl<S: Lanes> Dot<S> {
    #[inline(always)]
    pub fn new(s: S, m: Moduli<S::Vector>) -> Self {
        let (chains, room) = ([s.empty_sum(); MAX_CHAINS], S::SUM_TERMS);
        Self { s, m, chains, room, earlier: None }
    }

    /// Adds the products of the pairs `term(0)`, `term(1)`, … The closure must be `#[inline(always)]`.
    #[inline(always)]
    pub fn add_tile(&mut self, term: impl Fn(usize) -> (S::Vector, S::Vector)) {
        self.add(S::WIDTH, term);
    }

    /// The same for one term in each chain.
    #[inline(always)]
    pub fn add_chains(&mut self, term: impl Fn(usize) -> (S::Vector, S::Vector)) {
        self.add(S::CHAINS, term);
    }

    #[inline(always)]
    pub fn add_term(&mut self, a: S::Vector, b: S::Vector) {
        self.add(
            1,
            #[inline(always)]
            |_| (a, b),
        );
    }

    #[inline(always)]
    fn add(&mut self, terms: usize, term: impl Fn(usize) -> (S::Vector, S::Vector)) {
        let (s, m) = (self.s, self.m);
        if self.room < terms {
            *self = Self { earlier: Some(self.total()), ..Self::new(s, m) };
        }
        self.room -= terms;
        for t in 0..terms {
            let (a, b) = term(t);
            self.chains[t % S::CHAINS] = s.mul_add(self.chains[t % S::CHAINS], a, b);
        }
    }

    /// The sum over R, reduced.
    #[inline(always)]
    pub fn total(&self) -> S::Vector {
        let (s, mut sum) = (self.s, self.chains[0]);
        for &chain in &self.chains[1..S::CHAINS] {
            sum = s.join(sum, chain);
        }
        let sum = s.fold(sum, self.m);
        match self.earlier {
            Some(earlier) => s.shrink(s.add(earlier, sum), self.m),
            None => sum,
        }
    }
}
