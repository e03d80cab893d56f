//! Dense polynomials and power series over a finite field, and the ring F_q[x]/(h).

mod dense;
mod divide;
mod factor;
mod gcd;
mod quotient;
pub(crate) mod series;
mod subfield;
#[cfg(test)]
mod tests;
mod tower;

pub(crate) use dense::{Poly, Polys};
pub(crate) use factor::{irreducible_modulus, is_irreducible};
#[cfg(feature = "bench")]
pub(crate) use quotient::CROSSOVER_BITS;
pub(crate) use quotient::{
    Composer, Factor, HalfPower, Quotient, composition_products, short_degree,
};
pub(crate) use subfield::Subfield;
pub(crate) use tower::Flattened;
