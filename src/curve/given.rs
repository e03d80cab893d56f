//! [`Curve`]: a curve as the user gave it, over a field that is known only at run time.
//!
//! Its *model* is its equation in the form that was given, such as Weierstrass's or Edwards'. The coefficients are
//! stored as plain coordinates over F_p. To compute with them, a caller passes in the field as a type `F`.

use super::{DEFAULT_LETTER, Model, Notation, Point, PublicKey, StatedPoint, Weierstrass};
use crate::field::{AnyField, Coordinates, Element, Field, with_field};
use num_bigint::BigUint;
use std::sync::Arc;

/// An elliptic curve over a finite field, checked to be one.
#[derive(Clone)]
pub struct Curve {
    /// The field that the coefficients lie in.
    pub(crate) field: Arc<AnyField>,
    pub(crate) model: Model<Coordinates>,
    /// Points are counted over the extension of `field` that has this degree.
    pub(crate) degree: u32,
    pub(crate) name: Option<String>,
    /// The letters in which the field's elements are written. `None` stands for the default letter.
    pub(crate) notation: Option<Arc<Notation>>,
    /// The base point of its standard, or of its input.
    pub(crate) base_point: Option<StatedPoint>,
    /// The point of the key or the certificate that it was read from.
    pub(crate) public_key: Option<PublicKey>,
}

impl Curve {
    /// `None` if the model is singular.
    pub(crate) fn checked(
        field: Arc<AnyField>,
        model: Model<Coordinates>,
        degree: u32,
    ) -> Option<Self> {
        Some(Self::unchecked(field, model, degree)).filter(Self::is_smooth)
    }

    /// A curve that may be singular. The caller must test it with [`Self::is_smooth`] before it is used.
    pub(crate) fn unchecked(field: Arc<AnyField>, model: Model<Coordinates>, degree: u32) -> Self {
        Self {
            field,
            model,
            degree,
            name: None,
            notation: None,
            base_point: None,
            public_key: None,
        }
    }

    pub(crate) fn is_smooth(&self) -> bool {
        fn is_smooth<F: Field>(f: &F, curve: &Curve) -> bool {
            !f.is_zero(&curve.weierstrass(f).discriminant(f))
        }
        with_field!(&*self.field, f => is_smooth(f, self))
    }

