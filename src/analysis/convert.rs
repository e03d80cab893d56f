//! From one form of a curve to another.
//!
//! - Weierstrass's *short* form is y² = x³ + ax + b.
//! - Montgomery's form is By² = x³ + Ax² + x.
//! - Edwards' form is ax² + y² = 1 + dx²y².
//!
//! An equation in any form is a *model*. Each model has a Weierstrass curve with the same group, and any
//! isomorphism between two of those is a scaling (x, y) ↦ (u²x, u³y) of their short forms. So a conversion is a new
//! model and one number u. Points are mapped by way of the Weierstrass curves, where the formulas have no
//! exceptions.

use super::checks::{check_homomorphism, require_short_model};
use super::extension::{Elem, Extended};
use super::location::Location;
use crate::count::{CountError, Job};
use crate::curve::{Affine, Curve, Model, Point, StatedPoint, Weierstrass};
use crate::field::{Element, Field, GeneralField, Ring};
use crate::poly::Polys;
use crate::random::Rng;
use crate::watch::Watch;

/// The form to convert to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Weierstrass,
    Montgomery,
    Edwards,
}

/// One result of [`Job::convert`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The curve in its new form, over the field in which points are counted.
    pub curve: Curve,
    /// a and b of y² = x³ + ax + b; A and B of By² = x³ + Ax² + x; or a and d of ax² + y² = 1 + dx²y².
    pub coefficients: [Element; 2],
    /// The image of the base point, if there is one.
    pub generator: Option<Location>,
    /// The image of the point that was given.
    pub point: Option<Location>,
    /// For an Edwards curve, whether a is a square and d is none. Its addition law then has no exceptions.
    pub is_complete: Option<bool>,
    pub(crate) form: Target,
}

/// Why a curve has no Montgomery form, and so no Edwards form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoMontgomeryForm {
    /// The number of points is odd.
    #[error("it has no point of order 2")]
    NoPointOfOrderTwo,
    /// On y² = x³ + ax + b, 3α² + a is no square for any root α of the cubic.
    #[error("3α² + a is no square for any point (α, 0) of its equation y² = x³ + ax + b")]
    NoSquareSlope,
}

/// Two coefficients of a form, and the u of the isomorphism that leads to it.
pub(super) struct Conversion {
    pub coefficients: [Elem; 2],
    pub u: Elem,
}

/// By² = x³ + Ax² + x, before B is scaled to 1. Both Montgomery's and Edwards' form are made from it.
struct Montgomery {
    a: Elem,
    b: Elem,
    /// The scaling from the given curve to this curve's short form, on which (x, y) becomes ((x + A/3)/B, y/B).
    u: Elem,
}

impl Job<'_> {
    /// See [`Job::convert`].
    pub(crate) fn convert_to(
        &self,
        curve: &Curve,
        form: Target,
        point: Option<[Element; 2]>,
    ) -> Result<Result<Vec<Converted>, NoMontgomeryForm>, CountError> {
        require_short_model(curve, "a change of form")?;
        let extended = Extended::new(curve, self)?;
        let f = &*extended.field;
        let point = point.map(|[x, y]| StatedPoint::Affine(Affine { x, y }));
        let point = point.map(|point| located(&extended, &point, "point")).transpose()?;
        let base = curve
            .base_point
            .as_ref()
            .map(|base| located(&extended, base, "base point"))
            .transpose()?;

        let given = extended.curve.model_over(f);
        let source = given.weierstrass(f);
        let conversions = match conversions(f, &given, form, self)? {
            Ok(conversions) => conversions,
            Err(reason) => return Ok(Err(reason)),
        };
        let converted = |Conversion { coefficients, u }| {
            self.check()?;
            let model = model(f, form, coefficients.clone());
            let target = model.weierstrass(f);
            let map = |point: &Point<Elem>| source.map_to(f, &target, &u, point);
            // For the self-check, each image goes to the new model's coordinates and back, which tests that model's
            // equation too. A point that is not on the model is left in those coordinates, so that the check fails.
            let through_model = |point: &Point<Elem>| match model.any_point(f, &map(point)) {
                Some(finite) => model.weierstrass_point(f, &finite).unwrap_or(Some(finite)),
                None => map(point),
            };
            check_homomorphism(f, &source, &target, &through_model)?;
            let mut curve = extended.curve.sibling(f, &model);
            let [generator, point] = [&base, &point]
                .map(|point| point.as_ref().map(|point| Location::of(f, &curve, &map(point))));
            let finite = generator.as_ref().and_then(Location::coordinates).cloned();
            curve.base_point = finite.map(|[x, y]| StatedPoint::Affine(Affine { x, y }));
            let [a, d] = &coefficients;
            let is_complete =
                (form == Target::Edwards).then(|| f.character(a) > 0 && f.character(d) < 0);
            Ok(Converted {
                curve,
                coefficients: coefficients.map(|c| f.public(&c)),
                generator,
                point,
                is_complete,
                form,
            })
        };
        conversions.into_iter().map(converted).collect::<Result<_, _>>().map(Ok)
    }
}

