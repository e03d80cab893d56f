//! The number-theoretic transform: from the coefficients of a polynomial mod xⁿ − 1 to its values at the n-th
//! roots of unity modulo a prime m, and back. The values are called its *spectrum*. The spectrum of a product is
//! the product of the spectra, value by value.
//!
//! The forward transform has log₂ n *levels*. Each splits every *block*, a polynomial mod x^2h − w², into its
//! remainders mod x^h − w and x^h + w. That takes each two coefficients (x, y) that lie h apart to
//! (x + wy, x − wy), which is Cooley and Tukey's *butterfly*. The constant w is a *twiddle*. The blocks of a level
//! are numbered from 0. Block i splits into the blocks 2i and 2i + 1, and its twiddle is `twiddles.blocks[i]` at every
//! level. Most passes over the data take two levels at once.
//!
//! The inverse transform joins neighbouring blocks, from the shortest up, by the same butterfly. There the twiddle
//! depends on the place within a block, and not on the block: value j of two blocks of h words is joined by word h + j
//! of `twiddles.inverse`. That word is ω^(−jn/2h), for the root of unity ω of order n, so it is 1 for j = 0.
//!
//! Down to *runs*, which are blocks of eight coefficients, a butterfly works on whole vectors, and no lane meets
//! another. For the last three levels `s.deal` transposes each eight vectors, so that each lane has a run of its own.
//! The spectrum stays in that shuffled order. The inverse transform starts from it, and `s.collect` transposes back.
//!
//! Values are only partly reduced mod m, and [`Lanes`] gives the bounds for three sizes. A *tight* value is as small
//! as a constant, a *reduced* one is the result of a product, and a *loose* one is a sum of three reduced ones.
//! `s.ease` makes a value small enough for the next level. Between two passes, and at the end of either transform,
//! the values are loose.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. `s.splat` copies a word
//! to all lanes, and `s.enter` runs a closure with the vector instructions enabled. `s.mul` also divides by a constant
//! R, and the twiddles are stored times R to cancel that.
//!
//! The length n is a power of two, and at least 64 words. The lengths of slices and blocks in the code count vectors.

use super::primes::Prime;
use super::twiddles::{RUN, TWIDDLES_PER_RUN, Twiddles};
use crate::simd::{Lanes, Moduli, kernel};

/// Up to so many words a transform goes level by level; above it, depth first. 16 KiB of values
/// and their twiddles fit the first-level cache.
const CACHED_LENGTH: usize = 2048;

/// One level: (x + wy, x − wy).
#[inline(always)]
fn butterfly<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x, y]: [S::Vector; 2],
    w: S::Vector,
) -> [S::Vector; 2] {
    let x = s.ease(x, m);
    let wy = s.mul(y, w, m);
    [s.add(x, wy), s.sub(x, wy, m)]
}

/// Two levels, on one value from each quarter of a block. The twiddle `w` splits the block, and `w_left` and
/// `w_right` split its two halves. Each result is a sum of three reduced values, so it is loose.
#[inline(always)]
fn double_butterfly<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x0, x1, x2, x3]: [S::Vector; 4],
    [w, w_left, w_right]: [S::Vector; 3],
) -> [S::Vector; 4] {
    let x0 = s.ease(x0, m);
    let w_x2 = s.mul(x2, w, m);
    let w_x3 = s.mul(x3, w, m);
    let left = s.add(x0, w_x2);
    let right = s.sub(x0, w_x2, m);
    let u = s.mul(s.add(x1, w_x3), w_left, m);
    let v = s.mul(s.sub(x1, w_x3, m), w_right, m);
    [s.add(left, u), s.sub(left, u, m), s.add(right, v), s.sub(right, v, m)]
}

/// [`double_butterfly`] with the twiddles 1, 1 and i, where i² = −1. The values must be reduced.
#[inline(always)]
fn unit_butterfly<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x0, x1, x2, x3]: [S::Vector; 4],
    i: S::Vector,
) -> [S::Vector; 4] {
    let left = s.add(x0, x2);
    let right = s.sub(x0, x2, m);
    let u = s.ease(s.add(x1, x3), m);
    let v = s.mul(s.sub(x1, x3, m), i, m);
    [s.add(left, u), s.sub(left, u, m), s.add(right, v), s.sub(right, v, m)]
}

/// Cuts `data` into four slices of one length.
#[inline(always)]
fn quarters<V>(data: &mut [V]) -> [&mut [V]; 4] {
    let quarter = data.len() / 4;
    let (a, rest) = data.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, rest) = rest.split_at_mut(quarter);
    [a, b, c, &mut rest[..quarter]]
}

