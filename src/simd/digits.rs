//! Products of long integers on SIMD vectors. Each 64-bit *lane* of a vector belongs to a number of its own. The
//! numbers are cut into *digits*, and one vector holds the same digit of each.
//!
//! As in long multiplication, a product of two digits is added to a *column*, and carries wait until later. A digit
//! is well below 64 bits, so the word of a column has room for many products. On AVX2 and NEON it takes each product
//! whole. On AVX-512 it takes the low half, and the next column takes the high half.

use super::WordLanes;
#[cfg(target_arch = "x86_64")]
use {super::avx2::Avx2, super::avx512::Avx512, super::ifma::Ifma, std::arch::x86_64::*};

#[cfg(target_arch = "aarch64")]
use {super::neon::Neon, std::arch::aarch64::*};

/// A back end that can multiply digits. The portable one is not among them.
pub(crate) trait DigitLanes: WordLanes {
    /// The bits of a digit.
    const DIGIT_BITS: usize;

    /// sum + the part of ab that stays in this column. The instructions read only the low 32 bits of a and b, or the
    /// low 52 on AVX-512.
    fn add_product(self, sum: Self::Words, a: Self::Words, b: Self::Words) -> Self::Words;
    /// sum + the part of ab that belongs to the next column.
    fn add_overflow(self, sum: Self::Words, a: Self::Words, b: Self::Words) -> Self::Words;

    /// The lowest digit, and what is above it.
    #[inline(always)]
    fn split(self, a: Self::Words) -> (Self::Words, Self::Words) {
        self.split_at(a, Self::DIGIT_BITS)
    }
}

/// Work that is generic over [`DigitLanes`]. It stands for a generic closure, which Rust does not have.
pub(crate) trait DigitWork {
    type Output;
    fn run<S: DigitLanes>(self, lanes: S) -> Self::Output;
}

impl super::Backend {
    /// Runs `work` on this back end, or returns `None` if the back end cannot multiply digits.
    #[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), expect(unused_variables))]
    pub(crate) fn on_digits<W: DigitWork>(self, work: W) -> Option<W::Output> {
        match self.token {
            super::Token::Portable(_) => None,
            #[cfg(target_arch = "aarch64")]
            super::Token::Neon(lanes) => Some(self.run(lanes, work)),
            #[cfg(target_arch = "x86_64")]
            super::Token::Avx2(lanes) => Some(self.run(lanes, work)),
            #[cfg(target_arch = "x86_64")]
            super::Token::Ifma(lanes) => Some(work.run(lanes)),
            // The twin is AVX-512 in plain Rust, for tests. It is always checked, so that there is less to compile.
            #[cfg(all(test, target_arch = "x86_64"))]
            super::Token::Twin(lanes) => Some(work.run(super::Checked(lanes))),
        }
    }

    /// Runs `work` on `lanes`. If a test has asked for a checked back end, each product also asserts that its column
    /// does not overflow.
    fn run<S: DigitLanes, W: DigitWork>(self, lanes: S, work: W) -> W::Output {
        #[cfg(test)]
        if self.is_checked {
            return work.run(super::Checked(lanes));
        }
        work.run(lanes)
    }
}

/// A column holds 63 whole products of 29-bit digits, so no part of a product goes to the next column.
#[cfg(target_arch = "x86_64")]
impl DigitLanes for Avx2 {
    const DIGIT_BITS: usize = 29;

    #[inline(always)]
    fn add_product(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        self.plus(sum, unsafe { _mm256_mul_epu32(a, b) })
    }

    #[inline(always)]
    fn add_overflow(self, sum: __m256i, _: __m256i, _: __m256i) -> __m256i {
        sum
    }
}

/// A column takes one half of each product, which has 52 bits.
#[cfg(target_arch = "x86_64")]
impl<I: Avx512> DigitLanes for Ifma<I> {
    const DIGIT_BITS: usize = 52;

    #[inline(always)]
    fn add_product(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        self.0.add_low(sum, a, b)
    }

    #[inline(always)]
    fn add_overflow(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        self.0.add_high(sum, a, b)
    }
}

/// A column holds 63 whole products of 29-bit digits, so no part of a product goes to the next column.
#[cfg(target_arch = "aarch64")]
impl DigitLanes for Neon {
    const DIGIT_BITS: usize = 29;

    #[inline(always)]
    fn add_product(self, sum: uint64x2_t, a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
        // SAFETY: `self` proves NEON.
        unsafe { vmlal_u32(sum, vmovn_u64(a), vmovn_u64(b)) }
    }

    #[inline(always)]
    fn add_overflow(self, sum: uint64x2_t, _: uint64x2_t, _: uint64x2_t) -> uint64x2_t {
        sum
    }
}

/// The checking back end asserts that no column overflows its word.
#[cfg(test)]
impl<S: DigitLanes> DigitLanes for super::Checked<S> {
    const DIGIT_BITS: usize = S::DIGIT_BITS;

    #[inline(never)]
    fn add_product(self, sum: S::Words, a: S::Words, b: S::Words) -> S::Words {
        assert_no_overflow(sum, self.0.add_product(sum, a, b))
    }

    #[inline(never)]
    fn add_overflow(self, sum: S::Words, a: S::Words, b: S::Words) -> S::Words {
        assert_no_overflow(sum, self.0.add_overflow(sum, a, b))
    }
}

/// Asserts that no lane of a sum has become smaller, and returns the new sum.
#[cfg(test)]
#[track_caller]
fn assert_no_overflow<W: bytemuck::Pod>(before: W, after: W) -> W {
    let old: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&before));
    let new: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&after));
    assert!(old.iter().zip(new).all(|(old, new)| old <= new));
    after
}
