//! The subfield F_p(a) that an element a of a finite field generates.
//!
//! The *conjugates* a, a^p, a^(p²), … come back to a after as many steps as the subfield has degree. They are the roots of
//! the minimal polynomial of a, whose coefficients lie in F_p, and which serves as the modulus of the subfield.

use super::Polys;
use crate::field::{AnyField, Coordinates, Field, Ring};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;

/// F_p(a), as a field of its own.
pub(crate) struct Subfield {
    pub field: AnyField,
    /// The coordinates of a in that field.
    pub generator: Coordinates,
}

impl Subfield {
    /// The subfield of f that a generates. `None` if that is the whole of f.
    pub fn generated_by<F: Field>(
        f: &F,
        a: &F::Elem,
        watch: &dyn Watch,
    ) -> Result<Option<Self>, Cancelled> {
        let size = f.size();
        let mut conjugates = vec![a.clone()];
        loop {
            // A proper subfield has at most half of the degree.
            if 2 * conjugates.len() > size.degree {
                return Ok(None);
            }
            watch.check()?;
            let next = f.conjugate(&conjugates[conjugates.len() - 1]);
            if next == *a {
                break;
            }
            conjugates.push(next);
        }
        // An element of F_p is its first coordinate.
        let as_integer = |c: &F::Elem| f.coordinates(c).swap_remove(0);
        // If a^p = a, then a lies in F_p.
        if conjugates.len() == 1 {
            let field = AnyField::prime(size.p.clone());
            return Ok(Some(Self { field, generator: vec![as_integer(a)] }));
        }
        let polys = Polys(f);
        let mut minimal_polynomial = polys.one();
        for root in &conjugates {
            watch.check()?;
            let x_minus_root = polys.from(vec![f.neg(root), f.one()]);
            minimal_polynomial = polys.mul(&minimal_polynomial, &x_minus_root);
        }
        let modulus = minimal_polynomial.iter().map(as_integer).collect();
        // The subfield is F_p[z] modulo the minimal polynomial, and in it a is z = 0 + 1·z.
        let generator = vec![BigUint::ZERO, 1u8.into()];
        Ok(Some(Self { field: AnyField::extension(size.p.clone(), modulus), generator }))
    }
}
