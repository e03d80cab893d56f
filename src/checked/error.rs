//! Errors in the input, and how a message may show a piece of it.

use crate::watch::Cancelled;

/// Input that gives no curve. The message names the value, the cause and the remedy.
///
/// ```
/// use schoof::{Curve, ErrorKind};
///
/// assert_eq!(Curve::new(91, 2, 3).unwrap_err().kind(), ErrorKind::NotAField);
/// assert_eq!(Curve::new(97, -3, 2).unwrap_err().kind(), ErrorKind::Singular);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct InputError {
    kind: ErrorKind,
    message: String,
    /// The text can be read, but has no value: it divides by zero, say, or is a fraction where it must be whole.
    /// A search tries a formula such as `b = 1/k` for one k after another. It skips a k that gives such an error, here
    /// k = 0, and goes on.
    is_undefined: bool,
}

/// What is wrong with the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// It cannot be read, or is damaged.
    Malformed,
    /// It could mean two things.
    Ambiguous,
    /// A value that is needed is not there.
    Missing,
    /// Two values contradict each other.
    Conflict,
    /// p is not prime, or the modulus is reducible.
    NotAField,
    /// The discriminant is zero.
    Singular,
    /// No standard curve has that name.
    UnknownCurve,
    /// It is beyond one of the limits.
    TooLarge,
    /// It is well formed, but of a kind that is not read.
    Unsupported,
    /// It is a private key, which is never read or shown.
    PrivateKey,
    /// The system could not read it.
    Io,
    /// The time ran out, or an observer stopped the work, while the field was being tested.
    Stopped,
}

/// An `Err` with an [`ErrorKind`] and a formatted message: `refuse!(Missing, "{name} is missing")`.
macro_rules! refuse {
    ($kind:ident, $($message:tt)*) => {
        Err($crate::checked::error::InputError::new($crate::checked::error::ErrorKind::$kind, format!($($message)*)))
    };
}
pub(crate) use refuse;

pub(crate) type Result<T> = std::result::Result<T, InputError>;

impl InputError {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), is_undefined: false }
    }

    /// An error for text that can be read, but has no value, such as 1/0.
    pub(crate) fn undefined(message: &str) -> Self {
        Self { is_undefined: true, ..Self::new(ErrorKind::Malformed, message) }
    }

    pub(crate) fn is_undefined(&self) -> bool {
        self.is_undefined
    }

    /// The same error in other words.
    pub(crate) fn reworded(&self, message: String) -> Self {
        Self { message, ..*self }
    }

    /// The same error, with another kind.
    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The cause, for a caller to match on.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Puts `name = 'text': ` before the message, to say which value the error is about.
    pub(crate) fn about(self, name: &str, text: &str) -> Self {
        Self { message: format!("{name} = {}: {}", quoted(text), self.message), ..self }
    }

    pub(crate) fn private_key() -> Self {
        Self::new(
            ErrorKind::PrivateKey,
            "this is a private key, which is never read or shown: extract its curve with `openssl ec -param_out`",
        )
    }

    pub(crate) fn io(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot read it: {error}"))
    }
}

impl From<Cancelled> for InputError {
    fn from(_: Cancelled) -> Self {
        Self::new(ErrorKind::Stopped, "out of time")
    }
}

/// Checks that a text may be shown in a message.
///
/// # Errors
///
/// If it has the words `PRIVATE KEY`, as the first and last lines of such a key do in PEM.
pub fn refuse_private_key(text: &str) -> std::result::Result<(), InputError> {
    if text.contains("PRIVATE KEY") { Err(InputError::private_key()) } else { Ok(()) }
}

/// The text in quotes, short enough for one line and unable to control a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    if refuse_private_key(text).is_err() {
        return "(a private key)".into();
    }
    let mut characters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(MOST_CHARACTERS).collect();
    let ellipsis = if characters.next().is_some() { "…" } else { "" };
    format!("'{start}{ellipsis}'")
}
