//! Polynomials modulo a large integer P, multiplied modulo many 49-bit primes at once.
//!
//! For each prime, neighbouring coefficients share a vector. They enter and leave as 64-bit limbs,
//! and between two products they are reduced mod P without leaving the vectors.
//! `docs/kernel.md` derives the formulas.

mod barrett;
mod bases;
mod basis;
mod convert;
mod crt;
mod graeffe;
mod halving;
mod limbs;
mod plan;
mod plane;
mod points;
mod primes;
mod product;
mod residues;
mod sections;
mod substitution;
mod sums;
#[cfg(test)]
mod tests;
mod transform;
mod twiddles;

pub(crate) use barrett::{Barrett, Fixed};
pub(crate) use bases::Bases;
pub(crate) use basis::Basis;
pub(crate) use graeffe::Graeffe;
pub(crate) use points::Folding;
pub(crate) use product::Pick;
pub(crate) use residues::Residues;
pub(crate) use sections::{Cut, Sections, WordPrimes};
pub(crate) use substitution::Substitution;
