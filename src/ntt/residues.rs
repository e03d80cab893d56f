//! A sequence of integers, each held as its residues.

use super::sums::BLOCK;
use crate::simd::{Buffer, Lanes};
use std::ops::Range;

/// For each group of primes a plane of vectors, one vector for each integer. Values are reduced.
///
/// A plane has room for a whole number of [`BLOCK`]s, and a block can be read from any place in
/// it, so that loops need no tail.
#[derive(Clone)]
pub(crate) struct Residues {
    data: Buffer,
    len: usize,
}

impl Residues {
    /// `len` zeros, of `lanes` residues each.
    pub(super) fn zeroed(lanes: usize, len: usize) -> Self {
        let mut residues = Self { data: Buffer::default(), len: 0 };
        residues.reshape(lanes, len);
        residues
    }

    /// Makes it `len` numbers of no particular value, in the memory that it has if that is enough.
    pub(super) fn reshape(&mut self, lanes: usize, len: usize) {
        self.data.grow(lanes * (len.next_multiple_of(BLOCK) + BLOCK));
        self.len = len;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span<'_> {
        debug_assert!(range.end <= self.len);
        Span { of: self, start: range.start, len: range.len() }
    }

    pub(super) fn all(&self) -> Span<'_> {
        self.span(0..self.len)
    }

    /// The plane with its spare room.
    #[inline(always)]
    pub(super) fn blocks<S: Lanes>(&self, group: usize) -> &[[S::Vector; BLOCK]] {
        let blocks = self.len.div_ceil(BLOCK);
        &self.data.view().as_chunks().0[group * blocks..][..blocks]
    }

    #[inline(always)]
    pub(super) fn blocks_mut<S: Lanes>(&mut self, group: usize) -> &mut [[S::Vector; BLOCK]] {
        let blocks = self.len.div_ceil(BLOCK);
        &mut self.data.view_mut().as_chunks_mut().0[group * blocks..][..blocks]
    }

    #[inline(always)]
    pub(super) fn plane_mut<S: Lanes>(&mut self, group: usize) -> &mut [S::Vector] {
        let len = self.len;
        &mut self.blocks_mut::<S>(group).as_flattened_mut()[..len]
    }
}

/// Consecutive integers of a [`Residues`].
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    of: &'a Residues,
    start: usize,
    pub len: usize,
}

impl<'a> Span<'a> {
    #[inline(always)]
    pub fn plane<S: Lanes>(self, group: usize) -> &'a [S::Vector] {
        &self.of.blocks::<S>(group).as_flattened()[self.start..][..self.len]
    }

    /// The vector at (group, i) is at `group * stride + i` of the slice.
    #[inline(always)]
    pub fn strided<S: Lanes>(self) -> (&'a [S::Vector], usize) {
        (&self.of.data.view()[self.start..], self.of.len.next_multiple_of(BLOCK))
    }
}
