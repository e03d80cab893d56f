//! Finding the k with T = kB, for two points of order n whose coordinates lie in F_q[x]/(h).
//!
//! Trying each k would take n steps. But every k is a fraction ±i/j mod n with i and j near √n
//! (Thue's lemma), and then iB = ±jT. So we list B, 2B, 3B, … and T, 2T, 3T, … until the two lists
//! share an x-coordinate, and one comparison of y-coordinates gives the sign. This is the method of
//! Gaudry and Morain, "Fast algorithms for computing the eigenvalue in the Schoof–Elkies–Atkin
//! algorithm".
//!
//! Division in the ring is slow, so an x-coordinate stays a fraction, and two are compared by
//! cross-multiplying.

use crate::count::CountError;
use crate::curve::{Division, Fraction, Weierstrass};
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Poly, Quotient};

/// `base` · B = ± `target` · T.
#[derive(Clone, Copy)]
pub(in crate::count) struct Ratio {
    pub base: u64,
    pub target: u64,
}

impl Ratio {
    /// The k mod n with T = kB, once the sign is known.
    pub fn value(self, positive: bool, n: u64) -> u64 {
        let k = word::mul(self.base, word::inverse(self.target, n), n);
        if positive { k } else { n - k }
    }
}

/// The x-coordinate of `index` · B.
struct BaseMultiple<E> {
    index: u64,
    x: Fraction<Poly<E>>,
}

/// The x-coordinate of `index` · T, prepared for many comparisons.
struct TargetMultiple<E> {
    index: u64,
    x: Fraction<Poly<E>>,
    /// For each part of x, the weights that give the leading coefficient of a product with it.
    weights: Fraction<Vec<E>>,
}

/// The multiples of B and of T, from the division polynomials at their x-coordinates.
pub(in crate::count) struct Multiples<'r, F: Field> {
    ring: &'r Quotient<'r, F>,
    base: Division<'r, Quotient<'r, F>>,
    target: Division<'r, Quotient<'r, F>>,
    /// How many multiples of B to list for each multiple of T.
    bases_per_target: usize,
}

impl<'r, F: Field> Multiples<'r, F> {
    pub fn new(
        ring: &'r Quotient<'r, F>,
        curve: &Weierstrass<F::Elem>,
        base_x: &Poly<F::Elem>,
        target_x: &Poly<F::Elem>,
    ) -> Self {
        let b = curve.b_invariants(ring.field()).map(|b| ring.polys.constant(&b));
        // If B is (x, y) itself, its first multiples are short polynomials, and so cheap.
        let bases_per_target = if base_x.degree() <= 1 { 2 } else { 1 };
        let [base, target] = [base_x, target_x].map(|x| Division::new(ring, b.clone(), x.clone()));
        Self { ring, base, target, bases_per_target }
    }

    /// For points of odd order n, a power of the prime l. Neither part of the ratio is divisible by l.
    pub fn ratio(&mut self, l: u64, n: u64) -> Result<Ratio, CountError> {
        let indices = (1..=n / 2).filter(|k| k % l != 0);
        let mut target_indices = indices.clone();
        let (mut bases, mut targets) = (Vec::new(), Vec::new());
        for i in indices {
            self.ring.watch().check()?;
            let base = BaseMultiple { index: i, x: self.base.x_of_multiple(i) };
            if let Some(ratio) = targets.iter().find_map(|target| self.compare(&base, target)) {
                return Ok(ratio);
            }
            bases.push(base);
            if bases.len() > self.bases_per_target * targets.len()
                && let Some(j) = target_indices.next()
            {
                let target = self.target_multiple(j);
                if let Some(ratio) = bases.iter().find_map(|base| self.compare(base, &target)) {
                    return Ok(ratio);
                }
                targets.push(target);
            }
        }
        Err(CountError::SelfCheck("Frobenius does not act on a torsion subgroup as it must"))
    }

    fn target_multiple(&mut self, index: u64) -> TargetMultiple<F::Elem> {
        let x = self.target.x_of_multiple(index);
        let weights = Fraction {
            top: self.ring.linear_form(&x.top),
            bottom: self.ring.linear_form(&x.bottom),
        };
        TargetMultiple { index, x, weights }
    }

    /// The ratio, if the two have the same x: a/b = c/d when ad = bc.
    fn compare(
        &self,
        base: &BaseMultiple<F::Elem>,
        target: &TargetMultiple<F::Elem>,
    ) -> Option<Ratio> {
        let (ring, f, Fraction { top, bottom }) = (self.ring, self.ring.field(), &base.x);
        // Nearly all pairs differ in the leading coefficient, which takes only two dot products.
        let same_lead = f.dot(top.iter().zip(&target.weights.bottom))
            == f.dot(bottom.iter().zip(&target.weights.top));
        let same = same_lead && ring.mul(top, &target.x.bottom) == ring.mul(bottom, &target.x.top);
        same.then_some(Ratio { base: base.index, target: target.index })
    }

    /// Whether the sign in the ratio is +, for odd q. The y-coordinates of B and T are `base_y` · y
    /// and `target_y` · y, and y(kP) = y(P) f_2k/ψ_k⁴.
    pub fn is_positive(
        &mut self,
        Ratio { base: i, target: j }: Ratio,
        base_y: &Poly<F::Elem>,
        target_y: &Poly<F::Elem>,
    ) -> bool {
        let ring = self.ring;
        let y_of_multiple = |points: &mut Division<'r, _>, y: &Poly<F::Elem>, k: u64| Fraction {
            top: ring.mul(y, &points.value(2 * k)),
            bottom: ring.square(&points.psi_squared(k)),
        };
        let base = y_of_multiple(&mut self.base, base_y, i);
        let target = y_of_multiple(&mut self.target, target_y, j);
        ring.mul(&base.top, &target.bottom) == ring.mul(&target.top, &base.bottom)
    }
}
