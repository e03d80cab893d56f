//! Powers of an Elkies prime (Couveignes and Morain, "Schoof's algorithm and isogeny cycles").
//!
//! A chain of k rational l-isogenies that never turns back has a cyclic kernel of order l^k, on which
//! Frobenius has an eigenvalue mod l^k.

use super::eigenvalue::up_to_sign;
use super::isogeny::{Isogeny, Splitting, splitting};
use crate::count::CountError;
use crate::count::task::Task;
use crate::curve::Weierstrass;
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Poly, Polys};
use num_bigint::BigUint;

pub(super) struct Cycle<E> {
    pub l: u64,
    /// l^k.
    pub modulus: u64,
    pub eigenvalue: u64,
    chain: Vec<Link<E>>,
}

struct Link<E> {
    from: Weierstrass<E>,
    isogeny: Isogeny<E>,
}

impl<E: Clone + PartialEq> Cycle<E> {
    pub fn new(l: u64, curve: Weierstrass<E>, isogeny: Isogeny<E>, eigenvalue: u64) -> Self {
        Self { l, modulus: l, eigenvalue, chain: vec![Link { from: curve, isogeny }] }
    }

    pub fn first_kernel(&self) -> &Poly<E> {
        &self.chain[0].isogeny.kernel
    }

    /// t mod l^k. The other eigenvalue is q/λ, so t = λ + q/λ.
    pub fn trace(&self, q: &BigUint) -> u64 {
        let Self { modulus, eigenvalue, .. } = *self;
        let other =
            word::mul(word::reduce(q, modulus), word::inverse(eigenvalue, modulus), modulus);
        (eigenvalue + other) % modulus
    }

    /// One isogeny further, unless the next one belongs to a repeated root.
    pub fn lift<F: Field<Elem = E>>(
        mut self,
        task: &Task<'_, F>,
    ) -> Result<Option<Self>, CountError> {
        let (f, l, polys) = (task.f, self.l, Polys(task.f));
        let Some(Link { from: before, isogeny: Isogeny { image: here, .. } }) = self.chain.last()
        else {
            return Ok(None);
        };
        let Splitting::Rational(mut isogenies) = splitting(task, here, l)? else { return Ok(None) };
        // The dual isogeny leads to the curve before, scaled by l.
        let scaled = |c: &E, weight: u64| f.mul(c, &f.pow_word(&f.integer(l as i64), weight));
        let back = Weierstrass::short(f, scaled(&before.a4, 4), scaled(&before.a6, 6));
        let next = loop {
            match isogenies.next(task)? {
                Some(isogeny) if isogeny.image == back => {}
                Some(isogeny) => break isogeny,
                None => return Ok(None),
            }
        };
        let pull_back = |h: Poly<E>, Link { from, isogeny }: &Link<E>| {
            substitute(polys, &h, &x_map(polys, from, l, &isogeny.kernel))
        };
        let h = self.chain.iter().rev().fold(next.kernel.clone(), pull_back);
        let modulus = self.modulus * l;
        let lambda = up_to_sign(task, l, modulus, &h)?;
        let lifted = [lambda, modulus - lambda]
            .into_iter()
            .find(|lambda| lambda % self.modulus == self.eigenvalue);
        self.eigenvalue = lifted.ok_or(CountError::SelfCheck("an eigenvalue does not lift"))?;
        self.modulus = modulus;
        self.chain.push(Link { from: here.clone(), isogeny: next });
        Ok(Some(self))
    }
}

/// The isogeny on x-coordinates, as a numerator and a denominator. With g the curve's cubic and σ the
/// sum of the roots of h, Vélu's formula reads lx − 2σ − 2g′h′/h − 4g(h′/h)′.
fn x_map<F: Field>(
    r: Polys<'_, F>,
    curve: &Weierstrass<F::Elem>,
    l: u64,
    h: &Poly<F::Elem>,
) -> [Poly<F::Elem>; 2] {
    let (f, g, dh, denominator) = (r.0, curve.cubic(r.0), r.derivative(h), r.square(h));
    let linear = r.from(vec![f.double(&h[h.degree() - 1]), f.integer(l as i64)]);
    let first = r.mul(&r.derivative(&g), &r.mul(&dh, h));
    let second = r.mul(&g, &r.cross(&r.derivative(&dh), h, &dh, &dh));
    [r.linear(&[(1, &r.mul(&linear, &denominator)), (-2, &first), (-4, &second)]), denominator]
}

/// The numerator of h(top/bottom).
fn substitute<F: Field>(
    r: Polys<'_, F>,
    h: &Poly<F::Elem>,
    [top, bottom]: &[Poly<F::Elem>; 2],
) -> Poly<F::Elem> {
    let (mut value, mut power) = (r.zero(), r.one());
    for c in h.iter().rev() {
        value = r.add(&r.mul(&value, top), &r.scale(c, &power));
        power = r.mul(&power, bottom);
    }
    value
}
