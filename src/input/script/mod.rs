//! Finds the curves that a script in Sage, Python, GP or Magma would build, without running it.
//!
//! The [`Interpreter`] goes through the script's syntax tree as its language would. But it works out only a few kinds
//! of value: numbers, strings, lists, finite fields and curves. Any operation that it does not know gives
//! [`Value::Unknown`], and an operation on an unknown value is unknown too. So a curve is either the one that the
//! script builds, or it is *refused*: the user gets an error, which names the unknown variable and the line on which
//! it became unknown.
//!
//! Three rules keep that true where we cannot know what the script does:
//!
//! - What a branch or a loop assigns is unknown after it (`flow`).
//! - A list or a function that is handed to an unknown operation has *escaped* (`memory`). The list may
//!   change at any time from then on, and the function may run at any time.
//! - After a statement that does not parse, no name is known.
//!
//! A *constructor* is a function that builds a curve, such as `EllipticCurve` or `ellinit`. A script without one may
//! still give a curve by its *keys*, which are names such as `p`, `a`, `b` and `order`. So each assignment to such a
//! name is recorded too, as a [`Mention`]. A plain list of assignments, such as `p = 97, a = 2, b = 3`, is read by the
//! same interpreter, as the language [`Language::List`].
//!
//! All work is paid from one budget, which grows with the length of the text. If that runs out, the rest of the script
//! is not read, and a refused curve stands for what it might build.

mod arithmetic;
mod builtins;
mod calls;
mod choice;
mod constructors;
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
mod unknown_constructors;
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
    /// The language is not known for certain: it is one of several that are being tried.
    pub is_guess: bool,
    /// The script calls a constructor. Its keys then define no curve, and can only say something about the
    /// constructor's curve, as `order = 100` does.
    pub has_constructor: bool,
    /// The length of the script, in bytes.
    pub length: usize,
    /// What the user has said about the curve outside the script, as with `--p`.
    pub flags: &'t Description,
}

/// A long list of assignments is read in parts. These are the names that its earlier parts have assigned, with
/// their values.
#[derive(Default)]
pub(super) struct Carried(Vec<(String, Value)>);

impl Carried {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }
}

/// The state of one reading of a script. Its methods are in the other files of this folder, by subject.
struct Interpreter<'t> {
    setting: Setting<'t>,
    /// Does the arithmetic, and holds the budget.
    calculator: Calculator,
    /// The script's names, lists and functions.
    memory: Memory<'t>,
    /// Where in the script we are.
    frame: Frame,
    /// The curves that have been built so far.
    curves: Curves,
    /// The assignments to keys and the calls of constructors so far.
    mentions: Vec<Mention>,
    /// How many rounds of loops have been read one by one. There is a limit for the whole script.
    unrolled_rounds: usize,
    /// How many functions, classes and branches have been entered. Each takes this count for its number in a [`Place`].
    blocks_entered: usize,
}

/// Reads one script, or one part of a list of assignments. A part starts with the names in `carried`, and leaves its
/// own there for the next part.
pub(super) fn read(tree: &Node, setting: Setting<'_>, carried: &mut Carried) -> Findings {
    let mut interpreter = Interpreter {
        setting,
        calculator: Calculator::for_script(setting.length),
        memory: Memory::new(setting.language, std::mem::take(&mut carried.0)),
        frame: Frame::default(),
        curves: Curves::default(),
        mentions: Vec::new(),
        unrolled_rounds: 0,
        blocks_entered: 0,
    };
    interpreter.evaluate(tree);
    // A key can become unknown with no assignment, as b does in `b = 5; exec(text)`. That is recorded now.
    interpreter.mention_lost_keys();
    if setting.language == Language::List {
        // Only numbers, strings and rings are carried. A value such as a list is an index into this part's memory.
        carried.0 = interpreter.memory.self_contained_globals();
    }
    // A function may hold a curve although we have seen no call of it. Such functions are read last.
    interpreter.read_unfollowed_functions(tree);
    interpreter.into_findings()
}
