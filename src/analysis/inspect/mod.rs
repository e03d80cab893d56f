//! The facts by which a curve is judged fit for use.
//!
//! The curve lies over F_q, has the trace t, and so has q + 1 − t points. An inspection counts them, factors the
//! count and some related numbers for as long as its effort allows (`questions`), and tests the points that the
//! input states (`subgroup`). From those facts follow the weaknesses, the criteria of SafeCurves, and the
//! conclusion (`fitness`).
//!
//! The conclusion is about the *subgroup in use*: the one that the base point generates or, with no base point,
//! usually the largest of prime order. A fact is *open* if it depends on factors that were not found in time.

mod endomorphism;
mod fitness;
mod questions;
mod safecurves;
mod subgroup;
mod weakness;

pub use endomorphism::Endomorphism;
pub use safecurves::Criterion;
pub use subgroup::Subgroup;
pub use weakness::Weakness;

use super::extension::{Elem, Extended};
use super::structure::{Sylow, own_base_point};
use super::{Claim, Location, Verdict};
use crate::count::{Count, CountError, Job, Route, expected_seconds, order};
use crate::curve::{Affine, Curve, Group, Point, StatedPoint};
use crate::factor::{Budget, Factors};
use crate::field::{Element, Field};
use crate::integer::residue;
use crate::random::Rng;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use questions::Questions;
use safecurves::Base;
use std::time::Duration;
use subgroup::{BasePoint, Stated, pairing_parts};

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
    /// If the input has a claim that could not be read, the reason.
    pub(crate) unread: Option<String>,
    /// If the input has a point beside its base point that was not read, such as a public key, the reason.
    pub(crate) unread_point: Option<&'static str>,
}

impl Default for Inquiry {
    fn default() -> Self {
        Self {
            effort: Duration::from_secs(5),
            factors: Vec::new(),
            point: None,
            claim: None,
            unread: None,
            unread_point: None,
        }
    }
}

impl Inquiry {
    fn stated_point(&self) -> Option<StatedPoint> {
        self.point.clone().map(|[x, y]| StatedPoint::Affine(Affine { x, y }))
    }
}

/// A standard that has the field and the equation of the curve that is inspected.
pub(crate) struct Standard<'a> {
    pub name: &'static str,
    pub curve: &'a Curve,
}

/// A number that factoring may have left open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Known<T> {
    /// Its value.
    Exactly(T),
    /// A lower bound on its absolute value.
    AtLeast(BigUint),
}

/// The least k for which a subgroup embeds in the multiplicative group of F_q^k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Embedding {
    /// The degree k.
    Degree(Known<BigUint>),
    /// The order of the subgroup is 1 or a multiple of p, or there is no subgroup.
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
    /// The factors of the number of points.
    pub factors: Factors,
    /// x and y of a generator of the largest prime subgroup, on the model given.
    pub generator: Option<[Element; 2]>,
    /// If [`Curve::degree`] is above 1, the polynomial over F_p of the field that the generator lies in.
    pub generator_modulus: Option<Element>,
    /// The curve over the field that the generator lies in, for [`Curve::write`].
    pub generator_curve: Curve,
    /// The number of points on the quadratic twist.
    pub twist_order: BigUint,
    /// The factors of `twist_order`.
    pub twist_factors: Factors,
    /// The embedding degree of the largest prime subgroup.
    pub embedding: Embedding,
    /// The discriminant of Q(√(t² − 4q)), and 0 if Frobenius is an integer.
    pub cm_discriminant: Known<BigInt>,
    /// p divides the trace.
    pub supersingular: bool,
    /// The order is q.
    pub anomalous: bool,
    /// The order of [`Inquiry::point`].
    pub point_order: Option<BigUint>,
    /// Whether the inquiry had a point.
    pub(crate) has_point: bool,
    /// The verdict on [`Inquiry::claim`]. If the claim does not hold, the curve was counted.
    pub verdict: Option<Verdict>,
    /// The criteria of SafeCurves, for a curve over a prime field.
    pub safecurves: Option<Vec<Criterion>>,
    /// The subgroup in use, by which the curve is judged. `None` if factoring has not shown its order, or if the
    /// group has one point and no base point.
    pub subgroup: Option<Subgroup>,
    /// The name of the standard curve that has this field and equation.
    pub standard: Option<&'static str>,
    /// The weaknesses of the base point and of the public key.
    point_findings: Vec<Weakness>,
}

impl Inspection {
    /// The order over its largest prime factor.
    pub fn cofactor(&self) -> Option<BigUint> {
        self.factors.largest_prime().map(|prime| self.count.order() / prime)
    }
}

