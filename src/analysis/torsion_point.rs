//! A point of a given order n.
//!
//! For each prime power r^k in n, a point of order r^k is found in the [`Sylow`] subgroup of r, which holds the
//! points whose order is a power of r. The sum of these points has order n.

use super::extension::{Elem, Extended};
use super::location::Location;
use super::structure::Sylow;
use crate::count::{CountError, Job, hasse_bound};
use crate::curve::{Affine, Curve, Group, Model, Point};
use crate::factor::{Budget, Factors};
use crate::field::{Field, GeneralField, Ring};
use crate::random::Rng;
use crate::watch::Watch;
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

/// What [`Job::point_of_order`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TorsionPoint {
    /// The curve over the field that the point lies in, which is a new one if [`Curve::degree`] was above 1.
    pub curve: Curve,
    /// The point, on the model given.
    pub location: Location,
    /// Its order.
    pub order: BigUint,
}

impl Job<'_> {
    /// A point of order n exactly, and the same one every time. `None` if there is none, which in a group that is not
    /// cyclic may be so even if n divides the number of points.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let curve = schoof::Curve::new(97, 2, 3)?;
    /// let job = counter.job(&Default::default());
    /// // The group is Z/50 × Z/2.
    /// assert!(job.point_of_order(&curve, &50u8.into())?.is_some());
    /// assert!(job.point_of_order(&curve, &4u8.into())?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If n is 0, or is not factored in 30 seconds or before the timeout; if the field in which points are counted is
    /// above 4096 bits; and as for [`Job::count`].
    pub fn point_of_order(
        &self,
        curve: &Curve,
        n: &BigUint,
    ) -> Result<Option<TorsionPoint>, CountError> {
        if n.is_zero() {
            return Err(CountError::Unsuitable("the order of a point must be positive".into()));
        }
        let extended = Extended::new(curve, self)?;
        let f = &*extended.field;
        let answer = |point: &Point<Elem>| TorsionPoint {
            curve: extended.curve.clone(),
            location: Location::of(f, &extended.curve, point),
            order: n.clone(),
        };
        if n.is_one() {
            return Ok(Some(answer(&None)));
        }
        let most_points = curve.q() + 1u8 + hasse_bound(&curve.q()).magnitude();
        if *n > most_points {
            return Ok(None);
        }
        let points = self.count(curve)?.order();
        if !points.is_multiple_of(n) {
            return Ok(None);
        }
        let factors = Factors::with_hints(n, [&(&points / n)])
            .refined(&Budget::for_answer(self), &|_, _| true);
        self.check()?;
        if !factors.is_complete() {
            return Err(CountError::Unfactored("the order that is asked for"));
        }

        let model = extended.curve.model_over(f);
        let group = Group::new(f, model.weierstrass(f));
        let rng = &mut Rng::with_seed(curve.seed());
        let mut point = None;
        for (prime, exponent) in factors.primes() {
            match Sylow::new(&group, &points, prime).point_of_order(exponent, rng, self)? {
                Some(part) => point = group.sum(&point, &Some(part)),
                None => return Ok(None),
            }
        }
        // On an Edwards curve the point may lie at infinity. One of the same order that has coordinates is more
        // useful.
        let lacks_coordinates = point.as_ref().is_some_and(|point| model.point(f, point).is_none());
        if lacks_coordinates {
            point = on_an_axis(f, &model, n).or(point);
        }

        // The self-check: P has order n exactly if nP = 0, and (n/r)P ≠ 0 for each prime r in n.
        let annihilates = |multiple: BigUint| group.annihilates(&multiple.into(), &point);
        let is_on_curve = point.iter().all(|point| group.curve.contains(f, point));
        let has_order_n =
            || annihilates(n.clone()) && !factors.primes.keys().any(|r| annihilates(n / r));
        if !is_on_curve || !has_order_n() {
            return Err(CountError::SelfCheck(
                "a point does not have the order that it was made for",
            ));
        }
        Ok(Some(answer(&point)))
    }
}

/// A point of order n = 2 or 4 that has coordinates on the Edwards curve ax² + y² = c²(1 + dx²y²): (0, −c) for
/// n = 2, and (c/√a, 0) for n = 4. It is returned as a point of the Weierstrass curve with the same group. `None` if
/// the model is not Edwards', or the square root does not exist.
fn on_an_axis(f: &GeneralField, model: &Model<Elem>, n: &BigUint) -> Point<Elem> {
    let Model::Edwards { a, c, .. } = model else { return None };
    let point = if *n == 2u8.into() {
        Affine { x: f.zero(), y: f.neg(c) }
    } else {
        Affine { x: f.div(c, &f.square_root(a, &mut Rng::with_seed(0))?), y: f.zero() }
    };
    model.weierstrass_point(f, &point)?
}
