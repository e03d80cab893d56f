//! What each step costs, in microseconds on one core. Only the ratios matter.
//!
//! The constants are fitted to `cargo bench --bench kernel`: `field_multiplication`, `square_mod`
//! and `match_and_sort`. The numbers of multiplications are counted from the algorithms.

use super::finish::MAX_BABY_BITS;
use crate::field::{Size, SmallRing};
use crate::simd::{Backend, MODULUS_BITS};

/// Setting up the rings and tables for one prime.
const OVERHEAD: f64 = 10.0;

pub(super) struct Costs {
    /// Those of q, and of p.
    bits: f64,
    p_bits: f64,
    /// One multiplication in the field.
    pub scalar: f64,
    /// One key of a match-and-sort grid, with its share of the table.
    key: f64,
    /// For each coefficient of a square mod h: the changes of base, and one level of the transforms.
    conversion: f64,
    level: f64,
}

impl Costs {
    pub fn of(size: &Size) -> Self {
        let (p_bits, n) = (size.p.bits() as f64, size.degree as f64);
        let limbs = (p_bits / 64.0).ceil();
        let prime_scalar = 0.002 + 0.001 * limbs * limbs;
        let primes = ((2.0 * p_bits + 8.0) / f64::from(MODULUS_BITS)).ceil();
        // The time for one residue, against that on AVX-512, and what the lanes gain for a key.
        let (slowness, lanes_gain) = match Backend::current().width() {
            1 => (7.0, 1.0),
            4 => (2.4, if limbs <= 4.0 { 2.3 } else { 1.6 }),
            _ => (1.0, 7.0),
        };
        let conversion = slowness * (0.004 + 0.00017 * primes * (primes + 3.0));
        let level = slowness * 0.00085 * primes;
        let bits = size.q.bits() as f64;
        if size.degree == 1 {
            let key = 0.004 + 5.0 * prime_scalar / lanes_gain;
            return Self { bits, p_bits, scalar: prime_scalar, key, conversion, level };
        }
        let scalar = match size.small_p() {
            2 => 0.04 + 0.002 * (bits / 64.0).powi(2),
            p if SmallRing::fits(p, size.degree) => 0.2 + 0.002 * n + 0.00004 * n * n,
            _ => 0.02 + prime_scalar * (0.6 * n * n + 4.0 * n),
        };
        // Kronecker substitution takes 2n − 1 places for a coefficient, and nothing is cached.
        let places = 2.0 * n - 1.0;
        let (conversion, level) = (2.2 * places * conversion + 2.0 * scalar, 1.6 * places * level);
        Self { bits, p_bits, scalar, key: 0.06 + 4.0 * scalar, conversion, level }
    }

    /// One square modulo a polynomial of this degree.
    fn square(&self, degree: f64) -> f64 {
        // The schoolbook method wins up to degree 70 or so.
        0.1 + degree
            * (self.conversion + self.level * (degree / 12.0 + 1.0).min(degree.log2() + 1.3))
    }

    /// x^q, `others` more products and a gcd, modulo a polynomial of this degree.
    fn frobenius(&self, degree: f64, others: f64) -> f64 {
        // Over an extension, each composition stands for a power.
        let compositions = (self.bits / self.p_bits).round() - 1.0;
        let squares = self.bits.min(self.p_bits + 3.0 * compositions * degree.sqrt());
        (squares + 1.4 * others) * self.square(degree) + degree * degree.min(600.0) * self.scalar
    }

    /// Building the modular equation of l, and finding its roots.
    pub fn equation(&self, l: u64) -> f64 {
        let l = l as f64;
        let rows = l.powi(4) / 864.0 * self.level / 10.0;
        OVERHEAD
            + rows
            + (l * l / 2.0 + 4.0 * self.bits) * self.scalar
            + self.frobenius(l + 1.0, 3.0)
    }

    /// An isogeny's kernel polynomial of this degree, and the eigenvalue of Frobenius on it.
    pub fn eigenvalue(&self, degree: u64) -> f64 {
        let degree = degree as f64;
        (200.0 * degree + 8.0 * self.bits) * self.scalar
            + self.frobenius(degree, 0.1 * self.bits + 10.0 * degree.sqrt())
    }

    /// The order of Frobenius on the roots of the modular equation, if it is at most `limit`.
    pub fn atkin_order(&self, l: u64, limit: u64) -> f64 {
        let (degree, steps) = ((l + 1) as f64, (limit as f64).sqrt());
        1.4 * (3.6 * (degree * steps).sqrt() + steps * degree / 60.0) * self.square(degree)
            + degree * degree * self.scalar
    }

    /// Schoof's algorithm for l.
    pub fn schoof(&self, l: u64) -> f64 {
        if l == 2 {
            return 0.5 + 16.0 * self.bits * self.scalar;
        }
        let l = l as f64;
        self.frobenius((l * l - 1.0) / 2.0, self.bits + 2.0 * l + 30.0 * l.log2())
    }

    /// Match and sort over 2^`bits` sums.
    pub fn finish(&self, bits: f64) -> f64 {
        let baby = ((bits - 1.0) / 2.0).min(MAX_BABY_BITS);
        (baby.exp2() + (bits - 1.0 - baby).min(500.0).exp2()) * self.key
    }
}
