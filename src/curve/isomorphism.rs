//! Isomorphisms between Weierstrass curves, for p > 3.
//!
//! Shifting y and then x, to complete the square and the cube, takes any Weierstrass equation to a short one,
//! y² = x³ + ax + b: its *completed* curve. Between two short curves, every isomorphism is a scaling
//! (x, y) ↦ (u²x, u³y).

use super::{Affine, Point, Weierstrass};
use crate::field::Field;

impl<E: Clone + PartialEq> Weierstrass<E> {
    /// The short curve that completing the square and the cube leads to, with no scaling: a = −c₄/48 and b = −c₆/864.
    pub fn completed<F: Field<Elem = E>>(&self, f: &F) -> Self {
        let [c4, c6] = self.c_invariants(f);
        Self::short(f, f.div(&c4, &f.integer(-48)), f.div(&c6, &f.integer(-864)))
    }

    /// What the map to [`Self::completed`] adds to a point with this x: b₂/12 to x, and (a₁x + a₃)/2 to y.
    fn completion<F: Field<Elem = E>>(&self, f: &F, x: &E) -> Affine<E> {
        let [b2, ..] = self.b_invariants(f);
        Affine { x: f.div(&b2, &f.integer(12)), y: f.div(&self.fibre(f, x).0, &f.integer(2)) }
    }

    /// The image of a point on `target`, under the map that is (x, y) ↦ (u²x, u³y) between the two completed curves.
    /// Every isomorphism is such a map.
    pub fn map_to<F: Field<Elem = E>>(
        &self,
        f: &F,
        target: &Self,
        u: &E,
        point: &Point<E>,
    ) -> Point<E> {
        let Affine { x, y } = point.as_ref()?;
        let added = self.completion(f, x);
        let short_x = f.mul(&f.square(u), &f.add(x, &added.x));
        let short_y = f.mul(&f.cube(u), &f.add(y, &added.y));
        // Undo the target's completion. Its shift of x is the same for every point, and its shift of y depends on
        // the new x.
        let x = f.sub(&short_x, &target.completion(f, &f.zero()).x);
        let y = f.sub(&short_y, &target.completion(f, &x).y);
        Some(Affine { x, y })
    }
}
