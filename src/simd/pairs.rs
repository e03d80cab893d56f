//! Sums of products of 15-bit numbers, which come two to a 32-bit word.

use super::{Backend, Token};

/// The sums that are formed together.
pub(crate) const TILE: usize = 32;

impl Backend {
    /// For each t < [`TILE`], Σ low(a[i]) low(w[t]) + high(a[i]) high(w[t]) mod 2^32, where the window
    /// w ends 2i words before the end of b.
    #[inline(always)]
    pub(crate) fn pair_sums(self, a: &[u32], b: &[u32]) -> [u32; TILE] {
        match self.token {
            Token::Portable(_) => by_words(a, b),
            // The compiler vectorises it, since every such processor has NEON.
            #[cfg(target_arch = "aarch64")]
            Token::Neon(_) => by_words(a, b),
            // SAFETY: the token proves AVX2.
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => unsafe { by_avx2(a, b) },
            // SAFETY: the token proves AVX-512 BW.
            #[cfg(target_arch = "x86_64")]
            Token::Ifma(_) => unsafe { by_avx512(a, b) },
        }
    }
}

#[inline(always)]
fn terms<'a>(a: &'a [u32], b: &'a [u32]) -> impl Iterator<Item = (&'a u32, &'a [u32])> {
    a.iter().zip(b.as_rchunks::<2>().1.windows(TILE / 2).rev().map(<[_]>::as_flattened))
}

fn by_words(a: &[u32], b: &[u32]) -> [u32; TILE] {
    let mut sums = [0u32; TILE];
    for (a, window) in terms(a, b) {
        for (sum, b) in sums.iter_mut().zip(window) {
            *sum = sum.wrapping_add((a & 0xFFFF) * (b & 0xFFFF) + (a >> 16) * (b >> 16));
        }
    }
    sums
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn by_avx2(a: &[u32], b: &[u32]) -> [u32; TILE] {
    use std::arch::x86_64::*;
    let mut sums = [_mm256_setzero_si256(); TILE / 8];
    for (&a, window) in terms(a, b) {
        let a = _mm256_set1_epi32(a as i32);
        for (sum, &b) in sums.iter_mut().zip(window[..TILE].as_chunks::<8>().0) {
            *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(a, bytemuck::cast(b)));
        }
    }
    bytemuck::cast(sums)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw")]
#[inline]
fn by_avx512(a: &[u32], b: &[u32]) -> [u32; TILE] {
    use std::arch::x86_64::*;
    let mut sums = [_mm512_setzero_si512(); TILE / 16];
    for (&a, window) in terms(a, b) {
        let a = _mm512_set1_epi32(a as i32);
        for (sum, &b) in sums.iter_mut().zip(window[..TILE].as_chunks::<16>().0) {
            *sum = _mm512_add_epi32(*sum, _mm512_madd_epi16(a, bytemuck::cast(b)));
        }
    }
    bytemuck::cast(sums)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_back_end_agrees_with_the_portable_one() {
        let mut rng = fastrand::Rng::with_seed(4);
        let words: Vec<u32> = (0..200)
            .map(|i| 0x7FFF_7FFF & if i % 3 == 0 { u32::MAX } else { rng.u32(..) })
            .collect();
        let (a, b) = words.split_at(50);
        for backend in Backend::available() {
            assert_eq!(backend.pair_sums(a, b), by_words(a, b), "{}", backend.name());
        }
    }
}