impl Job<'_> {
    /// [`Job::inspect_with`], given the standards that have the curve's field and equation.
    pub(crate) fn inspect_against(
        &self,
        curve: &Curve,
        inquiry: &Inquiry,
        standards: &[Standard<'_>],
    ) -> Result<Inspection, CountError> {
        let f = &*curve.field.general();
        if inquiry.stated_point().is_some_and(|point| curve.locate(f, &point).is_none()) {
            return Err(CountError::Unsuitable(
                "the point does not lie on the curve: check its coordinates".into(),
            ));
        }
        let extended = Extended::new(curve, self)?;
        let (count, verdict) = self.count_or_prove(curve, inquiry.claim.as_ref())?;
        self.inspect_counted(&extended, inquiry, count, verdict, standards)
    }

    /// The part of an inspection that follows the count.
    pub(super) fn inspect_counted(
        &self,
        extended: &Extended<'_>,
        inquiry: &Inquiry,
        count: Count,
        verdict: Option<Verdict>,
        standards: &[Standard<'_>],
    ) -> Result<Inspection, CountError> {
        let curve = extended.given;
        let f = &*curve.field.general();
        let points = count.order();
        let is_prime_field = count.q() == curve.p();
        let stated =
            Stated::new(f, curve, points.clone(), inquiry.claim.as_ref(), verdict.as_ref());

        let mut hints = inquiry.factors.clone();
        hints.extend(inquiry.claim.as_ref().map(|claim| claim.order.clone()));
        // The points over the curve's own field are a subgroup of those over an extension.
        let mut divisors = vec![order(curve.base_q(), count.base_trace()).into_parts().1];
        divisors.extend(pairing_parts(count.q(), &points));
        let mut questions = Questions::new(curve.p(), &count, &hints, &divisors);
        questions.pursue(
            &Budget::of(inquiry.effort, self),
            &|factors| stated.subgroup_order(count.q(), factors),
            &|questions| is_prime_field && safecurves::twist_is_open(questions, curve.p()),
        );
        self.check()?;
        let factors = questions.curve.factors();

        let on_points = PointFindings::new(&stated, &questions, inquiry, standards);

        let point = inquiry.stated_point().and_then(|point| curve.locate(f, &point));
        let point_order = point.as_ref().map(|point| stated.order_of(point, factors));
        let generator =
            factors.largest_prime().and_then(|prime| generator(extended, &points, prime));
        let criteria =
            || safecurves::criteria(f, &stated.group.curve, &questions, &on_points.base, self);
        let new_modulus = extended.curve.field.modulus().filter(|_| curve.degree > 1);
        Ok(Inspection {
            j: f.public(&stated.group.curve.j_invariant(f)),
            group: group_shape(&*extended.field, &extended.curve, &points, factors, self)?,
            generator_modulus: new_modulus.map(|modulus| Element::polynomial(modulus.to_vec())),
            supersingular: residue(count.trace(), curve.p()).is_zero(),
            anomalous: count.trace().is_one(),
            factors: factors.clone(),
            twist_order: questions.twist.points.clone(),
            twist_factors: questions.twist.factors().clone(),
            embedding: questions.curve.embedding(count.q()),
            cm_discriminant: questions.cm_discriminant(),
            point_order: point_order
                .filter(|order| order.is_whole)
                .map(|order| order.known.product()),
            has_point: point.is_some(),
            safecurves: is_prime_field.then(criteria).transpose()?,
            generator_curve: extended.curve.clone(),
            generator: Location::of(&extended.field, &extended.curve, &generator)
                .coordinates()
                .filter(|_| generator.is_some())
                .cloned(),
            subgroup: subgroup_in_use(extended, &stated, &questions),
            standard: on_points.standard,
            point_findings: on_points.weaknesses,
            verdict,
            count,
        })
    }

    /// The count and the verdict on the claim. A claim that is proved takes the place of a slow count.
    fn count_or_prove(
        &self,
        curve: &Curve,
        claim: Option<&Claim>,
    ) -> Result<(Count, Option<Verdict>), CountError> {
        /// If a count is expected to be as quick as this, it is made even though the claim has been proved.
        const QUICK_SECONDS: f64 = 0.02;
        let verdict = match claim.map(|claim| self.verify(curve, claim)) {
            // If the base point's order cannot be factored, the inspection goes on with no verdict.
            Some(Err(CountError::Unfactored(_))) => None,
            other => other.transpose()?,
        };
        let saves_time = curve.degree == 1 && expected_seconds(curve.field.size()) > QUICK_SECONDS;
        let proved_order = verdict.as_ref().and_then(|verdict| verdict.order.as_ref());
        let count = match proved_order {
            Some(order) if saves_time => Count::of_order(curve.q(), order, Route::Verified),
            _ => self.count(curve)?,
        };
        Ok((count, verdict))
    }
}

/// What the base point and the public key of the input turn out to be.
struct PointFindings {
    base: Base,
    /// The standard that has the curve's field and equation, and if possible its base point too.
    standard: Option<&'static str>,
    weaknesses: Vec<Weakness>,
}

impl PointFindings {
    fn new(
        stated: &Stated<'_>,
        questions: &Questions<'_>,
        inquiry: &Inquiry,
        standards: &[Standard<'_>],
    ) -> Self {
        let base_order = match &stated.base {
            BasePoint::At(point) => Some(stated.order_of(point, questions.curve.factors())),
            _ => None,
        };
        let base_fault = stated.base_fault(base_order.as_ref());
        // Why the base point, or the order that is claimed for it, could not be read.
        let unread = match &stated.base {
            BasePoint::Missing => None,
            BasePoint::Unread(reason) => Some(reason.clone()),
            _ => inquiry.unread.clone(),
        };
        let base = match (base_fault, &base_order) {
            (Some(fault), _) => Base::Faulty(fault),
            _ if unread.is_some() => Base::Unread,
            (None, None) => Base::Missing,
            (None, Some(order)) => order.known.as_prime().cloned().map_or(Base::Open, Base::Prime),
        };
        // Two standards may differ in nothing but their base points.
        let own_standard = standards.iter().find(|standard| !stated.differs_from(standard.curve));
        let standard = own_standard.or(standards.first()).map(|standard| standard.name);
        let weaknesses = [
            base_fault.map(Weakness::BadBasePoint),
            stated.key_fault(questions.in_use().map(|side| side.factors())),
            standard.filter(|_| own_standard.is_none()).map(Weakness::OtherBasePoint),
            unread.or(inquiry.unread_point.map(String::from)).map(Weakness::UnreadBasePoint),
        ];
        Self { base, standard, weaknesses: weaknesses.into_iter().flatten().collect() }
    }
}

/// The facts about the subgroup in use, or `None` if its order is not known.
fn subgroup_in_use(
    extended: &Extended<'_>,
    stated: &Stated<'_>,
    questions: &Questions<'_>,
) -> Option<Subgroup> {
    let f = &*extended.field;
    let side = questions.in_use()?;
    let points = &questions.curve.points;
    let generator = match &stated.base {
        BasePoint::At(point) => extended.point(stated.group.ring, point),
        _ => generator(extended, points, &side.points),
    };
    let endomorphism = side.factors().as_prime().zip(generator.clone()).and_then(|(r, point)| {
        endomorphism::endomorphism(f, &extended.curve.weierstrass(f), point, r)
    });
    Some(Subgroup {
        order: side.points.clone(),
        cofactor: points / &side.points,
        embedding: side.embedding(&f.size().q),
        generator: Location::of(f, &extended.curve, &generator).coordinates().cloned(),
        endomorphism,
        has_base_point: matches!(stated.base, BasePoint::At(_)),
        largest_prime: side.factors().largest_prime().cloned(),
    })
}

/// The shape Z/n₁ × Z/n₂ of the group: n₁, and n₂ unless it is 1. n₂ divides q − 1, so only the primes that the
/// order shares with q − 1 matter. `None` if one of them is hidden in an unfactored part of the order.
fn group_shape<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    factors: &Factors,
    job: &Job<'_>,
) -> Result<Option<Vec<BigUint>>, CountError> {
    let may_share_with_second = |n: &BigUint| !n.gcd(&(&f.size().q - 1u8)).is_one();
    if factors.composites.iter().any(|(n, _)| may_share_with_second(n)) {
        return Ok(None);
    }
    let group = Group::new(f, curve.weierstrass(f));
    let rng = &mut Rng::with_seed(curve.seed());
    let mut second = BigUint::one();
    for r in factors.primes.keys() {
        let sylow = Sylow::new(&group, points, r);
        if sylow.may_have_rank_two() {
            second *= r.pow(sylow.second_exponent(rng, job)?);
        }
    }
    let first = points / &second;
    Ok(Some(if second.is_one() { vec![first] } else { vec![first, second] }))
}

/// A point of this prime order that is finite on the model given. The curve's own base point is tried first.
fn generator(extended: &Extended<'_>, points: &BigUint, prime: &BigUint) -> Point<Elem> {
    let f = &*extended.field;
    let curve = &extended.curve;
    let group = Group::new(f, curve.weierstrass(f));
    let sylow = Sylow::new(&group, points, prime);
    let rng = &mut Rng::with_seed(curve.seed());
    let model = curve.model_over(f);
    let mut candidates = own_base_point(f, curve, prime).into_iter().chain(sylow.generators(rng));
    candidates.find(|point| model.point(f, point).is_some())
}
