//! The *twiddles*: the roots of unity that a transform multiplies by, in the order in which it reads them.
//!
//! A forward transform of length n starts from one *block*, a polynomial mod xⁿ − 1. Each level splits every block
//! in two: block i, which is a polynomial mod x^2h − w², gives block 2i mod x^h − w and block 2i + 1 mod x^h + w.
//! That w is the twiddle of block i. It is the same at every level: ω^j, where ω has order n, and j is i with its
//! log₂ n − 1 bits reversed. For n = 16, the blocks 0, 1, 2, 3 have the twiddles 1, ω⁴, ω², ω⁶.
//!
//! The transform works on *vectors*, which are SIMD registers of several words, their *lanes*. Each constant here is
//! one word, already in the form that a lane multiplies by. This file only rearranges the words that it is given.

use crate::simd::Buffer;

/// A *run* is a block of so many coefficients. The last three levels of a transform stay within a run.
pub(in crate::ntt) const RUN: usize = 8;

/// The twiddles that split a run, its two halves and its four quarters.
pub(in crate::ntt) const TWIDDLES_PER_RUN: usize = RUN - 1;

/// The constants of one transform length n.
pub(in crate::ntt) struct Twiddles {
    /// At index i, the twiddle of block i, for the levels that split blocks longer than a run.
    pub blocks: Vec<u64>,
    /// The twiddles of the last three levels, where the transform takes `width` consecutive runs at a time, one in
    /// each lane. Each such batch has [`TWIDDLES_PER_RUN`] vectors here: one for the whole runs, two for their halves
    /// and four for their quarters. Lane t of each vector has the twiddle for run t of the batch.
    pub runs: Buffer,
    /// The twiddles of the inverse transform. It joins two blocks of length h by the powers of ω^(−n/2h), and the
    /// j-th of those powers is at index h + j, for j < h.
    pub inverse: Buffer,
    /// 1/n. An inverse transform leaves the coefficients n times too large, and its caller cancels that with this.
    pub scale: u64,
}

impl Twiddles {
    /// From `powers` = 1, ω, …, ω^(n−1), for vectors of `width` lanes. `scale` is 1/n.
    pub fn new(powers: &[u64], width: usize, scale: u64) -> Self {
        let n = powers.len();
        let reversed_bits = n.ilog2() - 1;
        let of_block = |i: usize| powers[i.reverse_bits() >> (usize::BITS - reversed_bits)];
        // Word `index` of the table `runs`.
        let of_run = |index: usize| {
            let vector = index / width;
            let lane = index % width;
            let run = vector / TWIDDLES_PER_RUN * width + lane;
            // The parts of a run form a binary tree: node 1 is the run, 2 and 3 its halves, 4 to 7 its quarters.
            let node = vector % TWIDDLES_PER_RUN + 1;
            let depth = node.ilog2();
            // At this depth the run has become 2^depth blocks, and the node is number node − 2^depth among them.
            of_block((run << depth) + node - (1 << depth))
        };
        // Word `index` = h + j of the table `inverse`, which is ω^(−jn/2h). Word 0 is never used.
        let of_inverse = |index: usize| {
            let log_h = index.max(1).ilog2();
            let j = index % (1 << log_h);
            let exponent = j * (n >> (log_h + 1));
            // ω^(−exponent) is ω^(n − exponent), and the mask turns the index n into 0.
            powers[(n - exponent) & (n - 1)]
        };
        Self {
            blocks: (0..n / RUN).map(of_block).collect(),
            runs: Buffer::from_fn(n / RUN * TWIDDLES_PER_RUN, of_run),
            inverse: Buffer::from_fn(n, of_inverse),
            scale,
        }
    }
}
