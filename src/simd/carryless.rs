//! Products of short polynomials over F₂.
//!
//! A polynomial is a list of words, the lowest first, with a coefficient in each bit. Its product with another is
//! long multiplication with XOR in place of addition, so there are no carries: 0b11 · 0b11 = 0b101. Most processors
//! have an instruction for the 128-bit product of two words, PCLMULQDQ on x86 and PMULL on ARM. Otherwise a small
//! table does the work.
//!
//! On x86, `_mm_clmulepi64_si128::<0>` multiplies the low words of two 128-bit registers, and `_mm_srli_si128::<8>`
//! moves the high word of a register into the low one.

use super::{Backend, Token};

/// The way in which this processor multiplies.
#[derive(Clone, Copy)]
pub(crate) struct Carryless {
    /// True only if the processor has one of the two instructions.
    hardware: bool,
}

impl Carryless {
    /// Uses the instruction if the processor has it, unless the back end is the portable one.
    pub fn new(backend: Backend) -> Self {
        #[cfg(target_arch = "x86_64")]
        let present = is_x86_feature_detected!("pclmulqdq");
        // PMULL on 64-bit words comes with the AES extension.
        #[cfg(target_arch = "aarch64")]
        let present = std::arch::is_aarch64_feature_detected!("aes");
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let present = false;
        Self { hardware: present && !matches!(backend.token, Token::Portable(_)) }
    }

    /// out = ab by the schoolbook method. `out` is at least as long as a and b together.
    #[inline(always)]
    pub fn multiply(self, a: &[u64], b: &[u64], out: &mut [u64]) {
        out.fill(0);
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if self.hardware {
            // SAFETY: `hardware` proves the instruction.
            return unsafe { by_instruction(a, b, out) };
        }
        by_table(a, b, out);
    }

    /// Runs `body` where the instruction is enabled, so that products of a fixed size are inlined into it.
    ///
    /// `body` must multiply with the value that it is handed. On x86 that value is a constant, so each of the two
    /// compiled copies of `body` keeps only one way to multiply.
    #[inline(always)]
    pub fn run(self, body: impl FnOnce(Self)) {
        #[cfg(target_arch = "x86_64")]
        if self.hardware {
            #[target_feature(enable = "pclmulqdq")]
            fn enabled(body: impl FnOnce(Carryless)) {
                body(Carryless { hardware: true });
            }
            // SAFETY: `hardware` proves the instruction.
            return unsafe { enabled(body) };
        }
        // On x86 the instruction is missing if we get here, and `cfg!` lets the compiler see that.
        let hardware = cfg!(not(target_arch = "x86_64")) && self.hardware;
        body(Self { hardware });
    }

    /// ab, for M ≤ N, as its low N words and its high N words.
    #[inline(always)]
    pub fn product<const N: usize, const M: usize>(
        self,
        a: [u64; N],
        b: [u64; M],
    ) -> [[u64; N]; 2] {
        let mut out = [[0; N]; 2];
        #[cfg(target_arch = "x86_64")]
        if self.hardware {
            use std::arch::x86_64::*;
            let out_words = out.as_flattened_mut();
            let mut carry = 0;
            // SAFETY: `hardware` proves PCLMULQDQ, and every such processor has SSE2.
            unsafe {
                // Column k is the sum of the 128-bit products aᵢbⱼ with i + j = k.
                let mut columns = [[_mm_setzero_si128(); N]; 2];
                for (i, &a) in a.iter().enumerate() {
                    for (sum, &b) in columns.as_flattened_mut()[i..].iter_mut().zip(&b) {
                        let a = _mm_cvtsi64_si128(a as i64);
                        let b = _mm_cvtsi64_si128(b as i64);
                        *sum = _mm_xor_si128(*sum, _mm_clmulepi64_si128::<0>(a, b));
                    }
                }
                // Word k of the product is the low word of column k, plus the high word of column k − 1.
                for (out, &column) in out_words.iter_mut().zip(columns.as_flattened()) {
                    let [low, high]: [u64; 2] = bytemuck::cast(column);
                    *out = low ^ carry;
                    carry = high;
                }
            }
            return out;
        }
        self.multiply(&a, &b, out.as_flattened_mut());
        out
    }

    /// a², as its low and its high N words. Over F₂ the cross terms cancel, so each word is squared on its own.
    #[inline(always)]
    pub fn square<const N: usize>(self, a: [u64; N]) -> [[u64; N]; 2] {
        let mut out = [[0; N]; 2];
        for (out, a) in out.as_flattened_mut().chunks_mut(2).zip(a) {
            out.copy_from_slice(self.product([a], [a]).as_flattened());
        }
        out
    }
}

