//! Dense polynomials and power series over a finite field, and the ring F_q[x]/(h).

mod compose;
mod dense;
mod divide;
mod factor;
mod frobenius;
mod gcd;
mod quotient;
pub(crate) mod series;
mod short;
mod subfield;
#[cfg(test)]
mod tests;

pub(crate) use compose::Composer;
pub(crate) use dense::{Poly, Polys};
pub(crate) use factor::{FrobeniusAndRoots, irreducible_modulus, is_irreducible};
pub(crate) use quotient::{Factor, Quotient};
pub(crate) use subfield::Subfield;
