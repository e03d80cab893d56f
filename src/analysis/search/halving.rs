//! The power of 2 in the order of a curve, with no count (Miret, Moreno, Rio and Valls, "Determining the
//! 2-Sylow subgroup of an elliptic curve over a finite field").
//!
//! To *halve* a point P is to find a point Q over the field with 2Q = P. If a curve has just one point of order 2, then
//! 2^k divides its order exactly if that point can be halved k − 1 times in a row.
//!
//! If it has three, we first go to another curve that has the same order and just one. The way there is a chain of
//! *2-isogenies*: maps to a curve of the same order that take one chosen point of order 2 to zero. A [`Pointed`] is
//! a curve y² = x(x² + ax + b), on which the chosen point is (0, 0).
//!
//! The field has q elements. `f.character(a)` is 1 if a is a nonzero square, −1 if it is no square, and 0 if it is 0.

use crate::curve::{Pointed, Weierstrass};
use crate::field::Field;
use crate::poly::{Polys, Quotient};
use crate::random::Rng;
use crate::watch::{Cancelled, Watch};

/// Whether 2^k may divide the order of y² = x³ + a₂x² + a₄x + a₆, for odd q and k ≥ 1. False is certain. True is
/// certain too, except for the few curves from which no curve with just one point of order 2 is reached.
pub(super) fn may_divide<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    k: u64,
    watch: &dyn Watch,
) -> Result<bool, Cancelled> {
    let rng = &mut Rng::with_seed(0);
    // The points of order 2 are (x, 0) for the roots x of the cubic. Each is the start of one path of 2-isogenies.
    // `roots()` returns a polynomial, the product of x − r over the roots r in the field. The loop splits it into those
    // factors, whose constant terms are −r.
    let linear_part = Quotient::new(f, &curve.cubic(f), watch).roots()?;
    let mut paths = Vec::new();
    for factor in Polys(f).factors_of_degree(linear_part, 1, rng, watch) {
        let x = f.neg(&factor?[0]);
        paths.push(Pointed::at_root(f, curve, &x));
    }
    Ok(match paths.len() {
        // With no point of order 2, the order is odd.
        0 => false,
        1 => has_halves(f, &paths[0], k - 1, rng),
        _ => with_one_point_of_order_two(f, paths, rng)
            .is_none_or(|cyclic| has_halves(f, &cyclic, k - 1, rng)),
    })
}

/// A curve with the same order and just one point of order 2. All three `paths` take one 2-isogeny at a time, never
/// turning back, until one of them reaches such a curve. `None` if none does within `STEPS` steps.
fn with_one_point_of_order_two<F: Field>(
    f: &F,
    mut paths: Vec<Pointed<F::Elem>>,
    rng: &mut Rng,
) -> Option<Pointed<F::Elem>> {
    /// The most steps along each path. Each step is needed about a quarter as often as the one before.
    const STEPS: usize = 32;
    for _ in 0..STEPS {
        // `quotient` is the curve that the next 2-isogeny leads to. If b is no square, it has just one point of order 2.
        if let Some(path) = paths.iter().find(|path| f.character(&path.b) < 0) {
            return Some(path.quotient(f));
        }
        // `step` goes to that curve, and chooses a point of order 2 on it that does not lead back. It needs √b, and
        // every b is a square here, so the `?` never returns.
        for path in &mut paths {
            *path = path.step(f, rng)?;
        }
    }
    None
}

/// Whether (0, 0), the only point of order 2, can be halved `times` times in a row. Only x-coordinates are needed.
///
/// Doubling is a 2-isogeny to a second curve, followed by its dual, which leads back. So a halving undoes two maps:
///
/// - The points that the dual takes to x have the x-coordinates a + 2x ± 2√(x² + ax + b). Just one of these two is
///   a square. Call it X.
/// - The x-coordinates of the halves are then the roots of T² + (a − X)T + b.
fn has_halves<F: Field>(
    f: &F,
    Pointed { a, b }: &Pointed<F::Elem>,
    times: u64,
    rng: &mut Rng,
) -> bool {
    // From the x of a point, the x of one of its halves, or `None` if it has none. Either half will do: they have the
    // same order, so they can be halved equally often.
    let half = |x: F::Elem, _| {
        // The point has a half exactly if x² + ax + b is a nonzero square.
        let square = f.add(&f.mul(&x, &f.add(&x, a)), b);
        if f.character(&square) <= 0 {
            return None;
        }
        let root = f.square_root(&square, rng)?;
        // The two candidates for X − a are 2(x ± root). The right one gives a square when a is added.
        let candidates = [f.add(&x, &root), f.sub(&x, &root)].map(|sum| f.double(&sum));
        let big_x_minus_a = candidates.into_iter().find(|c| f.character(&f.add(c, a)) > 0)?;
        // `solve_quadratic(f, u, v, _)` gives one T with T² + uT = v. Here u = a − X and v = −b.
        crate::field::roots::solve_quadratic(f, &f.neg(&big_x_minus_a), &f.neg(b), rng)
    };
    (0..times).try_fold(f.zero(), half).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Prime, Ring};
    use crate::testing::short_curves;
    use crate::watch::Unwatched;

    #[test]
    fn halving_finds_the_power_of_two_in_the_order_of_every_curve() {
        for p in [5u64, 7, 17, 31, 61, 67] {
            let f = &Prime::<1>::new(p.into());
            for (a, b, order) in short_curves(p) {
                let curve = Weierstrass::short(f, f.integer(a as i64), f.integer(b as i64));
                for k in 1..8 {
                    assert_eq!(
                        may_divide(f, &curve, k, &Unwatched),
                        Ok(order % (1 << k) == 0),
                        "{p} {a} {b}"
                    );
                }
            }
        }
    }
}
