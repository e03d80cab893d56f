//! The roots of a modular equation as the curve moves. Each subgroup has a branch u(ε) of its own, even where
//! several roots meet at ε = 0.

use super::jet::Jets;
use crate::field::{Field, Ring};
use crate::poly::{Poly, Polys};

/// An isogeny needs a root and its first three derivatives.
pub(super) const ORDER: usize = 4;

pub(super) type Branch<E> = [E; ORDER];

/// Φ near a root u₀ of multiplicity k: Φ(u₀ + εV, ε) = ε^k G(V, ε).
pub(super) struct Neighbourhood<E> {
    root: E,
    multiplicity: usize,
    /// The coefficients of G in V, each to three terms in ε.
    g: Vec<[E; ORDER - 1]>,
}

impl<E: Clone> Neighbourhood<E> {
    /// From the coefficients of Φ in ε, each with its leading term first. `None` if they are too few for the multiplicity.
    pub fn new<F: Field<Elem = E>>(f: &F, moving: &[Vec<E>], root: &E) -> Option<Self> {
        // The coefficient of εⁱ (U − u₀)^m is at [i][m]. Each is the remainder of one more synthetic division.
        let expand = |(i, phi): (usize, &Vec<E>)| {
            let mut phi = phi.clone();
            let remainder = |_| {
                for k in 1..phi.len() {
                    phi[k] = f.add(&phi[k], &f.mul(&phi[k - 1], root));
                }
                phi.pop().unwrap_or_else(|| f.zero())
            };
            (i..moving.len()).map(remainder).collect()
        };
        let taylor: Vec<Vec<E>> = moving.iter().enumerate().map(expand).collect();
        let k = taylor[0]
            .iter()
            .position(|c| !f.is_zero(c))
            .filter(|k| k + ORDER - 1 <= moving.len())?;
        let term = |m: usize, n: usize| {
            (k + n).checked_sub(m).map_or_else(|| f.zero(), |i| taylor[i][m].clone())
        };
        let g = (0..k + ORDER - 1).map(|m| std::array::from_fn(|n| term(m, n))).collect();
        Some(Self { root: root.clone(), multiplicity: k, g })
    }

    /// G(V, 0), made monic. Its roots are the slopes of the branches.
    pub fn slopes<F: Field<Elem = E>>(&self, f: &F) -> Poly<E> {
        Polys(f).monic(
            &Polys(f).from(self.g[..=self.multiplicity].iter().map(|c| c[0].clone()).collect()),
        )
    }

    /// The one with this slope, which no other has. Each round of Newton's method gains one order of ε.
    pub fn branch<F: Field<Elem = E>>(&self, f: &F, slope: &E) -> Branch<E> {
        let jets = Jets::<F, { ORDER - 1 }>(f);
        let derivative: Vec<E> =
            (1..=self.multiplicity).map(|m| f.times(m as i64, &self.g[m][0])).collect();
        let inverse = f.inverse(&f.evaluate(&derivative, slope));
        let mut v = [slope.clone(), f.zero(), f.zero()];
        for i in 1..v.len() {
            v[i] = f.neg(&f.mul(&jets.evaluate(&self.g, &v)[i], &inverse));
        }
        let [first, second, third] = v;
        [self.root.clone(), first, second, third]
    }
}
