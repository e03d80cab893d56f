//! An isogeny as rational functions, and the isomorphisms that take its image onto a given curve.
//!
//! An *isogeny* of degree l is a map between curves that respects addition and takes l points to zero: its
//! *kernel*. The *kernel polynomial* has their x-coordinates for its roots, and Vélu's formulas give the map from
//! it. All curves here are *short*: y² = x³ + ax + b.

use super::Isogeny;
use super::checks::check_homomorphism;
use super::extension::{Elem, Extended};
use crate::count::{CountError, Job};
use crate::curve::{Affine, Curve, Point, Weierstrass};
use crate::field::{Element, Field, GeneralField, Ring};
use crate::poly::{Poly, Polys};
use crate::watch::Watch;

/// The map (x, y) ↦ (`x_num`/`x_den`, y · `y_num`/`y_den`). Each is a polynomial in x, the highest power first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Maps {
    /// Of degree l.
    pub x_num: Vec<Element>,
    /// Monic, of degree l − 1.
    pub x_den: Vec<Element>,
    /// Of the same degree as `y_den`.
    pub y_num: Vec<Element>,
    /// Monic.
    pub y_den: Vec<Element>,
}

impl Isogeny {
    /// Its rational functions, checked on points.
    ///
    /// ```
    /// let isogenies = schoof::Counter::new().job(&Default::default()).isogenies(&schoof::Curve::new(97, 2, 3)?, 3)?;
    /// assert_eq!(isogenies[0].maps()?.x_den, [1, 17, 48].map(Into::into));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If they do not take points of the domain to the image, or do not respect a sum.
    pub fn maps(&self) -> Result<Maps, CountError> {
        let f = &*self.domain.field.general();
        let polys = Polys(f);
        let domain = self.domain.weierstrass(f);
        let in_field = |c: &Element| f.element(&c.reduced(f.size()).unwrap_or_default());
        let kernel = polys.from_top(self.kernel.iter().map(in_field).collect::<Vec<_>>());
        let [x_num, x_den, y_num, y_den] = normalised_maps(f, &domain, self.degree, &kernel);
        // Vélu's map is followed by the isomorphism (x, y) ↦ (u²x, u³y).
        let u = in_field(&self.scaling);
        let x_num = polys.scale(&f.square(&u), &x_num);
        let y_num = polys.scale(&f.cube(&u), &y_num);

        let map = |point: &Point<Elem>| {
            let Affine { x, y } = point.as_ref()?;
            let is_in_kernel = f.is_zero(&f.evaluate(&kernel, x));
            if is_in_kernel {
                return None;
            }
            let at_x = |top: &Poly<Elem>, bottom: &Poly<Elem>| {
                f.div(&f.evaluate(top, x), &f.evaluate(bottom, x))
            };
            Some(Affine { x: at_x(&x_num, &x_den), y: f.mul(y, &at_x(&y_num, &y_den)) })
        };
        check_homomorphism(f, &domain, &self.image.weierstrass(f), &map)?;
        let [x_num, x_den, y_num, y_den] = [x_num, x_den, y_num, y_den].map(|a| polys.public(&a));
        Ok(Maps { x_num, x_den, y_num, y_den })
    }
}

