//! Sums of products: the inner loop of the schoolbook method and of every change of base.

use crate::simd::{Lanes, Moduli};

/// Sums are formed this many at a time, since each step of one waits for the step before.
pub(super) const BLOCK: usize = 4;

/// Σ ab for each of the [`BLOCK`] pairs (a, b) that `$pairs` gives for `$item`, with room left for two more.
///
/// `$items` is an iterator over the part `$part` of `$range`. This is a macro so that the loop is
/// compiled in its caller, with the back end's instructions and with no bounds checks.
macro_rules! block_sums {
    ($s:expr, $m:expr, $range:expr, |$part:ident| $items:expr, |$item:pat_param| $pairs:expr) => {{
        let (mut sums, mut left) = ([$s.empty_sum(); $crate::ntt::sums::BLOCK], $range);
        while !left.is_empty() {
            let $part = left.start..left.end.min(left.start + S::SUM_TERMS - 1);
            left.start = $part.end;
            let crowded = $part.len() + 3 > S::SUM_TERMS;
            for $item in $items {
                for (sum, (a, b)) in sums.iter_mut().zip($pairs) {
                    *sum = $s.mul_add(*sum, a, b);
                }
            }
            if crowded {
                sums = $crate::ntt::sums::carried($s, $m, sums);
            }
        }
        sums
    }};
}
pub(super) use block_sums;

#[inline(always)]
pub(super) fn carried<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    mut sums: [S::Sum; BLOCK],
) -> [S::Sum; BLOCK] {
    for sum in &mut sums {
        *sum = s.carry_over(*sum, m);
    }
    sums
}
