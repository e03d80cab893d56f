//! Curves as people have them: from flags, files and streams to a checked [`Curve`](crate::Curve).
//!
//! A [`Batch`] cuts its input into [`Description`]s, which hold what was written. A description then
//! gives a curve, and the [`Claim`](crate::Claim) that came with it: the order and the base point that the input states.
//!
//! ```
//! use schoof::input::{Batch, Description, Entry};
//!
//! let file = "p,a,b\n97,2,3\n101,2,3\n";
//! let mut orders = Vec::new();
//! for item in Batch::new(file.as_bytes(), &Description::new()) {
//!     if let Entry::Curve(description) = item.entry {
//!         orders.push(schoof::count(&description.curve()?, &Default::default())?.order());
//!     }
//! }
//! assert_eq!(orders, [100u8.into(), 96u8.into()]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module uses only those above it. Input passes through them from the bottom up: `read` cuts out a `record`,
// `describe` turns that into a `description`, and `construct` builds the curve.
mod syntax;

mod number;

mod description;
mod named;

mod base;
mod construct;

mod record;
mod statement;

mod script;

mod describe;

mod read;

#[cfg(test)]
mod tests;

use crate::checked::error;

pub use crate::checked::finite_field::FiniteField;
pub use construct::{hex_bytes, numbers_in};
pub use description::{Description, Form, Key};
pub use error::{ErrorKind, InputError, refuse_private_key};
pub use named::{Standard, standards};
pub use read::{Batch, Entry, Format, Item};
