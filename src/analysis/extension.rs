//! A curve over the extension that its points are counted in, for work that needs the points themselves.
//!
//! A [`Curve`] may have its coefficients in F_q and ask for its points over F_q^degree. A count needs only the
//! degree. To compute with those points, the larger field has to be built, and the coefficients embedded in it.

use crate::count::CountError;
use crate::curve::{Affine, Curve, Notation, Point};
use crate::field::{AnyField, Coordinates, Field, GeneralField, MAX_FIELD_BITS, Ring};
use crate::integer::log2;
use crate::poly::{Poly, Polys, irreducible_modulus};
use crate::random::Rng;
use crate::watch::Watch;
use num_bigint::BigUint;
use std::sync::Arc;

/// An element of the general field.
pub(super) type Elem = <GeneralField as Ring>::Elem;

/// A curve as it was given, and that curve over the field in which its points are counted.
pub(super) struct Extended<'a> {
    pub given: &'a Curve,
    /// The curve over the larger field, or a copy of `given` if its degree is 1. The generator of a new field is
    /// written w, or v if the smaller field already uses w.
    pub curve: Curve,
    /// The field of `curve`.
    pub field: Arc<GeneralField>,
    /// A root of the smaller field's modulus in the larger field. The embedding takes the smaller field's generator
    /// to it. It is 0, and has no effect, if the smaller field is F_p or the degree is 1.
    root: Elem,
}

impl<'a> Extended<'a> {
    pub fn new(given: &'a Curve, watch: &dyn Watch) -> Result<Self, CountError> {
        if given.degree == 1 {
            let field = given.field.general();
            return Ok(Self { given, curve: given.clone(), root: field.zero(), field });
        }
        if log2(&given.q()) > MAX_FIELD_BITS as f64 {
            return Err(CountError::Unsuitable(format!(
                "this works with points, so the extension must be within the limit of {MAX_FIELD_BITS} bits: use count"
            )));
        }
        let degree = given.field.size().degree * given.degree as usize;
        let modulus = irreducible_modulus(given.p(), degree, watch)?;
        let field = Arc::new(GeneralField::new(given.p().clone(), modulus));
        let f = &*field;
        let root = match given.field.modulus() {
            Some(modulus) => {
                Polys(f).one_root(&as_polynomial(f, modulus), &mut Rng::with_seed(0), watch)?
            }
            None => f.zero(),
        };
        let letter = if given.letter() == "w" { "v" } else { "w" }.into();
        let curve = Curve {
            model: given.model.map(|c| f.coordinates(&f.evaluate(&as_polynomial(f, c), &root))),
            field: Arc::new(AnyField::General(field.clone())),
            degree: 1,
            base_point: None,
            public_key: None,
            notation: Some(Arc::new(Notation { letter, steps: Vec::new() })),
            name: given.name.clone(),
        };
        Ok(Self { given, curve, field, root })
    }

    /// An element of the given curve's field, in the larger field.
    pub fn element(&self, coordinates: &Coordinates) -> Elem {
        let f = &*self.field;
        if self.given.degree == 1 {
            return f.element(coordinates);
        }
        f.evaluate(&as_polynomial(f, coordinates), &self.root)
    }

    /// A point over the given curve's field `below`, in the larger field.
    pub fn point(&self, below: &GeneralField, point: &Point<Elem>) -> Point<Elem> {
        let lifted = |c: &Elem| self.element(&below.coordinates(c));
        point.as_ref().map(|Affine { x, y }| Affine { x: lifted(x), y: lifted(y) })
    }
}

/// The polynomial over `f` that has these coefficients from F_p.
fn as_polynomial(f: &GeneralField, coefficients: &[BigUint]) -> Poly<Elem> {
    Polys(f).from(coefficients.chunks(1).map(|c| f.element(c)).collect())
}
