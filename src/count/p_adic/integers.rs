//! Polynomials and series over Z/p^k, as flat limbs.

use crate::integer::{from_limbs, limbs, residue, shifted_limb};
use crate::ntt::Convolver;
use crate::simd::Backend;
use num_bigint::{BigInt, BigUint};
use std::ops::Range;

/// Coefficients one after another, each on the limbs of its [`Integers`].
pub(super) type Vector = Vec<u64>;

pub(super) struct Integers {
    pub p: u64,
    pub precision: usize,
    pub modulus: BigUint,
    limbs: Vec<u64>,
    /// ⌊(2^64 − 1)/modulus⌋.
    reciprocal: u64,
    pub convolver: Convolver,
}

impl Integers {
    pub fn new(p: u64, precision: usize) -> Self {
        let modulus = BigUint::from(p).pow(precision as u32);
        let limbs = modulus.to_u64_digits();
        let convolver =
            Convolver::new(Backend::current(), modulus.clone(), 1u8.into(), limbs.len());
        let reciprocal = if let [modulus] = limbs[..] { u64::MAX / modulus } else { 0 };
        Self { p, precision, modulus, limbs, reciprocal, convolver }
    }

    /// For a modulus of one limb.
    #[inline(always)]
    fn remainder(&self, a: u64, modulus: u64) -> u64 {
        let rest = a - ((u128::from(a) * u128::from(self.reciprocal)) >> 64) as u64 * modulus;
        rest.min(rest.wrapping_sub(modulus))
    }

    /// The limbs of one coefficient.
    pub fn stride(&self) -> usize {
        self.limbs.len()
    }

    pub fn len(&self, a: &[u64]) -> usize {
        a.len() / self.stride()
    }

    pub fn zeros(&self, len: usize) -> Vector {
        vec![0; len * self.stride()]
    }

    /// The limbs of the coefficients in `range`.
    pub fn part(&self, range: Range<usize>) -> Range<usize> {
        range.start * self.stride()..range.end * self.stride()
    }

    pub fn pack(&self, values: impl IntoIterator<Item = BigUint>) -> Vector {
        let mut out = Vec::new();
        values.into_iter().for_each(|value| {
            out.extend(
                limbs(&(if value < self.modulus { value } else { value % &self.modulus }))
                    .take(self.stride()),
            )
        });
        out
    }

    pub fn pack_signed<T: Into<BigInt>>(&self, values: impl IntoIterator<Item = T>) -> Vector {
        self.pack(values.into_iter().map(|value| residue(&value.into(), &self.modulus)))
    }

