//! A JSON value, with only as much kept of it as a record can need.
//!
//! A *container* is an object or an array. A *record* is an object that gives a curve's equation. A *group* is an object
//! that only gathers some values of the record around it, as `field` does in `{"field": {"p": 97}, "a": 2, "b": 3}`.
//! A container is *streaming* if it may be too long to keep: its records are handed out to the reader as they close.

use crate::input::error::InputError;
use crate::input::record::Word;

/// A value.
pub(super) enum Node {
    Null,
    /// A string, a number, a name such as `true`, or a tuple of Python's.
    Scalar {
        text: String,
        /// It was written with no quotes.
        bare: bool,
    },
    Container(Container),
    /// A string that is never closed.
    Damaged(InputError),
}

/// An entry of an object or an array.
pub(super) struct Member {
    /// Empty in an array.
    pub key: String,
    pub node: Node,
    /// The line on which the value starts.
    pub line: u64,
}

#[derive(Default)]
pub(super) struct Container {
    /// False for an array.
    pub is_object: bool,
    /// The line of its opening bracket.
    pub line: u64,
    pub members: Vec<Member>,
    /// The first fault in its syntax, or that it is too long.
    pub damage: Option<InputError>,
    /// Its records are handed out as they come, and not kept.
    pub is_streaming: bool,
    /// A record in it or below it has been handed out.
    pub has_handed_out: bool,
    /// What the keys stand for that came after a record was handed out. In a long
    /// `{"curves": […], "form": "montgomery"}`, the form comes too late for the curves to inherit it.
    pub late_words: Vec<Word>,
}

/// Keys whose object only groups some values of the record around it.
const GROUPS: [&str; 6] = ["field", "params", "parameters", "curve", "domain", "coefficients"];

impl Member {
    /// The member's object, if that is a group.
    pub fn group(&self) -> Option<&Container> {
        match &self.node {
            Node::Container(inner)
                if inner.is_object && GROUPS.contains(&&*self.key.to_lowercase()) =>
            {
                Some(inner)
            }
            _ => None,
        }
    }

    /// Whether the member is a record of its own, or may have one in it.
    pub fn may_hold_records(&self) -> bool {
        match &self.node {
            Node::Container(inner) => {
                self.group().is_none()
                    && (inner.is_object
                        || inner.is_streaming
                        || inner.members.iter().any(Self::may_hold_records))
            }
            _ => false,
        }
    }
}

impl Container {
    /// Notes a fault, unless there has been one already.
    pub fn spoil(&mut self, error: InputError) {
        self.damage.get_or_insert(error);
    }

    /// Whether it is an array whose records are handed out as they come. Its commas are not checked.
    pub fn is_streaming_array(&self) -> bool {
        self.is_streaming && !self.is_object
    }

    /// Adds a member. A damaged value is not added, and spoils the container.
    pub fn push(&mut self, key: String, node: Node, line: u64) {
        /// A streaming container keeps only so many scalars, to bound the memory. No real input needs more.
        const MOST_WHILE_STREAMING: usize = 256;
        if self.has_handed_out
            && let Some(word) = Word::of(&key).filter(|word| !self.late_words.contains(word))
        {
            self.late_words.push(word);
        }
        let is_full = self.is_streaming && self.members.len() >= MOST_WHILE_STREAMING;
        match node {
            Node::Damaged(error) => self.spoil(error),
            Node::Null | Node::Scalar { .. } if is_full => {}
            node => self.members.push(Member { key, node, line }),
        }
    }

    /// Whether it gives an equation itself, and so is a record and not a list of them.
    pub fn is_record(&self) -> bool {
        let gives_equation = |member: &Member| match (member.group(), &member.node) {
            (Some(group), _) => group.is_record(),
            (None, Node::Null) => false,
            // In `{"a": {"p": 97, "a": 2, "b": 3}}`, the outer `a` is the name of a curve, and no coefficient.
            (None, Node::Container(inner)) if inner.is_record() => false,
            // `kty` marks a JSON Web Key.
            (None, _) => {
                member.key == "kty" || Word::of(&member.key).is_some_and(Word::gives_equation)
            }
        };
        self.is_object && self.members.iter().any(gives_equation)
    }
}
