//! The order in which a script's statements run: sequences, branches and scopes.
//!
//! We go through a script's syntax tree without running it. A value that we cannot work out is *unknown*, and a curve
//! that needs such a value is *refused*: the user gets an error for it.
//!
//! The block of an `if` is read as if it ran, whatever its condition, and every assignment in it is added to
//! a list, the *journal*. At the end of the block, the names that it has added there become unknown. So after
//!
//! ```text
//! b = 5
//! if p > 3: b = 9
//! ```
//!
//! b is unknown, since it may be either number.
//!
//! A value *escapes* when it goes where we cannot see what is done with it: a list may then change, and a function
//! may run, at any time. The method `self.unfollowed(values, why)` lets the values escape and gives an unknown value.
//! `memory.lose_for_good(why)` makes the script's variables unknown from then on, even those that are assigned later.
//!
//! A *key* is a name that describes a curve, such as `p` or `b`, and a *mention* is the record of an assignment to
//! one. Scopes are numbered in the order in which they are opened. GP is the language of the system PARI.

use super::Interpreter;
use super::findings::Place;
use super::functions::Unfollowed;
use super::library;
use super::loops::Round;
use super::memory::{GLOBAL, Write};
use super::value::{Unknown, Value};
use crate::input::error::{ErrorKind, InputError};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, ScopeKind};
use std::collections::HashSet;

/// Why the result of a function is unknown, if a branch may leave the function early.
pub(super) const SEVERAL_ENDS: &str = "its function may end in several ways";

/// Why a name that a block declares for itself is unknown, until the block assigns it.
const BELONGS_TO_BLOCK: &str = "it belongs to the block there";

/// Where in the script we are. Each call of one of the script's functions gets a frame of its own.
#[derive(Default)]
pub(super) struct Frame {
    /// The innermost scope, in which the search for a name starts.
    pub scope: usize,
    /// The numbers of the function and of the block that we are in. Each mention copies them, so that the keys of
    /// different blocks can be kept apart.
    pub place: Place,
    /// How many nodes are being evaluated, one inside the other.
    pub depth: usize,
    /// We are inside a branch, a function, or a loop that is not read round by round. That may not run to its end, so
    /// assignments go to the journal. Where this is false, the statement surely runs: we call that the *top level*.
    pub is_journalled: bool,
    /// We are evaluating a call whose result is gone through at once and not kept, as that of `primes` is in
    /// `for p in primes(9)` and `prod(primes(9))`. Only there can a generator be read as a list.
    pub is_iterated_at_once: bool,
    /// Whether we are in a loop that is read round by round, as `for b in [5, 9]` is. If so, it is `Conditional` where
    /// some rounds may skip the statement, and a curve there is refused. Elsewhere in the loop it is `Unconditional`.
    pub round: Round,
    /// We are inside a function that is being read for one call, with the arguments of that call.
    pub is_followed: bool,
    /// Set inside a function that is being read without a call, because we do not know when it runs.
    pub unfollowed: Option<Unfollowed>,
    /// A `return`, a `break` or their like has come, so the rest of the block does not run.
    pub is_leaving: bool,
    /// The values that the function may return, as far as it has been read.
    pub returned: Vec<Value>,
}

/// The start of a block whose assignments may have to be forgotten.
#[derive(Clone, Copy)]
pub(super) struct JournalMark {
    /// The index of the block's first entry in the journal.
    pub first_write: usize,
    /// The scopes from this one on belong to the block, and end with it.
    pub first_own_scope: usize,
}

/// The result of reading a branch.
pub(super) struct BranchEnd {
    /// The value of the branch as an expression, as in GP's `x = if(c, 1)`. It is always unknown, but says why, and
    /// which curve it may come from.
    value: Value,
    /// The branch has assigned a name that outlives it.
    pub has_written: bool,
}

