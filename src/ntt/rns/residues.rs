//! The memory of a sequence of long integers, such as the coefficients of a polynomial. Each integer is held as its
//! *residues* modulo several word-sized primes.
//!
//! The residues of all the integers modulo one prime lie together, a word each, and are called a *plane*. A *vector*
//! is a SIMD register of up to [`MAX_WIDTH`] words, its *lanes*. So a vector that is read from a plane has
//! neighbouring integers in its lanes.

use crate::simd::{Buffer, Lanes, MAX_WIDTH};
use std::slice::{ChunksExact, ChunksExactMut};

/// The planes of `len` integers, one after another. A residue need not be the least one, but it is as small as
/// [`Lanes`] asks of a *reduced* value.
///
/// A plane ends in spare room, so that a whole vector can be read or written at any integer.
/// In a factor of a product, the spare lanes of the last vector are zero.
#[derive(Clone, Default)]
pub(crate) struct Residues {
    data: Buffer,
    planes: usize,
    len: usize,
}

impl Residues {
    /// `len` zeros.
    pub(in crate::ntt) fn zeroed(planes: usize, len: usize) -> Self {
        let mut residues = Self::default();
        residues.reshape(planes, len);
        residues
    }

    /// Changes the shape to `planes` planes of `len` integers, whose values are then arbitrary. The memory is reused
    /// if it is large enough.
    pub(in crate::ntt) fn reshape(&mut self, planes: usize, len: usize) {
        self.planes = planes;
        self.len = len;
        self.data.reserve(planes * self.stride());
    }

    /// The number of integers.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The number of words from one plane to the next, which includes the spare room.
    #[inline(always)]
    pub(in crate::ntt) fn stride(&self) -> usize {
        self.len.next_multiple_of(MAX_WIDTH) + MAX_WIDTH
    }

    /// All the words from integer i of the first plane on. The other residues of that integer follow a stride apart.
    #[inline(always)]
    pub(in crate::ntt) fn across(&self, i: usize) -> &[u64] {
        &self.data.view()[i..]
    }

    /// The words of one plane, with its spare room.
    #[inline(always)]
    pub(in crate::ntt) fn words(&self, plane: usize) -> &[u64] {
        &self.data.view()[plane * self.stride()..][..self.stride()]
    }

    #[inline(always)]
    pub(in crate::ntt) fn words_mut(&mut self, plane: usize) -> &mut [u64] {
        let stride = self.stride();
        &mut self.data.view_mut()[plane * stride..][..stride]
    }

    /// The words of all the planes, one after another.
    pub(in crate::ntt) fn planes(&self) -> &[u64] {
        &self.data.view()[..self.planes * self.stride()]
    }

    /// The words of each plane, with its spare room.
    #[inline(always)]
    pub(in crate::ntt) fn each_plane(&self) -> ChunksExact<'_, u64> {
        self.planes().chunks_exact(self.stride())
    }

    /// The vectors of each plane, with its spare room.
    #[inline(always)]
    pub(in crate::ntt) fn each_plane_mut<S: Lanes>(&mut self) -> ChunksExactMut<'_, S::Vector> {
        let stride = self.stride() / S::WIDTH;
        self.data.view_mut()[..self.planes * stride].chunks_exact_mut(stride)
    }

    /// The vectors of one plane that hold integers, without the spare ones.
    #[inline(always)]
    pub(in crate::ntt) fn vectors<S: Lanes>(&self, plane: usize) -> &[S::Vector] {
        &self.data.view()[plane * self.stride() / S::WIDTH..][..self.len.div_ceil(S::WIDTH)]
    }

    #[inline(always)]
    pub(in crate::ntt) fn vectors_mut<S: Lanes>(&mut self, plane: usize) -> &mut [S::Vector] {
        let start = plane * self.stride() / S::WIDTH;
        &mut self.data.view_mut()[start..][..self.len.div_ceil(S::WIDTH)]
    }

    /// All the vectors from this plane on. The planes are a stride apart.
    #[inline(always)]
    pub(in crate::ntt) fn planes_from<S: Lanes>(&mut self, plane: usize) -> &mut [S::Vector] {
        let start = plane * self.stride() / S::WIDTH;
        &mut self.data.view_mut()[start..]
    }

    /// The first `len` integers.
    pub fn truncated(&self, len: usize) -> Self {
        let mut out = Self::zeroed(self.planes, len);
        for i in 0..self.planes {
            out.words_mut(i)[..len].copy_from_slice(&self.words(i)[..len]);
        }
        out
    }

    /// Reverses the order of the integers.
    pub fn reverse(&mut self) {
        let len = self.len;
        for i in 0..self.planes {
            self.words_mut(i)[..len].reverse();
        }
    }
}
