//! The rational isogenies of degree l of a curve, from the roots of its modular equation.
//!
//! The modular equation Φ(U) has a root for each subgroup of order l. A simple root in the field
//! stands for a subgroup that Frobenius keeps, and that subgroup is the kernel of a rational
//! isogeny. The way from the root to the isogeny has three parts:
//!
//! 1. The curve is moved by a small ε, so that the root becomes a series in ε, called a *branch*. [`Neighbourhood`]
//!    finds the first terms of that series, which are the root's derivatives. The first derivative is the *slope*.
//! 2. [`Equation::image`] turns those into the isogenous curve.
//! 3. [`kernel_polynomial`] finds the kernel from the two curves.

use super::branch::{BRANCH_TERMS, Branch, Neighbourhood};
use super::equation::Equation;
use super::kernel::kernel_polynomial;
use crate::count::task::Task;
use crate::curve::Weierstrass;
use crate::field::{Field, Ring};
use crate::poly::{Poly, Polys, Quotient};
use crate::watch::{Cancelled, Watch};
use std::cell::LazyCell;

/// An isogeny of odd prime degree l.
pub(super) struct Isogeny<E> {
    /// The curve that it leads to. Of that curve's isomorphic equations, this is the one that Vélu's formulas give.
    pub image: Weierstrass<E>,
    /// The monic polynomial of degree (l − 1)/2 whose roots are the x-coordinates in the kernel.
    pub kernel: Poly<E>,
}

/// Whether Φ has roots in the field.
pub(super) enum Splitting<F: Field> {
    /// It has some, and these are their isogenies.
    Rational(Isogenies<F>),
    /// It has none. `equation` is Φ, and `half_power` is U^((q−1)/2) mod Φ.
    Atkin { equation: Poly<F::Elem>, half_power: Poly<F::Elem> },
}

/// The isogenies of the simple roots, each computed when it is asked for. Repeated roots are left
/// out: such a root stands for several subgroups, which need not be rational.
pub(super) struct Isogenies<F: Field> {
    curve: Weierstrass<F::Elem>,
    l: u64,
    /// `None` for l = 3. There the division polynomial ψ₃ stands in for Φ.
    equation: Option<Equation<F>>,
    /// The product of U − u over the simple roots u that are still to come.
    roots: Poly<F::Elem>,
}

/// Builds Φ for this curve and the odd prime l, and looks for its roots in the field.
pub(super) fn splitting<F: Field>(
    task: &Task<'_, F>,
    curve: &Weierstrass<F::Elem>,
    l: u64,
) -> Result<Splitting<F>, Cancelled> {
    let f = task.f;
    let polys = Polys(f);
    let equation = if l > 3 { Some(Equation::new(task, curve, l)?) } else { None };
    let phi = match &equation {
        Some(equation) => equation.polynomial(f),
        None => curve.division_polynomial(f, 3),
    };
    let ring = Quotient::new(f, &phi, task.job);
    // The roots in the field are those of gcd(U^q − U, Φ). We get U^q from U^((q−1)/2), because the
    // Atkin step needs that power.
    let half_power = ring.half_frobenius()?;
    let u_to_q = ring.times_x(&ring.square(&half_power));
    let all_roots = ring.fixed_by(&u_to_q);
    if all_roots.degree() == 0 {
        return Ok(Splitting::Atkin { equation: phi, half_power });
    }
    let repeated_roots = polys.gcd(&polys.derivative(&phi), &all_roots);
    let roots = polys.div(&all_roots, &repeated_roots);
    Ok(Splitting::Rational(Isogenies { curve: curve.clone(), l, equation, roots }))
}

