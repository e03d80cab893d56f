//! The facts by which a curve is judged fit for use.

use super::factor::{Budget, Factors, TRIAL_BOUND};
use super::structure::Sylow;
use crate::count::{Count, CountError, Job, order};
use crate::curve::{Affine, Curve, Group};
use crate::field::{AnyField, Coordinates, Field, MAX_FIELD_BITS, with_field};
use crate::integer::{log2, residue};
use crate::poly::{Polys, irreducible_modulus};
use crate::watch::Watch;
use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A number that factoring may have left open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Known<T> {
    Exactly(T),
    /// In absolute value.
    AtLeast(BigUint),
}

/// The least k for which the subgroup embeds in the multiplicative group of F_q^k.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Embedding {
    Degree(Known<BigUint>),
    /// The subgroup has order p, or there is none.
    Impossible,
    /// The largest prime factor is not known.
    Open,
}

#[derive(Debug)]
pub struct Inspection {
    /// In the curve's own field.
    pub j: Coordinates,
    /// n₁, and n₂ if the group is not cyclic.
    pub group: Option<Vec<BigUint>>,
    pub factors: Factors,
    /// Of the largest prime subgroup, on the model given.
    pub generator: Option<[Coordinates; 2]>,
    /// With `--degree`, the polynomial of the field that the generator lies in.
    pub extension_modulus: Option<Coordinates>,
    pub twist_order: BigUint,
    pub twist_factors: Factors,
    pub embedding: Embedding,
    /// That of Q(√(t² − 4q)), and 0 if Frobenius is an integer.
    pub cm_discriminant: Known<BigInt>,
    pub supersingular: bool,
    /// The order is q.
    pub anomalous: bool,
}

/// Factoring takes no longer than `effort` in all.
pub fn inspect(
    curve: &Curve,
    count: &Count,
    effort: Duration,
    job: &Job<'_>,
) -> Result<Inspection, CountError> {
    let (points, q, t) = (count.order(), count.q(), count.trace());
    let extended = extended(curve, job)?;
    let mut schedule = Schedule { left: effort, job };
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
    job.check()?;
    let (group, generator) = with_field!(&*extended.field, f => on_points(f, &extended, &points, [&factors, &shared], job))?;
    Ok(Inspection {
        j: with_field!(&*curve.field, f => f.coordinates(&curve.weierstrass(f).j_invariant(f))),
        extension_modulus: extended.field.modulus().filter(|_| curve.degree > 1).map(Vec::from),
        supersingular: residue(t, curve.p()).is_zero(),
        anomalous: t.is_one(),
        group,
        factors,
        generator,
        twist_order,
        twist_factors,
        embedding,
        cm_discriminant,
    })
}

/// The largest prime factor of the order, if `effort` is enough to find it.
pub fn subgroup_order(count: &Count, effort: Duration, job: &Job<'_>) -> Option<BigUint> {
    let factor = |budget: &Budget<'_>| {
        Factors::of(&count.order(), budget, &|found, _| found.largest_prime().is_none())
    };
    Schedule { left: effort, job }.run(1.0, factor).largest_prime().cloned()
}

/// Hands out the time for factoring. What one number does not use goes to those after it.
struct Schedule<'a> {
    left: Duration,
    job: &'a Job<'a>,
}

impl Schedule<'_> {
    fn run<T>(&mut self, share: f64, work: impl FnOnce(&Budget<'_>) -> T) -> T {
        /// Keeps the deadline representable.
        const LONGEST: Duration = Duration::from_secs(1 << 30);
        let start = Instant::now();
        let deadline = start + self.left.min(LONGEST).mul_f64(share);
        let result = work(&Budget { deadline, threads: self.job.threads, watch: self.job });
        self.left = self.left.saturating_sub(start.elapsed());
        result
    }
}

type Shape = (Option<Vec<BigUint>>, Option<[Coordinates; 2]>);

/// The group and the generator.
fn on_points<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    [factors, shared]: [&Factors; 2],
    job: &Job<'_>,
) -> Result<Shape, CountError> {
    let (group, rng) = (Group::new(f, curve.weierstrass(f)), &mut Rng::with_seed(curve.seed()));
    let suspects = if factors.composites.is_empty() { factors } else { shared };
    let mut second = BigUint::one();
    for r in suspects
        .primes
        .keys()
        .filter(|&r| (points % (r * r)).is_zero() && (&f.size().q % r).is_one())
    {
        second *= r.pow(Sylow::new(&group, points, r).second_exponent(rng, job)?);
    }
    let shape =
        [points / &second].into_iter().chain((!second.is_one()).then_some(second)).collect();
    let model = curve.typed(f);
    let generator = factors.largest_prime().and_then(|r| {
        Sylow::new(&group, points, r).generators(rng).find_map(|p| model.point(f, &p))
    });
    Ok((
        suspects.composites.is_empty().then_some(shape),
        generator.map(|Affine { x, y }| [x, y].map(|c| f.coordinates(&c))),
    ))
}

/// The same curve, with its field extended to the one that its points are counted in.
fn extended(curve: &Curve, watch: &dyn Watch) -> Result<Curve, CountError> {
    fn embed<F: Field>(
        f: &F,
        curve: &Curve,
        watch: &dyn Watch,
    ) -> Result<crate::curve::Model<Coordinates>, CountError> {
        let lift = |coordinates: &[BigUint]| {
            Polys(f).from(coordinates.chunks(1).map(|c| f.element(c)).collect())
        };
        let rng = &mut Rng::with_seed(0);
        let root = curve
            .field
            .modulus()
            .map_or(Ok(f.zero()), |modulus| Polys(f).one_root(&lift(modulus), rng, watch))?;
        Ok(curve.model.map(|c| f.coordinates(&f.evaluate(&lift(c), &root))))
    }
    if curve.degree == 1 {
        return Ok(curve.clone());
    }
    if log2(&curve.q()) > MAX_FIELD_BITS as f64 {
        return Err(CountError::Unsuitable(format!(
            "inspect works with points, so the extension must be within the limit of {MAX_FIELD_BITS} bits: use count"
        )));
    }
    let (p, degree) = (curve.p(), curve.field.size().degree * curve.degree as usize);
    let field = crate::field::Extension::new(p.clone(), irreducible_modulus(p, degree, watch)?);
    Ok(Curve {
        model: embed(&field, curve, watch)?,
        field: Arc::new(AnyField::from(field)),
        degree: 1,
    })
}

/// The order of q mod a prime r.
fn multiplicative_order(q: &BigUint, r: &BigUint, budget: &Budget<'_>) -> Known<BigUint> {
    let kills = |k: &BigUint| q.modpow(k, r).is_one();
    let whole = r - 1u8;
    let factors = Factors::of(&whole, budget, &|found, _| !kills(&(&whole / found.unfactored())));
    let open = Some(factors.unfactored())
        .filter(|open| !kills(&(&whole / open)))
        .unwrap_or_else(BigUint::one);
    let mut k = &whole / factors.unfactored();
    for (prime, &exponent) in &factors.primes {
        for _ in 0..exponent {
            if kills(&(&k / prime * &open)) {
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