/// All the ways from the given model to this form.
pub(super) fn conversions(
    f: &GeneralField,
    given: &Model<Elem>,
    form: Target,
    watch: &dyn Watch,
) -> Result<Result<Vec<Conversion>, NoMontgomeryForm>, CountError> {
    let source = given.weierstrass(f);
    Ok(match (form, Montgomery::of(f, given)) {
        (Target::Weierstrass, own) => {
            let u = own.map_or(f.one(), |own| own.u);
            Ok(vec![to_short(f, &source, u)])
        }
        // A model of Montgomery's or Edwards' has one Montgomery curve of its own.
        (_, Some(own)) => Ok(vec![own.in_form(f, form)]),
        // Any other model may have several, or none.
        (_, None) => Montgomery::all_of(f, &source.completed(f), watch)?
            .map(|all| all.iter().map(|each| each.in_form(f, form)).collect()),
    })
}

/// A point of the input, on the Weierstrass curve over the extension. Messages call it `name`.
fn located(
    extended: &Extended<'_>,
    point: &StatedPoint,
    name: &str,
) -> Result<Point<Elem>, CountError> {
    let below = &*extended.given.field.general();
    let refusal = || match point {
        StatedPoint::Unread(reason) => format!("the {name} cannot be read: {reason}"),
        _ => format!("the {name} does not lie on the curve: check its coordinates"),
    };
    let point =
        extended.given.locate(below, point).ok_or_else(|| CountError::Unsuitable(refusal()))?;
    Ok(extended.point(below, &point))
}

/// The model of this form that has these two coefficients.
pub(super) fn model(f: &GeneralField, form: Target, coefficients: [Elem; 2]) -> Model<Elem> {
    match (form, coefficients) {
        (Target::Weierstrass, [a, b]) => Weierstrass::short(f, a, b).into(),
        (Target::Montgomery, coefficients) => Model::montgomery(coefficients, [f.zero(), f.one()]),
        (Target::Edwards, [a, d]) => Model::Edwards { a, c: f.one(), d },
    }
}

/// The short curve that the scaling u leads to: (u⁴a, u⁶b).
fn to_short(f: &GeneralField, source: &Weierstrass<Elem>, u: Elem) -> Conversion {
    let Weierstrass { a4, a6, .. } = source.completed(f);
    Conversion { coefficients: [f.mul(&a4, &f.pow_word(&u, 4)), f.mul(&a6, &f.pow_word(&u, 6))], u }
}

/// Of the two square roots, the one that comes first among the elements.
fn smaller_root(f: &GeneralField, square: &Elem) -> Option<Elem> {
    let root = f.square_root(square, &mut Rng::with_seed(0))?;
    [f.neg(&root), root].into_iter().min_by_key(|root| f.number(root))
}

