//! A discrete logarithm between torsion points that are known by their x in F_q[x]/(h).
//!
//! If T = kB, then iB = ±jT for some i and j near √n (Thue's lemma). So two short lists of
//! multiples meet, as in Gaudry and Morain, "Fast algorithms for computing the eigenvalue in the
//! Schoof–Elkies–Atkin algorithm". The multiples are fractions, and a pair is first compared in
//! one coefficient, which takes two dot products instead of two multiplications.

use crate::count::CountError;
use crate::curve::{Division, Weierstrass};
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Poly, Quotient};

/// A numerator and a denominator.
type Fraction<E> = [Poly<E>; 2];

/// k, the x of kT, and the [`Quotient::linear_form`] of its two parts.
type Target<E> = (u64, Fraction<E>, [Vec<E>; 2]);

/// `base` · B = ± `target` · T.
#[derive(Clone, Copy)]
pub(in crate::count) struct Ratio {
    pub base: u64,
    pub target: u64,
}

impl Ratio {
    /// The k mod n with T = kB, if the sign is known.
    pub fn value(self, positive: bool, n: u64) -> u64 {
        word::mul(
            if positive { self.base } else { n - self.base },
            word::inverse(self.target, n),
            n,
        )
    }
}

/// The division polynomials at the x of B and of T.
pub(in crate::count) struct Multiples<'r, F: Field> {
    ring: &'r Quotient<'r, F>,
    generic_base: bool,
    base: Division<'r, Quotient<'r, F>>,
    target: Division<'r, Quotient<'r, F>>,
}

impl<'r, F: Field> Multiples<'r, F> {
    pub fn new(
        ring: &'r Quotient<'r, F>,
        curve: &Weierstrass<F::Elem>,
        base: &Poly<F::Elem>,
        target: &Poly<F::Elem>,
    ) -> Self {
        let b = curve.b_invariants(ring.field()).map(|b| ring.polys.constant(&b));
        let generic_base = base.degree() <= 1;
        let [base, target] = [base, target].map(|x| Division::new(ring, b.clone(), x.clone()));
        Self { ring, generic_base, base, target }
    }

    /// Whether the sign in the ratio is +, given that B and T have the y-coordinates `base` · y and
    /// `target` · y. For odd q, where y(kP) = y(P) f_2k/ψ_k⁴.
    pub fn is_positive(
        &mut self,
        ratio: Ratio,
        base: &Poly<F::Elem>,
        target: &Poly<F::Elem>,
    ) -> bool {
        let (ring, Ratio { base: i, target: j }) = (self.ring, ratio);
        let left = ring.mul(
            &ring.mul(base, &self.base.value(2 * i)),
            &ring.square(&self.target.psi_squared(j)),
        );
        left == ring.mul(
            &ring.mul(target, &self.target.value(2 * j)),
            &ring.square(&self.base.psi_squared(i)),
        )
    }

    /// For points of odd order n, a power of the prime l. Neither part of the ratio has l in it.
    pub fn ratio(&mut self, l: u64, n: u64) -> Result<Ratio, CountError> {
        let (ring, f) = (self.ring, self.ring.field());
        let mut bases: Vec<(u64, Fraction<F::Elem>)> = Vec::new();
        let mut targets: Vec<Target<F::Elem>> = Vec::new();
        // Multiples of the generic point itself are cheap, so then that list is twice as long.
        let weight = if self.generic_base { 2 } else { 1 };
        let units = (1..=n / 2).filter(|k| k % l != 0);
        let (mut next_base, mut next_target) = (units.clone(), units);
        loop {
            ring.watch().check()?;
            let (old_bases, old_targets) = if weight * targets.len() < bases.len() {
                let Some(j) = next_target.next() else { break };
                let x = self.target.x_of_multiple(j);
                let forms = x.each_ref().map(|part| ring.linear_form(part));
                targets.push((j, x, forms));
                (0, targets.len() - 1)
            } else {
                let Some(i) = next_base.next() else { break };
                bases.push((i, self.base.x_of_multiple(i)));
                (bases.len() - 1, 0)
            };
            for (i, [top, bottom]) in &bases[old_bases..] {
                for (j, [other_top, other_bottom], [top_form, bottom_form]) in
                    &targets[old_targets..]
                {
                    if f.dot(top.iter().zip(bottom_form)) == f.dot(bottom.iter().zip(top_form))
                        && ring.mul(top, other_bottom) == ring.mul(bottom, other_top)
                    {
                        return Ok(Ratio { base: *i, target: *j });
                    }
                }
            }
        }
        Err(CountError::SelfCheck("Frobenius does not act on a torsion subgroup as it must"))
    }
}
