//! The roots of unity, in the order in which a transform reads them.

use crate::simd::Buffer;

/// The coefficients in a run: the last three levels of a transform stay within one.
pub(in crate::ntt) const RUN: usize = 8;

/// The constants of one transform length n, with ω of order n.
pub(in crate::ntt) struct Twiddles {
    /// The w that splits block i of any level: the powers of ω in bit-reversed order.
    pub blocks: Vec<u64>,
    /// For each vector's worth of runs, the seven w that split a run, its halves and its quarters.
    pub runs: Buffer,
    /// At h + j, for j < h < n and h a power of two: ω^(−jn/2h).
    pub inverse: Buffer,
    /// 1/n.
    pub scale: u64,
}

impl Twiddles {
    /// From all the powers of ω.
    pub fn new(powers: &[u64], width: usize, scale: u64) -> Self {
        let n = powers.len();
        let w = |i: usize| powers[i.reverse_bits() >> (usize::BITS + 1 - n.ilog2())];
        let of_run = |i: usize| {
            let (run, node) = (i / (7 * width) * width + i % width, i / width % 7 + 1);
            w((run << node.ilog2()) + node - (1 << node.ilog2()))
        };
        let inverse = |i: usize| {
            let level = i.max(1).ilog2();
            powers[(n - (i % (1 << level)) * (n >> (level + 1))) & (n - 1)]
        };
        Self {
            blocks: (0..n / RUN).map(w).collect(),
            runs: Buffer::from_fn(n / RUN * 7, of_run),
            inverse: Buffer::from_fn(n, inverse),
            scale,
        }
    }
}
