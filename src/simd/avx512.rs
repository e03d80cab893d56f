//! The instructions of AVX-512 that we use, as a trait.
//!
//! [`super::ifma`] builds its arithmetic on the trait. [`Native`] implements it with the real instructions, and
//! `twin.rs` again in plain Rust, so that the tests can run that arithmetic on processors that lack them.

use super::Kernel;
use std::arch::x86_64::*;

/// Each method but `enter` is one instruction, on eight lanes of 64 bits unless it says otherwise.
pub(crate) trait Avx512: Copy + Send + Sync + 'static {
    /// Runs `body` inside a function that is compiled with the instructions enabled. `K` names it in a profile.
    fn enter<K: Kernel, T>(self, body: impl FnOnce() -> T) -> T;

    /// The same word in every lane.
    fn broadcast(self, word: u64) -> __m512i;
    fn add(self, a: __m512i, b: __m512i) -> __m512i;
    fn subtract(self, a: __m512i, b: __m512i) -> __m512i;
    fn and(self, a: __m512i, b: __m512i) -> __m512i;
    /// The smaller of two unsigned numbers.
    fn least(self, a: __m512i, b: __m512i) -> __m512i;
    /// In both directions, a shift by 64 bits or more gives zero.
    fn shift_left(self, a: __m512i, bits: __m512i) -> __m512i;
    fn shift_right(self, a: __m512i, bits: __m512i) -> __m512i;
    /// sum + the low 52 bits of ab, where only the low 52 bits of a and b count.
    fn add_low(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i;
    /// sum + the high 52 bits of ab, where only the low 52 bits of a and b count.
    fn add_high(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i;

    /// Lane i is lane `places[i]` mod 16 of a and b together, where those of b are numbered 8 to 15.
    fn select(self, a: __m512i, b: __m512i, places: __m512i) -> __m512i;
    /// a₀, b₀, a₂, b₂, …
    fn even_lanes(self, a: __m512i, b: __m512i) -> __m512i;
    /// a₁, b₁, a₃, b₃, …
    fn odd_lanes(self, a: __m512i, b: __m512i) -> __m512i;
    /// The first and third 128 bits of a, and then those of b.
    fn even_quarters(self, a: __m512i, b: __m512i) -> __m512i;
    /// The second and fourth 128 bits of a, and then those of b.
    fn odd_quarters(self, a: __m512i, b: __m512i) -> __m512i;

    /// In each 32 bits: sum + the two products of the signed 16-bit parts of a and b.
    fn add_pair_products(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i;
    /// In each 32 bits: sum + the four products of the unsigned bytes of a and the signed bytes of b.
    fn add_byte_products(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i;
}

/// Proof that the processor has AVX-512 F, BW, VL, VNNI and IFMA, and what [`super::avx2`] needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Native(());

impl Native {
    pub(super) fn detect() -> Option<Self> {
        let present = super::avx2::Avx2::detect().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vnni")
            && is_x86_feature_detected!("avx512ifma");
        present.then_some(Self(()))
    }
}

/// For `_mm512_shuffle_i64x2(a, b)`, two bits for each quarter of the result: the quarters 0 and 2 of a, and then of b.
const EVEN_QUARTERS: i32 = 0b10_00_10_00;
/// The quarters 1 and 3 of a, and then of b.
const ODD_QUARTERS: i32 = 0b11_01_11_01;

/// Defines methods that take whole vectors, and are one intrinsic each.
macro_rules! instructions {
    ($(fn $name:ident($($argument:ident),*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: __m512i),*) -> __m512i {
            // SAFETY: `self` proves AVX-512 F, VNNI and IFMA.
            unsafe { $body }
        }
    )*};
}

impl Avx512 for Native {
    #[inline(always)]
    fn enter<K: Kernel, T>(self, body: impl FnOnce() -> T) -> T {
        // SAFETY: `self` proves the eight features.
        unsafe { K::avx512(body) }
    }

    #[inline(always)]
    fn broadcast(self, word: u64) -> __m512i {
        // SAFETY: `self` proves AVX-512 F.
        unsafe { _mm512_set1_epi64(word as i64) }
    }

    instructions! {
        fn add(a, b) = _mm512_add_epi64(a, b);
        fn subtract(a, b) = _mm512_sub_epi64(a, b);
        fn and(a, b) = _mm512_and_si512(a, b);
        fn least(a, b) = _mm512_min_epu64(a, b);
        fn shift_left(a, bits) = _mm512_sllv_epi64(a, bits);
        fn shift_right(a, bits) = _mm512_srlv_epi64(a, bits);
        fn add_low(sum, a, b) = _mm512_madd52lo_epu64(sum, a, b);
        fn add_high(sum, a, b) = _mm512_madd52hi_epu64(sum, a, b);
        fn select(a, b, places) = _mm512_permutex2var_epi64(a, places, b);
        fn even_lanes(a, b) = _mm512_unpacklo_epi64(a, b);
        fn odd_lanes(a, b) = _mm512_unpackhi_epi64(a, b);
        fn even_quarters(a, b) = _mm512_shuffle_i64x2::<EVEN_QUARTERS>(a, b);
        fn odd_quarters(a, b) = _mm512_shuffle_i64x2::<ODD_QUARTERS>(a, b);
        fn add_pair_products(sum, a, b) = _mm512_dpwssd_epi32(sum, a, b);
        fn add_byte_products(sum, a, b) = _mm512_dpbusd_epi32(sum, a, b);
    }
}
