//! Euclid's algorithm for the gcd of two polynomials over a field of characteristic P.
//!
//! Polynomials are held with the leading coefficient first, so a₀ and b₀ are the leading coefficients of a and b,
//! and adding the two lists lines their leading terms up. So if b is no longer than a, the list b₀a − a₀b stands for
//! the polynomial b₀a − a₀x^k b, where k = deg a − deg b. It starts with a zero, and so has a lower degree than a.
//! That step needs no inverse.
//!
//! A gcd matters only up to a constant factor. Each step multiplies a by b₀, and each reduction mod P divides it by
//! a constant of the basis. Neither factor is ever taken out.
//!
//! Coefficients come and go as *limbs*, the 64-bit words of a long integer. All the steps work on their *residues*
//! modulo the word-sized primes of a [`Basis`]. A *plane* is the residues of a whole polynomial modulo one of those
//! primes. [`Basis::reduce`] reduces a sum of products mod P. It expects the sum *weighted*: each plane multiplied by
//! a constant of its prime, which `plane.weighted` applies to one factor of each product.
//!
//! `on_lanes!` and `with_lanes!` run their body with `s` bound to the vector back end. A *vector* is a SIMD register
//! with `S::WIDTH` neighbouring residues of one plane.

use super::rns::basis::Basis;
use super::rns::residues::Residues;
use crate::simd::{Lanes, kernel, on_lanes, with_lanes};

impl Basis {
    /// The limbs of a constant multiple of gcd(a, b). In a, b and the result, the leading coefficient comes first and
    /// is not zero. The basis must be large enough for a sum of two products of coefficients.
    pub fn gcd(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut a = self.load(a);
        let mut b = self.load(b);
        let mut difference = Residues::default();
        // b is never zero. The loop ends when a is, which leaves it with no coefficients.
        while a.len() > 0 {
            if a.len() < b.len() {
                std::mem::swap(&mut a, &mut b);
            }
            difference.reshape(self.primes.len(), a.len());
            on_lanes!(self.backend, kernel::Elimination, s => self.eliminate(s, &a, &b, &mut difference));
            // The difference replaces a, without its first coefficient, which has cancelled. More coefficients may be
            // zero mod P, but that shows only after the reduction. It is then repeated without them.
            self.reduce(&difference, 1..difference.len(), &mut a);
            let zeros = with_lanes!(self.backend, s => self.leading_zeros(s, &a));
            if zeros > 0 {
                self.reduce(&difference, 1 + zeros..difference.len(), &mut a);
            }
        }
        // Now b is the gcd. `store_plain` writes its first argument times the first coefficient of its second. Any
        // constant factor will do, so we write b₀ · b. Each coefficient takes `stride` limbs.
        let mut limbs = vec![0; b.len() * self.stride];
        self.store_plain(&b, &b, &mut limbs);
        limbs
    }

    /// Writes b₀a − a₀b to `out`, weighted for [`Self::reduce`]. b is no longer than a, and `s` is the back end.
    #[inline(always)]
    fn eliminate<S: Lanes>(&self, s: S, a: &Residues, b: &Residues, out: &mut Residues) {
        let a_vectors = a.len().div_ceil(S::WIDTH);
        let b_vectors = b.len().div_ceil(S::WIDTH);
        let planes = a.each_plane().zip(b.each_plane()).zip(out.each_plane_mut::<S>());
        for (i, ((a, b), out)) in planes.enumerate() {
            let plane = self.plane(s, i);
            let m = plane.prime.moduli(s);
            let b0 = plane.weighted(s.splat(b[0]));
            let minus_a0 = plane.weighted(s.sub(s.splat(0), s.splat(a[0]), m));
            let a: &[S::Vector] = &bytemuck::cast_slice(a)[..a_vectors];
            let b: &[S::Vector] = &bytemuck::cast_slice(b)[..b_vectors];
            for (k, (out, &a)) in out.iter_mut().zip(a).enumerate() {
                // b counts as zero past its end. The unused lanes of its last vector are zero already.
                let b = *b.get(k).unwrap_or(&s.splat(0));
                // The two products are added exactly, and `fold` reduces their sum modulo the prime.
                let sum = s.mul_add(s.empty_sum(), a, b0);
                let sum = s.mul_add(sum, b, minus_a0);
                *out = s.fold(sum, m);
            }
        }
    }

    /// How many coefficients at the start of a are zero mod P. a comes from [`Self::reduce`], whose results lie
    /// strictly between −P and P. So a coefficient is zero mod P only if it is the integer 0, with all residues zero.
    fn leading_zeros<S: Lanes>(&self, _: S, a: &Residues) -> usize {
        let is_zero = |&k: &usize| {
            let mut planes = a.each_plane().zip(&self.primes);
            // `S::integer` reads a word in the back end's form. A residue is only partly reduced, so zero may be m too.
            planes.all(|(words, m)| S::integer(words[k]) % m.value as i64 == 0)
        };
        (0..a.len()).take_while(is_zero).count()
    }
}
