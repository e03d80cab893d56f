//! Fast arithmetic on polynomials whose coefficients are integers modulo a large P.
//!
//! A product is computed over the integers, modulo each of several *word primes*, which lie just below 2^49. Modulo
//! such a prime a coefficient is one word. So neighbouring coefficients share a *vector*, a SIMD register of up to
//! eight words, and long products can use the number-theoretic transform (NTT).
//!
//! Coefficients enter and leave as *limbs*, the 64-bit words of a long integer. In between they are held as their
//! *residues* modulo the word primes, and are reduced mod P in that form. `docs/kernel.md` derives the formulas.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `transform` | Products modulo one word prime |
//! | `rns` | Integers mod P as their residues modulo many word primes, and products in that form |
//! | `barrett` | Products and powers modulo a polynomial h |
//! | `euclid` | The gcd of two polynomials |
//! | `graeffe` | Coefficients far out in the series 1/Q, for a polynomial Q. They give powers of x modulo h. |
//! | `sections` | Every l-th coefficient of many powers of a series, for a given step l |
//! | `substitution` | The composition a(g) of two polynomials, modulo h |

// Each part uses only those before it.
mod transform;

mod rns;

mod barrett;
mod euclid;
mod graeffe;
mod sections;

mod substitution;

#[cfg(test)]
mod tests;

pub(crate) use barrett::Barrett;
pub(crate) use graeffe::{Graeffe, keeping_levels};
pub(crate) use rns::basis::Basis;
pub(crate) use rns::convolver::{Convolver, coefficient_bytes};
pub(crate) use rns::linear::Pick;
pub(crate) use rns::points::Folding;
pub(crate) use rns::product::Fixed;
pub(crate) use rns::residues::Residues;
pub(crate) use sections::{CLASSES_AT_ONCE, Cut, Sections, WordPrimes};
pub(crate) use substitution::Substitution;