/// Vélu's map in Kohel's form, as `[x_num, x_den, y_num, y_den]`, for the kernel polynomial h and the curve
/// y² = c(x).
///
/// Let D = h^m have a root for each point of the kernel but zero. Opposite points share their x, so m is 2, except
/// for l = 2, where it is 1. Let σ be the sum of the roots of D. Then x goes to
///
/// X = lx − σ − c′ · D′/D − 2c · (D′/D)′,
///
/// and y goes to yX′.
fn normalised_maps(
    f: &GeneralField,
    domain: &Weierstrass<Elem>,
    l: u64,
    h: &Poly<Elem>,
) -> [Poly<Elem>; 4] {
    let polys = Polys(f);
    let m = if l == 2 { 1 } else { 2 };
    let cubic = domain.cubic(f);
    let h_slope = polys.derivative(h);
    let h_squared = polys.square(h);
    let minus_sigma = f.times(m, &polys.coefficient(h, h.degree() - 1));
    // lx − σ
    let line = polys.from(vec![minus_sigma, f.integer(l as i64)]);
    // D′/D = m · first/h², where first = h′h.
    let first = polys.mul(&h_slope, h);
    // (D′/D)′ = m · second/h², where second = h″h − h′².
    let second = polys.cross(&polys.derivative(&h_slope), h, &h_slope, &h_slope);
    let x_times_h_squared = polys.linear(&[
        (1, &polys.mul(&line, &h_squared)),
        (-m, &polys.mul(&polys.derivative(&cubic), &first)),
        (-2 * m, &polys.mul(&cubic, &second)),
    ]);
    let [x_num, x_den] = if l == 2 {
        [polys.div(&x_times_h_squared, h), h.clone()]
    } else {
        [x_times_h_squared, h_squared]
    };
    // X = x_num/h^m, so X′ = (x_num′ · h − m · x_num · h′)/h^(m+1).
    let y_num = polys.cross(&polys.derivative(&x_num), h, &x_num, &polys.times(m, &h_slope));
    let y_den = polys.mul(&x_den, h);
    [x_num, x_den, y_num, y_den]
}

impl Job<'_> {
    /// The isogenies from [`Job::isogenies`] whose image is isomorphic to `target`, each once for every
    /// such isomorphism.
    /// Their image is the target's [`Curve::short_model`], and their [`Isogeny::maps`] end there.
    ///
    /// ```
    /// let counter = schoof::Counter::new();
    /// let secp256k1 = "secp256k1".parse()?;
    /// let job = counter.job(&Default::default());
    /// // The way back, as hashing to secp256k1 takes it, comes with each of six automorphisms.
    /// let start = &job.isogenies(&secp256k1, 3)?[1].image;
    /// assert_eq!(job.isogenies_onto(start, 3, &secp256k1)?.len(), 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the two curves lie over different fields, and as for [`Job::isogenies`].
    pub fn isogenies_onto(
        &self,
        curve: &Curve,
        l: u64,
        target: &Curve,
    ) -> Result<Vec<Isogeny>, CountError> {
        // A target over F_p has no modulus, and its coefficients mean the same in every extension.
        let moduli_agree =
            target.field.modulus().is_none() || target.field.modulus() == curve.field.modulus();
        if target.q() != curve.q() || !moduli_agree {
            return Err(CountError::Unsuitable(
                "the curve to map onto lies over another field: give it the same p, modulus and degree".into(),
            ));
        }
        let isogenies = self.isogenies(curve, l)?;
        let extended = Extended::new(curve, self)?;
        let f = &*extended.field;
        let wanted = target.model.map(|c| extended.element(c)).weierstrass(f).simplified(f);
        let image = extended.curve.sibling(f, &wanted.clone().into());
        let mut all = Vec::new();
        for isogeny in isogenies {
            let scalings = scalings(f, &isogeny.image.weierstrass(f), &wanted, self)?;
            all.extend(scalings.iter().map(|u| Isogeny {
                image: image.clone(),
                scaling: f.public(u),
                ..isogeny.clone()
            }));
        }
        Ok(all)
    }
}

/// Each u for which (x, y) ↦ (u²x, u³y) takes the short curve `from`, with a and b, onto `to`, with a′ and b′.
/// These u are the common roots of au⁴ − a′ and bu⁶ − b′.
fn scalings(
    f: &GeneralField,
    from: &Weierstrass<Elem>,
    to: &Weierstrass<Elem>,
    watch: &dyn Watch,
) -> Result<Vec<Elem>, CountError> {
    let polys = Polys(f);
    let condition = |own: &Elem, weight: usize, wanted: &Elem| {
        polys.sub(&polys.scale(own, &polys.monomial(weight)), &polys.constant(wanted))
    };
    let both = polys.gcd(&condition(&from.a4, 4, &to.a4), &condition(&from.a6, 6, &to.a6));
    Ok(polys.all_roots(&both, watch)?)
}
