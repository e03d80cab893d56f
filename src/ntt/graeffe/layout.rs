//! The sizes in a step of root squaring, and how its work is divided between transforms and the schoolbook method.
//!
//! Q = 1 + xT is a polynomial of degree d. The *step down* computes the V with V(x²) = Q(x)Q(−x). The *step up* takes
//! a *slice* W, which is d consecutive coefficients of the series 1/V. It computes the slice of 1/Q that ends at some
//! exponent N, which is d coefficients from the middle of Q(−x) W(x²). They start one place later if N is odd.
//! Between the two steps Q is kept as a *level*: either *prepared*, with the transforms that the step up needs, or
//! *unprepared*.
//!
//! If the length n of the transforms is at least d, they do all the work. If n is below d, they serve only n
//! consecutive coefficients of the d, and the schoolbook method *repairs* the others, which lie at the two ends. It
//! is cheap there, since few terms are involved. In the step down it computes those coefficients of V. In the step up
//! it multiplies Q(−x) by what the transforms have *missed* of W. That is a list of d coefficients like W, which is
//! zero at the n places that the transforms serve.
//!
//! A coefficient takes one word, and a *vector* is `S::WIDTH` words, which divides [`MAX_WIDTH`] = 8. The schoolbook
//! method reads Q(−x) by *windows*: vectors of consecutive coefficients that may start at any word.

use crate::simd::{Lanes, MAX_WIDTH};
use std::ops::Range;

/// The words on each side of T in Q(−x), so that a window may stick out. They are zero, but for Q's constant term,
/// which is the last word of the first margin.
pub(super) const MARGIN: usize = MAX_WIDTH;

/// The words of zero on each side of the part of W that the transforms have missed. The vectors of a [`Block`] read W
/// at staggered places, so some of them read past its ends.
pub(super) const MISSED_MARGIN: usize = 2 * MAX_WIDTH;

/// Consecutive vectors of the step up that the schoolbook method computes together. They all take the same windows
/// on Q(−x), and each multiplies them by other coefficients of W.
pub(super) struct Block {
    /// The vectors of the output.
    pub outputs: Range<usize>,
    /// The words of W that the first vector multiplies by. For each later vector they lie half a vector higher.
    pub factors: Range<usize>,
    /// The word of Q(−x) at which the window for the first factor starts. For each later factor it is two lower.
    pub window: usize,
}

/// The sizes that all the steps for one degree share.
pub(super) struct Layout {
    /// d.
    pub degree: usize,
    /// The length n of the transforms: a power of two, with n ≥ 64 and 2n ≥ d. It is 0 if there are no transforms,
    /// and the schoolbook method does all the work.
    pub cycle: usize,
    /// The transforms serve the n coefficients from this one on. Those before and after them are repaired. It is a
    /// multiple of [`MAX_WIDTH`], and is 0 unless 0 < n < d.
    pub start: usize,
    /// The vectors of T that the schoolbook method never reads, since they are far from both ends.
    pub unread: Range<usize>,
    /// The schoolbook method's part in a step up, for an even N and for an odd one.
    pub blocks: [Vec<Block>; 2],
}

impl Layout {
    /// For the back end that has the lanes `S`.
    pub fn new<S: Lanes>(_: S, degree: usize, cycle: usize) -> Self {
        let has_transforms = cycle > 0;
        // The `excess` coefficients must be repaired. `start` is half of their number, rounded to the nearest multiple
        // of `MAX_WIDTH`. For d = 150 and n = 128 it is 8, and the coefficients 0..8 and 136..150 are repaired.
        let excess = if has_transforms { degree.saturating_sub(cycle) } else { 0 };
        let start = (excess + MAX_WIDTH - 1) / (2 * MAX_WIDTH) * MAX_WIDTH;
        let most_at_one_end = start.max(excess.saturating_sub(start));
        // To repair e coefficients at one end, the schoolbook method reads 2e coefficients at that end of Q. Two more
        // vectors allow for windows that stick out.
        let reach = 2 * most_at_one_end + 2 * MAX_WIDTH;
        let unread = if has_transforms && 2 * reach < degree {
            reach.div_ceil(S::WIDTH)..(degree - reach) / S::WIDTH
        } else {
            0..0
        };
        let mut layout = Self { degree, cycle, start, unread, blocks: Default::default() };
        layout.blocks =
            [false, true].map(|exponent_is_odd| layout.schoolbook_blocks::<S>(exponent_is_odd));
        layout
    }

    fn has_transforms(&self) -> bool {
        self.cycle > 0
    }

    /// The d words of T, rounded up to a multiple of [`MAX_WIDTH`].
    pub fn tail_words(&self) -> usize {
        self.degree.next_multiple_of(MAX_WIDTH)
    }

    /// The words of Q(−x) with its margins, or none if the schoolbook method has no work to do.
    pub fn padded_words(&self) -> usize {
        if self.cycle < self.degree { self.tail_words() + 2 * MARGIN } else { 0 }
    }

    /// The words of a level that is kept prepared, for each prime: Q(−x), and two transforms.
    pub fn prepared_words(&self) -> usize {
        self.padded_words() + 2 * self.cycle
    }

    /// The words of a level that is kept unprepared, for each prime: T, and one spare vector after it. That is the size
    /// of T in a `Residues`, from which the level is copied whole.
    pub fn unprepared_words(&self) -> usize {
        self.tail_words() + MAX_WIDTH
    }