/// What [`Transform::inverse`] multiplies a spectrum by, before it transforms it back.
#[derive(Clone, Copy)]
pub(in crate::ntt) enum MultiplyBy<'a, V> {
    /// The caller has taken the product already, and its values are reduced.
    Nothing,
    /// The spectrum of a fixed factor, whose values have been made tight.
    Tight(&'a [V]),
    /// A spectrum as [`Transform::forward`] leaves it.
    Loose(&'a [V]),
    /// The spectrum is squared.
    Itself,
}

impl<V> MultiplyBy<'_, V> {
    /// The factor for the part of the spectrum that begins at vector `start`.
    fn skip(self, start: usize) -> Self {
        match self {
            Self::Nothing | Self::Itself => self,
            Self::Tight(values) => Self::Tight(&values[start..]),
            Self::Loose(values) => Self::Loose(&values[start..]),
        }
    }
}

/// The transforms of one length n, modulo one prime.
pub(in crate::ntt) struct Transform<'a, S> {
    pub s: S,
    pub prime: &'a Prime,
    pub twiddles: &'a Twiddles,
}

impl<S: Lanes> Transform<'_, S> {
    /// Fills `data`, which has n words, with the spectrum of `source` mod xⁿ − 1. The source has at most 2n reduced
    /// coefficients.
    pub fn forward(&self, source: &[S::Vector], data: &mut [S::Vector]) {
        let len = data.len();
        // The later passes take two levels each, so the first pass takes only one if the number is odd. It
        // leaves blocks of 4, 16, 64, … runs.
        let levels_above_runs = (len * S::WIDTH / RUN).ilog2();
        let only_one_level = levels_above_runs % 2 == 1;
        self.s.enter(
            kernel::ForwardTransform,
            #[inline(always)]
            || {
                if 2 * source.len() <= len {
                    self.first_pass_on_short_source(source, data, only_one_level);
                } else {
                    self.first_pass(source, data, only_one_level);
                }
            },
        );
        let block_len = if only_one_level { len / 2 } else { len / 4 };
        self.forward_blocks(data, block_len, 0);
    }

    /// Reads `source` mod xⁿ − 1 into `data`, and takes the first level, or the first two. The twiddle of block 0 is
    /// 1, and that of block 1 is i, a square root of −1.
    #[inline(always)]
    fn first_pass(&self, source: &[S::Vector], data: &mut [S::Vector], only_one_level: bool) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let i = s.splat(self.twiddles.blocks[1]);
        let zero = s.splat(0);
        let len = data.len();
        let [a, b, c, d] = quarters(data);
        for j in 0..a.len() {
            let mut x = [zero; 4];
            for (quarter, x) in x.iter_mut().enumerate() {
                let place = j + quarter * a.len();
                *x = *source.get(place).unwrap_or(&zero);
                // Since xⁿ = 1, coefficient n + k is added to coefficient k.
                if let Some(&wrapped) = source.get(place + len) {
                    *x = s.ease(s.add(*x, wrapped), m);
                }
            }
            [a[j], b[j], c[j], d[j]] = if only_one_level {
                [s.add(x[0], x[2]), s.add(x[1], x[3]), s.sub(x[0], x[2], m), s.sub(x[1], x[3], m)]
            } else {
                unit_butterfly(s, m, x, i)
            };
        }
    }

    /// [`Self::first_pass`] for at most n/2 coefficients. The upper half is zero, so the first level is a copy.
    #[inline(always)]
    fn first_pass_on_short_source(
        &self,
        source: &[S::Vector],
        data: &mut [S::Vector],
        only_one_level: bool,
    ) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let i = s.splat(self.twiddles.blocks[1]);
        let zero = s.splat(0);
        let [a, b, c, d] = quarters(data);
        for j in 0..a.len() {
            let x = *source.get(j).unwrap_or(&zero);
            let y = *source.get(j + a.len()).unwrap_or(&zero);
            [a[j], b[j], c[j], d[j]] = if only_one_level {
                [x, y, x, y]
            } else {
                let iy = s.mul(y, i, m);
                [s.add(x, y), s.sub(x, y, m), s.add(x, iy), s.sub(x, iy, m)]
            };
        }
    }

    /// Takes all the levels that are left, on consecutive blocks of `block_len` vectors. The first of the blocks is
    /// number `first_block` of its level.
    fn forward_blocks(&self, data: &mut [S::Vector], block_len: usize, first_block: usize) {
        let s = self.s;
        let cached_len = CACHED_LENGTH / S::WIDTH;
        if data.len() > block_len.max(cached_len) {
            // Several blocks that do not fit the cache together are finished one after another.
            for (i, block) in data.chunks_exact_mut(block_len).enumerate() {
                self.forward_blocks(block, block_len, first_block + i);
            }
        } else if block_len > cached_len {
            // A single block that does not fit the cache is split into quarters.
            s.enter(
                kernel::ForwardTransform,
                #[inline(always)]
                || self.forward_pass(data, block_len, first_block),
            );
            self.forward_blocks(data, block_len / 4, 4 * first_block);
        } else {
            s.enter(
                kernel::ForwardTransform,
                #[inline(always)]
                || self.forward_in_cache(data, block_len, first_block),
            );
        }
    }

    /// [`Self::forward_blocks`] level by level, for data that fits the cache.
    #[inline(always)]
    fn forward_in_cache(
        &self,
        data: &mut [S::Vector],
        mut block_len: usize,
        mut first_block: usize,
    ) {
        let four_runs = 4 * RUN / S::WIDTH;
        while block_len > four_runs {
            self.forward_pass(data, block_len, first_block);
            block_len /= 4;
            first_block *= 4;
        }
        // With a constant length, the loop over the shortest blocks unrolls.
        self.forward_pass(data, four_runs, first_block);
        self.forward_runs(data, 4 * first_block);
    }

    /// Two levels: splits each block of `block_len` vectors into four.
    #[inline(always)]
    fn forward_pass(&self, data: &mut [S::Vector], block_len: usize, first_block: usize) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let table = &self.twiddles.blocks;
        let of_blocks = &table[first_block..];
        // The halves of block i are the blocks 2i and 2i + 1 of the next level.
        let of_halves = &table.as_chunks::<2>().0[first_block..];
        let twiddles = of_blocks.iter().zip(of_halves);
        for (block, (&whole, &[left, right])) in data.chunks_exact_mut(block_len).zip(twiddles) {
            let [a, b, c, d] = quarters(block);
            let w = [s.splat(whole), s.splat(left), s.splat(right)];
            for j in 0..a.len() {
                [a[j], b[j], c[j], d[j]] = double_butterfly(s, m, [a[j], b[j], c[j], d[j]], w);
            }
        }
    }

    /// The last three levels, on the runs from number `first_run` on.
    #[inline(always)]
    fn forward_runs(&self, data: &mut [S::Vector], first_run: usize) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let table = self.twiddles.runs.view::<S::Vector>().as_chunks::<TWIDDLES_PER_RUN>().0;
        // An entry of the table serves eight vectors, which hold one run for each lane.
        let twiddles = &table[first_run / S::WIDTH..];
        for (runs, w) in data.as_chunks_mut::<RUN>().0.iter_mut().zip(twiddles) {
            // After this transposition, x[t] has coefficient t of each run. w[0] splits a run, w[1] and w[2] split
            // its halves, and w[3] … w[6] its quarters.
            let mut x = s.deal(*runs);
            for j in 0..4 {
                [x[j], x[j + 4]] = butterfly(s, m, [x[j], x[j + 4]], w[0]);
            }
            let [a, b, c, d] = double_butterfly(s, m, [x[0], x[1], x[2], x[3]], [w[1], w[3], w[4]]);
            let [e, f, g, h] = double_butterfly(s, m, [x[4], x[5], x[6], x[7]], [w[2], w[5], w[6]]);
            *runs = [a, b, c, d, e, f, g, h];
        }
    }

    /// Multiplies the spectrum in `data` by `factor`, and transforms the product back. The coefficients come out n
    /// times too large. Unless the factor is `Nothing`, they are also divided by R.
    ///
    /// The twiddles are the same for all blocks of one length, so the function can call itself on a part of the data.
    pub fn inverse(&self, data: &mut [S::Vector], factor: MultiplyBy<'_, S::Vector>) {
        let s = self.s;
        let len = data.len();
        if len > CACHED_LENGTH / S::WIDTH {
            // Data that does not fit the cache is finished a quarter at a time, and one pass joins the quarters.
            for (i, quarter) in data.chunks_exact_mut(len / 4).enumerate() {
                self.inverse(quarter, factor.skip(i * len / 4));
            }
            return s.enter(
                kernel::InverseTransform,
                #[inline(always)]
                || self.inverse_pass(data, len / 4),
            );
        }
        s.enter(
            kernel::InverseTransform,
            #[inline(always)]
            || self.inverse_in_cache(data, factor),
        );
    }

    /// [`Self::inverse`] level by level, for data that fits the cache.
    #[inline(always)]
    fn inverse_in_cache(&self, data: &mut [S::Vector], factor: MultiplyBy<'_, S::Vector>) {
        self.multiply(data, factor);
        self.inverse_runs(data);
        // The first pass stands apart so that its block length is a constant, and its inner loop unrolls.
        self.inverse_pass(data, RUN / S::WIDTH);
        let mut block_len = 4 * RUN / S::WIDTH;
        while 4 * block_len <= data.len() {
            self.inverse_pass(data, block_len);
            block_len *= 4;
        }
        // If two blocks are left, a single level joins them. If one is left, `high` is empty.
        let s = self.s;
        let m = self.prime.moduli(s);
        let (low, high) = data.split_at_mut(block_len);
        let twiddles = &self.twiddles.inverse.view()[block_len..];
        for ((x, y), &w) in low.iter_mut().zip(high).zip(twiddles) {
            [*x, *y] = butterfly(s, m, [*x, *y], w);
        }
    }

    /// Multiplies the spectrum in `data` by `factor`, value by value, and leaves it reduced. A product with a tight
    /// value is reduced already, but a product of two loose values is loose, and must be eased.
    #[inline(always)]
    fn multiply(&self, data: &mut [S::Vector], factor: MultiplyBy<'_, S::Vector>) {
        let s = self.s;
        let m = self.prime.moduli(s);
        match factor {
            MultiplyBy::Nothing => {}
            MultiplyBy::Tight(factor) => {
                for (x, &y) in data.iter_mut().zip(factor) {
                    *x = s.mul(*x, y, m);
                }
            }
            MultiplyBy::Loose(factor) => {
                for (x, &y) in data.iter_mut().zip(factor) {
                    *x = s.ease(s.mul(*x, y, m), m);
                }
            }
            MultiplyBy::Itself => {
                for x in data {
                    *x = s.ease(s.mul(*x, *x, m), m);
                }
            }
        }
    }

    /// The first three levels of the inverse, which stay within a run. Then the runs are transposed back.
    #[inline(always)]
    fn inverse_runs(&self, data: &mut [S::Vector]) {
        let s = self.s;
        let m = self.prime.moduli(s);
        // w[3] is a square root of −1, and w[4] … w[7] join the two halves of a run.
        let w: [u64; RUN] = self.twiddles.inverse.view().as_chunks().0[0];
        // Two levels on each half of a run. The first joins x[0] with x[1] and x[2] with x[3]. The butterfly begins with
        // the arguments that lie two apart, so x[1] and x[2] change places in it.
        for x in data.as_chunks_mut::<4>().0 {
            [x[0], x[2], x[1], x[3]] =
                unit_butterfly(s, m, [x[0], x[2], x[1], x[3]], s.splat(w[3]));
        }
        for runs in data.as_chunks_mut::<RUN>().0 {
            let mut x = *runs;
            // w[4] is 1, so the first butterfly needs no product.
            let low = s.ease(x[0], m);
            let high = s.ease(x[4], m);
            x[0] = s.add(low, high);
            x[4] = s.sub(low, high, m);
            for j in 1..4 {
                [x[j], x[j + 4]] = butterfly(s, m, [x[j], x[j + 4]], s.splat(w[4 + j]));
            }
            *runs = s.collect(x);
        }
    }

    /// Two levels of the inverse: joins each four finished blocks of `block_len` vectors into one.
    #[inline(always)]
    fn inverse_pass(&self, data: &mut [S::Vector], block_len: usize) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let table = self.twiddles.inverse.view();
        // The first level joins blocks of `block_len` vectors. The second joins blocks of twice that length, so it has
        // twice as many twiddles: a low half for the places in a and c, and a high half for those in b and d.
        let first_level = &table[block_len..][..block_len];
        let second_low = &table[2 * block_len..][..block_len];
        let second_high = &table[3 * block_len..][..block_len];
        for four_blocks in data.chunks_exact_mut(4 * block_len) {
            let [a, b, c, d] = quarters(four_blocks);
            // The two lengths are equal, but taking their minimum lets the compiler drop the bounds checks.
            for j in 0..a.len().min(block_len) {
                let w = [first_level[j], second_low[j], second_high[j]];
                // The first level joins a with b and c with d, so b and c change places in the butterfly.
                [a[j], c[j], b[j], d[j]] = double_butterfly(s, m, [a[j], c[j], b[j], d[j]], w);
            }
        }
    }
}
