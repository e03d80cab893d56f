//! Greatest common divisors of polynomials.
//!
//! Euclid's algorithm takes *steps* from a pair (a, b) to (b, a mod b), until the second is zero. That takes quadratic time.
//! Each step is linear in the pair, so many steps together are a 2 × 2 matrix of polynomials. The *half-gcd* finds the matrix
//! that halves the degree from the upper halves of a and b alone, by recursion (Thull and Yap, "A unified approach to HGCD
//! algorithms for polynomials and integers").
//!
//! Remainders are kept only up to a constant factor, which saves an inversion at each step.
//!
//! The *transform layer* is [`crate::ntt`], which computes with polynomials on SIMD vectors. At middling degrees it
//! runs the whole of Euclid's algorithm, which is what *on lanes* means here. A field's [`Packing`] converts its
//! elements to and from *limbs*, the 64-bit words that this layer takes. Some fields have no packing.

use super::{Poly, Polys};
use crate::field::{Field, Packing, Ring};
use crate::simd::Backend;
use std::ops::Range;

/// A half-gcd that has begun stops recursing below this degree. The `gcd` benchmark gave the value.
const RECURSION_DEGREE: usize = 24;

/// Below this degree [`Polys::euclid`] starts no half-gcd, and takes single steps. Some fields use half of it: see
/// [`Polys::half_gcd_degree`]. The `gcd` benchmark gave the value.
const HALF_GCD_DEGREE: usize = 120;

/// A gcd runs on lanes if the field has a packing and the smaller of the two degrees is in this range, which is 16..160
/// with four lanes. Any other gcd goes to [`Polys::euclid`], whose scalar steps are quicker below the range, and whose
/// half-gcd is quicker above it.
fn degrees_on_lanes() -> Range<usize> {
    const LEAST: usize = 16;
    const MOST_FOR_EACH_LANE: usize = 40;
    LEAST..MOST_FOR_EACH_LANE * Backend::current().width()
}

/// Two consecutive remainders, or anything else that goes through the same steps.
type Pair<E> = [Poly<E>; 2];

/// Some steps together, as the pairs to which they take (1, 0) and (0, 1).
type Matrix<E> = [Pair<E>; 2];

/// The step (a, b) ↦ (b, scale · a + factor · b).
struct Step<E> {
    scale: E,
    factor: Poly<E>,
}

