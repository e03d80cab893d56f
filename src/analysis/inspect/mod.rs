//! The facts by which a curve is judged fit for use.

mod fitness;
mod questions;
mod safecurves;
mod weakness;

pub use safecurves::Criterion;
pub use weakness::Weakness;

use super::extension::extended;
use super::structure::{Sylow, own_base_point};
use super::{Argument, Claim, PointFault, Verdict};
use crate::count::{Count, CountError, Job, Route, expected_seconds};
use crate::curve::{Affine, Curve, Group, StatedPoint};
use crate::factor::{Budget, Factors};
use crate::field::{Element, Field};
use crate::integer::{is_prime, residue};
use crate::watch::Watch;
use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use questions::Questions;
use safecurves::Base;
use std::time::Duration;

/// What [`Job::inspect_with`] may use, and what more it is to find. Start from `Inquiry::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inquiry {
    /// The time for factoring: 5 seconds by default.
    pub effort: Duration,
    /// Primes that someone has already found. Each is tested before use.
    pub factors: Vec<BigUint>,
    /// x and y of a point whose order is wanted.
    pub point: Option<[Element; 2]>,
    /// If it is proved, nothing need be counted.
    pub claim: Option<Claim>,
}

impl Default for Inquiry {
    fn default() -> Self {
        Self { effort: Duration::from_secs(5), factors: Vec::new(), point: None, claim: None }
    }
}

impl Inquiry {
    fn stated_point(&self) -> Option<StatedPoint> {
        self.point.clone().map(|[x, y]| StatedPoint::Affine(Affine { x, y }))
    }
}

/// A number that factoring may have left open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Known<T> {
    /// Its value.
    Exactly(T),
    /// A lower bound on its absolute value.
    AtLeast(BigUint),
}

/// The least k for which the largest prime subgroup embeds in the multiplicative group of F_q^k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Embedding {
    /// That k.
    Degree(Known<BigUint>),
    /// The subgroup has order p, or there is none.
    Impossible,
    /// The largest prime factor is not known.
    Open,
}

/// What [`Job::inspect`] finds. Whatever factoring has left open is `None`, or a bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The number of points.
    pub count: Count,
    /// The j-invariant, in the field that the coefficients lie in.
    pub j: Element,
    /// The group is Z/n₁, or Z/n₁ × Z/n₂ with n₂ dividing n₁.
    pub group: Option<Vec<BigUint>>,
    /// Of the order.
    pub factors: Factors,
    /// x and y of a generator of the largest prime subgroup, on the model given.
    pub generator: Option<[Element; 2]>,
    /// If [`Curve::degree`] is above 1, the polynomial over F_p of the field that the generator lies in.
    pub generator_modulus: Option<Element>,
    /// The curve over the field that the generator lies in, for [`Curve::write`].
    pub generator_curve: Curve,
    /// The number of points on the quadratic twist.
    pub twist_order: BigUint,
    /// Of that number.
    pub twist_factors: Factors,
    /// The embedding degree.
    pub embedding: Embedding,
    /// That of Q(√(t² − 4q)), and 0 if Frobenius is an integer.
    pub cm_discriminant: Known<BigInt>,
    /// p divides the trace.
    pub supersingular: bool,
    /// The order is q.
    pub anomalous: bool,
    /// That of [`Inquiry::point`].
    pub point_order: Option<BigUint>,
    /// Whether that was asked for.
    pub(crate) has_point: bool,
    /// On [`Inquiry::claim`]. If it does not hold, the curve was counted.
    pub verdict: Option<Verdict>,
    /// For a curve over a prime field.
    pub safecurves: Option<Vec<Criterion>>,
}

impl Inspection {
    /// The order over its largest prime factor.
    pub fn cofactor(&self) -> Option<BigUint> {
        self.factors.largest_prime().map(|prime| self.count.order() / prime)
    }
}

