//! Arithmetic modulo an odd p on vectors, with a different number in each lane.
//!
//! A number is cut into D *digits*, of the length that the lanes can multiply. It is in Montgomery form: a is stored
//! as aR mod p, for the radix R = 2^(D · digit bits). D is chosen so that R ≥ 32p.
//!
//! Values are not reduced fully: with that R, a product of values below 4p is below 2p. A value is *lazy* if its
//! carries have not been made. Its entries, which we then call *columns*, may be too large for a digit.

use crate::integer::shifted_limb;
use crate::simd::{DigitLanes, WordLanes, inverse_mod_word, kernel};
use num_bigint::BigUint;

/// The bits by which R must exceed p.
const SPARE_BITS: u64 = 5;

/// The number of digits D that a modulus of so many bits needs.
pub(crate) const fn digits<S: DigitLanes>(bits: u64) -> usize {
    (bits + SPARE_BITS).div_ceil(S::DIGIT_BITS as u64) as usize
}

/// Whether one of the sizes, which are in bits, needs exactly `class` digits.
pub(crate) const fn has_digits<S: DigitLanes>(sizes: &[u64], class: usize) -> bool {
    match sizes {
        [] => false,
        [bits, others @ ..] => digits::<S>(*bits) == class || has_digits::<S>(others, class),
    }
}

/// One number in each lane. Vector i holds digit i of them all, the lowest digit first.
pub(crate) type Batch<S, const D: usize> = [<S as WordLanes>::Words; D];

/// The integers mod p, a [`Batch`] at a time. Only [`Self::inverse`] needs p to be prime.
pub(crate) struct BatchField<S: DigitLanes, const D: usize> {
    pub lanes: S,
    modulus: Batch<S, D>,
    /// −1/p modulo the base of the digits.
    minus_inverse: S::Words,
    /// R − p, R − 2p and R − 3p.
    complements: [Batch<S, D>; 3],
    /// The limbs of p − 2, the exponent that inverts.
    exponent: Vec<u64>,
    /// p mod 2^64.
    low_limb: u64,
}

impl<S: DigitLanes, const D: usize> BatchField<S, D> {
    /// The largest digit.
    const MASK: u64 = (1 << S::DIGIT_BITS) - 1;

    /// R is 2 to this power.
    pub const RADIX_BITS: usize = D * S::DIGIT_BITS;

    pub fn new(lanes: S, p: &BigUint) -> Self {
        let limbs = p.to_u64_digits();
        // R − kp, which is −kp without its last borrow.
        let complement = |k: i64| {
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
            complements: [1, 2, 3].map(complement),
            exponent: (p - 2u8).to_u64_digits(),
            low_limb: limbs[0],
        }
    }

    /// Digit i of the integer with these limbs.
    #[inline(always)]
    fn digit(limbs: &[u64], i: usize) -> u64 {
        shifted_limb(limbs, (i * S::DIGIT_BITS) as isize, 0) & Self::MASK
    }

    /// The integer with these limbs in every lane. It is taken as it is, and not multiplied by R.
    #[inline(always)]
    pub fn repeat(lanes: S, limbs: &[u64]) -> Batch<S, D> {
        let mut batch = [lanes.repeat(0); D];
        for (i, digits) in batch.iter_mut().enumerate() {
            *digits = lanes.repeat(Self::digit(limbs, i));
        }
        batch
    }

