//! A curve over the extension that its points are counted in, for work that needs the points themselves.

use crate::count::CountError;
use crate::curve::{Curve, Notation};
use crate::field::{AnyField, Extension, Field, MAX_FIELD_BITS, Ring};
use crate::integer::log2;
use crate::poly::{Polys, irreducible_modulus};
use crate::watch::Watch;
use fastrand::Rng;
use num_bigint::BigUint;
use std::sync::Arc;

/// The curve itself if its degree is 1. Otherwise the new field's letter is w, or v if that is taken.
pub(super) fn extended(curve: &Curve, watch: &dyn Watch) -> Result<Curve, CountError> {
    if curve.degree == 1 {
        return Ok(curve.clone());
    }
    if log2(&curve.q()) > MAX_FIELD_BITS as f64 {
        return Err(CountError::Unsuitable(format!(
            "this works with points, so the extension must be within the limit of {MAX_FIELD_BITS} bits: use count"
        )));
    }
    let (p, degree) = (curve.p(), curve.field.size().degree * curve.degree as usize);
    let f = Extension::new(p.clone(), irreducible_modulus(p, degree, watch)?);
    let lift = |coordinates: &[BigUint]| {
        Polys(&f).from(coordinates.chunks(1).map(|c| f.element(c)).collect())
    };
    let root = curve.field.modulus().map_or(Ok(f.zero()), |modulus| {
        Polys(&f).one_root(&lift(modulus), &mut Rng::with_seed(0), watch)
    })?;
    let letter = if curve.letter() == "w" { "v" } else { "w" }.into();
    Ok(Curve {
        model: curve.model.map(|c| f.coordinates(&f.evaluate(&lift(c), &root))),
        field: Arc::new(AnyField::from(f)),
        degree: 1,
        base_point: None,
        notation: Some(Arc::new(Notation { letter, steps: Vec::new() })),
        name: curve.name.clone(),
    })
}
