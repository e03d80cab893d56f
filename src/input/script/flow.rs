//! The order in which things run: sequences, branches and scopes.

use super::Interpreter;
use super::curves::Standing;
use super::findings::Place;
use super::library;
use super::loops::Round;
use super::memory::{GLOBAL, Write};
use super::value::{Unknown, Value};
use crate::input::error::{ErrorKind, InputError};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, ScopeKind};
use std::collections::HashSet;

pub(super) const SEVERAL_ENDS: &str = "its function may end in several ways";

/// Where in the script we are.
#[derive(Default)]
pub(super) struct Frame {
    pub scope: usize,
    pub place: Place,
    /// How many nodes are being evaluated, one inside the other.
    pub depth: usize,
    /// We are inside a branch, a loop or a call, so an assignment may have to be taken back.
    pub is_journalled: bool,
    /// We are at a call whose result goes straight into `for`, `list`, `prod` or `sum`.
    pub is_consumed: bool,
    pub round: Round,
    /// We are inside a call that is being followed.
    pub is_followed: bool,
    /// The scope of the function that we are in, if that may run at any time, and otherwise 0.
    /// A name of an older scope is known only if it has just one value.
    pub first_live_scope: usize,
    /// We are in a function that is never called, as far as we can see.
    /// This is what becomes of a curve there that cannot be read.
    pub idle: Option<Standing>,
    /// A `return`, a `break` or their like has come, so the rest of the sequence does not run.
    pub is_leaving: bool,
    /// What the function may return. All but the last come from its branches.
    pub returned: Vec<Value>,
}

impl<'t> Interpreter<'t> {
    /// The value of any node that is not plain arithmetic.
    pub(super) fn control(&mut self, node: &'t Node) -> Value {
        let line = node.line;
        let unknown = || Value::unknown(line, NOT_UNDERSTOOD);
        match &node.kind {
            Kind::Sequence => self.sequence(&node.children, line),
            Kind::Branch => self.run_branch(&node.children, line, "a branch may change it").0,
            Kind::Loop => self.repeatedly(&node.children, line),
            Kind::Each => self.for_each(node),
            Kind::Scope(ScopeKind::Dynamic, names) => self.with_dynamic_names(node, names),
            Kind::Scope(kind, names) => self.in_scope(node, names, *kind == ScopeKind::Class),
            Kind::Function(signature) => self.define(node, signature),
            Kind::Return | Kind::Stop => {
                let value = self.sequence(&node.children, line);
                if node.kind == Kind::Return {
                    self.frame.returned.push(value);
                }
                self.leave(line);
                unknown()
            }
            Kind::ImportAll(module) => {
                self.import_all(module, line);
                unknown()
            }
            Kind::Equation(text) => {
                self.mention_equation(text, line);
                unknown()
            }
            Kind::Unparsed(cause) => {
                let why = Unknown::from_error(line, InputError::new(ErrorKind::Malformed, *cause));
                for word in &node.children {
                    if word.name().is_some_and(library::is_constructor) {
                        self.refuse_curve(word.line, &why);
                    }
                }
                self.memory.lose_for_good(why);
                unknown()
            }
            // No other kind is on the list of what is safe.
            other => {
                let cause = if let Kind::Other(cause) = other { cause } else { NOT_UNDERSTOOD };
                let operands = self.evaluate_all(&node.children);
                self.unfollowed(&operands, Unknown::new(line, cause))
            }
        }
    }

    /// The rest of the block does not run. In the script itself it may still, since a user can go on typing.
    pub(super) fn leave(&mut self, line: u32) {
        if self.frame.is_journalled {
            self.frame.is_leaving = true;
        } else {
            let message = format!(
                "the script ends on line {line}, before it builds this curve: leave one of them out"
            );
            self.curves.barrier = Some(InputError::new(ErrorKind::Ambiguous, message));
        }
    }

    fn sequence(&mut self, statements: &'t [Node], line: u32) -> Value {
        let mut last = None;
        for statement in statements {
            if self.frame.is_leaving {
                break;
            }
            let value = self.evaluate(statement);
            self.note_error(&value, statement.line);
            last = Some(value);
        }
        last.unwrap_or_else(|| Value::unknown(line, NOT_UNDERSTOOD))
    }

    /// After an error, GP drops the rest of the line. Whether it goes on with the next depends on how it is run.
    fn note_error(&mut self, value: &Value, line: u32) {
        if let Value::Unknown(error @ Unknown { name: None, .. }) = value
            && error.cause.is_undefined()
            && error.line == line
            && self.setting.language == Language::Gp
            && !self.frame.is_journalled
        {
            self.memory.lose_for_good(error.clone());
        }
    }