impl Job<'_> {
    /// Counts, and finds the facts by which a curve is judged. Factoring takes at most `effort` in all.
    ///
    /// ```
    /// use schoof::{Counter, Curve, Weakness};
    ///
    /// let (counter, effort) = (Counter::new(), std::time::Duration::from_secs(1));
    /// let facts = counter.job(&Default::default()).inspect(&Curve::new(103, 1, 0)?, effort)?;
    /// assert_eq!(facts.cofactor(), Some(8u8.into()));
    /// assert!(facts.weaknesses().contains(&Weakness::Supersingular));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the field in which points are counted is above 4096 bits, and as for [`Job::count`].
    pub fn inspect(&self, curve: &Curve, effort: Duration) -> Result<Inspection, CountError> {
        self.inspect_with(curve, &Inquiry { effort, ..Inquiry::default() })
    }

    /// The same, with more to go on and more to find.
    ///
    /// ```
    /// let mut inquiry = schoof::Inquiry::default();
    /// inquiry.point = Some([3.into(), 6.into()]);
    /// let counter = schoof::Counter::new();
    /// let facts = counter.job(&Default::default()).inspect_with(&schoof::Curve::new(97, 2, 3)?, &inquiry)?;
    /// assert_eq!(facts.point_order, Some(5u8.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the point is not on the curve, and as for [`Job::inspect`].
    pub fn inspect_with(&self, curve: &Curve, inquiry: &Inquiry) -> Result<Inspection, CountError> {
        let f = &*curve.field.general();
        if inquiry.stated_point().is_some_and(|point| curve.locate(f, &point).is_none()) {
            return Err(CountError::Unsuitable(
                "the point does not lie on the curve: check its coordinates".into(),
            ));
        }
        let extended = extended(curve, self)?;
        let (count, verdict) = self.count_or_prove(curve, inquiry.claim.as_ref())?;
        self.inspect_counted([curve, &extended], inquiry, count, verdict)
    }

    /// For a curve, and the same over the field in which its points are counted.
    pub(super) fn inspect_counted(
        &self,
        [curve, extended]: [&Curve; 2],
        inquiry: &Inquiry,
        count: Count,
        verdict: Option<Verdict>,
    ) -> Result<Inspection, CountError> {
        let (f, point) = (&*curve.field.general(), inquiry.stated_point());
        let hints: Vec<BigUint> = inquiry
            .factors
            .iter()
            .chain(inquiry.claim.as_ref().map(|claim| &claim.order))
            .cloned()
            .collect();
        let (mut questions, p) = (Questions::new(curve.p(), &count, &hints), curve.p());
        let is_prime_field = count.q() == p;
        let twist_matters = |questions: &Questions<'_>| {
            is_prime_field
                && safecurves::twist(questions, p, questions.curve.factors().largest_prime())
                    .0
                    .is_none()
        };
        questions.pursue(&Budget::of(inquiry.effort, self), &twist_matters);
        self.check()?;

        let (points, factors) = (count.order(), questions.curve.factors());
        let order_of = |point: &StatedPoint| order_of_point(f, curve, point, &points, factors);
        let fault = verdict.as_ref().map(|verdict| &verdict.argument);
        let base = || match curve.base_point.as_ref().map(order_of) {
            Some(None) => Base::OffCurve,
            _ if fault == Some(&Argument::Generator(PointFault::SecondOffCurve)) => {
                Base::Misstated("the point (x0, y0) is not on the curve")
            }
            _ if matches!(fault, Some(Argument::Generator(_))) => {
                Base::Misstated("the base point does not have the order that is claimed")
            }
            None => Base::Missing,
            Some(Some((order, true))) if is_prime(&order) => Base::Prime(order),
            Some(Some((part, false))) if part.is_one() => Base::Open,
            Some(Some(_)) => Base::NotPrime,
        };
        let criteria = || safecurves::criteria(f, &curve.weierstrass(f), &questions, &base(), self);
        let generator = factors
            .largest_prime()
            .and_then(|prime| generator(&*extended.field.general(), extended, &points, prime));
        let j = f.coordinates(&curve.weierstrass(f).j_invariant(f));
        let new_modulus = extended.field.modulus().filter(|_| curve.degree > 1);
        Ok(Inspection {
            j: Element::polynomial(j),
            group: group(&*extended.field.general(), extended, &points, factors, self)?,
            generator_modulus: new_modulus.map(|modulus| Element::polynomial(modulus.to_vec())),
            supersingular: residue(count.trace(), p).is_zero(),
            anomalous: count.trace().is_one(),
            factors: factors.clone(),
            twist_order: questions.twist.points.clone(),
            twist_factors: questions.twist.factors().clone(),
            embedding: questions.curve.embedding(count.q()),
            cm_discriminant: questions.cm_discriminant(),
            point_order: point
                .as_ref()
                .and_then(order_of)
                .and_then(|(order, is_whole)| is_whole.then_some(order)),
            has_point: point.is_some(),
            safecurves: is_prime_field.then(criteria).transpose()?,
            generator_curve: extended.clone(),
            generator,
            verdict,
            count,
        })
    }

    fn count_or_prove(
        &self,
        curve: &Curve,
        claim: Option<&Claim>,
    ) -> Result<(Count, Option<Verdict>), CountError> {
        /// A count that is as quick as this is made all the same.
        const QUICK_SECONDS: f64 = 0.02;
        let verdict = match claim.map(|claim| self.verify(curve, claim)) {
            Some(Err(CountError::Unfactored(_))) => None,
            other => other.transpose()?,
        };
        let saves_time = curve.degree == 1 && expected_seconds(curve.field.size()) > QUICK_SECONDS;
        let count = match verdict
            .as_ref()
            .and_then(|verdict| verdict.order.as_ref())
            .filter(|_| saves_time)
        {
            Some(order) => Count::of_order(curve.q(), order, Route::Verified),
            None => self.count(curve)?,
        };
        Ok((count, verdict))
    }
}

