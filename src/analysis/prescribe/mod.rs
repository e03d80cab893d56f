//! Making a curve that has a given number of points.
//!
//! A curve over F_p with N points has the trace t = p + 1 − N, and Hasse's theorem says that t² ≤ 4p. The method of
//! complex multiplication finds such a curve quickly if t² − 4p is a square times a small number D, the *CM
//! discriminant*. `equation` finds the curve for a given p, and `prime` chooses a p with a small D if none is
//! given.

mod equation;
mod prime;

use super::extension::Extended;
use super::structure::Sylow;
use super::{Inquiry, export};
use crate::count::{Count, CountError, Job, hasse_bound, order, trace_of_order};
use crate::curve::{Affine, Curve, Group, StatedPoint};
use crate::field::{Element, Field, MAX_FIELD_BITS, Ring, roots};
use crate::integer::is_prime;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use std::time::Duration;

/// What [`Job::construct`] is to make: a curve with `order` · `cofactor` points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prescription {
    /// If it is prime, the curve comes with a point of this order.
    pub order: BigUint,
    /// 1 by default.
    pub cofactor: BigUint,
    /// The prime of the field. With none, one is chosen for which the work is easy.
    pub p: Option<BigUint>,
}

impl Prescription {
    /// A curve with `order` points, over any prime field.
    pub fn order(order: impl Into<BigUint>) -> Self {
        Self { order: order.into(), cofactor: BigUint::one(), p: None }
    }

    /// p points over F_p.
    pub fn anomalous(p: impl Into<BigUint>) -> Self {
        let p = p.into();
        Self { p: Some(p.clone()), ..Self::order(p) }
    }
}

/// A curve that has been made to have its order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constructed {
    /// It is y² = x³ + ax + b, unless p is 2 or 3. It has the generator for its base point.
    pub curve: Curve,
    /// Its number of points, which has been checked.
    pub count: Count,
    /// The discriminant of Q(√(t² − 4p)).
    pub cm_discriminant: BigInt,
    /// x and y of a point of the order prescribed, if this order is prime.
    pub generator: Option<[BigUint; 2]>,
    /// As prescribed.
    pub cofactor: BigUint,
    /// Why the curve is not fit for cryptography, or is not known to be. No time goes into factoring for this.
    pub warning: Option<String>,
}

impl Constructed {
    /// Explicit EC parameters in PEM.
    ///
    /// # Errors
    ///
    /// If there is no generator, or p is 2 or 3.
    pub fn to_pem(&self) -> Result<String, CountError> {
        if self.generator.is_none() {
            return unsuitable(
                "EC parameters need a subgroup of prime order: give that as --order, and the rest as --cofactor",
            );
        }
        let points = self.count.order();
        export::pem(&self.curve, &points, &(&points / &self.cofactor), None)
    }
}

/// No curve over the field has the number of points prescribed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("by Hasse's theorem a curve over this field has from {least} to {most} points")]
#[non_exhaustive]
pub struct OutsideHasse {
    /// The lower end of Hasse's interval.
    pub least: BigUint,
    /// Its upper end.
    pub most: BigUint,
}

fn unsuitable<T>(message: impl Into<String>) -> Result<T, CountError> {
    Err(CountError::Unsuitable(message.into()))
}

impl Job<'_> {
    /// A curve with the number of points prescribed, by complex multiplication. It is the same curve on any machine.
    ///
    /// ```
    /// let mut wanted = schoof::Prescription::order(983u32);
    /// wanted.p = Some(1009u32.into());
    /// let made = schoof::Counter::new().job(&Default::default()).construct(&wanted)?.unwrap();
    /// assert_eq!(schoof::count(&made.curve, &Default::default())?.order(), 983u32.into());
    /// # Ok::<(), schoof::CountError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If p is no prime, or has over 40 bits and leaves a discriminant above 10^7 in size. With no p, if the
    /// order cannot be factored. And if the work is stopped, or a self-check fails.
    pub fn construct(
        &self,
        wanted: &Prescription,
    ) -> Result<Result<Constructed, OutsideHasse>, CountError> {
        let points = &wanted.order * &wanted.cofactor;
        if points.is_zero() {
            return unsuitable("the order and the cofactor must be positive");
        }
        let p = match &wanted.p {
            Some(p) if p.bits() > MAX_FIELD_BITS => {
                return unsuitable(format!("p may have at most {MAX_FIELD_BITS} bits"));
            }
            Some(p) if !is_prime(p) => {
                return unsuitable("p is not prime, and Z/n is a field only for a prime n");
            }
            Some(p) => p.clone(),
            None => prime::for_order(wanted, self)?,
        };
        let bound = hasse_bound(&p);
        let [least, most] = [&bound, &-&bound].map(|trace| order(&p, trace).into_parts().1);
        if points < least || points > most {
            return Ok(Err(OutsideHasse { least, most }));
        }
        let equation::Solution { mut curve, count, cm_discriminant } =
            equation::with_trace(&p, &trace_of_order(&p, &points), self)?;
        let generator = is_prime(&wanted.order)
            .then(|| generator(&curve, &points, &wanted.order))
            .transpose()?;
        curve.base_point = generator.clone().map(|point| {
            let [x, y] = point.map(Element::from);
            StatedPoint::Affine(Affine { x, y })
        });
        let warning = self.warning_about(&curve, &count, &wanted.order)?;
        Ok(Ok(Constructed {
            curve,
            count,
            cm_discriminant,
            generator,
            cofactor: wanted.cofactor.clone(),
            warning,
        }))
    }

    /// [`Constructed::warning`], from an inspection that gets `order` as a hint and no time for factoring.
    fn warning_about(
        &self,
        curve: &Curve,
        count: &Count,
        order: &BigUint,
    ) -> Result<Option<String>, CountError> {
        let inquiry =
            Inquiry { effort: Duration::ZERO, factors: vec![order.clone()], ..Inquiry::default() };
        let extended = Extended::new(curve, self)?;
        let facts = self.inspect_counted(&extended, &inquiry, count.clone(), None, &[])?;
        Ok(match facts.fit() {
            Some(true) => None,
            None if facts.subgroup.is_none() => {
                Some("the order is not factored, so inspect the curve before you rely on it".into())
            }
            _ => Some(facts.conclusion()),
        })
    }
}

/// A point of this prime order, the same on every run. It is a multiple of the first point that has a multiple of
/// this order, where points are tried by increasing x, with the smaller y.
fn generator(curve: &Curve, points: &BigUint, prime: &BigUint) -> Result<[BigUint; 2], CountError> {
    /// About one x in four will do, if not more.
    const TRIES: i64 = 1000;
    let f = &*curve.field.general();
    let group = Group::new(f, curve.weierstrass(f));
    let sylow = Sylow::new(&group, points, prime);
    let from_x = |x: i64| {
        let x = f.integer(x);
        let (linear, constant) = group.curve.fibre(f, &x);
        let root =
            roots::solve_quadratic(f, &linear, &constant, &mut crate::random::Rng::with_seed(0))?;
        let y =
            [f.neg(&f.add(&root, &linear)), root].into_iter().min_by_key(|y| f.coordinates(y))?;
        sylow.chain(&Some(Affine { x, y })).pop()
    };
    let has_order =
        |point: &Affine<_>| group.annihilates(&prime.clone().into(), &Some(point.clone()));
    let point = (0..TRIES).find_map(from_x).filter(has_order);
    let Affine { x, y } = point.ok_or(CountError::SelfCheck("the subgroup has no generator"))?;
    Ok([x, y].map(|c| f.coordinates(&c).swap_remove(0)))
}

#[cfg(test)]
mod tests;
