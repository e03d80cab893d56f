//! Aligned memory that any back end can view as its own vectors.

use super::MAX_WIDTH;
use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Block([u64; MAX_WIDTH]);

/// Words, aligned for the widest vector. The length is rounded up to a whole one.
#[derive(Clone, Default)]
pub(crate) struct Buffer(Vec<Block>);

impl Buffer {
    pub fn zeroed(words: usize) -> Self {
        Self(vec![Block::zeroed(); words.div_ceil(MAX_WIDTH)])
    }

    /// Makes room for `words`, and never gives any back.
    pub fn grow(&mut self, words: usize) {
        if self.0.len() * MAX_WIDTH < words {
            self.0.resize(words.div_ceil(MAX_WIDTH), Block::zeroed());
        }
    }

    #[inline(always)]
    pub fn view<V: Pod>(&self) -> &[V] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    pub fn view_mut<V: Pod>(&mut self) -> &mut [V] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

impl FromIterator<u64> for Buffer {
    fn from_iter<I: IntoIterator<Item = u64>>(words: I) -> Self {
        let words: Vec<u64> = words.into_iter().collect();
        let mut buffer = Self::zeroed(words.len());
        buffer.view_mut()[..words.len()].copy_from_slice(&words);
        buffer
    }
}
