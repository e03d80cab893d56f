//! Schoolbook products of polynomials with small coefficients, which are packed in *groups* of `G` to a 32-bit word:
//! two of 15 bits, or four of 7. Each takes 16 or 8 bits, with the top one zero, since instructions read it as a sign.
//!
//! Vector units can take the dot product of two such groups in one step. So the factors are laid out for that. For
//! `G` = 2, word i of the first factor is (a₂ᵢ, a₂ᵢ₊₁), and word j of the second is (bⱼ, bⱼ₋₁). Their dot product
//! a₂ᵢbⱼ + a₂ᵢ₊₁bⱼ₋₁ is two terms of coefficient 2i + j of ab. A *window* of consecutive words of b gives those terms
//! for as many consecutive coefficients.

#[cfg(target_arch = "x86_64")]
use super::avx512::{Avx512, Native};
use super::{Backend, Token};

/// A *tile* is so many consecutive coefficients of a product, which are formed together.
pub(crate) const TILE: usize = 64;

/// The words of zero that a factor has on each side, so that a window may stick out.
pub(crate) const MARGIN: usize = TILE;

impl Backend {
    /// The tile of ab that starts at coefficient k, mod 2^32. Between the margins, word i of `a` holds the
    /// coefficients Gi, Gi + 1, …, and word i of `b` the coefficients i, i − 1, …. Both slices include their
    /// margins, and k counts from the constant coefficient.
    ///
    /// In a word of `b`, the first coefficient is in the lowest bits. In a word of `a`, it is at the lowest address,
    /// since the caller writes `a` as a row of little-endian numbers of 8 or 16 bits. On a little-endian processor
    /// those two orders are the same.
    #[inline(always)]
    pub(crate) fn tile_of_product<const G: usize>(
        self,
        a: &[u32],
        b: &[u32],
        k: usize,
    ) -> [u32; TILE] {
        match self.token {
            Token::Portable(_) => by_words::<G>(a, b, k),
            // The compiler vectorises it, since every such processor has NEON.
            #[cfg(target_arch = "aarch64")]
            Token::Neon(_) => by_words::<G>(a, b, k),
            // SAFETY: the token proves AVX2.
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => unsafe { by_avx2::<G>(a, b, k) },
            // SAFETY: the token proves AVX-512 BW and VNNI.
            #[cfg(target_arch = "x86_64")]
            Token::Ifma(lanes) => unsafe { by_native_avx512::<G>(lanes.0, a, b, k) },
            #[cfg(all(test, target_arch = "x86_64"))]
            Token::Twin(lanes) => by_avx512::<G>(lanes.0, a, b, k),
        }
    }
}

/// The tile from coefficient k on, as N vectors of W lanes each, where NW = [`TILE`]. A lane has 32 bits.
///
/// `add_products(sums, word, window)` adds to each lane the dot product of a word of a with that lane's word of b.
/// Each window on b is fetched once, and serves all N vectors. Each vector takes a word of a that lies W/G words
/// after that of the vector before it.
#[inline(always)]
fn tile<const G: usize, const W: usize, const N: usize, V: bytemuck::Pod>(
    a: &[u32],
    b: &[u32],
    k: usize,
    add_products: impl Fn(V, u32, [u32; W]) -> V,
) -> [u32; TILE] {
    // The first vector multiplies `a[j]` by the window that starts at `b[top − Gj]`. Without margins that would be
    // `b[k − Gj]`, but the index j includes the margin of a, and the index into b includes the margin of b.
    let top = MARGIN + k + G * MARGIN;
    // The last vector takes `a[j + reach]`.
    let reach = (N - 1) * W / G;
    // Outside `first..end`, the words of a or the window on b lie wholly in a margin.
    let first_for_a = MARGIN - reach;
    let first_for_b = (top + MARGIN).saturating_sub(b.len()) / G;
    let first = first_for_a.max(first_for_b);
    let end_for_a = a.len() - MARGIN;
    let end_for_b = (top + W - MARGIN).div_ceil(G);
    let end = end_for_a.min(end_for_b);
    let mut sums = [V::zeroed(); N];
    for j in first..end {
        let words = &a[j..=j + reach];
        let window = b[top - G * j..][..W].as_chunks().0[0];
        for (t, sum) in sums.iter_mut().enumerate() {
            *sum = add_products(*sum, words[t * W / G], window);
        }
    }
    bytemuck::cast_slice(&sums).as_chunks().0[0]
}