/// The part of the point's order that lies in the known primes, and whether that is all. `None` if it is off the curve.
fn order_of_point<F: Field>(
    f: &F,
    curve: &Curve,
    point: &StatedPoint,
    points: &BigUint,
    factors: &Factors,
) -> Option<(BigUint, bool)> {
    let (point, group) = (curve.locate(f, point)?, Group::new(f, curve.weierstrass(f)));
    let power =
        |prime: &BigUint| prime.pow(Sylow::new(&group, points, prime).chain(&point).len() as u32);
    let order: BigUint = factors.primes.keys().map(power).product();
    let is_whole = group.annihilates(&order.clone().into(), &point);
    Some((order, is_whole))
}

/// n₁, and n₂ unless it is 1. n₂ divides q − 1, so no other part of the order need be factored.
fn group<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    factors: &Factors,
    job: &Job<'_>,
) -> Result<Option<Vec<BigUint>>, CountError> {
    if factors.composites.iter().any(|(n, _)| !n.gcd(&(&f.size().q - 1u8)).is_one()) {
        return Ok(None);
    }
    let (group, rng) = (Group::new(f, curve.weierstrass(f)), &mut Rng::with_seed(curve.seed()));
    let may_divide = |&r: &&BigUint| (points % (r * r)).is_zero() && (&f.size().q % r).is_one();
    let mut second = BigUint::one();
    for r in factors.primes.keys().filter(may_divide) {
        second *= r.pow(Sylow::new(&group, points, r).second_exponent(rng, job)?);
    }
    Ok(Some([points / &second].into_iter().chain((!second.is_one()).then_some(second)).collect()))
}

/// A point of this prime order: the curve's own base point, if that is one.
fn generator<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    prime: &BigUint,
) -> Option<[Element; 2]> {
    let (group, rng) = (Group::new(f, curve.weierstrass(f)), &mut Rng::with_seed(curve.seed()));
    let (model, sylow) = (curve.typed(f), Sylow::new(&group, points, prime));
    let mut candidates = own_base_point(f, curve, prime).into_iter().chain(sylow.generators(rng));
    let Affine { x, y } = candidates.find_map(|point| model.point(f, &point))?;
    Some([x, y].map(|c| Element::polynomial(f.coordinates(&c))))
}
