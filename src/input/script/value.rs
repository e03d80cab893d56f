//! What a name can stand for.

use super::numbers::Number;
use super::tower::Field;
use crate::input::error::{ErrorKind, InputError};
use num_bigint::BigInt;
use std::sync::Arc;

#[derive(Clone)]
pub(super) enum Value {
    Number(Arc<Number>),
    Text(Arc<str>),
    List(Arc<List>),
    /// A finite field, or with `None` the integers or the rationals.
    Ring(Option<Arc<Field>>),
    /// Polynomials in one letter over such a ring.
    Polynomials(Option<Arc<Field>>, Arc<str>),
    /// By its place among the script's curves.
    Curve(usize),
    /// By its place among the script's functions.
    Function(usize),
    Unknown(Unknown),
}

/// Its members are no lists that can change, so each list has one name that could change it.
pub(super) struct List {
    pub members: Vec<Value>,
    /// Those of a dictionary.
    pub keys: Option<Vec<String>>,
    pub can_change: bool,
}

/// A value that we cannot know without running the script. It spreads through every operation.
#[derive(Clone)]
pub(super) struct Unknown {
    /// The first name that it was given.
    pub name: Option<Arc<str>>,
    /// Where it arose, and why.
    pub line: u32,
    pub cause: Arc<InputError>,
    /// The curve that it was made from.
    pub origin: Option<usize>,
}

impl Unknown {
    pub fn new(line: u32, cause: impl Into<String>) -> Self {
        Self::from_error(line, InputError::new(ErrorKind::Unsupported, cause))
    }

    pub fn from_error(line: u32, cause: InputError) -> Self {
        Self { name: None, line, cause: Arc::new(cause), origin: None }
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: self.name.or_else(|| Some(name.into())), ..self }
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(Arc::new(number))
    }
}

impl From<BigInt> for Value {
    fn from(integer: BigInt) -> Self {
        Number::from(integer).into()
    }
}

impl Value {
    pub fn list(
        members: Vec<Self>,
        keys: Option<Vec<String>>,
        can_change: bool,
        line: u32,
    ) -> Self {
        let flat = |member: Self| match member {
            Self::List(inner) if inner.can_change || inner.members.iter().any(Self::is_list) => {
                Self::Unknown(Unknown::new(line, "lists inside lists are not followed"))
            }
            member => member,
        };
        Self::List(Arc::new(List {
            members: members.into_iter().map(flat).collect(),
            keys,
            can_change,
        }))
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Self::List(_))
    }

    /// The members of a list that is no dictionary.
    pub fn members(&self) -> Option<&[Self]> {
        match self {
            Self::List(list) if list.keys.is_none() => Some(&list.members),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// If it is a whole number, and no element of a field.
    pub fn integer(&self) -> Option<BigInt> {
        self.number()?.integer()
    }

    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// It, or the first of its first few members, that is unknown.
    pub fn unknown(&self) -> Option<&Unknown> {
        /// More than a curve has coefficients.
        const SEARCHED: usize = 8;
        match self {
            Self::Unknown(unknown) => Some(unknown),
            Self::List(list) => list.members.iter().take(SEARCHED).find_map(Self::unknown),
            _ => None,
        }
    }

    /// The curve that it is, or was made from.
    pub fn origin(&self) -> Option<usize> {
        if let Self::Curve(index) = self { Some(*index) } else { self.unknown()?.origin }
    }

    /// The result of an operation that failed. It blames an unknown operand if there is one.
    pub fn failure<'v>(operands: impl IntoIterator<Item = &'v Self> + Clone, own: Unknown) -> Self {
        let inherited = operands.clone().into_iter().find_map(Self::unknown).cloned();
        let origin = operands.into_iter().find_map(Self::origin);
        Self::Unknown(Unknown { origin, ..inherited.unwrap_or(own) })
    }
}
