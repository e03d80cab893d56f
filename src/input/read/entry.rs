//! The public types around a batch: the [`Format`] that it may be given, and the [`Item`]s that it yields.

use crate::input::syntax::Language;
use crate::input::{Description, InputError};

/// The kind of a batch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Whichever the content shows.
    #[default]
    Auto,
    /// Every line is a curve: numbers, a name, an equation or a JSON object. There are no titles.
    Lines,
    /// CSV or its like, under a header.
    Table,
    /// JSON, or Python's literals.
    Json,
    /// A list of assignments, such as `p = 97`.
    Assignments,
    /// PEM blocks among any text, or DER.
    Pem,
    /// A script of Sage's.
    Sage,
    /// A script of Python's, with no preparser; or Python's literals.
    Python,
    /// A script of PARI/GP's.
    Gp,
    /// A script of Magma's.
    Magma,
}

impl Format {
    /// The language, if this is a kind of script.
    pub(super) fn language(self) -> Option<Language> {
        match self {
            Self::Sage => Some(Language::Sage),
            Self::Python => Some(Language::Python),
            Self::Gp => Some(Language::Gp),
            Self::Magma => Some(Language::Magma),
            _ => None,
        }
    }
}

/// What a [`Batch`](super::Batch) has found.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// A curve as it was written, with the defaults for what it leaves out.
    Curve(Box<Description>),
    /// The error for something that should have been a curve.
    Bad(InputError),
    /// Something was passed over, and the user should know.
    Note(&'static str),
}

/// An entry, and where it stands in the input.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The line where the entry starts, counted from 1.
    pub line: u64,
    /// The curve, the error or the note.
    pub entry: Entry,
}