impl<'t> Interpreter<'t> {
    /// The value of a statement, or of any other node that [`Self::evaluate`] has no rule for.
    pub(super) fn statement(&mut self, node: &'t Node) -> Value {
        let line = node.line;
        let no_value = || Value::unknown(line, NOT_UNDERSTOOD);
        match &node.kind {
            Kind::Sequence => self.sequence(&node.children, line),
            // One arm of an `if` or the like. Its condition is a node of its own, which has been evaluated before.
            Kind::Branch => self.run_branch(&node.children, line, "a branch may change it").value,
            Kind::Loop => self.loop_of_unknown_rounds(&node.children, line),
            // Python's `for x in list`. Every other loop is a `Kind::Loop`.
            Kind::Choice => self.choice(node),
            Kind::Each => self.for_each(node),
            Kind::Scope(ScopeKind::Block, names) => self.block_with_own_names(node, names),
            Kind::Scope(ScopeKind::Class, names) => self.class_body(node, names),
            Kind::Scope(ScopeKind::Dynamic, names) => self.with_dynamic_names(node, names),
            Kind::Function(signature) => self.define(node, signature),
            // A `Stop` is a `break`, a `continue`, a `raise` or the like. The children are the operands, if any.
            Kind::Return | Kind::Stop => {
                let value = self.sequence(&node.children, line);
                if node.kind == Kind::Return {
                    self.frame.returned.push(value);
                }
                self.leave(line);
                no_value()
            }
            Kind::ImportAll(module) => {
                self.import_all(module, line);
                no_value()
            }
            // A line such as `y^2 = x^3 + 7`. It is only recorded, as text.
            Kind::Equation(text) => {
                self.mention_equation(text, line);
                no_value()
            }
            Kind::Unparsed(cause) => {
                self.unparsed_statement(node, cause);
                no_value()
            }
            // We do not know what this operation does, so its value is unknown and its operands escape.
            other => {
                let cause = if let Kind::Other(cause) = other { cause } else { NOT_UNDERSTOOD };
                let operands = self.evaluate_all(&node.children);
                self.unfollowed(&operands, Unknown::new(line, cause))
            }
        }
    }

    /// A statement that does not parse could do anything, so no name is known after it. If a word in it is a
    /// constructor such as `EllipticCurve`, that curve is refused. The node's children are the names in the statement.
    fn unparsed_statement(&mut self, statement: &Node, cause: &str) {
        let why = Unknown::from_error(statement.line, InputError::new(ErrorKind::Malformed, cause));
        for word in &statement.children {
            if word.name().is_some_and(library::is_constructor) {
                self.refuse_curve(word.line, &why);
            }
        }
        self.memory.lose_for_good(why);
    }

    /// Handles `return`, `break`, `exit()` and their like. Inside a block, the rest of that block is skipped.
    pub(super) fn leave(&mut self, line: u32) {
        if self.frame.is_journalled {
            self.frame.is_leaving = true;
        } else {
            // At the top level the script ends here, yet the user may well mean a curve that comes later.
            // So we read on. Each curve that is built from now on is refused with the error in `barrier`.
            let message = format!(
                "the script ends on line {line}, before it builds this curve: leave one of them out"
            );
            self.curves.barrier = Some(InputError::new(ErrorKind::Ambiguous, message));
        }
    }

    /// Runs the statements in order, and gives the value of the last that runs.
    fn sequence(&mut self, statements: &'t [Node], line: u32) -> Value {
        let mut last = None;
        for statement in statements {
            if self.frame.is_leaving {
                break;
            }
            let value = self.evaluate(statement);
            self.note_error_in_gp(&value, statement.line);
            last = Some(value);
        }
        last.unwrap_or_else(|| Value::unknown(line, NOT_UNDERSTOOD))
    }

    /// Gives up on all names if `value` shows that a top-level statement of GP fails, as the first does in
    /// `1/0; b = 9`. GP then drops the rest of the line, and whether it goes on with the next depends on how it is run.
    fn note_error_in_gp(&mut self, value: &Value, line: u32) {
        let Value::Unknown(unknown) = value else { return };
        let is_top_level_of_gp = self.setting.language == Language::Gp && !self.frame.is_journalled;
        // "Undefined" means that the script itself would fail, and not just that we cannot work the value out.
        let is_error = unknown.cause.is_undefined();
        // An unknown value that has a name has been taken from a variable, so its error did not arise in this statement.
        let arises_here = unknown.name.is_none() && unknown.line == line;
        if is_top_level_of_gp && is_error && arises_here {
            self.memory.lose_for_good(unknown.clone());
        }
    }

