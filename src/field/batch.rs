//! Four elements of F_p at once, in Montgomery form with R = 2^(D · digit bits) ≥ 32p.
//!
//! Values are not reduced fully: with that R, a product of values below 4p is below 2p.

use crate::integer::{from_limbs, limbs};
use crate::simd::{DigitLanes, NUMBERS, inverse_mod_word};
use num_bigint::BigUint;

/// The bits by which R must exceed p.
pub(crate) const SPARE_BITS: u64 = 5;

pub(crate) type Batch<S, const D: usize> = [<S as DigitLanes>::Digits; D];

pub(crate) struct BatchField<S: DigitLanes, const D: usize> {
    pub lanes: S,
    modulus: Batch<S, D>,
    minus_inverse: S::Digits,
    /// R − p, R − 2p and R − 3p.
    complements: [Batch<S, D>; 3],
    low_limb: u64,
}

impl<S: DigitLanes, const D: usize> BatchField<S, D> {
    const MASK: u64 = (1 << S::DIGIT_BITS) - 1;

    pub fn new(lanes: S, p: &BigUint) -> Self {
        let repeat = |n: &BigUint| Self::gather([&n.to_u64_digits(); NUMBERS]);
        let low_limb = limbs(p).next().unwrap_or(1);
        Self {
            lanes,
            modulus: repeat(p),
            minus_inverse: lanes.repeat(inverse_mod_word(low_limb).wrapping_neg() & Self::MASK),
            complements: [1u8, 2, 3].map(|k| repeat(&(Self::radix() - p * k))),
            low_limb,
        }
    }

    pub fn radix() -> BigUint {
        BigUint::from(1u8) << (D * S::DIGIT_BITS as usize)
    }

    /// From the limbs of four integers.
    pub fn gather(numbers: [&[u64]; NUMBERS]) -> Batch<S, D> {
        std::array::from_fn(|i| {
            let bit = i * S::DIGIT_BITS as usize;
            bytemuck::cast(numbers.map(|limbs| {
                let limb = |k: usize| u128::from(limbs.get(bit / 64 + k).copied().unwrap_or(0));
                ((limb(1) << 64 | limb(0)) >> (bit % 64)) as u64 & Self::MASK
            }))
        })
    }

    /// Back to four integers.
    pub fn scatter(a: &Batch<S, D>) -> [BigUint; NUMBERS] {
        std::array::from_fn(|lane| {
            let mut limbs = vec![0; D + 1];
            for (i, &digits) in a.iter().enumerate() {
                let bit = i * S::DIGIT_BITS as usize;
                let digit =
                    u128::from(bytemuck::cast::<_, [u64; NUMBERS]>(digits)[lane]) << (bit % 64);
                limbs[bit / 64] |= digit as u64;
                limbs[bit / 64 + 1] |= (digit >> 64) as u64;
            }
            from_limbs(&limbs)
        })
    }

    #[inline(always)]
    fn carry(&self, mut a: Batch<S, D>) -> Batch<S, D> {
        let (s, mut carry) = (self.lanes, self.lanes.repeat(0));
        for digit in &mut a {
            (*digit, carry) = s.split(s.plus(*digit, carry));
        }
        a
    }

    /// a + b, with columns that may exceed a digit.
    #[inline(always)]
    pub fn lazy_add(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let mut sum = *a;
        for (sum, &b) in sum.iter_mut().zip(b) {
            *sum = self.lanes.plus(*sum, b);
        }
        sum
    }

    #[inline(always)]
    pub fn add(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        self.carry(self.lazy_add(a, b))
    }

    /// ab/R.
    #[inline(always)]
    pub fn mul(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let (s, zero, n) = (self.lanes, self.lanes.repeat(0), &self.modulus);
        s.enter(
            #[inline(always)]
            || {
                let mut t = [zero; D];
                for &b in b {
                    let low = s.add_product(t[0], a[0], b);
                    let m = s.split(s.add_product(zero, low, self.minus_inverse)).0;
                    let carry = s.split(s.add_product(low, n[0], m)).1;
                    for j in 0..D {
                        let mut column = zero;
                        if j + 1 < D {
                            column =
                                s.add_product(s.add_product(t[j + 1], a[j + 1], b), n[j + 1], m);
                        }
                        t[j] = s.add_overflow(s.add_overflow(column, a[j], b), n[j], m);
                    }
                    t[0] = s.plus(t[0], carry);
                }
                self.carry(t)
            },
        )
    }

    /// The lowest 64 bits of a mod p, for a lazy a < 4p.
    #[inline(always)]
    pub fn low_limbs(&self, a: &Batch<S, D>) -> [u64; NUMBERS] {
        let s = self.lanes;
        // a + R − kp overflows R exactly if a ≥ kp.
        let mut quotient = s.repeat(0);
        for complement in &self.complements {
            let mut carry = s.repeat(0);
            for (&a, &c) in a.iter().zip(complement) {
                carry = s.split(s.plus(s.plus(a, c), carry)).1;
            }
            quotient = s.plus(quotient, carry);
        }
        let mut low: [u64; NUMBERS] = bytemuck::cast(quotient);
        low.iter_mut().for_each(|k| *k = k.wrapping_mul(self.low_limb).wrapping_neg());
        for (&digits, shift) in a.iter().zip((0..u64::BITS).step_by(S::DIGIT_BITS as usize)) {
            for (low, digit) in low.iter_mut().zip(bytemuck::cast::<_, [u64; NUMBERS]>(digits)) {
                *low = low.wrapping_add(digit << shift);
            }
        }
        low
    }
}
