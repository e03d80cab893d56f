//! What the reading of a script finds: its curves, and its assignments to keys.
//!
//! A *constructor* is a function that builds a curve, such as `EllipticCurve`. A *key* is a name that says something
//! about a curve, such as `p`, `b` or `order`. The caller puts the two together. If the script has constructors, each
//! gets the order and the base point that are assigned around it. If it has none, its keys alone are the curves.

use crate::input::Description;
use crate::input::error::Result;
use crate::input::record::Word;
use std::collections::BTreeSet;

pub(in crate::input) struct Findings {
    /// In the order in which the script would run them.
    pub mentions: Vec<Mention>,
    /// What became of each curve that the script builds.
    pub curves: Vec<Outcome>,
    /// The lines that make a further curve which is not answered, such as `T = E.quadratic_twist()`. The user gets a
    /// note for each.
    pub left_out: BTreeSet<u32>,
}

/// The function and the block that a statement stands in, so that the keys of different ones can be kept apart.
/// Each gets a new number whenever it is entered. Both numbers are 0 at the top level of the script.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::input) struct Place {
    /// The innermost function or class.
    pub function: usize,
    /// The innermost function, class or branch.
    pub block: usize,
}

/// One thing that a script says about a curve: an assignment to a key, an equation, or the building of a curve.
#[derive(Clone)]
pub(in crate::input) struct Mention {
    /// The name that is assigned, as it is written. It is empty for an equation and for a curve.
    pub name: String,
    /// Which key the name may be. It is `None` for a name that only an equation could use, such as the k in
    /// `k = 5, y^2 = x^3 + k`.
    pub word: Option<Word>,
    /// The value as text, or why it is unknown.
    pub text: Result<String>,
    pub line: u32,
    pub place: Place,
    /// It changes an earlier value, as `b += 1` does. Without this mark, a key that comes again may start the next
    /// curve, as the second p does in `p = 5, a = 1, b = 1, p = 7, …`.
    pub is_update: bool,
    /// It is the first key of a dictionary, or of a call's named arguments, and those describe a new curve. In grouping
    /// the keys into curves, the caller counts that like a blank line before the key.
    pub opens_group: bool,
    /// The finite field, if the value is one (`F = GF(97)`), or is a coefficient that lies in one (`b = F(3)`).
    pub field: Option<Box<Description>>,
    /// If it is the building of a curve: that curve's index in [`Findings::curves`].
    pub curve: Option<usize>,
    /// The index in [`Findings::curves`] of the curve that the value comes from, such as E in `G = E(0, 1)`.
    pub origin: Option<usize>,
}

/// What became of one curve.
pub(in crate::input) struct Outcome {
    pub line: u32,
    /// The curve's field and coefficients, or the error that the user gets for it. It is `None` if the curve gets
    /// neither an answer nor an error, for example because it repeats an earlier one.
    pub description: Option<Result<Description>>,
}