    /// Whether the field and the Weierstrass equation are the same.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let same_field = self.field.size() == other.field.size()
            && self.field.modulus() == other.field.modulus();
        same_field && self.a_invariants() == other.a_invariants()
    }

    /// A curve with another model, which must be smooth, over this curve's field `f`. It keeps this curve's letters
    /// and degree, but has no name, base point or key.
    pub(crate) fn sibling<F: Field>(&self, f: &F, model: &Model<F::Elem>) -> Self {
        let plain =
            Self::unchecked(self.field.clone(), model.map(|c| f.coordinates(c)), self.degree);
        Self { notation: self.notation.clone(), ..plain }
    }

    /// The y² = x³ + ax + b that twists, isogenies and Schoof's steps start from: the curve's own equation if it has this form,
    /// and otherwise the one with a = −27c₄ and b = −54c₆. `None` if p is 2 or 3.
    ///
    /// ```
    /// let curve: schoof::Curve = "y^2 + y = x^3 - x mod 101".parse()?;
    /// assert_eq!(curve.short_model().unwrap().equation(), "y² = x³ + 17x + 49");
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn short_model(&self) -> Option<Self> {
        let f = &*self.field.general();
        (f.size().small_p() > 3).then(|| self.sibling(f, &self.weierstrass(f).simplified(f).into()))
    }

    /// The model, with its coefficients as elements of `f`, which must be the curve's own field.
    pub(crate) fn model_over<F: Field>(&self, f: &F) -> Model<F::Elem> {
        self.model.map(|c| f.element(c))
    }

    /// The Weierstrass curve that has the same group as the model, over the curve's own field `f`.
    pub(crate) fn weierstrass<F: Field>(&self, f: &F) -> Weierstrass<F::Elem> {
        self.model_over(f).weierstrass(f)
    }

    /// The point on [`Self::weierstrass`], or `None` if it is not on the curve.
    pub(crate) fn locate<F: Field>(&self, f: &F, point: &StatedPoint) -> Option<Point<F::Elem>> {
        point.locate(f, &self.model_over(f))
    }

    /// What its standard or its input calls it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The name of its field's generator: `z`, unless the input chose another. A tower has several, so use [`Self::write`].
    pub fn letter(&self) -> &str {
        self.notation.as_ref().map_or(DEFAULT_LETTER, |notation| &notation.letter)
    }

    /// An element of its field as text that can be read back, in the letters of its input.
    ///
    /// ```
    /// let curve = schoof::Curve::parse([("q", "25"), ("a", "w^2"), ("b", "w")])?;
    /// assert_eq!(curve.moduli(), ["w^2+4*w+2"]);
    /// assert_eq!(curve.write(&curve.a_invariants()[3]), "w+3");
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn write(&self, element: &Element) -> String {
        match &self.notation {
            Some(notation) => notation.write(element, notation.steps.len()),
            None => element.to_polynomial(DEFAULT_LETTER),
        }
    }

    /// The polynomials that define its field: none for F_p, and one for each step of a tower.
    pub fn moduli(&self) -> Vec<String> {
        let unnamed = || Arc::new(Notation { letter: DEFAULT_LETTER.into(), steps: Vec::new() });
        self.notation.clone().unwrap_or_else(unnamed).moduli(&self.field)
    }

    /// The letters of a point's coordinates in [`Self::equation`]: x and y, unless its field uses one of those.
    ///
    /// ```
    /// let curve = schoof::Curve::parse([("p", "7"), ("modulus", "x^2+1"), ("a", "x"), ("b", "1")])?;
    /// assert_eq!(curve.coordinate_letters(), ['u', 'v']);
    /// assert_eq!(curve.equation(), "v² = u³ + (x)u + 1");
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn coordinate_letters(&self) -> [char; 2] {
        /// A tower has at most seven letters, so one of these pairs is free.
        const PAIRS: [[char; 2]; 8] = [
            ['x', 'y'],
            ['u', 'v'],
            ['r', 's'],
            ['m', 'n'],
            ['g', 'h'],
            ['e', 'f'],
            ['c', 'd'],
            ['a', 'b'],
        ];
        let is_taken = |letter: &char| {
            self.notation.as_ref().is_some_and(|notation| notation.has_letter(*letter))
        };
        PAIRS.into_iter().find(|pair| !pair.iter().any(is_taken)).unwrap_or(PAIRS[0])
    }

    /// Its equation. The text can be read back beside its field, unless the field's letter is x or y.
    pub fn equation(&self) -> String {
        let side = |terms: &[(&Coordinates, &str)]| self.write_terms(terms);
        let one = &super::unit();
        let (u, v, Weierstrass { a1, a2, a3, a4, a6 }) = match &self.model {
            Model::Weierstrass(lower) => (one, one, lower),
            Model::Scaled { u, v, lower } => (u, v, lower),
            Model::Edwards { a, c, d } => {
                let right = side(&[(one, ""), (d, "x²y²")]);
                let right = if Element::polynomial(c.clone()) == 1.into() {
                    right
                } else {
                    format!("({})²({right})", side(&[(c, "")]))
                };
                return format!("{} = {right}", side(&[(a, "x²"), (one, "y²")]));
            }
        };
        let left = side(&[(u, "y²"), (a1, "xy"), (a3, "y")]);
        let right = side(&[(v, "x³"), (a2, "x²"), (a4, "x"), (a6, "")]);
        format!("{left} = {right}")
    }

    /// A sum of terms, each a coefficient and a monomial in x and y, as in `x³ + (z+1)x + 5`. Zero terms are left out.
    fn write_terms(&self, terms: &[(&Coordinates, &str)]) -> String {
        let [x, y] = self.coordinate_letters();
        let rename = |character| match character {
            'x' => x,
            'y' => y,
            other => other,
        };
        let term = |&(c, monomial): &(&Coordinates, &str)| {
            let coefficient = self.write(&Element::polynomial(c.clone()));
            let monomial: String = monomial.chars().map(rename).collect();
            match coefficient.as_str() {
                "0" => None,
                text if monomial.is_empty() => Some(text.into()),
                "1" => Some(monomial),
                text if text.bytes().all(|c| c.is_ascii_digit()) => {
                    Some(format!("{text}{monomial}"))
                }
                text => Some(format!("({text}){monomial}")),
            }
        };
        terms.iter().filter_map(term).collect::<Vec<String>>().join(" + ")
    }

    /// a₁, a₂, a₃, a₄ and a₆ of its Weierstrass equation, or of one with the same group.
    pub fn a_invariants(&self) -> [Element; 5] {
        let f = &*self.field.general();
        self.weierstrass(f).coefficients().map(|a| Element::polynomial(f.coordinates(a)))
    }

    /// The characteristic.
    pub fn p(&self) -> &BigUint {
        &self.field.size().p
    }

    /// The size of the field over which points are counted.
    pub fn q(&self) -> BigUint {
        self.base_q().pow(self.degree)
    }

    /// The size of the field that the coefficients lie in.
    pub fn base_q(&self) -> &BigUint {
        &self.field.size().q
    }

    /// The degree of the field in which points are counted, over the one that the coefficients lie in.
    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// A hash of the coefficients and the field's size, which seeds the random choices so that a run can be
    /// repeated. It is FNV-1a, taken a word at a time.
    pub(crate) fn seed(&self) -> u64 {
        const OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x0100_0000_01b3;
        let numbers = self.model.coefficients().into_iter().flatten().chain([self.base_q()]);
        let words = numbers.flat_map(|number| number.iter_u64_digits().chain([0]));
        words.fold(OFFSET, |hash, word| (hash ^ word).wrapping_mul(PRIME))
    }
}

impl std::fmt::Debug for Curve {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Curve")
            .field("p", self.p())
            .field("modulus", &self.field.modulus())
            .field("model", &self.model)
            .field("degree", &self.degree)
            .finish()
    }
}
