//! A curve and a subgroup of prime order, as explicit EC parameters.
//!
//! The format has only y² = x³ + ax + b and y² + xy = x³ + ax² + b, so any other model is replaced
//! by an isomorphic one of that form.

use super::structure::{Sylow, own_base_point};
use crate::count::{CountError, Job};
use crate::curve::{Curve, Group, StatedPoint};
use crate::factor::{Budget, Factors};
use crate::field::{Field, packed};
use crate::sec1::{Explicit, FieldId};
use crate::watch::Watch;
use num_bigint::BigUint;
use num_traits::Zero;
use std::time::Duration;

/// What [`Job::export`] writes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// The text of [`Job::to_pem`].
    pub pem: String,
    /// If the curve came with a base point and the parameters have another, the reason.
    pub why_replaced: Option<String>,
}

impl Job<'_> {
    /// Explicit EC parameters in PEM, for the largest prime subgroup. Factoring may take `effort`.
    /// The curve keeps its base point, if that generates the subgroup. [`Job::export`] says whether it does.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let curve = "secp112r1".parse()?;
    /// let pem = counter.job(&Default::default()).to_pem(&curve, std::time::Duration::from_secs(1))?;
    /// assert!(pem.starts_with("-----BEGIN EC PARAMETERS-----"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the format has no place for the field, the order is not factored in time, and as for
    /// [`Job::count`].
    pub fn to_pem(&self, curve: &Curve, effort: Duration) -> Result<String, CountError> {
        Ok(self.export(curve, effort)?.pem)
    }

    /// [`Job::to_pem`], which also says if the curve's base point had to be replaced.
    ///
    /// ```
    /// let curve = schoof::Curve::parse([("curve", "secp112r1"), ("generator", "1,1")])?;
    /// let counter = schoof::Counter::new();
    /// let exported = counter.job(&Default::default()).export(&curve, std::time::Duration::from_secs(1))?;
    /// assert_eq!(exported.why_replaced.unwrap(), "the base point is not on the curve");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Job::to_pem`].
    pub fn export(&self, curve: &Curve, effort: Duration) -> Result<Exported, CountError> {
        // A field that the format cannot hold is refused before the count.
        field_id(curve)?;
        let points = self.count(curve)?.order();
        // Factoring goes on only while the largest prime is not known.
        let undecided = |found: &Factors, _| found.largest_prime().is_none();
        let factors = Factors::of(&points, &Budget::of(effort, self), &undecided);
        self.check()?;
        let prime = factors.largest_prime().ok_or(CountError::Unfactored("the order"))?;
        Ok(Exported {
            pem: pem(curve, &points, prime, None)?,
            why_replaced: base_point_fault(curve, prime),
        })
    }
}

/// Why the curve's base point cannot be written as the generator of the subgroup of order `prime`. `None` if it can, or the curve has none.
fn base_point_fault(curve: &Curve, prime: &BigUint) -> Option<String> {
    let f = &*curve.field.general();
    Some(match curve.base_point.as_ref()? {
        StatedPoint::Unread(reason) => format!("the base point cannot be read ({reason})"),
        point if curve.locate(f, point).is_none() => "the base point is not on the curve".into(),
        _ => match own_base_point(f, curve, prime) {
            None => "the base point does not generate the largest prime subgroup".into(),
            Some(point) => match curve.weierstrass(f).simplified_point(f, point) {
                None => "the base point is not carried over to the equation that the format needs"
                    .into(),
                Some(_) => return None,
            },
        },
    })
}

/// The parameters of the subgroup of order `prime`, on a curve whose order is `points`.
pub(super) fn pem(
    curve: &Curve,
    points: &BigUint,
    prime: &BigUint,
    seed: Option<&[u8]>,
) -> Result<String, CountError> {
    let parameters = explicit(&*curve.field.general(), curve, points, prime)?;
    Explicit { seed: seed.map(Vec::from), ..parameters }
        .to_pem()
        .map_err(|_| CountError::SelfCheck("the parameters cannot be encoded"))
}

fn unsuitable(need: &str) -> CountError {
    CountError::Unsuitable(format!("EC parameters need {need}: use --format json"))
}

/// The curve's field as EC parameters state it, or an error if they cannot.
fn field_id(curve: &Curve) -> Result<FieldId, CountError> {
    let size = curve.field.size();
    // The exponents in the modulus, other than the highest and 0.
    let middle: Vec<u64> = match curve.field.modulus() {
        Some(modulus) => {
            (1..size.degree).filter(|&k| !modulus[k].is_zero()).map(|k| k as u64).collect()
        }
        None => Vec::new(),
    };
    // There are two degrees. `size.degree` is that of the coefficients' field over F_p. `curve.degree` is that of the
    // field in which points are counted, over the coefficients' field. The format has only one field, so it must be 1.
    let is_over_own_field = curve.degree == 1;
    let is_trinomial_or_pentanomial = matches!(middle.len(), 1 | 3);
    if is_over_own_field && size.degree == 1 && size.small_p() >= 5 {
        Ok(FieldId::Prime(size.p.clone()))
    } else if is_over_own_field && size.small_p() == 2 && is_trinomial_or_pentanomial {
        Ok(FieldId::Binary { degree: size.degree as u64, middle })
    } else {
        Err(unsuitable(
            "a prime field with p > 3, or a binary field with a trinomial or pentanomial modulus",
        ))
    }
}

/// The parameters, with no seed, for the subgroup of order `prime` on a curve that has `points` points.
fn explicit<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    prime: &BigUint,
) -> Result<Explicit, CountError> {
    /// Marks a point that has both its coordinates.
    const UNCOMPRESSED: u8 = 4;
    let field = field_id(curve)?;
    let given = curve.weierstrass(f);
    let binary = f.size().small_p() == 2;
    let group = Group::new(f, given.simplified(f));
    if binary && f.is_zero(&group.curve.a1) {
        return Err(unsuitable("an ordinary curve in characteristic 2"));
    }
    let rng = &mut crate::random::Rng::with_seed(curve.seed());
    // The curve's own base point is kept if it has this order and can be mapped to the new equation. Otherwise a
    // random point of this order takes its place.
    let base = own_base_point(f, curve, prime)
        .and_then(|point| given.simplified_point(f, point))
        .or_else(|| Sylow::new(&group, points, prime).generators(rng).next())
        .ok_or(CountError::SelfCheck("the subgroup has no generator"))?;
    let number = |element: &F::Elem| packed(&f.coordinates(element), &f.size().p);
    Ok(Explicit {
        a: number(if binary { &group.curve.a2 } else { &group.curve.a4 }),
        b: number(&group.curve.a6),
        seed: None,
        base: [vec![UNCOMPRESSED], field.bytes(&number(&base.x)), field.bytes(&number(&base.y))]
            .concat(),
        order: prime.clone(),
        cofactor: Some(points / prime),
        field,
    })
}
