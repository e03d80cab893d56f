//! Sums of products: the inner loop of the schoolbook method and of every change of base.

use crate::simd::{Lanes, Moduli, SUM_TERMS};
use std::ops::Range;

/// Sums are formed this many at a time, since each step of one waits for the step before.
pub(super) const BLOCK: usize = 4;

/// Σ ab/R for each of the [`BLOCK`] pairs (a, b) that `$pairs` gives for `$item`. Reduced.
///
/// `$items` is an iterator over the part `$part` of `$range`. This is a macro so that the loop is
/// compiled in its caller, with the back end's instructions and with no bounds checks.
macro_rules! block_sums {
    ($s:expr, $m:expr, $range:expr, |$part:ident| $items:expr, |$item:pat_param| $pairs:expr) => {{
        let mut total = $crate::ntt::sums::Total::new($s, $range);
        while let Some($part) = total.next_part() {
            let mut sums = [$s.empty_sum(); $crate::ntt::sums::BLOCK];
            for $item in $items {
                for (sum, (a, b)) in sums.iter_mut().zip($pairs) {
                    *sum = $s.mul_add(*sum, a, b);
                }
            }
            total.add($s, $m, sums);
        }
        total.values
    }};
}
pub(super) use block_sums;

/// The running totals of [`block_sums`], which takes its terms [`SUM_TERMS`] at a time.
pub(super) struct Total<S: Lanes> {
    pub values: [S::Vector; BLOCK],
    left: Range<usize>,
    fresh: bool,
}

impl<S: Lanes> Total<S> {
    #[inline(always)]
    pub fn new(s: S, range: Range<usize>) -> Self {
        Self { values: [s.splat(0); BLOCK], left: range, fresh: true }
    }

    #[inline(always)]
    pub fn next_part(&mut self) -> Option<Range<usize>> {
        let part = self.left.start..self.left.end.min(self.left.start + SUM_TERMS);
        self.left.start = part.end;
        if part.is_empty() { None } else { Some(part) }
    }

    #[inline(always)]
    pub fn add(&mut self, s: S, m: Moduli<S::Vector>, sums: [S::Sum; BLOCK]) {
        for (value, sum) in self.values.iter_mut().zip(sums) {
            let part = s.fold(sum, m);
            *value = if self.fresh { part } else { s.shrink(s.add(*value, part), m) };
        }
        self.fresh = false;
    }
}
