//! Polynomials modulo a large integer P, multiplied modulo many 49-bit primes at once.
//!
//! A coefficient is held as its residues, with one prime in each vector lane. So no lane ever meets
//! another, and the transforms and the schoolbook loops read like scalar code. Coefficients enter
//! and leave as 64-bit limbs, and between two products they are reduced mod P without leaving the
//! residues. `docs/kernel.md` derives the formulas.

mod barrett;
mod basis;
mod convert;
mod matrix;
mod plan;
mod plane;
mod primes;
mod product;
mod residues;
mod sums;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use barrett::Barrett;
pub(crate) use basis::{Bases, Basis};
pub(crate) use residues::Residues;
