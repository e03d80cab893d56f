//! Elliptic curves: models, the group law, twists and division polynomials.
//!
//! The formulas are those for y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, which hold in every
//! characteristic and over any ring (Silverman, "The Arithmetic of Elliptic Curves", chapter III).

mod chords;
mod division;
mod grid;
mod group;
pub(crate) mod identifiers;
mod kummer;
mod model;
mod weierstrass;

pub(crate) use division::Division;
pub(crate) use grid::Grid;
pub(crate) use group::{Affine, Group, Point};
pub(crate) use kummer::Kummer;
pub use model::Curve;
pub(crate) use model::Model;
pub(crate) use weierstrass::Weierstrass;
