//! The entry to products of polynomials modulo P, and the choice of a basis for them.
//!
//! A coefficient of a product is a sum of products of numbers below P. It is computed over the integers, modulo each
//! prime of a [`Basis`], which is a list of primes just below 2^49. The basis *holds* the sum if the product of its
//! primes exceeds it by a margin. A sum of more terms may need one prime more.
//!
//! Coefficients come and go as *limbs*, the 64-bit words of a long integer.

use super::basis::{Basis, Modulus};
use super::halves;
use super::points::Folding;
use crate::integer::log2;
use crate::simd::{Backend, MODULUS_BITS, with_lanes};
use num_bigint::BigUint;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The reductions mod P in [`super::crt`] and [`halves`] round correctly only if a sum of products stays below 3/8 of
/// the product of the K primes. That product is above 0.96 · 2^(49K), so the sum must have this many bits fewer than
/// 49K.
const MARGIN_BITS: f64 = 1.5;

/// Multiplies polynomials modulo one P. It builds each basis when that is first needed.
pub(crate) struct Convolver {
    pub(in crate::ntt) backend: Backend,
    pub(in crate::ntt) modulus: Modulus,
    /// Set if the coefficients are polynomials themselves, modulo some f. It has the powers of their variable mod f.
    folding: Option<Folding>,
    /// The bits that a basis needs for one product of two coefficients, with the margin.
    product_bits: f64,
    /// The basis with the fewest primes that hold one product, and that with one prime more, which holds a sum of
    /// 2^49 products.
    bases: [OnceLock<Arc<Basis>>; 2],
}

/// The number of word primes that have so many bits between them.
fn primes_for(bits: f64) -> usize {
    (bits / f64::from(MODULUS_BITS)).ceil() as usize
}

impl Convolver {
    /// For numbers mod `modulus` that take `stride` limbs each. Every product that is written to limbs is multiplied by
    /// `factor` mod P. A caller that holds each a as aR mod P (Montgomery's form) passes 1/R, so that aR times bR gives
    /// abR. Any other caller passes 1.
    pub fn new(backend: Backend, modulus: BigUint, factor: BigUint, stride: usize) -> Self {
        let bits = log2(&modulus);
        // A product is below P². The reduction in `halves` divides a sum by M, the product of some of the primes, and
        // needs the quotient to be below about 2^41 P. For some P that asks for a wider margin.
        let product_bits = 2.0 * bits + MARGIN_BITS.max(halves::margin_bits(bits));
        Self {
            backend,
            modulus: Modulus { value: modulus, factor, stride },
            folding: None,
            product_bits,
            bases: Default::default(),
        }
    }

    /// The convolver for coefficients in `(Z/P)[z]/(f)`, where `folding` describes the polynomial f. Such a coefficient
    /// is deg f numbers mod P, its *coordinates*. In a product of two, reduced mod f, a coordinate may exceed P² by
    /// `folding.growth_bits()` bits.
    pub fn extended(&self, folding: Folding) -> Self {
        Self {
            backend: self.backend,
            modulus: self.modulus.clone(),
            product_bits: self.product_bits + folding.growth_bits(),
            folding: Some(folding),
            bases: Default::default(),
        }
    }

    /// A new basis of `count` primes.
    fn basis_of(&self, count: usize) -> Basis {
        let basis =
            with_lanes!(self.backend, s => Basis::new(s, self.backend, &self.modulus, count));
        match &self.folding {
            Some(folding) => with_lanes!(self.backend, s => basis.extended(s, folding)),
            None => basis,
        }
    }

    /// The number of primes that hold a sum of `terms` products.
    fn primes_holding(&self, terms: usize) -> usize {
        primes_for(self.product_bits + (terms.max(1) as f64).log2())
    }

    /// The smallest basis that holds a sum of `terms` products. `terms` is below 2^49, so it takes at most one prime
    /// more than a single product does.
    pub fn holding(&self, terms: usize) -> &Arc<Basis> {
        let needed = self.primes_holding(terms);
        let fewest = primes_for(self.product_bits);
        self.bases[needed - fewest].get_or_init(|| Arc::new(self.basis_of(needed)))
    }

    /// The most products that a sum may have in the basis `self.holding(terms)`. That is at least `terms`.
    pub(in crate::ntt) fn room(&self, terms: usize) -> usize {
        /// No sum comes near 2^40 terms.
        const MOST_BITS: f64 = 40.0;
        let basis_bits = self.primes_holding(terms) as f64 * f64::from(MODULUS_BITS);
        let spare_bits = (basis_bits - self.product_bits).min(MOST_BITS);
        // Rounding in floating point must not give less than the basis was chosen for.
        (spare_bits.exp2() as usize).max(terms)
    }

    /// Writes the coefficients `range` of ab, times `factor` mod P, from the start of `out` on. All three are on limbs.
    /// Neither a nor b is empty, and the range lies within the product. A square is quicker if a and b are the same
    /// slice.
    pub fn multiply(&self, a: &[u64], b: &[u64], range: Range<usize>, out: &mut [u64]) {
        let coordinates = self.folding.as_ref().map_or(1, Folding::degree);
        let shorter_len = a.len().min(b.len()) / (self.modulus.stride * coordinates);
        // A coefficient of ab is a sum of at most as many products as the shorter polynomial has coefficients.
        let basis = self.holding(shorter_len);
        let is_square = std::ptr::eq(a, b);
        // With `None` as its second factor, `exact_product` squares the first.
        let second = (!is_square).then(|| basis.load(b));
        let product = basis.exact_product(&basis.load(a), second.as_ref(), range.clone());
        basis.store(&product, range, out);
    }
}

/// An estimate of the bytes that one coefficient from F_p^n takes, during a product of long polynomials.
pub(crate) fn coefficient_bytes(p: &BigUint, n: usize) -> u64 {
    /// The bits by which a sum of products, with its margin, exceeds a single product.
    const SUM_BITS: u64 = 16;
    let n = n as u64;
    let p_is_two = p.bits() == 2 && !p.bit(0);
    if p_is_two {
        // An element of F_2^n is not held as residues, but as packed bits. This allows 4n bits for it,
        // and 40 bytes of overhead.
        return n / 2 + 40;
    }
    // A product is below p². In an extension, reducing it by the field's polynomial may multiply it by p again.
    let factors = if n > 1 { 3 } else { 2 };
    let primes = (factors * p.bits() + SUM_BITS).div_ceil(MODULUS_BITS.into());
    // An element is held as its values at 2n − 1 points, and each value takes a word for each prime.
    let words = (2 * n - 1) * primes;
    words * size_of::<u64>() as u64
}
