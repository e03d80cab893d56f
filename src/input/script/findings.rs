//! What the reading of a script finds: curves, and assignments that could be keys.

use crate::input::Description;
use crate::input::error::Result;
use crate::input::record::Word;
use std::collections::BTreeSet;

pub(in crate::input) struct Findings {
    /// The assignments that could be keys, and the constructors, in the order in which they would run.
    pub mentions: Vec<Mention>,
    /// What became of each constructor.
    pub curves: Vec<Outcome>,
    /// The lines where a curve is made from another, and left out.
    pub left_out: BTreeSet<u32>,
}

/// The function and the block that something stands in. Both are 0 in the script itself.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::input) struct Place {
    pub function: usize,
    pub block: usize,
}

#[derive(Clone)]
pub(in crate::input) struct Mention {
    pub name: String,
    /// `None` for a name that only an equation could use.
    pub word: Option<Word>,
    /// An error if the value is unknown.
    pub text: Result<String>,
    pub line: u32,
    pub place: Place,
    /// It changes the value before it, and starts no new curve.
    pub is_update: bool,
    /// It is the first of a dictionary, or of a call's named arguments.
    pub opens_group: bool,
    /// The field that it is, or lies in.
    pub field: Option<Box<Description>>,
    /// It is a constructor, and this is its place among the outcomes.
    pub curve: Option<usize>,
    /// The curve that its value is a point of, or was worked out from.
    pub origin: Option<usize>,
}

pub(in crate::input) struct Outcome {
    pub line: u32,
    /// `None` if it is left out.
    pub description: Option<Result<Description>>,
}
