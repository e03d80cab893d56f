//! The memory of a sequence of long integers, such as the coefficients of a polynomial. Each integer is held as its
//! *residues* modulo several word-sized primes.
//!
//! The residues of all the integers modulo one prime lie together, a word each, and are called a *plane*. A *vector*
//! is a SIMD register of up to [`MAX_WIDTH`] words, its *lanes*. So a vector that is read from a plane has
//! neighbouring integers in its lanes. A vector back end `S` has `S::WIDTH` lanes, which divides `MAX_WIDTH`.
//!
//! The same memory can be read as words or as vectors. `data.view()` and `data.view_mut()` cast it to a slice of
//! `u64` or of `S::Vector`, whichever the return type asks for. An index into a slice of vectors counts vectors, so
//! such an index is a number of words divided by `S::WIDTH`.

use crate::simd::{Buffer, Lanes, MAX_WIDTH};
use std::slice::{ChunksExact, ChunksExactMut};

/// The planes of `len` integers, one after another. A residue mod m need not be the least one: it may be negative, and
/// is at most 2m in size. Its word is in the back end's own form, which may be a double. A word of zero bits is 0.
///
/// A plane ends in spare room, so that a whole vector can be read or written at any integer.
///
/// A multiplication of polynomials reads whole vectors. So if `len` is not a multiple of the width, the lanes that
/// follow the last integer in its vector must be 0 mod m before the sequence is multiplied. This type does not see to
/// that: the code that fills the planes does.
#[derive(Clone, Default)]
pub(crate) struct Residues {
    /// Aligned for vectors. After [`Self::reshape`] it may be longer than the planes need.
    data: Buffer,
    planes: usize,
    len: usize,
}

impl Residues {
    /// `len` zeros. The spare room is zero too.
    pub(in crate::ntt) fn zeroed(planes: usize, len: usize) -> Self {
        let mut residues = Self::default();
        // The default has no memory, so `reshape` allocates it, and a new `Buffer` is filled with zeros.
        residues.reshape(planes, len);
        residues
    }

    /// Changes the shape to `planes` planes of `len` integers. If the memory is large enough, it is kept with whatever
    /// it holds. Otherwise it is replaced by new memory, filled with zeros.
    pub(in crate::ntt) fn reshape(&mut self, planes: usize, len: usize) {
        self.planes = planes;
        self.len = len;
        self.data.reserve(planes * self.stride());
    }

    /// The number of integers.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The number of words from one plane to the next: `len` rounded up to whole vectors, and one vector more. So every
    /// plane is aligned, and a vector that starts at the last integer ends within the plane.
    #[inline(always)]
    pub(in crate::ntt) fn stride(&self) -> usize {
        self.len.next_multiple_of(MAX_WIDTH) + MAX_WIDTH
    }

    /// All the words from integer i of the first plane on. Word `k * stride()` of them is its residue in plane k.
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

    /// All the vectors from this plane on. The planes are `stride() / S::WIDTH` vectors apart.
    #[inline(always)]
    pub(in crate::ntt) fn planes_from<S: Lanes>(&mut self, plane: usize) -> &mut [S::Vector] {
        let start = plane * self.stride() / S::WIDTH;
        &mut self.data.view_mut()[start..]
    }

    /// A copy of the first `len` integers, with zeros in its spare room. `len` is at most `self.len()`.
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
