//! The two steps of root squaring by the schoolbook method, modulo one word prime m.
//!
//! Q = 1 + xT is a polynomial, and Qⱼ is its coefficient of x^j. The step down computes the V with V(x²) = Q(x)Q(−x).
//! The step up computes a part of Q(−x) W(x²), for another polynomial W. Both read `padded`, which is Q(−x) with
//! [`MARGIN`] words on each side of its terms from x¹ on. The margins are zero, except that the constant term is the
//! last word of the first. So the coefficient of x^j is word `MARGIN` − 1 + j. The caller has multiplied all of
//! `padded` by a constant. Each term of a result has one factor from there, so the results have that constant too.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. A coefficient takes
//! one word. A *window* is a vector of consecutive coefficients that may start at any word. `MARGIN` is a multiple
//! of `S::WIDTH`. Products are added up exactly, and `s.fold` or [`Dot`] reduces the sum mod m at the end.

use super::layout::{Block, MARGIN};
use crate::ntt::transform::sums::Dot;
use crate::simd::{Lanes, Moduli};

/// Vector k of (V − 1)/x, from Vⱼ = (−1)^j Qⱼ² + 2 Σ (−1)^(j−t) Qⱼ₋ₜ Qⱼ₊ₜ over t > 0. Lane i has
/// j = k · `S::WIDTH` + i + 1.
///
/// `tail` is T, so Qⱼ is its word j − 1. Zeros fill its last vector and one more. `degree` is that of Q.
#[inline(always)]
pub(super) fn vector_of_square<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    padded: &[S::Vector],
    tail: &[u64],
    degree: usize,
    k: usize,
) -> S::Vector {
    let first_word = k * S::WIDTH;
    // A *tile* is as many values of t as there are lanes. The sum ends when either factor has left Q in all lanes.
    // Qⱼ₋ₜ needs t ≤ j, which is k + 1 tiles for the last lane. Qⱼ₊ₜ needs t ≤ degree − j, and the first lane has
    // j = `first_word` + 1. A lane that leaves Q sooner reads zeros.
    let tiles = (k + 1).min((degree - 1 - first_word).div_ceil(S::WIDTH));
    // The factors Qⱼ₋ₜ, with their signs, come from `below`, and the factors Qⱼ₊ₜ from `above`.
    let middle = MARGIN / S::WIDTH + k;
    let below = &padded[middle - tiles..=middle];
    let above = &tail[first_word..][..(tiles + 1) * S::WIDTH];
    let mut dot = Dot::new(s, m);
    // Each window on the falling factors lies across two neighbouring vectors, `lower` and `upper`.
    let mut upper = below[tiles];
    for (&lower, tile) in below[..tiles].iter().rev().zip(0..tiles) {
        let above = &above[tile * S::WIDTH + 1..][..2 * S::WIDTH - 1];
        // The closure gives the two factors for t = tile · `S::WIDTH` + i + 1, for each i below `S::WIDTH`.
        // `s.window` starts i + 1 lanes before `upper`. It cannot shift by a whole vector, but that would be `lower`.
        // One window comes from a shuffle and one from a load, so the processor can work on both at once.
        dot.add_tile(
            #[inline(always)]
            |i| {
                let low = if i + 1 == S::WIDTH { lower } else { s.window(lower, upper, i + 1) };
                (low, s.read(above, i))
            },
        );
        upper = lower;
    }
    // Double the sum, and add the product of the two factors for t = 0, which is (−1)^j Qⱼ².
    dot.twice_plus(below[tiles], s.read(above, 0))
}

/// Computes a *block*, which is a few consecutive vectors, of Q(−x) W(x²). The block is added to `out` if `adds` is
/// true, and otherwise overwrites its place there. `slice` has the coefficients of W.
///
/// The block has all the indices worked out. Vector `block.outputs.start + j` of `out` gets the sum, over t below
/// `block.factors.len()`, of the *factor* `slice[block.factors.start + t + j * S::WIDTH / 2]` times the window that
/// starts at word `block.window - 2 * t` of `padded`.
#[inline(always)]
pub(super) fn block_of_step_up<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    block: &Block,
    padded: &[u64],
    slice: &[u64],
    out: &mut [S::Vector],
    adds: bool,
) {
    // Each length of a block gets a loop of its own, whose sums stay in registers. No block has more than
    // `S::MOST_SUMS` vectors, and that is at most 7 on every back end.
    macro_rules! by_length {
        ($($n:literal)*) => {
            match block.outputs.len() {
                $($n if const { $n <= S::MOST_SUMS } => block_of_length::<S, $n>(s, m, block, padded, slice, out, adds),)*
                _ => unreachable!("no block is longer than its back end allows"),
            }
        };
    }
    by_length!(1 2 3 4 5 6 7);
}

/// [`block_of_step_up`] for a block of N vectors.
#[inline(always)]
fn block_of_length<S: Lanes, const N: usize>(
    s: S,
    m: Moduli<S::Vector>,
    block: &Block,
    padded: &[u64],
    slice: &[u64],
    out: &mut [S::Vector],
    adds: bool,
) {
    // W is spread over the even exponents. So the next factor takes a window that is a pair of words lower, and the
    // next vector of the output takes the same window with a factor that is half a vector higher. With a single
    // lane N is 1, and rounding up only makes sure that a window gets its one pair of words.
    let half_vector = S::WIDTH.div_ceil(2);
    let count = block.factors.len();
    let out = &mut out[block.outputs.start..][..N];
    let lowest_window = block.window - 2 * (count - 1);
    // The part of Q(−x) that the windows cover, in pairs of words. The first factor takes the highest window.
    let pairs = padded[lowest_window..block.window + 2 * half_vector].as_chunks::<2>().0;
    let factors = &slice[block.factors.start..block.factors.end + (N - 1) * half_vector];
    let mut values = [s.splat(0); N];
    if adds {
        values.copy_from_slice(out);
    }
    // One exact sum holds only so many terms, so each round starts from the reduced result of the round before.
    // That result counts as one of the `S::SUM_TERMS` terms.
    let mut done = 0;
    while done < count {
        let terms = (count - done).min(S::SUM_TERMS - 1);
        // This round takes the factors from number `done` on. The window of its last factor starts at `pairs[0]`.
        let pairs = &pairs[count - done - terms..][..terms + half_vector - 1];
        let factors = &factors[done..][..terms + (N - 1) * half_vector];
        let mut sums = [s.empty_sum(); N];
        for j in 0..N {
            sums[j] = s.sum_from(values[j], m);
        }
        for t in 0..terms {
            let window = s.read(pairs[terms - 1 - t..][..half_vector].as_flattened(), 0);
            for j in 0..N {
                sums[j] = s.mul_add(sums[j], s.splat(factors[t + j * half_vector]), window);
            }
        }
        for j in 0..N {
            values[j] = s.fold(sums[j], m);
        }
        done += terms;
    }
    out.copy_from_slice(&values);
}
