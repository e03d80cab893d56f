//! Keeps the last field that was slow to build, since the curves of a batch often share one.
//!
//! A *tower* is a field that is given by several moduli, each over the field before it. *Conway's polynomial* is the
//! standard modulus for a size, and has to be searched for. A [`NamedField`] is a finite field together with the names
//! of its generators. A [`Description`] holds the texts that the input gives for one curve.

use super::field::NamedField;
use crate::input::Description;
use crate::input::error::{ErrorKind, Result};
use crate::input::number::Definition;
use crate::parallel::lock;
use num_bigint::BigUint;
use std::sync::Mutex;

/// What a field is built from.
#[derive(PartialEq)]
pub(super) enum Source {
    /// The text of a list of moduli over F_p.
    Tower { p: BigUint, moduli: String },
    /// Conway's polynomial for F_p^degree, with this name for its root.
    Conway { p: u64, degree: u32, letter: String },
}

/// All that a [`NamedField`] depends on: its source, and the way in which its description reads numbers.
#[derive(PartialEq)]
struct CacheKey {
    source: Source,
    /// Digits with no 0x in front are hex, as with `--hex`.
    hex: bool,
    /// The name that a search varies, such as the k of `--for k`, and its value for this curve. A modulus may use it.
    variable: Option<Definition>,
}

/// The last field that was built, or the error that it gave, with what it was built from.
static LAST: Mutex<Option<(CacheKey, Result<NamedField>)>> = Mutex::new(None);

/// The field or the error that `build` gives. If the last result was stored under the same [`CacheKey`], a copy of it is
/// returned, and `build` is not called. The lock is not held while `build` runs.
pub(super) fn remembered(
    source: Source,
    description: &Description,
    build: impl FnOnce() -> Result<NamedField>,
) -> Result<NamedField> {
    let key = CacheKey { source, hex: description.hex, variable: description.variable.clone() };
    if let Some((last_key, known)) = &*lock(&LAST)
        && *last_key == key
    {
        return known.clone();
    }
    let built = build();
    // `Stopped` means that the work was cancelled before it ended. Another try may succeed, so that error is not stored.
    let was_stopped = built.as_ref().is_err_and(|error| error.kind() == ErrorKind::Stopped);
    if !was_stopped {
        *lock(&LAST) = Some((key, built.clone()));
    }
    built
}
