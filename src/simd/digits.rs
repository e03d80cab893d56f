//! Lanes as the digits of long integers: four independent numbers, a vector for each digit.

use super::Lanes;
#[cfg(target_arch = "x86_64")]
use {
    super::avx2::Avx2,
    super::ifma::{Ifma, Instructions},
    std::arch::x86_64::*,
};

/// The numbers in a vector.
pub(crate) const NUMBERS: usize = 4;

pub(crate) trait DigitLanes: Lanes + Send + Sync + 'static {
    const DIGIT_BITS: u32;
    /// [`NUMBERS`] unsigned words.
    type Digits: bytemuck::Pod + Send + Sync;

    /// sum + the part of ab that stays in this column.
    fn add_product(self, sum: Self::Digits, a: Self::Digits, b: Self::Digits) -> Self::Digits;
    /// sum + the part of ab that belongs to the next column.
    fn add_overflow(self, sum: Self::Digits, a: Self::Digits, b: Self::Digits) -> Self::Digits;
    fn plus(self, a: Self::Digits, b: Self::Digits) -> Self::Digits;
    /// The lowest digit, and what is above it.
    fn split(self, a: Self::Digits) -> (Self::Digits, Self::Digits);

    #[inline(always)]
    fn repeat(self, word: u64) -> Self::Digits {
        bytemuck::cast([word; NUMBERS])
    }
}

/// Work that needs [`DigitLanes`], which the portable back end does not have.
pub(crate) trait DigitWork {
    type Output;
    fn run<S: DigitLanes>(self, lanes: S) -> Self::Output;
}

impl super::Backend {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(crate) fn on_digits<W: DigitWork>(self, work: W) -> Option<W::Output> {
        match self.0 {
            super::Token::Portable(_) => None,
            #[cfg(target_arch = "x86_64")]
            super::Token::Avx2(lanes) => Some(work.run(lanes)),
            #[cfg(target_arch = "x86_64")]
            super::Token::Ifma(lanes) => Some(work.run(lanes)),
            #[cfg(all(test, target_arch = "x86_64"))]
            super::Token::IfmaModel(lanes) => Some(work.run(lanes)),
        }
    }
}

/// A column holds 63 whole products of 29-bit digits.
#[cfg(target_arch = "x86_64")]
impl DigitLanes for Avx2 {
    const DIGIT_BITS: u32 = 29;
    type Digits = __m256i;

    #[inline(always)]
    fn add_product(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        self.plus(sum, unsafe { _mm256_mul_epu32(a, b) })
    }

    #[inline(always)]
    fn add_overflow(self, sum: __m256i, _: __m256i, _: __m256i) -> __m256i {
        sum
    }

    #[inline(always)]
    fn plus(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_add_epi64(a, b) }
    }

    #[inline(always)]
    fn split(self, a: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `self` proves AVX2.
        unsafe { (_mm256_and_si256(a, self.repeat((1 << 29) - 1)), _mm256_srli_epi64::<29>(a)) }
    }
}

#[cfg(target_arch = "x86_64")]
impl<I: Instructions> DigitLanes for Ifma<I> {
    const DIGIT_BITS: u32 = 52;
    type Digits = __m256i;

    #[inline(always)]
    fn add_product(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        self.0.add_low(sum, a, b)
    }

    #[inline(always)]
    fn add_overflow(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        self.0.add_high(sum, a, b)
    }

    #[inline(always)]
    fn plus(self, a: __m256i, b: __m256i) -> __m256i {
        self.add(a, b)
    }

    #[inline(always)]
    fn split(self, a: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `I` proves AVX2.
        (unsafe { _mm256_and_si256(a, self.repeat((1 << 52) - 1)) }, self.carry(a))
    }
}
