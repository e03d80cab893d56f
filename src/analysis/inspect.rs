//! The facts by which a curve is judged fit for use.

use super::extension::extended;
use super::factor::{Budget, Factors, TRIAL_BOUND};
use super::structure::{Sylow, own_base_point};
use crate::count::{Count, CountError, Job, order};
use crate::curve::{Affine, Curve, Group};
use crate::field::{Element, Field, with_field};
use crate::integer::residue;

use crate::watch::Watch;
use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use std::time::{Duration, Instant};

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
        let extended = extended(curve, self)?;
        let count = self.count(curve)?;
        let (points, q, t) = (count.order(), count.q(), count.trace());
        let mut schedule = Schedule { left: effort, job: self };
        let factors = schedule.run(0.6, |budget| Factors::complete(&points, budget));
        let twist_order = order(q, &-t).into_parts().1;
        let twist_factors = schedule.run(0.4, |budget| Factors::complete(&twist_order, budget));
        // n₂ divides q − 1, by the Weil pairing.
        let shared = schedule.run(0.3, |budget| Factors::complete(&points.gcd(&(q - 1u8)), budget));
        let embedding = match factors.largest_prime() {
            Some(r) if r != curve.p() => {
                Embedding::Degree(schedule.run(0.5, |budget| multiplicative_order(q, r, budget)))
            }
            None if !points.is_one() => Embedding::Open,
            _ => Embedding::Impossible,
        };
        let cm_discriminant = schedule
            .run(1.0, |budget| fundamental_discriminant(&(t * t - BigInt::from(q << 2u8)), budget));
        self.check()?;
        let suspects = if factors.composites.is_empty() { &factors } else { &shared };
        let generator = factors.largest_prime().and_then(
            |prime| with_field!(&*extended.field, f => generator(f, &extended, &points, prime)),
        );
        let j =
            with_field!(&*curve.field, f => f.coordinates(&curve.weierstrass(f).j_invariant(f)));
        let new_modulus = extended.field.modulus().filter(|_| curve.degree > 1);
        Ok(Inspection {
            j: Element::polynomial(j),
            group: with_field!(&*extended.field, f => group(f, &extended, &points, suspects, self))?,
            generator_modulus: new_modulus.map(|modulus| Element::polynomial(modulus.to_vec())),
            supersingular: residue(t, curve.p()).is_zero(),
            anomalous: t.is_one(),
            count,
            factors,
            generator,
            twist_order,
            twist_factors,
            embedding,
            cm_discriminant,
        })
    }
}

/// Hands out the time for factoring. What one number does not use goes to those after it.
struct Schedule<'a> {
    left: Duration,
    job: &'a Job<'a>,
}

impl Schedule<'_> {
    fn run<T>(&mut self, share: f64, work: impl FnOnce(&Budget<'_>) -> T) -> T {
        let time =
            Duration::try_from_secs_f64(self.left.as_secs_f64() * share).unwrap_or(self.left);
        let start = Instant::now();
        let result = work(&Budget::of(time, self.job));
        self.left = self.left.saturating_sub(start.elapsed());
        result
    }
}

/// n₁, and n₂ unless it is 1. `suspects` has every prime that may divide n₂.
fn group<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    suspects: &Factors,
    job: &Job<'_>,
) -> Result<Option<Vec<BigUint>>, CountError> {
    if !suspects.composites.is_empty() {
        return Ok(None);
    }
    let (group, rng) = (Group::new(f, curve.weierstrass(f)), &mut Rng::with_seed(curve.seed()));
    let may_divide = |&r: &&BigUint| (points % (r * r)).is_zero() && (&f.size().q % r).is_one();
    let mut second = BigUint::one();
    for r in suspects.primes.keys().filter(may_divide) {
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

/// The order of q mod a prime r.
fn multiplicative_order(q: &BigUint, r: &BigUint, budget: &Budget<'_>) -> Known<BigUint> {
    let annihilates = |k: &BigUint| q.modpow(k, r).is_one();
    let whole = r - 1u8;
    let factors =
        Factors::of(&whole, budget, &|found, _| !annihilates(&(&whole / found.unfactored())));
    let open = Some(factors.unfactored())
        .filter(|open| !annihilates(&(&whole / open)))
        .unwrap_or_else(BigUint::one);
    let mut k = &whole / factors.unfactored();
    for (prime, &exponent) in &factors.primes {
        for _ in 0..exponent {
            if annihilates(&(&k / prime * &open)) {
                k /= prime;
            }
        }
    }
    // Otherwise the order also has some prime of the unfactored part.
    if open.is_one() { Known::Exactly(k) } else { Known::AtLeast(k * TRIAL_BOUND) }
}

/// For n ≤ 0. A square factor need not be split, which makes this quick for curves with CM.
fn fundamental_discriminant(n: &BigInt, budget: &Budget<'_>) -> Known<BigInt> {
    if n.is_zero() {
        return Known::Exactly(BigInt::ZERO);
    }
    let factors = Factors::of(n.magnitude(), budget, &|_, exponent| exponent % 2 == 1);
    let core: BigUint =
        factors.primes.iter().filter(|(_, k)| *k % 2 == 1).map(|(prime, _)| prime).product();
    if factors.composites.iter().any(|(_, k)| k % 2 == 1) {
        return Known::AtLeast(core * TRIAL_BOUND);
    }
    Known::Exactly(-BigInt::from(if &core % 4u8 == 3u8.into() { core } else { core << 2 }))
}