    /// A different integer in each lane, with the limbs that `limbs_of_lane` gives. They are not multiplied by R.
    pub fn gather<'a>(limbs_of_lane: impl Fn(usize) -> &'a [u64]) -> Batch<S, D> {
        let mut batch: Batch<S, D> = [bytemuck::Zeroable::zeroed(); D];
        let words: &mut [u64] = bytemuck::cast_slice_mut(&mut batch);
        for lane in 0..S::WIDTH {
            let limbs = limbs_of_lane(lane);
            for i in 0..D {
                words[i * S::WIDTH + lane] = Self::digit(limbs, i);
            }
        }
        batch
    }

    /// A lazy value mod R, with its carries made.
    #[inline(always)]
    fn carry(&self, mut a: Batch<S, D>) -> Batch<S, D> {
        let s = self.lanes;
        let mut carry = s.repeat(0);
        for digit in &mut a {
            (*digit, carry) = s.split(s.plus(*digit, carry));
        }
        a
    }

    /// a + b, as a lazy value.
    #[inline(always)]
    pub fn lazy_add(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let mut sum = *a;
        for (sum, &b) in sum.iter_mut().zip(b) {
            *sum = self.lanes.plus(*sum, b);
        }
        sum
    }

    /// a + b, not reduced mod p.
    #[inline(always)]
    pub fn add(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        self.carry(self.lazy_add(a, b))
    }

    /// a − b + 2p, for b < 2p.
    ///
    /// Flipping each digit of x gives R − 1 − x, and never borrows. So this adds a, the flipped b, the flipped R − 2p,
    /// and 2. That comes to a − b + 2p + R, and the R is carried out.
    #[inline(always)]
    pub fn sub(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let s = self.lanes;
        let radix_minus_2p = &self.complements[1];
        let mut difference = *a;
        for ((out, &b), &c) in difference.iter_mut().zip(b).zip(radix_minus_2p) {
            // a + (MASK − b) + (MASK − c)
            let offset = s.minus(s.repeat(2 * Self::MASK), c);
            *out = s.minus(s.plus(*out, offset), b);
        }
        difference[0] = s.plus(difference[0], s.repeat(2));
        self.carry(difference)
    }

    /// ab/R mod p, which is the stored form of the product. It is for code that runs in a vector kernel.
    #[inline(always)]
    pub fn mul(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        /// Above this many digits a call costs little, and keeps the binary small.
        const INLINE_DIGITS: usize = 2;
        if D <= INLINE_DIGITS { self.product(a, b) } else { self.shared_product(a, b) }
    }

    /// ab/R mod p, by a call that enables the vector instructions itself. So any code may use it.
    #[inline(always)]
    pub fn shared_product(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        self.lanes.enter(
            kernel::LaneProduct,
            #[inline(always)]
            || self.product(a, b),
        )
    }

    /// ab/R mod p. For each digit of b, t ← (t + a · digit + pm)/base, where the digit m makes the division exact.
    #[inline(always)]
    fn product(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        let s = self.lanes;
        let zero = s.repeat(0);
        let p = &self.modulus;
        let mut t = [zero; D];
        for &digit in b {
            let lowest = s.add_product(t[0], a[0], digit);
            let (m, _) = s.split(s.add_product(zero, lowest, self.minus_inverse));
            let (_, carry) = s.split(s.add_product(lowest, p[0], m));
            // Column j + 1 moves down to j. It takes its own products, and what overflows from those of column j.
            for j in 0..D {
                let mut column = zero;
                if j + 1 < D {
                    column = s.add_product(t[j + 1], a[j + 1], digit);
                    column = s.add_product(column, p[j + 1], m);
                }
                column = s.add_overflow(column, a[j], digit);
                t[j] = s.add_overflow(column, p[j], m);
            }
            t[0] = s.plus(t[0], carry);
        }
        self.carry(t)
    }

    /// 1/a, as a^(p − 2). It goes from the low bits up, so that the squares and the products run side by side.
    #[inline(always)]
    pub fn inverse(&self, a: &Batch<S, D>) -> Batch<S, D> {
        let top_limb = self.exponent.len() - 1;
        let top_bit = 64 * top_limb + self.exponent[top_limb].ilog2() as usize;
        // The exponent is odd, so bit 0 gives the factor a.
        let mut power = *a;
        let mut square = *a;
        for bit in 1..=top_bit {
            square = self.mul(&square, &square);
            if self.exponent[bit / 64] >> (bit % 64) & 1 == 1 {
                power = self.mul(&power, &square);
            }
        }
        power
    }

    /// The lowest 64 bits of a mod p in each lane, for a lazy a < 4p.
    #[inline(always)]
    pub fn low_limbs(&self, a: &Batch<S, D>) -> S::Words {
        let s = self.lanes;
        let zero = s.repeat(0);
        // First a mod 2^64.
        let mut low = zero;
        for (&digits, shift) in a.iter().zip((0..64).step_by(S::DIGIT_BITS)) {
            low = s.plus(low, s.shift_up(digits, shift));
        }
        // Then p comes off once for each k with a ≥ kp. That holds exactly if a + (R − kp) overflows R.
        for complement in &self.complements {
            let mut carry = zero;
            for (&a, &c) in a.iter().zip(complement) {
                carry = s.split(s.plus(s.plus(a, c), carry)).1;
            }
            let ones_if_overflowed = s.minus(zero, carry);
            low = s.minus(low, s.and(ones_if_overflowed, s.repeat(self.low_limb)));
        }
        low
    }
}
