//! Long sums of products Σ ab mod m: the inner loop of the schoolbook method and of matrix products.
//!
//! Products are added up exactly, and reduced only at the end. One exact sum holds [`Lanes::SUM_TERMS`] products,
//! so a longer sum is reduced whenever that many have come together. As with every product on [`Lanes`], the
//! result comes out divided by the back end's radix R.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. Each lane has a sum of
//! its own. A *reduced* value is congruent to the sum mod m, and small enough to be a factor again.
//!
//! An exact sum has the type `S::Sum`. `s.mul_add` adds a product to one, `s.join` adds two of them, and `s.fold` turns
//! one into the reduced vector sum/R. `s.shrink` reduces a sum of up to four reduced vectors.

use crate::simd::{Lanes, Moduli};

/// The most [`Lanes::CHAINS`] that a back end has.
const MAX_CHAINS: usize = 4;

/// A dot product that is being added up, one in each lane.
pub(in crate::ntt) struct Dot<S: Lanes> {
    /// The vector back end.
    s: S,
    m: Moduli<S::Vector>,
    /// Exact partial sums. They take the products in turn, so that no product waits for the one before it. Only the
    /// first `S::CHAINS` of them are used.
    chains: [S::Sum; MAX_CHAINS],
    /// How many more products all the chains together can take. They share one limit, because they are joined into
    /// one exact sum in the end.
    room: usize,
    /// The reduced sum of the products that came before those in the chains, if the chains have ever been full.
    earlier: Option<S::Vector>,
}

impl<S: Lanes> Dot<S> {
    /// The empty sum.
    #[inline(always)]
    pub fn new(s: S, m: Moduli<S::Vector>) -> Self {
        Self { s, m, chains: [s.empty_sum(); MAX_CHAINS], room: S::SUM_TERMS, earlier: None }
    }

    /// [`Self::add`] for a *tile*, which is as many products as a vector has lanes.
    #[inline(always)]
    pub fn add_tile(&mut self, factors: impl Fn(usize) -> (S::Vector, S::Vector)) {
        self.add(S::WIDTH, factors);
    }

    /// Adds the products of the pairs `factors(0)` … `factors(count − 1)`. Each factor must be reduced.
    ///
    /// The closure must be `#[inline(always)]`, since only inlined code gets the vector instructions. `count` is at
    /// most [`Lanes::SUM_TERMS`], and should be a constant, so that the loop unrolls.
    #[inline(always)]
    pub fn add(&mut self, count: usize, factors: impl Fn(usize) -> (S::Vector, S::Vector)) {
        let Self { s, m, .. } = *self;
        if self.room < count {
            // The chains are full. Their sum is reduced and set aside, and they start again from zero.
            *self = Self { earlier: Some(self.total()), ..Self::new(s, m) };
        }
        self.room -= count;
        for t in 0..count {
            let (a, b) = factors(t);
            let chain = t % S::CHAINS;
            self.chains[chain] = s.mul_add(self.chains[chain], a, b);
        }
    }

    /// The exact sum of all the chains.
    #[inline(always)]
    fn joined(&self) -> S::Sum {
        let mut sum = self.chains[0];
        for &chain in &self.chains[1..S::CHAINS] {
            sum = self.s.join(sum, chain);
        }
        sum
    }

    /// The sum of all the products so far, divided by R and reduced.
    #[inline(always)]
    pub fn total(&self) -> S::Vector {
        let Self { s, m, .. } = *self;
        let recent = s.fold(self.joined(), m);
        match self.earlier {
            Some(earlier) => s.shrink(s.add(earlier, recent), m),
            None => recent,
        }
    }

    /// (2 · sum + ab)/R, reduced, where the sum is that of all the products so far. A coefficient of a square has this
    /// form: that of x⁴ in (Σ cᵢxⁱ)² is 2(c₀c₄ + c₁c₃) + c₂c₂.
    #[inline(always)]
    pub fn twice_plus(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        let Self { s, m, .. } = *self;
        // Doubling the sum doubles its number of products, and ab is one more. So the result fits one exact sum only
        // if more than half of the room is left. Otherwise the parts are reduced first, and then added.
        let fits_one_exact_sum = self.earlier.is_none() && 2 * self.room > S::SUM_TERMS;
        if fits_one_exact_sum {
            let sum = self.joined();
            return s.fold(s.mul_add(s.join(sum, sum), a, b), m);
        }
        let total = self.total();
        s.shrink(s.add(s.add(total, total), s.mul(a, b, m)), m)
    }
}