/// The tile in plain Rust.
fn by_words<const G: usize>(a: &[u32], b: &[u32], k: usize) -> [u32; TILE] {
    let coefficient = |word: u32, g: usize| {
        let bits = 32 / G;
        (word >> (g * bits)) & (u32::MAX >> (32 - bits))
    };
    tile::<G, 16, 4, [u32; 16]>(a, b, k, |mut sums, a, window| {
        for (sum, b) in sums.iter_mut().zip(window) {
            // On a big-endian processor, `from_le` brings the first coefficient of a into the lowest bits. The words
            // of b are built by shifts, so they have that order on every processor.
            let products = (0..G).map(|g| coefficient(u32::from_le(a), g) * coefficient(b, g));
            *sum = sum.wrapping_add(products.sum());
        }
        sums
    })
}

/// The tile on AVX2.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn by_avx2<const G: usize>(a: &[u32], b: &[u32], k: usize) -> [u32; TILE] {
    use std::arch::x86_64::*;
    tile::<G, 8, 8, __m256i>(a, b, k, |sum, a, window| {
        let a = _mm256_set1_epi32(a as i32);
        let b = bytemuck::cast(window);
        let dot_products = if G == 2 {
            _mm256_madd_epi16(a, b)
        } else {
            // The products of the bytes are added in pairs, and then the two pairs of each word. A pair is at most
            // 2 · 127², so it fits the signed 16 bits at which the instruction saturates.
            _mm256_madd_epi16(_mm256_maddubs_epi16(a, b), _mm256_set1_epi16(1))
        };
        _mm256_add_epi32(sum, dot_products)
    })
}

/// [`by_avx512`] with the real instructions enabled.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw,avx512vnni")]
#[inline]
fn by_native_avx512<const G: usize>(cpu: Native, a: &[u32], b: &[u32], k: usize) -> [u32; TILE] {
    by_avx512::<G>(cpu, a, b, k)
}

/// The tile on AVX-512, or in tests on its twin in plain Rust.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn by_avx512<const G: usize>(cpu: impl Avx512, a: &[u32], b: &[u32], k: usize) -> [u32; TILE] {
    tile::<G, 16, 4, _>(
        a,
        b,
        k,
        #[inline(always)]
        |sum, a, window| {
            let a = bytemuck::cast([a; 16]);
            let b = bytemuck::cast(window);
            if G == 2 { cpu.add_pair_products(sum, b, a) } else { cpu.add_byte_products(sum, b, a) }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_back_end_gives_the_plain_sums() {
        fn check<const G: usize>(a_len: usize, b_len: usize) {
            let mut rng = fastrand::Rng::with_seed(4);
            let largest = (1u32 << (32 / G - 1)) - 1;
            let mut draw = |len| -> Vec<u32> {
                (0..len).map(|i| if i % 3 == 0 { rng.u32(..=largest) } else { largest }).collect()
            };
            let a = draw(a_len);
            let b = draw(b_len);
            let at = |c: &[u32], i: usize| *c.get(i).unwrap_or(&0);
            let packed = |len: usize, part: &dyn Fn(usize, usize) -> u32| {
                let words = (0..len).map(|i| (0..G).map(|g| part(i, g) << (g * 32 / G)).sum());
                [vec![0; MARGIN], words.collect(), vec![0; MARGIN]].concat()
            };
            let groups = packed(a_len.div_ceil(G), &|i, g| at(&a, G * i + g));
            let windows = packed(b_len + G - 1, &|i, g| at(&b, i.wrapping_sub(g)));
            let of_product =
                |k: usize| (0..=k).map(|i| at(&a, i) * at(&b, k - i)).fold(0, u32::wrapping_add);
            for backend in Backend::available() {
                for k in (0..a_len + b_len).step_by(7) {
                    let expected = std::array::from_fn(|t| of_product(k + t));
                    let tile = backend.tile_of_product::<G>(&groups, &windows, k);
                    assert_eq!(tile, expected, "{}", backend.name());
                }
            }
        }
        for (a_len, b_len) in [(1, 1), (5, 150), (150, 3), (131, 97)] {
            check::<2>(a_len, b_len);
            check::<4>(a_len, b_len);
        }
    }
}
