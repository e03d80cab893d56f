//! The isogenies of prime degree that are defined over a curve's field.
//!
//! An *isogeny* of degree l is a map between curves that respects addition and takes a subgroup of l points to
//! zero: its *kernel*. It is defined over the field if Frobenius takes the kernel to itself. Frobenius then
//! multiplies the kernel's points by a number mod l, the *eigenvalue*. Vélu's formulas give the image curve from
//! the kernel.

use super::extension::Extended;
use crate::count::{CountError, Job, Kernel, check_ell, kernels};
use crate::curve::{Curve, Weierstrass};
use crate::field::{Element, Field};
use crate::poly::{Poly, Polys};

/// An isogeny as Vélu's formulas give it. If it comes from [`Job::isogenies_onto`], an isomorphism onto the target
/// follows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Isogeny {
    /// Its degree, a prime l.
    pub degree: u64,
    /// The y² = x³ + ax + b that it starts from: the curve itself if that has this form, and otherwise
    /// the one with a = −27c₄ and b = −54c₆.
    pub domain: Curve,
    /// The y² = x³ + ax + b that it leads to.
    pub image: Curve,
    /// The j-invariant of the image.
    pub j: Element,
    /// The monic polynomial whose roots are the x-coordinates in its kernel, the highest power first.
    pub kernel: Vec<Element>,
    /// The number mod l by which Frobenius multiplies the points of the kernel.
    pub eigenvalue: u64,
    /// The j-invariant of the domain.
    pub domain_j: Element,
    /// The u of the isomorphism (x, y) ↦ (u²x, u³y) that follows Vélu's map. It is 1 unless there is a target.
    pub(super) scaling: Element,
}

impl Job<'_> {
    /// The isogenies of prime degree l over the field in which points are counted: none, 1, 2 or l + 1 of them.
    /// They come by increasing eigenvalue, and then by kernel.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let isogenies = counter.job(&Default::default()).isogenies(&"secp256k1".parse()?, 3)?;
    /// // Hashing to secp256k1 goes through a curve with b = 1771.
    /// assert_eq!(isogenies[1].image.a_invariants()[4], 1771.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If p is 2, 3 or l, if [`Job::residues`] would not take l, or if the work would take too long. And as for [`Job::count`].
    pub fn isogenies(&self, curve: &Curve, l: u64) -> Result<Vec<Isogeny>, CountError> {
        let fault = match curve.field.size().small_p() {
            2 | 3 => Err("they need p > 3".into()),
            p if p == l => Err("it is the characteristic".into()),
            _ => check_ell(curve, l),
        };
        fault.map_err(|fault: String| {
            CountError::Unsuitable(format!("cannot list the isogenies of degree {l}: {fault}"))
        })?;
        let curve = &Extended::new(curve, self)?.curve;
        let f = &*curve.field.general();
        let short = curve.weierstrass(f).simplified(f);
        let domain = Curve { name: curve.name.clone(), ..curve.sibling(f, &short.clone().into()) };
        let mut kernels = kernels(f, curve, l, self)?;
        kernels.sort_by_cached_key(|Kernel { polynomial, eigenvalue }| {
            (*eigenvalue, polynomial.iter().rev().map(|c| f.number(c)).collect::<Vec<_>>())
        });
        let isogeny = |Kernel { polynomial, eigenvalue }| {
            let image = velu(f, &short, l, &polynomial);
            Isogeny {
                degree: l,
                domain: domain.clone(),
                j: f.public(&image.j_invariant(f)),
                image: curve.sibling(f, &image.into()),
                kernel: Polys(f).public(&polynomial),
                eigenvalue,
                domain_j: f.public(&short.j_invariant(f)),
                scaling: 1.into(),
            }
        };
        Ok(kernels.into_iter().map(isogeny).collect())
    }
}

/// The image of y² = x³ + ax + b under the isogeny with this kernel polynomial. It has the coefficients a − 5v and
/// b − 7w, where v is the sum of 3x² + a and w is the sum of 5x³ + 3ax + 2b, over the points of the kernel other
/// than zero.
fn velu<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    l: u64,
    kernel: &Poly<F::Elem>,
) -> Weierstrass<F::Elem> {
    let Weierstrass { a4: a, a6: b, .. } = curve;
    let d = kernel.degree();
    // The kernel polynomial is x^d + c₁x^(d−1) + c₂x^(d−2) + c₃x^(d−3) + …
    let [c1, c2, c3] =
        &[1, 2, 3].map(|k| d.checked_sub(k).map_or_else(|| f.zero(), |i| kernel[i].clone()));
    // s_k is the sum of the k-th powers of the roots, by Newton's identities.
    let s1 = f.neg(c1);
    let s2 = f.sub(&f.square(c1), &f.double(c2));
    let s3 = f.linear(&[(-1, &f.cube(c1)), (3, &f.mul(c1, c2)), (-3, c3)]);
    // These sums have one term for each root. A root is the x of two opposite points, unless l = 2.
    let v = f.linear(&[(3, &s2), (d as i64, a)]);
    let w = f.linear(&[(5, &s3), (3, &f.mul(a, &s1)), (2 * d as i64, b)]);
    let points_at_each_root = if l == 2 { 1 } else { 2 };
    Weierstrass::short(
        f,
        f.sub(a, &f.times(5 * points_at_each_root, &v)),
        f.sub(b, &f.times(7 * points_at_each_root, &w)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integer::word;
    use crate::testing::{job, short_curves};

    /// Small fields have repeated roots, scalar Frobenius and l > p in plenty.
    #[test]
    fn each_image_has_the_same_order_and_the_eigenvalues_are_the_roots_mod_l() {
        for p in [5u64, 7, 13, 19] {
            let orders: Vec<_> = short_curves(p).collect();
            for (&(a, b, order), l) in orders
                .iter()
                .flat_map(|curve| [2, 3, 5, 7, 11, 13].map(|l| (curve, l)))
                .filter(|&(_, l)| l != p)
            {
                let isogenies = job().isogenies(&Curve::new(p, a, b).unwrap(), l).unwrap();
                let mut eigenvalues: Vec<u64> =
                    isogenies.iter().map(|isogeny| isogeny.eigenvalue).collect();
                eigenvalues.dedup();
                let roots: Vec<u64> = (1..l)
                    .filter(|x| (x * x + order * x + p + (l - 1) * (p + 1) * x) % l == 0)
                    .collect();
                assert_eq!(eigenvalues, roots, "{p} {a} {b} {l}");
                for isogeny in isogenies {
                    let [.., a, b] = isogeny
                        .image
                        .a_invariants()
                        .map(|c| word::reduce_signed(&c.coefficients().iter().sum(), p));
                    assert!(orders.contains(&(a, b, order)));
                }
            }
        }
    }

    /// Over F_p² its Frobenius is −p, and its automorphisms make the roots of the modular equation double.
    #[test]
    fn every_subgroup_of_a_supersingular_curve_is_rational_over_the_quadratic_extension() {
        for (p, a, b, l) in
            [("2^61-1", "1", "0", 13), ("2^64-59", "0", "1", 7), ("7", "1", "0", 11)]
        {
            let curve = Curve::parse([("p", p), ("a", a), ("b", b), ("degree", "2")]).unwrap();
            let isogenies = job().isogenies(&curve, l).unwrap();
            assert_eq!(isogenies.len() as u64, l + 1);
            assert!(
                isogenies
                    .iter()
                    .all(|isogeny| isogeny.eigenvalue == l - word::reduce(curve.p(), l))
            );
            assert!(isogenies.windows(2).all(|pair| pair[0].kernel != pair[1].kernel));
        }
    }
}