    /// Runs a block that may not run, or not to its end. It also says whether the block assigned a name from outside.
    pub(super) fn run_branch(
        &mut self,
        block: &'t [Node],
        line: u32,
        cause: &str,
    ) -> (Value, bool) {
        let outer_place = self.frame.place;
        let was_journalled = std::mem::replace(&mut self.frame.is_journalled, true);
        let was_leaving = self.frame.is_leaving;
        let first_write = self.memory.journal.len();
        let first_own_scope = self.memory.next_scope();
        self.frame.place.block = self.curves.new_place();
        let outer_round = self.frame.round;
        if outer_round == Round::Straight {
            self.frame.round = Round::Conditional;
        }
        let value = self.sequence(block, line);
        if self.frame.is_leaving && !was_leaving {
            // The function that we are in may have ended here.
            self.frame.returned.push(Value::unknown(line, SEVERAL_ENDS));
        } else {
            self.frame.round = outer_round;
        }
        self.frame.is_leaving = was_leaving;
        self.frame.is_journalled = was_journalled;
        self.frame.place = outer_place;
        let has_written = self.forget_writes(first_write, first_own_scope, cause);
        (self.unfollowed(&[value], Unknown::new(line, NOT_UNDERSTOOD)), has_written)
    }

    /// Forgets the names that have been assigned since this entry of the journal, in the scopes before this one.
    /// It says whether there were any.
    pub(super) fn forget_writes(
        &mut self,
        first_write: usize,
        first_own_scope: usize,
        cause: &str,
    ) -> bool {
        let mut writes = self.memory.journal.split_off(first_write);
        let mut seen = HashSet::new();
        writes.retain(|write| {
            write.scope < first_own_scope && seen.insert((write.scope, write.name.clone()))
        });
        for Write { scope, name, old, line } in &writes {
            let new = self.memory.get(*scope, name);
            // `try: from sage.all import GF` leaves GF what it would have been anyway, or nothing.
            if old.is_none() && matches!(new, Some(Value::Builtin(_) | Value::Module(_))) {
                continue;
            }
            // The name may hold either value now, and we will not see what is done through it.
            let both: Vec<Value> = old.iter().cloned().chain(new).collect();
            self.memory.escape_each(&both, *line);
            self.curves.note_kept(old);
            let origin = both.iter().find_map(|value| self.origin_of(value));
            let unknown =
                Value::Unknown(Unknown { origin, ..Unknown::new(*line, cause).named(name) });
            if old.is_some() {
                self.mention_assignment(*scope, name, &unknown, *line);
            }
            self.memory.set(*scope, name, unknown, *line);
        }
        let has_written = !writes.is_empty();
        if self.frame.is_journalled {
            self.memory.journal.append(&mut writes);
        }
        has_written
    }

    /// The values with which the names of a new scope start.
    pub(super) fn unassigned_names(
        &mut self,
        names: &'t [String],
        line: u32,
        cause: &str,
    ) -> Vec<(&'t str, Value)> {
        _ = self.calculator.spend_on_steps(4 + names.len());
        names
            .iter()
            .map(|name| (name.as_str(), Value::Unknown(Unknown::new(line, cause).named(name))))
            .collect()
    }

    fn in_scope(&mut self, block: &'t Node, names: &'t [String], is_class: bool) -> Value {
        let line = block.line;
        let outer_scope = self.frame.scope;
        let outer_place = self.frame.place;
        // Before it has its own value, such a name may still read the one that it hides, as in GP's `my(f = f)`.
        if is_class || self.setting.language == Language::Gp {
            for name in names {
                if let Some(hidden) = self.memory.seen_from(outer_scope, name) {
                    self.memory.escape(&hidden, line);
                }
            }
        }
        let own = self.unassigned_names(names, line, "it belongs to the block there");
        self.frame.scope = self.memory.open_scope(outer_scope, own, &[], is_class);
        if is_class {
            self.frame.place = self.curves.new_function_place();
        }
        let value = self.sequence(&block.children, line);
        // What a class holds is reached through its objects, which we do not follow.
        if is_class {
            for (_, member) in self.memory.names_of(self.frame.scope) {
                self.memory.escape(&member, line);
            }
        }
        self.frame.scope = outer_scope;
        self.frame.place = outer_place;
        value
    }

    /// GP's `local` gives the script's own names other values, until its block ends.
    fn with_dynamic_names(&mut self, block: &'t Node, names: &'t [String]) -> Value {
        let line = block.line;
        let mut saved = Vec::new();
        for (name, unknown) in self.unassigned_names(names, line, "it belongs to the block there") {
            let scope = self.memory.owner(self.frame.scope, name);
            if scope != GLOBAL {
                let cause = "local takes a name that is already a parameter, or declared by my";
                self.memory.lose_for_good(Unknown::new(line, cause));
            }
            let old = self.memory.get(scope, name).unwrap_or_else(|| unknown.clone());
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
