//! What a singular cubic is, for the message that refuses it.

use super::{Model, Weierstrass};
use crate::field::{Field, Ring};

/// The one singular point of a cubic. The other points form a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Singularity {
    /// Two tangents meet there. The group is a multiplicative one.
    Node,
    /// It has one tangent. The group is the field's additive one.
    Cusp,
}

impl Singularity {
    /// The singularity of a singular model: a cusp if c₄ = 0, and otherwise a node. `None` if the model is no cubic
    /// of Weierstrass's kind: an Edwards equation, or one in which the coefficient u of y² or v of x³ is zero.
    pub fn of<R: Ring>(r: &R, model: &Model<R::Elem>) -> Option<Self> {
        match model {
            Model::Edwards { .. } => None,
            Model::Scaled { u, v, .. } if r.is_zero(u) || r.is_zero(v) => None,
            _ if r.is_zero(&model.weierstrass(r).c_invariants(r)[0]) => Some(Self::Cusp),
            _ => Some(Self::Node),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Cusp => "cusp",
        }
    }

    /// The singularity's name, and the number of nonsingular points over the extension of `f` that has this degree.
    /// The number includes the point at infinity.
    pub fn describe<F: Field>(self, f: &F, cubic: &Weierstrass<F::Elem>, degree: u32) -> String {
        /// A larger number would fill the message.
        const SHOWN_BITS: u64 = 128;
        let q = f.size().q.pow(degree);
        let (formula, points) = match self {
            Self::Cusp => ("q", q.clone()),
            // The group at a node has q − 1 points if the tangents lie over F_q, as they do in every extension of
            // even degree.
            Self::Node if degree.is_multiple_of(2) || has_tangents_in(f, cubic) => {
                ("q - 1", &q - 1u8)
            }
            Self::Node => ("q + 1", &q + 1u8),
        };
        let name = self.name();
        if q.bits() > SHOWN_BITS {
            format!("a {name}, and {formula} nonsingular points over its field of q elements")
        } else {
            format!("a {name}, and {points} nonsingular points over the field of {q} elements")
        }
    }
}

/// Whether the slopes of the tangents at a node lie in the field. At x they are the roots of
/// T² + a₁T − (3x + a₂), whose discriminant is −c₆ times a square.
fn has_tangents_in<F: Field>(f: &F, cubic: &Weierstrass<F::Elem>) -> bool {
    if f.size().small_p() != 2 {
        return f.character(&f.neg(&cubic.c_invariants(f)[1])) > 0;
    }
    // In characteristic 2 the node is at x = a₃/a₁, and T² + a₁T = c has roots exactly if c/a₁² has trace 0.
    let x = f.div(&cubic.a3, &cubic.a1);
    f.is_zero(&f.trace(&f.div(&f.add(&x, &cubic.a2), &f.square(&cubic.a1))))
}
