//! Dense polynomials and power series over a finite field, and the ring F_q[x]/(h).

mod characteristic;
mod compose;
mod dense;
mod divide;
mod factor;
mod frobenius;
mod gcd;
mod quotient;
mod root_squaring;
pub(crate) mod series;
mod short;
mod subfield;
#[cfg(test)]
mod tests;
mod tower;

pub(crate) use compose::Composer;
pub(crate) use dense::{Poly, Polys};
pub(crate) use factor::{irreducible_modulus, is_irreducible};
pub(crate) use frobenius::{HalfPower, composition_products};
pub(crate) use quotient::{Factor, Quotient};
pub(crate) use short::short_degree;
pub(crate) use subfield::Subfield;
pub(crate) use tower::Flattened;
