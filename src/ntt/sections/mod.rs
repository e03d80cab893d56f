//! Every l-th coefficient of many powers of a series, modulo one word prime.
//!
//! Write each power as a *giant* power times a *baby* power. The B babies have the exponents 1 … B, and the exponents
//! of the giants are B apart. With as many giants as babies, 2B long products ([`powers`]) serve B² powers.
//!
//! A *section* of a series is its terms whose exponents lie in one class mod l. For l = 2, the even section of a
//! product is even · even + odd · odd. In general one section of a product is a sum of l products of sections of
//! the factors, and those are short. The sum is taken on their transforms ([`cut`]), so it needs only 2Bl short
//! transforms for the factors, and one for each power.
//!
//! `on_lanes!` and `with_lanes!` run their body with `s` bound to the vector back end, which provides the SIMD code.

mod cut;
mod powers;

pub(crate) use cut::{CLASSES_AT_ONCE, Cut};

use super::transform::plan::{Operands, Rates};
use super::transform::primes::Prime;
use crate::simd::{Backend, Lanes, MAX_WIDTH, kernel, on_lanes, with_lanes};
use crate::watch::{Cancelled, Watch};
use cut::SectionProducts;
use powers::{LongProducts, Steps};
use std::sync::Arc;

/// The largest few primes below 2^49 that transforms can work modulo, the largest first.
pub(crate) struct WordPrimes(Vec<Arc<Prime>>);

impl WordPrimes {
    pub fn new(backend: Backend, count: usize) -> Self {
        // This function only turns the value `s` into the type parameter `S`.
        fn first<S: Lanes>(_: S, backend: Backend, count: usize) -> Vec<Arc<Prime>> {
            Prime::first::<S>(backend, count)
        }
        Self(with_lanes!(backend, s => first(s, backend, count)))
    }

    pub fn values(&self) -> Vec<u64> {
        self.0.iter().map(|prime| prime.value).collect()
    }
}

/// A series, and the terms that are wanted of its powers.
pub(crate) struct Sections<'a> {
    pub backend: Backend,
    /// The coefficients of the series, as far as any term is wanted.
    pub series: &'a [i32],
    /// The terms wanted, for each of several l. They share the long products. A cut asks for one section of each power
    /// k up to l + 1: the terms whose exponent is below `cut.len`, and is k · `cut.slope` mod l.
    pub cuts: &'a [Cut],
}

impl Sections<'_> {
    /// The number of baby powers that serves so many powers best.
    pub fn babies(powers: usize) -> usize {
        powers::baby_count(powers)
    }

    /// Computes the wanted terms modulo prime number `index` of `primes`, for the powers from `first` ≥ 1 on. At least
    /// one cut must reach power `first`.
    ///
    /// For cut number i and power k it calls `put(i, k, residues)`, with the lowest term first. Up to two further
    /// words may follow the wanted terms, and `put` must ignore them.
    pub fn residues(
        &self,
        (primes, index): (&WordPrimes, usize),
        first: usize,
        watch: &dyn Watch,
        put: &mut dyn FnMut(usize, usize, &[u64]),
    ) -> Result<(), Cancelled> {
        let backend = self.backend;
        // A prime keeps its tables of roots of unity, its twiddles, for ever. Those of all the primes together would
        // take more memory than the rest of a count. So we work on a private copy, whose tables are freed at the end.
        let prime = &primes.0[index].without_twiddles();
        // Every power keeps `len` coefficients, a whole number of vectors. The plan is the quickest way to the lowest
        // `len` of a product, given that the transform of one factor is at hand.
        let len = self.series.len().next_multiple_of(MAX_WIDTH);
        let plan = Rates::of(backend).exact([len, len], 0..len, Operands::Prepared);
        let long_products = LongProducts { prime, plan, watch };
        let end = self.cuts.iter().map(|cut| cut.last_power() + 1).max().unwrap_or(0);
        let Steps { babies, giants } = on_lanes!(backend, kernel::Product, s => {
            long_products.steps(s, self.series, first..end)
        })?;

        for (i, &cut) in self.cuts.iter().enumerate() {
            // A cut with a small l may want none of the powers from `first` on.
            if cut.last_power() < first {
                continue;
            }
            // A baby adds at least 1 to the exponent, so only the giants below the last power are of use.
            let giants_needed = giants.partition_point(|giant| giant.exponent < cut.last_power());
            let products =
                SectionProducts { prime, cut, babies: &babies, giants: &giants[..giants_needed] };
            // `add_up` finds the transform of the wanted section of each giant times each baby, and `hand_out`
            // transforms those back.
            let mut sums = products.zero_sums();
            on_lanes!(backend, kernel::DotProducts, s => products.add_up(s, watch, &mut sums))?;
            on_lanes!(backend, kernel::Unwrap, s => {
                products.hand_out(s, &sums, first, &mut |k, residues| put(i, k, residues))
            });
        }
        Ok(())
    }
}
