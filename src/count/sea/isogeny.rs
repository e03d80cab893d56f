//! The rational l-isogenies of a curve, from the roots of its modular equation.

use super::branch::{Branch, Neighbourhood, ORDER};
use super::equation::Equation;
use crate::count::task::Task;
use crate::curve::Weierstrass;
use crate::field::{Field, Ring};
use crate::poly::{Poly, Polys, Quotient, series};
use crate::watch::{Cancelled, Watch};

/// A normalised isogeny of odd prime degree l.
pub(super) struct Isogeny<E> {
    pub image: Weierstrass<E>,
    /// Monic, of degree (l − 1)/2: its roots are the x-coordinates in the kernel.
    pub kernel: Poly<E>,
}

pub(super) enum Splitting<F: Field> {
    /// The equation has roots in the field.
    Rational(Isogenies<F>),
    /// It has none. `half_power` is U^((q−1)/2) modulo it.
    Atkin { equation: Poly<F::Elem>, half_power: Poly<F::Elem> },
}

/// One isogeny for each simple root. A repeated root stands for several subgroups, which need not
/// be rational.
pub(super) struct Isogenies<F: Field> {
    curve: Weierstrass<F::Elem>,
    l: u64,
    /// `None` for l = 3, where ψ₃ serves: a root is the x of the kernel.
    equation: Option<Equation<F>>,
    roots: Poly<F::Elem>,
}

pub(super) fn splitting<F: Field>(
    task: &Task<'_, F>,
    curve: &Weierstrass<F::Elem>,
    l: u64,
) -> Result<Splitting<F>, Cancelled> {
    let (f, polys) = (task.f, Polys(task.f));
    let equation = (l > 3).then(|| Equation::new(task, curve, l)).transpose()?;
    let phi = equation
        .as_ref()
        .map_or_else(|| curve.division_polynomial(f, 3), |equation| equation.polynomial(f));
    let ring = Quotient::new(f, &phi, task.job);
    // This one power tells the two kinds of prime apart, and is all that an Atkin prime needs.
    let half_power = ring.half_frobenius()?;
    let roots = ring.fixed_by(&ring.times_x(&ring.square(&half_power)));
    if roots.degree() == 0 {
        return Ok(Splitting::Atkin { equation: phi, half_power });
    }
    let roots = polys.div(&roots, &polys.gcd(&polys.derivative(&phi), &roots));
    Ok(Splitting::Rational(Isogenies { curve: curve.clone(), l, equation, roots }))
}

impl<F: Field> Isogenies<F> {
    pub fn next(&mut self, task: &Task<'_, F>) -> Result<Option<Isogeny<F::Elem>>, Cancelled> {
        let (f, polys, Weierstrass { a4: a, a6: b, .. }) = (task.f, Polys(task.f), &self.curve);
        if self.roots.degree() == 0 {
            return Ok(None);
        }
        let root = polys.one_root(&self.roots, &mut task.rng(self.l), task.job)?;
        let linear = polys.from(vec![f.neg(&root), f.one()]);
        self.roots = polys.div(&self.roots, &linear);
        let Some(equation) = &self.equation else {
            // Vélu's formulas for a single pair of points.
            let new_a = f.linear(&[(-9, a), (-30, &f.square(&root))]);
            let new_b = f.linear(&[(-27, b), (-42, &f.mul(a, &root)), (-70, &f.cube(&root))]);
            return Ok(Some(Isogeny {
                image: Weierstrass::short(f, new_a, new_b),
                kernel: linear,
            }));
        };
        let near = Neighbourhood::new(f, &equation.moving::<ORDER>(f), &root);
        Ok(near.map(|near| {
            of_branch(f, &self.curve, equation, near.branch(f, &f.neg(&near.slopes(f)[0])))
        }))
    }
}

/// The kernel polynomials of all the rational isogenies, for l ≥ 5 and p > l + 1. `None` if some roots
/// meet so closely that the equation cannot tell their subgroups apart.
pub(in crate::count) fn kernel_polynomials<F: Field>(
    task: &Task<'_, F>,
    l: u64,
) -> Result<Option<Vec<Poly<F::Elem>>>, Cancelled> {
    /// Enough for a triple root, as the automorphisms of j = 0 make them.
    const TERMS: usize = ORDER + 2;
    let (f, polys, rng) = (task.f, Polys(task.f), &mut task.rng(l));
    let mut linear_factors = |a: &Poly<F::Elem>| -> Result<Vec<_>, Cancelled> {
        polys.factors_of_degree(Quotient::new(f, a, task.job).roots()?, 1, rng, task.job).collect()
    };
    let equation = Equation::new(task, &task.curve, l)?;
    let (moving, mut kernels) =
        (std::cell::LazyCell::new(|| equation.moving::<TERMS>(f)), Vec::new());
    for factor in linear_factors(&equation.polynomial(f))? {
        let Some(near) = Neighbourhood::new(f, &moving, &f.neg(&factor[0])) else {
            return Ok(None);
        };
        let slopes = near.slopes(f);
        for factor in linear_factors(&slopes)? {
            task.job.check()?;
            let slope = f.neg(&factor[0]);
            if f.is_zero(&f.evaluate(&polys.derivative(&slopes), &slope)) {
                return Ok(None);
            }
            kernels.push(of_branch(f, &task.curve, &equation, near.branch(f, &slope)).kernel);
        }
    }
    Ok(Some(kernels))
}

fn of_branch<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    equation: &Equation<F>,
    branch: Branch<F::Elem>,
) -> Isogeny<F::Elem> {
    let (image, root_sum) = equation.image(f, branch);
    let kernel = kernel_polynomial(
        f,
        [curve, &image],
        equation.l as usize / 2,
        root_sum,
        equation.inverses(),
    );
    Isogeny { image, kernel }
}

/// The kernel polynomial, of degree d, from the two curves and the sum of its roots (Elkies).
/// `inverses[k]` is 1/k for k ≤ 2d + 1.
///
/// The isogeny takes x to x + Σ h_k/x^k. It satisfies a differential equation, which gives each h_k
/// from those before; and by Vélu's formula each h_k gives one more power sum of the roots.
fn kernel_polynomial<F: Field>(
    f: &F,
    [curve, image]: [&Weierstrass<F::Elem>; 2],
    d: usize,
    root_sum: F::Elem,
    inverses: &[F::Elem],
) -> Poly<F::Elem> {
    let (a, b) = (&curve.a4, &curve.a6);
    let term = |n: usize, c: &F::Elem, x: &F::Elem| f.mul(&f.mul(&f.integer(n as i64), c), x);
    let mut h = vec![f.zero()];
    let mut sums = vec![f.integer(d as i64), root_sum];
    for k in 1..d {
        let scaled = match k {
            1 => f.sub(a, &image.a4),
            2 => f.sub(b, &image.a6),
            _ => {
                let square = f.times(3, &series::product_term(f, &h, &h, k - 1));
                let rest = f.add(&term(2 * k - 3, a, &h[k - 2]), &term(2 * k - 6, b, &h[k - 3]));
                f.sub(&f.mul(&square, &inverses[k - 2]), &rest)
            }
        };
        h.push(f.mul(&scaled, &inverses[2 * k + 3]));
        let known = f.add(
            &term(2 * k - 1, a, &sums[k - 1]),
            &term(2 * k - 2, b, &sums[k.saturating_sub(2)]),
        );
        sums.push(f.mul(&f.sub(&f.mul(&h[k], &inverses[2]), &known), &inverses[2 * k + 1]));
    }
    Polys(f).from_top(series::from_power_sums(f, &sums[1..], inverses))
}
