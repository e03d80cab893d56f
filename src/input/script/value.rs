//! The values that the expressions of a script can have.
//!
//! The script is never run. We work out only numbers, strings, lists, fields and curves, and every other expression
//! has an [`Unknown`] value. That is no error by itself: after `b = randint(1, 9)`, only a curve that uses `b` is
//! *refused*, which means that the user gets an error for it and no count. The unknown value carries what that
//! message will need.

use super::fields::Field;
use super::library::{Builtin, Module};
use super::numbers::Number;
use crate::input::error::{ErrorKind, InputError, quoted};
use num_bigint::BigInt;
use std::sync::Arc;

/// The value of an expression. Lists, functions and curves are stored in tables of the interpreter, and a value
/// holds only an index into the table. So after `v = w`, both names refer to one list.
#[derive(Clone)]
pub(super) enum Value {
    /// An integer, a fraction, an element of a finite field, or a polynomial over those.
    Number(Arc<Number>),
    /// A string.
    Text(Arc<str>),
    /// A list, a tuple or a dictionary.
    List(usize),
    /// A ring of numbers, such as `ZZ` or `GF(97)`.
    Ring(Ring),
    /// A ring of polynomials, such as `GF(97)['t']`: the ring of the coefficients, and the name of the variable.
    ///
    /// With an empty name it is no ring, but stands for PARI's `ffinit(p, n)`. That is an irreducible polynomial of
    /// degree n, and we do not know which. The `Ring` is then the field of p^n elements, for `ffgen(ffinit(p, n))`.
    Polynomials(Ring, Arc<str>),
    Curve(usize),
    /// A function that the script defines.
    Function(usize),
    /// A function of Sage, Python, PARI or Magma that we know.
    Builtin(Builtin),
    /// A Python module that we know, such as `math`.
    Module(Module),
    Unknown(Unknown),
}

/// Z, Q, or a finite field.
#[derive(Clone)]
pub(super) enum Ring {
    Integers,
    Rationals,
    Finite(Arc<Field>),
}

impl Ring {
    /// The finite field, or `None` for Z and Q.
    pub fn field(&self) -> Option<&Arc<Field>> {
        if let Self::Finite(field) = self { Some(field) } else { None }
    }
}

/// A value that we cannot know without running the script.
#[derive(Clone)]
pub(super) struct Unknown {
    /// The first variable that the value was assigned to, which messages name.
    pub name: Option<Arc<str>>,
    /// The line on which the value became unknown.
    pub line: u32,
    /// Why the value is unknown. If the cause [is undefined](InputError::is_undefined), as that of `1/0` is, then
    /// the script would also fail when it is really run.
    pub cause: Arc<InputError>,
    /// If the value was computed from a curve, as `E.quadratic_twist()` is from E, the index of that curve as in
    /// [`Value::Curve`]. After `E = E.quadratic_twist()` the user means the twist, so a count of the old E would mislead.
    /// The assignment finds the old E by this index, and refuses it.
    pub origin: Option<usize>,
}

impl Unknown {
    /// A value that the script could compute, but we do not. `cause` completes the words "unknown, since …".
    pub fn new(line: u32, cause: impl Into<String>) -> Self {
        Self::from_error(line, InputError::new(ErrorKind::Unsupported, cause))
    }

    /// The result of an operation that failed with this error.
    pub fn from_error(line: u32, cause: InputError) -> Self {
        Self { name: None, line, cause: Arc::new(cause), origin: None }
    }

    /// Records the variable that holds the value, unless an earlier one is recorded.
    pub fn named(self, name: &str) -> Self {
        Self { name: self.name.or_else(|| Some(name.into())), ..self }
    }

    /// The error for a curve that needs this value.
    pub fn refusal(&self) -> InputError {
        let Self { line, cause, .. } = self;
        // `Malformed` means that the line itself is faulty, and not just beyond what we work out.
        let remedy = if cause.kind() == ErrorKind::Malformed {
            "correct that line"
        } else {
            "give it a plain value"
        };
        cause.reworded(match &self.name {
            Some(name) => format!(
                "the curve needs {}, which is unknown after line {line}, since {cause}: {remedy}",
                shown(name)
            ),
            None => format!(
                "the curve needs a value on line {line} that is unknown, since {cause}: write the value itself"
            ),
        })
    }
}

/// A name from the script, made safe to put in a message: it is cut short, and has no control characters.
pub(super) fn shown(name: &str) -> String {
    quoted(name).trim_matches('\'').into()
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(Arc::new(number))
    }
}

impl From<Field> for Value {
    fn from(field: Field) -> Self {
        Self::Ring(Ring::Finite(Arc::new(field)))
    }
}

impl Value {
    /// Short for a value made by [`Unknown::new`].
    pub fn unknown(line: u32, cause: impl Into<String>) -> Self {
        Self::Unknown(Unknown::new(line, cause))
    }

    /// The result of an operation on this line. If the operation failed, the value is unknown and has the error as
    /// its cause.
    pub fn or_unknown(result: Result<impl Into<Self>, InputError>, line: u32) -> Self {
        result.map_or_else(|error| Self::Unknown(Unknown::from_error(line, error)), Into::into)
    }

    pub fn number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The value as an integer. `None` for anything else, even for an element of a field such as `GF(7)(3)`.
    pub fn integer(&self) -> Option<BigInt> {
        self.number()?.integer()
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }
}
