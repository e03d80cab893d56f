//! A JSON value, with only as much kept of it as a record can need.

use crate::input::error::InputError;
use crate::input::record::Word;

pub(super) enum Node {
    Null,
    /// A string, or a `bare` number, name or tuple.
    Scalar {
        text: String,
        bare: bool,
    },
    Container(Container),
    Damaged(InputError),
}

pub(super) struct Member {
    /// Empty in an array.
    pub key: String,
    pub node: Node,
    pub line: u64,
}

#[derive(Default)]
pub(super) struct Container {
    pub is_object: bool,
    pub line: u64,
    pub members: Vec<Member>,
    pub damage: Option<InputError>,
    /// Its records are handed out as they come, and not kept.
    pub is_streaming: bool,
    /// Some have been.
    pub has_handed_out: bool,
    /// The keys that have come since then.
    pub late_words: Vec<Word>,
}

/// Keys whose object only groups some values of the record around it.
const GROUPS: [&str; 6] = ["field", "params", "parameters", "curve", "domain", "coefficients"];

impl Member {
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

    /// Whether it is, or may have in it, a record of its own.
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
    pub fn push(&mut self, key: String, node: Node, line: u64) {
        /// A record never has so many values, and a catalogue never needs more of its own.
        const MOST_WHILE_STREAMING: usize = 256;
        if self.has_handed_out
            && let Some(word) = Word::of(&key).filter(|word| !self.late_words.contains(word))
        {
            self.late_words.push(word);
        }
        match node {
            Node::Damaged(error) => _ = self.damage.get_or_insert(error),
            _ if self.is_streaming
                && self.members.len() >= MOST_WHILE_STREAMING
                && !matches!(node, Node::Container(_)) => {}
            node => self.members.push(Member { key, node, line }),
        }
    }

    /// Whether it gives an equation itself, and so is a record and not a list of them.
    pub fn is_record(&self) -> bool {
        let gives_equation = |member: &Member| match (member.group(), &member.node) {
            (Some(group), _) => group.is_record(),
            (None, Node::Null) => false,
            (None, Node::Container(inner)) if inner.is_object && inner.is_record() => false,
            (None, _) => {
                member.key == "kty" || Word::of(&member.key).is_some_and(Word::gives_equation)
            }
        };
        self.is_object && self.members.iter().any(gives_equation)
    }
}
