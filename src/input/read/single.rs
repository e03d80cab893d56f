//! The entry points that give exactly one curve: from a batch, from a text, or from the values of flags.

use super::{Batch, Entry};
use crate::curve::Curve;
use crate::input::error::{InputError, Result, quoted, refuse};
use crate::input::{Description, Key};

impl Batch<'_> {
    /// The batch's one curve. Notes, such as that a title was skipped, are ignored.
    pub fn only(self) -> std::result::Result<Description, InputError> {
        let mut entries =
            self.map(|item| item.entry).filter(|entry| !matches!(entry, Entry::Note(_)));
        match (entries.next(), entries.next()) {
            (Some(Entry::Bad(error)), _) | (_, Some(Entry::Bad(error))) => Err(error),
            (Some(Entry::Curve(description)), None) => Ok(*description),
            (None, _) => refuse!(Missing, "there is no curve in it"),
            _ => refuse!(Conflict, "it has more than one curve"),
        }
    }
}

/// Any curve on one line: `97 2 3`, a name, an equation with its field, a constructor, or a JSON object.
///
/// ```
/// let curve: schoof::Curve = "y^2 = x^3 + 2x + 3 mod 97".parse()?;
/// # Ok::<(), schoof::InputError>(())
/// ```
impl std::str::FromStr for Curve {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self> {
        Batch::new(text.as_bytes(), &Description::new()).only()?.curve()
    }
}

impl Curve {
    /// Any curve that the command line takes, from the names and values of its flags: `p`, `q`, `a`, `b`,
    /// `c`, `d`, `ainvs`, `form`, `curve`, `modulus` and `degree`.
    ///
    /// ```
    /// let curve = schoof::Curve::parse([("p", "3"), ("modulus", "z^2+1"), ("a", "z"), ("b", "1")])?;
    /// let named = schoof::Curve::parse([("curve", "secp256k1")])?;
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a name is unknown, or the values describe no elliptic curve.
    pub fn parse<'a>(
        flags: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> std::result::Result<Self, InputError> {
        let mut description = Description::new();
        for (name, value) in flags {
            let Some(key) = Key::named(name) else {
                return refuse!(Unsupported, "no flag is named {}", quoted(name));
            };
            description.set(key, value);
        }
        description.curve()
    }
}
