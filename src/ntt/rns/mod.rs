//! The residue number system (RNS): integers mod a large P, held as their residues modulo many word-sized primes.
//!
//! If the primes have a large enough product, the residues fix a whole sum of products, by the Chinese remainder
//! theorem (CRT). So polynomials can be multiplied modulo each prime alone, and reduced mod P afterwards.
//!
//! | Module | Its job |
//! | --- | --- |
//! | [`convolver`] | Chooses how many primes a product needs |
//! | [`basis`] | A *basis*, which is those primes with their constants, and the forms that a number may have |
//! | [`residues`] | The memory that holds a polynomial |
//! | [`product`], [`linear`] | Products of polynomials, and linear combinations |
//! | [`halves`] | Reduction mod P, from residues to residues |
//! | [`limbs`], [`convert`], [`crt`] | The way from 64-bit words (*limbs*) through shorter *digits* to residues, and back |
//! | [`extended`], [`points`] | Coefficients that are polynomials themselves, as in an extension field |

pub(super) mod basis;
mod convert;
pub(super) mod convolver;
mod crt;
mod extended;
mod halves;
mod limbs;
pub(super) mod linear;
pub(super) mod points;
pub(super) mod product;
pub(super) mod residues;
