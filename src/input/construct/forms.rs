//! Recognises the form of an equation in x and y by the terms that it has.
//!
//! A term may stand on either side, and the whole may have any factor. Two forms are known:
//!
//! - the cubic uy² + a₁xy + a₃y = vx³ + a₂x² + a₄x + a₆, which covers Weierstrass's and Montgomery's;
//! - Edwards' ax² + y² = c² + dx²y².

use crate::curve::{Model, Weierstrass};
use crate::field::Ring;
use crate::input::error::{Result, refuse};
use std::collections::BTreeMap;

/// The exponents of x and y in a term.
pub(super) type Powers = (u32, u32);

const ONE: Powers = (0, 0);
const X: Powers = (1, 0);
const X2: Powers = (2, 0);
const X3: Powers = (3, 0);
const Y: Powers = (0, 1);
const Y2: Powers = (0, 2);
const XY: Powers = (1, 1);
const X2Y2: Powers = (2, 2);

/// One side of an equation, by the coefficient of each term.
pub(super) type Side<E> = BTreeMap<Powers, E>;

/// The left side and the right side.
pub(super) type Sides<E> = [Side<E>; 2];

/// An equation whose form has been recognised.
pub(super) enum Recognised<E> {
    Cubic(Model<E>),
    /// ax² + y² = c² + dx²y². A [`Model`], the type that holds a form and its coefficients, needs c itself. A [`Ring`]
    /// has no square roots, so the caller finishes the conversion.
    Edwards {
        a: E,
        c_squared: E,
        d: E,
    },
}

impl<E: Clone + PartialEq> Recognised<E> {
    /// The form of the equation over the field `f`, in which `inverse` inverts a nonzero element. It is an error if
    /// the equation has neither form. Whether the curve is singular is not tested.
    pub fn of<R: Ring<Elem = E>>(
        f: &R,
        sides: &Sides<E>,
        inverse: impl Fn(&E) -> E,
    ) -> Result<Self> {
        let [left_side, right_side] = sides;
        let on = |side: &Side<E>, term| side.get(&term).cloned().unwrap_or_else(|| f.zero());
        // `left` gives a term's coefficient once the whole equation is moved to the left side, and `right` to the right side.
        let left = |term: Powers| f.sub(&on(left_side, term), &on(right_side, term));
        let right = |term: Powers| f.neg(&left(term));
        // Whether every term that does not cancel is one of those allowed.
        let has_only = |allowed: &[Powers]| {
            let mut terms = left_side.keys().chain(right_side.keys());
            terms.all(|term| allowed.contains(term) || f.is_zero(&left(*term)))
        };

        // Both forms have a term in y².
        let u = left(Y2);
        if f.is_zero(&u) {
            return refuse_unknown_form();
        }
        let u_inverse = inverse(&u);
        let over_u = |c: &E| f.mul(c, &u_inverse);

        let v = right(X3);
        if !f.is_zero(&v) && has_only(&[Y2, XY, Y, X3, X2, X, ONE]) {
            // a₁, a₂, a₃, a₄ and a₆
            let lower: Weierstrass<E> = [left(XY), right(X2), left(Y), right(X), right(ONE)].into();
            // If u = v, dividing by u gives Weierstrass's form. Otherwise the equation is kept as it is written.
            let model = if u == v {
                Model::Weierstrass(lower.map(over_u))
            } else {
                Model::Scaled { u, v, lower }
            };
            return Ok(Self::Cubic(model));
        }
        // Edwards' equation is divided by u, so that y² has the coefficient 1.
        if !f.is_zero(&right(X2Y2)) && has_only(&[X2, Y2, ONE, X2Y2]) {
            return Ok(Self::Edwards {
                a: over_u(&left(X2)),
                c_squared: over_u(&right(ONE)),
                d: over_u(&right(X2Y2)),
            });
        }
        refuse_unknown_form()
    }
}

pub(super) fn refuse_unknown_form<T>() -> Result<T> {
    refuse!(
        Unsupported,
        "this is no Weierstrass, Montgomery or Edwards equation: check its exponents, or bring it to one of those forms"
    )
}
