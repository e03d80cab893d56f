//! Aligned memory that any back end can view as its own vectors.

use super::MAX_WIDTH;
use bytemuck::Pod;

/// 64-bit words that are aligned for the widest vector, which has [`MAX_WIDTH`] words. Their number is rounded up to
/// a multiple of that.
///
/// The buffer takes a slightly longer plain allocation, and skips to its first aligned word. That is several times
/// cheaper than asking the allocator for aligned memory.
#[derive(Default)]
pub(crate) struct Buffer {
    allocation: Vec<u64>,
    /// The index of the first aligned word.
    start: usize,
}

impl Buffer {
    /// `len` words of zero.
    pub fn zeroed(len: usize) -> Self {
        Self::aligned(vec![0; Self::allocation_len(len)], len)
    }

    /// The words `word(0)` … `word(len − 1)`.
    pub fn from_fn(len: usize, word: impl Fn(usize) -> u64) -> Self {
        let mut buffer = Self::zeroed(len);
        for (i, out) in buffer.view_mut()[..len].iter_mut().enumerate() {
            *out = word(i);
        }
        buffer
    }

    /// An allocation of so many words has `len` aligned ones, wherever it starts.
    fn allocation_len(len: usize) -> usize {
        len.next_multiple_of(MAX_WIDTH) + MAX_WIDTH - 1
    }

    /// The first `len` aligned words of an allocation.
    fn aligned(mut allocation: Vec<u64>, len: usize) -> Self {
        let address_in_words = allocation.as_ptr().addr() / size_of::<u64>();
        // The distance up to the next multiple of MAX_WIDTH.
        let start = address_in_words.wrapping_neg() % MAX_WIDTH;
        allocation.truncate(start + len.next_multiple_of(MAX_WIDTH));
        Self { allocation, start }
    }

    /// Makes room for `len` words. If that takes new memory, the old values are lost.
    #[inline(always)]
    pub fn reserve(&mut self, len: usize) {
        if self.allocation.len() < self.start + len {
            *self = Self::zeroed(len);
        }
    }

    /// Makes room for `len` words in a large buffer. Unlike [`Self::reserve`], it extends the old allocation, so that the
    /// allocator can keep the pages that the buffer already has. If it does grow, the words have arbitrary values
    /// afterwards: they are not zeroed, and the old values may have shifted, since `start` may change.
    pub fn grow(&mut self, len: usize) {
        if self.allocation.len() < self.start + len {
            let mut allocation = std::mem::take(&mut self.allocation);
            allocation.reserve_exact(Self::allocation_len(len) - allocation.len());
            allocation.resize(Self::allocation_len(len), 0);
            *self = Self::aligned(allocation, len);
        }
    }

    /// The whole buffer, as words or as vectors.
    #[inline(always)]
    pub fn view<V: Pod>(&self) -> &[V] {
        bytemuck::cast_slice(&self.allocation[self.start..])
    }

    #[inline(always)]
    pub fn view_mut<V: Pod>(&mut self) -> &mut [V] {
        bytemuck::cast_slice_mut(&mut self.allocation[self.start..])
    }
}

/// A copy lies at another address, so it must find its own first aligned word.
impl Clone for Buffer {
    fn clone(&self) -> Self {
        let words: &[u64] = self.view();
        Self::from_fn(words.len(), |i| words[i])
    }
}

/// Asks the processor to fetch these words, which will soon be needed. A cache line has [`MAX_WIDTH`] of them. On
/// processors other than x86 this does nothing.
#[inline(always)]
pub(crate) fn prefetch(words: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    for word in words.iter().step_by(MAX_WIDTH) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(word).cast()) };
    }
    // This keeps `words` from being unused on other processors.
    _ = words;
}
