//! The outcome of checking a claim, and its reason in words.
//!
//! The curve lies over a field of q elements. A claim names a number n, which is the number of points or the order
//! of a base point. In the second case, the *cofactor* is the number of points divided by n.

use crate::count::Route;
use num_bigint::BigUint;
use std::fmt::{self, Display};

/// Whether a claim holds. It is displayed as the reason why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether all of the claim is true. The seed has no part in this.
    pub holds: bool,
    /// The number of points that was claimed. A claim with a base point and no cofactor names no such number. If it
    /// holds, this is the true number of points. If not, it is n, or the multiple of n that was tested and refuted.
    pub claim: BigUint,
    /// The proof.
    pub argument: Argument,
    /// The true number of points, if the work has shown it.
    pub order: Option<BigUint>,
    /// The true number of points divided by n, if the claim left this cofactor out or had it wrong.
    pub cofactor: Option<BigUint>,
    /// Whether ANSI X9.62 derives the curve from the claim's seed, if it has one.
    pub seed_holds: Option<bool>,
    /// Says that the input's base point was not checked, and why. `holds` is then about the rest of the claim.
    pub(crate) warning: Option<String>,
}

/// The proof of a [`Verdict`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// The claim is further than 2√q from q + 1.
    OutsideHasse,
    /// The curve has a point P with claim · P ≠ 0.
    PointSurvives,
    /// If the claim were true, the quadratic twist would have this many points. But the twist has a point whose
    /// order does not divide this number.
    TwistPointSurvives(BigUint),
    /// The orders of points show the claim to be right modulo this, which exceeds 4√q. The claim and the true number
    /// are both within 2√q of q + 1, so they are equal.
    PointOrders(BigUint),
    /// Points could not decide, so the curve was counted in this way.
    Counted(Route),
    /// The base point is not what the claim says.
    Generator(PointFault),
}

/// What is wrong with a base point.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PointFault {
    /// It does not satisfy the curve's equation.
    OffCurve,
    /// n times it is not zero.
    NotKilled,
    /// This proper divisor of n already takes it to zero.
    SmallerOrder(BigUint),
    /// The point (x0, y0) of a SafeCurves folder, of which the base point is a multiple, is not on the curve.
    SecondOffCurve,
}

impl Argument {
    /// One word, in lower case.
    pub fn name(&self) -> &'static str {
        match self {
            Self::OutsideHasse => "hasse",
            Self::PointSurvives => "point",
            Self::TwistPointSurvives(_) => "twist-point",
            Self::PointOrders(_) => "point-orders",
            Self::Counted(_) => "count",
            Self::Generator(_) => "generator",
        }
    }
}

/// The number, or a letter for it if it would not fit in a sentence.
fn number_or_letter(number: &BigUint, letter: &str) -> String {
    if number.bits() <= 64 { number.to_string() } else { letter.into() }
}

impl Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.argument {
            Argument::OutsideHasse => write!(
                out,
                "by Hasse's theorem the number of points is within 2 sqrt(q) of q + 1, and the claim is not"
            ),
            Argument::PointSurvives => {
                let n = number_or_letter(&self.claim, "N");
                write!(out, "the curve would have {n} points, but it has a point P with {n}·P ≠ 0")
            }
            Argument::TwistPointSurvives(points) => {
                let n = number_or_letter(points, "M");
                let named = number_or_letter(points, "M = 2q + 2 - N");
                write!(
                    out,
                    "the quadratic twist would then have {named} points, but it has a point P with {n}·P ≠ 0"
                )
            }
            Argument::PointOrders(modulus) => write!(
                out,
                "the orders of points fix the number of points modulo a number of {} bits, and only one such number lies in Hasse's interval",
                modulus.bits()
            ),
            Argument::Counted(route) => {
                write!(out, "points could not decide, and a count ({})", route.name())?;
                match &self.order {
                    Some(order) => write!(out, " gives {order}"),
                    None => Ok(()),
                }
            }
            Argument::Generator(PointFault::OffCurve) => {
                write!(out, "the base point does not lie on the curve")
            }
            Argument::Generator(PointFault::SecondOffCurve) => {
                write!(out, "the point (x0, y0) does not lie on the curve")
            }
            Argument::Generator(PointFault::NotKilled) => {
                write!(
                    out,
                    "the base point G does not have the order n that is claimed, since n·G ≠ 0"
                )
            }
            Argument::Generator(PointFault::SmallerOrder(divisor)) => write!(
                out,
                "the base point G has a smaller order than is claimed, since {divisor}·G = 0"
            ),
        }?;
        match (&self.cofactor, self.holds) {
            (Some(h), true) => write!(out, "; the cofactor is {h}"),
            (Some(h), false) => {
                write!(out, "; the order given divides the true one, with cofactor {h}")
            }
            (None, _) => Ok(()),
        }?;
        match self.seed_holds {
            Some(true) => write!(out, "; X9.62 derives the curve from its seed"),
            Some(false) => write!(out, "; X9.62 does not derive the curve from its seed"),
            None => Ok(()),
        }?;
        match &self.warning {
            Some(warning) => write!(out, "; {warning}"),
            None => Ok(()),
        }
    }
}