    /// Reads a block that may not run, or not to its end. The names that it assigns are unknown after it, and `cause`
    /// is the reason that the user is given.
    pub(super) fn run_branch(&mut self, block: &'t [Node], line: u32, cause: &str) -> BranchEnd {
        let outer_place = self.frame.place;
        let outer_round = self.frame.round;
        let was_journalled = self.frame.is_journalled;
        let was_leaving = self.frame.is_leaving;
        let start = self.journal_mark();

        self.frame.place.block = self.new_block_number();
        self.frame.is_journalled = true;
        if outer_round == Round::Unconditional {
            self.frame.round = Round::Conditional;
        }
        let value = self.sequence(block, line);

        let branch_leaves = self.frame.is_leaving && !was_leaving;
        if branch_leaves {
            // After `if k: return 1`, the rest of the function may not run. So the function's result is unknown, and
            // the round stays conditional. A `break` is treated alike, which at worst makes a known result unknown.
            self.frame.returned.push(Value::unknown(line, SEVERAL_ENDS));
        } else {
            self.frame.round = outer_round;
        }
        // The branch may not have been taken, so the statements after it are read in any case.
        self.frame.is_leaving = was_leaving;
        self.frame.is_journalled = was_journalled;
        self.frame.place = outer_place;

        let has_written = self.forget_writes(start, cause);
        let value = self.unfollowed(&[value], Unknown::new(line, NOT_UNDERSTOOD));
        BranchEnd { value, has_written }
    }

    /// The mark for a block that starts now.
    pub(super) fn journal_mark(&self) -> JournalMark {
        JournalMark {
            first_write: self.memory.journal.len(),
            first_own_scope: self.memory.next_scope(),
        }
    }

    /// Makes unknown each name that the block since `start` has assigned outside its own scopes. Returns whether there
    /// was any such name.
    pub(super) fn forget_writes(&mut self, start: JournalMark, cause: &str) -> bool {
        let mut writes = self.memory.journal.split_off(start.first_write);
        // Only the first write to each name is needed: it holds the value from before the block.
        let mut seen = HashSet::new();
        writes.retain(|write| {
            write.scope < start.first_own_scope && seen.insert((write.scope, write.name.clone()))
        });
        for write in &writes {
            self.forget_write(write, cause);
        }
        let has_written = !writes.is_empty();
        // A block around this one has assigned these names too.
        if self.frame.is_journalled {
            self.memory.journal.append(&mut writes);
        }
        has_written
    }

    /// Makes a name unknown, because it may hold either its old value or its new one.
    fn forget_write(&mut self, write: &Write, cause: &str) {
        let &Write { scope, ref name, ref old, line } = write;
        let new = self.memory.get(scope, name);
        // After `try: from sage.all import GF`, the name GF is either Sage's function or has no value. A script that
        // uses it would fail in the second case, so we keep the first.
        let is_first_import =
            old.is_none() && matches!(new, Some(Value::Builtin(_) | Value::Module(_)));
        if is_first_import {
            return;
        }
        // The script can still reach either value through the name, and we will not see what it does with them.
        let possible_values: Vec<Value> = old.iter().cloned().chain(new).collect();
        self.memory.escape_each(&possible_values, line);
        // After `if big: E = E.base_extend(K)`, the old curve may still be in use.
        self.curves.note_kept(old);

        // If either value is a curve or comes from one, the unknown value remembers that curve as its `origin`.
        let origin = possible_values.iter().find_map(|value| self.origin_of(value));
        let unknown = Value::Unknown(Unknown { origin, ..Unknown::new(line, cause).named(name) });
        // If the name is a key, the mention of its old value must not stand as its last, so it is mentioned as unknown.
        // A name with no old value has been mentioned only inside the block, and needs no such correction.
        if old.is_some() {
            self.mention_assignment(scope, name, &unknown, line);
        }
        self.memory.set(scope, name, unknown, line);
    }

    fn new_block_number(&mut self) -> usize {
        self.blocks_entered += 1;
        self.blocks_entered
    }

