//! The NEON back end: two lanes, each a signed integer held in a double.
//!
//! This file has only the instructions. [`super::doubles`] builds the arithmetic mod m on them, and its trait
//! [`Doubles`] says what each method must do. A value of [`Neon`] can be had only on a processor that has the
//! instructions, which is what makes each `unsafe` block sound.

use super::doubles::Doubles;
use super::{Kernel, WordLanes};
use std::arch::aarch64::*;

/// Proof that the processor has NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

/// Defines methods whose body is an expression of intrinsics.
macro_rules! instructions {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves NEON.
            unsafe { $body }
        }
    )*};
}

impl WordLanes for Neon {
    const WIDTH: usize = 2;
    type Words = uint64x2_t;

    /// NEON is always enabled, so this only runs `body` inside a function that `K` names in a profile.
    #[inline(always)]
    fn enter<K: Kernel, T>(self, _: K, body: impl FnOnce() -> T) -> T {
        K::neon(body)
    }

    // The shift instruction reads only one signed byte of its count, and shifts down if that is negative. So a count
    // above 64 is cut to 64, which gives zero as well.
    instructions! {
        fn repeat(word: u64) -> uint64x2_t = vdupq_n_u64(word);
        fn plus(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t = vaddq_u64(a, b);
        fn minus(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t = vsubq_u64(a, b);
        fn and(a: uint64x2_t, b: uint64x2_t) -> uint64x2_t = vandq_u64(a, b);
        fn shift_up(a: uint64x2_t, bits: usize) -> uint64x2_t = vshlq_u64(a, vdupq_n_s64(bits.min(64) as i64));
        fn shift_down(a: uint64x2_t, bits: usize) -> uint64x2_t = vshlq_u64(a, vdupq_n_s64(-(bits.min(64) as i64)));
    }
}

impl Doubles for Neon {
    type Floats = float64x2_t;

    instructions! {
        fn constant(value: f64) -> float64x2_t = vdupq_n_f64(value);
        fn sum(a: float64x2_t, b: float64x2_t) -> float64x2_t = vaddq_f64(a, b);
        fn difference(a: float64x2_t, b: float64x2_t) -> float64x2_t = vsubq_f64(a, b);
        fn product(a: float64x2_t, b: float64x2_t) -> float64x2_t = vmulq_f64(a, b);
        fn plus_product(c: float64x2_t, a: float64x2_t, b: float64x2_t) -> float64x2_t = vfmaq_f64(c, a, b);
        fn minus_product(c: float64x2_t, a: float64x2_t, b: float64x2_t) -> float64x2_t = vfmsq_f64(c, a, b);
        fn floor(a: float64x2_t) -> float64x2_t = vrndmq_f64(a);
        fn nearest(a: float64x2_t) -> float64x2_t = vrndnq_f64(a);
        // The two lanes that start `shift` < 2 lanes before `high`, in the row low₀, low₁, high₀, high₁.
        fn slide(low: float64x2_t, high: float64x2_t, shift: usize) -> float64x2_t =
            if shift == 0 { high } else { vextq_f64::<1>(low, high) };
        // (even₀, odd₀) and (even₁, odd₁).
        fn interleave(even: float64x2_t, odd: float64x2_t) -> [float64x2_t; 2] =
            [vzip1q_f64(even, odd), vzip2q_f64(even, odd)];
    }

    /// With two lanes, interleaving is a 2 × 2 transposition, and so undoes itself.
    #[inline(always)]
    fn deinterleave(self, low: float64x2_t, high: float64x2_t) -> [float64x2_t; 2] {
        self.interleave(low, high)
    }

    /// The input is two *runs* of eight values, and vector t of the result has value t of each run. The first run
    /// fills the vectors 0 to 3, and the second the vectors 4 to 7.
    #[inline(always)]
    fn runs_to_lanes(self, runs: [float64x2_t; 8]) -> [float64x2_t; 8] {
        std::array::from_fn(|t| self.interleave(runs[t / 2], runs[4 + t / 2])[t % 2])
    }

    /// Undoes `runs_to_lanes`. Vector k of the result has the values 2(k mod 4) and 2(k mod 4) + 1 of run ⌊k/4⌋.
    #[inline(always)]
    fn lanes_to_runs(self, hands: [float64x2_t; 8]) -> [float64x2_t; 8] {
        std::array::from_fn(|k| self.interleave(hands[k % 4 * 2], hands[k % 4 * 2 + 1])[k / 4])
    }
}