    /// The words that the step up may write. With transforms it writes whole pairs of vectors, and so up to one pair
    /// too many at each end.
    pub fn output_words(&self) -> usize {
        self.tail_words() + if self.has_transforms() { 4 * MAX_WIDTH } else { 0 }
    }

    /// The first coefficient of Q(−x) W(x²) that belongs to the new slice.
    ///
    /// W starts at the exponent ⌊N/2⌋ − d + 1 of 1/V, so the product starts at twice that exponent of 1/Q. The new
    /// slice starts at the exponent N − d + 1, which is d − 1 + (N mod 2) places later.
    fn first_wanted(&self, exponent_is_odd: bool) -> usize {
        self.degree - 1 + usize::from(exponent_is_odd)
    }

    /// The coefficient of Q(−x) W(x²) that word 0 of the step up's output stands for. Transforms give the even and the
    /// odd coefficients apart, a vector of each at a time. So with them it is rounded down to a whole pair of vectors.
    pub fn first_computed(&self, exponent_is_odd: bool) -> usize {
        let first_wanted = self.first_wanted(exponent_is_odd);
        first_wanted - if self.has_transforms() { first_wanted % (2 * MAX_WIDTH) } else { 0 }
    }

    /// The words of the step up's output that hold the new slice. They are counted from [`Self::first_computed`].
    pub fn wanted(&self, exponent_is_odd: bool) -> Range<usize> {
        let start = self.first_wanted(exponent_is_odd) - self.first_computed(exponent_is_odd);
        start..start + self.degree
    }

    /// Of the indices of two vectors that lie n coefficients apart, the one that the schoolbook method repairs. The
    /// other vector lies among the n coefficients from `start` on.
    #[inline(always)]
    pub fn outer_vector<S: Lanes>(&self, low: usize, high: usize) -> usize {
        if low < self.start / S::WIDTH { low } else { high }
    }

    /// The schoolbook method's work in a step up: on all of W, or on the two ends that the transforms miss.
    fn schoolbook_blocks<S: Lanes>(&self, exponent_is_odd: bool) -> Vec<Block> {
        let Self { degree: d, cycle, start, .. } = *self;
        let mut blocks = Vec::new();
        if !self.has_transforms() {
            self.add_blocks::<S>(exponent_is_odd, 0..d, &mut blocks);
        } else if cycle < d {
            self.add_blocks::<S>(exponent_is_odd, 0..start, &mut blocks);
            self.add_blocks::<S>(exponent_is_odd, start + cycle..d, &mut blocks);
        }
        blocks
    }

    /// Appends the blocks that multiply Q(−x) by the coefficients `of_w` of W.
    fn add_blocks<S: Lanes>(
        &self,
        exponent_is_odd: bool,
        of_w: Range<usize>,
        blocks: &mut Vec<Block>,
    ) {
        if of_w.is_empty() {
            return;
        }
        // A repair reads W from memory that starts with a margin. So from here on the places in W are moved up by
        // that margin, and the places in the product with W(x²) by twice as much.
        let margin = if self.has_transforms() { MISSED_MARGIN } else { 0 };
        let of_w = margin + of_w.start..margin + of_w.end;
        let first_place = 2 * margin + self.first_computed(exponent_is_odd);
        // The place in the product of the first lane of a vector of the output.
        let place = |vector: usize| first_place + vector * S::WIDTH;
        // Coefficient i of W adds to the places 2i … 2i + d of the product. So it adds to a given vector of the
        // output if place − d ≤ 2i < place + `S::WIDTH`. Both bounds are halved and rounded up.
        let reaching = |vector: usize| {
            (place(vector) + 1 - self.degree) / 2..(place(vector) + S::WIDTH).div_ceil(2)
        };
        let is_reached = |&vector: &usize| {
            reaching(vector).start < of_w.end && of_w.start < reaching(vector).end
        };
        let vectors = self.wanted(exponent_is_odd).end.div_ceil(S::WIDTH);
        let reached: Vec<usize> = (0..vectors).filter(is_reached).collect();

        // The vectors that are reached are consecutive, and are cut into blocks of nearly equal length. A block is as
        // long as the registers allow, except in a repair. There neighbouring vectors need different coefficients of
        // W, so a long block would compute many terms that are zero. It then has only `S::CHAINS` vectors, which is as
        // many independent sums as keep the multipliers busy.
        let longest_block = if self.has_transforms() { S::CHAINS } else { S::MOST_SUMS };
        let mut rest = &reached[..];
        for blocks_left in (1..=reached.len().div_ceil(longest_block)).rev() {
            let outputs = rest[0]..rest[0] + rest.len().div_ceil(blocks_left);
            rest = &rest[outputs.len()..];
            // The last vector's factors are so many places above those of the first.
            let lead = (outputs.len() - 1) * S::WIDTH / 2;
            // Each later vector reaches W half a vector higher, so this one range serves all of them. It is cut down to
            // the factors with which at least one vector of the block is inside `of_w`. The others may then be outside,
            // where they read zeros, or words past the end of W that add only to places after the new slice.
            let Range { start, end } = reaching(outputs.start);
            let factors = start.max(of_w.start.saturating_sub(lead))..end.min(of_w.end);
            // Coefficient i of W meets coefficient j = place − 2i of Q(−x), which is word MARGIN − 1 + j.
            let window = MARGIN - 1 + place(outputs.start) - 2 * factors.start;
            blocks.push(Block { outputs, factors, window });
        }
    }
}
