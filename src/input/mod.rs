//! From text and files to a checked curve.
//!
//! Flags and every batch format fill in the same [`Description`], which is all text. A [`Builder`]
//! then reads its numbers and checks the field and the curve.

mod batch;
mod builder;
mod description;
mod error;
mod expression;
mod field;
mod literal;
mod named;
mod rational;
#[cfg(test)]
mod tests;

pub use batch::{Batch, Entry, Item};
pub use builder::{Builder, Form, Subject};
pub use description::{Description, Key};
pub use error::{InputError, quoted, reveals_a_key};
pub use named::{Standard, standards};
