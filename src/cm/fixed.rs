//! Fixed-point arithmetic: with k bits after the binary point, the integer n stands for the real number n/2^k.
//!
//! Floating point would bound the relative error. We need to bound the absolute error, since the results are
//! rounded to integers. Fixed point also makes a small term of a series a short integer, so that its products are
//! cheap.

use crate::field::Ring;
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// A complex number. The [`Fixed`] that it is used with says where the binary point is.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Complex {
    pub re: BigInt,
    pub im: BigInt,
}

impl Complex {
    pub fn real(re: BigInt) -> Self {
        Self { re, im: BigInt::ZERO }
    }

    /// The number of bits in the larger of the two parts.
    pub fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    pub fn map(&self, change: impl Fn(&BigInt) -> BigInt) -> Self {
        Self { re: change(&self.re), im: change(&self.im) }
    }
}

/// The ring of complex numbers with this many bits after the binary point.
#[derive(Clone, Copy)]
pub(super) struct Fixed(pub u64);

impl Fixed {
    /// √n.
    pub fn sqrt(self, n: u64) -> BigInt {
        (BigInt::from(n) << (2 * self.0)).sqrt()
    }

    /// By Machin's formula, π = 16 arctan(1/5) − 4 arctan(1/239).
    pub fn pi(self) -> BigInt {
        let arctan_of_inverse = |n: i64| {
            // arctan(1/n) = 1/n − 1/3n³ + 1/5n⁵ − …
            let mut sum = BigInt::ZERO;
            let mut power = (BigInt::one() << self.0) / n;
            let mut k = 1u64;
            while !power.is_zero() {
                sum += &power / k;
                power /= -(n * n);
                k += 2;
            }
            sum
        };
        arctan_of_inverse(5) * 16 - arctan_of_inverse(239) * 4
    }

    /// |a|².
    pub fn norm(self, a: &Complex) -> BigInt {
        (&a.re * &a.re + &a.im * &a.im) >> self.0
    }

    pub fn div(self, a: &Complex, b: &Complex) -> Complex {
        let conjugate = Complex { re: b.re.clone(), im: -&b.im };
        let product = self.mul(a, &conjugate);
        let norm = self.norm(b);
        product.map(|part| (part << self.0) / &norm)
    }

    /// ab, for |b| ≤ 1. If a is small, the low bits of b cannot affect the result, so they are dropped before
    /// multiplying.
    pub fn tapered_mul(self, a: &Complex, b: &Complex) -> Complex {
        let dropped_bits = self.0.saturating_sub(a.bits());
        Self(self.0 - dropped_bits).mul(a, &b.map(|part| part >> dropped_bits))
    }

    /// e^a, by Taylor's series at a/2^k and then k squarings.
    /// Each squaring loses a bit, so the work is done with k more bits.
    pub fn exp(self, a: &Complex) -> Complex {
        // Enough halvings to bring |a| below 1, and about √precision/2 more, so that the series is short.
        let halvings = a.bits().saturating_sub(self.0) + self.0.isqrt() / 2;
        let wide = Self(self.0 + halvings);
        // With k more bits after the point, the same integers `a` stand for a/2^k.
        let mut sum = wide.one();
        let mut term = wide.one();
        for k in 1u64.. {
            term = wide.tapered_mul(&term, a).map(|part| part / k);
            if term.bits() <= 1 {
                break;
            }
            sum = wide.add(&sum, &term);
        }
        (0..halvings).fold(sum, |power, _| wide.square(&power)).map(|part| part >> halvings)
    }
}

impl Ring for Fixed {
    type Elem = Complex;

    fn zero(&self) -> Complex {
        Complex::real(BigInt::ZERO)
    }

    fn one(&self) -> Complex {
        Complex::real(BigInt::one() << self.0)
    }

    fn add(&self, a: &Complex, b: &Complex) -> Complex {
        Complex { re: &a.re + &b.re, im: &a.im + &b.im }
    }

    fn sub(&self, a: &Complex, b: &Complex) -> Complex {
        Complex { re: &a.re - &b.re, im: &a.im - &b.im }
    }

    /// With three real products.
    fn mul(&self, a: &Complex, b: &Complex) -> Complex {
        let reals = &a.re * &b.re;
        let imaginaries = &a.im * &b.im;
        let mixed = (&a.re + &a.im) * (&b.re + &b.im) - &reals - &imaginaries;
        Complex { re: (reals - imaginaries) >> self.0, im: mixed >> self.0 }
    }

    fn square(&self, Complex { re, im }: &Complex) -> Complex {
        Complex { re: ((re + im) * (re - im)) >> self.0, im: (re * im) >> (self.0 - 1) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ramanujans_constant_is_nearly_an_integer() {
        let fixed = Fixed(300);
        let exponent = fixed.mul(&Complex::real(fixed.pi()), &Complex::real(fixed.sqrt(163)));
        let digits = (fixed.exp(&exponent).re * 10u64.pow(15)) >> fixed.0;
        assert_eq!(digits.to_string(), "262537412640768743999999999999250");
    }
}
