//! Kernels as factors of the division polynomial ψ_l, where the modular equation cannot tell them.

use crate::count::task::Task;
use crate::count::{CountError, expected_seconds, schoof};
use crate::curve::{Curve, Division, Fraction};
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::{Poly, Polys, Quotient};
use crate::watch::Watch;

/// The degree of ψ_l, times the bits of q, may be at most this. The work then takes up to a minute.
const MOST_BITS: u64 = 1 << 22;

/// A count that is expected to take so many seconds is the quickest way to t mod l.
const QUICK_SECONDS: f64 = 2.0;

/// For an odd l.
pub(super) fn kernel_polynomials<F: Field>(
    task: &Task<'_, F>,
    curve: &Curve,
    l: u64,
) -> Result<Vec<Poly<F::Elem>>, CountError> {
    let (f, polys, q) = (task.f, Polys(task.f), word::reduce(task.q(), l));
    let check_size = || match l * l / 2 * task.q().bits().max(16) > MOST_BITS {
        true => Err(CountError::Unsuitable(format!(
            "cannot list the isogenies of degree {l}: the modular equation does not tell them apart on this curve, \
             and the division polynomial is too large"
        ))),
        false => Ok(()),
    };
    let t = if expected_seconds(f.size()) < QUICK_SECONDS {
        word::reduce_signed(task.job.for_order().count(curve)?.trace(), l)
    } else {
        check_size()?;
        schoof::trace_mod(task, l)?.candidates[0]
    };
    // The x-coordinates do not tell λ from −λ.
    let is_eigenvalue = |lambda: u64| (lambda * (lambda + l - t) + q).is_multiple_of(l);
    let eigenvalues: Vec<u64> =
        (1..=l / 2).filter(|&lambda| is_eigenvalue(lambda) || is_eigenvalue(l - lambda)).collect();
    if eigenvalues.is_empty() {
        return Ok(Vec::new());
    }
    check_size()?;
    let ring = Quotient::new(f, &task.curve.division_polynomial(f, l), task.job);
    let (frobenius, mut found) = (ring.frobenius()?, Vec::new());
    for lambda in eigenvalues {
        task.job.check()?;
        let Fraction { top, bottom } = multiples(task, &ring).x_of_multiple(lambda);
        let union = polys.gcd(ring.modulus(), &ring.sub(&ring.mul(&frobenius, &bottom), &top));
        if union.degree() as u64 == l / 2 {
            found.push(union);
            continue;
        }
        // Each irreducible factor belongs to one subgroup, and its degree is the order of ±λ.
        let degree = (1..).find(|&k| [1, l - 1].contains(&word::pow(lambda, k, l))).unwrap_or(1);
        for factor in polys.factors_of_degree(union, degree as usize, &mut task.rng(l), task.job) {
            let factor = factor?;
            if !found.iter().any(|kernel| polys.rem(kernel, &factor).is_empty()) {
                found.push(subgroup(task, l, &factor)?);
            }
        }
    }
    Ok(found)
}

/// Those of the point whose x is that of the ring.
fn multiples<'r, F: Field>(
    task: &Task<'_, F>,
    ring: &'r Quotient<'r, F>,
) -> Division<'r, Quotient<'r, F>> {
    Division::new(ring, task.curve.b_invariants(task.f).map(|b| ring.polys.constant(&b)), ring.x())
}

/// ∏ (X − x(kP)), for a point P whose x is a root of the irreducible `factor`.
fn subgroup<F: Field>(
    task: &Task<'_, F>,
    l: u64,
    factor: &Poly<F::Elem>,
) -> Result<Poly<F::Elem>, CountError> {
    const NO_SUBGROUP: CountError =
        CountError::SelfCheck("an eigenvector of Frobenius spans no rational subgroup");
    let ring = Quotient::new(task.f, factor, task.job);
    // The leading coefficient comes first.
    let (mut multiples, mut product) = (multiples(task, &ring), vec![ring.one()]);
    for k in 1..=l / 2 {
        task.job.check()?;
        let Fraction { top, bottom } = multiples.x_of_multiple(k);
        let inverse = (!bottom.is_empty())
            .then(|| ring.inverse(&bottom).ok())
            .flatten()
            .ok_or(NO_SUBGROUP)?;
        let x = ring.mul(&top, &inverse);
        product.push(ring.zero());
        for i in (1..product.len()).rev() {
            product[i] = ring.sub(&product[i], &ring.mul(&x, &product[i - 1]));
        }
    }
    let coefficients =
        product.iter().map(|c| (c.degree() == 0).then(|| ring.polys.coefficient(c, 0)));
    Ok(ring.polys.from_top(coefficients.collect::<Option<Vec<_>>>().ok_or(NO_SUBGROUP)?))
}