    pub fn unpack<'a>(&self, a: &'a [u64]) -> impl DoubleEndedIterator<Item = BigUint> + use<'a> {
        a.chunks(self.stride()).map(from_limbs)
    }

    pub fn reversed(&self, a: &[u64]) -> Vector {
        a.chunks(self.stride()).rev().flatten().copied().collect()
    }

    /// a, from another precision.
    pub fn reduce(&self, from: &Self, a: &[u64]) -> Vector {
        self.quotient(from, a, 0)
    }

    /// a/p^digits, from another precision. The division must be exact.
    pub fn quotient(&self, from: &Self, a: &[u64], digits: usize) -> Vector {
        let fits = self.precision + digits >= from.precision;
        if digits == 0 && fits && self.stride() == from.stride() {
            return a.to_vec();
        }
        if let (&[modulus], [_]) = (&self.limbs[..], &from.limbs[..]) {
            if self.p == 2 {
                return a.iter().map(|a| a >> digits & (modulus - 1)).collect();
            }
            // An exact quotient is a product by the inverse mod 2^64.
            let divisor = self.p.pow(digits as u32);
            let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(divisor.wrapping_mul(x)));
            let inverse = (0..5).fold(divisor, newton);
            let quotients = a.iter().map(|a| a.wrapping_mul(inverse));
            return match fits {
                true => quotients.collect(),
                false => quotients.map(|a| self.remainder(a, modulus)).collect(),
            };
        }
        if self.p == 2 {
            return self.shifted(from, a, -(digits as isize));
        }
        if digits == 0 && fits {
            let mut out = self.zeros(from.len(a));
            out.chunks_mut(self.stride())
                .zip(a.chunks(from.stride()))
                .for_each(|(out, a)| out[..a.len()].copy_from_slice(a));
            return out;
        }
        let divisor = BigUint::from(self.p).pow(digits as u32);
        self.pack(from.unpack(a).map(|a| if digits == 0 { a } else { a / &divisor }))
    }

    /// ⌊a · 2^bits⌋ from another precision, for p = 2.
    fn shifted(&self, from: &Self, a: &[u64], bits: isize) -> Vector {
        let mut out = self.zeros(from.len(a));
        for (out, a) in out.chunks_mut(self.stride()).zip(a.chunks(from.stride())) {
            for (i, out) in out.iter_mut().enumerate() {
                *out = shifted_limb(a, -bits, i);
            }
            out[self.stride() - 1] &= self.limbs[self.stride() - 1] - 1;
        }
        out
    }

    /// The number whose digits are those of `low`, and then those of `high`.
    pub fn join(&self, (of_low, low): (&Self, &[u64]), (of_high, high): (&Self, &[u64])) -> Vector {
        if self.stride() == 1 {
            return low.iter().zip(high).map(|(low, high)| low + high * of_low.limbs[0]).collect();
        }
        if self.p == 2 {
            let high = self.shifted(of_high, high, of_low.precision as isize);
            return self.add(high, &self.reduce(of_low, low));
        }
        self.pack(
            of_low
                .unpack(low)
                .zip(of_high.unpack(high))
                .map(|(low, high)| low + high * &of_low.modulus),
        )
    }

    /// a + b, where b may be the shorter.
    pub fn add(&self, mut a: Vector, b: &[u64]) -> Vector {
        if let [modulus] = self.limbs[..] {
            for (a, &b) in a.iter_mut().zip(b) {
                *a = match self.p {
                    2 => (*a + b) & (modulus - 1),
                    _ => a.checked_sub(modulus - b).unwrap_or(a.wrapping_add(b)),
                };
            }
            return a;
        }
        for (a, b) in a.chunks_mut(self.stride()).zip(b.chunks(self.stride())) {
            let carry = chain(a, b, u64::carrying_add);
            if self.p == 2 {
                a[self.stride() - 1] &= self.limbs[self.stride() - 1] - 1;
            } else if carry || a.iter().rev().ge(self.limbs.iter().rev()) {
                chain(a, &self.limbs, u64::borrowing_sub);
            }
        }
        a
    }

    /// a + cb, where b may be the shorter.
    pub fn add_multiple(&self, mut a: Vector, c: u32, b: &[u64]) -> Vector {
        let c = u64::from(c);
        if let (2, &[modulus]) = (self.p, &self.limbs[..]) {
            a.iter_mut()
                .zip(b)
                .for_each(|(a, b)| *a = b.wrapping_mul(c).wrapping_add(*a) & (modulus - 1));
            return a;
        }
        if let [modulus] = self.limbs[..]
            && modulus.checked_mul(c + 1).is_some()
        {
            a.iter_mut().zip(b).for_each(|(a, b)| *a = self.remainder(*a + c * b, modulus));
            return a;
        }
        // Floating point finds the quotient, or one less.
        let size = |limbs: &[u64], top: u64| {
            limbs
                .iter()
                .rev()
                .take(2)
                .fold(top as f64, |size, &limb| size * 2f64.powi(64) + limb as f64)
        };
        let modulus = size(&self.limbs, 0);
        for (a, b) in a.chunks_mut(self.stride()).zip(b.chunks(self.stride())) {
            let mut top = 0;
            for (a, &b) in a.iter_mut().zip(b) {
                (*a, top) = b.carrying_mul_add(c, *a, top);
            }
            if self.p == 2 {
                a[self.stride() - 1] &= self.limbs[self.stride() - 1] - 1;
                continue;
            }
            let (quotient, mut borrow) = ((size(a, top) / modulus - 0.5) as u64, 0);
            for (a, &limb) in a.iter_mut().zip(&self.limbs) {
                let (low, high) = limb.carrying_mul(quotient, borrow);
                (*a, borrow) = (a.wrapping_sub(low), high + u64::from(*a < low));
            }
            if top > borrow || a.iter().rev().ge(self.limbs.iter().rev()) {
                chain(a, &self.limbs, u64::borrowing_sub);
            }
        }
        a
    }

    pub fn neg(&self, a: &[u64]) -> Vector {
        if let [modulus] = self.limbs[..] {
            return a.iter().map(|&a| if a == 0 { 0 } else { modulus - a }).collect();
        }
        let mut out = vec![0; a.len()];
        for (out, a) in out.chunks_mut(self.stride()).zip(a.chunks(self.stride())) {
            if a.iter().any(|&limb| limb != 0) {
                out.copy_from_slice(&self.limbs);
                chain(out, a, u64::borrowing_sub);
            }
        }
        out
    }

    /// The coefficients `range` of ab, which must lie within the product.
    pub fn product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vector {
        let mut out = self.zeros(range.len());
        self.convolver.multiply(a, b, range, &mut out);
        out
    }

    /// ab, to as many terms as a has.
    pub fn times(&self, a: &[u64], b: &[u64]) -> Vector {
        self.product(a, b, 0..self.len(a))
    }

    /// 1/a for a = 1 + …, to as many terms as a has, by Newton's method.
    pub fn inverse_series(&self, a: &[u64]) -> Vector {
        let (len, known) = (self.len(a), self.len(a).div_ceil(2));
        if len == 1 {
            return a.to_vec();
        }
        let inverse = self.inverse_series(&a[self.part(0..known)]);
        let correction = self.times(&self.product(a, &inverse, known..len), &inverse);
        [inverse, self.neg(&correction)].concat()
    }

    /// Σ weights[k][i] · rows[i] for each k, where the rows have one length.
    pub fn combine(&self, weights: &[Vector], rows: &[Vector]) -> Vec<Vector> {
        let basis = self.convolver.holding(rows.len());
        let mut sums = vec![vec![0; rows[0].len()]; weights.len()];
        let rows: Vec<_> = rows.iter().map(|row| basis.load(row)).collect();
        let weights: Vec<&[u64]> = weights.iter().map(Vec::as_slice).collect();
        basis.combine(
            &weights,
            &rows,
            &mut sums.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
        );
        sums
    }
}

