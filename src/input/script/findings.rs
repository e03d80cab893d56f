//! What a run of a script finds: assignments that could be keys, and curves.

use super::numbers::Number;
use super::tower::Field;
use crate::input::Description;
use crate::input::error::Result;
use crate::input::record::Word;
use std::collections::HashSet;
use std::sync::Arc;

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
}

#[derive(Clone)]
pub(super) struct Equation {
    /// `None` over Q.
    pub field: Option<Arc<Field>>,
    pub coefficients: Vec<Number>,
}

pub(super) struct Made {
    pub line: u32,
    pub equation: Result<Equation>,
    /// The names that it has been given.
    pub names: HashSet<String>,
    /// The same curve over a smaller field, or over Q.
    pub parent: Option<usize>,
    /// It stands in a function that is never called, or is of the script's own class.
    pub may_be_no_curve: bool,
    pub is_own_class: bool,
}

pub(in crate::input) struct Outcome {
    pub line: u32,
    /// `None` if it is left out.
    pub description: Option<Result<Description>>,
}
