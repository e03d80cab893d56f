//! An element of F_p in each vector lane, in Montgomery form with R = 2^(D · digit bits) ≥ 32p.
//!
//! Values are not reduced fully: with that R, a product of values below 4p is below 2p.

use crate::integer::shifted_limb;
use crate::simd::{DigitLanes, WordLanes, inverse_mod_word, kernel};
use num_bigint::BigUint;

/// The bits by which R must exceed p.
const SPARE_BITS: u64 = 5;

/// The D for a modulus of so many bits.
pub(crate) const fn digits<S: DigitLanes>(bits: u64) -> usize {
    (bits + SPARE_BITS).div_ceil(S::DIGIT_BITS as u64) as usize
}

/// Whether it is `class` for one of these sizes.
pub(crate) const fn has_digits<S: DigitLanes>(sizes: &[u64], class: usize) -> bool {
    match sizes {
        [] => false,
        [bits, others @ ..] => digits::<S>(*bits) == class || has_digits::<S>(others, class),
    }
}

pub(crate) type Batch<S, const D: usize> = [<S as WordLanes>::Words; D];

pub(crate) struct BatchField<S: DigitLanes, const D: usize> {
    pub lanes: S,
    modulus: Batch<S, D>,
    minus_inverse: S::Words,
    /// R − p, R − 2p and R − 3p.
    complements: [Batch<S, D>; 3],
    /// The limbs of p − 2.
    exponent: Vec<u64>,
    low_limb: u64,
}

impl<S: DigitLanes, const D: usize> BatchField<S, D> {
    const MASK: u64 = (1 << S::DIGIT_BITS) - 1;
    pub const RADIX_BITS: usize = D * S::DIGIT_BITS;

    pub fn new(lanes: S, p: &BigUint) -> Self {
        let limbs = p.to_u64_digits();
        let minus_multiple = |k: i64| {
            let mut carry = 0;
            std::array::from_fn(|i| {
                let column = carry - k * Self::digit(&limbs, i) as i64;
                carry = column >> S::DIGIT_BITS;
                lanes.repeat(column as u64 & Self::MASK)
            })
        };
        Self {
            lanes,
            modulus: Self::repeat(lanes, &limbs),
            minus_inverse: lanes.repeat(inverse_mod_word(limbs[0]).wrapping_neg() & Self::MASK),
            complements: [1, 2, 3].map(minus_multiple),
            exponent: (p - 2u8).to_u64_digits(),
            low_limb: limbs[0],
        }
    }

    /// Digit i of the integer with these limbs.
    #[inline(always)]
    fn digit(limbs: &[u64], i: usize) -> u64 {
        shifted_limb(limbs, (i * S::DIGIT_BITS) as isize, 0) & Self::MASK
    }

    /// One integer in every lane.
    #[inline(always)]
    pub fn repeat(lanes: S, limbs: &[u64]) -> Batch<S, D> {
        let mut batch = [lanes.repeat(0); D];
        for (i, digits) in batch.iter_mut().enumerate() {
            *digits = lanes.repeat(Self::digit(limbs, i));
        }
        batch
    }

    /// From the limbs of the integer for each lane.
    pub fn gather<'a>(number: impl Fn(usize) -> &'a [u64]) -> Batch<S, D> {
        let mut batch: Batch<S, D> = [bytemuck::Zeroable::zeroed(); D];
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut batch);
        for lane in 0..S::WIDTH {
            let limbs = number(lane);
            (0..D).for_each(|i| words[i * S::WIDTH + lane] = Self::digit(limbs, i));
        }
        batch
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

    /// a − b + 2p, for b < 2p. Digit by digit that is a + (R − 1 − b) + (R − 1 − (R − 2p)) + 2, less the 2R that is carried out.
    #[inline(always)]
    pub fn sub(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let (s, mut difference) = (self.lanes, *a);
        for ((out, &b), &c) in difference.iter_mut().zip(b).zip(&self.complements[1]) {
            *out = s.minus(s.plus(*out, s.minus(s.repeat(2 * Self::MASK), c)), b);
        }
        difference[0] = s.plus(difference[0], s.repeat(2));
        self.carry(difference)
    }

    /// ab/R.
    #[inline(always)]
    pub fn mul(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        /// Above this many digits a call costs little, and keeps the binary small.
        const INLINE_DIGITS: usize = 2;
        if D <= INLINE_DIGITS { self.product(a, b) } else { self.shared_product(a, b) }
    }

    /// The same by a call, which any code may make.
    #[inline(always)]
    pub fn shared_product(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        self.lanes.enter(
            kernel::LaneProduct,
            #[inline(always)]
            || self.product(a, b),
        )
    }

    #[inline(always)]
    fn product(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let (s, zero, n) = (self.lanes, self.lanes.repeat(0), &self.modulus);
        let mut t = [zero; D];
        for &b in b {
            let low = s.add_product(t[0], a[0], b);
            let m = s.split(s.add_product(zero, low, self.minus_inverse)).0;
            let carry = s.split(s.add_product(low, n[0], m)).1;
            for j in 0..D {
                let mut column = zero;
                if j + 1 < D {
                    column = s.add_product(s.add_product(t[j + 1], a[j + 1], b), n[j + 1], m);
                }
                t[j] = s.add_overflow(s.add_overflow(column, a[j], b), n[j], m);
            }
            t[0] = s.plus(t[0], carry);
        }
        self.carry(t)
    }

    /// a^(p − 2), from the low bits up so that the squares and the products run side by side.
    #[inline(always)]
    pub fn inverse(&self, a: &Batch<S, D>) -> Batch<S, D> {
        let top = self.exponent.len() - 1;
        let (mut power, mut square) = (*a, *a);
        for bit in 1..=64 * top + self.exponent[top].ilog2() as usize {
            square = self.mul(&square, &square);
            if self.exponent[bit / 64] >> (bit % 64) & 1 == 1 {
                power = self.mul(&power, &square);
            }
        }
        power
    }

    /// The lowest 64 bits of a mod p, for a lazy a < 4p.
    #[inline(always)]
    pub fn low_limbs(&self, a: &Batch<S, D>) -> S::Words {
        let (s, zero) = (self.lanes, self.lanes.repeat(0));
        let mut low = zero;
        for (&digits, shift) in a.iter().zip((0..64).step_by(S::DIGIT_BITS)) {
            low = s.plus(low, s.shift_up(digits, shift));
        }
        // a + R − kp overflows R exactly if a ≥ kp.
        for complement in &self.complements {
            let mut carry = zero;
            for (&a, &c) in a.iter().zip(complement) {
                carry = s.split(s.plus(s.plus(a, c), carry)).1;
            }
            low = s.minus(low, s.and(s.minus(zero, carry), s.repeat(self.low_limb)));
        }
        low
    }
}