/// Adds ab to `out`, with PCLMULQDQ.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn by_instruction(a: &[u64], b: &[u64], out: &mut [u64]) {
    /// b is taken in pieces of so many words, which fit the registers.
    const PIECE: usize = 5;
    for (i, piece) in b.chunks(PIECE).enumerate() {
        let out = &mut out[PIECE * i..];
        match piece.len() {
            1 => add_short_product::<1>(a, piece, out),
            2 => add_short_product::<2>(a, piece, out),
            3 => add_short_product::<3>(a, piece, out),
            4 => add_short_product::<4>(a, piece, out),
            _ => add_short_product::<PIECE>(a, piece, out),
        }
    }
}

/// Adds ab to `out`, for a b of N words. The loops over b have a fixed length, so their values stay in registers.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn add_short_product<const N: usize>(a: &[u64], b: &[u64], out: &mut [u64]) {
    use std::arch::x86_64::*;
    let mut factor = [_mm_setzero_si128(); N];
    for (word, &b) in factor.iter_mut().zip(b) {
        *word = _mm_cvtsi64_si128(b as i64);
    }
    // Column k of the product is the sum of the 128-bit products aᵢbⱼ with i + j = k. These are the next N columns.
    // Each word of a finishes the first of them, and the others move down. The last has no term yet, and stays zero.
    let mut columns = [_mm_setzero_si128(); N];
    // The high word of the last finished column.
    let mut carry = _mm_setzero_si128();
    let (low, high) = out[..a.len() + N].split_at_mut(a.len());
    for (&a, out) in a.iter().zip(low) {
        let a = _mm_cvtsi64_si128(a as i64);
        let last_term = _mm_clmulepi64_si128::<0>(a, factor[0]);
        let finished = _mm_xor_si128(_mm_xor_si128(columns[0], carry), last_term);
        for j in 1..N {
            columns[j - 1] = _mm_xor_si128(columns[j], _mm_clmulepi64_si128::<0>(a, factor[j]));
        }
        *out ^= _mm_cvtsi128_si64(finished) as u64;
        carry = _mm_srli_si128::<8>(finished);
    }
    for (out, column) in high.iter_mut().zip(columns) {
        let finished = _mm_xor_si128(column, carry);
        *out ^= _mm_cvtsi128_si64(finished) as u64;
        carry = _mm_srli_si128::<8>(finished);
    }
}

/// Adds ab to `out`, with PMULL.
#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon,aes")]
fn by_instruction(a: &[u64], b: &[u64], out: &mut [u64]) {
    for (i, &x) in a.iter().enumerate() {
        let mut carry = 0;
        for (out, &y) in out[i..].iter_mut().zip(b) {
            let product = std::arch::aarch64::vmull_p64(x, y);
            *out ^= product as u64 ^ carry;
            carry = (product >> 64) as u64;
        }
        out[i + b.len()] ^= carry;
    }
}

/// Adds ab to `out`. It takes four bits of b at a time, from a table of the sixteen multiples of a word of a.
fn by_table(a: &[u64], b: &[u64], out: &mut [u64]) {
    for (i, &x) in a.iter().enumerate() {
        // Entry k is x times the polynomial whose coefficients are the four bits of k.
        let mut multiples = [0u128; 16];
        for k in 1..16 {
            let of_lowest_bit = if k % 2 == 1 { u128::from(x) } else { 0 };
            multiples[k] = (multiples[k / 2] << 1) ^ of_lowest_bit;
        }
        for (j, &y) in b.iter().enumerate() {
            let mut product = 0;
            for place in (0..16).rev() {
                let four_bits = (y >> (4 * place)) as usize % 16;
                product = (product << 4) ^ multiples[four_bits];
            }
            out[i + j] ^= product as u64;
            out[i + j + 1] ^= (product >> 64) as u64;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_back_end_agrees_with_shifting_and_adding() {
        let mut rng = fastrand::Rng::with_seed(2);
        for (m, n) in [(1, 1), (1, 3), (4, 2), (9, 9)] {
            let mut words = |len| -> Vec<u64> {
                (0..len).map(|_| if rng.bool() { u64::MAX } else { rng.u64(..) }).collect()
            };
            let a = words(m);
            let b = words(n);
            let exponents = |a: &[u64]| -> Vec<usize> {
                (0..64 * a.len()).filter(|i| a[i / 64] >> (i % 64) & 1 == 1).collect()
            };
            let mut expected = vec![0; m + n];
            for i in exponents(&a) {
                for j in exponents(&b) {
                    expected[(i + j) / 64] ^= 1 << ((i + j) % 64);
                }
            }
            for backend in Backend::available() {
                let mut out = vec![1; m + n];
                Carryless::new(backend).multiply(&a, &b, &mut out);
                assert_eq!(out, expected, "{}", backend.name());
            }
        }
    }
}