/// a ← a ± b, limb by limb. Returns the carry.
fn chain(a: &mut [u64], b: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let mut carry = false;
    for (a, &b) in a.iter_mut().zip(b) {
        (*a, carry) = step(*a, b, carry);
    }
    carry
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiples_and_quotients_agree_with_long_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (p, k) in [2, 3, 13].into_iter().flat_map(|p| (2..140).map(move |k| (p, k))) {
            let (z, lower) = (Integers::new(p, k), Integers::new(p, rng.usize(1..=k)));
            let mut draw = || from_limbs(&[(); 9].map(|()| rng.u64(..))) % &z.modulus;
            let (top, zero) = (&z.modulus - 1u8, BigUint::ZERO);
            let [a, b] = [[top.clone(), zero.clone(), draw()], [top, zero, draw()]];
            for c in [0, 1, 48, 534820, u32::MAX] {
                let sum = z.add_multiple(z.pack(a.clone()), c, &z.pack(b.clone()));
                assert_eq!(sum, z.pack(a.iter().zip(&b).map(|(a, b)| a + b * c)));
            }
            let digits = rng.usize(..k);
            let power = BigUint::from(p).pow(digits as u32);
            let multiples = z.pack(a.iter().map(|a| a / &power * &power));
            let quotients = lower.pack(a.iter().map(|a| a / &power));
            assert_eq!(lower.quotient(&z, &multiples, digits), quotients);
        }
    }
}
