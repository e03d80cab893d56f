//! Inverses and norms in F_p[z]/(m) for an odd p, by Euclid's algorithm on an element a and the modulus m.
//!
//! The remainders end in a constant, and each is a known multiple of a mod m, which gives 1/a. The norm of a, the product
//! of its values at the roots of m, is the resultant Res(m, a). If u has the remainder r on division by v, and v has the
//! leading coefficient c, then
//!
//! Res(u, v) = (−1)^(deg u · deg v) · c^(deg u − deg r) · Res(v, r).
//!
//! A polynomial here is the limbs of its coefficients in F_p, the constant one first, with `width` limbs to each.

use super::arithmetic::Coordinatewise;
use super::{GeneralField, Words};
use crate::field::Ring;

/// Drops the leading coefficients that are zero.
fn trim(polynomial: &mut Vec<u64>, width: usize) {
    let last_nonzero_limb = polynomial.iter().rposition(|&limb| limb != 0);
    let coefficients = last_nonzero_limb.map_or(0, |limb| limb / width + 1);
    polynomial.truncate(coefficients * width);
}

impl GeneralField {
    /// The norm of a, as an element. `base` is the arithmetic of F_p.
    ///
    /// If `inverse` is given, it must be zero, and it becomes 1/a. If a has no inverse, the norm is zero and `inverse`
    /// stays zero.
    pub(super) fn norm_by_euclid(
        &self,
        base: &dyn Coordinatewise,
        a: &Words,
        inverse: Option<&mut Words>,
    ) -> Words {
        let width = base.limbs();
        let multiply = |number: &mut [u64], factor: &[u64]| {
            base.product(&Words::from_slice(&number[..width]), factor, number);
        };
        let one = &self.one[..width];
        let minus_one = &self.neg(&self.one)[..width];

        // The last two remainders. The norm of a is always `norm` · Res(u, v).
        let mut u = [&self.lower_terms[..], one].concat();
        let mut v = a.to_vec();
        let mut norm = self.one();

        // Each remainder is its cofactor times a, mod m. The cofactors are empty if no inverse is wanted.
        let cofactor_len = if inverse.is_some() { a.len() + width } else { 0 };
        let mut u_cofactor = vec![0; cofactor_len];
        let mut v_cofactor = vec![0; cofactor_len];
        if inverse.is_some() {
            v_cofactor[..width].copy_from_slice(one);
        }

        // Room for two numbers of F_p: the inverse of v's leading coefficient, and the factor of one step of the division.
        let mut over_leading = Words::from_elem(0, width);
        let mut factor = Words::from_elem(0, width);
        loop {
            trim(&mut v, width);
            if v.is_empty() {
                return self.zero();
            }
            let u_degree = u.len() / width - 1;
            let v_degree = v.len() / width - 1;
            let leading = &v[v.len() - width..];
            base.inverse(leading, &mut over_leading);
            if v_degree == 0 {
                // Res(u, c) = c^(deg u), for a constant c.
                for _ in 0..u_degree {
                    multiply(&mut norm, leading);
                }
                if let Some(inverse) = inverse {
                    base.add_multiple(inverse, &over_leading, &v_cofactor);
                }
                return norm;
            }

            // u ← u mod v. With −1/c in `over_leading`, each step adds the multiple of v that cancels the top term of u.
            multiply(&mut over_leading, minus_one);
            while let Some(shift) = u.len().checked_sub(v.len()) {
                base.product(&u[u.len() - width..], &over_leading, &mut factor);
                base.add_multiple(&mut u[shift..], &factor, &v);
                base.add_multiple(&mut u_cofactor[shift.min(cofactor_len)..], &factor, &v_cofactor);
                trim(&mut u, width);
            }

            let terms_lost = u_degree + 1 - u.len() / width;
            for _ in 0..terms_lost {
                multiply(&mut norm, leading);
            }
            if u_degree * v_degree % 2 == 1 {
                multiply(&mut norm, minus_one);
            }
            std::mem::swap(&mut u, &mut v);
            std::mem::swap(&mut u_cofactor, &mut v_cofactor);
        }
    }
}
