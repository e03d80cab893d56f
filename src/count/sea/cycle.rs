//! The trace t modulo the powers of an Elkies prime l (Couveignes and Morain, "Schoof's algorithm
//! and isogeny cycles").
//!
//! On the kernel of a rational isogeny of degree l, Frobenius multiplies each point by one number
//! λ mod l, its eigenvalue. The isogeny's image has two such isogenies in turn: one leads back, and
//! one leads on. A chain of k isogenies that never turns back has a cyclic kernel of order l^k. On
//! that kernel Frobenius has an eigenvalue λ mod l^k, and t ≡ λ + q/λ.
//!
//! A kernel is given by its kernel polynomial, whose roots are the x-coordinates of its points.
//!
//! An isogeny is *rational* if it is defined over the field F_q, and l is an *Elkies prime* if the curve has a rational
//! isogeny of degree l. Those isogenies come from the roots of the *modular equation* of l.

use super::eigenvalue::up_to_sign;
use super::isogeny::{Isogeny, Splitting, splitting};
use crate::count::CountError;
use crate::count::task::Task;
use crate::curve::{Fraction, Weierstrass};
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Poly, Polys};
use crate::watch::Cancelled;
use num_bigint::BigUint;

/// A chain of k ≥ 1 isogenies of degree l, which starts at the curve that is counted.
pub(super) struct Cycle<E> {
    pub l: u64,
    /// l^k.
    pub modulus: u64,
    /// λ mod l^k.
    pub eigenvalue: u64,
    chain: Vec<Link<E>>,
}

/// An isogeny, and the curve that it starts from.
struct Link<E> {
    from: Weierstrass<E>,
    isogeny: Isogeny<E>,
}

impl<E: Clone + PartialEq> Cycle<E> {
    /// The chain of one isogeny from `curve`, with the eigenvalue on its kernel.
    pub fn new(l: u64, curve: Weierstrass<E>, isogeny: Isogeny<E>, eigenvalue: u64) -> Self {
        Self { l, modulus: l, eigenvalue, chain: vec![Link { from: curve, isogeny }] }
    }

    /// The kernel polynomial of the first isogeny.
    pub fn first_kernel(&self) -> &Poly<E> {
        &self.chain[0].isogeny.kernel
    }

    /// t mod l^k. The other eigenvalue is q/λ, so t = λ + q/λ.
    pub fn trace(&self, q: &BigUint) -> u64 {
        let Self { modulus, eigenvalue, .. } = *self;
        let inverse = word::inverse(eigenvalue, modulus);
        let other_eigenvalue = word::mul(word::reduce(q, modulus), inverse, modulus);
        (eigenvalue + other_eigenvalue) % modulus
    }

    /// The chain with one more isogeny, and λ mod l^(k+1). `None` if that isogeny cannot be found,
    /// because it belongs to a repeated root of the modular equation.
    pub fn lift<F: Field<Elem = E>>(
        mut self,
        task: &Task<'_, F>,
    ) -> Result<Option<Self>, CountError> {
        let polys = Polys(task.f);
        let Some(next) = self.next_link(task)? else { return Ok(None) };
        // Pulled back along the whole chain, the new kernel gives points of order l^(k+1) on the
        // first curve.
        let mut h = next.isogeny.kernel.clone();
        for link in self.chain.iter().rev() {
            h = substitute(polys, &h, &link.x_map(polys, self.l));
        }
        let modulus = self.modulus * self.l;
        let lambda = up_to_sign(task, self.l, modulus, &h)?;
        // Of ±λ, the right one agrees with the eigenvalue mod l^k.
        self.eigenvalue = [lambda, modulus - lambda]
            .into_iter()
            .find(|lambda| lambda % self.modulus == self.eigenvalue)
            .ok_or(CountError::SelfCheck("an eigenvalue does not lift"))?;
        self.modulus = modulus;
        self.chain.push(next);
        Ok(Some(self))
    }

    /// The isogeny that starts at the end of the chain, and does not lead back.
    fn next_link<F: Field<Elem = E>>(
        &self,
        task: &Task<'_, F>,
    ) -> Result<Option<Link<E>>, Cancelled> {
        let f = task.f;
        let last = &self.chain[self.chain.len() - 1];
        let end = &last.isogeny.image;
        let Splitting::Rational(mut isogenies) = splitting(task, end, self.l)? else {
            return Ok(None);
        };
        // The way back is the dual isogeny. If the last link starts at y² = x³ + ax + b, then
        // the dual ends at y² = x³ + l⁴ax + l⁶b.
        let scaled = |c: &E, weight: u64| f.mul(c, &f.pow_word(&f.integer(self.l as i64), weight));
        let back = Weierstrass::short(f, scaled(&last.from.a4, 4), scaled(&last.from.a6, 6));
        while let Some(isogeny) = isogenies.next(task)? {
            if isogeny.image != back {
                return Ok(Some(Link { from: end.clone(), isogeny }));
            }
        }
        Ok(None)
    }
}

impl<E: Clone + PartialEq> Link<E> {
    /// The isogeny on x-coordinates. Let g be the curve's cubic, h the kernel polynomial, and s the
    /// sum of the roots of h. Then Vélu's formula reads
    ///
    /// ```text
    /// lx − 2s − 2g′h′/h − 4g(h′/h)′  =  ((lx − 2s)h² − 2g′h′h − 4g(h″h − h′²)) / h²
    /// ```
    fn x_map<F: Field<Elem = E>>(&self, polys: Polys<'_, F>, l: u64) -> Fraction<Poly<E>> {
        let f = polys.0;
        let g = self.from.cubic(f);
        let h = &self.isogeny.kernel;
        let dh = polys.derivative(h);
        let h_squared = polys.square(h);
        let minus_s = &h[h.degree() - 1];
        let line = polys.from(vec![f.double(minus_s), f.integer(l as i64)]);
        // The three terms of the numerator, without their factors 1, −2 and −4.
        let first = polys.mul(&line, &h_squared);
        let second = polys.mul(&polys.derivative(&g), &polys.mul(&dh, h));
        let third = polys.mul(&g, &polys.cross(&polys.derivative(&dh), h, &dh, &dh));
        let top = polys.linear(&[(1, &first), (-2, &second), (-4, &third)]);
        Fraction { top, bottom: h_squared }
    }
}

/// The numerator of h(`fraction`), by Horner's rule.
fn substitute<F: Field>(
    polys: Polys<'_, F>,
    h: &Poly<F::Elem>,
    fraction: &Fraction<Poly<F::Elem>>,
) -> Poly<F::Elem> {
    let mut numerator = polys.zero();
    let mut power_of_bottom = polys.one();
    for c in h.iter().rev() {
        let shifted = polys.mul(&numerator, &fraction.top);
        numerator = polys.add(&shifted, &polys.scale(c, &power_of_bottom));
        power_of_bottom = polys.mul(&power_of_bottom, &fraction.bottom);
    }
    numerator
}
