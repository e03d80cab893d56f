//! The constants of the GLV method (Gallant, Lambert and Vanstone, "Faster point multiplication on elliptic curves
//! with efficient endomorphisms").
//!
//! A curve with j = 0 has the automorphism (x, y) ↦ (βx, y) for a cube root of unity β, and one with j = 1728 has
//! (x, y) ↦ (−x, βy) for a fourth root. If it keeps a subgroup of prime order r, it is multiplication by a root of
//! unity λ mod r there.

use crate::analysis::extension::Elem;
use crate::curve::{Affine, Group, Weierstrass};
use crate::field::{Element, Field, GeneralField, Ring, roots};
use crate::random::Rng;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

/// On y² = x³ + b, (βx, y) = λ(x, y). On y² = x³ + ax, (−x, βy) = λ(x, y). Any other model is brought to that form first.
///
/// ```
/// let counter = schoof::Counter::new();
/// let effort = std::time::Duration::ZERO;
/// let facts = counter.job(&Default::default()).inspect(&schoof::Curve::new(1013, 3, 0)?, effort)?;
/// let constants = facts.subgroup.unwrap().endomorphism.unwrap();
/// assert_eq!((constants.beta, constants.lambda), (45.into(), 22u8.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Endomorphism {
    /// The smaller of the two primitive roots of unity.
    pub beta: Element,
    /// The number by which the map multiplies each point of the subgroup in use.
    pub lambda: BigUint,
}

/// The constants on the subgroup that a point of prime order r generates. `None` unless p > 3, j is 0 or 1728, β
/// lies in the field, and the map takes the subgroup to itself.
pub(super) fn endomorphism(
    f: &GeneralField,
    curve: &Weierstrass<Elem>,
    generator: Affine<Elem>,
    r: &BigUint,
) -> Option<Endomorphism> {
    if f.size().small_p() <= 3 {
        return None;
    }
    let group = Group::new(f, curve.simplified(f));
    let j_is_0 = f.is_zero(&group.curve.a4);
    if !j_is_0 && !f.is_zero(&group.curve.a6) {
        return None;
    }
    // β is a root of β² + β + 1 for j = 0, and of β² + 1 for j = 1728. `linear` is the coefficient of β.
    let linear = f.integer(j_is_0.into());
    let root = roots::solve_quadratic(f, &linear, &f.integer(-1), &mut Rng::with_seed(0))?;
    let beta =
        [f.neg(&f.add(&root, &linear)), root].into_iter().min_by_key(|beta| f.number(beta))?;
    let point = curve.simplified_point(f, generator)?;
    let image = Some(if j_is_0 {
        Affine { x: f.mul(&beta, &point.x), y: point.y.clone() }
    } else {
        Affine { x: f.neg(&point.x), y: f.mul(&beta, &point.y) }
    });
    let point = Some(point);
    // Of the two roots of unity mod r, λ is the one that takes the generator to its image.
    let lambda = roots_of_unity(if j_is_0 { 3 } else { 4 }, r)
        .into_iter()
        .find(|lambda| group.times(&lambda.clone().into(), &point) == image)?;
    Some(Endomorphism { beta: f.public(&beta), lambda })
}

/// The roots mod a prime r of λ² + λ + 1 for n = 3, and of λ² + 1 for n = 4.
fn roots_of_unity(n: u8, r: &BigUint) -> Vec<BigUint> {
    let (exponent, rest) = (r - 1u8).div_rem(&n.into());
    if !rest.is_zero() {
        // Where r divides n, the polynomial has the double root 1.
        let r_divides_n = BigUint::from(n).is_multiple_of(r);
        return if r_divides_n { vec![BigUint::one()] } else { Vec::new() };
    }
    let is_primitive = |root: &BigUint| !(root * root % r).is_one();
    let root = (2u64..).map(|g| BigUint::from(g).modpow(&exponent, r)).find(is_primitive);
    let Some(root) = root else { return Vec::new() };
    vec![root.modpow(&(n - 1).into(), r), root]
}
