//! Arithmetic modulo an odd n, on several numbers at a time.
//!
//! Each number has a *lane* of the processor's vector registers. Where there are no vector instructions, or n is
//! too large for them, scalar code serves as a single lane. In both cases a number a is held in Montgomery's form,
//! as aR mod n for a power of two R, the *radix*.

use crate::field::batch::{Batch, BatchField};
use crate::field::{Montgomery, Ring, with_digits, with_limbs};
use crate::simd::{Backend, DigitLanes, DigitWork, kernel};
use num_bigint::BigUint;

/// Arithmetic mod n on `WIDTH` numbers at once.
///
/// The results of `sum_and_difference` are not fully reduced. So they may go into `mul`, but not into
/// `sum_and_difference` again.
pub(super) trait Lanewise {
    /// One number for each lane.
    type Values: Copy;
    const WIDTH: usize;

    /// From a number below n for each lane.
    fn encode(&self, numbers: &[BigUint]) -> Self::Values;
    fn decode(&self, values: &Self::Values) -> Vec<BigUint>;
    fn mul(&self, a: &Self::Values, b: &Self::Values) -> Self::Values;

    /// a + b and a − b.
    fn sum_and_difference(&self, a: &Self::Values, b: &Self::Values) -> [Self::Values; 2];
}

/// Work that can be done on any [`Lanewise`] ring. It is a closure that is generic in the ring.
pub(super) trait LanewiseWork {
    type Output;
    fn run<R: Lanewise>(self, ring: &R) -> Self::Output;
}

/// Does the work modulo n, on the widest lanes that take n, or else in scalar code.
pub(super) fn modulo<W: LanewiseWork + Copy>(n: &BigUint, work: W) -> W::Output {
    /// The modulus and the work. Running it picks the number of digits that n needs, and gives `None` if n is too
    /// large.
    struct Choose<'a, W>(&'a BigUint, W);
    impl<W: LanewiseWork> DigitWork for Choose<'_, W> {
        type Output = Option<W::Output>;

        fn run<S: DigitLanes>(self, lanes: S) -> Self::Output {
            with_digits!(S, self.0.bits(), [128, 192, 256, 384, 521], D => {
                self.1.run(&OnLanes::<S, D> { field: BatchField::new(lanes, self.0), n: self.0 })
            })
        }
    }
    let scalar = || with_limbs!(n.bits(), N => work.run(&Montgomery::<N>::new(n)); 2 4 6 9 16; 65);
    Backend::current().on_digits(Choose(n, work)).flatten().unwrap_or_else(scalar)
}

/// The integers mod n on the vector lanes `S`, with `D` digits to a number.
struct OnLanes<'a, S: DigitLanes, const D: usize> {
    field: BatchField<S, D>,
    n: &'a BigUint,
}

impl<S: DigitLanes, const D: usize> Lanewise for OnLanes<'_, S, D> {
    type Values = Batch<S, D>;
    const WIDTH: usize = S::WIDTH;

    fn encode(&self, numbers: &[BigUint]) -> Batch<S, D> {
        let limbs: Vec<Vec<u64>> = numbers
            .iter()
            .map(|a| ((a << BatchField::<S, D>::RADIX_BITS) % self.n).to_u64_digits())
            .collect();
        BatchField::<S, D>::gather(|lane| &limbs[lane])
    }

    fn decode(&self, values: &Batch<S, D>) -> Vec<BigUint> {
        // Montgomery's product divides by the radix, so a product with the plain number 1 leaves Montgomery's form.
        let plain = self.mul(values, &BatchField::<S, D>::gather(|_| &[1]));
        // Digit i of all the lanes is stored together, and then digit i + 1.
        let digits: &[u64] = bytemuck::cast_slice(&plain);
        let number = |lane: usize| {
            (0..D).rev().fold(BigUint::ZERO, |number, i| {
                (number << S::DIGIT_BITS) + digits[i * S::WIDTH + lane]
            })
        };
        (0..S::WIDTH).map(|lane| number(lane) % self.n).collect()
    }

    #[inline]
    fn mul(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> Batch<S, D> {
        self.field.shared_product(a, b)
    }

    #[inline]
    fn sum_and_difference(&self, a: &Batch<S, D>, b: &Batch<S, D>) -> [Batch<S, D>; 2] {
        self.field.lanes.enter(
            kernel::LaneSum,
            #[inline(always)]
            || [self.field.add(a, b), self.field.sub(a, b)],
        )
    }
}

impl<const N: usize> Lanewise for Montgomery<N> {
    type Values = [u64; N];
    const WIDTH: usize = 1;

    fn encode(&self, numbers: &[BigUint]) -> [u64; N] {
        Montgomery::encode(self, numbers[0].iter_u64_digits())
    }

    fn decode(&self, values: &[u64; N]) -> Vec<BigUint> {
        vec![Montgomery::decode(self, values)]
    }

    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        Ring::mul(self, a, b)
    }

    fn sum_and_difference(&self, a: &[u64; N], b: &[u64; N]) -> [[u64; N]; 2] {
        [self.add(a, b), self.sub(a, b)]
    }
}
