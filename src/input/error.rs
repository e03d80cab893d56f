//! Errors in the input, and how a message may show a piece of it.

/// Input that names no curve. The message gives the value, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(pub(crate) String);

/// An `Err` with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        Err($crate::input::InputError(format!($($message)*)))
    };
}
pub(super) use refuse;

impl InputError {
    /// Says which value the error is about.
    pub(super) fn about(self, name: &str, text: &str) -> Self {
        Self(format!("{name} = {}: {}", quoted(text), self.0))
    }

    #[doc(hidden)]
    pub fn private_key() -> Self {
        Self("this is a private key, which is never read or shown: extract its curve with `openssl ec -param_out`".into())
    }
}

/// Whether the text has the armour of a private key.
pub fn reveals_a_key(text: &str) -> bool {
    text.contains("PRIVATE KEY")
}

/// The text in quotes, short enough for one line and unable to control a terminal.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    if reveals_a_key(text) {
        return "(a private key)".into();
    }
    let mut characters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(SHOWN).collect();
    format!("'{start}{}'", if characters.next().is_some() { "…" } else { "" })
}