    /// The place of the statements in a function or a class that is being entered.
    pub(super) fn new_function_place(&mut self) -> Place {
        let number = self.new_block_number();
        Place { function: number, block: number }
    }

    /// The names of a new scope, each with the value that it starts with: unknown, because of `cause`. This also pays
    /// for the scope, from the budget that limits the work on a script.
    pub(super) fn unassigned_names(
        &mut self,
        names: &'t [String],
        line: u32,
        cause: &str,
    ) -> Vec<(&'t str, Value)> {
        const STEPS_PER_SCOPE: usize = 4;
        // The names are needed even if the budget has no room for them.
        _ = self.calculator.spend_on_steps(STEPS_PER_SCOPE + names.len());
        names
            .iter()
            .map(|name| (name.as_str(), Value::Unknown(Unknown::new(line, cause).named(name))))
            .collect()
    }

    /// Runs a block that has names of its own, such as a comprehension, or what follows GP's `my(b = 3)`.
    fn block_with_own_names(&mut self, block: &'t Node, names: &'t [String]) -> Value {
        let outer_scope = self.frame.scope;
        // In GP's tree, the first value of a name, such as the right side of `my(f = f)`, is inside the block.
        if self.setting.language == Language::Gp {
            self.escape_hidden_values(names, block.line);
        }
        let own = self.unassigned_names(names, block.line, BELONGS_TO_BLOCK);
        self.frame.scope = self.memory.open_scope(outer_scope, own, &[]);
        let value = self.sequence(&block.children, block.line);
        self.frame.scope = outer_scope;
        value
    }

    /// Runs the body of a Python class, whose members are `names`.
    fn class_body(&mut self, body: &'t Node, names: &'t [String]) -> Value {
        let line = body.line;
        let outer_scope = self.frame.scope;
        let outer_place = self.frame.place;
        self.escape_hidden_values(names, line);
        let own = self.unassigned_names(names, line, BELONGS_TO_BLOCK);
        self.frame.scope = self.memory.open_class_scope(outer_scope, own);
        self.frame.place = self.new_function_place();
        let value = self.sequence(&body.children, line);
        // The members are reached through the objects of the class, which we do not follow.
        for (_, member) in self.memory.names_of(self.frame.scope) {
            self.memory.escape(&member, line);
        }
        self.frame.scope = outer_scope;
        self.frame.place = outer_place;
        value
    }

    /// Lets the values escape that these names have now, before a new scope hides them. In GP's `my(f = f)`, and in
    /// `f = f` inside a class, the right side is the outer f. We read it as the inner f, and so lose sight of the outer.
    fn escape_hidden_values(&mut self, names: &[String], line: u32) {
        for name in names {
            if let Some(hidden) = self.memory.seen_from(self.frame.scope, name) {
                self.memory.escape(&hidden, line);
            }
        }
    }

    /// Runs what follows GP's `local(b = 9)`. That opens no scope: it gives the global b another value, which called
    /// functions see too, and puts the old value back at the end of the block. Here b is first made unknown, and the
    /// `b = 9` is among the block's children. `bind_quietly` assigns a name and records no mention.
    fn with_dynamic_names(&mut self, block: &'t Node, names: &'t [String]) -> Value {
        let line = block.line;
        let mut saved = Vec::new();
        for (name, unknown) in self.unassigned_names(names, line, BELONGS_TO_BLOCK) {
            let scope = self.memory.owner(self.frame.scope, name);
            // We do not work out what GP does with `local(b)` where b is not global.
            if scope != GLOBAL {
                let cause = "local takes a name that is already a parameter, or declared by my";
                self.memory.lose_for_good(Unknown::new(line, cause));
            }
            let old = self.memory.get(scope, name).unwrap_or_else(|| unknown.clone());
            // `local(f = f)` reads the old value, where we read the unknown one.
            self.memory.escape(&old, line);
            self.bind_quietly(scope, name, unknown, line);
            saved.push((scope, name, old));
        }
        let value = self.sequence(&block.children, line);
        for (scope, name, old) in saved.into_iter().rev() {
            self.bind_quietly(scope, name, old, line);
        }
        value
    }
}
