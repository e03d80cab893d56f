//! What the tree of a script would build, found without running it.
//!
//! We go through the tree as its language would, but work out only what is on a short list: whole
//! numbers, lists, finite fields and curves. Any other operation gives [`Value::Unknown`], and unknown
//! spreads through every operation. So a curve is either the one that the script builds, or it is
//! refused with the name and the line that stand in the way.
//!
//! Three rules keep that true where we cannot know what the script does:
//!
//! - What a branch or a loop assigns is unknown after it (`flow`).
//! - A list or a function that is handed to an unknown operation has *escaped* (`memory`). The list may
//!   change at any time from then on, and the function may run at any time.
//! - After a statement that does not parse, no name is known.
//!
//! All work is paid from one budget, which grows with the length of the text.

mod arithmetic;
mod builtins;
mod calls;
mod curves;
mod evaluate;
#[cfg(test)]
mod evidence_tests;
mod fields;
mod findings;
mod flow;
mod from_j;
mod functions;
mod keys;
mod languages;
mod library;
mod lists;
mod literals;
mod loops;
mod memory;
mod methods;
mod names;
mod numbers;
mod outcomes;
mod rings;
#[cfg(test)]
mod tests;
mod value;

pub(super) use findings::{Findings, Mention, Outcome, Place};
pub(super) use languages::{Naming, Reading, agreed, constructor, readings};
pub(super) use library::{has_constructor, leaves_keys_alone};

use super::Description;
use super::number::Calculator;
use super::syntax::Language;
use super::syntax::tree::Node;
use curves::Curves;
use flow::Frame;
use memory::Memory;
use value::Value;

/// What is settled before a script is read.
#[derive(Clone, Copy)]
pub(super) struct Setting<'t> {
    pub language: Language,
    /// Nothing names the language, so it is only being tried.
    pub is_guess: bool,
    /// The script calls a constructor, so its keys can only be claims.
    pub has_constructor: bool,
    /// The length of the script, in bytes.
    pub length: usize,
    pub flags: &'t Description,
}

/// The numbers that the earlier parts of a long list have assigned.
#[derive(Default)]
pub(super) struct Carried(Vec<(String, Value)>);

impl Carried {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }
}

struct Interpreter<'t> {
    setting: Setting<'t>,
    calculator: Calculator,
    memory: Memory<'t>,
    frame: Frame,
    curves: Curves,
    mentions: Vec<Mention>,
    /// How many rounds of loops have been read one by one.
    rounds: usize,
}

/// `carried` has the names that earlier text has assigned, and gains those of this.
pub(super) fn read(tree: &Node, setting: Setting<'_>, carried: &mut Carried) -> Findings {
    let mut interpreter = Interpreter {
        setting,
        calculator: Calculator::for_script(setting.length),
        memory: Memory::new(setting.language, std::mem::take(&mut carried.0)),
        frame: Frame::default(),
        curves: Curves::default(),
        mentions: Vec::new(),
        rounds: 0,
    };
    interpreter.evaluate(tree);
    interpreter.mention_lost_keys();
    if setting.language == Language::List {
        carried.0 = interpreter.memory.plain_globals();
    }
    interpreter.read_unfollowed_functions(tree);
    let (curves, left_out) = interpreter.outcomes();
    Findings { curves, left_out, mentions: interpreter.mentions }
}