impl Montgomery {
    /// The Montgomery curve of a model which is Montgomery's or Edwards'. `None` for any other model.
    fn of(f: &GeneralField, model: &Model<Elem>) -> Option<Self> {
        match model {
            Model::Scaled { u: b, lower, .. } => {
                let own = Model::montgomery([lower.a2.clone(), b.clone()], [f.zero(), f.one()]);
                (own == *model).then(|| Self { a: lower.a2.clone(), b: b.clone(), u: f.inverse(b) })
            }
            // A = 2(a + d)/(a − d) and B = 4/(a − d), once c has been scaled to 1.
            Model::Edwards { a, c, d } => {
                let d = f.mul(d, &f.pow_word(c, 4));
                let half_b = f.div(&f.integer(2), &f.sub(a, &d));
                Some(Self {
                    a: f.mul(&f.add(a, &d), &half_b),
                    b: f.double(&half_b),
                    u: f.inverse(&f.integer(2)),
                })
            }
            Model::Weierstrass(_) => None,
        }
    }

    /// The Montgomery forms of y² = x³ + ax + b, each once, by increasing A.
    /// A root α of the cubic gives B = ±1/√(3α² + a) and A = 3αB.
    fn all_of(
        f: &GeneralField,
        short: &Weierstrass<Elem>,
        watch: &dyn Watch,
    ) -> Result<Result<Vec<Self>, NoMontgomeryForm>, CountError> {
        let roots = Polys(f).all_roots(&short.cubic(f), watch)?;
        if roots.is_empty() {
            return Ok(Err(NoMontgomeryForm::NoPointOfOrderTwo));
        }
        let mut all = Vec::new();
        for root in &roots {
            let slope = f.add(&f.times(3, &f.square(root)), &short.a4);
            let Some(b) = smaller_root(f, &f.inverse(&slope)) else { continue };
            let with = |b: Elem| Self { a: f.times(3, &f.mul(root, &b)), b, u: f.one() };
            all.extend([f.neg(&b), b].map(with));
        }
        // Two of these curves may be the same once B is scaled, which happens for j = 0 and 1728. So they are
        // sorted, and repeats are dropped, by the coefficients that would be printed.
        let printed =
            |each: &Self| each.in_form(f, Target::Montgomery).coefficients.map(|c| f.number(&c));
        let mut all: Vec<_> = all.into_iter().map(|each| (printed(&each), each)).collect();
        all.sort_by_key(|(printed, each)| (printed.clone(), f.number(&each.b)));
        all.dedup_by(|next, before| next.0 == before.0);
        let all: Vec<Self> = all.into_iter().map(|(_, each)| each).collect();
        Ok(if all.is_empty() { Err(NoMontgomeryForm::NoSquareSlope) } else { Ok(all) })
    }

    /// The curve in Edwards' form if that is asked for, and otherwise in Montgomery's.
    fn in_form(&self, f: &GeneralField, form: Target) -> Conversion {
        if form == Target::Edwards { self.edwards(f) } else { self.with_simplest_b(f) }
    }

    /// Montgomery's form. If B is a square, putting y√B for y makes it 1.
    fn with_simplest_b(&self, f: &GeneralField) -> Conversion {
        let Self { a, b, u } = self;
        match smaller_root(f, b) {
            Some(root) => Conversion { coefficients: [a.clone(), f.one()], u: f.mul(u, &root) },
            None => Conversion { coefficients: [a.clone(), b.clone()], u: f.mul(u, b) },
        }
    }

    /// a = (A + 2)/B and d = (A − 2)/B. With ρx for x, both are divided by ρ²,
    /// and ρ is chosen to make a equal to −1, or else 1, where a square root allows it.
    fn edwards(&self, f: &GeneralField) -> Conversion {
        let [a, d] = [2, -2].map(|n| f.div(&f.add(&self.a, &f.integer(n)), &self.b));
        let rho =
            smaller_root(f, &f.neg(&a)).or_else(|| smaller_root(f, &a)).unwrap_or_else(|| f.one());
        Conversion {
            coefficients: [a, d].map(|c| f.div(&c, &f.square(&rho))),
            u: f.div(&f.double(&self.u), &rho),
        }
    }
}