impl<F: Field> Polys<'_, F> {
    /// The monic gcd, or zero if both are zero.
    pub fn gcd(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Poly<F::Elem> {
        let degree = a.degree().min(b.degree());
        if let Some(packing) = self.0.packing()
            && degrees_on_lanes().contains(&degree)
        {
            return self.gcd_on_lanes(packing, a, b);
        }
        self.monic(&self.euclid([a.clone(), b.clone()], None))
    }

    /// The monic gcd of two polynomials that are not zero, by Euclid's algorithm in the transform layer.
    fn gcd_on_lanes(
        &self,
        packing: &dyn Packing<F::Elem>,
        a: &Poly<F::Elem>,
        b: &Poly<F::Elem>,
    ) -> Poly<F::Elem> {
        let (longer, shorter) = if a.len() < b.len() { (b, a) } else { (a, b) };
        // The transform layer cancels one leading coefficient in each pass over the longer polynomial. So if that is much
        // longer, its remainder takes its place, which keeps the gcd. The layer takes the two in either order.
        let other =
            if longer.len() > 2 * shorter.len() { &self.rem(longer, shorter) } else { longer };
        if other.is_empty() {
            return self.monic(shorter);
        }
        // The transform layer takes and returns polynomials with the leading coefficient first.
        let first = self.reversed(other, other.len());
        let second = self.reversed(shorter, shorter.len());
        // The word-sized primes that the transform layer computes modulo. `holding(n)` gives enough of them for a sum of
        // n products of coefficients. Its gcd needs n ≥ 2, and `shorter` is longer than that.
        let basis = packing.convolver().holding(shorter.len());
        let gcd = basis.gcd(&packing.limbs(&first), &packing.limbs(&second));
        self.monic(&self.from_top(packing.elements(&gcd)))
    }

    /// The monic g = gcd(a, b), and the cofactor v with g ≡ vb mod a, in that order. For a ≠ 0.
    pub fn gcd_with_cofactor(&self, a: &Poly<F::Elem>, b: &Poly<F::Elem>) -> Pair<F::Elem> {
        // Modulo a, the pair (a, b) is (0, 1) times b. The steps are linear, so each later pair is its cofactors
        // times b.
        let mut cofactors = [self.zero(), self.one()];
        let gcd = self.euclid([a.clone(), b.clone()], Some(&mut cofactors));
        let scale = self.0.inverse(&gcd[gcd.degree()]);
        [self.scale(&scale, &gcd), self.scale(&scale, &cofactors[0])]
    }

    /// The degree from which a half-gcd is started over this field. The dearer a single product of elements is, the sooner
    /// the long products of a half-gcd pay, since they run on vectors.
    fn half_gcd_degree(&self) -> usize {
        const MOST_CHEAP_BITS: u64 = 320;
        const MOST_CHEAP_DEGREE: usize = 2;
        let size = self.0.size();
        let products_are_dear = size.q.bits() > MOST_CHEAP_BITS || size.degree > MOST_CHEAP_DEGREE;
        if products_are_dear { HALF_GCD_DEGREE / 2 } else { HALF_GCD_DEGREE }
    }

    /// The last nonzero remainder, which is a gcd but not monic. If `cofactors` is given, it goes through the same steps.
    fn euclid(
        &self,
        mut pair: Pair<F::Elem>,
        mut cofactors: Option<&mut Pair<F::Elem>>,
    ) -> Poly<F::Elem> {
        while !pair[1].is_empty() {
            // A single step comes first, since a half-gcd needs the second degree to be below the first.
            let step = self.next_step(&pair);
            self.take_step(&step, &mut pair);
            if let Some(cofactors) = cofactors.as_deref_mut() {
                self.take_step(&step, cofactors);
            }
            if pair[1].degree() >= self.half_gcd_degree() {
                let matrix = self.half_gcd(pair.clone());
                pair = self.apply(&matrix, &pair);
                if let Some(cofactors) = cofactors.as_deref_mut() {
                    *cofactors = self.apply(&matrix, cofactors);
                }
            }
        }
        let [gcd, _] = pair;
        gcd
    }

    /// The step that takes (a, b) to b and a constant multiple of a mod b. For b ≠ 0.
    fn next_step(&self, [a, b]: &Pair<F::Elem>) -> Step<F::Elem> {
        let f = self.0;
        let n = b.degree();
        let has_usual_degrees = a.len() == b.len() + 1 && n > 0;
        if !has_usual_degrees {
            // The plain step: a − ⌊a/b⌋ · b.
            return Step { scale: f.one(), factor: self.neg(&self.div(a, b)) };
        }
        // Usually a is one longer than b. Then the quotient is linear, and b[n]² times it has no denominators:
        // a[n+1]·b[n]·x + a[n]·b[n] − a[n+1]·b[n−1]. The factor of the step is minus that. `cross(s, t, u, v)` is
        // st − uv.
        let constant = f.cross(&a[n + 1], &b[n - 1], &a[n], &b[n]);
        let linear = f.neg(&f.mul(&a[n + 1], &b[n]));
        Step { scale: f.square(&b[n]), factor: self.from(vec![constant, linear]) }
    }

    /// Replaces a pair by its image under the step.
    fn take_step(&self, step: &Step<F::Elem>, pair: &mut Pair<F::Elem>) {
        let f = self.0;
        let Step { scale, factor } = step;
        let [a, b] = &*pair;
        let zero = f.zero();
        let next = if let [constant, linear] = &factor[..] {
            // With a linear factor, each coefficient is one sum of three products.
            let term = |k: usize| {
                let a_k = a.get(k).unwrap_or(&zero);
                let b_k = b.get(k).unwrap_or(&zero);
                // For k = 0 the index wraps around, and so gives zero.
                let b_below = b.get(k.wrapping_sub(1)).unwrap_or(&zero);
                f.short_dot([(scale, a_k), (constant, b_k), (linear, b_below)])
            };
            self.from((0..a.len().max(b.len() + 1)).map(term).collect())
        } else {
            self.add(&self.scale(scale, a), &self.mul(factor, b))
        };
        pair[0] = std::mem::replace(&mut pair[1], next);
    }

    /// The image of a pair under the steps of a matrix.
    fn apply(&self, matrix: &Matrix<F::Elem>, pair: &Pair<F::Elem>) -> Pair<F::Elem> {
        let [first, second] = matrix;
        let [a, b] = pair;
        [0, 1].map(|i| self.add(&self.mul(&first[i], a), &self.mul(&second[i], b)))
    }

    /// The steps that take (a, b) to the first remainder whose degree is below half that of a. For deg a > deg b.
    ///
    /// The quotients that far depend only on the upper halves of a and b. So one recursion on those halves goes down to about
    /// three quarters of the degree. After one single step, a second recursion goes the rest of the way.
    fn half_gcd(&self, mut pair: Pair<F::Elem>) -> Matrix<F::Elem> {
        let degree = pair[0].degree();
        let half = degree.div_ceil(2);
        let recurses = degree >= RECURSION_DEGREE;
        let is_done = |pair: &Pair<F::Elem>| pair[1].len() <= half;
        let shifted_down =
            |pair: &Pair<F::Elem>, k: usize| pair.each_ref().map(|a| a.shifted_down(k));
        let mut matrix = [[self.one(), self.zero()], [self.zero(), self.one()]];
        if recurses && !is_done(&pair) {
            matrix = self.half_gcd(shifted_down(&pair, half));
            pair = self.apply(&matrix, &pair);
        }
        while !is_done(&pair) {
            let step = self.next_step(&pair);
            for column in &mut matrix {
                self.take_step(&step, column);
            }
            self.take_step(&step, &mut pair);
            if recurses && !is_done(&pair) {
                // Let m be the degree of the first remainder. After this shift it has the degree 2(m − half), so the
                // recursion lowers it by m − half, which is just what is left to do.
                let shift = 2 * half - pair[0].degree();
                let rest = self.half_gcd(shifted_down(&pair, shift));
                return matrix.map(|column| self.apply(&rest, &column));
            }
        }
        matrix
    }
}
