//! Two checks for the work that leads from one curve to another: twists, conversions and isogenies.

use super::extension::Elem;
use crate::count::CountError;
use crate::curve::{Curve, Group, Point, Weierstrass};
use crate::field::{Field, GeneralField};
use crate::random::Rng;

/// Fails in characteristic 2 and 3, where not every curve has a short equation y² = x³ + ax + b. `work` names the
/// task in the message, as in "a list of twists".
pub(super) fn require_short_model(curve: &Curve, work: &str) -> Result<(), CountError> {
    match curve.field.size().small_p() {
        p @ (2 | 3) => Err(CountError::Unsuitable(format!("{work} needs p > 3, and p is {p}"))),
        _ => Ok(()),
    }
}

/// Checks on random points P and Q of `domain` that their images lie on `image`, and that
/// map(P + Q) = map(P) + map(Q).
pub(super) fn check_homomorphism(
    f: &GeneralField,
    domain: &Weierstrass<Elem>,
    image: &Weierstrass<Elem>,
    map: &dyn Fn(&Point<Elem>) -> Point<Elem>,
) -> Result<(), CountError> {
    /// Over a large field one pair of points is enough. Over a small one a wrong map could pass by chance, and more
    /// pairs are cheap.
    const SMALL_FIELD_PAIRS: usize = 16;
    const SMALL_FIELD_BITS: u64 = 32;
    let pairs = if f.size().q.bits() <= SMALL_FIELD_BITS { SMALL_FIELD_PAIRS } else { 1 };
    let [source, target] = [domain, image].map(|curve| Group::new(f, curve.clone()));
    let rng = &mut Rng::with_seed(0);
    for _ in 0..pairs {
        let p = domain.random_point(f, rng);
        let q = domain.random_point(f, rng);
        let images = [map(&p), map(&q)];
        let are_on_image = images.iter().flatten().all(|point| image.contains(f, point));
        if !are_on_image || map(&source.sum(&p, &q)) != target.sum(&images[0], &images[1]) {
            return Err(CountError::SelfCheck("a map between curves is no homomorphism"));
        }
    }
    Ok(())
}
