//! The ring `(Z/m)[z]/(M)`, for an integer m ≤ 2^15 and a monic polynomial M of degree n. Neither need be prime.
//!
//! An element is its n coefficients, the constant one first, each below m and in a `u64` of its own. They are so
//! small that each coefficient of a schoolbook product can be summed in 32 bits, and reduced mod m only at the end.
//! `backend.vectorise` runs a closure with the processor's vector instructions enabled, for the compiler to use.
//!
//! Reduction mod M is Barrett's, as in [`crate::ntt::Barrett`]. With the *reciprocal* μ = ⌊z^(2n−1)/M⌋, a polynomial c of
//! at most 2n coefficients has the quotient q = ⌊⌊c/z^n⌋ · μ/z^(n−1)⌋. Its remainder is the lowest n coefficients of
//! c + q · tail, where the *tail* is z^n − M.

mod in_bytes;
mod in_words;
mod multiples;
#[cfg(test)]
mod tests;

use crate::simd::{Backend, kernel};
pub(crate) use in_bytes::InBytes;
use in_words::InWords;

/// a mod m, for a < 2m. If a is below m already, the difference wraps around, and a is the smaller.
#[inline(always)]
fn normalise(a: u32, m: u32) -> u32 {
    a.min(a.wrapping_sub(m))
}

/// a mod m, given `inverse` = ⌊(2^32 − 1)/m⌋. The quotient that this gives is right, or too small by 1.
#[inline(always)]
fn residue(a: u32, m: u32, inverse: u64) -> u32 {
    let quotient = ((u64::from(a) * inverse) >> 32) as u32;
    normalise(a.wrapping_sub(quotient.wrapping_mul(m)), m)
}

/// The method for products of elements.
enum Products {
    /// Tables of multiples, for the smallest m.
    Bytes(InBytes),
    /// Multiply-adds, for every other m.
    Words(InWords),
}

pub(crate) struct SmallRing {
    backend: Backend,
    m: u32,
    /// ⌊(2^32 − 1)/m⌋, for [`residue`].
    inverse: u32,
    products: Products,
}

/// The n coefficients of μ = ⌊z^(2n−1)/M⌋ with the constant one first, from the n of the tail with the highest first.
///
/// Its leading coefficient is 1, and long division gives each of the others from those above it:
/// `μ[k] = μ[k + 1] · tail[n − 1] + μ[k + 2] · tail[n − 2] + …`. By [`SmallRing::fits`], that sum wraps around only if m
/// divides 2^32, where it does no harm.
fn reciprocal(backend: Backend, m: u32, tail_from_top: &[u32]) -> Vec<u64> {
    let degree = tail_from_top.len();
    let mut reciprocal = vec![1; degree];
    backend.vectorise(
        kernel::SmallField,
        #[inline(always)]
        || {
            for k in (0..degree - 1).rev() {
                let products = reciprocal[k + 1..].iter().zip(tail_from_top).map(|(a, b)| a * b);
                reciprocal[k] = products.fold(0, u32::wrapping_add) % m;
            }
        },
    );
    reciprocal.into_iter().map(u64::from).collect()
}

impl SmallRing {
    /// Whether a ring with this m and this degree can be used. A sum of `degree` products must stay below 2^32, unless m
    /// divides 2^32, when it may wrap around.
    pub fn fits(m: u64, degree: usize) -> bool {
        m <= 1 << 15 && (m.is_power_of_two() || m * m * (degree as u64) < 1 << 32)
    }

    /// From the coefficients of M below its leading 1, the constant one first. `None` unless the ring passes [`Self::fits`].
    pub fn new(m: u64, lower_terms: &[u64]) -> Option<Self> {
        if !Self::fits(m, lower_terms.len()) {
            return None;
        }
        let m = m as u32;
        let backend = Backend::current();
        // The tail z^n − M is the lower terms of M, negated.
        let tail_from_top: Vec<u32> =
            lower_terms.iter().rev().map(|&c| (m - c as u32) % m).collect();
        let reciprocal = reciprocal(backend, m, &tail_from_top);
        // The tail's leading zeros are dropped. For an M such as z^n + z + 1 only two coefficients are left, which makes
        // the product q · tail cheap.
        let leading_zeros = tail_from_top.iter().take_while(|&&c| c == 0).count();
        let tail: Vec<u64> =
            tail_from_top[leading_zeros..].iter().rev().map(|&c| c.into()).collect();
        let products = match u8::try_from(m) {
            Ok(m @ ..=InBytes::MOST_M) => {
                Products::Bytes(InBytes::new(backend, m, &tail, &reciprocal))
            }
            _ => Products::Words(InWords::new(backend, m, &tail, &reciprocal)),
        };
        Some(Self { backend, m, inverse: u32::MAX / m, products })
    }

    /// This ring with a byte for each coefficient in place of a word, if m is small enough.
    pub fn in_bytes(&self) -> Option<&InBytes> {
        match &self.products {
            Products::Bytes(ring) => Some(ring),
            Products::Words(_) => None,
        }
    }

    /// out = Σ ab mod M over the pairs `[a, b]`. A factor has from 1 to n coefficients, and `out` has n.
    pub fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        match &self.products {
            Products::Bytes(ring) => ring.dot_of_words(pairs, out),
            Products::Words(ring) => ring.dot(pairs, out),
        }
    }

    /// out = c mod M, for a c of up to 2n coefficients that are each below m.
    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        match &self.products {
            Products::Bytes(ring) => ring.reduce(c, out),
            Products::Words(ring) => ring.reduce(c, out),
        }
    }

    /// a ← a + b, or a ← a − b if `subtract` is set.
    pub fn add(&self, a: &mut [u64], b: &[u64], subtract: bool) {
        let m = self.m;
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            move || {
                for (a, &b) in a.iter_mut().zip(b) {
                    let term = if subtract { m - b as u32 } else { b as u32 };
                    *a = normalise(*a as u32 + term, m).into();
                }
            },
        );
    }

    /// a ← a + cb, for an integer c below m.
    pub fn add_multiple(&self, a: &mut [u64], c: u64, b: &[u64]) {
        let m = self.m;
        let inverse = u64::from(self.inverse);
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            move || {
                for (a, &b) in a.iter_mut().zip(b) {
                    let sum = *a as u32 + c as u32 * b as u32;
                    *a = residue(sum, m, inverse).into();
                }
            },
        );
    }
}
