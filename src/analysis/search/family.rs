//! The curves that a search tries: one for each integer, such as y² = x³ − 3x + b for b = 1, 2, 3, ….
//!
//! The integer is called the *value*, and its curve is a *member* of the family. A value may have no member, for
//! example because its equation is singular.

use crate::count::CountError;
use crate::curve::Curve;
use crate::field::{Coordinates, Field, Ring};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use std::sync::Arc;

/// Gives the member for a value, or `None` if the value has none. An error ends the search.
type Member = dyn Fn(&BigInt) -> Result<Option<Curve>, CountError> + Send + Sync;

/// The candidates of a search: a curve for each integer, or none.
///
/// [`crate::input::Description::family`] and [`crate::input::Description::family_in`] make one from text.
#[derive(Clone)]
pub struct Family {
    member: Arc<Member>,
    pub(crate) shape: Shape,
}

/// What is known beforehand of all the members of a family. It lets a hopeless search end early. The default says
/// that nothing is known.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    /// 4 divides every order, as on every Montgomery and Edwards curve.
    pub four_divides_order: bool,
    /// The equation is known to be singular for every value, so the family has no member at all.
    pub all_singular: bool,
    /// The size of the field in which points are counted, if that is always the same.
    pub q: Option<BigUint>,
    /// After this many values the curves come again.
    pub period: Option<BigUint>,
    /// The j-invariant of all members, if it is always 0 or always 1728, and the field's characteristic p exceeds 3.
    pub special_j: Option<SpecialJ>,
}

impl Shape {
    /// The shape of a family over one field, judged from some of its members. With no samples, only the period is known.
    ///
    /// If all the samples have j = 0, or all have j = 1728, the whole family is taken to have that j. So the caller
    /// must give enough of them: j is a rational function of the value, and there must be more samples than it can have
    /// solutions of j = 0 or of j = 1728 without being constant.
    pub fn of(samples: &[Curve], period: Option<BigUint>) -> Self {
        let Some(first) = samples.first() else { return Self { period, ..Self::default() } };
        let is_shared = |j: &SpecialJ| samples.iter().all(|curve| SpecialJ::of(curve) == Some(*j));
        let special_j = SpecialJ::of(first).filter(is_shared);
        Self { q: Some(first.q()), period, special_j, ..Self::default() }
    }
}

/// The j-invariants of y² = x³ + b (j = 0) and y² = x³ + ax (j = 1728). Over one field, the curves with such a j fall
/// into at most six or four isomorphism classes, called twists. The curves of one class have the same number of
/// points, so a search has seen every order once it has seen every class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpecialJ {
    J0,
    J1728,
}

impl SpecialJ {
    /// `None` if the curve has another j, or if p is 2 or 3.
    fn of(curve: &Curve) -> Option<Self> {
        if *curve.p() <= 3u8.into() {
            return None;
        }
        let f = &*curve.field.general();
        let j = curve.weierstrass(f).j_invariant(f);
        if f.is_zero(&j) {
            Some(Self::J0)
        } else if j == f.integer(1728) {
            Some(Self::J1728)
        } else {
            None
        }
    }

    /// The number of isomorphism classes with this j over F_q.
    pub fn class_count(self, q: &BigUint) -> BigUint {
        let automorphisms: u8 = match self {
            Self::J0 => 6,
            Self::J1728 => 4,
        };
        (q - 1u8).gcd(&automorphisms.into())
    }

    /// A label that two curves with this j share exactly if they are isomorphic over the field of their coefficients.
    pub fn class_label(self, curve: &Curve) -> Coordinates {
        let f = &*curve.field.general();
        // The size of the field of the coefficients. `curve.q()` is larger if points are counted over an extension.
        let q = curve.base_q();
        let [c4, c6] = curve.weierstrass(f).c_invariants(f);
        // On y² = x³ + ax + b, c₄ and c₆ are fixed multiples of a and b. An isomorphism multiplies c₆ by a sixth power,
        // and c₄ by a fourth power. Raising to `exponent` takes exactly those powers to 1.
        let invariant = match self {
            Self::J0 => c6,
            Self::J1728 => c4,
        };
        let exponent = (q - 1u8) / self.class_count(q);
        f.coordinates(&f.pow(&invariant, &exponent))
    }
}

impl Family {
    /// From a function that gives the curve for a value. Where it gives none, the value is passed over.
    pub fn from_fn(member: impl Fn(&BigInt) -> Option<Curve> + Send + Sync + 'static) -> Self {
        Self { member: Arc::new(move |value| Ok(member(value))), shape: Shape::default() }
    }

    /// A family of known shape, from a function that may fail. Its error ends the search.
    pub(crate) fn new<E: ToString>(
        member: impl Fn(&BigInt) -> Result<Option<Curve>, E> + Send + Sync + 'static,
        shape: Shape,
    ) -> Self {
        Self {
            member: Arc::new(move |value| {
                member(value).map_err(|error| CountError::Unsuitable(error.to_string()))
            }),
            shape,
        }
    }

    pub(super) fn member(&self, value: &BigInt) -> Result<Option<Curve>, CountError> {
        (self.member)(value)
    }
}

impl std::fmt::Debug for Family {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Family").finish_non_exhaustive()
    }
}
