//! The subfield that an element generates.

use super::Polys;
use crate::field::{AnyField, Coordinates, Field, Ring};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// F_p(a), as a field of its own.
pub(crate) struct Subfield {
    pub field: AnyField,
    /// What a is in it.
    pub generator: Coordinates,
}

impl Subfield {
    /// `None` if a generates the whole field.
    pub fn generated_by<F: Field>(
        f: &F,
        a: &F::Elem,
        watch: &dyn Watch,
    ) -> Result<Option<Self>, Cancelled> {
        let (size, polys, mut conjugates) = (f.size(), Polys(f), vec![a.clone()]);
        loop {
            if 2 * conjugates.len() > size.degree {
                return Ok(None);
            }
            watch.check()?;
            match f.conjugate(&conjugates[conjugates.len() - 1]) {
                next if next == *a => break,
                next => conjugates.push(next),
            }
        }
        if conjugates.len() == 1 {
            let generator = vec![f.coordinates(a).swap_remove(0)];
            return Ok(Some(Self { field: AnyField::prime(size.p.clone()), generator }));
        }
        let mut minimal = polys.one();
        for root in &conjugates {
            watch.check()?;
            minimal = polys.mul(&minimal, &polys.from(vec![f.neg(root), f.one()]));
        }
        let modulus = minimal.iter().map(|c| f.coordinates(c).swap_remove(0)).collect();
        let generator = vec![BigUint::ZERO, 1u8.into()];
        Ok(Some(Self { field: AnyField::extension(size.p.clone(), modulus), generator }))
    }
}