impl<F: Field> Isogenies<F> {
    /// The isogeny of one more root, or `None` if no root is left.
    pub fn next(&mut self, task: &Task<'_, F>) -> Result<Option<Isogeny<F::Elem>>, Cancelled> {
        let f = task.f;
        let polys = Polys(f);
        if self.roots.degree() == 0 {
            return Ok(None);
        }
        let root = polys.one_root(&self.roots, &mut task.rng(self.l), task.job)?;
        let linear_factor = polys.from(vec![f.neg(&root), f.one()]);
        self.roots = polys.div(&self.roots, &linear_factor);

        let Some(equation) = &self.equation else {
            // A root of ψ₃ is itself the one x-coordinate in a kernel.
            let image = image_of_degree_3(f, &self.curve, &root);
            return Ok(Some(Isogeny { image, kernel: linear_factor }));
        };
        let moving = equation.moving::<BRANCH_TERMS>(f);
        let Some(near_root) = Neighbourhood::new(f, &moving, &root) else { return Ok(None) };
        // A simple root has one branch, so the polynomial of the slopes is linear.
        let slope = f.neg(&near_root.slope_polynomial(f)[0]);
        Ok(Some(isogeny_of_branch(f, &self.curve, equation, near_root.branch(f, &slope))))
    }
}

/// Vélu's formulas for the kernel that holds just the two points with this x, and zero.
fn image_of_degree_3<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    x: &F::Elem,
) -> Weierstrass<F::Elem> {
    let Weierstrass { a4: a, a6: b, .. } = curve;
    let new_a = f.linear(&[(-9, a), (-30, &f.square(x))]);
    let new_b = f.linear(&[(-27, b), (-42, &f.mul(a, x)), (-70, &f.cube(x))]);
    Weierstrass::short(f, new_a, new_b)
}

/// The kernel polynomials of all the rational isogenies, for l ≥ 5 and p > l + 1.
///
/// Repeated roots count too: the subgroups that share a root are told apart by the slopes with
/// which they leave it as the curve moves. `None` if those slopes repeat as well, or if more than
/// three roots meet.
pub(in crate::count) fn kernel_polynomials<F: Field>(
    task: &Task<'_, F>,
    l: u64,
) -> Result<Option<Vec<Poly<F::Elem>>>, Cancelled> {
    /// Enough terms in ε for a triple root, as the automorphisms of j = 0 make them.
    const TERMS: usize = BRANCH_TERMS + 2;
    let f = task.f;
    let polys = Polys(f);
    let rng = &mut task.rng(l);
    let mut roots_of = |a: &Poly<F::Elem>| -> Result<Vec<F::Elem>, Cancelled> {
        let split_part = Quotient::new(f, a, task.job).roots()?;
        let linear_factors = polys.factors_of_degree(split_part, 1, rng, task.job);
        linear_factors.map(|factor| Ok(f.neg(&factor?[0]))).collect()
    };
    let equation = Equation::new(task, &task.curve, l)?;
    let moving = LazyCell::new(|| equation.moving::<TERMS>(f));
    let mut kernels = Vec::new();
    for root in roots_of(&equation.polynomial(f))? {
        let Some(near_root) = Neighbourhood::new(f, &moving, &root) else { return Ok(None) };
        let slope_polynomial = near_root.slope_polynomial(f);
        for slope in roots_of(&slope_polynomial)? {
            task.job.check()?;
            let is_repeated = f.is_zero(&f.evaluate(&polys.derivative(&slope_polynomial), &slope));
            if is_repeated {
                return Ok(None);
            }
            let branch = near_root.branch(f, &slope);
            kernels.push(isogeny_of_branch(f, &task.curve, &equation, branch).kernel);
        }
    }
    Ok(Some(kernels))
}

/// The isogeny that belongs to a root of Φ, from the root's Taylor series.
fn isogeny_of_branch<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    equation: &Equation<F>,
    branch: Branch<F::Elem>,
) -> Isogeny<F::Elem> {
    let image = equation.image(f, branch);
    let degree = equation.l as usize / 2;
    let kernel = kernel_polynomial(f, curve, &image, degree, equation.inverses());
    Isogeny { image: image.curve, kernel }
}
