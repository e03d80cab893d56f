//! Products of short polynomials over F₂, by PCLMULQDQ, by PMULL or in portable code.

use super::{Backend, Token};

#[derive(Clone, Copy)]
pub(crate) struct Carryless {
    /// True only if the processor has one of the two instructions.
    hardware: bool,
}

impl Carryless {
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
        body(Self { hardware: cfg!(not(target_arch = "x86_64")) && self.hardware });
    }

    /// ab, for M ≤ N.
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
            let (out_words, mut carry) = (out.as_flattened_mut(), 0);
            // SAFETY: `hardware` proves PCLMULQDQ, and every such processor has SSE2.
            unsafe {
                let mut columns = [[_mm_setzero_si128(); N]; 2];
                for (i, &a) in a.iter().enumerate() {
                    for (sum, &b) in columns.as_flattened_mut()[i..].iter_mut().zip(&b) {
                        let (a, b) = (_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
                        *sum = _mm_xor_si128(*sum, _mm_clmulepi64_si128::<0>(a, b));
                    }
                }
                for (out, &column) in out_words.iter_mut().zip(columns.as_flattened()) {
                    let [low, high]: [u64; 2] = bytemuck::cast(column);
                    (*out, carry) = (low ^ carry, high);
                }
            }
            return out;
        }
        self.multiply(&a, &b, out.as_flattened_mut());
        out
    }

    /// a², which is linear in a.
    #[inline(always)]
    pub fn square<const N: usize>(self, a: [u64; N]) -> [[u64; N]; 2] {
        let mut out = [[0; N]; 2];
        for (out, a) in out.as_flattened_mut().chunks_mut(2).zip(a) {
            out.copy_from_slice(self.product([a], [a]).as_flattened());
        }
        out
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn by_instruction(a: &[u64], b: &[u64], out: &mut [u64]) {
    use std::arch::x86_64::*;
    /// Adds ab to `out`, for a b of N words: loops of a fixed length keep a row in registers.
    #[target_feature(enable = "pclmulqdq")]
    fn rows<const N: usize>(a: &[u64], b: &[u64], out: &mut [u64]) {
        let mut columns = [_mm_setzero_si128(); N];
        let mut factor = columns;
        factor.iter_mut().zip(b).for_each(|(word, &b)| *word = _mm_cvtsi64_si128(b as i64));
        let (low, high) = out[..a.len() + N].split_at_mut(a.len());
        let mut carry = _mm_setzero_si128();
        for (&a, out) in a.iter().zip(low) {
            let a = _mm_cvtsi64_si128(a as i64);
            let finished = _mm_xor_si128(
                _mm_xor_si128(columns[0], carry),
                _mm_clmulepi64_si128::<0>(a, factor[0]),
            );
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
    for (i, b) in b.chunks(5).enumerate() {
        let out = &mut out[5 * i..];
        match b.len() {
            1 => rows::<1>(a, b, out),
            2 => rows::<2>(a, b, out),
            3 => rows::<3>(a, b, out),
            4 => rows::<4>(a, b, out),
            _ => rows::<5>(a, b, out),
        }
    }
}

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

/// Four bits of b at a time, from a table of the sixteen multiples of a word of a.
fn by_table(a: &[u64], b: &[u64], out: &mut [u64]) {
    for (i, &x) in a.iter().enumerate() {
        let mut multiples = [0u128; 16];
        for k in 1..16 {
            multiples[k] = multiples[k / 2] << 1 ^ if k % 2 == 1 { u128::from(x) } else { 0 };
        }
        for (j, &y) in b.iter().enumerate() {
            let digits = (0..16).rev().map(|digit| multiples[(y >> (4 * digit)) as usize % 16]);
            let product = digits.fold(0, |product, multiple| product << 4 ^ multiple);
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
            let (a, b) = (words(m), words(n));
            let bits = |a: &[u64]| -> Vec<usize> {
                (0..64 * a.len()).filter(|i| a[i / 64] >> (i % 64) & 1 == 1).collect()
            };
            let mut expected = vec![0; m + n];
            for i in bits(&a) {
                bits(&b).iter().for_each(|j| expected[(i + j) / 64] ^= 1 << ((i + j) % 64));
            }
            for backend in Backend::available() {
                let mut out = vec![1; m + n];
                Carryless::new(backend).multiply(&a, &b, &mut out);
                assert_eq!(out, expected, "{}", backend.name());
            }
        }
    }
}
